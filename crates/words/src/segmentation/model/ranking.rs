//! Chooses among the paths that the selections leave, one clause at a time.
//!
//! A clause's result depends on no gap outside it, so an edit ranks again only what it touches.

use rulebench_corpus::{Knowledge, Tag};
use rulebench_engine::Layer;
use rulebench_text::Span;

use super::candidates::{Spelling, by_frequency, with_frequency};
use super::search::{Analysis, Markov, Search, Truncation};
use crate::lexical::Order;
use crate::segmentation::Segmentation;
use crate::segmentation::running::correction::likeliest_tag;
use crate::segmentation::running::division::Division;
use crate::segmentation::running::lattice::{Gap, GapSpelling, Lattice, Path, words_of};
use crate::segmentation::running::selection::Constrained;

/// The stretches between commas and stops that no word can reach across.
pub fn clauses(gaps: Constrained<'_>) -> Vec<Span> {
    let lattice = gaps.lattice;
    let (mut clauses, mut start, mut reach) = (Vec::new(), 0, 0);
    for gap in 1..=lattice.len() {
        reach = lattice.edges(gap - 1).last().map_or(reach, |edge| reach.max(edge.end as usize));
        let pauses = match lattice.character(gap - 1) {
            '，' | '。' | '！' | '？' | '；' | '、' => true,
            ',' | '.' | '!' | '?' | ';' => lattice.seam(gap) == GapSpelling::Space,
            _ => false,
        };
        if gap == lattice.len() || pauses && reach <= gap && gaps.may_cut(gap) {
            clauses.push(Span::new(std::mem::replace(&mut start, gap), gap));
        }
    }
    clauses
}

pub struct Ranker<'a> {
    pub stage: &'a Segmentation,
    pub knowledge: Knowledge,
    /// `None` for no model.
    pub order: Option<Order>,
}

impl Ranker<'_> {
    /// The best path under no selections. Most selections agree with it, and then it stands.
    pub fn unconstrained(&self, lattice: &Lattice) -> Division {
        let mut division = Division::undivided(lattice.len());
        if self.has_model() {
            let gaps = Constrained { lattice, gaps: &vec![Gap::Open; lattice.len() + 1] };
            clauses(gaps).into_iter().for_each(|clause| self.choose(gaps, clause, &mut division));
        } else {
            let words = words_of(lattice.whole(), |gap| lattice.is_boundary(Path::Likeliest, gap));
            words.for_each(|word| self.add(lattice, word, Tag::EMPTY, &mut division));
        }
        division
    }

    /// The best path that `gaps` allow. `earlier` is the best under other gaps and the same model.
    pub fn best(
        &self,
        gaps: Constrained<'_>,
        unconstrained: &Division,
        earlier: Option<(&[Gap], &Division)>,
    ) -> Division {
        let obeys = |gap: usize| match gaps.gaps[gap] {
            Gap::Open => true,
            decided => unconstrained.is_boundary(gap) == (decided == Gap::Cut),
        };
        let mut division = unconstrained.clone();
        if (0..gaps.gaps.len()).all(obeys) {
            return division;
        }
        for clause in clauses(gaps) {
            let with_edges = clause.start as usize..=clause.end as usize;
            match earlier {
                _ if with_edges.clone().all(obeys) => {}
                Some((theirs, chosen)) if theirs[with_edges.clone()] == gaps.gaps[with_edges] => {
                    division.copy(chosen, clause);
                }
                _ => self.choose(gaps, clause, &mut division),
            }
        }
        division
    }

    fn choose(&self, gaps: Constrained<'_>, clause: Span, division: &mut Division) {
        let best = self.analyses(gaps, clause, Truncation::BEST_ONLY).pop();
        for (word, tag) in best.map_or_else(|| vec![(clause, Tag::EMPTY)], |best| best.words) {
            self.add(gaps.lattice, word, tag, division);
        }
    }

    /// `tag` is empty unless a Markov model chose one.
    fn add(&self, lattice: &Lattice, word: Span, tag: Tag, division: &mut Division) {
        let lexicon = self.stage.resources.lexicon(self.knowledge);
        let tag = if tag.is_empty() { likeliest_tag(lattice, lexicon, word) } else { tag };
        division.set_word(word, tag);
    }

    /// The n best analyses that survive the manifest's truncation.
    pub fn n_best(&self, gaps: Constrained<'_>, clause: Span) -> Vec<Analysis> {
        let settings = &self.stage.lexical.settings;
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
        let analyses = search(self.markov()).run(spelling.likely_words());
        if analyses.is_empty() { search(self.markov()).run(spelling.all_words()) } else { analyses }
    }

    /// How much better the first of two divisions scores than the second. They differ only within
    /// `span`, which is one or more clauses.
    pub fn margin(&self, gaps: Constrained<'_>, span: Span, divisions: [&Division; 2]) -> f32 {
        let (lattice, usage) = (gaps.lattice, self.stage.usage(self.knowledge));
        let positions = self.has_model().then(|| self.stage.positions(self.knowledge));
        let spelling = positions.map(|positions| Spelling::new(gaps, span, usage, positions));
        let candidate = |word| match &spelling {
            Some(spelling) => spelling.word(word),
            None => with_frequency(word, lattice.entry(word), usage),
        };
        let [first, second] = divisions.map(|division| {
            let words = words_of(span, |gap| division.is_boundary(gap)).map(candidate);
            let markov = positions.and_then(|_| self.markov());
            let search = Search::new(lattice, span, markov, Truncation::BEST_ONLY);
            search.best_score(words.collect()).unwrap_or_default()
        });
        first - second
    }

    fn markov(&self) -> Option<Markov<'_>> {
        let resources = &self.stage.resources;
        let order = self.order.filter(|_| !resources.gold(Layer::Tags).is_empty())?;
        let (model, lexicon) =
            (self.stage.lexical.model(self.knowledge), resources.lexicon(self.knowledge));
        Some(Markov { model, order, lexicon })
    }
}
