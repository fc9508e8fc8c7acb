//! Reads the terminal on a thread of its own, so that keys and results can be awaited together.

use std::io;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::{Receiver, unbounded};
use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use workbench::text::control::Control;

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
            let mut alt_codes = AltCodes::default();
            while !listening.is_cancelled() {
                let event =
                    event::poll(PATIENCE).and_then(|ready| ready.then(event::read).transpose());
                let event = event.map(|event| event.map(|event| alt_codes.translate(event)));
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

/// On Windows, a character typed with Alt and its number comes only as the release of a key.
#[derive(Default)]
struct AltCodes {
    /// The characters whose keys are down.
    held: Vec<char>,
}

impl AltCodes {
    /// Dead keys are released with these, and without having been pressed.
    const ACCENTS: &str = "´¨¸ˇ˘˙˚˛˝΄";

    /// Makes a key press of a release that can be nothing but an Alt code.
    fn translate(&mut self, event: Event) -> Event {
        let Event::Key(KeyEvent { code: code @ KeyCode::Char(character), kind, modifiers, .. }) =
            event
        else {
            return event;
        };
        match (kind, self.held.iter().position(|&held| held == character)) {
            (KeyEventKind::Release, Some(place)) => drop(self.held.remove(place)),
            // A key gives another character on its way up if Shift was let go first.
            (KeyEventKind::Release, None) if !self.held.is_empty() => self.held.clear(),
            // An input method keeps the presses of letters to itself, but not their releases.
            (KeyEventKind::Release, None) => {
                let is_typed = !character.is_ascii() && !Self::ACCENTS.contains(character);
                if is_typed && !modifiers.contains(KeyModifiers::CONTROL) {
                    return Event::Key(code.into());
                }
            }
            (_, None) if cfg!(any(windows, test)) => self.held.push(character),
            _ => {}
        }
        event
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is typed by `keys`, in which `+` marks a press and `-` a release.
    fn typed(keys: &str) -> String {
        let mut alt_codes = AltCodes::default();
        let type_key = |key: &str| {
            let kind =
                if key.starts_with('+') { KeyEventKind::Press } else { KeyEventKind::Release };
            let code = KeyCode::Char(key[1..].parse().unwrap());
            let event = Event::Key(KeyEvent::new_with_kind(code, KeyModifiers::NONE, kind));
            alt_codes.translate(event).as_key_press_event()?.code.as_char()
        };
        keys.split(' ').filter_map(type_key).collect()
    }

    #[test]
    fn an_alt_code_is_typed_and_no_other_release_is() {
        assert_eq!(typed("+a -a -é +a +a -a -ñ"), "aéaañ");
        assert_eq!(typed("+é -é +É -é +2 -é"), "éÉ2");
        assert_eq!(typed("-n -i +你 -你 -´ +é -e"), "你é");
    }
}
