//! A word's frame as tables, in which each count leads to its sentences.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::base::Occurrence;
use crate::corpus::{Corpus, Origin, Sentence, Tag};
use crate::stages::dependency::tree::Side;
use crate::stages::picture::{Cell, Link, Picture};
use crate::text::{Span, Symbol};

/// An occurrence, and where it is.
struct Sighting {
    place: (Origin, Span),
    tag: Tag,
    occurrence: Occurrence,
}

/// The frame of the word `name`, or else of the tag `name`; nothing if the gold has neither. A word
/// seen fewer than `rare` times is said to back off.
pub fn frame_pictures(gold: &Corpus, name: Symbol, rare: u32) -> Vec<Picture> {
    let of_word = sightings(gold, name, |sentence| sentence.words.symbols());
    let is_word = !of_word.is_empty();
    let all = if is_word { of_word } else { sightings(gold, name, |sentence| &sentence.tags) };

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

fn sightings(gold: &Corpus, name: Symbol, layer: fn(&Sentence) -> &[Symbol]) -> Vec<Sighting> {
    let mut found = Vec::new();
    for sentence in gold.sentences().filter(|sentence| layer(sentence).contains(&name)) {
        let occurrences = Occurrence::all(sentence).into_iter().enumerate();
        found.extend(occurrences.filter(|(index, _)| layer(sentence)[*index] == name).map(
            |(index, occurrence)| Sighting {
                place: (sentence.origin, Span::at(index)),
                tag: sentence.tags[index],
                occurrence,
            },
        ));
    }
    found
}

/// The number of `sightings`, as a cell that opens them.
fn count<'a>(sightings: impl IntoIterator<Item = &'a Sighting>) -> Cell {
    let places = sightings.into_iter().map(|sighting| sighting.place).collect_vec();
    let cell = Cell::plain(places.len().to_string());
    cell.leading_to((!places.is_empty()).then_some(Link::Sentences(places)))
}

/// The sightings by `key`, the largest group first.
fn groups<K: Ord>(all: &[Sighting], key: impl Fn(&Sighting) -> K) -> Vec<(K, Vec<&Sighting>)> {
    let mut groups: BTreeMap<K, Vec<&Sighting>> = BTreeMap::new();
    all.iter().for_each(|sighting| groups.entry(key(sighting)).or_default().push(sighting));
    groups.into_iter().sorted_by_key(|(_, members)| Reverse(members.len())).collect()
}

fn summary(title: String, all: &[Sighting], rare: u32) -> Option<Picture> {
    let row = |(tag, members): (Tag, Vec<&Sighting>)| {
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
    Picture::table(title, header, groups(all, |sighting| sighting.tag).into_iter().map(row))
}

fn table<const N: usize>(
    title: &str,
    all: &[Sighting],
    header: [&str; N],
    columns: impl Fn(&Occurrence) -> [String; N],
) -> Option<Picture> {
    let row = |(texts, members): ([String; N], Vec<&Sighting>)| {
        [count(members)].into_iter().chain(texts.map(Cell::plain)).collect_vec()
    };
    let rows = groups(all, |sighting| columns(&sighting.occurrence)).into_iter().map(row);
    Picture::table(title, ["count"].into_iter().chain(header), rows)
}
