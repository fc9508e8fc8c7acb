//! The gold's words with the forms that the rules so far give them, for the template learner.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{CaseId, Cases};
use rulebench_engine::{Aim, Change, Column, Effect, Excerpt, Remedy, Site, TrainingSet};
use rulebench_rules::{Probe, RuleFile, Scope, literal};
use rulebench_text::{Span, Symbol};

use super::context::{Word, WordContext};
use super::features::Bundle;
use super::inflector::Made;
use super::judge::{excerpt, gold_form, rewrite_name};
use super::paradigms::same_form;
use super::syntax::{HEAD, INSTEAD, RHYME};
use super::{Inflector, syntax};

/// The first is the rule with no condition.
const TEMPLATES: &[&str] = &[
    "",
    "suffix1",
    "suffix2",
    "suffix3",
    "suffix4",
    "shape",
    "shape, suffix1",
    "shape, syllables",
    "shape, suffix2",
    "shape, suffix3",
    "shape, syllables, suffix1",
    "shape, syllables, suffix2",
    "paradigm",
    "paradigm, shape",
    "rhyme",
    "rhyme, features",
    "rhyme, shape",
    "%head.length",
    "%head.word",
    "%modifier.word",
    "suffix5",
    "[+1].prefix1",
    "word, [+1].prefix1",
    "feature",
];

/// Fewer errors of one kind make no regular pattern.
const LEAST_REGULAR: usize = 10;

#[derive(Clone)]
pub(super) struct MorphologyTrainingSet<'a> {
    inflector: &'a Inflector,
    cases: &'a Cases,
    words: Arc<[Vec<Word<'static>>]>,
    /// Every judged word that is no listed exception. A [`Site::index`] points here.
    tasks: Vec<Task<'a>>,
}

#[derive(Clone)]
struct Task<'a> {
    case: CaseId,
    index: usize,
    gold: &'a str,
    made: Made,
    right: bool,
}

impl<'a> MorphologyTrainingSet<'a> {
    pub(super) fn new(inflector: &'a Inflector, cases: &'a Cases) -> Self {
        let words = cases.iter().map(|case| inflector.words_of(case.gold)).collect_vec();
        let mut tasks = Vec::new();
        for (case, words) in cases.iter().zip(&words) {
            for context in
                inflector.contexts(words, case.knowledge).filter(|it| it.exception().is_none())
            {
                let Some(gold) = gold_form(case.gold, context.index) else { continue };
                let made = context.run_rules(None, |_| {});
                let right = same_form(&context.settle(made.clone()).text, gold);
                tasks.push(Task { case: case.id, index: context.index, gold, made, right });
            }
        }
        Self { inflector, cases, words: words.into(), tasks }
    }

    fn context(&self, task: &Task<'_>) -> WordContext<'_> {
        let knowledge = self.cases.get(task.case).knowledge;
        self.inflector.context(&self.words[task.case.index()], task.index, knowledge)
    }

    /// The start of a rule for this word, with `INSTEAD` after it if a form is already made.
    fn head(&self, task: &Task<'_>) -> Symbol {
        let word = self.context(task).focus();
        let mut features = Bundle::default();
        word.tag.iter().chain(word.given.items()).for_each(|&feature| features.add(feature));
        let spelled =
            features.items().iter().map(|feature| spell_feature(feature.as_str())).join(";");
        let start = if spelled.is_empty() { spelled } else { format!("({spelled}) ") };
        Symbol::new(&if task.made.is_some() { start + INSTEAD } else { start })
    }

    /// The site of a rule that rewrites the lemma.
    fn plain_site(&self, task: &Task<'_>, index: u32) -> Site {
        let remedy = match task.right {
            true => Remedy::Leave,
            false => Remedy::Action(rewrite_name(self.context(task).focus().lemma, task.gold)),
        };
        Site { case: task.case, index, head: self.head(task), remedy }
    }

    /// The sites of rules that go by analogy, whose head is the whole rule but for its condition.
    /// They are listed only where they would mend or break the form: mostly analogy agrees with it.
    fn analogous_sites(&self, task: &Task<'_>, index: u32) -> Vec<Site> {
        let context = self.context(task);
        let by_head = context.heads().next().map(|head| (HEAD, head.within(context.focus().lemma)));
        let by_rhyme = context.rhyme(context.focus()).map(|rhyme| (RHYME, rhyme.form.clone()));
        let differs = |(_, form): &(&str, String)| same_form(form, task.gold) != task.right;
        let site = |(keyword, _)| {
            let action = Symbol::new(&format!("* -> {keyword}"));
            let remedy = if task.right { Remedy::Leave } else { Remedy::Action(action) };
            Site {
                case: task.case,
                index,
                head: Symbol::new(&format!("{action} {INSTEAD}")),
                remedy,
            }
        };
        by_head.into_iter().chain(by_rhyme).filter(differs).map(site).collect()
    }

    /// Each task at which the one rule in `file` would fire, its new form, and whether that is right.
    fn firings(&self, file: &RuleFile) -> Vec<(usize, Made, bool)> {
        let (rules, _) = syntax::compile(file, &self.inflector.resources);
        let Some(rule) = rules.first() else { return Vec::new() };
        let open =
            self.tasks.iter().enumerate().filter(|(_, task)| rule.overrides || task.made.is_none());
        let fire = |(place, task): (usize, &Task<'_>)| {
            let context = self.context(task);
            let form = context.try_rule(rule)?;
            if task.made.as_ref().is_some_and(|(earlier, _)| *earlier == form) {
                return None;
            }
            let made = Some((form, rule.id));
            let right = same_form(&context.settle(made.clone()).text, task.gold);
            Some((place, made, right))
        };
        open.filter_map(fire).collect()
    }
}

/// Whether one rewrite still mends a good part of the errors. Analogy would mend those too, and
/// so hide a rule that a linguist could read.
fn has_regular_errors(sites: &[Site]) -> bool {
    let errors = sites.iter().filter_map(|site| match site.remedy {
        Remedy::Action(action) => Some((site.head, action)),
        Remedy::Leave => None,
    });
    let counts = errors.counts();
    let most = counts.values().copied().max().unwrap_or(0);
    most >= LEAST_REGULAR && 5 * most > counts.values().sum()
}

fn spell_feature(feature: &str) -> std::borrow::Cow<'_, str> {
    let plain = feature.split(['.', '=']).all(|part| literal(part) == part);
    if plain { feature.into() } else { literal(feature) }
}

impl TrainingSet for MorphologyTrainingSet<'_> {
    fn default_templates(&self) -> &'static [&'static str] {
        TEMPLATES
    }

    fn scope<'a>(&'a self, file: &'a RuleFile) -> Scope<'a> {
        syntax::scope(file, &self.inflector.resources)
    }

    fn duplicate(&self) -> Box<dyn TrainingSet + '_> {
        Box::new(self.clone())
    }

    fn sites(&self) -> Vec<Site> {
        let tasks = self.tasks.iter().zip(0..);
        let mut sites =
            tasks.clone().map(|(task, index)| self.plain_site(task, index)).collect_vec();
        if !has_regular_errors(&sites) {
            let made = tasks.filter(|(task, _)| task.made.is_some());
            sites.extend(made.flat_map(|(task, index)| self.analogous_sites(task, index)));
        }
        sites
    }

    fn is_current(&self, site: &Site) -> bool {
        let task = &self.tasks[site.index as usize];
        let was_made = site.head.as_str().ends_with(INSTEAD);
        task.right == (site.remedy == Remedy::Leave) && task.made.is_some() == was_made
    }

    fn read(&self, probe: &Probe, sites: &[Site]) -> Column {
        let mut column = Column::default();
        sites
            .iter()
            .for_each(|site| column.push(probe, &self.context(&self.tasks[site.index as usize])));
        column
    }

    fn draft(&self, head: Symbol, action: Symbol, condition: &str) -> String {
        let mut body = match head.as_str().strip_suffix(INSTEAD) {
            Some(start) if start.trim_end() == action.as_str() => head.to_string(),
            Some(features) => format!("{features}{action} {INSTEAD}"),
            None => format!("{head}{action}"),
        };
        if !condition.is_empty() {
            body = format!("{body} IF {condition}");
        }
        body
    }

    fn trial(&self, file: &RuleFile) -> Vec<Change> {
        let change = |(place, _, right): (usize, Made, bool)| {
            let task = &self.tasks[place];
            let effect = Effect::of_change(task.right, right);
            Change { case: task.case, span: Span::at(task.index), effect }
        };
        self.firings(file).into_iter().map(change).collect()
    }

    fn commit(&mut self, file: &RuleFile) {
        for (place, made, right) in self.firings(file) {
            (self.tasks[place].made, self.tasks[place].right) = (made, right);
        }
    }

    fn excerpt(&self, change: &Change) -> Excerpt {
        let place = (change.case, change.span.start as usize);
        let task = &self.tasks[self.tasks.partition_point(|task| (task.case, task.index) < place)];
        let form = self.context(task).settle(task.made.clone()).text;
        excerpt(self.cases.get(change.case).gold, change.span, &form)
    }

    fn is_aimed_at(&self, site: &Site, aim: &Aim) -> bool {
        let task = &self.tasks[site.index as usize];
        let lemma = self.context(task).focus().lemma;
        match aim {
            Aim::Word(word) => word.as_str() == lemma || word.as_str() == task.gold,
            Aim::Ambiguity(features) => features
                .iter()
                .all(|each| self.context(task).focus().features.items().contains(each)),
            Aim::Confusion { got, gold } => {
                let form = self.context(task).settle(task.made.clone()).text;
                (rewrite_name(lemma, &form), rewrite_name(lemma, task.gold)) == (*got, *gold)
            }
        }
    }
}
