//! Makes forms: the one engine behind scores, `apply`, translation and lemmas in reverse.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{Knowledge, Sentence};
use rulebench_engine::RuleBook;
use rulebench_rules::{Diagnostic, RuleFile, RuleId};
use rulebench_text::Symbol;

use super::context::{Word, WordContext};
use super::features::{Bundle, Synonyms};
use super::paradigms::{Paradigms, same_form};
use super::rule::{Action, Inflection};
use super::{STAGE, syntax};
use crate::TranslationResources;

/// For `shape` and `syllables`, unless the rule file has a set named `vowels`.
const USUAL_VOWELS: &str = "aeiou";

/// A word of the output before it is inflected.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lexeme {
    pub lemma: String,
    /// Joined by `;` or `|`.
    pub features: Symbol,
    /// Whether the form starts with a capital.
    pub capital: bool,
    /// Whether a space parts it from the word before.
    pub spaced: bool,
}

impl Lexeme {
    pub fn new(lemma: impl Into<String>, features: Symbol) -> Self {
        Self { lemma: lemma.into(), features, capital: false, spaced: true }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form {
    pub text: String,
    pub source: Source,
}

/// Where a form comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// Nothing changed the lemma.
    Lemma,
    Rule(RuleId),
    Listed(Listing),
}

/// Where a form that no rule made is written down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Listing {
    Exception,
    Gold,
}

/// A rule that matched, and the form that it has for the word.
pub(super) struct Match<'a> {
    pub rule: RuleId,
    pub form: &'a str,
    /// The earlier rule whose form stands.
    pub shadowed_by: Option<RuleId>,
}

/// The form that the rules so far have made, and the rule that made it.
pub(super) type Made = Option<(String, RuleId)>;

#[derive(Debug)]
pub struct Inflector {
    pub(crate) resources: Arc<TranslationResources>,
    pub(super) file: Arc<RuleFile>,
    pub(super) rules: Vec<Inflection>,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) synonyms: Synonyms,
    pub(super) vowels: String,
}

impl Inflector {
    pub fn compile(book: &RuleBook, resources: &Arc<TranslationResources>) -> Self {
        let file = Arc::clone(book.file(STAGE));
        let (rules, diagnostics) = syntax::compile(&file, resources);
        let vowels = file.set(Symbol::new("vowels")).map(|letters| letters.iter().join(""));
        Self {
            resources: Arc::clone(resources),
            synonyms: Synonyms::of(&file),
            vowels: vowels.unwrap_or_else(|| USUAL_VOWELS.to_owned()),
            file,
            rules,
            diagnostics,
        }
    }

    /// The form of each word of a sentence, without its capital.
    pub fn inflect(&self, lexemes: &[Lexeme], knowledge: Knowledge) -> Vec<Form> {
        let words = self.words_of_lexemes(lexemes);
        self.contexts(&words, knowledge).map(|context| context.form()).collect()
    }

    pub(super) fn words_of_lexemes<'a>(&self, lexemes: &'a [Lexeme]) -> Vec<Word<'a>> {
        let word = |lexeme: &'a Lexeme| {
            Word::new(self, &lexeme.lemma, Bundle::parse(lexeme.features.as_str()), None)
        };
        lexemes.iter().map(word).collect()
    }

    /// The lemmas, features and tags of `sentence`, and nothing of its forms.
    pub(super) fn words_of(&self, sentence: &Sentence) -> Vec<Word<'static>> {
        let word = |(index, lemma): (usize, &Symbol)| {
            let features = sentence.features.get(index).map_or("", |features| features.as_str());
            Word::new(
                self,
                lemma.as_str(),
                Bundle::parse(features),
                sentence.tags.get(index).copied(),
            )
        };
        sentence.lemmas.iter().enumerate().map(word).collect()
    }

    pub(super) fn contexts<'a>(
        &'a self,
        words: &'a [Word<'a>],
        knowledge: Knowledge,
    ) -> impl Iterator<Item = WordContext<'a>> {
        (0..words.len()).map(move |index| self.context(words, index, knowledge))
    }

    pub(super) fn context<'a>(
        &'a self,
        words: &'a [Word<'a>],
        index: usize,
        knowledge: Knowledge,
    ) -> WordContext<'a> {
        WordContext { inflector: self, knowledge, words, index, head: None }
    }

    pub(super) fn exceptions(&self) -> &Paradigms {
        &self.resources.exceptions.paradigms
    }

    pub(super) fn attested(&self, knowledge: Knowledge) -> &Paradigms {
        self.resources.paradigms(knowledge)
    }
}

impl WordContext<'_> {
    pub(super) fn form(self) -> Form {
        self.inflect(None, |_| {})
    }

    /// The form, with each rule that matches shown to `observe`.
    pub(super) fn form_observed(self, observe: impl FnMut(Match<'_>)) -> Form {
        self.inflect(None, observe)
    }

    /// The form if `rule` were off.
    pub(super) fn form_without(self, rule: RuleId) -> Form {
        self.inflect(Some(rule), |_| {})
    }

    fn inflect(self, without: Option<RuleId>, observe: impl FnMut(Match<'_>)) -> Form {
        match self.exception() {
            Some(form) => listed(form, Listing::Exception),
            None => self.settle(self.run_rules(without, observe)),
        }
    }

    pub(super) fn exception(self) -> Option<Symbol> {
        self.inflector.exceptions().narrowest(self.focus().symbol, &self.focus().features)
    }

    pub(super) fn run_rules(
        self,
        without: Option<RuleId>,
        mut observe: impl FnMut(Match<'_>),
    ) -> Made {
        let mut made: Made = None;
        for rule in self.inflector.rules.iter().filter(|rule| Some(rule.id) != without) {
            let Some(form) = self.try_rule(rule) else { continue };
            let standing = made.as_ref().filter(|(earlier, _)| !rule.overrides || *earlier == form);
            let shadowed_by = standing.map(|&(_, maker)| maker);
            observe(Match { rule: rule.id, form: &form, shadowed_by });
            if shadowed_by.is_none() {
                made = Some((form, rule.id));
            }
        }
        made
    }

    /// The form that `rule` has for the word, if it matches.
    pub(super) fn try_rule(self, rule: &Inflection) -> Option<String> {
        let word = self.focus();
        if !rule.concerns(&word.features) || !rule.pattern().matches(word.lemma) {
            return None;
        }
        match &rule.action {
            Action::Rewrite(rewrite) => {
                rule.condition.holds(&self).then(|| rewrite.apply(word.lemma))?
            }
            Action::LikeRhyme(_) => {
                self.rhyme(word).filter(|_| rule.condition.holds(&self)).map(|it| it.form.clone())
            }
            Action::LikeHead(_) => {
                let mut heads = self.heads();
                let head =
                    heads.find(|&head| rule.condition.holds(&Self { head: Some(head), ..self }))?;
                Some(head.within(word.lemma))
            }
        }
    }

    /// What the rules made, unless the gold has other forms for this lemma and these features.
    pub(super) fn settle(self, made: Made) -> Form {
        let word = self.focus();
        let (text, source) = match made {
            Some((form, rule)) => (form, Source::Rule(rule)),
            None => (word.lemma.to_owned(), Source::Lemma),
        };
        let attested = || self.inflector.attested(self.knowledge).exactly(word.symbol, &word.given);
        let overruled = !word.given.items().is_empty()
            && !attested().any(|form| same_form(form.as_str(), &text));
        match attested().next() {
            Some(form) if overruled => listed(form, Listing::Gold),
            _ => Form { text, source },
        }
    }
}

fn listed(form: Symbol, listing: Listing) -> Form {
    Form { text: form.to_string(), source: Source::Listed(listing) }
}

pub fn spell(lexemes: &[Lexeme], forms: &[Form]) -> String {
    let mut text = String::new();
    for (lexeme, form) in lexemes.iter().zip(forms).filter(|(_, form)| !form.text.is_empty()) {
        if lexeme.spaced && !text.is_empty() {
            text.push(' ');
        }
        let mut letters = form.text.chars();
        if lexeme.capital {
            text.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        }
        text.push_str(letters.as_str());
    }
    text
}
