//! A sentence's annotation as one line of text, which the linguist can edit.

use itertools::Itertools;
use rulebench_corpus as corpus;
use rulebench_corpus::{Amendment, Dependency, Format, ReadOptions, Sentence, bracketed};
use rulebench_text::{Context, Result, Symbol, ensure};

use super::Correction;
use crate::StageKind;

/// How much of the annotation the line shows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layers {
    Words,
    Tags,
    Links,
    Tree,
}

impl Layers {
    fn of(sentence: &Sentence, stage: StageKind) -> Self {
        match stage {
            StageKind::Analysis if sentence.tree.is_some() => Self::Tree,
            _ if sentence.tags.is_empty() => Self::Words,
            StageKind::Dependency if !sentence.dependencies.is_empty() => Self::Links,
            _ => Self::Tags,
        }
    }

    fn pattern(self) -> &'static str {
        if self == Self::Links { "word/TAG/HEAD/RELATION" } else { "word/TAG" }
    }
}

/// Words, `word/TAG`, `word/TAG/HEAD/RELATION` or a tree, as suits `stage`.
pub fn editable(sentence: &Sentence, stage: StageKind) -> String {
    let sentence = &*sentence.as_written();
    let layers = Layers::of(sentence, stage);
    if let Some(tree) = sentence.tree.as_ref().filter(|_| layers == Layers::Tree) {
        return bracketed(tree, &sentence.words);
    }
    let token = |(index, word): (usize, &str)| {
        let mut token = word.replace(' ', "\u{a0}");
        if layers != Layers::Words {
            token += &format!("/{}", sentence.tags[index]);
        }
        if layers == Layers::Links {
            let Dependency { governor, relation } = sentence.dependencies[index];
            token += &format!("/{}/{relation}", governor.map_or(0, |governor| governor + 1));
        }
        token
    };
    sentence.words.iter().enumerate().map(token).join(" ")
}

impl Correction {
    /// The correction that makes `sentence` read as `text`, which is [`editable`]'s line, changed.
    pub fn from_text(sentence: &Sentence, stage: StageKind, text: &str) -> Result<Self> {
        let wanted = match Layers::of(sentence, stage) {
            Layers::Tree => read_tree(text, sentence)?,
            layers => read_tokens(text, layers)?,
        };
        Ok(Self { sentence: sentence.clone(), amendments: Amendment::between(sentence, &wanted)? })
    }
}

fn read_tree(text: &str, gold: &Sentence) -> Result<Sentence> {
    let options =
        ReadOptions { format: Some(Format::Brackets), strict: true, ..ReadOptions::default() };
    let sentences = corpus::read_bytes("the tree", text.into(), &options)?.sentences;
    let mut wanted = sentences.into_iter().exactly_one().ok().context("write exactly one tree")?;
    // A bracket among the words was escaped for the line, unless the treebank escapes it itself.
    if gold.words.text().contains(['(', ')']) {
        let words = wanted
            .words
            .iter()
            .map(|word| word.replace("-LRB-", "(").replace("-RRB-", ")"))
            .collect_vec();
        wanted.words = words.iter().map(String::as_str).collect();
    }
    Ok(wanted)
}

fn read_tokens(text: &str, layers: Layers) -> Result<Sentence> {
    let mut sentence = Sentence::default();
    let tokens = text
        .split(|c: char| c.is_whitespace() && c != '\u{a0}')
        .filter(|token| !token.is_empty())
        .collect_vec();
    for &token in &tokens {
        let fault = || format!("`{token}` is not {}", layers.pattern());
        let mut word = token;
        let mut field = || {
            let (rest, field) = word
                .rsplit_once('/')
                .filter(|(rest, field)| !rest.is_empty() && !field.is_empty())?;
            word = rest;
            Some(field)
        };
        if layers == Layers::Links {
            let (relation, head) = field()
                .zip(field().and_then(|head| head.parse::<u32>().ok()))
                .with_context(fault)?;
            ensure!(
                head as usize <= tokens.len(),
                "`{token}` has head {head}, but there are {} words",
                tokens.len()
            );
            sentence.dependencies.push(Dependency {
                governor: head.checked_sub(1),
                relation: Symbol::new(relation),
            });
        }
        if layers != Layers::Words {
            sentence.tags.push(Symbol::new(field().with_context(fault)?));
        }
        sentence.words.push(word);
    }
    Ok(sentence)
}
