//! Chooses one of the tags that the selections left to each word.

use std::ops::Range;

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_text::Span;
use smallvec::SmallVec;

use super::cohorts::{Cohorts, Tags};
use crate::lexical::{Choice, LexicalModel, Order, Trellis};

#[derive(Clone, Copy)]
pub enum Chooser<'a> {
    MostFrequent,
    Markov(&'a LexicalModel, Order),
}

impl<'a> Chooser<'a> {
    pub fn choose(self, cohorts: &Cohorts<'_>) -> Vec<Tag> {
        let mut tags = cohorts.first_tags();
        if let Some(trellis) = self.trellis(cohorts, 0..tags.len()) {
            trellis.best_path(&mut tags);
        }
        tags
    }

    /// What [`Chooser::choose`] gives, found from the `tags` that it gave for `earlier` cohorts.
    pub fn choose_again(
        self,
        cohorts: &Cohorts<'_>,
        earlier: &Cohorts<'_>,
        tags: &[Tag],
    ) -> Vec<Tag> {
        let Self::Markov(model, _) = self else { return cohorts.first_tags() };
        let differs = |word: usize| {
            let is_ruled = |cohorts: &Cohorts<'_>| cohorts.all[word].decided_by.is_some();
            is_ruled(cohorts) != is_ruled(earlier)
                || is_ruled(cohorts) && cohorts.tags(word) != earlier.tags(word)
        };
        let is_settled = |word: usize| {
            !differs(word)
                && match cohorts.all[word].decided_by {
                    Some(_) => cohorts.all[word].is_decided(),
                    None => model.is_unambiguous(cohorts.words.symbols()[word]),
                }
        };
        let cuts_after = |&word: &usize| is_settled(word) && is_settled(word + 1);
        let (mut tags, mut end) = (tags.to_vec(), 0);
        while let Some(changed) = (end..tags.len()).find(|&word| differs(word)) {
            let start = (0..changed.saturating_sub(1)).rfind(cuts_after).unwrap_or(0);
            end = (changed..tags.len() - 1).find(cuts_after).map_or(tags.len(), |word| word + 2);
            if let Some(trellis) = self.trellis(cohorts, start..end) {
                trellis.best_path(&mut tags[start..end]);
            }
        }
        tags
    }

    /// The tags that `word` could be given.
    pub fn options(self, cohorts: &Cohorts<'_>, word: usize) -> Tags {
        match self {
            Self::Markov(model, _) if cohorts.all[word].decided_by.is_none() => {
                own_choices(model, cohorts, word).iter().map(|choice| choice.tag).collect()
            }
            _ => cohorts.tags(word).into(),
        }
    }

    /// The log probability of `tags`, less all that does not depend on those within `span`.
    pub fn score(self, cohorts: &Cohorts<'_>, tags: &[Tag], span: Span) -> f32 {
        let Self::Markov(model, order) = self else {
            return span.range().map(|word| log_frequency(cohorts, word, tags[word])).sum();
        };
        let choice = |place: i64| {
            let word = usize::try_from(place).ok().filter(|&word| word < tags.len());
            word.map_or(Choice::EDGE, |at| model.choice(&own_choices(model, cohorts, at), tags[at]))
        };
        let last = (i64::from(span.end) + 1).min(tags.len() as i64);
        let steps = (i64::from(span.start) - 2..=last).map(choice).tuple_windows();
        steps.map(|(before, last, next)| model.log_step(order, before.state, &last, &next)).sum()
    }

    /// A word that no rule has decided on also gets the tags that its spelling suggests.
    pub fn trellis(self, cohorts: &Cohorts<'_>, words: Range<usize>) -> Option<Trellis<'a>> {
        let Self::Markov(model, order) = self else { return None };
        Some(Trellis::new(model, order, words, |word, choices| {
            let (start, cohort) = (choices.len(), &cohorts.all[word]);
            let (symbol, text) = (cohorts.words.symbols()[word], cohorts.words.get(word));
            model.choices(symbol, text, cohorts.lexicon, choices);
            if cohort.decided_by.is_some() {
                let own: SmallVec<[Choice; 8]> = choices.drain(start..).collect();
                choices.extend(cohorts.tags(word).iter().map(|&tag| model.choice(&own, tag)));
            }
        }))
    }
}

fn own_choices(model: &LexicalModel, cohorts: &Cohorts<'_>, word: usize) -> Vec<Choice> {
    let (symbol, mut choices) = (cohorts.words.symbols()[word], Vec::new());
    model.choices(symbol, cohorts.words.get(word), cohorts.lexicon, &mut choices);
    choices
}

/// How often the lexicon has `word` with `tag`, smoothed.
pub fn log_frequency(cohorts: &Cohorts<'_>, word: usize, tag: Tag) -> f32 {
    let mut readings = cohorts.lexicon.readings(cohorts.words.symbols()[word]);
    let count = readings.find(|reading| reading.tag == tag).map_or(0, |reading| reading.count);
    (count as f32 + 0.5).ln()
}
