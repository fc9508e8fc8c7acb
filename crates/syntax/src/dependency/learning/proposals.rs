//! General rules that can stand in for the large frames of frequent words.
//!
//! A frequent word has hundreds of governors in its frame, yet often a line says it all: 了 depends
//! on the verb just before it. Such a rule is proposed if it is nearly always right and the parser
//! does no worse with it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{Case, Cases, Tag};
use rulebench_engine::{Aim, Candidate, CandidateExample, Change, Effect, LearnOptions};
use rulebench_rules::{RuleFile, RuleId, edit, literal};
use rulebench_text::control::Control;
use rulebench_text::{Ordered, Symbol, parallel};
use rustc_hash::FxHashMap;

use super::draft::Way;
use super::training_set::Piece;
use crate::dependency::parsing::parser::{Parser, Search, Task};
use crate::dependency::parsing::stretch::Stretch;
use crate::dependency::parsing::tree::Tree;
use crate::dependency::pictures;

const MOST_WORDS: usize = 60;
/// A rule must be right this many times, this often, and on this share of the word's uses.
const LEAST_RIGHT: u32 = 15;
const LEAST_RATE: f64 = 0.95;
const LEAST_COVERAGE: f64 = 0.4;
/// A neighbour's tag is listed on no less evidence.
const LEAST_PER_TAG: u32 = 4;
/// Whoever asks for general rules alone wants the frames put into words, and can bear the loss of
/// one arc in this many uses.
const USES_PER_LOSS: usize = 50;
const MOST_EXAMPLES: usize = 6;

/// One use of a frequent word.
#[derive(Clone, Copy)]
struct Use<'a> {
    case: Case<'a>,
    stretch: Stretch<'a>,
    word: usize,
}

/// How often a rule would be right, and how often it would fire.
#[derive(Clone, Copy, Debug, Default)]
struct Record {
    right: u32,
    fired: u32,
}

impl Record {
    fn sum(records: impl IntoIterator<Item = Self>) -> Self {
        let add = |a: Self, b: Self| Self { right: a.right + b.right, fired: a.fired + b.fired };
        records.into_iter().fold(Self::default(), add)
    }

    fn is_sound(self) -> bool {
        self.right >= LEAST_PER_TAG && f64::from(self.right) >= LEAST_RATE * f64::from(self.fired)
    }
}

/// A rule for one word, but for the tags that it allows a neighbour.
#[derive(Clone, Copy, Debug)]
struct Shape {
    way: Way,
    relation: Option<Symbol>,
    /// The offset of the neighbour whose tag is tested; 0 for none.
    neighbour: isize,
}

/// A shape's record by the neighbour's tag.
struct RecordByTag(BTreeMap<Tag, Record>);

impl RecordByTag {
    fn new(parser: &Parser, uses: &[Use<'_>], shape: Shape) -> Self {
        let mut by_tag: BTreeMap<Tag, Record> = BTreeMap::new();
        for &Use { case, stretch, word } in uses {
            let (tree, gold) = (
                Tree::unattached(stretch.len()),
                stretch.attachment(&case.gold.dependencies, word),
            );
            let governor =
                shape.way.governor(&parser.situation(stretch, case.knowledge, &tree), word);
            let neighbour =
                word.checked_add_signed(shape.neighbour).filter(|it| stretch.words().contains(it));
            if let Some((governor, neighbour)) = governor.zip(neighbour) {
                let record = by_tag.entry(stretch.tag(neighbour)).or_default();
                record.fired += 1;
                record.right += u32::from(
                    gold.governor == governor
                        && shape.relation.is_none_or(|it| it == gold.relation),
                );
            }
        }
        Self(by_tag)
    }

    /// The tags under which the rule is sound, and its record with them.
    fn sound(&self) -> (Vec<Tag>, Record) {
        let sound = self.0.iter().map(|(&tag, &all)| (tag, all)).filter(|(_, all)| all.is_sound());
        let (tags, records): (Vec<_>, Vec<_>) = sound.unzip();
        (tags, Record::sum(records))
    }
}

/// The body of the rule that best describes `uses`, which are of one word with one tag, and its
/// record.
fn draft(parser: &Parser, uses: &[Use<'_>]) -> Option<(String, Record)> {
    let arcs = uses.iter().flat_map(|&Use { case, stretch, word }| {
        let (tree, gold) =
            (Tree::unattached(stretch.len()), stretch.attachment(&case.gold.dependencies, word));
        let ways =
            Way::all_to(&parser.situation(stretch, case.knowledge, &tree), word, gold.governor);
        ways.into_iter().flat_map(move |way| [(way, Some(gold.relation)), (way, None)])
    });
    let least = (LEAST_COVERAGE * uses.len() as f64).max(LEAST_RIGHT.into());
    let common = arcs.counts().into_iter().filter(|&(_, count)| count as f64 >= least);
    let shapes = common.map(|(arc, _)| arc).ordered().cartesian_product([0, -1, 1]);
    let by_tags = shapes.map(|((way, relation), neighbour)| {
        let shape = Shape { way, relation, neighbour };
        (shape, RecordByTag::new(parser, uses, shape))
    });
    // A rule that also names the relation says more, and one with no list of tags reads better.
    let merit = |(shape, by_tag): &(Shape, RecordByTag)| {
        let (_, record) = by_tag.sound();
        let worth = (record.right - 4 * (record.fired - record.right)) as usize;
        worth * (20 + 4 * usize::from(shape.relation.is_some()) + usize::from(shape.neighbour == 0))
    };
    let covering = by_tags.filter(|(_, by_tag)| f64::from(by_tag.sound().1.right) >= least);
    let (shape, by_tag) = covering.min_by_key(|entry| Reverse(merit(entry)))?;
    let Use { stretch, word, .. } = uses[0];
    let mut tests = format!(
        "word={}, pos={}",
        literal(stretch.text(word)),
        literal(stretch.tag(word).as_str())
    );
    if shape.neighbour != 0 {
        let tags = by_tag.sound().0.iter().map(|tag| literal(tag.as_str())).join("|");
        tests += &format!(", [{:+}].pos={tags}", shape.neighbour);
    }
    Some((shape.way.spell("ATTACH", shape.relation, &tests), by_tag.sound().1))
}

/// The uses of each frequent word and tag, the most frequent first.
fn frequent_words<'a>(cases: &'a Cases, only: Option<Symbol>) -> Vec<Vec<Use<'a>>> {
    let mut uses: FxHashMap<(Symbol, Tag), Vec<Use<'a>>> = FxHashMap::default();
    for case in cases.iter() {
        for stretch in Stretch::cut(case.gold) {
            for word in
                stretch.words().filter(|&word| only.is_none_or(|only| stretch.symbol(word) == only))
            {
                uses.entry((stretch.symbol(word), stretch.tag(word))).or_default().push(Use {
                    case,
                    stretch,
                    word,
                });
            }
        }
    }
    let ranked = uses.into_iter().ordered_by_key(|(key, uses)| (Reverse(uses.len()), *key));
    ranked.map(|(_, uses)| uses).take(MOST_WORDS).collect()
}

/// The parser's own work on the stretches that a proposal touches, kept between proposals.
type Baselines<'a> = FxHashMap<(usize, usize), (Piece<'a>, Vec<Arc<Search>>)>;

/// What the rule `body` would change among the stretches of `uses`, each change with the arc
/// before and after it. `None` if other rules already decide all that it does.
fn trial<'a>(
    parser: &Parser,
    body: &str,
    options: &str,
    uses: &[Use<'a>],
    baselines: &mut Baselines<'a>,
) -> Option<Vec<(Change, [String; 2])>> {
    let name = edit::unused_name("trial", |name| parser.file.rule(name).is_some());
    let source = edit::append(parser.file.source(), &format!("RULE {name} {options}\n{body}"));
    let extended =
        Parser::new(Arc::clone(&parser.treebank), Arc::new(RuleFile::parse(&source)), parser.model);
    let key = |it: &Use<'_>| (it.case.id.index(), it.stretch.index(1));
    let uses = uses.iter().dedup_by(|a, b| key(a) == key(b)).collect_vec();
    if !adds_something(&extended, name, &uses) {
        return None;
    }
    let baseline = |it: &&Use<'a>| {
        let (stretch, knowledge) = (it.stretch, it.case.knowledge);
        let parse = parser.parse(Task::new(stretch, knowledge));
        (
            key(it),
            (
                Piece {
                    case: it.case.id,
                    gold: &it.case.gold.dependencies,
                    stretch,
                    knowledge,
                    tree: parse.tree,
                },
                parse.searches,
            ),
        )
    };
    let missing = uses.iter().filter(|it| !baselines.contains_key(&key(it))).collect_vec();
    baselines.extend(parallel::map_owned(missing, baseline));
    let changes = parallel::flat_map(&uses, |it| {
        let (piece, searches) = &baselines[&key(it)];
        // Fitting the weights again for each trial would take a pass over the whole gold.
        let weights = Some(parser.weights(piece.knowledge));
        let task = Task { searches, weights, ..Task::new(piece.stretch, piece.knowledge) };
        let tree = extended.parse(task).tree;
        piece.changes(&tree).into_iter().filter_map(move |change| {
            let word = piece.stretch.word_at(change.span.start as usize)?;
            let arcs = [&piece.tree, &tree].map(|tree| {
                pictures::arc_name(it.case.gold, piece.stretch.dependency(tree.attachment(word)))
            });
            Some((change, arcs))
        })
    });
    Some(changes)
}

/// Whether `rule` mostly attaches words that no earlier rule has.
fn adds_something(parser: &Parser, rule: RuleId, uses: &[&Use<'_>]) -> bool {
    let acts = uses
        .iter()
        .flat_map(|it| parser.select(Task::new(it.stretch, it.case.knowledge), &mut |_| {}).acts);
    let removed = acts.filter(|act| act.rule == rule).map(|act| act.removed).collect_vec();
    2 * removed.iter().filter(|&&removed| removed > 0).count() > removed.len()
}

pub fn propose(
    parser: &Parser,
    cases: &Cases,
    wanted: &LearnOptions,
    control: &Control,
    offer: &mut dyn FnMut(Candidate),
) {
    let only = match wanted.aim {
        None => None,
        Some(Aim::Word(word)) => Some(word),
        Some(_) => return,
    };
    let options = parser.file.options_to_run_last();
    let mut baselines = Baselines::default();
    for uses in frequent_words(cases, only).iter().take_while(|_| !control.is_cancelled()) {
        let Some((body, Record { right, fired })) = draft(parser, uses) else { continue };
        let Some(changes) = trial(parser, &body, &options, uses, &mut baselines) else { continue };
        let with =
            |effect: Effect| changes.iter().filter(move |(change, _)| change.effect == effect);
        let [fixed, broken] =
            [Effect::Fixed, Effect::Broken].map(|effect| with(effect).count() as u32);
        let example = |(change, [before, got]): &(Change, [String; 2])| {
            let sentence = cases.get(change.case).gold;
            CandidateExample {
                effect: change.effect,
                origin: sentence.origin,
                before: before.clone(),
                excerpt: pictures::excerpt(sentence, change.span, got.clone()),
            }
        };
        let examples = [Effect::Fixed, Effect::Broken]
            .into_iter()
            .flat_map(|effect| with(effect).take(MOST_EXAMPLES));
        let word = uses[0].stretch.text(uses[0].word);
        let name = format!("frame-{}", if literal(word) == word { word } else { "mark" });
        let allowance = if wanted.only_general { uses.len() / USES_PER_LOSS } else { 0 };
        if fixed + allowance as u32 >= broken {
            let (options, examples) = (options.clone(), examples.map(example).collect());
            offer(Candidate {
                name,
                body,
                options,
                fixed,
                broken,
                fired,
                correct: right,
                word: Some(word.to_owned()),
                examples,
                ..Candidate::default()
            });
        }
    }
}
