//! A word's frame as tables, in which each count leads to its sentences.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use rulebench_corpus::{Knowledge, Origin, Sentence, Tag};
use rulebench_engine::Gold;
use rulebench_engine::picture::{Cell, Link, Picture};
use rulebench_text::{Ordered, Span, Symbol};

use super::base::Occurrence;
use crate::dependency::parsing::tree::Side;

/// An occurrence, and where it is.
struct PlacedOccurrence {
    place: (Origin, Span),
    tag: Tag,
    occurrence: Occurrence,
}

/// The frame of the word `name`, or else of the tag `name`; nothing if the gold has neither. A word
/// seen fewer than `rare` times is said to back off.
pub fn frame_pictures(gold: &Gold, name: Symbol, rare: u32) -> Vec<Picture> {
    let of_word = occurrences(gold, name, |sentence| sentence.words.symbols());
    let is_word = !of_word.is_empty();
    let all = if is_word { of_word } else { occurrences(gold, name, |sentence| &sentence.tags) };

    let title = format!("Frame of {}{name}", if is_word { "" } else { "the tag " });
    let governors = table(
        "Governors",
        &all,
        ["governor", "relation"],
        |Occurrence { governor, link, .. }| {
            [
                governor.map_or("ROOT".to_owned(), |word| word.to_string()),
                link.own.relation.to_string(),
            ]
        },
    );
    let links = table(
        "Links",
        &all,
        ["relation", "governor's relation", "governor's side"],
        |occurrence| {
            let link = occurrence.link;
            let side = occurrence.governor.map(|_| link.own.side.to_string()).unwrap_or_default();
            [link.own.relation.to_string(), link.governor_relation.to_string(), side]
        },
    );
    let patterns = table("Patterns", &all, ["dependents"], |occurrence| {
        let on = |side: Side| {
            let slots = occurrence.pattern.iter().filter(move |slot| slot.side == side);
            slots.map(|slot| slot.relation.to_string())
        };
        [on(Side::Left).chain([format!("[{name}]")]).chain(on(Side::Right)).join(" ")]
    });
    [summary(title, &all, rare), governors, links, patterns].into_iter().flatten().collect()
}

fn occurrences(
    gold: &Gold,
    name: Symbol,
    layer: fn(&Sentence) -> &[Symbol],
) -> Vec<PlacedOccurrence> {
    let mut found = Vec::new();
    for sentence in
        gold.known_to(Knowledge::Whole).filter(|sentence| layer(sentence).contains(&name))
    {
        let occurrences = Occurrence::all(sentence).into_iter().enumerate();
        found.extend(occurrences.filter(|(index, _)| layer(sentence)[*index] == name).map(
            |(index, occurrence)| PlacedOccurrence {
                place: (sentence.origin, Span::at(index)),
                tag: sentence.tags[index],
                occurrence,
            },
        ));
    }
    found
}

/// The number of `occurrences`, as a cell that opens them.
fn count<'a>(occurrences: impl IntoIterator<Item = &'a PlacedOccurrence>) -> Cell {
    let places = occurrences.into_iter().map(|placed| placed.place).collect_vec();
    let cell = Cell::plain(places.len().to_string());
    cell.leading_to((!places.is_empty()).then_some(Link::Sentences(places)))
}

/// The occurrences by `key`, the largest group first.
fn groups<K: Ord>(
    all: &[PlacedOccurrence],
    key: impl Fn(&PlacedOccurrence) -> K,
) -> Vec<(K, Vec<&PlacedOccurrence>)> {
    let mut groups: BTreeMap<K, Vec<&PlacedOccurrence>> = BTreeMap::new();
    all.iter().for_each(|placed| groups.entry(key(placed)).or_default().push(placed));
    groups.into_iter().ordered_by_key(|(_, members)| Reverse(members.len())).collect()
}

fn summary(title: String, all: &[PlacedOccurrence], rare: u32) -> Option<Picture> {
    let row = |(tag, members): (Tag, Vec<&PlacedOccurrence>)| {
        let governing = members.iter().copied().filter(|it| it.occurrence.governor.is_none());
        let backs_off = if members.len() < rare as usize { "yes" } else { "no" };
        [
            Cell::plain(tag.as_str()),
            count(members.iter().copied()),
            count(governing),
            Cell::plain(backs_off),
        ]
    };
    let header = ["tag", "count", "governs the sentence", "backs off to its tag"];
    Picture::table(title, header, groups(all, |placed| placed.tag).into_iter().map(row))
}

fn table<const N: usize>(
    title: &str,
    all: &[PlacedOccurrence],
    header: [&str; N],
    columns: impl Fn(&Occurrence) -> [String; N],
) -> Option<Picture> {
    let row = |(texts, members): ([String; N], Vec<&PlacedOccurrence>)| {
        [count(members)].into_iter().chain(texts.map(Cell::plain)).collect_vec()
    };
    let rows = groups(all, |placed| columns(&placed.occurrence)).into_iter().map(row);
    Picture::table(title, ["count"].into_iter().chain(header), rows)
}
