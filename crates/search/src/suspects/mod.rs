//! Identical contexts that the gold annotates in different ways.
//!
//! Places are grouped by their own text and its neighbours. Within a group, each place that differs
//! from the majority is a suspect: the more so the larger the majority, the further the identical
//! text runs on, and the rarer its annotation is for the same text in any context.

mod layers;

use std::cmp::Reverse;

use itertools::Itertools;
use layers::{Annotation, Boundaries, Links, Phrases, Site, Tags};
use rulebench_corpus::{Amendment, CaseId, Cases, Origin, Sentence};
use rulebench_engine::{Excerpt, Layer};
use rulebench_text::{Order, Span};
use rustc_hash::FxHashMap;

/// How many places of the majority a suspect is compared with, and shown beside.
const WITNESSES: usize = 20;

#[derive(Clone, Debug)]
pub struct Suspect {
    pub case: CaseId,
    pub origin: Origin,
    /// Words of the sentence.
    pub span: Span,
    /// `gold` is this sentence's annotation, and `got` the majority's.
    pub excerpt: Excerpt,
    /// How many places have the majority's annotation, and how many have this one.
    pub agreeing: usize,
    pub dissenting: usize,
    /// How many words around it are the same in a place of the majority.
    pub context: usize,
    pub witnesses: Vec<(CaseId, Span)>,
    /// What makes it agree; empty if the majority does not say how.
    pub amendments: Vec<Amendment>,
}

/// The likeliest error first.
pub fn suspects(stage: Layer, cases: &Cases) -> Vec<Suspect> {
    let mut found = match stage {
        Layer::Words => search(&Boundaries, cases),
        Layer::Tags => search(&Tags, cases),
        Layer::Tree => search(&Phrases::of(cases), cases),
        Layer::Arcs => search(&Links, cases),
        Layer::TargetTree | Layer::Lexemes | Layer::Forms => Vec::new(),
    };
    found.order_by(|(one, first), (other, second)| {
        other.total_cmp(one).then_with(|| (first.case, first.span).cmp(&(second.case, second.span)))
    });
    found
        .into_iter()
        .map(|(_, suspect)| suspect)
        .unique_by(|suspect| (suspect.case, suspect.span))
        .collect()
}

type Place<A> = (CaseId, Site<A>);

fn search<L: Annotation>(layer: &L, cases: &Cases) -> Vec<(f64, Suspect)> {
    let mut places: Vec<Place<L::Answer>> = Vec::new();
    for case in cases.iter() {
        layer.sites(case.gold, &mut |site| places.push((case.id, site)));
    }
    places.sort_unstable_by_key(|(case, site)| (site.context, *case, site.span));
    let groups = places.chunk_by(|(_, one), (_, next)| one.context == next.context);
    let divided =
        groups.filter(|group| !group.iter().map(|(_, site)| site.answer).all_equal()).collect_vec();
    let disputed =
        divided.iter().copied().flatten().map(|(_, site)| ((site.focus, site.answer), 0));
    let mut usage: FxHashMap<_, usize> = disputed.collect();
    for (_, site) in &places {
        usage.entry((site.focus, site.answer)).and_modify(|count| *count += 1);
    }
    divided
        .into_iter()
        .flat_map(|group| dissenters(layer, cases, group, |site| usage[&(site.focus, site.answer)]))
        .collect()
}

fn dissenters<L: Annotation>(
    layer: &L,
    cases: &Cases,
    group: &[Place<L::Answer>],
    usage: impl Fn(&Site<L::Answer>) -> usize,
) -> Vec<(f64, Suspect)> {
    let counts = group.iter().map(|(_, site)| site.answer).counts();
    let Some(&(_, norm)) =
        group.iter().min_by_key(|(_, site)| Reverse((counts[&site.answer], usage(site))))
    else {
        return Vec::new();
    };
    let (majority, minority): (Vec<&Place<_>>, Vec<_>) =
        group.iter().partition(|(_, site)| site.answer == norm.answer);
    let witnesses =
        majority.iter().take(WITNESSES).map(|(case, site)| (*case, site.span)).collect_vec();
    let accuse = |&(case, site): &Place<L::Answer>| {
        let gold = cases.get(case).gold;
        let shared = |&(other, span): &(CaseId, Span)| {
            shared_context((gold, site.span), (cases.get(other).gold, span))
        };
        let (agreeing, dissenting) = (majority.len(), counts[&site.answer]);
        let context = witnesses.iter().map(shared).max().unwrap_or(0);
        let (got, own) =
            (layer.describe(gold, &site, norm.answer), layer.describe(gold, &site, site.answer));
        let excerpt = Excerpt { got, gold: own, ..Excerpt::around(&gold.words, site.span) };
        let (witnesses, amendments) = (witnesses.clone(), layer.mend(gold, &site, norm.answer));
        let suspect = Suspect {
            case,
            origin: gold.origin,
            span: site.span,
            excerpt,
            agreeing,
            dissenting,
            context,
            witnesses,
            amendments,
        };
        (
            lead(agreeing, dissenting)
                * lead(usage(&norm), usage(&site)).sqrt()
                * lead(context + 1, 0),
            suspect,
        )
    };
    minority.into_iter().map(accuse).collect()
}

/// The share of `many`, held back from 1 while the counts are small.
fn lead(many: usize, few: usize) -> f64 {
    many as f64 / (many + few + 1) as f64
}

fn shared_context((one, span): (&Sentence, Span), (other, other_span): (&Sentence, Span)) -> usize {
    let (words, others) = (one.words.symbols(), other.words.symbols());
    let before = words[..span.start as usize]
        .iter()
        .rev()
        .zip(others[..other_span.start as usize].iter().rev());
    let after = words[span.end as usize..].iter().zip(&others[other_span.end as usize..]);
    before.take_while(|(a, b)| a == b).count() + after.take_while(|(a, b)| a == b).count()
}
