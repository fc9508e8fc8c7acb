//! The phrase entries, insertions and reorderings that one aligned sentence suggests.

use std::ops::Range;

use itertools::Itertools;
use rulebench_rules::literal;
use rulebench_text::{Symbol, is_punctuation};

use crate::alignment::WordLink;
use crate::rewriting::{Id, Shape, SourceWords, TargetTree};
use crate::transfer::Pair;

const LONGEST_SOURCE: usize = 3;
const LONGEST_TARGET: usize = 4;

/// A node as a proposed rule tests it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Mention {
    category: Symbol,
    lemma: Option<Symbol>,
}

impl Mention {
    fn test(self) -> String {
        let lemma = self.lemma.map(|lemma| format!(", lemma={}", literal(lemma.as_str())));
        format!("Cate={}{}", literal(self.category.as_str()), lemma.unwrap_or_default())
    }

    fn name(self) -> Symbol {
        self.lemma.unwrap_or(self.category)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pattern {
    /// Adjacent words are translated as one; the word at `head` keeps its features.
    Phrase {
        lemmas: Vec<Symbol>,
        head: usize,
        target: Symbol,
    },
    /// A target word that nothing in the source stands for.
    Insertion {
        beside: Mention,
        word: Symbol,
        follows: bool,
    },
    Reordering {
        left: Mention,
        right: Mention,
    },
}

impl Pattern {
    pub fn name(&self) -> String {
        let name = match self {
            Self::Phrase { lemmas, .. } => format!("phrase-{}", lemmas.iter().join("-")),
            Self::Insertion { beside, word, follows: true } => {
                format!("insert-{word}-after-{}", beside.name())
            }
            Self::Insertion { beside, word, .. } => {
                format!("insert-{word}-before-{}", beside.name())
            }
            Self::Reordering { left, right } => format!("swap-{}-{}", left.name(), right.name()),
        };
        name.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    }

    pub fn body(&self) -> String {
        let quoted = |text: Symbol| match literal(text.as_str()) {
            bare if bare == text.as_str() => format!("\"{bare}\""),
            quoted => quoted.into_owned(),
        };
        match self {
            Self::Phrase { lemmas, head, target } => {
                let tests = lemmas
                    .iter()
                    .enumerate()
                    .map(|(slot, lemma)| format!("{slot}:lemma={}", literal(lemma.as_str())));
                format!("WORDS {} -> {head}:{}", { tests }.join(" + "), quoted(*target))
            }
            Self::Insertion { beside, word, follows: true } => {
                format!("0:{} -> 0:* + {}|\"\"", beside.test(), quoted(*word))
            }
            Self::Insertion { beside, word, .. } => {
                format!("0:{} -> {}|\"\" + 0:*", beside.test(), quoted(*word))
            }
            Self::Reordering { left, right } => {
                format!("0:{} + 1:{} -> 1:* + 0:*", left.test(), right.test())
            }
        }
    }

    pub fn inserts(&self) -> bool {
        matches!(self, Self::Insertion { .. })
    }

    /// The lemmas and categories that a sentence must have.
    pub fn needs(&self) -> Vec<Symbol> {
        match self {
            Self::Phrase { lemmas, .. } => lemmas.clone(),
            Self::Insertion { beside, .. } => vec![beside.name()],
            Self::Reordering { left, right } => vec![left.name(), right.name()],
        }
    }

    pub fn mentions(&self, word: Symbol) -> bool {
        let writes = match self {
            Self::Phrase { target: text, .. } | Self::Insertion { word: text, .. } => {
                text.as_str().split(' ').contains(&word.as_str())
            }
            Self::Reordering { .. } => false,
        };
        writes || self.needs().contains(&word)
    }
}

/// A tree as the present rules leave it, aligned with the reference.
pub(super) struct Aligned<'a> {
    pub tree: &'a TargetTree,
    pub source: &'a SourceWords,
    pub pair: &'a Pair,
    pub links: &'a [WordLink],
    /// The words that are now written, with no space between them.
    pub output: &'a str,
}

fn is_mark(word: Symbol) -> bool {
    is_punctuation(word.as_str())
}

impl Aligned<'_> {
    pub fn patterns(&self) -> Vec<Pattern> {
        let words = self.tree.words().collect_vec();
        let runs = (2..=LONGEST_SOURCE).flat_map(|length| words.windows(length));
        let mut patterns = runs.filter_map(|run| self.phrase(run)).collect_vec();
        for mother in self.tree.descend(Id::ROOT, |node| node.shape == Shape::Phrase) {
            let sisters = if self.tree[mother].shape == Shape::Phrase {
                &self.tree[mother].daughters[..]
            } else {
                &[]
            };
            patterns.extend(sisters.iter().flat_map(|&node| self.insertions(node)));
            patterns.extend(sisters.windows(2).flat_map(|pair| self.reorderings(pair[0], pair[1])));
        }
        patterns
    }

    fn positions(&self, nodes: &[Id]) -> Vec<u32> {
        let under = nodes.iter().flat_map(|&node| self.tree.descend(node, |_| true));
        under.filter_map(|word| Some(self.tree[word].position()? as u32)).collect()
    }

    /// The reference's words from the first to the last that `nodes` are linked to.
    fn image(&self, nodes: &[Id]) -> Option<Range<usize>> {
        let positions = self.positions(nodes);
        let linked = self.links.iter().filter(|link| positions.contains(&link.source));
        let (first, last) = linked.map(|link| link.target as usize).minmax().into_option()?;
        Some(first..last + 1)
    }

    fn is_written(&self, words: Range<usize>) -> bool {
        self.output.contains(&self.pair.target[words].iter().join(""))
    }

    fn lemma(&self, node: Id) -> Option<Symbol> {
        let lemma = self.source.lemmas[self.tree[self.tree.head_word(node)].position()?];
        (!is_mark(lemma)).then_some(lemma)
    }

    /// A whole sentence is never an entry.
    fn phrase(&self, run: &[Id]) -> Option<Pattern> {
        let lemmas: Vec<Symbol> =
            run.iter().map(|&word| self.lemma(word)).collect::<Option<_>>()?;
        let (image, positions) = (self.image(run)?, self.positions(run));
        let mut inside = self.links.iter().filter(|link| image.contains(&(link.target as usize)));
        let is_part =
            self.source.lemmas.iter().filter(|lemma| !is_mark(**lemma)).count() > run.len();
        let sound = is_part
            && image.len() <= LONGEST_TARGET
            && inside.all(|link| positions.contains(&link.source))
            && !self.pair.target[image.clone()].iter().any(|word| is_mark(*word))
            && !self.is_written(image.clone());
        let head = run.iter().map(|&word| self.tree.rank(word)).position_min()?;
        sound.then(|| Pattern::Phrase { lemmas, head, target: self.pair.target_text(image) })
    }

    /// The node by its category alone, and by its head word too.
    fn mentions(&self, node: Id) -> impl Iterator<Item = Mention> + Clone + use<> {
        let category = self.tree[node].category;
        let lemmas = self.lemma(node).filter(|_| !category.is_empty()).into_iter();
        lemmas.flat_map(move |lemma| [None, Some(lemma)].map(|lemma| Mention { category, lemma }))
    }

    fn insertions(&self, node: Id) -> Vec<Pattern> {
        let Some(image) = self.image(&[node]) else { return Vec::new() };
        let sides = [(image.start.checked_sub(1), false), (Some(image.end), true)];
        let insertion = |(place, follows): (Option<usize>, bool)| {
            let (place, word) = (place?, *self.pair.target.get(place?)?);
            let unlinked = self.links.iter().all(|link| link.target as usize != place);
            (unlinked && !is_mark(word) && !self.is_written(place..place + 1)).then(|| {
                self.mentions(node).map(move |beside| Pattern::Insertion { beside, word, follows })
            })
        };
        sides.into_iter().filter_map(insertion).flatten().collect()
    }

    fn reorderings(&self, left: Id, right: Id) -> Vec<Pattern> {
        let images = self.image(&[left]).zip(self.image(&[right]));
        if images.is_none_or(|(left, right)| right.end > left.start) {
            return Vec::new();
        }
        let pairs = self.mentions(left).cartesian_product(self.mentions(right));
        pairs.map(|(left, right)| Pattern::Reordering { left, right }).collect()
    }
}
