//! Corrections that live in the rule base, and are laid over a corpus each time it is read.

use std::path::Path;

use itertools::Itertools;
use rulebench_corpus::{Amendment, Sentence};
use rulebench_text::{Context, Result, composed};
use serde::{Deserialize, Serialize};

use super::location::{Candidate, Location, sentence_at};
use super::{Correction, FILE_NAME, Journal};
use crate::Notice;
use crate::files::paths::{is_same_file, resolve};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Patch {
    /// As the manifest spells it.
    pub file: String,
    pub line: u32,
    /// The sentence's words before the patch, by which it is found if lines have moved.
    words: String,
    amendments: Vec<Amendment>,
    /// Only where other sentences had the same characters.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    location: Option<Location>,
}

/// The indices of the `sentences` that have the characters of `text`, and each as a candidate.
fn namesakes(text: &str, sentences: &[Sentence]) -> (Vec<usize>, Vec<Candidate>) {
    let is_letter = |character: &char| !character.is_whitespace();
    let is_alike = |it: &Sentence| {
        it.words.text().chars().filter(is_letter).eq(text.chars().filter(is_letter))
    };
    sentences.iter().positions(is_alike).map(|it| (it, sentence_at(it, sentences))).unzip()
}

impl Patch {
    /// `sentences` are those of the `file`, in order.
    pub fn new(file: &str, correction: &Correction, sentences: &[Sentence]) -> Self {
        let Correction { sentence, amendments } = correction;
        let (line, words) = (sentence.origin.line, sentence.words.iter().join(" "));
        let (_, alike) = namesakes(&words, sentences);
        let location = Location::of(line, &alike, sentences.len()).filter(|_| alike.len() > 1);
        Self { file: file.to_owned(), line, words, amendments: amendments.clone(), location }
    }

    /// `sentences` are those of the patch's file, in order.
    fn apply(&self, sentences: &mut [Sentence]) -> Result<()> {
        let index = self.find(sentences).context("its sentence has changed or is gone")?;
        let amendments = self.amendments.iter().map(|it| it.as_composed(&self.words)).collect_vec();
        sentences[index] = Amendment::apply_all(&amendments, &sentences[index])?;
        Ok(())
    }

    fn find(&self, sentences: &[Sentence]) -> Option<usize> {
        let words = composed(&self.words);
        let fits = |&index: &usize| {
            sentences[index].words.iter().flat_map(|word| word.split(' ')).eq(words.split(' '))
        };
        if let Some(location) = self.location {
            let (indices, alike) = namesakes(&words, sentences);
            return Some(indices[location.find(self.line, &alike, sentences.len())?]).filter(fits);
        }
        let first = sentences.partition_point(|sentence| sentence.origin.line < self.line);
        let mut at_line =
            (first..sentences.len()).take_while(|&index| sentences[index].origin.line == self.line);
        at_line.find(fits).or_else(|| (0..sentences.len()).filter(fits).exactly_one().ok())
    }
}

impl Journal {
    /// A warning for each file that has patches, but that the manifest no longer names.
    pub fn lost_patches(&self) -> impl Iterator<Item = Notice> {
        let files = self.patches().map(|patch| &patch.file).unique();
        files.filter(|file| self.moves.is_lost(file)).map(|file| {
            Notice::warning(format!(
                "the patches for {file} no longer apply, since it is not among the gold or dev \
                 corpora; if it has a new name, write that for the old one in {FILE_NAME}"
            ))
        })
    }

    /// Applies the patches to freshly read `sentences`, and says how that went.
    pub fn patch(&self, folder: &Path, sentences: &mut [Sentence]) -> Vec<Notice> {
        let mut notices = Vec::new();
        let patched_files = self.patches().map(|patch| &patch.file).unique().collect_vec();
        for run in sentences.chunk_by_mut(|one, next| one.origin.file == next.origin.file) {
            let (name, mut applied) = (run[0].origin.file, 0);
            let mut spellings = patched_files.clone();
            spellings.retain(|file| {
                is_same_file(&resolve(folder, self.moves.follow(file)), Path::new(name.as_str()))
            });
            for patch in self.patches().filter(|patch| spellings.contains(&&patch.file)) {
                match patch.apply(run) {
                    Ok(()) => applied += 1,
                    Err(cause) => notices.push(Notice::warning(format!(
                        "{name}:{}: a patch in {FILE_NAME} no longer applies: {cause}",
                        patch.line
                    ))),
                }
            }
            if applied > 0 {
                notices.push(Notice::info(format!("{name}: patches from {FILE_NAME}: {applied}")));
            }
        }
        notices
    }
}
