//! Compares acts and tags with the gold's.

use itertools::{Itertools, izip};
use rulebench_corpus::{Case, Tag};
use rulebench_engine::stats::{Ranking, Tally};
use rulebench_engine::{Evaluation, Excerpt, Firing, Measure, Overlap, Verdict};
use rulebench_text::{Span, Symbol};

use super::rules::rule::{Correction, Form, Phase};
use super::running::cascade::RunOptions;
use super::running::cohorts::{Act, ActKind};
use super::running::tagger::Tagger;

pub fn measures(
    Evaluation { tallies: [known, unknown, features, lemmas], ranking }: Evaluation<4>,
) -> Vec<Measure> {
    let accuracies = [
        Measure::rate("accuracy", "accuracy", (known + unknown).f1()),
        Measure::rate("known_accuracy", "known words", known.f1()),
        Measure::rate("unknown_accuracy", "unknown words", unknown.f1()),
    ];
    let readings =
        [("features_accuracy", "features", features), ("lemma_accuracy", "lemmas", lemmas)];
    let given = readings.into_iter().filter(|(.., tally)| tally.expected > 0);
    let readings = given.map(|(key, label, tally)| Measure::rate(key, label, tally.f1()));
    accuracies.into_iter().chain(Measure::of_ranking(ranking)).chain(readings).collect()
}

impl Tagger {
    pub fn firing(&self, act: &Act, case: Case<'_>) -> Firing {
        let gold = case.gold.tags[act.word as usize];
        let decision = match (self.rule(act.rule).map(|rule| &rule.form), &act.kind) {
            (Some(Form::Correction(correction)), _) => correction.label,
            (_, ActKind::Leave(tags) | ActKind::Favour(tags)) if tags.len() == 1 => tags[0],
            (_, ActKind::Leave(tags) | ActKind::Favour(tags)) => {
                Symbol::new(&tags.iter().join("|"))
            }
            (_, ActKind::Shadowed(_) | ActKind::Confirm(..)) => Symbol::EMPTY,
        };
        let verdict = match &act.kind {
            ActKind::Leave(tags) | ActKind::Favour(tags) => {
                Verdict::from_agreement(tags.contains(&gold))
            }
            ActKind::Confirm(..) => Verdict::Unjudged,
            ActKind::Shadowed(earlier) => Verdict::Shadowed(*earlier),
        };
        let span = Span::at(act.word as usize);
        Firing { rule: act.rule, span, decision, verdict, removed: act.removed }
    }

    /// Tallies the words that the lexicon has, those that it lacks, the features and the lemmas.
    pub fn evaluate(&self, case: Case<'_>) -> Evaluation<4> {
        let words = &case.gold.words;
        let history = self.tag(words, case.knowledge, RunOptions::TAGS, None);
        let ranked = self.alternatives(words, case.knowledge, &history);
        let lexicon = self.resources.lexicon(case.knowledge);
        let each = izip!(&ranked, &case.gold.tags, words.symbols()).map(|(tags, gold, &word)| {
            let place = tags.iter().position(|(tag, _)| tag == gold);
            let (tally, none) = (Tally::out_of(usize::from(place == Some(0)), 1), Tally::default());
            let tallies = if lexicon.knows(word) {
                [tally, none, none, none]
            } else {
                [none, tally, none, none]
            };
            Evaluation { tallies, ranking: Ranking::of(tags.len(), place) }
        });
        let [features, lemmas] = self.reading_tallies(case, history.final_tags());
        each.chain([[Tally::default(), Tally::default(), features, lemmas].into()]).sum()
    }

    /// How many words get the gold's features, and its lemma, once they have these `tags`.
    fn reading_tallies(&self, case: Case<'_>, tags: Vec<Tag>) -> [Tally; 2] {
        let gold = case.gold;
        if !gold.has_readings() {
            return Default::default();
        }
        let got = self.with_readings(&gold.words, tags, case.knowledge);
        // A sentence in which no word has a feature has no such layer.
        let features = got.features.iter().enumerate();
        let features = features
            .map(|(word, got)| *got == gold.features.get(word).copied().unwrap_or_default());
        let lemmas = got.lemmas.iter().zip(&gold.lemmas).filter(|(_, gold)| gold.as_str() != "_");
        let tally = |is_right: bool| Tally::out_of(is_right.into(), 1);
        [features.map(tally).sum(), lemmas.map(|(got, gold)| tally(got == gold)).sum()]
    }
}

/// With a bar between them.
pub fn tags_left(firing: &Firing) -> &'static str {
    firing.decision.as_str().trim_start_matches(Correction::MARK)
}

/// `phase` is that of the `later` firing.
pub fn overlap(earlier: &Firing, later: &Firing, phase: Phase) -> Option<Overlap> {
    if phase == Phase::Selection {
        // Narrowing further is cooperation. A shadowed selection removed nothing either, but it
        // has no decision.
        return (later.removed == 0 && !later.decision.is_empty()).then_some(Overlap::Repeats);
    }
    let left = |firing| tags_left(firing).split('|');
    left(later).all(|tag| !left(earlier).contains(&tag)).then_some(Overlap::Contradicts)
}

pub fn excerpt(case: Case<'_>, span: Span, got: &str) -> Excerpt {
    let gold = case.gold.tags[span.start as usize].to_string();
    Excerpt { got: got.to_owned(), gold, ..Excerpt::around(&case.gold.words, span) }
}
