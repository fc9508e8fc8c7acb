//! Parallel text in two files, whose sentences correspond in order.

use std::path::{Path, PathBuf};

use rulebench_text::{Languages, Malformed, Report, Result, primary_language};

use crate::formats::{Purpose, SourceFile, conllu};
use crate::{Format, ReadOptions, Record};

const LANGUAGE_CODES: &str =
    "ar cs da de el en es fi fr he hi hu id it ja ko nl pl pt ru sv th tr uk vi zh";

/// Pairs each file with the one, if any, whose name differs from it only in a language code, as
/// `news.zh` and `news.en` do. Only running text and CoNLL-U with shared sentence ids is paired.
pub fn pair_up(paths: &[PathBuf]) -> Vec<(PathBuf, Option<PathBuf>)> {
    let names: Vec<_> = paths.iter().map(|path| without_language(path)).collect();
    let mut taken = vec![false; paths.len()];
    let mut pairs = Vec::new();
    for (index, path) in paths.iter().enumerate() {
        if taken[index] {
            continue;
        }
        let partner = names[index].as_ref().and_then(|(pattern, language)| {
            let is_counterpart = |other: &usize| {
                !taken[*other]
                    && names[*other]
                        .as_ref()
                        .is_some_and(|name| name.0 == *pattern && name.1 != *language)
            };
            (index + 1..paths.len())
                .find(is_counterpart)
                .filter(|&other| can_pair(path, &paths[other]))
        });
        partner.into_iter().for_each(|other| taken[other] = true);
        pairs.push((path.clone(), partner.map(|other| paths[other].clone())));
    }
    pairs
}

/// The path with `*` for the last language code in its name, and that code.
fn without_language(path: &Path) -> Option<(PathBuf, String)> {
    let mut parts: Vec<&str> = path.file_name()?.to_str()?.split(['.', '_', '-']).collect();
    let is_code =
        |part: &&str| LANGUAGE_CODES.split(' ').any(|code| code == primary_language(part));
    let place = parts.iter().rposition(is_code)?;
    let language = primary_language(std::mem::replace(&mut parts[place], "*"));
    Some((path.with_file_name(parts.join(".")), language))
}

fn can_pair(first: &Path, second: &Path) -> bool {
    let opening = |path: &Path| {
        let mut file = SourceFile::open(path, &ReadOptions::default(), Purpose::Stream).ok()?;
        let record = file.next_record().ok()??;
        match file.format() {
            Format::Text | Format::Words => Some(String::new()),
            _ => sentence_id(&record).map(str::to_owned),
        }
    };
    first.is_file()
        && second.is_file()
        && opening(first).is_some_and(|id| opening(second) == Some(id))
}

fn sentence_id(record: &Record) -> Option<&str> {
    let source = record.source.as_deref()?;
    conllu::comment(source, "parallel_id").or_else(|| conllu::comment(source, "sent_id"))
}

/// The source side keeps its annotation; the other gives its text as the translation.
pub(super) struct Pair {
    sides: [SourceFile; 2],
    strict: bool,
    /// Whether the first sentences had the same id, so that all should.
    shares_ids: Option<bool>,
}

impl Pair {
    pub fn open(paths: [&Path; 2], options: &ReadOptions, purpose: Purpose) -> Result<Self> {
        let plain = ReadOptions { source_language: None, target_language: None, ..options.clone() };
        let side = |path: &Path| -> Result<(SourceFile, String)> {
            let file = SourceFile::open(path, &plain, purpose)?.keeping_blank_lines();
            let named = without_language(path).map(|(_, language)| language);
            let language = named.unwrap_or_else(|| file.language().to_owned());
            Ok((file, language))
        };
        let (mut source, mut target) = (side(paths[0])?, side(paths[1])?);
        if options.wants_turned([&source.1, &target.1]) {
            std::mem::swap(&mut source, &mut target);
        }
        source.0.report.languages = Some(Languages { source: source.1, target: target.1 });
        target.0.report.languages = None;
        target.0.report.format += &format!(" as the translation of {}", source.0.report.file);
        Ok(Self { sides: [source.0, target.0], strict: options.strict, shares_ids: None })
    }

    pub fn next_record(&mut self) -> Result<Option<Record>> {
        loop {
            let (side, fault) = match [self.sides[0].next_attempt()?, self.sides[1].next_attempt()?]
            {
                [None, None] => return Ok(None),
                [Some(extra), None] => self.refuse_extra(0, extra).map(|()| (0, None))?,
                [None, Some(extra)] => self.refuse_extra(1, extra).map(|()| (1, None))?,
                [Some(Err(malformed)), _] => (0, Some(malformed)),
                [_, Some(Err(malformed))] => (1, Some(malformed)),
                [Some(Ok(source)), Some(Ok(target))] => match [&source, &target].map(is_blank) {
                    [false, false] => return self.join(source, &target).map(Some),
                    [true, true] => (0, None),
                    [true, false] => {
                        (0, Some(fault_at(&source, "the line is empty, but not its translation")))
                    }
                    [false, true] => (1, Some(fault_at(&target, "the translation is empty"))),
                },
            };
            if let Some(malformed) = fault {
                self.sides[side].report.skip(malformed, self.strict)?;
            }
        }
    }

    fn join(&mut self, mut source: Record, target: &Record) -> Result<Record> {
        let ids = [&source, target].map(sentence_id);
        let agree = ids[0] == ids[1];
        if *self.shares_ids.get_or_insert(agree) && !agree {
            let [own, other] = ids.map(|id| id.unwrap_or("no id"));
            let there = target.sentence.origin;
            return Err(fault_at(
                &source,
                &format!("the files do not line up: {own} here, {other} at {there}"),
            )
            .into());
        }
        let text = target.source.as_deref().and_then(|lines| conllu::comment(lines, "text"));
        source.sentence.translation =
            Some(text.unwrap_or(target.sentence.words.text()).trim().to_owned());
        self.sides.iter_mut().for_each(|side| side.report.count += 1);
        Ok(source)
    }

    /// Past the end of one file, the other may have only blank lines.
    fn refuse_extra(&self, side: usize, extra: Result<Record, Malformed>) -> Result<()> {
        let (extra, shorter) = (extra?, &self.sides[1 - side].report.file);
        if !is_blank(&extra) {
            return Err(fault_at(
                &extra,
                &format!("the files do not line up: {shorter} ends before this line"),
            )
            .into());
        }
        Ok(())
    }

    pub fn close(self) -> Result<[Report; 2]> {
        let [source, target] = self.sides;
        Ok([source.close()?, target.close()?])
    }
}

fn is_blank(record: &Record) -> bool {
    record.sentence.words.text().trim().is_empty()
}

fn fault_at(record: &Record, cause: &str) -> Malformed {
    let origin = record.sentence.origin;
    Malformed { file: origin.file.to_string(), line: origin.line, cause: cause.to_owned() }
}
