//! A change of spelling, such as `*y -> *ied`, which can also be undone.

use std::fmt;

use rulebench_rules::{Cursor, Diagnostic, Parsed, Sign, TokenKind, literal};

/// `ge*t`, where the star is the stem; or a whole word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Pattern {
    /// All of a whole word.
    prefix: String,
    stem: Stem,
    suffix: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stem {
    Absent,
    #[default]
    Plain,
    /// `*~`: with its last letter twice.
    Doubled,
}

impl Pattern {
    pub(super) fn parse(cursor: &mut Cursor<'_>) -> Parsed<Self> {
        const WHAT: &str = "a word, or * with an affix as in *ed";
        let mut pattern = Self::default();
        if !cursor.at(Sign::Star) {
            pattern.prefix = cursor.name(WHAT)?.text.to_string();
            if !(cursor.at(Sign::Star) && cursor.touches()) {
                return Ok(Self { stem: Stem::Absent, ..pattern });
            }
        }
        cursor.advance();
        if cursor.touches() && cursor.eat(Sign::Tilde) {
            pattern.stem = Stem::Doubled;
        }
        let next = cursor.peek().filter(|_| cursor.touches()).map(|token| token.kind);
        if matches!(next, Some(TokenKind::Word | TokenKind::Quoted)) {
            pattern.suffix = cursor.name(WHAT)?.text.to_string();
        }
        Ok(pattern)
    }

    fn affixing(prefix: &str, stem: Stem, suffix: &str) -> Self {
        Self { prefix: prefix.to_owned(), stem, suffix: suffix.to_owned() }
    }

    /// What the star stands for in `word`, which is at least one letter.
    fn stem_of<'a>(&self, word: &'a str) -> Option<&'a str> {
        let stem = word.strip_prefix(&self.prefix)?.strip_suffix(&self.suffix)?;
        let mut letters = stem.chars();
        match (self.stem, letters.next_back()) {
            (Stem::Absent, None) | (Stem::Plain, Some(_)) => Some(stem),
            (Stem::Doubled, Some(last)) => Some(letters.as_str()).filter(|s| s.ends_with(last)),
            _ => None,
        }
    }

    fn around(&self, stem: &str) -> String {
        let mut word = format!("{}{stem}", self.prefix);
        word.extend(stem.chars().next_back().filter(|_| self.stem == Stem::Doubled));
        word + &self.suffix
    }

    /// How many letters it names.
    pub(super) fn letters(&self) -> usize {
        self.prefix.chars().count() + self.suffix.chars().count()
    }

    pub(super) fn matches(&self, word: &str) -> bool {
        self.stem_of(word).is_some()
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelled = |affix| if str::is_empty(affix) { "".into() } else { literal(affix) };
        let star = match self.stem {
            Stem::Absent => "",
            Stem::Plain => "*",
            Stem::Doubled => "*~",
        };
        write!(formatter, "{}{star}{}", spelled(&self.prefix), spelled(&self.suffix))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rewrite {
    pub lemma: Pattern,
    form: Pattern,
}

impl Rewrite {
    /// Reads the side after the arrow.
    pub(super) fn parse_rest(lemma: Pattern, cursor: &mut Cursor<'_>) -> Parsed<Self> {
        let start = cursor.span();
        let form = Pattern::parse(cursor)?;
        if (lemma.stem == Stem::Absent) != (form.stem == Stem::Absent) {
            return Err(Diagnostic::error(cursor.since(start), "the stem `*` is on one side only")
                .with_hint("write *y -> *ies, or whole words as in a -> an"));
        }
        Ok(Self { lemma, form })
    }

    /// The least change that makes `form` of `lemma`, keeping their longest common stretch.
    pub(super) fn between(lemma: &str, form: &str) -> Self {
        let Some((in_lemma, in_form, length)) = common_stretch(lemma, form) else {
            let whole = |word| Pattern::affixing(word, Stem::Absent, "");
            return Self { lemma: whole(lemma), form: whole(form) };
        };
        let (stem, removed) = lemma[in_lemma..].split_at(length);
        let added = &form[in_form + length..];
        let after_twin = stem.chars().next_back().and_then(|last| added.strip_prefix(last));
        let (kind, added) = match after_twin {
            Some(rest) if removed.is_empty() && !rest.is_empty() => (Stem::Doubled, rest),
            _ => (Stem::Plain, added),
        };
        Self {
            lemma: Pattern::affixing(&lemma[..in_lemma], Stem::Plain, removed),
            form: Pattern::affixing(&form[..in_form], kind, added),
        }
    }

    pub(super) fn apply(&self, lemma: &str) -> Option<String> {
        self.lemma.stem_of(lemma).map(|stem| self.form.around(stem))
    }

    pub(super) fn undo(&self, form: &str) -> Option<String> {
        self.form.stem_of(form).map(|stem| self.lemma.around(stem))
    }
}

impl fmt::Display for Rewrite {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} -> {}", self.lemma, self.form)
    }
}

/// The stem's offset in each word and its length, in bytes. A common beginning is preferred, unless
/// a stretch further in is more than twice as long, as after a prefix.
fn common_stretch(lemma: &str, form: &str) -> Option<(usize, usize, usize)> {
    const LONGEST_PREFIX: usize = 6;
    let starts = |word: &str| -> Vec<usize> {
        word.char_indices().map(|(at, _)| at).take(LONGEST_PREFIX).collect()
    };
    let stretch = |(in_lemma, in_form): (usize, usize)| {
        let pairs = lemma[in_lemma..].chars().zip(form[in_form..].chars());
        let length = pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum::<usize>();
        (in_lemma, in_form, length)
    };
    let initial = stretch((0, 0));
    let inner = itertools::iproduct!(starts(lemma), starts(form)).map(stretch);
    let longest = inner.min_by_key(|&(_, _, length)| std::cmp::Reverse(length))?;
    Some(if longest.2 > 2 * initial.2.max(1) { longest } else { initial }).filter(|best| best.2 > 0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use rulebench_rules::lex;
    use rulebench_text::Span;

    #[test]
    fn the_least_change_is_found() {
        let pairs = [("try", "tried"), ("stop", "stopped"), ("machen", "gemacht"), ("go", "went")];
        let rewrites = pairs.map(|(lemma, form)| Rewrite::between(lemma, form).to_string());
        assert_eq!(rewrites, ["*y -> *ied", "* -> *~ed", "*en -> ge*t", "go -> went"]);
    }

    proptest! {
        #[test]
        fn a_found_change_applies_undoes_and_reads_back(lemma in "[abé -]{1,7}", form in "[abé -]{1,7}") {
            let rewrite = Rewrite::between(&lemma, &form);
            prop_assert_eq!(rewrite.apply(&lemma), Some(form.clone()));
            prop_assert_eq!(rewrite.undo(&form), Some(lemma));
            let text = rewrite.to_string();
            let tokens = lex(&text);
            let mut cursor = Cursor::new(&text, &tokens, Span::default());
            let left = Pattern::parse(&mut cursor).unwrap();
            cursor.expect(Sign::Arrow).unwrap();
            prop_assert_eq!(Rewrite::parse_rest(left, &mut cursor), Ok(rewrite));
        }
    }
}
