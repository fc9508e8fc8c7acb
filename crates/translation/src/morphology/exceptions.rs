//! `exceptions.tsv`: the forms that no rule is asked for, and the rows that look like slips.

use std::path::Path;

use itertools::Itertools;
use rulebench_corpus as corpus;
use rulebench_corpus::{Corpus, Format, Knowledge, Origin, ReadOptions, Sentence};
use rulebench_engine::Layer;
use rulebench_rules::closest;
use rulebench_text::{Result, Symbol};

use super::Inflector;
use super::features::Bundle;
use super::paradigms::{Paradigms, same_form};

const FILE: &str = "exceptions.tsv";
const COLUMNS: &str = "the columns are lemma, form, features";

#[derive(Debug, Default)]
pub struct Exceptions {
    /// Each row as a sentence of one word.
    rows: Corpus,
    pub(super) paradigms: Paradigms,
}

impl Exceptions {
    /// Those of the rule base in `folder`, if it has any.
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        if !path.metadata().is_ok_and(|file| file.len() > 0) {
            return Ok(Self::default());
        }
        let format = Some(Format::Inflections);
        let options = ReadOptions { format, strict: true, ..ReadOptions::default() };
        let rows = Corpus::from_files(vec![corpus::read(&path, &options)?.sentences]);
        Ok(Self { paradigms: Paradigms::of(rows.sentences()), rows })
    }

    pub fn fingerprint(&self) -> u64 {
        self.rows.fingerprint()
    }
}

struct Row {
    lemma: Symbol,
    form: Symbol,
    features: Bundle,
}

impl Row {
    fn of(row: &Sentence) -> Self {
        let features = Bundle::parse(row.features[0].as_str());
        Self { lemma: row.lemmas[0], form: Symbol::new(row.words.text()), features }
    }
}

impl Inflector {
    /// A remark on each exception that probably never applies.
    pub(super) fn doubtful_exceptions(&self) -> Vec<(Origin, String)> {
        let known = self.known_features();
        let doubt = |sentence: &Sentence| {
            let row = Row::of(sentence);
            let remark = unknown_feature(&row, &known).or_else(|| {
                let Row { lemma, form, .. } = row;
                self.is_reversed(&row)
                    .then(|| format!("`{lemma}` looks like a form of `{form}`; {COLUMNS}"))
            });
            Some((sentence.origin, remark?))
        };
        self.resources.exceptions.rows.sentences().filter_map(doubt).collect()
    }

    /// Those of the rules, the sets, the gold and the manifest.
    fn known_features(&self) -> Vec<Symbol> {
        let Self { rules, file, resources, .. } = self;
        let of_rules = rules.iter().flat_map(|rule| &rule.bundles).flat_map(Bundle::items);
        let members = file.set_names().filter_map(|name| file.set(name)).flatten();
        let tags = resources
            .shared
            .gold(Layer::Forms)
            .known_to(Knowledge::Whole)
            .flat_map(|gold| &gold.tags);
        let of_gold = self.attested(Knowledge::Whole).features().iter().chain(tags);
        let named = of_rules.chain(members).chain(of_gold).copied().chain(file.set_names());
        named.chain(resources.shared.declared_features.iter().copied()).unique().collect()
    }

    /// Whether nothing else has the row's lemma as a lemma, while it is what the row's form would
    /// inflect to, or would fill a gap among that word's exceptions.
    fn is_reversed(&self, &Row { lemma, form, ref features }: &Row) -> bool {
        let listed = self.exceptions();
        let fills_a_gap =
            !listed.cells(form).is_empty() && listed.exactly(form, features).next().is_none();
        !same_form(lemma.as_str(), form.as_str())
            && listed.cells(lemma).len() == 1
            && self.attested(Knowledge::Whole).cells(lemma).is_empty()
            && (fills_a_gap
                || self.makes(form.as_str(), features, lemma.as_str(), Knowledge::Whole))
    }
}

/// With no `known` features there is no telling.
fn unknown_feature(row: &Row, known: &[Symbol]) -> Option<String> {
    let is_bundle =
        |cell: Symbol| Bundle::parse(cell.as_str()).items().iter().all(|item| known.contains(item));
    let unknown =
        row.features.items().iter().find(|it| !known.is_empty() && !known.contains(it))?;
    let hint = match closest(unknown.as_str(), known.iter().map(|name| name.as_str())) {
        _ if is_bundle(row.lemma) || is_bundle(row.form) => format!("; {COLUMNS}"),
        Some(meant) => format!("; did you mean `{meant}`?"),
        None => String::new(),
    };
    Some(format!("no rule, set or gold has the feature `{unknown}`{hint}"))
}
