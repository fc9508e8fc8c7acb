//! The figures that `eval` gives for a translation.

use itertools::Itertools;
use rulebench_corpus::{Case, Cases, Knowledge};
use rulebench_engine::stats::{Ranking, Tally, ratio};
use rulebench_engine::{Evaluation, Measure};
use rulebench_text::Symbol;
use rulebench_text::control::{Cancelled, Control};

use super::analyser::Purpose;
use super::judge::reference;
use super::translator::{Target, Translator};
use crate::overlap::{Bleu, Chrf, Tokeniser};

/// The translations offered for one word.
struct Choice {
    offered: usize,
    /// The place of the first that the reference has.
    place: Option<usize>,
}

impl Translator {
    pub(super) fn tokeniser(&self) -> Tokeniser {
        Tokeniser::for_language(&self.resources.shared.languages.target)
    }

    pub(super) fn measure(
        &self,
        cases: &Cases,
        control: &Control,
    ) -> Result<Vec<Measure>, Cancelled> {
        let references = self.read_references(cases.iter().map(|case| case.gold));
        let all = cases.map(control, |case| self.evaluate(case, &references[case.id.index()]))?;
        let bleu: Bleu = all.iter().map(|one| one.0).sum();
        let chrf: Chrf = all.iter().map(|one| one.1).sum();
        let Evaluation { tallies: [choices, translated, parsed, readings], ranking } =
            all.iter().map(|one| one.2).sum();
        let tags_per_word = ratio(readings.given as f64, readings.expected as f64);
        let mut measures = vec![
            Measure::number("bleu", "BLEU", bleu.score()),
            Measure::number("chrf", "chrF", chrf.score()),
            Measure::number("length_ratio", "length ratio", bleu.length_ratio()),
            Measure::rate("word_choice", "word choice", choices.f1()),
            Measure::rate("coverage", "words translated", translated.f1()),
            Measure::rate("parsed", "sentences parsed", parsed.f1()),
            Measure::number("tags_per_word", "tags per word", tags_per_word),
        ];
        measures.extend(Measure::of_ranking(ranking));
        Ok(measures)
    }

    /// Tallies the choices of words, the words translated, the whole parses and the tags offered.
    fn evaluate(&self, case: Case<'_>, reference_words: &[Symbol]) -> (Bleu, Chrf, Evaluation<4>) {
        let analysed = self.analyse(case.into(), Purpose::Translating, None);
        let target = self.choose_words(&analysed, case.knowledge, Symbol::new);
        let choices = self.choices(&target, reference_words, case.knowledge);
        let right = choices.iter().filter(|choice| choice.place == Some(0)).count();
        let translated = target.tree.words().filter(|&word| !target.tree.is_unknown(word)).count();
        let start = self.start_from(target, case.knowledge);
        let translation = self.translate(&start, case.knowledge, &mut ());
        let output = translation.map(|translation| translation.text).unwrap_or_default();
        let words = analysed.lemmas.len();
        let tallies = [
            Tally::out_of(right, choices.len()),
            Tally::out_of(translated, words),
            Tally::out_of(analysed.is_whole().into(), 1),
            Tally { right: 0, given: analysed.readings as u64, expected: words as u64 },
        ];
        let ranking = choices.iter().map(|choice| Ranking::of(choice.offered, choice.place)).sum();
        let bleu = Bleu::of(&output, reference(case), self.tokeniser());
        (bleu, Chrf::of(&output, reference(case)), Evaluation { tallies, ranking })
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
