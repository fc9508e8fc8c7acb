//! Compiles a rule file into a grammar.

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_engine::Resources;
use rulebench_engine::body::conjuncts;
use rulebench_rules::{
    Attribute, Condition, Diagnostic, Name, Offsets, Parsed, Predicate, Rule, RuleFile, Scope,
    Step, Value,
};
use rulebench_text::Symbol;
use rulebench_text::storage::fingerprint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{OWN_ATTRIBUTES, Referent};
use super::frames::{CASES, FILLED};
use super::grammar::{Categories, Choice, Grammar, PhraseRule, Slot, wing};
use super::resolver::{MOTHER, Resolver};
use super::syntax::{Category, Clause, WrittenDaughter, WrittenRule};

/// The set that names the categories of a whole sentence.
const START: &str = "start";

/// The names that a file's rules can use.
#[derive(Debug)]
pub struct Inventory {
    pub tags: Vec<Tag>,
    /// The labels that the treebank has or a rule builds.
    pub labels: Vec<Symbol>,
    /// The lexicon's features, and those that rules set.
    pub features: Vec<Symbol>,
    /// The tags that are no phrase's label.
    pub word_tags: FxHashSet<Tag>,
}

impl Inventory {
    pub fn gather(file: &RuleFile, resources: &Resources, treebank_labels: &[Symbol]) -> Self {
        let (rules, _) = file.compile(|rule, _| WrittenRule::parse(file.body(rule)));
        let mothers = rules.iter().map(|rule| rule.mother.text);
        let labels = treebank_labels.iter().copied().chain(mothers).unique().collect_vec();
        let mut features = resources.features().to_vec();
        let nested = resources.features().iter().flat_map(|path| path.as_str().split('.'));
        features.extend(nested.map(Symbol::new).chain([*FILLED]));
        for rule in &rules {
            features.extend(rule.mother_features.iter().flat_map(|list| set_features(list, true)));
            gather_set_features(&rule.clauses, &mut features);
        }
        let tags = resources.tags().to_vec();
        let word_tags = tags.iter().copied().filter(|tag| !labels.contains(tag)).collect();
        Self { tags, labels, features: features.into_iter().unique().collect(), word_tags }
    }

    pub fn scope<'a>(&'a self, file: &'a RuleFile, anchors: &'a [&'a str]) -> Scope<'a> {
        Scope {
            file,
            anchors,
            own_attributes: OWN_ATTRIBUTES,
            tags: &self.tags,
            features: &self.features,
        }
    }

    pub fn categories(&self) -> impl Iterator<Item = Symbol> {
        self.labels.iter().chain(&self.tags).copied()
    }
}

fn gather_set_features(clauses: &[Clause], features: &mut Vec<Symbol>) {
    for clause in clauses {
        match clause {
            Clause::Constraints(list) => features.extend(set_features(list, false)),
            Clause::Guard(_) => {}
            Clause::Branch { then, otherwise, .. } => {
                gather_set_features(then, features);
                gather_set_features(otherwise, features);
            }
        }
    }
}

/// The names in the paths on the mother, which `implied` says that all of them are.
fn set_features(list: &Condition, implied: bool) -> impl Iterator<Item = Symbol> {
    let paths = conjuncts(list).into_iter().filter_map(move |part| match part {
        Condition::Test(test) => match &test.path.steps[..] {
            [Step::Name(first), rest @ ..] if first.text.as_str() == MOTHER => Some(rest),
            whole => implied.then_some(whole),
        },
        _ => None,
    });
    paths.flatten().filter_map(|step| match step {
        Step::Name(name) => Some(name.text),
        Step::Offsets(_) => None,
    })
}

pub fn compile(file: &RuleFile, inventory: &Inventory) -> (Grammar, Vec<Diagnostic>) {
    let mut compiler = Compiler { file, inventory, families: FxHashMap::default() };
    let (rules, diagnostics) = file.compile(|rule, warnings| compiler.rule(rule, warnings));
    let start = file.set(START.into()).unwrap_or_default().to_vec();
    (Grammar::new(rules, start), diagnostics)
}

struct Compiler<'a> {
    file: &'a RuleFile,
    inventory: &'a Inventory,
    /// The tags that start with each prefix met so far.
    families: FxHashMap<Symbol, Vec<Tag>>,
}

impl Compiler<'_> {
    fn rule(&mut self, rule: &Rule, warnings: &mut Vec<Diagnostic>) -> Parsed<PhraseRule> {
        let written = WrittenRule::parse(self.file.body(rule))?;
        let WrittenRule { mother, daughters, head, .. } = &written;
        let mut slots: Vec<Slot> =
            daughters.iter().map(|each| self.slot(each, warnings)).try_collect()?;
        let mut resolver =
            Resolver::new(self.inventory.scope(self.file, &[]), daughters, *head, warnings);
        let mut constraints = resolver.guards(&rule.guard)?;
        if let Some(list) = &written.mother_features {
            constraints.extend(resolver.constraints(list, Referent::Mother)?);
        }
        constraints.extend(resolver.clauses(&written.clauses)?);
        let referents = resolver.referents;
        for (index, slot) in slots.iter_mut().enumerate() {
            slot.is_inspected = slot.case.is_some() || referents.contains(&Referent::Slot(index));
        }
        slots[*head].is_inspected =
            !constraints.is_empty() || slots.iter().any(|slot| slot.is_inspected);
        let weight = written.weight.map_or(0.0, |weight| weight.value.ln());
        Ok(PhraseRule {
            id: rule.id,
            fingerprint: fingerprint(&(rule.id.as_str(), rule.fingerprint, rule.priority)),
            mother: mother.text,
            wings: [wing(&slots, (0..*head).rev()), wing(&slots, head + 1..slots.len())],
            slots,
            head: *head,
            constraints,
            referents,
            weight: weight + f64::from(rule.priority) * std::f64::consts::LN_2,
        })
    }

    fn slot(&mut self, daughter: &WrittenDaughter, warnings: &mut Vec<Diagnostic>) -> Parsed<Slot> {
        let (mut plain, mut choices) = (Choice::default(), Vec::new());
        for alternative in &daughter.alternatives {
            if alternative.refinements.is_empty() {
                self.add(alternative.category, &mut plain.categories, warnings)?;
                continue;
            }
            let mut categories = Categories::default();
            self.add(alternative.category, &mut categories, warnings)?;
            let mut resolver =
                Resolver::new(self.inventory.scope(self.file, &[]), &[], 0, warnings);
            let test = resolver.predicate(&Condition::All(alternative.refinements.clone()))?;
            choices.push(Choice {
                categories,
                words: needed_words(&test),
                test: Some(test),
                ..Choice::default()
            });
        }
        if choices.len() < daughter.alternatives.len() {
            choices.insert(0, plain);
        }
        let mut bits = 0;
        for Choice { categories, admits_phrases, .. } in &mut choices {
            *admits_phrases =
                categories.any || !categories.listed.is_subset(&self.inventory.word_tags);
            bits |= categories.bits;
        }
        let WrittenDaughter { optional, repeats, span, .. } = *daughter;
        let role = daughter.role.map(|role| role.text);
        let case = role.filter(|role| !daughter.is_head && CASES.contains(&role.as_str()));
        Ok(Slot { choices, bits, optional, repeats, role, case, is_inspected: false, span })
    }

    fn add(
        &mut self,
        category: Category,
        to: &mut Categories,
        warnings: &mut Vec<Diagnostic>,
    ) -> Parsed<()> {
        match category {
            Category::Any => *to = Categories::all(),
            Category::Set(name) => to.extend(self.file.members(&Value::Set(name))?),
            Category::Named(name) => {
                warnings.extend(self.doubt(name));
                to.extend([name.text]);
            }
            Category::Family(Name { text, span }) => {
                let family = self.families.entry(text).or_insert_with(|| {
                    let tags = self.inventory.tags.iter().copied();
                    tags.filter(|tag| tag.as_str().starts_with(text.as_str())).collect()
                });
                if family.is_empty() {
                    warnings
                        .push(Diagnostic::warning(span, format!("no tag starts with `{text}`")));
                }
                to.extend(family.iter().copied());
            }
        }
        Ok(())
    }

    fn doubt(&self, name: Name) -> Option<Diagnostic> {
        let Inventory { tags, labels, word_tags, .. } = self.inventory;
        if tags.is_empty() || word_tags.contains(&name.text) || labels.contains(&name.text) {
            return None;
        }
        let message = format!("`{}` is not a tag, and no rule builds it", name.text);
        let known = self.inventory.categories().map(Symbol::as_str);
        Some(Diagnostic::warning(name.span, message).suggesting(name.text.as_str(), known))
    }
}

fn needed_words(test: &Predicate) -> Option<Vec<Symbol>> {
    let mut needs = test.needs().into_iter();
    let need =
        needs.find(|need| need.attribute == Attribute::Word && need.offsets == Offsets::single(0));
    need.map(|need| need.values.to_vec())
}
