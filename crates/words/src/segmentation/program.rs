//! The stage contract, for segmentation.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{Case, Cases};
use rulebench_engine::picture::Picture;
use rulebench_engine::stats::{Ranking, Tally, ratio};
use rulebench_engine::weighing::{Fitting, Weighing, Weights};
use rulebench_engine::{
    Checkpoint, Evaluation, Excerpt, Explain, Firing, Judge, Learn, Measure, Mistake, Outcome,
    Overlap, Passage, Program, Rules, Run, RunError, Shortcuts, StageId, Trace, TrainingSet,
    Vocabulary, attributes,
};
use rulebench_rules::{Diagnostic, Fact, Probe, RuleId};
use rulebench_text::Span;
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::storage::fingerprint;

use super::judge::GoldWords;
use super::model::ranking::clauses;
use super::rules::context::{OWN_ATTRIBUTES, PatternContext, Surroundings};
use super::rules::rule::{Act, SegmentationRule};
use super::rules::syntax;
use super::running::division::Division;
use super::running::lattice::inner_gaps;
use super::running::segmenter::{History, Segmenter};
use super::training_set::SegmentationTrainingSet;
use super::{STAGE, judge, pictures};

fn history(outcome: &Outcome) -> Option<&History> {
    outcome.checkpoint.get()
}

impl Segmenter {
    pub fn segment_case(&self, case: Case<'_>) -> (History, Division) {
        self.segment(case.gold.words.text(), case.knowledge, None)
    }

    fn firings<'a>(
        &self,
        acts: impl Iterator<Item = &'a Act>,
        judge: &GoldWords<'_>,
    ) -> Vec<Firing> {
        acts.map(|act| judge.firing(act, self.rule(act.rule).map_or(0, SegmentationRule::removes)))
            .collect()
    }

    /// Tallies all words, and the gold's words that the lexicon lacks.
    fn evaluate(&self, case: Case<'_>) -> Evaluation<2> {
        let (history, division) = self.segment_case(case);
        let (lattice, lexicon) = (&history.lattice, self.lexicon(case.knowledge));
        let judge = GoldWords::new(lattice, &case.gold.words);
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
        Evaluation { tallies: [judge.tally(&division), unknown], ranking: ranking.sum() }
    }
}

impl Weighing for Segmenter {
    fn fitting(&self) -> &Fitting {
        &self.fitting
    }

    fn judge_with(&self, case: Case<'_>, earlier: Option<&Outcome>, weights: &Weights) -> Outcome {
        let words = &case.gold.words;
        let (history, division) =
            self.segment_with(words.text(), case.knowledge, earlier.and_then(history), weights);
        let judge = GoldWords::new(&history.lattice, words);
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

impl Rules for Segmenter {
    fn stage(&self) -> StageId {
        STAGE
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn running_order(&self) -> Vec<RuleId> {
        self.selections.iter().chain(&self.corrections.rules).map(|rule| rule.id).collect()
    }

    fn specificity(&self, rule: RuleId) -> usize {
        self.rule(rule).map_or(0, SegmentationRule::specificity)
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

impl Run for Segmenter {
    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> Result<(), RunError> {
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
}

impl Judge for Segmenter {
    fn judge(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome {
        self.judge_with(case, earlier, self.weights(case.knowledge))
    }

    fn gains(&self, case: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)> {
        let rules = outcome.acting_rules(only).filter(|&rule| !self.fitting.depends_on(rule));
        let rules = rules.collect_vec();
        let Some(history) = history(outcome).filter(|_| !rules.is_empty()) else {
            return Vec::new();
        };
        let judge = GoldWords::new(&history.lattice, &case.gold.words);
        let gain = |(rule, other)| (rule, outcome.gain_over(judge.right(&other)));
        self.without_each(&rules, history).into_iter().map(gain).collect()
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        let Evaluation { tallies: [words, unknown], ranking } =
            Evaluation::over(cases, control, |case| self.evaluate(case))?;
        let known_recall =
            ratio((words.right - unknown.right) as f64, (words.expected - unknown.expected) as f64);
        let rates = [
            Measure::rate("f1", "F1", words.f1()),
            Measure::rate("precision", "precision", words.precision()),
            Measure::rate("recall", "recall", words.recall()),
            Measure::rate("known_recall", "recall of known words", known_recall),
            Measure::rate("unknown_recall", "recall of unknown words", unknown.recall()),
        ];

        Ok(rates.into_iter().chain(Measure::of_ranking(ranking)).collect())
    }

    fn overlap(&self, earlier: &Firing, later: &Firing) -> Option<Overlap> {
        // A correction always changes something, so it never repeats a decision.
        let corrects = self.rule(later.rule)?.corrects();
        judge::overlap(earlier, later).filter(|&overlap| !corrects || overlap != Overlap::Repeats)
    }

    fn weighing(&self) -> Option<&dyn Weighing> {
        self.fitting.is_needed().then_some(self)
    }
}

impl Shortcuts for Segmenter {
    fn may_affect(&self, rule: RuleId, case: Case<'_>) -> bool {
        self.rule(rule).is_some_and(|rule| rule.may_act_in(case.gold.words.text()))
    }

    fn firings_alone(&self, id: RuleId, case: Case<'_>, earlier: &Outcome) -> Option<Vec<Firing>> {
        let history = history(earlier)?;
        let Some(rule) = self.rule(id).filter(|_| self.may_affect(id, case)) else {
            return Some(Vec::new());
        };
        let acts = self.keeps_its_place(id, history).then(|| self.rehearse(rule, history))?;
        if acts.is_empty() {
            return Some(Vec::new());
        }
        Some(self.firings(acts.iter(), &GoldWords::new(&history.lattice, &case.gold.words)))
    }

    fn surroundings(&self) -> u64 {
        fingerprint(&self.order)
    }
}

impl Explain for Segmenter {
    fn excerpt_firing(&self, case: Case<'_>, _: &Outcome, firing: &Firing) -> Excerpt {
        judge::excerpt(&case.gold.words, firing.span, firing.decision.as_str())
    }

    fn excerpt_mistake(&self, case: Case<'_>, _: &Outcome, mistake: &Mistake) -> Excerpt {
        judge::excerpt(&case.gold.words, mistake.span, mistake.got.as_str())
    }

    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture> {
        let (history, division) = self.segment_case(case);
        let gold = GoldWords::new(&history.lattice, &case.gold.words).gold;
        pictures::comparison(self, &history, &division, &gold, history.lattice.characters_in(focus))
    }

    fn trace(&self, case: Case<'_>) -> Trace {
        let (history, _) = self.segment_case(case);
        pictures::trace(
            self,
            &history,
            Some(&GoldWords::new(&history.lattice, &case.gold.words).gold),
        )
    }
}

impl Learn for Segmenter {
    fn facts(&self, id: RuleId, _: Case<'_>, outcome: &Outcome) -> Vec<Vec<Fact>> {
        let Some((rule, history)) = self.rule(id).zip(history(outcome)) else { return Vec::new() };
        let probes = rule.probes.get_or_init(|| {
            Probe::usual(&syntax::scope(&self.file, &rule.anchors, &self.stage.resources))
        });
        let facts_in = |surroundings: Surroundings<'_>| {
            let judged = history.acts().filter(|act| act.rule == id && act.shadowed_by.is_none());
            let views =
                judged.map(|act| PatternContext::new(surroundings, &rule.anchors, &act.bounds));
            views.map(|view| Probe::facts(probes, &view)).collect()
        };
        if rule.corrects() {
            facts_in(self.before_correction(rule, history).surroundings())
        } else {
            facts_in(self.before_selection(rule, history).surroundings())
        }
    }

    fn training_set<'a>(&'a self, cases: &'a Cases) -> Option<Box<dyn TrainingSet + 'a>> {
        Some(Box::new(SegmentationTrainingSet::new(self, cases)))
    }
}
