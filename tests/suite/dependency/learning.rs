//! Learned rules, general rules and repairs.

use super::*;

/// A noun after 在 is oblique, which the tags beside it do not show.
fn trees_with_obliques() -> String {
    let tree = |(index, marker, relation): (usize, &str, &str)| {
        format!("人/PRON/4/nsubj {marker}/ADP/3/case 物{index}/NOUN/4/{relation} 做/VERB/0/root\n")
    };
    let kinds = [("把", "obj"), ("把", "obj"), ("在", "obl")].into_iter().cycle().take(30);
    kinds.enumerate().map(|(index, (marker, relation))| tree((index, marker, relation))).collect()
}

fn bodies(sandbox: &Sandbox, options: &str) -> Vec<String> {
    let learned = sandbox.json(&words(&format!("learn w --stage dependency {options}")));
    let candidates = learned["candidates"].as_array().unwrap().iter();
    candidates.map(|it| it["body"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_learned_rule_mends_what_it_promised_and_a_rejected_one_stays_away() {
    let sandbox = with_trees(&trees_with_obliques(), "");
    let first = "--model none --max-rules 1";
    assert_eq!(
        bodies(&sandbox, &format!("{first} --accept")),
        ["RELABEL obj AS obl IF child.word=在"]
    );
    assert_eq!(
        sandbox.scores("dependency", &["--model", "none"]),
        "obj-obl-over-在 10/10 gain 10 ok\n"
    );

    sandbox.write("w/dependency.rules", "");
    let rejected = bodies(&sandbox, &format!("{first} --reject"));
    assert_ne!(bodies(&sandbox, first), rejected);
}

#[test]
fn a_wrong_governor_is_learned_as_a_reattachment() {
    let sandbox = rule_base("RULE rash\nATTACH TO [-2] AS amod IF pos=ADJ\n");
    let learned = bodies(&sandbox, "--model none --max-rules 1 --accept");
    assert!(learned[0].starts_with("REATTACH amod TO "), "{learned:?}");
    assert_eq!(sandbox.json(&["score", "w", "--model", "none"])["stages"][0]["value"], 1.0);
}

#[test]
fn a_general_rule_stands_in_for_a_frequent_words_frame_once() {
    let sandbox = with_trees(&trees_with_obliques(), "");
    let options = "--model frames --general --word 把 --accept";
    assert_eq!(bodies(&sandbox, options), ["ATTACH TO [+1] AS case IF word=把, pos=ADP"]);
    assert_eq!(sandbox.scores("dependency", &["--model", "frames"]), "frame-把 20/20 gain 0 ok\n");
    assert!(bodies(&sandbox, options).is_empty());
    assert_eq!(sandbox.run(&words("learn w --stage tagging --general")).code, 2);
}

#[test]
fn a_general_rule_that_loses_a_little_is_offered_only_when_asked_for() {
    let usual = "他/PRON/2/nsubj 做/VERB/0/root 了/AUX/2/aux\n".repeat(49);
    let exception = "我/PRON/2/nsubj 吃/VERB/0/root 完/VERB/2/compound 了/AUX/2/aux\n";
    let sandbox = with_trees(&in_every_fold(&(usual + exception), PRONOUNS), "");
    let offered = |options: &str| bodies(&sandbox, &format!("--model frames --word 了{options}"));
    assert!(offered("").is_empty());
    assert_eq!(offered(" --general"), ["ATTACH TO [-1] AS aux IF word=了, pos=AUX"]);
}

#[test]
fn a_repair_keeps_the_right_firings() {
    let sandbox = rule_base("RULE rash\nATTACH TO [+1] IF pos=PRON\n");
    let none = ["--model", "none"];
    assert!(sandbox.scores("dependency", &none).starts_with("rash 10/20 "));
    sandbox.output(&words("repair w rash --model none --accept"));
    assert_eq!(sandbox.scores("dependency", &none), "rash 10/10 gain 0 ok\n");
}
