//! Warns when rules and corpora do not speak of the same tags.

use std::collections::BTreeSet;

use itertools::Itertools;
use rulebench_corpus::{Corpus, Knowledge, Tag};
use rulebench_engine::Program;
use rulebench_rules::{TokenKind, lex};
use rustc_hash::FxHashSet;

use crate::{Notice, StageKind, Workspace};

const TAGS_SHOWN: usize = 6;
const REMEDY: &str = "`tag_map` in rulebase.ron can map one set to the other";

impl Workspace {
    /// A warning if the gold lacks most of the tags that the program's rules name.
    pub fn tag_set_warning(&self, program: &dyn Program) -> Option<Notice> {
        use StageKind::{Dependency, Segmentation, Tagging};
        let (stage, resources) = (StageKind::from(program.stage()), self.engine().resources());
        let source = self.rules_text(stage);
        let applies = matches!(stage, Segmentation | Tagging | Dependency);
        if !applies || source.is_empty() || resources.gold(Tagging).is_empty() {
            return None;
        }
        let known: FxHashSet<&str> = resources.tags().iter().map(|tag| tag.as_str()).collect();
        let words = lex(source).into_iter().filter(|token| token.kind == TokenKind::Word);
        let named: BTreeSet<&str> = words
            .map(|token| token.text(source))
            .filter(|word| known.contains(word))
            .chain(program.diagnostics().iter().filter_map(|it| Some(it.unknown_tag?.as_str())))
            .collect();
        let readings = resources.lexicon(Knowledge::Whole).tag_set().iter();
        let used = readings.filter(|it| it.count > 0).map(|it| it.tag.as_str()).collect_vec();
        let missing = named.iter().copied().filter(|tag| !used.contains(tag)).collect_vec();
        (missing.len() > 1 && 3 * missing.len() > 2 * named.len()).then(|| {
            Notice::warning(format!(
                "the gold's tag set does not match {stage}.rules: the rules name {}, but the gold \
                 has {}; {REMEDY}",
                some_of(&missing),
                some_of(&used),
            ))
        })
    }
}

/// A warning if many words of `corpus`, which is called `name`, have tags that `gold` never uses.
pub(crate) fn foreign_tags(name: &str, corpus: &Corpus, gold: &Corpus) -> Option<Notice> {
    let given = Some(corpus.tag_counts()).filter(|tags| !tags.is_empty())?;
    let known: FxHashSet<Tag> = gold.tag_counts().into_iter().map(|(tag, _)| tag).collect();
    let words = |counts: &[(Tag, usize)]| counts.iter().map(|(_, count)| count).sum::<usize>();
    let foreign = given.iter().copied().filter(|(tag, _)| !known.contains(tag)).collect_vec();
    (!known.is_empty() && 2 * words(&foreign) > words(&given)).then(|| {
        let names = foreign.iter().map(|(tag, _)| tag.as_str()).collect_vec();
        Notice::warning(format!(
            "the tag set of {name} does not match the gold's, which has no {}; {REMEDY}",
            some_of(&names)
        ))
    })
}

fn some_of(tags: &[&str]) -> String {
    let more = if tags.len() > TAGS_SHOWN { " …" } else { "" };
    format!("{}{more}", tags.iter().take(TAGS_SHOWN).join(" "))
}
