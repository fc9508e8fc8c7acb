//! Trees lying on their side, one word to a row, so that two analyses line up word by word.

use itertools::Itertools;
use workbench::StageKind;
use workbench::corpus::{Node, NodeId};
use workbench::engine::picture::{Link, TreeFigure};
use workbench::rules::RuleId;

use super::{Sheet, Spot, marked};
use crate::tui::paint::{Glyphs, Joint, Line, Role};

const GAP: usize = 3;

/// The ways to draw a tree, from the widest to the narrowest.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spacing {
    /// Each branch has a stroke of its own.
    Roomy,
    Tight,
    /// Below its first row a phrase takes one cell, however long its label.
    Folded,
}

/// The trees beside each other if `cells` allows, and else one below the other.
pub fn side_by_side(figures: &[TreeFigure], cells: usize, glyphs: Glyphs) -> Sheet {
    let fits =
        |trees: &[Sheet]| trees.iter().map(|tree| tree.width() + GAP).sum::<usize>() <= cells + GAP;
    let drawn = |spacing| figures.iter().map(|figure| draw(figure, glyphs, spacing)).collect_vec();
    let drawings = [Spacing::Roomy, Spacing::Tight, Spacing::Folded].into_iter().map(drawn);
    let trees = { drawings }.find(|trees| fits(trees)).unwrap_or_else(|| drawn(Spacing::Tight));
    let beside = fits(&trees);
    let mut sheet = Sheet::default();
    for tree in trees {
        if !beside || sheet.lines.is_empty() {
            sheet.add_below(tree);
            continue;
        }
        let left = sheet.width() + GAP;
        let shifted =
            |spot: Spot| Spot { cells: spot.cells.start + left..spot.cells.end + left, ..spot };
        sheet.spots.extend(tree.spots.into_iter().map(shifted));
        for (row, line) in tree.lines.into_iter().enumerate() {
            sheet.write(row, left, line);
        }
    }
    sheet
}

fn draw(figure: &TreeFigure, glyphs: Glyphs, spacing: Spacing) -> Sheet {
    let sheet = Sheet::from_iter([Line::faint(&figure.label)]);
    let mut drawing = Drawing { figure, glyphs, spacing, sheet, open: Vec::new() };
    if let Some(root) = figure.tree.root() {
        drawing.sheet.lines.push(Line::default());
        drawing.node(root, 0);
    }
    drawing.sheet
}

struct Drawing<'a> {
    figure: &'a TreeFigure,
    glyphs: Glyphs,
    spacing: Spacing,
    sheet: Sheet,
    /// The columns of the branches that go on below the current row.
    open: Vec<usize>,
}

impl Drawing<'_> {
    fn write(&mut self, column: usize, text: Line) -> std::ops::Range<usize> {
        self.sheet.write(self.sheet.lines.len() - 1, column, text)
    }

    fn joint(&mut self, column: usize, joint: Joint) {
        self.write(column, Line::of(self.glyphs.joint(joint), Role::Faint));
    }

    /// `forks` counts the phrases above the node that have several daughters.
    fn node(&mut self, id: NodeId, forks: usize) {
        let node = &self.figure.tree[id];
        let mark = self.figure.marks.get(id.index()).copied().unwrap_or_default();
        let role = if node.is_word() { Role::Tag } else { Role::Plain };
        let cells = self.write(0, marked(node.label.as_str(), mark, role));
        let (end, is_folded) = (cells.end, self.spacing == Spacing::Folded);
        let column = if is_folded { forks } else { end };
        let links = node.rule.map(|rule| Link::Rule(StageKind::Analysis.id(), RuleId(rule)));
        let (row, detail) = (self.sheet.lines.len() - 1, self.detail(node));
        self.sheet.spots.push(Spot { row, cells, links: links.into_iter().collect(), detail });
        if node.is_word() {
            let word = self.figure.words.get(node.span.start as usize);
            self.write(end + 1, Line::plain(word.map_or("", String::as_str)));
        }
        for (place, &daughter) in node.daughters.iter().enumerate() {
            let last = place + 1 == node.daughters.len();
            if place > 0 {
                self.sheet.lines.push(Line::default());
                self.open.clone().into_iter().for_each(|open| self.joint(open, Joint::UPRIGHT));
            }
            let from = if place == 0 { Joint::LEFT } else { Joint::UP };
            self.joint(
                column,
                from | Joint::RIGHT | if last { Joint::default() } else { Joint::DOWN },
            );
            if self.spacing == Spacing::Roomy {
                self.joint(0, Joint::LEVEL);
            }
            self.open.extend((!last).then_some(column));
            self.node(daughter, forks + usize::from(node.daughters.len() > 1));
            self.open.pop_if(|_| !last);
        }
    }

    fn detail(&self, node: &Node) -> String {
        let head = node.head.and_then(|head| node.daughters.get(head));
        let parts = [
            Some(node.label.to_string()),
            node.rule.map(|rule| format!("by {rule}")),
            head.map(|&head| format!("head {}", self.figure.tree[head].label)),
            node.role.map(|role| format!("role {role}")),
        ];
        let features = node.features.chunk_by(|one, next| one.0 == next.0).map(|pairs| {
            format!("{}={}", pairs[0].0, pairs.iter().map(|(_, value)| value).join("|"))
        });
        parts.into_iter().flatten().chain(features).join("  ")
    }
}
