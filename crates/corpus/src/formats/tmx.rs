//! Translation memories. Inline formatting codes are dropped; the text that they mark is kept.

use std::sync::LazyLock;

use itertools::Itertools;
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use regex::Regex;
use rulebench_text::{Order, is_unspaced, primary_language};

use super::collector::{Collector, Fault};
use super::parallel::on_one_line;
use crate::ReadOptions;

const CODES: [&str; 5] = ["bpt", "ept", "it", "ph", "ut"];
/// Holds the place of a placeholder until the text on both sides of it is known.
const PLACEHOLDER: char = '\0';

/// A language code with its script and region, such as `zh-cn`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Locale(String);

impl Locale {
    fn new(code: &str) -> Self {
        let code = code.trim().to_ascii_lowercase();
        let rest = code.split(['-', '_']).skip(1).map(str::to_owned);
        Self(std::iter::once(primary_language(&code)).chain(rest).join("-"))
    }

    fn language(&self) -> &str {
        self.0.split('-').next().unwrap_or_default()
    }

    /// The script that the code names, or that its region implies.
    fn script(&self) -> Option<&str> {
        self.0.split('-').skip(1).find_map(|part| match (self.language(), part) {
            ("zh", "cn" | "sg" | "my") => Some("hans"),
            ("zh", "tw" | "hk" | "mo") => Some("hant"),
            _ => (part.len() == 4).then_some(part),
        })
    }

    /// Whether text in `other` will do where there is none in this locale.
    fn accepts(&self, other: &Self) -> bool {
        self.language() == other.language()
            && self.script().zip(other.script()).is_none_or(|(own, other)| own == other)
    }
}

/// The source and the target, out of the languages that the memory has.
#[derive(Clone, Debug)]
pub struct Languages([Locale; 2]);

type Variants = Vec<(Locale, String)>;

/// Follows the markup of a run of translation units.
#[derive(Default)]
struct Units {
    /// Each finished unit, with its line.
    finished: Vec<(usize, Variants)>,
    open: Option<(usize, Variants)>,
    declared_source: Option<Locale>,
    is_in_segment: bool,
    open_codes: usize,
    /// The native markup in the inline code that is open.
    code: String,
}

impl Languages {
    pub fn of(preview: &str, options: &ReadOptions) -> Self {
        // The preview may stop anywhere, and faults are reported when the file is read.
        let (units, _) = Units::read(preview);
        let found = units.finished.iter().flat_map(|(_, variants)| variants);
        let mut offered = found.map(|(locale, _)| locale).unique().collect_vec();
        let declared = units.declared_source.unwrap_or_default();
        offered.order_by_key(|&locale| (*locale != declared, !declared.accepts(locale)));
        let mut sides = [&options.source_language, &options.target_language].map(|code| {
            let wanted = Locale::new(code.as_deref().unwrap_or_default());
            let kin = offered.iter().filter(|locale| locale.language() == wanted.language());
            kin.min_by_key(|&&locale| (*locale != wanted, !wanted.accepts(locale))).copied()
        });
        if sides[0] == sides[1] {
            sides[1] = None;
        }
        for side in 0..2 {
            let other = sides[1 - side];
            let is_kin =
                |locale: &Locale| other.is_some_and(|it| it.language() == locale.language());
            let free = offered.iter().copied().filter(|&locale| Some(locale) != other);
            sides[side] = sides[side].or(free.min_by_key(|locale| is_kin(locale)));
        }
        Self(sides.map(|side| side.cloned().unwrap_or_default()))
    }

    pub fn codes(&self) -> [String; 2] {
        self.0.each_ref().map(|locale| locale.language().to_owned())
    }

    pub fn parse(&self, block: &str, collector: &mut Collector) -> Result<(), Fault> {
        let (units, outcome) = Units::read(block);
        for (line, variants) in &units.finished {
            match [0, 1].map(|side| self.text_of(side, variants, collector)) {
                [Some(source), Some(target)] => collector.add_pair(*line, [&source, &target]),
                [source, _] => {
                    let Locale(code) = &self.0[usize::from(source.is_some())];
                    let lacking = if code.is_empty() { "a second language" } else { code };
                    let cause = format!("the unit has no text in {lacking}");
                    collector.found.push_back(Err(Fault::new(*line, cause)));
                }
            }
        }
        outcome
    }

    fn text_of(
        &self,
        side: usize,
        variants: &Variants,
        collector: &mut Collector,
    ) -> Option<String> {
        let (wanted, other) = (&self.0[side], &self.0[1 - side]);
        let texts = variants.iter().map(|(locale, text)| (locale, plain(text)));
        let kin = texts.filter(|(locale, text)| {
            locale.language() == wanted.language() && *locale != other && !text.is_empty()
        });
        let kin = kin.collect_vec();
        let usable = kin.iter().filter(|(locale, _)| wanted.accepts(locale));
        let (taken, text) = usable.min_by_key(|(locale, _)| *locale != wanted)?;
        if kin.iter().any(|(locale, _)| locale != taken) {
            collector.leave_out("other regional variants");
        }
        Some(text.clone())
    }
}

/// A segment on one line. A placeholder between two letters stood for something that parts them.
fn plain(segment: &str) -> String {
    let is_letter = |character: char| character.is_alphanumeric() && !is_unspaced(character);
    let mut text = String::new();
    for part in segment.split(PLACEHOLDER) {
        if text.ends_with(is_letter) && part.starts_with(is_letter) {
            text.push(' ');
        }
        text.push_str(part);
    }
    on_one_line(&text)
}

/// Whether `markup`, an inline code's content or type, is a break in HTML, RTF or an office format.
fn is_break(markup: &str) -> bool {
    static BREAK: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"(?ix-u) ^(x-)?(lb|pb|cb|br|tab|break|line-?break|newline)$ | ^\s+$ | &nbsp;
            | </?(\w+:)?(br|lb|cr|hr|p|li|div|td|tr|h[1-6]|tab|line-break)\b | \\(n|r|t|line|par|tab)\b";
        Regex::new(pattern).expect("a fixed pattern")
    });
    BREAK.is_match(markup)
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
            Event::Start(tag) => self.enter(&tag, line)?,
            Event::Empty(tag) => {
                self.enter(&tag, line)?;
                self.leave(tag.local_name().as_ref());
            }
            Event::End(tag) => self.leave(tag.local_name().as_ref()),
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

    fn enter(&mut self, tag: &BytesStart<'_>, line: usize) -> Result<(), String> {
        let locale = |name| attribute(tag, name).map(|code| Locale::new(&code));
        match tag.local_name().as_ref() {
            "tu" if self.open.is_some() => return Err("a unit starts inside another".to_owned()),
            "tu" => self.open = Some((line, Vec::new())),
            "tuv" => {
                let variant = (locale("lang").unwrap_or_default(), String::new());
                self.open.iter_mut().for_each(|(_, variants)| variants.push(variant.clone()));
            }
            "seg" => self.is_in_segment = true,
            "header" => self.declared_source = locale("srclang"),
            name => {
                if is_break(name) || attribute(tag, "type").is_some_and(|kind| is_break(&kind)) {
                    self.append(" ");
                }
                self.open_codes += usize::from(CODES.contains(&name));
            }
        }
        Ok(())
    }

    fn leave(&mut self, name: &str) {
        match name {
            "tu" => self.finished.extend(self.open.take()),
            "seg" => (self.is_in_segment, self.open_codes, self.code) = (false, 0, String::new()),
            _ if !CODES.contains(&name) => {}
            _ if self.open_codes > 1 => self.open_codes -= 1,
            _ => {
                self.open_codes = 0;
                let code = std::mem::take(&mut self.code);
                if is_break(&code) {
                    self.append(" ");
                } else if name == "ph" && (!code.starts_with('<') || code.ends_with("/>")) {
                    self.append(&PLACEHOLDER.to_string());
                }
            }
        }
    }

    fn append(&mut self, text: &str) {
        let variant = self.open.as_mut().and_then(|(_, variants)| variants.last_mut());
        if let Some((_, segment)) = variant.filter(|_| self.is_in_segment) {
            (if self.open_codes == 0 { segment } else { &mut self.code }).push_str(text);
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = tag.attributes().flatten().find(|found| found.key.local_name().as_ref() == name)?;
    Some(found.value.to_string())
}

/// Finds closing tags line by line, but not those in comments and CDATA sections.
#[derive(Debug, Default)]
pub struct TagFinder {
    /// What ends the comment or section that is open.
    awaited: Option<&'static str>,
}

impl TagFinder {
    /// Where the last `tag` in the file's next `line` ends.
    pub fn end_of_last(&mut self, tag: &str, line: &str) -> Option<usize> {
        let (mut rest, mut found) = (line, None);
        loop {
            if let Some(end) = self.awaited {
                let Some((_, after)) = rest.split_once(end) else { return found };
                (rest, self.awaited) = (after, None);
            }
            let Some(start) = rest.find('<') else { return found };
            rest = &rest[start..];
            if rest.starts_with(tag) {
                found = Some(line.len() - rest.len() + tag.len());
            }
            let sections = [("<!--", "-->"), ("<![CDATA[", "]]>")];
            let opened = sections.into_iter().find(|(opening, _)| rest.starts_with(opening));
            self.awaited = opened.map(|(_, end)| end);
            rest = &rest[opened.map_or(1, |(opening, _)| opening.len())..];
        }
    }
}
