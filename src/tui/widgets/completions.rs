//! What the editor offers for the text before the caret.

/// What could replace the end of the text before the caret.
#[derive(Clone, Debug, Default)]
pub struct Completions {
    /// How many bytes they replace.
    pub typed: usize,
    pub options: Vec<String>,
}
