//! Reads the terminal on a thread of its own, so that keys and results can be awaited together.

use std::io;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::{Receiver, unbounded};
use crossterm::event::{self, Event};

use crate::control::Control;

/// crossterm sleeps for whole milliseconds and spins for the rest, so this is just over a whole one.
const PATIENCE: Duration = Duration::from_micros(100_050);

pub struct Keyboard {
    pub events: Receiver<io::Result<Event>>,
    control: Control,
    reader: JoinHandle<()>,
}

impl Keyboard {
    pub fn listen() -> Self {
        let (control, (sender, events)) = (Control::default(), unbounded());
        let listening = control.clone();
        let reader = std::thread::spawn(move || {
            while !listening.is_cancelled() {
                let event =
                    event::poll(PATIENCE).and_then(|ready| ready.then(event::read).transpose());
                let failed = event.is_err();
                if event.transpose().is_some_and(|event| sender.send(event).is_err()) || failed {
                    return;
                }
            }
        });
        Self { events, control, reader }
    }

    /// Leaves the keys to another program.
    pub fn release(self) {
        self.control.cancel();
        let _ = self.reader.join();
    }
}
