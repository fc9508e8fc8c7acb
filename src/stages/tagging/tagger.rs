//! Compiled tagging rules with their model: the three phases, run whole or again in part.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::agenda::Agenda;
use super::cascade::{Cascade, Errand};
use super::chooser::Chooser;
use super::cohorts::{Act, Cohorts, Deed};
use super::rule::{Phase, TaggingRule};
use super::syntax;
use crate::corpus::{Case, Knowledge, Tag, Words};
use crate::rules::{Diagnostic, Probe, RuleFile, RuleId};
use crate::stages::lexical::Order;
use crate::stages::{Model, Resources};

pub(super) struct Tagger {
    pub resources: Arc<Resources>,
    pub order: Option<Order>,
    pub diagnostics: Vec<Diagnostic>,
    pub selections: Cascade,
    pub corrections: Cascade,
    file: Arc<RuleFile>,
    places: FxHashMap<RuleId, (Phase, usize)>,
    probes: OnceLock<Vec<Probe>>,
}

/// All that happened to one sentence, from which any state on the way can be rebuilt.
#[derive(Debug)]
pub(super) struct History {
    pub selections: Vec<Act>,
    /// Each word's tag before the corrections.
    pub chosen: Vec<Tag>,
    pub corrections: Vec<Act>,
}

impl History {
    pub(super) fn acts(&self) -> impl Iterator<Item = &Act> {
        self.selections.iter().chain(&self.corrections)
    }

    pub(super) fn final_tags(&self) -> Vec<Tag> {
        let mut tags = self.chosen.clone();
        for act in &self.corrections {
            if let Deed::Leave(left) = &act.deed {
                tags[act.word as usize] = left[0];
            }
        }
        tags
    }
}

impl Tagger {
    pub(super) fn new(resources: Arc<Resources>, file: Arc<RuleFile>, model: Model) -> Self {
        let (rules, diagnostics) = syntax::compile(&file, &resources);
        let (selections, corrections): (Vec<_>, Vec<_>) =
            rules.into_iter().partition(|rule| rule.phase() == Phase::Selection);
        let numbered = selections.iter().enumerate().chain(corrections.iter().enumerate());
        Self {
            order: resources.settings.lexical.order(model),
            places: numbered.map(|(index, rule)| (rule.id, (rule.phase(), index))).collect(),
            selections: Cascade::new(selections),
            corrections: Cascade::new(corrections),
            probes: OnceLock::new(),
            resources,
            diagnostics,
            file,
        }
    }

    pub(super) fn probes(&self) -> &[Probe] {
        self.probes.get_or_init(|| Probe::usual(&syntax::scope(&self.file, &self.resources)))
    }

    /// The rule, if it runs.
    pub(super) fn rule(&self, id: RuleId) -> Option<&TaggingRule> {
        self.places.get(&id).map(|&(phase, index)| match phase {
            Phase::Selection => &self.selections.rules[index],
            Phase::Correction => &self.corrections.rules[index],
        })
    }

    /// A running rule's place within its phase.
    pub(super) fn index(&self, id: RuleId) -> usize {
        self.places[&id].1
    }

    pub(super) fn chooser(&self, knowledge: Knowledge) -> Chooser<'_> {
        let markov = |order| Chooser::Markov(self.resources.lexical_model(knowledge), order);
        self.order.map_or(Chooser::MostFrequent, markov)
    }

    pub(super) fn offered<'a>(&'a self, words: &'a Words, knowledge: Knowledge) -> Cohorts<'a> {
        Cohorts::offered(words, self.resources.lexicon(knowledge))
    }

    pub(super) fn chosen<'a>(
        &'a self,
        words: &'a Words,
        knowledge: Knowledge,
        tags: &[Tag],
    ) -> Cohorts<'a> {
        Cohorts::chosen(words, self.resources.lexicon(knowledge), tags)
    }

    /// `earlier`, a history of the same words under any rules,
    /// spares the model the parts of the sentence where nothing has changed.
    pub(super) fn tag(
        &self,
        words: &Words,
        knowledge: Knowledge,
        errand: Errand,
        earlier: Option<&History>,
    ) -> History {
        let mut cohorts = self.offered(words, knowledge);
        let earlier = earlier.map(|past| (cohorts.clone().after(&past.selections), &past.chosen));
        let plan = self.selections.plan(&cohorts);
        let selections = self.selections.run(&mut cohorts, Agenda::new(&plan), errand);
        let chosen = match earlier {
            Some((left, tags)) => self.chooser(knowledge).choose_again(&cohorts, &left, tags),
            None => self.chooser(knowledge).choose(&cohorts),
        };
        let mut cohorts = self.chosen(words, knowledge, &chosen);
        let plan = self.corrections.plan(&cohorts);
        let corrections = self.corrections.run(&mut cohorts, Agenda::new(&plan), errand);
        History { selections, chosen, corrections }
    }

    /// The sentence as `rule` finds it, given the `history` of the rules that come before it.
    /// Not for a rule that sees later acts, since those are not in the rules' order.
    pub(super) fn before<'a>(
        &'a self,
        rule: &TaggingRule,
        case: Case<'a>,
        history: &History,
    ) -> Cohorts<'a> {
        let (words, own) = (&case.gold.words, self.places[&rule.id]);
        let (start, acts) = match rule.phase() {
            Phase::Selection => (self.offered(words, case.knowledge), &history.selections),
            Phase::Correction => {
                (self.chosen(words, case.knowledge, &history.chosen), &history.corrections)
            }
        };
        let is_earlier = |act: &Act| {
            self.places
                .get(&act.rule)
                .is_some_and(|&(phase, index)| phase == own.0 && index < own.1)
        };
        start.after(&acts[..acts.partition_point(is_earlier)])
    }

    /// Each word's tags, the final one first, with how far each falls below the best.
    pub(super) fn alternatives(
        &self,
        words: &Words,
        knowledge: Knowledge,
        history: &History,
    ) -> Vec<Vec<(Tag, f32)>> {
        let left = self.offered(words, knowledge).after(&history.selections);
        let settings = &self.resources.settings.lexical;
        let mut ranked = match self.chooser(knowledge).trellis(&left, 0..words.len()) {
            Some(trellis) => trellis.alternatives(settings),
            None => (0..words.len()).map(|word| by_frequency(&left, word)).collect(),
        };
        for (tags, last) in ranked.iter_mut().zip(history.final_tags()) {
            tags.retain(|(tag, _)| *tag != last);
            tags.insert(0, (last, 0.0));
        }
        for act in &history.corrections {
            ranked[act.word as usize].truncate(1);
        }
        ranked
    }
}

fn by_frequency(cohorts: &Cohorts<'_>, word: usize) -> Vec<(Tag, f32)> {
    let weight = |tag: Tag| {
        let mut readings = cohorts.lexicon.readings(cohorts.words.symbols()[word]);
        let count = readings.find(|reading| reading.tag == tag).map_or(0, |reading| reading.count);
        (count as f32 + 0.5).ln()
    };
    let tags = cohorts.tags(word);
    tags.iter().map(|&tag| (tag, weight(tags[0]) - weight(tag))).collect()
}
