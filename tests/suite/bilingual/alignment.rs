use super::{TERMS, refusal, run};
use crate::support::Sandbox;

const DEMO_PAIRS: &str = include_str!("../../../corpora/demo/translations.tsv");

#[test]
fn the_dictionary_links_words_that_cross() {
    let sandbox = Sandbox::new();
    sandbox.write("terms.tsv", TERMS);
    let pairs = "鱼 猫 吃 ||| cat eats fish\n\n狗 |||\n";
    assert_eq!(sandbox.filter(&["align", "--lexicon", "terms.tsv"], pairs), "0-2 1-0 2-1\n\n\n");
    let turned = "cat eats fish\t鱼 猫 吃\tcredit\n";
    assert_eq!(sandbox.filter(&["align", "--lexicon", "terms.tsv"], turned), "0-1 1-2 2-0\n");
}

#[test]
fn unsegmented_training_text_links_words_with_no_dictionary() {
    let sandbox = Sandbox::new();
    let train = "猫睡\tcat sleeps\n狗睡\tdog sleeps\n猫跑\tcat runs\n狗跑\tdog runs\n";
    sandbox.write("train.tsv", train.repeat(5));
    sandbox.write("pairs", "跑 狗 ||| dog runs\n");
    assert_eq!(run(&sandbox, "align pairs --train train.tsv"), "0-1 1-0\n");
}

#[test]
fn a_pair_of_any_length_is_linked() {
    let sandbox = Sandbox::new();
    let side = (0..170).map(|number| number.to_string()).collect::<Vec<_>>().join(" ");
    let links = sandbox.filter(&["align"], &format!("{side} ||| {side}\n"));
    let diagonal = (0..170).map(|place| format!("{place}-{place}"));
    assert!(links.split_whitespace().eq(diagonal), "{links}");
}

#[test]
fn a_line_that_is_no_pair_is_refused_by_its_number() {
    let sandbox = Sandbox::new();
    sandbox.write("pairs", "猫 ||| cat\n狗 dog\n");
    assert!(refusal(&sandbox, "align pairs").contains("pairs:2: expected one |||"));
}

#[test]
fn sentences_are_paired_across_gaps_by_anchors_learned_on_the_way() {
    let sandbox = Sandbox::new();
    let pairs: Vec<_> = DEMO_PAIRS.lines().filter_map(|it| it.split_once('\t')).take(120).collect();
    let kept = |gap: usize| pairs.iter().enumerate().filter(move |(place, _)| place % 20 != gap);
    sandbox.write("zh", kept(3).map(|(_, pair)| format!("{}\n", pair.0)).collect::<String>());
    sandbox.write("en", kept(13).map(|(_, pair)| format!("{}\n", pair.1)).collect::<String>());
    sandbox.write("lexicon.tsv", include_str!("../../../corpora/demo/lexicon.tsv"));
    let run = sandbox.run(&["align-sentences", "zh", "en", "--lexicon", "lexicon.tsv"]);
    let is_right = |line: &&str| line.split_once('\t').is_some_and(|pair| pairs.contains(&pair));
    assert!(run.stdout.lines().filter(is_right).count() >= 105, "of 108: {}", run.stdout);
    assert!(!run.stderr.contains(" 0 new anchors"), "{}", run.stderr);
}

#[test]
fn running_text_is_cut_and_lone_sentences_are_shown() {
    let sandbox = Sandbox::new();
    sandbox.write("terms.tsv", TERMS);
    sandbox.write("zh", "猫吃鱼。病毒出现了。教练放弃了汽车。狗跑了。\n");
    sandbox.write("en", "The cat eats fish. The virus appears.\nThe dog runs.\n");
    let said = sandbox.run(&["align-sentences", "zh", "en"]).stderr;
    assert!(said.contains("zh has many sentences to a line; --split"), "{said}");
    assert_eq!(
        run(&sandbox, "align-sentences zh en --split --all --lexicon terms.tsv"),
        "猫吃鱼。\tThe cat eats fish.\n病毒出现了。\tThe virus appears.\n\
         教练放弃了汽车。\t\n狗跑了。\tThe dog runs.\n"
    );
    let numbers = run(&sandbox, "align-sentences zh en --split --numbers --lexicon terms.tsv");
    assert_eq!(numbers, "1\t1\n1\t1\n1\t2\n");
    sandbox.write("en", "\n");
    assert!(refusal(&sandbox, "align-sentences zh en").contains("en has no sentence"));
}
