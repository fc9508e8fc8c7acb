//! A sentence's characters, the lexicon's words among them, and three plain ways to read them.
//!
//! Positions count characters and skip spaces. Gap `n` lies before character `n`.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rulebench_text::{CharClass, Span, Symbol, continues_word};
use smallvec::SmallVec;
use strum::{Display, EnumIter};
use unicode_segmentation::UnicodeSegmentation;

use super::trie::Trie;
use crate::segmentation::model::usage::{Standing, Usage};

/// What the writing itself says of a gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GapSpelling {
    Open,
    /// Inside a run of letters and digits, or before an accent: only a rule can cut here.
    Glued,
    /// A space, or the sentence's edge: no word reaches across.
    Space,
}

/// A way through the lattice that needs neither rules nor a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumIter)]
#[strum(serialize_all = "lowercase")]
pub enum Path {
    /// The longest word first, from the left.
    Forward,
    /// The longest word first, from the right.
    Backward,
    /// The most frequent words.
    Likeliest,
}

/// A word of the lexicon that starts at some character.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub end: u32,
    pub word: Symbol,
}

/// A character and the gap before it. A last one stands for the sentence's end.
#[derive(Clone, Copy, Debug)]
struct Slot {
    character: char,
    offset: u32,
    first_edge: u32,
    seam: GapSpelling,
    /// One bit for each [`Path`] that has a boundary here.
    paths: u8,
    class: CharClass,
    standing: Standing,
}

#[derive(Debug)]
pub struct Lattice {
    text: Box<str>,
    slots: Vec<Slot>,
    edges: Vec<Edge>,
    /// The matches of heads such as `ABC(A+BC, AB+C)`, which many rules share.
    sites: Mutex<Vec<(Symbol, Arc<[Bounds]>)>>,
}

impl Lattice {
    pub fn new(text: &str, trie: &Trie, usage: &Usage) -> Self {
        let slots = slots(text, usage);
        let mut lattice =
            Self { text: text.into(), slots, edges: Vec::new(), sites: Mutex::default() };
        lattice.find_words(trie, usage);
        lattice.match_forward();
        lattice.match_backward();
        lattice.find_likeliest(usage);
        lattice
    }

    fn find_words(&mut self, trie: &Trie, usage: &Usage) {
        let mut edges = Vec::with_capacity(self.len() * 3 / 2);
        for start in 0..=self.len() {
            self.slots[start].first_edge = edges.len() as u32;
            if start == self.len() || self.seam(start) == GapSpelling::Glued {
                continue;
            }
            let rest =
                self.slots[start + 1..].iter().take_while(|slot| slot.seam != GapSpelling::Space);
            let characters = [&self.slots[start]].into_iter().chain(rest);
            trie.prefixes(characters.map(|slot| slot.character), |word, length| {
                if self.seam(start + length) != GapSpelling::Glued && usage.score(word).is_some() {
                    edges.push(Edge { end: (start + length) as u32, word });
                }
            });
        }
        edges.shrink_to_fit();
        self.edges = edges;
    }

    fn match_forward(&mut self) {
        let mut gap = 0;
        while gap < self.len() {
            self.slots[gap].paths |= 1 << Path::Forward as u8;
            gap = self.longest_end(gap);
        }
        self.slots[gap].paths |= 1 << Path::Forward as u8;
    }

    fn match_backward(&mut self) {
        let mut starts = vec![0; self.slots.len()];
        for start in (0..self.len()).rev().filter(|&start| self.seam(start) != GapSpelling::Glued) {
            starts[self.unit_end(start)] = start;
            self.edges(start).iter().for_each(|edge| starts[edge.end as usize] = start);
        }
        self.trace_back(Path::Backward, |end| starts[end]);
    }

    /// Ties go to the longer last word, as in backward matching.
    fn find_likeliest(&mut self, usage: &Usage) {
        let mut best = vec![(f64::NEG_INFINITY, 0); self.slots.len()];
        best[0].0 = 0.0;
        for start in (0..self.len()).filter(|&start| self.seam(start) != GapSpelling::Glued) {
            let unit = Edge { end: self.unit_end(start) as u32, word: Symbol::EMPTY };
            for edge in self.edges(start).iter().chain([&unit]) {
                let score = usage.score(edge.word).unwrap_or(usage.unlisted());
                let total = best[start].0 + f64::from(score);
                if total > best[edge.end as usize].0 {
                    best[edge.end as usize] = (total, start);
                }
            }
        }
        self.trace_back(Path::Likeliest, |end| best[end].1);
    }

    fn trace_back(&mut self, path: Path, start_of: impl Fn(usize) -> usize) {
        let mut gap = self.len();
        while gap > 0 {
            self.slots[gap].paths |= 1 << path as u8;
            gap = start_of(gap);
        }
        self.slots[0].paths |= 1 << path as u8;
    }

    /// The number of characters.
    #[inline]
    pub fn len(&self) -> usize {
        self.slots.len() - 1
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.len())
    }

    #[inline]
    pub fn character(&self, position: usize) -> char {
        self.slots[position].character
    }

    #[inline]
    pub fn class(&self, position: usize) -> CharClass {
        self.slots[position].class
    }

    #[inline]
    pub fn standing(&self, position: usize) -> Standing {
        self.slots[position].standing
    }

    #[inline]
    pub fn seam(&self, gap: usize) -> GapSpelling {
        self.slots[gap].seam
    }

    /// The words that start at `position`, the shortest first.
    #[inline]
    pub fn edges(&self, position: usize) -> &[Edge] {
        let end = self.slots.get(position + 1).unwrap_or(&self.slots[position]).first_edge;
        &self.edges[self.slots[position].first_edge as usize..end as usize]
    }

    /// The end of the character, or the run of letters and digits, at `position`.
    #[inline]
    pub fn unit_end(&self, position: usize) -> usize {
        (position + 1..self.len())
            .find(|&gap| self.seam(gap) != GapSpelling::Glued)
            .unwrap_or(self.len())
    }

    /// The end of the longest word, or else of the unit, at `position`.
    #[inline]
    pub fn longest_end(&self, position: usize) -> usize {
        let longest = self.edges(position).last();
        longest.map_or_else(|| self.unit_end(position), |edge| edge.end as usize)
    }

    /// The lexicon's word over `span`, if the lattice has one.
    #[inline]
    pub fn listed(&self, span: Span) -> Option<Symbol> {
        let edges = self.edges(span.start as usize);
        edges.iter().find(|edge| edge.end == span.end).map(|edge| edge.word)
    }

    /// The symbol under which a lexicon would have `span`, or the empty one if it cannot have it.
    #[inline]
    pub fn entry(&self, span: Span) -> Symbol {
        let cuts_a_run =
            [span.start, span.end].map(|gap| self.seam(gap as usize) == GapSpelling::Glued);
        match self.listed(span) {
            Some(word) => word,
            None if cuts_a_run.contains(&true) => {
                Symbol::find(self.slice(span)).unwrap_or_default()
            }
            None => Symbol::EMPTY,
        }
    }

    #[inline]
    pub fn is_boundary(&self, path: Path, gap: usize) -> bool {
        self.slots[gap].paths & (1 << path as u8) != 0
    }

    /// Whether any path has a boundary at `gap`.
    #[inline]
    pub fn is_plausible(&self, gap: usize) -> bool {
        self.slots[gap].paths != 0
    }

    /// Whether one path has words that end at the edges of `span`, and inside it just where `cut`.
    pub fn is_read(&self, span: Span, cut: impl Fn(usize) -> bool) -> bool {
        let paths = |gap: usize| self.slots[gap].paths;
        let outer = paths(span.start as usize) & paths(span.end as usize);
        let agreeing = |so_far: u8, gap| so_far & if cut(gap) { paths(gap) } else { !paths(gap) };
        inner_gaps(span).fold(outer, agreeing) != 0
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of the text that the characters of `span` cover.
    #[inline]
    pub fn bytes(&self, span: Span) -> Span {
        let start = self.slots[span.start as usize].offset;
        let last = span.range().next_back().map(|last| self.slots[last]);
        Span {
            start,
            end: last.map_or(start, |last| last.offset + last.character.len_utf8() as u32),
        }
    }

    #[inline]
    pub fn slice(&self, span: Span) -> &str {
        &self.text[self.bytes(span).range()]
    }

    /// The byte at which the character after `gap` starts.
    #[inline]
    pub fn offset(&self, gap: usize) -> usize {
        self.slots[gap].offset as usize
    }

    /// The first gap at or after the byte `offset`.
    pub fn gap_at(&self, offset: usize) -> usize {
        self.slots.partition_point(|slot| (slot.offset as usize) < offset).min(self.len())
    }

    /// The characters within `bytes`.
    pub fn characters_in(&self, bytes: Span) -> Span {
        Span::new(self.gap_at(bytes.start as usize), self.gap_at(bytes.end as usize))
    }

    /// The characters of `span`, with `separator` at each gap where `cut`.
    pub fn spell(&self, span: Span, separator: char, cut: impl Fn(usize) -> bool) -> String {
        let mut text = String::with_capacity(span.len() * 4);
        for position in span.range() {
            if position > span.start as usize && cut(position) {
                text.push(separator);
            }
            text.push(self.character(position));
        }
        text
    }

    /// The matches kept under `head`, which `find` gives the first time.
    pub fn remembered(&self, head: Symbol, find: impl FnOnce() -> Vec<Bounds>) -> Arc<[Bounds]> {
        let mut sites = self.sites.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, found)) = sites.iter().find(|(known, _)| *known == head) {
            return Arc::clone(found);
        }
        let found: Arc<[Bounds]> = find().into();
        sites.push((head, Arc::clone(&found)));
        found
    }
}

/// The gaps strictly inside `span`.
#[inline]
pub fn inner_gaps(span: Span) -> Range<usize> {
    span.start as usize + 1..span.end as usize
}

/// The words of `span` when it is cut at the gaps where `cut`.
pub fn words_of(span: Span, cut: impl Fn(usize) -> bool) -> impl Iterator<Item = Span> {
    let mut start = span.start as usize;
    let ends = start + 1..=span.end as usize;
    ends.filter(move |&end| end == span.end as usize || cut(end))
        .map(move |end| Span::new(std::mem::replace(&mut start, end), end))
}

fn slots(text: &str, usage: &Usage) -> Vec<Slot> {
    let slot = |character: char, offset: usize, seam: GapSpelling| Slot {
        character,
        offset: offset as u32,
        first_edge: 0,
        seam,
        paths: 0,
        class: CharClass::of(character),
        standing: usage.standing(character),
    };
    let mut slots = Vec::with_capacity(text.chars().count() + 1);
    let mut previous = None;
    for (offset, character) in text.char_indices() {
        if character.is_whitespace() {
            previous = None;
            continue;
        }
        let seam =
            previous.map_or(GapSpelling::Space, |previous| seam_between(previous, character));
        slots.push(slot(character, offset, seam));
        previous = Some(character);
    }
    slots.push(slot(' ', text.len(), GapSpelling::Space));
    slots
}

fn seam_between(left: char, right: char) -> GapSpelling {
    let plain = |c: char| matches!(c, '\0'..='~' | '、'..='〛' | '一'..='鿿' | '！'..='～');
    let joins = left == '\u{200d}' || left == '\u{200c}' && right.is_alphanumeric();
    let one_grapheme =
        || joins || String::from_iter([left, right]).graphemes(true).nth(1).is_none();
    if runs_on(left) && runs_on(right) || !(plain(left) && plain(right)) && one_grapheme() {
        GapSpelling::Glued
    } else {
        GapSpelling::Open
    }
}

/// Whether `character` is a digit, or belongs to a script that puts spaces between its words.
fn runs_on(character: char) -> bool {
    match character {
        // Thai, Lao, Tibetan, Myanmar and Khmer; kana, bopomofo and ideographic marks.
        '\u{e00}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{3000}'..='\u{312f}' => false,
        // Numerals in circles and Roman numerals stand alone; half-width kana are still kana.
        '\u{2150}'..='\u{24ff}' | '\u{ff66}'..='\u{ff9f}' => false,
        _ if continues_word(character) => true,
        '\u{900}'..='\u{dff}' => !matches!(character, '।' | '॥'),
        _ => matches!(CharClass::of(character), CharClass::Digit | CharClass::Latin),
    }
}

/// Where a pattern matched: the gap before each piece, and the one after the last.
pub type Bounds = SmallVec<[u32; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gap {
    /// Left to the model.
    Open,
    Cut,
    Joined,
}
