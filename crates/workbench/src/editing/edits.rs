//! Edits to rules, reviews and thresholds. Each is one step of the history, and waits for a save.

use rulebench_engine::Candidate;
use rulebench_engine::scoring::Criteria;
use rulebench_rules::{RuleFile, RuleId, edit};

use super::history::Edit;
use super::splice::Splice;
use crate::files::review::Review;
use crate::{Decision, StageKind, Workspace};

impl Workspace {
    /// Makes `text` the whole of the stage's rule file.
    pub fn edit_rules(&mut self, stage: StageKind, text: &str, label: &str) {
        self.change_rules(stage, text, Vec::new(), label);
    }

    /// Like [`Workspace::edit_rules`], but keys typed side by side on one line are one step.
    pub fn type_rules(&mut self, stage: StageKind, text: &str) {
        let current = self.book.file(stage).source();
        let next = Splice::between(current, text);
        match self.history.open_edit() {
            _ if next.is_empty() => {}
            Some(Edit::Rules { stage: typed_in, splice, .. })
                if *typed_in == stage && splice.is_continued_by(&next) =>
            {
                *splice = Splice::between(&splice.inverse().apply(current), text);
                self.book = self.book.with(stage, text);
            }
            _ => {
                self.edit_rules(stage, text, "typing");
                self.history.leave_open();
            }
        }
    }

    /// Makes the next key start a new step.
    pub fn end_typing(&mut self) {
        self.history.close();
    }

    /// Appends the candidates to the stage's rules, under new names where theirs are now taken.
    pub fn accept(&mut self, stage: StageKind, candidates: &[Candidate]) {
        self.accept_among(stage, candidates, &[]);
    }

    /// Accepts some of all that were `learned`, both in the order of learning. A candidate's counts
    /// suppose that order, so it goes before any later one that is accepted already.
    pub fn accept_among(
        &mut self,
        stage: StageKind,
        candidates: &[Candidate],
        learned: &[&Candidate],
    ) {
        let accepted =
            |(place, it): (usize, &&Candidate)| Some((place, self.first_accepted(stage, [*it])?));
        let accepted: Vec<_> = learned.iter().enumerate().filter_map(accepted).collect();
        let mut names: Vec<RuleId> = rule_names(self.book.file(stage));
        let (mut texts, mut reviews) = (Vec::new(), Vec::new());
        for candidate in candidates {
            let name = edit::unused_name(&candidate.name, |name| names.contains(&name));
            names.push(name);
            let named = Candidate { name: name.to_string(), ..candidate.clone() };
            let own = learned.iter().position(|it| it.body == candidate.body);
            let successor = accepted.iter().find(|(place, _)| Some(*place) > own);
            texts.push((successor.map(|(_, rule)| *rule), named.text()));
            reviews.push(Review::of(stage, &named, Decision::Accepted));
        }
        let text = edit::insert_all(self.book.file(stage), &texts);
        self.change_rules(stage, &text, reviews, &label_for("accept", candidates));
    }

    /// The rule of the first of `candidates` that was accepted, and still has its name.
    pub fn first_accepted<'a>(
        &self,
        stage: StageKind,
        candidates: impl IntoIterator<Item = &'a Candidate>,
    ) -> Option<RuleId> {
        let is_accepted = |it: &&Candidate| self.decision(stage, it) == Some(Decision::Accepted);
        let mut names = candidates.into_iter().filter(is_accepted).map(|it| RuleId::new(&it.name));
        names.find(|&name| self.book.file(stage).rule(name).is_some())
    }

    /// Accepts `candidate` as the user has rewritten it, before its `successor` if it has one.
    pub fn accept_edited(
        &mut self,
        stage: StageKind,
        candidate: &Candidate,
        rule_text: &str,
        successor: Option<RuleId>,
    ) {
        let text = edit::insert_all(self.book.file(stage), &[(successor, rule_text.to_owned())]);
        let review = Review::of(stage, candidate, Decision::Accepted);
        self.change_rules(stage, &text, vec![review], &format!("accept {}", candidate.name));
    }

    /// Keeps the candidates from being proposed again.
    pub fn reject(&mut self, stage: StageKind, candidates: &[Candidate]) {
        let text = self.rules_text(stage).to_owned();
        let reviews = candidates.iter().map(|one| Review::of(stage, one, Decision::Rejected));
        self.change_rules(stage, &text, reviews.collect(), &label_for("reject", candidates));
    }

    /// What was decided about `candidate` since the rule base was opened.
    pub fn decision(&self, stage: StageKind, candidate: &Candidate) -> Option<Decision> {
        self.decisions.get(&(stage, candidate.body.clone())).copied()
    }

    /// Changes when the stage's rules are flagged. Changes in a row are one step.
    pub fn set_criteria(&mut self, stage: StageKind, criteria: Criteria) {
        let before = self.criteria(stage);
        match self.history.open_edit() {
            _ if before == criteria => {}
            Some(Edit::Criteria { stage: set, after, .. }) if *set == stage => *after = criteria,
            _ => {
                let edit = Edit::Criteria { stage, before, after: criteria };
                self.history.push("change the threshold", edit);
                self.history.leave_open();
            }
        }
        self.put_criteria(stage, criteria);
    }

    pub(crate) fn rules_text(&self, stage: StageKind) -> &str {
        self.book.file(stage).source()
    }

    fn change_rules(&mut self, stage: StageKind, text: &str, reviews: Vec<Review>, label: &str) {
        // A file is read back with `\n` alone, and must then equal what was saved.
        let text = &text.replace("\r\n", "\n").replace('\r', "\n");
        let splice = Splice::between(self.rules_text(stage), text);
        if splice.is_empty() && reviews.is_empty() {
            return;
        }
        if !splice.is_empty() {
            self.book = self.book.with(stage, text);
        }
        reviews.iter().for_each(|review| self.enter_review(review));
        self.history.push(label, Edit::Rules { stage, splice, reviews });
    }

    pub(crate) fn enter_review(&mut self, review: &Review) {
        self.unsaved_reviews.add(review);
        self.decisions.insert((review.stage, review.body.clone()), review.decision);
    }

    pub(crate) fn withdraw_review(&mut self, review: &Review) {
        self.unsaved_reviews.remove(review);
        self.decisions.remove(&(review.stage, review.body.clone()));
    }

    pub(crate) fn put_criteria(&mut self, stage: StageKind, criteria: Criteria) {
        if criteria == self.manifest().criteria(stage) {
            self.unsaved_criteria.remove(&stage);
        } else {
            self.unsaved_criteria.insert(stage, criteria);
        }
    }
}

fn rule_names(file: &RuleFile) -> Vec<RuleId> {
    file.rules().iter().map(|rule| rule.id).collect()
}

fn label_for(verb: &str, candidates: &[Candidate]) -> String {
    match candidates {
        [one] => format!("{verb} {}", one.name),
        _ => format!("{verb} {} candidates", candidates.len()),
    }
}
