//! gettext catalogues. Fuzzy, obsolete and untranslated entries are counted and left out.

mod syntax;

pub use syntax::Progress;

use rulebench_text::{Encoding, guess_language, primary_language};
use syntax::{Entry, entries};

use super::collector::{Collector, Fault};
use super::parallel::on_one_line;
use crate::ReadOptions;

#[derive(Clone, Debug)]
pub struct Catalogue {
    pub languages: [String; 2],
    is_turned: bool,
    /// What the bytes of octal and hexadecimal escapes are in.
    charset: Encoding,
}

impl Catalogue {
    pub fn of(preview: &str, options: &ReadOptions) -> Self {
        let (headers, messages): (Vec<_>, Vec<_>) =
            entries(preview).flatten().take(100).partition(Entry::is_header);
        let text = |entry: &Entry, keyword| entry.text(keyword, Encoding::UTF_8).ok();
        let guess = |keyword| {
            let texts = messages.iter().filter_map(|entry| text(entry, keyword));
            guess_language(&itertools::join(texts, " ")).unwrap_or_default().to_owned()
        };
        let header = headers.first().map(Entry::header_text).unwrap_or_default();
        let declared = header.lines().find_map(|line| line.strip_prefix("Language:"));
        let declared = declared.map(primary_language).filter(|code| !code.is_empty());
        let charset = header.split_once("charset=").and_then(|(_, rest)| {
            rest.split(|it: char| it.is_whitespace() || it == ';').next()?.parse().ok()
        });
        let mut languages = [guess("msgid"), declared.unwrap_or_else(|| guess("msgstr"))];
        let is_turned = options.wants_turned([&languages[0], &languages[1]]);
        if is_turned {
            languages.reverse();
        }
        Self { languages, is_turned, charset: options.encoding.or(charset).unwrap_or_default() }
    }

    pub fn parse(&self, block: &str, collector: &mut Collector) -> Result<(), Fault> {
        for entry in entries(block).filter(|entry| !entry.as_ref().is_ok_and(Entry::is_header)) {
            if let Err(fault) = entry.and_then(|entry| self.add(&entry, collector)) {
                collector.found.push_back(Err(fault));
            }
        }
        Ok(())
    }

    /// The plural goes with the second form, or in a language without plurals with the only one.
    fn add(&self, entry: &Entry, collector: &mut Collector) -> Result<(), Fault> {
        let pairs: &[[&str; 2]] = match (entry.has("msgid_plural"), entry.has("msgstr[1]")) {
            (false, _) => &[["msgid", "msgstr"]],
            (true, false) => &[["msgid", "msgstr[0]"], ["msgid_plural", "msgstr[0]"]],
            (true, true) => &[["msgid", "msgstr[0]"], ["msgid_plural", "msgstr[1]"]],
        };
        let text = |keyword| {
            let text = entry.text(keyword, self.charset)?;
            Ok(on_one_line(&text.replace(|it: char| it.is_ascii_control(), " ")))
        };
        if entry.is_obsolete {
            collector.leave_out("obsolete entries");
        } else if entry.is_fuzzy {
            collector.leave_out("fuzzy entries");
        } else if text(pairs[0][1])?.is_empty() {
            collector.leave_out("untranslated entries");
        } else {
            for &[original, translation] in pairs {
                let mut sides = [text(original)?, text(translation)?];
                sides.rotate_left(usize::from(self.is_turned));
                if sides.iter().any(String::is_empty) {
                    collector.leave_out("untranslated entries");
                } else {
                    collector.add_pair(entry.line, [&sides[0], &sides[1]]);
                }
            }
        }
        Ok(())
    }
}
