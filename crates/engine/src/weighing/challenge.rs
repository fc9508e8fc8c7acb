//! Answers that weighed rules prefer to the model's, and the choice between them.

use itertools::Itertools;
use rulebench_rules::RuleId;
use rulebench_text::Span;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// A model is wrong more often than its large margins say, so those beyond this count for less and
/// less.
const TEMPER: f32 = 4.0;

/// For each rule, how many more of its decisions one answer meets than another.
pub type Votes = SmallVec<[(RuleId, i32); 2]>;

/// What speaks for and against an answer other than the model's first choice.
#[derive(Clone, Debug, PartialEq)]
pub struct Challenge {
    /// How far the model's score for it falls below that of the first choice, tempered.
    pub margin: f32,
    /// For each rule with a decision that only one of the two meets.
    pub votes: Votes,
}

impl Challenge {
    /// Each of `decisions` is a rule, whether the first choice meets it, and whether the other does.
    pub fn new(margin: f32, decisions: impl IntoIterator<Item = (RuleId, bool, bool)>) -> Self {
        let mut votes = Votes::new();
        for (rule, _, other) in decisions.into_iter().filter(|(_, first, other)| first != other) {
            let vote = if other { 1 } else { -1 };
            match votes.iter_mut().find(|(voter, _)| *voter == rule) {
                Some((_, sum)) => *sum += vote,
                None => votes.push((rule, vote)),
            }
        }
        Self { margin: TEMPER * (margin.max(0.0) / TEMPER).ln_1p(), votes }
    }

    pub fn involves(&self, rule: RuleId) -> bool {
        self.votes.iter().any(|(voter, _)| *voter == rule)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct JudgedChallenge {
    pub challenge: Challenge,
    /// How many more answers it has right than the first choice.
    pub gain: i64,
}

/// An `answer` that differs from the first choice only within `span`.
#[derive(Clone, Debug)]
pub struct Alternative<T> {
    pub span: Span,
    pub answer: T,
    pub challenge: Challenge,
}

/// How much of the model's margin each rule's decision makes up for. The default is none at all.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Weights(pub FxHashMap<RuleId, f32>);

impl Weights {
    pub const NONE: &Self = &Self(FxHashMap::with_hasher(rustc_hash::FxBuildHasher));

    pub fn of(&self, rule: RuleId) -> f32 {
        self.0.get(&rule).copied().unwrap_or(0.0)
    }

    fn support(&self, challenge: &Challenge) -> f32 {
        challenge.votes.iter().fold(0.0, |sum, &(rule, votes)| sum + self.of(rule) * votes as f32)
    }

    /// The places of the `challenges` that beat the first choice, the clearest winner first.
    pub fn winners<'a>(&self, challenges: impl IntoIterator<Item = &'a Challenge>) -> Vec<usize> {
        let leads = challenges.into_iter().map(|it| self.support(it) - it.margin).enumerate();
        let ahead = leads.filter(|&(_, lead)| lead > 0.0);
        ahead.sorted_by(|(_, one), (_, other)| other.total_cmp(one)).map(|(at, _)| at).collect()
    }

    /// The places of the winning `alternatives`, less those that overlap a clearer winner.
    pub fn choose<T>(&self, alternatives: &[Alternative<T>]) -> Vec<usize> {
        let mut taken: Vec<usize> = Vec::new();
        for place in self.winners(alternatives.iter().map(|it| &it.challenge)) {
            let span = alternatives[place].span;
            if !taken.iter().any(|&other| alternatives[other].span.overlaps(span)) {
                taken.push(place);
            }
        }
        taken
    }

    /// A weighed rule's line in a trace, from the `summary` of its decisions.
    pub fn annotate(&self, rule: RuleId, summary: &str) -> String {
        format!("weight {:.2} for {summary}", self.of(rule))
    }

    /// A trace's line on the `alternatives` that some rule prefers. `describe` says what each changes.
    pub fn explain<T>(
        &self,
        alternatives: &[Alternative<T>],
        describe: impl Fn(Span, &T) -> String,
    ) -> Option<String> {
        let taken = self.choose(alternatives);
        let is_wanted = |place: &usize| {
            alternatives[*place].challenge.votes.iter().any(|&(_, votes)| votes > 0)
        };
        let others = (0..alternatives.len()).filter(is_wanted).filter(|it| !taken.contains(it));
        let mut accounts = taken.iter().copied().chain(others).map(|place| {
            let Alternative { span, answer, challenge } = &alternatives[place];
            let verdict = if taken.contains(&place) { "taken" } else { "not taken" };
            let (change, support) = (describe(*span, answer), self.support(challenge));
            format!("{change} {verdict} (rules {support:.2}, model {:.2})", challenge.margin)
        });
        let accounts = accounts.join("; ");
        (!accounts.is_empty()).then(|| format!("weighed: {accounts}"))
    }
}
