//! Compiled conditions, and the view of a sentence that they are tested against.

use std::sync::atomic::{AtomicU64, Ordering};

use rulebench_corpus::Tag;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_text::Symbol;
use rustc_hash::FxHashSet;

use crate::attribute::Observed;
use crate::evaluation::Evaluation;
use crate::{Attribute, Offsets, ScanMemo};

/// A word that a rule names, such as `%A` or `gov`: its index in [`crate::Scope::anchors`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Anchor(pub u8);

impl Anchor {
    /// What the rule applies at: the start of any path that names no other anchor.
    pub const FOCUS: Self = Self(0);
}

/// What the pipeline knows around one place where a rule may apply. It never holds the gold answer.
pub trait MatchContext {
    /// A word, or whatever else the stage's rules test.
    type Place: Copy;

    /// The word `offset` places from `anchor`, or `None` outside the sentence.
    fn place(&self, anchor: Anchor, offset: i32) -> Option<Self::Place>;
    /// Empty for a word that was never interned.
    fn word(&self, place: Self::Place) -> Symbol;
    fn text(&self, place: Self::Place) -> &str;
    /// The candidates that remain, or the current choice.
    fn tags(&self, place: Self::Place) -> &[Tag];
    fn lexicon(&self) -> &Lexicon;

    /// Whether `anchor` names several words, such as a word's dependents. A test on it holds if it
    /// does for one of them, and [`MatchContext::place`] gives them in turn from offset 0.
    fn is_group(&self, _anchor: Anchor) -> bool {
        false
    }

    fn feature(&self, place: Self::Place, feature: Symbol) -> &[Symbol] {
        self.lexicon().dictionary().values(self.word(place), feature)
    }

    /// The values of the attribute at `index` of [`crate::Scope::own_attributes`].
    fn own_attribute(&self, _place: Self::Place, _index: u8) -> &[Symbol] {
        &[]
    }

    /// What is remembered of the sentence, and the position in it of the word that all anchors name.
    fn memo(&self) -> Option<(&ScanMemo, i32)> {
        None
    }
}

/// The words at some distances from an anchor. Inside a scan, no anchor means the scanned word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Window {
    pub anchor: Option<Anchor>,
    pub offsets: Offsets,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Base(pub Anchor, pub i32);

impl Window {
    /// What the distances are counted from.
    #[inline]
    pub(super) fn start(self, base: Base) -> Base {
        self.anchor.map_or(base, |anchor| Base(anchor, 0))
    }

    /// The distances to visit, as runs from the nearest to the furthest.
    #[inline]
    pub(super) fn runs(self) -> impl Iterator<Item = (i32, i32)> {
        let Offsets { first, last } = self.offsets;
        let leftwards = (first < 0).then_some((if last > 0 { -1 } else { last }, first));
        (last > 0).then_some((first.max(0), last)).into_iter().chain(leftwards)
    }

    /// Visits the words from the nearest outwards, and the first position past the sentence's edge,
    /// until `visit` gives an answer.
    #[inline]
    pub(super) fn walk<S: MatchContext>(
        self,
        context: &S,
        base: Base,
        mut visit: impl FnMut(Option<S::Place>, Base) -> Option<bool>,
    ) -> bool {
        let Base(anchor, origin) = self.start(base);
        let Offsets { first, mut last } = self.offsets;
        if self.anchor.is_some() && context.is_group(anchor) && (first, last) == (0, 0) {
            last = Offsets::FAR;
        }
        if first == last {
            let offset = origin.saturating_add(first);
            return visit(context.place(anchor, offset), Base(anchor, offset)) == Some(true);
        }
        Self { offsets: Offsets { first, last }, ..self }.runs().any(|(from, to)| {
            let step = (to - from).signum();
            for count in 0..=(to - from).abs() {
                let offset = origin.saturating_add(from + step * count);
                let place = context.place(anchor, offset);
                match visit(place, Base(anchor, offset)) {
                    Some(answer) => return answer,
                    None if place.is_none() => break,
                    None => {}
                }
            }
            false
        })
    }
}

/// The right-hand side of a test.
#[derive(Clone, Debug, Default)]
pub(super) struct Accepted {
    pub symbols: Vec<Symbol>,
    pub symbol_set: FxHashSet<Symbol>,
    pub texts: FxHashSet<&'static str>,
    /// The lengths in bytes that `texts` have, for looking up prefixes and suffixes.
    pub text_lengths: Vec<usize>,
    pub numbers: Vec<std::ops::RangeInclusive<u32>>,
    pub regexes: Vec<regex::Regex>,
    pub others: Vec<(Window, Attribute)>,
}

impl Accepted {
    #[inline]
    fn lists(&self, symbol: Symbol) -> bool {
        if self.symbols.len() <= 8 {
            self.symbols.contains(&symbol)
        } else {
            self.symbol_set.contains(&symbol)
        }
    }

    fn is_plain(&self) -> bool {
        self.regexes.is_empty() && self.others.is_empty()
    }

    fn matches_indirectly<S: MatchContext>(&self, text: &str, context: &S, base: Base) -> bool {
        self.regexes.iter().any(|regex| regex.is_match(text))
            || self.others.iter().any(|(window, attribute)| {
                window.walk(context, base, |place, _| {
                    attribute
                        .observe(context, place)
                        .any_text(|other| other == text)
                        .then_some(true)
                })
            })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Check {
    pub window: Window,
    pub attribute: Attribute,
    /// Whether every value must be accepted, rather than one.
    pub only: bool,
    pub accepted: Accepted,
}

impl Check {
    #[inline]
    pub fn holds_at<S: MatchContext>(
        &self,
        context: &S,
        place: Option<S::Place>,
        base: Base,
    ) -> bool {
        let accepted = &self.accepted;
        match (self.attribute, place) {
            // Nearly all tests are of these two kinds, so they skip the general machinery.
            (Attribute::Word, Some(place)) if accepted.is_plain() => {
                accepted.lists(context.word(place))
            }
            (Attribute::Pos, Some(place)) if accepted.is_plain() && !self.only => {
                context.tags(place).iter().any(|&tag| accepted.lists(tag))
            }
            _ => self.accepts(&self.attribute.observe(context, place), context, base),
        }
    }

    fn accepts<S: MatchContext>(&self, observed: &Observed<'_>, context: &S, base: Base) -> bool {
        let accepted = &self.accepted;
        let indirectly = |text: &str| accepted.matches_indirectly(text, context, base);
        let listed = |part: Option<&str>| part.is_some_and(|part| accepted.texts.contains(part));
        let mut lengths = accepted.text_lengths.iter();
        let directly = match (observed, self.attribute) {
            (Observed::Symbols(symbols), Attribute::Own(_)) if !accepted.numbers.is_empty() => {
                let mut numbers = symbols.iter().filter_map(|symbol| symbol.as_str().parse().ok());
                numbers.any(|number| accepted.numbers.iter().any(|range| range.contains(&number)))
            }
            (Observed::Symbols(symbols), _) => {
                let accepts = |&symbol: &Symbol| {
                    accepted.lists(symbol) || !accepted.is_plain() && indirectly(symbol.as_str())
                };
                return if self.only {
                    !symbols.is_empty() && symbols.iter().all(accepts)
                } else {
                    symbols.iter().any(accepts)
                };
            }
            (Observed::Text(word), Attribute::Prefix(None)) => {
                lengths.any(|&length| listed(word.get(..length)))
            }
            (Observed::Text(word), Attribute::Suffix(None)) => lengths.any(|&length| {
                listed(word.len().checked_sub(length).and_then(|start| word.get(start..)))
            }),
            (Observed::Number(number), _) => {
                accepted.numbers.iter().any(|range| range.contains(number))
            }
            _ => observed.any_text(|text| accepted.texts.contains(text)),
        };
        directly || !accepted.is_plain() && observed.any_text(indirectly)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Logic {
    All(Vec<Logic>),
    Any(Vec<Logic>),
    Not(Box<Logic>),
    Check(Box<Check>),
    Scan { window: Window, sought: Box<Logic>, barrier: Option<Box<Logic>> },
}

impl Logic {
    fn gather_needs<'a>(&'a self, needs: &mut Vec<Need<'a>>) {
        match self {
            Self::All(parts) => parts.iter().for_each(|part| part.gather_needs(needs)),
            Self::Check(check) if check.accepted.is_plain() => needs.push(Need {
                anchor: check.window.anchor.unwrap_or_default(),
                offsets: check.window.offsets,
                attribute: check.attribute,
                values: &check.accepted.symbols,
            }),
            _ => {}
        }
    }

    fn specificity(&self) -> usize {
        match self {
            Self::All(parts) => parts.iter().map(Self::specificity).sum(),
            Self::Any(options) => options.iter().map(Self::specificity).min().unwrap_or(0),
            Self::Not(_) => 1,
            Self::Check(check) if check.attribute == Attribute::Word => 3,
            Self::Check(_) => 2,
            Self::Scan { sought, .. } => sought.specificity(),
        }
    }
}

/// A test that must pass for a whole predicate to hold, which lets a stage index its rules.
#[derive(Clone, Copy, Debug)]
pub struct Need<'a> {
    pub anchor: Anchor,
    pub offsets: Offsets,
    pub attribute: Attribute,
    pub values: &'a [Symbol],
}

/// A condition with its names resolved, made by [`crate::Scope::compile`].
#[derive(Clone, Debug)]
pub struct Predicate {
    logic: Logic,
    /// Never used twice, unlike an address.
    number: u64,
}

impl Predicate {
    pub(super) fn new(logic: Logic) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(1);
        Self { logic, number: COUNT.fetch_add(1, Ordering::Relaxed) }
    }

    #[inline]
    pub fn holds(&self, context: &impl MatchContext) -> bool {
        Evaluation::new(context, self.number).holds(&self.logic, Base::default())
    }

    pub fn needs(&self) -> Vec<Need<'_>> {
        let mut needs = Vec::new();
        self.logic.gather_needs(&mut needs);
        needs
    }

    /// How narrow the predicate is: a word counts for 3, any other test 2, a negation 1.
    pub fn specificity(&self) -> usize {
        self.logic.specificity()
    }
}
