//! The one engine behind scores and `apply`: lattice, selections, model, corrections.

use std::sync::Arc;

use rulebench_corpus::Knowledge;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_engine::Model;
use rulebench_engine::weighing::{Fitting, Weighing, Weights};
use rulebench_rules::{Diagnostic, RuleFile, RuleId};
use rulebench_text::storage::fingerprint;
use rustc_hash::FxHashMap;

use super::correction::{Correction, Corrections};
use super::division::Division;
use super::lattice::{Bounds, Gap, Lattice};
use super::selection::{Constrained, Selection};
use super::weighing::Weighed;
use crate::lexical::Order;
use crate::segmentation::model::ranking::Ranker;
use crate::segmentation::rules::rule::{Act, SegmentationRule};
use crate::segmentation::rules::sites::sites;
use crate::segmentation::rules::syntax;
use crate::segmentation::{STAGE, Segmentation};

/// Where a rule stands in the running order.
#[derive(Clone, Copy, Debug)]
struct Rank {
    index: usize,
    /// A hash of the names before it, and of whether it selects or corrects.
    precedents: u64,
}

type Ranks = FxHashMap<RuleId, Rank>;

/// The selections that match somewhere in a sentence, and where.
type Sites<'a> = Vec<(&'a SegmentationRule, Arc<[Bounds]>)>;

pub struct Segmenter {
    pub stage: Arc<Segmentation>,
    pub file: Arc<RuleFile>,
    pub order: Option<Order>,
    pub selections: Vec<SegmentationRule>,
    pub corrections: Corrections,
    pub diagnostics: Vec<Diagnostic>,
    pub fitting: Fitting,
    model: Model,
    ranks: Arc<Ranks>,
}

/// All that was done to one sentence.
pub struct History {
    pub lattice: Arc<Lattice>,
    pub knowledge: Knowledge,
    pub gaps: Vec<Gap>,
    /// The model's choice, before any correction.
    pub chosen: Division,
    pub selections: Vec<Act>,
    /// `None` unless some rule is weighed.
    pub weighed: Option<Arc<Weighed>>,
    pub corrections: Vec<Act>,
    pub unconstrained: Arc<Division>,
    order: Option<Order>,
    ranks: Arc<Ranks>,
}

impl History {
    pub fn constrained(&self) -> Constrained<'_> {
        Constrained { lattice: &self.lattice, gaps: &self.gaps }
    }

    /// In the order in which they happened.
    pub fn acts(&self) -> impl Iterator<Item = &Act> {
        let weighed = self.weighed.iter().flat_map(|weighed| &weighed.corrections);
        self.selections.iter().chain(weighed).chain(&self.corrections)
    }

    /// The model's choice if no rule were weighed.
    pub fn first_choice(&self) -> &Division {
        self.weighed.as_ref().map_or(&self.chosen, |weighed| &weighed.first)
    }
}

impl Segmenter {
    pub fn new(stage: Arc<Segmentation>, file: Arc<RuleFile>, model: Model) -> Self {
        let (rules, diagnostics) = syntax::compile(&file, &stage.resources);
        Self { diagnostics, ..Self::of_rules(stage, file, model, rules) }
    }

    /// This segmenter with `rule` switched off.
    pub fn without_rule(&self, rule: RuleId) -> Self {
        let rules = self.selections.iter().chain(&self.corrections.rules);
        let rules = rules.filter(|it| it.id != rule).cloned().collect();
        Self::of_rules(Arc::clone(&self.stage), Arc::clone(&self.file), self.model, rules)
    }

    fn of_rules(
        stage: Arc<Segmentation>,
        file: Arc<RuleFile>,
        model: Model,
        rules: Vec<SegmentationRule>,
    ) -> Self {
        let (corrections, selections): (Vec<_>, Vec<_>) =
            rules.into_iter().partition(SegmentationRule::corrects);
        let mut so_far = 0;
        let rank = |(index, rule): (usize, &SegmentationRule)| {
            let precedents = fingerprint(&(so_far, rule.corrects()));
            so_far = fingerprint(&(so_far, rule.id.as_str()));
            (rule.id, Rank { index, precedents })
        };
        let ranks = Arc::new(selections.iter().chain(&corrections).enumerate().map(rank).collect());
        let order = stage.lexical.settings.order(model);
        let model = stage.lexical.settings.resolve(model);
        let inputs = selections.iter().chain(corrections.iter().filter(|rule| rule.weighed));
        let inputs = inputs.map(|rule| rule.id);
        let fitting =
            Fitting::new(&stage.resources, STAGE, model, &stage.lexical.settings, &file, inputs);
        let (corrections, diagnostics) = (Corrections::new(corrections), Vec::new());
        Self { stage, file, order, selections, corrections, diagnostics, fitting, model, ranks }
    }

    pub fn weights(&self, knowledge: Knowledge) -> &Weights {
        <dyn Weighing>::weights(self, knowledge)
    }

    pub fn rule(&self, id: RuleId) -> Option<&SegmentationRule> {
        let index = self.ranks.get(&id)?.index;
        self.selections
            .get(index)
            .or_else(|| self.corrections.rules.get(index - self.selections.len()))
    }

    pub fn lexicon(&self, knowledge: Knowledge) -> &Lexicon {
        self.stage.resources.lexicon(knowledge)
    }

    pub fn ranker(&self, knowledge: Knowledge) -> Ranker<'_> {
        Ranker { stage: &self.stage, knowledge, order: self.order }
    }

    /// Divides `text`. `earlier` is its history under any rules.
    pub fn segment(
        &self,
        text: &str,
        knowledge: Knowledge,
        earlier: Option<&History>,
    ) -> (History, Division) {
        self.segment_with(text, knowledge, earlier, self.weights(knowledge))
    }

    pub fn segment_with(
        &self,
        text: &str,
        knowledge: Knowledge,
        earlier: Option<&History>,
        weights: &Weights,
    ) -> (History, Division) {
        let lattice = earlier.map_or_else(
            || Arc::new(self.stage.lattice(text, knowledge)),
            |earlier| Arc::clone(&earlier.lattice),
        );
        let mut selections = Vec::new();
        let gaps = self.select(&lattice, knowledge, &self.sites(&lattice), None, &mut selections);
        selections.shrink_to_fit();
        let reusable = earlier.filter(|earlier| earlier.order == self.order);
        let unconstrained = reusable.map_or_else(
            || Arc::new(self.ranker(knowledge).unconstrained(&lattice)),
            |earlier| Arc::clone(&earlier.unconstrained),
        );
        let chosen = self.ranker(knowledge).best(
            Constrained { lattice: &lattice, gaps: &gaps },
            &unconstrained,
            reusable.map(|earlier| (&earlier.gaps[..], earlier.first_choice())),
        );
        let mut history = History {
            lattice,
            knowledge,
            gaps,
            chosen,
            selections,
            weighed: None,
            corrections: Vec::new(),
            unconstrained,
            order: self.order,
            ranks: Arc::clone(&self.ranks),
        };
        if self.fitting.is_needed() {
            let weighed = self.weigh(&history, reusable);
            history.chosen = history.weighed.insert(weighed).choose(weights);
        }
        let mut sentence = self.as_chosen(&history);
        self.corrections.run(&mut sentence, |rule| !rule.weighed, &mut history.corrections);
        history.corrections.shrink_to_fit();
        (history, sentence.division)
    }

    fn sites(&self, lattice: &Lattice) -> Sites<'_> {
        self.selections.iter().filter_map(|rule| Some((rule, sites(rule, lattice)?))).collect()
    }

    fn select(
        &self,
        lattice: &Lattice,
        knowledge: Knowledge,
        sites: &Sites<'_>,
        without: Option<RuleId>,
        acts: &mut Vec<Act>,
    ) -> Vec<Gap> {
        let mut sentence = Selection::new(lattice, self.lexicon(knowledge));
        for (rule, sites) in sites.iter().filter(|(rule, _)| without != Some(rule.id)) {
            let first = acts.len();
            sentence.decide(rule, sites, acts);
            acts[first..].iter().for_each(|act| sentence.carry_out(act));
        }
        sentence.gaps
    }

    /// Each of `rules` that may make a difference, with the final words if it were off.
    pub fn without_each(&self, rules: &[RuleId], history: &History) -> Vec<(RuleId, Division)> {
        let (lattice, knowledge) = (&*history.lattice, history.knowledge);
        let sites = std::cell::LazyCell::new(|| self.sites(lattice));
        let without = |&id: &RuleId| {
            let mut sentence = self.as_chosen(history);
            if !self.rule(id)?.corrects() {
                let gaps = self.select(lattice, knowledge, &sites, Some(id), &mut Vec::new());
                let earlier = Some((&history.gaps[..], &history.chosen));
                sentence.division = self.ranker(knowledge).best(
                    Constrained { lattice, gaps: &gaps },
                    &history.unconstrained,
                    earlier,
                );
                if sentence.division == history.chosen {
                    return None;
                }
            }
            self.corrections.run(&mut sentence, |it| it.id != id && !it.weighed, &mut Vec::new());
            Some((id, sentence.division))
        };
        rules.iter().filter_map(without).collect()
    }

    /// The sentence as the model left it.
    pub fn as_chosen(&self, history: &History) -> Correction<'_> {
        self.divided(history, &history.chosen)
    }

    fn divided(&self, history: &History, division: &Division) -> Correction<'_> {
        let (lattice, lexicon) = (Arc::clone(&history.lattice), self.lexicon(history.knowledge));
        Correction { lattice, lexicon, division: division.clone() }
    }

    /// Whether `id` follows the same rules as when `history` was made, or did nothing in it.
    pub fn keeps_its_place(&self, id: RuleId, history: &History) -> bool {
        let precedents = |ranks: &Ranks| ranks.get(&id).map(|rank| rank.precedents);
        history.acts().all(|act| act.rule != id)
            || precedents(&self.ranks) == precedents(&history.ranks)
    }

    /// Those of one phase's `acts` that came before `rule`'s turn.
    fn acts_before<'a>(&self, rule: &SegmentationRule, acts: &'a [Act]) -> &'a [Act] {
        let index = |id: RuleId| self.ranks.get(&id).map(|rank| rank.index);
        &acts[..acts.partition_point(|act| index(act.rule) < index(rule.id))]
    }

    /// The sentence as the selection `rule` finds it.
    pub fn before_selection<'a>(
        &'a self,
        rule: &SegmentationRule,
        history: &'a History,
    ) -> Selection<'a> {
        let mut sentence = Selection::new(&history.lattice, self.lexicon(history.knowledge));
        self.acts_before(rule, &history.selections).iter().for_each(|act| sentence.carry_out(act));
        sentence
    }

    /// The sentence as the correction `rule` finds it.
    pub fn before_correction(&self, rule: &SegmentationRule, history: &History) -> Correction<'_> {
        if rule.weighed {
            return self.divided(history, history.first_choice());
        }
        let mut sentence = self.as_chosen(history);
        sentence.replay(self.acts_before(rule, &history.corrections));
        sentence
    }

    /// What `rule` does when its turn comes, the rules before it having done as in `history`.
    pub fn rehearse(&self, rule: &SegmentationRule, history: &History) -> Vec<Act> {
        if rule.corrects() {
            let index = self.ranks[&rule.id].index - self.selections.len();
            let sentence = self.before_correction(rule, history);
            return sentence.decide_everywhere(rule, &self.corrections.requirements[index]);
        }
        let mut acts = Vec::new();
        if let Some(sites) = sites(rule, &history.lattice).filter(|sites| !sites.is_empty()) {
            self.before_selection(rule, history).decide(rule, &sites, &mut acts);
        }
        acts
    }
}
