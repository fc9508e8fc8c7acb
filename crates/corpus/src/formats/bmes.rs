//! Segmentation as a label on each character: `B` begins a word, `M` or `I` goes on with it, `E`
//! ends it, and `S` is a word alone. The word's tag may follow, as in `B-NN`.

use itertools::Itertools;
use rulebench_text::cells::{is_among, share};
use rulebench_text::{Table, is_unspaced};

use super::collector::{Collector, Fault, Token};
use super::columns::Layout;
use super::quote;
use super::tagged::Notation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Begin,
    Middle,
    End,
    Single,
}

/// How characters and labels are written.
#[derive(Clone, Copy, Debug)]
pub enum LabelNotation {
    Rows(Layout),
    Inline(Notation),
}

#[derive(Clone, Copy, Debug)]
pub struct Labelling {
    pub notation: LabelNotation,
    scheme: Scheme,
}

/// How labels make words.
#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    /// Whether the last character of a word is labelled so, which `B` and `I` alone do not.
    marks_ends: bool,
    /// Whether the labels are on syllables, which keep a space between them.
    has_syllables: bool,
}

/// A character or syllable, its label, and any tag in a column of its own.
pub type Unit<'a> = [&'a str; 3];

/// The place, and the tag if any.
fn label(text: &str) -> Option<(Place, &str)> {
    let (letter, tag) = text.split_once(['-', '_']).unwrap_or((text, ""));
    let place = match letter {
        "B" | "b" => Place::Begin,
        "M" | "m" | "I" | "i" | "B2" | "B3" | "M1" | "M2" => Place::Middle,
        "E" | "e" => Place::End,
        "S" | "s" => Place::Single,
        _ => return None,
    };
    Some((place, if is_among("word seg cws", tag) || tag == "W" { "" } else { tag }))
}

fn is_character(unit: &str) -> bool {
    unit.chars().filter(|it| it.is_alphanumeric()).count() <= 1
}

/// Whether the second of each pair places the first in a word. Labels of chunks, such as `B-NP`,
/// stand on whole words.
pub fn are_labels<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)> + Clone) -> bool {
    let labels = pairs.clone().filter_map(|(_, text)| label(text));
    let goes_on = |(one, next)| one == Place::Begin && matches!(next, Place::Middle | Place::End);
    share(pairs.clone(), |(_, text)| label(text).is_some()) >= 0.9
        && !pairs.clone().any(|(_, text)| text == "O")
        && labels.clone().map(|(place, _)| place).tuple_windows().any(goes_on)
        && (share(pairs, |(unit, _)| is_character(unit)) >= 0.8
            || labels.clone().all(|(_, tag)| tag.is_empty()))
}

impl LabelNotation {
    fn opening<'a>(self, preview: &'a str, table: Option<&'a Table>) -> Vec<Unit<'a>> {
        match (self, table) {
            (Self::Rows(layout), Some(table)) => {
                layout.opening_rows(table).iter().map(|row| [row.word, row.bmes, row.tag]).collect()
            }
            _ => super::sample(preview)
                .flat_map(|line| self.units(line))
                .flatten()
                .take(400)
                .collect(),
        }
    }

    fn units(self, block: &str) -> Result<Vec<Unit<'_>>, Fault> {
        Ok(match self {
            Self::Rows(layout) => {
                layout.rows(block)?.iter().map(|row| [row.word, row.bmes, row.tag]).collect()
            }
            Self::Inline(notation) => {
                notation.tokens(block)?.into_iter().map(|(unit, label)| [unit, label, ""]).collect()
            }
        })
    }

    pub fn fits(self, preview: &str, table: Option<&Table>) -> bool {
        are_labels(self.opening(preview, table).iter().map(|&[unit, label, _]| (unit, label)))
    }
}

impl Labelling {
    pub fn of(notation: LabelNotation, preview: &str, table: Option<&Table>) -> Self {
        Self { notation, scheme: Scheme::of(&notation.opening(preview, table)) }
    }

    pub fn parse(self, block: &str, collector: &mut Collector) -> Result<(), Fault> {
        let units = self.notation.units(block)?;
        self.scheme
            .add(&units, None, collector)
            .map_err(|(unit, cause)| Fault::at(block, unit, cause))
    }
}

impl Scheme {
    pub fn of(units: &[Unit<'_>]) -> Self {
        let mut places = units.iter().filter_map(|[_, text, _]| label(text));
        let is_syllable =
            |[unit, ..]: &Unit<'_>| !is_character(unit) && !unit.contains(is_unspaced);
        Self {
            marks_ends: places.any(|(place, _)| place == Place::End),
            has_syllables: share(units, is_syllable) > 0.5,
        }
    }

    /// Adds the sentence that the `units` spell, or gives the unit at fault and the cause.
    pub fn add<'a>(
        self,
        units: &[Unit<'a>],
        translation: Option<String>,
        collector: &mut Collector,
    ) -> Result<(), (&'a str, String)> {
        let (mut words, mut open) = (Vec::<(String, &str)>::new(), None);
        for &[unit, text, own_tag] in units {
            let fault = |cause: &str| (unit, format!("{} {cause}", quote(text)));
            let (place, tag) = label(text).ok_or_else(|| fault("is not B, M, I, E or S"))?;
            let goes_on = matches!(place, Place::Middle | Place::End);
            match words.last_mut().filter(|_| open.is_some()) {
                Some((word, first_tag)) if goes_on => {
                    if !tag.is_empty()
                        && !first_tag.is_empty()
                        && own_tag.is_empty()
                        && tag != *first_tag
                    {
                        return Err(fault(&format!("goes on with a word tagged {first_tag}")));
                    }
                    word.extend([if self.has_syllables { " " } else { "" }, unit]);
                }
                Some(_) if self.marks_ends => return Err(fault("comes before the word has ended")),
                None if goes_on => return Err(fault("goes on with no word")),
                _ => words.push((unit.to_owned(), if own_tag.is_empty() { tag } else { own_tag })),
            }
            open = matches!(place, Place::Begin | Place::Middle).then_some(unit);
        }
        if let Some(unit) = open.filter(|_| self.marks_ends) {
            return Err((unit, "the sentence ends inside a word".to_owned()));
        }
        let tokens = words.iter().map(|(word, tag)| Token { word, tag, ..Token::default() });
        collector.add_tokens(0, &tokens.collect_vec(), translation);
        Ok(())
    }
}
