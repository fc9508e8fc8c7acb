//! Rules scored against references, and rules proposed from them.

use super::{translate, with_pairs};

const PAIRS: &str = "\
我在家吃。\tI eat at home.
他在家看书。\the read book at home.
他在家吃。\the at home eat.
我看书。\tI read book.
";

#[test]
fn a_rule_is_right_where_chrf_falls_without_it() {
    let sandbox = with_pairs("");
    sandbox.write("gold.tsv", PAIRS);
    let rules = "\
RULE move
0:Cate=pp + 1:Cate=v + 2?:Cate=np -> 1 + 2 + 0
RULE too-late
0:Cate=pp + 1:Cate=v -> 1 + 0
RULE idle
0:word=猫 -> 0:\"kitten\"
RULE no-effect
0:word=书 -> 0:\"book\"";
    sandbox.write("w/transfer.rules", rules);
    let scores = sandbox.json(&["score", "w", "--stage", "transfer", "--gold", "gold.tsv"]);
    let counts = |rule: &serde_json::Value| {
        format!("{} {}/{} {}", rule["name"], rule["correct"], rule["fired"], rule["status"])
    };
    let counts: Vec<String> = scores["rules"].as_array().unwrap().iter().map(counts).collect();
    let expected = [
        r#""move" 1/1 "thin""#,
        r#""too-late" 0/0 "never_fires""#,
        r#""idle" 0/0 "never_fires""#,
        r#""no-effect" 0/0 "thin""#,
    ];
    assert_eq!(counts, expected, "where too-late stands in for it, move changes nothing");
    let table = sandbox.output(&["score", "w", "--stage", "transfer", "--gold", "gold.tsv"]);
    assert!(table.contains("shadowed by move"), "{table}");
}

#[test]
fn offending_sentences_show_source_output_and_reference() {
    let sandbox = with_pairs("");
    sandbox.write("gold.tsv", PAIRS);
    sandbox.write("w/synthesis.rules", "RULE move\n0:Cate=pp + 1:Cate=v + 2?:Cate=np -> 1 + 2 + 0");
    assert!(sandbox.scores("synthesis", &["--gold", "gold.tsv"]).starts_with("move 2/3 gain "));
    let errors = sandbox.json(&["errors", "w", "move", "--gold", "gold.tsv"]);
    let [error] = &errors["errors"].as_array().unwrap()[..] else { panic!("{errors}") };
    let shown = ["line", "text", "got", "gold"].map(|key| error[key].to_string()).join(" ");
    assert_eq!(shown, r#"3 "他在家吃。" "he eat at home." "he at home eat.""#);
}

#[test]
fn a_synthesis_rule_is_scored_on_what_transfer_leaves() {
    let sandbox = with_pairs("");
    sandbox.write("gold.tsv", "猫\tthe kitten\n");
    sandbox.write("w/transfer.rules", "RULE young\n0:word=猫, leaf -> 0:\"kitten\"");
    sandbox.write("w/synthesis.rules", "RULE article\n0:word=kitten, leaf -> \"the\" + 0:*");
    assert!(sandbox.scores("synthesis", &["--gold", "gold.tsv"]).starts_with("article 1/1 "));
}

#[test]
fn rules_on_one_pattern_share_its_probability() {
    let sandbox = with_pairs("");
    sandbox.write("gold.tsv", "书\tbook\n书\tbook\n书\tbook\n猫\tcat\n吃\teat\n");
    let rules = "RULE a\n0:word=书, leaf -> 0:\"book\"\nRULE b\n0:word=猫, leaf -> 0:\"cat\"\nRULE c\n0:word=吃, leaf -> 0:\"eat\"";
    sandbox.write("w/transfer.rules", rules);
    let scores = sandbox.json(&["score", "w", "--stage", "transfer", "--gold", "gold.tsv"]);
    let shares: Vec<_> = scores["rules"]
        .as_array()
        .unwrap()
        .iter()
        .map(|rule| rule["probability"].as_f64())
        .collect();
    assert_eq!(shares, [Some(0.75), Some(0.25), Some(1.0)]);
}

#[test]
fn eval_gives_bleu_and_chrf_with_and_without_rules() {
    let sandbox = with_pairs("");
    sandbox.write("gold.tsv", "他在家看书。\the read book at home.\n");
    sandbox.write("w/transfer.rules", "RULE move\n0:Cate=pp + 1:Cate=v + 2:Cate=np -> 1 + 2 + 0");
    let figures = sandbox.json(&["eval", "w", "--stage", "transfer", "--gold", "gold.tsv"]);
    assert_eq!(
        (&figures["with_rules"]["bleu"], &figures["with_rules"]["chrf"]),
        (&100.0.into(), &100.0.into())
    );
    assert!(figures["without_rules"]["bleu"].as_f64().unwrap() < 40.0, "{figures}");
}

#[test]
fn a_recurring_reordering_is_proposed() {
    let mut pairs = String::new();
    for (verb, object, english) in [
        ("看", "书", "read book"),
        ("吃", "苹果", "eat apple"),
        ("看", "红书", "read red book"),
        ("吃", "大苹果", "eat big apple"),
    ] {
        for (subject, pronoun) in [("我", "I"), ("他", "he"), ("猫", "cat")] {
            let (first, rest) = english.split_once(' ').unwrap();
            pairs += &format!("{subject}常{verb}{object}。\t{pronoun} {first} often {rest}.\n");
            pairs += &format!("{subject}{verb}{object}。\t{pronoun} {english}.\n");
        }
    }
    let sandbox = with_pairs(&pairs);
    sandbox.output(&["learn", "w", "--stage", "transfer", "--accept"]);
    assert!(
        sandbox.read("w/transfer.rules").contains("-> 1:* + 0:*"),
        "{}",
        sandbox.read("w/transfer.rules")
    );
    assert_eq!(translate(&sandbox, &[], "猫常吃书。"), "cat eat often book.");
}

#[test]
fn a_whole_sentence_is_never_a_phrase_entry() {
    let sandbox = with_pairs(&"猫吃。\tpuss dines.\n他看书。\the read book.\n".repeat(10));
    assert!(!sandbox.output(&["learn", "w", "--stage", "transfer"]).contains("WORDS"));
}

/// Twelve pairs, each with a subject, then `middle`, then an object.
fn around(middle: &str, english: &str) -> String {
    let subjects = [("我", "I"), ("他", "he"), ("猫", "cat")];
    let objects =
        [("书", "book"), ("苹果", "apple"), ("红书", "red book"), ("大苹果", "big apple")];
    let pair = |((subject, first), (object, last))| {
        format!("{subject}{middle}{object}。\t{first} {english} {last}.\n")
    };
    itertools::iproduct!(subjects, objects).map(pair).collect()
}

/// Spreads each kind of pair over all folds.
fn interleaved(texts: &[String]) -> String {
    let lines = texts.iter().flat_map(|text| text.split_inclusive('\n').enumerate());
    itertools::Itertools::sorted(lines).map(|(_, line)| line).collect()
}

#[test]
fn a_recurring_phrase_is_proposed() {
    let kinds = [("看", "read"), ("吃", "eat"), ("不吃", "not eat"), ("不看", "ignore")];
    let sandbox = with_pairs(&interleaved(&kinds.map(|(middle, english)| around(middle, english))));
    let proposed = sandbox.output(&["learn", "w", "--stage", "transfer", "--model", "none"]);
    assert!(proposed.contains("WORDS 0:lemma=不 + 1:lemma=看 -> 1:\"ignore\""), "{proposed}");
}

#[test]
fn a_recurring_insertion_is_proposed() {
    let kinds = [("看", "read the"), ("吃", "eat the"), ("不看", "not read the")];
    let pairs = kinds.map(|(middle, english)| around(middle, english));
    let sandbox = with_pairs(&interleaved(&pairs));
    sandbox.write("w/transfer.rules", "RULE bare\n0:leaf -> 0:* - the");
    let proposed = sandbox.output(&["learn", "w", "--stage", "synthesis"]);
    assert!(proposed.contains("\"the\"|\"\""), "{proposed}");
}

#[test]
fn eval_reads_adjoining_quotations_as_translate_does() {
    let (sandbox, source) = (with_pairs(""), r#""我看书。""他吃苹果。""#);
    sandbox.write("gold.tsv", format!("{source}\t{}\n", translate(&sandbox, &[], source)));
    let read = sandbox.output(&["corpus", "convert", "gold.tsv", "--to", "jsonl"]);
    assert!(read.contains(r#"\"我看书。\"\"他吃苹果。\""#), "{read}");
    let figures = sandbox.json(&["eval", "w", "--stage", "transfer", "--gold", "gold.tsv"]);
    assert_eq!(figures["with_rules"]["chrf"], 100.0);
}
