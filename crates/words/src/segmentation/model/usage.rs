//! How often words are used, and how characters are used within words.

use rulebench_corpus::lexicon::Lexicon;
use rulebench_text::{Symbol, SymbolTable};
use rustc_hash::FxHashMap;
use strum::{EnumIter, IntoStaticStr};

use super::position::{Position, normal_form};

/// Words seen this often or less show what new words look like.
const RARE: u32 = 3;
/// The count imagined for a word that only a dictionary has.
const LISTED: f32 = 0.5;
/// The count imagined for a character or run that is no word at all.
const UNLISTED: f32 = 0.1;

/// How readily a character stands alone as a word, rather than inside a rare one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Standing {
    Free,
    Loose,
    Tight,
    Bound,
}

#[derive(Clone, Copy, Debug, Default)]
struct CharacterUse {
    alone: u32,
    /// The rare words that have the character, by [`Position`].
    in_rare_words: [u32; Position::COUNT],
}

#[derive(Debug, Default)]
pub struct Usage {
    scores: SymbolTable<Option<f32>>,
    unlisted: f32,
    characters: FxHashMap<char, CharacterUse>,
    rare_characters: u32,
    rare_words: u32,
    /// The log share of running words that are rare.
    rarity: f32,
}

impl Usage {
    pub fn of(lexicon: &Lexicon) -> Self {
        let count = |word: Symbol| {
            let entries = lexicon.dictionary().entries_of(word);
            let listed = entries.filter_map(|entry| entry.frequency);
            listed.fold(lexicon.frequency(word), u32::saturating_add)
        };
        let counts: Vec<_> = lexicon.words().iter().map(|&word| (word, count(word))).collect();
        let weight = |count: u32| (count as f32).max(LISTED);
        let total = counts.iter().map(|&(_, count)| f64::from(weight(count))).sum::<f64>() + 1.0;
        let share = |weight: f32| (f64::from(weight) / total).ln() as f32;
        let mut usage = Self { unlisted: share(UNLISTED), ..Self::default() };
        for (word, count) in counts {
            *usage.scores.get_mut(word) = Some(share(weight(count)));
            usage.note_spelling(word.as_str(), count);
        }
        Self { rarity: share(usage.rare_words as f32 * LISTED + UNLISTED), ..usage }
    }

    fn note_spelling(&mut self, word: &str, count: u32) {
        let length = word.chars().count();
        if length > 1 && count > RARE {
            return;
        }
        self.rare_words += u32::from(count <= RARE);
        for (index, character) in word.chars().enumerate() {
            let record = self.characters.entry(normal_form(character)).or_default();
            if length == 1 {
                record.alone = record.alone.saturating_add(count.max(1));
            }
            if count <= RARE {
                record.in_rare_words[Position::of(index, length) as usize] += 1;
                self.rare_characters += 1;
            }
        }
    }

    /// The log share of `word` among running words, if the lexicon has it.
    #[inline]
    pub fn score(&self, word: Symbol) -> Option<f32> {
        *self.scores.get(word)
    }

    /// What stands in for [`Usage::score`] at a character or run that is no word.
    pub fn unlisted(&self) -> f32 {
        self.unlisted
    }

    /// The log probability that a running word is new.
    pub fn rarity(&self) -> f32 {
        self.rarity
    }

    /// The log probability that a character of a new word is `character`, at `position`.
    pub fn spelling(&self, character: char, position: Position) -> f32 {
        let counts = self.use_of(character).in_rare_words;
        let anywhere = counts.iter().sum::<u32>() as f32;
        let count = counts[position as usize] as f32 + 0.1 * anywhere + 0.1;
        (count / (1.4 * self.rare_characters as f32 + 2000.0)).ln()
    }

    pub fn standing(&self, character: char) -> Standing {
        let CharacterUse { alone, in_rare_words } = self.use_of(character);
        let inside = in_rare_words[..Position::Single as usize].iter().sum::<u32>();
        match (inside as f32 + 1.0) / (alone as f32 + 0.25) {
            ..0.15 => Standing::Free,
            ..0.7 => Standing::Loose,
            ..3.0 => Standing::Tight,
            _ => Standing::Bound,
        }
    }

    fn use_of(&self, character: char) -> CharacterUse {
        self.characters.get(&normal_form(character)).copied().unwrap_or_default()
    }
}
