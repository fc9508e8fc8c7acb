use std::collections::HashSet;
use std::fs;

use super::{ENGLISH_EXCEPTIONS, ENGLISH_MORPHOLOGY, run};
use crate::support::{Sandbox, real_data};

const CEDICT: &str = "lexicons/cedict.txt.gz";

fn read(name: &str) -> String {
    fs::read_to_string(real_data(name)).unwrap()
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn the_alignment_error_rate_is_low() {
    let [pairs, lexicon, news, medical] = [
        "word-alignment/zhen.src-tgt",
        CEDICT,
        "domains/news.train.tsv",
        "domains/medical.train.tsv",
    ]
    .map(real_data);
    let output = Sandbox::new().output(&[
        "align",
        &pairs,
        "--lexicon",
        &lexicon,
        "--train",
        &news,
        &medical,
    ]);
    let gold = read("word-alignment/zhen.gold");
    assert_eq!(output.lines().count(), gold.lines().count());
    let links = |line: &str, marks: &[char], first: u32| -> HashSet<[u32; 2]> {
        let places = line.split_whitespace().filter_map(|link| link.split_once(marks));
        places
            .map(|(one, other)| [one, other].map(|it| it.parse::<u32>().unwrap() - first))
            .collect()
    };
    let (mut hits, mut total) = (0, 0);
    for (line, gold) in output.lines().zip(gold.lines()) {
        let found = links(line, &['-'], 0);
        let (sure, possible) = (links(gold, &['-'], 1), links(gold, &['-', 'p'], 1));
        hits += found.intersection(&sure).count() + found.intersection(&possible).count();
        total += found.len() + sure.len();
    }
    let rate = 1.0 - hits as f64 / total as f64;
    assert!(rate <= 0.27, "AER {rate}");
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn sentence_pairs_are_recovered_when_each_side_lacks_some() {
    let (sandbox, news) = (Sandbox::new(), read("domains/news.train.tsv"));
    // Multiplying by a large odd number scatters the gaps, the same way on every run.
    let kept = [0x9e37_79b9_u32, 0x85eb_ca6b].map(|factor| {
        let stays =
            |&(place, _): &(u32, &str)| (place * place).wrapping_mul(factor) > u32::MAX / 20;
        (0..).zip(news.lines()).filter(stays).collect::<Vec<_>>()
    });
    for (side, name) in ["zh", "en"].into_iter().enumerate() {
        let lines = kept[side].iter().map(|(_, pair)| pair.split('\t').nth(side).unwrap());
        sandbox.write(name, lines.collect::<Vec<_>>().join("\n"));
    }
    let lexicon = real_data(CEDICT);
    let output =
        sandbox.output(&["align-sentences", "zh", "en", "--numbers", "--lexicon", &lexicon]);
    let place = |side: usize, number: &str| Some(kept[side][number.parse::<usize>().ok()? - 1].0);
    let beads = output.lines().filter_map(|line| line.split_once('\t'));
    let right = beads.filter(|(zh, en)| place(0, zh).is_some_and(|it| Some(it) == place(1, en)));
    let surviving = kept[0].iter().filter(|pair| kept[1].binary_search(pair).is_ok()).count();
    let share = right.count() as f64 / surviving as f64;
    assert!(surviving < 1500 && share >= 0.95, "{share} of {surviving} pairs");
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn domains_prefer_different_translations() {
    let sandbox = Sandbox::new();
    let corpora =
        [("medical", "medical.train.tsv"), ("news", "news.train.tsv"), ("computing", "computing")];
    let gold = corpora.map(|(domain, name)| {
        format!("(path: {:?}, domain: {domain:?})", real_data(&format!("domains/{name}")))
    });
    let (gold, lexicon) = (gold.join(", "), real_data(CEDICT));
    let languages = r#"languages: (source: "zh", target: "en")"#;
    let manifest =
        format!("(version: 1, {languages}, gold: [{gold}], lexicons: [(path: {lexicon:?})])");
    sandbox.write("w/rulebase.ron", manifest);
    sandbox.write("w/morphology.rules", ENGLISH_MORPHOLOGY);
    sandbox.write("w/exceptions.tsv", ENGLISH_EXCEPTIONS);
    run(&sandbox, "memory learn w --from-manifest");
    let preferences = sandbox.read("w/preferences.tsv");
    for (word, domain, best) in [
        ("协议", "medical", "protocol"),
        ("协议", "news", "agreement"),
        ("文件", "news", "document"),
        ("文件", "computing", "file"),
        ("有效", "medical", "effective"),
        ("有效", "computing", "valid"),
    ] {
        let start = format!("{word}\t{domain}\t");
        let line = preferences.lines().find(|line| line.starts_with(&start)).unwrap();
        assert!(line.split('\t').nth(3).unwrap().starts_with(best), "{line}");
    }
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn english_is_inflected_by_learned_rules_and_by_written_ones() {
    let sandbox = Sandbox::new();
    let accuracy = |gold: &str| {
        let figures =
            sandbox.json(&["eval", "w", "--stage", "morphology", "--gold", &real_data(gold)]);
        figures["with_rules"]["accuracy"].as_f64().unwrap()
    };
    sandbox.output(&["init", "w", "--gold", &real_data("inflection/train.tsv")]);
    run(&sandbox, "learn w --stage morphology --accept");
    let learned = accuracy("inflection/dev.tsv");
    sandbox.write("w/morphology.rules", ENGLISH_MORPHOLOGY);
    sandbox.write("w/exceptions.tsv", ENGLISH_EXCEPTIONS);
    let [written, treebank] = ["inflection/dev.tsv", "ud-en-ewt/dev.conllu"].map(accuracy);
    assert!(learned.min(written).min(treebank) >= 0.96, "{learned}, {written}, {treebank}");
}
