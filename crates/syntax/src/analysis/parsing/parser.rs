//! Parses one piece of a sentence: with truncation first, and more patiently if that finds no tree.

use std::cell::OnceCell;

use rulebench_text::Symbol;
use rustc_hash::FxHashSet;

use super::beam::{Beam, Keep};
use super::chart::Chart;
use super::filler::{Filler, Guidance};
use super::input::Input;
use super::phrase::GRAIN;
use super::shortlist::Shortlist;
use super::skeleton::Skeleton;
use super::viterbi::Viterbi;
use crate::analysis::Settings;
use crate::analysis::model::bracketing::Bracketing;
use crate::analysis::model::outline::Outline;
use crate::analysis::model::step_scorer::StepScorer;
use crate::analysis::rules::grammar::{Grammar, RuleIndex};

/// A second attempt gets this share of the effort. A sparse grammar needs no more, and a dense one
/// that failed will seldom do better.
const RETRY_SHARE: usize = 8;
/// The context-free pass takes cubic time whatever the effort, so a longer piece does without it.
const LONGEST_EXACT: usize = 60;
/// A margin that admits only trees as good as the best.
const TIE: f32 = GRAIN / 2.0;

/// Whether the outline leaves out the unlikely phrases.
#[derive(Clone, Copy)]
enum Breadth {
    Truncated,
    Full,
}

/// One attempt to fill a chart.
#[derive(Clone, Copy)]
struct Search<'a> {
    keep: Keep,
    without: Option<RuleIndex>,
    margin: Option<f32>,
    effort: usize,
    breadth: Breadth,
    skeleton: Option<&'a Skeleton>,
}

pub struct Parser<'a> {
    pub input: Input<'a>,
    grammar: &'a Grammar,
    /// What each rule adds to the score of a tree.
    scores: &'a [f32],
    step_scorer: Option<StepScorer<'a>>,
    bracketing: Option<&'a Bracketing>,
    /// By [`Breadth`].
    outlines: [OnceCell<Outline<'a>>; 2],
    shortlist: Shortlist,
    /// Every category that any attempt has built, and the words' tags.
    pub categories: FxHashSet<Symbol>,
}

impl<'a> Parser<'a> {
    pub fn new(
        input: Input<'a>,
        grammar: &'a Grammar,
        scores: &'a [f32],
        step_scorer: Option<StepScorer<'a>>,
        bracketing: Option<&'a Bracketing>,
    ) -> Self {
        let (outlines, shortlist) = Default::default();
        Self {
            input,
            grammar,
            scores,
            step_scorer,
            bracketing,
            outlines,
            shortlist,
            categories: FxHashSet::default(),
        }
    }

    /// Whether the best tree is found with no truncation, by the context-free pass.
    pub fn is_exact(&self) -> bool {
        self.grammar.is_plain
            && self.step_scorer.is_none()
            && (2..=LONGEST_EXACT).contains(&self.input.len())
            && self.scores.iter().all(|&score| score <= 0.0)
    }

    /// Work on the sentence is kept, so parsing again `without` a rule costs less.
    pub fn parse(&mut self, keep: Keep, without: Option<RuleIndex>) -> Chart {
        let Settings { margin, effort, .. } = *self.input.settings;
        let search = Search {
            keep,
            without,
            margin: None,
            effort,
            breadth: Breadth::Truncated,
            skeleton: None,
        };
        if self.step_scorer.is_some() {
            let chart = self.attempt(Search { margin: Some(margin), ..search });
            let is_final = chart.is_whole || !chart.is_truncated;
            return if is_final { chart } else { self.parse_without_margins(keep, without) };
        }
        if !self.is_exact() {
            return self.attempt(search);
        }
        if keep == Keep::All {
            let chart = self.attempt(Search { effort: effort / RETRY_SHARE, ..search });
            if !chart.is_truncated {
                return chart;
            }
        }
        let skeleton =
            self.skeleton(if keep == Keep::All { margin.max(TIE) } else { TIE }, without);
        self.attempt(Search { skeleton: skeleton.as_ref(), ..search })
    }

    pub fn parse_without_margins(&mut self, keep: Keep, without: Option<RuleIndex>) -> Chart {
        let effort = self.input.settings.effort / RETRY_SHARE;
        let margin = self.step_scorer.is_some().then_some(f32::INFINITY);
        self.attempt(Search {
            keep,
            without,
            margin,
            effort,
            breadth: Breadth::Full,
            skeleton: None,
        })
    }

    /// The phrases of the trees within `margin` of the best, if there is a tree.
    fn skeleton(&mut self, margin: f32, without: Option<RuleIndex>) -> Option<Skeleton> {
        let viterbi = Viterbi::new(self.grammar.trie(), self.scores, without, &self.input);
        self.categories.extend(viterbi.categories());
        viterbi.skeleton(margin, &self.grammar.start)
    }

    fn attempt(&mut self, search: Search<'_>) -> Chart {
        let Search { keep, without, margin, effort, breadth, skeleton } = search;
        let settings = self.input.settings;
        let bracket_margin = match breadth {
            Breadth::Truncated => settings.bracket_margin.max(0.1),
            Breadth::Full => f32::INFINITY,
        };
        let outline = self.bracketing.map(|bracketing| {
            self.outlines[breadth as usize]
                .get_or_init(|| Outline::new(bracketing, &self.input, bracket_margin))
        });
        let mut narrowed = skeleton.map(|skeleton| Shortlist::among(skeleton.rules.clone()));
        let guidance = Guidance {
            scores: self.scores,
            step_scorer: self.step_scorer.as_mut(),
            outline,
            skeleton,
            shortlist: narrowed.as_mut().unwrap_or(&mut self.shortlist),
            without,
        };
        let beam = Beam::new(keep, margin, settings.beam);
        let mut chart = Filler::new(self.grammar, &self.input, guidance, beam).fill(effort);
        chart.is_truncated |= skeleton.is_some() || outline.is_some() && bracket_margin.is_finite();
        self.categories.extend(chart.phrases().map(|(_, phrase)| phrase.label.name));
        chart
    }
}
