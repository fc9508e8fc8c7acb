//! Measures a whole pipeline from raw text, where its words need not be the gold's.

use std::hash::Hash;

use itertools::Itertools;
use rulebench_corpus::{Cases, ROOT, Sentence, Words};
use rulebench_engine::stats::Tally;
use rulebench_engine::{Layer, Measure, Passage, Pipeline};
use rulebench_text::Span;
use rulebench_text::control::{Cancelled, Control};

/// The F1 of each layer that `pipeline` adds, the last one first. An answer is right only if the
/// characters that it covers are those of the gold's.
pub fn end_to_end(
    pipeline: &Pipeline,
    cases: &Cases,
    control: &Control,
) -> Result<Vec<Measure>, Cancelled> {
    let layers = pipeline.0.iter().rev().map(|program| program.stage().gives).collect_vec();
    let tallies = cases.map(control, |case| {
        let raw = Sentence::from(Words::unsegmented(case.gold.words.text()));
        let mut passage = Passage { knowledge: case.knowledge, ..raw.into() };
        // A sentence that a stage refuses counts as wrong in the layers that it then lacks.
        let _ = pipeline.apply(&mut passage, None);
        layers.iter().map(|&layer| compare(layer, &passage.sentence, case.gold)).collect_vec()
    })?;
    let measure = |(place, layer): (usize, &Layer)| {
        let f1 = tallies.iter().map(|case| case[place]).sum::<Tally>().f1();
        match layer {
            Layer::Words => Measure::rate("word_f1", "word F1", f1),
            Layer::Tags => Measure::rate("tag_f1", "word and tag F1", f1),
            Layer::Tree => Measure::rate("phrase_f1", "labelled phrase F1", f1),
            _ => Measure::rate("arc_f1", "labelled arc F1", f1),
        }
    };
    Ok(layers.iter().enumerate().map(measure).collect())
}

fn compare(layer: Layer, got: &Sentence, gold: &Sentence) -> Tally {
    let both = [got, gold];
    match layer {
        Layer::Words => shared(both.map(|it| it.words.spans().iter())),
        Layer::Tags => shared(both.map(|it| it.words.spans().iter().zip(&it.tags))),
        Layer::Tree => shared(both.map(|it| {
            let phrases = it.tree.iter().flat_map(|tree| tree.phrases());
            let labelled = phrases.filter(|phrase| phrase.label.as_str() != ROOT);
            labelled.map(|phrase| (characters(it, phrase.span), phrase.label))
        })),
        _ => shared(both.map(|it| {
            it.words.spans().iter().zip(&it.dependencies).map(|(word, link)| {
                (word, link.governor.map(|index| it.words.spans()[index as usize]), link.relation)
            })
        })),
    }
}

fn characters(sentence: &Sentence, words: Span) -> Option<Span> {
    sentence.words.spans().get(words.range())?.iter().copied().reduce(Span::cover)
}

fn shared<T: Eq + Hash>(answers: [impl Iterator<Item = T>; 2]) -> Tally {
    let [got, gold] = answers.map(Itertools::counts);
    let right = got.iter().filter_map(|(answer, count)| Some(count.min(gold.get(answer)?)));
    let [given, expected] = [&got, &gold].map(|counts| counts.values().sum::<usize>() as u64);
    Tally { right: right.sum::<usize>() as u64, given, expected }
}
