//! Rules that are evidence for the model.

use std::fs;

use super::*;
use crate::weighing::{Dice, figures, gain_on, marked};

const MODELS: [&str; 3] = ["none", "bigram", "trigram"];
const CUE: &str = "RULE cue WEIGHED\n(v-vn) IF [-3].word=甲 THEN vn\n";

/// After 甲, which is too far off for the model, 工作 is mostly `vn`; 研究 hardly ever is. The last
/// four words say nothing.
fn line(dice: &mut Dice, cue: &str) -> String {
    let (cue, word) = (dice.pick(&[cue, "乙", "丙"]), dice.pick(&["工作", "研究"]));
    let chance = match (word, cue) {
        ("研究", _) => 3,
        (_, "乙" | "丙") => 15,
        _ => 85,
    };
    let tag = if dice.below(100) < chance { "vn" } else { "v" };
    let noise = [(); 4].map(|()| format!("{}/m", dice.pick(&["一", "二", "三"]))).join(" ");
    format!("{cue}/r 也/d 很/d {word}/{tag} 了/u 吧/y {noise}\n")
}

fn lines(seed: u64, count: usize, cue: &str) -> String {
    let mut dice = Dice(seed);
    (0..count).map(|_| line(&mut dice, cue)).collect()
}

fn cued(rules: &str) -> Sandbox {
    Sandbox::with_rules("gold.txt", &lines(1, 1500, "甲"), "tagging", rules)
}

#[test]
fn a_weighed_rule_decides_only_where_the_model_is_unsure() {
    for rule in [CUE, "RULE cue WEIGHED\nv -> vn IF [-3].word=甲\n"] {
        let (weighed, obeyed) = (cued(rule), cued(&rule.replace(" WEIGHED", "")));
        for model in MODELS {
            let [weighed_rule, obeyed_rule] =
                [&weighed, &obeyed].map(|it| figures(it, "tagging", model).remove(0));
            assert_eq!(weighed_rule.counts, obeyed_rule.counts);
            assert_eq!(obeyed_rule.weight, None);
            assert!(obeyed_rule.gain < 0 && weighed_rule.gain > 100, "{model}: {weighed_rule:?}");
            assert_eq!(tag(&weighed, model, "甲 也 很 工作"), "甲/r 也/d 很/d 工作/vn");
            assert_eq!(tag(&weighed, model, "甲 也 很 研究 了"), "甲/r 也/d 很/d 研究/v 了/u");
        }
    }
}

#[test]
fn the_table_and_the_csv_show_the_weight() {
    let sandbox = cued(CUE);
    let weight = figures(&sandbox, "tagging", "trigram")[0].weight.unwrap();
    let table = sandbox.output(&["score", "w", "--stage", "tagging"]);
    assert!(table.contains(" weight ") && table.contains(&format!(" {weight:.2} ")), "{table}");
    let csv = sandbox.output(&["score", "w", "--stage", "tagging", "--csv"]);
    let rows: Vec<Vec<&str>> = csv.lines().map(|row| row.split(',').collect()).collect();
    let column = rows[0].iter().position(|&name| name == "weight").unwrap();
    assert_eq!(rows[1][column].parse(), Ok(weight));
}

#[test]
fn two_rules_that_say_the_same_share_one_weight_and_neither_is_missed() {
    let alone = figures(&cued(CUE), "tagging", "trigram")[0].weight.unwrap();
    let twins =
        figures(&cued(&format!("{CUE}{}", CUE.replace("cue", "twin"))), "tagging", "trigram");
    let together: f64 = twins.iter().filter_map(|rule| rule.weight).sum();
    assert!((together - alone).abs() < 0.1, "{together} against {alone}");
    assert!(twins.iter().all(|rule| rule.gain == 0), "{twins:?}");
}

#[test]
fn rules_with_random_conditions_get_no_weight_and_do_no_harm() {
    let mut dice = Dice(2);
    let random = |number| {
        let (place, word) = (3 + dice.below(4), dice.pick(&["一", "二", "三"]));
        let body = dice.pick(&["(v-vn) IF _ THEN v", "(v-vn) IF _ THEN vn ELSE v", "v -> vn IF _"]);
        format!("RULE r{number}\n{}\n", body.replace('_', &format!("[+{place}].word={word}")))
    };
    let random: String = (0..20).map(random).collect();
    let gain = |sandbox: &Sandbox| {
        sandbox.write("new.txt", lines(3, 1000, "甲"));
        gain_on(sandbox, "tagging", "accuracy", "new.txt")
    };
    assert!(gain(&cued(&random)) < -1.0);
    let sandbox = cued(&format!("{CUE}{}", marked(&random)));
    let rules = figures(&sandbox, "tagging", "trigram");
    assert!(
        rules[1..]
            .iter()
            .all(|it| it.counts.0 > 50 && it.weight == Some(0.0) && it.gain.abs() < 10),
        "{rules:?}"
    );
    assert_eq!(gain(&sandbox), gain(&cued(CUE)));
}

#[test]
fn no_sentence_is_scored_with_a_weight_that_it_helped_to_fit() {
    // Only the first fold has 丁, so only new text can profit from what it shows.
    let gold = lines(1, 280, "丁") + &lines(2, 1220, "乙");
    // Repeated lines would share a fold, and so move the folds' bounds.
    let gold: String = gold.lines().zip(0..).map(|(line, it)| format!("{line} {it}/m\n")).collect();
    let sandbox = Sandbox::with_rules("gold.txt", &gold, "tagging", &CUE.replace('甲', "丁"));
    let rule = figures(&sandbox, "tagging", "trigram").remove(0);
    assert!(rule.weight > Some(1.0) && rule.gain == 0, "{rule:?}");
}

#[test]
fn obeyed_rules_have_the_last_word() {
    for obeyed in ["(v-vn) IF [+1].edge THEN v", "vn -> v IF [+1].edge"] {
        let sandbox = cued(&format!("{CUE}RULE obeyed\n{obeyed}\n"));
        assert_eq!(tag(&sandbox, "trigram", "甲 也 很 工作"), "甲/r 也/d 很/d 工作/v");
        assert_eq!(tag(&sandbox, "trigram", "甲 也 很 工作 了"), "甲/r 也/d 很/d 工作/vn 了/u");
    }
}

#[test]
fn applying_fits_the_weights_again_only_when_they_may_have_changed() {
    let sandbox = cued(CUE);
    let fitted_at = |expected: &str| {
        assert!(tag(&sandbox, "trigram", "甲 也 很 研究 了").contains(expected));
        let cache = sandbox.path("w/.cache/weights-tagging-trigram-5.bin");
        fs::metadata(cache).unwrap().modified().unwrap()
    };
    let first = fitted_at("研究/v ");
    sandbox.write("w/tagging.rules", format!("# A remark.\n{CUE}RULE other\nm -> q\n"));
    assert_eq!(fitted_at("研究/v "), first);
    sandbox.write("gold.txt", lines(1, 1500, "甲").replace("研究", "学习").replace("工作", "研究"));
    assert_ne!(fitted_at("研究/vn "), first);
}

#[test]
fn a_name_word_set_or_tag_can_still_be_called_weighed() {
    let sandbox =
        Sandbox::with_rules("gold.txt", &"weighed/v WEIGHED/WEIGHED\n".repeat(5), "tagging", "");
    for (rules, expected) in [
        ("RULE WEIGHED\n(*) THEN n", "weighed/n WEIGHED/n"),
        ("RULE r weighed(v-n) THEN n", "weighed/n WEIGHED/WEIGHED"),
        ("RULE r weighed\n(v-n) THEN n", "weighed/n WEIGHED/WEIGHED"),
        ("RULE r WEIGHED (v-n) THEN n", "weighed/v WEIGHED/n"),
        ("RULE r WEIGHED | weighed (*) THEN n", "weighed/n WEIGHED/n"),
        ("RULE r\nWEIGHED\n(*) THEN n", "weighed/v WEIGHED/n"),
        ("RULE r WEIGHED -> n", "weighed/v WEIGHED/n"),
        ("SET WEIGHED = weighed\nRULE r @WEIGHED(*) THEN n", "weighed/n WEIGHED/WEIGHED"),
    ] {
        sandbox.write("w/tagging.rules", rules);
        assert_eq!(tag(&sandbox, "none", "weighed WEIGHED"), expected, "{rules}");
    }
}

#[test]
fn the_option_is_not_taken_for_a_word_in_silence() {
    let run = cued("RULE cue WEIGHED (v-vn) THEN vn\n").run(&["check", "w"]);
    assert!((run.stdout + &run.stderr).contains("read as the word that the rule applies at"));
}

#[test]
fn other_stages_refuse_to_weigh() {
    for (stage, body) in [
        ("analysis", "np -> n"),
        ("transfer", "0:Cate=n -> %0"),
        ("synthesis", "0:Cate=n -> %0"),
        ("morphology", "(V;PST) * -> *ed"),
    ] {
        let sandbox = rule_base("");
        sandbox.write(&format!("w/{stage}.rules"), format!("RULE r WEIGHED\n{body}\n"));
        let run = sandbox.run(&["check", "w"]);
        let said = run.stdout + &run.stderr;
        assert!(said.contains(&format!("{stage}.rules:1:8")), "{said}");
        assert!(said.contains("cannot be weighed") && run.code != 0, "{said}");
    }
}
