//! Follows a typed sentence through the stages, step by step.

use anyhow::Context;
use itertools::Itertools;
use ratatui::layout::Rect;
use workbench::StageKind;
use workbench::corpus::{Sentence, Words};
use workbench::engine::{Engine, Model, Passage, RuleBook, Trace};

use crate::tui::bench::{Bench, View};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_top, inset, width};
use crate::tui::panes::Steps;
use crate::tui::widgets::{Editor, title, working};
use crate::tui::worker::Memo;

#[derive(Default)]
pub struct Playground {
    sentence: Editor,
    is_typing: bool,
    running: Memo<(String, u64), (Line, Trace)>,
    result: Line,
    steps: Steps,
    /// The stage that `result` and `steps` lead up to.
    stage: Option<StageKind>,
    examples_taken: usize,
}

/// Translation is followed to its end, whichever of its stages is on screen.
fn route(stage: StageKind) -> Vec<StageKind> {
    let last = if stage.gives().is_target() { StageKind::Morphology } else { stage };
    last.route()
}

fn run(text: &str, stage: StageKind, engine: &Engine, book: &RuleBook) -> (Line, Trace) {
    let (mut passage, mut trace) =
        (Passage::from(Sentence::from(Words::unsegmented(text))), Trace::new());
    let applied =
        engine.pipeline(&route(stage), book, Model::Default).apply(&mut passage, Some(&mut trace));
    let Sentence { words, tags, .. } = &passage.sentence;
    let word = |(index, word): (usize, &str)| {
        Line::plain(word)
            .and(tags.get(index).map(|tag| format!("/{tag}")).unwrap_or_default(), Role::Tag)
            .gap(1)
    };
    let result = match (applied, &passage.output) {
        (Err(error), _) => Line::refusal(&error),
        (Ok(()), Some(output)) => Line::of(output, Role::Heading),
        (Ok(()), None) => words.iter().enumerate().map(word).fold(Line::default(), Line::then),
    };
    (result, trace)
}

impl Playground {
    pub fn invite(&mut self) {
        self.is_typing = true;
        self.sentence.select_all();
    }

    /// Takes the next sentence of the stage's gold that is short enough to follow.
    fn take_example(&mut self, bench: &Bench) -> anyhow::Result<()> {
        const CELLS: std::ops::Range<usize> = 16..60;
        let engine = bench.workspace.engine();
        let stages = route(bench.stage).into_iter().filter(|&stage| stage != StageKind::Morphology);
        let gold = stages.map(|stage| engine.gold(stage)).rfind(|gold| !gold.is_empty());
        let texts = || gold.iter().flat_map(|gold| gold.sentences()).map(|it| it.words.text());
        let short = texts().filter(|text| CELLS.contains(&width(text)));
        let text = short.chain(texts()).nth(self.examples_taken).or_else(|| texts().next());
        self.sentence = Editor::field(text.context("there is no gold to take a sentence from")?);
        self.sentence.select_all();
        self.examples_taken += 1;
        Ok(())
    }

    pub fn play(&mut self, text: &str) {
        (self.sentence, self.is_typing) = (Editor::field(text), false);
    }
}

impl View for Playground {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        use Command::{Done, Down, Example, NextPane, PreviousPane, Retype, Submit};
        let own = match self.is_typing {
            true if self.sentence.text().is_empty() => self.sentence.commands(),
            true => [vec![Submit, Done, Down, NextPane], self.sentence.commands()].concat(),
            false => [self.steps.commands(), vec![Retype, NextPane, PreviousPane]].concat(),
        };
        [own, vec![Example]].concat()
    }

    fn is_typing(&self) -> bool {
        self.is_typing
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match command {
            Command::Submit | Command::Done | Command::Down | Command::NextPane
                if self.is_typing =>
            {
                (self.is_typing, self.steps.in_pictures) = (false, false);
            }
            Command::Example => self.take_example(bench)?,
            _ if self.is_typing => self.sentence.obey(command),
            Command::Retype => self.invite(),
            Command::NextPane | Command::PreviousPane => {
                self.steps.in_pictures = !self.steps.in_pictures
            }
            _ => self.steps.obey(command, bench),
        }
        Ok(())
    }

    fn insert(&mut self, text: &str, _: &mut Bench) -> anyhow::Result<()> {
        if self.is_typing {
            self.sentence.insert(text);
        }
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        if self.sentence.point(pointer) {
            self.is_typing = true;
        } else if self.steps.point(pointer, bench) {
            self.is_typing = false;
        }
    }

    fn update(&mut self, bench: &mut Bench) {
        if self.stage.replace(bench.stage) != Some(bench.stage) {
            (self.result, self.steps) = Default::default();
        }
        let text = self.sentence.text().trim().to_owned();
        if let Some(worker) = self.running.renew((text.clone(), bench.scoreboard.edition)) {
            let ((engine, book), stage) = (bench.snapshot(), bench.stage);
            worker.compute(&bench.waker, move |_| {
                Ok(if text.is_empty() {
                    Default::default()
                } else {
                    run(&text, stage, &engine, &book)
                })
            });
        }
        if let Some((result, trace)) = self.running.worker.latest() {
            self.result = result;
            self.steps.show(trace, None);
        }
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        let area = canvas.pane(area, title(route(bench.stage).iter().join(" > "), self.is_typing));
        self.sentence.draw_labelled(
            canvas,
            inset(area),
            ">",
            "type or paste a sentence",
            self.is_typing,
        );
        let result = self.result.wrapped(usize::from(area.width).saturating_sub(4));
        let (shown, rest) =
            cut_top(cut_top(area, 1).1, result.len().min(usize::from(area.height) / 6));
        canvas.put_all(
            inset(shown),
            &result.into_iter().map(|line| Line::plain("  ").then(line)).collect_vec(),
        );
        let rest = canvas.pane(rest, title("Steps", !self.is_typing && !self.steps.in_pictures));
        match self.steps.is_empty() {
            false => self.steps.draw(canvas, rest, !self.is_typing),
            true if self.running.worker.is_busy() => canvas.advise(rest, &working()),
            true => canvas.advise(rest, &bench.advice(ADVICE)),
        }
    }
}

const ADVICE: &str = "Type a sentence, or take one from the gold with {example}, and press {submit}. Each step shows what a rule or the model did, and {go_to_rule} on a step goes to its rule. After that, {next_stage} follows the sentence a stage further.";
