//! A rule past a limit is refused by the limit's name.

use super::*;

#[test]
fn a_rule_past_a_limit_is_named_and_the_next_one_runs() {
    let nested = format!("{}word=的{}", "(".repeat(5000), ")".repeat(5000));
    for (condition, cause) in [
        (nested, "over the limit of 64 nested brackets"),
        (format!("{}word=的", "NOT ".repeat(5000)), "over the limit of 64"),
        (format!("word={}的", "好|".repeat(60_000)), "over the limit of 100000 words and signs"),
    ] {
        let sandbox = rule_base(&format!("RULE vast\nv -> n IF {condition}\n{NOUN_RULE}"));
        let run = sandbox.run(&words("score w --model none --csv"));
        assert_shows(&run.stderr, &["tagging.rules:", cause]);
        assert_shows(&run.stdout, &["invalid", "noun,tagging,10,10,"]);
    }
}

#[test]
fn a_very_long_line_is_one_sentence() {
    let output =
        rule_base(NOUN_RULE).filter(&words("apply w --stage tagging"), &"他的工作好".repeat(2000));
    assert_eq!(output, "他/r 的/u 工作/n 好/a ".repeat(2000).trim_end().to_owned() + "\n");
}

#[test]
fn the_manual_gives_each_limit() {
    use workbench::text::limits::*;

    let page = include_str!("../../../docs/limits.md").replace(',', "");
    for Limit { most, counts } in [
        SENTENCE_BYTES,
        TREE_DEPTH,
        CONDITION_DEPTH,
        DAUGHTERS,
        RULE_TOKENS,
        WINDOW_NODES,
        WINDOW_TRIALS,
        NODES_PER_WORD,
        REWRITING_STEPS,
        QUERY_ELEMENTS,
        QUERY_REPEATS,
        CONTEXT_TESTS,
        PATTERN_PIECES,
        PATTERN_VARIABLES,
        DOWNLOAD_BYTES,
    ] {
        assert!(page.contains(&format!("| {most} | {counts} |")), "{counts}");
    }
}
