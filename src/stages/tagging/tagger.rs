//! Compiled tagging rules with their model: the three phases, run whole or again in part.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::agenda::Agenda;
use super::cascade::{Cascade, Errand};
use super::chooser::{Chooser, log_frequency};
use super::cohorts::{Act, Cohorts, Deed};
use super::rule::{Phase, TaggingRule};
use super::syntax;
use super::weighing::Weighed;
use crate::corpus::{Case, Knowledge, Tag, Words};
use crate::rules::{Diagnostic, Probe, RuleFile, RuleId};
use crate::stages::lexical::Order;
use crate::stages::weighing::{Fitting, Weighing, Weights};
use crate::stages::{Model, Resources, StageKind};

pub(super) struct Tagger {
    pub resources: Arc<Resources>,
    pub order: Option<Order>,
    pub diagnostics: Vec<Diagnostic>,
    pub selections: Cascade,
    pub weighed_corrections: Cascade,
    pub corrections: Cascade,
    pub fitting: Fitting,
    pub file: Arc<RuleFile>,
    model: Model,
    places: FxHashMap<RuleId, (Phase, usize)>,
    probes: OnceLock<Vec<Probe>>,
}

/// All that happened to one sentence, from which any state on the way can be rebuilt.
#[derive(Debug)]
pub(super) struct History {
    pub selections: Vec<Act>,
    /// `None` unless some rule is weighed.
    pub weighed: Option<Arc<Weighed>>,
    /// Each word's tag before the corrections.
    pub chosen: Vec<Tag>,
    pub corrections: Vec<Act>,
}

impl History {
    pub(super) fn acts(&self) -> impl Iterator<Item = &Act> {
        let weighed = self.weighed.iter().flat_map(|weighed| weighed.corrections());
        self.selections.iter().chain(weighed).chain(&self.corrections)
    }

    /// The model's choice if no rule were weighed.
    pub(super) fn first_choice(&self) -> &[Tag] {
        self.weighed.as_ref().map_or(&self.chosen, |weighed| &weighed.first)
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
        Self { diagnostics, ..Self::of_rules(resources, file, model, rules) }
    }

    /// This tagger with `rule` switched off.
    pub(super) fn without_rule(&self, rule: RuleId) -> Self {
        let phases = [&self.selections, &self.weighed_corrections, &self.corrections];
        let rules = phases.into_iter().flat_map(|phase| &phase.rules).filter(|it| it.id != rule);
        let (resources, file) = (Arc::clone(&self.resources), Arc::clone(&self.file));
        Self::of_rules(resources, file, self.model, rules.cloned().collect())
    }

    fn of_rules(
        resources: Arc<Resources>,
        file: Arc<RuleFile>,
        model: Model,
        rules: Vec<TaggingRule>,
    ) -> Self {
        let (selections, corrections): (Vec<_>, Vec<_>) =
            rules.into_iter().partition(|rule| rule.phase() == Phase::Selection);
        let (weighed, corrections): (Vec<_>, Vec<_>) =
            corrections.into_iter().partition(|rule| rule.weighed);
        let phases = [&selections, &weighed, &corrections];
        let numbered = phases.into_iter().flat_map(|rules| rules.iter().enumerate());
        let model = resources.settings.lexical.resolve(model);
        let inputs = selections.iter().chain(&weighed).map(|rule| rule.id);
        Self {
            fitting: Fitting::new(&resources, StageKind::Tagging, model, &file, inputs),
            order: resources.settings.lexical.order(model),
            places: numbered.map(|(index, rule)| (rule.id, (rule.phase(), index))).collect(),
            selections: Cascade::new(selections),
            weighed_corrections: Cascade::new(weighed),
            corrections: Cascade::new(corrections),
            probes: OnceLock::new(),
            resources,
            diagnostics: Vec::new(),
            file,
            model,
        }
    }

    pub(super) fn probes(&self) -> &[Probe] {
        self.probes.get_or_init(|| Probe::usual(&syntax::scope(&self.file, &self.resources)))
    }

    /// The rule, if it runs.
    pub(super) fn rule(&self, id: RuleId) -> Option<&TaggingRule> {
        self.places.get(&id).map(|&(phase, index)| match phase {
            Phase::Selection => &self.selections.rules[index],
            Phase::WeighedCorrection => &self.weighed_corrections.rules[index],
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

    pub(super) fn weights(&self, knowledge: Knowledge) -> &Weights {
        <dyn Weighing>::weights(self, knowledge)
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
        self.tag_with(words, knowledge, errand, earlier, self.weights(knowledge))
    }

    pub(super) fn tag_with(
        &self,
        words: &Words,
        knowledge: Knowledge,
        errand: Errand,
        earlier: Option<&History>,
        weights: &Weights,
    ) -> History {
        let mut cohorts = self.offered(words, knowledge);
        let known = earlier.map(|it| (cohorts.clone().after(&it.selections), it.first_choice()));
        let plan = self.selections.plan(&cohorts);
        let selections = self.selections.run(&mut cohorts, Agenda::new(&plan), errand);
        let mut chosen = match known {
            Some((left, tags)) => self.chooser(knowledge).choose_again(&cohorts, &left, tags),
            None => self.chooser(knowledge).choose(&cohorts),
        };
        let mut weighed = None;
        if self.fitting.is_needed() {
            let found = self.weigh(&cohorts, knowledge, &selections, chosen, earlier);
            chosen = weighed.insert(found).choose(weights);
        }
        let mut cohorts = self.chosen(words, knowledge, &chosen);
        let plan = self.corrections.plan(&cohorts);
        let corrections = self.corrections.run(&mut cohorts, Agenda::new(&plan), errand);
        History { selections, weighed, chosen, corrections }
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
            Phase::WeighedCorrection => {
                return self.chosen(words, case.knowledge, history.first_choice());
            }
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
    let weight = |tag: Tag| log_frequency(cohorts, word, tag);
    let tags = cohorts.tags(word);
    tags.iter().map(|&tag| (tag, weight(tags[0]) - weight(tag))).collect()
}
