//! A place in a corpus, which becomes text only when it is shown.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use workbench::StageKind;
use workbench::corpus::{Case, CaseId, Cases, Origin, Words};
use workbench::engine::scoring::{Evidence, Finding, Scorer};
use workbench::engine::{CandidateExample, Effect, Engine, Excerpt, Firing, Layer, Mistake};
use workbench::text::{Span, Symbol};

#[derive(Clone)]
enum CitedFor {
    Scored(Arc<Scorer>, Finding),
    /// Words of the gold, and a remark on them.
    Words(Span, Symbol),
    Example(Arc<CandidateExample>),
}

#[derive(Clone)]
pub struct Citation {
    pub stage: StageKind,
    cases: Cases,
    case: CaseId,
    cited_for: CitedFor,
}

impl Citation {
    pub fn all_of(scorer: &Arc<Scorer>, evidence: &[Evidence]) -> Vec<Self> {
        let stage = StageKind::from(scorer.program().stage());
        let cite = |evidence: &Evidence| Self {
            stage,
            cases: scorer.cases().clone(),
            case: evidence.case,
            cited_for: CitedFor::Scored(Arc::clone(scorer), evidence.finding),
        };
        evidence.iter().map(cite).collect()
    }

    pub fn of_words(
        stage: StageKind,
        cases: &Cases,
        case: CaseId,
        words: Span,
        remark: Symbol,
    ) -> Self {
        Self { stage, cases: cases.clone(), case, cited_for: CitedFor::Words(words, remark) }
    }

    /// Like [`Citation::of_words`], for a `span` in the unit of the stage's firings.
    pub fn of_span(
        stage: StageKind,
        cases: &Cases,
        case: CaseId,
        span: Span,
        remark: Symbol,
    ) -> Self {
        Self::of_words(
            stage,
            cases,
            case,
            words_at(span, stage, &cases.get(case).gold.words),
            remark,
        )
    }

    /// The `places` of a link, each in the gold of `stage` or of the first stage that has it.
    pub fn of_places(engine: &Engine, stage: StageKind, places: &[(Origin, Span)]) -> Vec<Self> {
        let mut found: Vec<Option<Self>> = vec![None; places.len()];
        let gold = [stage]
            .into_iter()
            .chain(StageKind::all().rev())
            .map(|stage| (stage, engine.gold_cases(stage)));
        for (stage, cases) in
            gold.chain([(stage, Cases::unseen(Arc::clone(&engine.resources().raw)))])
        {
            if found.iter().any(Option::is_none) {
                let case_index = CaseIndex::of(stage, cases);
                for (slot, &(origin, words)) in
                    found.iter_mut().zip(places).filter(|(slot, _)| slot.is_none())
                {
                    *slot = case_index.cite(origin, CitedFor::Words(words, Symbol::EMPTY));
                }
            }
        }
        found.into_iter().flatten().collect()
    }

    pub fn case(&self) -> Case<'_> {
        self.cases.get(self.case)
    }

    /// The same sentence among `cases`, which may have been read again since.
    pub fn case_among<'a>(&self, cases: &'a Cases) -> Option<Case<'a>> {
        let origin = self.case().gold.origin;
        let in_place = (self.case.index() < cases.len()).then(|| cases.get(self.case));
        in_place.into_iter().chain(cases.iter()).find(|case| case.gold.origin == origin)
    }

    pub fn evidence(&self) -> Option<(&Arc<Scorer>, Evidence)> {
        match &self.cited_for {
            CitedFor::Scored(scorer, finding) => {
                Some((scorer, Evidence { case: self.case, finding: *finding }))
            }
            _ => None,
        }
    }

    pub fn firing(&self) -> Option<Firing> {
        match self.cited_for {
            CitedFor::Scored(_, Finding::Firing(firing)) => Some(firing),
            _ => None,
        }
    }

    /// Where the stage's final output is wrong here.
    pub fn mistake(&self) -> Option<Mistake> {
        let (scorer, evidence) = self.evidence()?;
        match evidence.finding {
            Finding::Mistake(mistake) => Some(mistake),
            Finding::Firing(firing) => scorer
                .outcome(self.case)
                .mistakes
                .iter()
                .copied()
                .find(|mistake| mistake.span.overlaps(firing.span)),
        }
    }

    pub fn effect(&self) -> Option<Effect> {
        match &self.cited_for {
            CitedFor::Example(example) => Some(example.effect),
            _ => None,
        }
    }

    /// The answer without the candidate, if this is an example of one.
    pub fn before(&self) -> Option<&str> {
        match &self.cited_for {
            CitedFor::Example(example) => Some(&example.before),
            _ => None,
        }
    }

    /// The gold's words that are cited.
    pub fn words(&self) -> Span {
        let gold = &self.case().gold.words;
        let words = match (&self.cited_for, self.evidence()) {
            (_, Some((_, evidence))) => words_at(evidence.span(), self.stage, gold),
            (CitedFor::Words(words, _), _) => *words,
            _ => {
                let excerpt = self.excerpt();
                let [left, focus] =
                    [&excerpt.left, &excerpt.focus].map(|part| part.replace(' ', "").len());
                let ends = gold
                    .iter()
                    .scan(0, |end, word| Some(std::mem::replace(end, *end + word.len())));
                let starts: Vec<usize> = ends.collect();
                let start = starts.partition_point(|&start| start <= left).saturating_sub(1);
                Span::new(start, starts.partition_point(|&start| start < left + focus))
            }
        };
        let end = (words.end as usize).min(gold.len());
        Span::new((words.start as usize).min(end), end)
    }

    /// What is cited, in the unit of the stage's firings.
    pub fn focus(&self) -> Span {
        match self.evidence() {
            Some((_, evidence)) => evidence.span(),
            None if self.stage.gives() == Layer::Words => self.case().gold.words.spans()
                [self.words().range()]
            .iter()
            .copied()
            .reduce(Span::cover)
            .unwrap_or_default(),
            None => self.words(),
        }
    }

    pub fn excerpt(&self) -> Excerpt {
        let gold = self.case().gold;
        match &self.cited_for {
            CitedFor::Scored(scorer, finding) => {
                scorer.excerpt(&Evidence { case: self.case, finding: *finding })
            }
            CitedFor::Example(example) => example.excerpt.clone(),
            CitedFor::Words(_, remark) => {
                let translation = gold.translation.clone().filter(|_| self.is_translation());
                let remark =
                    translation.filter(|_| remark.is_empty()).unwrap_or_else(|| remark.to_string());
                let unsegmented = gold
                    .words
                    .is_empty()
                    .then(|| Excerpt { right: gold.words.text().to_owned(), ..Excerpt::default() });
                Excerpt {
                    gold: remark,
                    ..unsegmented.unwrap_or_else(|| Excerpt::around(&gold.words, self.words()))
                }
            }
        }
    }

    /// Whether the answers are whole sentences.
    pub fn is_translation(&self) -> bool {
        self.stage.gives().is_judged_by_translation()
    }

    /// Whether the answers take room: arcs, which have a relation and a governor, or an example's
    /// three, unless they are tags.
    pub fn has_long_answers(&self) -> bool {
        match self.cited_for {
            CitedFor::Scored(..) => self.stage.gives() == Layer::Arcs,
            CitedFor::Example(_) => self.stage.gives() != Layer::Tags,
            CitedFor::Words(..) => false,
        }
    }

    pub fn place(&self) -> String {
        self.case().gold.origin.brief()
    }
}

/// The words under a firing's `span`, which in segmentation counts bytes.
fn words_at(span: Span, stage: StageKind, words: &Words) -> Span {
    if stage.gives() != Layer::Words {
        return span;
    }
    let start = words.spans().partition_point(|word| word.end <= span.start);
    Span::new(start, words.spans().partition_point(|word| word.start < span.end))
}

/// Finds cases by where they come from.
pub struct CaseIndex {
    stage: StageKind,
    cases: Cases,
    by_origin: FxHashMap<Origin, CaseId>,
}

impl CaseIndex {
    pub fn of(stage: StageKind, cases: Cases) -> Self {
        Self {
            stage,
            by_origin: cases.iter().map(|case| (case.gold.origin, case.id)).collect(),
            cases,
        }
    }

    fn cite(&self, origin: Origin, cited_for: CitedFor) -> Option<Citation> {
        Some(Citation {
            stage: self.stage,
            cases: self.cases.clone(),
            case: *self.by_origin.get(&origin)?,
            cited_for,
        })
    }

    pub fn example(&self, example: CandidateExample) -> Option<Citation> {
        self.cite(example.origin, CitedFor::Example(Arc::new(example)))
    }
}
