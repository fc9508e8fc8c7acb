//! One stage's rules, run and judged on every case.

use std::sync::Arc;

use rulebench_corpus::{CaseId, Cases, Fold};
use rulebench_rules::{RuleFile, RuleId};
use rulebench_text::control::{Cancelled, Control};
use rustc_hash::FxHashMap;

use super::Counts;
use crate::stats::Tally;
use crate::{Outcome, Program};

/// The gains in one case. After an edit only the edited rule's is known at first.
#[derive(Clone, Debug, Default)]
pub(super) enum CaseGains {
    #[default]
    Unknown,
    Of(RuleId, i64),
    All(Arc<[(RuleId, i64)]>),
}

impl CaseGains {
    pub(super) fn of(&self, rule: RuleId) -> Option<i64> {
        match self {
            Self::Of(known, gain) if *known == rule => Some(*gain),
            Self::All(gains) => {
                Some(gains.iter().find(|(known, _)| *known == rule).map_or(0, |(_, gain)| *gain))
            }
            _ => None,
        }
    }
}

/// An immutable snapshot that is cheap to clone: the screen reads one while a worker derives the
/// next with [`Scorer::revise`] and [`Scorer::with_gains`].
#[derive(Clone)]
pub struct Scorer {
    pub(super) cases: Cases,
    pub(super) file: Arc<RuleFile>,
    pub(super) program: Arc<dyn Program>,
    pub(super) outcomes: Arc<[Arc<Outcome>]>,
    pub(super) case_gains: Arc<[CaseGains]>,
    /// The last gain worked out for each rule, which an edit to another rule may have outdated.
    pub(super) gains: FxHashMap<RuleId, i64>,
    /// For each rule, the sum of the squares of its gains in all cases, as last worked out. This is
    /// the variance that its gain would have if it helped and harmed by chance.
    pub(super) variances: FxHashMap<RuleId, f64>,
}

impl Scorer {
    /// Runs `program`, which was compiled from `file`, on every case. Gains are not yet known.
    pub fn new(
        cases: Cases,
        file: Arc<RuleFile>,
        program: Arc<dyn Program>,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let weighing = program.weighing();
        weighing.map_or(Ok(()), |weighing| weighing.fit(None, control))?;
        let outcomes = cases.map(control, |case| {
            Arc::new(program.judge(case, weighing.and_then(|it| it.fitting().unweighed(case))))
        })?;
        let case_gains = vec![CaseGains::Unknown; cases.len()].into();
        Ok(Self {
            cases,
            file,
            program,
            outcomes: outcomes.into(),
            case_gains,
            gains: FxHashMap::default(),
            variances: FxHashMap::default(),
        })
    }

    /// This scorer with every rule's gain up to date.
    pub fn with_gains(&self, control: &Control) -> Result<Self, Cancelled> {
        let refitted = self.gains_through_weights(control)?;
        let known = self.cases.map(control, |case| match &self.case_gains[case.id.index()] {
            CaseGains::All(gains) => Arc::clone(gains),
            _ => {
                let own = self.program.gains(case, self.outcome(case.id), None);
                own.into_iter().chain(refitted[case.id.index()].iter().copied()).collect()
            }
        })?;
        let mut gains: FxHashMap<RuleId, i64> =
            self.file.rules().iter().map(|rule| (rule.id, 0)).collect();
        let mut variances: FxHashMap<RuleId, f64> = FxHashMap::default();
        for &(rule, gain) in known.iter().flat_map(|gains| gains.iter()) {
            *gains.entry(rule).or_default() += gain;
            *variances.entry(rule).or_default() += (gain * gain) as f64;
        }
        Ok(Self {
            case_gains: known.into_iter().map(CaseGains::All).collect(),
            gains,
            variances,
            ..self.clone()
        })
    }

    pub fn cases(&self) -> &Cases {
        &self.cases
    }

    pub fn file(&self) -> &Arc<RuleFile> {
        &self.file
    }

    pub fn program(&self) -> &Arc<dyn Program> {
        &self.program
    }

    pub fn outcome(&self, case: CaseId) -> &Outcome {
        &self.outcomes[case.index()]
    }

    /// `None` unless the rule is weighed.
    pub fn weight(&self, rule: RuleId) -> Option<f64> {
        self.program.weighing()?.weight(rule)
    }

    pub fn counts(&self, rule: RuleId) -> Counts {
        Counts::of(self.outcomes.iter().flat_map(|outcome| outcome.firings_of(rule)))
    }

    /// The outcomes of the folds that are wanted, with no gains.
    pub fn in_folds(&self, is_wanted: impl Fn(Fold) -> bool) -> Self {
        let wanted = self.cases.iter().filter(|case| is_wanted(case.fold));
        let outcomes: Arc<[_]> =
            wanted.map(|case| Arc::clone(&self.outcomes[case.id.index()])).collect();
        Self {
            cases: self.cases.in_folds(is_wanted),
            case_gains: vec![CaseGains::Unknown; outcomes.len()].into(),
            outcomes,
            gains: FxHashMap::default(),
            ..self.clone()
        }
    }

    /// How many more answers are right in each fold than under `earlier`, a scorer of these cases.
    pub fn gains_by_fold(&self, earlier: &Self) -> [f64; Fold::COUNT] {
        let mut gains = [0.0; Fold::COUNT];
        for case in self.cases.iter() {
            let [now, before] = [self, earlier].map(|it| it.outcome(case.id).tally.right as f64);
            gains[case.fold.index()] += now - before;
        }
        gains
    }

    pub(super) fn each_outcome(&self) -> impl Iterator<Item = (CaseId, &Outcome)> {
        self.outcomes.iter().enumerate().map(|(index, outcome)| (CaseId::new(index), &**outcome))
    }

    /// The stage's final output against the gold. Its `f1` is the stage's headline figure.
    pub fn tally(&self) -> Tally {
        self.outcomes.iter().map(|outcome| outcome.tally).sum()
    }
}
