//! How a bracketed treebank writes its words, and which of its leaves are no words.

use itertools::Itertools;
use rulebench_text::cells::{is_among, likeness, share};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lemmas {
    #[default]
    None,
    /// `(NN cats cat)`, as in AnCora and CESS.
    Following,
    /// `(NS cats-cat)`, as in the Icelandic and Faroese treebanks.
    Hyphenated,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Leaves {
    pub lemmas: Lemmas,
    /// Whether trees have the ids and the empty categories of the Penn historical corpora.
    is_historical: bool,
}

impl Leaves {
    pub fn of(preview: &str) -> Self {
        let innermost = preview.split('(').skip(1).filter_map(|rest| rest.split_once(')'));
        let atoms = innermost.map(|(inside, _)| inside.split_ascii_whitespace().collect_vec());
        let all = atoms.take(2000).collect_vec();
        let is_historical = all.iter().any(|leaf| match leaf[..] {
            ["ID", id] => id.contains([',', '.']) && id.contains(|it: char| it.is_ascii_digit()),
            ["CODE", code] => code.starts_with(['<', '{']),
            _ => false,
        });
        let plain = Self { lemmas: Lemmas::None, is_historical };
        let words = all.iter().filter(|leaf| leaf.len() > 1 && !plain.is_empty(leaf[0], leaf[1]));
        let pairs = words.clone().filter_map(|leaf| Some((leaf[1], *leaf.get(2)?)));
        let lemmas = if share(words.clone(), |leaf| leaf.len() > 2) >= 0.8 && likeness(pairs) >= 0.3
        {
            Lemmas::Following
        } else if is_historical && share(words, |leaf| leaf[1].contains('-')) >= 0.9 {
            Lemmas::Hyphenated
        } else {
            Lemmas::None
        };
        Self { lemmas, ..plain }
    }

    /// Whether the leaf is a trace, an empty category, or a remark on the text.
    #[inline]
    pub fn is_empty(self, tag: &str, word: &str) -> bool {
        let is_starred = || {
            let name = word.strip_prefix('*').and_then(|rest| rest.split_once('*'));
            name.is_some_and(|(name, _)| is_among("0 T ICH con pro exp arb CL", name))
        };
        let is_historical = || {
            matches!(tag, "ID" | "CODE" | "LB")
                || (word == "0" && !tag.starts_with("NUM"))
                || word.split('-').next() == Some("*")
        };
        tag == "-NONE-"
            || (self.is_historical && is_historical())
            || (word.starts_with('*') && is_starred())
    }

    /// The word and its lemma, in the text of a leaf after its tag.
    #[inline]
    pub fn word_and_lemma(self, text: &str) -> (&str, &str) {
        match self.lemmas {
            Lemmas::None => (text, ""),
            Lemmas::Following => {
                let mut atoms = text.split_ascii_whitespace();
                (atoms.next().unwrap_or(text), atoms.next().unwrap_or_default())
            }
            Lemmas::Hyphenated => {
                let hyphens = text.match_indices('-').map(|(place, _)| place).collect_vec();
                let middle = hyphens.get(hyphens.len() / 2).filter(|&&place| place > 0);
                middle.map_or((text, ""), |&place| (&text[..place], &text[place + 1..]))
            }
        }
    }
}
