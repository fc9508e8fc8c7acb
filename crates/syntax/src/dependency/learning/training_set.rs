//! The parser's cross-validated trees, for the learner to correct.

use rulebench_corpus::{Case, CaseId, Cases, Dependency, Knowledge};
use rulebench_engine::stats::commonest_first;
use rulebench_engine::{
    Aim, Change, Column, Effect, Excerpt, LEAST_GAIN_SHARE, Model, Remedy, Site, TrainingSet,
};
use rulebench_rules::{Probe, RuleFile, Scope};
use rulebench_text::{Symbol, parallel};
use rustc_hash::FxHashMap;

use super::draft::{Way, spell_relation};
use crate::dependency::judging::judge::mistake;
use crate::dependency::parsing::parser::{Parser, Task};
use crate::dependency::parsing::selection::correct;
use crate::dependency::parsing::stretch::Stretch;
use crate::dependency::parsing::tree::{Attachment, ROOT, Tree};
use crate::dependency::pictures;
use crate::dependency::rules::context::{Role, Situation};
use crate::dependency::rules::syntax;

const TEMPLATES: &[&str] = &[
    "word",
    "pos",
    "head.word",
    "child.word",
    "child.rel",
    "[-1].word",
    "[+1].word",
    "suffix1",
    "feature",
    "head.feature",
    "pos, [-1].pos",
    "pos, [+1].pos",
    "pos, head.pos",
    "pos, head.rel",
    "pos, child.rel",
    "word, head.pos",
    "word, head.side",
    "word, [-1].pos",
    "word, [+1].pos",
    "pos, [-1].word",
    "pos, [+1].word",
    "head.word, head.side",
    "head.pos, child.word",
    "head.pos, head.distance",
    "head.pos, head[+1].word",
    "head.pos, head[-1].word",
    "head.rel, grand.pos",
    "pos, [-1].pos, [+1].pos",
    "pos, [+1].pos, [+2].pos",
    "[+1].word, [+2].pos, head.side",
    "pos, head.pos, head.side, head.rel",
];

/// For each relation, only the ways that mend the most errors are tried, since every right word
/// has to be tested against each of them.
const MOST_WAYS: usize = 6;

/// The perceptron has already weighed most of what the templates can test, so a weak rule over its
/// errors is an accident that does harm on new text.
const PERCEPTRON_GAIN_SHARE: usize = 4000;

/// The words that one kind of rule can change: their relation, and the way to their new governor.
type Head = (Symbol, Way);

/// A parsed stretch.
#[derive(Clone)]
pub struct Piece<'a> {
    pub case: CaseId,
    pub stretch: Stretch<'a>,
    pub knowledge: Knowledge,
    pub tree: Tree,
    /// The whole sentence's arcs.
    pub gold: &'a [Dependency],
}

impl Piece<'_> {
    fn answer(&self, word: usize) -> Attachment {
        self.stretch.attachment(self.gold, word)
    }

    fn is_right(&self, word: usize) -> bool {
        self.tree.attachment(word) == self.answer(word)
    }

    /// How `tree` differs from this piece's.
    pub fn changes(&self, tree: &Tree) -> Vec<Change> {
        let changed =
            tree.words().filter(|&word| tree.attachment(word) != self.tree.attachment(word));
        let change = |word: usize| {
            let is_right = tree.attachment(word) == self.answer(word);
            let effect = Effect::of_change(self.is_right(word), is_right);
            Change { case: self.case, span: self.stretch.span(word), effect }
        };
        changed.map(change).collect()
    }
}

#[derive(Clone)]
pub struct DependencyTrainingSet<'a> {
    parser: &'a Parser,
    cases: &'a Cases,
    /// By case.
    pieces: Vec<Vec<Piece<'a>>>,
    /// The name of each head, as [`Site::head`] has it.
    heads: FxHashMap<Symbol, Head>,
    ways: FxHashMap<Symbol, Vec<(Way, Symbol)>>,
}

impl<'a> DependencyTrainingSet<'a> {
    pub fn new(parser: &'a Parser, cases: &'a Cases) -> Self {
        let pieces = |Case { id: case, gold, knowledge, .. }: Case<'a>| {
            let piece = |stretch| Piece {
                case,
                stretch,
                knowledge,
                tree: parser.parse(Task::new(stretch, knowledge)).tree,
                gold: &gold.dependencies,
            };
            Stretch::cut(gold).map(piece).collect()
        };
        let pieces = cases.map_all(pieces);
        let mut training_set =
            Self { parser, cases, pieces, heads: FxHashMap::default(), ways: FxHashMap::default() };
        for head @ (relation, way) in training_set.heads_by_errors() {
            let ways = training_set.ways.entry(relation).or_default();
            if ways.len() < MOST_WAYS || way == Way::Stay {
                let name = Symbol::new(&format!("{relation} {way:?}"));
                ways.push((way, name));
                training_set.heads.insert(name, head);
            }
        }
        training_set
    }

    fn situation<'s>(&'s self, piece: &'s Piece<'_>) -> Situation<'s> {
        self.parser.situation(piece.stretch, piece.knowledge, &piece.tree)
    }

    fn heads_by_errors(&self) -> Vec<Head> {
        let mut errors: FxHashMap<Head, usize> = FxHashMap::default();
        for piece in self.pieces.iter().flatten() {
            for word in piece.stretch.words().filter(|&word| !piece.is_right(word)) {
                for way in Way::all_to(&self.situation(piece), word, piece.answer(word).governor) {
                    *errors.entry((piece.tree.relation(word), way)).or_default() += 1;
                }
            }
        }
        commonest_first(errors).map(|(head, _)| head).collect()
    }

    #[inline]
    fn locate(&self, case: CaseId, index: u32) -> (&Piece<'a>, usize) {
        let pieces = &self.pieces[case.index()];
        let piece =
            &pieces[pieces.partition_point(|piece| piece.stretch.index(1) <= index as usize) - 1];
        (piece, index as usize + 1 - piece.stretch.index(1))
    }

    /// What a rule that goes `way` would have to do at `word`, if it can make a difference there.
    fn remedy(&self, piece: &Piece<'_>, word: usize, way: Way) -> Option<Remedy> {
        let (governor, gold) = (way.governor(&self.situation(piece), word)?, piece.answer(word));
        let moves = piece.tree.governor(word) != Some(governor);
        match piece.is_right(word) {
            _ if way == Way::Stay && governor == ROOT => None,
            true => (moves || way == Way::Stay).then_some(Remedy::Leave),
            false => (governor == gold.governor).then_some(Remedy::Action(gold.relation)),
        }
    }

    /// The trees that the one rule in `file` changes, each with its case and its place there.
    fn corrected(&self, file: &RuleFile) -> Vec<(usize, usize, Tree)> {
        let Some(rule) = syntax::compile(file, &self.parser.treebank).0.pop() else {
            return Vec::new();
        };
        let corrected = |(place, piece): (usize, &Piece<'_>)| {
            let decisions = rule.decisions(&self.situation(piece));
            let mut tree = (!decisions.is_empty()).then(|| piece.tree.clone())?;
            decisions.iter().for_each(|decision| correct(&mut tree, decision));
            Some((piece.case.index(), place, tree))
        };
        parallel::flat_map(&self.pieces, |pieces| pieces.iter().enumerate().filter_map(corrected))
    }
}

impl TrainingSet for DependencyTrainingSet<'_> {
    fn default_templates(&self) -> &'static [&'static str] {
        TEMPLATES
    }

    fn least_gain_share(&self) -> usize {
        match self.parser.model {
            Model::Perceptron => PERCEPTRON_GAIN_SHARE,
            _ => LEAST_GAIN_SHARE,
        }
    }

    /// Templates are filled before a new governor is chosen.
    fn scope<'a>(&'a self, file: &'a RuleFile) -> Scope<'a> {
        Scope {
            anchors: Role::NAMES_WITHOUT_GOVERNOR,
            ..syntax::scope(file, &self.parser.treebank)
        }
    }

    fn duplicate(&self) -> Box<dyn TrainingSet + '_> {
        Box::new(self.clone())
    }

    fn sites(&self) -> Vec<Site> {
        let mut sites = Vec::new();
        for piece in self.pieces.iter().flatten() {
            for word in piece.stretch.words() {
                let ways = self.ways.get(&piece.tree.relation(word)).into_iter().flatten();
                sites.extend(ways.filter_map(|&(way, head)| {
                    let index = piece.stretch.index(word) as u32;
                    Some(Site {
                        case: piece.case,
                        index,
                        head,
                        remedy: self.remedy(piece, word, way)?,
                    })
                }));
            }
        }
        sites
    }

    fn is_current(&self, site: &Site) -> bool {
        let ((piece, word), (relation, way)) =
            (self.locate(site.case, site.index), self.heads[&site.head]);
        piece.tree.relation(word) == relation && self.remedy(piece, word, way) == Some(site.remedy)
    }

    fn read(&self, probe: &Probe, sites: &[Site]) -> Column {
        let mut column = Column::default();
        for site in sites {
            let (piece, word) = self.locate(site.case, site.index);
            column.push(probe, &self.situation(piece).as_attached(word));
        }
        column
    }

    fn draft(&self, head: Symbol, action: Symbol, condition: &str) -> String {
        let (relation, way) = self.heads[&head];
        let verb = if way == Way::Stay { "RELABEL" } else { "REATTACH" };
        way.spell(&format!("{verb} {}", spell_relation(relation)), Some(action), condition)
    }

    fn trial(&self, file: &RuleFile) -> Vec<Change> {
        let corrected = self.corrected(file).into_iter();
        corrected.flat_map(|(case, place, tree)| self.pieces[case][place].changes(&tree)).collect()
    }

    fn commit(&mut self, file: &RuleFile) {
        for (case, place, tree) in self.corrected(file) {
            self.pieces[case][place].tree = tree;
        }
    }

    fn excerpt(&self, change: &Change) -> Excerpt {
        let (piece, word) = self.locate(change.case, change.span.start);
        let sentence = self.cases.get(change.case).gold;
        let arc = piece.stretch.dependency(piece.tree.attachment(word));
        pictures::excerpt(sentence, change.span, pictures::arc_name(sentence, arc))
    }

    fn is_aimed_at(&self, site: &Site, aim: &Aim) -> bool {
        let (piece, word) = self.locate(site.case, site.index);
        let (symbol, lexicon) = (piece.stretch.symbol(word), self.situation(piece).lexicon);
        match aim {
            Aim::Word(aimed) => symbol == *aimed,
            Aim::Ambiguity(tags) => tags.iter().all(|tag| lexicon.tags(symbol).contains(tag)),
            Aim::Confusion { got, gold } => {
                let arc = piece.stretch.dependency(piece.tree.attachment(word));
                let mistake = mistake(self.cases.get(site.case).gold, site.index as usize, arc);
                (mistake.got, mistake.gold) == (*got, *gold)
            }
        }
    }
}
