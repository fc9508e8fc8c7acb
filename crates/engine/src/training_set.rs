//! What a stage gives the learner, and what comes back.

use std::fmt;

use itertools::Itertools;
use rulebench_corpus::CaseId;
use rulebench_rules::{Probe, RuleFile, Scope, literal};
use rulebench_text::{Span, Symbol};
use rustc_hash::FxHashMap;

/// The usual [`TrainingSet::least_gain_share`].
pub const LEAST_GAIN_SHARE: usize = 20_000;

/// What a correcting rule would have to do at a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// Nothing: the site is right, and a rule that acts here breaks it.
    Leave,
    /// This action mends it.
    Action(Symbol),
}

/// A place where a correcting rule could act. One place may be listed with several remedies.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub case: CaseId,
    /// The stage's own index of the place within the case.
    pub index: u32,
    /// What a rule must name to apply here, such as the current tag.
    pub head: Symbol,
    pub remedy: Remedy,
}

/// The values of one probe at a run of sites.
#[derive(Clone, Debug, Default)]
pub struct Column {
    values: Vec<Symbol>,
    ends: Vec<u32>,
}

impl Column {
    pub fn with_capacity(sites: usize) -> Self {
        Self { values: Vec::with_capacity(sites), ends: Vec::with_capacity(sites) }
    }

    /// Adds the next site's values.
    #[inline]
    pub fn push(&mut self, probe: &Probe, context: &impl rulebench_rules::MatchContext) {
        probe.read(context, &mut self.values);
        self.ends.push(self.values.len() as u32);
    }

    /// Adds the next site's one value, or none for an empty symbol.
    #[inline]
    pub fn push_value(&mut self, value: Symbol) {
        if !value.is_empty() {
            self.values.push(value);
        }
        self.ends.push(self.values.len() as u32);
    }

    /// Adds the next site's values, each once. An empty symbol is no value.
    #[inline]
    pub fn push_values(&mut self, values: impl Iterator<Item = Symbol>) {
        let start = self.values.len();
        for value in values {
            if !value.is_empty() && !self.values[start..].contains(&value) {
                self.values.push(value);
            }
        }
        self.ends.push(self.values.len() as u32);
    }

    /// With only the values that at least `least` sites have.
    pub fn common(&self, least: usize) -> Self {
        let mut counts: FxHashMap<Symbol, usize> = FxHashMap::default();
        self.values.iter().for_each(|&value| *counts.entry(value).or_default() += 1);
        let mut common = Self::with_capacity(self.ends.len());
        for site in 0..self.ends.len() {
            common.push_values(self.get(site).iter().copied().filter(|it| counts[it] >= least));
        }
        common
    }

    #[inline]
    pub fn get(&self, site: usize) -> &[Symbol] {
        let start = site.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.values[start as usize..self.ends[site] as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Fixed,
    Broken,
    /// Wrong before and after.
    StillWrong,
    /// The rule fires and is right, but so was the answer without it.
    StillRight,
}

impl Effect {
    pub fn of_change(was_right: bool, is_right: bool) -> Self {
        match (was_right, is_right) {
            (true, true) => Self::StillRight,
            (true, false) => Self::Broken,
            (false, true) => Self::Fixed,
            (false, false) => Self::StillWrong,
        }
    }
}

/// One firing of a rule on trial.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub case: CaseId,
    /// In the unit of [`crate::Firing::span`].
    pub span: Span,
    pub effect: Effect,
}

/// One test of a learned rule, such as `[-1].word=的|之`.
#[derive(Clone, Debug)]
pub struct LearnedTest {
    pub probe: Probe,
    pub values: Vec<Symbol>,
}

impl LearnedTest {
    /// The values that one of `tests` allows at `path`.
    pub fn values_at<'a>(tests: &'a [Self], path: &str) -> Option<&'a [Symbol]> {
        tests.iter().find(|test| test.probe.path.as_str() == path).map(|test| &test.values[..])
    }
}

impl fmt::Display for LearnedTest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = self.values.iter().map(|value| literal(value.as_str())).join("|");
        write!(formatter, "{}={values}", self.probe.path)
    }
}

/// A stage's cross-validated output, which correcting rules rewrite one after another.
pub trait TrainingSet: Sync {
    /// The templates used when `templates.ron` has none for the stage. Each is a list of paths,
    /// such as `[-1].pos, [+1].word`.
    fn default_templates(&self) -> &'static [&'static str];

    /// A rule must mend one error in this many, or it is more likely noise than language.
    fn least_gain_share(&self) -> usize {
        LEAST_GAIN_SHARE
    }

    /// The names that templates can use.
    fn scope<'a>(&'a self, file: &'a RuleFile) -> Scope<'a>;

    /// A copy to learn on, which leaves this one as it is.
    fn duplicate(&self) -> Box<dyn TrainingSet + '_>;

    fn sites(&self) -> Vec<Site>;

    /// False once a committed rule has changed what was listed as `site`. The learner is right
    /// without this, but has to try many rules whose work is already done.
    fn is_current(&self, _site: &Site) -> bool {
        true
    }

    fn read(&self, probe: &Probe, sites: &[Site]) -> Column;

    /// The body of the rule that does `action` at `head` if `condition` holds.
    fn draft(&self, head: Symbol, action: Symbol, condition: &str) -> String;

    /// The drafted rule without those of the head's tests that `tests` make idle, if there are any.
    fn shortened(&self, _head: Symbol, _action: Symbol, _tests: &[LearnedTest]) -> Option<String> {
        None
    }

    /// What the one rule in `file` would change, by the stage's real matcher.
    fn trial(&self, file: &RuleFile) -> Vec<Change>;

    /// Applies the one rule in `file`.
    fn commit(&mut self, file: &RuleFile);

    /// The sentence around a change, with the answer as it now stands there.
    fn excerpt(&self, change: &Change) -> crate::Excerpt;

    /// Whether learning that is aimed at `aim` should look at this site.
    fn is_aimed_at(&self, site: &Site, aim: &Aim) -> bool;
}

/// The part of the corpus that learning is aimed at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Aim {
    /// A word, or an ambiguous string.
    Word(Symbol),
    /// Words that can have all these tags.
    Ambiguity(Vec<Symbol>),
    /// The answers of a [`crate::Mistake`].
    Confusion { got: Symbol, gold: Symbol },
}

/// What to learn.
#[derive(Clone, Debug, Default)]
pub struct LearnOptions {
    /// The stage's own default if `None`.
    pub max_rules: Option<usize>,
    pub aim: Option<Aim>,
    /// Whether to skip the templates, and offer only what the stage itself proposes.
    pub only_general: bool,
    /// The stage's templates from `templates.ron`.
    pub templates: Option<Vec<String>>,
    /// The bodies of candidates that were rejected.
    pub rejected: std::collections::BTreeSet<String>,
}
