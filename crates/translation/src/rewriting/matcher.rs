//! Lays a rule's window over a row of nodes.

use rulebench_text::limits::{Limit, WINDOW_TRIALS};
use rulebench_text::{Span, Symbol};
use smallvec::SmallVec;

use super::rule::Term;
use super::{Background, Id, Rewrite, TargetTree, WindowContext};

/// The most nodes that one starred node stands for.
const LONGEST_RUN: usize = 40;

/// A place where a rule applies, with all that it reads there.
#[derive(Debug)]
pub(super) struct Match {
    /// The nodes from the window's first to its last.
    nodes: SmallVec<[Id; 8]>,
    /// Each slot's part of `nodes`.
    slots: SmallVec<[Span; 8]>,
    consumed: Span,
    /// The values of each of the rule's paths.
    values: Vec<Vec<Symbol>>,
}

impl Match {
    pub fn values_of<'a>(&'a self, term: &'a Term) -> &'a [Symbol] {
        match term {
            Term::Literal(text) => std::slice::from_ref(text),
            Term::Read(path) => &self.values[*path],
            Term::Current => &[],
        }
    }

    pub fn slot(&self, index: usize) -> &[Id] {
        &self.nodes[self.slots[index].range()]
    }

    /// The nodes that are rewritten. There is at least one.
    pub fn consumed(&self) -> &[Id] {
        &self.nodes[self.consumed.range()]
    }
}

pub(super) struct Search<'a> {
    rule: &'a Rewrite,
    tree: &'a TargetTree,
    background: Background<'a>,
    row: &'a [Id],
    bound: SmallVec<[Span; 8]>,
    /// Nodes before this one belong to an earlier match.
    free_from: usize,
    trials: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        rule: &'a Rewrite,
        tree: &'a TargetTree,
        background: Background<'a>,
        row: &'a [Id],
    ) -> Self {
        Self { rule, tree, background, row, bound: SmallVec::new(), free_from: 0, trials: 0 }
    }

    /// Reports the matches from left to right. No two consume the same node.
    pub fn run(mut self, mut found: impl FnMut(Match, &WindowContext<'_>)) -> Result<(), Limit> {
        let required = self.rule.slots.iter().filter(|slot| !slot.optional).count();
        for start in 0..(self.row.len() + 1).saturating_sub(required) {
            self.trials = 0;
            if self.extend(start)? {
                let consumed = self.consumed();
                let context = self.context(Span::at(consumed.start as usize));
                found(self.capture(&context), &context);
                self.free_from = consumed.end as usize;
                self.bound.clear();
            }
        }
        Ok(())
    }

    /// Binds the remaining slots from `position` on, each to as many nodes as it can have.
    fn extend(&mut self, position: usize) -> Result<bool, Limit> {
        let Some(slot) = self.rule.slots.get(self.bound.len()) else { return Ok(self.accepts()) };
        if !slot.is_context && position < self.free_from {
            return Ok(false);
        }
        self.trials += 1;
        WINDOW_TRIALS.admit(self.trials)?;
        let most = if slot.repeats { LONGEST_RUN } else { 1 };
        let within = position..self.row.len().min(position + most);
        let longest = within.take_while(|&at| slot.test.holds(&self.context(Span::at(at)))).count();
        for length in (usize::from(!slot.optional)..=longest).rev() {
            self.bound.push(Span::new(position, position + length));
            if self.extend(position + length)? {
                return Ok(true);
            }
            self.bound.pop();
        }
        Ok(false)
    }

    /// A rule does not apply again to nodes that are all its own work.
    fn accepts(&self) -> bool {
        let consumed = self.consumed();
        let is_fresh = |&node: &Id| self.tree[node].pass != self.tree.pass;
        self.row[consumed.range()].iter().any(is_fresh)
            && self.rule.condition.holds(&self.context(Span::at(consumed.start as usize)))
    }

    fn consumed(&self) -> Span {
        let slots = self.rule.slots.iter().zip(&self.bound);
        let runs = slots.filter(|(slot, _)| !slot.is_context).map(|(_, run)| *run);
        runs.reduce(Span::cover).unwrap_or_default()
    }

    #[inline]
    fn context(&self, focus: Span) -> WindowContext<'_> {
        let Self { tree, background, row, .. } = *self;
        WindowContext { tree, background, side: self.rule.side, row, bound: &self.bound, focus }
    }

    fn capture(&self, context: &WindowContext<'_>) -> Match {
        let window = self.bound.iter().copied().reduce(Span::cover).unwrap_or_default();
        let inside =
            |run: Span| Span { start: run.start - window.start, end: run.end - window.start };
        let read = |probe: &rulebench_rules::Probe| {
            let mut values = Vec::new();
            probe.read(context, &mut values);
            values
        };
        Match {
            nodes: self.row[window.range()].into(),
            slots: self.bound.iter().copied().map(inside).collect(),
            consumed: inside(self.consumed()),
            values: self.rule.probes.iter().map(read).collect(),
        }
    }
}
