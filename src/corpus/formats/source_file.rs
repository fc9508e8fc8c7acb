//! One open corpus file.

use std::path::Path;

use anyhow::Result;

use super::block::Block;
use super::harvest::{Fault, Harvest};
use super::{Dialect, Format, Framing, detection, sgml, spreadsheet};
use crate::corpus::{Origin, ReadOptions, Record, Sentence, TagColumn};
use crate::text::{Languages, Lines, Malformed, Report, Sheet, Symbol, guess_language};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// To be kept in memory.
    #[default]
    Corpus,
    /// To be passed through once.
    Stream,
    /// To be answered line by line, perhaps while it is being typed.
    Input,
}

pub struct SourceFile {
    lines: Lines,
    format: Format,
    pub(super) dialect: Dialect,
    pub(super) block: Block,
    pub(super) harvest: Harvest,
    name: Symbol,
    domain: Option<Symbol>,
    language: &'static str,
    strict: bool,
    keeps_blank_lines: bool,
    pub report: Report,
}

impl SourceFile {
    pub fn open(path: &Path, options: &ReadOptions, purpose: Purpose) -> Result<Self> {
        Self::new(Lines::open(path, options.encoding)?, options, purpose)
    }

    pub fn new(mut lines: Lines, options: &ReadOptions, purpose: Purpose) -> Result<Self> {
        if purpose != Purpose::Input {
            lines.read_ahead()?;
        }
        let mut preview = lines.preview();
        let hint = preview.split_inclusive('\n').next().filter(|it| Sheet::is_delimiter_hint(it));
        let hint_length = hint.map_or(0, str::len);
        preview.drain(..hint_length);
        let is_wanted =
            |(_, format): &(Sheet, Format)| options.format.is_none_or(|given| given == *format);
        let (sheet, table) = spreadsheet::detect(&preview).filter(is_wanted).unzip();
        let known = options.format.or(table).or_else(|| detection::by_markup(&preview));
        let plain = Sheet::plain(&preview);
        let preview = match known.is_none_or(Format::is_table) {
            true => sheet.unwrap_or(plain).tabbed(&preview).into_owned(),
            false => preview,
        };
        let is_wrapped = purpose != Purpose::Input
            && known.is_none_or(Format::can_be_wrapped)
            && sgml::is_wrapped(&preview);
        let preview = if is_wrapped { sgml::unwrapped(&preview) } else { preview };
        let format =
            known.map_or_else(|| detection::by_shape(lines.name(), &preview, options), Ok)?;
        let dialect = Dialect::new(format, &preview, options);
        let description = match (sheet, is_wrapped) {
            (Some(_), _) => dialect.describe() + " from a spreadsheet",
            (None, true) => dialect.describe() + " between SGML tags",
            (None, false) => dialect.describe(),
        };
        let sheet = sheet.or(dialect.has_cells().then_some(plain));
        if hint_length > 0 && sheet.is_some() {
            lines.advance()?;
        }
        let mut report = Report::new(&lines, description, ["sentence", "sentences"]);
        if preview.contains(['\u{85}', '\u{2028}']) && dialect.framing() == Framing::Line {
            report
                .notes
                .push("U+0085 and U+2028 are read as spaces, and end no sentence".to_owned());
        }
        report.languages = dialect.languages().map(|[source, target]| Languages { source, target });
        let opening: String = preview.chars().take(2000).collect();
        Ok(Self {
            name: Symbol::verbatim(lines.name()),
            lines,
            format,
            dialect,
            block: Block::of(sheet, is_wrapped),
            harvest: Harvest::new(options.tag_map.clone(), purpose != Purpose::Corpus),
            domain: options.domain.as_deref().map(Symbol::new),
            language: guess_language(&opening).unwrap_or_default(),
            strict: options.strict,
            keeps_blank_lines: purpose == Purpose::Input,
            report,
        })
    }

    pub fn keeping_blank_lines(self) -> Self {
        Self { keeps_blank_lines: true, ..self }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    pub fn tag_column(&self) -> Option<TagColumn> {
        match &self.dialect {
            Dialect::Conllu(reading) => Some(reading.column),
            _ => None,
        }
    }

    /// Empty if unknown.
    pub fn language(&self) -> &str {
        match &self.dialect {
            Dialect::Conllu(reading) => reading.language,
            _ => self.language,
        }
    }

    /// The next sentence that is well formed.
    pub fn next_record(&mut self) -> Result<Option<Record>> {
        while let Some(attempt) = self.next_attempt()? {
            match attempt {
                Ok(record) => {
                    self.report.count += 1;
                    return Ok(Some(record));
                }
                Err(malformed) => self.report.skip(malformed, self.strict)?,
            }
        }
        Ok(None)
    }

    /// The next sentence, or why it is malformed. Neither is counted in the report.
    pub fn next_attempt(&mut self) -> Result<Option<Result<Record, Malformed>>> {
        while self.harvest.found.is_empty() {
            if !self.block.read(&mut self.lines, self.dialect.framing())? {
                return Ok(None);
            }
            self.parse_block();
        }
        let line_of = |offset: usize| self.block.first_line.saturating_add(offset as u32);
        Ok(self.harvest.found.pop_front().map(|found| match found {
            Ok((offset, mut record)) => {
                record.sentence.origin = Origin { file: self.name, line: line_of(offset) };
                record.sentence.domain = self.domain;
                Ok(record)
            }
            Err(fault) => Err(self.lines.malformed(line_of(fault.line), fault.cause)),
        }))
    }

    fn parse_block(&mut self) {
        let Self { block, harvest, .. } = self;
        if let Some(line) = block.damaged_line {
            let fault = Fault::new((line - block.first_line) as usize, self.lines.damage());
            harvest.found.push_back(Err(fault));
        } else if !block.text.trim().is_empty() {
            match self.dialect.parse(&block.text, harvest) {
                Ok(()) => harvest.is_first_block = false,
                Err(fault) => harvest.found.push_back(Err(fault)),
            }
        }
        if harvest.found.is_empty()
            && self.keeps_blank_lines
            && self.dialect.framing() == Framing::Line
        {
            harvest.add(0, Sentence::default());
        }
    }

    pub fn close(mut self) -> Result<Report> {
        let left_out = self.harvest.left_out.iter().map(|(kind, count)| format!("{kind}: {count}"));
        let left_out = itertools::join(left_out, ", ");
        if !left_out.is_empty() {
            self.report.notes.push(format!("left out {left_out}"));
        }
        self.report.close(&self.lines)?;
        Ok(self.report)
    }
}
