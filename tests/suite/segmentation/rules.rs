//! What each kind of rule does, and how it is judged.

use super::*;

const PRONOUN_FIRST: &str =
    "RULE pronoun-first\nABC(A+BC, AB+C)\nIF %A.POS=r, %BC.POS=a|f|d\nTHEN A+BC\n";

#[test]
fn the_rule_for_intersection_ambiguity_works_as_printed() {
    assert_eq!(segment(&rule_base(""), "none", "这里面有书"), "这里 面 有 书");
    let sandbox = rule_base(PRONOUN_FIRST);
    assert_eq!(segment(&sandbox, "none", "这里面有书"), "这 里面 有 书");
    assert_eq!(scores(&sandbox), "pronoun-first 5/5 gain 10 ok\n");
}

#[test]
fn else_fires_too_and_a_contradicted_selection_is_shadowed() {
    let sandbox = rule_base(
        "RULE caineng\n才能(才能, 才+能) IF [+1].pos=v THEN 才+能 ELSE 才能\n\
         RULE late\nAB(AB, A+B) IF %A.word=才, [-1].word=的 THEN A+B\n",
    );
    assert_eq!(scores(&sandbox), "caineng 15/15 gain 20 ok\nlate 0/0 gain 0 never_fires\n");
    assert!(sandbox.output(&["score", "w"]).contains("shadowed by caineng"));
}

#[test]
fn a_wrong_firing_is_cited_with_both_divisions() {
    let sandbox = rule_base("RULE whole\n才能(才能, 才+能) THEN 才能\n");
    let errors = sandbox.json(&["errors", "w", "whole"]);
    let first = &errors["errors"][0];
    assert_eq!((&first["got"], &first["gold"]), (&"才能".into(), &"才 能".into()));
    assert_eq!((first["line"].as_u64(), errors["errors"].as_array().unwrap().len()), (Some(7), 5));
}

#[test]
fn words_are_formed_joined_and_split_under_every_model() {
    let sandbox = rule_base(
        "SET unit = 年 月\nRULE date\nFORM /\\d+/ @unit\nRULE decimal\nFORM /\\d+\\.\\d+%?/\n\
         RULE suffix\nFORM A 者|性 IF %A.pos=v, %A.length=2\nRULE doubled\nFORM AABB IF %AB.pos=v\n\
         RULE twice\nFORM A+A IF %A.length=2\nRULE join\nJOIN 很+A IF %A.pos=a\n\
         RULE split\nSPLIT 里+A IF [+1].word=好\n",
    );
    for model in ["none", "bigram", "trigram"] {
        let expected = "2031年 6月\n3.25% 的 成功者\n努努力力\n努力 努力\n她 很高";
        assert_eq!(segment(&sandbox, model, &expected.replace(' ', "")), expected, "{model}");
    }
    assert_eq!(segment(&sandbox, "none", "里面好\n里面有"), "里 面 好\n里面 有");
}

#[test]
fn conditions_reach_five_words_and_the_lexicons_features() {
    let sandbox = rule_base("RULE far\n才能(才能, 才+能) IF [-5..-1].sem=effort THEN 才+能\n");
    sandbox.write("words.tsv", "word\tsem\n努力\teffort\n");
    sandbox.output(&["add", "w", "--lexicon", "words.tsv"]);
    assert_eq!(segment(&sandbox, "none", "努力他她书有才能"), "努力 他 她 书 有 才 能");
    assert_eq!(segment(&sandbox, "none", "努力他她书有的才能"), "努力 他 她 书 有 的 才能");
}

#[test]
fn a_correction_sees_what_earlier_ones_made() {
    let sandbox = rule_base("RULE one\nJOIN 他+的\nRULE two\nJOIN A+书 IF %A.word=他的\n");
    assert_eq!(segment(&sandbox, "none", "他的书她的书"), "他的书 她 的 书");
}

#[test]
fn characters_come_back_as_they_came() {
    let sandbox = rule_base(PRONOUN_FIRST);
    let long = "这里面".repeat(700);
    let lines = ["ＡＢ１２这里e\u{301}👨‍👩‍👧", "", " 这里 \t面　", "𠮷", &long];
    for model in ["none", "trigram"] {
        let words = segment(&sandbox, model, &lines.join("\n"));
        let joined: Vec<String> = words.lines().map(|line| line.replace(' ', "")).collect();
        assert_eq!(joined, lines.map(|line| line.replace(char::is_whitespace, "")));
    }
    assert_eq!(segment(&sandbox, "none", lines[0]), "ＡＢ１２ 这里 e\u{301} 👨‍👩‍👧");
}

#[test]
fn a_word_list_alone_is_enough() {
    let sandbox = Sandbox::new();
    sandbox.write("words.txt", "研究\n生命\n起源\n");
    sandbox.output(&["init", "w", "--lexicon", "words.txt"]);
    assert_eq!(segment(&sandbox, "default", "研究生命的起源"), "研究 生命 的 起源");
}

#[test]
fn words_and_tags_are_chosen_together() {
    let sandbox = rule_base("");
    assert_eq!(segment(&sandbox, "none", "努力才能成功"), "努力 才能 成功");
    let tagged =
        sandbox.filter(&["apply", "w", "--stage", "tagging"], "努力才能成功\n他的才能高\n");
    assert_eq!(tagged, "努力/v 才/d 能/v 成功/v\n他/r 的/u 才能/n 高/a\n");
}

#[test]
fn faulty_rules_are_explained_and_the_others_run() {
    let sandbox = rule_base(&format!(
        "RULE a\nABC(A+BC, AB+D) THEN A+BC\nRULE b\nJION A+B\nRULE c\nSPLIT AB\n\
         RULE d\nAB(AB) THEN AB\nRULE e\nJOIN /x/+A\n{PRONOUN_FIRST}"
    ));
    let run = sandbox.run(&["score", "w"]);
    for fault in [
        "segmentation.rules:2:11: error: this does not spell `ABC`",
        "did you mean `JOIN`?",
        "SPLIT needs a `+`",
        "needs two readings",
        "only FORM takes an expression",
    ] {
        assert!(run.stderr.contains(fault), "{fault}: {}", run.stderr);
    }
    assert!(scores(&sandbox).ends_with("invalid\npronoun-first 5/5 gain 10 ok\n"));
}
