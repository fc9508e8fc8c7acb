//! One JSON value a line: an object with words and tags or with two sides, or a list of tokens.

use std::borrow::Cow;

use itertools::Itertools;
use rulebench_text::cells::share;
use rulebench_text::{Column, Ordered, Symbol, guess_language, printable_json};
use serde::Serialize;
use serde_json::{Map, Value};

use super::bmes::{Scheme, Unit};
use super::collector::{Collector, Fault, Token};
use super::parallel::{named_sides, on_one_line};
use super::{bmes, sample};
use crate::{ReadOptions, Sentence, TagColumn, Words};

type Object = Map<String, Value>;

/// The keys of each layer, in a sentence or in a token, the surest first.
const WORDS: &str = "words tokens forms word token form toks sentence text orth";
const TAGS: &str = "tags pos upos pos_tags upos_tags postags pos_tag xpos xpos_tags tag";
const LEMMAS: &str = "lemmas lemma lemmata";
const FEATURES: &str = "feats features morph morphs";
const TEXT: &str = "text sentence";

#[derive(Clone, Debug, Default)]
pub struct Keys {
    tags: String,
    /// The keys of a sentence and its translation, and their languages.
    sides: Option<[String; 2]>,
    pub languages: Option<[String; 2]>,
    /// Set if the tags are BMES labels.
    scheme: Option<Scheme>,
}

pub fn fits(preview: &str) -> bool {
    let is_value = |line: &str| {
        line.starts_with(['{', '['])
            && (line.contains("\":") || line.starts_with("[[\"") || line.starts_with("[\""))
            && (line.contains("\":") || line.ends_with(']'))
    };
    share(sample(preview).map(str::trim), is_value) >= 0.5
}

/// The value of the first of the `keys` that has one of the right kind.
fn find<'a, T>(object: &'a Object, keys: &str, kind: impl Fn(&'a Value) -> Option<T>) -> Option<T> {
    keys.split(' ').find_map(|key| kind(object.get(key)?))
}

/// The object that holds the sides, which may be one further in.
fn sides_of(object: &Object) -> &Object {
    object.get("translation").and_then(Value::as_object).unwrap_or(object)
}

impl Keys {
    pub fn of(preview: &str, options: &ReadOptions) -> Self {
        let tags = match options.tags {
            Some(TagColumn::Xpos) => format!("xpos xpos_tags tag {TAGS}"),
            Some(TagColumn::Upos) => format!("upos upos_tags {TAGS}"),
            None => TAGS.to_owned(),
        };
        let parsed = |line| Some((line, serde_json::from_str::<Object>(line).ok()?));
        let objects = sample(preview).filter_map(parsed).collect_vec();
        let keys = objects.first().and_then(|(line, first)| {
            let texts = sides_of(first).iter().filter(|(_, value)| value.is_string());
            let keys =
                texts.map(|(key, _)| key).ordered_by_key(|it| line.find(&format!("\"{it}\"")));
            let keys = keys.collect_vec();
            let named = named_sides(&keys.iter().map(|key| Column::named(key)).collect_vec());
            let nested = (first.get("translation").is_some_and(Value::is_object) && keys.len() > 1)
                .then_some([0, 1]);
            let sides = named.or(nested).filter(|_| find(first, WORDS, Value::as_array).is_none());
            Some(sides?.map(|place| keys[place].clone()))
        });
        let Some(mut sides) = keys else {
            let keys = Self { tags, ..Self::default() };
            return Self { scheme: keys.scheme_of(preview), ..keys };
        };
        let mut languages = sides.each_ref().map(|key| match Column::named(key) {
            Column::Language(code) => code,
            _ => {
                let mut texts =
                    objects.iter().filter_map(|(_, it)| sides_of(it).get(key)?.as_str());
                guess_language(&texts.join(" ")).unwrap_or_default()
            }
        });
        if options.wants_turned(languages) {
            sides.reverse();
            languages.reverse();
        }
        Self {
            tags,
            sides: Some(sides),
            languages: Some(languages.map(str::to_owned)),
            scheme: None,
        }
    }

    fn scheme_of(&self, preview: &str) -> Option<Scheme> {
        let values = sample(preview).filter_map(|line| serde_json::from_str(line).ok());
        let values: Vec<Value> = values.collect();
        let units = values.iter().flat_map(|value| self.units(value)).collect_vec();
        bmes::are_labels(units.iter().map(|&[unit, label, _]| (unit, label)))
            .then(|| Scheme::of(&units))
    }

    /// The tokens of a line with their tags, as far as they are well formed.
    fn units<'a>(&self, value: &'a Value) -> Vec<Unit<'a>> {
        let list = |keys: &str| find(value.as_object()?, keys, Value::as_array);
        let mut tags = list(&self.tags).into_iter().flatten().map(Value::as_str);
        let items = value.as_array().or_else(|| list(WORDS)).into_iter().flatten();
        let tokens = items.map_while(|item| self.token(item).ok());
        tokens.map(|it| [it.word, tags.next().flatten().unwrap_or(it.tag), ""]).collect()
    }

    pub fn parse(&self, line: &str, collector: &mut Collector) -> Result<(), Fault> {
        let value = serde_json::from_str(line).map_err(|error| {
            Fault::new(0, error.to_string().replace(" at line 1 column", " at column"))
        })?;
        self.add(&value, collector).map_err(|cause| Fault::new(0, cause))
    }

    fn add(&self, value: &Value, collector: &mut Collector) -> Result<(), String> {
        let none = Object::new();
        let object = value.as_object().unwrap_or(&none);
        let text = |value: &Value| value.as_str().map(on_one_line).filter(|it| !it.is_empty());
        let translation = object.get("translation").and_then(text);
        let items = value.as_array().or_else(|| find(object, WORDS, Value::as_array));
        let Some(items) = items.filter(|items| !items.is_empty()) else {
            let sides = self
                .sides
                .as_ref()
                .map(|keys| keys.each_ref().map(|it| text(sides_of(object).get(it)?)));
            let (source, translation) = match sides {
                Some([Some(source), target @ Some(_)]) => (source, target),
                // `corpus convert` writes `text` alone for a sentence with no translation.
                Some(_) if !object.contains_key("words") => {
                    return Err("one side of the pair is empty".to_owned());
                }
                _ => (
                    find(object, TEXT, text)
                        .ok_or("the sentence has no `words`, `tokens` or `text`")?,
                    translation,
                ),
            };
            collector.add(0, Sentence { translation, ..Words::unsegmented(source).into() });
            return Ok(());
        };
        let mut tokens: Vec<Token<'_>> = items.iter().map(|it| self.token(it)).try_collect()?;
        let layer = |keys, name| {
            let is_text = |it: &&Vec<Value>| it.iter().any(Value::is_string);
            match find(object, keys, |value| value.as_array().filter(is_text)) {
                Some(list) if list.len() != items.len() => {
                    Err(format!("{} words have {} {name}", items.len(), list.len()))
                }
                list => {
                    Ok(list.into_iter().flatten().map(|it| it.as_str().unwrap_or_default().trim()))
                }
            }
        };
        for (token, tag) in tokens.iter_mut().zip(layer(&self.tags, "tags")?) {
            token.tag = Some(tag).filter(|tag| !tag.is_empty()).ok_or("a tag is empty")?;
        }
        tokens.iter_mut().zip(layer(LEMMAS, "lemmas")?).for_each(|(it, lemma)| it.lemma = lemma);
        for (token, features) in tokens.iter_mut().zip(layer(FEATURES, "features")?) {
            token.features = if matches!(features, "_" | "None") { "" } else { features };
        }
        let is_broken = |it: &Token<'_>| {
            it.word.is_empty()
                || [it.word, it.tag, it.lemma, it.features]
                    .iter()
                    .any(|it| it.contains(['\t', '\n', '\r']))
        };
        if tokens.iter().any(is_broken) {
            return Err("a word or tag is empty, or holds a tab or a line end".to_owned());
        }
        if tokens.iter().all(|token| token.tag.is_empty()) {
            // These may be the tags, under another name or as numbers.
            let is_unread =
                |list: &Vec<Value>| list.len() == items.len() && !std::ptr::eq(list, items);
            let unread = object.iter().filter(|(key, it)| {
                it.as_array().is_some_and(is_unread)
                    && !LEMMAS.contains(*key)
                    && !FEATURES.contains(*key)
            });
            unread.for_each(|(key, _)| {
                collector.leave_out(Symbol::new(&format!("lists named `{key}`")).as_str())
            });
        }
        if let Some(scheme) = self.scheme {
            let units = tokens.iter().map(|token| [token.word, token.tag, ""]).collect_vec();
            return scheme.add(&units, translation, collector).map_err(|(_, cause)| cause);
        }
        collector.add_tokens(0, &tokens, translation);
        Ok(())
    }

    /// A word, a pair of word and tag, or an object.
    fn token<'a>(&self, item: &'a Value) -> Result<Token<'a>, &'static str> {
        let text = |value: &'a Value| value.as_str().map(str::trim);
        match item {
            Value::String(word) => Ok(Token { word: word.trim(), ..Token::default() }),
            Value::Array(pair) => match pair.iter().map(text).collect_array() {
                Some([Some(word), Some(tag)]) => Ok(Token { word, tag, ..Token::default() }),
                _ => Err("a list inside the sentence is not a word and its tag"),
            },
            Value::Object(token) if find(token, WORDS, Value::as_array).is_none() => {
                let cell = |keys| find(token, keys, text).unwrap_or_default();
                let features = Some(cell(FEATURES)).filter(|it| *it != "_").unwrap_or_default();
                Ok(Token {
                    word: cell(WORDS),
                    tag: cell(&self.tags),
                    lemma: cell(LEMMAS),
                    features,
                })
            }
            Value::Object(_) => {
                Err("a list starts here; write one object a line, with no list round them")
            }
            _ => Err("a word is not a string"),
        }
    }
}

#[derive(Serialize)]
struct Written<'a> {
    words: Vec<Cow<'a, str>>,
    tags: Vec<Cow<'a, str>>,
    /// Only for text that has not been divided into words.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    translation: Option<Cow<'a, str>>,
}

pub fn write(out: &mut String, sentence: &Sentence) {
    let is_raw = sentence.words.is_empty();
    let object = Written {
        words: sentence.words.iter().map(Cow::from).collect(),
        tags: sentence.tags.iter().map(|tag| tag.as_str().into()).collect(),
        text: is_raw.then(|| sentence.words.text().into()),
        translation: sentence.translation.as_deref().filter(|_| is_raw).map(Cow::from),
    };
    *out += &printable_json(&serde_json::to_string(&object).unwrap_or_default());
}
