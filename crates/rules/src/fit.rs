//! The comment lines by which a rule remembers that it was fitted to some gold.
//!
//! They are part of the rule's text, so they are undone, pasted, renamed and merged with it:
//!
//! ```text
//! # Learned: fixed 65, broke 12.
//! # On gold 3fa2c1: gain +53, 80% right. Expected on new text: +38.2, 71% right.
//! ```

use std::fmt;
use std::sync::LazyLock;

use regex::{Captures, Regex};
use serde::{Deserialize, Serialize};

use crate::{Rule, RuleFile};

/// A short name for one set of gold sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct GoldId(u32);

impl GoldId {
    pub fn from_hash(hash: u64) -> Self {
        Self((hash >> 40) as u32)
    }
}

impl fmt::Display for GoldId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:06x}", self.0)
    }
}

impl From<GoldId> for String {
    fn from(id: GoldId) -> Self {
        id.to_string()
    }
}

impl TryFrom<String> for GoldId {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        u32::from_str_radix(&text, 16).map(Self)
    }
}

/// How well a rule, or a change to one, does on some text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Performance {
    pub gain: f64,
    pub rate: Option<f64>,
}

/// What the gold had a say in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fitted {
    /// A learned rule, with the number of answers that it fixed there.
    WholeRule { fixed: u32 },
    /// A repair or a reordering.
    Change,
}

/// One use of the gold to choose a rule or a change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    pub what: Fitted,
    /// `None` for a learned rule that does not name its gold.
    pub gold: Option<GoldId>,
    pub on_gold: Performance,
    /// On as much new text as there is gold.
    pub expected: Performance,
}

/// The gain to count on where none was measured on other text: what is left after all that chance
/// could have given.
pub fn cautious_gain(fixed: u32, broken: u32) -> f64 {
    let (fixed, broken) = (f64::from(fixed), f64::from(broken));
    (fixed - broken - 2.0 * (fixed + broken).sqrt()).max((fixed - broken).min(0.0))
}

static LEARNED: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^# Learned: fixed ([0-9]{1,9}), broke ([0-9]{1,9})\."));
static FIGURES: LazyLock<Regex> = LazyLock::new(|| {
    let figures = r"([+-][0-9]{1,12}(?:\.[0-9]+)?)(?:, ([0-9]{1,3})% right)?\.";
    pattern(&format!("^# On gold ([0-9a-f]{{6}}): gain {figures} Expected on new text: {figures}"))
});

fn pattern(text: &str) -> Regex {
    Regex::new(text).unwrap_or_else(|error| unreachable!("{error}"))
}

impl Fit {
    /// The line that a learned rule starts with.
    pub fn learned_line(fixed: u32, broken: u32) -> String {
        format!("# Learned: fixed {fixed}, broke {broken}.")
    }

    /// The line that records a fit to `gold`. Under a [`Fit::learned_line`] it is of the whole rule.
    pub fn figures_line(gold: GoldId, on_gold: Performance, expected: Performance) -> String {
        let [own_rate, expected_rate] = [on_gold, expected].map(|it| {
            it.rate.map(|rate| format!(", {:.0}% right", 100.0 * rate)).unwrap_or_default()
        });
        format!(
            "# On gold {gold}: gain {:+.0}{own_rate}. Expected on new text: {:+.1}{expected_rate}.",
            on_gold.gain, expected.gain,
        )
    }

    /// The fits that the rule's comments record, the earliest first.
    pub fn all_of(file: &RuleFile, rule: &Rule) -> Vec<Self> {
        let (mut fits, mut follows_learned) = (Vec::new(), false);
        // A blank line may have come between the comments and their rule.
        let earlier =
            &file.rules()[..file.rules().partition_point(|it| it.span.start < rule.span.start)];
        let start = earlier.last().map_or(0, |it| it.span.end.min(rule.span.start));
        for line in
            file.source()[start as usize..rule.span.end as usize].lines().map(str::trim_start)
        {
            if line.starts_with("# On gold")
                && let Some(fit) = FIGURES.captures(line).and_then(|it| Self::of_figures(&it))
            {
                let learned = fits.pop_if(|_| follows_learned);
                fits.push(Self { what: learned.map_or(Fitted::Change, |it: Self| it.what), ..fit });
            }
            let learned = line.starts_with("# Learned").then(|| LEARNED.captures(line)).flatten();
            follows_learned = learned.is_some();
            fits.extend(learned.and_then(|it| Self::of_counts(&it)));
        }
        fits
    }

    fn of_counts(found: &Captures<'_>) -> Option<Self> {
        let (fixed, broken): (u32, u32) = (found[1].parse().ok()?, found[2].parse().ok()?);
        Some(Self {
            what: Fitted::WholeRule { fixed },
            gold: None,
            on_gold: Performance { gain: f64::from(fixed) - f64::from(broken), rate: None },
            expected: Performance { gain: cautious_gain(fixed, broken), rate: None },
        })
    }

    fn of_figures(found: &Captures<'_>) -> Option<Self> {
        let number = |group: usize| found.get(group)?.as_str().parse::<f64>().ok();
        let performance = |group: usize| {
            let rate = number(group + 1).map(|percent| (percent / 100.0).min(1.0));
            Some(Performance { gain: number(group)?, rate })
        };
        Some(Self {
            what: Fitted::Change,
            gold: GoldId::try_from(found[1].to_owned()).ok(),
            on_gold: performance(2)?,
            expected: performance(4)?,
        })
    }

    pub fn is_learned(&self) -> bool {
        self.what != Fitted::Change
    }

    /// How much of the gain on the gold is not expected on new text.
    pub fn optimism(&self) -> f64 {
        self.on_gold.gain - self.expected.gain
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fits(comments: &str) -> Vec<Fit> {
        let file = RuleFile::parse(&format!("{comments}\nRULE a\nv -> n\n"));
        Fit::all_of(&file, &file.rules()[0])
    }

    #[test]
    fn what_is_written_is_read_back() {
        let gold = GoldId::from_hash(7 << 40);
        let on_gold = Performance { gain: 53.0, rate: Some(0.8) };
        let expected = Performance { gain: -1.5, rate: None };
        let figures = Fit::figures_line(gold, on_gold, expected);
        let learned =
            Fit { what: Fitted::WholeRule { fixed: 65 }, gold: Some(gold), on_gold, expected };
        assert_eq!(
            fits(&format!("{}\n{figures}\n{figures}", Fit::learned_line(65, 12))),
            [learned, Fit { what: Fitted::Change, ..learned }]
        );
    }

    #[test]
    fn a_learned_rule_with_no_estimate_is_credited_only_with_what_chance_cannot_explain() {
        let gain = |line: &str| fits(line)[0].expected.gain;
        assert_eq!(gain("# Learned: fixed 3, broke 0."), 0.0);
        assert_eq!(gain("# Learned: fixed 90, broke 10. Held out: 90.0%."), 60.0);
        assert_eq!(gain("# Learned: fixed 90, broke 10.\n"), 60.0);
        assert_eq!(fits("# Learned from a grammar book."), []);
    }
}
