//! The rows of the rule list, with as many figures as there is room for.

use super::status::look_of;
use crate::rules::RuleId;
use crate::scoring::Status;
use crate::tui::bench::{Bench, Board};
use crate::tui::paint::{Glyphs, Line, Role, numbers};

pub struct Columns {
    pub cells: usize,
    /// Without gold there is no rate, and a rule is judged by its probability.
    by_probability: bool,
    /// The cells for the count and for the gain, which leave the rest to the names.
    widths: (usize, usize),
    glyphs: Glyphs,
}

impl Columns {
    pub fn new(cells: usize, bench: &Bench, glyphs: Glyphs) -> Self {
        let scores = || bench.standing().into_iter().flat_map(|standing| standing.scores.values());
        let counts = scores().map(|score| numbers::count(score.counts.uses).len());
        let gains = scores().filter_map(|score| Some(numbers::gain(score.gain?).width()));
        let widths = (counts.fold("fired".len(), usize::max), gains.fold("gain".len(), usize::max));
        Self { cells, by_probability: !bench.has_gold(), widths, glyphs }
    }
    fn figures(&self, figures: [Line; 5]) -> Line {
        let shown = if self.cells >= 58 {
            5
        } else if self.cells >= 32 {
            3
        } else {
            2
        };
        let figures =
            figures.into_iter().zip([self.widths.0 + 1, 7, self.widths.1 + 2, 12, 5]).take(shown);
        figures.fold(Line::default(), |line, (figure, cells)| {
            line.then(Line::plain(" ").then(figure).right_aligned(cells))
        })
    }

    fn line(&self, name: Line, figures: [Line; 5]) -> Line {
        let figures = self.figures(figures);
        let room = self.cells.saturating_sub(figures.width());
        name.head(room, self.glyphs).left_aligned(room).then(figures)
    }

    pub fn heading(&self) -> Line {
        let names = match self.by_probability {
            true => ["", "prob", "", "", "rank"],
            false => ["fired", "rate", "gain", "interval", "rank"],
        };
        self.figures(names.map(Line::faint))
    }

    pub fn row(&self, rule: RuleId, board: &Board) -> Line {
        let (Some(score), Some(counts)) = (board.score(rule), board.counts(rule)) else {
            return Line::plain("  ").and(rule.as_str(), Role::Plain);
        };
        let look = look_of(score.status);
        let name = Line::of(look.sign, look.role).gap(1).and(
            rule.as_str(),
            if score.status == Status::Off { Role::Faint } else { Role::Plain },
        );
        if matches!(score.status, Status::Off | Status::Invalid) && counts.uses == 0 {
            let state = if score.status == Status::Off { "off" } else { "error" };
            return self.line(name, [state, "", "", "", ""].map(|text| Line::of(text, look.role)));
        }
        let [count, gain] = match self.by_probability {
            true => Default::default(),
            false => [
                Line::plain(numbers::count(counts.fired)),
                score.gain.map_or_else(|| Line::faint("..."), numbers::gain),
            ],
        };
        let share = if self.by_probability { score.probability } else { counts.rate() };
        let interval = counts.rate().map(|_| {
            format!("{:.1}-{:.1}", counts.interval().low * 100.0, counts.interval().high * 100.0)
        });
        let figures = [
            count,
            Line::of(
                numbers::rate(share),
                if score.status.is_flagged() { Role::Bad } else { Role::Plain },
            ),
            gain,
            Line::faint(interval.unwrap_or_default()),
            Line::faint(score.rank.map(|rank| rank.to_string()).unwrap_or_default()),
        ];
        self.line(name, figures)
    }
}
