//! Identical contexts that the gold annotates in different ways, the likeliest error first.

use ratatui::layout::Rect;
use workbench::StageKind;
use workbench::corpus::Cases;
use workbench::engine::Layer;
use workbench::gold::{Correction, Suspect, suspects};
use workbench::text::Symbol;

use crate::tui::actions::gold::confirm;
use crate::tui::bench::{Bench, View};
use crate::tui::citation::Citation;
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, numbers, tabulate};
use crate::tui::panes::Browser;
use crate::tui::widgets::working;
use crate::tui::worker::Memo;

const WIDEST_CELL: usize = 20;

#[derive(Default)]
pub struct Suspects {
    finding: Memo<(StageKind, u64), (Vec<Suspect>, Vec<Line>)>,
    cases: Cases,
    suspects: Vec<Suspect>,
    browser: Browser,
}

fn table(suspects: &[Suspect]) -> Vec<Line> {
    let row = |suspect: &Suspect| {
        let cell = |text: &str, role| Line::of(text, role).slice(0, WIDEST_CELL);
        let times = |count: usize| Line::faint(format!(" ({})", numbers::count(count)));
        vec![
            cell(&suspect.excerpt.focus, Role::Focus),
            cell(&suspect.excerpt.gold, Role::Bad).then(times(suspect.dissenting)),
            cell(&suspect.excerpt.got, Role::Good).then(times(suspect.agreeing)),
            Line::plain(numbers::counted(suspect.context, "word")),
        ]
    };
    let heading = ["words", "here", "elsewhere", "same context"].map(Line::faint).to_vec();
    tabulate([heading].into_iter().chain(suspects.iter().map(row)).collect(), &[])
}

/// The suspect's own sentence, then those that speak against it.
fn cite(suspect: &Suspect, stage: StageKind, cases: &Cases) -> Vec<Citation> {
    let [here, elsewhere] =
        [&suspect.excerpt.gold, &suspect.excerpt.got].map(|answer| Symbol::new(answer));
    let witnesses = suspect.witnesses.iter().map(|&(case, span)| (case, span, elsewhere));
    let places = [(suspect.case, suspect.span, here)].into_iter().chain(witnesses);
    places.map(|(case, span, answer)| Citation::of_span(stage, cases, case, span, answer)).collect()
}

impl View for Suspects {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        self.browser.commands(&[Command::Agree, Command::FixGold, Command::Open])
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match self.browser.selected().map(|row| &self.suspects[row]) {
            Some(suspect) if command == Command::Agree => {
                let sentence = self.cases.get(suspect.case).gold.clone();
                confirm(&[Correction { sentence, amendments: suspect.amendments.clone() }], bench)
            }
            _ => self.browser.obey(command, bench),
        }
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        self.browser.point(pointer, Command::Open, bench);
    }

    fn update(&mut self, bench: &mut Bench) {
        let stage = bench.stage;
        if let Some(worker) = self.finding.renew((stage, bench.reloads)) {
            (self.cases, self.suspects) = (bench.workspace.engine().gold_cases(stage), Vec::new());
            self.browser.set_table(Vec::new());
            let cases = self.cases.clone();
            worker.compute(&bench.waker, move |_| {
                let found = suspects(stage.gives(), &cases);
                let table = table(&found);
                Ok((found, table))
            });
        }
        if let Some((suspects, table)) = self.finding.worker.latest() {
            self.suspects = suspects;
            self.browser.set_table(table);
        }
        self.browser.update(bench, |row| cite(&self.suspects[row], stage, &self.cases));
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        let advice = match bench.stage.gives() {
    Layer::TargetTree | Layer::Lexemes | Layer::Forms => bench.advice("Suspects are sought in words, tags, trees and arcs: {segmentation} to {dependency} go to those stages."),
    _ if !bench.has_gold() => bench.lack_of_gold(),
    _ if self.finding.worker.is_busy() => working(),
    _ => bench.advice("This stage's gold annotates no context in two ways. {next_stage} tries the next stage."),
};
        let name = format!(
            "Suspects ({}): same words around, another annotation",
            numbers::count(self.suspects.len())
        );
        self.browser.draw(canvas, area, [&name, "This sentence, then the others"], true, &advice);
    }
}
