//! The feature templates for the parts of a tree.
//!
//! Each feature counts twice: with the part's direction, and with its direction and length. The two
//! differ only in their last four bits, so their weights lie together in memory.

use rulebench_engine::stats::perceptron::{Atom, Features};

use super::tokens::{Token, Tokens};
use crate::dependency::parsing::search::Part;
use crate::dependency::parsing::tree::{ROOT, Side};

#[inline(always)]
pub fn length_band(one: usize, other: usize) -> u64 {
    match one.abs_diff(other) {
        distance @ ..=3 => distance.saturating_sub(1) as u64,
        4..=5 => 3,
        6..=9 => 4,
        10..=17 => 5,
        _ => 6,
    }
}

/// Features that count with `side`, and again with `side` and `band`, which is below 7.
#[inline(always)]
fn twice(
    family: u64,
    side: Side,
    band: u64,
    mut visit: impl FnMut(u64),
) -> Features<impl FnMut(u64)> {
    let (coarse, fine) = (side as u64, 2 + 2 * band + side as u64);
    Features::new(family, move |feature| {
        visit(feature ^ coarse);
        visit(feature ^ fine);
    })
}

#[inline(always)]
pub fn of_part(tokens: &Tokens, part: Part, mut visit: impl FnMut(u64)) {
    match part {
        Part::Arc { head, word } => {
            of_rough_arc(tokens, head, word, &mut visit);
            of_arc(tokens, head, word, visit);
        }
        Part::Sibling { head, inner, word } => of_sibling(tokens, head, inner, word, visit),
        Part::Grandchild { grand, head, word } => of_grandchild(tokens, grand, head, word, visit),
        Part::Edge { head, side, end } => of_edge(tokens, head, side, end, visit),
    }
}

/// The few features by which all arcs are sifted. They name frequent words only.
#[inline(always)]
pub fn of_rough_arc(tokens: &Tokens, head: usize, word: usize, visit: impl FnMut(u64)) {
    let mut features = twice(1, Side::of(head, word), length_band(head, word), visit);
    let [_, before_h, h, after_h, _] = tokens.around(head);
    let [_, before_w, w, after_w, _] = tokens.around(word);
    let gap = tokens.gap(head, word);
    features.add([h.class, w.class]);
    features.add([h.tag, w.tag]);
    features.add([h.link, w.tag]);
    features.add([h.tag, w.link]);
    features.add([h.tag, w.tag, before_h.class]);
    features.add([h.tag, w.tag, after_h.class]);
    features.add([h.tag, w.tag, before_w.class]);
    features.add([h.tag, w.tag, after_w.class]);
    features.add([h.tag, w.class, gap.pauses, gap.predicates]);
    features.add([h.tag, w.tag, tokens.rivals(head, word), gap.pauses.min(1)]);
    features.add([h.tag, w.tag, h.rank, w.rank, gap.pauses.min(1)]);
    features.add([h.tag, w.tag, h.clause, gap.pauses.min(1)]);
    features.add([w.class, gap.nesting]);
}

#[inline(always)]
fn of_arc(tokens: &Tokens, head: usize, word: usize, visit: impl FnMut(u64)) {
    let mut features = twice(2, Side::of(head, word), length_band(head, word), visit);
    let (h, w) = (&tokens[head], &tokens[word]);
    add_words(&mut features, h, w);
    add_neighbours(&mut features, tokens.around(head), tokens.around(word));
    let gap = tokens.gap(head, word);
    let across = gap.pauses.min(1);
    features.add([h.tag, w.tag, w.known_governors.contains(head).into()]);
    features.add([h.class, w.tag, gap.pauses, gap.predicates]);
    features.add([h.tag, w.tag, tokens.rivals(word, head), across]);
    features.add([h.tag, w.tag, h.clause, w.clause, across]);
    features.add([h.tag, w.tag, gap.nesting]);
    features.add([h.word, w.tag, across, h.rank]);
    features.add([h.tag, w.word, across, w.rank]);
    for fact in [
        h.opener,
        h.closer,
        h.marker_before,
        h.marker_after,
        w.opener,
        w.closer,
        w.marker_before,
        w.marker_after,
    ] {
        features.add([h.tag, w.tag, fact, across]);
    }
}

#[inline(always)]
fn add_words(features: &mut Features<impl FnMut(u64)>, h: &Token, w: &Token) {
    features.add([h.word]);
    features.add([w.word]);
    features.add([h.tag]);
    features.add([w.tag]);
    features.add([h.word, w.word]);
    features.add([h.word, w.tag]);
    features.add([h.tag, w.word]);
    features.add([h.suffix, w.tag]);
    features.add([h.tag, w.suffix]);
    features.add([h.prefix, w.tag]);
    features.add([h.tag, w.prefix]);
    features.add([h.suffix, w.suffix]);
    features.add([h.valency, w.tag]);
    features.add([h.tag, w.valency]);
    features.add([h.link, w.link]);
    features.add([h.tag, w.tag, (h.word == w.word).into(), (h.suffix == w.suffix).into()]);
}

#[inline(always)]
fn add_neighbours(features: &mut Features<impl FnMut(u64)>, head: [&Token; 5], word: [&Token; 5]) {
    let [far_before_h, before_h, h, after_h, far_after_h] = head;
    let [far_before_w, before_w, w, after_w, far_after_w] = word;
    for by_h in [before_h, after_h] {
        for by_w in [before_w, after_w] {
            features.add([h.tag, w.tag, by_h.tag, by_w.tag]);
            features.add([h.class, w.class, by_h.class, by_w.class]);
        }
    }
    for neighbour in [before_h, after_h, before_w, after_w] {
        features.add([h.tag, w.tag, neighbour.tag]);
        features.add([h.tag, w.tag, neighbour.word]);
    }
    let pairs = [
        (far_before_h, before_h),
        (before_h, after_h),
        (after_h, far_after_h),
        (far_before_w, before_w),
        (before_w, after_w),
        (after_w, far_after_w),
    ];
    for (one, other) in pairs {
        features.add([h.tag, w.tag, one.tag, other.tag]);
    }
}

#[inline(always)]
fn of_sibling(tokens: &Tokens, head: usize, inner: usize, word: usize, visit: impl FnMut(u64)) {
    let mut features = twice(3, Side::of(head, word), length_band(inner, word), visit);
    let (h, w) = (&tokens[head], &tokens[word]);
    let s = &tokens[if inner == head { ROOT } else { inner }];
    features.add([h.tag, s.tag, w.tag]);
    features.add([h.class, s.class, w.class]);
    features.add([h.tag, s.class, w.tag, tokens.gap(inner, word).pauses.min(1)]);
    features.add([h.tag, s.tag, w.class]);
    features.add([h.word, s.tag, w.tag]);
    features.add([h.tag, s.word, w.tag]);
    features.add([h.tag, s.tag, w.word]);
    features.add([h.valency, s.tag, w.tag]);
    features.add([s.link, w.link]);
    features.add([s.suffix, w.suffix]);
}

#[inline(always)]
fn of_grandchild(tokens: &Tokens, grand: usize, head: usize, word: usize, visit: impl FnMut(u64)) {
    let across = |one, other| tokens.gap(one, other).pauses.min(1);
    let band = 2 * across(grand, head) + across(head, word);
    let mut features = twice(4 + Side::of(grand, head) as u64, Side::of(head, word), band, visit);
    let (g, h, w) = (&tokens[grand], &tokens[head], &tokens[word]);
    features.add([g.tag, h.tag, w.tag]);
    features.add([g.class, h.class, w.class]);
    features.add([g.tag, h.tag, w.class]);
    features.add([g.word, h.tag, w.class]);
    features.add([g.tag, h.word, w.tag]);
    features.add([g.tag, h.tag, w.word]);
}

#[inline(always)]
fn of_edge(tokens: &Tokens, head: usize, side: Side, end: usize, visit: impl FnMut(u64)) {
    let band = if head == end { 0 } else { (1 + length_band(head, end)).min(6) };
    let mut features = twice(6, side, band, visit);
    let [far_before, before, e, after, far_after] = tokens.around(end);
    let (beyond, further) =
        if side == Side::Left { (before, far_before) } else { (after, far_after) };
    let (h, gap, is_bare) = (&tokens[head], tokens.gap(head, end), Atom::from(head == end));
    features.add([h.tag, e.class, is_bare]);
    features.add([h.tag, beyond.class]);
    features.add([h.class, e.class, beyond.class, is_bare]);
    features.add([h.tag, e.tag, beyond.tag, further.tag]);
    features.add([h.tag, beyond.word]);
    features.add([h.word, beyond.tag, is_bare]);
    features.add([h.valency, e.tag, is_bare]);
    features.add([h.class, gap.pauses, gap.predicates.min(1), gap.nesting]);
}
