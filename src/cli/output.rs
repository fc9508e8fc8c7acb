//! Results to standard output, remarks to standard error.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use itertools::Itertools;
use serde::Serialize;
use workbench::text::storage::csv_text;
use workbench::text::{printable, printable_json};

/// `text` with its lines kept and all else that could act on a terminal spelled out.
fn printable_lines(text: &str) -> String {
    text.split('\n').map(|line| line.split('\t').map(printable).join("\t")).join("\n")
}

/// Writes `text` as it is, except that a terminal gets it in printable form.
pub fn write_data(text: &str) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    if stdout.is_terminal() {
        stdout.write_all(printable_lines(&text.replace("\r\n", "\n")).as_bytes())?;
    } else {
        stdout.write_all(text.as_bytes())?;
    }
    stdout.flush()
}

/// Writes a line for people to read.
pub fn say(text: impl Display) -> io::Result<()> {
    writeln!(io::stdout(), "{}", printable_lines(&text.to_string()))
}

/// Writes a line of progress or a diagnostic. Having nowhere to write it stops nothing.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{}", printable_lines(&text.to_string()));
}

pub fn write_json(value: &impl Serialize) -> anyhow::Result<()> {
    Ok(write_data(&(printable_json(&serde_json::to_string_pretty(value)?) + "\n"))?)
}

/// Writes `items` under their `name`, so that other fields can one day stand beside them.
pub fn write_json_list(name: &str, items: impl Serialize) -> anyhow::Result<()> {
    write_json(&BTreeMap::from([(name, items)]))
}

/// A rate from 0 to 1 as a percentage. Only a perfect one reads `100.0%`.
pub fn percent(rate: f64) -> String {
    format!("{:.1}%", 100.0 * if rate < 1.0 { rate.min(0.999) } else { rate })
}

/// `count` with its noun, as in `1 rule` and `2 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A stage's figure from 0 to 1 as the literature gives it, as in `95.41`.
pub fn headline(value: f64) -> String {
    format!("{:.2}", 100.0 * value)
}

/// A difference between two such figures, as in `+0.26`.
pub fn points(difference: f64) -> String {
    format!("{:+.2}", 100.0 * difference)
}

/// Writes a table as CSV.
pub fn write_csv(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> anyhow::Result<()> {
    Ok(write_data(&(csv_text([header]) + &csv_text(rows)))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_near_miss_is_not_perfect() {
        assert_eq!([0.99999, 1.0, 0.612].map(percent), ["99.9%", "100.0%", "61.2%"]);
    }
}
