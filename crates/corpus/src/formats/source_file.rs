//! One open corpus file.

use std::path::Path;

use rulebench_text::{
    Languages, Lines, Malformed, Report, Result, Sheet, Symbol, Table, guess_language,
};

use super::block::{Block, Framing};
use super::collector::Collector;
use super::detection::{Detected, detect};
use super::plausibility::Tally;
use super::wrapping::Wrapping;
use super::{Dialect, Format};
use crate::{Origin, ReadOptions, Record, Sentence, TagColumn};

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
    framing: Framing,
    pub(super) block: Block,
    pub(super) collector: Collector,
    name: Symbol,
    domain: Option<Symbol>,
    language: &'static str,
    strict: bool,
    keeps_blank_lines: bool,
    /// `None` for input, which may be anything.
    tally: Option<Tally>,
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
        let is_input = purpose == Purpose::Input;
        let preview = lines.preview();
        let detected = detect(lines.name(), &preview, options, is_input)?;
        let dialect = Dialect::new(&detected, options);
        let Detected { format, wrapping, text: preview, table, cell } = detected;
        let framing = match format {
            Format::Tagged if is_input => Framing::Line,
            _ => dialect.framing(&preview),
        };
        let setting = match (table.as_ref().map(|table| table.sheet), wrapping) {
            _ if cell.is_some() => " in a column of a table",
            (Some(Sheet::Quoted { .. }), _) => " from a spreadsheet",
            (_, Wrapping::Sgml { .. }) => " between SGML tags",
            _ => "",
        };
        let description = dialect.describe() + setting;
        let mut report = Report::new(&lines, description, ["sentence", "sentences"]);
        report.notes.extend(table.iter().filter_map(Table::note).chain(dialect.note()));
        lines.skip(table.as_ref().map_or(0, |table| table.lead))?;
        // Where there are no cells, a quote opens none.
        let table = table.filter(|table| {
            table.has_cells() || !table.header.is_empty() || !table.sheet.is_plain()
        });
        if preview.contains(['\u{85}', '\u{2028}']) && framing == Framing::Line {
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
            framing,
            block: Block::of(table, cell, wrapping),
            collector: Collector::new(options.tag_map.clone(), purpose != Purpose::Corpus),
            domain: options.domain.as_deref().map(Symbol::new),
            language: guess_language(&opening).unwrap_or_default(),
            strict: options.strict,
            keeps_blank_lines: is_input,
            tally: (!is_input).then(Tally::default),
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
                    self.tally.iter_mut().for_each(|tally| tally.add(&record.sentence));
                    return Ok(Some(record));
                }
                Err(malformed) => self.report.skip(malformed, self.strict)?,
            }
        }
        Ok(None)
    }

    /// The next sentence, or why it is malformed. Neither is counted in the report.
    pub fn next_attempt(&mut self) -> Result<Option<Result<Record, Malformed>>> {
        while self.collector.found.is_empty() {
            if !self.block.read(&mut self.lines, self.framing)? {
                return Ok(None);
            }
            if let Some((line, cause)) = self.block.damage.take() {
                return Ok(Some(Err(self.lines.malformed(line, cause))));
            }
            self.parse_block();
        }
        let line_of = |offset: usize| self.block.line_at(offset);
        Ok(self.collector.found.pop_front().map(|found| match found {
            Ok((offset, mut record)) => {
                record.sentence.origin = Origin { file: self.name, line: line_of(offset) };
                record.sentence.domain = self.domain;
                Ok(record)
            }
            Err(fault) => Err(self.lines.malformed(line_of(fault.line), fault.cause)),
        }))
    }

    fn parse_block(&mut self) {
        let Self { block, collector, .. } = self;
        if !block.text.trim().is_empty()
            && let Err(fault) = self.dialect.parse(&block.text, collector)
        {
            collector.found.push_back(Err(fault));
        }
        if collector.found.is_empty() && self.keeps_blank_lines && self.framing == Framing::Line {
            collector.add(0, Sentence::default());
        }
    }

    pub fn close(mut self) -> Result<Report> {
        let left_out =
            self.collector.left_out.iter().map(|(kind, count)| format!("{kind}: {count}"));
        let left_out = itertools::join(left_out, ", ");
        if !left_out.is_empty() {
            self.report.notes.push(format!("left out {left_out}"));
        }
        let doubts = self.tally.map(|it| it.doubts(self.format, self.report.languages.as_ref()));
        self.report.notes.extend(doubts.into_iter().flatten());
        self.report.close(&self.lines)?;
        Ok(self.report)
    }
}
