//! What the tagging stage shows: comparisons with the gold, and traces.

use itertools::Itertools;
use rulebench_corpus::{Case, Knowledge, Sentence, Tag, Words};
use rulebench_engine::picture::{Cell, Link, Mark, Picture, Tier};
use rulebench_engine::weighing::Weights;
use rulebench_engine::{Resources, Trace, TraceStep};
use rulebench_rules::RuleId;
use rulebench_text::{Span, Symbol};

use super::STAGE;
use super::running::cohorts::{Act, ActKind, Cohorts};
use super::running::tagger::{History, Tagger};
use super::running::weighing::Weighed;
use crate::lexical::rank_labels;

fn word_tier(words: &Words, in_focus: impl Fn(usize) -> bool) -> Tier {
    let cell = |(index, (text, &word)): (usize, (&str, &Symbol))| {
        Cell::word(text, word, Mark::Focus.when(in_focus(index)))
    };
    Tier::new("word", words.iter().zip(words.symbols()).enumerate().map(cell))
}

/// A row of tags, marked where `gold`, which may be empty, has none of them.
fn tag_tier<'a>(label: &str, tags: impl Iterator<Item = &'a [Tag]>, gold: &[Tag]) -> Tier {
    let cell = |(index, tags): (usize, &[Tag])| {
        let wrong = gold.get(index).is_some_and(|gold| !tags.contains(gold));
        Cell::marked(tags.iter().join("|"), Mark::Wrong.when(wrong))
    };
    Tier::new(label, tags.enumerate().map(cell))
}

fn gold_tier(gold: &[Tag]) -> Option<Tier> {
    (!gold.is_empty()).then(|| tag_tier("gold", gold.chunks(1), &[]))
}

pub fn comparison(case: Case<'_>, history: &History, focus: Span) -> Picture {
    let mut got = tag_tier("got", history.final_tags().chunks(1), &case.gold.tags);
    for act in history.acts() {
        got.cells[act.word as usize].links.push(Link::Rule(STAGE, act.rule));
    }
    let words = word_tier(&case.gold.words, |word| focus.range().contains(&word));
    Picture::tiers("Tags", [words, got].into_iter().chain(gold_tier(&case.gold.tags)))
}

/// Each word's lemma and features, with the gold's beside those that differ.
pub fn lemmas_and_features(got: &Sentence, gold: &Sentence) -> Option<Picture> {
    let row = |(index, word): (usize, &str)| {
        let pair = |layer: fn(&Sentence) -> &[Symbol]| {
            let [got, gold] =
                [got, gold].map(|it| layer(it).get(index).copied().unwrap_or_default());
            let shown = |value: Symbol| if value.is_empty() { "_" } else { value.as_str() };
            let difference = if got == gold { "" } else { shown(gold) };
            [Cell::marked(shown(got), Mark::Wrong.when(got != gold)), Cell::plain(difference)]
        };
        let cells = [pair(|it| &it.lemmas), pair(|it| &it.features)].into_iter().flatten();
        [Cell::plain(word)].into_iter().chain(cells).collect_vec()
    };
    let header = ["word", "lemma", "gold", "features", "gold"];
    Picture::table("Lemmas and features", header, gold.words.iter().enumerate().map(row))
}

pub fn readings(resources: &Resources, word: &str) -> Option<Picture> {
    let readings = resources.lexicon(Knowledge::Whole).readings(Symbol::find(word)?);
    let rows = readings.map(|it| [it.tag.to_string(), it.count.to_string()].map(Cell::plain));
    Picture::table("Tags", ["tag", "count"], rows)
}

pub fn trace(
    tagger: &Tagger,
    words: &Words,
    knowledge: Knowledge,
    history: &History,
    gold: &[Tag],
) -> Trace {
    let mut tracer = Tracer {
        gold,
        weights: tagger.weights(knowledge),
        weighs: &|rule| tagger.rule(rule).is_some_and(|rule| rule.weighed),
        steps: Trace::new(),
    };
    let mut cohorts = tagger.offered(words, knowledge);
    let ambiguous = cohorts.each_word_tags().filter(|tags| tags.len() > 1).count();
    tracer.step(&cohorts, &[], format!("lexicon: {ambiguous} of {} words ambiguous", words.len()));
    tracer.replay(&mut cohorts, &history.selections);
    let trellis = tagger.chooser(knowledge).trellis(&cohorts, 0..words.len());
    let mut cohorts = tagger.chosen(words, knowledge, history.first_choice());
    match trellis {
        Some(trellis) => {
            let paths = trellis.n_best(&tagger.lexical.settings);
            tracer.ranking(words, &paths);
        }
        None => tracer.step(&cohorts, &[], "no model: each word's most frequent tag".to_owned()),
    }
    if let Some(weighed) = &history.weighed {
        tracer.replay(&mut cohorts, &weighed.corrections().cloned().collect_vec());
        cohorts = tagger.chosen(words, knowledge, &history.chosen);
        tracer.weighing(&cohorts, weighed);
    }
    tracer.replay(&mut cohorts, &history.corrections);
    tracer.steps
}

struct Tracer<'a> {
    gold: &'a [Tag],
    weights: &'a Weights,
    weighs: &'a dyn Fn(RuleId) -> bool,
    steps: Trace,
}

impl Tracer<'_> {
    /// One step for each rule.
    fn replay(&mut self, cohorts: &mut Cohorts<'_>, acts: &[Act]) {
        for acts in acts.chunk_by(|one, next| one.rule == next.rule && one.word < next.word) {
            let describe = |act: &Act| {
                let word = cohorts.words.get(act.word as usize);
                let had = cohorts.tags(act.word as usize).iter().join("|");
                match &act.kind {
                    ActKind::Leave(tags) | ActKind::Favour(tags) => {
                        format!("{word}: {had} → {}", tags.iter().join("|"))
                    }
                    ActKind::Confirm(..) => format!("{word}: {had}"),
                    ActKind::Shadowed(earlier) => format!("{word}: shadowed by {earlier}"),
                }
            };
            let mut summary = acts.iter().map(describe).join("; ");
            if (self.weighs)(acts[0].rule) {
                summary = self.weights.annotate(acts[0].rule, &summary);
            }
            *cohorts = cohorts.clone().after(acts);
            self.step(cohorts, acts, summary);
        }
    }

    /// `cohorts` have the tags that the weighing left.
    fn weighing(&mut self, cohorts: &Cohorts<'_>, weighed: &Weighed) {
        let summary = self.weights.explain(&weighed.alternatives, |span, tags| {
            let [first, other] = [&weighed.first[span.range()], tags].map(|it| it.iter().join(" "));
            format!("{}: {first} → {other}", cohorts.words.spaced(span))
        });
        if let Some(summary) = summary {
            self.step(cohorts, &[], summary);
        }
    }

    fn step(&mut self, cohorts: &Cohorts<'_>, acts: &[Act], summary: String) {
        let acted = |word| acts.binary_search_by_key(&word, |act| act.word as usize).is_ok();
        let tags = tag_tier("tags", cohorts.each_word_tags(), self.gold);
        let tiers = [word_tier(cohorts.words, acted), tags].into_iter().chain(gold_tier(self.gold));
        let pictures = vec![Picture::tiers("Tags", tiers)];
        let rule = acts.first().map(|act| act.rule);
        self.steps.push(TraceStep { stage: STAGE, rule, summary, pictures });
    }

    fn ranking(&mut self, words: &Words, paths: &[(Vec<Tag>, f32)]) {
        let labels = rank_labels(paths.iter().map(|(_, loss)| *loss));
        let ranked =
            labels.zip(paths).map(|(label, (tags, _))| tag_tier(&label, tags.chunks(1), self.gold));
        let differs = |word: usize| !paths.iter().map(|(tags, _)| tags[word]).all_equal();
        let tiers =
            [word_tier(words, differs)].into_iter().chain(ranked).chain(gold_tier(self.gold));
        self.steps.push(TraceStep {
            stage: STAGE,
            rule: None,
            summary: match paths.len() {
                1 => "model: the only path".to_owned(),
                count => format!("model: the {count} best paths"),
            },
            pictures: vec![Picture::tiers("Best paths", tiers)],
        });
    }
}
