//! The treebank's figures for the steps by which a phrase grows outwards from its head.
//!
//! They know nothing of the rules, so an edit changes which trees there are but not their scores.

use rulebench_corpus::lexicon::Dictionary;
use rulebench_corpus::{Node, NodeId, ROOT, Sentence, Tree};
use rulebench_engine::stats::{Katz, KatzCounts};
use rulebench_text::Symbol;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use strum::EnumCount;

use crate::analysis::parsing::input::SEM;
use crate::analysis::parsing::phrase::{Label, Side};

/// A dependent word seen less often is predicted only by its semantic class.
const COMMON_WORD: u32 = 3;
/// More than any treebank has of tags or labels.
const CATEGORIES: usize = 1000;

/// A head word as the model knows it.
#[derive(Clone, Copy, Debug, Default)]
pub struct HeadWord {
    pub tag: Label,
    pub word: Symbol,
    pub class: Symbol,
    pub is_common: bool,
}

/// A phrase that is taking dependents. The default takes the sentence itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct Governor {
    pub mother: Symbol,
    pub head: Label,
    pub head_word: HeadWord,
}

/// Where the next dependent goes: after `sister`, which is the default for the first.
#[derive(Clone, Copy, Debug)]
pub struct Vacancy {
    pub governor: Governor,
    pub side: Side,
    pub sister: Label,
}

#[derive(Clone, Copy, Debug, EnumCount)]
enum Table {
    Head,
    Kind,
    Family,
    Tag,
    Class,
    Word,
    Neighbour,
    Mother,
    AnyTag,
}

/// One prediction. Its context starts with what is most telling.
pub struct Event {
    table: Table,
    context: SmallVec<[u32; 9]>,
    /// How much of the context is left when the score that adds the rest is off.
    plain: usize,
    outcome: u32,
}

/// A phrase's label, or a word's family of tags.
fn kind(label: Label) -> u32 {
    if label.is_word() { label.family.number() * 2 + 1 } else { label.name.number() * 2 }
}

impl Event {
    fn new(table: Table, context: &[u32], outcome: u32) -> Self {
        Self { table, context: context.into(), plain: context.len(), outcome }
    }

    fn given(mut self, head: HeadWord) -> Self {
        self.context.extend([head.class.number(), head.word.number()]);
        self
    }

    /// The category of the head daughter.
    pub fn head(Governor { mother, head, head_word }: Governor) -> Self {
        let context = [mother.number(), kind(head_word.tag), head_word.tag.name.number()];
        Self::new(Table::Head, &context, if head.is_word() { 1 } else { kind(head) })
            .given(head_word)
    }

    /// The tag beside the phrase, given its daughter on that side.
    pub fn neighbour(mother: Symbol, side: Side, outermost: Label, tag: Symbol) -> Self {
        let context = smallvec![side as u32, mother.number(), kind(outermost)];
        Self { table: Table::Neighbour, context, plain: 1, outcome: tag.number() }
    }

    /// That a word with this tag heads such a phrase.
    pub fn mother(mother: Symbol, tag: Label) -> Self {
        Self::new(Table::Mother, &[kind(tag), tag.name.number()], mother.number())
    }

    pub fn any_tag(tag: Label) -> Self {
        Self::new(Table::AnyTag, &[], tag.name.number())
    }
}

impl Vacancy {
    pub fn of_sentence() -> Self {
        Self { governor: Governor::default(), side: Side::Right, sister: Label::default() }
    }

    fn place(&self) -> u32 {
        self.governor.mother.number() * 2 + self.side as u32
    }

    /// What kind of dependent comes next; the default label says that none does.
    pub fn kind(&self, dependent: Label) -> Event {
        let Governor { head, head_word, .. } = self.governor;
        let (tag, sister) = (head_word.tag, self.sister);
        let context = [
            self.place(),
            kind(sister),
            kind(head),
            kind(tag),
            tag.name.number(),
            sister.name.number(),
        ];
        Event::new(Table::Kind, &context, kind(dependent)).given(head_word)
    }

    /// The tag of the dependent's head word, its family first.
    pub fn tag(&self, dependent: Label, tag: Label) -> impl Iterator<Item = Event> + use<> {
        let Governor { head, head_word, .. } = self.governor;
        let (own, sister) = (head_word.tag.name.number(), self.sister);
        let context = [
            kind(tag),
            kind(dependent),
            self.place(),
            kind(head),
            kind(sister),
            own,
            sister.name.number(),
        ];
        let family =
            (!dependent.is_word()).then(|| Event::new(Table::Family, &context[1..6], kind(tag)));
        let events =
            family.into_iter().chain([Event::new(Table::Tag, &context, tag.name.number())]);
        events.map(move |event| event.given(head_word))
    }

    /// The dependent's head word: its semantic class if it has one, and then the word itself.
    pub fn word(&self, dependent: Label, word: HeadWord) -> impl Iterator<Item = Event> + use<> {
        let (head_word, class) = (self.governor.head_word, word.class.number());
        let context =
            [class, word.tag.name.number(), kind(dependent), self.place(), kind(head_word.tag)];
        let event = |table, context, plain, outcome| Event {
            plain,
            ..Event::new(table, context, outcome).given(head_word)
        };
        let spelled = if word.is_common { word.word } else { Symbol::EMPTY };
        let of_class =
            (!word.class.is_empty()).then(|| event(Table::Class, &context[1..], 1, class));
        of_class.into_iter().chain([event(Table::Word, &context, 2, spelled.number())])
    }
}

#[derive(Debug)]
pub struct TreebankModel {
    tables: Vec<Katz>,
    frequencies: FxHashMap<Symbol, u32>,
}

impl TreebankModel {
    pub fn estimate<'a>(
        treebank: impl Iterator<Item = &'a Sentence> + Clone,
        dictionary: &Dictionary,
        doubt: f32,
    ) -> Self {
        let mut model = Self { tables: Vec::new(), frequencies: FxHashMap::default() };
        for &word in treebank.clone().flat_map(|sentence| sentence.words.symbols()) {
            *model.frequencies.entry(word).or_default() += 1;
        }
        let mut counts = vec![KatzCounts::default(); Table::COUNT];
        let mut count =
            |event: Event| counts[event.table as usize].add(&event.context, event.outcome, 1);
        for sentence in treebank {
            let Some(tree) = &sentence.tree else { continue };
            model.read(sentence, tree, dictionary, &mut count);
        }
        let outcomes = CATEGORIES + model.frequencies.len();
        let estimate = |counts: KatzCounts| counts.estimate_cautiously(outcomes, doubt.into());
        Self { tables: counts.into_iter().map(estimate).collect(), ..model }
    }

    pub fn head_word(&self, word: Symbol, tag: Label, dictionary: &Dictionary) -> HeadWord {
        let class = dictionary.values(word, *SEM).first().copied().unwrap_or_default();
        let is_common = self.frequencies.get(&word).is_some_and(|&count| count >= COMMON_WORD);
        HeadWord { tag, word, class, is_common }
    }

    /// The logarithm of the event's probability, without words or neighbours.
    pub fn plain(&self, event: &Event) -> f32 {
        self.tables[event.table as usize]
            .probability(&event.context[..event.plain], event.outcome)
            .ln()
    }

    /// The same, and how much higher it is with the whole context.
    pub fn plain_and_shift(&self, event: &Event) -> (f32, f32) {
        let by_length = self.tables[event.table as usize].by_length(&event.context, event.outcome);
        let (mut plain, mut informed) = (1.0, 1.0);
        for (length, probability) in by_length.enumerate() {
            plain = if length <= event.plain { probability } else { plain };
            informed = probability;
        }
        (plain.ln(), (informed / plain).ln())
    }

    fn read(
        &self,
        sentence: &Sentence,
        tree: &Tree,
        dictionary: &Dictionary,
        count: &mut impl FnMut(Event),
    ) {
        let mut heads: Vec<(Label, HeadWord)> = Vec::new();
        for (_, node) in tree.nodes() {
            if node.is_word() {
                let (word, tag) = (
                    sentence.words.symbols()[node.span.start as usize],
                    Label::of_word(node.label),
                );
                count(Event::any_tag(tag));
                heads.push((tag, self.head_word(word, tag, dictionary)));
                continue;
            }
            let head = tree.head_of(node);
            if node.label.as_str() != ROOT {
                read_phrase(sentence, node, head, &heads, count);
            }
            heads.push((Label::of_phrase(node.label), heads[node.daughters[head].index()].1));
        }
        if let Some(&root) = heads.last() {
            read_dependent(Vacancy::of_sentence(), root, count);
        }
    }
}

fn read_phrase(
    sentence: &Sentence,
    node: &Node,
    head: usize,
    heads: &[(Label, HeadWord)],
    count: &mut impl FnMut(Event),
) {
    let (label, head_word) = heads[node.daughters[head].index()];
    let governor = Governor { mother: node.label, head: label, head_word };
    count(Event::mother(node.label, head_word.tag));
    count(Event::head(governor));
    let left: Vec<NodeId> = node.daughters[..head].iter().rev().copied().collect();
    for (side, dependents) in [(Side::Left, &left[..]), (Side::Right, &node.daughters[head + 1..])]
    {
        let mut vacancy = Vacancy { governor, side, sister: Label::default() };
        for dependent in dependents.iter().map(|id| heads[id.index()]) {
            read_dependent(vacancy, dependent, count);
            vacancy.sister = dependent.0;
        }
        count(vacancy.kind(Label::default()));
        let beside =
            usize::try_from(side.beside(node.span)).ok().and_then(|at| sentence.tags.get(at));
        let outermost = if dependents.is_empty() { label } else { vacancy.sister };
        count(Event::neighbour(node.label, side, outermost, beside.copied().unwrap_or_default()));
    }
}

fn read_dependent(
    vacancy: Vacancy,
    (label, head_word): (Label, HeadWord),
    count: &mut impl FnMut(Event),
) {
    count(vacancy.kind(label));
    vacancy.tag(label, head_word.tag).chain(vacancy.word(label, head_word)).for_each(count);
}
