//! Rules and trees judged against a treebank, and what each score adds.

use super::*;

const RULES: &str = "
SET start = vp
RULE preposition
pp -> !p n
RULE of-noun
np -> !n pp
RULE object
vp -> !v (n|np)
RULE of-verb
vp -> !vp pp
WEIGHT 1.1
RULE idle
np -> a !n
";

fn high(preposition: &str) -> String {
    format!("(vp (vp (v see) (n men)) (pp (p {preposition}) (n hats)))\n")
}

fn low(preposition: &str) -> String {
    format!("(vp (v see) (np (n men) (pp (p {preposition}) (n hats))))\n")
}

/// Copies of `tree` that are no repeats, and so can fall into several folds.
fn with_other_nouns(tree: &str, copies: usize) -> String {
    (0..copies).map(|copy| tree.replace("hats", &format!("hats{copy}"))).collect()
}

/// A rule base with no treebank of its own, so that weights decide, and `gold.mrg` to score against.
fn against(rules: &str, trees: &str) -> Sandbox {
    let sandbox = grammar(rules);
    sandbox.write("gold.mrg", trees);
    sandbox
}

#[test]
fn a_rule_s_rate_is_the_share_of_its_phrases_that_the_gold_has() {
    let sandbox = against(RULES, &(high("on").repeat(5) + &low("of").repeat(3)));
    assert_eq!(
        sandbox.scores("analysis", &["--gold", "gold.mrg"]),
        "preposition 8/8 gain 16 ok\n\
         of-noun 0/0 gain 0 never_fires\n\
         object 5/8 gain 10 below_threshold\n\
         of-verb 8/8 gain 2 ok\n\
         idle 0/0 gain 0 never_fires\n"
    );
    let errors = sandbox.json(&["errors", "w", "object", "--gold", "gold.mrg"]);
    let errors = errors["errors"].as_array().unwrap();
    assert_eq!(errors.iter().map(|error| number(&error["line"])).collect::<Vec<_>>(), [6., 7., 8.]);
    assert_eq!((&errors[0]["got"], &errors[0]["gold"]), (&"vp".into(), &"crosses np".into()));
}

#[test]
fn a_rule_s_probability_is_its_share_of_the_gold_s_phrases_with_that_label() {
    let sandbox = against(RULES, &(high("on").repeat(2) + &low("of")));
    let scores = sandbox.json(&["score", "w", "--stage", "analysis", "--gold", "gold.mrg"]);
    let rules = scores["rules"].as_array().unwrap();
    let probabilities: Vec<f64> = rules.iter().map(|rule| number(&rule["probability"])).collect();
    assert_eq!(probabilities, [1.0, 1.0, 0.6, 0.4, 0.0]);
}

#[test]
fn eval_gives_the_usual_measures() {
    let trees = high("on") + &low("of") + "(vp (d not) (vp (v see) (n men)))\n";
    let measures = measures(&against(RULES, &trees), &["--gold", "gold.mrg", "--model", "none"]);
    let expected = [
        ("precision", 6.0 / 7.0),
        ("recall", 6.0 / 8.0),
        ("f1", 12.0 / 15.0),
        ("exact_match", 1.0 / 3.0),
        ("coverage", 2.0 / 3.0),
        ("candidate_recall", 2.0 / 3.0),
        ("mean_reciprocal_rank", (1.0 + 0.5 + 0.0) / 3.0),
        ("ambiguity_rate", 5.0 / 3.0),
        ("selection_power", (0.5 + 1.0 + 1.0) / 3.0),
    ];
    for (name, value) in expected {
        assert!((number(&measures[name]) - value).abs() < 1e-9, "{name} in {measures}");
    }
}

#[test]
fn brackets_are_counted_by_evalb_s_conventions() {
    let rules =
        "RULE a\nADVP -> RP\nRULE b\nVP -> !VB ADVP \".\"\nRULE c\nS -> VP\nSET start = S\n";
    let gold = "( (S (NP-SBJ (-NONE- *)) (VP-TPC=1 (VB go) (PRT (RP on))) (. .)) )\n";
    assert_eq!(measures(&against(rules, gold), &["--gold", "gold.mrg"])["exact_match"], 1.0);
}

#[test]
fn the_semantic_score_tells_heads_apart_and_can_be_switched_off() {
    let trees = (high("on").repeat(5) + &low("of")).repeat(5);
    let sentence = "see/v men/n of/p hats/n";
    let sandbox = with_treebank(RULES, &trees, "");
    assert_eq!(tree(&sandbox, sentence), low("of").trim());
    assert_eq!(tree_with(&sandbox, &["--model", "syntactic"], sentence), high("of").trim());
    let off = with_treebank(RULES, &trees, "semantic_weight: 0.0");
    assert_eq!(tree(&off, sentence), high("of").trim());
}

#[test]
fn parse_takes_the_model_that_the_manifest_names() {
    let sandbox = with_treebank(RULES, &low("of").repeat(20), "model: none");
    let listing = sandbox.filter(&["parse", "w", "--from", "tagged"], "see/v men/n of/p hats/n");
    let best = listing.lines().find_map(|line| Some(line.split_once('\t')?.1));
    assert_eq!(best, Some(high("of").trim()));
}

#[test]
fn the_semantic_score_reaches_new_words_through_their_classes() {
    let trees = (high("on").repeat(5) + &low("of")).repeat(5);
    let sandbox = with_treebank(RULES, &trees, "");
    sandbox.write("classes.tsv", "word\tsem\non\tplace\nupon\tplace\nof\towner\no'\towner\n");
    sandbox.output(&["add", "w", "--lexicon", "classes.tsv"]);
    assert_eq!(tree(&sandbox, "see/v men/n o'/p hats/n"), low("o'").trim());
    assert_eq!(tree(&sandbox, "see/v men/n upon/p hats/n"), high("upon").trim());
}

#[test]
fn the_syntactic_score_looks_at_the_tags_beside_a_phrase_and_can_be_switched_off() {
    let rules =
        "RULE a\nnp -> v !n\nRULE b\nvp -> !v n\nRULE c\ns -> (r|u)* !(np|vp)\nSET start = s\n";
    let as_noun = "(s (r x) (u x) (np (v x) (n x)))\n(s (u x) (np (v x) (n x)))\n";
    let as_verb = "(s (u x) (r x) (vp (v x) (n x)))\n(s (r x) (vp (v x) (n x)))\n";
    let margin = |weight: &str| {
        let settings = format!("context_weight: {weight}, margin: 99.0");
        let sandbox = with_treebank(rules, &[as_noun, as_verb].concat().repeat(9), &settings);
        let listing = sandbox.filter(&["parse", "w", "--from", "tagged"], "x/u x/v x/n");
        let lines = listing.lines().filter_map(|line| line.split_once('\t'));
        let (scores, trees): (Vec<f64>, Vec<_>) =
            lines.map(|(score, tree)| (score.parse::<f64>().unwrap(), tree)).unzip();
        assert!(trees[0].contains("(np"));
        scores[0] - scores[1]
    };
    assert!(margin("1.0") > margin("0.0") + 1.0);
}

#[test]
fn trees_that_truncation_drops_are_listed_but_not_measured() {
    let sandbox = with_treebank(RULES, &with_other_nouns(&high("on"), 20), "margin: 1.0");
    let listing = sandbox.filter(&["parse", "w", "--from", "tagged"], "see/v men/n on/p hats/n");
    let trees: Vec<_> = listing.lines().filter_map(|line| Some(line.split_once('\t')?.1)).collect();
    assert_eq!(trees, [high("on").trim(), low("on").trim()]);
    assert_eq!(measures(&sandbox, &["--model", "semantic"])["ambiguity_rate"], 1.0);
}

#[test]
fn the_treebank_s_own_sentences_are_parsed_with_the_other_folds_figures() {
    let trees = with_other_nouns(&high("on"), 16) + &with_other_nouns(&low("of"), 4);
    let sandbox = with_treebank(RULES, &trees, "");
    assert_eq!(measures(&sandbox, &["--model", "semantic"])["exact_match"], 0.8);
    assert_eq!(tree(&sandbox, "see/v men/n of/p hats/n"), low("of").trim());
}
