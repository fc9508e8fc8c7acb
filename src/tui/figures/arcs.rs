//! Dependency arcs with one word to a row: the parser's on the left, the gold's on the right.
//!
//! All arcs from one governor share an upright line, so the width grows with the depth of the tree
//! and not with the length of the sentence.

use itertools::Itertools;
use workbench::corpus::Dependency;
use workbench::engine::picture::Mark;
use workbench::text::{Ordered, Symbol};

use super::marked;
use crate::tui::paint::{Align, Glyphs, Joint, Line, Role, tabulate};

const WIDEST_WORD: usize = 16;

pub struct Arcs<'a> {
    pub words: &'a [String],
    pub tags: &'a [Symbol],
    pub got: &'a [Dependency],
    pub gold: &'a [Dependency],
}

impl Arcs<'_> {
    pub fn draw(&self, cells: usize, glyphs: Glyphs) -> Vec<Line> {
        let roomy = self.draw_with_lanes_of(2, glyphs);
        if roomy.iter().all(|line| line.width() <= cells) {
            roomy
        } else {
            self.draw_with_lanes_of(1, glyphs)
        }
    }

    fn draw_with_lanes_of(&self, lane: usize, glyphs: Glyphs) -> Vec<Line> {
        let (left, right) = (Gutter::of(self.got, lane), Gutter::of(self.gold, lane));
        let row = |index: usize| {
            let (got, gold) = (self.got.get(index), self.gold.get(index));
            let differs = got.zip(gold).is_some_and(|(got, gold)| got != gold);
            let label = |link: Option<&Dependency>, mark| {
                let governor =
                    link.and_then(|link| link.governor).map_or(0, |governor| governor + 1);
                let text = link.map(|link| format!("{} {governor}", link.relation));
                marked(&text.unwrap_or_default(), mark, Role::Faint)
            };
            let [wrong, right_mark] =
                [Mark::Wrong, Mark::Focus].map(|mark| if differs { mark } else { Mark::Plain });
            let role = |role| if differs { role } else { Role::Faint };
            vec![
                Line::of(left.row(index, true, glyphs), role(Role::Bad)),
                label(got, wrong),
                Line::faint((index + 1).to_string()),
                Line::plain(&self.words[index]).head(WIDEST_WORD, glyphs),
                Line::of(self.tags.get(index).map_or("", |tag| tag.as_str()), Role::Tag),
                label(gold, right_mark),
                Line::of(right.row(index, false, glyphs), role(Role::Focus)),
            ]
        };
        let heading = (!self.got.is_empty() && !self.gold.is_empty())
            .then(|| ["", "parser", "", "", "", "gold"].map(Line::faint).to_vec());
        let rows = heading.into_iter().chain((0..self.words.len()).map(row)).collect();
        tabulate(rows, &[Align::Right, Align::Left, Align::Right])
    }
}

/// The lines beside the words, as they are drawn on the right.
struct Gutter(Vec<Vec<Joint>>);

impl Gutter {
    fn of(links: &[Dependency], lane_width: usize) -> Self {
        let governor =
            |word: usize| Some(links[word].governor? as usize).filter(|&head| head < links.len());
        let depth = |word| {
            std::iter::successors(Some(word), |&word| governor(word)).take(links.len()).count()
        };
        let families =
            (0..links.len()).filter_map(|word| Some((governor(word)?, word))).into_group_map();
        let mut rows = vec![Vec::new(); links.len()];
        // The first free lane at each word. Deeper governors go first, and so lie further in.
        let mut free = vec![1; links.len()];
        for (head, dependents) in
            families.into_iter().ordered_by_key(|&(head, _)| (usize::MAX - depth(head), head))
        {
            let (top, bottom) =
                (dependents[0].min(head), dependents[dependents.len() - 1].max(head));
            let lane = free[top..=bottom].iter().copied().max().unwrap_or(1);
            free[top..=bottom].fill(lane + 1);
            let column = lane * lane_width - 1;
            for (word, row) in rows.iter_mut().enumerate().take(bottom + 1).skip(top) {
                row.resize(column + 1, Joint::default());
                let sides = [(word > top, Joint::UP), (word < bottom, Joint::DOWN)];
                row[column] = sides
                    .iter()
                    .filter(|(goes, _)| *goes)
                    .fold(Joint::default(), |all, (_, side)| all | *side);
                if word == head || dependents.contains(&word) {
                    row[..column].iter_mut().for_each(|joint| *joint = *joint | Joint::LEVEL);
                    row[column] = row[column] | Joint::LEFT;
                }
            }
        }
        for (word, row) in rows.iter_mut().enumerate() {
            // The first cell holds the arrowhead of a word that has a governor.
            row.insert(0, if governor(word).is_some() { Joint::default() } else { Joint::LEVEL });
        }
        Self(rows)
    }

    fn row(&self, word: usize, mirrored: bool, glyphs: Glyphs) -> String {
        let glyph = |(column, &joint): (usize, &Joint)| match (column, mirrored) {
            (0, true) if joint == Joint::default() => ">",
            (0, false) if joint == Joint::default() => "<",
            (_, true) => glyphs.joint(joint.mirrored()),
            (_, false) => glyphs.joint(joint),
        };
        let glyphs = self.0.get(word).into_iter().flat_map(|row| row.iter().enumerate()).map(glyph);
        if mirrored { glyphs.rev().collect() } else { glyphs.collect() }
    }
}
