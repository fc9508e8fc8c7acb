//! What the features know of each word: its form, its frame and its place in its clause.

use std::ops::Index;

use rulebench_corpus::Tag;
use rulebench_engine::stats::perceptron::{Atom, atom, combine};
use rulebench_text::{fold_width, is_punctuation};

use crate::dependency::model::frames::{Frame, Frames, Slot};
use crate::dependency::parsing::set::Set;
use crate::dependency::parsing::stretch::Stretch;
use crate::dependency::parsing::tree::Side;

/// How far features look beyond a word.
const MARGIN: usize = 2;
/// A word that makes up one part in this many of the treebank is a class of its own.
const CLASS_SHARE: u32 = 1000;
const LEAST_CLASS_COUNT: u32 = 5;

#[derive(Clone, Copy, Debug, Default)]
pub struct Token {
    pub word: Atom,
    pub tag: Atom,
    /// The word with its tag if it is frequent, and otherwise the tag.
    pub class: Atom,
    pub prefix: Atom,
    pub suffix: Atom,
    /// From the frame: the word's commonest relation and side.
    pub link: Atom,
    /// From the frame: its commonest dependent on the right.
    pub valency: Atom,
    /// From the frame: the words of this sentence that have governed it elsewhere.
    pub known_governors: Set,
    /// The words with the same tag.
    pub kin: Set,
    /// How many clauses come before and after the word's own.
    pub clause: Atom,
    /// Whether predicates come before and after it in its clause.
    pub rank: Atom,
    /// The classes of its clause's first and last word.
    pub opener: Atom,
    pub closer: Atom,
    /// The nearest frequent word or punctuation on each side.
    pub marker_before: Atom,
    pub marker_after: Atom,
    /// Counts up to and including this word.
    pauses: u8,
    predicates: u8,
    /// How many brackets and quotations are open before and after it.
    depth: [i8; 2],
}

/// The tokens of a stretch, by node.
#[derive(Debug)]
pub struct Tokens(Vec<Token>);

/// Turns words into tokens.
pub struct Describer<'a> {
    frames: &'a Frames,
    predicate: Tag,
}

impl<'a> Describer<'a> {
    pub fn new(frames: &'a Frames) -> Self {
        Self { frames, predicate: frames.predicate_tag() }
    }

    /// The tokens of new text.
    pub fn describe(&self, stretch: Stretch<'_>) -> Tokens {
        self.describe_with(stretch, self.frames)
    }

    /// In training, `frames` must not have seen the sentence, or the model would trust them blindly.
    pub fn describe_with(&self, stretch: Stretch<'_>, frames: &Frames) -> Tokens {
        let root = atom("\tROOT");
        let mut tokens = vec![Token { word: root, tag: root, class: root, ..Token::default() }];
        for word in stretch.words() {
            let token = self.token(stretch, word, &tokens[word - 1]);
            let frame = frames.of_word(stretch.symbol(word), stretch.tag(word));
            tokens.push(frame.map_or(token, |frame| with_frame(token, frame, stretch)));
        }
        mark_clauses(&mut tokens);
        mark_markers(&mut tokens);
        let margin = [Token::default(); MARGIN];
        Tokens(margin.into_iter().chain(tokens).chain(margin).collect())
    }

    fn token(&self, stretch: Stretch<'_>, word: usize, previous: &Token) -> Token {
        let text: String = stretch.text(word).to_lowercase().chars().map(fold_width).collect();
        let (form, tag) = (atom(&text), atom(stretch.tag(word).as_str()));
        let count =
            self.frames.of_word(stretch.symbol(word), stretch.tag(word)).map_or(0, |it| it.count);
        let least = (self.frames.of_any_word().count / CLASS_SHARE).max(LEAST_CLASS_COUNT);
        let is_class = count >= least || is_punctuation(&text);
        // One Chinese character tells as much as three letters.
        let affix = if text.len() >= 3 * text.chars().count() { 1 } else { 3 };
        let hash = |hash: Atom, character: char| combine(hash, [character.into()]);
        Token {
            word: combine(form, [tag]),
            tag,
            class: if is_class { combine(form, [tag]) } else { tag },
            prefix: text.chars().take(affix).fold(tag, hash),
            suffix: text.chars().rev().take(affix).fold(tag, hash),
            link: tag,
            valency: tag,
            kin: stretch.words().filter(|&other| stretch.tag(other) == stretch.tag(word)).collect(),
            pauses: previous.pauses
                + u8::from(matches!(&*text, "," | ";" | ":" | "." | "。" | "!" | "?")),
            predicates: previous.predicates + u8::from(stretch.tag(word) == self.predicate),
            depth: [previous.depth[1], previous.depth[1] + nesting(&text, previous.depth[1])],
            ..Token::default()
        }
    }
}

fn nesting(word: &str, depth: i8) -> i8 {
    match word {
        "(" | "[" | "「" | "『" | "《" | "〈" | "【" | "“" | "‘" | "«" => 1,
        ")" | "]" | "」" | "』" | "》" | "〉" | "】" | "”" | "’" | "»" => -1,
        "\"" if depth > 0 => -1,
        "\"" => 1,
        _ => 0,
    }
}

fn with_frame(token: Token, frame: &Frame, stretch: Stretch<'_>) -> Token {
    let describe = |commonest: Option<(&Slot, u32)>| {
        commonest.map_or(combine(token.tag, [0]), |(slot, count)| {
            let is_usual = 2 * count > frame.count;
            combine(token.tag, [atom(slot.relation.as_str()), slot.side as Atom, is_usual.into()])
        })
    };
    let has_governed = |governor: &usize| {
        let word = stretch.symbol(*governor);
        let seen = |slot: &Slot| frame.governors.get(&(word, slot.relation)) > 0;
        !word.is_empty() && frame.attachments.keys().any(seen)
    };
    Token {
        link: describe(frame.attachments.commonest(|_| true)),
        valency: describe(frame.slots.commonest(|slot| slot.side == Side::Right)),
        known_governors: stretch.words().filter(has_governed).collect(),
        ..token
    }
}

/// A clause runs up to and including a pause.
fn mark_clauses(tokens: &mut [Token]) {
    let mut ends: Vec<usize> =
        (1..tokens.len()).filter(|&word| tokens[word].pauses > tokens[word - 1].pauses).collect();
    if ends.last() != Some(&(tokens.len() - 1)) {
        ends.push(tokens.len() - 1);
    }
    let mut start = 1;
    for (before, &end) in ends.iter().enumerate() {
        let after = ends.len() - 1 - before;
        let is_pause = tokens[end].pauses > tokens[end - 1].pauses;
        let (opener, closer) = (tokens[start].class, tokens[end - usize::from(is_pause)].class);
        let (earlier, all) = (tokens[start - 1].predicates, tokens[end].predicates);
        for word in start..=end {
            let around = [tokens[word - 1].predicates - earlier, all - tokens[word].predicates];
            let token = &mut tokens[word];
            token.clause = 1 + (before.min(2) * 3 + after.min(2)) as Atom;
            token.rank = 1 + Atom::from(around[0].min(2) * 3 + around[1].min(2));
            (token.opener, token.closer) = (opener, closer);
        }
        start = end + 1;
    }
}

fn mark_markers(tokens: &mut [Token]) {
    let is_marker = |token: &Token| token.class == token.word;
    for word in 1..tokens.len() {
        let before = tokens[word - 1];
        tokens[word].marker_before =
            if is_marker(&before) { before.class } else { before.marker_before };
    }
    for word in (1..tokens.len() - 1).rev() {
        let after = tokens[word + 1];
        tokens[word].marker_after =
            if is_marker(&after) { after.class } else { after.marker_after };
    }
}

/// What lies strictly between two words, each count cut off at a few.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub pauses: Atom,
    pub predicates: Atom,
    /// Whether the first word lies in more, as many or fewer brackets than the second.
    pub nesting: Atom,
}

impl Tokens {
    pub fn len(&self) -> usize {
        self.0.len() - 2 * MARGIN - 1
    }

    /// The tokens from two before `node` to two after it.
    #[inline(always)]
    pub fn around(&self, node: usize) -> [&Token; 2 * MARGIN + 1] {
        let window = &self.0[node..][..=2 * MARGIN];
        std::array::from_fn(|place| &window[place])
    }

    #[inline(always)]
    pub fn gap(&self, one: usize, other: usize) -> Gap {
        let first = one.min(other);
        let (first, last) = (&self[first], &self[(one.max(other) - 1).max(first)]);
        let depth = |node: usize| self[node].depth[0].max(self[node].depth[1]);
        Gap {
            pauses: (last.pauses - first.pauses).min(3).into(),
            predicates: (last.predicates - first.predicates).min(3).into(),
            nesting: depth(one).cmp(&depth(other)) as Atom,
        }
    }

    /// How many words of the tag of `node` lie between it and `other`, up to two.
    #[inline(always)]
    pub fn rivals(&self, node: usize, other: usize) -> Atom {
        (self[node].kin & Set::between(node, other)).iter().take(2).count() as Atom
    }
}

impl Index<usize> for Tokens {
    type Output = Token;

    #[inline(always)]
    fn index(&self, node: usize) -> &Token {
        &self.0[node + MARGIN]
    }
}
