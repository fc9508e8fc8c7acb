//! What a stage gives the learner, and what comes back.

use serde::{Deserialize, Serialize};

use crate::corpus::{CaseId, Origin};
use crate::rules::{Probe, RuleFile, Scope};
use crate::text::{Span, Symbol};

/// The usual [`Exercise::least_gain_share`].
pub(super) const LEAST_GAIN_SHARE: usize = 20_000;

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
    /// Adds the next site's values.
    #[inline]
    pub fn push(&mut self, probe: &Probe, scene: &impl crate::rules::Scene) {
        probe.read(scene, &mut self.values);
        self.ends.push(self.values.len() as u32);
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
}

impl Effect {
    /// What changing an answer does, unless it was right and still is.
    pub(super) fn of_change(was_right: bool, is_right: bool) -> Option<Self> {
        match (was_right, is_right) {
            (true, true) => None,
            (true, false) => Some(Self::Broken),
            (false, true) => Some(Self::Fixed),
            (false, false) => Some(Self::StillWrong),
        }
    }
}

/// One firing of a rule on trial.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub case: CaseId,
    /// In the unit of [`super::Firing::span`].
    pub span: Span,
    pub effect: Effect,
}

/// A stage's cross-validated output, which correcting rules rewrite one after another.
pub trait Exercise: Sync {
    /// The templates used when `templates.ron` has none for the stage. Each is a list of paths,
    /// such as `[-1].pos, [+1].word`.
    fn default_templates(&self) -> &'static [&'static str];

    /// A rule must mend one error in this many, or it is more likely noise than language.
    fn least_gain_share(&self) -> usize {
        LEAST_GAIN_SHARE
    }

    /// The names that templates can use.
    fn scope<'a>(&'a self, file: &'a RuleFile) -> Scope<'a>;

    fn sites(&self) -> Vec<Site>;

    /// False once a committed rule has changed what was listed as `site`. The learner is right
    /// without this, but has to try many rules whose work is already done.
    fn is_current(&self, _site: &Site) -> bool {
        true
    }

    fn read(&self, probe: &Probe, sites: &[Site]) -> Column;

    /// The body of the rule that does `action` at `head` if `condition` holds.
    fn draft(&self, head: Symbol, action: Symbol, condition: &str) -> String;

    /// A name for rules at `head`, where the first words of their bodies make a poor one.
    fn name(&self, _head: Symbol) -> Option<String> {
        None
    }

    /// What the one rule in `file` would change, by the stage's real matcher.
    fn trial(&self, file: &RuleFile) -> Vec<Change>;

    /// Applies the one rule in `file`.
    fn commit(&mut self, file: &RuleFile);

    /// The sentence around a change of the rule on trial.
    fn excerpt(&self, change: &Change, action: Symbol) -> super::Excerpt;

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
    /// The answers of a [`super::Mistake`].
    Confusion { got: Symbol, gold: Symbol },
}

/// What to learn.
#[derive(Clone, Debug, Default)]
pub struct Syllabus {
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

/// A rule proposed for review.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    pub name: String,
    /// The rule without its header; what identifies the candidate in the review ledger.
    pub body: String,
    /// Header options such as `LEVEL 2`, or nothing.
    pub options: String,
    pub fixed: u32,
    pub broken: u32,
    /// Its correct rate on folds that it was not chosen on, where that could be measured.
    pub held_out_rate: Option<f64>,
    #[serde(skip)]
    pub examples: Vec<(Effect, Origin, super::Excerpt)>,
}

impl Candidate {
    /// The rule as it is written into the rule file.
    pub fn text(&self) -> String {
        let header = format!("RULE {} {}", self.name, self.options);
        format!(
            "# Learned: fixed {}, broke {}.\n{}\n{}",
            self.fixed,
            self.broken,
            header.trim_end(),
            self.body
        )
    }
}
