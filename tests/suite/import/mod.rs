//! Importing VISL CG-3 grammars.

mod peer;

use itertools::Itertools;

use crate::support::{Sandbox, in_every_fold};

/// `can` and `fish` are each a noun and a verb.
const GOLD: &str = "the/det can/n rusts/v ./stop\nwe/pron can/v fish/v ./stop\n\
                    the/det fish/n can/v swim/v ./stop\nwe/pron can/v the/det fish/n !/stop\n";
const STOPS: [&str; 5] = [".", "!", "?", ";", ":"];

fn rule_base(grammar: &str) -> Sandbox {
    let sandbox = Sandbox::with_rules("gold.txt", &in_every_fold(GOLD, STOPS), "tagging", "");
    sandbox.write("g.cg3", grammar);
    sandbox
}

/// The tags of `words` under `grammar`. Left alone, `can` is a verb and `fish` a noun.
fn tags(grammar: &str, words: &str) -> String {
    let sandbox = rule_base(grammar);
    sandbox.output(&["import", "w", "g.cg3", "--strict"]);
    let arguments = ["apply", "w", "--stage", "tagging", "--from", "words", "--model", "none"];
    let tagged = sandbox.filter(&arguments, words);
    tagged.split_whitespace().filter_map(|token| token.split('/').nth(1)).join(" ")
}

/// What is said about the grammar's lines.
fn remarks(grammar: &str) -> Vec<String> {
    let run = rule_base(grammar).run(&["import", "w", "g.cg3", "--dry-run"]);
    run.stderr.lines().filter_map(|line| line.strip_prefix("g.cg3:")).map(String::from).collect()
}

#[test]
fn each_rule_gets_a_rate() {
    let sandbox = rule_base(
        "LIST Det = det ;\nSELECT:after-det (n) IF (-1C Det) ;\nREMOVE (v) IF (-1 (\"<can>\")) ;\n",
    );
    let report = sandbox.json(&["import", "w", "g.cg3"]);
    let figures = |rule: &serde_json::Value| {
        format!("{} {} {}/{}", rule["line"], rule["name"], rule["correct"], rule["fired"])
    };
    let rules = report["rules"].as_array().unwrap().iter().map(figures).collect_vec();
    assert_eq!(rules, ["2 \"after-det\" 15/15", "3 \"remove-3\" 0/5"]);
    assert!(sandbox.scores("tagging", &[]).ends_with("below_threshold\n"));
}

#[test]
fn rules_read_like_those_that_are_typed() {
    let sandbox = rule_base(
        "DELIMITERS = \"<.>\" \"<!>\" ;\nLIST Opener = det pron ; # a comment\nSECTION\n\
         REMOVE (n)\n  IF (*-1C Opener BARRIER (v)) (NOT 1 (\"<rusts>\")) ;\n",
    );
    assert_eq!(
        sandbox.output(&["import", "w", "g.cg3", "--dry-run"]),
        "SET delimiters = \".\" \"!\"\nSET Opener = det pron\n\n\
         # Line 4: REMOVE (n) IF (*-1C Opener BARRIER (v)) (NOT 1 (\"<rusts>\"))\n\
         RULE remove-4 LEVEL 1\n\
         (*) IF pos=n, [..-1](pos==@Opener) BARRIER (pos=det|pron|v), [+1].word!=rusts\n\
         THEN NOT n SWEEP REPEAT WITHIN @delimiters\n"
    );
    assert_eq!(sandbox.read("w/tagging.rules"), "");
}

#[test]
fn a_rule_sees_what_it_has_done_further_left() {
    assert_eq!(tags("SELECT (v) IF (-1C (v)) ;", "swim fish fish fish"), "v v v v");
}

#[test]
fn only_sections_are_repeated() {
    let rule = "SELECT (v) IF (1C (v)) ;";
    assert_eq!(tags(rule, "fish fish fish swim"), "n n v v");
    assert_eq!(tags(&format!("SECTION\n{rule}"), "fish fish fish swim"), "v v v v");
    let later = format!("SECTION\n{rule}\nSECTION\nSELECT (v) IF (1 (stop)) ;");
    assert_eq!(tags(&later, "fish fish ."), "v v stop");
}

#[test]
fn contexts_stop_at_delimiters_and_barriers() {
    let rule = "SELECT (v) IF (*-1 (pron) BARRIER (det)) ;";
    assert_eq!(tags(rule, "we . fish the fish"), "pron stop v det n");
    let delimited = format!("DELIMITERS = \"<.>\" ;\n{rule}\nSELECT (n) IF (-1 (>>>)) ;");
    assert_eq!(tags(&delimited, "we fish . can fish"), "pron v stop n n");
}

#[test]
fn gains_and_repairs_follow_repeated_rules() {
    let gold = "go/v fish/v fish/v swim/v ./stop\nthe/det fish/n fish/n fish/n ./stop\n\
                no/det fish/n swim/v !/stop\n";
    let sandbox = Sandbox::with_rules("gold.txt", &in_every_fold(gold, STOPS), "tagging", "");
    sandbox.write("g.cg3", "SECTION\nSELECT:chain (v) IF (1C (v)) ;");
    sandbox.output(&["import", "w", "g.cg3"]);
    assert_eq!(
        sandbox.scores("tagging", &["--model", "none"]),
        "chain 10/15 gain 5 below_threshold\n"
    );
    let best = &sandbox.json(&["repair", "w", "chain", "--model", "none"])["repairs"][0];
    assert_eq!((best["correct"].as_u64(), best["fired"].as_u64()), (Some(10), Some(10)));
}

#[test]
fn tags_match_the_parts_of_joined_tags_and_the_features_of_the_lexicon() {
    let sandbox = Sandbox::new();
    sandbox.write("gold.txt", "sheep/N.Sg sheep/N.Sg sheep/N.Pl were/V.Pl was/V.Sg\n");
    sandbox.write("words.tsv", "word\tlemma\tsem\nwere\tbe\tstate\nwas\tbe\tstate\n");
    sandbox.write("g.cg3", "SELECT (N Pl) IF (1 (\"be\" Pl sem:state)) ;");
    sandbox.output(&["init", "w", "--gold", "gold.txt", "--lexicon", "words.tsv"]);
    let rules = sandbox.output(&["import", "w", "g.cg3", "--dry-run"]);
    let expected =
        "pos=\"N.Pl\", [+1](pos=\"N.Pl\"|\"V.Pl\", lemma=be, sem=state)\nTHEN KEEP \"N.Pl\"";
    assert!(rules.contains(expected), "{rules}");
}

#[test]
fn whatever_is_left_out_is_listed_by_line() {
    let grammar = "SOFT-DELIMITERS = \"<,>\" ;\nLIST Heavy = <W>50> ;\nMAP (@subj) (n) ;\n\
        SELECT (n) IF (1 Heavy) ;\nSELECT (n) IF (p (v)) ;\nREMOVE UNSAFE (n) ;\n\
        SELECT (\"<can>\") ;\nWITH (n) {\nREMOVE (n) ;\n} ;\nSELECT (n) IF (1 $$Agr) ;\n\
        SET Odd = (n) ^ (v) ;\nREMOVE (v) IF (1 (n)\nSELECT (n v) ;\nREMOVE (v) IF (1 Typo) ;\n\
        SELECT (n) IF (NOT 1C (adj)) ;\n";
    assert_eq!(
        remarks(grammar),
        [
            "1: note: long windows are not cut, so `SOFT-DELIMITERS` has no effect",
            "2: left out: the numeric comparison `<W>50>` is not supported",
            "3: left out: `MAP` is not supported",
            "4: left out: it needs the set `Heavy`, left out on line 2",
            "5: left out: the position `p` is not supported",
            "6: left out: the option `UNSAFE` is not supported",
            "7: left out: its target names no tag, and a word's readings differ in tag alone",
            "8: left out: `WITH` is not supported",
            "11: left out: the unification `$$Agr` is not supported",
            "12: left out: the set operator `^` is not supported",
            "13: left out: it lacks its `;`",
            "14: left out: no reading can match its target, as no tag of the gold combines `n v`",
            "15: left out: no set above it is named `Typo`",
            "16: note: no word of the gold or the lexicons has the tag `adj`",
            "16: note: `NOT 1C` is taken as the opposite of `1C`, which vislcg3 does not always \
             give; `NEGATE` means that in both",
        ]
    );
    let sandbox = rule_base(grammar);
    assert_eq!(sandbox.run(&["import", "w", "g.cg3", "--strict"]).code, 1);
    assert_eq!(sandbox.read("w/tagging.rules"), "");
}

#[test]
fn the_usual_opening_of_a_grammar_passes_a_strict_import() {
    let opening = "MAPPING-PREFIX = @ ;\nSUBREADINGS = LTR ;\nSOFT-DELIMITERS = \"<,>\" ;\n";
    assert_eq!(tags(&format!("{opening}SELECT (v) IF (-1 (pron)) ;"), "we fish"), "pron v");
}

#[test]
fn a_base_form_matches_a_word_that_starts_a_sentence() {
    assert!(tags("SELECT (v) IF (-1 (\"we\")) ;", "We fish").ends_with(" v"));
}

#[test]
fn tags_that_the_gold_lacks_are_named() {
    assert_eq!(
        remarks("SELECT (n) IF (1 (V)) ;\nSELECT (v) IF (1 (n) + (det)) ;"),
        [
            "1: note: no word of the gold or the lexicons has the tag `V`; they have `v`",
            "2: left out: no reading can match one of its contexts, as no tag of the gold combines \
             `(n) + (det)`",
        ]
    );
}

#[test]
fn importing_again_replaces_only_the_imported_rules() {
    let sandbox = rule_base("LIST Det = det pron ;\nSELECT:own (n) IF (-1 Det) ;");
    let (before, after) =
        ("SET Det = a b\nRULE own\nn -> v IF word=x\n", "\nRULE last\nv -> n IF word=y\n");
    sandbox.write("w/tagging.rules", before);
    sandbox.output(&["import", "w", "g.cg3"]);
    let first = sandbox.read("w/tagging.rules") + after;
    assert!(first.contains("SET \"Det-2\" = det pron") && first.contains("RULE own-2 LEVEL 1"));
    sandbox.write("w/tagging.rules", &first);
    let refused = sandbox.run(&["import", "w", "g.cg3"]);
    assert!(refused.code == 2 && refused.stderr.contains("--replace"));
    sandbox.write("g.cg3", sandbox.read("g.cg3").replace("-1", "-2"));
    sandbox.output(&["import", "w", "g.cg3", "--replace"]);
    assert_eq!(sandbox.read("w/tagging.rules"), first.replace("-1", "-2"));
}

#[test]
fn broken_and_oversized_grammars_get_messages() {
    let doubling: String = (0..60)
        .map(|n| format!("SET S{} = S{n} - (\"<a{n}>\") OR (\"<b>\") - S{n} ;\n", n + 1))
        .collect();
    for (grammar, cause) in [
        (String::new(), "no SELECT or REMOVE rule"),
        ("CG3B\0\0".to_owned(), "a compiled grammar"),
        ("SELECT (\"<a) ;\n;".to_owned(), "1: left out"),
        ("; ) ; \" \n; LIST ; SELECT ;".to_owned(), "the set has no name"),
        (format!("SELECT (n) IF {} ;", "(".repeat(100_000)), "over the limit"),
        (format!("LIST S0 = \"<x>\" ;\n{doubling}"), "over the limit"),
    ] {
        let run = rule_base(&grammar).run(&["import", "w", "g.cg3"]);
        assert!(run.code == 2 && run.stderr.contains(cause), "{cause}: {}", run.stderr);
    }
}
