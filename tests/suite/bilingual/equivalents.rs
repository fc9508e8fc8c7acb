use super::{run, texts, with_lexicon, with_terms};
use crate::support::Sandbox;

/// Written for these tests in the notation of CC-CEDICT.
const DICTIONARY: &str = "\
書 书 [shu1] /book (bound pages)/CL:本[ben3]/(literary) letter/to write (by hand); to pen/
冊子 册子 [ce4 zi5] /a booklet/book/
册儿 册儿 [ce4 r5] /erhua variant of 冊子|册子[ce4 zi5]/
本 本 [ben3] /classifier for bound things/root/
";

fn equivalents(sandbox: &Sandbox, word: &str) -> Vec<String> {
    texts(&sandbox.json(&["lexicon", "show", "w", word])["equivalents"], None)
}

#[test]
fn glosses_become_clean_equivalents() {
    let sandbox = with_lexicon(["zh", "en"], DICTIONARY, "");
    assert_eq!(equivalents(&sandbox, "书"), ["book", "write", "pen", "letter"]);
    assert_eq!(equivalents(&sandbox, "書"), ["book", "write", "pen", "letter"]);
    assert_eq!(equivalents(&sandbox, "本"), ["root"]);
    assert_eq!(equivalents(&sandbox, "册儿"), ["booklet", "book"]);
}

#[test]
fn a_dictionary_or_term_list_serves_the_other_direction() {
    assert_eq!(equivalents(&with_lexicon(["en", "zh"], DICTIONARY, ""), "book"), ["书", "册子"]);
    let terms = with_lexicon(["zh", "en"], "firewall\t防火墙\nlog in\t登录（系统）\n", "");
    assert_eq!(equivalents(&terms, "登录"), ["log in"]);
}

#[test]
fn words_are_found_by_part_of_an_equivalent_and_edited() {
    let sandbox = with_terms("");
    let found =
        |query| texts(&sandbox.json(&["lexicon", "search", "w", query])["words"], Some("word"));
    assert_eq!(found("mlwr"), ["病毒"]);
    sandbox.output(&["lexicon", "set", "w", "病毒", "pos=n sem=nature gloss=germ"]);
    assert_eq!(equivalents(&sandbox, "病毒"), ["germ"]);
    assert!(run(&sandbox, "lexicon show w 病毒").contains("sem=nature"));
    assert!(found("mlwr").is_empty());
}
