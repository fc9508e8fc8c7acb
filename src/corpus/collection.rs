//! Sentences gathered for learning from, or for scoring against.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3;

use super::{Fold, Knowledge, Sentence};

/// Sentences, each in a fold. Subsets share their sentences and keep their folds.
#[derive(Debug, Default)]
pub struct Corpus {
    pub(super) sentences: Vec<(Arc<Sentence>, Fold)>,
    fingerprint: OnceLock<u64>,
}

impl Corpus {
    /// Cuts each file into contiguous folds, so that a fold meets new topics as new text would.
    /// A sentence repeated from another file keeps its first fold, or it would be seen after all.
    pub fn from_files(files: Vec<Vec<Sentence>>) -> Self {
        let several = files.len() > 1;
        let mut earlier: FxHashMap<u64, Fold> = FxHashMap::default();
        let mut sentences = Vec::with_capacity(files.iter().map(Vec::len).sum());
        for file in files {
            let (first, count) = (sentences.len(), file.len());
            for (index, sentence) in file.into_iter().enumerate() {
                let repeated = several.then(|| earlier.get(&text_key(&sentence))).flatten();
                let fold = repeated.copied().unwrap_or_else(|| Fold::of(index, count));
                sentences.push((Arc::new(sentence), fold));
            }
            for (sentence, fold) in sentences[first..].iter().filter(|_| several) {
                earlier.entry(text_key(sentence)).or_insert(*fold);
            }
        }
        Self { sentences, fingerprint: OnceLock::new() }
    }

    /// `keep` is asked about each sentence once, in order.
    pub fn subset(&self, mut keep: impl FnMut(&Sentence) -> bool) -> Self {
        let kept = self.sentences.iter().filter(|(sentence, _)| keep(sentence));
        Self { sentences: kept.cloned().collect(), fingerprint: OnceLock::new() }
    }

    pub fn len(&self) -> usize {
        self.sentences.len()
    }

    pub fn is_empty(&self) -> bool {
        self.sentences.is_empty()
    }

    pub fn sentences(&self) -> impl ExactSizeIterator<Item = &Sentence> + Clone {
        self.sentences.iter().map(|(sentence, _)| &**sentence)
    }

    /// The sentences that a lexicon or model with this `knowledge` may be built from.
    pub fn known_to(&self, knowledge: Knowledge) -> impl Iterator<Item = &Sentence> + Clone {
        let known = self.sentences.iter().filter(move |(_, fold)| knowledge.includes(*fold));
        known.map(|(sentence, _)| &**sentence)
    }

    /// A hash of all text and annotation, the same in every run: the key to cached models.
    pub fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let mut hasher = Xxh3::new();
            for (sentence, fold) in &self.sentences {
                fold.hash(&mut hasher);
                hash_sentence(sentence, &mut hasher);
            }
            hasher.finish()
        })
    }
}

fn text_key(sentence: &Sentence) -> u64 {
    xxhash_rust::xxh3::xxh3_64(sentence.words.text().as_bytes())
}

fn hash_sentence(sentence: &Sentence, hasher: &mut Xxh3) {
    let Sentence { words, tags, lemmas, features, dependencies, tree, translation, domain, .. } =
        sentence;
    (words.text(), words.spans(), translation).hash(hasher);
    for symbol in tags.iter().chain(lemmas).chain(features).chain(domain) {
        symbol.as_str().hash(hasher);
    }
    for link in dependencies {
        (link.governor, link.relation.as_str()).hash(hasher);
    }
    for (_, node) in tree.iter().flat_map(|tree| tree.nodes()) {
        (node.label.as_str(), node.span, node.head, node.role.map(|role| role.as_str()))
            .hash(hasher);
    }
}
