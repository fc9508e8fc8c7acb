//! Compiled tagging rules with their model: the three phases, run whole or again in part.

use std::sync::{Arc, OnceLock};

use rulebench_corpus::{Knowledge, Sentence, Tag, Words};
use rulebench_engine::weighing::{Fitting, Weighing, Weights};
use rulebench_engine::{Model, Resources};
use rulebench_rules::{Diagnostic, Probe, RuleFile, RuleId};
use rustc_hash::FxHashMap;

use super::agenda::Agenda;
use super::cascade::{Cascade, RunOptions};
use super::chooser::{Chooser, log_frequency};
use super::cohorts::{Act, ActKind, Cohorts};
use super::weighing::Weighed;
use crate::lexical::{LexicalModels, Order};
use crate::tagging::STAGE;
use crate::tagging::rules::rule::{Phase, TaggingRule};
use crate::tagging::rules::syntax;

pub struct Tagger {
    pub resources: Arc<Resources>,
    pub lexical: Arc<LexicalModels>,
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
pub struct History {
    pub selections: Vec<Act>,
    /// `None` unless some rule is weighed.
    pub weighed: Option<Arc<Weighed>>,
    /// Each word's tag before the corrections.
    pub chosen: Vec<Tag>,
    pub corrections: Vec<Act>,
}

impl History {
    pub fn acts(&self) -> impl Iterator<Item = &Act> {
        let weighed = self.weighed.iter().flat_map(|weighed| weighed.corrections());
        self.selections.iter().chain(weighed).chain(&self.corrections)
    }

    /// The model's choice if no rule were weighed.
    pub fn first_choice(&self) -> &[Tag] {
        self.weighed.as_ref().map_or(&self.chosen, |weighed| &weighed.first)
    }

    pub fn final_tags(&self) -> Vec<Tag> {
        let mut tags = self.chosen.clone();
        for act in &self.corrections {
            if let ActKind::Leave(left) = &act.kind {
                tags[act.word as usize] = left[0];
            }
        }
        tags
    }
}

impl Tagger {
    pub fn new(lexical: Arc<LexicalModels>, file: Arc<RuleFile>, model: Model) -> Self {
        let (rules, diagnostics) = syntax::compile(&file, &lexical.resources);
        Self { diagnostics, ..Self::of_rules(lexical, file, model, rules) }
    }

    /// This tagger with `rule` switched off.
    pub fn without_rule(&self, rule: RuleId) -> Self {
        let phases = [&self.selections, &self.weighed_corrections, &self.corrections];
        let rules = phases.into_iter().flat_map(|phase| &phase.rules).filter(|it| it.id != rule);
        let (lexical, file) = (Arc::clone(&self.lexical), Arc::clone(&self.file));
        Self::of_rules(lexical, file, self.model, rules.cloned().collect())
    }

    fn of_rules(
        lexical: Arc<LexicalModels>,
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
        let model = lexical.settings.resolve(model);
        let inputs = selections.iter().chain(&weighed).map(|rule| rule.id);
        Self {
            fitting: Fitting::new(
                &lexical.resources,
                STAGE,
                model,
                &lexical.settings,
                &file,
                inputs,
            ),
            order: lexical.settings.order(model),
            places: numbered.map(|(index, rule)| (rule.id, (rule.phase(), index))).collect(),
            selections: Cascade::new(selections),
            weighed_corrections: Cascade::new(weighed),
            corrections: Cascade::new(corrections),
            probes: OnceLock::new(),
            resources: Arc::clone(&lexical.resources),
            lexical,
            diagnostics: Vec::new(),
            file,
            model,
        }
    }

    pub fn probes(&self) -> &[Probe] {
        self.probes.get_or_init(|| Probe::usual(&syntax::scope(&self.file, &self.resources)))
    }

    /// The rule, if it runs.
    pub fn rule(&self, id: RuleId) -> Option<&TaggingRule> {
        self.places.get(&id).map(|&(phase, index)| match phase {
            Phase::Selection => &self.selections.rules[index],
            Phase::WeighedCorrection => &self.weighed_corrections.rules[index],
            Phase::Correction => &self.corrections.rules[index],
        })
    }

    /// A running rule's place within its phase.
    pub fn index(&self, id: RuleId) -> usize {
        self.places[&id].1
    }

    pub fn chooser(&self, knowledge: Knowledge) -> Chooser<'_> {
        let markov = |order| Chooser::Markov(self.lexical.model(knowledge), order);
        self.order.map_or(Chooser::MostFrequent, markov)
    }

    pub fn offered<'a>(&'a self, words: &'a Words, knowledge: Knowledge) -> Cohorts<'a> {
        Cohorts::offered(words, self.resources.lexicon(knowledge))
    }

    pub fn chosen<'a>(
        &'a self,
        words: &'a Words,
        knowledge: Knowledge,
        tags: &[Tag],
    ) -> Cohorts<'a> {
        Cohorts::chosen(words, self.resources.lexicon(knowledge), tags)
    }

    pub fn weights(&self, knowledge: Knowledge) -> &Weights {
        <dyn Weighing>::weights(self, knowledge)
    }

    /// `earlier`, a history of the same words under any rules,
    /// spares the model the parts of the sentence where nothing has changed.
    pub fn tag(
        &self,
        words: &Words,
        knowledge: Knowledge,
        options: RunOptions,
        earlier: Option<&History>,
    ) -> History {
        self.tag_with(words, knowledge, options, earlier, self.weights(knowledge))
    }

    pub fn tag_with(
        &self,
        words: &Words,
        knowledge: Knowledge,
        options: RunOptions,
        earlier: Option<&History>,
        weights: &Weights,
    ) -> History {
        let mut cohorts = self.offered(words, knowledge);
        let known = earlier.map(|it| (cohorts.clone().after(&it.selections), it.first_choice()));
        let plan = self.selections.plan(&cohorts);
        let selections = self.selections.run(&mut cohorts, Agenda::new(&plan), options);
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
        let corrections = self.corrections.run(&mut cohorts, Agenda::new(&plan), options);
        History { selections, weighed, chosen, corrections }
    }

    /// The sentence as `rule` finds it, given the `history` of the rules that come before it.
    /// Not for a rule that sees later acts, since those are not in the rules' order.
    pub fn before<'a>(
        &'a self,
        rule: &TaggingRule,
        words: &'a Words,
        knowledge: Knowledge,
        history: &History,
    ) -> Cohorts<'a> {
        let own = self.places[&rule.id];
        let (start, acts) = match rule.phase() {
            Phase::Selection => (self.offered(words, knowledge), &history.selections),
            Phase::WeighedCorrection => {
                return self.chosen(words, knowledge, history.first_choice());
            }
            Phase::Correction => {
                (self.chosen(words, knowledge, &history.chosen), &history.corrections)
            }
        };
        let is_earlier = |act: &Act| {
            self.places
                .get(&act.rule)
                .is_some_and(|&(phase, index)| phase == own.0 && index < own.1)
        };
        start.after(&acts[..acts.partition_point(is_earlier)])
    }

    /// The sentence with these `tags`, and with the rest of each word's reading.
    pub fn with_readings(&self, words: &Words, tags: Vec<Tag>, knowledge: Knowledge) -> Sentence {
        let mut sentence = Sentence { tags, ..words.clone().into() };
        self.lexical.readings.complete(&mut sentence, knowledge, self.order.is_some());
        sentence
    }

    /// Each word's tags, the final one first, with how far each falls below the best.
    pub fn alternatives(
        &self,
        words: &Words,
        knowledge: Knowledge,
        history: &History,
    ) -> Vec<Vec<(Tag, f32)>> {
        let left = self.offered(words, knowledge).after(&history.selections);
        let settings = &self.lexical.settings;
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
