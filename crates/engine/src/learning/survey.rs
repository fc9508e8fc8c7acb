//! Fills the templates at the errors under one head, and counts what each filling would break.

use std::cell::OnceCell;

use itertools::Itertools;
use rulebench_text::{Ordered, Symbol, SymbolTable};
use rustc_hash::FxHashMap;

use super::template::{Filling, Template, Templates, for_each_filling};
use crate::{Column, Remedy, Site, TrainingSet};

/// Right sites are read in batches of this many, so that hopeless fillings are dropped early.
const BATCH: usize = 2048;
/// A gate's sites are read on their own if no more than one in this many passes it.
const NARROW_GATE: usize = 3;

/// The sites that rules with one head can act at.
#[derive(Debug, Default)]
pub(super) struct Group {
    pub head: Symbol,
    pub wrong: Vec<Site>,
    pub right: Vec<Site>,
}

impl Group {
    /// Groups sites by head, in order of first appearance.
    pub(super) fn gather(sites: Vec<Site>) -> Vec<Self> {
        let mut places: FxHashMap<Symbol, usize> = FxHashMap::default();
        let mut groups: Vec<Self> = Vec::new();
        for site in sites {
            let place = *places.entry(site.head).or_insert_with(|| {
                groups.push(Self { head: site.head, ..Self::default() });
                groups.len() - 1
            });
            match site.remedy {
                Remedy::Leave => groups[place].right.push(site),
                Remedy::Action(_) => groups[place].wrong.push(site),
            }
        }
        groups
    }
}

/// A filled template that seems worth trying.
#[derive(Debug)]
pub(super) struct ScoredFilling {
    pub group: usize,
    pub template: usize,
    pub filling: Filling,
    pub action: Symbol,
    /// The errors that it mends: indices into [`Group::wrong`].
    pub mends: Vec<u32>,
    pub breaks: usize,
}

/// The columns of some sites, each read when a template first needs it.
struct SiteColumns<'a> {
    training_set: &'a dyn TrainingSet,
    templates: &'a Templates,
    sites: &'a [Site],
    /// A value that fewer sites have is left out.
    least: usize,
    columns: Vec<OnceCell<Column>>,
}

impl<'a> SiteColumns<'a> {
    fn new(training_set: &'a dyn TrainingSet, templates: &'a Templates, sites: &'a [Site]) -> Self {
        Self {
            training_set,
            templates,
            sites,
            least: 1,
            columns: vec![OnceCell::new(); templates.probes.len()],
        }
    }

    fn column(&self, probe: usize) -> &Column {
        self.columns[probe].get_or_init(|| {
            let column = self.training_set.read(&self.templates.probes[probe], self.sites);
            if self.least > 1 { column.common(self.least) } else { column }
        })
    }

    /// The sites that pass `gate`, if they are few.
    fn narrowed(&self, gate: &Gate) -> Option<Vec<Site>> {
        let (column, most) = (self.column(gate.probe?), self.sites.len() / NARROW_GATE);
        let passes = |site: &usize| column.get(*site).iter().any(|it| *gate.values.get(*it));
        let passing = (0..self.sites.len()).filter(passes).take(most + 1);
        Some(passing.map(|site| self.sites[site]).collect_vec()).filter(|sites| sites.len() <= most)
    }

    fn for_each_filling(&self, template: &Template, mut visit: impl FnMut(usize, Filling)) {
        let columns = template.iter().map(|&probe| self.column(probe)).collect_vec();
        for site in 0..self.sites.len() {
            for_each_filling(&columns, site, |filling| visit(site, filling));
        }
    }
}

/// A filling's best action, and its score so far.
#[derive(Clone, Copy)]
struct BestAction {
    action: Symbol,
    mends: usize,
    breaks: usize,
}

/// Templates that start with the same test, and its values in the fillings that are still in the
/// running. Where it has none of them, their other tests need not be read.
#[derive(Default)]
struct Gate {
    probe: Option<usize>,
    templates: Vec<usize>,
    values: SymbolTable<bool>,
}

impl Gate {
    fn all(templates: &Templates, standings: &[FxHashMap<Filling, BestAction>]) -> Vec<Self> {
        let mut gates: FxHashMap<Option<usize>, Self> = FxHashMap::default();
        for (template, fillings) in standings.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
            let probe = templates.templates[template].first().copied();
            let gate = gates.entry(probe).or_insert_with(|| Self { probe, ..Self::default() });
            gate.templates.push(template);
            fillings.keys().for_each(|filling| *gate.values.get_mut(filling[0]) = true);
        }
        gates.into_values().collect()
    }
}

/// Drops the fillings that break so many of the `right` sites that they gain less than `floor`.
fn count_breaks(
    training_set: &dyn TrainingSet,
    templates: &Templates,
    right: &[Site],
    standings: &mut [FxHashMap<Filling, BestAction>],
    floor: usize,
) {
    let mut gates = Vec::new();
    for (number, batch) in (1usize..).zip(right.chunks(BATCH)) {
        // Most fillings drop out early, so the gates are rebuilt ever less often.
        if number.is_power_of_two() {
            gates = Gate::all(templates, standings);
        }
        let whole = SiteColumns::new(training_set, templates, batch);
        for gate in &gates {
            let few = whole.narrowed(gate);
            let narrow = few.as_ref().map(|sites| SiteColumns::new(training_set, templates, sites));
            for &template in &gate.templates {
                let (fillings, sheet) =
                    (&mut standings[template], narrow.as_ref().unwrap_or(&whole));
                if fillings.is_empty() {
                    continue;
                }
                sheet.for_each_filling(&templates.templates[template], |_, filling| {
                    let Some(standing) = fillings.get_mut(&filling) else { return };
                    standing.breaks += 1;
                    if standing.mends < standing.breaks + floor {
                        fillings.remove(&filling);
                    }
                });
            }
        }
    }
}

/// Every filling under `groups[index]` whose net gain is at least `floor`.
pub(super) fn survey(
    training_set: &dyn TrainingSet,
    templates: &Templates,
    groups: &[Group],
    index: usize,
    floor: usize,
) -> Vec<ScoredFilling> {
    let group = &groups[index];
    if group.wrong.len() < floor {
        return Vec::new();
    }
    // A filling mends no more errors than have each of its values.
    let errors =
        SiteColumns { least: floor, ..SiteColumns::new(training_set, templates, &group.wrong) };
    let mut standings =
        templates.templates.iter().map(|template| propose(&errors, template, floor)).collect_vec();
    count_breaks(training_set, templates, &group.right, &mut standings, floor);
    let mut scored = Vec::new();
    for (template, fillings) in standings.iter().enumerate().filter(|(_, left)| !left.is_empty()) {
        let mut mends: FxHashMap<Filling, Vec<u32>> = FxHashMap::default();
        errors.for_each_filling(&templates.templates[template], |site, filling| {
            if fillings
                .get(&filling)
                .is_some_and(|standing| group.wrong[site].remedy == Remedy::Action(standing.action))
            {
                mends.entry(filling).or_default().push(site as u32);
            }
        });
        scored.extend(mends.into_iter().ordered_by_key(|(filling, _)| *filling).map(
            |(filling, mends)| {
                let BestAction { action, breaks, .. } = fillings[&filling];
                ScoredFilling { group: index, template, filling, action, mends, breaks }
            },
        ));
    }
    scored
}

/// The fillings that mend at least `floor` errors, each with the action that mends the most.
fn propose(
    errors: &SiteColumns<'_>,
    template: &Template,
    floor: usize,
) -> FxHashMap<Filling, BestAction> {
    let mut counts: FxHashMap<(Filling, Symbol), usize> = FxHashMap::default();
    counts.reserve(errors.sites.len());
    errors.for_each_filling(template, |site, filling| {
        if let Remedy::Action(action) = errors.sites[site].remedy {
            *counts.entry((filling, action)).or_default() += 1;
        }
    });
    let mut best: FxHashMap<Filling, BestAction> = FxHashMap::default();
    for ((filling, action), mends) in counts.into_iter().filter(|&(_, mends)| mends >= floor) {
        let rival = BestAction { action, mends, breaks: 0 };
        let standing = best.entry(filling).or_insert(rival);
        if (mends, action) > (standing.mends, standing.action) {
            *standing = rival;
        }
    }
    best
}
