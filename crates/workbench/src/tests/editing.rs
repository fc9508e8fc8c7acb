//! Editing sessions, with faults injected. Dropping a workspace cleans nothing up, as a kill.

use std::fs;
use std::path::PathBuf;

use rulebench_engine::Candidate;
use rulebench_engine::scoring::Criteria;
use rulebench_text::Result;

use crate::StageKind::Tagging;
use crate::*;

const SAVED: &str = "# Kept as it is.\nRULE one\nv -> n IF [-1].word=的\n";
const MINE: &str = "RULE mine\nv -> p\n";
const THEIRS: &str = "RULE theirs\nn -> v\n";

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("gold.txt", "他/r 的/u 工作/n\n他/r 在/p 工作/v\n");
        let sources = Sources { gold: vec![folder.path("gold.txt")], ..Sources::default() };
        let plan = NewRuleBase { sources, ..NewRuleBase::default() };
        plan.create(folder.0.path(), OpenOptions::default()).unwrap();
        folder.write("tagging.rules", SAVED);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn session(&self) -> Workspace {
        let mut workspace = Workspace::open(self.0.path(), OpenOptions::default()).unwrap();
        workspace.take_notices();
        workspace.begin_session();
        workspace
    }

    /// A session with `MINE` as its unsaved, drafted rules.
    fn edited(&self) -> Workspace {
        let mut workspace = self.session();
        workspace.edit_rules(Tagging, MINE, "edit");
        workspace.keep_draft().unwrap();
        workspace
    }
}

fn told(workspace: &mut Workspace) -> String {
    itertools::join(workspace.take_notices(), "\n")
}

fn candidate(name: &str, body: &str) -> Candidate {
    Candidate { name: name.to_owned(), body: body.to_owned(), fixed: 2, ..Candidate::default() }
}

fn reload(workspace: &mut Workspace) {
    assert!(workspace.needs_reload());
    let materials = workspace.loader().load().unwrap();
    workspace.install(materials);
}

fn strict() -> Criteria {
    Criteria { threshold: 0.95, ..Criteria::default() }
}

#[test]
fn unsaved_edits_come_back_after_a_kill() {
    let folder = Folder::new();
    let mut killed = folder.edited();
    killed.reject(Tagging, &[candidate("bad", "n -> u")]);
    killed.set_criteria(Tagging, strict());
    killed.keep_draft().unwrap();
    drop(killed);

    let mut next = folder.session();
    assert!(told(&mut next).contains("recovered"));
    assert_eq!((next.rules_text(Tagging), next.criteria(Tagging)), (MINE, strict()));
    assert!(next.learn_options(Tagging).unwrap().rejected.contains("n -> u"));
    assert_eq!(folder.read("tagging.rules"), SAVED);
    next.save().unwrap();
    drop(next);
    assert_eq!(folder.read("tagging.rules"), MINE);
    assert_eq!(told(&mut folder.session()), "");
}

#[test]
fn a_draft_of_format_version_one_is_recovered() {
    let folder = Folder::new();
    folder
        .write("tagging.rules", include_str!("../../../../tests/fixtures/version-1/tagging.rules"));
    drop(folder.session());
    folder
        .write(".drafts/0.ron", include_str!("../../../../tests/fixtures/version-1/drafts/0.ron"));
    folder.session().save().unwrap();
    assert!(folder.read("tagging.rules").ends_with("RULE new-rule\nv -> n IF [-1].word=的\n"));
    assert!(folder.read("rulebase.ron").contains("threshold: 0.95"));
    assert!(folder.read("review.ron").contains("new-rule"));
}

#[test]
fn a_discarded_draft_stays_away() {
    let folder = Folder::new();
    let mut workspace = folder.edited();
    workspace.discard_draft();
    workspace.keep_draft().unwrap();
    drop(workspace);
    assert!(!folder.session().is_modified());
}

#[test]
fn a_draft_does_not_overwrite_what_was_saved_since_even_after_a_second_kill() {
    let folder = Folder::new();
    drop(folder.edited());
    folder.write("tagging.rules", THEIRS);
    folder.session().keep_draft().unwrap();
    let mut next = folder.session();
    assert_eq!(next.rules_text(Tagging), MINE);
    assert!(matches!(next.save(), Err(SaveError::Conflict(_))));
    assert_eq!(folder.read("tagging.rules"), THEIRS);
}

#[test]
fn a_draft_that_cannot_be_read_is_set_aside() {
    for (draft, cause) in [("(version: 1, rules: {", "0.ron:1:"), ("(version: 9)", "version 9")] {
        let folder = Folder::new();
        drop(folder.session());
        folder.write(".drafts/0.ron", draft);
        assert!(told(&mut folder.edited()).contains(cause));
        let kept = fs::read_dir(folder.path(".drafts")).unwrap().map(|entry| entry.unwrap().path());
        assert!(kept.into_iter().any(|path| fs::read_to_string(path).unwrap() == draft));
    }
}

#[test]
fn two_instances_keep_their_own_drafts_and_do_not_overwrite_each_other() {
    let folder = Folder::new();
    let mut first = folder.edited();
    let mut second = folder.session();
    assert!(told(&mut second).contains("another rulebench"));
    assert_eq!(second.rules_text(Tagging), SAVED);
    second.edit_rules(Tagging, THEIRS, "edit");
    second.reject(Tagging, &[candidate("a", "n -> a")]);
    second.save().unwrap();

    first.reject(Tagging, &[candidate("b", "n -> b")]);
    assert!(matches!(first.save(), Err(SaveError::Conflict(stages)) if stages == [Tagging]));
    assert_eq!(folder.read("tagging.rules"), THEIRS);
    first.save_over().unwrap();
    assert_eq!([folder.read("tagging.rules"), folder.read("tagging.rules.theirs")], [MINE, THEIRS]);
    assert_eq!(first.learn_options(Tagging).unwrap().rejected.len(), 2);
}

#[test]
fn an_outside_edit_is_taken_unless_there_are_unsaved_ones() {
    let folder = Folder::new();
    let mut workspace = folder.session();
    assert!(!workspace.poll_disk());
    folder.write("tagging.rules", THEIRS);
    assert!(workspace.poll_disk());
    assert_eq!((workspace.rules_text(Tagging), workspace.is_modified()), (THEIRS, false));

    workspace.edit_rules(Tagging, MINE, "edit");
    folder.write("tagging.rules", SAVED);
    workspace.poll_disk();
    assert!(told(&mut workspace).contains("unsaved edits"));
    assert_eq!(workspace.rules_text(Tagging), MINE);
    workspace.take_outside(Tagging);
    assert_eq!(workspace.rules_text(Tagging), SAVED);
    workspace.undo().unwrap();
    assert_eq!(workspace.rules_text(Tagging), MINE);
}

#[test]
fn a_failed_save_leaves_the_file_and_the_edit() {
    let folder = Folder::new();
    let mut workspace = folder.edited();
    let path = folder.path("tagging.rules");
    let writable = fs::metadata(&path).unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(&path, read_only).unwrap();
    assert!(workspace.save().unwrap_err().to_string().contains("read-only"));
    assert_eq!((&*folder.read("tagging.rules"), workspace.rules_text(Tagging)), (SAVED, MINE));
    assert!(workspace.is_modified());
    fs::set_permissions(&path, writable).unwrap();
    workspace.save().unwrap();
    assert_eq!(folder.read("tagging.rules"), MINE);
}

#[test]
fn one_history_holds_rules_reviews_thresholds_and_entries_across_a_save() {
    let folder = Folder::new();
    let mut workspace = folder.session();
    let (good, bad) = (candidate("one", "v -> vn"), candidate("bad", "n -> u"));
    workspace.accept(Tagging, std::slice::from_ref(&good));
    workspace.reject(Tagging, std::slice::from_ref(&bad));
    workspace.set_criteria(Tagging, strict());
    workspace.set_user_entry("工作", "pos=vn").unwrap();
    workspace.save().unwrap();
    let accepted = folder.read("tagging.rules");
    assert!(accepted.starts_with(SAVED) && accepted.contains("RULE one-2\nv -> vn"));
    assert_eq!(workspace.decision(Tagging, &bad), Some(Decision::Rejected));

    let labels = std::iter::from_fn(|| workspace.undo().unwrap()).map(|step| step.label);
    let expected = ["edit the entry of 工作", "change the threshold", "reject bad", "accept one"];
    assert_eq!(labels.collect::<Vec<_>>(), expected);
    workspace.save().unwrap();
    assert_eq!(workspace.decision(Tagging, &good), None);
    assert_eq!(folder.read("tagging.rules"), SAVED);
    assert!(!folder.read("review.ron").contains("stage:"));
    assert!(!folder.read("rulebase.ron").contains("0.95"));

    while workspace.redo().unwrap().is_some() {}
    assert_eq!(workspace.rules_text(Tagging), accepted);
    assert!(folder.read("user-lexicon.tsv").contains("工作\tvn"));
}

#[test]
fn keys_typed_in_a_row_are_one_step() {
    let folder = Folder::new();
    let mut workspace = folder.session();
    for typed in ["#", "# 比", "# 比较", "# 比", "# 比\n", "# 比\n#"] {
        workspace.type_rules(Tagging, &format!("{SAVED}{typed}"));
    }
    workspace.undo().unwrap();
    assert_eq!(workspace.rules_text(Tagging), format!("{SAVED}# 比\n"));
    assert_eq!(workspace.undo().unwrap().unwrap().caret, Some(SAVED.len()));
    assert!(!workspace.is_modified());
}

#[test]
fn a_threshold_is_saved_without_touching_the_rest_of_the_manifest() {
    let folder = Folder::new();
    let mut workspace = folder.session();
    let commented = format!("// Added meanwhile.\n{}", folder.read("rulebase.ron"));
    folder.write("rulebase.ron", &commented);
    workspace.set_criteria(Tagging, strict());
    workspace.save().unwrap();
    let expected = commented.replace("tagging: (threshold: 0.8", "tagging: (threshold: 0.95");
    assert_eq!(folder.read("rulebase.ron"), expected);
}

fn add(workspace: &mut Workspace, role: Role, path: PathBuf) -> Result<()> {
    workspace.add(workspace.examination(Sources::one(role, path))()?)
}

#[test]
fn changed_and_added_corpora_are_reloaded() {
    let folder = Folder::new();
    let mut workspace = folder.session();
    folder.write("gold.txt", "好/a 。/w\n");
    workspace.poll_disk();
    reload(&mut workspace);
    assert_eq!(workspace.engine().gold_cases(Tagging).len(), 1);

    folder.write("dev.txt", "很/d 好/a 。/w\n");
    add(&mut workspace, Role::Dev, folder.path("dev.txt")).unwrap();
    assert!(add(&mut workspace, Role::Gold, folder.path("dev.txt")).is_err());
    assert!(add(&mut workspace, Role::Gold, folder.path("missing.txt")).is_err());
    reload(&mut workspace);
    assert_eq!(workspace.dev_cases(Tagging).unwrap().len(), 1);
    workspace.poll_disk();
    assert!(!workspace.needs_reload());
}

#[test]
fn a_change_deep_in_a_folder_of_gold_is_noticed() {
    let folder = Folder::new();
    fs::create_dir_all(folder.path("more/news")).unwrap();
    folder.write("more/news/a.txt", "好/a 。/w\n");
    let mut workspace = folder.session();
    add(&mut workspace, Role::Gold, folder.path("more")).unwrap();
    reload(&mut workspace);
    folder.write("more/news/a.txt", "很/d 好/a 。/w\n");
    workspace.poll_disk();
    assert!(workspace.needs_reload());
}

#[test]
fn a_user_entry_replaces_the_other_lexicons_and_reads_back_as_typed() {
    let folder = Folder::new();
    folder.write("words.tsv", "word\tpos\tsem\n花\tn\tplant\n");
    let mut workspace = folder.session();
    add(&mut workspace, Role::Lexicon, folder.path("words.tsv")).unwrap();
    let line = r#"pos=v frequency=3 gloss="spend; use up|say ""hi""" sem=money|time; pos=a"#;
    for (typed, shown) in [(line, line), ("", "pos=n sem=plant")] {
        workspace.set_user_entry("花", typed).unwrap();
        reload(&mut workspace);
        assert_eq!(workspace.user_entry("花"), shown);
    }
    assert!(workspace.set_user_entry("花", "noun").is_err());
}

#[test]
fn a_user_entry_leaves_the_rest_of_its_file_alone() {
    let folder = Folder::new();
    let table = "# Mine.\n词\t词性\n# Plants\n花\tn|v\n草\tn\n";
    folder.write("user-lexicon.tsv", table);
    let mut workspace = folder.session();
    for (line, cause) in [("count=yes", "`yes`"), ("词=树", "would not read back")] {
        let error = workspace.set_user_entry("花", line).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        assert_eq!(folder.read("user-lexicon.tsv"), table);
    }
    workspace.set_user_entry("花", "词性=n sem=plant").unwrap();
    let expected = "# Mine.\n词\t词性\tsem\n# Plants\n花\tn\tplant\n草\tn\n";
    assert_eq!(folder.read("user-lexicon.tsv"), expected);
}

#[test]
fn a_user_entry_goes_into_the_columns_that_its_file_has() {
    for (before, after) in [
        ("词性\t词\nn\t花\n", "词性\t词\nv\t花\n"),
        ("id\t词语\t词性\n1\t草\tn\n", "id\t词语\t词性\n1\t草\tn\n\t花\tv\n"),
        ("sep=,\nword,pos\n花,n\n草,n\n", "sep=,\nword,pos\n花,v\n草,n\n"),
        ("lemma\tword\n花\t花儿\n", "lemma\tword\tpos\n花\t花儿\n\t花\tv\n"),
        ("# Mine, so far.\n", "# Mine, so far.\nword\tpos\n花\tv\n"),
    ] {
        let folder = Folder::new();
        folder.write("user-lexicon.tsv", before);
        folder.session().set_user_entry("花", "pos=v").unwrap();
        assert_eq!(folder.read("user-lexicon.tsv"), after);
    }
}
