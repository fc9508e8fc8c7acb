//! One JSON object a line, with `words` and `tags`.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::harvest::{Fault, Harvest};
use super::parallel::on_one_line;
use crate::corpus::{Sentence, Words};
use crate::text::printable_json;

#[derive(Serialize, Deserialize)]
struct Object<'a> {
    #[serde(alias = "tokens")]
    words: Vec<Cow<'a, str>>,
    #[serde(default)]
    tags: Vec<Cow<'a, str>>,
    /// Only for text that has not been divided into words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    text: Option<Cow<'a, str>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    translation: Option<Cow<'a, str>>,
}

pub fn parse(line: &str, harvest: &mut Harvest) -> Result<(), Fault> {
    if line.trim_start().starts_with('[') {
        return Err(Fault::new(
            0,
            "a list starts here; write one object a line, with no list round them",
        ));
    }
    let Object { words, tags, text, translation } =
        serde_json::from_str(line).map_err(|error| {
            Fault::new(0, error.to_string().replace(" at line 1 column", " at column"))
        })?;
    if !tags.is_empty() && tags.len() != words.len() {
        return Err(Fault::new(0, format!("{} words have {} tags", words.len(), tags.len())));
    }
    if words
        .iter()
        .chain(&tags)
        .any(|item| item.trim().is_empty() || item.contains(['\t', '\n', '\r']))
    {
        return Err(Fault::new(0, "a word or tag is empty, or holds a tab or a line end"));
    }
    let words = match text.filter(|_| words.is_empty()) {
        Some(text) => Words::unsegmented(on_one_line(&text)),
        None if words.is_empty() => return Err(Fault::new(0, "the sentence has no words")),
        None => harvest.words(words.iter().map(|word| word.trim())),
    };
    let tags = tags.iter().map(|tag| harvest.tag(tag.trim())).collect();
    let translation = translation.map(|text| on_one_line(&text));
    harvest.add(0, Sentence { words, tags, translation, ..Sentence::default() });
    Ok(())
}

pub fn write(out: &mut String, sentence: &Sentence) {
    let is_raw = sentence.words.is_empty();
    let object = Object {
        words: sentence.words.iter().map(Cow::from).collect(),
        tags: sentence.tags.iter().map(|tag| tag.as_str().into()).collect(),
        text: is_raw.then(|| sentence.words.text().into()),
        translation: sentence.translation.as_deref().filter(|_| is_raw).map(Cow::from),
    };
    *out += &printable_json(&serde_json::to_string(&object).unwrap_or_default());
}
