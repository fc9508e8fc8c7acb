//! The ways in which one word of the tree can be written.

use std::sync::{LazyLock, PoisonError, RwLock};

use rulebench_text::{Order, Symbol};
use rustc_hash::FxHashMap;

use super::Ranker;
use super::ngram::{UNSEEN, Units};
use crate::rewriting::{Id, Provenance, TargetTree};

/// A form that the target text lacks although its lemma is this common is probably not a word.
const COMMON_LEMMA: u32 = 8;
const NOT_A_WORD: f32 = -5.0;
/// The most forms of one word that are ranked.
const MOST_FORMS: usize = 10;

/// The features that synthesis itself reads.
pub(super) struct Features {
    pub form: Symbol,
    pub inflect: Symbol,
    pub capital: Symbol,
    pub join: Symbol,
}

pub(super) static FEATURES: LazyLock<Features> = LazyLock::new(|| {
    let [form, inflect, capital, join] = ["form", "inflect", "capital", "join"].map(Symbol::new);
    Features { form, inflect, capital, join }
});

/// A translation, the features that it takes, and whether its last word takes them or its first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Request {
    pub text: Symbol,
    pub features: Symbol,
    pub on_last: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Form {
    pub request: Request,
    pub text: Symbol,
    /// Of the word that is inflected.
    pub lemma: Symbol,
    pub units: Units,
    pub rarity: f32,
    pub provenance: Provenance,
    pub score: f32,
}

#[derive(Debug, Default)]
pub(super) struct FormCache(RwLock<FxHashMap<Request, Form>>);

/// Finite even for a setting of 0, so that scores can still be compared.
fn log_odds(odds: f32) -> f32 {
    odds.max(1e-9).ln()
}

impl Ranker<'_> {
    /// Translations that come to the same form pool their probability.
    pub(super) fn forms(&self, tree: &TargetTree, word: Id) -> Vec<Form> {
        let bundles = tree.feature(word, FEATURES.form).filter(|bundles| !bundles.is_empty());
        let place = tree.feature(word, FEATURES.inflect).unwrap_or_default();
        let on_last = place.iter().any(|place| place.as_str() == "last");
        let mut forms: Vec<Form> = Vec::new();
        for rendering in tree.renderings(word) {
            let first = forms.len();
            for (place, &features) in bundles.unwrap_or(&[Symbol::EMPTY]).iter().enumerate() {
                let mut form = self.form(Request { text: rendering.text, features, on_last });
                form.provenance = rendering.provenance;
                form.score += rendering.score + place as f32 * log_odds(self.settings.later_form);
                match form.provenance {
                    Provenance::Unknown => form.units.push(UNSEEN),
                    // The corpus speaks first for the very form that it has.
                    Provenance::Corpus if form.text != rendering.text => {
                        form.score += log_odds(self.settings.other_form);
                    }
                    _ => {}
                }
                match forms.iter().position(|it| it.text == form.text && it.units == form.units) {
                    Some(same) if same < first => {
                        forms[same].score = (forms[same].score.exp() + form.score.exp()).ln();
                    }
                    Some(_) => {}
                    None => forms.push(form),
                }
            }
        }
        forms.order_by(|one, other| other.score.total_cmp(&one.score));
        forms.truncate(MOST_FORMS);
        forms
    }

    fn form(&self, request: Request) -> Form {
        let cache = &self.language.forms.0;
        if let Some(form) = cache.read().unwrap_or_else(PoisonError::into_inner).get(&request) {
            return form.clone();
        }
        let form = self.inflect(request);
        cache.write().unwrap_or_else(PoisonError::into_inner).insert(request, form.clone());
        form
    }

    fn inflect(&self, request: Request) -> Form {
        let mut words: Vec<&str> = request.text.as_str().split_whitespace().collect();
        let (mut lemma, mut score) = (Symbol::EMPTY, 0.0);
        let head = if request.on_last { words.last_mut() } else { words.first_mut() };
        if let Some(head) = head.filter(|_| !request.features.is_empty()) {
            let frequency = |word: &str| self.language.frequency(word);
            lemma = Symbol::new(&self.inflections.target_lemma(head, request.features, frequency));
            *head = Symbol::new(&self.inflections.form(lemma.as_str(), request.features)).as_str();
            if frequency(head) == 0 && frequency(lemma.as_str()) >= COMMON_LEMMA {
                score = NOT_A_WORD;
            }
        }
        let text = Symbol::new(&words.join(" "));
        let (units, rarity) =
            (self.language.units(text.as_str()), self.language.rarity(text.as_str()));
        Form { request, text, lemma, units, rarity, provenance: Provenance::Rule, score }
    }
}
