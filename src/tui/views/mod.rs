//! The screens, and the way from one to another and back.

mod comparison;
mod conflicts;
mod equivalents;
mod lexicon;
mod memory_loader;
mod overview;
mod playground;
mod review;
mod rules;
mod search;
mod sentences;
mod suspects;

pub use comparison::Comparison;

use workbench::StageKind;
use workbench::engine::picture::Link;
use workbench::rules::RuleId;

use super::bench::{Bench, View};
use super::input::Command;

/// The screens that keep their state while others are in front.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Rules,
    Overview,
    Review,
    Playground,
    Search,
    Lexicon,
    Conflicts,
    Suspects,
    Equivalents,
}

impl Place {
    pub const ALL: [Self; 9] = [
        Self::Rules,
        Self::Overview,
        Self::Review,
        Self::Playground,
        Self::Search,
        Self::Lexicon,
        Self::Conflicts,
        Self::Suspects,
        Self::Equivalents,
    ];

    pub fn command(self) -> Command {
        match self {
            Self::Rules => Command::Rules,
            Self::Overview => Command::Overview,
            Self::Review => Command::Review,
            Self::Playground => Command::Playground,
            Self::Search => Command::Search,
            Self::Lexicon => Command::Lexicon,
            Self::Conflicts => Command::Conflicts,
            Self::Suspects => Command::Suspects,
            Self::Equivalents => Command::Equivalents,
        }
    }

    pub fn of(command: Command) -> Option<Self> {
        Self::ALL.into_iter().find(|place| place.command() == command)
    }
}

/// A step on the way from the rule list to what is on screen.
enum Stop {
    Place(Place),
    Page(Box<dyn View>),
}

#[derive(Default)]
pub struct Views {
    pub rules: rules::Rules,
    overview: overview::Overview,
    review: review::Review,
    pub playground: playground::Playground,
    search: search::Search,
    lexicon: lexicon::Lexicon,
    conflicts: conflicts::Conflicts,
    suspects: suspects::Suspects,
    equivalents: equivalents::Equivalents,
    /// Each stop with the stage to return to, if a link led there from another.
    trail: Vec<(Stop, Option<StageKind>)>,
}

impl Views {
    fn stop(&self) -> Option<&Stop> {
        self.trail.last().map(|(stop, _)| stop)
    }

    pub fn current(&self) -> &dyn View {
        match self.stop() {
            Some(Stop::Page(page)) => &**page,
            None | Some(Stop::Place(Place::Rules)) => &self.rules,
            Some(Stop::Place(Place::Overview)) => &self.overview,
            Some(Stop::Place(Place::Review)) => &self.review,
            Some(Stop::Place(Place::Playground)) => &self.playground,
            Some(Stop::Place(Place::Search)) => &self.search,
            Some(Stop::Place(Place::Lexicon)) => &self.lexicon,
            Some(Stop::Place(Place::Conflicts)) => &self.conflicts,
            Some(Stop::Place(Place::Suspects)) => &self.suspects,
            Some(Stop::Place(Place::Equivalents)) => &self.equivalents,
        }
    }

    pub fn current_mut(&mut self) -> &mut dyn View {
        match self.trail.last_mut().map(|(stop, _)| stop) {
            Some(Stop::Page(page)) => &mut **page,
            None | Some(Stop::Place(Place::Rules)) => &mut self.rules,
            Some(Stop::Place(Place::Overview)) => &mut self.overview,
            Some(Stop::Place(Place::Review)) => &mut self.review,
            Some(Stop::Place(Place::Playground)) => &mut self.playground,
            Some(Stop::Place(Place::Search)) => &mut self.search,
            Some(Stop::Place(Place::Lexicon)) => &mut self.lexicon,
            Some(Stop::Place(Place::Conflicts)) => &mut self.conflicts,
            Some(Stop::Place(Place::Suspects)) => &mut self.suspects,
            Some(Stop::Place(Place::Equivalents)) => &mut self.equivalents,
        }
    }

    /// The place on screen, or the one that the page on screen was opened from.
    pub fn place(&self) -> Place {
        let place =
            |(stop, _): &(Stop, _)| if let Stop::Place(place) = stop { Some(*place) } else { None };
        self.trail.iter().rev().find_map(place).unwrap_or(Place::Rules)
    }

    pub fn can_go_back(&self) -> bool {
        !self.trail.is_empty()
    }

    pub fn go_back(&mut self, bench: &mut Bench) {
        if self.can_go_back() {
            self.current_mut().leave();
            bench.stage = self.trail.pop().and_then(|(_, left)| left).unwrap_or(bench.stage);
        }
    }

    /// Goes to `place` afresh: going back from there leads to the rule list.
    pub fn switch_to(&mut self, place: Place) {
        self.current_mut().leave();

        self.trail = Vec::from_iter((place != Place::Rules).then_some((Stop::Place(place), None)));
        match place {
            Place::Playground => self.playground.invite(),
            Place::Search => self.search.invite(),
            Place::Lexicon => self.lexicon.invite(),
            _ => {}
        }
    }

    /// Goes to `place`, and remembers from where.
    pub fn visit(&mut self, place: Place) {
        if self.place() != place || self.is_on_page() {
            self.push(Stop::Place(place), None);
        }
    }

    pub fn open(&mut self, page: impl View + 'static) {
        self.push(Stop::Page(Box::new(page)), None);
    }

    fn push(&mut self, stop: Stop, left: Option<StageKind>) {
        self.current_mut().leave();
        self.trail.push((stop, left));
    }

    fn is_on_page(&self) -> bool {
        matches!(self.stop(), Some(Stop::Page(_)))
    }

    /// Pages belong to the stage that they were opened in.
    pub fn close_pages(&mut self) {
        while self.is_on_page() {
            self.trail.pop();
        }
    }

    pub fn show_rule(&mut self, rule: RuleId, bench: &mut Bench) {
        self.visit(Place::Rules);
        self.rules.reveal(rule, bench);
    }

    pub fn follow(&mut self, link: Link, bench: &mut Bench) {
        match link {
            Link::Rule(stage, rule) if bench.workspace.book().file(stage).rule(rule).is_none() => {
                bench.messages.warn(&format!("{rule} is not among the {stage} rules"));
            }
            Link::Rule(stage, rule) => {
                let stage = StageKind::from(stage);
                if stage != bench.stage {
                    self.push(
                        Stop::Place(Place::Rules),
                        Some(std::mem::replace(&mut bench.stage, stage)),
                    );
                }
                self.show_rule(rule, bench);
            }
            Link::Word(word) => {
                self.lexicon.look_up(word);
                self.visit(Place::Lexicon);
            }
            Link::Sentences(places) => self.open(sentences::Sentences::at(places, bench)),
        }
    }
}
