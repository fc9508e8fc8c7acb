//! The best trees of a whole sentence, put together from those of its pieces.

use std::rc::Rc;

use itertools::Itertools;
use rulebench_corpus::{NodeId, ROOT, Tree};
use rulebench_text::{Ordered, Span};

use super::beam::Keep;
use super::chart::Chart;
use super::input::Tagged;
use super::parse::Parse;
use super::parser::Parser;
use crate::analysis::analyser::Analyser;
use crate::analysis::rules::grammar::Grammar;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The trees that truncation leaves, without features.
    Measuring,
    /// With features, and with truncated trees where too few are left.
    Showing,
}

pub struct Ranked {
    /// At least one, each with its score. The first is the one that the stage gives.
    pub trees: Vec<(Tree, f32)>,
    /// With the piece of the sentence that each covers.
    pub charts: Vec<(Rc<Chart>, Span)>,
    pub is_whole: bool,
}

impl Ranked {
    /// The trees of a sentence in several pieces differ in one piece from the first.
    pub fn new(analyser: &Analyser, tagged: Tagged<'_>, most: usize, purpose: Purpose) -> Self {
        let most = most.max(1);
        let pieces =
            analyser.parsers(tagged).map(|parser| Piece::new(parser, most, purpose)).collect_vec();
        let best: f32 = pieces.iter().map(|piece| piece.score(0)).sum();
        let others = pieces.iter().enumerate().flat_map(|(index, piece)| {
            (1..piece.parses.len())
                .map(move |rank| (best + piece.score(rank) - piece.score(0), index, rank))
        });
        let margin = match analyser.is_scored() && purpose == Purpose::Measuring {
            true => analyser.stage.settings.margin,
            false => f32::INFINITY,
        };
        let others =
            others.filter(|other| other.0 >= best - margin).ordered_by(|a, b| b.0.total_cmp(&a.0));
        let trees =
            [(best, 0, 0)].into_iter().chain(others).take(most).map(|(score, varied, rank)| {
                let mut builder = TreeBuilder::new(&analyser.grammar);
                for (index, piece) in pieces.iter().enumerate() {
                    let (parse, chart) = &piece.parses[if index == varied { rank } else { 0 }];
                    builder.add(parse, piece.span, (purpose == Purpose::Showing).then_some(chart));
                }
                (builder.finish(), score)
            });
        Self {
            trees: trees.collect(),
            is_whole: matches!(&pieces[..], [only] if only.parses[0].1.is_whole),
            charts: pieces.into_iter().map(|piece| (piece.chart, piece.span)).collect(),
        }
    }
}

struct Piece {
    span: Span,
    chart: Rc<Chart>,
    /// Each with the chart that it came from.
    parses: Vec<(Parse, Rc<Chart>)>,
}

impl Piece {
    fn new(mut parser: Parser<'_>, most: usize, purpose: Purpose) -> Self {
        let chart = Rc::new(parser.parse(Keep::All, None));
        let mut piece =
            Self { span: parser.input.piece, chart: Rc::clone(&chart), parses: Vec::new() };
        if chart.is_truncated && parser.is_exact() {
            piece.add(&Rc::new(parser.parse(Keep::Best, None)), 1);
        }
        piece.add(&chart, most);
        if purpose == Purpose::Showing && chart.is_truncated && piece.parses.len() < most {
            piece.add(&Rc::new(parser.parse_without_margins(Keep::All, None)), most);
        }
        piece
    }

    fn add(&mut self, chart: &Rc<Chart>, most: usize) {
        if self.parses.first().is_some_and(|(_, first)| first.is_whole && !chart.is_whole) {
            return;
        }
        let earlier = self.parses.iter().map(|(parse, _)| parse.shape()).collect_vec();
        let new = Parse::ranked(chart, most)
            .into_iter()
            .filter(|parse| !earlier.contains(&parse.shape()));
        self.parses.extend(new.map(|parse| (parse, Rc::clone(chart))));
    }

    fn score(&self, rank: usize) -> f32 {
        self.parses[rank].0.score
    }
}

/// Joins the parses of a sentence's pieces into one tree.
pub struct TreeBuilder<'a> {
    grammar: &'a Grammar,
    tree: Tree,
    roots: Vec<NodeId>,
}

impl<'a> TreeBuilder<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, tree: Tree::default(), roots: Vec::new() }
    }

    pub fn add(&mut self, parse: &Parse, piece: Span, features_from: Option<&Chart>) {
        let store = features_from.map(|chart| &chart.store);
        self.roots.extend(parse.add_to(&mut self.tree, piece, self.grammar, store));
    }

    pub fn finish(mut self) -> Tree {
        if self.roots.len() > 1 {
            self.tree.add_phrase(ROOT.into(), self.roots);
        }
        self.tree
    }
}
