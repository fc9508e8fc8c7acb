//! The flags that overrule what is detected in a corpus file.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use workbench::corpus::{Format, ReadOptions, TagColumn};
use workbench::text::{Columns, Encoding};

use super::output::note;

const HEADING: &str = "Reading corpora (detected unless given)";

#[derive(Clone, Debug, Default, clap::Args)]
pub struct InputFlags {
    /// The corpus format
    #[arg(long, value_enum, help_heading = HEADING)]
    format: Option<Format>,
    /// The encoding, such as utf-8, gbk or big5
    #[arg(long, help_heading = HEADING)]
    encoding: Option<Encoding>,
    /// The CoNLL-U column that holds the tags
    #[arg(long, value_name = "COLUMN", value_enum, help_heading = HEADING)]
    tags: Option<TagColumn>,
    /// The character between a word and its tag
    #[arg(long, value_name = "CHAR", help_heading = HEADING)]
    tag_separator: Option<char>,
    /// What each column of a table holds, as in word,lemma,tag or _,source,target
    #[arg(long, value_name = "NAMES", help_heading = HEADING)]
    columns: Option<Columns>,
    /// A second file, with the translation of each sentence
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    translations: Option<PathBuf>,
    /// The subject domain of the corpus
    #[arg(long, value_name = "D", help_heading = HEADING)]
    domain: Option<String>,
}

impl InputFlags {
    pub fn options(&self) -> ReadOptions {
        let Self { format, encoding, tags, tag_separator, columns, translations, domain } =
            self.clone();
        let rest = ReadOptions::default();
        ReadOptions { format, encoding, tags, tag_separator, columns, translations, domain, ..rest }
    }
}

/// Says why nothing seems to happen, if `path` stands for the keyboard.
pub fn announce_waiting(path: &Path) {
    if path == Path::new("-") && io::stdin().is_terminal() {
        note("no FILE was given, so the input is what you type; Ctrl-C stops");
    }
}
