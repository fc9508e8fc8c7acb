//! Translation memories. Inline formatting codes are dropped; the text that they mark is kept.

use itertools::Itertools;
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::harvest::{Fault, Harvest};
use super::parallel::on_one_line;
use crate::corpus::ReadOptions;
use crate::text::primary_language;

const CODES: [&str; 5] = ["bpt", "ept", "it", "ph", "ut"];

/// The source and the target, out of the languages that the memory has.
#[derive(Clone, Debug)]
pub struct Languages(pub [String; 2]);

/// Follows the markup of a run of translation units.
#[derive(Default)]
struct Units {
    /// Each finished unit's line, and its `(language, text)` variants.
    finished: Vec<(usize, Vec<(String, String)>)>,
    open: Option<(usize, Vec<(String, String)>)>,
    declared_source: Option<String>,
    is_in_segment: bool,
    open_codes: usize,
}

impl Languages {
    pub fn of(preview: &str, options: &ReadOptions) -> Self {
        // The preview may stop anywhere, and faults are reported when the file is read.
        let (units, _) = Units::read(preview);
        let found =
            units.finished.iter().flat_map(|(_, variants)| variants).map(|(language, _)| language);
        let mut offered = found.unique().cloned().collect_vec();
        offered.sort_by_key(|language| units.declared_source.as_ref() != Some(language));
        let wanted = options.languages().map(|code| offered.contains(&code).then_some(code));
        let mut others =
            offered.iter().filter(|&code| !wanted.iter().flatten().contains(code)).cloned();
        Self(wanted.clone().map(|code| code.or_else(|| others.next()).unwrap_or_default()))
    }

    pub fn parse(&self, block: &str, harvest: &mut Harvest) -> Result<(), Fault> {
        let (units, outcome) = Units::read(block);
        for (line, variants) in &units.finished {
            let side = |wanted: &String| {
                let text = variants
                    .iter()
                    .find(|(language, _)| language == wanted)
                    .map(|(_, text)| on_one_line(text));
                text.filter(|text| !text.is_empty())
            };
            match self.0.each_ref().map(side) {
                [Some(source), Some(target)] => harvest.add_pair(*line, [&source, &target]),
                [source, _] => {
                    let language = &self.0[usize::from(source.is_some())];
                    let lacking = if language.is_empty() { "a second language" } else { language };
                    harvest.found.push_back(Err(Fault::new(
                        *line,
                        format!("the unit has no text in {lacking}"),
                    )));
                }
            }
        }
        outcome
    }
}

impl Units {
    fn read(text: &str) -> (Self, Result<(), Fault>) {
        let (mut units, mut reader) = (Self::default(), Reader::from_str(text));
        (reader.config_mut().check_end_names, reader.config_mut().allow_unmatched_ends) =
            (false, true);
        let (mut line, mut counted) = (0, 0);
        loop {
            let position = (reader.buffer_position() as usize).clamp(counted, text.len());
            line +=
                text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
            counted = position;
            let step = match reader.read_event() {
                Ok(Event::Eof) => break,
                Ok(event) => units.follow(event, line),
                Err(error) => Err(error.to_string()),
            };
            if let Err(cause) = step {
                return (units, Err(Fault::new(line, format!("bad XML: {cause}"))));
            }
        }
        let outcome = units
            .open
            .as_ref()
            .map_or(Ok(()), |(line, _)| Err(Fault::new(*line, "the unit has no </tu>")));
        (units, outcome)
    }

    fn follow(&mut self, event: Event<'_>, line: usize) -> Result<(), String> {
        match event {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "tu" if self.open.is_some() => {
                    return Err("a unit starts inside another".to_owned());
                }
                "tu" => self.open = Some((line, Vec::new())),
                "tuv" => {
                    let variant = (language(&tag, "lang").unwrap_or_default(), String::new());
                    self.open.iter_mut().for_each(|(_, variants)| variants.push(variant.clone()));
                }
                "seg" => self.is_in_segment = true,
                "header" => self.declared_source = language(&tag, "srclang"),
                name => self.open_codes += usize::from(CODES.contains(&name)),
            },
            Event::Empty(tag) if tag.local_name().as_ref() == "header" => {
                self.declared_source = language(&tag, "srclang")
            }
            Event::End(tag) => match tag.local_name().as_ref() {
                "tu" => self.finished.extend(self.open.take()),
                "seg" => (self.is_in_segment, self.open_codes) = (false, 0),
                name => {
                    self.open_codes =
                        self.open_codes.saturating_sub(usize::from(CODES.contains(&name)))
                }
            },
            Event::Text(text) => self.append(&text),
            Event::CData(text) => self.append(&text),
            Event::GeneralRef(name) if &*name == "nbsp" => self.append(" "),
            Event::GeneralRef(name) => {
                self.append(&unescape(&format!("&{};", &*name)).map_err(|error| error.to_string())?)
            }
            _ => {}
        }
        Ok(())
    }

    fn append(&mut self, text: &str) {
        let variant = self.open.as_mut().and_then(|(_, variants)| variants.last_mut());
        if let Some((_, segment)) = variant.filter(|_| self.is_in_segment && self.open_codes == 0) {
            segment.push_str(text);
        }
    }
}

fn language(tag: &BytesStart<'_>, attribute: &str) -> Option<String> {
    let found =
        tag.attributes().flatten().find(|found| found.key.local_name().as_ref() == attribute)?;
    Some(primary_language(&found.value))
}
