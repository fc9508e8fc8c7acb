//! The stage contract, for segmentation.

use std::sync::Arc;

use itertools::Itertools;

use super::division::Division;
use super::exercise::SegmentationExercise;
use super::judge::{self, Judge};
use super::lattice::inner_gaps;
use super::ranking::clauses;
use super::rule::{Act, SegmentationRule};
use super::scene::{Context, MatchScene, OWN_ATTRIBUTES};
use super::segmenter::{History, Segmenter};
use super::{pictures, syntax};
use crate::control::{Cancelled, Control};
use crate::corpus::{Case, Cases};
use crate::rules::{Clue, Diagnostic, Probe, RuleId};
use crate::stages::contract::attributes;
use crate::stages::picture::Picture;
use crate::stages::weighing::{Fitting, Weighing, Weights};
use crate::stages::{
    Checkpoint, Excerpt, Exercise, Firing, Measure, Mistake, Outcome, Overlap, Passage, Program,
    StageKind, Trace, Vocabulary,
};
use crate::stats::{Ranking, Tally, ratio};
use crate::storage::fingerprint;
use crate::text::Span;

fn history(outcome: &Outcome) -> Option<&History> {
    outcome.checkpoint.get()
}

struct Evaluation {
    words: Tally,
    /// The gold's words that the lexicon lacks.
    unknown: Tally,
    ranking: Ranking,
}

impl Segmenter {
    pub(super) fn segment_case(&self, case: Case<'_>) -> (History, Division) {
        self.segment(case.gold.words.text(), case.knowledge, None)
    }

    fn firings<'a>(&self, acts: impl Iterator<Item = &'a Act>, judge: &Judge<'_>) -> Vec<Firing> {
        acts.map(|act| judge.firing(act, self.rule(act.rule).map_or(0, SegmentationRule::removes)))
            .collect()
    }

    fn evaluate(&self, case: Case<'_>) -> Evaluation {
        let (history, division) = self.segment_case(case);
        let (lattice, lexicon) = (&history.lattice, self.lexicon(case.knowledge));
        let judge = Judge::new(lattice, &case.gold.words);
        let unknown = judge.gold.words().filter(|&word| !lexicon.knows(lattice.entry(word)));
        let unknown = unknown.map(|word| Tally::out_of(division.has_word(word).into(), 1)).sum();
        let ranking = clauses(history.constrained()).into_iter().map(|clause| {
            let cuts = |division: &Division| {
                inner_gaps(clause).filter(|&gap| division.is_boundary(gap)).collect_vec()
            };
            // The corrections rewrite the model's best path, so their result takes its place.
            let others = self.ranker(case.knowledge).n_best(history.constrained(), clause);
            let others = others.iter().skip(1).map(|other| {
                other.words.iter().skip(1).map(|(word, _)| word.start as usize).collect_vec()
            });
            let ranked = [cuts(&division)].into_iter().chain(others).unique().collect_vec();
            let gold = cuts(&judge.gold);
            Ranking::of(ranked.len(), ranked.iter().position(|analysis| *analysis == gold))
        });
        Evaluation { words: judge.tally(&division), unknown, ranking: ranking.sum() }
    }
}

impl Weighing for Segmenter {
    fn fitting(&self) -> &Fitting {
        &self.fitting
    }

    fn run_with(&self, case: Case<'_>, earlier: Option<&Outcome>, weights: &Weights) -> Outcome {
        let words = &case.gold.words;
        let (history, division) =
            self.segment_with(words.text(), case.knowledge, earlier.and_then(history), weights);
        let judge = Judge::new(&history.lattice, words);
        Outcome {
            firings: self.firings(history.acts(), &judge),
            mistakes: judge.mistakes(&division),
            tally: judge.tally(&division),
            challenges: history.weighed.iter().flat_map(|it| it.judge(&judge)).collect(),
            checkpoint: Checkpoint::new(history),
        }
    }

    fn without(&self, rule: RuleId) -> Arc<dyn Program> {
        Arc::new(self.without_rule(rule))
    }
}

impl Program for Segmenter {
    fn kind(&self) -> StageKind {
        StageKind::Segmentation
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn running_order(&self) -> Vec<RuleId> {
        self.selections.iter().chain(&self.corrections.rules).map(|rule| rule.id).collect()
    }

    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> anyhow::Result<()> {
        let words = &mut passage.sentence.words;
        if !words.is_empty() {
            return Ok(());
        }
        let (history, division) = self.segment(words.text(), passage.knowledge, None);
        if let Some(trace) = trace {
            trace.extend(pictures::trace(self, &history, None));
        }
        words.segment(division.words().map(|word| history.lattice.bytes(word)).collect());
        Ok(())
    }

    fn run(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome {
        self.run_with(case, earlier, self.weights(case.knowledge))
    }

    fn may_affect(&self, rule: RuleId, case: Case<'_>) -> bool {
        self.rule(rule).is_some_and(|rule| rule.may_act_in(case.gold.words.text()))
    }

    fn probe(&self, id: RuleId, case: Case<'_>, earlier: &Outcome) -> Option<Vec<Firing>> {
        let history = history(earlier)?;
        let Some(rule) = self.rule(id).filter(|_| self.may_affect(id, case)) else {
            return Some(Vec::new());
        };
        let acts = self.keeps_its_place(id, history).then(|| self.rehearse(rule, history))?;
        if acts.is_empty() {
            return Some(Vec::new());
        }
        Some(self.firings(acts.iter(), &Judge::new(&history.lattice, &case.gold.words)))
    }

    fn gains(&self, case: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)> {
        let rules = outcome.acting_rules(only).filter(|&rule| !self.fitting.depends_on(rule));
        let rules = rules.collect_vec();
        let Some(history) = history(outcome).filter(|_| !rules.is_empty()) else {
            return Vec::new();
        };
        let judge = Judge::new(&history.lattice, &case.gold.words);
        let gain = |(rule, other)| (rule, outcome.gain_over(judge.right(&other)));
        self.without_each(&rules, history).into_iter().map(gain).collect()
    }

    fn weighing(&self) -> Option<&dyn Weighing> {
        self.fitting.is_needed().then_some(self)
    }

    fn surroundings(&self) -> u64 {
        fingerprint(&self.order)
    }

    fn overlap(&self, earlier: &Firing, later: &Firing) -> Option<Overlap> {
        // A correction always changes something, so it never repeats a decision.
        let corrects = self.rule(later.rule)?.corrects();
        judge::overlap(earlier, later).filter(|&overlap| !corrects || overlap != Overlap::Repeats)
    }

    fn specificity(&self, rule: RuleId) -> usize {
        self.rule(rule).map_or(0, SegmentationRule::specificity)
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        let each = control.map(cases.par_iter(), |case| self.evaluate(case))?;
        let words: Tally = each.iter().map(|evaluation| evaluation.words).sum();
        let unknown: Tally = each.iter().map(|evaluation| evaluation.unknown).sum();
        let known_recall =
            ratio((words.right - unknown.right) as f64, (words.expected - unknown.expected) as f64);
        let rates = [
            Measure::rate("f1", "F1", words.f1()),
            Measure::rate("precision", "precision", words.precision()),
            Measure::rate("recall", "recall", words.recall()),
            Measure::rate("known_recall", "recall of known words", known_recall),
            Measure::rate("unknown_recall", "recall of unknown words", unknown.recall()),
        ];
        let ranking = each.iter().map(|evaluation| evaluation.ranking).sum();
        Ok(rates.into_iter().chain(Measure::of_ranking(ranking)).collect())
    }

    fn excerpt_firing(&self, case: Case<'_>, _: &Outcome, firing: &Firing) -> Excerpt {
        judge::excerpt(&case.gold.words, firing.span, firing.decision.as_str())
    }

    fn excerpt_mistake(&self, case: Case<'_>, _: &Outcome, mistake: &Mistake) -> Excerpt {
        judge::excerpt(&case.gold.words, mistake.span, mistake.got.as_str())
    }

    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture> {
        let (history, division) = self.segment_case(case);
        let gold = Judge::new(&history.lattice, &case.gold.words).gold;
        pictures::comparison(self, &history, &division, &gold, history.lattice.characters_in(focus))
    }

    fn trace(&self, case: Case<'_>) -> Trace {
        let (history, _) = self.segment_case(case);
        pictures::trace(self, &history, Some(&Judge::new(&history.lattice, &case.gold.words).gold))
    }

    fn clues(&self, id: RuleId, _: Case<'_>, outcome: &Outcome) -> Vec<Vec<Clue>> {
        let Some((rule, history)) = self.rule(id).zip(history(outcome)) else { return Vec::new() };
        let probes = rule.probes.get_or_init(|| {
            Probe::usual(&syntax::scope(&self.file, &rule.anchors, &self.stage.resources))
        });
        let clues_in = |context: Context<'_>| {
            let judged = history.acts().filter(|act| act.rule == id && act.shadowed_by.is_none());
            let views = judged.map(|act| MatchScene::new(context, &rule.anchors, &act.bounds));
            views.map(|view| Probe::clues(probes, &view)).collect()
        };
        if rule.corrects() {
            clues_in(self.before_correction(rule, history).context())
        } else {
            clues_in(self.before_selection(rule, history).context())
        }
    }

    fn exercise<'a>(&'a self, cases: &'a Cases) -> Option<Box<dyn Exercise + 'a>> {
        Some(Box::new(SegmentationExercise::new(self, cases)))
    }

    fn vocabulary(&self) -> Vocabulary {
        let resources = &self.stage.resources;

        Vocabulary {
            keywords: syntax::KEYWORDS,
            tags: resources.tags().to_vec(),
            attributes: attributes(OWN_ATTRIBUTES, resources.features()),
            snippets: syntax::SNIPPETS,
        }
    }
}
