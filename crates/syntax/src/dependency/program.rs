//! The stage contract, for dependency parsing.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{Case, Cases, Dependency, Knowledge, Origin, Sentence};
use rulebench_engine::body::probes;
use rulebench_engine::picture::Picture;
use rulebench_engine::stats::Tally;
use rulebench_engine::weighing::{Fitting, Weighing, Weights};
use rulebench_engine::{
    Candidate, Checkpoint, Evaluation, Excerpt, Explain, Firing, Judge, Layer, Learn, LearnOptions,
    Measure, Mistake, Outcome, Overlap, Passage, Program, Rules, Run, RunError, Shortcuts, StageId,
    Trace, TrainingSet, Vocabulary, attributes,
};
use rulebench_rules::{Diagnostic, Fact, Probe, RuleId};
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::storage::fingerprint;
use rulebench_text::{Span, Symbol};

use super::judging::{judge, measures};
use super::learning::proposals;
use super::learning::training_set::DependencyTrainingSet;
use super::model::frames::frame_pictures;
use super::parsing::parser::{Event, Parse, Parser, Task};
use super::parsing::stretch::Stretch;
use super::parsing::tree::Tree;
use super::rules::context::{OWN_ATTRIBUTES, Role};
use super::rules::decision::Decision;
use super::rules::syntax;
use super::{STAGE, pictures};

/// The tests that repairs are made of.
const FACTS: &[&str] = &[
    "word",
    "pos",
    "rel",
    "side",
    "distance",
    "length",
    "suffix1",
    "class",
    "[-1].word",
    "[-1].pos",
    "[-1].edge",
    "[+1].word",
    "[+1].pos",
    "[+1].edge",
    "[-2].pos",
    "[+2].word",
    "[+2].pos",
    "gov.word",
    "gov.pos",
    "gov.rel",
    "gov.suffix1",
    "gov[-1].word",
    "gov[-1].pos",
    "gov[+1].word",
    "gov[+1].pos",
    "gov[+2].pos",
    "head.pos",
    "grand.pos",
    "between.word",
    "between.pos",
    "child.word",
    "child.rel",
    "sibling.rel",
];

/// The parse of each stretch, which an outcome keeps.
fn parses(outcome: &Outcome) -> &[Parse] {
    outcome.checkpoint.get::<Vec<Parse>>().map_or(&[], Vec::as_slice)
}

fn tasks<'a>(case: Case<'a>, earlier: Option<&'a Outcome>) -> impl Iterator<Item = Task<'a>> {
    Stretch::cut(case.gold).enumerate().map(move |(place, stretch)| {
        let earlier = earlier.and_then(|outcome| parses(outcome).get(place));
        let searches = earlier.map_or(&[][..], |parse| &parse.searches);
        Task { searches, ..Task::new(stretch, case.knowledge) }
    })
}

fn joined<'a>(sentence: &Sentence, trees: impl IntoIterator<Item = &'a Tree>) -> Vec<Dependency> {
    let mut dependencies = Vec::with_capacity(sentence.words.len());
    Stretch::cut(sentence)
        .zip(trees)
        .for_each(|(stretch, tree)| stretch.append(tree, &mut dependencies));
    dependencies
}

impl Parser {
    pub fn dependencies(&self, sentence: &Sentence, knowledge: Knowledge) -> Vec<Dependency> {
        let trees =
            Stretch::cut(sentence).map(|stretch| self.parse(Task::new(stretch, knowledge)).tree);
        joined(sentence, &trees.collect_vec())
    }

    fn probes(&self) -> Vec<Probe> {
        let scope = syntax::scope(&self.file, &self.treebank);
        let features = self
            .treebank
            .resources
            .features()
            .iter()
            .map(|name| rulebench_rules::literal(name.as_str()));
        let features = features.flat_map(|name| [name.to_string(), format!("gov.{name}")]);
        let paths = FACTS.iter().map(|&path| path.to_owned()).chain(features);
        probes(paths, &scope)
    }
}

impl Weighing for Parser {
    fn fitting(&self) -> &Fitting {
        &self.fitting
    }

    fn judge_with(&self, case: Case<'_>, earlier: Option<&Outcome>, weights: &Weights) -> Outcome {
        let parse = |task| self.parse(Task { weights: Some(weights), ..task });
        let parses = tasks(case, earlier).map(parse).collect_vec();
        let got = joined(case.gold, parses.iter().map(|parse| &parse.tree));
        let wrong = got.iter().zip(&case.gold.dependencies).positions(|(got, gold)| got != gold);
        let mistakes =
            wrong.map(|index| judge::mistake(case.gold, index, got[index])).collect_vec();
        let acts = Stretch::cut(case.gold).zip(&parses);
        let weighed = Stretch::cut(case.gold).zip(parses.iter().flat_map(|parse| &parse.weighed));
        let challenges =
            weighed.flat_map(|(stretch, weighed)| weighed.judge(stretch, &case.gold.dependencies));
        Outcome {
            firings: acts
                .flat_map(|(stretch, parse)| {
                    parse
                        .acts
                        .iter()
                        .map(move |act| judge::firing(act, stretch, &case.gold.dependencies))
                })
                .collect(),
            tally: Tally::out_of(got.len() - mistakes.len(), got.len()),
            mistakes,
            challenges: challenges.collect(),
            checkpoint: Checkpoint::new(parses),
        }
    }

    fn without(&self, rule: RuleId) -> Arc<dyn Program> {
        Arc::new(self.without_rule(rule))
    }
}

impl Rules for Parser {
    fn stage(&self) -> StageId {
        STAGE
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn running_order(&self) -> Vec<RuleId> {
        self.rules().map(|rule| rule.id).collect()
    }

    fn specificity(&self, rule: RuleId) -> usize {
        self.rule(rule).map_or(0, |rule| rule.specificity())
    }

    fn vocabulary(&self) -> Vocabulary {
        let own = [OWN_ATTRIBUTES, Role::NAMES].concat();
        Vocabulary {
            keywords: syntax::KEYWORDS,
            tags: [self.treebank.tags(), self.treebank.relations()].concat(),
            attributes: attributes(&own, self.treebank.resources.features_with_readings()),
            snippets: syntax::SNIPPETS,
        }
    }
}

impl Run for Parser {
    fn prepare(&self, _: Layer, passage: &mut Passage) {
        passage.wants_readings |= self.rules().next().is_some();
    }

    /// Heads in the input are replaced: passing them through would pass them off as a parse.
    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> Result<(), RunError> {
        let sentence = &passage.sentence;
        if sentence.tags.len() != sentence.words.len() {
            return Err(RunError::Sentence("dependency parsing needs tagged words".to_owned()));
        }
        if let Some(trace) = trace {
            trace.extend(pictures::trace(self, sentence, passage.knowledge, &[]));
        }
        passage.sentence.dependencies = self.dependencies(sentence, passage.knowledge);
        Ok(())
    }
}

impl Judge for Parser {
    fn judge(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome {
        self.judge_with(case, earlier, self.weights(case.knowledge))
    }

    fn gains(&self, case: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)> {
        let gain = |rule| {
            let without = |task| self.parse(Task { without: Some(rule), ..task }).tree;
            let got = joined(case.gold, &tasks(case, Some(outcome)).map(without).collect_vec());
            let right = got.iter().zip(&case.gold.dependencies).filter(|(got, gold)| got == gold);
            (rule, outcome.gain_over(right.count()))
        };
        outcome
            .acting_rules(only)
            .filter(|&rule| !self.fitting.depends_on(rule))
            .map(gain)
            .collect()
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        let total = Evaluation::over(cases, control, |case| {
            measures::evaluate(
                &self.dependencies(case.gold, case.knowledge),
                &case.gold.dependencies,
            )
        })?;
        Ok(measures::measures(total))
    }

    fn overlap(&self, earlier: &Firing, later: &Firing) -> Option<Overlap> {
        judge::overlap(earlier, later)
    }

    fn weighing(&self) -> Option<&dyn Weighing> {
        self.fitting.is_needed().then_some(self)
    }
}

impl Shortcuts for Parser {
    fn may_affect(&self, rule: RuleId, case: Case<'_>) -> bool {
        self.rule(rule).is_some_and(|rule| rule.may_match(&case.gold.words, &case.gold.tags))
    }

    /// A selection's firings need no search. A correction's are found as quickly by running it.
    fn firings_alone(&self, id: RuleId, case: Case<'_>, earlier: &Outcome) -> Option<Vec<Firing>> {
        self.rule(id).filter(|rule| rule.verb.selects())?;
        if !self.may_affect(id, case) {
            return Some(Vec::new());
        }
        let (mut firings, mut is_as_before) = (Vec::new(), true);
        for (task, parse) in tasks(case, None).zip(parses(earlier)) {
            let acts = self.select(task, &mut |_| {}).acts;
            firings.extend(
                acts.iter()
                    .filter(|act| act.rule == id)
                    .map(|act| judge::firing(act, task.stretch, &case.gold.dependencies)),
            );
            is_as_before &= parse.acts.iter().filter(|act| act.decision.verb.selects()).eq(&acts);
        }
        // A firing does not list the governors that it forbids, so it can hide a change.
        (is_as_before || !firings.iter().eq(earlier.firings_of(id))).then_some(firings)
    }

    fn surroundings(&self) -> u64 {
        fingerprint(&self.model)
    }
}

impl Explain for Parser {
    fn excerpt_firing(&self, case: Case<'_>, outcome: &Outcome, firing: &Firing) -> Excerpt {
        let decided = Stretch::cut(case.gold).zip(parses(outcome)).find_map(|(stretch, parse)| {
            let word = stretch.word_at(firing.span.start as usize)?;
            let act = parse
                .acts
                .iter()
                .find(|act| act.rule == firing.rule && act.decision.word == word)?;
            Some(pictures::decision_against_gold(&act.decision, stretch, &case.gold.dependencies))
        });
        pictures::excerpt(case.gold, firing.span, decided.unwrap_or_default())
    }

    fn excerpt_mistake(&self, case: Case<'_>, outcome: &Outcome, mistake: &Mistake) -> Excerpt {
        let got = joined(case.gold, parses(outcome).iter().map(|parse| &parse.tree));
        let arc =
            got.get(mistake.span.start as usize).map(|&arc| pictures::arc_name(case.gold, arc));
        pictures::excerpt(case.gold, mistake.span, arc.unwrap_or_default())
    }

    fn compare(&self, case: Case<'_>, _: Span) -> Vec<Picture> {
        let got = self.dependencies(case.gold, case.knowledge);
        vec![pictures::arcs("Parse and gold", case.gold, got, &case.gold.dependencies)]
    }

    fn trace(&self, case: Case<'_>) -> Trace {
        pictures::trace(self, case.gold, case.knowledge, &case.gold.dependencies)
    }

    fn look_up(&self, word: &str) -> Vec<Picture> {
        let Some(name) = Symbol::find(word.trim()) else { return Vec::new() };
        let treebank = &self.treebank;
        let mut pictures = frame_pictures(treebank.gold(), name, treebank.settings().rare);
        pictures.extend(treebank.collocations().sketches(name));
        pictures
    }

    fn remarks(&self, cases: &Cases) -> Vec<(Origin, String)> {
        let axioms = self.treebank.axioms();
        let remarks = |case: Case<'_>| {
            let origin = case.gold.origin;
            axioms.breaches(case.gold).into_iter().map(move |remark| (origin, remark))
        };
        cases.iter().flat_map(remarks).collect()
    }
}

impl Learn for Parser {
    fn facts(&self, id: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Fact>> {
        let (probes, mut facts) = (self.probes(), Vec::new());
        let judged = outcome.firings_of(id).filter(|firing| firing.verdict.is_judged());
        let judged = judged.map(|firing| firing.span).collect_vec();
        for task in tasks(case, Some(outcome)) {
            self.parse_watched(task, &mut |event| {
                let Event::Matched(rule, situation, decisions) = event else { return };
                let is_judged =
                    |it: &&Decision| rule.id == id && judged.contains(&task.stretch.span(it.word));
                facts.extend(decisions.iter().filter(is_judged).map(|decision| {
                    let governor = pictures::governor_at_issue(
                        decision,
                        task.stretch,
                        &case.gold.dependencies,
                    );
                    Probe::facts(&probes, &situation.pair(decision.word, governor))
                }));
            });
        }
        facts
    }

    fn training_set<'a>(&'a self, cases: &'a Cases) -> Option<Box<dyn TrainingSet + 'a>> {
        Some(Box::new(DependencyTrainingSet::new(self, cases)))
    }

    fn propose(
        &self,
        cases: &Cases,
        options: &LearnOptions,
        control: &Control,
        offer: &mut dyn FnMut(Candidate),
    ) {
        proposals::propose(self, cases, options, control, offer);
    }
}
