//! The terminal interface. No other module knows ratatui or crossterm.
//!
//! The drawing thread owns all state and never computes more than a screenful. Views hand longer
//! work to a [`worker::Worker`], and draw its last result until the next one comes.
//!
//! Each part uses only those before it: `worker`, `citation`, `input` and `paint`; `figures`,
//! `widgets`, `bench`, `popups`, `actions`, `panes`, `views`, `app`.

mod actions;
mod app;
mod bench;
mod citation;
mod figures;
mod input;
mod paint;
mod panes;
mod popups;
mod terminal;
mod views;
mod widgets;
mod worker;

use std::time::Duration;

use anyhow::Context;
use app::{App, TerminalTask};
use crossbeam_channel::{select, unbounded};
use input::Keyboard;
use terminal::{Signals, Terminal};
use workbench::Workspace;

/// How often progress is redrawn, and signals and files are looked at.
const TICK: Duration = Duration::from_millis(100);

/// Runs the workbench until the user quits. Unsaved edits are kept as a draft however it ends.
pub fn run(workspace: Workspace) -> anyhow::Result<()> {
    let (waker, rung) = unbounded();
    let mut app = App::new(workspace, waker);
    let ended = event_loop(&mut app, &rung);
    let kept = app.keep_draft();
    if let Some(signal) = ended? {
        // Whoever sent the signal should see that it ended the process.
        signal_hook::low_level::emulate_default_handler(signal)?;
    }
    kept.and_then(|()| app.compile_decisions())
}

/// Gives the signal that ended it, if one did.
fn event_loop(
    app: &mut App,
    rung: &crossbeam_channel::Receiver<worker::WorkerEvent>,
) -> anyhow::Result<Option<i32>> {
    let signals = Signals::watch()?;
    let mut terminal = Terminal::take(app.wants_mouse()).context("cannot use this terminal")?;
    let mut keyboard = Keyboard::listen();
    let mut is_stale = true;
    loop {
        if let Some(signal) = signals.take() {
            return Ok(Some(signal));
        }
        is_stale |= app.tick();
        match app.take_task() {
            Some(TerminalTask::Quit) => return Ok(None),
            Some(TerminalTask::Redraw) => terminal.lend(|| ())?,
            Some(TerminalTask::Edit(session)) => {
                keyboard.release();
                app.finish_editing(&session, terminal.lend(|| session.run())?);
                signals.forget_interrupt();
                keyboard = Keyboard::listen();
            }
            None => {}
        }
        // Keys that have piled up, as from an input method, are all taken before a frame is drawn.
        if keyboard.events.is_empty() && std::mem::take(&mut is_stale) {
            terminal.draw(|buffer| app.draw(buffer))?;
        }
        is_stale |= select! {
            recv(keyboard.events) -> event => {
                app.take_event(event?.context("the terminal was closed")?);
                true
            }
            recv(rung) -> ring => {
                ring.into_iter().chain(rung.try_iter()).for_each(|ring| app.hear(ring));
                true
            }
            default(TICK) => false,
        };
    }
}
