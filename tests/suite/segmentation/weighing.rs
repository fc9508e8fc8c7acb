//! Rules that are evidence for the model.

use super::*;
use crate::weighing::{Dice, figures};

/// 才能 is mostly one word, but two where 就 comes four words later.
fn gold() -> String {
    let mut dice = Dice(1);
    let line = |_| {
        let (cue, is_regular) = (dice.pick(&["就", "了", "吧", "吗", "呢"]), dice.below(10) > 0);
        let words = if (cue == "就") == is_regular { "才/d 能/v" } else { "才能/n" };
        let noise = dice.pick(&["好", "坏"]);
        format!("他/r {words} 很/d 多/a 很/d {cue}/y {noise}/a\n")
    };
    (0..600).map(line).collect()
}

#[test]
fn every_kind_of_rule_can_be_weighed_and_a_useless_one_gets_no_weight() {
    for body in ["才能(才能, 才+能) IF _ THEN 才+能", "SPLIT 才+能 IF _", "FORM 才 + 能 IF _"]
    {
        let [cued, useless] =
            ["就", "好"].map(|cue| body.replace('_', &format!("[+1..].word={cue}")));
        let rules = format!("RULE cued WEIGHED\n{cued}\nRULE useless WEIGHED\n{useless}\n");
        let sandbox = Sandbox::with_rules("gold.txt", &gold(), "segmentation", &rules);
        for model in ["none", "trigram"] {
            let rules = figures(&sandbox, "segmentation", model);
            assert!(
                rules[0].weight > Some(0.0) && rules[0].gain > 20,
                "{body}, {model}: {rules:?}"
            );
            assert!(
                rules[1].weight == Some(0.0) && rules[1].gain == 0,
                "{body}, {model}: {rules:?}"
            );
            assert_eq!(segment(&sandbox, model, "他才能很多很就好"), "他 才 能 很 多 很 就 好");
            assert_eq!(segment(&sandbox, model, "他才能很多很了好"), "他 才能 很 多 很 了 好");
        }
    }
}

#[test]
fn a_weighed_join_can_make_a_word_that_the_lexicon_lacks() {
    let names = "岚峰 青枫 云柔 雪松 海涛 晓梅 春兰 秋菊 冬竹 夏荷".split(' ');
    let gold: String = names.map(|name| format!("记者/n {name}/nr 说/v\n")).collect();
    let rule = "RULE name WEIGHED\nJOIN A+B IF [-1].word=记者\n";
    let sandbox = Sandbox::with_rules("gold.txt", &gold, "segmentation", rule);
    assert_eq!(scores(&sandbox), "name 10/10 gain 10 ok\n");
    assert_eq!(segment(&sandbox, "none", "记者明月说"), "记者 明月 说");
}
