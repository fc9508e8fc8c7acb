//! The text of a sentence and its division into words.

use crate::text::{Span, Symbol};

/// A sentence's characters as they came, and the words among them. Raw text has no words yet.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Words {
    text: String,
    spans: Vec<Span>,
    symbols: Vec<Symbol>,
}

impl Words {
    pub fn unsegmented(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn with_capacity(words: usize, bytes: usize) -> Self {
        let (spans, symbols) = (Vec::with_capacity(words), Vec::with_capacity(words));
        Self { text: String::with_capacity(bytes), spans, symbols }
    }

    /// Appends a word of a corpus that stays in memory.
    pub fn push(&mut self, word: &str) {
        self.push_as(word, Symbol::new(word));
    }

    /// Appends a word whose symbol the caller has already looked up.
    pub fn push_as(&mut self, word: &str, symbol: Symbol) {
        let start = self.text.len();
        self.text.push_str(word);
        self.spans.push(Span::new(start, self.text.len()));
        self.symbols.push(symbol);
    }

    /// Records that the running text has a space after the last word.
    pub fn push_space(&mut self) {
        self.text.push(' ');
    }

    /// Divides the text anew at the given byte spans.
    pub fn segment(&mut self, spans: Vec<Span>) {
        let symbol = |span: &Span| Symbol::find(&self.text[span.range()]).unwrap_or_default();
        self.symbols = spans.iter().map(symbol).collect();
        self.spans = spans;
    }

    /// The running text, with spaces only where the source had them.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        &self.text[self.spans[index].range()]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator + Clone {
        self.spans.iter().map(|span| &self.text[span.range()])
    }

    /// Each word's bytes in [`Words::text`].
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// Each word's symbol, which is empty for a transient word that nothing else mentions.
    #[inline]
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The words in `span`, with a space between each.
    pub fn spaced(&self, span: Span) -> String {
        itertools::join(span.range().map(|index| self.get(index)), " ")
    }
}

impl<'a> FromIterator<&'a str> for Words {
    fn from_iter<I: IntoIterator<Item = &'a str>>(items: I) -> Self {
        let mut words = Self::default();
        items.into_iter().for_each(|word| words.push(word));
        words
    }
}
