//! One stage's part of the report.

use std::cmp::Reverse;

use itertools::Itertools;
use workbench::engine::Verdict;
use workbench::engine::scoring::{Confusion, Evidence};
use workbench::rules::{Position, RuleId};
use workbench::text::{Order, Ordered};

use super::charts;
use super::charts::status_class;
use super::markup::{Markup, element, table, text};
use super::pictures::{captioned, picture};
use crate::cli::assessment::{Assessment, RuleRow};
use crate::cli::citation::Citation;
use crate::cli::output::{counted, percent};
use crate::cli::table::{keep_end, keep_start};

const BARS: usize = 12;
const CONFUSIONS: usize = 10;
const CONTEXT_CELLS: usize = 44;
/// Rules that are not flagged get a picture too, up to this many in a stage.
const PICTURES: usize = 40;

pub struct Section<'a> {
    pub assessment: &'a Assessment,
    /// How many sentences are shown for each rule and confusion.
    pub limit: usize,
}

impl Section<'_> {
    pub fn render(&self) -> Markup {
        let Assessment { stage, scorer, .. } = self.assessment;
        let mut rows = self.assessment.rows();
        rows.order_by_key(|row| row.rank.unwrap_or(usize::MAX));
        let confusions = scorer.confusions();
        let worst_first = rows.iter().ordered_by_key(|row| {
            (!row.rating().is_flagged(), Reverse(row.figures.fired - row.figures.correct))
        });
        let details = worst_first.enumerate().map(|(place, row)| self.rule(row, place < PICTURES));
        let kinds = confusions.iter().take(CONFUSIONS).map(|confusion| self.confusion(confusion));
        let headed = |title, is_empty, content| match is_empty {
            true => Markup::default(),
            false => [element("h3").saying(title), content].into_iter().collect(),
        };
        element("section").with("id", stage).holding([
            element("h2").saying(stage),
            element("p").saying(self.assessment.summary()),
            self.charts(&rows, &confusions),
            headed("Rules, by rank", rows.is_empty(), self.ranking(&rows)),
            headed("Commonest confusions", confusions.is_empty(), kinds.collect()),
            headed("Rules and their errors, worst first", rows.is_empty(), details.collect()),
        ])
    }

    fn charts(&self, rows: &[RuleRow], confusions: &[Confusion]) -> Markup {
        let gains = rows.iter().map(|row| (row.name.to_string(), row.figures.gain));
        let largest = gains.filter(|(_, gain)| *gain != 0).ordered_by_key(|(_, gain)| -gain.abs());
        let gains = largest.take(BARS).ordered_by_key(|(_, gain)| -gain).collect_vec();
        let count =
            |it: &Confusion| (format!("{} / {}", it.got, it.gold), it.evidence.len() as i64);
        let counts = confusions.iter().take(BARS).map(count).collect_vec();
        let rates = rows.iter().any(|row| row.figures.fired > 0).then(|| {
            let chart = charts::rates(rows, self.assessment.criteria.threshold);
            captioned("Rate against firings; ▼ is flagged", chart)
        });
        let bars = [("Largest gains and losses", gains), ("Commonest errors: got / gold", counts)];
        let bars = bars.iter().filter(|(_, values)| !values.is_empty());
        let bars = bars.map(|(title, values)| captioned(title, charts::bars(title, values)));
        element("div").class("row").holding(rates.into_iter().chain(bars))
    }

    /// The identifier of the rule's details. Its name could hold anything, so its place stands in.
    fn anchor(&self, rule: RuleId) -> String {
        let place = self.assessment.scores.iter().position(|score| score.rule == rule);
        format!("{}-{}", self.assessment.stage, place.unwrap_or_default() + 1)
    }

    fn ranking(&self, rows: &[RuleRow]) -> Markup {
        let has_dev = self.assessment.dev.is_some();
        let has_shares = rows.iter().any(|row| row.probability.is_some());
        let has_weights = rows.iter().any(|row| row.weight.is_some());
        let has_fitted = rows.iter().any(|row| row.expected.is_some());
        let number =
            |value: Option<String>| element("td").class("number").saying(value.unwrap_or_default());
        let cells = |row: &RuleRow| {
            let link = element("a").with("href", format!("#{}", self.anchor(row.name)));
            let gauge = charts::gauge(row, self.assessment.criteria.threshold);
            let always = [
                number(row.rank.map(|rank| rank.to_string())),
                element("td").holding([link.saying(row.name)]),
                element("td").holding([status(row)]),
                number(Some(row.figures.fired.to_string())),
                number(row.figures.rate.map(percent)),
                element("td").holding([gauge]),
                number(Some(format!("{:+}", row.figures.gain))),
            ];
            let weight = has_weights.then(|| number(row.weight.map(|it| format!("{it:.2}"))));
            let share = has_shares.then(|| number(row.probability.map(|it| format!("{it:.3}"))));
            let rate = row.expected.and_then(|it| it.rate).map(percent);
            let expected = [rate, row.expected.map(|it| format!("{:+.1}", it.gain))];
            let expected = expected.into_iter().filter(|_| has_fitted).map(number);
            let dev = row
                .dev
                .into_iter()
                .flat_map(|dev| [Some(dev.fired.to_string()), dev.rate.map(percent)]);
            itertools::chain!(always, weight, expected, share, dev.map(number)).collect()
        };
        let header = itertools::chain!(
            ["rank", "rule", "status", "fired", "rate", "95% interval", "gain"],
            has_weights.then_some("weight"),
            ["rate on new text", "gain on new text"].into_iter().filter(|_| has_fitted),
            has_shares.then_some("probability"),
            ["dev fired", "dev rate"].into_iter().filter(|_| has_dev),
        );
        table("ranking", header, rows.iter().map(cells))
    }

    fn rule(&self, row: &RuleRow, has_picture: bool) -> Markup {
        let scorer = &self.assessment.scorer;
        let (file, wrong) = (scorer.file(), scorer.firings(row.name, Verdict::Wrong));
        let counts =
            format!(" {} wrong of {} ", wrong.len(), counted(row.figures.fired as usize, "firing"));
        let summary = [element("b").saying(row.name), text(counts), status(row)];
        let source = file.rule(row.name).map(|rule| file.text(rule)).unwrap_or_default();
        let faults = scorer.program().diagnostics().iter().filter(|it| it.rule == Some(row.name));
        let faults = faults.map(|fault| {
            let line = Position::of(file.source(), fault.span.start).line;
            element("p").class("wrong").saying(format!("line {line}: {}", fault.message))
        });
        let details = element("details");
        let details = if row.rating().is_flagged() { details.with("open", "") } else { details };
        details.holding([
            element("summary").holding(summary),
            // A browser opens the details when a link leads inside them.
            element("pre").with("id", self.anchor(row.name)).saying(source),
            faults.collect(),
            self.sentences(&wrong, has_picture || row.rating().is_flagged()),
        ])
    }

    fn confusion(&self, Confusion { got, gold, evidence }: &Confusion) -> Markup {
        let summary = [
            text("got "),
            element("b").class("wrong").saying(got),
            text(", gold "),
            element("b").class("gold").saying(gold),
            text(format!(": {}", counted(evidence.len(), "time"))),
        ];
        element("details")
            .holding([element("summary").holding(summary), self.sentences(evidence, true)])
    }

    /// A concordance spread over `evidence`, and a picture of the shortest sentence in it.
    fn sentences(&self, evidence: &[Evidence], has_picture: bool) -> Markup {
        let scorer = &self.assessment.scorer;
        let stride = (evidence.len() / self.limit.max(1)).max(1);
        let shown = evidence.iter().step_by(stride).take(self.limit).collect_vec();
        let length = |it: &&&Evidence| scorer.cases().get(it.case).gold.words.text().len();
        let Some(shortest) = shown.iter().min_by_key(length) else {
            return Markup::default();
        };
        let rows = shown.iter().map(|evidence| concordance_row(&Citation::of(scorer, evidence)));
        let more = (shown.len() < evidence.len()).then(|| {
            element("p").class("faint").saying(format!("{} of {}", shown.len(), evidence.len()))
        });
        let case = scorer.cases().get(shortest.case);
        let pictures = has_picture.then(|| scorer.program().compare(case, shortest.span()));
        let concordance = table("concordance", ["where", "", "", "", "got", "gold"], rows);
        itertools::chain!([concordance], more, pictures.iter().flatten().map(picture)).collect()
    }
}

fn status(row: &RuleRow) -> Markup {
    let text = row.verdict().replacen(
        &row.status.to_string(),
        &row.status.to_string().replace('_', " "),
        1,
    );
    element("span").class(format!("status {}", status_class(row))).saying(text)
}

fn concordance_row(citation: &Citation) -> Markup {
    let cell = |class, content: &str| element("td").class(class).saying(content);
    Markup::from_iter([
        cell("faint", &citation.origin.brief()),
        cell("before", &keep_end(&citation.left, CONTEXT_CELLS)),
        cell("focus", &citation.focus),
        cell("after", &keep_start(&citation.right, CONTEXT_CELLS)),
        cell("wrong", &citation.got),
        cell("gold", &citation.gold),
    ])
}
