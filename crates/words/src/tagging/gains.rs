//! What each rule adds to one sentence, found by running again only what depends on it.

use std::cell::LazyCell;

use itertools::Itertools;
use rulebench_corpus::{Case, Tag};
use rulebench_rules::RuleId;

use super::running::agenda::Agenda;
use super::running::cascade::RunOptions;
use super::running::cohorts::{ActEffect, Cohorts};
use super::running::tagger::{History, Tagger};

impl Tagger {
    /// The gain of each rule that is `wanted` and changed something in `history`.
    pub fn gains_in(
        &self,
        case: Case<'_>,
        history: &History,
        wanted: impl Fn(RuleId) -> bool,
    ) -> Vec<(RuleId, i64)> {
        let (words, knowledge) = (&case.gold.words, case.knowledge);
        let right = |tags: &[Tag]| {
            tags.iter().zip(&case.gold.tags).filter(|(got, gold)| got == gold).count() as i64
        };
        let with_all = right(&history.final_tags());
        let plan = LazyCell::new(|| {
            self.corrections.plan(&self.chosen(words, knowledge, &history.chosen))
        });
        let gain = |rule: RuleId, chosen: &[Tag]| {
            let (mut cohorts, mut agenda) =
                (self.chosen(words, knowledge, chosen), Agenda::new(&plan));
            for word in chosen.iter().zip(&history.chosen).positions(|(new, old)| new != old) {
                self.corrections.reconsider(&cohorts, word, 0, &mut agenda);
            }
            self.corrections.run(
                &mut cohorts,
                agenda,
                RunOptions { without: Some(rule), ..RunOptions::TAGS },
            );
            (rule, with_all - right(&cohorts.first_tags()))
        };
        let of_selections = self.choices_without_each(case, history, &wanted).into_iter();
        let correcting =
            history.corrections.iter().map(|act| act.rule).dedup().filter(|&rule| wanted(rule));
        of_selections
            .map(|(rule, chosen)| gain(rule, &chosen))
            .chain(correcting.map(|rule| gain(rule, &history.chosen)))
            .collect()
    }

    /// The wanted selections without which other tags would be chosen, each with those tags.
    fn choices_without_each(
        &self,
        case: Case<'_>,
        history: &History,
        wanted: impl Fn(RuleId) -> bool,
    ) -> Vec<(RuleId, Vec<Tag>)> {
        if !history.selections.iter().any(|act| wanted(act.rule)) {
            return Vec::new();
        }
        let mut so_far = self.offered(&case.gold.words, case.knowledge);
        let left = so_far.clone().after(&history.selections);
        let other_choice = |rule: RuleId, cohorts: &Cohorts<'_>| {
            let chosen = self.chooser(case.knowledge).choose_again(cohorts, &left, &history.chosen);
            (chosen != history.chosen).then_some((rule, chosen))
        };
        let (mut plan, mut choices) = (self.selections.plan(&so_far), Vec::new());
        if self.selections.repeats() {
            // A rule may act at any time, so the sentence is run from its start.
            let acting = history.selections.iter().map(|act| act.rule).unique();
            for rule in acting.filter(|&rule| wanted(rule)) {
                let (mut cohorts, without) = (so_far.clone(), Some(rule));
                let options = RunOptions { without, ..RunOptions::TAGS };
                self.selections.run(&mut cohorts, Agenda::new(&plan), options);
                choices.extend(other_choice(rule, &cohorts));
            }
            return choices;
        }
        for acts in history.selections.chunk_by(|one, next| one.rule == next.rule) {
            let rule = acts[0].rule;
            if wanted(rule) && acts.iter().any(|act| so_far.effect_of(act) != ActEffect::Nothing) {
                let (mut cohorts, later) = (so_far.clone(), Agenda::after(&plan, self.index(rule)));
                self.selections.run(&mut cohorts, later, RunOptions::TAGS);
                choices.extend(other_choice(rule, &cohorts));
            }
            let mut gained_tag = false;
            for act in acts {
                gained_tag |= so_far.perform(act) == ActEffect::GainedTag;
            }
            if gained_tag {
                plan = self.selections.plan(&so_far);
            }
        }
        choices
    }
}
