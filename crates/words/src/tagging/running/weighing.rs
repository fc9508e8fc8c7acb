//! The tags that weighed rules prefer to the model's first choice.

use std::sync::Arc;

use itertools::Itertools;
use rulebench_corpus::{Knowledge, Tag};
use rulebench_engine::weighing::{Alternative, Challenge, JudgedChallenge, Weights};
use rulebench_rules::RuleId;
use rulebench_text::Span;

use super::agenda::Agenda;
use super::cascade::RunOptions;
use super::chooser::Chooser;
use super::cohorts::{Act, ActKind, Cohorts, Tags};
use super::tagger::{History, Tagger};

/// All that comes before the weights in one sentence.
#[derive(Debug)]
pub struct Weighed {
    /// The model's choice if no rule were weighed.
    pub first: Vec<Tag>,
    /// What the weighed corrections make of that choice.
    pub acts: Vec<Act>,
    pub alternatives: Vec<Alternative<Tags>>,
}

impl Weighed {
    /// The acts that are firings.
    pub fn corrections(&self) -> impl Iterator<Item = &Act> {
        self.acts.iter().filter(|act| act.kind.is_firing())
    }

    pub fn choose(&self, weights: &Weights) -> Vec<Tag> {
        let mut tags = self.first.clone();
        for place in weights.choose(&self.alternatives) {
            let Alternative { span, answer, .. } = &self.alternatives[place];
            tags[span.range()].copy_from_slice(answer);
        }
        tags
    }

    pub fn judge(&self, gold: &[Tag]) -> Vec<JudgedChallenge> {
        let judge = |Alternative { span, answer, challenge }: &Alternative<Tags>| {
            let right = |tags: &[Tag]| {
                tags.iter().zip(&gold[span.range()]).filter(|(got, gold)| got == gold).count()
                    as i64
            };
            let gain = right(answer) - right(&self.first[span.range()]);
            JudgedChallenge { challenge: challenge.clone(), gain }
        };
        self.alternatives.iter().map(judge).collect()
    }
}

/// A weighed rule's preference at one word.
struct Preference<'a> {
    rule: RuleId,
    word: usize,
    tags: &'a [Tag],
    /// The tags that it prefers them to; all others if there are none.
    over: &'a [Tag],
}

impl<'a> Preference<'a> {
    fn of(act: &'a Act) -> Option<Self> {
        let (tags, over) = match &act.kind {
            ActKind::Favour(tags) => (&tags[..], &[][..]),
            ActKind::Confirm(tag, over) => (std::slice::from_ref(tag), &over[..]),
            _ => return None,
        };
        Some(Self { rule: act.rule, word: act.word as usize, tags, over })
    }

    fn is_met_by(&self, tags: &[Tag]) -> bool {
        self.tags.contains(&tags[self.word])
    }

    /// The tags among which the word must choose to come out the other way than in `first`.
    fn other_side(&self, chooser: Chooser<'_>, left: &Cohorts<'_>, first: &[Tag]) -> Tags {
        let Self { word, tags, over, .. } = *self;
        if self.is_met_by(first) {
            let is_rival =
                |tag: &Tag| !tags.contains(tag) && (over.is_empty() || over.contains(tag));
            return chooser.options(left, word).into_iter().filter(is_rival).collect();
        }
        // What an obeyed rule has ruled out stays out.
        let is_open = left.all[word].decided_by.is_none();
        tags.iter().copied().filter(|tag| is_open || left.tags(word).contains(tag)).collect()
    }
}

impl Tagger {
    /// The model chose `first` among the tags that the `selections` have `left`.
    pub fn weigh(
        &self,
        left: &Cohorts<'_>,
        knowledge: Knowledge,
        selections: &[Act],
        first: Vec<Tag>,
        earlier: Option<&History>,
    ) -> Arc<Weighed> {
        let mut chosen = self.chosen(left.words, knowledge, &first);
        let plan = self.weighed_corrections.plan(&chosen);
        let acts =
            self.weighed_corrections.run(&mut chosen, Agenda::new(&plan), RunOptions::FIRINGS);
        let same_selections = earlier.filter(|past| past.selections == selections);
        let past = same_selections.and_then(|past| past.weighed.as_ref());
        if let Some(past) = past.filter(|past| past.acts == acts) {
            return Arc::clone(past);
        }
        let preferences = selections.iter().chain(&acts).filter_map(Preference::of).collect_vec();
        let alternatives = alternatives(self.chooser(knowledge), left, &first, &preferences);
        Arc::new(Weighed { first, acts, alternatives })
    }
}

/// For each of the `preferences`, the best tags on the other side of it from `first`. Those that go
/// against a rule are wanted too: they show how much surer the rule is than the model.
fn alternatives(
    chooser: Chooser<'_>,
    left: &Cohorts<'_>,
    first: &[Tag],
    preferences: &[Preference<'_>],
) -> Vec<Alternative<Tags>> {
    let sides =
        preferences.iter().map(|it| (it.rule, it.word, it.other_side(chooser, left, first)));
    let sides = sides.filter(|(.., tags)| !tags.is_empty());
    let mut found: Vec<Alternative<Tags>> = Vec::new();
    for (rule, word, tags) in sides.unique_by(|(_, word, tags)| (*word, tags.clone())) {
        let obeyed = Act { rule, word: word as u32, kind: ActKind::Leave(tags), removed: 0 };
        let other = chooser.choose_again(&left.clone().after([&obeyed]), left, first);
        let changed = first.iter().zip(&other).positions(|(one, other)| one != other);
        let span = changed.map(Span::at).fold(Span::at(word), Span::cover);
        let answer = Tags::from(&other[span.range()]);
        if found.iter().any(|known| known.span == span && known.answer == answer) {
            continue;
        }
        let margin = chooser.score(left, first, span) - chooser.score(left, &other, span);
        let decisions =
            preferences.iter().map(|it| (it.rule, it.is_met_by(first), it.is_met_by(&other)));
        found.push(Alternative { span, answer, challenge: Challenge::new(margin, decisions) });
    }
    found
}
