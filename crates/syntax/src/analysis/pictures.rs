//! Shows parses beside the gold, and says why a gold phrase was not built.

use itertools::Itertools;
use rulebench_corpus::{Case, Node, NodeId, Sentence, Tree, Words};
use rulebench_engine::picture::{Cell, Figure, Mark, Picture, TreeFigure};
use rulebench_engine::{Resources, Trace, TraceStep};
use rulebench_rules::RuleId;
use rulebench_text::{Clash, Span, Symbol};

use super::STAGE;
use super::analyser::Analyser;
use super::judging::evalb::GoldBrackets;
use super::judging::replay::{Trial, replay};
use super::parsing::input::Tagged;
use super::parsing::phrase::Label;
use super::parsing::ranked::{Purpose, Ranked};
use super::rules::constraint::Refusal;
use super::rules::frames::{CASES, FRAME};
use super::rules::grammar::RuleIndex;

/// More parses than this are ranked but not drawn.
const DRAWN: usize = 10;

pub fn comparison(analyser: &Analyser, case: Case<'_>, focus: Span) -> Vec<Picture> {
    let ranked = analyser.rank(Tagged::of_case(case), Purpose::Showing);
    let mut pictures = parses(&ranked, &case.gold.words, Some(case.gold), focus);
    if let Some(reasons) =
        case.gold.tree.as_ref().and_then(|gold| reasons(analyser, case, gold, &ranked, focus))
    {
        pictures.insert(1, reasons);
    }
    pictures
}

pub fn trace(analyser: &Analyser, tagged: Tagged<'_>, gold: Option<&Sentence>) -> Trace {
    let ranked = analyser.rank(tagged, Purpose::Showing);
    let step = |rule, summary, pictures| TraceStep { stage: STAGE, rule, summary, pictures };
    let (tree, _) = &ranked.trees[0];
    // A picture for each phrase of a sentence in many pieces would take too much room.
    let is_drawn = ranked.charts.len() == 1;
    let built = tree.nodes().filter_map(|(id, node)| {
        let mut marks = vec![Mark::Plain; id.index()];
        marks.push(Mark::Focus);
        let figure = || Figure::Trees(vec![figure("parse", tree, tagged.words, marks)]);
        let pictures = is_drawn.then(|| Picture::new(features(node), figure()));
        let summary = format!("{}: {}", production(tree, node), tagged.words.spaced(node.span));
        Some(step(Some(RuleId(node.rule?)), summary, pictures.into_iter().collect()))
    });
    let phrases: usize = ranked.charts.iter().map(|(chart, _)| chart.phrases().count()).sum();
    let result = match ranked.trees.len() {
        _ if !ranked.is_whole => "no whole tree, so the best fragments".to_owned(),
        1 => "one tree".to_owned(),
        count => format!("the best of {count} trees"),
    };
    let summary = format!("{phrases} words and phrases in the chart; {result}");
    built
        .chain([step(None, summary, parses(&ranked, tagged.words, gold, Span::default()))])
        .collect()
}

fn features(node: &Node) -> String {
    let paths = node.features.chunk_by(|a, b| a.0 == b.0);
    let listed = paths
        .map(|pairs| format!("{}={}", pairs[0].0, pairs.iter().map(|pair| pair.1).join("|")))
        .join(", ");
    if listed.is_empty() { node.label.to_string() } else { format!("{}[{listed}]", node.label) }
}

pub fn production(tree: &Tree, node: &Node) -> String {
    format!("{} -> {}", node.label, node.daughters.iter().map(|&id| tree[id].label).join(" "))
}

fn figure(label: &str, tree: &Tree, words: &Words, marks: Vec<Mark>) -> TreeFigure {
    TreeFigure {
        label: label.to_owned(),
        tree: tree.clone(),
        words: words.iter().map(str::to_owned).collect(),
        marks,
    }
}

fn marks(tree: &Tree, differing: &[NodeId], focus: Span) -> Vec<Mark> {
    let mark = |(id, node): (NodeId, &Node)| match differing.contains(&id) {
        true => Mark::Wrong,
        false if node.span == focus && !node.is_word() => Mark::Focus,
        false => Mark::Plain,
    };
    tree.nodes().map(mark).collect()
}

fn parses(ranked: &Ranked, words: &Words, gold: Option<&Sentence>, focus: Span) -> Vec<Picture> {
    let gold = gold.and_then(|gold| Some((gold.tree.as_ref()?, GoldBrackets::of(gold))));
    let picture = |(index, (tree, score)): (usize, &(Tree, f32))| {
        // Adding 0 drops the sign of a score that rounds to nothing.
        let score = (score * 10.0).round() / 10.0 + 0.0;
        let mut title = match ranked.is_whole {
            true => format!("Parse {} of {}, score {score:.1}", index + 1, ranked.trees.len()),
            false => format!("Fragments, choice {} of {}", index + 1, ranked.trees.len()),
        };
        let Some((gold, brackets)) = &gold else {
            return Picture::new(
                title,
                Figure::Trees(vec![figure("parse", tree, words, Vec::new())]),
            );
        };
        let agreement = brackets.compare(tree);
        title += &match agreement.is_exact() {
            true => ": as in the gold".to_owned(),
            false => {
                format!(": {} wrong, {} missed", agreement.wrong.len(), agreement.missed.len())
            }
        };
        let parse = figure("parse", tree, words, marks(tree, &agreement.wrong, focus));
        Picture::new(
            title,
            Figure::Trees(vec![
                parse,
                figure("gold", gold, words, marks(gold, &agreement.missed, focus)),
            ]),
        )
    };
    ranked.trees.iter().enumerate().take(DRAWN).map(picture).collect()
}

fn reasons(
    analyser: &Analyser,
    case: Case<'_>,
    gold: &Tree,
    ranked: &Ranked,
    focus: Span,
) -> Option<Picture> {
    let brackets = GoldBrackets::of(case.gold);
    let missed = ranked.trees.iter().map(|(tree, _)| brackets.compare(tree).missed).collect_vec();
    let trials = replay(&analyser.grammar, &analyser.stage, Tagged::of_case(case), gold);
    let diagnosis = Diagnosis { analyser, gold, ranked, missed: &missed, trials: &trials };
    let rows = missed[0].iter().flat_map(|&id| {
        let node = &gold[id];
        diagnosis.reasons(id).into_iter().map(move |(rule, reason)| {
            let phrase = Cell::marked(production(gold, node), Mark::Focus.when(node.span == focus));
            let rule = rule
                .map_or_else(Cell::default, |rule| Cell::rule(STAGE, analyser.grammar[rule].id));
            vec![phrase, rule, Cell::plain(reason), Cell::plain(case.gold.words.spaced(node.span))]
        })
    });
    Picture::table(
        "Gold phrases that the parse lacks",
        ["gold phrase", "rule", "why not", "words"],
        rows,
    )
}

struct Diagnosis<'a> {
    analyser: &'a Analyser,
    gold: &'a Tree,
    ranked: &'a Ranked,
    /// For each ranked tree, the gold phrases that it lacks.
    missed: &'a [Vec<NodeId>],
    trials: &'a [Trial],
}

impl Diagnosis<'_> {
    fn reasons(&self, id: NodeId) -> Vec<(Option<RuleIndex>, String)> {
        let Trial { builders, refusals } = &self.trials[id.index()];
        match builders.first() {
            Some(&rule) => vec![(Some(rule), self.defeat(id))],
            None if refusals.is_empty() => vec![(None, "no rule has these daughters".to_owned())],
            None => refusals
                .iter()
                .map(|(rule, refusal)| (Some(*rule), self.refusal(refusal)))
                .collect(),
        }
    }

    /// Why a phrase that a rule allows is not in the best tree.
    fn defeat(&self, id: NodeId) -> String {
        if let Some(rank) = self.missed.iter().position(|missed| !missed.contains(&id)) {
            let gap = self.ranked.trees[0].1 - self.ranked.trees[rank].1;
            let fate =
                if gap < 0.0 { "truncated".to_owned() } else { format!("outscored by {gap:.1}") };
            return format!("{fate}: parse {} has it", rank + 1);
        }
        let node = &self.gold[id];
        if self.is_in_chart(node) {
            return "built, but outscored or of no use to any whole tree".to_owned();
        }
        let mut daughters = node.daughters.iter().map(|&daughter| &self.gold[daughter]);
        match daughters.find(|daughter| !daughter.is_word() && !self.is_in_chart(daughter)) {
            Some(daughter) => format!("its daughter {} was not built", daughter.label),
            None => "outscored, and truncated before it was finished".to_owned(),
        }
    }

    fn is_in_chart(&self, node: &Node) -> bool {
        self.ranked.charts.iter().any(|(chart, piece)| {
            chart.phrases().any(|(_, phrase)| {
                let span = Span {
                    start: piece.start + phrase.span.start,
                    end: piece.start + phrase.span.end,
                };
                phrase.label == Label::of_phrase(node.label) && span == node.span
            })
        })
    }

    fn refusal(&self, refusal: &Refusal) -> String {
        let text =
            |span: &Span| self.analyser.file.source()[span.range()].split_whitespace().join(" ");
        match refusal {
            Refusal::Test(span) => format!("the test {} fails", text(span)),
            Refusal::Case(fault) => fault.to_string(),
            Refusal::Unification(span, Clash { feature, sides }) => {
                let [left, right] = sides.each_ref().map(|atoms| match atoms.is_empty() {
                    true => "a structure".to_owned(),
                    false => atoms.iter().join("|"),
                });
                let place = feature.map(|feature| format!(" on {feature}")).unwrap_or_default();
                format!("{} does not unify{place}: {left} against {right}", text(span))
            }
        }
    }
}

/// The word's case frame, with the classes that each case takes.
pub fn frame(resources: &Resources, word: &str) -> Option<Picture> {
    let (word, dictionary) = (Symbol::find(word)?, &resources.dictionary);
    let cases =
        dictionary.values(word, *FRAME).iter().filter(|case| CASES.contains(&case.as_str()));
    let rows = cases.map(|&case| match dictionary.values(word, case) {
        [] => vec![Cell::plain(case.as_str()), Cell::plain("any")],
        classes => vec![Cell::plain(case.as_str()), Cell::plain(classes.iter().join("|"))],
    });
    Picture::table("Case frame", ["case", "semantic classes"], rows)
}
