use unicode_normalization::UnicodeNormalization;

use crate::support::{Sandbox, real_data};

const GOLD: &str = "déjà/ADV mangé/VERB\ndéjà/ADV mangé/VERB\nchat/NOUN chien/NOUN\n\
    pain/NOUN lit/NOUN\nmur/NOUN sac/NOUN\n";
const TAG: [&str; 4] = ["apply", "w", "--stage", "tagging"];

fn nfc(text: &str) -> String {
    text.nfc().collect()
}

fn nfd(text: &str) -> String {
    text.nfd().collect()
}

type Spelling = fn(&str) -> String;

/// Each way to spell one text with each way to spell another.
fn spellings() -> impl Iterator<Item = (Spelling, Spelling)> {
    let forms: [Spelling; 2] = [nfc, nfd];
    itertools::iproduct!(forms, forms)
}

#[test]
fn input_is_tagged_however_it_is_spelled_and_keeps_its_characters() {
    for (gold, input) in spellings() {
        // The name of a file is not text, and must stay as it is.
        let sandbox = Sandbox::with_rules(&gold("é.txt"), &gold(GOLD), "tagging", "");
        for from in ["text", "words"] {
            let tagged =
                sandbox.filter(&[&TAG[..], &["--from", from]].concat(), &input("déjà mangé"));
            assert_eq!(tagged, input("déjà/ADV mangé/VERB\n"));
        }
        let place = gold("é.txt:1");
        sandbox.output(&["gold", "correct", "w", &place, &input("tag déjà NOUN")]);
        assert_eq!(sandbox.read(&gold("é.txt")), gold(&GOLD.replacen("ADV", "NOUN", 1)));
    }
}

#[test]
fn rules_and_queries_match_either_spelling() {
    let rules = "RULE word\nVERB -> NOUN IF [-1].word=déjà, length=5, suffix=é, word=/^mang[é]$/\n\
        EXAMPLE \"déjà mangé\" => \"mangé/NOUN\"\n";
    for (gold, typed) in spellings() {
        let sandbox = Sandbox::with_rules("gold", &gold(GOLD), "tagging", &typed(rules));
        assert_eq!(sandbox.filter(&TAG, &gold("déjà mangé")), gold("déjà/ADV mangé/NOUN\n"));
        assert!(sandbox.output(&["check", "w"]).contains("1 example: 0 errors"));
        let hits = sandbox.output(&["query", "w", &typed("déjà"), "--csv"]);
        assert_eq!(hits.matches(&gold("déjà,mangé")).count(), 2, "{hits}");
    }
}

#[test]
fn lexicons_match_either_spelling() {
    for (stored, typed) in spellings() {
        let sandbox = Sandbox::with_rules("gold", GOLD, "tagging", "");
        sandbox.write("w/user-lexicon.tsv", stored("word\tpos\nété\tAUX\n"));
        assert_eq!(sandbox.filter(&TAG, &typed("été")), typed("été/AUX\n"));
        sandbox.output(&["lexicon", "set", "w", &typed("été"), "pos=ADJ"]);
        assert_eq!(nfc(&sandbox.read("w/user-lexicon.tsv")), "word\tpos\nété\tADJ\n");
    }
}

#[test]
fn converting_keeps_the_characters_of_the_file() {
    // Hangul in jamo, two accents out of order, a nukta letter and a compatibility ideograph.
    let words = format!("{} e\u{302}\u{323} \u{958} \u{fa0c}", nfd("한글"));
    let sandbox = Sandbox::new();
    sandbox.write("file", words.replace(' ', "/n ") + "/n\n");
    assert_eq!(sandbox.output(&["corpus", "convert", "file", "--to", "words"]), words + "\n");
    let (pairs, _) = super::converted(nfd("Il a été là. ||| Él está aquí.\n"));
    assert_eq!(pairs[0]["text"], nfd("Il a été là."));
    assert_eq!(pairs[0]["translation"], nfd("Él está aquí."));
}

#[test]
fn splits_and_joins_count_letters_and_keep_the_characters() {
    for placement in [&[][..], &["--patch"]] {
        let sandbox = Sandbox::with_rules("gold", &nfd(GOLD), "tagging", "");
        let correct = ["gold", "correct", "w", "gold:1", "split 1 2", "join 2"];
        sandbox.output(&[&correct, placement].concat());
        let shown = sandbox.output(&["gold", "show", "w", "gold:1"]);
        assert_eq!(shown, nfd("1:dé 2:jàmangé\ndé/ADV jàmangé/VERB\n"));
    }
}

#[test]
fn a_patch_that_counted_accents_as_characters_still_applies() {
    let sandbox = Sandbox::with_rules("gold", &nfd(GOLD), "tagging", "");
    let journal = r#"(version: 1, entries: [(id: 1, date: "2026-12-20", summary: "", patches: [
        (file: "../gold", line: 1, words: "déjà mangé", amendments: [Split(3)])])])"#;
    sandbox.write("w/corrections.ron", nfd(journal));
    let shown = sandbox.output(&["gold", "show", "w", "gold:1"]);
    assert!(shown.starts_with(&nfd("1:dé 2:jà 3:mangé")), "{shown}");
}

#[test]
fn no_word_ends_at_a_joiner_or_a_mark() {
    let gold = "من کتاب را خواندم .\nاو بچه ها را دید .\nکتاب خوب است .\n";
    let sandbox = Sandbox::with_rules("gold", gold, "segmentation", "");
    for inner in ['\u{200c}', '\u{200d}', '\u{2060}', '\u{ad}', '\u{6df}'] {
        for model in ["none", "trigram"] {
            let arguments = ["apply", "w", "--stage", "segmentation", "--model", model];
            let words = sandbox.filter(&arguments, &format!("کتاب{inner}ها را."));
            assert_eq!(words, format!("کتاب{inner}ها را .\n"));
        }
    }
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn decomposed_vietnamese_gets_the_same_tags() {
    let sandbox = Sandbox::new();
    sandbox.output(&["init", "w", "--gold", &real_data("ud-2.5/vi_vtb/train.conllu")]);
    let dev = std::fs::read_to_string(real_data("ud-2.5/vi_vtb/dev.conllu")).unwrap();
    let tagged = |text: &str| sandbox.filter(&[&TAG[..], &["--from", "conllu"]].concat(), text);
    assert_ne!(nfd(&dev), dev);
    assert_eq!(tagged(&nfd(&dev)), nfd(&tagged(&dev)));
}
