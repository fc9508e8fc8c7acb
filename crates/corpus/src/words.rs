//! The text of a sentence and its division into words.

use std::borrow::Cow;

use rulebench_text::{Span, Symbol, clusters, composed, is_composed};

/// A sentence's characters, and the words among them. Raw text has no words yet.
///
/// The text is kept composed (NFC), so that a word is the same word however its accents were
/// typed. [`Words::written`] gives back the characters that came.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Words {
    text: String,
    spans: Vec<Span>,
    symbols: Vec<Symbol>,
    /// The parts of `text` that came as other characters, in order.
    spellings: Vec<(Span, Box<str>)>,
}

impl Words {
    pub fn unsegmented(text: impl Into<String>) -> Self {
        let (text, mut words) = (text.into(), Self::default());
        if is_composed(&text) {
            words.text = text;
        } else {
            words.compose(&text);
        }
        words
    }

    pub fn with_capacity(words: usize, bytes: usize) -> Self {
        let (spans, symbols) = (Vec::with_capacity(words), Vec::with_capacity(words));
        Self { text: String::with_capacity(bytes), spans, symbols, spellings: Vec::new() }
    }

    /// Appends a word of a corpus that stays in memory.
    pub fn push(&mut self, word: &str) {
        self.push_as(word, Symbol::new(word));
    }

    /// Appends a word whose symbol the caller has already looked up.
    pub fn push_as(&mut self, word: &str, symbol: Symbol) {
        let start = self.text.len();
        if is_composed(word) {
            self.text.push_str(word);
        } else {
            self.compose(word);
        }
        self.spans.push(Span::new(start, self.text.len()));
        self.symbols.push(symbol);
    }

    #[cold]
    fn compose(&mut self, written: &str) {
        for cluster in clusters(written) {
            let start = self.text.len();
            self.text.push_str(&composed(cluster));
            if self.text[start..] != *cluster {
                self.spellings.push((Span::new(start, self.text.len()), cluster.into()));
            }
        }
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

    /// Whether the source had the very characters of [`Words::text`].
    pub fn came_composed(&self) -> bool {
        self.spellings.is_empty()
    }

    /// Some `bytes` of [`Words::text`] in the source's own characters.
    pub fn written(&self, bytes: Span) -> Cow<'_, str> {
        let first = self.spellings.partition_point(|(span, _)| span.start < bytes.start);
        let (mut text, mut copied) = (String::new(), bytes.start as usize);
        for (span, spelling) in
            self.spellings[first..].iter().take_while(|it| it.0.end <= bytes.end)
        {
            text.extend([&self.text[copied..span.start as usize], spelling]);
            copied = span.end as usize;
        }
        let rest = &self.text[copied..bytes.end as usize];
        if text.is_empty() { rest.into() } else { (text + rest).into() }
    }

    /// The same words in the source's own characters: for writing out, and not for comparing.
    pub fn as_written(&self) -> Self {
        let mut words = Self { symbols: self.symbols.clone(), ..Self::default() };
        let mut copied = 0;
        for &span in &self.spans {
            words.text += &self.written(Span { start: copied, end: span.start });
            let start = words.text.len();
            words.text += &self.written(span);
            words.spans.push(Span::new(start, words.text.len()));
            copied = span.end;
        }
        words.text += &self.written(Span::new(copied as usize, self.text.len()));
        words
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

    /// The words in `span` as they were written, with a space between each.
    pub fn spaced(&self, span: Span) -> String {
        itertools::join(span.range().map(|index| self.written(self.spans[index])), " ")
    }
}

impl<'a> FromIterator<&'a str> for Words {
    fn from_iter<I: IntoIterator<Item = &'a str>>(items: I) -> Self {
        let mut words = Self::default();
        items.into_iter().for_each(|word| words.push(word));
        words
    }
}
