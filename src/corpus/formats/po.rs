//! gettext catalogues. Fuzzy, obsolete and untranslated entries are counted and left out.

use super::harvest::{Fault, Harvest};
use super::parallel::on_one_line;
use super::quote;
use crate::corpus::ReadOptions;
use crate::text::{guess_language, primary_language};

#[derive(Clone, Debug)]
pub struct Catalogue {
    pub languages: [String; 2],
    is_turned: bool,
}

#[derive(Default)]
struct Entry<'a> {
    line: usize,
    is_fuzzy: bool,
    is_obsolete: bool,
    fields: Vec<(&'a str, String)>,
}

impl Entry<'_> {
    fn field(&self, keyword: &str) -> Option<&str> {
        self.fields.iter().find(|(found, _)| *found == keyword).map(|(_, text)| text.as_str())
    }

    fn has_translation(&self) -> bool {
        self.fields.last().is_some_and(|(keyword, _)| keyword.starts_with("msgstr"))
    }
}

impl Catalogue {
    pub fn of(preview: &str, options: &ReadOptions) -> Self {
        let entries: Vec<Entry> =
            preview.split("\n\n").take(100).flat_map(entries).flatten().collect();
        let (headers, messages): (Vec<_>, Vec<_>) =
            entries.iter().partition(|entry| entry.field("msgid") == Some(""));
        let guess = |keyword| {
            let text =
                itertools::join(messages.iter().filter_map(|entry| entry.field(keyword)), " ");
            guess_language(&text).unwrap_or_default().to_owned()
        };
        let header = headers.first().and_then(|header| header.field("msgstr")).unwrap_or_default();
        let declared =
            header.lines().find_map(|line| line.strip_prefix("Language:")).map(primary_language);
        let mut languages = [
            guess("msgid"),
            declared.filter(|code| !code.is_empty()).unwrap_or_else(|| guess("msgstr")),
        ];
        let is_turned = options.wants_turned([&languages[0], &languages[1]]);
        if is_turned {
            languages.reverse();
        }
        Self { languages, is_turned }
    }

    pub fn parse(&self, block: &str, harvest: &mut Harvest) -> Result<(), Fault> {
        for entry in entries(block)? {
            match entry.field("msgid") {
                None if entry.is_obsolete => harvest.leave_out("obsolete entries"),
                None if entry.fields.is_empty() => {}
                Some("") => {}
                Some(_) if entry.is_fuzzy => harvest.leave_out("fuzzy entries"),
                Some(original) if entry.has_translation() => self.add(&entry, original, harvest),
                _ => harvest.found.push_back(Err(Fault::new(
                    entry.line,
                    "the entry lacks its msgid or its msgstr",
                ))),
            }
        }
        Ok(())
    }

    /// The plural goes with the second form, or in a language without plurals with the only one.
    fn add(&self, entry: &Entry<'_>, original: &str, harvest: &mut Harvest) {
        let singular = entry.field("msgstr").or(entry.field("msgstr[0]"));
        let plural = entry
            .field("msgid_plural")
            .map(|original| (original, entry.field("msgstr[1]").or(singular)));
        for (original, translation) in [(original, singular)].into_iter().chain(plural) {
            let [original, translation] =
                [original, translation.unwrap_or_default()].map(on_one_line);
            if original.is_empty() || translation.is_empty() {
                harvest.leave_out("untranslated entries");
            } else {
                harvest.add_pair(
                    entry.line,
                    if self.is_turned {
                        [&translation, &original]
                    } else {
                        [&original, &translation]
                    },
                );
            }
        }
    }
}

/// Entries need no blank line between them.
fn entries(block: &str) -> Result<Vec<Entry<'_>>, Fault> {
    let (mut entries, mut entry) = (Vec::new(), Entry::default());
    for (number, line) in
        block.lines().map(str::trim).enumerate().filter(|(_, line)| !line.is_empty())
    {
        let continues = line.starts_with('"') || line.starts_with("msgstr");
        if (entry.has_translation() && !continues) || (entry.is_obsolete && !line.starts_with("#~"))
        {
            entries.push(std::mem::take(&mut entry));
        }
        if line.starts_with('#') {
            entry.is_fuzzy |=
                line.starts_with("#,") && line.split(',').any(|flag| flag.trim() == "fuzzy");
            entry.is_obsolete |= line.starts_with("#~");
            continue;
        }
        let fault = || {
            Fault::new(number, format!("{} is not a keyword and a string in quotes", quote(line)))
        };
        let (keyword, literal) = line.split_once('"').ok_or_else(fault)?;
        let text = unescape(literal).ok_or_else(fault)?;
        match (keyword.trim(), entry.fields.last_mut()) {
            ("", Some((_, so_far))) => so_far.push_str(&text),
            (keyword, _) if keyword.starts_with("msg") => entry.fields.push((keyword, text)),
            _ => return Err(fault()),
        }
        if keyword.trim() == "msgid" {
            entry.line = number;
        }
    }
    entries.push(entry);
    Ok(entries)
}

/// The text of a C string after its opening quote.
fn unescape(literal: &str) -> Option<String> {
    let (mut text, mut characters) = (String::new(), literal.chars());
    loop {
        text.push(match characters.next()? {
            '"' => return characters.as_str().is_empty().then_some(text),
            '\\' => match characters.next()? {
                'n' => '\n',
                't' | 'r' | 'f' | 'v' | 'a' | 'b' => ' ',
                other => other,
            },
            other => other,
        });
    }
}
