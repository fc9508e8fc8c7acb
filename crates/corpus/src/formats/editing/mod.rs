//! Writes amendments into a source file's own text, touching as little of it as possible.
//! Each result is read back, so a file never gets a change that means something else there.

mod census;
mod conllu;
mod draft;
mod guidelines;
mod lines;
mod rows;
mod trees;
mod validity;

use std::collections::BTreeMap;

use itertools::Itertools;
use rulebench_text::{Context, Error, Hunk, Lines, Original, Result, bail, ensure, refusal};
use rustc_hash::{FxHashMap, FxHashSet};

use self::census::Census;
use self::draft::Draft;
use super::collector::{Collector, Fault};
use super::{Dialect, Purpose, SourceFile};
use crate::{Amendment, ReadOptions, Sentence, Tag};

const INEXPRESSIBLE: &str = "the file's format cannot express this correction; keep it as a patch";

/// Where a sentence stands in the file.
struct Place {
    first_line: u32,
    /// Which of its block's sentences it is.
    rank: usize,
    sentence: Sentence,
}

pub struct Editor {
    dialect: Dialect,
    tag_map: BTreeMap<String, String>,
    /// The tags as the file spells them.
    file_tags: FxHashSet<Tag>,
    /// By running text.
    places: FxHashMap<String, Vec<Place>>,
    /// By first line.
    blocks: BTreeMap<u32, Hunk>,
    /// Whether the blocks are the file's own text, in a format that can take corrections.
    can_edit: bool,
    census: Census,
}

impl Editor {
    /// Finds the `sentences` that are to be amended in the file that they were read from.
    pub fn new<'a>(
        name: &str,
        original: &Original,
        options: &ReadOptions,
        sentences: impl Iterator<Item = &'a Sentence>,
    ) -> Result<Self> {
        let lines = Lines::from_bytes(name, original.bytes().to_vec(), Some(original.encoding()))?;
        let unmapped =
            ReadOptions { tag_map: BTreeMap::new(), source_language: None, ..options.clone() };
        let mut file = SourceFile::new(lines, &unmapped, Purpose::Stream)?;
        let mut editor = Self {
            dialect: file.dialect.clone(),
            tag_map: options.tag_map.clone(),
            file_tags: FxHashSet::default(),
            places: sentences
                .map(|sentence| (sentence.words.text().to_owned(), Vec::new()))
                .collect(),
            blocks: BTreeMap::new(),
            can_edit: !file.block.is_rewritten() && file.dialect.can_edit(""),
            census: Census::default(),
        };
        let (mut previous, mut rank) = (0, 0);
        while let Some(attempt) = file.next_attempt()? {
            let line = file.block.first_line;
            rank = if std::mem::replace(&mut previous, line) == line { rank + 1 } else { 0 };
            let Ok(record) = attempt else { continue };
            if let Dialect::Conllu(_) = editor.dialect {
                editor.census.add(&file.block.text);
            }
            editor.file_tags.extend(&record.sentence.tags);
            if let Some(places) = editor.places.get_mut(record.sentence.words.text()) {
                places.push(Place { first_line: line, rank, sentence: record.sentence });
                let text = &file.block.text;
                editor.can_edit &= file.dialect.can_edit(text)
                    && (!file.block.may_be_rewritten() || original.has_at(line, text));
                editor.blocks.entry(line).or_insert_with(|| Hunk {
                    line,
                    before: text.clone(),
                    after: text.clone(),
                });
            }
        }
        Ok(editor)
    }

    /// Whether corrections can be written in the file's format.
    pub fn can_edit(&self) -> bool {
        self.can_edit
    }

    /// Makes all the `amendments` to `sentence`, or none.
    pub fn amend(&mut self, sentence: &Sentence, amendments: &[Amendment]) -> Result<()> {
        let Place { first_line, rank, sentence: spelled } = self.place_of(sentence)?;
        let (mut text, mut current) = (self.blocks[first_line].after.clone(), spelled.clone());
        for amendment in amendments {
            let amendment = match *amendment {
                Amendment::Tag { word, tag } => {
                    Amendment::Tag { word, tag: self.file_spelling(tag)? }
                }
                other => other,
            };
            let before = current.clone();
            amendment.apply(&mut current)?;
            let amendment = amendment.as_written(&before.words);
            text = self.rewrite(&text, *rank, &before.as_written(), amendment)?;
        }
        let mut collector = Collector::new(BTreeMap::new(), true);
        self.dialect.parse(&text, &mut collector)?;
        let reads_back = collector.found.get(*rank).is_some_and(|found| {
            found.as_ref().is_ok_and(|(_, record)| record.sentence.is_annotated_like(&current))
        });
        ensure!(reads_back, "{INEXPRESSIBLE}");
        let line = *first_line;
        if let Dialect::Conllu(_) = self.dialect {
            validity::check(&self.blocks[&line].after, &text, &self.census)?;
        }
        self.blocks.entry(line).and_modify(|hunk| hunk.after = text);
        Ok(())
    }

    /// The changed blocks, in order.
    pub fn into_hunks(self) -> Vec<Hunk> {
        self.blocks.into_values().filter(|hunk| hunk.before != hunk.after).collect()
    }

    /// The sentence at its line or, if lines have moved, the only one like it.
    fn place_of(&self, sentence: &Sentence) -> Result<&Place> {
        let is_unchanged = |place: &&Place| {
            let tags = place.sentence.tags.iter().map(|&tag| self.mapped(tag)).collect();
            Sentence { tags, ..place.sentence.clone() }.is_annotated_like(sentence)
        };
        let namesakes = self.places.get(sentence.words.text()).map_or(&[][..], Vec::as_slice);
        let at_line = |place: &&Place| place.sentence.origin.line == sentence.origin.line;
        let moved = namesakes.iter().exactly_one().ok().filter(is_unchanged);
        let found = namesakes.iter().filter(at_line).find(is_unchanged).or(moved);
        found.context(
            "the sentence was changed in the file since it was read; reload and look again",
        )
    }

    fn mapped(&self, tag: Tag) -> Tag {
        self.tag_map.get(tag.as_str()).map_or(tag, |mapped| Tag::new(mapped))
    }

    /// The file's own tag that the tag map turns into `tag`.
    fn file_spelling(&self, tag: Tag) -> Result<Tag> {
        let sources =
            self.tag_map.iter().filter(|(_, mapped)| *mapped == tag.as_str()).map(|(own, _)| own);
        let is_itself = self.mapped(tag) == tag;
        match sources.collect_vec()[..] {
            _ if is_itself && self.file_tags.contains(&tag) => Ok(tag),
            [] if is_itself => Ok(tag),
            [only] => Ok(Tag::new(only)),
            _ => bail!(
                "the tag map does not say how the file spells {tag}; keep the correction as a patch"
            ),
        }
    }

    fn rewrite(
        &self,
        block: &str,
        rank: usize,
        sentence: &Sentence,
        amendment: Amendment,
    ) -> Result<String> {
        let mut draft = Draft::of(block);
        let collector = &mut Collector::new(BTreeMap::new(), true);
        match &self.dialect {
            Dialect::Words => lines::amend_words(&mut draft, sentence, amendment)?,
            Dialect::Tagged(notation) => {
                lines::amend_tagged(&mut draft, *notation, sentence, amendment)?
            }
            Dialect::Columns(layout) => {
                lines::amend_columns(&mut draft, *layout, sentence, amendment)?
            }
            Dialect::Conllu(reading) => {
                conllu::amend(&mut draft, reading.column, sentence, amendment)?
            }
            &Dialect::Brackets(leaves) => {
                let spellings = super::brackets::spell(block, leaves, collector)?;
                let spelling = spellings.iter().filter(|tree| !tree.tokens.is_empty()).nth(rank);
                trees::amend(
                    &mut draft,
                    trees::Style::Penn,
                    spelling.context("the tree is gone")?,
                    sentence,
                    amendment,
                )?;
            }
            Dialect::Sinica => {
                let spelling = super::sinica::spell(block, collector)?;
                trees::amend(&mut draft, trees::Style::Sinica, &spelling, sentence, amendment)?;
            }
            other => bail!("{} cannot be corrected in place", other.describe()),
        }
        draft.finish()
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        refusal!("{INEXPRESSIBLE} ({})", fault.cause)
    }
}
