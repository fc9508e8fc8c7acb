//! Turns a rule's clauses into constraints, finding the daughter and feature that each path names.

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_engine::body::{conjuncts, probe};
use rulebench_rules::{
    Attribute, Comparison, Condition, Diagnostic, Name, Parsed, Path, Predicate, RuleFile, Scope,
    Step, Test, Value, within,
};
use rulebench_text::limits::DAUGHTERS;
use rulebench_text::{Span, Symbol, fold_width};

use super::constraint::{Constraint, Demand, Location, Operand};
use super::context::{OWN_ATTRIBUTES, Own, Referent};
use super::syntax::{Category, Clause, WrittenDaughter};

pub const MOTHER: &str = "$";
const HEAD: &str = "head";

pub struct Resolver<'a> {
    file: &'a RuleFile,
    tags: &'a [Tag],
    /// The lexicon's features and those that rules set, and the dotted paths met so far.
    features: Vec<Symbol>,
    daughters: &'a [WrittenDaughter],
    head: usize,
    anchors: Vec<&'static str>,
    /// What each of `anchors` stands for.
    pub referents: Vec<Referent>,
    /// The daughters that the constraint at hand names.
    named: Vec<usize>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl<'a> Resolver<'a> {
    pub fn new(
        scope: Scope<'a>,
        daughters: &'a [WrittenDaughter],
        head: usize,
        warnings: &'a mut Vec<Diagnostic>,
    ) -> Self {
        let Scope { file, tags, features, .. } = scope;
        let (anchors, referents) = (vec![MOTHER], vec![Referent::Mother]);
        let (features, named) = (features.to_vec(), Vec::new());
        Self { file, tags, features, daughters, head, anchors, referents, named, warnings }
    }

    pub fn clauses(&mut self, clauses: &[Clause]) -> Parsed<Vec<Constraint>> {
        let mut constraints = Vec::new();
        for clause in clauses {
            match clause {
                Clause::Constraints(list) => {
                    constraints.extend(self.constraints(list, Referent::Slot(self.head))?);
                }
                Clause::Guard(guard) => constraints.extend(self.guards(guard)?),
                Clause::Branch { test, then, otherwise } => {
                    let span = extent(test);
                    let (test, then) = (self.predicate(test)?, self.clauses(then)?);
                    let demand = Demand::Branch { test, then, otherwise: self.clauses(otherwise)? };
                    constraints.push(Constraint { demand, each_of: Vec::new(), span });
                }
            }
        }
        Ok(constraints)
    }

    /// Tests that must hold whichever daughters are present.
    pub fn guards(&mut self, guard: &Condition) -> Parsed<Vec<Constraint>> {
        let each = |part| {
            let demand = Demand::Test(self.predicate(part)?);
            Ok(Constraint { demand, each_of: Vec::new(), span: extent(part) })
        };
        conjuncts(guard).into_iter().map(each).collect()
    }

    /// A path that names no phrase is a feature of `implied`.
    pub fn constraints(&mut self, list: &Condition, implied: Referent) -> Parsed<Vec<Constraint>> {
        let each = |part: &Condition| {
            self.named.clear();
            let equation = match part {
                Condition::Test(test) => self.equation(test, implied)?,
                _ => None,
            };
            let demand = equation.map_or_else(|| self.predicate(part).map(Demand::Test), Ok)?;
            let each_of = self.named.iter().copied().unique().collect();
            Ok(Constraint { demand, each_of, span: extent(part) })
        };
        conjuncts(list).into_iter().map(each).collect()
    }

    pub fn predicate(&mut self, condition: &Condition) -> Parsed<Predicate> {
        let condition = self.rewrite(condition)?;
        let mut warnings = Vec::new();
        let predicate = self.scope().compile(&condition, &mut warnings);
        self.warnings.append(&mut warnings);
        predicate
    }

    fn scope(&self) -> Scope<'_> {
        let Self { file, tags, features, anchors, .. } = self;
        Scope { file, anchors, own_attributes: OWN_ATTRIBUTES, tags, features }
    }

    fn equation(&mut self, test: &Test, implied: Referent) -> Parsed<Option<Demand>> {
        let Some(target) = self.location(&test.path, implied)? else { return Ok(None) };
        let sets = target.referent == Referent::Mother;
        let operand = match (test.comparison, &test.values[..]) {
            (Comparison::Holds, _) if sets && !target.path.is_empty() => {
                Operand::Alternatives(vec!["yes".into()])
            }
            (Comparison::Any, [Value::Path(path)]) => match self.location(path, implied)? {
                Some(location) => Operand::Shared(location),
                None => Operand::Observed(probe(path, &self.scope())?),
            },
            (Comparison::Any, values) if !target.path.is_empty() => {
                let members = values.iter().map(|value| match value {
                    Value::Regex(..) | Value::Path(_) if !sets => None,
                    _ => Some(self.file.members(value)),
                });
                let Some(members) = members.collect::<Option<Parsed<Vec<_>>>>() else {
                    return Ok(None);
                };
                Operand::Alternatives(members?.concat())
            }
            _ => return Ok(None),
        };
        if let Some(feature) = target.path.last().filter(|name| !self.features.contains(name)) {
            let message = format!("`{feature}` is not in the lexicon, and no rule sets it");
            let known = self.features.iter().map(|name| name.as_str());
            let warning =
                Diagnostic::warning(test.path.span, message).suggesting(feature.as_str(), known);
            self.warnings.push(warning);
        }
        Ok(Some(Demand::Equation(target, operand)))
    }

    /// Where `path` leads in a feature structure; `None` if it leads to an attribute or a neighbour.
    fn location(&mut self, path: &Path, implied: Referent) -> Parsed<Option<Location>> {
        let (referent, rest) = self.start(path)?;
        let names = rest.iter().map(|step| match step {
            Step::Name(name) => Some(name.text),
            Step::Offsets(_) => None,
        });
        let path = names.collect::<Option<Vec<_>>>();
        let features = path.filter(|path| !matches!(path[..], [only] if is_attribute(only)));
        Ok(features.map(|path| Location { referent: referent.unwrap_or(implied), path }))
    }

    /// The phrase that `path` starts by naming, if it does, and the steps that follow.
    fn start<'p>(&mut self, path: &'p Path) -> Parsed<(Option<Referent>, &'p [Step])> {
        let Some((Step::Name(name), rest)) = path.steps.split_first() else {
            return Ok((None, &path.steps));
        };
        let is_marked = name.span.start > path.span.start && self.is_percent(path.span);
        let referent = match self.slot(name.text) {
            _ if name.text.as_str() == MOTHER => return Ok((Some(Referent::Mother), rest)),
            Some(slot) if is_marked || !rest.is_empty() => slot,
            None if is_marked => return Err(self.unknown_daughter(*name)),
            _ => return Ok((None, &path.steps)),
        };
        if !self.anchors.contains(&name.text.as_str()) {
            within(DAUGHTERS, self.anchors.len(), name.span)?;
            self.anchors.push(name.text.as_str());
            self.referents.push(Referent::Slot(referent));
        }
        self.named.push(referent);
        Ok((Some(Referent::Slot(referent)), rest))
    }

    fn is_percent(&self, span: Span) -> bool {
        self.file.source()[span.range()].starts_with(|first| fold_width(first) == '%')
    }

    fn slot(&self, name: Symbol) -> Option<usize> {
        let find = |test: &dyn Fn(&WrittenDaughter) -> bool| self.daughters.iter().position(test);
        let lists = |daughter: &WrittenDaughter| categories(daughter).any(|listed| listed == name);
        let number = name.as_str().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        find(&|daughter| daughter.role.is_some_and(|role| role.text == name))
            .or_else(|| find(&|daughter| daughter.alternatives.len() == 1 && lists(daughter)))
            .or_else(|| find(&lists))
            .or_else(|| name.as_str().eq_ignore_ascii_case(HEAD).then_some(self.head).or(number))
            .filter(|&slot| slot < self.daughters.len())
    }

    fn unknown_daughter(&self, name: Name) -> Diagnostic {
        let roles = self.daughters.iter().filter_map(|daughter| Some(daughter.role?.text));
        let known = roles.chain(self.daughters.iter().flat_map(categories)).map(Symbol::as_str);
        let hint = match self.daughters {
            [] => "square brackets see only their own daughter; compare daughters on the next line",
            _ => "use a daughter's name, category or number, or %head",
        };
        Diagnostic::error(name.span, format!("no daughter is called `{}`", name.text))
            .with_hint(hint)
            .suggesting(name.text.as_str(), known.filter(|known| known.len() > 2))
    }

    /// `condition` in the shared language's terms, which know no nested features.
    fn rewrite(&mut self, condition: &Condition) -> Parsed<Condition> {
        let mut each =
            |parts: &[Condition]| parts.iter().map(|part| self.rewrite(part)).try_collect();
        Ok(match condition {
            Condition::All(parts) => Condition::All(each(parts)?),
            Condition::Any(options) => Condition::Any(each(options)?),
            Condition::Not(inner) => Condition::Not(Box::new(self.rewrite(inner)?)),
            Condition::Test(test) => Condition::Test(self.rewrite_test(test)?),
            Condition::Scan { range, sought, barrier } => Condition::Scan {
                range: self.rewrite_path(range)?,
                sought: Box::new(self.rewrite(sought)?),
                barrier: barrier
                    .as_ref()
                    .map(|barrier| self.rewrite(barrier).map(Box::new))
                    .transpose()?,
            },
        })
    }

    fn rewrite_test(&mut self, test: &Test) -> Parsed<Test> {
        let mut test = Test { path: self.rewrite_path(&test.path)?, ..test.clone() };
        for value in &mut test.values {
            if let Value::Path(path) = value {
                *path = self.rewrite_path(path)?;
            }
        }
        // A daughter alone asks whether it is there.
        if test.values.is_empty() && self.start(&test.path)?.1.is_empty() {
            let name = |text: &str| Name { text: text.into(), span: test.path.span };
            test.values.push(Value::Literal(name("0")));
            test.path.steps.push(Step::Name(name(Own::Size.into())));
            test.comparison = Comparison::Greater;
        }
        Ok(test)
    }

    fn rewrite_path(&mut self, path: &Path) -> Parsed<Path> {
        let rest = self.start(path)?.1;
        let trailing = rest.iter().rev().map_while(|step| match step {
            Step::Name(name) => Some(*name),
            Step::Offsets(_) => None,
        });
        let names = trailing.collect_vec();
        let [last, .., first] = names[..] else { return Ok(path.clone()) };
        let text = Symbol::new(&names.iter().rev().map(|name| name.text).join("."));
        if self.features.contains(&last.text) {
            self.features.push(text);
        }
        let mut steps = path.steps[..path.steps.len() - names.len()].to_vec();
        steps.push(Step::Name(Name { text, span: first.span.cover(last.span) }));
        Ok(Path { steps, span: path.span })
    }
}

fn categories(daughter: &WrittenDaughter) -> impl Iterator<Item = Symbol> {
    daughter.alternatives.iter().filter_map(|alternative| match alternative.category {
        Category::Named(name) | Category::Set(name) | Category::Family(name) => Some(name.text),
        Category::Any => None,
    })
}

fn is_attribute(name: Symbol) -> bool {
    Attribute::built_in(name.as_str()).is_some()
        || OWN_ATTRIBUTES.iter().any(|own| own.eq_ignore_ascii_case(name.as_str()))
}

/// The text from a condition's first test to its last.
fn extent(condition: &Condition) -> Span {
    match condition {
        Condition::All(parts) | Condition::Any(parts) => {
            parts.iter().map(extent).reduce(Span::cover).unwrap_or_default()
        }
        Condition::Not(inner) => extent(inner),
        Condition::Test(test) => {
            test.values.iter().map(Value::span).fold(test.path.span, Span::cover)
        }
        Condition::Scan { range, sought, .. } => range.span.cover(extent(sought)),
    }
}
