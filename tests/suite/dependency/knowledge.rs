//! Frames and collocations.

use super::*;

fn squeezed(text: &str) -> Vec<String> {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn a_frame_lists_governors_links_and_patterns() {
    let sandbox = rule_base("");
    let cases = [
        ("书", &["NOUN 10 0 yes", "5 买 obj", "10 obj root left", "5 amod [书]"][..]),
        ("看", &["VERB 10 10 yes", "10 ROOT root", "5 nsubj advmod [看] obj punct"]),
        ("PRON", &["Frame of the tag PRON", "15 nsubj root right", "5 nmod nsubj right"]),
    ];
    for (word, rows) in cases {
        let shown = squeezed(&sandbox.output(&["frame", "w", word]));
        for row in rows {
            assert!(shown.iter().any(|line| line == row), "no `{row}` in {shown:#?}");
        }
    }
    let run = sandbox.run(&words("frame w 龙"));
    assert!(run.code == 2 && run.stderr.contains("no gold dependency tree has"), "{}", run.stderr);
}

#[test]
fn collocations_are_exported_with_their_scores() {
    // Of 20 objects, 10 are of 看 and 10 are 书, so 看 书 is just as frequent as chance has it.
    let expected = "\
governor\trelation\tdependent\tcount\tlog_dice\tlog_likelihood
看\tobj\t报\t5\t13.42\t8.63
看\tobj\t书\t5\t13.00\t0.00
";
    let command = words("collocations w 看 --relation obj --tsv");
    assert_eq!(rule_base("").output(&command), expected);
}

#[test]
fn exported_words_are_not_formulas() {
    let sandbox = with_trees(&"=A1/X/0/root @b/X/1/obj\n".repeat(2), "");
    let exported = sandbox.output(&words("collocations w --tsv"));
    assert!(exported.contains("\n'=A1\tobj\t'@b\t2\t"), "{exported}");
}
