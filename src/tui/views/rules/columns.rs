//! The rows of the rule list, with as many figures as there is room for.

use workbench::engine::scoring::{RuleScore, Status};
use workbench::rules::{Performance, RuleId};

use crate::tui::bench::{Bench, Board};
use crate::tui::paint::{Glyphs, Line, Role, numbers};
use crate::tui::widgets::look_of;

pub struct Columns {
    pub cells: usize,
    /// Without gold there is no rate, and a rule is judged by its probability.
    by_probability: bool,
    /// No wider than their figures, to leave the rest to the names.
    count_cells: usize,
    gain_cells: usize,
    /// 0 unless some rule is weighed.
    weight_cells: usize,
    glyphs: Glyphs,
}

fn gain(score: &RuleScore, expected: Option<Performance>) -> Line {
    let measured = || score.gain.map_or_else(|| Line::faint("..."), numbers::gain);
    expected.map_or_else(measured, |it| numbers::expected_gain(it.gain))
}

fn weight(score: &RuleScore) -> Line {
    let text = |weight| {
        Line::of(format!("{weight:.1}"), if weight > 0.0 { Role::Plain } else { Role::Faint })
    };
    score.weight.map(text).unwrap_or_default()
}

impl Columns {
    pub fn new(cells: usize, bench: &Bench, glyphs: Glyphs) -> Self {
        let scores = || bench.standing().into_iter().flat_map(|standing| standing.scores.values());
        let counts = scores().map(|score| numbers::count(score.counts.uses).len());
        let gains = scores().map(|it| {
            it.gain.map_or(0, |gain| numbers::gain(gain).width()) + usize::from(!it.fits.is_empty())
        });
        let weights = scores().filter(|it| it.weight.is_some()).map(|it| weight(it).width());
        Self {
            cells,
            by_probability: !bench.has_gold(),
            count_cells: counts.fold("fired".len(), usize::max),
            gain_cells: gains.fold("gain".len(), usize::max),
            weight_cells: weights.max().map_or(0, |cells| cells + 1),
            glyphs,
        }
    }

    fn figures(&self, figures: [Line; 6]) -> Line {
        let shown = match self.cells {
            cells if cells >= 58 + self.weight_cells => 6,
            32.. => 4,
            _ => 2,
        };
        let widths = match self.by_probability {
            true => [0, 7, 0, 0, 0, 5],
            false => [self.count_cells + 1, 7, self.gain_cells + 2, self.weight_cells, 12, 5],
        };
        let figures = figures.into_iter().zip(widths).take(shown).filter(|(_, cells)| *cells > 0);
        figures.fold(Line::default(), |line, (figure, cells)| {
            line.then(Line::plain(" ").then(figure).right_aligned(cells))
        })
    }

    fn line(&self, name: Line, figures: [Line; 6]) -> Line {
        let figures = self.figures(figures);
        let room = self.cells.saturating_sub(figures.width());
        name.head(room, self.glyphs).left_aligned(room).then(figures)
    }

    pub fn heading(&self) -> Line {
        let share = if self.by_probability { "prob" } else { "rate" };
        self.figures(["fired", share, "gain", "wt", "interval", "rank"].map(Line::faint))
    }

    pub fn row(&self, rule: RuleId, board: &Board) -> Line {
        let (Some(score), Some(counts)) = (board.score(rule), board.counts(rule)) else {
            return Line::plain("  ").and(rule.as_str(), Role::Plain);
        };
        let look = look_of(score.rating());
        let name = Line::of(look.sign, look.role).gap(1).and(
            rule.as_str(),
            if score.status == Status::Off { Role::Faint } else { Role::Plain },
        );
        if matches!(score.status, Status::Off | Status::Invalid) && counts.uses == 0 {
            let state = if score.status == Status::Off { "off" } else { "error" };
            return self
                .line(name, ["", state, "", "", "", ""].map(|text| Line::of(text, look.role)));
        }
        let expected = board.standing.as_ref().and_then(|it| score.expected(&it.seen));
        let share = if self.by_probability { score.probability } else { counts.rate() };
        let interval = counts.rate().map(|_| numbers::interval(counts));
        let figures = [
            Line::plain(numbers::count(counts.fired)),
            Line::of(
                expected
                    .and_then(|it| it.rate)
                    .map_or(numbers::rate(share), numbers::expected_rate),
                if score.status == Status::BelowThreshold { Role::Bad } else { Role::Plain },
            ),
            gain(score, expected),
            weight(score),
            Line::faint(interval.unwrap_or_default()),
            Line::faint(score.rank.map(|rank| rank.to_string()).unwrap_or_default()),
        ];
        self.line(name, figures)
    }
}
