//! Collects the challenges in the gold, and keeps the weights that are fitted to them.

use std::collections::VecDeque;
use std::fmt::Debug;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rulebench_corpus::{Case, Cases, Knowledge};
use rulebench_rules::{RuleFile, RuleId};
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::parallel;
use rulebench_text::storage::fingerprint;
use rustc_hash::FxHashMap;

use super::estimate::estimate;
use super::{Weighing, Weights};
use crate::{Layer, Model, Outcome, Resources, StageId};

/// The weights for each knowledge, by [`Knowledge::index`].
type AllWeights = Arc<[Weights]>;

/// One program's weights, fitted when first needed.
pub struct Fitting {
    resources: Arc<Resources>,
    stage: StageId,
    model: Model,
    /// The rules that the challenges depend on, and whether each is weighed.
    inputs: FxHashMap<RuleId, bool>,
    /// A hash of the stage, the model with its settings, and those rules in their order.
    key: u64,
    fit: OnceLock<Arc<FittedGold>>,
    weights: OnceLock<AllWeights>,
}

struct FittedGold {
    /// Each gold sentence's outcome with no weights. Its corrections may be out of date.
    outcomes: Vec<Arc<Outcome>>,
    weights: AllWeights,
}

/// The weights last fitted, by their key. Other screens and later stages compile the rules that have
/// just been scored, and need not fit them again.
#[derive(Debug, Default)]
pub struct RecentWeights(Mutex<VecDeque<(u64, AllWeights)>>);

impl RecentWeights {
    /// Enough to outlast the fits that find each rule's gain.
    const KEPT: usize = 1024;

    fn get(&self, key: u64) -> Option<AllWeights> {
        let recent = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        recent.iter().find(|(known, _)| *known == key).map(|(_, weights)| Arc::clone(weights))
    }

    fn add(&self, key: u64, weights: &AllWeights) {
        let mut recent = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        recent.push_front((key, Arc::clone(weights)));
        recent.truncate(Self::KEPT);
    }
}

/// Whether an edit may have changed a case's outcome, other than through the weights.
pub type Touches<'a> = &'a (dyn Fn(Case<'_>, &Outcome) -> bool + Sync);

impl Fitting {
    /// `inputs` are the running rules of `file` that are weighed or act before the model, in order.
    pub fn new(
        resources: &Arc<Resources>,
        stage: StageId,
        model: Model,
        settings: &dyn Debug,
        file: &RuleFile,
        inputs: impl Iterator<Item = RuleId>,
    ) -> Self {
        let mut rules: Vec<_> = inputs.filter_map(|id| file.rule(id)).collect();
        if !rules.iter().any(|rule| rule.weighed) {
            rules.clear();
        }
        let meanings = rules.iter().map(|rule| (rule.id.as_str(), rule.fingerprint, rule.level));
        Self {
            resources: Arc::clone(resources),
            stage,
            model,
            inputs: rules.iter().map(|rule| (rule.id, rule.weighed)).collect(),
            key: fingerprint(&(
                stage.name,
                model,
                format!("{settings:?}"),
                meanings.collect::<Vec<_>>(),
            )),
            fit: OnceLock::new(),
            weights: OnceLock::new(),
        }
    }

    /// Whether any rule is weighed.
    #[inline]
    pub fn is_needed(&self) -> bool {
        !self.inputs.is_empty()
    }

    /// Whether a change to `rule` can change the weights.
    pub fn depends_on(&self, rule: RuleId) -> bool {
        self.inputs.contains_key(&rule)
    }

    pub fn is_weighed(&self, rule: RuleId) -> bool {
        self.inputs.get(&rule) == Some(&true)
    }

    /// The outcome of `case` with no weights, if it is one that they were fitted on.
    pub fn unweighed(&self, case: Case<'_>) -> Option<&Outcome> {
        let (fit, gold) = (self.fit.get()?, self.gold());
        let outcome = fit.outcomes.get(case.id.index())?;
        let own = gold.get(case.id);
        (std::ptr::eq(own.gold, case.gold) && own.knowledge == case.knowledge).then_some(outcome)
    }

    fn gold(&self) -> Cases {
        Cases::cross_validated(Arc::clone(&self.resources.gold(self.stage).0))
    }

    fn cached(&self, build: impl FnOnce() -> AllWeights) -> AllWeights {
        let Resources { dictionary, derived, .. } = &*self.resources;
        if let Some(weights) = derived.weights.get(self.key) {
            return weights;
        }
        // The lexicon is counted from the gold of words and tags.
        let gold = [Layer::Words, Layer::Tags, self.stage.gives]
            .map(|layer| self.resources.gold(layer).fingerprint());

        let inputs = (self.key, gold, dictionary.fingerprint());
        let name = format!("weights-{}-{}", self.stage, self.model);
        let weights = self.resources.cached(&name, Knowledge::Whole, inputs, build);
        derived.weights.add(self.key, &weights);
        weights
    }
}

impl dyn Weighing + '_ {
    /// The weights fitted on the gold within `knowledge`.
    pub fn weights(&self, knowledge: Knowledge) -> &Weights {
        let fitting = self.fitting();
        if !fitting.is_needed() {
            return Weights::NONE;
        }
        let all = fitting.weights.get_or_init(|| {
            let fit = || self.fit_anew(None, &Control::default()).expect("nothing can cancel it");
            fitting.cached(|| parallel::on_own_threads(fit).weights)
        });
        &all[knowledge.index()]
    }

    /// The weight that new text gets, if `rule` is weighed.
    pub fn weight(&self, rule: RuleId) -> Option<f64> {
        // Rounded again, since most hundredths are not the same number in both precisions.
        let weight = || f64::from(self.weights(Knowledge::Whole).of(rule) * 100.0).round() / 100.0;
        self.fitting().is_weighed(rule).then(weight)
    }

    /// Fits the weights now, so that the work can be followed and stopped. `earlier` is the same
    /// stage with the same model before an edit, and what the edit touches.
    pub fn fit(
        &self,
        earlier: Option<(&dyn Weighing, Touches<'_>)>,
        control: &Control,
    ) -> Result<(), Cancelled> {
        let fitting = self.fitting();
        if fitting.fit.get().is_some() {
            return Ok(());
        }
        let earlier = earlier.and_then(|(program, touches)| {
            Some((program.fitting().key, program.fitting().fit.get()?, touches))
        });
        let fit = match earlier {
            Some((key, fit, _)) if key == fitting.key => Arc::clone(fit),
            _ => Arc::new(
                self.fit_anew(earlier.map(|(_, fit, touches)| (&**fit, touches)), control)?,
            ),
        };
        fitting.resources.derived.weights.add(fitting.key, &fit.weights);
        fitting.weights.get_or_init(|| Arc::clone(&fit.weights));
        fitting.fit.get_or_init(|| fit);
        Ok(())
    }

    fn fit_anew(
        &self,
        earlier: Option<(&FittedGold, Touches<'_>)>,
        control: &Control,
    ) -> Result<FittedGold, Cancelled> {
        let gold = self.fitting().gold();
        let outcomes = gold.map(control, |case| {
            match earlier.map(|(fit, touches)| (&fit.outcomes[case.id.index()], touches)) {
                Some((outcome, touches)) if !touches(case, outcome) => Arc::clone(outcome),
                past => Arc::new(self.judge_with(case, past.map(|(it, _)| &**it), Weights::NONE)),
            }
        })?;
        let is_as_before = |fit: &&FittedGold| {
            let mut pairs = fit.outcomes.iter().zip(&outcomes);
            pairs.all(|(old, new)| Arc::ptr_eq(old, new) || old.challenges == new.challenges)
        };
        let weights = match earlier.map(|(fit, _)| fit).filter(is_as_before) {
            Some(fit) => Arc::clone(&fit.weights),
            None => estimate(gold.iter().zip(&outcomes).flat_map(|(case, outcome)| {
                outcome.challenges.iter().map(move |judged| (case.fold, judged))
            }))
            .into(),
        };
        Ok(FittedGold { outcomes, weights })
    }
}
