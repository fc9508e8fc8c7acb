//! The report's charts.

use workbench::engine::scoring::{Rating, Status};

use super::markup::{Markup, drawing, element, width_of};
use crate::cli::assessment::RuleRow;
use crate::cli::output::percent;
use crate::cli::table::keep_start;

const ROW: f64 = 20.0;
const LABEL_CELLS: usize = 26;

/// Each rule's rate against its number of firings, on a logarithmic scale.
pub fn rates(rows: &[RuleRow], threshold: f64) -> Markup {
    let [left, right, top, bottom] = [46.0, 350.0, 12.0, 232.0];
    let most = rows.iter().map(|row| row.figures.fired).max().unwrap_or(0).max(10);
    let decades = (most as f64).log10().ceil();
    let x = |fired: f64| left + 8.0 + (right - left - 16.0) * fired.log10() / decades;
    let y = |rate: f64| bottom - (bottom - top) * rate;
    let across = |class, rate| {
        let ends = [("x1", left), ("x2", right), ("y1", y(rate)), ("y2", y(rate))];
        element("line").class(class).at(ends).empty()
    };
    let mut shapes = Vec::new();
    for rate in [0.0, 0.25, 0.5, 0.75, 1.0] {
        let label =
            element("text").class("end faint").at([("x", left - 6.0), ("y", y(rate) + 4.0)]);
        shapes.extend([across("grid", rate), label.saying(format!("{}%", 100.0 * rate))]);
    }
    for fired in (0..=decades as i32).map(|decade| 10f64.powi(decade)) {
        let label = element("text").class("middle faint");
        shapes.push(label.at([("x", x(fired)), ("y", bottom + 18.0)]).saying(fired));
    }
    shapes.push(across("threshold", threshold));
    for (row, rate) in rows.iter().filter_map(|row| Some((row, row.figures.rate?))) {
        let (x, y, fired) = (x(row.figures.fired as f64), y(rate), row.figures.fired);
        let tip = element("title").saying(format!("{}: {} of {fired}", row.name, percent(rate)));
        let point = match row.rating().is_flagged() {
            true => element("path").with("d", format!("M{x:.1} {y:.1}m-5 -4h10l-5 9z")),
            false => element("circle").at([("cx", x), ("cy", y), ("r", 4.0)]),
        };
        shapes.push(point.class(format!("point {}", status_class(row))).holding([tip]));
    }
    drawing("Rate against firings", [right + 24.0, bottom + 26.0], shapes)
}

/// The style of a rule's point and label. Every flag looks like a rate that is too low.
pub fn status_class(row: &RuleRow) -> Status {
    match row.rating() {
        Rating::Status(status) => status,
        Rating::Harmful | Rating::UnknownAttribute => Status::BelowThreshold,
    }
}

/// One bar for each label, to the left for a value below zero.
pub fn bars(title: &str, values: &[(String, i64)]) -> Markup {
    const SPAN: f64 = 150.0;
    let labels: Vec<String> = values.iter().map(|(it, _)| keep_start(it, LABEL_CELLS)).collect();
    let left = labels.iter().map(|label| width_of(label)).fold(0.0, f64::max) + 16.0;
    let (low, high) =
        values.iter().fold((0, 1), |(low, high), &(_, it)| (it.min(low), it.max(high)));
    let x = |value: i64| left + SPAN * (value - low) as f64 / (high - low) as f64;
    let mut shapes = Vec::new();
    for (place, (label, &(_, value))) in labels.iter().zip(values).enumerate() {
        let (top, start, end) = (ROW * place as f64, x(value.min(0)), x(value.max(0)));
        let bar = element("rect").class(if value < 0 { "loss" } else { "bar" });
        let size = [("width", (end - start).max(1.0)), ("height", ROW - 6.0)];
        shapes.extend([
            element("text").class("end").at([("x", left - 8.0), ("y", top + 14.0)]).saying(label),
            bar.at([("x", start), ("y", top + 3.0)]).at(size).empty(),
            element("text").class("faint").at([("x", end + 5.0), ("y", top + 14.0)]).saying(value),
        ]);
    }
    drawing(title, [left + SPAN + 48.0, ROW * values.len() as f64 + 4.0], shapes)
}

/// A rate with its interval, small enough for a table's cell.
pub fn gauge(row: &RuleRow, threshold: f64) -> Markup {
    let Some((rate, [low, high])) = row.figures.rate.zip(row.figures.interval) else {
        return Markup::default();
    };
    let x = |rate: f64| 5.0 + 110.0 * rate;
    let line = |class, [x1, x2]: [f64; 2], [y1, y2]: [f64; 2]| {
        element("line")
            .class(class)
            .at([("x1", x(x1)), ("x2", x(x2)), ("y1", y1), ("y2", y2)])
            .empty()
    };
    let point = element("circle").class(format!("point {}", row.status));
    element("svg").at([("width", 120.0), ("height", 14.0)]).holding([
        element("title").saying(format!("{} to {}", percent(low), percent(high))),
        line("grid", [0.0, 1.0], [7.0, 7.0]),
        line("threshold", [threshold, threshold], [0.0, 14.0]),
        line("interval", [low, high], [7.0, 7.0]),
        point.at([("cx", x(rate)), ("cy", 7.0), ("r", 3.5)]).empty(),
    ])
}
