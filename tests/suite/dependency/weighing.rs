//! Rules that are evidence for the model.

use super::*;
use crate::weighing::{Dice, figures};

/// 新 mostly modifies the last noun, but the nearer one where 就 comes much later.
fn trees() -> String {
    let mut dice = Dice(1);
    let line = |_| {
        let cue = dice.pick(&["就", "了", "吧", "吗", "呢"]);
        let arc = if (cue == "就") == (dice.below(10) > 0) { "3/nmod" } else { "4/amod" };
        let noise = dice.pick(&["好", "坏"]);
        format!(
            "看/VERB/0/root 新/ADJ/{arc} 书/NOUN/4/compound 店/NOUN/1/obj 也/PART/1/mark 很/PART/1/mark \
             多/PART/1/mark {cue}/PART/7/mark {noise}/PART/8/mark\n"
        )
    };
    (0..400).map(line).collect()
}

#[test]
fn every_kind_of_rule_can_be_weighed_and_a_useless_one_gets_no_weight() {
    let sandbox = with_trees(&trees(), "");
    let arc = |model, cue: &str| {
        let sentence =
            format!("看/VERB 新/ADJ 书/NOUN 店/NOUN 也/PART 很/PART 多/PART {cue}/PART 好/PART");
        parse_all(&sandbox, model, &sentence)[0][1].0
    };
    for action in ["ATTACH TO [+1] AS nmod", "FORBID TO [+2]", "REATTACH TO [+1] AS nmod"] {
        let rule =
            |name, cue| format!("RULE {name} WEIGHED\n{action} IF word=新, [+1..].word={cue}\n");
        sandbox.write("w/dependency.rules", rule("cued", "就") + &rule("useless", "好"));
        for model in MODELS {
            let rules = figures(&sandbox, "dependency", model);
            assert!(
                rules[0].weight > Some(0.0) && rules[0].gain > 20,
                "{action}, {model}: {rules:?}"
            );
            assert!(
                rules[1].weight == Some(0.0) && rules[1].gain == 0,
                "{action}, {model}: {rules:?}"
            );
            assert_eq!(["就", "了"].map(|cue| arc(model, cue)), [3, 4], "{action}, {model}");
        }
    }
}

#[test]
fn a_weighed_relabelling_changes_the_relation_alone() {
    let rule = "RULE cued WEIGHED\nRELABEL AS nmod IF word=新, [+1..].word=就\n";
    let sandbox = with_trees(&trees().replace("3/nmod", "4/nmod"), rule);
    let sentence = "看/VERB 新/ADJ 书/NOUN 店/NOUN 也/PART 很/PART 多/PART 就/PART 好/PART";
    for model in MODELS {
        assert!(parse(&sandbox, model, sentence).starts_with("0/root 4/nmod "), "{model}");
    }
}
