//! How a stage does with and without its rules, and where to work next.

use std::sync::Arc;

use itertools::Itertools;
use ratatui::layout::Rect;
use workbench::corpus::Cases;
use workbench::engine::scoring::{Confusion, Estimate, Rating, Scorer, StageSetup};
use workbench::engine::{Measure, Model, RuleBook, Verdict};
use workbench::rules::RuleId;
use workbench::text::Ordered;
use workbench::text::control::Cancelled;

use crate::tui::bench::{Bench, Request, ScoredRules, View};
use crate::tui::citation::Citation;
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Align, Canvas, Line, Role, cut_top, inset, numbers, tabulate};
use crate::tui::panes::Browser;
use crate::tui::widgets::{title, working};
use crate::tui::worker::{Memo, Reporter};

const MOST_CONFUSIONS: usize = 200;

#[derive(Clone, Copy)]
enum Rules {
    Run,
    LeftOut,
}

const SYSTEMS: [(&str, Rules, Model); 4] = [
    ("with rules", Rules::Run, Model::Default),
    ("without rules", Rules::LeftOut, Model::Default),
    ("rules, no model", Rules::Run, Model::None),
    ("neither", Rules::LeftOut, Model::None),
];

/// A system's measures as they are expected on new text. The main one is followed by its value on
/// the dev corpora, and on the gold itself if rules were fitted to that.
type Evaluation = Vec<Measure>;

enum Trouble {
    Flagged(RuleId),
    Confusion(Confusion),
}

struct Troubles {
    scorer: Arc<Scorer>,
    list: Vec<Trouble>,
    table: Vec<Line>,
}

#[derive(Default)]
pub struct Overview {
    evaluating: Memo<Option<u64>, Evaluation>,
    evaluations: Vec<Evaluation>,
    /// How many measures are scrolled out of view on the left.
    skipped: usize,
    surveying: Memo<Option<(u64, usize)>, Troubles>,
    troubles: Option<Troubles>,
    browser: Browser,
}

fn evaluate(
    standing: &ScoredRules,
    dev: Option<&Cases>,
    reporter: &Reporter<Evaluation>,
) -> Result<(), Cancelled> {
    let (setup, cases, control) =
        (standing.inputs.setup(), standing.scorer.cases(), &reporter.control);
    let is_fitted = standing.comparison.headline.is_some_and(|it| it.in_sample.is_some());
    for (_, rules, model) in SYSTEMS {
        let book = &match rules {
            Rules::Run => setup.book.clone(),
            Rules::LeftOut => setup.book.with(setup.stage, ""),
        };
        let measure = |book: &RuleBook, cases: &Cases| {
            setup.engine.compile(setup.stage, book, model).measures(cases, control)
        };
        let on_dev = dev.map(|cases| measure(book, cases)).transpose()?;
        let setups = [StageSetup { book, model, ..setup }];
        let Estimate { mut expected, in_sample } =
            Estimate::of(&setups, cases, &standing.seen, control, &|book| measure(book, cases))?;
        let in_sample = is_fitted.then(|| in_sample.unwrap_or_else(|| expected.clone()));
        for (label, others) in [("in sample", in_sample), ("on dev", on_dev)] {
            if let Some(&main) = others.iter().flatten().next() {
                expected.insert(expected.len().min(1), Measure { label, ..main });
            }
        }
        reporter.send(expected);
    }
    Ok(())
}

fn survey(standing: &ScoredRules) -> Troubles {
    let scorer = Arc::clone(&standing.scorer);
    let scores = scorer.file().rules().iter().filter_map(|rule| standing.scores.get(&rule.id));
    let flagged = scores.filter(|score| score.is_flagged()).ordered_by_key(|score| {
        (
            score.gain.filter(|_| score.is_harmful).unwrap_or(0),
            std::cmp::Reverse(score.counts.wrong()),
        )
    });
    let mut rows = vec![["errors", ""].map(Line::faint).to_vec()];
    let mut list = Vec::new();
    for score in flagged {
        let rate = match (score.rating(), score.counts.rate()) {
            (Rating::Harmful, _) => format!("does harm: gain {}", score.gain.unwrap_or_default()),
            (Rating::UnknownAttribute, _) => "names an unknown attribute".to_owned(),
            (_, Some(rate)) => format!("is right {} of the time", numbers::percent(rate)),
            (_, None) => "has an error".to_owned(),
        };
        let name = Line::of("! ", Role::Bad).and(score.rule.as_str(), Role::Heading);
        rows.push(vec![
            Line::plain(numbers::count(score.counts.wrong())),
            name.gap(1).and(rate, Role::Faint),
        ]);
        list.push(Trouble::Flagged(score.rule));
    }
    for confusion in scorer.confusions().into_iter().take(MOST_CONFUSIONS) {
        let answer = |text: &str, role| {
            Line::of(if text.is_empty() { "-" } else { text }, role).slice(0, 24)
        };
        let answers = Line::faint("got ").then(answer(confusion.got.as_str(), Role::Heading));
        let answers =
            answers.and("  gold ", Role::Faint).then(answer(confusion.gold.as_str(), Role::Good));
        rows.push(vec![Line::plain(numbers::count(confusion.evidence.len())), answers]);
        list.push(Trouble::Confusion(confusion));
    }
    Troubles { scorer, list, table: tabulate(rows, &[Align::Right]) }
}

impl Overview {
    fn selected(&self) -> Option<&Trouble> {
        self.troubles.as_ref()?.list.get(self.browser.selected()?)
    }

    fn opening(&self) -> Command {
        if matches!(self.selected(), Some(Trouble::Flagged(_))) {
            Command::GoToRule
        } else {
            Command::Open
        }
    }

    fn count_of_measures(&self) -> usize {
        self.evaluations.first().map_or(0, Vec::len)
    }

    /// As many of the measures as fit into `cells`, for each system.
    fn measures(&self, cells: usize, bench: &Bench) -> Vec<Line> {
        let figure = |measure: &Measure| {
            Line::plain(format!("{:.2}", measure.value * if measure.is_rate { 100.0 } else { 1.0 }))
        };
        let table = |columns: usize| {
            let row = |first: Line, measures: &Evaluation, cell: &dyn Fn(&Measure) -> Line| {
                [first]
                    .into_iter()
                    .chain(measures.iter().skip(self.skipped).take(columns).map(cell))
                    .collect_vec()
            };
            let more = match self.count_of_measures().saturating_sub(columns) {
                0 => Line::default(),
                hidden => Line::faint(format!("{hidden} more: "))
                    .then(bench.advice("{scroll_left} {scroll_right}")),
            };
            let heading =
                self.evaluations.first().map(|first| row(more, first, &|it| Line::faint(it.label)));
            let rows = SYSTEMS.iter().enumerate().map(|(index, (name, ..))| {
                match self.evaluations.get(index) {
                    Some(evaluation) => row(Line::plain(name), evaluation, &figure),
                    None => vec![Line::plain(name), Line::faint("...")],
                }
            });
            let aligns = [vec![Align::Left], vec![Align::Right; columns]].concat();
            tabulate([heading.unwrap_or_default()].into_iter().chain(rows).collect(), &aligns)
        };
        let most = self.count_of_measures().saturating_sub(self.skipped).max(1);
        (1..=most)
            .rev()
            .map(table)
            .find_or_last(|lines| lines.iter().all(|line| line.width() <= cells))
            .unwrap_or_default()
    }
}

impl View for Overview {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        let scrolling = vec![Command::ScrollLeft, Command::ScrollRight];
        let aiming = self
            .browser
            .sentences
            .sentence_commands()
            .into_iter()
            .find(|&it| it == Command::LearnHere);
        let own = [self.opening()].into_iter().chain(aiming).collect_vec();
        [self.browser.commands(&own), scrolling].concat()
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match (command, self.selected()) {
            _ if self.browser.in_sentences => self.browser.obey(command, bench)?,
            (Command::GoToRule, Some(&Trouble::Flagged(rule))) => {
                bench.request(Request::AtRule(rule, Command::Wrong))
            }
            (Command::ScrollLeft, _) => self.skipped = self.skipped.saturating_sub(1),
            (Command::ScrollRight, _) => {
                self.skipped += usize::from(self.skipped + 1 < self.count_of_measures())
            }
            _ => self.browser.obey(command, bench)?,
        }
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        self.browser.point(pointer, self.opening(), bench);
    }

    fn update(&mut self, bench: &mut Bench) {
        let standing = bench.standing().filter(|_| bench.has_gold()).cloned();
        let serial = standing.as_ref().map(|standing| standing.serial);
        // Harm is known only once the gains are.
        let flagged = serial.map(|serial| (serial, bench.board().flagged()));
        if let Some(worker) = self.surveying.renew(flagged) {
            self.troubles = None;
            self.browser.set_table(Vec::new());
            worker.abandon();
            if let Some(standing) = standing.clone() {
                worker.compute(&bench.waker, move |_| Ok(survey(&standing)));
            }
        }
        if let Some(worker) = self.evaluating.renew(serial) {
            (self.evaluations, self.skipped) = Default::default();
            worker.abandon();
            if let Some(standing) = standing {
                let dev = bench.workspace.dev_cases(bench.stage);
                worker.apart().start(&bench.waker, move |reporter| {
                    evaluate(&standing, dev.as_ref(), reporter)
                });
            }
        }
        self.evaluations.extend(std::iter::from_fn(|| self.evaluating.worker.fetch()));
        if let Some(mut troubles) = self.surveying.worker.latest() {
            self.browser.set_table(std::mem::take(&mut troubles.table));
            self.troubles = Some(troubles);
        }
        let cite = |row: usize, Troubles { scorer, list, .. }: &Troubles| match &list[row] {
            Trouble::Flagged(rule) => {
                Citation::all_of(scorer, &scorer.firings(*rule, Verdict::Wrong))
            }
            Trouble::Confusion(confusion) => Citation::all_of(scorer, &confusion.evidence),
        };
        self.browser.update(bench, |row| {
            self.troubles.as_ref().map(|troubles| cite(row, troubles)).unwrap_or_default()
        });
    }

    fn leave(&mut self) {
        self.evaluating.suspend();
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        let sentences =
            numbers::counted(bench.workspace.engine().gold(bench.stage).len(), "gold sentence");
        let name =
            format!("{} on {sentences}", numbers::counted(bench.file().rules().len(), "rule"));
        let area = canvas.pane(area, title(name, false));
        if !bench.has_gold() {
            return canvas.advise(area, &bench.lack_of_gold());
        }
        let (above, below) = cut_top(area, SYSTEMS.len() + 1);
        canvas.put_all(inset(above), &self.measures(inset(above).width.into(), bench));
        let advice = match self.troubles {
            None => working(),
            Some(_) => bench.advice("No rule is flagged and the output is the gold's everywhere. {add_gold} adds a harder corpus."),
        };
        self.browser.draw(
            canvas,
            below,
            ["Flagged rules and commonest confusions", "Sentences"],
            true,
            &advice,
        );
    }
}
