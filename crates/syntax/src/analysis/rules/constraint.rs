//! Applies a rule's constraints to its daughters, and works out the mother's features.

use rulebench_rules::{Predicate, Probe};
use rulebench_text::{Clash, FeatureStructure, Span, Symbol, Unifier, ValueId};
use smallvec::SmallVec;

use super::context::{PhraseContext, Referent};
use super::frames;
use super::frames::{CaseFault, FILLED};
use super::grammar::PhraseRule;

/// A feature of the mother or of a daughter; with no path, its whole structure.
#[derive(Clone, Debug)]
pub struct Location {
    pub referent: Referent,
    pub path: Vec<Symbol>,
}

#[derive(Clone, Debug)]
pub enum Operand {
    Alternatives(Vec<Symbol>),
    Shared(Location),
    /// An attribute such as `%p.word`.
    Observed(Probe),
}

#[derive(Clone, Debug)]
pub enum Demand {
    Test(Predicate),
    /// Unifies; a feature of the mother is set instead.
    Equation(Location, Operand),
    Branch {
        test: Predicate,
        then: Vec<Constraint>,
        otherwise: Vec<Constraint>,
    },
}

#[derive(Clone, Debug)]
pub struct Constraint {
    pub demand: Demand,
    /// It holds for each occurrence of these daughters, and is skipped if one has none.
    pub each_of: Vec<usize>,
    /// Its text in the rule file.
    pub span: Span,
}

/// Why a rule whose daughters match does not apply. Spans are of the rule file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    Test(Span),
    Unification(Span, Clash),
    Case(CaseFault),
}

/// An equation that is in force, for one occurrence of its daughters.
struct Pending<'a> {
    target: &'a Location,
    operand: &'a Operand,
    occurrence: usize,
    span: Span,
}

type Agenda<'a> = SmallVec<[Pending<'a>; 8]>;

/// The mother's features if `rule` applies in `context`; `None` where they are just its head's.
pub fn apply(
    rule: &PhraseRule,
    context: PhraseContext<'_>,
    unifier: &mut Unifier,
) -> Result<Option<FeatureStructure>, Refusal> {
    let mut fillers = (context.daughters.iter())
        .filter_map(|each| {
            Some((rule.slots[each.slot].case?, &context.store[each.phrase.features]))
        })
        .peekable();
    let filled = fillers
        .peek()
        .is_some()
        .then(|| frames::fill(&context.store[context.mother.features], fillers));
    let filled = filled.transpose().map_err(Refusal::Case)?;
    // Tests go first: they are cheap, and most attempts end with one.
    let mut agenda = Agenda::new();
    gather(&rule.constraints, context, &mut agenda)?;
    if agenda.is_empty() && filled.is_none() {
        return Ok(None);
    }
    unifier.clear();
    let copies = smallvec::smallvec![None; context.daughters.len()];
    let mut solver = Solver { unifier, context, head: rule.head, copies };
    let mut settings: SmallVec<[(&[Symbol], ValueId); 8]> = SmallVec::new();
    settings.extend(
        filled.map(|cases| (std::slice::from_ref(&*FILLED), solver.unifier.alternatives(&cases))),
    );
    for pending in &agenda {
        let refusal = |clash| Refusal::Unification(pending.span, clash);
        solver.context.occurrence = pending.occurrence;
        let value = solver.value(pending.operand).map_err(refusal)?;
        if pending.target.referent == Referent::Mother {
            settings.push((&pending.target.path, value));
        } else {
            solver.unify(pending.target, value).map_err(refusal)?;
        }
    }
    let inherited = solver.structure(Referent::Mother);
    let mother =
        settings.iter().fold(inherited, |mother, (path, value)| unifier.with(mother, path, *value));
    Ok(Some(unifier.extract(mother)))
}

fn gather<'a>(
    constraints: &'a [Constraint],
    context: PhraseContext<'_>,
    agenda: &mut Agenda<'a>,
) -> Result<(), Refusal> {
    for Constraint { demand, each_of, span } in constraints {
        let mut counts = each_of.iter().map(|&slot| context.occurrences(slot).count());
        let rounds = counts.try_fold(1, |most, count| (count > 0).then(|| count.max(most)));
        for occurrence in 0..rounds.unwrap_or(0) {
            match demand {
                Demand::Test(test) if test.holds(&PhraseContext { occurrence, ..context }) => {}
                Demand::Test(_) => return Err(Refusal::Test(*span)),
                Demand::Equation(target, operand) => {
                    agenda.push(Pending { target, operand, occurrence, span: *span });
                }
                Demand::Branch { test, then, otherwise } => {
                    gather(if test.holds(&context) { then } else { otherwise }, context, agenda)?;
                }
            }
        }
    }
    Ok(())
}

struct Solver<'a, 's> {
    unifier: &'a mut Unifier,
    context: PhraseContext<'s>,
    head: usize,
    /// Each daughter's structure within the unifier, once it is needed.
    copies: SmallVec<[Option<ValueId>; 4]>,
}

impl Solver<'_, '_> {
    fn structure(&mut self, referent: Referent) -> ValueId {
        let slot = match referent {
            Referent::Mother => self.head,
            Referent::Slot(slot) => slot,
        };
        let Some(index) = self.context.index_of(slot) else {
            return self.unifier.alternatives(&[]);
        };
        let features = &self.context.store[self.context.daughters[index].phrase.features];
        *self.copies[index].get_or_insert_with(|| self.unifier.add(features))
    }

    fn locate(&mut self, location: &Location) -> Result<ValueId, Clash> {
        let structure = self.structure(location.referent);
        let blocked = || Clash { feature: location.path.last().copied(), ..Clash::default() };
        self.unifier.descend(structure, &location.path).ok_or_else(blocked)
    }

    fn value(&mut self, operand: &Operand) -> Result<ValueId, Clash> {
        match operand {
            Operand::Alternatives(atoms) => Ok(self.unifier.alternatives(atoms)),
            Operand::Shared(location) => self.locate(location),
            Operand::Observed(probe) => {
                let mut atoms = Vec::new();
                probe.read(&self.context, &mut atoms);
                Ok(self.unifier.alternatives(&atoms))
            }
        }
    }

    fn unify(&mut self, target: &Location, value: ValueId) -> Result<(), Clash> {
        let place = self.locate(target)?;
        let named = |clash: Clash| Clash {
            feature: clash.feature.or(target.path.last().copied()),
            ..clash
        };
        self.unifier.unify(place, value).map_err(named)
    }
}
