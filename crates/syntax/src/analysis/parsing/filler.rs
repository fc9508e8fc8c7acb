//! Fills a chart from narrow spans to wide ones, growing each phrase outwards from its head.

use rulebench_text::{Span, Unifier};

use super::beam::{Beam, BeamState};
use super::bindings::Bindings;
use super::cell::{Cell, Chains, Marked};
use super::chart::{BindingId, Chart, Content, Edge, ItemId, Partial, Triangle, narrowest_first};
use super::input::Input;
use super::phrase::{Label, Phrase, Side};
use super::shortlist::{Shape, Shortlist};
use super::skeleton::Skeleton;
use super::top;
use crate::analysis::Settings;
use crate::analysis::model::outline::Outline;
use crate::analysis::model::step_scorer::{Stem, StepScorer};
use crate::analysis::rules::constraint;
use crate::analysis::rules::context::PhraseContext;
use crate::analysis::rules::grammar::{Grammar, Move, RuleIndex};

/// The longest chain of phrases over the same words.
const LONGEST_CHAIN: usize = 24;
/// The first links of a chain get this many places even in a span that is full.
const SPARE_PLACES: [usize; 3] = [2, 2, 1];

/// What scores and limits the search.
pub struct Guidance<'a, 'm> {
    pub scores: &'a [f32],
    pub step_scorer: Option<&'a mut StepScorer<'m>>,
    pub outline: Option<&'a Outline<'m>>,
    pub skeleton: Option<&'a Skeleton>,
    pub shortlist: &'a mut Shortlist,
    pub without: Option<RuleIndex>,
}

pub struct Filler<'a, 'm> {
    grammar: &'a Grammar,
    input: &'a Input<'a>,
    settings: &'a Settings,
    guidance: Guidance<'a, 'm>,
    beam: Beam,
    chart: Chart,
    bindings: Bindings,
    unifier: Unifier,
}

impl<'a, 'm> Filler<'a, 'm> {
    pub fn new(
        grammar: &'a Grammar,
        input: &'a Input<'a>,
        guidance: Guidance<'a, 'm>,
        beam: Beam,
    ) -> Self {
        let ignores_heads = grammar.is_plain && guidance.step_scorer.is_none();
        let chart = Chart { store: input.store.clone(), ignores_heads, ..Chart::default() };
        let settings = input.settings;
        let (bindings, unifier) = Default::default();
        Self { grammar, input, settings, guidance, beam, chart, bindings, unifier }
    }

    /// `effort` is about how many edges may be tried before the beam narrows.
    pub fn fill(mut self, effort: usize) -> Chart {
        let count = self.input.len();
        let mut cells = Triangle::new(count, Cell::default());
        let share = effort / (count * (count + 3) / 2);
        for (done, span) in narrowest_first(count).enumerate() {
            if self.guidance.outline.is_none_or(|outline| outline.is_open(span)) {
                let mut states = [BeamState::default(); 3];
                cells[span] = self.fill_cell(&cells, span, &mut states);
                self.beam.pace(share * (done + count), &states);
            }
        }
        top::conclude(
            &mut self.chart,
            self.grammar,
            self.guidance.step_scorer.as_deref(),
            count,
            &cells,
        );
        self.chart
    }

    fn fill_cell(
        &mut self,
        cells: &Triangle<Cell>,
        span: Span,
        states: &mut [BeamState; 3],
    ) -> Cell {
        let (mut cell, mut chains) = (Cell::default(), Chains::default());
        let words = self.input.readings_at(span.start as usize).iter().filter(|_| span.len() == 1);
        let words: Vec<ItemId> = words.map(|reading| self.chart.add_word(reading)).collect();
        let mut heads = chains.add(&mut self.chart, words.into_iter());
        for link in 0..LONGEST_CHAIN {
            heads.iter().for_each(|&head| self.start(head, Shape::MayBeUnary));
            let spare = SPARE_PLACES.get(link).copied().unwrap_or(0);
            let finished =
                self.advance((link == 0).then_some(cells), span, states, spare, &mut cell);
            heads = chains.add(&mut self.chart, finished.into_iter());
            if heads.is_empty() {
                break;
            }
        }
        chains.pack(&mut self.chart, &mut cell);
        // What is only starting here has room of its own, or a full span could head nothing.
        cell.phrases.iter().for_each(|head| self.start(head.item, Shape::Branching));
        let mut starting = states.map(BeamState::with_room);
        self.advance(None, span, &mut starting, 0, &mut cell);
        states.iter_mut().zip(starting).for_each(|(all, starting)| all.include(starting));
        cell
    }

    /// Takes the started phrases, and those that can grow out of `narrower` spans, through their
    /// right side and their left. Gives the finished ones.
    fn advance(
        &mut self,
        narrower: Option<&Triangle<Cell>>,
        span: Span,
        [on_left, on_right, finished]: &mut [BeamState; 3],
        spare: usize,
        cell: &mut Cell,
    ) -> Vec<ItemId> {
        for (side, state) in [(Side::Right, on_right), (Side::Left, on_left)] {
            if let Some(cells) = narrower {
                self.attach(cells, span, side);
            }
            for item in self.beam.admit(&mut self.chart, state, spare) {
                let Some(&partial) = self.chart.partial(item) else { continue };
                let rule = &self.grammar[partial.rule];
                let state = rule.state(side, partial.state);
                if rule.may_grow(side, partial.state, span, self.input) {
                    cell.growing[side as usize].push(Marked { item, bits: state.bits });
                }
                match side {
                    _ if state.needed > 0 => {}
                    Side::Right => self.turn(item, partial, span),
                    Side::Left => self.finish(item, partial, span),
                }
            }
        }
        self.beam.admit(&mut self.chart, finished, spare).collect()
    }

    /// Starts each rule of this shape that `item` can be the head of.
    fn start(&mut self, item: ItemId, shape: Shape) {
        let Some(&head) = self.chart.phrase(item) else { return };
        // Where nothing looks at heads, one word stands for all, so that more phrases are equal.
        let seen = if self.chart.ignores_heads { self.input.readings()[0].leaf } else { head };
        let rules =
            self.guidance.shortlist.headed_by(head.label.name, shape, self.grammar, self.input);
        for &index in rules.iter() {
            let rule = &self.grammar[index];
            let Some(outlook) = self.outlook(index, Side::Right, head.span) else { continue };
            let applies = self.guidance.without != Some(index)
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
                head: seen.label,
                reading: seen.head,
                features: seen.features,
                sister: Label::default(),
                bindings: self.bind(index, rule.head, item, None),
                over: Some(item),
            };
            let score = self.guidance.scores[index as usize]
                + self.appraise(|by| by.head(rule.mother, &head));
            let edge = Edge { from: None, daughter: Some(item), slot: rule.head as u16, score };
            self.offer(partial, edge, outlook);
        }
    }

    /// Gives narrower partial phrases the dependent on `side` that makes them cover `span`.
    fn attach(&mut self, cells: &Triangle<Cell>, span: Span, side: Side) {
        for (left, right) in span.halves() {
            let (left, right) = (&cells[left], &cells[right]);
            let (stems, dependents) =
                if side == Side::Right { (left, right) } else { (right, left) };
            let growing = stems.growing[side as usize].iter();
            for &Marked { item, .. } in growing.filter(|stem| stem.bits & dependents.bits != 0) {
                let Some(&partial) = self.chart.partial(item) else { continue };
                let state = self.grammar[partial.rule].state(side, partial.state);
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
        dependents: &[Marked],
        outlook: f32,
    ) {
        let (slot, stem) = (&self.grammar[partial.rule].slots[step.slot], self.stem(&partial));
        for &Marked { item: dependent, .. } in
            dependents.iter().filter(|it| it.bits & slot.bits != 0)
        {
            let phrase = self.chart.phrase(dependent);
            let Some(&phrase) =
                phrase.filter(|phrase| slot.accepts(phrase, self.input, &self.chart.store))
            else {
                continue;
            };
            let sister =
                if self.guidance.step_scorer.is_some() { phrase.label } else { Label::default() };
            let bindings = self.bind(partial.rule, step.slot, dependent, partial.bindings);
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
    fn turn(&mut self, item: ItemId, partial: Partial, span: Span) {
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

    fn finish(&mut self, item: ItemId, partial: Partial, span: Span) {
        let mother = self.grammar[partial.rule].mother;
        if self.guidance.skeleton.is_some_and(|skeleton| !skeleton.has(mother, span)) {
            return;
        }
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
            let daughters = self.bindings.daughters(partial.bindings, &self.chart);
            let context = PhraseContext::of_rule(
                self.input,
                &self.chart.store,
                &mother,
                &daughters,
                &rule.referents,
            );
            if let Some(features) = constraint::apply(rule, context, &mut self.unifier).ok()? {
                mother.features = self.chart.store.intern(features);
            }
        }
        Some(mother)
    }

    fn can_go_on(&self, rule: RuleIndex, side: Side, state: u16, span: Span) -> bool {
        let rule = &self.grammar[rule];
        rule.state(side, state).needed == 0 || rule.may_grow(side, state, span, self.input)
    }

    fn outlook(&self, rule: RuleIndex, side: Side, span: Span) -> Option<f32> {
        let mother = self.grammar[rule].mother;
        match (self.guidance.outline, self.guidance.skeleton) {
            (Some(outline), _) => {
                Some(self.settings.bracket_weight * outline.cell(mother, side, span)?)
            }
            (_, Some(skeleton)) => skeleton.is_within_reach(mother, side, span).then_some(0.0),
            _ => Some(0.0),
        }
    }

    fn stem(&self, partial: &Partial) -> Stem {
        let Partial { rule, head, reading, side, sister, .. } = *partial;
        Stem { mother: self.grammar[rule].mother, head, reading, side, sister }
    }

    fn appraise(&mut self, score: impl FnOnce(&mut StepScorer<'m>) -> f32) -> f32 {
        self.guidance.step_scorer.as_deref_mut().map_or(0.0, score)
    }

    fn bind(
        &mut self,
        rule: RuleIndex,
        slot: usize,
        daughter: ItemId,
        earlier: Option<BindingId>,
    ) -> Option<BindingId> {
        let is_inspected = self.grammar[rule].slots[slot].is_inspected;
        is_inspected.then(|| self.bindings.add(slot, daughter, earlier)).or(earlier)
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
