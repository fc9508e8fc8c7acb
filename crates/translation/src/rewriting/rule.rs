//! A transfer or synthesis rule, ready to run.

use std::sync::OnceLock;

use rulebench_engine::body::probe;
use rulebench_rules::{
    Anchor, Attribute, Diagnostic, Need, Offsets, Parsed, Predicate, Probe, Rule, RuleFile, RuleId,
    Scope,
};
use rulebench_text::Symbol;

use super::context::{FIXED_ANCHORS, Own};
use super::syntax::Draft;
use super::tree::ROLE;
use super::{Id, OWN_ATTRIBUTES, Side, TargetTree};

/// The row of nodes that a rule's window moves along.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// The daughters of each phrase.
    Sisters,
    /// The words of the sentence, whatever phrases they are in.
    Words,
    /// The words of the sentence once they are chosen and inflected.
    Surface,
}

/// One numbered node of a window.
#[derive(Clone, Debug)]
pub(super) struct Slot<Test> {
    pub number: i32,
    pub test: Test,
    pub optional: bool,
    pub repeats: bool,
    /// Must be there, but is not rewritten.
    pub is_context: bool,
}

/// Words or feature values as a rule lists them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Term {
    Literal(Symbol),
    /// The values of the rule's path with this index.
    Read(usize),
    /// `*`: the translations that the word has.
    Current,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Wording {
    /// Each with its score.
    pub terms: Vec<(Term, f32)>,
    pub excluded: Vec<Symbol>,
}

#[derive(Clone, Debug)]
pub(super) struct Assignment {
    pub feature: Symbol,
    pub values: Vec<Term>,
}

#[derive(Clone, Debug)]
pub(super) enum Material {
    /// What the slot with this index matched.
    Slot(usize),
    /// The daughters of what it matched.
    Opened(usize),
    NewWord,
    NewPhrase(Vec<Item>),
}

#[derive(Clone, Debug)]
pub(super) struct Item {
    pub material: Material,
    pub is_head: bool,
    pub category: Option<Symbol>,
    pub wording: Option<Wording>,
    pub assignments: Vec<Assignment>,
}

impl Item {
    /// This item and all inside it.
    pub fn flattened(&self) -> Vec<&Self> {
        let inside = if let Material::NewPhrase(items) = &self.material { &items[..] } else { &[] };
        std::iter::once(self).chain(inside.iter().flat_map(Self::flattened)).collect()
    }

    pub fn slot(&self) -> Option<usize> {
        match self.material {
            Material::Slot(slot) | Material::Opened(slot) => Some(slot),
            _ => None,
        }
    }
}

/// One alternative for what replaces the window.
#[derive(Clone, Debug, Default)]
pub(super) struct Output {
    pub items: Vec<Item>,
    pub score: f32,
}

/// What `_Set` changes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Recipient {
    Slot(usize),
    Mother,
    Top,
}

/// `_Set($, mood=question)`
#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub recipient: Recipient,
    pub category: Option<Symbol>,
    pub assignments: Vec<Assignment>,
}

/// All that follows a rule's arrow.
#[derive(Clone, Debug, Default)]
pub(super) struct Action {
    pub outputs: Vec<Output>,
    pub settings: Vec<Setting>,
}

impl Action {
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.outputs.iter().flat_map(|output| &output.items).flat_map(Item::flattened)
    }

    fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        let set = self.settings.iter().flat_map(|setting| &setting.assignments);
        self.items().flat_map(|item| &item.assignments).chain(set)
    }
}

/// The categories and features that conditions may name.
#[derive(Clone, Debug)]
pub struct Names {
    pub categories: Vec<Symbol>,
    pub features: Vec<Symbol>,
}

impl Default for Names {
    fn default() -> Self {
        Self { categories: vec![TargetTree::default()[Id::ROOT].category], features: vec![*ROLE] }
    }
}

impl Names {
    /// Adds those that the rules of `file` bring in.
    pub fn learn_from(&mut self, file: &RuleFile) {
        let drafts = file.rules().iter().filter_map(|rule| Draft::parse(file, rule).ok());
        for Draft { action, .. } in drafts {
            let relabelled = action.settings.iter().filter_map(|setting| setting.category);
            self.categories
                .extend(action.items().filter_map(|item| item.category).chain(relabelled));
            self.features.extend(action.assignments().map(|assignment| assignment.feature));
        }
        for names in [&mut self.categories, &mut self.features] {
            names.sort_unstable();
            names.dedup();
        }
    }

    fn scope<'a>(&'a self, file: &'a RuleFile, anchors: &'a [&'a str]) -> Scope<'a> {
        let (tags, features) = (&self.categories[..], &self.features[..]);
        Scope { file, anchors, own_attributes: OWN_ATTRIBUTES, tags, features }
    }
}

/// Symbols of which a sentence must have one for a rule to match.
#[derive(Clone, Debug)]
pub(super) enum Key {
    Categories(Vec<Symbol>),
    Words(Vec<Symbol>),
    None,
}

#[derive(Clone, Debug)]
pub struct Rewrite {
    pub id: RuleId,
    pub reach: Reach,
    /// The text after the arrow.
    pub decision: Symbol,
    pub(super) side: Side,
    pub(super) slots: Vec<Slot<Predicate>>,
    pub(super) condition: Predicate,
    pub(super) probes: Vec<Probe>,
    pub(super) action: Action,
    /// Whether the rule only changes its nodes, and moves none.
    pub(super) in_place: bool,
    usual_probes: OnceLock<Vec<Probe>>,
}

impl Rewrite {
    pub fn compile(
        file: &RuleFile,
        rule: &Rule,
        side: Side,
        names: &Names,
        warnings: &mut Vec<Diagnostic>,
    ) -> Parsed<Self> {
        let Draft { reach, slots, condition, paths, action, decision } = Draft::parse(file, rule)?;
        if reach == Reach::Surface && side == Side::Source {
            return Err(Diagnostic::error(file.body(rule).span(), "no word is final in transfer")
                .with_hint("move the rule to synthesis.rules, or write WORDS"));
        }
        let numbers = numbers_of(&slots);
        let anchors = anchors_with(&numbers);
        let scope = names.scope(file, &anchors);
        let compile = |slot: &Slot<_>| {
            let Slot { number, optional, repeats, is_context, .. } = *slot;
            let test = scope.compile(&slot.test, warnings)?;
            Ok(Slot { number, test, optional, repeats, is_context })
        };
        let slots = slots.iter().map(compile).collect::<Parsed<Vec<_>>>()?;
        Ok(Self {
            id: rule.id,
            reach,
            decision,
            side,
            condition: scope.compile(&condition, warnings)?,
            probes: paths.iter().map(|path| probe(path, &scope)).collect::<Parsed<_>>()?,
            in_place: keeps_order(&slots, &action),
            slots,
            action,
            usual_probes: OnceLock::new(),
        })
    }

    pub fn specificity(&self) -> usize {
        let required = self.slots.iter().filter(|slot| !slot.optional);
        required.map(|slot| 1 + slot.test.specificity()).sum::<usize>()
            + self.condition.specificity()
    }

    /// What a `WHERE` clause of this rule would usually ask.
    pub fn usual_probes(&self, file: &RuleFile, names: &Names) -> &[Probe] {
        self.usual_probes.get_or_init(|| {
            let numbers = numbers_of(&self.slots);
            Probe::usual(&names.scope(file, &anchors_with(&numbers)))
        })
    }

    /// Whether both rules settle one matter: the order of nodes, a wording or the same feature.
    pub fn competes_with(&self, other: &Self) -> bool {
        let reorders = |rule: &Self| !rule.action.items().filter_map(Item::slot).is_sorted();
        let rewords = |rule: &Self| {
            rule.action.items().any(|item| item.slot().is_some() && item.wording.is_some())
        };
        let shares = |ours: &Assignment| {
            other.action.assignments().any(|theirs| ours.feature == theirs.feature)
        };
        self.decision == other.decision
            || reorders(self) && reorders(other)
            || rewords(self) && rewords(other)
            || self.action.assignments().any(shares)
    }

    /// The tests that each required node must pass itself.
    fn needs(&self) -> impl Iterator<Item = Need<'_>> {
        let required = self.slots.iter().filter(|slot| !slot.optional);
        let needs = required.flat_map(|slot| slot.test.needs());
        needs.filter(|need| need.anchor == Anchor::FOCUS && need.offsets == Offsets::default())
    }

    /// Lists of source words: the sentence must have one from each list.
    pub fn required_source_words(&self) -> impl Iterator<Item = &[Symbol]> {
        let is_source = |need: &Need<'_>| match need.attribute {
            Attribute::Word => self.side == Side::Source,
            attribute => attribute == Attribute::Own(Own::Source as u8),
        };
        self.needs().filter(is_source).map(|need| need.values)
    }

    pub(super) fn key(&self) -> Key {
        let narrowest = |attributes: &[Attribute]| {
            let needs = self.needs().filter(|need| attributes.contains(&need.attribute));
            needs.min_by_key(|need| need.values.len()).map(|need| need.values.to_vec())
        };
        let [source, lemma] = [Own::Source, Own::Lemma].map(|own| Attribute::Own(own as u8));
        let words = narrowest(&[Attribute::Word, source, lemma]).map(Key::Words);
        words.or_else(|| narrowest(&[Attribute::Pos]).map(Key::Categories)).unwrap_or(Key::None)
    }
}

fn numbers_of<Test>(slots: &[Slot<Test>]) -> Vec<String> {
    slots.iter().map(|slot| slot.number.to_string()).collect()
}

fn anchors_with(numbers: &[String]) -> Vec<&str> {
    FIXED_ANCHORS.into_iter().chain(numbers.iter().map(String::as_str)).collect()
}

fn keeps_order(slots: &[Slot<Predicate>], action: &Action) -> bool {
    let consumed = (0..slots.len()).filter(|&index| !slots[index].is_context).map(Some);
    let kept = |item: &Item| match item.material {
        Material::Slot(slot) if !item.is_head => Some(slot),
        _ => None,
    };
    matches!(&action.outputs[..], [output] if output.items.iter().map(kept).eq(consumed))
}
