//! Runs a query on the gold, and groups its hits.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{Case, CaseId, Cases, Knowledge, Origin};
use rulebench_engine::{Engine, Excerpt, Layer, Resources, RuleBook, StageId};
use rulebench_rules::{Diagnostic, Parsed, Predicate, Probe, RuleFile, Scope};
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::{Order, Span, Symbol};

use super::grouping::Answer;
use super::matching::{Elements, matches, occurrences, whole_view};
use super::pattern::{Element, Labels, Pattern};
use super::structure::{ANCHORS, ANNOTATIONS, Structure, View};

#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub pattern: &'a str,
    /// Paths such as `[+1].pos`, between commas; `None` groups by what the gold makes of a hit.
    pub group_by: Option<&'a str>,
    /// The stage whose gold is searched; `None` leaves that to the pattern.
    pub stage: Option<Layer>,
}

#[derive(Debug, thiserror::Error)]
pub enum QueryError {
    /// Its span lies in the pattern.
    #[error("{}", .0.message)]
    Pattern(Diagnostic),
    #[error("cannot group by that: {}", .0.message)]
    Grouping(Diagnostic),
    #[error("the rule base has no {0} gold to search")]
    NoGold(StageId),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

#[derive(Clone, Debug)]
pub struct Hit {
    pub case: CaseId,
    /// Words of the sentence.
    pub span: Span,
    pub group: Symbol,
    /// What the gold makes of it, however hits are grouped.
    pub(super) answer: Symbol,
    pub(super) elements: Elements,
}

#[derive(Clone, Debug)]
pub struct Group {
    pub name: Symbol,
    /// Places in [`Search::hits`].
    pub hits: Vec<usize>,
}

pub struct Search {
    /// The stage whose gold was searched.
    pub stage: StageId,
    pub cases: Cases,
    /// In corpus order.
    pub hits: Vec<Hit>,
    /// The largest first.
    pub groups: Vec<Group>,
    /// Their spans lie in the pattern.
    pub warnings: Vec<Diagnostic>,
    pub(super) pattern: Pattern<Predicate>,
    pub(super) answer: Answer,
    /// Empty if hits are grouped by their answers.
    pub(super) grouping: Vec<Probe>,
    pub(super) resources: Arc<Resources>,
}

/// The names that a query can use.
pub(super) fn scope<'a>(file: &'a RuleFile, resources: &'a Resources) -> Scope<'a> {
    let (tags, features) = (resources.tags(), resources.features_with_readings());
    Scope { file, anchors: &ANCHORS, own_attributes: ANNOTATIONS, tags, features }
}

impl Search {
    pub fn run(
        request: &Request<'_>,
        engine: &Engine,
        book: &RuleBook,
        control: &Control,
    ) -> Result<Self, QueryError> {
        let resources = engine.resources();
        let trees = engine.gold(Layer::Tree).sentences().flat_map(|it| &it.tree);
        let categories = trees.flat_map(|tree| tree.phrases()).map(|node| node.label).collect();
        let labels = Labels { tags: resources.tags(), categories };
        let written = Pattern::parse(request.pattern, &labels).map_err(QueryError::Pattern)?;
        let asked = written.needed_stage().or(request.stage);
        let has_gold = |stage: &Layer| !engine.annotated(*stage).is_empty();
        let usual = Some(Layer::Tags).filter(has_gold).unwrap_or(Layer::Words);
        let stage = asked.unwrap_or(usual);
        if !has_gold(&stage) {
            return Err(QueryError::NoGold(engine.stage(stage)));
        }
        let mut warnings = Vec::new();
        let scope = scope(book.file(stage), resources);
        let pattern = compile(&written, &scope, &mut warnings).map_err(QueryError::Pattern)?;
        let grouping = grouping(request.group_by, &scope).map_err(QueryError::Grouping)?;
        let mut search = Self {
            stage: engine.stage(stage),
            cases: Cases::unseen(Arc::clone(engine.annotated(stage))),
            hits: Vec::new(),
            groups: Vec::new(),
            warnings,
            pattern,
            answer: Answer::Words,
            grouping,
            resources: Arc::clone(resources),
        };
        // Segmentation is asked how it divides a string, so the string may be several words.
        let strings = written.strings().filter(|_| asked == Some(Layer::Words));
        search.hits = search.find(strings.as_deref(), control)?;
        search.group(asked);
        Ok(search)
    }

    fn structure(&self, case: CaseId) -> Structure<'_> {
        Structure::new(self.cases.get(case).gold, self.resources.lexicon(Knowledge::Whole))
    }

    fn find(&self, strings: Option<&[Symbol]>, control: &Control) -> Result<Vec<Hit>, Cancelled> {
        let in_case = |case: Case<'_>| {
            let (case, unset) = (case.id, Symbol::EMPTY);
            let hit = |(span, elements)| Hit { case, span, group: unset, answer: unset, elements };
            let found = match strings {
                Some(strings) => occurrences(strings, &self.pattern.guard, &self.structure(case)),
                None => matches(&self.pattern, &self.structure(case), control)?,
            };
            Ok(found.into_iter().map(hit).collect_vec())
        };
        self.cases.map(control, in_case)?.into_iter().flatten_ok().collect()
    }

    /// Visits each of `hits`, which are in corpus order, with its view.
    pub(super) fn for_each_view<'a>(
        &self,
        hits: impl IntoIterator<Item = &'a Hit>,
        mut visit: impl FnMut(&Hit, &View<'_>),
    ) {
        for (case, hits) in &hits.into_iter().chunk_by(|hit| hit.case) {
            let structure = self.structure(case);
            hits.for_each(|hit| visit(hit, &whole_view(&structure, hit.span, &hit.elements)));
        }
    }

    fn group(&mut self, asked: Option<Layer>) {
        let sentences = self.hits.iter().map(|hit| self.cases.get(hit.case).gold);
        self.answer = Answer::choose(asked, self.pattern.elements.len() > 1, sentences);
        let mut names = Vec::with_capacity(self.hits.len());
        self.for_each_view(&self.hits, |_, view| {
            let answer = self.answer.of(view);
            names.push((answer, if self.grouping.is_empty() { answer } else { self.values(view) }));
        });
        for (hit, names) in self.hits.iter_mut().zip(names) {
            (hit.answer, hit.group) = names;
        }
        let groups = (0..self.hits.len()).into_group_map_by(|&place| self.hits[place].group);
        self.groups = groups.into_iter().map(|(name, hits)| Group { name, hits }).collect();
        self.groups.order_by_key(|group| (Reverse(group.hits.len()), group.name));
    }

    fn values(&self, view: &View<'_>) -> Symbol {
        let read = |probe: &Probe| {
            let mut values = Vec::new();
            probe.read(view, &mut values);
            if values.is_empty() { "none".to_owned() } else { values.iter().join("|") }
        };
        Symbol::new(&self.grouping.iter().map(read).join(" "))
    }

    pub fn origin(&self, hit: &Hit) -> Origin {
        self.cases.get(hit.case).gold.origin
    }

    /// The hit in its sentence, with its group as the gold's answer.
    pub fn excerpt(&self, hit: &Hit) -> Excerpt {
        let words = &self.cases.get(hit.case).gold.words;
        Excerpt { gold: hit.group.to_string(), ..Excerpt::around(words, hit.span) }
    }

    /// A header and then one row for each of `hits`, for a spreadsheet.
    pub fn table<'a>(
        &'a self,
        hits: impl IntoIterator<Item = &'a Hit>,
    ) -> impl Iterator<Item = Vec<String>> {
        let header = ["file", "line", "left", "focus", "right", "group"].map(String::from);
        let row = |hit: &Hit| {
            let (origin, Excerpt { left, focus, right, gold, .. }) =
                (self.origin(hit), self.excerpt(hit));
            vec![origin.file.to_string(), origin.line.to_string(), left, focus, right, gold]
        };
        [header.into()].into_iter().chain(hits.into_iter().map(row))
    }
}

fn compile(
    written: &Pattern<rulebench_rules::Condition>,
    scope: &Scope<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Parsed<Pattern<Predicate>> {
    let mut elements = Vec::new();
    for &Element { ref condition, repeat, is_phrasal } in &written.elements {
        elements.push(Element {
            condition: scope.compile(condition, warnings)?,
            repeat,
            is_phrasal,
        });
    }
    Ok(Pattern { elements, guard: scope.compile(&written.guard, warnings)? })
}

fn grouping(paths: Option<&str>, scope: &Scope<'_>) -> Parsed<Vec<Probe>> {
    let probe = |path: &str| {
        Probe::parse(path, scope)?.ok_or_else(|| {
            let name = path.rsplit('.').next().unwrap_or(path).trim();
            Diagnostic::error(
                Span::default(),
                format!("`{name}` is neither an attribute nor a feature"),
            )
            .suggesting(name, scope.attribute_names())
        })
    };
    paths.iter().flat_map(|paths| paths.split([',', '，'])).map(probe).collect()
}
