//! Finds the best word string among the alternatives that the rules leave.

use rulebench_text::Order;
use serde::{Deserialize, Serialize};

use super::forms::Form;
use super::ngram::History;
use super::{Inflections, LanguageModel, Respellings, Surface};
use crate::rewriting::{Id, Shape, TargetTree};

/// Beginnings this far behind the best are dropped.
const MARGIN: f32 = 8.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// The length of the n-grams, up to 8.
    pub order: usize,
    /// The n-gram model's weight, where word choice has 1.
    pub weight: f32,
    /// Added for each word written, or the model would prefer to say less.
    pub word_bonus: f32,
    /// How much of a word's rarity is forgiven. Word choice has already paid for it once.
    pub rarity: f32,
    /// The odds of a form of a learned translation against the form in which it was learned.
    pub other_form: f32,
    /// The odds of each form that a rule lists against the one before it.
    pub later_form: f32,
    /// How many beginnings of a sentence are kept.
    pub beam: usize,
    pub respellings: Respellings,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            order: 4,
            weight: 0.5,
            word_bonus: 0.45,
            rarity: 0.2,
            other_form: 0.3,
            later_form: 0.7,
            beam: 10,
            respellings: Respellings::new(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Ranker<'a> {
    pub language: &'a LanguageModel,
    pub inflections: Inflections<'a>,
    pub settings: &'a Settings,
    /// If not, each choice goes to the alternative that is best by itself.
    pub uses_ngrams: bool,
}

/// The beginning of a sentence.
#[derive(Clone, Copy)]
struct Beginning {
    history: History,
    score: f32,
    /// Its last step in [`Search::steps`].
    last: Option<usize>,
}

/// One of [`Search::forms`], written after an earlier step.
#[derive(Clone, Copy)]
struct Step {
    earlier: Option<usize>,
    form: usize,
}

enum Task {
    Visit(Id),
    /// Starts an alternative from the beginnings that its choice was reached with.
    Branch(Id),
    /// Sets aside what an alternative led to.
    Gather,
    Join,
}

struct Search<'a> {
    ranker: Ranker<'a>,
    forms: Vec<(Id, Form)>,
    steps: Vec<Step>,
    beam: Vec<Beginning>,
    /// For each open choice: the beam before it, and what its alternatives have led to so far.
    forks: Vec<(Vec<Beginning>, Vec<Beginning>)>,
}

impl Ranker<'_> {
    pub fn rank(&self, tree: &TargetTree) -> Surface {
        let beam = vec![Beginning { history: History::START, score: 0.0, last: None }];
        let mut search =
            Search { ranker: *self, forms: Vec::new(), steps: Vec::new(), beam, forks: Vec::new() };
        let mut tasks = vec![Task::Visit(Id::ROOT)];
        while let Some(task) = tasks.pop() {
            search.perform(task, tree, &mut tasks);
        }
        search.best(tree)
    }

    /// What the n-gram model makes of `form` after `history`, or else of the sentence's end.
    fn fluency(&self, history: &mut History, form: Option<&Form>) -> f32 {
        let Settings { weight, word_bonus, rarity, .. } = *self.settings;
        match form {
            _ if !self.uses_ngrams || self.language.is_empty() => 0.0,
            None => weight * self.language.finish(*history),
            Some(form) => {
                let bonus = word_bonus * form.units.len() as f32 + rarity * form.rarity;
                weight * self.language.advance(history, &form.units) + bonus
            }
        }
    }
}

impl Search<'_> {
    fn perform(&mut self, task: Task, tree: &TargetTree, tasks: &mut Vec<Task>) {
        match (task, self.forks.last_mut()) {
            (Task::Visit(id), _) => {
                let daughters = tree[id].daughters.iter().rev().copied();
                match tree[id].shape {
                    Shape::Word => self.write(tree, id),
                    Shape::Phrase => tasks.extend(daughters.map(Task::Visit)),
                    Shape::Choice => {
                        self.forks.push((std::mem::take(&mut self.beam), Vec::new()));
                        tasks.push(Task::Join);
                        tasks.extend(
                            daughters
                                .flat_map(|id| [Task::Gather, Task::Visit(id), Task::Branch(id)]),
                        );
                    }
                }
            }
            (Task::Branch(id), Some((before, _))) => {
                let entered =
                    |it: &Beginning| Beginning { score: it.score + tree[id].score, ..*it };
                self.beam = before.iter().map(entered).collect();
            }
            (Task::Gather, Some((_, after))) => after.append(&mut self.beam),
            (Task::Join, _) => {
                let (_, after) = self.forks.pop().unwrap_or_default();
                self.beam = self.pruned(after, |beginning| beginning);
            }
            (_, None) => {}
        }
    }

    fn write(&mut self, tree: &TargetTree, word: Id) {
        let (ranker, first) = (self.ranker, self.forms.len());
        self.forms.extend(ranker.forms(tree, word).into_iter().map(|form| (word, form)));
        let mut longer = Vec::with_capacity(self.beam.len() * (self.forms.len() - first));
        for (index, (_, form)) in self.forms.iter().enumerate().skip(first) {
            for &Beginning { mut history, score, last } in &self.beam {
                let score = score + form.score + ranker.fluency(&mut history, Some(form));
                longer.push((Beginning { history, score, last }, index));
            }
        }
        if longer.is_empty() {
            return;
        }
        self.beam.clear();
        for (beginning, form) in self.pruned(longer, |(beginning, _)| beginning) {
            self.steps.push(Step { earlier: beginning.last, form });
            self.beam.push(Beginning { last: Some(self.steps.len() - 1), ..beginning });
        }
    }

    /// The best of those that end alike, and of these the best few.
    fn pruned<T: Copy>(&self, mut all: Vec<T>, of: fn(&T) -> &Beginning) -> Vec<T> {
        all.order_by(|one, other| of(other).score.total_cmp(&of(one).score));
        let mut kept: Vec<T> = Vec::new();
        for next in all {
            let lags = kept.first().is_some_and(|best| of(&next).score < of(best).score - MARGIN);
            if lags || kept.len() >= self.ranker.settings.beam.max(1) {
                break;
            }
            if kept.iter().all(|better| of(better).history != of(&next).history) {
                kept.push(next);
            }
        }
        kept
    }

    fn best(self, tree: &TargetTree) -> Surface {
        let Self { ranker, forms, steps, beam, .. } = self;
        let whole = |it: &Beginning| it.score + ranker.fluency(&mut { it.history }, None);
        let best = beam.iter().rev().max_by(|one, other| whole(one).total_cmp(&whole(other)));
        let path =
            std::iter::successors(best.and_then(|best| best.last), |&step| steps[step].earlier);
        let mut chosen: Vec<&(Id, Form)> = path.map(|step| &forms[steps[step].form]).collect();
        chosen.reverse();
        Surface::new(tree, &chosen)
    }
}
