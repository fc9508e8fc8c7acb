//! Changes to a sentence's annotation. Its characters never change.

mod bracketing;
mod difference;
mod phrasing;

use bracketing::Bracketing;
use rulebench_text::{Context, Result, Span, Symbol, bail, composed, ensure};
use serde::{Deserialize, Serialize};

use crate::{Dependency, Sentence, Tag, Words};

/// The relation of a word that was split off another, until the linguist gives it one.
pub const UNSPECIFIED_RELATION: &str = "dep";

/// A place between two characters: how many come before it, spaces apart. Unlike a word's index,
/// it stays the same when other words are split or joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Gap(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Amendment {
    Tag {
        word: usize,
        tag: Tag,
    },
    /// Both parts keep the word's tag, and the second depends on the first.
    Split(Gap),
    /// The new word has the second's tag, and the link of whichever governed the other.
    Join(Gap),
    Link {
        word: usize,
        governor: Option<u32>,
        relation: Symbol,
    },
    Bracket {
        span: Span,
        label: Symbol,
    },
    Unbracket {
        span: Span,
        label: Symbol,
    },
    Relabel {
        span: Span,
        label: Symbol,
        to: Symbol,
    },
}

fn length(text: &str) -> usize {
    text.chars().filter(|character| !character.is_whitespace()).count()
}

impl Gap {
    /// The gap at a byte of the running text.
    pub fn at_byte(words: &Words, byte: usize) -> Self {
        Self(length(words.text().get(..byte).unwrap_or(words.text())))
    }

    /// The gap after each word but the last.
    pub fn between(words: &Words) -> impl Iterator<Item = Self> {
        let ends = words.iter().scan(0, |sum, word| {
            *sum += length(word);
            Some(Self(*sum))
        });
        ends.take(words.len().saturating_sub(1))
    }

    /// The word that holds the next character, and that character's byte in it.
    pub(super) fn locate(self, words: &Words) -> Result<(usize, usize)> {
        let mut characters = words.iter().enumerate().flat_map(|(index, word)| {
            word.char_indices()
                .filter(|(_, c)| !c.is_whitespace())
                .map(move |(byte, _)| (index, byte))
        });
        characters
            .nth(self.0)
            .filter(|_| self.0 > 0)
            .context("the boundary is not inside the sentence")
    }
}

impl Amendment {
    /// Splits `word` after so many of its characters.
    pub fn split(words: &Words, word: usize, characters: usize) -> Self {
        Self::Split(Gap(words
            .iter()
            .take(word)
            .map(length)
            .sum::<usize>()
            .saturating_add(characters)))
    }

    /// Joins `word` to the next.
    pub fn join(words: &Words, word: usize) -> Self {
        Self::Join(Gap(words.iter().take(word + 1).map(length).sum()))
    }

    /// This amendment to `words`, for the same words [as written](Words::as_written).
    pub(super) fn as_written(self, words: &Words) -> Self {
        self.with_gap(|gap| match gap.locate(words) {
            Ok((word, byte)) => {
                let before = Span::new(0, words.spans()[word].start as usize + byte);
                Gap(length(&words.written(before)))
            }
            Err(_) => gap,
        })
    }

    /// This amendment to `text`, for the same text once it is composed.
    pub fn as_composed(self, text: &str) -> Self {
        self.with_gap(|gap| {
            let mut characters = text.char_indices().filter(|(_, it)| !it.is_whitespace());
            characters.nth(gap.0).map_or(gap, |(byte, _)| Gap(length(&composed(&text[..byte]))))
        })
    }

    fn with_gap(self, moved: impl FnOnce(Gap) -> Gap) -> Self {
        match self {
            Self::Split(gap) => Self::Split(moved(gap)),
            Self::Join(gap) => Self::Join(moved(gap)),
            other => other,
        }
    }

    /// `sentence` after all the `amendments`, which together must leave its heads free of cycles.
    pub fn apply_all(amendments: &[Self], sentence: &Sentence) -> Result<Sentence> {
        let mut amended = sentence.clone();
        amendments.iter().try_for_each(|amendment| amendment.apply(&mut amended))?;
        if let Some(word) = Dependency::find_cycle(&amended.dependencies) {
            bail!(
                "the heads would run in a cycle through {}; change its head too",
                amended.words.get(word)
            );
        }
        Ok(amended)
    }

    pub fn apply(&self, sentence: &mut Sentence) -> Result<()> {
        match *self {
            Self::Tag { word, tag } => {
                ensure!(!sentence.tags.is_empty(), "the sentence has no tags");
                *sentence.tags.get_mut(word).context("the sentence has no such word")? =
                    checked(tag)?;
                reshape(sentence, |brackets| brackets.retag(word, tag))
            }
            Self::Split(gap) => split(sentence, gap),
            Self::Join(gap) => join(sentence, gap),
            Self::Link { word, governor, relation } => {
                let count = sentence.dependencies.len();
                ensure!(count > 0, "the sentence has no heads");
                ensure!(
                    word < count && governor.is_none_or(|head| (head as usize) < count),
                    "the sentence has no such word"
                );
                sentence.dependencies[word] = Dependency { governor, relation: checked(relation)? };
                Ok(())
            }
            _ if sentence.tree.is_none() => bail!("the sentence has no tree"),
            Self::Bracket { span, label } => {
                reshape(sentence, |brackets| brackets.add(span, checked(label)?))
            }
            Self::Unbracket { span, label } => {
                reshape(sentence, |brackets| brackets.remove(span, label))
            }
            Self::Relabel { span, label, to } => {
                reshape(sentence, |brackets| brackets.relabel(span, label, checked(to)?))
            }
        }
    }
}

fn checked(name: Symbol) -> Result<Symbol> {
    let is_odd = |character: char| character.is_whitespace() || character.is_control();
    ensure!(
        !name.is_empty() && !name.as_str().contains(is_odd),
        "{name:?} cannot be a tag or label"
    );
    Ok(name)
}

fn reshape(
    sentence: &mut Sentence,
    change: impl FnOnce(&mut Bracketing) -> Result<()>,
) -> Result<()> {
    if let Some(tree) = &mut sentence.tree {
        let mut brackets = Bracketing::of(tree);
        change(&mut brackets)?;
        *tree = brackets.into_tree()?;
    }
    Ok(())
}

/// `words` with those in `replaced` giving way to `forms`.
fn respell(words: &Words, replaced: Span, forms: &[&str]) -> Words {
    let mut respelled = Words::default();
    for (index, span) in words.spans().iter().enumerate() {
        let is_inner = index > replaced.start as usize && index < replaced.end as usize;
        if !is_inner && index > 0 && words.spans()[index - 1].end < span.start {
            respelled.push_space();
        }
        if index == replaced.start as usize {
            forms.iter().for_each(|form| respelled.push(form));
        } else if !is_inner {
            respelled.push(&words.written(*span));
        }
    }
    respelled
}

fn split(sentence: &mut Sentence, gap: Gap) -> Result<()> {
    let (word, byte) = gap.locate(&sentence.words)?;
    let (first, second) = sentence.words.get(word).split_at(byte);
    ensure!(length(first) > 0, "there is already a boundary before {second}");
    let Span { start, end } = sentence.words.spans()[word];
    let [first, second] = [(start, start + byte as u32), (start + byte as u32, end)]
        .map(|(start, end)| sentence.words.written(Span { start, end }).into_owned());
    let forms = [first.trim_end(), &second];
    if !sentence.lemmas.is_empty() {
        sentence.lemmas.splice(word..=word, forms.map(Symbol::new));
    }
    sentence.words = respell(&sentence.words, Span::at(word), &forms);
    for layer in [&mut sentence.tags, &mut sentence.other_tags, &mut sentence.features]
        .into_iter()
        .filter(|layer| !layer.is_empty())
    {
        layer.insert(word, layer[word]);
    }
    if !sentence.dependencies.is_empty() {
        let governors = sentence.dependencies.iter_mut().filter_map(|link| link.governor.as_mut());
        governors.for_each(|governor| *governor += u32::from(*governor as usize > word));
        let link =
            Dependency { governor: Some(word as u32), relation: UNSPECIFIED_RELATION.into() };
        sentence.dependencies.insert(word + 1, link);
    }
    reshape(sentence, |brackets| brackets.split(word))
}

fn join(sentence: &mut Sentence, gap: Gap) -> Result<()> {
    let (second, byte) = gap.locate(&sentence.words)?;
    let word = sentence.words.get(second);
    ensure!(length(&word[..byte]) == 0, "there is no boundary inside {word}");
    let first = second - 1;
    let form = [first, second].map(|word| sentence.words.spaced(Span::at(word))).concat();
    reshape(sentence, |brackets| brackets.join(first))?;
    if !sentence.lemmas.is_empty() {
        sentence.lemmas.splice(first..=second, [Symbol::new(&form)]);
    }
    sentence.words = respell(&sentence.words, Span::new(first, second + 1), &[&form]);
    for layer in [&mut sentence.tags, &mut sentence.other_tags, &mut sentence.features]
        .into_iter()
        .filter(|layer| !layer.is_empty())
    {
        layer.remove(first);
    }
    let links = &mut sentence.dependencies;
    if !links.is_empty() {
        links.remove(if governs(links, second, first) { first } else { second });
        let governors = links.iter_mut().filter_map(|link| link.governor.as_mut());
        governors.for_each(|governor| *governor -= u32::from(*governor as usize > first));
    }
    Ok(())
}

/// Whether `ancestor` governs `word`, directly or not.
pub(super) fn governs(links: &[Dependency], ancestor: usize, word: usize) -> bool {
    let chain = std::iter::successors(Some(word), |&word| {
        links.get(word)?.governor.map(|governor| governor as usize)
    });
    chain.take(links.len() + 1).any(|governor| governor == ancestor)
}
