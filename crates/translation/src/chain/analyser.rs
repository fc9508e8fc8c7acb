//! Takes source text through the stages that come before transfer.

use std::borrow::Cow;
use std::sync::LazyLock;

use hanconv::{Dictionary, Trie};
use rulebench_corpus::{Case, Knowledge, Sentence, Tag, Words};
use rulebench_engine::{Layer, Passage, Trace};
use rulebench_text::Symbol;

use super::translator::Translator;
use crate::transfer::Analysed;

/// The layers that make the source tree.
pub(super) const ANALYSIS: [Layer; 3] = [Layer::Words, Layer::Tags, Layer::Tree];

/// A sentence to translate, with no translation and no analysis.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub text: &'a str,
    pub domain: Option<Symbol>,
    pub knowledge: Knowledge,
}

impl<'a> Input<'a> {
    pub fn of(sentence: &'a Sentence, knowledge: Knowledge) -> Self {
        Self { text: sentence.words.text(), domain: sentence.domain, knowledge }
    }
}

impl<'a> From<Case<'a>> for Input<'a> {
    fn from(case: Case<'a>) -> Self {
        Self::of(case.gold, case.knowledge)
    }
}

/// Whether the domain's readings are to be kept apart. Training cannot, as it is what finds them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Training,
    Translating,
}

impl Translator {
    /// A stage that has nothing to work from, such as a parser with no grammar, leaves its layer out.
    pub(super) fn analyse(
        &self,
        Input { text, domain, knowledge }: Input<'_>,
        purpose: Purpose,
        mut trace: Option<&mut Trace>,
    ) -> Analysed {
        let words = Words::unsegmented(text);
        let sentence = Sentence { domain, ..words.into() };
        let mut passage = Passage { knowledge, wants_alternatives: true, ..sentence.into() };
        let of_source = self.source_knowledge(text, knowledge);
        for program in &self.analysis.0 {
            passage.knowledge = knowledge;
            if purpose == Purpose::Translating || program.stage().gives != Layer::Tree {
                self.prepare_for(program.stage().gives, &mut passage);
            }
            passage.knowledge = of_source;
            if program.apply(&mut passage, trace.as_deref_mut()).is_err() {
                break;
            }
        }
        let offered: usize = passage.tag_alternatives.iter().map(Vec::len).sum();
        let analysed = Analysed::new(passage.sentence, self.inflections(knowledge));
        Analysed { readings: offered.max(analysed.readings), ..analysed }
    }

    pub(super) fn prepare_for(&self, next: Layer, passage: &mut Passage) {
        let words = &mut passage.sentence.words;
        match next {
            Layer::Words if words.is_empty() => {
                if let Cow::Owned(text) = self.folded(words.text()) {
                    *words = Words::unsegmented(text);
                }
            }
            Layer::Tree if self.has_domains() => self.narrow_to_domain(passage),
            _ => {}
        }
    }

    /// `text` in the script that the rules are written in.
    pub(super) fn folded<'a>(&self, text: &'a str) -> Cow<'a, str> {
        static TO_SIMPLIFIED: LazyLock<Trie<&str>> = LazyLock::new(|| {
            // OpenCC has since withdrawn this entry: the word is spelled alike in both scripts.
            let phrases = Dictionary::TSPhrases.iter().filter(|(phrase, _)| *phrase != "射覆");
            phrases.chain(Dictionary::TSCharacters.iter()).collect()
        });
        if self.settings().fold_script { TO_SIMPLIFIED.convert(text).into() } else { text.into() }
    }

    fn has_domains(&self) -> bool {
        *self.has_domains.get_or_init(|| !self.resources.domains().is_empty())
    }

    /// Guesses the domain unless it is given, and drops the readings that it does not attest.
    fn narrow_to_domain(&self, passage: &mut Passage) {
        let (domains, inflections) =
            (self.domains(passage.knowledge), self.inflections(passage.knowledge));
        let Passage { sentence, tag_alternatives, .. } = passage;
        let lemma = |word: &str, tag: Tag| inflections.source_lemma(word, tag);
        if sentence.domain.is_none() {
            let tagged = sentence.words.iter().zip(&sentence.tags);
            sentence.domain =
                domains.guess(&tagged.map(|(word, &tag)| lemma(word, tag)).collect::<Vec<_>>());
        }
        let Some(domain) = sentence.domain.filter(|_| self.settings().prune_readings) else {
            return;
        };
        for ((word, readings), best) in
            sentence.words.iter().zip(tag_alternatives).zip(&mut sentence.tags)
        {
            let attested =
                |(tag, _): &(Symbol, f32)| domains.attests(&lemma(word, *tag), *tag, domain);
            if readings.len() > 1 && readings.iter().any(attested) {
                readings.retain(attested);
                let lead;
                (*best, lead) = readings[0];
                readings.iter_mut().for_each(|(_, lag)| *lag -= lead);
            }
        }
    }
}
