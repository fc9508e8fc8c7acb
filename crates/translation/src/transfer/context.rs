//! The context of each word: the words and tags that are related to it.

use rulebench_corpus::{ROOT, Sentence, Tree};
use rulebench_text::Symbol;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::rewriting::SourceWords;
use crate::synthesis::Inflections;

/// How a word or tag bears on the word that is being translated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    /// The word's own form and tag.
    Own,
    Governor,
    GovernorTag,
    Dependent,
    DependentTag,
    /// The head of the phrase next to the word's own, under the same mother.
    Sister,
    /// The word next to it, whatever the tree says.
    Neighbour,
    NeighbourTag,
    /// A word at a distance of two.
    Near,
    Domain,
    /// The word's tag in a domain.
    Reading,
}

/// One fact about a word's context, the same in every run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cue {
    pub relation: Relation,
    value: u64,
}

impl Cue {
    fn new(relation: Relation, text: &str, follows: bool) -> Self {
        let seed = 2 * relation as u64 + u64::from(follows);
        Self { relation, value: xxh3_64_with_seed(text.as_bytes(), seed) }
    }

    pub fn domain(domain: Symbol) -> Self {
        Self::new(Relation::Domain, domain.as_str(), false)
    }

    pub fn reading(domain: Symbol, tag: Symbol) -> Self {
        Self { relation: Relation::Reading, value: Self::domain(domain).of(tag.as_str()) }
    }

    /// What the cue is counted under when it is seen with `word`.
    pub fn of(self, word: &str) -> u64 {
        xxh3_64_with_seed(word.as_bytes(), self.value)
    }
}

/// A source sentence with its tags and tree.
#[derive(Clone, Debug, Default)]
pub struct Analysed {
    pub sentence: Sentence,
    pub tree: Tree,
    /// In small letters.
    pub lemmas: Vec<String>,
    /// How many tags the parser was offered, over all words.
    pub readings: usize,
}

impl Analysed {
    /// Words that have no tree are each a fragment.
    pub fn new(mut sentence: Sentence, inflections: Inflections<'_>) -> Self {
        sentence.tags.resize(sentence.words.len(), Symbol::EMPTY);
        let tree = sentence.tree.take().unwrap_or_else(|| {
            let mut tree = Tree::default();
            let tags = sentence.tags.iter().enumerate();
            let words: Vec<_> = tags.map(|(index, &tag)| tree.add_word(tag, index)).collect();
            if !words.is_empty() {
                tree.add_phrase(Symbol::new(ROOT), words);
            }
            tree
        });
        let tagged = sentence.words.iter().zip(&sentence.tags);
        let lemmas = tagged.map(|(word, &tag)| inflections.source_lemma(word, tag)).collect();
        Self { readings: sentence.words.len(), sentence, tree, lemmas }
    }

    /// Whether one tree covers the sentence.
    pub fn is_whole(&self) -> bool {
        self.tree.root().is_some_and(|root| self.tree[root].label.as_str() != ROOT)
    }

    /// `symbol` either interns a word or only finds it.
    pub fn source_words(&self, symbol: fn(&str) -> Symbol) -> SourceWords {
        let Sentence { words, tags, domain, .. } = &self.sentence;
        SourceWords {
            written: words.clone(),
            words: words.iter().map(|word| symbol(&word.to_lowercase())).collect(),
            lemmas: self.lemmas.iter().map(|lemma| symbol(lemma)).collect(),
            tags: tags.clone(),
            domain: *domain,
        }
    }

    /// The cues of each word.
    pub fn contexts(&self) -> Vec<Vec<Cue>> {
        let mut contexts: Vec<Vec<Cue>> =
            (0..self.lemmas.len()).map(|word| self.linear(word)).collect();
        let mut head_words: Vec<usize> = Vec::new();
        for (_, node) in self.tree.nodes() {
            let heads: Vec<usize> =
                node.daughters.iter().map(|daughter| head_words[daughter.index()]).collect();
            let governor = node.head.and_then(|head| heads.get(head).copied());
            head_words.push(governor.or(heads.last().copied()).unwrap_or(node.span.start as usize));
            let mut relate = |word: usize, other: usize, lemma: Relation, tag: Option<Relation>| {
                contexts[word].push(Cue::new(lemma, &self.lemmas[other], other > word));
                let other_tag = self.sentence.tags[other].as_str();
                contexts[word].extend(tag.map(|tag| Cue::new(tag, other_tag, other > word)));
            };
            for (governor, &word) in
                governor.into_iter().flat_map(|it| heads.iter().map(move |word| (it, word)))
            {
                if word != governor {
                    relate(word, governor, Relation::Governor, Some(Relation::GovernorTag));
                    relate(governor, word, Relation::Dependent, Some(Relation::DependentTag));
                }
            }
            for pair in
                heads.windows(2).filter(|pair| governor.is_none_or(|it| !pair.contains(&it)))
            {
                relate(pair[0], pair[1], Relation::Sister, None);
                relate(pair[1], pair[0], Relation::Sister, None);
            }
        }
        contexts
    }

    fn linear(&self, word: usize) -> Vec<Cue> {
        let Sentence { words, tags, .. } = &self.sentence;
        let mut cues = vec![Cue::new(Relation::Own, tags[word].as_str(), false)];
        cues.push(Cue::new(Relation::Own, &words.get(word).to_lowercase(), true));
        for (offset, follows) in [(-1, false), (1, true)] {
            let at = |distance: isize| word.checked_add_signed(offset * distance);
            let lemma = |distance| {
                at(distance).and_then(|at| self.lemmas.get(at)).map_or("", String::as_str)
            };
            let tag = at(1).and_then(|at| tags.get(at)).copied().unwrap_or_default();
            cues.push(Cue::new(Relation::Neighbour, lemma(1), follows));
            cues.push(Cue::new(Relation::NeighbourTag, tag.as_str(), follows));
            cues.push(Cue::new(Relation::Near, lemma(2), follows));
        }
        cues
    }
}
