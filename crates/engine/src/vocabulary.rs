//! What the editor knows of a stage's rule language.

use itertools::Itertools;
use rulebench_text::Symbol;

/// What the editor can complete and colour, beyond the shared keywords and attributes.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub keywords: &'static [&'static str],
    /// Tags, categories and relations.
    pub tags: Vec<Symbol>,
    /// The stage's own attributes and the lexicon's features.
    pub attributes: Vec<Symbol>,
    pub snippets: &'static [Snippet],
}

/// A stage's `own` attributes and then `features`, for [`Vocabulary::attributes`].
pub fn attributes(own: &[&str], features: &[Symbol]) -> Vec<Symbol> {
    own.iter().map(|name| Symbol::new(name)).chain(features.iter().copied()).unique().collect()
}

/// A rule body for a new rule to start from.
#[derive(Clone, Copy, Debug)]
pub struct Snippet {
    pub title: &'static str,
    pub body: &'static str,
}
