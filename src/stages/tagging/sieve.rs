//! Finds the few rules that may match at a word, without trying each.
//!
//! Each mesh looks at one thing, such as the word to the left, and lets through the rules that
//! accept it or do not ask about it. A rule is tried only if it passes every mesh.

use super::cohorts::Cohorts;
use super::rule::TaggingRule;
use crate::rules::Attribute;
use crate::text::{Symbol, SymbolTable};

/// How far from a word the meshes look.
pub(super) const REACH: usize = 2;
const BITS: usize = u64::BITS as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Aspect {
    Pos,
    Word,
    Tags,
    Known,
}

impl Aspect {
    fn of(attribute: Attribute) -> Option<Self> {
        match attribute {
            Attribute::Pos => Some(Self::Pos),
            Attribute::Word => Some(Self::Word),
            Attribute::Tags => Some(Self::Tags),
            Attribute::Known => Some(Self::Known),
            _ => None,
        }
    }
}

#[derive(Debug)]
struct Mesh {
    offset: isize,
    aspect: Aspect,
    /// Where each value's row starts. The first row, for all other values, has the rules that do
    /// not ask.
    starts: SymbolTable<u32>,
    rows: Vec<u64>,
}

#[derive(Debug)]
pub(super) struct Sieve {
    /// One bit for each rule.
    everything: Vec<u64>,
    meshes: Vec<Mesh>,
    no_and_yes: [Symbol; 2],
}

impl Sieve {
    pub(super) fn new(rules: &[TaggingRule]) -> Self {
        let mut everything = vec![0; rules.len().div_ceil(BITS)];
        let mut asked = std::collections::BTreeMap::<_, Vec<(usize, &[Symbol])>>::new();
        for (index, rule) in rules.iter().enumerate() {
            everything[index / BITS] |= 1 << (index % BITS);
            for need in rule.needs() {
                let near = need.offsets.is_single() && need.offsets.reach() as usize <= REACH;
                let Some(aspect) = Aspect::of(need.attribute).filter(|_| near) else { continue };
                let key = (need.offsets.reach(), aspect, need.offsets.first as isize);
                let askers = asked.entry(key).or_default();
                if askers.last().is_none_or(|(asker, _)| *asker != index) {
                    askers.push((index, need.values));
                }
            }
        }
        let meshes = asked.into_iter().map(|((_, aspect, offset), askers)| {
            let mut mesh =
                Mesh { offset, aspect, starts: SymbolTable::default(), rows: everything.clone() };
            mesh.weave(&askers);
            mesh
        });
        Self { meshes: meshes.collect(), everything, no_and_yes: ["no", "yes"].map(Symbol::new) }
    }

    /// Visits, in order, the index of each rule that may match at `word`. `passed` is scratch space.
    #[inline]
    pub(super) fn sift(
        &self,
        cohorts: &Cohorts<'_>,
        word: usize,
        passed: &mut Vec<u64>,
        mut visit: impl FnMut(usize),
    ) {
        passed.clone_from(&self.everything);
        let symbols = cohorts.words.symbols();
        for mesh in &self.meshes {
            let place = word.checked_add_signed(mesh.offset).filter(|&place| place < symbols.len());
            let any_left = match (place, mesh.aspect) {
                (None, _) => mesh.pass(&[], passed),
                (Some(place), Aspect::Word) => mesh.pass(&[symbols[place]], passed),
                (Some(place), Aspect::Tags) => {
                    mesh.pass(cohorts.lexicon.tags(symbols[place]), passed)
                }
                (Some(place), Aspect::Known) => {
                    let known = cohorts.lexicon.knows(symbols[place]);
                    mesh.pass(&[self.no_and_yes[usize::from(known)]], passed)
                }
                // A correction also matches, and is shadowed, where the word has lost its tag.
                (Some(place), Aspect::Pos) => {
                    match (cohorts.tags(place), cohorts.all[place].origin) {
                        (&[tag], origin) if tag != origin => mesh.pass(&[tag, origin], passed),
                        (tags, _) => mesh.pass(tags, passed),
                    }
                }
            };
            if !any_left {
                return;
            }
        }
        for (block, &(mut bits)) in passed.iter().enumerate() {
            while bits != 0 {
                visit(block * BITS + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}

impl Mesh {
    fn weave(&mut self, askers: &[(usize, &[Symbol])]) {
        let width = self.rows.len();
        for (rule, _) in askers {
            self.rows[rule / BITS] &= !(1 << (rule % BITS));
        }
        for &(rule, values) in askers {
            for &value in values {
                let start = self.starts.get_mut(value);
                if *start == 0 {
                    *start = self.rows.len() as u32;
                    self.rows.extend_from_within(..width);
                }
                self.rows[*start as usize + rule / BITS] |= 1 << (rule % BITS);
            }
        }
    }

    /// Keeps in `passed` the rules that accept one of `values`, and says whether any is left.
    #[inline]
    fn pass(&self, values: &[Symbol], passed: &mut [u64]) -> bool {
        let start = |value: &Symbol| *self.starts.get(*value) as usize;
        let mut left = 0;
        if let [value] = values {
            for (bits, accepting) in passed.iter_mut().zip(&self.rows[start(value)..]) {
                *bits &= accepting;
                left |= *bits;
            }
        } else {
            for (block, bits) in passed.iter_mut().enumerate().filter(|(_, bits)| **bits != 0) {
                let accepting = values.iter().map(|value| self.rows[start(value) + block]);
                *bits &= accepting.fold(self.rows[block], |all, one| all | one);
                left |= *bits;
            }
        }
        left != 0
    }
}
