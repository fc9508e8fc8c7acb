//! What the gold makes of a hit.

use itertools::Itertools;
use rulebench_corpus::Sentence;
use rulebench_engine::Layer;
use rulebench_text::Symbol;

use super::structure::{Annotation, ELEMENTS, Structure, Unit, View};

/// The layer of annotation that hits are grouped by, and that a drafted rule would predict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Words,
    Tags,
    Phrases,
    Links,
}

impl Answer {
    /// The layer of `stage`, or where none was asked for, the richest that suits every hit.
    pub fn choose<'a>(
        stage: Option<Layer>,
        is_sequence: bool,
        sentences: impl Iterator<Item = &'a Sentence> + Clone,
    ) -> Self {
        let all_have =
            |stage: Layer| sentences.clone().all(|sentence| stage.is_annotated_in(sentence));
        match stage {
            Some(Layer::Words) => Self::Words,
            Some(Layer::Tree) => Self::Phrases,
            Some(Layer::Arcs) => Self::Links,
            None if is_sequence && all_have(Layer::Tree) => Self::Phrases,
            None if is_sequence && all_have(Layer::Arcs) => Self::Links,
            _ if all_have(Layer::Tags) => Self::Tags,
            _ => Self::Words,
        }
    }

    /// What the gold makes of the hit that `view` shows.
    pub fn of(self, view: &View<'_>) -> Symbol {
        let (structure, units) = (view.structure, view.elements.iter().flatten());
        let sentence = structure.sentence;
        let is_single = units.clone().count() == 1;
        let text = match self {
            Self::Words => sentence.words.spaced(view.span),
            Self::Tags if is_single => return category(structure, view.focus),
            Self::Tags => units.map(|&unit| category(structure, unit)).join(" "),
            Self::Phrases => match phrase(view) {
                Some(phrase) if phrase == view.focus => {
                    let daughters = structure.daughters(phrase).map(|it| category(structure, it));
                    format!("{} -> {}", category(structure, phrase), { daughters }.join(" "))
                }
                Some(phrase) => return category(structure, phrase),
                None => "no phrase".to_owned(),
            },
            Self::Links if is_single => return relation(structure, view.focus),
            Self::Links => {
                let spell = |link: Link| {
                    format!(
                        "{}({}, {})",
                        link.relation, ELEMENTS[link.governor], ELEMENTS[link.dependent]
                    )
                };
                let spelled = links(view).map(spell).join(" ");
                if spelled.is_empty() { "no link".to_owned() } else { spelled }
            }
        };
        Symbol::new(&text)
    }
}

pub(super) fn category(structure: &Structure<'_>, unit: Unit) -> Symbol {
    structure.annotation(unit, Annotation::Cat).first().copied().unwrap_or_default()
}

pub(super) fn relation(structure: &Structure<'_>, unit: Unit) -> Symbol {
    structure.annotation(unit, Annotation::Rel).first().copied().unwrap_or_default()
}

/// The phrase that the hit is, or the smallest that covers just its words; for one word, its parent.
pub(super) fn phrase(view: &View<'_>) -> Option<Unit> {
    let structure = view.structure;
    if let Unit::Word(_) = view.focus
        && view.span.len() == 1
    {
        return structure.parent(view.focus);
    }
    let mut upwards = std::iter::successors(Some(view.focus), |&unit| structure.parent(unit));
    upwards.find(|&unit| structure.span(unit) == view.span)
}

/// An arc between two elements of a hit, by their places in the pattern.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub governor: usize,
    pub dependent: usize,
    pub relation: Symbol,
}

pub(super) fn links(view: &View<'_>) -> impl Iterator<Item = Link> {
    view.elements.iter().enumerate().filter_map(|(dependent, &unit)| {
        let governing = view.structure.governor(unit?)?;
        let governor = view.elements.iter().position(|&other| other == Some(governing))?;
        Some(Link { governor, dependent, relation: relation(view.structure, unit?) })
    })
}
