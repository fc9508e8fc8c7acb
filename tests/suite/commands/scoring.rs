//! `score`, `errors` and `eval`.

use serde_json::json;

use super::*;

#[test]
fn every_status_is_given_and_a_faulty_rule_stops_no_other() {
    let others = "RULE idle\nv -> n IF [-1].word=很\nRULE resting OFF\nv -> a\nRULE broken\nv ->\n";
    let sandbox = rule_base(&format!("{NOUN_RULE}{others}"));
    assert_eq!(
        sandbox.scores("tagging", &["--model", "none"]),
        "noun 10/10 gain 10 ok\nidle 0/0 gain 0 never_fires\nresting 0/0 gain 0 off\n\
         broken 0/0 gain 0 invalid\n"
    );
    let run = sandbox.run(&words("score w"));
    assert_shows(&run.stdout, &["never_fires (never matches)"]);
    assert_shows(&run.stderr, &["tagging.rules:8:3: error"]);
}

#[test]
fn strict_fails_on_a_rule_below_the_threshold() {
    let sandbox = rule_base(RASH_RULE);
    let manifest = sandbox.read("w/rulebase.ron");
    sandbox.write("w/rulebase.ron", manifest.replace("fail_on_harm: true,", ""));
    let code = |line: &str| sandbox.run(&words(line)).code;
    assert_eq!([code("score w"), code("score w --strict")], [0, 1]);
    assert_eq!(code("score w --strict --threshold 0.3"), 0);
    assert_refused(&sandbox.run(&words("score w --threshold 80")), "from 0 to 1");
}

#[test]
fn dev_figures_stand_beside_the_golds_and_equal_those_of_the_gold_flag() {
    let sandbox = rule_base(RASH_RULE);
    sandbox.write("dev.txt", "我/r 的/u 工作/n\n他/r 不/d 工作/v\n");
    let given = sandbox.json(&words("score w --gold dev.txt"))["rules"][0].clone();
    assert_eq!((&given["fired"], &given["rate"]), (&json!(2), &json!(0.5)));
    sandbox.output(&words("add w --dev dev.txt"));
    let rule = sandbox.json(&words("score w"))["rules"][0].clone();
    assert_eq!((&rule["fired"], &rule["dev"]["rate"]), (&json!(30), &given["rate"]));
    assert_shows(&sandbox.output(&words("score w")), &["dev rate", "50.0%"]);
}

#[test]
fn a_corpus_that_cannot_judge_the_stage_is_refused() {
    let sandbox = rule_base(RASH_RULE);
    sandbox.write("words.txt", "他 的 工作 好\n他 在 工作\n");
    for command in ["score w", "errors w rash", "eval w --stage tagging"] {
        let run = sandbox.run(&words(&format!("{command} --gold words.txt")));
        assert_refused(&run, "nothing that can judge tagging");
    }
}

#[test]
fn errors_gives_one_record_for_each_wrong_firing() {
    let sandbox = rule_base(RASH_RULE);
    let errors = sandbox.json(&words("errors w rash"))["errors"].clone();
    assert_eq!(errors.as_array().unwrap().len(), 20);
    let first = ["file", "line", "text", "got", "gold"].map(|field| errors[0][field].clone());
    assert_eq!(json!(first), json!(["gold.txt", 2, "他 在 工作", "n", "v"]));
    let grouped = sandbox.output(&words("errors w rash --group --limit 1"));
    assert_shows(&grouped, &["20 wrong of 30", "got n, gold v: 20", "gold.txt:2 他 在 工作 n v"]);
    assert_refused(&sandbox.run(&words("errors w rahs")), "did you mean `rash`?");
}

#[test]
fn corpus_text_acts_neither_on_a_terminal_nor_on_a_spreadsheet() {
    let sandbox = rule_base(RASH_RULE);
    sandbox.write("test.txt", "=1+1\x1b[2J\u{9b}/r 不/d 工作/v\n");
    for layout in ["", " --json"] {
        let output = sandbox.output(&words(&format!("errors w rash --gold test.txt{layout}")));
        assert!(output.contains("[2J") && !output.contains(['\x1b', '\u{9b}']), "{output}");
    }
    assert!(sandbox.output(&words("errors w rash --gold test.txt --csv")).contains(",'=1+1"));
}

#[test]
fn eval_measures_each_model_with_and_without_rules() {
    let sandbox = rule_base(NOUN_RULE);
    sandbox.write("dev.txt", "我/r 的/u 工作/n 好/a\n");
    let all = sandbox.json(&words("eval w --stage tagging --gold dev.txt"));
    assert_eq!(all["models"].as_array().unwrap().len(), 3);
    let plain = sandbox.json(&words("eval w --stage tagging --gold dev.txt --model none"));
    assert_eq!(plain["without_rules"]["accuracy"], 0.75);
    assert_eq!(plain["with_rules"]["accuracy"], 1.0);
    assert_eq!(plain["models"][0], all["models"][0]);
}

#[test]
fn end_to_end_a_tag_is_right_only_on_a_right_word() {
    let sandbox = rule_base("");
    sandbox.write("dev.txt", "我/r 不/d 工/n 作/v\n");
    let line = "eval w --stage tagging --gold dev.txt --model none --end-to-end";
    let measures = sandbox.json(&words(line))["with_rules"].clone();
    assert_eq!(measures, json!({"tag_f1": 4.0 / 7.0, "word_f1": 4.0 / 7.0}));
}

#[test]
fn a_model_of_another_stage_is_refused() {
    let sandbox = rule_base(RASH_RULE);
    for command in ["score w", "errors w rash", "eval w --stage tagging", "apply w --stage tagging"]
    {
        let run = sandbox.run(&words(&format!("{command} --model perceptron")));
        assert_refused(&run, "tagging; choose from none, bigram, trigram");
    }
}
