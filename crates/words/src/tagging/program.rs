//! The stage contract, for tagging.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{Case, Cases};
use rulebench_engine::picture::Picture;
use rulebench_engine::stats::Tally;
use rulebench_engine::weighing::{Fitting, Weighing, Weights};
use rulebench_engine::{
    Checkpoint, Evaluation, Excerpt, Explain, Firing, Judge, Learn, Measure, Mistake, Outcome,
    Overlap, Passage, Program, Rules, Run, RunError, Shortcuts, StageId, Trace, TrainingSet,
    Vocabulary,
};
use rulebench_rules::{Diagnostic, Fact, Probe, RuleId};
use rulebench_text::Span;
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::storage::fingerprint;

use super::rules::rule::{Phase, TaggingRule};
use super::rules::syntax;
use super::running::cascade::RunOptions;
use super::running::cohorts::{Act, ActKind};
use super::running::tagger::{History, Tagger};
use super::training_set::TaggingTrainingSet;
use super::{STAGE, judge, pictures};

fn history(outcome: &Outcome) -> Option<&History> {
    outcome.checkpoint.get()
}

impl Tagger {
    /// What the rule does when its turn comes, if that can be told from the others' `history`.
    fn rehearse(&self, id: RuleId, case: Case<'_>, history: &History) -> Option<Vec<Act>> {
        let Some(rule) = self.rule(id) else { return Some(Vec::new()) };
        let lexicon = self.resources.lexicon(case.knowledge);
        let mut sites = rule.sites(case.gold.words.symbols(), lexicon).peekable();
        if sites.peek().is_none() {
            return Some(Vec::new());
        }
        if self.selections.sees_later_acts(rule) {
            return None;
        }
        // As a selection, the rule had a say in the tags that it would now correct.
        if rule.phase() != Phase::Selection && history.selections.iter().any(|act| act.rule == id) {
            return None;
        }
        let cohorts = self.before(rule, &case.gold.words, case.knowledge, history);
        Some(sites.filter_map(|word| rule.act(&cohorts, word)).collect())
    }

    /// The facts of a selection whose every firing found the sentence in another state.
    fn facts_in_turn(
        &self,
        rule: &TaggingRule,
        case: Case<'_>,
        history: &History,
    ) -> Vec<Vec<Fact>> {
        let (mut cohorts, mut facts) = (self.offered(&case.gold.words, case.knowledge), Vec::new());
        for act in &history.selections {
            if act.rule == rule.id && !matches!(act.kind, ActKind::Shadowed(_)) {
                facts.push(Probe::facts(self.probes(), &rule.context(&cohorts, act.word as usize)));
            }
            cohorts.perform(act);
        }
        facts
    }
}

impl Weighing for Tagger {
    fn fitting(&self) -> &Fitting {
        &self.fitting
    }

    fn judge_with(&self, case: Case<'_>, earlier: Option<&Outcome>, weights: &Weights) -> Outcome {
        let earlier = earlier.and_then(history);
        let history =
            self.tag_with(&case.gold.words, case.knowledge, RunOptions::FIRINGS, earlier, weights);
        let tags = history.final_tags();
        let answers = tags.iter().zip(&case.gold.tags).enumerate();
        let mistakes = answers
            .filter(|(_, (got, gold))| got != gold)
            .map(|(word, (&got, &gold))| Mistake { span: Span::at(word), got, gold })
            .collect_vec();
        Outcome {
            firings: history.acts().map(|act| self.firing(act, case)).collect(),
            tally: Tally::out_of(tags.len() - mistakes.len(), tags.len()),
            mistakes,
            challenges: history.weighed.iter().flat_map(|it| it.judge(&case.gold.tags)).collect(),
            checkpoint: Checkpoint::new(history),
        }
    }

    /// A weighed correction also bears on the weights where it confirms a tag, which is no firing.
    fn acts_as_before(&self, rule: RuleId, case: Case<'_>, earlier: &Outcome) -> bool {
        history(earlier).is_some_and(|history| {
            let weighed = history.weighed.iter().flat_map(|weighed| &weighed.acts);
            let before = history.selections.iter().chain(weighed).filter(|act| act.rule == rule);
            self.rehearse(rule, case, history).is_some_and(|acts| acts.iter().eq(before))
        })
    }

    fn without(&self, rule: RuleId) -> Arc<dyn Program> {
        Arc::new(self.without_rule(rule))
    }
}

impl Rules for Tagger {
    fn stage(&self) -> StageId {
        STAGE
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// A correction keeps its place here when it is weighed, so that this is an edit to it alone.
    fn running_order(&self) -> Vec<RuleId> {
        let running = self.file.in_order().into_iter().filter_map(|rule| self.rule(rule.id));
        let corrections = running.filter(|rule| rule.phase() != Phase::Selection);
        self.selections.rules.iter().chain(corrections).map(|rule| rule.id).collect()
    }

    fn specificity(&self, rule: RuleId) -> usize {
        self.rule(rule).map_or(0, |rule| rule.specificity())
    }

    fn vocabulary(&self) -> Vocabulary {
        Vocabulary {
            keywords: syntax::KEYWORDS,
            tags: self.resources.tags().to_vec(),
            attributes: self.resources.features().to_vec(),
            snippets: syntax::SNIPPETS,
        }
    }
}

impl Run for Tagger {
    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> Result<(), RunError> {
        let (words, knowledge) = (&passage.sentence.words, passage.knowledge);
        if !passage.sentence.tags.is_empty() || words.is_empty() {
            return Ok(());
        }
        if self.resources.tags().is_empty() && self.running_order().is_empty() {
            return Err(RunError::RuleBase(
                "there are no tags to give: add tagged gold or a lexicon with tags to the rule base",
            ));
        }
        let options = if trace.is_some() { RunOptions::FIRINGS } else { RunOptions::TAGS };
        let history = self.tag(words, knowledge, options, None);
        if let Some(trace) = trace {
            trace.extend(pictures::trace(self, words, knowledge, &history, &[]));
        }
        if passage.wants_alternatives {
            passage.tag_alternatives = self.alternatives(words, knowledge, &history);
        }
        passage.sentence.tags = history.final_tags();
        if passage.wants_readings {
            self.lexical.readings.complete(&mut passage.sentence, knowledge, self.order.is_some());
        }
        Ok(())
    }
}

impl Judge for Tagger {
    fn judge(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome {
        self.judge_with(case, earlier, self.weights(case.knowledge))
    }

    fn gains(&self, case: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)> {
        let wanted = |rule| only.is_none_or(|only| only == rule) && !self.fitting.depends_on(rule);
        history(outcome).map_or_else(Vec::new, |history| self.gains_in(case, history, wanted))
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        Evaluation::over(cases, control, |case| self.evaluate(case)).map(judge::measures)
    }

    fn overlap(&self, earlier: &Firing, later: &Firing) -> Option<Overlap> {
        judge::overlap(earlier, later, self.rule(later.rule)?.phase())
    }

    fn weighing(&self) -> Option<&dyn Weighing> {
        self.fitting.is_needed().then_some(self)
    }
}

impl Shortcuts for Tagger {
    fn may_affect(&self, rule: RuleId, case: Case<'_>) -> bool {
        let (words, lexicon) = (case.gold.words.symbols(), self.resources.lexicon(case.knowledge));
        self.rule(rule).is_some_and(|rule| rule.sites(words, lexicon).next().is_some())
    }

    fn firings_alone(&self, id: RuleId, case: Case<'_>, earlier: &Outcome) -> Option<Vec<Firing>> {
        let acts = self.rehearse(id, case, history(earlier)?)?;
        let firings = acts.iter().filter(|act| act.kind.is_firing());
        Some(firings.map(|act| self.firing(act, case)).collect())
    }

    fn surroundings(&self) -> u64 {
        fingerprint(&self.order)
    }
}

impl Explain for Tagger {
    fn excerpt_firing(&self, case: Case<'_>, _: &Outcome, firing: &Firing) -> Excerpt {
        judge::excerpt(case, firing.span, judge::tags_left(firing))
    }

    fn excerpt_mistake(&self, case: Case<'_>, _: &Outcome, mistake: &Mistake) -> Excerpt {
        judge::excerpt(case, mistake.span, mistake.got.as_str())
    }

    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture> {
        let history = self.tag(&case.gold.words, case.knowledge, RunOptions::FIRINGS, None);
        let Case { gold, knowledge, .. } = case;
        let mut pictures = vec![pictures::comparison(case, &history, focus)];
        if !gold.lemmas.is_empty() || !gold.features.is_empty() {
            let got = self.with_readings(&gold.words, history.final_tags(), knowledge);
            pictures.extend(pictures::lemmas_and_features(&got, gold));
        }
        pictures
    }

    fn trace(&self, case: Case<'_>) -> Trace {
        let history = self.tag(&case.gold.words, case.knowledge, RunOptions::FIRINGS, None);
        pictures::trace(self, &case.gold.words, case.knowledge, &history, &case.gold.tags)
    }

    fn look_up(&self, word: &str) -> Vec<Picture> {
        pictures::readings(&self.resources, word).into_iter().collect()
    }
}

impl Learn for Tagger {
    fn facts(&self, id: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Fact>> {
        let Some((rule, history)) = self.rule(id).zip(history(outcome)) else { return Vec::new() };
        if self.selections.sees_later_acts(rule) {
            return self.facts_in_turn(rule, case, history);
        }
        let cohorts = self.before(rule, &case.gold.words, case.knowledge, history);
        let judged = outcome.firings_of(id).filter(|firing| firing.verdict.is_judged());
        let contexts = judged.map(|firing| rule.context(&cohorts, firing.span.start as usize));
        contexts.map(|context| Probe::facts(self.probes(), &context)).collect()
    }

    fn training_set<'a>(&'a self, cases: &'a Cases) -> Option<Box<dyn TrainingSet + 'a>> {
        Some(Box::new(TaggingTrainingSet::new(self, cases)))
    }
}
