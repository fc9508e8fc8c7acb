//! What rules do, how they are judged, and what is said of faulty ones.

use super::*;

const SENTENCE: &str = "他/PRON 买/VERB 了/AUX 新/ADJ 书/NOUN 。/PUNCT";

/// Checks the tree of [`SENTENCE`] under each rule body, with every model.
fn assert_trees(cases: &[(&str, &str)]) {
    let sandbox = rule_base("");
    for (body, expected) in cases {
        sandbox.write("w/dependency.rules", format!("RULE it\n{body}"));
        for model in MODELS {
            let tree = parse(&sandbox, model, SENTENCE);
            let fits = |(got, expected): (&str, &str)| got.starts_with(expected.trim_matches('*'));
            assert!(tree.split(' ').zip(expected.split(' ')).all(fits), "{body}, {model}: {tree}");
        }
    }
}

#[test]
fn every_model_obeys_attachments() {
    assert_trees(&[
        ("ATTACH TO [-1] AS case IF word=新", "* * * 3/case"),
        ("IF pos=PUNCT THEN ATTACH TO [..-1] AS punct IF gov.pos=ADJ|AUX", "* * * * * 4/punct"),
        ("ATTACH TO ROOT IF word=书", "* * * * 0/root"),
        ("ATTACH AS root IF word=书", "* * * * 0/root"),
        // A rule outranks the axiom that arcs do not cross.
        ("ATTACH TO [+2] IF word=他|买", "3/ 4/"),
    ]);
}

#[test]
fn every_model_obeys_prohibitions() {
    let sandbox = rule_base("");
    let cases = [
        ("FORBID IF pos=ADJ, gov.pos=NOUN", 3, "5/"),
        ("FORBID AS obj", 4, "2/obj"),
        ("FORBID TO ROOT IF pos=VERB", 1, "0/"),
        ("FORBID AS root IF pos=VERB", 1, "0/"),
    ];
    for (body, index, forbidden) in cases {
        sandbox.write("w/dependency.rules", format!("RULE it\n{body}"));
        for model in MODELS {
            let tree = parse(&sandbox, model, SENTENCE);
            assert!(!words(&tree)[index].starts_with(forbidden), "{body}, {model}: {tree}");
        }
    }
}

#[test]
fn corrections_see_and_change_the_tree() {
    assert_trees(&[
        ("REATTACH amod TO grand AS advmod", "2/nsubj 0/root 2/aux 2/advmod 2/obj 2/punct"),
        ("RELABEL obj AS nmod IF child.rel=amod, sibling.word=了", "* * * * 2/nmod"),
        ("RELABEL obj AS nmod IF child.rel=case", "* * * * 2/obj"),
        ("RELABEL AS nmod IF side=right, distance>2, between.pos=ADJ", "2/nsubj * 2/aux * 2/nmod"),
        ("RELABEL AS nmod IF distance<3", "2/nmod 0/root 2/nmod 5/nmod 2/obj 2/punct"),
        // The new governor comes from within the word's own phrase, and takes its place.
        ("REATTACH obj TO child AS nmod", "2/nsubj 0/root 2/aux 2/obj 4/nmod 2/punct"),
        ("REATTACH obj TO ROOT", "2/nsubj 5/obj 2/aux 5/amod 0/root 2/punct"),
    ]);
}

#[test]
fn no_rules_can_make_anything_but_a_tree() {
    let bodies = [
        "FORBID TO ANY|ROOT",
        "ATTACH TO ROOT",
        "ATTACH TO [+1]\nRULE back\nATTACH TO [-1]",
        "ATTACH TO [+2]|[-2]\nRULE no-root\nFORBID TO ROOT",
        "ATTACH TO [-1] AS root\nRULE top\nATTACH TO ROOT AS obj IF pos=ADJ",
        "REATTACH TO ROOT\nRULE down\nREATTACH TO child",
        "REATTACH TO grand AS obj\nRULE side\nREATTACH TO sibling AS root",
        "RELABEL AS root\nRULE all\nRELABEL AS obj",
    ];
    let sandbox = rule_base("");
    for body in bodies {
        sandbox.write("w/dependency.rules", format!("RULE it\n{body}"));
        for model in MODELS {
            let input = format!("{SENTENCE}\n看/VERB\n书/NOUN 书/NOUN 新/ADJ\n");
            assert_eq!(parse_all(&sandbox, model, &input).len(), 3);
        }
    }
}

#[test]
fn each_kind_of_rule_is_scored_on_arcs() {
    let rules = "\
RULE aspect\nATTACH TO [-1] AS aux IF word=了
RULE shadowed\nATTACH TO [+1] IF word=了
RULE leaf\nFORBID IF pos=ADJ, gov.pos=VERB
RULE rash\nRELABEL obj AS nmod IF word=书
RULE mend\nRELABEL nmod AS obj IF word=书, child.pos=ADJ
";
    let expected = "\
aspect 5/5 gain 5 ok
shadowed 0/0 gain 0 never_fires
leaf 5/5 gain 0 ok
rash 0/10 gain -5 below_threshold
mend 5/5 gain 5 ok
";
    let sandbox = rule_base(rules);
    assert_eq!(sandbox.scores("dependency", &[]), expected);
    let errors = sandbox.json(&words("errors w rash"));
    let first = &errors["errors"][0];
    assert_eq!([&first["got"], &first["gold"]], ["nmod of 看(2)", "obj of 看(2)"]);
    assert_eq!(errors["errors"].as_array().unwrap().len(), 10);
    assert_eq!(findings(&sandbox, "collision").len(), 1);
}

#[test]
fn conditions_never_see_the_gold_tree() {
    let sandbox = rule_base("RULE peek\nATTACH TO [-1] IF rel=aux OR head.pos=VERB OR attached\n");
    assert_eq!(sandbox.scores("dependency", &["--model", "none"]), "peek 0/0 gain 0 never_fires\n");
}

#[test]
fn faulty_rules_are_explained() {
    let rules = "\
RULE a\nATACH TO [-1]
RULE b\nRELABEL obj
RULE c\nATTACH AS obj|nsubj
RULE d\nFORBID IF side=up
RULE e\nRELABEL AS nsubjj
RULE f\nATTACH TO ROOT AS obj
";
    let found = findings(&rule_base(rules), "syntax");
    let expected = [
        "2: expected ATTACH, FORBID, REATTACH or RELABEL",
        "4: expected AS and the new relation",
        "6: an arc has only one relation",
        "8: expected left or right, found `up`",
        "10: `nsubjj` is not among the treebank's relations",
        "12: the treebank has no such arc",
    ];
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for start in expected {
        assert!(found.iter().any(|it| it.starts_with(start)), "no {start} in {found:#?}");
    }
}
