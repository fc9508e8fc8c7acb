//! The language of transfer rules.

use super::{translate, with_pairs};

/// What `rules` make of `text`, which must raise no complaint.
fn transfer(rules: &str, text: &str) -> String {
    let sandbox = with_pairs("");
    sandbox.write("w/transfer.rules", rules);
    let run = sandbox.run_with_input(&["apply", "w", "--stage", "transfer"], text);
    assert!(run.code == 0 && !run.stderr.contains("transfer.rules"), "{}", run.stderr);
    run.stdout.trim_end().to_owned()
}

fn complaint(body: &str) -> String {
    let sandbox = with_pairs("");
    sandbox.write(
        "w/transfer.rules",
        format!("RULE faulty\n{body}\nRULE sound\n0:word=书 -> 0:\"volume\""),
    );
    let run = sandbox.run_with_input(&["translate", "w"], "书");
    assert_eq!(run.stdout, "volume\n", "the other rule still runs");
    run.stderr
}

#[test]
fn the_papers_rule_merges_as_printed() {
    let sandbox = with_pairs("");
    sandbox.write("w/lexicon.tsv", "word\tpos\tenglish\n大\tA\tbig\n红\tA\tred\n书\tN\tbook\n");
    sandbox.write("w/analysis.rules", "");
    let bracket = "RULE bracket\n0:Cate=N, leaf=no -> \"[\" + 0:* + \"]\"";
    sandbox.write(
        "w/transfer.rules",
        format!("RULE merge\n0:Cate=A + 1:Cate=N\n->0:* + 1:* + _NodeUf(N, 0, 1)\n{bracket}"),
    );
    assert_eq!(
        sandbox.filter(&["apply", "w", "--stage", "transfer"], "大红书"),
        "[ big [ red book ] ]\n"
    );
}

#[test]
fn nodes_are_reordered_inserted_and_deleted() {
    let rules =
        "RULE move\n0:Cate=pp + 1:Cate=v + 2?:Cate=u + 3?:Cate=np -> 1:* + \"a\" + 3:* + 0:*";
    assert_eq!(transfer(rules, "我在家看了书"), "I read a book at home");
}

#[test]
fn a_starred_node_takes_any_number_of_sisters() {
    let rules = "RULE move\n0:role=subject + 1*:Cate=d|pp + 2:Cate=v -> 0 + 2 + 1";
    assert_eq!(transfer(rules, "我常在家吃\n我吃"), "I eat often at home\nI eat");
}

#[test]
fn context_is_tested_but_not_consumed() {
    let rules = "RULE mark\n0:Cate=a + {1:Cate=a|n} -> 0:* + \"and\"";
    assert_eq!(transfer(rules, "我看大红书"), "I read big and red and book");
}

#[test]
fn conditions_combine_categories_words_and_features() {
    let rules = "RULE choose\n0:Cate=v, (word=看 OR word=吃) + {1:NOT sem=text} IF 0[-1].word!=他 -> 0:\"watch\"";
    assert_eq!(transfer(rules, "我看猫\n我看书\n他看猫"), "I watch cat\nI read book\nhe read cat");
}

#[test]
fn features_pass_between_a_phrase_its_head_and_its_sisters() {
    let rules = "\
RULE aspect
0:Cate=v + 1:word=了 -> 0:*{tense=past}
RULE hand-on
{0:Cate=v} + 1:Cate=np -> 1:*{when=%0.tense}
RULE down
0:Cate=n, when=past -> \"old\" + 0:*
RULE up
0:Cate=s, tense=past -> \"then\" + 0:*";
    assert_eq!(transfer(rules, "我看了书\n我看书"), "then I read old book\nI read book");
}

#[test]
fn an_opened_phrase_gives_its_daughters_to_the_mother() {
    let rules = "RULE open\n0:Cate=pp -> _Open(0)\nRULE swap\n0:Cate=np + 1:Cate=v -> 1 + 0";
    assert_eq!(transfer(rules, "我在家吃"), "I at eat home");
}

#[test]
fn a_window_over_words_crosses_phrases() {
    let rules = "RULE entry\nWORDS 0:word=家 + 1:word=吃 -> 1:\"dine in\"";
    assert_eq!(transfer(rules, "我在家吃苹果"), "I at dine in apple");
}

#[test]
fn words_are_struck_from_the_ends_of_translations() {
    let strike = |words| {
        transfer(
            &format!("RULE strike\n0:Cate=n -> 0:\"the\"|\"the book of the day\"|\"\" - {words}"),
            "书",
        )
    };
    assert_eq!(strike("the|day"), "book of");
    assert_eq!(strike("book"), "the");
}

#[test]
fn an_unknown_word_takes_the_first_translation_that_a_rule_names() {
    assert_eq!(transfer("RULE name\n0:word=跟, leaf -> 0:\"with\"|\"\"~1", "跟"), "with");
}

#[test]
fn levels_and_priorities_order_the_rules() {
    let rule = |header: &str, word: &str| {
        format!("RULE {header}\n0:word=书, target=book -> 0:\"{word}\"\n")
    };
    let rules = rule("late LEVEL 2", "late")
        + &rule("plain", "plain")
        + &rule("urgent PRIORITY 1", "urgent");
    assert_eq!(transfer(&rules, "书"), "urgent");
}

#[test]
fn fragments_are_translated_and_unknown_words_pass_through() {
    let rules = "RULE swap\n0:Cate=d + 1:Cate=v -> 1 + 0";
    assert_eq!(transfer(rules, "不吃 Zork 红书"), "eat not Zork red book");
}

#[test]
fn a_rule_does_not_rewrite_its_own_work() {
    assert_eq!(transfer("RULE wrap\n0:Cate=n -> n(\"the\" + 0)", "书"), "the book");
}

#[test]
fn a_looping_rule_is_named_and_other_lines_are_answered() {
    let sandbox = with_pairs("");
    sandbox.write("w/transfer.rules", "RULE endless\n0:Cate=a + 1:Cate=n -> 0 + n(0 + 1)");
    let run = sandbox.run_with_input(&["translate", "w"], "红书\n猫\n");
    assert_eq!((run.code, run.stdout.as_str()), (2, "\ncat\n"));
    assert!(run.stderr.contains("the rule endless does not come to an end"), "{}", run.stderr);
}

#[test]
fn a_very_long_line_is_translated() {
    let sandbox = with_pairs("");
    sandbox.write("w/transfer.rules", "RULE swap\n0*:Cate=d + 1:Cate=v -> 1 + 0");
    assert_eq!(translate(&sandbox, &[], &"我不吃。".repeat(1500)), ["I eat not."; 1500].join(" "));
}

#[test]
fn faults_are_explained() {
    let faults = [
        ("0:Cate=n -> 1:*", "2:13: error: the window has no node 1"),
        ("0:Cate=n + 0:Cate=v -> 0", "two nodes are numbered 0"),
        ("{0:Cate=n} + 1?:Cate=v -> 1", "neither context nor optional"),
        ("0 + {1} + 2 -> 0 + 2", "only at the ends"),
        ("{0:Cate=n} + 1 -> 0 + 1", "this node is context"),
        ("0:Cate=n -> the + 0", "put it in quotes"),
        ("0:Cate=n -> _Merge(0)", "there is no function `_Merge`"),
        ("0:Cate=n -> 0:*{word=x}", "`word` cannot be set"),
        ("0:Cate=n -> 0:%0.colour", "nothing gives `%0.colour` a value"),
        ("0 + 1 -> 0 + _NodeUf(n, 0, 1)", "not written before _NodeUf"),
        ("SURFACE 0:Cate=n -> 0", "no word is final in transfer"),
    ];
    for (body, expected) in faults {
        let said = complaint(body);
        assert!(said.contains(expected), "{body}: {said}");
    }
}
