//! Parses one piece of a sentence: with truncation first, and more patiently if that finds no tree.

use std::cell::OnceCell;

use super::appraiser::Appraiser;
use super::beam::{Beam, Keep};
use super::bracketing::Bracketing;
use super::chart::Chart;
use super::filler::{Filler, Guidance};
use super::grammar::{Grammar, RuleIndex};
use super::input::Input;
use super::outline::Outline;
use super::shortlist::Shortlist;
use crate::text::Symbol;

/// A second attempt gets this share of the effort. A sparse grammar needs no more, and a dense one
/// that failed will seldom do better.
const RETRY_SHARE: usize = 8;

pub struct Parser<'a> {
    pub input: Input<'a>,
    grammar: &'a Grammar,
    /// What each rule adds to the score of a tree.
    scores: &'a [f32],
    appraiser: Option<Appraiser<'a>>,
    bracketing: Option<&'a Bracketing>,
    /// The truncated outline and the full one.
    outlines: [OnceCell<Outline<'a>>; 2],
    shortlist: Shortlist,
    /// Every category that any attempt has built, and the words' tags.
    pub categories: Vec<Symbol>,
}

impl<'a> Parser<'a> {
    pub fn new(
        input: Input<'a>,
        grammar: &'a Grammar,
        scores: &'a [f32],
        appraiser: Option<Appraiser<'a>>,
        bracketing: Option<&'a Bracketing>,
    ) -> Self {
        let (outlines, shortlist) = Default::default();
        Self {
            input,
            grammar,
            scores,
            appraiser,
            bracketing,
            outlines,
            shortlist,
            categories: Vec::new(),
        }
    }

    /// Work on the sentence is kept, so parsing again `without` a rule costs less.
    pub fn parse(&mut self, keep: Keep, without: Option<RuleIndex>) -> Chart {
        let settings = &self.input.resources.settings.analysis;
        let is_scored = self.appraiser.is_some();
        let beam = Beam::new(keep, is_scored.then_some(settings.margin), settings.beam);
        let chart = self.attempt(beam, settings.effort, 0, without);
        if chart.is_whole || !is_scored || !chart.is_truncated {
            return chart;
        }
        let beam = Beam::new(keep, Some(f32::INFINITY), settings.beam);
        self.attempt(beam, settings.effort / RETRY_SHARE, 1, without)
    }

    fn attempt(
        &mut self,
        beam: Beam,
        effort: usize,
        attempt: usize,
        without: Option<RuleIndex>,
    ) -> Chart {
        let margin =
            [self.input.resources.settings.analysis.bracket_margin.max(0.1), f32::INFINITY]
                [attempt];
        let outline = self.bracketing.map(|bracketing| {
            self.outlines[attempt].get_or_init(|| Outline::new(bracketing, &self.input, margin))
        });
        let guidance = Guidance {
            scores: self.scores,
            appraiser: self.appraiser.as_mut(),
            outline,
            shortlist: &mut self.shortlist,
            without,
        };
        let mut chart = Filler::new(self.grammar, &self.input, guidance, beam).fill(effort);
        chart.is_truncated |= outline.is_some() && margin.is_finite();
        for (_, phrase) in chart.phrases() {
            if !self.categories.contains(&phrase.label.name) {
                self.categories.push(phrase.label.name);
            }
        }
        chart
    }
}
