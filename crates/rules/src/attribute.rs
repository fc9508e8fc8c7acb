//! What a condition can ask about a word.

use std::borrow::Cow;
use std::sync::LazyLock;

use rulebench_text::{Symbol, reduplication_pattern, word_class};

use crate::MatchContext;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Attribute {
    Word,
    /// The word in small letters.
    Lower,
    /// The tags that the word has at this point.
    Pos,
    /// The tags that the lexicon allows the word.
    Tags,
    /// In characters.
    Length,
    /// How often the gold has the word.
    Frequency,
    /// Any prefix, or the one of this many characters.
    Prefix(Option<u8>),
    Suffix(Option<u8>),
    Class,
    /// The pattern of reduplication, such as `AABB`.
    Pattern,
    Capital,
    Known,
    /// Whether the position lies outside the sentence.
    Edge,
    /// A column of the lexicon.
    Feature(Symbol),
    /// An attribute of the stage's own: its index in [`crate::Scope::own_attributes`].
    Own(u8),
}

/// The value of an attribute at one word.
pub(super) enum Observed<'a> {
    Symbols(&'a [Symbol]),
    Text(Cow<'a, str>),
    Number(u32),
    Flag(bool),
}

impl Attribute {
    /// The first name of each is the one that is printed.
    pub const BUILT_IN: [(&'static str, Self); 18] = [
        ("word", Self::Word),
        ("pos", Self::Pos),
        ("tags", Self::Tags),
        ("length", Self::Length),
        ("prefix", Self::Prefix(None)),
        ("suffix", Self::Suffix(None)),
        ("class", Self::Class),
        ("pattern", Self::Pattern),
        ("capital", Self::Capital),
        ("lower", Self::Lower),
        ("known", Self::Known),
        ("frequency", Self::Frequency),
        ("edge", Self::Edge),
        ("yx", Self::Word),
        ("tag", Self::Pos),
        ("cate", Self::Pos),
        ("len", Self::Length),
        ("freq", Self::Frequency),
    ];

    pub fn built_in(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let sized =
            |stem: &str| name.strip_prefix(stem)?.parse().ok().filter(|&size: &u8| size > 0);
        let listed = Self::BUILT_IN
            .iter()
            .find(|(listed, _)| *listed == name)
            .map(|(_, attribute)| *attribute);
        listed
            .or_else(|| sized("prefix").map(|size| Self::Prefix(Some(size))))
            .or_else(|| sized("suffix").map(|size| Self::Suffix(Some(size))))
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Length | Self::Frequency)
    }

    /// Whether a word's spelling alone gives the value.
    pub fn follows_from_spelling(self) -> bool {
        use Attribute::{Capital, Class, Length, Lower, Pattern, Prefix, Suffix};
        matches!(
            self,
            Lower | Length | Prefix(Some(_)) | Suffix(Some(_)) | Class | Pattern | Capital
        )
    }

    pub fn is_flag(self) -> bool {
        matches!(self, Self::Capital | Self::Known | Self::Edge)
    }

    /// The attribute's value at `place`, which is `None` outside the sentence.
    #[inline]
    pub(super) fn observe<S: MatchContext>(
        self,
        context: &S,
        place: Option<S::Place>,
    ) -> Observed<'_> {
        const NOTHING: Observed<'_> = Observed::Symbols(&[]);
        let Some(place) = place else {
            return if self == Self::Edge { Observed::Flag(true) } else { NOTHING };
        };
        let text =
            |part: Option<&'static str>| part.map_or(NOTHING, |part| Observed::Text(part.into()));
        match self {
            Self::Pos => Observed::Symbols(context.tags(place)),
            Self::Tags => Observed::Symbols(context.lexicon().tags(context.word(place))),
            Self::Feature(feature) => Observed::Symbols(context.feature(place, feature)),
            Self::Own(index) => Observed::Symbols(context.own_attribute(place, index)),
            Self::Word | Self::Prefix(None) | Self::Suffix(None) => {
                Observed::Text(context.text(place).into())
            }
            Self::Lower => Observed::Text(context.text(place).to_lowercase().into()),
            Self::Prefix(Some(size)) => {
                let word = context.text(place);
                let last = word.char_indices().nth(usize::from(size) - 1);
                last.map_or(NOTHING, |(start, c)| {
                    Observed::Text(word[..start + c.len_utf8()].into())
                })
            }
            Self::Suffix(Some(size)) => {
                let word = context.text(place);
                let first = word.char_indices().nth_back(usize::from(size) - 1);
                first.map_or(NOTHING, |(start, _)| Observed::Text(word[start..].into()))
            }
            Self::Class => text(Some(word_class(context.text(place)).into())),
            Self::Pattern => text(reduplication_pattern(context.text(place))),
            Self::Length => Observed::Number(context.text(place).chars().count() as u32),
            Self::Frequency => Observed::Number(context.lexicon().frequency(context.word(place))),
            Self::Capital => Observed::Flag(context.text(place).starts_with(char::is_uppercase)),
            Self::Known => Observed::Flag(context.lexicon().knows(context.word(place))),
            Self::Edge => Observed::Flag(false),
        }
    }
}

impl Observed<'_> {
    /// Whether `accept` holds for one of the values, as text.
    pub(super) fn any_text(&self, mut accept: impl FnMut(&str) -> bool) -> bool {
        match self {
            Self::Symbols(symbols) => symbols.iter().any(|symbol| accept(symbol.as_str())),
            Self::Text(text) => accept(text),
            Self::Number(number) => accept(&number.to_string()),
            Self::Flag(flag) => accept(if *flag { "yes" } else { "no" }),
        }
    }
}

/// The value of an attribute that is `yes` or `no`.
#[inline]
pub fn flag(holds: bool) -> &'static [Symbol] {
    static SPELLINGS: LazyLock<[Symbol; 2]> = LazyLock::new(|| ["no", "yes"].map(Symbol::new));
    std::slice::from_ref(&SPELLINGS[usize::from(holds)])
}
