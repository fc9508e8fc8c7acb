//! Tries a proposed rule on the sentences, as the last of its stage.

use itertools::Itertools;
use rulebench_corpus::{Case, CaseId, Cases};
use rulebench_engine::stats::ratio;
use rulebench_engine::{Candidate, CandidateExample, Effect};
use rulebench_rules::RuleFile;
use rulebench_text::control::{Cancelled, Control};
use rulebench_text::{Ordered, Symbol, parallel};
use rustc_hash::FxHashMap;

use super::PatternCount;
use crate::chain::judge::{excerpt, reference};
use crate::chain::translator::Translator;
use crate::overlap::{Bleu, Chrf};
use crate::rewriting::{Rewrite, Side, SourceWords, TargetTree};

/// How many more sentences a rule must improve than it spoils.
const LEAST_LEAD: usize = 2;
const LEAST_RATE: f64 = 0.6;
const EXAMPLES_OF_EACH_EFFECT: usize = 6;

/// A sentence after the present rules of the stage.
#[derive(Default)]
pub(super) struct State {
    pub source: SourceWords,
    pub tree: TargetTree,
    /// The words chosen, before the last rules and with no space between them.
    pub chosen: String,
    output: String,
    chrf: f64,
    bleu: f64,
}

/// What a rule does to one sentence.
struct Change {
    case: CaseId,
    after: State,
    chrf: f64,
    bleu: f64,
    /// Whether the rule would have been proposed without this sentence's fold.
    held_out: bool,
}

pub(super) struct Trial {
    changes: Vec<Change>,
    /// How many sentences each one tried stands for.
    scale: f64,
}

impl Trial {
    fn count(&self, counts: impl Fn(&Change) -> bool) -> (usize, usize) {
        let changes = || self.changes.iter().filter(|change| counts(change));
        (changes().filter(|it| it.chrf > 0.0).count(), changes().filter(|it| it.chrf < 0.0).count())
    }

    /// chrF alone would reward any rule that says more, so BLEU must rise too.
    fn is_convincing(&self) -> bool {
        let (fixed, broken) = self.count(|change| change.held_out);
        fixed >= broken + LEAST_LEAD
            && ratio(fixed as f64, (fixed + broken) as f64) >= LEAST_RATE
            && self.changes.iter().filter(|it| it.held_out).map(|it| it.bleu).sum::<f64>() > 0.0
    }

    pub fn is_complete(&self) -> bool {
        self.scale <= 1.0
    }

    pub fn gain(&self) -> f64 {
        self.scale * self.changes.iter().map(|change| change.chrf + change.bleu).sum::<f64>()
    }
}

pub(super) struct Trials<'a> {
    translator: &'a Translator,
    cases: &'a Cases,
    states: Vec<State>,
    /// The sentences that have a lemma or a category, in an order that makes any start a sample.
    index: FxHashMap<Symbol, Vec<CaseId>>,
}

impl<'a> Trials<'a> {
    pub fn new(
        translator: &'a Translator,
        cases: &'a Cases,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let mut trials =
            Self { translator, cases, states: Vec::new(), index: FxHashMap::default() };
        trials.states = cases.map(control, |case| trials.start(case))?;
        for place in (0..cases.len()).ordered_by_key(|place| place.reverse_bits()) {
            let State { source, tree, .. } = &trials.states[place];
            let categories = tree.nodes().map(|node| tree[node].category);
            for symbol in source.lemmas.iter().copied().chain(categories).unique() {
                trials.index.entry(symbol).or_default().push(CaseId::new(place));
            }
        }
        Ok(trials)
    }

    pub fn state(&self, case: CaseId) -> &State {
        &self.states[case.index()]
    }

    /// A sentence on which a rule runs away is left empty.
    fn start(&self, case: Case<'_>) -> State {
        let start = self.translator.begin(case.into());
        let tree = self.translator.rewrite(&start, case.knowledge, &mut ()).ok();
        let state = tree.and_then(|tree| self.finish(case, tree, &start.source));
        State { source: start.source, ..state.unwrap_or_default() }
    }

    /// The state's `source` is left for the caller to fill in.
    fn finish(&self, case: Case<'_>, tree: TargetTree, source: &SourceWords) -> Option<State> {
        let translator = self.translator;
        let translation = translator.conclude(tree.clone(), source, case.knowledge, &mut ());
        let (output, chosen) = translation.ok().map(|it| (it.text, it.surface.chosen()))?;
        let chrf = Chrf::of(&output, reference(case)).score();
        let bleu = Bleu::of(&output, reference(case), translator.tokeniser()).smoothed_score();
        Some(State { source: SourceWords::default(), tree, chosen, output, chrf, bleu })
    }

    fn compile(&self, counted: &PatternCount) -> Option<Rewrite> {
        let file = RuleFile::parse(&format!("RULE trial\n{}", counted.pattern.body()));
        let rule = file.rules().first()?;
        Rewrite::compile(&file, rule, Side::Source, &self.translator.names, &mut Vec::new()).ok()
    }

    /// Tries the rule on the `most` sentences that it first applies to. Gives a convincing trial.
    pub fn try_out(&self, counted: &PatternCount, most: usize) -> Option<Trial> {
        let rule = self.compile(counted)?;
        let needs = counted.pattern.needs();
        let lists = needs.iter().filter_map(|symbol| self.index.get(symbol));
        let possible = lists.min_by_key(|cases| cases.len())?;
        let applies = |&id: &CaseId| {
            let State { source, tree, .. } = self.state(id);
            rule.applies(tree, self.translator.background(source, self.cases.get(id).knowledge))
        };
        let mut unread = possible.iter().copied();
        let matching = unread.by_ref().filter(applies).take(most).collect_vec();
        let scale = ratio(possible.len() as f64, (possible.len() - unread.len()) as f64);
        let change = |&id: &CaseId| {
            let (case, before) = (self.cases.get(id), self.state(id));
            let mut tree = before.tree.clone();
            rule.run(&mut tree, self.translator.background(&before.source, case.knowledge)).ok()?;
            let after = self.finish(case, tree, &before.source)?;
            let (chrf, bleu) = (after.chrf - before.chrf, after.bleu - before.bleu);
            Some(Change {
                case: id,
                after,
                chrf,
                bleu,
                held_out: counted.is_known_without(case.fold),
            })
        };
        let trial = Trial { changes: parallel::flat_map(&matching, change), scale };
        trial.is_convincing().then_some(trial)
    }

    /// Keeps the changes of a trial on the whole corpus, so that later trials start from them.
    pub fn accept(&mut self, counted: &PatternCount, trial: Trial) -> Candidate {
        let (fixed, broken) = trial.count(|_| true);
        let examples = [(Effect::Fixed, 1.0), (Effect::Broken, -1.0)].into_iter().flat_map(
            |(effect, sign)| {
                let changes = trial.changes.iter().filter(move |change| change.chrf * sign > 0.0);
                changes.take(EXAMPLES_OF_EACH_EFFECT).map(move |change| (effect, change))
            },
        );
        let example = |(effect, change): (Effect, &Change)| {
            let case = self.cases.get(change.case);
            CandidateExample {
                effect,
                origin: case.gold.origin,
                before: self.state(change.case).output.clone(),
                excerpt: excerpt(case, &change.after.output),
            }
        };
        let candidate = Candidate {
            name: counted.pattern.name(),
            body: counted.pattern.body(),
            options: self.translator.book.file(self.translator.stage).options_to_run_last(),
            fixed: fixed as u32,
            broken: broken as u32,
            fired: (fixed + broken) as u32,
            correct: fixed as u32,
            examples: examples.map(example).collect(),
            ..Candidate::default()
        };
        for Change { case, after, .. } in trial.changes {
            let state = &mut self.states[case.index()];
            *state = State { source: std::mem::take(&mut state.source), ..after };
        }
        candidate
    }
}
