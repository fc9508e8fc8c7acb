//! A condition of the rule language while it is put together, simplified as it grows.

use itertools::Itertools;
use rulebench_rules::Offsets;

use super::names::SetNames;

const EDGE: &str = "edge";

/// A test such as `[-1].pos=n|v`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Atom {
    offset: i32,
    pub attribute: String,
    /// Whether it is spelled `==`.
    only: bool,
    /// As a rule spells them. There are none for a flag.
    pub values: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Formula {
    Constant(bool),
    Atom(Atom),
    Not(Box<Formula>),
    All(Vec<Formula>),
    Any(Vec<Formula>),
    /// What is sought, and the barrier.
    Scan(Offsets, Box<[Formula; 2]>),
}

use Formula::{All, Any, Constant, Not, Scan};

impl Formula {
    pub const TRUE: Self = Constant(true);
    pub const FALSE: Self = Constant(false);

    pub fn has(attribute: &str, values: Vec<String>) -> Self {
        Self::Atom(Atom { offset: 0, attribute: attribute.to_owned(), only: false, values })
    }

    pub fn has_only(attribute: &str, values: Vec<String>) -> Self {
        Self::Atom(Atom { offset: 0, attribute: attribute.to_owned(), only: true, values })
    }

    /// There is no word at `offset`.
    pub fn edge(offset: i32) -> Self {
        Self::Atom(Atom { offset, attribute: EDGE.to_owned(), only: false, values: Vec::new() })
    }

    pub fn negated(self) -> Self {
        let are_negated = |parts: &[Self]| parts.iter().all(|part| matches!(part, Not(_)));
        match self {
            Constant(value) => Constant(!value),
            Not(inner) => *inner,
            All(parts) if are_negated(&parts) => Self::any(parts.into_iter().map(Self::negated)),
            other => Not(Box::new(other)),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Constant(false) => return Self::FALSE,
                Constant(true) => {}
                All(inner) => kept.extend(inner),
                // Grammars often repeat their target as a context.
                other if kept.contains(&other) => {}
                other => kept.push(other),
            }
        }
        if kept.len() > 1 { All(kept) } else { kept.pop().unwrap_or(Self::TRUE) }
    }

    pub fn any(options: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for option in options {
            match option {
                Constant(true) => return Self::TRUE,
                Constant(false) => {}
                Any(inner) => inner.into_iter().for_each(|option| option.join(&mut kept)),
                other => other.join(&mut kept),
            }
        }
        if kept.len() > 1 { Any(kept) } else { kept.pop().unwrap_or(Self::FALSE) }
    }

    /// `word=a OR word=b` is `word=a|b`.
    fn join(self, options: &mut Vec<Self>) {
        let Self::Atom(atom @ Atom { only: false, .. }) = self else { return options.push(self) };
        for option in options.iter_mut() {
            if let Self::Atom(twin @ Atom { only: false, .. }) = option
                && (twin.offset, &twin.attribute) == (atom.offset, &atom.attribute)
            {
                return twin.values.extend(atom.values);
            }
        }
        options.push(Self::Atom(atom));
    }

    /// There is a word at `offset`, and this holds there.
    pub fn at(self, offset: i32) -> Self {
        match self {
            same if offset == 0 => same,
            Constant(true) => Self::edge(offset).negated(),
            Self::Atom(atom @ Atom { offset: 0, .. }) => Self::Atom(Atom { offset, ..atom }),
            other => other.scanned(Offsets::single(offset), Self::FALSE),
        }
    }

    /// This holds at a word in `range`, and `barrier` at no nearer one.
    pub fn scanned(self, range: Offsets, barrier: Self) -> Self {
        if self == Self::FALSE { self } else { Scan(range, Box::new([self, barrier])) }
    }

    fn parts(&self) -> &[Self] {
        match self {
            Constant(_) | Self::Atom(_) => &[],
            Not(inner) => std::slice::from_ref(inner),
            All(parts) | Any(parts) => parts,
            Scan(_, parts) => &parts[..],
        }
    }

    /// Roughly how many words it takes to spell.
    pub fn size(&self) -> usize {
        let own = if let Self::Atom(atom) = self { atom.values.len() } else { 1 };
        own + self.parts().iter().map(Self::size).sum::<usize>()
    }

    pub fn depth(&self) -> usize {
        self.parts().iter().map(|part| part.depth() + 1).max().unwrap_or(0)
    }

    pub fn spelled(&self, names: &mut SetNames) -> String {
        match self {
            // Inside a scan there is always a word.
            Constant(value) => format!("{EDGE}={}", if *value { "no" } else { "yes" }),
            Self::Atom(atom) => atom.spelled(if atom.only { "==" } else { "=" }, names),
            Not(inner) => match &**inner {
                Self::Atom(atom) if !atom.only && !atom.values.is_empty() => {
                    atom.spelled("!=", names)
                }
                All(_) | Any(_) => format!("NOT ({})", inner.spelled(names)),
                _ => format!("NOT {}", inner.spelled(names)),
            },
            All(parts) => parts.iter().map(|part| part.spelled_as_part(names)).join(", "),
            Any(options) => options.iter().map(|it| it.spelled_as_part(names)).join(" OR "),
            Scan(range, parts) => match &**parts {
                [sought, Constant(false)] => format!("{range}({})", sought.spelled(names)),
                [sought, barrier] => {
                    let [sought, barrier] = [sought, barrier].map(|part| part.spelled(names));
                    format!("{range}({sought}) BARRIER ({barrier})")
                }
            },
        }
    }

    fn spelled_as_part(&self, names: &mut SetNames) -> String {
        let text = self.spelled(names);
        if matches!(self, All(_) | Any(_)) { format!("({text})") } else { text }
    }
}

impl Atom {
    fn spelled(&self, comparison: &str, names: &mut SetNames) -> String {
        let path = match self.offset {
            0 => self.attribute.clone(),
            offset => format!("{}.{}", Offsets::single(offset), self.attribute),
        };
        if self.values.is_empty() { path } else { path + comparison + &names.spell(&self.values) }
    }
}
