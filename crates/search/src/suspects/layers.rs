//! What counts as one place, and as its annotation, in each layer of the gold.

use std::hash::Hash;

use itertools::Itertools;
use rulebench_corpus::{Amendment, Cases, Gap, Sentence, Tag};
use rulebench_text::{Span, Symbol};
use rustc_hash::FxHashSet;

/// How many characters on either side of a boundary must be the same.
const CHARACTERS_AROUND: usize = 3;
/// The most words in a phrase that is compared. Longer ones hardly ever recur.
const LONGEST_PHRASE: usize = 6;

#[derive(Clone, Copy)]
pub struct Site<A> {
    /// Hashes of the text with its neighbours, and without. They only group; they never order.
    pub context: u64,
    pub focus: u64,
    pub span: Span,
    /// For a boundary, how many characters come before it.
    gap: u32,
    pub answer: A,
}

pub trait Annotation {
    type Answer: Copy + Eq + Hash;

    fn sites(&self, sentence: &Sentence, found: &mut impl FnMut(Site<Self::Answer>));

    fn describe(
        &self,
        sentence: &Sentence,
        site: &Site<Self::Answer>,
        answer: Self::Answer,
    ) -> String;

    fn mend(
        &self,
        sentence: &Sentence,
        site: &Site<Self::Answer>,
        answer: Self::Answer,
    ) -> Vec<Amendment>;
}

fn mix(items: impl IntoIterator<Item = u32>) -> u64 {
    items.into_iter().fold(0, |hash, item| {
        (hash.rotate_left(29) ^ (u64::from(item) + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

/// The words of `span` with one on either side.
fn site<A>(sentence: &Sentence, span: Span, answer: A) -> Site<A> {
    let words = sentence.words.symbols();
    let number = |index: usize| words.get(index).map_or(0, |word| word.number());
    let (inside, before) =
        (span.range().map(number), number((span.start as usize).wrapping_sub(1)));
    let context = mix([before, number(span.end as usize)].into_iter().chain(inside.clone()));
    Site { context, focus: mix(inside), span, gap: 0, answer }
}

pub struct Tags;

impl Annotation for Tags {
    type Answer = Tag;

    fn sites(&self, sentence: &Sentence, found: &mut impl FnMut(Site<Tag>)) {
        sentence
            .tags
            .iter()
            .enumerate()
            .for_each(|(word, &tag)| found(site(sentence, Span::at(word), tag)));
    }

    fn describe(&self, _: &Sentence, _: &Site<Tag>, tag: Tag) -> String {
        tag.to_string()
    }

    fn mend(&self, _: &Sentence, site: &Site<Tag>, tag: Tag) -> Vec<Amendment> {
        vec![Amendment::Tag { word: site.span.start as usize, tag }]
    }
}

/// Whether there is a boundary between two characters.
pub struct Boundaries;

impl Annotation for Boundaries {
    type Answer = bool;

    fn sites(&self, sentence: &Sentence, found: &mut impl FnMut(Site<bool>)) {
        let spell = |(index, word): (usize, &str)| {
            word.chars().filter(|c| !c.is_whitespace()).map(|c| (index, u32::from(c))).collect_vec()
        };
        let characters = sentence.words.iter().enumerate().flat_map(spell).collect_vec();
        for (gap, (&(first, left), &(second, right))) in
            (1..).zip(characters.iter().tuple_windows())
        {
            let around = (gap..gap + 2 * CHARACTERS_AROUND)
                .map(|index| characters.get(index.wrapping_sub(CHARACTERS_AROUND)));
            let (context, focus) =
                (mix(around.map(|found| found.map_or(0, |(_, code)| *code))), mix([left, right]));
            found(Site {
                context,
                focus,
                span: Span::new(first, second + 1),
                gap: gap as u32,
                answer: first != second,
            });
        }
    }

    fn describe(&self, sentence: &Sentence, site: &Site<bool>, is_boundary: bool) -> String {
        let words = &sentence.words;
        let before: usize = words
            .iter()
            .take(site.span.start as usize)
            .map(|word| word.split_whitespace().join("").chars().count())
            .sum();
        let text = words.spaced(site.span).split_whitespace().join("");
        let cut = (site.gap as usize - before, is_boundary);
        text.chars()
            .enumerate()
            .flat_map(|(index, character)| {
                ((index, true) == cut).then_some(' ').into_iter().chain([character])
            })
            .collect()
    }

    fn mend(&self, _: &Sentence, site: &Site<bool>, is_boundary: bool) -> Vec<Amendment> {
        let gap = Gap(site.gap as usize);
        vec![if is_boundary { Amendment::Split(gap) } else { Amendment::Join(gap) }]
    }
}

/// A word's relation, with its governor's offset, if that is a neighbour. Other governors lie
/// outside the identical text, and may rightly differ.
pub struct Links;

impl Annotation for Links {
    type Answer = Option<(i32, Symbol)>;

    fn sites(&self, sentence: &Sentence, found: &mut impl FnMut(Site<Self::Answer>)) {
        for (word, link) in sentence.dependencies.iter().enumerate() {
            let offset = link
                .governor
                .map(|governor| governor as i32 - word as i32)
                .filter(|offset| offset.abs() == 1);
            found(site(sentence, Span::at(word), offset.map(|offset| (offset, link.relation))));
        }
    }

    fn describe(
        &self,
        sentence: &Sentence,
        site: &Site<Self::Answer>,
        answer: Self::Answer,
    ) -> String {
        let Some((offset, relation)) = answer else { return "a head further off".to_owned() };
        format!(
            "{relation} of {}",
            sentence.words.get(site.span.start.saturating_add_signed(offset) as usize)
        )
    }

    fn mend(
        &self,
        _: &Sentence,
        site: &Site<Self::Answer>,
        answer: Self::Answer,
    ) -> Vec<Amendment> {
        let word = site.span.start;
        let link = |(offset, relation)| Amendment::Link {
            word: word as usize,
            governor: word.checked_add_signed(offset),
            relation,
        };
        answer.map(link).into_iter().collect()
    }
}

/// The outermost label over some words, or none, wherever the same words are a phrase somewhere.
pub struct Phrases(FxHashSet<u64>);

impl Phrases {
    pub fn of(cases: &Cases) -> Self {
        let contexts = cases.iter().flat_map(|case| {
            let phrases = case.gold.tree.iter().flat_map(|tree| tree.phrases());
            phrases
                .filter(|phrase| phrase.span.len() <= LONGEST_PHRASE)
                .map(move |phrase| site(case.gold, phrase.span, ()).context)
        });
        Self(contexts.collect())
    }
}

impl Annotation for Phrases {
    type Answer = Option<Symbol>;

    fn sites(&self, sentence: &Sentence, found: &mut impl FnMut(Site<Self::Answer>)) {
        let phrases = sentence.tree.iter().flat_map(|tree| tree.phrases());
        let labels: rustc_hash::FxHashMap<_, _> =
            phrases.map(|phrase| (phrase.span, phrase.label)).collect();
        let count = sentence.words.len();
        for (start, length) in (0..count)
            .cartesian_product(1..=LONGEST_PHRASE)
            .filter(|(start, length)| start + length <= count)
        {
            let span = Span::new(start, start + length);
            let site = site(sentence, span, labels.get(&span).copied());
            if self.0.contains(&site.context) {
                found(site);
            }
        }
    }

    fn describe(&self, _: &Sentence, _: &Site<Self::Answer>, label: Self::Answer) -> String {
        label.map_or("no phrase", Symbol::as_str).to_owned()
    }

    fn mend(
        &self,
        _: &Sentence,
        site: &Site<Self::Answer>,
        answer: Self::Answer,
    ) -> Vec<Amendment> {
        let span = site.span;
        match (site.answer, answer) {
            (Some(label), Some(to)) => vec![Amendment::Relabel { span, label, to }],
            (Some(label), None) => vec![Amendment::Unbracket { span, label }],
            (None, label) => {
                label.map(|label| Amendment::Bracket { span, label }).into_iter().collect()
            }
        }
    }
}
