//! Estimates for the rules that a stage proposes in a way of its own.
//!
//! The stage proposes again without one fold. On that fold, what those rules gain over what the
//! real candidates gain is the share of a gain that holds on new text.

use rulebench_corpus::{Cases, Fold};
use rulebench_rules::{RuleId, edit};
use rulebench_text::control::{Cancelled, Control};

use super::calibration::{Calibration, Observation, SURE_OF_ONE, Support, from_the_middle};
use super::effects::Effects;
use crate::scoring::{Scorer, StageSetup};
use crate::stats::ratio;
use crate::{Candidate, Effect, LearnOptions, Program};

/// Further folds are held out until they have this many words.
const ENOUGH_WORDS: usize = 10_000;

/// What held-out folds have shown so far.
#[derive(Default)]
struct HeldOut {
    observations: Vec<Observation>,
    /// Of the rules that were proposed without these folds, and of those proposed with them.
    gain_unseen: f64,
    gain_seen: f64,
    words: usize,
}

/// If learning is stopped, what was found is kept without estimates.
pub(super) fn with_estimates(
    setup: StageSetup<'_>,
    program: &dyn Program,
    cases: &Cases,
    wanted: &LearnOptions,
    control: &Control,
) -> Vec<Candidate> {
    let proposer = Proposer { setup, program, wanted, control };
    let mut candidates = proposer.propose(cases);
    let mut held_out = HeldOut::default();
    for &fold in from_the_middle(&cases.folds()) {
        if candidates.is_empty() || held_out.words >= ENOUGH_WORDS {
            break;
        }
        if proposer.hold_out(fold, cases, &candidates, &mut held_out).is_err() {
            return candidates;
        }
    }
    let calibration = Calibration::fit(&held_out.observations);
    let kept_share = (held_out.gain_seen > 0.0)
        .then(|| (held_out.gain_unseen / held_out.gain_seen).clamp(-1.0, 1.0));
    for candidate in &mut candidates {
        let (gain, chance) =
            (candidate.gain_on_gold(), f64::from(candidate.fixed + candidate.broken));
        let calibration = calibration.as_ref().filter(|_| candidate.fired > 0);
        candidate.held_out_rate = calibration.map(|it| it.forecast(&support(candidate)).rate());
        candidate.expected_gain = kept_share.map(|share| gain.min(share * gain));
        candidate.proven =
            candidate.expected_gain.is_some_and(|it| it > SURE_OF_ONE * chance.sqrt());
    }
    candidates
}

fn support(candidate: &Candidate) -> Support {
    let effects = firings(candidate.correct, candidate.fired);
    Support { effects, alternatives: 1, tests: 2, clustering: 0.0 }
}

/// Only the rate is forecast from these, for which it is all one what a firing replaced.
fn firings(correct: u32, fired: u32) -> Effects {
    Effects::of([(Effect::Fixed, correct), (Effect::Broken, fired - correct)])
}

struct Proposer<'a> {
    setup: StageSetup<'a>,
    program: &'a dyn Program,
    wanted: &'a LearnOptions,
    control: &'a Control,
}

impl Proposer<'_> {
    fn propose(&self, cases: &Cases) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        self.program.propose(cases, self.wanted, self.control, &mut |one| candidates.push(one));
        candidates.retain(|candidate| !self.wanted.rejected.contains(&candidate.body));
        candidates.truncate(self.wanted.max_rules.unwrap_or(usize::MAX));
        candidates
    }

    fn hold_out(
        &self,
        fold: Fold,
        cases: &Cases,
        candidates: &[Candidate],
        held_out: &mut HeldOut,
    ) -> Result<(), Cancelled> {
        let (own, rest) = (cases.in_folds(|it| it == fold), cases.in_folds(|it| it != fold));
        let (unseen, size) = (self.propose(&rest), ratio(own.len() as f64, rest.len() as f64));
        held_out.words += own.iter().map(|case| case.gold.words.len()).sum::<usize>();
        let before = self.setup.score(self.setup.file().source(), own, self.control)?;
        let gain = |after: &Scorer| {
            (after.tally().f1() - before.tally().f1()) * before.tally().expected as f64
        };
        held_out.gain_seen += gain(&self.score_with(candidates, &before)?.0);
        let (after, names) = self.score_with(&unseen, &before)?;
        held_out.gain_unseen += gain(&after);
        for (candidate, name) in unseen.iter().zip(names).filter(|(it, _)| it.fired > 0) {
            let counts = after.counts(name);
            let observed = firings(counts.correct as u32, counts.fired as u32);
            let support = support(candidate);
            held_out.observations.push(Observation { support, held_out: observed, size });
        }
        Ok(())
    }

    /// The scores with `candidates` added, and the names that they have there.
    fn score_with(
        &self,
        candidates: &[Candidate],
        before: &Scorer,
    ) -> Result<(Scorer, Vec<RuleId>), Cancelled> {
        let (file, mut names) = (self.setup.file(), Vec::new());
        let mut source = file.source().to_owned();
        for (number, Candidate { options, body, .. }) in candidates.iter().enumerate() {
            let name = edit::unused_name(&format!("trial{number}"), |it| file.rule(it).is_some());
            source = edit::append(&source, &format!("RULE {name} {options}\n{body}"));
            names.push(name);
        }
        Ok((self.setup.rescore(&source, before, self.control)?, names))
    }
}
