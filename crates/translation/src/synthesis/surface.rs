//! The chosen words in a row, for the last rules and then for morphology.

use rulebench_text::{Symbol, is_han};

use super::forms::{FEATURES, Form};
use crate::morphology::Lexeme;
use crate::rewriting::{Id, Provenance, Rendering, SourceWords, TargetTree};

#[derive(Clone, Debug, Default)]
pub struct Surface {
    /// One word for each that is written, under the root.
    pub tree: TargetTree,
    /// The mean probability of the chosen translations.
    pub confidence: f32,
    origins: Vec<Origin>,
}

/// Where a word of the row comes from.
#[derive(Clone, Copy, Debug)]
struct Origin {
    node: Id,
    /// In the tree that was ranked.
    word: Id,
    form: Symbol,
    /// The lemma and features, if the word is inflected.
    inflection: Option<(Symbol, Symbol)>,
}

/// A word of the output.
#[derive(Clone, Debug)]
pub struct Written {
    pub lexeme: Lexeme,
    /// In [`Surface::tree`].
    pub node: Id,
    /// In the tree that was ranked, unless a later rule inserted the word.
    pub ranked: Option<Id>,
}

impl Surface {
    pub(super) fn new(ranked: &TargetTree, chosen: &[&(Id, Form)]) -> Self {
        let mut surface = Self::default();
        let mut row = Vec::new();
        for (word, form) in chosen {
            let mut parts: Vec<Symbol> =
                form.text.as_str().split_whitespace().map(Symbol::new).collect();
            parts.extend((form.provenance == Provenance::Unknown).then_some(Symbol::EMPTY));
            let head = if form.request.on_last { parts.len().saturating_sub(1) } else { 0 };
            for (place, text) in parts.into_iter().enumerate() {
                let rendering = Rendering { text, score: form.score, provenance: form.provenance };
                let inflects = place == head && !form.lemma.is_empty();
                let inflection = inflects.then_some((form.lemma, form.request.features));
                let node = surface.tree.add_word_like(ranked, *word, rendering);
                surface.origins.push(Origin { node, word: *word, form: text, inflection });
                row.push(node);
            }
        }
        surface.tree[Id::ROOT].source = ranked[Id::ROOT].source;
        surface.tree.adopt(Id::ROOT, row.into(), None);
        let log_sum: f32 = chosen.iter().map(|(_, form)| form.score.min(0.0)).sum();
        Self { confidence: (log_sum / chosen.len().max(1) as f32).exp(), ..surface }
    }

    /// The words as they were chosen, with no space between them.
    pub fn chosen(&self) -> String {
        self.origins.iter().map(|origin| origin.form.as_str()).collect()
    }

    /// Where the last rules leave alternatives, the first is written.
    pub fn written(&self, source: &SourceWords) -> Vec<Written> {
        let mut written: Vec<Written> = Vec::new();
        let (mut before, mut joins_next) = (None, false);
        for node in self.tree.first_reading() {
            let has = |feature: Symbol, values: &[&str]| {
                let given = self.tree.feature(node, feature).unwrap_or_default();
                given.iter().any(|value| values.contains(&value.as_str()))
            };
            let text = self.tree.best_text(node, source);
            let Some(first) = text.chars().next() else { continue };
            let origin = self.origins.binary_search_by_key(&node, |origin| origin.node).ok();
            let origin = origin.map(|place| self.origins[place]);
            let intact = origin.filter(|origin| origin.form.as_str() == text);
            let mut lexeme = match intact.and_then(|origin| origin.inflection) {
                Some((lemma, features)) => Lexeme::new(lemma.as_str(), features),
                None => Lexeme::new(text, Symbol::EMPTY),
            };
            lexeme.capital = has(FEATURES.capital, &["yes"]);
            lexeme.spaced = before.is_some_and(|last| needs_space(last, first, text))
                && !joins_next
                && !has(FEATURES.join, &["left", "both"]);
            (before, joins_next) = (text.chars().last(), has(FEATURES.join, &["right", "both"]));
            written.push(Written { lexeme, node, ranked: origin.map(|origin| origin.word) });
        }
        written
    }
}

/// What the characters alone say: none in a script without spaces, inside brackets, or before a
/// closing mark or a clitic.
fn needs_space(last: char, first: char, word: &str) -> bool {
    let is_wide =
        |c: char| is_han(c) || matches!(c, '\u{3000}'..='\u{30ff}' | '\u{ff00}'..='\u{ff20}');
    let closes = ".,;:!?%)]”’".contains(first) || first == '\'' && word.len() <= 3;
    !(is_wide(last) && is_wide(first) || closes || "([“‘$".contains(last))
}
