//! The figures that `eval` gives for a translation.

use itertools::Itertools;
use rayon::prelude::*;

use super::analyser::Purpose;
use super::judge::reference;
use super::translator::{Target, Translator};
use crate::control::{Cancelled, Control};
use crate::corpus::{Case, Cases, Knowledge};
use crate::stages::Measure;

use crate::stats::overlap::{Bleu, Chrf, Tokeniser};
use crate::stats::{Ranking, Tally, ratio};
use crate::text::Symbol;

/// What one case adds to the measures.
struct Evaluation {
    bleu: Bleu,
    chrf: Chrf,
    choices: Tally,
    ranking: Ranking,
    translated: Tally,
    parsed: Tally,
    words: usize,
    readings: usize,
}

/// The translations offered for one word.
struct Choice {
    offered: usize,
    /// The place of the first that the reference has.
    place: Option<usize>,
}

impl Translator {
    pub(super) fn tokeniser(&self) -> Tokeniser {
        Tokeniser::for_language(&self.resources.languages.target)
    }

    pub(super) fn measure(
        &self,
        cases: &Cases,
        control: &Control,
    ) -> Result<Vec<Measure>, Cancelled> {
        let references = self.read_references(cases);
        let pairs = cases.par_iter().zip(&references);
        let all = control.map(pairs, |(case, words)| self.evaluate(case, words))?;
        let bleu: Bleu = all.iter().map(|one| one.bleu).sum();
        let share = |of: fn(&Evaluation) -> Tally| all.iter().map(of).sum::<Tally>().f1();
        let count = |of: fn(&Evaluation) -> usize| all.iter().map(of).sum::<usize>() as f64;
        let tags_per_word = ratio(count(|one| one.readings), count(|one| one.words));
        let mut measures = vec![
            Measure::number("bleu", "BLEU", bleu.score()),
            Measure::number("chrf", "chrF", all.iter().map(|one| one.chrf).sum::<Chrf>().score()),
            Measure::number("length_ratio", "length ratio", bleu.length_ratio()),
            Measure::rate("word_choice", "word choice", share(|one| one.choices)),
            Measure::rate("coverage", "words translated", share(|one| one.translated)),
            Measure::rate("parsed", "sentences parsed", share(|one| one.parsed)),
            Measure::number("tags_per_word", "tags per word", tags_per_word),
        ];
        measures.extend(Measure::of_ranking(all.iter().map(|one| one.ranking).sum()));
        Ok(measures)
    }

    fn evaluate(&self, case: Case<'_>, reference_words: &[Symbol]) -> Evaluation {
        let analysed = self.analyse(case.gold, case.knowledge, Purpose::Translating, None);
        let target = self.choose_words(&analysed, case.knowledge, Symbol::new);
        let choices = self.choices(&target, reference_words, case.knowledge);
        let right = choices.iter().filter(|choice| choice.place == Some(0)).count();
        let translated = target.tree.words().filter(|&word| !target.tree.is_unknown(word)).count();
        let start = self.start_from(target, case.knowledge);
        let translation = self.translate(&start, case.knowledge, &mut ());
        let output = translation.map(|translation| translation.text).unwrap_or_default();
        let words = analysed.lemmas.len();
        Evaluation {
            bleu: Bleu::of(&output, reference(case), self.tokeniser()),
            chrf: Chrf::of(&output, reference(case)),
            choices: Tally::out_of(right, choices.len()),
            ranking: choices.iter().map(|choice| Ranking::of(choice.offered, choice.place)).sum(),
            translated: Tally::out_of(translated, words),
            parsed: Tally::out_of(analysed.is_whole().into(), 1),
            words,
            readings: analysed.readings,
        }
    }

    /// The words that can be judged: those with several learned translations, of which the
    /// reference has one. They are the same under every model.
    fn choices(&self, target: &Target, reference: &[Symbol], knowledge: Knowledge) -> Vec<Choice> {
        let spaced = format!(" {} ", reference.iter().join(" "));
        let occurs = |text: Symbol| spaced.contains(&format!(" {text} "));
        let is_written = |text: &Symbol| !text.is_empty();
        let choice = |word| {
            let lemma = target.source.lemmas[target.tree[word].position()?];
            let senses = self.counts(knowledge).senses(lemma).iter().map(|(text, _)| *text);
            let mut senses = senses.filter(is_written);
            let texts = target.tree.renderings(word).iter().map(|rendering| rendering.text);
            let mut texts = texts.filter(is_written);
            (senses.clone().count() > 1 && senses.any(occurs))
                .then(|| Choice { offered: texts.clone().count(), place: texts.position(occurs) })
        };
        target.tree.words().filter_map(choice).collect()
    }
}
