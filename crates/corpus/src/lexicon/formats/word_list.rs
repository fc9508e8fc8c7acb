//! Lexicons with a word a line: bare, with jieba's frequency and tag, or with a translation.

use rulebench_text::Symbol;

use crate::lexicon::Entry;

pub fn parse_word(line: &str, entries: &mut Vec<Entry>) -> Result<(), String> {
    if line.contains('\t') {
        return Err("a tab in a list of single words".to_owned());
    }
    entries.push(Entry { word: Symbol::new(line), ..Entry::default() });
    Ok(())
}

/// A warning if the words of a list look like the rows of a table.
pub fn doubt(entries: &[Entry]) -> Option<String> {
    let has_cells =
        |entry: &&Entry| entry.word.as_str().contains([' ', '\u{3000}', '，', '；', '|']);
    let rows = entries.iter().filter(has_cells).count();
    (rows * 2 > entries.len()).then(|| {
        format!(
            "`{}` and the other lines are each read as one word; columns need commas, semicolons \
             or tabs between them",
            entries[0].word
        )
    })
}

fn last_field(text: &str) -> Option<(&str, &str)> {
    text.rsplit_once(char::is_whitespace).map(|(rest, field)| (rest.trim_end(), field))
}

fn count(text: &str) -> Option<(&str, &str)> {
    last_field(text).filter(|(_, field)| field.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The word, frequency and tag. A word may hold spaces, so fields are taken from the end, and
/// `ice cream` stays whole: without a frequency, a tag must follow a tab or another script.
fn jieba_fields(line: &str) -> (&str, Option<&str>, Option<&str>) {
    let is_tag = |(rest, field): &(&str, &str)| {
        let is_name =
            field.starts_with(|first: char| first.is_ascii_alphabetic()) && field.is_ascii();
        let is_short = field.len() <= 3 || field.bytes().all(|byte| !byte.is_ascii_lowercase());
        let stands_apart =
            rest.chars().any(rulebench_text::is_unspaced) || line[rest.len()..].starts_with('\t');
        is_name && (count(rest).is_some() || (is_short && stands_apart))
    };
    let (rest, tag) =
        last_field(line).filter(is_tag).map_or((line, None), |(rest, tag)| (rest, Some(tag)));
    count(rest).map_or((rest, None, tag), |(word, frequency)| (word, Some(frequency), tag))
}

pub fn is_jieba(line: &str) -> bool {
    jieba_fields(line).0.len() < line.len()
}

pub fn parse_jieba(line: &str, entries: &mut Vec<Entry>) -> Result<(), String> {
    let (mut word, frequency, mut tag) = jieba_fields(line);
    // Some lists put the tag before the frequency.
    if let (bare, None, earlier_tag @ Some(_)) = jieba_fields(word)
        && tag.is_none()
    {
        (word, tag) = (bare, earlier_tag);
    }
    if word.contains('\t') {
        return Err("expected a word, then perhaps a frequency and a tag".to_owned());
    }
    let frequency = frequency.map(|digits| digits.parse().unwrap_or(u32::MAX));
    entries.push(Entry {
        word: Symbol::new(word),
        tag: tag.map(Symbol::new),
        frequency,
        ..Entry::default()
    });
    Ok(())
}

/// A second column that is neither a frequency nor a tag.
pub fn is_term(line: &str) -> bool {
    let is_translation = |cell: &str| {
        !cell.starts_with(|first: char| first.is_ascii_digit())
            && (!cell.is_ascii()
                || (cell.len() > 2 && cell.contains(|letter: char| letter.is_ascii_lowercase())))
    };
    line.split('\t').nth(1).is_some_and(is_translation)
}

pub fn parse_term(line: &str, entries: &mut Vec<Entry>) -> Result<(), String> {
    let (word, translations) =
        line.split_once('\t').ok_or("expected a word, a tab and its translation")?;
    let glosses = translations.split(['|', '\t']).map(str::trim).filter(|gloss| !gloss.is_empty());
    entries.push(Entry {
        word: Symbol::new(word.trim()),
        glosses: glosses.map(Box::from).collect(),
        ..Entry::default()
    });
    Ok(())
}
