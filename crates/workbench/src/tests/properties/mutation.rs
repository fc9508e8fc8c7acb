//! Damages valid input in the ways that reach a parser's corners.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

/// Syntax of all the formats and of the rule language, and values at the edges of their types.
const FRAGMENTS: &str = "( ) [ ] { } | ||| / _ # : \" ' \\ , ; . - -> → ! = == != % $ * + ? < > & &amp; \
    </tu> <tu> <seg> <s> </s> <w> </w> <!-- </words> EOS \\tx \\ps B E *con* 0 1 -1 1-2 2.1 0-0 99 2147483647 -2147483648 4294967296 99999999999999999999 .. \
    \t \n \n\n \r \u{a0} \u{3000} \u{feff} \0 \x1b 比 𠀀 （ ＝ ， msgid msgstr -NONE- RULE SET IF THEN ELSE NOT OR";

#[derive(Clone, Debug)]
pub enum Mutation {
    Insert(Index, &'static str),
    Delete(Index, usize),
    /// Overwrites with as many bytes from elsewhere.
    Copy {
        from: Index,
        to: Index,
        length: usize,
    },
    Repeat(Index, usize),
    Byte(Index, u8),
    Truncate(Index),
    /// Replaces the run of letters or digits that starts here.
    Reword(Index, &'static str),
}

pub fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    let (place, length) = (any::<Index>, || 1..24usize);
    let fragment = || select(FRAGMENTS.split(' ').chain([" "]).collect::<Vec<_>>());
    let mutation = prop_oneof![
        6 => (place(), fragment()).prop_map(|(at, text)| Mutation::Insert(at, text)),
        6 => (place(), fragment()).prop_map(|(at, text)| Mutation::Reword(at, text)),
        4 => (place(), length()).prop_map(|(at, length)| Mutation::Delete(at, length)),
        2 => (place(), place(), length()).prop_map(|(from, to, length)| Mutation::Copy { from, to, length }),
        2 => (place(), length()).prop_map(|(at, length)| Mutation::Repeat(at, length)),
        1 => (place(), any::<u8>()).prop_map(|(at, byte)| Mutation::Byte(at, byte)),
        1 => place().prop_map(Mutation::Truncate),
    ];
    vec(mutation, 1..4)
}

/// Only [`Mutation::Byte`] cuts a character, since damaged lines never reach a parser.
pub fn mutate(text: &str, mutations: &[Mutation]) -> Vec<u8> {
    let mut text = text.to_owned();
    for mutation in mutations {
        let range = |at: &Index, length: usize| {
            let start = text.floor_char_boundary(at.index(text.len() + 1));
            start..text.ceil_char_boundary(start.saturating_add(length))
        };
        let (range, new) = match mutation {
            Mutation::Insert(at, fragment) => (range(at, 0), (*fragment).to_owned()),
            Mutation::Delete(at, length) => (range(at, *length), String::new()),
            Mutation::Copy { from, to, length } => {
                (range(to, *length), text[range(from, *length)].to_owned())
            }
            Mutation::Repeat(at, length) => {
                (range(at, 0), text[range(at, *length)].repeat(*length))
            }
            Mutation::Truncate(at) => (range(at, usize::MAX), String::new()),
            Mutation::Reword(at, fragment) => {
                let rest =
                    text[range(at, usize::MAX)].trim_start_matches(|c: char| !c.is_alphanumeric());
                let after = rest.trim_start_matches(char::is_alphanumeric);
                (text.len() - rest.len()..text.len() - after.len(), (*fragment).to_owned())
            }
            Mutation::Byte(..) => continue,
        };
        text.replace_range(range, &new);
    }
    let mut bytes = text.into_bytes();
    for mutation in mutations {
        if let Mutation::Byte(at, byte) = mutation {
            bytes.insert(at.index(bytes.len() + 1), *byte);
        }
    }
    bytes
}
