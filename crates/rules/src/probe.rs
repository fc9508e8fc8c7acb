//! Questions put to a context, whose answers become the tests of learned and repaired rules.

use std::fmt;

use rulebench_text::{Span, Symbol};

use crate::attribute::Observed;
use crate::predicate::{Base, Window};
use crate::{Attribute, Cursor, MatchContext, Offsets, Parsed, Path, Scope, flag, lex, literal};

/// The left-hand side of a test, such as `[-1].pos`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Probe {
    window: Window,
    attribute: Attribute,
    /// As a rule spells it.
    pub path: Symbol,
}

impl Probe {
    /// Reads one path. A feature that the lexicon lacks gives `None`.
    pub fn parse(text: &str, scope: &Scope<'_>) -> Parsed<Option<Self>> {
        let tokens = lex(text);
        let mut cursor = Cursor::new(text, &tokens, Span::default());
        let path = Path::parse(&mut cursor)?;
        cursor.expect_end()?;
        let mut warnings = Vec::new();
        let (window, attribute) = scope.resolve(&path, &mut warnings)?;
        // `suffix2=ed` and `suffix=ed` hold of the same words, and the second reads better.
        let spelled = match attribute {
            Attribute::Prefix(_) | Attribute::Suffix(_) => {
                text.trim().trim_end_matches(|c: char| c.is_ascii_digit())
            }
            _ => text.trim(),
        };
        Ok(warnings.is_empty().then(|| Self { window, attribute, path: Symbol::new(spelled) }))
    }

    /// What a linguist would look at first: the word, tag, shape and features of each anchor, and
    /// of the words around the focus.
    pub fn usual(scope: &Scope<'_>) -> Vec<Self> {
        const SHAPE: [&str; 7] =
            ["length", "suffix1", "suffix2", "prefix1", "class", "known", "capital"];
        let features =
            || scope.features.iter().map(|feature| literal(feature.as_str()).into_owned());
        let close: Vec<String> = ["word", "pos", "edge"]
            .iter()
            .chain(scope.own_attributes)
            .chain(&SHAPE)
            .map(|name| (*name).to_owned())
            .chain(features())
            .collect();
        let named = scope.anchors.iter().skip(1).map(|anchor| format!("%{}", literal(anchor)));
        let near = ["[0]", "[-1]", "[+1]"].map(String::from).into_iter().chain(named);
        let mut paths: Vec<String> = near
            .flat_map(|place| close.iter().map(move |name| format!("{place}.{name}")))
            .collect();
        for place in ["[-2]", "[+2]", "[-3..-1]", "[+1..+3]", "[-5..-1]", "[+1..+5]"] {
            paths.extend(["word", "pos"].map(|name| format!("{place}.{name}")));
        }
        paths.iter().filter_map(|path| Self::parse(path, scope).ok().flatten()).collect()
    }

    pub fn attribute(&self) -> Attribute {
        self.attribute
    }

    pub fn offsets(&self) -> Offsets {
        self.window.offsets
    }

    /// The same question about the focus itself.
    pub fn at_focus(&self) -> Self {
        Self { window: Window::default(), ..*self }
    }

    /// The test that this has `value`.
    pub fn fact(&self, value: Symbol) -> Fact {
        let aspect = match self.attribute {
            _ if self.window.offsets.first != self.window.offsets.last => Aspect::Range,
            Attribute::Word => Aspect::Word,
            Attribute::Prefix(_) | Attribute::Suffix(_) => Aspect::Affix,
            _ => Aspect::Property,
        };
        Fact { path: self.path, value, aspect }
    }

    /// Appends each value for which `path=value` holds in `context`, once.
    #[inline]
    pub fn read<S: MatchContext>(&self, context: &S, values: &mut Vec<Symbol>) {
        let start = values.len();
        let mut add = |value: Symbol| {
            if !values[start..].contains(&value) {
                values.push(value);
            }
        };
        self.window.walk(context, Base::default(), |place, _| {
            let word =
                place.filter(|_| self.attribute == Attribute::Word).map(|it| context.word(it));
            match word {
                Some(word) if !word.is_empty() => add(word),
                _ => match self.attribute.observe(context, place) {
                    Observed::Flag(holds) => add(flag(holds)[0]),
                    Observed::Symbols(symbols) => symbols.iter().copied().for_each(&mut add),
                    other => {
                        other.any_text(|text| {
                            add(Symbol::new(text));
                            false
                        });
                    }
                },
            }
            None
        });
    }

    /// Every test that `probes` find true of `context`.
    pub fn facts(probes: &[Self], context: &impl MatchContext) -> Vec<Fact> {
        let (mut facts, mut values) = (Vec::new(), Vec::new());
        for probe in probes {
            probe.read(context, &mut values);
            facts.extend(values.drain(..).map(|value| probe.fact(value)));
        }
        facts
    }
}

/// A test that holds somewhere. It prints as rule text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact {
    pub path: Symbol,
    pub value: Symbol,
    pub aspect: Aspect,
}

/// What a test looks at, from the plainest to the most roundabout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Aspect {
    Word,
    /// A word's tag, feature or shape.
    Property,
    Affix,
    /// Any of several words.
    Range,
}

impl fmt::Display for Fact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}={}", self.path, literal(self.value.as_str()))
    }
}
