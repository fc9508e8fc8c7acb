//! `learn`, `repair` and `reorder`.

use super::*;

const LEARN: &str = "learn w --stage tagging --model none";

fn learn(sandbox: &Sandbox, flags: &str) -> String {
    sandbox.output(&words(&format!("{LEARN}{flags}")))
}

#[test]
fn candidates_are_written_only_when_accepted() {
    let sandbox = rule_base("# My notes.\n");
    assert_shows(&learn(&sandbox, ""), &["fixed 10, broke 0", "v -> n"]);
    assert_eq!(sandbox.read("w/tagging.rules"), "# My notes.\n");
    learn(&sandbox, " --accept");
    assert!(sandbox.read("w/tagging.rules").starts_with("# My notes.\n"));
    assert_eq!(sandbox.scores("tagging", &["--model", "none"]), "v-n-after-u 10/10 gain 10 ok\n");
    assert_eq!(learn(&sandbox, ""), "");
}

#[test]
fn the_templates_file_decides_what_is_learned_and_a_rejected_candidate_stays_away() {
    let sandbox = rule_base("");
    sandbox.write("w/templates.ron", "(version: 1, stages: {tagging: [\"[+1].word\"]})");
    assert_shows(&learn(&sandbox, " --reject"), &["[+1].word=好"]);
    assert_eq!(learn(&sandbox, ""), "");
    sandbox.write("w/templates.ron", "(version: 1, stages: {tagging: [\"[+1\"]})");
    assert_refused(&sandbox.run(&words(LEARN)), "templates.ron: template `[+1`");
}

#[test]
fn learning_can_be_aimed() {
    let sandbox = rule_base("");
    for aim in [" --word 工作", " --ambiguity n,v", " --confusion v n"] {
        assert_shows(&learn(&sandbox, aim), &["v -> n"]);
    }
    for aim in [" --word 好", " --ambiguity a,d", " --confusion n v"] {
        assert_eq!(learn(&sandbox, aim), "");
    }
}

#[test]
fn an_accepted_repair_scores_as_it_promised() {
    let sandbox = rule_base(RASH_RULE);
    assert_shows(
        &sandbox.output(&words("repair w rash")),
        &["10 right of 30", "1 +20 10 10 100.0%"],
    );
    assert_refused(&sandbox.run(&words("repair w rash --accept 99")), "cannot accept repair 99");
    assert_eq!(sandbox.read("w/tagging.rules"), RASH_RULE);
    sandbox.output(&words("repair w rash --accept"));
    assert_eq!(sandbox.scores("tagging", &["--model", "none"]), "rash 10/10 gain 10 ok\n");
}

#[test]
fn repairs_that_do_nearly_the_same_are_listed_once_in_their_plainest_form() {
    let sandbox = rule_base("RULE rash\n工作(n-v) IF [-1].pos=u THEN n\n");
    let nouns = "他/r 的/u 工作/n 好/a\n".repeat(20) + "他/r 的/u 工作/n 完了/v\n";
    let verbs = "他/r 的/u 工作/v 了/a\n".repeat(22) + "他/r 的/u 工作/v 好/a 了/a\n";
    sandbox.write("gold.txt", in_every_fold(&(nouns + &verbs), PRONOUNS));
    let listed = sandbox.output(&words("repair w rash"));
    let clauses = listed.lines().filter_map(|line| Some(line.split_once("%  ")?.1));
    let guards = clauses.filter(|clause| clause.contains('='));
    assert_eq!(guards.collect::<Vec<_>>(), ["UNLESS [+1].word=了"]);
}

#[test]
fn reordering_is_previewed_and_moves_rules_with_their_comments() {
    let rules = format!("{RASH_RULE}\n# Sure.\nRULE sure\n工作(n-v) IF [-1].word=不|就 THEN v\n");
    let sandbox = rule_base(&rules);
    sandbox.write("gold.txt", gold() + &"我/r 就/c 工作/v\n".repeat(5));
    let preview = sandbox.output(&words("reorder w --stage tagging --by score"));
    assert_shows(&preview, &["1 2 sure", "2 rules moved", "fixed, 0 broken"]);
    assert_eq!(sandbox.read("w/tagging.rules"), rules);
    sandbox.output(&words("reorder w --stage tagging --accept"));
    assert!(sandbox.read("w/tagging.rules").starts_with("# Sure.\n"));
}
