//! Chooses among the paths that the selections leave, one clause at a time.
//!
//! A clause's result depends on no gap outside it, so an edit ranks again only what it touches.

use super::Segmentation;
use super::candidates::{Spelling, by_frequency};
use super::correction::{Division, likeliest_tag};
use super::lattice::{Path, Seam, inner_gaps, words_of};
use super::search::{Analysis, Markov, Search, Truncation};
use super::selection::{Constrained, Gap};
use crate::corpus::{Knowledge, Tag};
use crate::stages::StageKind;
use crate::stages::lexical::Order;
use crate::text::Span;

/// The stretches between commas and stops that no word can reach across.
pub(super) fn clauses(gaps: Constrained<'_>) -> Vec<Span> {
    let lattice = gaps.lattice;
    let (mut clauses, mut start, mut reach) = (Vec::new(), 0, 0);
    for gap in 1..=lattice.len() {
        reach = lattice.edges(gap - 1).last().map_or(reach, |edge| reach.max(edge.end as usize));
        let pauses = match lattice.character(gap - 1) {
            '，' | '。' | '！' | '？' | '；' | '、' => true,
            ',' | '.' | '!' | '?' | ';' => lattice.seam(gap) == Seam::Space,
            _ => false,
        };
        if gap == lattice.len() || pauses && reach <= gap && gaps.may_cut(gap) {
            clauses.push(Span::new(std::mem::replace(&mut start, gap), gap));
        }
    }
    clauses
}

pub(super) struct Ranker<'a> {
    pub stage: &'a Segmentation,
    pub knowledge: Knowledge,
    /// `None` for no model.
    pub order: Option<Order>,
}

impl Ranker<'_> {
    /// The best path. `earlier` is the same sentence's under other gaps and the same model.
    pub fn best(&self, gaps: Constrained<'_>, earlier: Option<(&[Gap], &Division)>) -> Division {
        let (lattice, lexicon) = (gaps.lattice, self.stage.resources.lexicon(self.knowledge));
        let mut division = Division::undivided(lattice.len());
        for clause in clauses(gaps) {
            let with_edges = clause.start as usize..=clause.end as usize;
            if let Some((earlier_gaps, earlier)) = earlier
                && earlier_gaps[with_edges.clone()] == gaps.gaps[with_edges]
            {
                division.copy(earlier, clause);
                continue;
            }
            for (word, tag) in self.best_words(gaps, clause) {
                let tag = if tag.is_empty() { likeliest_tag(lattice, lexicon, word) } else { tag };
                division.start_word(word.start as usize, tag);
            }
        }
        division
    }

    fn best_words(&self, gaps: Constrained<'_>, clause: Span) -> Vec<(Span, Tag)> {
        let likeliest = |gap: usize| gaps.lattice.is_boundary(Path::Likeliest, gap);
        let obeys =
            |gap: usize| if likeliest(gap) { gaps.may_cut(gap) } else { !gaps.must_cut(gap) };
        if !self.has_model() && inner_gaps(clause).all(obeys) {
            return words_of(clause, likeliest).map(|word| (word, Tag::EMPTY)).collect();
        }
        let mut best = self.analyses(gaps, clause, Truncation::BEST_ONLY);
        best.pop().map_or_else(|| vec![(clause, Tag::EMPTY)], |analysis| analysis.words)
    }

    /// The n best analyses that survive the manifest's truncation.
    pub fn n_best(&self, gaps: Constrained<'_>, clause: Span) -> Vec<Analysis> {
        let settings = &self.stage.resources.settings.lexical;
        let truncation = Truncation { most: settings.n_best.max(1), margin: settings.margin() };
        self.analyses(gaps, clause, truncation)
    }

    /// With no segmented gold there is nothing to build a model from.
    pub fn has_model(&self) -> bool {
        self.order.is_some() && !self.stage.positions(self.knowledge).is_empty()
    }

    fn analyses(
        &self,
        gaps: Constrained<'_>,
        clause: Span,
        truncation: Truncation,
    ) -> Vec<Analysis> {
        let usage = self.stage.usage(self.knowledge);
        let search = |markov| Search::new(gaps.lattice, clause, markov, truncation);
        if !self.has_model() {
            return search(None).run(by_frequency(gaps, clause, usage));
        }
        let spelling = Spelling::new(gaps, clause, usage, self.stage.positions(self.knowledge));
        let analyses = search(self.markov()).run(spelling.candidates(false));
        if analyses.is_empty() {
            search(self.markov()).run(spelling.candidates(true))
        } else {
            analyses
        }
    }

    fn markov(&self) -> Option<Markov<'_>> {
        let resources = &self.stage.resources;
        let order = self.order.filter(|_| !resources.gold(StageKind::Tagging).is_empty())?;
        let (model, lexicon) =
            (resources.lexical_model(self.knowledge), resources.lexicon(self.knowledge));
        Some(Markov { model, order, lexicon })
    }
}
