//! Amendments to segmented text, `word/TAG` text and columns.

use itertools::Itertools;
use rulebench_text::{Result, ensure};

use super::INEXPRESSIBLE;
use super::draft::Draft;
use crate::formats::columns::Layout;
use crate::formats::tagged::Notation;
use crate::formats::tokens;
use crate::{Amendment, Sentence};

/// The space that the block has between tokens.
fn spacing<'a>(draft: &Draft<'a>) -> &'a str {
    let spaces = tokens::split(draft.block)
        .tuple_windows()
        .map(|(first, second)| draft.between(first, second));
    spaces.into_iter().find(|space| !space.contains('\n')).unwrap_or(" ")
}

/// An earlier step may have left text that no longer reads as the sentence.
fn check_count(found: usize, sentence: &Sentence) -> Result<()> {
    ensure!(found == sentence.words.len(), "{INEXPRESSIBLE}");
    Ok(())
}

fn check_word(found: &str, sentence: &Sentence, word: usize) -> Result<()> {
    ensure!(found == sentence.words.get(word), "{INEXPRESSIBLE}");
    Ok(())
}

pub fn amend_words(draft: &mut Draft<'_>, sentence: &Sentence, amendment: Amendment) -> Result<()> {
    let words = tokens::split(draft.block).collect_vec();
    check_count(words.len(), sentence)?;
    if let Amendment::Split(gap) = amendment {
        let (word, byte) = gap.locate(&sentence.words)?;
        check_word(words[word], sentence, word)?;
        draft.split(words[word], byte, spacing(draft).to_owned());
    } else if let Amendment::Join(gap) = amendment {
        let (second, _) = gap.locate(&sentence.words)?;
        draft.replace(draft.between(words[second - 1], words[second]), "");
    }
    Ok(())
}

pub fn amend_tagged(
    draft: &mut Draft<'_>,
    notation: Notation,
    sentence: &Sentence,
    amendment: Amendment,
) -> Result<()> {
    let tokens = notation.tokens(draft.block)?;
    check_count(tokens.len(), sentence)?;
    match amendment {
        Amendment::Tag { word, tag } => draft.replace(tokens[word].1, tag.as_str()),
        Amendment::Split(gap) => {
            let (index, byte) = gap.locate(&sentence.words)?;
            let (word, tag) = tokens[index];
            check_word(word, sentence, index)?;
            draft.split(word, byte, format!("{}{tag}{}", notation.separator, spacing(draft)));
        }
        Amendment::Join(gap) => {
            let (second, _) = gap.locate(&sentence.words)?;
            let between = draft.between(tokens[second - 1].0, tokens[second].0);
            let is_marked = between.contains(['[', ']', '{']);
            ensure!(
                !is_marked,
                "joining would lose the brackets or pinyin between the words; keep it as a patch"
            );
            draft.replace(between, "");
        }
        _ => {}
    }
    Ok(())
}

pub fn amend_columns(
    draft: &mut Draft<'_>,
    layout: Layout,
    sentence: &Sentence,
    amendment: Amendment,
) -> Result<()> {
    let rows = layout.rows(draft.block)?;
    check_count(rows.len(), sentence)?;
    let number = |index: usize| layout.cells(rows[index].line)[0];
    let shifted = |index: usize, step: i64| {
        let parsed = number(index).parse::<i64>().map_err(rulebench_text::Error::refused);
        parsed.map(|number| number.saturating_add(step).to_string())
    };
    let (later, step) = match amendment {
        Amendment::Split(gap) => {
            let (index, byte) = gap.locate(&sentence.words)?;
            check_word(rows[index].word, sentence, index)?;
            let (before, after) = draft.around(rows[index].line, rows[index].word);
            let before = if layout.is_numbered {
                before.replacen(number(index), &shifted(index, 1)?, 1)
            } else {
                before.to_owned()
            };
            draft.split(rows[index].word, byte, format!("{after}\n{before}"));
            (index + 1, 1)
        }
        Amendment::Join(gap) => {
            let (second, _) = gap.locate(&sentence.words)?;
            let first = rows[second - 1];
            draft.replace(draft.between(&first.line[..0], rows[second].line), "");
            draft.insert_before(rows[second].word, first.word);
            (second, -1)
        }
        Amendment::Tag { word, tag } => {
            draft.replace(rows[word].tag, tag.as_str());
            return Ok(());
        }
        _ => return Ok(()),
    };
    for index in (later..rows.len()).filter(|_| layout.is_numbered) {
        draft.replace(number(index), shifted(index, step)?);
    }
    Ok(())
}
