//! Parses as excerpts, pictures and traces.

use itertools::Itertools;
use rulebench_corpus::{Dependency, Knowledge, Sentence};
use rulebench_engine::picture::{Cell, Figure, Mark, Picture};
use rulebench_engine::weighing::Weights;
use rulebench_engine::{Excerpt, Model, Trace, TraceStep};
use rulebench_rules::RuleId;
use rulebench_text::{Ordered, Span};

use super::STAGE;
use super::model::ranker::MatrixCell;
use super::parsing::parser::{Event, Parser, Task};
use super::parsing::selection::Act;
use super::parsing::stretch::{Stretch, word_name};
use super::parsing::tree::{ROOT, Tree};
use super::parsing::weighing::Weighed;
use super::rules::decision::{Decision, Demands, Verb};

/// The most decisions or governors that a line of a trace spells out.
const MOST_LISTED: usize = 4;

/// As in `nsubj of 学习(4)`.
pub fn arc_name(sentence: &Sentence, arc: Dependency) -> String {
    match arc.governor {
        Some(index) => {
            format!("{} of {}", arc.relation, word_name(&sentence.words, index as usize))
        }
        None => arc.relation.to_string(),
    }
}

pub fn excerpt(sentence: &Sentence, span: Span, got: String) -> Excerpt {
    let gold = arc_name(sentence, sentence.dependencies[span.start as usize]);
    Excerpt { got, gold, ..Excerpt::around(&sentence.words, span) }
}

/// The governor that makes `decision` right or wrong: of many forbidden ones, the gold's.
pub fn governor_at_issue(decision: &Decision, stretch: Stretch<'_>, gold: &[Dependency]) -> usize {
    let gold = stretch.attachment(gold, decision.word).governor;
    if decision.governors.contains(gold) { gold } else { decision.governor() }
}

pub fn decision_against_gold(
    decision: &Decision,
    stretch: Stretch<'_>,
    gold: &[Dependency],
) -> String {
    let others = match decision.governors.len() {
        1 => String::new(),
        count => format!(" or {} more", count - 1),
    };
    phrase(decision, &(stretch.name(governor_at_issue(decision, stretch, gold)) + &others))
}

fn phrase(decision: &Decision, governors: &str) -> String {
    let negation = if decision.verb == Verb::Forbid { "not " } else { "" };
    match decision.relations.is_empty() {
        true => format!("{negation}under {governors}"),
        false => format!("{negation}{} of {governors}", decision.relations.iter().join("|")),
    }
}

/// The first few of `items`, and how many more there are.
fn listed(items: Vec<String>, separator: &str) -> String {
    let more = (items.len() > MOST_LISTED).then(|| format!("{} more", items.len() - MOST_LISTED));
    items.into_iter().take(MOST_LISTED).chain(more).join(separator)
}

pub fn arcs(
    title: &str,
    sentence: &Sentence,
    got: Vec<Dependency>,
    gold: &[Dependency],
) -> Picture {
    let words = sentence.words.iter().map(String::from).collect();
    Picture::new(
        title,
        Figure::Arcs { words, tags: sentence.tags.clone(), got, gold: gold.to_vec() },
    )
}

/// Each rule's acts, the matrix with what was pruned from it, and the model's choice.
pub fn trace(
    parser: &Parser,
    sentence: &Sentence,
    knowledge: Knowledge,
    gold: &[Dependency],
) -> Trace {
    let mut trace = Trace::new();
    for stretch in Stretch::cut(sentence) {
        let tracer = Tracer { stretch, sentence, gold, weights: parser.weights(knowledge) };
        parser.parse_watched(Task::new(stretch, knowledge), &mut |event| match event {
            Event::Acted(acts @ [first, ..], tree) => {
                trace.push(tracer.rule_step(first, acts, tree))
            }
            Event::Ranked(demands, tree) => {
                let demands = Demands::new(stretch.len(), demands);
                let ranker = |model| parser.treebank.ranker(model, knowledge);
                if parser.model == Model::Perceptron {
                    let frames = ranker(Model::Frames);
                    trace.push(tracer.matrix_step(
                        "for comparison, the frames' matrix",
                        &frames.survey(stretch, &demands),
                        &frames.best_tree(stretch, &demands),
                    ));
                }
                let cells = ranker(parser.model).survey(stretch, &demands);
                trace.push(tracer.matrix_step("matrix", &cells, tree));
                let summary = format!("best tree by the model `{}`", parser.model);
                trace.push(step(None, summary, vec![tracer.tree_picture(tree)]));
            }
            Event::Weighed(weighed, tree) => trace.extend(tracer.weighing_step(weighed, tree)),
            _ => {}
        });
    }
    trace
}

fn step(rule: Option<RuleId>, summary: String, pictures: Vec<Picture>) -> TraceStep {
    TraceStep { stage: STAGE, rule, summary, pictures }
}

struct Tracer<'a> {
    stretch: Stretch<'a>,
    sentence: &'a Sentence,
    /// Empty for new text.
    gold: &'a [Dependency],
    weights: &'a Weights,
}

impl Tracer<'_> {
    fn rule_step(&self, first: &Act, acts: &[Act], tree: &Tree) -> TraceStep {
        let told = |act: &Act| {
            let governors = act.decision.governors.iter().map(|node| self.stretch.name(node));
            let phrase = phrase(&act.decision, &listed(governors.collect(), ", "));
            [self.stretch.name(act.decision.word), phrase]
        };
        let row = |act: &Act| {
            let is_wrong = !self.gold.is_empty()
                && !act.decision.agrees_with(self.stretch.attachment(self.gold, act.decision.word));
            let mark = match act.shadowed_by {
                Some(_) => Mark::Pruned,
                None if is_wrong => Mark::Wrong,
                None => Mark::Plain,
            };
            let shadowed_by = act.shadowed_by.map(|rule| Cell::rule(STAGE, rule));
            told(act)
                .map(|text| Cell::marked(text, mark))
                .into_iter()
                .chain([shadowed_by.unwrap_or_default()])
                .collect_vec()
        };
        let header = ["word", "decision", "shadowed by"];
        let mut pictures =
            Vec::from_iter(Picture::table("Decisions", header, acts.iter().map(row)));
        pictures.extend((!first.decision.verb.selects()).then(|| self.tree_picture(tree)));
        let done =
            acts.iter().filter(|act| act.shadowed_by.is_none()).map(|act| told(act).join(": "));
        let summary = Some(listed(done.collect(), "; ")).filter(|summary| !summary.is_empty());
        let mut summary = summary.unwrap_or_else(|| "shadowed".to_owned());
        if first.weighed {
            summary = self.weights.annotate(first.rule, &summary);
        }
        step(Some(first.rule), summary, pictures)
    }

    fn weighing_step(&self, weighed: &Weighed, tree: &Tree) -> Option<TraceStep> {
        let summary = self.weights.explain(&weighed.alternatives, |_, rival| {
            let word = rival.demand.word;
            let [first, other] = [&weighed.first, &rival.tree].map(|tree| {
                arc_name(self.sentence, self.stretch.dependency(tree.attachment(word)))
            });
            format!("{}: {first} → {other}", self.stretch.name(word))
        })?;
        Some(step(None, summary, vec![self.tree_picture(tree)]))
    }

    /// The stretch's own words only, against the gold where it is the whole sentence.
    fn tree_picture(&self, tree: &Tree) -> Picture {
        let arc = |word: usize| Dependency {
            governor: tree.attachment(word).governor.checked_sub(1).map(|index| index as u32),
            relation: tree.relation(word),
        };
        let is_whole = self.stretch.len() == self.sentence.words.len();
        let figure = Figure::Arcs {
            words: tree.words().map(|word| self.stretch.text(word).to_owned()).collect(),
            tags: tree.words().map(|word| self.stretch.tag(word)).collect(),
            got: tree.words().map(arc).collect(),
            gold: if is_whole { self.gold.to_vec() } else { Vec::new() },
        };
        Picture::new("Tree", figure)
    }

    fn matrix_step(&self, name: &str, cells: &[MatrixCell], tree: &Tree) -> TraceStep {
        let pruned = cells.iter().filter(|cell| cell.pruned.is_some()).count();
        let summary = format!("{name}: {} possible arcs, {pruned} pruned", cells.len());
        step(
            None,
            summary,
            self.matrix(cells, tree).into_iter().chain(self.pruning(cells)).collect(),
        )
    }

    fn matrix(&self, cells: &[MatrixCell], tree: &Tree) -> Option<Picture> {
        let nodes = ROOT..=self.stretch.len();
        let blank = |word: usize| {
            let cells = nodes.clone().map(|_| Cell::plain("·"));
            [Cell::plain(self.stretch.name(word))].into_iter().chain(cells).collect_vec()
        };
        let mut rows = self.stretch.words().map(blank).collect_vec();
        for MatrixCell { word, governor, note, pruned } in cells {
            rows[word - 1][governor + 1] = match pruned {
                _ if tree.governor(*word) == Some(*governor) => {
                    Cell::marked(format!("[{note}]"), Mark::Focus)
                }
                Some(_) => Cell::marked("×", Mark::Pruned),
                None => Cell::plain(note),
            };
        }
        let header = [String::new()].into_iter().chain(nodes.map(|node| self.stretch.name(node)));
        Picture::table("Matrix: words down, governors across, [chosen], × pruned", header, rows)
    }

    fn pruning(&self, cells: &[MatrixCell]) -> Option<Picture> {
        let pruned = cells.iter().filter_map(|it| Some(((it.word, it.pruned?), it.governor)));
        let groups = pruned.into_group_map().into_iter().ordered();
        let row = |((word, reason), governors): ((usize, &str), Vec<usize>)| {
            let is_wrong = !self.gold.is_empty()
                && governors.contains(&self.stretch.attachment(self.gold, word).governor);
            let names = governors.iter().map(|&node| self.stretch.name(node)).join(" ");
            let mark = Mark::Wrong.when(is_wrong);
            vec![
                Cell::marked(self.stretch.name(word), mark),
                Cell::plain(reason),
                Cell::plain(names),
            ]
        };
        Picture::table("Pruned", ["word", "why", "governors"], groups.map(row))
    }
}
