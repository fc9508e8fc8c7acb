//! What a stage can show, in terms that know nothing of terminals or pages.

use rulebench_corpus::{Dependency, Origin, Tree};
use rulebench_rules::RuleId;
use rulebench_text::{Span, Symbol};

use crate::StageId;

#[derive(Clone, Debug)]
pub struct Picture {
    pub title: String,
    pub figure: Figure,
}

impl Picture {
    pub fn new(title: impl Into<String>, figure: Figure) -> Self {
        Self { title: title.into(), figure }
    }

    pub fn tiers(title: &str, tiers: impl IntoIterator<Item = Tier>) -> Self {
        Self::new(title, Figure::Tiers(tiers.into_iter().collect()))
    }

    /// Nothing if there are no rows.
    pub fn table(
        title: impl Into<String>,
        header: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = impl Into<Vec<Cell>>>,
    ) -> Option<Self> {
        let header = header.into_iter().map(Into::into).collect();
        let table = Table { header, rows: rows.into_iter().map(Into::into).collect() };
        (!table.rows.is_empty()).then(|| Self::new(title, Figure::Table(table)))
    }
}

#[derive(Clone, Debug)]
pub enum Figure {
    /// Lines of prose.
    Text(Vec<String>),
    /// Interlinear rows, whose cells line up in columns.
    Tiers(Vec<Tier>),
    Table(Table),
    /// Trees side by side.
    Trees(Vec<TreeFigure>),
    /// Arcs over words, against the gold's if there are any.
    Arcs {
        words: Vec<String>,
        tags: Vec<Symbol>,
        got: Vec<Dependency>,
        gold: Vec<Dependency>,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mark {
    #[default]
    Plain,
    /// What the step or firing is about.
    Focus,
    /// Differs from the gold.
    Wrong,
    /// Ruled out.
    Pruned,
}

impl Mark {
    /// This mark if it `applies`, and otherwise none.
    pub fn when(self, applies: bool) -> Self {
        if applies { self } else { Self::Plain }
    }
}

/// Where a cell leads when it is opened.
#[derive(Clone, Debug, PartialEq)]
pub enum Link {
    Rule(StageId, RuleId),
    /// A lexicon entry.
    Word(Symbol),
    /// Gold sentences, each with the words to highlight.
    Sentences(Vec<(Origin, Span)>),
}

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub text: String,
    pub mark: Mark,
    pub links: Vec<Link>,
}

impl Cell {
    pub fn marked(text: impl Into<String>, mark: Mark) -> Self {
        Self { text: text.into(), mark, links: Vec::new() }
    }

    pub fn plain(text: impl Into<String>) -> Self {
        Self::marked(text, Mark::Plain)
    }

    /// The name of a rule, which leads to it.
    pub fn rule(stage: StageId, rule: RuleId) -> Self {
        Self::plain(rule.as_str()).leading_to([Link::Rule(stage, rule)])
    }

    /// `text`, which leads to the lexicon's `entry` unless that is empty.
    pub fn word(text: impl Into<String>, entry: Symbol, mark: Mark) -> Self {
        Self::marked(text, mark).leading_to((!entry.is_empty()).then_some(Link::Word(entry)))
    }

    pub fn leading_to(mut self, links: impl IntoIterator<Item = Link>) -> Self {
        self.links.extend(links);
        self
    }
}

#[derive(Clone, Debug)]
pub struct Tier {
    pub label: String,
    pub cells: Vec<Cell>,
}

impl Tier {
    pub fn new(label: &str, cells: impl IntoIterator<Item = Cell>) -> Self {
        Self { label: label.to_owned(), cells: cells.into_iter().collect() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug)]
pub struct TreeFigure {
    pub label: String,
    pub tree: Tree,
    pub words: Vec<String>,
    /// By node index; nodes past the end are plain.
    pub marks: Vec<Mark>,
}
