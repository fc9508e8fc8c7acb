//! What the sieve asks about a word and its neighbours, to find the tagging rules that may match.

use rulebench_engine::sieve::{Mesh, Sieve};
use rulebench_rules::{Attribute, Need, flag};
use rulebench_text::Symbol;

use super::rule::TaggingRule;
use crate::tagging::running::cohorts::Cohorts;

/// How far from a word the meshes look.
pub const REACH: usize = 2;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Question {
    /// First, so that nearer words are asked about first.
    distance: u8,
    aspect: Aspect,
    offset: isize,
}

#[derive(Debug)]
pub struct TaggingSieve {
    sieve: Sieve<Question>,
    no_and_yes: [Symbol; 2],
}

impl TaggingSieve {
    pub fn new(rules: &[TaggingRule]) -> Self {
        let questions = rules.iter().map(|rule| {
            rule.needs().into_iter().filter_map(|Need { offsets, attribute, values, .. }| {
                let is_near = offsets.is_single() && offsets.reach() as usize <= REACH;
                let aspect = Aspect::of(attribute).filter(|_| is_near)?;
                let (distance, offset) = (offsets.reach() as u8, offsets.first as isize);
                Some((Question { distance, aspect, offset }, values))
            })
        });
        Self { sieve: Sieve::new(questions), no_and_yes: [false, true].map(|holds| flag(holds)[0]) }
    }

    /// Visits, in order, the index of each rule that may match at `word`. `passed` is scratch space.
    #[inline]
    pub fn sift(
        &self,
        cohorts: &Cohorts<'_>,
        word: usize,
        passed: &mut Vec<u64>,
        visit: impl FnMut(usize),
    ) {
        let symbols = cohorts.words.symbols();
        let ask = |Question { aspect, offset, .. }, mesh: &Mesh, passed: &mut [u64]| {
            let place = word.checked_add_signed(offset).filter(|&place| place < symbols.len());
            let Some(place) = place else { return mesh.pass::<Symbol>(&[], passed) };
            match aspect {
                Aspect::Word => mesh.pass(&[symbols[place]], passed),
                Aspect::Tags => mesh.pass(cohorts.lexicon.tags(symbols[place]), passed),
                Aspect::Known => {
                    let known = cohorts.lexicon.knows(symbols[place]);
                    mesh.pass(&[self.no_and_yes[usize::from(known)]], passed)
                }
                // A correction also matches, and is shadowed, where the word has lost its tag.
                Aspect::Pos => match (cohorts.tags(place), cohorts.all[place].origin) {
                    (&[tag], origin) if tag != origin => mesh.pass(&[tag, origin], passed),
                    (tags, _) => mesh.pass(tags, passed),
                },
            }
        };
        self.sieve.sift(passed, ask, visit);
    }
}
