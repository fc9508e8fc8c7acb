//! Rules' scores as a table for people, and as CSV.

use itertools::Itertools;

use super::assessment::RuleRow;
use super::output::{percent, write_csv};
use super::table::{Align, Table};

/// What a rule has to say in a column, if anything.
type Cell = fn(&RuleRow) -> Option<String>;

/// A column is left out if no rule has anything to say in it.
pub fn rule_table(rows: &[RuleRow]) -> Table {
    let figures: [(&str, Cell); 15] = [
        ("rank", |row| row.rank.map(|rank| rank.to_string())),
        ("uses", |row| (row.uses != row.figures.fired).then(|| row.uses.to_string())),
        ("fired", |row| Some(row.figures.fired.to_string())),
        ("correct", |row| Some(row.figures.correct.to_string())),
        ("rate", |row| row.figures.rate.map(percent)),
        ("interval", |row| {
            let [low, high] = row.figures.interval?;
            Some(format!("{:.0}-{:.0}", 100.0 * low, 100.0 * high))
        }),
        ("gain", |row| Some(format!("{:+}", row.figures.gain))),
        ("weight", |row| row.weight.map(|weight| format!("{weight:.2}"))),
        ("expected rate", |row| row.expected?.rate.map(percent)),
        ("expected gain", |row| Some(format!("{:+.1}", row.expected?.gain))),
        ("removed", |row| (row.removed > 0).then(|| row.removed.to_string())),
        ("probability", |row| row.probability.map(|share| format!("{share:.3}"))),
        ("dev fired", |row| Some(row.dev?.fired.to_string())),
        ("dev rate", |row| row.dev?.rate.map(percent)),
        ("dev gain", |row| Some(format!("{:+}", row.dev?.gain))),
    ];
    let shown =
        figures.iter().filter(|(_, cell)| rows.iter().any(|row| cell(row).is_some())).collect_vec();
    let titles = shown.iter().map(|&&(title, _)| (title, Align::Right));
    let mut table =
        Table::new(itertools::chain!([("rule", Align::Left)], titles, [("status", Align::Left)]));
    for row in rows {
        let cells = shown.iter().map(|(title, cell)| {
            cell(row).unwrap_or(if *title == "uses" { row.uses.to_string() } else { "-".into() })
        });
        table.push(itertools::chain!([row.name.to_string()], cells, [row.verdict()]));
    }
    table
}

pub fn write_rules_csv(rows: &[RuleRow]) -> anyhow::Result<()> {
    let columns: [(&str, Cell); 24] = [
        ("name", |row| Some(row.name.to_string())),
        ("stage", |row| Some(row.stage.to_string())),
        ("fired", |row| Some(row.figures.fired.to_string())),
        ("correct", |row| Some(row.figures.correct.to_string())),
        ("rate", |row| Some(row.figures.rate?.to_string())),
        ("interval_low", |row| Some(row.figures.interval?[0].to_string())),
        ("interval_high", |row| Some(row.figures.interval?[1].to_string())),
        ("gain", |row| Some(row.figures.gain.to_string())),
        ("status", |row| Some(row.status.to_string())),
        ("reason", |row| row.reason.clone()),
        ("rank", |row| Some(row.rank?.to_string())),
        ("uses", |row| Some(row.uses.to_string())),
        ("shadowed", |row| Some(row.shadowed.to_string())),
        ("removed", |row| Some(row.removed.to_string())),
        ("probability", |row| Some(row.probability?.to_string())),
        ("dev_fired", |row| Some(row.dev?.fired.to_string())),
        ("dev_correct", |row| Some(row.dev?.correct.to_string())),
        ("dev_rate", |row| Some(row.dev?.rate?.to_string())),
        ("dev_gain", |row| Some(row.dev?.gain.to_string())),
        ("harmful", |row| Some(row.harmful.to_string())),
        ("unknown_attribute", |row| Some(row.unknown_attribute?.to_string())),
        ("expected_rate", |row| Some(row.expected?.rate?.to_string())),
        ("expected_gain", |row| Some(row.expected?.gain.to_string())),
        ("weight", |row| Some(row.weight?.to_string())),
    ];
    let cells = |row| columns.iter().map(|(_, cell)| cell(row).unwrap_or_default()).collect();
    write_csv(&columns.map(|(name, _)| name), rows.iter().map(cells))
}
