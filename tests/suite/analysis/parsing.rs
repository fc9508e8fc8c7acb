//! Which trees the rules allow, and which of them wins without a treebank.

use super::*;

const ATTACHMENT: &str = "
SET start = vp
RULE preposition
pp -> !p n
RULE of-noun
np -> !n pp
WEIGHT 0.25
RULE object
vp -> !v (n|np)
RULE of-verb
vp -> !vp pp
WEIGHT 0.5
";
const SEE: &str = "see/v men/n with/p hats/n";
const HIGH: &str = "(vp (vp (v see) (n men)) (pp (p with) (n hats)))";
const LOW: &str = "(vp (v see) (np (n men) (pp (p with) (n hats))))";

#[test]
fn daughters_can_be_optional_repeated_or_alternatives() {
    let sandbox = grammar("SET naming = n nr\nRULE noun\nnp -> d? (a|b)* !@naming k+\n");
    assert_eq!(tree(&sandbox, "x/n s/k"), "(np (n x) (k s))");
    assert_eq!(
        tree(&sandbox, "the/d p/a q/b x/nr s/k t/k"),
        "(np (d the) (a p) (b q) (nr x) (k s) (k t))"
    );
    assert!(!is_whole(&sandbox, "p/a x/n"));
    assert!(!is_whole(&sandbox, "the/d the/d x/n s/k"));
}

#[test]
fn a_daughter_can_be_any_category_a_family_of_tags_or_a_word() {
    let rules = "RULE any\nx -> _ u[word=的] !NN..\n";
    let sandbox = with_treebank(rules, "(x (a p) (u 的) (NNS q))\n(x (a p) (u 的) (NN q))\n", "");
    assert!(is_whole(&sandbox, "p/z 的/u q/NNS"));
    assert!(!is_whole(&sandbox, "p/z 了/u q/NNS"));
    assert!(!is_whole(&sandbox, "p/z 的/u q/a"));
}

#[test]
fn a_rule_sees_sizes_and_the_words_beside_its_phrase() {
    let sandbox = grammar("RULE pair\nnp -> n* !n\nIF size=2, [-1].word=的, [+1].edge\n");
    assert_eq!(tree(&sandbox, "的/u a/n b/n"), "(ROOT (u 的) (np (n a) (n b)))");
    assert_eq!(tree(&sandbox, "了/u a/n b/n"), "(ROOT (u 了) (n a) (n b))");
}

#[test]
fn weights_and_priorities_choose_the_tree() {
    assert_eq!(tree(&grammar(ATTACHMENT), SEE), HIGH);
    assert_eq!(tree(&grammar(&ATTACHMENT.replace("0.25", "0.75")), SEE), LOW);
    let preferred = ATTACHMENT.replace("RULE of-noun", "RULE of-noun PRIORITY 2");
    assert_eq!(tree(&grammar(&preferred), SEE), LOW);
}

#[test]
fn rules_that_start_better_do_not_crowd_out_a_context_free_grammar_s_best_tree() {
    let rival = |number| format!("RULE rival{number}\ns -> !n v v\n");
    let rules = (0..9).map(rival).collect::<String>() + "RULE rare\ns -> !n v n\nWEIGHT 0.1\n";
    let sandbox = with_treebank(&rules, "", "beam: 3");
    assert_eq!(tree(&sandbox, "a/n b/v c/n"), "(s (n a) (v b) (n c))");
}

#[test]
fn parse_lists_the_best_trees_with_their_scores() {
    let sandbox = grammar(ATTACHMENT);
    let list = |best| sandbox.filter(&["parse", "w", "--from", "tagged", "--best", best], SEE);
    assert_eq!(list("5"), format!("-0.696\t{HIGH}\n-1.390\t{LOW}\n\n"));
    assert_eq!(list("1"), format!("-0.696\t{HIGH}\n\n"));
    assert_eq!(sandbox.filter(&["parse", "w", "--from", "tagged"], "\n"), "\n");
    assert_eq!(sandbox.run(&["parse", "w", "--best", "0"]).code, 2);
}

#[test]
fn every_phrase_has_its_rule_and_its_head_s_features() {
    let lexicon = "word\tpos\ttense\nsee\tv\tpresent\nwith\tp\t\n";
    let nodes = nodes(&with_lexicon(ATTACHMENT, lexicon), "oh/e see/v men/n with/p hats/n");
    let described = nodes.iter().filter(|node| !node["rule"].is_null()).map(|node| {
        let head = &nodes[node["head"].as_u64().unwrap() as usize];
        format!("{} {} {}", node["rule"], head["label"], node["features"]).replace('"', "")
    });
    assert_eq!(
        described.collect::<Vec<_>>(),
        ["object v {tense:[present]}", "preposition p {}", "of-verb vp {tense:[present]}"]
    );
}

#[test]
fn without_a_whole_tree_the_fewest_fragments_are_given() {
    let sandbox = grammar(ATTACHMENT);
    assert_eq!(
        tree(&sandbox, "oh/e see/v men/n with/p"),
        "(ROOT (e oh) (vp (v see) (n men)) (p with))"
    );
    assert_eq!(tree_with(&sandbox, &["--no-rules"], "see/v men/n"), "(ROOT (v see) (n men))");
}

#[test]
fn the_grammar_can_overrule_the_tagger() {
    let gold = "dogs/n bark/n\n".repeat(3) + &"dogs/n bark/v\n".repeat(2);
    let sandbox = Sandbox::with_rules("gold.txt", &gold, "analysis", "RULE clause\ns -> n !v\n");
    let apply =
        |stage| sandbox.filter(&["apply", "w", "--stage", stage, "--from", "words"], "dogs bark");
    assert_eq!(apply("tagging"), "dogs/n bark/n\n");
    assert_eq!(apply("analysis"), "(s (n dogs) (v bark))\n");
}

#[test]
fn unary_cycles_end_even_where_they_pay_or_grow_features() {
    let rules = "
RULE word
a -> n
RULE up
b -> a
$.inner=%a
WEIGHT 9
RULE down
a -> b
$.inner=%b
WEIGHT 9
";
    assert_eq!(tree(&grammar(rules), "x/n"), "(a (b (a (n x))))");
}

#[test]
fn a_very_long_and_ambiguous_sentence_keeps_all_its_words() {
    let sandbox = with_treebank("RULE pair\nx -> (n|x) !(n|x)\n", "", "effort: 2000");
    let tree = tree(&sandbox, &"a/n ".repeat(300));
    assert!(tree.starts_with("(ROOT (x "));
    assert_eq!(tree.matches("(n a)").count(), 300);
}

#[test]
fn a_faulty_rule_is_reported_with_its_place_and_the_others_run() {
    let faults = [
        ("np -> a n", "no daughter is marked as the head"),
        ("np -> !a !n", "only one head"),
        ("np -> a !n*", "cannot be optional or repeated"),
        ("np -> a !n WEIGHT 0", "a weight above 0"),
        ("np -> a !n, %verb.x=y", "no daughter is called `verb`"),
        ("np -> (a|b !n", "`)`"),
    ];
    for (body, cause) in faults {
        let sandbox = grammar(&format!("RULE bad\n{body}\nRULE good\nvp -> !v n\n"));
        let command = ["apply", "w", "--stage", "analysis", "--from", "tagged"];
        let run = sandbox.run_with_input(&command, "eat/v rice/n");
        assert_eq!(run.stdout, "(vp (v eat) (n rice))\n");
        assert!(run.stderr.contains("analysis.rules:2:"), "{body}: {}", run.stderr);
        assert!(run.stderr.contains(cause), "{body}: {}", run.stderr);
    }
}

#[test]
fn extreme_settings_still_give_a_tree() {
    let trees = format!("{HIGH}\n").repeat(5);
    for settings in ["beam: 0, effort: 0, n_best: 0", "margin: -1.0, doubt: -1.0", "margin: NaN"] {
        let sandbox = with_treebank(ATTACHMENT, &trees, settings);
        assert_eq!(tree(&sandbox, SEE).matches("(n ").count(), 2, "{settings}");
        assert_eq!(measures(&sandbox, &["--model", "semantic"])["ambiguity_rate"], 1.0);
    }
}
