//! Widens a filling by its near-twins: fillings that differ from it in one value.

use std::cmp::Reverse;

use itertools::Itertools;
use rulebench_corpus::Cases;
use rulebench_rules::{Attribute, Probe};
use rulebench_text::{Ordered, Symbol};
use rustc_hash::FxHashMap;

use super::effects::FoldEffects;
use super::survey::{Group, ScoredFilling};
use crate::{Effect, LearnedTest, Remedy, Site, TrainingSet};

/// More alternatives than this are no longer read by whoever reviews the rule.
const MOST_ALTERNATIVES: usize = 16;

pub(super) struct Twins<'a> {
    pub training_set: &'a dyn TrainingSet,
    pub cases: &'a Cases,
    pub least_gain: usize,
}

impl Twins<'_> {
    /// The filling's tests, with alternatives at the test where they gain the most.
    pub(super) fn widen(
        &self,
        scored: &ScoredFilling,
        probes: &[Probe],
        group: &Group,
    ) -> Vec<LearnedTest> {
        let current = |sites: &[Site]| {
            sites.iter().filter(|site| self.training_set.is_current(site)).copied().collect_vec()
        };
        let wrong = current(&group.wrong);
        // `known=yes|no` would say nothing.
        let can_widen = |attribute: Attribute| attribute != Attribute::Tags && !attribute.is_flag();
        let slots = (0..probes.len()).filter(|&slot| can_widen(probes[slot].attribute()));
        let options =
            slots.map(|slot| (slot, self.alternatives(scored, probes, slot, &wrong, &group.right)));
        let best = options
            .min_by_key(|(_, values)| Reverse(values.iter().map(|(_, gain)| gain).sum::<i64>()));
        let (slot, values) = best.unwrap_or_default();
        tests(scored, probes, slot, &values.iter().map(|(value, _)| *value).collect_vec())
    }

    /// The other values at `slot` that would pass as rules of their own, the best first.
    fn alternatives(
        &self,
        scored: &ScoredFilling,
        probes: &[Probe],
        slot: usize,
        wrong: &[Site],
        right: &[Site],
    ) -> Vec<(Symbol, i64)> {
        let mut effects: FxHashMap<Symbol, FoldEffects> = FxHashMap::default();
        self.for_each_value(scored, probes, slot, wrong, |site, value| {
            let mended = site.remedy == Remedy::Action(scored.action);
            let effect = if mended { Effect::Fixed } else { Effect::StillWrong };
            effects.entry(value).or_default().record(self.cases.get(site.case).fold, effect);
        });
        effects.retain(|value, effects| {
            *value != scored.filling[slot] && effects.passes(self.least_gain)
        });
        if !effects.is_empty() {
            self.for_each_value(scored, probes, slot, right, |site, value| {
                if let Some(effects) =
                    effects.get_mut(&value).filter(|_| self.training_set.is_current(site))
                {
                    effects.record(self.cases.get(site.case).fold, Effect::Broken);
                }
            });
        }
        // A twin that only just gains would lower the rule's rate, and is better left to a narrower rule.
        let sound = effects.into_iter().filter(|(_, effects)| {
            effects.passes(self.least_gain)
                && effects.total().fixed() >= 2 * effects.total().broken()
        });
        let gains = sound.map(|(value, effects)| (value, effects.total().net()));
        gains
            .ordered_by_key(|&(value, gain)| (Reverse(gain), value))
            .take(MOST_ALTERNATIVES - 1)
            .collect()
    }

    /// Visits the values at `slot` of the sites that pass the filling's other tests.
    fn for_each_value(
        &self,
        scored: &ScoredFilling,
        probes: &[Probe],
        slot: usize,
        sites: &[Site],
        mut visit: impl FnMut(&Site, Symbol),
    ) {
        let mut sites = std::borrow::Cow::Borrowed(sites);
        for (other, probe) in probes.iter().enumerate().filter(|&(other, _)| other != slot) {
            let column = self.training_set.read(probe, &sites);
            let passing = sites
                .iter()
                .enumerate()
                .filter(|&(index, _)| column.get(index).contains(&scored.filling[other]));
            sites = passing.map(|(_, site)| *site).collect_vec().into();
        }
        let column = self.training_set.read(&probes[slot], &sites);
        for (index, site) in sites.iter().enumerate() {
            column.get(index).iter().for_each(|&value| visit(site, value));
        }
    }
}

/// The filling's tests, with `alternatives` added at `slot`.
pub(super) fn tests(
    scored: &ScoredFilling,
    probes: &[Probe],
    slot: usize,
    alternatives: &[Symbol],
) -> Vec<LearnedTest> {
    let test = |(index, &probe): (usize, &Probe)| {
        let others = alternatives.iter().copied().filter(|_| index == slot);
        LearnedTest { probe, values: [scored.filling[index]].into_iter().chain(others).collect() }
    };
    probes.iter().enumerate().map(test).collect()
}
