//! A Toolbox or MDF lexicon, which FLEx also exports as Standard Format. Each part of speech of a
//! record, and each subentry, is an entry.

use rulebench_text::cells::is_among;
use rulebench_text::{Symbol, field_markers, marked_field};

use crate::lexicon::Entry;

const HEADWORDS: &str = "lx se";
/// Fields of the database itself, and those that hold prose.
const PASSED_OVER: &str =
    "dt hm sn xv xe xn xr rf nt na nd ng np nq ns so bb de dn dr dv ee en pc sf";

pub fn fits(preview: &str) -> bool {
    field_markers(preview).contains(&"lx")
}

#[derive(Debug, Default)]
pub struct Records {
    /// Whether the last entry belongs to the record that is being read.
    is_open: bool,
    /// Whether the last field was a gloss, which a line with no marker goes on with.
    is_in_gloss: bool,
}

impl Records {
    pub fn parse(&mut self, line: &str, entries: &mut Vec<Entry>) -> Result<(), String> {
        let Some((marker, value)) = marked_field(line) else {
            let glosses = entries.last_mut().filter(|_| self.is_in_gloss).map(|it| &mut it.glosses);
            if let Some(gloss) = glosses.and_then(|glosses| glosses.last_mut()) {
                *gloss = format!("{gloss} {line}").into();
            }
            return Ok(());
        };
        let value = value.trim();
        self.is_in_gloss = false;
        if is_among(HEADWORDS, marker) {
            self.is_open = !value.is_empty();
            entries.extend(
                self.is_open.then(|| Entry { word: Symbol::new(value), ..Entry::default() }),
            );
            return if self.is_open { Ok(()) } else { Err(format!("\\{marker} has no word")) };
        }
        let Some(entry) = entries.last_mut().filter(|_| self.is_open && !value.is_empty()) else {
            return Ok(());
        };
        match marker {
            "ps" if entry.tag.is_none() => entry.tag = Some(Symbol::new(value)),
            "ps" => {
                let (word, tag) = (entry.word, Some(Symbol::new(value)));
                entries.push(Entry { word, tag, ..Entry::default() });
            }
            // Toolbox writes the spaces of a gloss as `_`, to keep it one word in interlinear text.
            "ge" | "g_Eng" => {
                let glosses = value.split(';').map(str::trim).filter(|gloss| !gloss.is_empty());
                entry.glosses.extend(glosses.map(|gloss| gloss.replace('_', " ").into()));
                self.is_in_gloss = true;
            }
            _ if is_among(PASSED_OVER, marker) => {}
            _ => entry.features.push((Symbol::new(marker), Symbol::new(value))),
        }
        Ok(())
    }
}
