//! Fills a chart from narrow spans to wide ones, growing each phrase outwards from its head.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::appraiser::{Appraiser, Stem};
use super::beam::{Beam, Standard};
use super::chart::{
    BindingId, Chart, Content, Edge, Inside, ItemId, Partial, Triangle, narrowest_first,
};
use super::grammar::{Grammar, Move, RuleIndex, category_bit};
use super::input::Input;
use super::outline::Outline;
use super::phrase::{Daughter, Label, Phrase, Side};
use super::scene::PhraseScene;
use super::{Settings, constraint, top};
use crate::text::{Span, Unifier};

/// The longest chain of phrases over the same words.
const LONGEST_CHAIN: usize = 24;
/// The first links of a chain get this many places even in a span that is full.
const SPARE_PLACES: [usize; 3] = [2, 2, 1];

/// What scores and limits the search.
pub struct Guidance<'a, 'm> {
    pub scores: &'a [f32],
    pub appraiser: Option<&'a mut Appraiser<'m>>,
    pub outline: Option<&'a Outline<'m>>,
    pub applicable: &'a mut [Option<bool>],
    pub without: Option<RuleIndex>,
}

#[derive(Clone, Default)]
struct Cell {
    phrases: Vec<ItemId>,
    /// The [`category_bit`]s of the phrases.
    bits: u64,
    /// By [`Side`]: the partial phrases that can take a dependent there.
    growing: [Vec<ItemId>; 2],
}

/// A daughter in its slot, and the daughters that were bound before it.
type Binding = (usize, ItemId, Option<BindingId>);

pub struct Filler<'a, 'm> {
    grammar: &'a Grammar,
    input: &'a Input<'a>,
    settings: &'a Settings,
    guidance: Guidance<'a, 'm>,
    beam: Beam,
    chart: Chart,
    bindings: Vec<Binding>,
    binding_ids: FxHashMap<Binding, BindingId>,
    unifier: Unifier,
}

impl<'a, 'm> Filler<'a, 'm> {
    pub fn new(
        grammar: &'a Grammar,
        input: &'a Input<'a>,
        guidance: Guidance<'a, 'm>,
        beam: Beam,
    ) -> Self {
        let chart = Chart { store: input.store.clone(), ..Chart::default() };
        let settings = &input.resources.settings.analysis;
        let (bindings, binding_ids, unifier) = Default::default();
        Self { grammar, input, settings, guidance, beam, chart, bindings, binding_ids, unifier }
    }

    /// `effort` is about how many edges may be tried before the beam narrows.
    pub fn fill(mut self, effort: usize) -> Chart {
        let count = self.input.len();
        let mut cells = Triangle::new(count, Cell::default());
        let share = effort / (count * (count + 3) / 2);
        for (done, span) in narrowest_first(count).enumerate() {
            if self.guidance.outline.is_none_or(|outline| outline.is_open(span)) {
                let mut standards = [Standard::default(); 3];
                cells[span] = self.fill_cell(&cells, span, &mut standards);
                self.beam.pace(share * (done + count), &standards);
            }
        }
        let phrases = |span| &cells[span].phrases[..];
        top::conclude(
            &mut self.chart,
            self.grammar,
            self.guidance.appraiser.as_deref(),
            count,
            phrases,
        );
        self.chart
    }

    fn fill_cell(
        &mut self,
        cells: &Triangle<Cell>,
        span: Span,
        standards: &mut [Standard; 3],
    ) -> Cell {
        let [on_left, on_right, finished] = standards;
        let mut cell = Cell::default();
        for reading in
            self.input.readings_at(span.start as usize).iter().filter(|_| span.len() == 1)
        {
            let inside =
                Inside { score: reading.odds, tag_odds: reading.odds, ..Inside::default() };
            let edge = Edge { score: reading.odds, ..Edge::default() };
            cell.phrases.push(self.chart.add(
                Content::Phrase { phrase: reading.leaf, over: None },
                inside,
                [edge],
            ));
        }
        let mut started = 0;
        for link in 0..LONGEST_CHAIN {
            let spare = SPARE_PLACES.get(link).copied().unwrap_or(0);
            cell.phrases[started..].iter().for_each(|&head| self.start(head));
            started = cell.phrases.len();
            if link == 0 {
                self.attach(cells, span, Side::Right);
            }
            let right = self.beam.admit(&mut self.chart, on_right, spare);
            right.clone().for_each(|item| self.turn(item, span));
            if link == 0 {
                self.attach(cells, span, Side::Left);
            }
            let left = self.beam.admit(&mut self.chart, on_left, spare);
            left.clone().for_each(|item| self.finish(item, span));
            cell.phrases.extend(self.beam.admit(&mut self.chart, finished, spare));
            for (item, partial) in
                left.chain(right).filter_map(|item| Some((item, self.chart.partial(item)?)))
            {
                if self.grammar[partial.rule].may_grow(
                    partial.side,
                    partial.state,
                    span,
                    self.input,
                ) {
                    cell.growing[partial.side as usize].push(item);
                }
            }
            if started == cell.phrases.len() {
                break;
            }
        }
        let phrases = cell.phrases.iter().filter_map(|&item| self.chart.phrase(item));
        cell.bits = phrases.fold(0, |bits, phrase| bits | category_bit(phrase.label.name));
        cell
    }

    /// Starts each rule that `item` can be the head of.
    fn start(&mut self, item: ItemId) {
        let Some(&head) = self.chart.phrase(item) else { return };
        for index in self.grammar.headed_by(head.label.name) {
            let rule = &self.grammar[index];
            let Some(outlook) = self.outlook(index, Side::Right, head.span) else { continue };
            let words = self.input.readings().iter().map(|each| (each.word, each.leaf.label.name));
            let applies = *self.guidance.applicable[index as usize]
                .get_or_insert_with(|| rule.may_apply(words))
                && self.guidance.without != Some(index)
                && self.can_go_on(index, Side::Right, 0, head.span)
                && self.can_go_on(index, Side::Left, 0, head.span)
                && rule.slots[rule.head].accepts(&head, self.input, &self.chart.store);
            if !applies {
                continue;
            }
            let partial = Partial {
                rule: index,
                side: Side::Right,
                state: 0,
                head: head.label,
                reading: head.head,
                features: head.features,
                sister: Label::default(),
                bindings: self.bind(index, (rule.head, item, None)),
                over: Some(item),
            };
            let score = self.guidance.scores[index as usize]
                + self.appraise(|by| by.head(rule.mother, &head));
            self.offer(
                partial,
                Edge { from: None, daughter: Some(item), slot: rule.head as u16, score },
                outlook,
            );
        }
    }

    /// Gives narrower partial phrases the dependent on `side` that makes them cover `span`.
    fn attach(&mut self, cells: &Triangle<Cell>, span: Span, side: Side) {
        for split in span.start + 1..span.end {
            let (left, right) =
                (&cells[Span { end: split, ..span }], &cells[Span { start: split, ..span }]);
            let (stems, dependents) =
                if side == Side::Right { (left, right) } else { (right, left) };
            for &item in stems.growing[side as usize].iter().filter(|_| dependents.bits != 0) {
                let Some(&partial) = self.chart.partial(item) else { continue };
                let state = self.grammar[partial.rule].state(side, partial.state);
                if state.bits & dependents.bits == 0 {
                    continue;
                }
                let Some(outlook) = self.outlook(partial.rule, side, span) else { continue };
                for &step in &state.moves {
                    if self.can_go_on(partial.rule, side, step.to, span) {
                        self.take(item, partial, step, &dependents.phrases, outlook);
                    }
                }
            }
        }
    }

    fn take(
        &mut self,
        item: ItemId,
        partial: Partial,
        step: Move,
        dependents: &[ItemId],
        outlook: f32,
    ) {
        let (slot, stem) = (&self.grammar[partial.rule].slots[step.slot], self.stem(&partial));
        for &dependent in dependents {
            let phrase = self.chart.phrase(dependent);
            let Some(&phrase) =
                phrase.filter(|phrase| slot.accepts(phrase, self.input, &self.chart.store))
            else {
                continue;
            };
            let sister =
                if self.guidance.appraiser.is_some() { phrase.label } else { Label::default() };
            let bindings = self.bind(partial.rule, (step.slot, dependent, partial.bindings));
            let score = self.appraise(|by| by.dependent(stem, &phrase));
            let edge =
                Edge { from: Some(item), daughter: Some(dependent), slot: step.slot as u16, score };
            self.offer(
                Partial { state: step.to, sister, bindings, over: None, ..partial },
                edge,
                outlook,
            );
        }
    }

    /// Ends the right side, so that the left can begin.
    fn turn(&mut self, item: ItemId, span: Span) {
        let Some(partial) = self.ready(item) else { return };
        let Some(outlook) = self.outlook(partial.rule, Side::Left, span) else { return };
        let stem = self.stem(&partial);
        let edge = Edge {
            from: Some(item),
            score: self.appraise(|by| by.stop(stem, span)),
            ..Edge::default()
        };
        self.offer(
            Partial { side: Side::Left, state: 0, sister: Label::default(), ..partial },
            edge,
            outlook,
        );
    }

    fn finish(&mut self, item: ItemId, span: Span) {
        let Some(partial) = self.ready(item) else { return };
        let mother = self.grammar[partial.rule].mother;
        let outline = self.guidance.outline;
        let Some(odds) = outline.map_or(Some(0.0), |outline| outline.phrase(mother, span)) else {
            return;
        };
        let Some(phrase) = self.mother(&partial, span) else { return };
        let mut bracket = self.settings.bracket_weight * odds
            + if outline.is_some() { self.settings.phrase_bonus } else { 0.0 };
        let mut below = partial.over;
        while let Some((link, Content::Phrase { phrase: lower, over })) =
            below.map(|link| (link, self.chart[link].content))
        {
            if lower == phrase
                || self.chart.rule_of(&self.chart.edges_of(link)[0]) == Some(partial.rule)
                    && over.is_some()
            {
                return;
            }
            // A bracket earns its odds once, however many rules repeat it.
            bracket = if lower.label == phrase.label { 0.0 } else { bracket };
            below = over;
        }
        let stem = self.stem(&partial);
        let edge = Edge {
            from: Some(item),
            score: bracket + self.appraise(|by| by.stop(stem, span)),
            ..Edge::default()
        };
        let prior = self.appraise(|by| by.prior(mother, partial.reading));
        let content = Content::Phrase { phrase, over: partial.over };
        self.beam.offer(content, self.chart.inside(&edge, partial.rule), edge, prior);
    }

    /// The finished phrase, if the rule's constraints hold.
    fn mother(&mut self, partial: &Partial, span: Span) -> Option<Phrase> {
        let rule = &self.grammar[partial.rule];
        let label = Label::of_phrase(rule.mother);
        let mut mother = Phrase { label, span, head: partial.reading, features: partial.features };
        if rule.is_constrained() {
            let binding = |id: BindingId| self.bindings[id.0 as usize];
            let bound = std::iter::successors(partial.bindings.map(binding), |(.., earlier)| {
                earlier.map(binding)
            });
            let daughters = bound.filter_map(|(slot, item, _)| {
                Some(Daughter { slot, phrase: *self.chart.phrase(item)? })
            });
            let mut daughters: SmallVec<[Daughter; 4]> = daughters.collect();
            daughters.reverse();
            let scene = PhraseScene::of_rule(
                self.input,
                &self.chart.store,
                &mother,
                &daughters,
                &rule.referents,
            );
            if let Some(features) = constraint::apply(rule, scene, &mut self.unifier).ok()? {
                mother.features = self.chart.store.intern(features);
            }
        }
        Some(mother)
    }

    /// The partial phrase, if it needs no more daughters on its side.
    fn ready(&self, item: ItemId) -> Option<Partial> {
        let partial = self.chart.partial(item)?;
        (self.grammar[partial.rule].state(partial.side, partial.state).needed == 0)
            .then_some(*partial)
    }

    fn can_go_on(&self, rule: RuleIndex, side: Side, state: u16, span: Span) -> bool {
        let rule = &self.grammar[rule];
        rule.state(side, state).needed == 0 || rule.may_grow(side, state, span, self.input)
    }

    fn outlook(&self, rule: RuleIndex, side: Side, span: Span) -> Option<f32> {
        let Some(outline) = self.guidance.outline else { return Some(0.0) };
        Some(
            self.settings.bracket_weight
                * outline.prospect(self.grammar[rule].mother, side, span)?,
        )
    }

    fn stem(&self, partial: &Partial) -> Stem {
        let Partial { rule, head, reading, side, sister, .. } = *partial;
        Stem { mother: self.grammar[rule].mother, head, reading, side, sister }
    }

    fn appraise(&mut self, score: impl FnOnce(&mut Appraiser<'m>) -> f32) -> f32 {
        self.guidance.appraiser.as_deref_mut().map_or(0.0, score)
    }

    fn bind(&mut self, rule: RuleIndex, binding: Binding) -> Option<BindingId> {
        let (slot, _, earlier) = binding;
        if !self.grammar[rule].slots[slot].is_inspected {
            return earlier;
        }
        Some(*self.binding_ids.entry(binding).or_insert_with(|| {
            self.bindings.push(binding);
            BindingId(self.bindings.len() as u32 - 1)
        }))
    }

    fn offer(&mut self, partial: Partial, edge: Edge, outlook: f32) {
        let mother = self.grammar[partial.rule].mother;
        let prior = self.appraise(|by| by.prior(mother, partial.reading));
        self.beam.offer(
            Content::Partial(partial),
            self.chart.inside(&edge, partial.rule),
            edge,
            outlook + prior,
        );
    }
}
