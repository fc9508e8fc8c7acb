//! CG-3's contextual tests, and the conditions that mean the same.

use rulebench_rules::Offsets;

use super::formula::Formula;
use super::set::Set;

#[derive(Clone, Debug)]
pub(super) enum Context {
    Test(Box<Test>),
    /// `NEGATE`, which covers the linked tests too.
    Negated(Box<Context>),
    Either(Vec<Context>),
}

#[derive(Clone, Debug)]
pub(super) struct Test {
    /// `NOT`, which covers this test's set alone.
    pub is_negative: bool,
    pub position: Position,
    pub set: Set,
    /// Where a scan stops.
    pub barrier: Formula,
    pub link: Option<Context>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub offset: i32,
    pub reach: Reach,
    pub is_careful: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    /// `1`
    Fixed,
    /// `@1`, counted from the window's edge.
    Absolute,
    /// `*1`, which stops at the first word that has a reading in the set.
    FirstMatch,
    /// `**1`, which goes on until all that is asked holds.
    AnyMatch,
}

/// What positions count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    Word,
    /// The cohort `>>>`. A condition cannot stand there, so it stands at the first word.
    Start,
}

impl Position {
    /// Reads `-1C`, `*1`, `1**`, `@1` and the like.
    pub fn parse(written: &str) -> Option<Self> {
        let number: String = written.chars().filter(|it| !"*@C".contains(*it)).collect();
        let reach = match (written.matches('*').count(), written.contains('@')) {
            (0, false) => Reach::Fixed,
            (0, true) => Reach::Absolute,
            (1, false) => Reach::FirstMatch,
            (2, false) => Reach::AnyMatch,
            _ => return None,
        };
        let offset = number.parse::<i16>().ok()?.into();
        Some(Self { offset, reach, is_careful: written.contains('C') })
    }

    pub fn scans(self) -> bool {
        matches!(self.reach, Reach::FirstMatch | Reach::AnyMatch)
    }
}

impl Context {
    pub fn condition(&self) -> Formula {
        self.seen_from(Origin::Word)
    }

    fn seen_from(&self, origin: Origin) -> Formula {
        match self {
            Self::Test(test) => test.seen_from(origin),
            Self::Negated(inner) => inner.seen_from(origin).negated(),
            Self::Either(options) => Formula::any(options.iter().map(|it| it.seen_from(origin))),
        }
    }
}

/// `condition` holds at the window's first word, which lies at `offset` or further left.
fn at_first_word(condition: Formula, offset: i32) -> Formula {
    if offset == 0 && condition == Formula::TRUE {
        return condition;
    }
    Formula::all([Formula::edge(-1), condition]).scanned(Offsets::up_to(offset), Formula::FALSE)
}

impl Test {
    fn seen_from(&self, origin: Origin) -> Formula {
        let Position { offset, reach, .. } = self.position;
        let found = match reach {
            Reach::Fixed => self.fixed(origin, offset),
            Reach::Absolute if offset >= 0 => at_first_word(self.fixed(Origin::Start, offset), 0),
            Reach::Absolute => {
                Formula::all([Formula::edge(1), self.fixed(Origin::Word, offset + 1)])
                    .scanned(Offsets::onwards(0), Formula::FALSE)
            }
            _ if offset == 0 => Formula::any([self.scan(origin, -1), self.scan(origin, 1)]),
            _ => self.scan(origin, offset),
        };
        // Without a link, `NOT` also holds where there is no word.
        if self.is_negative && self.link.is_none() { found.negated() } else { found }
    }

    /// The test at a word that has been reached, or at the cohort before the first.
    fn on_arrival(&self, place: Origin) -> Formula {
        let matches = match place {
            Origin::Start => Formula::Constant(self.set.has_start),
            Origin::Word if self.position.is_careful => self.set.matches_carefully(),
            Origin::Word => self.set.matches(),
        };
        let Some(link) = &self.link else { return matches };
        match if self.is_negative { matches.negated() } else { matches } {
            Formula::Constant(false) => Formula::FALSE,
            matches => Formula::all([matches, link.seen_from(place)]),
        }
    }

    fn fixed(&self, origin: Origin, offset: i32) -> Formula {
        match (origin, offset) {
            (Origin::Start, ..0) => Formula::FALSE,
            (Origin::Start, 0) => self.on_arrival(Origin::Start),
            (Origin::Start, _) => self.on_arrival(Origin::Word).at(offset - 1),
            (Origin::Word, 0..) => self.on_arrival(Origin::Word).at(offset),
            (Origin::Word, _) => {
                let at_start = Formula::all([Formula::edge(-1), self.on_arrival(Origin::Start)]);
                Formula::any([self.on_arrival(Origin::Word).at(offset), at_start.at(offset + 1)])
            }
        }
    }

    fn scan(&self, origin: Origin, offset: i32) -> Formula {
        let may_fail_at_match = self.position.is_careful || self.link.is_some();
        let stops_at_match = self.position.reach == Reach::FirstMatch && may_fail_at_match;
        let matched = stops_at_match.then(|| self.set.matches());
        let stop = Formula::any(matched.into_iter().chain([self.barrier.clone()]));
        let sought = self.on_arrival(Origin::Word);
        match (origin, offset) {
            (Origin::Start, ..0) => Formula::FALSE,
            (Origin::Start, _) => sought.scanned(Offsets::onwards(offset - 1), stop),
            (Origin::Word, 0..) => sought.scanned(Offsets::onwards(offset), stop),
            (Origin::Word, _) => {
                let is_clear =
                    stop.clone().scanned(Offsets::up_to(offset), Formula::FALSE).negated();
                let at_start = at_first_word(self.on_arrival(Origin::Start), offset + 1);
                let at_word = sought.scanned(Offsets::up_to(offset), stop);
                Formula::any([at_word, Formula::all([is_clear, at_start])])
            }
        }
    }
}
