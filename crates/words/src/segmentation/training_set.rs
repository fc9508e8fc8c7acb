//! The segmenter's cross-validated output, for the learner to correct gap by gap.

use itertools::{Itertools, iproduct, izip};
use rulebench_corpus::{Case, CaseId, Cases};
use rulebench_engine::{
    Aim, Change, Column, Effect, Excerpt, LearnedTest, Remedy, Site, TrainingSet,
};
use rulebench_rules::{Probe, RuleFile, Scope};
use rulebench_text::{Order, Span, Symbol, parallel};
use rustc_hash::FxHashMap;
use strum::IntoEnumIterator;

use super::judge;
use super::judge::GoldWords;
use super::rules::context::{PatternContext, Shape};
use super::rules::pattern::{Anchors, extent};
use super::rules::rule::Act;
use super::rules::sieve::{Aspect, Requirement};
use super::rules::syntax;
use super::rules::syntax::{JOIN, SPLIT};
use super::running::correction::{Correction, LONGEST_PART};
use super::running::division::Division;
use super::running::lattice::{GapSpelling, words_of};
use super::running::segmenter::Segmenter;

/// Fewer places than this are not worth sharing between threads.
const BATCH: usize = 4096;

/// Each starts with its narrowest test, which the learner reads first.
const TEMPLATES: &[&str] = &[
    "",
    "%AB.word",
    "%A.word",
    "%B.word",
    "%AB.known",
    "%AB.pattern",
    "%A.pos, %B.pos",
    "%A.standing, %B.standing",
    "%B.word, %A.pos",
    "%A.word, %B.pos",
    "%B.word, %A.standing",
    "%A.word, %B.standing",
    "%A.known, %B.standing",
    "%A.standing, %B.known",
    "%B.word, %A.known",
    "%A.suffix1, %B.prefix1",
    "%B.word, %A.feature",
    "%A.word, %B.feature",
    "%AB.word, [-1].pos",
    "%AB.word, [+1].pos",
    "%AB.word, [-1].word",
    "%AB.word, [+1].word",
    "%AB.word, [-5..-1].word",
    "%AB.word, [+1..+5].word",
    "%B.word, [+1].shape",
    "%A.word, [-1].shape",
    "[-1].pos, %A.standing, %B.standing",
    "[-1].pos, [-1].shape, %B.standing",
    "[-1].pos, [-1].shape, [+1].pos",
    "%A.standing, %B.standing, [+1].shape",
    "%A.pos, %B.pos, [+1].pos",
    "[-1].pos, %A.pos, %B.pos",
];

/// A gap that is taken away or put in, between words of two shapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Head {
    joins: bool,
    shapes: [Shape; 2],
}

impl Head {
    fn keyword(self) -> &'static str {
        if self.joins { JOIN } else { SPLIT }
    }

    /// The start of every rule with this head.
    fn spelled(self) -> Symbol {
        let [left, right] = self.shapes.map(<&str>::from);
        Symbol::new(&format!("{} A+B IF %A.shape={left}, %B.shape={right}", self.keyword()))
    }
}

/// A character of the corpus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Place(CaseId, u32);

#[derive(Clone)]
struct TrainingSentence<'a> {
    sentence: Correction<'a>,
    gold: Division,
}

#[derive(Clone)]
pub struct SegmentationTrainingSet<'a> {
    segmenter: &'a Segmenter,
    cases: &'a Cases,
    sheets: Vec<TrainingSentence<'a>>,
    anchors: Anchors,
    heads: FxHashMap<Head, Symbol>,
    /// The one remedy: to change the gap.
    mend: Symbol,
    /// The starts of the words that have, or once had, an aspect's value.
    index: FxHashMap<(Aspect, u32), Vec<Place>>,
}

impl TrainingSentence<'_> {
    /// The bounds of `A` and `B` around `gap`: two words, or the two parts of one.
    #[inline]
    fn bounds(&self, gap: u32) -> [u32; 3] {
        let word_at = |position: u32| self.sentence.division.word_at(position as usize);
        [word_at(gap - 1).start, gap, word_at(gap).end]
    }

    #[inline]
    fn head(&self, gap: u32) -> Head {
        let [start, _, end] = self.bounds(gap);
        let parts = [Span { start, end: gap }, Span { start: gap, end }];
        let shapes = parts.map(|part| Shape::of(&self.sentence.lattice, part));
        Head { joins: self.is_cut(gap), shapes }
    }

    fn is_cut(&self, gap: u32) -> bool {
        self.sentence.division.is_boundary(gap as usize)
    }

    fn is_wrong(&self, gap: u32) -> bool {
        self.is_cut(gap) != self.gold.is_boundary(gap as usize)
    }

    /// The gaps that a rule could change. Those deep inside a very long word are left alone.
    fn gaps(&self) -> impl Iterator<Item = u32> {
        let short = self.sentence.division.words().filter(|word| word.len() <= LONGEST_PART);
        let gaps = short.flat_map(|word| word.start..word.end);
        gaps.filter(|&gap| self.sentence.lattice.seam(gap as usize) != GapSpelling::Space)
    }
}

impl<'a> SegmentationTrainingSet<'a> {
    pub fn new(segmenter: &'a Segmenter, cases: &'a Cases) -> Self {
        let sheet = |case: Case<'_>| {
            let (history, division) = segmenter.segment_case(case);
            let gold = GoldWords::new(&history.lattice, &case.gold.words).gold;
            let lexicon = segmenter.lexicon(case.knowledge);
            TrainingSentence {
                sentence: Correction { lattice: history.lattice, lexicon, division },
                gold,
            }
        };
        let heads = iproduct!([true, false], Shape::iter(), Shape::iter())
            .map(|(joins, left, right)| Head { joins, shapes: [left, right] });
        let mut training_set = Self {
            segmenter,
            cases,
            sheets: cases.map_all(sheet),
            anchors: syntax::anchors_of_pair(),
            heads: heads.map(|head| (head, head.spelled())).collect(),
            mend: Symbol::new("mend"),
            index: FxHashMap::default(),
        };
        for case in cases.iter() {
            training_set.enlist(case.id, training_set.sheet(case.id).sentence.lattice.whole());
        }
        training_set
    }

    #[inline]
    fn sheet(&self, case: CaseId) -> &TrainingSentence<'a> {
        &self.sheets[case.index()]
    }

    /// Adds the words within `span` to the index.
    fn enlist(&mut self, case: CaseId, span: Span) {
        let sentence = &self.sheets[case.index()].sentence;
        for word in words_of(span, |gap| sentence.division.is_boundary(gap)) {
            for aspect in Aspect::iter() {
                if let Some(value) = aspect.of(sentence, word) {
                    self.index.entry((aspect, value)).or_default().push(Place(case, word.start));
                }
            }
        }
    }

    fn site(&self, case: CaseId, gap: u32) -> Site {
        let sheet = self.sheet(case);
        let remedy = if sheet.is_wrong(gap) { Remedy::Action(self.mend) } else { Remedy::Leave };
        Site { case, index: gap, head: self.heads[&sheet.head(gap)], remedy }
    }

    fn listed(&self, requirement: &Requirement) -> impl Iterator<Item = &Vec<Place>> {
        requirement.values.iter().filter_map(|&value| self.index.get(&(requirement.aspect, value)))
    }

    /// What the one rule in `file` does, found from the words that meet its rarest requirement.
    fn acts(&self, file: &RuleFile) -> Vec<(CaseId, Act)> {
        let (rules, _) = syntax::compile(file, &self.segmenter.stage.resources);
        let Some(rule) = rules.first() else { return Vec::new() };
        let requirements = Requirement::all_of(rule);
        let size = |needed: &&Requirement| self.listed(needed).map(Vec::len).sum::<usize>();
        // Every drafted rule requires two shapes.
        let Some(rarest) = requirements.iter().min_by_key(size) else { return Vec::new() };
        let act = |&Place(case, position): &Place| {
            let sentence = &self.sheet(case).sentence;
            let listed = sentence.division.word_at(position as usize);
            let word = sentence.division.neighbour(listed, -rarest.offset)?;
            let passes = requirements.iter().all(|needed| needed.is_met(sentence, word));
            Some((case, passes.then(|| sentence.decide(rule, word))??))
        };
        let batches = self.listed(rarest).flat_map(|places| places.chunks(BATCH)).collect_vec();
        let mut acts = parallel::flat_map(&batches, |places| places.iter().filter_map(act));
        acts.order_by_key(|(case, act)| (*case, act.span()));
        acts.dedup_by_key(|(case, act)| (*case, act.span()));
        acts
    }
}

impl TrainingSet for SegmentationTrainingSet<'_> {
    fn default_templates(&self) -> &'static [&'static str] {
        TEMPLATES
    }

    fn scope<'a>(&'a self, file: &'a RuleFile) -> Scope<'a> {
        syntax::scope(file, &self.anchors, &self.segmenter.stage.resources)
    }

    fn duplicate(&self) -> Box<dyn TrainingSet + '_> {
        Box::new(self.clone())
    }

    fn sites(&self) -> Vec<Site> {
        let in_case = |case: &Case<'_>| {
            let id = case.id;
            self.sheet(id).gaps().map(move |gap| self.site(id, gap))
        };
        parallel::flat_map(&self.cases.iter().collect_vec(), in_case)
    }

    fn is_current(&self, site: &Site) -> bool {
        self.site(site.case, site.index).head == site.head
    }

    fn read(&self, probe: &Probe, sites: &[Site]) -> Column {
        let mut column = Column::default();
        for site in sites {
            let sheet = self.sheet(site.case);
            let bounds = sheet.bounds(site.index);
            column.push(
                probe,
                &PatternContext::new(sheet.sentence.surroundings(), &self.anchors, &bounds),
            );
        }
        column
    }

    fn draft(&self, head: Symbol, _: Symbol, condition: &str) -> String {
        if condition.is_empty() { head.to_string() } else { format!("{head}, {condition}") }
    }

    /// A word that is spelled out has its shape already.
    fn shortened(&self, head: Symbol, _: Symbol, tests: &[LearnedTest]) -> Option<String> {
        let (head, _) = self.heads.iter().find(|(_, spelled)| **spelled == head)?;
        let mut is_idle =
            ["%A.word", "%B.word"].map(|it| LearnedTest::values_at(tests, it).is_some());
        if let Some(wholes) = LearnedTest::values_at(tests, "%AB.word") {
            // One shape may still have to say where the gap is.
            let has_length = |shape| matches!(shape, Shape::Han1 | Shape::Han2 | Shape::Han3);
            let has_one_gap = wholes.iter().all(|whole| whole.as_str().chars().count() == 2);
            let [left, right] = head.shapes.map(has_length);
            is_idle = [has_one_gap || right && !left, has_one_gap || left];
        }
        let shapes = izip!(["A", "B"], head.shapes, is_idle).filter(|(.., is_idle)| !is_idle);
        let shapes =
            shapes.map(|(part, shape, _)| format!("%{part}.shape={}", <&str>::from(shape)));
        let mut tests = shapes.chain(tests.iter().map(LearnedTest::to_string));
        Some(format!("{} A+B IF {}", head.keyword(), tests.join(", ")))
    }

    fn trial(&self, file: &RuleFile) -> Vec<Change> {
        let change = |(case, act): (CaseId, Act)| {
            let sheet = self.sheet(case);
            let mends = act.gaps().all(|gap| sheet.is_wrong(gap as u32));
            let effect = if mends { Effect::Fixed } else { Effect::Broken };
            // The span runs from the changed gap, so that an excerpt can find both parts again.
            let changed = Span::new(act.bounds[1] as usize, act.span().end as usize);
            Change { case, span: sheet.sentence.lattice.bytes(changed), effect }
        };
        self.acts(file).into_iter().map(change).collect()
    }

    fn commit(&mut self, file: &RuleFile) {
        for (case, acts) in &self.acts(file).into_iter().chunk_by(|(case, _)| *case) {
            let acts = acts.map(|(_, act)| act).collect_vec();
            for changed in self.sheets[case.index()].sentence.carry_out(&acts) {
                self.enlist(case, changed);
            }
        }
    }

    fn excerpt(&self, change: &Change) -> Excerpt {
        let (sheet, words) = (self.sheet(change.case), &self.cases.get(change.case).gold.words);
        let lattice = &sheet.sentence.lattice;
        let gap = lattice.gap_at(change.span.start as usize);
        let span = extent(&sheet.bounds(gap as u32));
        let got = lattice.spell(span, ' ', |other| other == gap && sheet.is_cut(gap as u32));
        judge::excerpt(words, lattice.bytes(span), &got)
    }

    fn is_aimed_at(&self, site: &Site, aim: &Aim) -> bool {
        let sheet = self.sheet(site.case);
        let Correction { lattice, lexicon, .. } = &sheet.sentence;
        match aim {
            Aim::Word(string) | Aim::Confusion { got: string, .. } => {
                let (string, offset) =
                    (string.as_str().replace(' ', ""), lattice.offset(site.index as usize));
                let mut occurrences = lattice.text().match_indices(&string);
                occurrences.any(|(start, _)| (start..=start + string.len()).contains(&offset))
            }
            Aim::Ambiguity(tags) => sheet.bounds(site.index).windows(2).any(|part| {
                tags.iter().all(|tag| lexicon.tags(lattice.entry(extent(part))).contains(tag))
            }),
        }
    }
}
