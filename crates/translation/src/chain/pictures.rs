//! Trees, word choices and translations as the screen shows them.

use itertools::Itertools;
use rulebench_corpus::{Case, Knowledge, NodeId, Tree};
use rulebench_engine::StageId;
use rulebench_engine::picture::{Cell, Link, Mark, Picture, Tier, TreeFigure};
use rulebench_rules::RuleId;
use rulebench_text::{Span, Symbol};
use rustc_hash::FxHashMap;

use super::judge::{Attempt, reference};
use super::translator::{Target, Translator};
use crate::morphology;
use crate::morphology::Source;
use crate::rewriting::{Id, Provenance, Rendering, Shape, SourceWords, TargetTree};
use crate::synthesis::{Inflections, Surface};

/// How a word that is left out is shown.
const NOTHING: &str = "∅";
const TRANSLATIONS_SHOWN: usize = 3;

type History<'a> = &'a [(Id, StageId, RuleId)];

fn shown(text: &str) -> &str {
    if text.is_empty() { NOTHING } else { text }
}

/// The best translation of each word, on one line.
pub(super) fn outline(tree: &TargetTree, source: &SourceWords) -> String {
    tree.first_reading().map(|word| shown(tree.best_text(word, source))).join(" ")
}

pub(super) fn tree_figure(tree: &TargetTree, source: &SourceWords, focus: &[Id]) -> TreeFigure {
    let nodes = tree.nodes().collect_vec();
    let is_leaf = |id: &Id| tree[*id].daughters.is_empty();
    let label = |&word: &Id| match tree.renderings(word) {
        [] | [_] => shown(tree.best_text(word, source)).to_owned(),
        several => {
            several.iter().take(TRANSLATIONS_SHOWN).map(|it| shown(it.text.as_str())).join("|")
        }
    };
    let words = nodes.iter().filter(|id| is_leaf(id)).map(label).collect_vec();
    let (mut copy, mut marks, mut unplaced) = (Tree::default(), Vec::new(), words.len());
    let mut copies: FxHashMap<Id, NodeId> = FxHashMap::default();
    for id in nodes.into_iter().rev() {
        let node = &tree[id];
        let category = if node.shape == Shape::Choice { Symbol::new("OR") } else { node.category };
        let made = if is_leaf(&id) {
            unplaced -= 1;
            copy.add_word(category, unplaced)
        } else {
            copy.add_phrase(
                category,
                node.daughters.iter().map(|daughter| copies[daughter]).collect(),
            )
        };
        copy[made].head = node.daughters.iter().position(|&daughter| Some(daughter) == node.head);
        let features = tree
            .own_features(id)
            .flat_map(|(name, values)| values.iter().map(move |&value| (name, value)));
        copy[made].features = features.collect();
        copies.insert(id, made);
        marks.push(match () {
            () if focus.contains(&id) => Mark::Focus,
            () if tree.is_unknown(id) => Mark::Wrong,
            () => Mark::Plain,
        });
    }
    TreeFigure { label: "target".to_owned(), tree: copy, words, marks }
}

fn entry_cell(source: &SourceWords, position: usize) -> Cell {
    Cell::word(source.written.get(position), source.lemmas[position], Mark::Plain)
}

fn with_odds(rendering: &Rendering) -> String {
    format!("{} {:.0}%", shown(rendering.text.as_str()), 100.0 * rendering.score.exp())
}

/// Each source word with its translations.
pub(super) fn choices(tree: &TargetTree, source: &SourceWords) -> Option<Picture> {
    let row = |word: Id| {
        let (position, renderings) = (tree[word].position()?, tree.renderings(word));
        let translations = match tree.is_unknown(word) {
            true => Cell::marked("unknown", Mark::Wrong),
            false => Cell::plain(renderings.iter().map(with_odds).join(", ")),
        };
        Some(vec![
            entry_cell(source, position),
            Cell::plain(source.tags[position].as_str()),
            translations,
        ])
    };
    Picture::table("Word choice", ["word", "tag", "translations"], tree.words().filter_map(row))
}

/// The output words, each leading to its lexicon entry and its rules. The histories are those of
/// the tree before ranking and of the row after it.
pub(super) fn provenance(
    surface: &Surface,
    target: &Target,
    (of_tree, of_row): (History<'_>, History<'_>),
    inflections: Inflections<'_>,
) -> Vec<Tier> {
    let written = surface.written(&target.source);
    let forms = inflections.inflect(&written.iter().map(|word| word.lexeme.clone()).collect_vec());
    let mut tiers = ["output", "source", "from"].map(|label| Tier::new(label, []));
    for (word, form) in written.iter().zip(forms) {
        let position = surface.tree[word.node].position();
        let entry =
            position.map_or_else(Cell::default, |position| entry_cell(&target.source, position));
        // A word inside an alternative is a copy of the one that transfer rules touched.
        let original = target
            .tree
            .nodes()
            .find(|&id| position.is_some() && target.tree[id].position() == position);
        let earlier =
            of_tree.iter().filter(|(id, ..)| [word.ranked, original].contains(&Some(*id)));
        let rules = earlier.chain(of_row.iter().filter(|(id, ..)| *id == word.node));
        let rules = rules.map(|&(_, stage, rule)| (stage, rule)).chain(match form.source {
            Source::Rule(rule) => Some((morphology::STAGE, rule)),
            _ => None,
        });
        let links = entry
            .links
            .iter()
            .cloned()
            .chain(rules.unique().map(|(stage, rule)| Link::Rule(stage, rule)));
        let mark = Mark::Wrong.when(surface.tree.is_unknown(word.node));
        let from = surface
            .tree
            .renderings(word.node)
            .first()
            .map(|best| best.provenance)
            .unwrap_or_default();
        let cells = [
            Cell { text: form.text, mark, links: links.collect() },
            entry,
            Cell::marked(from.to_string(), mark),
        ];
        tiers.iter_mut().zip(cells).for_each(|(tier, cell)| tier.cells.push(cell));
    }
    tiers.into()
}

impl Translator {
    /// Source, output and reference, and the output without each rule that rewrote `focus`.
    pub(super) fn comparison(&self, case: Case<'_>, focus: Span) -> Option<Picture> {
        let start = self.begin(case.into());
        let attempt = self.attempt(&start, case, None);
        let given = |label, text| [label, "", text].map(Cell::plain);
        let made = |label: Cell, Attempt { output, chrf, .. }: &Attempt| {
            [label, Cell::plain(format!("{chrf:.1}")), Cell::plain(output)]
        };
        let mut rows = vec![
            given("source", case.gold.words.text()),
            made(Cell::plain("output"), &attempt),
            given("reference", reference(case)),
        ];
        let near = attempt.uses.iter().filter(|it| it.span == focus || it.span.overlaps(focus));
        for rule in near.map(|applied| applied.rule).unique() {
            let other = self.attempt(&start, case, Some(rule));
            let label = Cell { text: format!("without {rule}"), ..Cell::rule(self.stage, rule) };
            rows.extend((other.output != attempt.output).then(|| made(label, &other)));
        }
        Picture::table("Translation", ["", "chrF", "text"], rows)
    }

    /// The translations of `word` out of context, in general and in each domain.
    pub(super) fn equivalents(&self, word: &str) -> Option<Picture> {
        let lemma = word.to_lowercase();
        let row = |domain: Option<Symbol>| {
            let renderings =
                self.chooser(Knowledge::Whole, domain).choose(&lemma, word, Symbol::EMPTY, &[]);
            let known = renderings.iter().filter(|it| it.provenance != Provenance::Unknown);
            let listed =
                known.map(|it| format!("{} ({})", with_odds(it), it.provenance)).join(", ");
            let name = domain.map_or("any", Symbol::as_str);
            (!listed.is_empty()).then(|| vec![Cell::plain(name), Cell::plain(listed)])
        };
        let domains = std::iter::once(None).chain(self.resources.domains().into_iter().map(Some));
        Picture::table("Word choice", ["domain", "translations"], domains.filter_map(row))
    }
}
