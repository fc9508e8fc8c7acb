//! The stage contract, for dependency parsing.

use std::sync::Arc;

use itertools::Itertools;

use crate::stages::syntax::probes;

use super::decision::Decision;
use super::exercise::DependencyExercise;
use super::frames::frame_pictures;
use super::measures::Evaluation;
use super::parser::{Event, Parse, Parser, Task};
use super::scene::{OWN_ATTRIBUTES, Role};
use super::stretch::Stretch;
use super::tree::Tree;
use super::{judge, pictures, proposals, syntax};
use crate::control::{Cancelled, Control};
use crate::corpus::{Case, Cases, Dependency, Knowledge, Origin, Sentence};
use crate::rules::{Clue, Diagnostic, Probe, RuleId};
use crate::stages::contract::attributes;
use crate::stages::picture::Picture;
use crate::stages::weighing::{Fitting, Weighing, Weights};
use crate::stages::{
    Candidate, Checkpoint, Excerpt, Exercise, Firing, Measure, Mistake, Outcome, Overlap, Passage,
    Program, StageKind, Syllabus, Trace, Vocabulary,
};
use crate::stats::Tally;
use crate::storage::fingerprint;
use crate::text::{Span, Symbol};

/// The tests that repairs are made of.
const CLUES: &[&str] = &[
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
        let features = scope.features.iter().map(|name| crate::rules::literal(name.as_str()));
        let features = features.flat_map(|name| [name.to_string(), format!("gov.{name}")]);
        let paths = CLUES.iter().map(|&path| path.to_owned()).chain(features);
        probes(paths, &scope)
    }
}

impl Weighing for Parser {
    fn fitting(&self) -> &Fitting {
        &self.fitting
    }

    fn run_with(&self, case: Case<'_>, earlier: Option<&Outcome>, weights: &Weights) -> Outcome {
        let parse = |task| self.parse(Task { weights: Some(weights), ..task });
        let parses = tasks(case, earlier).map(parse).collect_vec();
        let got = joined(case.gold, parses.iter().map(|parse| &parse.tree));
        let wrong = got.iter().zip(&case.gold.dependencies).positions(|(got, gold)| got != gold);
        let mistakes =
            wrong.map(|index| judge::mistake(case.gold, index, got[index])).collect_vec();
        let acts = Stretch::cut(case.gold).zip(&parses);
        let weighed = Stretch::cut(case.gold).zip(parses.iter().flat_map(|parse| &parse.weighed));
        let challenges = weighed.flat_map(|(stretch, weighed)| weighed.judge(stretch));
        Outcome {
            firings: acts
                .flat_map(|(stretch, parse)| {
                    parse.acts.iter().map(move |act| judge::firing(act, stretch))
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

impl Program for Parser {
    fn kind(&self) -> StageKind {
        StageKind::Dependency
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn running_order(&self) -> Vec<RuleId> {
        self.rules().map(|rule| rule.id).collect()
    }

    /// Heads in the input are replaced: passing them through would pass them off as a parse.
    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> anyhow::Result<()> {
        let sentence = &passage.sentence;
        anyhow::ensure!(
            sentence.tags.len() == sentence.words.len(),
            "dependency parsing needs tagged words"
        );
        if let Some(trace) = trace {
            trace.extend(pictures::trace(self, sentence, passage.knowledge, &[]));
        }
        passage.sentence.dependencies = self.dependencies(sentence, passage.knowledge);
        Ok(())
    }

    fn run(&self, case: Case<'_>, earlier: Option<&Outcome>) -> Outcome {
        self.run_with(case, earlier, self.weights(case.knowledge))
    }

    fn may_affect(&self, rule: RuleId, case: Case<'_>) -> bool {
        self.rule(rule).is_some_and(|rule| rule.may_match(case.gold))
    }

    /// A selection's firings need no search. A correction's are found as quickly by running it.
    fn probe(&self, id: RuleId, case: Case<'_>, earlier: &Outcome) -> Option<Vec<Firing>> {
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
                    .map(|act| judge::firing(act, task.stretch)),
            );
            is_as_before &= parse.acts.iter().filter(|act| act.decision.verb.selects()).eq(&acts);
        }
        // A firing does not list the governors that it forbids, so it can hide a change.
        (is_as_before || !firings.iter().eq(earlier.firings_of(id))).then_some(firings)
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

    fn weighing(&self) -> Option<&dyn Weighing> {
        self.fitting.is_needed().then_some(self)
    }

    fn surroundings(&self) -> u64 {
        fingerprint(&self.model)
    }

    fn overlap(&self, earlier: &Firing, later: &Firing) -> Option<Overlap> {
        judge::overlap(earlier, later)
    }

    fn specificity(&self, rule: RuleId) -> usize {
        self.rule(rule).map_or(0, |rule| rule.specificity())
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        let each = control.map(cases.par_iter(), |case| {
            Evaluation::of(&self.dependencies(case.gold, case.knowledge), &case.gold.dependencies)
        })?;
        Ok(each.into_iter().fold(Evaluation::default(), |sum, next| sum + next).measures())
    }

    fn excerpt_firing(&self, case: Case<'_>, outcome: &Outcome, firing: &Firing) -> Excerpt {
        let decided = Stretch::cut(case.gold).zip(parses(outcome)).find_map(|(stretch, parse)| {
            let word = stretch.word_at(firing.span.start as usize)?;
            let act = parse
                .acts
                .iter()
                .find(|act| act.rule == firing.rule && act.decision.word == word)?;
            Some(pictures::decision_against_gold(&act.decision, stretch))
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

    fn clues(&self, id: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Clue>> {
        let (probes, mut clues) = (self.probes(), Vec::new());
        let judged = outcome.firings_of(id).filter(|firing| firing.verdict.is_judged());
        let judged = judged.map(|firing| firing.span).collect_vec();
        for task in tasks(case, Some(outcome)) {
            self.parse_watched(task, &mut |event| {
                let Event::Matched(rule, situation, decisions) = event else { return };
                let is_judged =
                    |it: &&Decision| rule.id == id && judged.contains(&task.stretch.span(it.word));
                clues.extend(decisions.iter().filter(is_judged).map(|decision| {
                    let governor = pictures::governor_at_issue(decision, task.stretch);
                    Probe::clues(&probes, &situation.pair(decision.word, governor))
                }));
            });
        }
        clues
    }

    fn exercise<'a>(&'a self, cases: &'a Cases) -> Option<Box<dyn Exercise + 'a>> {
        Some(Box::new(DependencyExercise::new(self, cases)))
    }

    fn propose(
        &self,
        cases: &Cases,
        syllabus: &Syllabus,
        control: &Control,
        offer: &mut dyn FnMut(Candidate),
    ) {
        proposals::propose(self, cases, syllabus, control, offer);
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

    fn vocabulary(&self) -> Vocabulary {
        let own = [OWN_ATTRIBUTES, Role::NAMES].concat();
        Vocabulary {
            keywords: syntax::KEYWORDS,
            tags: [self.treebank.tags(), self.treebank.relations()].concat(),
            attributes: attributes(&own, self.treebank.resources.features()),
            snippets: syntax::SNIPPETS,
        }
    }
}
