//! The tagger's cross-validated output, laid out flat for the learner to correct.

mod columns;

use std::sync::{Arc, Mutex};

use columns::ValuesByWord;
use itertools::Itertools;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_corpus::{CaseId, Cases, Tag};
use rulebench_engine::{
    Aim, Change, Column, Effect, Excerpt, LearnedTest, Remedy, Site, TrainingSet,
};
use rulebench_rules::{Anchor, Attribute, MatchContext, Probe, RuleFile, Scope, literal};
use rulebench_text::{Span, Symbol, SymbolTable};
use rustc_hash::FxHashMap;

use super::judge;
use super::rules::rule::{Correction, Form, TaggingRule};
use super::rules::syntax;
use super::running::cascade::RunOptions;
use super::running::tagger::Tagger;

const TEMPLATES: &[&str] = &[
    "[-1].pos",
    "[+1].pos",
    "[-1].word",
    "[+1].word",
    "word",
    "class",
    "pattern",
    "capital",
    "suffix1",
    "prefix1",
    "suffix2",
    "suffix3",
    "feature",
    "[-1].feature",
    "[+1].feature",
    "[-1].pos, [+1].pos",
    "[-2].pos, [-1].pos",
    "[+1].pos, [+2].pos",
    "word, [-1].pos",
    "word, [+1].pos",
    "word, [-1].word",
    "word, [+1].word",
    "[-1].word, [+1].pos",
    "[-1].pos, [+1].word",
    "[+1].word, [+2].pos",
    "[-2].pos, [-1].word",
    "length, [-1].pos",
    "length, [+1].pos",
    "length, suffix1",
    "[-1].pos, [-1].length",
    "[+1].pos, [+1].length",
    "feature, [-1].pos",
    "feature, [+1].pos",
    "[-1].pos, [+1].pos, [+2].pos",
    "[-2].pos, [-1].pos, [+1].pos",
    "word, [-1].pos, [+1].pos",
    "[-5..-1].word, [+1].pos",
    "word, [+1..+5].pos",
    "word, [-5..-1].pos",
];

/// A word of the corpus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Place(CaseId, u32);

/// The words that one kind of rule can change. Learned rules give a known word only a tag that the
/// lexicon allows it, and an unknown word any tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Head {
    from: Tag,
    /// `None` for unknown words.
    to: Option<Tag>,
}

#[derive(Clone)]
struct Group {
    head: Head,
    name: Symbol,
    /// In order. Words stay listed when their tag changes.
    places: Vec<Place>,
}

#[derive(Clone)]
pub struct TaggingTrainingSet<'a> {
    tagger: &'a Tagger,
    cases: &'a Cases,
    /// Each case's part of the next three, and its lexicon.
    sentences: Vec<(Span, &'a Lexicon)>,
    words: Vec<Symbol>,
    tags: Vec<Tag>,
    gold: Vec<Tag>,
    groups: Vec<Group>,
    by_head: FxHashMap<Head, usize>,
    by_name: SymbolTable<u32>,
    by_word: Arc<SymbolTable<Vec<Place>>>,
    /// Each word's value of the attributes that follow from its spelling, once they are asked for.
    spellings: Arc<Mutex<FxHashMap<Attribute, ValuesByWord>>>,
}

impl<'a> TaggingTrainingSet<'a> {
    pub fn new(tagger: &'a Tagger, cases: &'a Cases) -> Self {
        let tag = |case: rulebench_corpus::Case<'_>| {
            tagger.tag(&case.gold.words, case.knowledge, RunOptions::TAGS, None).final_tags()
        };
        let mut training_set = Self {
            tagger,
            cases,
            sentences: Vec::with_capacity(cases.len()),
            words: Vec::new(),
            tags: cases.map_all(tag).concat(),
            gold: Vec::new(),
            groups: Vec::new(),
            by_head: FxHashMap::default(),
            by_name: SymbolTable::default(),
            by_word: Arc::default(),
            spellings: Arc::default(),
        };
        let mut by_word = SymbolTable::<Vec<Place>>::default();
        for case in cases.iter() {
            let (start, words) = (training_set.words.len(), case.gold.words.symbols());
            let lexicon = tagger.resources.lexicon(case.knowledge);
            training_set.sentences.push((Span::new(start, start + words.len()), lexicon));
            training_set.words.extend(words);
            training_set.gold.extend(&case.gold.tags);
            for (index, &word) in words.iter().enumerate() {
                by_word.get_mut(word).push(Place(case.id, index as u32));
                training_set.enlist(Place(case.id, index as u32));
            }
        }
        Self { by_word: Arc::new(by_word), ..training_set }
    }

    #[inline]
    fn index(&self, Place(case, word): Place) -> usize {
        (self.sentences[case.index()].0.start + word) as usize
    }

    #[inline]
    fn context(&self, Place(case, word): Place) -> FlatContext<'_> {
        let (span, lexicon) = self.sentences[case.index()];
        let (words, tags) = (&self.words[span.range()], &self.tags[span.range()]);
        FlatContext { words, tags, lexicon, focus: word as usize }
    }

    /// Lists the word under each head that its current tag gives it.
    fn enlist(&mut self, place: Place) {
        let (word, from) = (self.words[self.index(place)], self.tags[self.index(place)]);
        let lexicon = self.sentences[place.0.index()].1;
        let others = lexicon.tags(word).iter().filter(|&&to| to != from).map(|&to| Some(to));
        for head in others.chain((!lexicon.knows(word)).then_some(None)).map(|to| Head { from, to })
        {
            let group = *self.by_head.entry(head).or_insert_with(|| {
                let name = Symbol::new(&format!("{from} {}", head.to.unwrap_or_default()));
                *self.by_name.get_mut(name) = self.groups.len() as u32;
                self.groups.push(Group { head, name, places: Vec::new() });
                self.groups.len() - 1
            });
            self.groups[group].places.push(place);
        }
    }

    fn head(&self, name: Symbol) -> Head {
        self.groups[*self.by_name.get(name) as usize].head
    }

    /// The words that the one rule in `file` changes, and their new tag.
    fn matches(&self, file: &RuleFile) -> Option<(Vec<Place>, Tag)> {
        let rule = syntax::compile(file, &self.tagger.resources).0.pop()?;
        let Form::Correction(correction) = &rule.form else { return None };
        let needs = rule.needs();
        let quick_tests = needs.iter().rev().filter_map(|need| self.quick_test(need)).collect_vec();
        let matches = |&place: &Place| {
            quick_tests.iter().all(|passes| passes(place))
                && correction.changes(self.tags[self.index(place)])
                && rule.holds(&self.context(place))
        };
        let listed = self.listed_for(&rule, correction)?;
        let places = match self.near_named_words(&rule, listed.len()) {
            Some(places) => places.into_iter().filter(matches).sorted_unstable().collect(),
            None => listed.iter().copied().filter(matches).collect(),
        };
        Some((places, correction.to))
    }

    /// The words under the head that a drafted rule spells out.
    fn listed_for(&self, rule: &TaggingRule, correction: &Correction) -> Option<&[Place]> {
        let of_known = rule.condition.needs().first()?.attribute == Attribute::Tags;
        let head = Head { from: *correction.from.first()?, to: of_known.then_some(correction.to) };
        Some(&self.groups[*self.by_head.get(&head)?].places)
    }

    /// The places that have the words which `rule` names, if they are fewer than `most`.
    fn near_named_words(&self, rule: &TaggingRule, most: usize) -> Option<Vec<Place>> {
        let count = |words: &[Symbol]| words.iter().map(|&word| self.by_word.get(word).len()).sum();
        let named = rule.needs().into_iter();
        let named =
            named.filter(|need| need.attribute == Attribute::Word && need.offsets.is_single());
        let (_, need) = named
            .map(|need| (count(need.values), need))
            .filter(|&(count, _): &(usize, _)| count < most)
            .min_by_key(|(count, _)| *count)?;
        let shifted = |&Place(case, word): &Place| {
            let focus = word.checked_add_signed(-need.offsets.first)?;
            ((focus as usize) < self.sentences[case.index()].0.len()).then_some(Place(case, focus))
        };
        Some(
            need.values
                .iter()
                .flat_map(|&word| self.by_word.get(word))
                .filter_map(shifted)
                .collect(),
        )
    }
}

impl TrainingSet for TaggingTrainingSet<'_> {
    fn default_templates(&self) -> &'static [&'static str] {
        TEMPLATES
    }

    fn scope<'a>(&'a self, file: &'a RuleFile) -> Scope<'a> {
        syntax::scope(file, &self.tagger.resources)
    }

    fn duplicate(&self) -> Box<dyn TrainingSet + '_> {
        Box::new(self.clone())
    }

    fn sites(&self) -> Vec<Site> {
        let mut sites = Vec::new();
        for Group { head, name, places } in &self.groups {
            for &place in places.iter().filter(|&&place| self.tags[self.index(place)] == head.from)
            {
                let remedy = match self.gold[self.index(place)] {
                    gold if gold == head.from => Remedy::Leave,
                    gold if head.to.is_none_or(|to| to == gold) => Remedy::Action(gold),
                    _ => continue,
                };
                sites.push(Site { case: place.0, index: place.1, head: *name, remedy });
            }
        }
        sites
    }

    #[inline]
    fn is_current(&self, site: &Site) -> bool {
        self.tags[self.index(Place(site.case, site.index))] == self.head(site.head).from
    }

    fn read(&self, probe: &Probe, sites: &[Site]) -> Column {
        self.column(probe, sites)
    }

    fn draft(&self, head: Symbol, action: Symbol, condition: &str) -> String {
        let (head, to) = (self.head(head), literal(action.as_str()));
        let which = head.to.map_or_else(|| "known=no".to_owned(), |_| format!("tags={to}"));
        let tests =
            [which.as_str(), condition].into_iter().filter(|test| !test.is_empty()).join(", ");
        format!("{} -> {to} IF {tests}", literal(head.from.as_str()))
    }

    /// A rule that names its words need not ask whether the lexicon allows them the new tag.
    fn shortened(&self, head: Symbol, action: Symbol, tests: &[LearnedTest]) -> Option<String> {
        let (words, from) = (LearnedTest::values_at(tests, "word")?, self.head(head).from);
        let is_allowed = |&word: &Symbol| {
            let mut places = self.by_word.get(word).iter();
            places.all(|&place| self.context(place).lexicon.tags(word).contains(&action))
        };
        let [from, to] = [from, action].map(|tag| literal(tag.as_str()));
        words
            .iter()
            .all(is_allowed)
            .then(|| format!("{from} -> {to} IF {}", tests.iter().join(", ")))
    }

    fn trial(&self, file: &RuleFile) -> Vec<Change> {
        let (places, to) = self.matches(file).unwrap_or_default();
        let change = |place: Place| {
            let (tag, gold) = (self.tags[self.index(place)], self.gold[self.index(place)]);
            let effect = Effect::of_change(tag == gold, to == gold);
            Change { case: place.0, span: Span::at(place.1 as usize), effect }
        };
        places.into_iter().map(change).collect()
    }

    fn commit(&mut self, file: &RuleFile) {
        let (places, to) = self.matches(file).unwrap_or_default();
        let lengths = self.groups.iter().map(|group| group.places.len()).collect_vec();
        for place in places {
            let index = self.index(place);
            self.tags[index] = to;
            self.enlist(place);
        }
        for (group, _) in self
            .groups
            .iter_mut()
            .zip(lengths)
            .filter(|(group, length)| group.places.len() > *length)
        {
            // Two sorted runs, which the stable sort merges in one pass.
            group.places.sort();
            group.places.dedup();
        }
    }

    fn excerpt(&self, change: &Change) -> Excerpt {
        let tag = self.tags[self.index(Place(change.case, change.span.start))];
        judge::excerpt(self.cases.get(change.case), change.span, tag.as_str())
    }

    fn is_aimed_at(&self, site: &Site, aim: &Aim) -> bool {
        let place = Place(site.case, site.index);
        let (index, lexicon) = (self.index(place), self.context(place).lexicon);
        match aim {
            Aim::Word(word) => self.words[index] == *word,
            Aim::Ambiguity(tags) => {
                tags.iter().all(|tag| lexicon.tags(self.words[index]).contains(tag))
            }
            Aim::Confusion { got, gold } => (self.tags[index], self.gold[index]) == (*got, *gold),
        }
    }
}

/// One sentence of the flat corpus, seen from one word.
struct FlatContext<'a> {
    words: &'a [Symbol],
    tags: &'a [Tag],
    lexicon: &'a Lexicon,
    focus: usize,
}

impl MatchContext for FlatContext<'_> {
    type Place = usize;

    #[inline]
    fn place(&self, _: Anchor, offset: i32) -> Option<usize> {
        self.focus.checked_add_signed(offset as isize).filter(|&place| place < self.words.len())
    }

    #[inline]
    fn word(&self, place: usize) -> Symbol {
        self.words[place]
    }

    fn text(&self, place: usize) -> &str {
        self.words[place].as_str()
    }

    #[inline]
    fn tags(&self, place: usize) -> &[Tag] {
        std::slice::from_ref(&self.tags[place])
    }

    #[inline]
    fn lexicon(&self) -> &Lexicon {
        self.lexicon
    }
}
