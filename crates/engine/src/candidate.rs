//! A rule that is proposed for review, with its evidence.

use rulebench_corpus::Origin;
use rulebench_rules::{Fit, GoldId, Performance, RuleId, cautious_gain};
use serde::Serialize;

use crate::{Effect, Excerpt};

/// A place that a candidate changes.
#[derive(Clone, Debug, PartialEq)]
pub struct CandidateExample {
    pub effect: Effect,
    pub origin: Origin,
    /// The answer without the candidate.
    pub before: String,
    /// Its `got` is the answer with the candidate.
    pub excerpt: Excerpt,
}

/// A rule proposed for review.
///
/// `fixed`, `broken`, `fired` and `correct` are counted on the gold that it was chosen on, which
/// flatters it. `held_out_rate` and `expected_gain` are estimates for new text.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Candidate {
    pub name: String,
    /// The rule without its header; what identifies the candidate in the review ledger.
    pub body: String,
    /// Header options such as `LEVEL 2`, or nothing.
    pub options: String,
    pub fixed: u32,
    pub broken: u32,
    /// Both are 0 where the stage cannot tell before the rule is accepted.
    #[serde(skip)]
    pub fired: u32,
    #[serde(skip)]
    pub correct: u32,
    /// `None` where the gold is too small for an estimate.
    pub held_out_rate: Option<f64>,
    /// Fixed less broken, on as much new text as there is gold.
    pub expected_gain: Option<f64>,
    /// Whether the expected gain is more than chance could give.
    pub proven: bool,
    /// The written rule whose wrong firings are all that this one mends.
    pub undoes: Option<RuleId>,
    /// The answer that it most often mends, and the gold's there.
    #[serde(skip)]
    pub confusion: Option<(String, String)>,
    /// The word that it is about, if it is about one.
    #[serde(skip)]
    pub word: Option<String>,
    #[serde(skip)]
    pub gold: Option<GoldId>,
    #[serde(skip)]
    pub examples: Vec<CandidateExample>,
}

impl Candidate {
    /// Fixed less broken, on the gold.
    pub fn gain_on_gold(&self) -> f64 {
        f64::from(self.fixed) - f64::from(self.broken)
    }

    /// The gain that the stage's estimate will count for it once it is accepted.
    pub fn credited_gain(&self) -> f64 {
        self.expected_gain.unwrap_or_else(|| cautious_gain(self.fixed, self.broken))
    }

    /// The comment lines that go above the rule, each with its line end.
    pub fn comments(&self) -> String {
        let rate = (self.fired > 0).then(|| f64::from(self.correct) / f64::from(self.fired));
        let on_gold = Performance { gain: self.gain_on_gold(), rate };
        let expected = Performance { gain: self.credited_gain(), rate: self.held_out_rate };
        let figures = self.gold.map(|gold| Fit::figures_line(gold, on_gold, expected) + "\n");
        format!("{}\n{}", Fit::learned_line(self.fixed, self.broken), figures.unwrap_or_default())
    }

    /// The rule as it is written into the rule file.
    pub fn text(&self) -> String {
        let header = format!("RULE {} {}", self.name, self.options);
        format!("{}{}\n{}", self.comments(), header.trim_end(), self.body)
    }
}
