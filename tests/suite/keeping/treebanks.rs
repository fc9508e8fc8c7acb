use super::*;
use crate::terminal::console::{Console, ENTER};

fn conllu(text: &str, rows: &str) -> String {
    let rows = rows.lines().map(|row| row.trim().replace(' ', "\t") + "\n");
    format!("# sent_id = 1\n# text = {text}\n{}\n", String::from_iter(rows))
}

fn voyage() -> String {
    conllu(
        "Voy al mar dándolo.",
        "1 Voy ir VERB _ _ 0 root 0:root _
        2-3 al _ _ _ _ _ _ _ _
        2 a a ADP _ _ 4 case 4:case _
        3 el el DET _ _ 4 det 4:det _
        4 mar mar NOUN _ _ 1 obl 1:obl:a|5:nsubj _
        5-6 dándolo _ _ _ _ _ _ _ SpaceAfter=No
        5 dándo dar VERB _ _ 1 advcl 1:advcl _
        6 lo él PRON _ _ 5 obj 5:obj _
        7 . . PUNCT _ _ 1 punct 1:punct _",
    )
}

#[test]
fn a_correction_that_would_be_invalid_is_refused_with_the_reason() {
    let sandbox = with_gold(&voyage());
    for (change, reason) in [
        ("join 1", "only one of the words is in the multiword token `al`"),
        ("join 2", "would make `ael`, but their multiword token is written `al`"),
        ("join 3", "only one of the words is in the multiword token `al`"),
        ("head 4 0", "a second root"),
        ("head 4 1 root", "the relation root goes with head 0"),
        ("head 4 1 object", "the relation must be a universal one"),
        ("head 4 1 obl:A", "the relation must be a universal one"),
        ("head 4 5 obj", "only one obj"),
        ("head 4 5 conj", "must follow their head"),
        ("head 3 2", "its head is a function word"),
        ("tag 4 n", "the tag must be a universal one"),
        ("tag 3 NOUN", "at `el`: a det must be DET or PRON"),
    ] {
        assert_ends(correct(&sandbox, 1, &[change]), 2, reason);
    }
    assert_ends(correct(&sandbox, 1, &["head 4 0", "--patch"]), 2, "a second root");
    assert_eq!(sandbox.read("gold"), voyage());
}

#[test]
fn valid_corrections_keep_tokens_and_the_enhanced_graph_in_step() {
    for (changes, row) in [
        (&["join 5"][..], "5 dándolo dándolo PRON _ _ 1 advcl 1:advcl SpaceAfter=No"),
        (&["head 4 6 nmod"], "4 mar mar NOUN _ _ 6 nmod 5:nsubj|6:nmod _"),
        (&["head 5 0", "head 1 5 advcl", "head 7 5"], "5 dándo dar VERB _ _ 0 root 0:root _"),
        (&["tag 3 NOUN", "head 3 4 nmod"], "3 el el NOUN _ _ 4 nmod 4:nmod _"),
    ] {
        let sandbox = with_gold(&voyage());
        assert_ends(correct(&sandbox, 1, changes), 0, "corrected");
        let gold = sandbox.read("gold");
        assert!(gold.replace('\t', " ").lines().any(|line| line == row), "{gold}");
    }
}

#[test]
fn a_split_marks_spacing_where_the_text_line_needs_it() {
    let sandbox = with_gold(&conllu("研究生", "1 研究生 _ NOUN _ _ 0 root _ _"));
    correct(&sandbox, 1, &["split 1 2"]);
    let rows = "1 研究 _ NOUN _ _ 0 root _ SpaceAfter=No\n2 生 _ NOUN _ _ 1 dep _ _";
    assert_eq!(sandbox.read("gold"), conllu("研究生", rows));
}

#[test]
fn a_treebank_with_its_own_labels_is_not_held_to_the_universal_ones() {
    let sandbox = with_gold(&conllu("a b", "1 a _ n _ _ 2 SBV _ _\n2 b _ v _ _ 0 HED _ _"));
    assert_ends(correct(&sandbox, 1, &["tag 1 r", "head 1 2 ATT"]), 0, "corrected");
}

#[test]
fn apply_numbers_its_sentences_by_their_lines() {
    let sandbox = with_gold(&voyage());
    let ids = |input: &str| {
        let parsed = sandbox.output(&["apply", "w", "--stage", "dependency", input]);
        Vec::from_iter(
            parsed.lines().filter_map(|it| Some(it.strip_prefix("# sent_id = ")?.to_owned())),
        )
    };
    sandbox.write("in/a b", "Voy\n\nmar\n");
    sandbox.write("in/c", "mar\n");
    assert_eq!(ids("in/a b"), ["1", "3"]);
    assert_eq!(ids("in"), ["in_a_b:1", "in_a_b:3", "in_c:1"]);
}

#[test]
fn a_large_treebank_shows_what_its_language_allows() {
    let rows = "1 Sue Sue PROPN _ _ 3 nsubj:pass _ _\n2 was be AUX _ _ 3 aux _ _\n\
        3 seen see VERB _ _ 0 root _ _";
    let sandbox = with_gold(&conllu("Sue was seen", rows).repeat(1700));
    for (change, reason) in [
        ("join 2", "no such word with a space"),
        ("head 1 3 nsubj:pas", "no such subtype"),
        ("tag 3 AUX", "no AUX with this lemma"),
    ] {
        assert_ends(correct(&sandbox, 1, &[change]), 2, reason);
    }
}

#[test]
fn the_screen_offers_a_patch_for_what_the_file_cannot_take() {
    let gold = conllu("a", "1 a _ NOUN _ _ 0 root _ _");
    let sandbox =
        Sandbox::with_rules("gold", &gold, "tagging", "RULE r\na(NOUN-VERB) IF known THEN VERB\n");
    sandbox.write("w/user-lexicon.tsv", "word\tpos\na\tNOUN\na\tVERB\n");
    let mut console = Console::open(&sandbox, &["w"]);
    console.wait_for("1 wrong").wait_for("[a]").press("g").wait_for("Correct the gold at gold:1");
    console.press("S").press(ENTER).wait_for("the tag must be a universal one").press("p");
    console.wait_for("gold:1 (patch)");
    assert_eq!(sandbox.read("gold"), gold);
}
