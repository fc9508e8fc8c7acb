//! What the segmentation stage shows: comparisons with the gold, the n best, and traces.

use itertools::Itertools;
use rulebench_engine::picture::{Cell, Link, Mark, Picture, Tier};
use rulebench_engine::weighing::Weights;
use rulebench_engine::{Trace, TraceStep};
use rulebench_text::Span;
use strum::IntoEnumIterator;

use super::STAGE;
use super::model::ranking::clauses;
use super::model::search::Analysis;
use super::rules::rule::Act;
use super::running::division::Division;
use super::running::lattice::{Lattice, Path, inner_gaps, words_of};
use super::running::segmenter::{History, Segmenter};
use super::running::selection::Selection;
use super::running::weighing::Weighed;
use crate::lexical::rank_labels;

/// A labelled division of the sentence: whether each gap is a boundary.
type Row<'a> = (String, Box<dyn Fn(usize) -> bool + 'a>);

fn row<'a>(label: impl ToString, cut: impl Fn(usize) -> bool + 'a) -> Row<'a> {
    (label.to_string(), Box::new(cut))
}

struct Painter<'a> {
    lattice: &'a Lattice,
    gold: Option<&'a Division>,
}

impl Painter<'_> {
    /// `rows` and the gold over `span`, with a column for each stretch that all of them delimit.
    fn tiers(&self, span: Span, rows: Vec<Row<'_>>, in_focus: impl Fn(Span) -> bool) -> Vec<Tier> {
        let gold = self.gold.map(|gold| row("gold", |gap| gold.is_boundary(gap)));
        let rows = rows.into_iter().chain(gold).collect_vec();
        let columns = words_of(span, |gap| rows.iter().all(|(_, cut)| cut(gap))).collect_vec();
        let tier = |(label, cut): &Row<'_>| {
            let cell = |&column: &Span| {
                let differs = |gold: &Division| {
                    inner_gaps(column).any(|gap| gold.is_boundary(gap) != cut(gap))
                };
                let mark = match self.gold.is_some_and(differs) {
                    true => Mark::Wrong,
                    false if in_focus(column) => Mark::Focus,
                    false => Mark::Plain,
                };
                let words = words_of(column, cut).filter_map(|word| self.lattice.listed(word));
                Cell::marked(self.lattice.spell(column, '+', cut), mark)
                    .leading_to(words.map(Link::Word))
            };
            Tier::new(label, columns.iter().map(cell))
        };
        rows.iter().map(tier).collect()
    }

    fn words(&self, cut: impl Fn(usize) -> bool, focus: &[Span]) -> Picture {
        let in_focus = |column: Span| focus.iter().any(|span| span.overlaps(column));
        Picture::tiers("Words", self.tiers(self.lattice.whole(), vec![row("got", cut)], in_focus))
    }

    fn paths(&self, span: Span) -> Picture {
        let rows =
            Path::iter().map(|path| row(path, move |gap| self.lattice.is_boundary(path, gap)));
        let tiers = self.tiers(span, rows.collect(), |column| self.is_disputed(column));
        Picture::tiers("The lexicon's paths", tiers)
    }

    fn is_disputed(&self, span: Span) -> bool {
        inner_gaps(span)
            .any(|gap| !Path::iter().map(|path| self.lattice.is_boundary(path, gap)).all_equal())
    }

    fn n_best(&self, clause: Span, analyses: &[Analysis]) -> Picture {
        let labels = rank_labels(analyses.iter().map(|analysis| analysis.loss));
        let cuts = |analysis: &Analysis, gap: usize| {
            analysis.words.binary_search_by_key(&gap, |(word, _)| word.start as usize).is_ok()
        };
        let rows = labels.zip(analyses).map(|(label, one)| row(label, move |gap| cuts(one, gap)));
        let disputed =
            |column: Span| inner_gaps(column).any(|gap| analyses.iter().any(|one| cuts(one, gap)));
        Picture::tiers("Best paths", self.tiers(clause, rows.collect(), disputed))
    }

    /// One rule's acts in a line.
    fn summary(&self, acts: &[Act]) -> String {
        let describe = |act: &Act| {
            let words = self.lattice.spell(act.span(), '+', |gap| act.cuts_at(gap));
            match act.shadowed_by {
                Some(earlier) => format!("{words}: shadowed by {earlier}"),
                None => format!("{} → {words}", self.lattice.slice(act.span())),
            }
        };
        acts.iter().map(describe).join("; ")
    }

    fn rule_step(&self, acts: &[Act], weights: &Weights, cut: impl Fn(usize) -> bool) -> TraceStep {
        let pictures = vec![self.words(cut, &acts.iter().map(Act::span).collect_vec())];
        let (Act { rule, weighed, .. }, summary) = (&acts[0], self.summary(acts));
        let summary = if *weighed { weights.annotate(*rule, &summary) } else { summary };
        TraceStep { rule: Some(*rule), ..step(summary, pictures) }
    }

    /// The weighed corrections, and what the weights have made of the model's first choice.
    fn weighing_steps(&self, weighed: &Weighed, weights: &Weights, chosen: &Division) -> Trace {
        let first = |gap| weighed.first.is_boundary(gap);
        let by_rule = weighed.corrections.chunk_by(|one, next| one.rule == next.rule);
        let summary = weights.explain(&weighed.alternatives, |span, words| {
            let other = words.iter().map(|(word, _)| self.lattice.slice(*word)).join("+");
            format!("{} → {other}", self.lattice.spell(span, '+', first))
        });
        let result = |summary| step(summary, vec![self.words(|gap| chosen.is_boundary(gap), &[])]);
        by_rule
            .map(|acts| self.rule_step(acts, weights, first))
            .chain(summary.map(result))
            .collect()
    }
}

fn step(summary: String, pictures: Vec<Picture>) -> TraceStep {
    TraceStep { stage: STAGE, rule: None, summary, pictures }
}

/// The final words against the gold, and what was weighed in the clause at `focus`.
pub fn comparison(
    segmenter: &Segmenter,
    history: &History,
    division: &Division,
    gold: &Division,
    focus: Span,
) -> Vec<Picture> {
    let painter = Painter { lattice: &history.lattice, gold: Some(gold) };
    let mut pictures = vec![painter.words(|gap| division.is_boundary(gap), &[focus])];
    let nearby = history.acts().filter(|act| act.span().overlaps(focus));
    let cells = nearby.map(|act| Cell {
        text: format!("{}: {}", act.rule, painter.summary(std::slice::from_ref(act))),
        ..Cell::rule(STAGE, act.rule)
    });
    let rules = Tier::new("rules", cells);
    pictures.extend((!rules.cells.is_empty()).then(|| Picture::tiers("Rules here", [rules])));
    let gaps = history.constrained();
    if let Some(clause) = clauses(gaps).into_iter().find(|clause| clause.overlaps(focus)) {
        pictures.push(
            painter.n_best(clause, &segmenter.ranker(history.knowledge).n_best(gaps, clause)),
        );
        pictures.push(painter.paths(clause));
    }
    pictures
}

pub fn trace(segmenter: &Segmenter, history: &History, gold: Option<&Division>) -> Trace {
    let lattice = &*history.lattice;
    let painter = Painter { lattice, gold };
    let agreed = |gap| Path::iter().all(|path| lattice.is_boundary(path, gap));
    let disputed = words_of(lattice.whole(), agreed).filter(|&span| painter.is_disputed(span));
    let summary = match disputed.map(|span| lattice.slice(span)).join(", ") {
        none if none.is_empty() => "lexicon: its three paths agree".to_owned(),
        strings => format!("lexicon: its paths differ at {strings}"),
    };
    let mut steps = vec![step(summary, vec![painter.paths(lattice.whole())])];
    let weights = segmenter.weights(history.knowledge);
    let mut selected = Selection::new(lattice, segmenter.lexicon(history.knowledge));
    for acts in history.selections.chunk_by(|one, next| one.rule == next.rule) {
        acts.iter().for_each(|act| selected.carry_out(act));
        steps
            .push(painter.rule_step(acts, weights, |gap| selected.surroundings().is_boundary(gap)));
    }
    steps.push(ranking_step(segmenter, history, &painter));
    if let Some(weighed) = &history.weighed {
        steps.extend(painter.weighing_steps(weighed, weights, &history.chosen));
    }
    let mut corrected = segmenter.as_chosen(history);
    for acts in history.corrections.chunk_by(|one, next| one.rule == next.rule) {
        corrected.carry_out(acts);
        steps.push(painter.rule_step(acts, weights, |gap| corrected.division.is_boundary(gap)));
    }
    steps
}

fn ranking_step(segmenter: &Segmenter, history: &History, painter: &Painter<'_>) -> TraceStep {
    let (ranker, gaps) = (segmenter.ranker(history.knowledge), history.constrained());
    let ranked = clauses(gaps).into_iter().map(|clause| (clause, ranker.n_best(gaps, clause)));
    let ambiguous = ranked.filter(|(_, analyses)| analyses.len() > 1);
    let mut pictures = vec![painter.words(|gap| history.first_choice().is_boundary(gap), &[])];
    pictures.extend(ambiguous.map(|(clause, analyses)| painter.n_best(clause, &analyses)));
    let chooser = if ranker.has_model() {
        "model: the best path"
    } else {
        "no model: the most frequent words"
    };
    let rivals = match pictures.len() - 1 {
        0 => String::new(),
        1 => ", with rivals in 1 clause".to_owned(),
        count => format!(", with rivals in {count} clauses"),
    };
    step(format!("{chooser}{rivals}"), pictures)
}
