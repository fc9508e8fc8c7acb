//! Scores the parser's steps in one sentence by the treebank's figures, each step once.

use rulebench_text::{Span, Symbol};
use rustc_hash::FxHashMap;

use super::treebank::{Event, Governor, HeadWord, TreebankModel, Vacancy};
use crate::analysis::parsing::input::Input;
use crate::analysis::parsing::phrase::{Label, Phrase, Side, TaggedWordId};

/// All that the model sees of a growing phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stem {
    pub mother: Symbol,
    pub head: Label,
    pub reading: TaggedWordId,
    pub side: Side,
    /// The last dependent on this side; the default if there is none yet.
    pub sister: Label,
}

pub struct StepScorer<'a> {
    model: &'a TreebankModel,
    context_weight: f32,
    semantic_weight: f32,
    /// By reading, each with the logarithm of its tag's share of all words.
    head_words: Vec<(HeadWord, f32)>,
    /// The tagger's choices.
    tags: Vec<Symbol>,
    heads: FxHashMap<(Symbol, Label, TaggedWordId), f32>,
    priors: FxHashMap<(Symbol, TaggedWordId), f32>,
    dependents: FxHashMap<(Stem, Label, TaggedWordId), f32>,
    stops: FxHashMap<Stem, f32>,
    neighbours: FxHashMap<(Symbol, Side, Label, Symbol), f32>,
}

impl<'a> StepScorer<'a> {
    pub fn new(model: &'a TreebankModel, input: &Input<'_>, semantic_weight: f32) -> Self {
        let head_words = input.readings().iter().map(|reading| {
            let tag = reading.leaf.label;
            (
                model.head_word(reading.word, tag, input.dictionary()),
                model.plain(&Event::any_tag(tag)),
            )
        });
        Self {
            model,
            context_weight: input.settings.context_weight,
            semantic_weight,
            head_words: head_words.collect(),
            tags: (0..input.len()).map(|at| input.readings_at(at)[0].leaf.label.name).collect(),
            heads: FxHashMap::default(),
            priors: FxHashMap::default(),
            dependents: FxHashMap::default(),
            stops: FxHashMap::default(),
            neighbours: FxHashMap::default(),
        }
    }

    /// For starting a phrase from `head`.
    pub fn head(&mut self, mother: Symbol, head: &Phrase) -> f32 {
        let governor = Governor {
            mother,
            head: head.label,
            head_word: self.head_words[head.head.0 as usize].0,
        };
        let score = || with_heads(self.model, self.semantic_weight, &Event::head(governor));
        *self.heads.entry((mother, head.label, head.head)).or_insert_with(score)
    }

    /// How likely such a phrase is at all, which makes phrases of different kinds comparable.
    pub fn prior(&mut self, mother: Symbol, head: TaggedWordId) -> f32 {
        let tag = self.head_words[head.0 as usize].0.tag;
        *self
            .priors
            .entry((mother, head))
            .or_insert_with(|| self.model.plain(&Event::mother(mother, tag)))
    }

    pub fn dependent(&mut self, stem: Stem, dependent: &Phrase) -> f32 {
        let key = (stem, dependent.label, dependent.head);
        if let Some(&score) = self.dependents.get(&key) {
            return score;
        }
        let score = self.fill(self.vacancy(stem), dependent);
        self.dependents.insert(key, score);
        score
    }

    /// For `phrase` as the whole sentence.
    pub fn root(&self, phrase: &Phrase) -> f32 {
        self.fill(Vacancy::of_sentence(), phrase)
    }

    /// For taking no more dependents on the stem's side of `span`.
    pub fn stop(&mut self, stem: Stem, span: Span) -> f32 {
        let (vacancy, model) = (self.vacancy(stem), self.model);
        let score = || with_heads(model, self.semantic_weight, &vacancy.kind(Label::default()));
        let stop = *self.stops.entry(stem).or_insert_with(score);
        let outermost = if stem.sister == Label::default() { stem.head } else { stem.sister };
        let beside = usize::try_from(stem.side.beside(span)).ok().and_then(|at| self.tags.get(at));
        let tag = beside.copied().unwrap_or_default();
        // By Bayes' rule this ratio conditions the phrase's make-up on its neighbour.
        let ratio =
            self.neighbours.entry((stem.mother, stem.side, outermost, tag)).or_insert_with(|| {
                let event = Event::neighbour(stem.mother, stem.side, outermost, tag);
                model.plain_and_shift(&event).1
            });
        stop + self.context_weight * *ratio
    }

    fn vacancy(&self, Stem { mother, head, reading, side, sister }: Stem) -> Vacancy {
        let governor = Governor { mother, head, head_word: self.head_words[reading.0 as usize].0 };
        Vacancy { governor, side, sister }
    }

    /// Dividing by the tag's own share leaves the choice of tags to the tagger's odds.
    fn fill(&self, vacancy: Vacancy, dependent: &Phrase) -> f32 {
        let (model, weight) = (self.model, self.semantic_weight);
        let (head_word, tag_share) = self.head_words[dependent.head.0 as usize];
        let events =
            vacancy.tag(dependent.label, head_word.tag).chain([vacancy.kind(dependent.label)]);
        let mut score =
            events.map(|event| with_heads(model, weight, &event)).sum::<f32>() - tag_share;
        if weight != 0.0 {
            let events = vacancy.word(dependent.label, head_word);
            score += weight * events.map(|event| model.plain_and_shift(&event).1).sum::<f32>();
        }
        score
    }
}

/// The event's score, moved by `weight` towards what it is given the head word.
fn with_heads(model: &TreebankModel, weight: f32, event: &Event) -> f32 {
    if weight == 0.0 {
        return model.plain(event);
    }
    let (plain, shift) = model.plain_and_shift(event);
    plain + weight * shift
}
