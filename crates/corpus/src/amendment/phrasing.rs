//! Amendments as people type and read them. Words are numbered from 1, and head 0 is the root.

use rulebench_text::{Context, Result, Span, Symbol, bail, composed, ensure};

use super::{Amendment, length};
use crate::{Dependency, Sentence};

const FORMS: &str = "tag WORD TAG, split WORD CHARACTERS, join WORD, head WORD HEAD [RELATION], \
    bracket FIRST-LAST LABEL, unbracket FIRST-LAST or relabel FIRST-LAST LABEL";

impl Amendment {
    /// Reads `tag 3 v` and the like. A word that occurs once can be named instead of numbered.
    pub fn parse(text: &str, sentence: &Sentence) -> Result<Self> {
        let words = &sentence.words;
        Ok(match text.split_whitespace().collect::<Vec<_>>()[..] {
            ["tag", word, tag] => Self::Tag { word: index(word, sentence)?, tag: tag.into() },
            ["split", word, count] => {
                let word = index(word, sentence)?;
                let inside =
                    count.parse().ok().filter(|count| (1..length(words.get(word))).contains(count));
                let fault =
                    || format!("{} cannot be split after {count} characters", words.get(word));
                Self::split(words, word, inside.with_context(fault)?)
            }
            ["join", word] => Self::join(words, index(word, sentence)?),
            ["head", word, head, ref relation @ ..] if relation.len() < 2 => {
                let word = index(word, sentence)?;
                let governor = if head == "0" { None } else { Some(index(head, sentence)? as u32) };
                let old = sentence.dependencies.get(word).context("the sentence has no heads")?;
                let root = sentence.dependencies.iter().find(|link| link.governor.is_none());
                let old =
                    root.filter(|_| governor.is_none() && old.governor.is_some()).unwrap_or(old);
                Self::Link {
                    word,
                    governor,
                    relation: relation.first().map_or(old.relation, |&name| name.into()),
                }
            }
            ["bracket", range, label] => {
                Self::Bracket { span: span(range, sentence)?, label: label.into() }
            }
            ["unbracket", range] => {
                outermost(range, sentence).map(|(span, label)| Self::Unbracket { span, label })?
            }
            ["relabel", range, to] => outermost(range, sentence)
                .map(|(span, label)| Self::Relabel { span, label, to: to.into() })?,
            _ => bail!("cannot read the correction `{text}`; write {FORMS}"),
        })
    }

    /// What the amendment does to `sentence`, to which it must apply, as in `比: p → v`.
    pub fn describe(&self, sentence: &Sentence) -> Result<String> {
        let words = &sentence.words;
        let link = |link: Dependency| {
            format!(
                "{} of {}",
                link.relation,
                link.governor.map_or("ROOT", |governor| words.get(governor as usize))
            )
        };
        self.apply(&mut sentence.clone())?;
        Ok(match *self {
            Self::Tag { word, tag } => {
                format!("{}: {} → {tag}", words.get(word), sentence.tags[word])
            }
            Self::Split(gap) => {
                let (word, byte) = gap.locate(words)?;
                let (first, second) = words.get(word).split_at(byte);
                format!("{first}{second} → {} {second}", first.trim_end())
            }
            Self::Join(gap) => {
                let (word, _) = gap.locate(words)?;
                let (first, second) = (words.get(word - 1), words.get(word));
                format!("{first} {second} → {first}{second}")
            }
            Self::Link { word, governor, relation } => {
                let (old, new) = (sentence.dependencies[word], Dependency { governor, relation });
                format!("{}: {} → {}", words.get(word), link(old), link(new))
            }
            Self::Bracket { span, label } => format!("{}: no phrase → {label}", words.spaced(span)),
            Self::Unbracket { span, label } => {
                format!("{}: {label} → no phrase", words.spaced(span))
            }
            Self::Relabel { span, label, to } => format!("{}: {label} → {to}", words.spaced(span)),
        })
    }
}

fn index(name: &str, sentence: &Sentence) -> Result<usize> {
    let count = sentence.words.len();
    if let Ok(number) = name.parse::<usize>() {
        ensure!(
            (1..=count).contains(&number),
            "there is no word {number}; the sentence has {count}"
        );
        return Ok(number - 1);
    }
    match itertools::Itertools::positions(sentence.words.iter(), |word| word == composed(name))
        .collect::<Vec<_>>()[..]
    {
        [only] => Ok(only),
        [] => bail!("the sentence has no word {name}"),
        ref places => bail!(
            "{name} occurs more than once; give its number: {}",
            itertools::join(places.iter().map(|place| place + 1), " or ")
        ),
    }
}

fn span(range: &str, sentence: &Sentence) -> Result<Span> {
    let (first, last) = range.split_once('-').unwrap_or((range, range));
    let span = Span::new(index(first, sentence)?, index(last, sentence)? + 1);
    ensure!(!span.is_empty(), "the words {range} are not in order");
    Ok(span)
}

fn outermost(range: &str, sentence: &Sentence) -> Result<(Span, Symbol)> {
    let span = span(range, sentence)?;
    let phrases = sentence.tree.as_ref().context("the sentence has no tree")?.phrases();
    let phrase = phrases.filter(|phrase| phrase.span == span).last();
    Ok((span, phrase.with_context(|| format!("the tree has no phrase over words {range}"))?.label))
}
