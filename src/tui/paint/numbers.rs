//! Figures as the screen writes them.

use workbench::engine::scoring::{Counts, Differences, Headline};

use super::{Glyphs, Joint, Line, Role};

/// `9120` as `9,120`.
pub fn count(number: impl TryInto<u64>) -> String {
    let digits = number.try_into().unwrap_or(0).to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// `1 rule`, `2 rules`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// Only a perfect rate reads `100%`.
pub fn percent(rate: f64) -> String {
    if rate >= 1.0 { "100%".to_owned() } else { format!("{:.1}%", (rate * 100.0).min(99.9)) }
}

/// A rate, or a dash where there is none.
pub fn rate(rate: Option<f64>) -> String {
    rate.map_or_else(|| "-".to_owned(), percent)
}

/// A share that the user set, with the digits that it was given.
pub fn exact_percent(share: f64) -> String {
    format!("{}%", (share * 1e6).round() / 1e4)
}

/// The interval of a rule's rate, in points. No number of firings makes it certain.
pub fn interval(counts: Counts) -> String {
    let [low, high] = [counts.interval().low, counts.interval().high].map(|end| end * 100.0);
    format!("{:.1}-{high:.1}", low.min(99.9))
}

/// `3 flagged`, which stands out unless there are none.
pub fn tally(number: usize, what: &str, role: Role) -> Line {
    Line::of(format!("{} {what}", count(number)), if number > 0 { role } else { Role::Faint })
}

pub fn fixed_and_broken(differences: &Differences) -> Line {
    let fixed = tally(differences.fixed.len(), "fixed", Role::Good);
    fixed.and(", ", Role::Faint).then(tally(differences.broken.len(), "broken", Role::Bad))
}

pub fn gain(gain: i64) -> Line {
    match gain.signum() {
        1 => Line::of(format!("+{}", count(gain)), Role::Good),
        -1 => Line::of(format!("-{}", count(gain.unsigned_abs())), Role::Bad),
        _ => Line::of("0", Role::Faint),
    }
}

/// A rate that is expected on new text and was not counted. `~` marks every such figure.
pub fn expected_rate(rate: f64) -> String {
    format!("~{:.0}%", 100.0 * rate)
}

pub fn expected_gain(expected: f64) -> Line {
    Line::faint("~").then(gain(expected.round() as i64))
}

/// A change of a stage's figure, as in `+0.26`.
pub fn points(points: f64) -> Line {
    let role = match (points * 100.0).round() as i64 {
        ..0 => Role::Bad,
        0 => return Line::faint("+0.00"),
        1.. => Role::Good,
    };
    Line::of(format!("{points:+.2}"), role)
}

/// A stage's main figure, as in `95.41`.
pub fn figure(headline: Headline) -> Line {
    let mark = if headline.in_sample.is_some() { "~" } else { "" };
    Line::of(format!("{mark}{:.2}", headline.expected * 100.0), Role::Heading)
}

/// As in `+0.26 vs no rules`.
pub fn against_no_rules(headline: Headline) -> Line {
    points(headline.gain()).and(" vs no rules", Role::Faint)
}

pub fn progress_bar((done, total): (usize, usize), cells: usize, glyphs: Glyphs) -> Line {
    let filled = (done * cells).checked_div(total).unwrap_or(0).min(cells);
    let rest = glyphs.joint(Joint::LEVEL).repeat(cells - filled);
    Line::of(glyphs.block().repeat(filled), Role::Accent).and(rest, Role::Border)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_are_grouped_and_near_misses_are_not_perfect() {
        assert_eq!(
            [count(0), count(999), count(9120), count(1_000_000)],
            ["0", "999", "9,120", "1,000,000"]
        );
        assert_eq!([percent(0.99999), percent(1.0), percent(0.612)], ["99.9%", "100%", "61.2%"]);
    }
}
