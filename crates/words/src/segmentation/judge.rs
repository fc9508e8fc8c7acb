//! Compares acts and divisions with the gold's word boundaries.

use rulebench_corpus::Words;
use rulebench_engine::stats::Tally;
use rulebench_engine::{Excerpt, Firing, Mistake, Overlap, Verdict};
use rulebench_text::{Span, Symbol};

use super::rules::rule::Act;
use super::running::division::Division;
use super::running::lattice::{Lattice, inner_gaps, words_of};

/// The gold's words, on the characters of a lattice.
pub struct GoldWords<'a> {
    lattice: &'a Lattice,
    pub gold: Division,
}

impl<'a> GoldWords<'a> {
    pub fn new(lattice: &'a Lattice, words: &Words) -> Self {
        let mut gold = Division::undivided(lattice.len());
        let mut position = 0;
        for word in words.spans() {
            while position < lattice.len() && lattice.offset(position) < word.start as usize {
                position += 1;
            }
            gold.set_boundary(position, true);
        }
        Self { lattice, gold }
    }

    /// `removed` is how many readings the act's rule rules out.
    pub fn firing(&self, act: &Act, removed: u16) -> Firing {
        let agrees = act.is_met_by(&self.gold);
        Firing {
            rule: act.rule,
            span: self.lattice.bytes(act.span()),
            decision: self.spelled(act.span(), |gap| act.cuts_at(gap)),
            verdict: act.shadowed_by.map_or(Verdict::from_agreement(agrees), Verdict::Shadowed),
            removed: if act.shadowed_by.is_some() { 0 } else { removed },
        }
    }

    fn spelled(&self, span: Span, cut: impl Fn(usize) -> bool) -> Symbol {
        let listed = self.lattice.listed(span).filter(|_| !inner_gaps(span).any(&cut));
        listed.unwrap_or_else(|| Symbol::new(&self.lattice.spell(span, ' ', cut)))
    }

    /// How many of the words of `division` the gold has.
    pub fn right(&self, division: &Division) -> usize {
        division.words().filter(|&word| self.gold.has_word(word)).count()
    }

    pub fn tally(&self, division: &Division) -> Tally {
        Tally {
            right: self.right(division) as u64,
            given: division.words().count() as u64,
            expected: self.gold.words().count() as u64,
        }
    }

    /// The shortest stretches, between boundaries that both have, which `division` gets wrong.
    pub fn mistakes(&self, division: &Division) -> Vec<Mistake> {
        let (got, gold) = (|gap| division.is_boundary(gap), |gap| self.gold.is_boundary(gap));
        let stretches = words_of(self.lattice.whole(), |gap| got(gap) && gold(gap));
        let wrong = stretches.filter(|&span| inner_gaps(span).any(|gap| got(gap) != gold(gap)));
        let mistake = |span: Span| Mistake {
            span: self.lattice.bytes(span),
            got: self.spelled(span, got),
            gold: self.spelled(span, gold),
        };
        wrong.map(mistake).collect()
    }
}

/// The gold sentence around `bytes`, where `got` was the answer.
pub fn excerpt(words: &Words, bytes: Span, got: &str) -> Excerpt {
    let spaced = |within: Span| {
        let overlapping = words.spans().iter().filter(|word| word.overlaps(within));
        let parts = overlapping.map(|word| {
            words.written(Span {
                start: word.start.max(within.start),
                end: word.end.min(within.end),
            })
        });
        itertools::join(parts.filter(|part| !part.is_empty()), " ")
    };
    Excerpt {
        left: spaced(Span { start: 0, end: bytes.start }),
        focus: words.written(bytes).into_owned(),
        right: spaced(Span::new(bytes.end as usize, words.text().len())),
        got: got.to_owned(),
        gold: spaced(bytes),
    }
}

/// Two firings bear on each other through the gaps that lie inside both.
pub fn overlap(earlier: &Firing, later: &Firing) -> Option<Overlap> {
    let (start, end) =
        (earlier.span.start.max(later.span.start), earlier.span.end.min(later.span.end));
    let cuts = |firing: &Firing| {
        let lengths = firing.decision.as_str().split(' ').map(|word| word.len() as u32);
        let ends = lengths.scan(firing.span.start, |offset, length| {
            *offset += length;
            Some(*offset)
        });
        ends.filter(move |&cut| start < cut && cut < end)
    };
    if !cuts(earlier).eq(cuts(later)) {
        return Some(Overlap::Contradicts);
    }
    (Span { start, end } == later.span).then_some(Overlap::Repeats)
}
