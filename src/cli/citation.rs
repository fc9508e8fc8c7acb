//! A place in the gold as it is written out: in JSON, in CSV and in a concordance.

use serde::Serialize;
use workbench::corpus::Origin;
use workbench::engine::Excerpt;
use workbench::engine::scoring::{Evidence, Scorer};

use super::table::{Align, Table, keep_end, keep_start};

/// How much of the sentence a table shows on either side.
const CONTEXT_CELLS: usize = 24;

#[derive(Clone, Debug, Serialize)]
pub struct Citation {
    #[serde(flatten)]
    pub origin: Origin,
    pub text: String,
    pub got: String,
    pub gold: String,
    pub left: String,
    pub focus: String,
    pub right: String,
}

impl Citation {
    /// The names of [`Citation::cells`].
    pub const COLUMNS: [&str; 7] = ["file", "line", "left", "focus", "right", "got", "gold"];

    pub fn new(origin: Origin, excerpt: Excerpt) -> Self {
        let text = excerpt.text();
        let Excerpt { left, focus, right, got, gold } = excerpt;
        Self { origin, text, got, gold, left, focus, right }
    }

    pub fn of(scorer: &Scorer, evidence: &Evidence) -> Self {
        Self::new(scorer.origin(evidence), scorer.excerpt(evidence))
    }

    pub fn cells(self) -> Vec<String> {
        let Self { origin: Origin { file, line }, got, gold, left, focus, right, .. } = self;
        vec![file.to_string(), line.to_string(), left, focus, right, got, gold]
    }

    /// A row for [`concordance_with`], which ends in `more`.
    pub fn row(&self, more: impl IntoIterator<Item = String>) -> impl Iterator<Item = String> {
        let context = [
            self.origin.brief(),
            keep_end(&self.left, CONTEXT_CELLS),
            keep_start(&self.focus, 2 * CONTEXT_CELLS),
            keep_start(&self.right, CONTEXT_CELLS),
        ];
        context.into_iter().chain(more.into_iter().map(|it| keep_start(&it, 3 * CONTEXT_CELLS)))
    }
}

/// An empty concordance, whose focuses will stand in one column, with `more` columns after it.
pub fn concordance_with<'a>(more: impl IntoIterator<Item = (&'a str, Align)>) -> Table {
    use Align::{Left, Right};
    let context = [("where", Left), ("before", Right), ("at", Left), ("after", Left)];
    Table::new(context.into_iter().chain(more))
}

/// Citations with the answer given and the gold's.
pub fn concordance<'a>(citations: impl IntoIterator<Item = &'a Citation>) -> Table {
    let mut table = concordance_with([("got", Align::Left), ("gold", Align::Left)]);
    citations.into_iter().for_each(|it| table.push(it.row([it.got.clone(), it.gold.clone()])));
    table
}
