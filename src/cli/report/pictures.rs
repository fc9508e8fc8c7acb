//! A stage's pictures as HTML and SVG.

use itertools::Itertools;
use workbench::corpus::Dependency;
use workbench::engine::picture::{Cell, Figure, Mark, Picture, Tier, TreeFigure};
use workbench::text::{Ordered, Symbol};

use super::markup::{Markup, drawing, element, table, width_of};

const GAP: f64 = 14.0;
const LEVEL: f64 = 36.0;
const ARC_STEP: f64 = 22.0;

pub fn picture(Picture { title, figure }: &Picture) -> Markup {
    let content = match figure {
        Figure::Text(lines) => lines.iter().map(|line| element("p").saying(line)).collect(),
        Figure::Tiers(tiers) => table("tiers", [""; 0], tiers.iter().map(tier)),
        Figure::Table(rows) => table("", &rows.header, rows.rows.iter().map(|row| cells(row))),
        Figure::Trees(trees) => element("div").class("row").holding(trees.iter().map(tree)),
        Figure::Arcs { words, tags, got, gold } => arcs(words, tags, got, gold),
    };
    captioned(title, content)
}

pub fn captioned(title: &str, content: Markup) -> Markup {
    element("figure").holding([element("figcaption").saying(title), content])
}

fn class_of(mark: Mark) -> &'static str {
    match mark {
        Mark::Plain => "",
        Mark::Focus => "focus",
        Mark::Wrong => "wrong",
        Mark::Pruned => "pruned",
    }
}

fn cells(cells: &[Cell]) -> Markup {
    cells.iter().map(|cell| element("td").class(class_of(cell.mark)).saying(&cell.text)).collect()
}

fn tier(tier: &Tier) -> Markup {
    [element("th").saying(&tier.label), cells(&tier.cells)].into_iter().collect()
}

/// The middle of each column of these `widths`, and the width of them all.
fn columns(widths: impl Iterator<Item = f64>) -> (Vec<f64>, f64) {
    let mut end = GAP;
    let middle = |width: f64| {
        end += width + GAP;
        end - GAP - width / 2.0
    };
    let middles = widths.map(middle).collect();
    (middles, end)
}

fn label(class: &str, x: f64, y: f64, content: &str) -> Markup {
    element("text").class(format!("middle {class}")).at([("x", x), ("y", y)]).saying(content)
}

fn tree(TreeFigure { label: title, tree, words, marks }: &TreeFigure) -> Markup {
    let mut widths = words.iter().map(|word| width_of(word)).collect_vec();
    for (_, node) in tree.nodes().filter(|(_, node)| node.span.len() == 1) {
        if let Some(width) = widths.get_mut(node.span.start as usize) {
            *width = width.max(width_of(node.label.as_str()));
        }
    }
    let (middles, width) = columns(widths.into_iter());
    // Daughters come first, so each node can be placed over them.
    let mut places: Vec<(f64, f64)> = Vec::new();
    for (_, node) in tree.nodes() {
        let below = node.daughters.iter().map(|daughter| places[daughter.index()]).collect_vec();
        places.push(match below.first().zip(below.last()) {
            Some((first, last)) => (
                f64::midpoint(first.0, last.0),
                below.iter().fold(0.0, |top, it| it.1.max(top)) + LEVEL,
            ),
            None => (middles.get(node.span.start as usize).copied().unwrap_or(width), 0.0),
        });
    }
    let floor = places.iter().fold(0.0, |top, place| place.1.max(top)) + 16.0;
    let mut shapes = Vec::new();
    for ((id, node), &(x, height)) in tree.nodes().zip(&places) {
        let mark = marks.get(id.index()).copied().unwrap_or_default();
        shapes.push(label(class_of(mark), x, floor - height, node.label.as_str()));
        for (x2, lower) in node.daughters.iter().map(|daughter| places[daughter.index()]) {
            let ends =
                [("x1", x), ("y1", floor - height + 5.0), ("x2", x2), ("y2", floor - lower - 14.0)];
            shapes.push(element("line").class("branch").at(ends).empty());
        }
    }
    shapes.extend(words.iter().zip(&middles).map(|(word, &x)| label("", x, floor + 20.0, word)));
    captioned(title, drawing(title, [width, floor + 28.0], shapes))
}

/// The stage's arcs above the words, and those of the gold that differ below them.
fn arcs(words: &[String], tags: &[Symbol], got: &[Dependency], gold: &[Dependency]) -> Markup {
    let tag = |index: usize| tags.get(index).map_or("", |tag| tag.as_str());
    let room = |(index, word): (usize, &String)| width_of(word).max(width_of(tag(index))).max(48.0);
    let (middles, width) = columns(words.iter().enumerate().map(room));
    let differs = |index: usize| !gold.is_empty() && got.get(index) != gold.get(index);
    let above = stacked(got.iter().copied().enumerate(), words.len());
    let below =
        stacked(gold.iter().copied().enumerate().filter(|&(it, _)| differs(it)), words.len());
    let extent = |arcs: &[Stacked]| arcs.iter().fold(0.0, |top, arc| arc.height.max(top));
    let line = extent(&above) + 34.0;
    let mut shapes = Vec::new();
    for (index, (word, &x)) in words.iter().zip(&middles).enumerate() {
        shapes.extend([label("", x, line, word), label("faint", x, line + 16.0, tag(index))]);
    }
    for arc in &above {
        shapes.push(arc.draw(
            &middles,
            line - 16.0,
            -1.0,
            if differs(arc.word) { "wrong" } else { "" },
        ));
    }
    shapes.extend(below.iter().map(|arc| arc.draw(&middles, line + 22.0, 1.0, "gold")));
    drawing("Dependencies", [width, line + 42.0 + extent(&below)], shapes)
}

struct Stacked {
    word: usize,
    link: Dependency,
    height: f64,
}

/// Gives each arc a height that clears the shorter arcs under it.
fn stacked(links: impl Iterator<Item = (usize, Dependency)>, words: usize) -> Vec<Stacked> {
    let gaps = |&(word, link): &(usize, Dependency)| {
        let governor = link.governor.map_or(word, |governor| governor as usize);
        word.min(governor)..word.max(governor)
    };
    let mut skyline = vec![0.0; words];
    let inside = links.filter(|link| gaps(link).end < words);
    let shortest_first = inside.ordered_by_key(|it| (it.1.governor.is_none(), gaps(it).len()));
    let stack = |(word, link): (usize, Dependency)| {
        let gaps = if link.governor.is_some() { gaps(&(word, link)) } else { 0..words };
        let height = skyline[gaps.clone()].iter().copied().fold(0.0, f64::max) + ARC_STEP;
        skyline[gaps].fill(height);
        Stacked { word, link, height }
    };
    shortest_first.map(stack).collect()
}

impl Stacked {
    /// `outward` is -1 for an arc above the words, and 1 for one below.
    fn draw(&self, middles: &[f64], foot: f64, outward: f64, class: &str) -> Markup {
        let (to, crest) = (middles[self.word], foot + outward * self.height);
        let from = self.link.governor.map_or(to, |governor| middles[governor as usize]);
        let (start, base) = match self.link.governor {
            Some(_) => (from + 5.0 * (to - from).signum(), foot),
            None => (to, crest),
        };
        let barb = 6.0 * outward;
        let path = format!(
            "M{start:.1} {base:.1}V{crest:.1}H{to:.1}V{foot:.1}m-3 {barb}l3 {}l3 {barb}",
            -barb
        );
        let beside = crest + if outward < 0.0 { -4.0 } else { 13.0 };
        let name = self.link.relation.as_str();
        let relation = label(&format!("small {class}"), f64::midpoint(start, to), beside, name);
        [element("path").class(format!("arc {class}")).with("d", path).empty(), relation]
            .into_iter()
            .collect()
    }
}
