//! Rules proposed from a treebank, and probabilities estimated without one.

use super::*;

const TREES: &str = "\
(NP (DT the) (JJ red) (NN hat))
(NP (JJ old) (JJ red) (NNS hats))
(NP (NN rice))
(VP (VB buy) (NP (DT a) (NN hat)))
";

fn learn(sandbox: &Sandbox) -> String {
    sandbox.output(&["learn", "w", "--stage", "analysis", "--accept"]);
    let rules = sandbox.read("w/analysis.rules");
    rules.lines().filter(|line| line.contains("->")).map(|line| format!("{line}\n")).collect()
}

#[test]
fn learned_rules_have_heads_generalise_and_come_by_what_they_cover() {
    let sandbox = with_treebank("", TREES, "");
    assert_eq!(learn(&sandbox), "NP -> (JJ|DT)* !NN..\nVP -> !VB NP\n");
    assert_eq!(
        tree(&sandbox, "buy/VB the/DT old/JJ red/JJ hats/NNS"),
        "(VP (VB buy) (NP (DT the) (JJ old) (JJ red) (NNS hats)))"
    );
    assert_eq!(learn(&sandbox).lines().count(), 2, "nothing is left to learn");
}

#[test]
fn only_what_the_rules_lack_is_proposed() {
    let sandbox = with_treebank("RULE noun\nNP -> _* !(NN|NNS)\n", TREES, "");
    assert_eq!(learn(&sandbox), "NP -> _* !(NN|NNS)\nVP -> !VB NP\n");
}

#[test]
fn sinica_s_heads_are_kept_and_a_family_names_no_other_s_tags() {
    let trees = "#1:1.[1] VP(Head:V_11:是|range:NP(Head:Nab:人))#。(PERIODCATEGORY)\n\
        #2:2.[2] VP(Head:V_2:有|range:NP(Head:Nab:人))#。(PERIODCATEGORY)\n\
        #3:3.[3] NP(property:VH11:好|Head:Nab:人)#。(PERIODCATEGORY)\n";
    let sandbox = Sandbox::with_rules("trees.txt", trees, "analysis", "");
    assert_eq!(learn(&sandbox), "NP -> VH11? !Nab\nVP -> !\"V_\".. NP\n");
}

const RIVALS: &str = "
SET start = vp
RULE object
vp -> !v (n|np)
RULE of-verb
vp -> !vp p # stranded
RULE noun
np -> a !n
RULE of-noun
np -> !n p
WEIGHT 3
";

#[test]
fn accepted_estimates_become_weights_and_change_the_parse() {
    let sandbox = grammar(RIVALS);
    let ambiguous = "see/v men/n off/p";
    assert_eq!(tree(&sandbox, ambiguous), "(vp (v see) (np (n men) (p off)))");
    sandbox.write("text.txt", "see/v old/a men/n off/p\n".repeat(9) + ambiguous);
    sandbox.output(&["reestimate", "w", "text.txt", "--accept"]);
    assert_eq!(tree(&sandbox, ambiguous), "(vp (vp (v see) (n men)) (p off))");
    let rules = sandbox.read("w/analysis.rules");
    assert_eq!(rules.matches("WEIGHT").count(), 4);
    assert!(rules.contains("vp -> !vp p WEIGHT 0.5 # stranded"), "{rules}");
}

#[test]
fn estimates_start_from_the_treebank_and_can_use_raw_text() {
    let trees = "(vp (v 看) (np (a 好) (n 书)))\n".repeat(3) + "(vp (v 看) (np (n 书) (p 上)))\n";
    let sandbox = with_treebank(RIVALS, &trees, "");
    sandbox.write("raw.txt", "看好书\n");
    let report = sandbox.json(&["reestimate", "w", "raw.txt", "--format", "text", "--rounds", "1"]);
    let noun = &report["rules"][2];
    assert!((number(&noun["start"]) - 3.1 / 4.2).abs() < 1e-9, "{noun}");
    assert_eq!((&noun["probability"], &report["rounds"][0]["parsed"]), (&1.0.into(), &1.into()));
}

#[test]
fn without_a_treebank_probabilities_flag_the_rules() {
    let sandbox = Sandbox::with_rules("gold.txt", "see/v old/a men/n\n", "analysis", RIVALS);
    let scores = sandbox.scores("analysis", &[]);
    let statuses: Vec<_> = scores.lines().filter_map(|line| line.rsplit(' ').next()).collect();
    assert_eq!(statuses, ["ok", "below_threshold", "ok", "below_threshold"]);
}

#[test]
fn reestimating_nothing_is_an_error_that_says_so() {
    for (rules, cause) in [("", "has no rule that runs"), (RIVALS, "name a FILE")] {
        let run = grammar(rules).run(&["reestimate", "w"]);
        assert!(run.code == 2 && run.stderr.contains(cause), "{}", run.stderr);
    }
}
