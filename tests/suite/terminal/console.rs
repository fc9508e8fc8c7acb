//! The binary in a pseudo-terminal: keys in, the text on the screen out.

use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};

use crate::support::{BINARY, Sandbox};

pub const ENTER: &str = "\r";
pub const ESCAPE: &str = "\x1b";
pub const TAB: &str = "\t";
pub const BACKSPACE: &str = "\x7f";
pub const UP: &str = "\x1b[A";
pub const DOWN: &str = "\x1b[B";
pub const RIGHT: &str = "\x1b[C";
pub const SAVE: &str = "\x13";
pub const EXAMPLE: &str = "\x07";
pub const ERASE_WORD: &str = "\x17";
pub const UNDO: &str = "\x1a";

/// Only a test that is going to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(30);
const SETTINGS: [&str; 6] =
    ["NO_COLOR", "COLORFGBG", "VISUAL", "EDITOR", "RULEBENCH_THEME", "RULEBENCH_ASCII"];

pub struct Console {
    terminal: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    patience: Duration,
    /// Every byte that the program has written.
    pub transcript: Vec<u8>,
}

fn cells(count: u16) -> NonZeroU16 {
    NonZeroU16::new(count).unwrap()
}

impl Console {
    pub fn open(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        Self::open_with(sandbox, arguments, &[])
    }

    /// Runs the binary at 80 by 24, with these environment `variables`.
    pub fn open_with(sandbox: &Sandbox, arguments: &[&str], variables: &[(&str, &str)]) -> Self {
        let pair = native_pty_system()
            .openpty(PtySize { rows: 24, cols: 80, ..PtySize::default() })
            .unwrap();
        let mut command = CommandBuilder::new(BINARY);
        command.args(arguments);
        command.cwd(sandbox.path(""));
        SETTINGS.iter().for_each(|name| command.env_remove(name));
        sandbox.environment().iter().for_each(|(name, value)| command.env(name, value));
        variables.iter().for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 1 << 14];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        let (keys, parser) =
            (pair.master.take_writer().unwrap(), vt100::Parser::new(cells(24), cells(80), 0));
        let (terminal, transcript) = (pair.master, Vec::new());
        Self { terminal, child, keys, output, parser, patience: PATIENCE, transcript }
    }

    /// Allows for a corpus that takes long to score.
    pub fn patiently(&mut self) -> &mut Self {
        self.patience = 10 * PATIENCE;
        self
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn text(&self) -> String {
        self.screen().rows(0, u16::MAX).collect::<Vec<_>>().join("\n")
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.keys.write_all(keys.as_bytes()).and_then(|()| self.keys.flush()).unwrap();
        self
    }

    pub fn paste(&mut self, text: &str) -> &mut Self {
        self.press(&format!("\x1b[200~{text}\x1b[201~"))
    }

    /// Gives a command through the palette.
    pub fn command(&mut self, name: &str) -> &mut Self {
        self.press(":").press(name).press(ENTER)
    }

    /// The row and column at which `text` starts.
    pub fn find(&mut self, text: &str) -> (u16, u16) {
        let screen = self.wait_for(text).text();
        let mut places = screen
            .lines()
            .enumerate()
            .filter_map(|(row, line)| Some((row, &line[..line.find(text)?])));
        let (row, before) = places.next().unwrap();
        (row as u16, unicode_width::UnicodeWidthStr::width(before) as u16)
    }

    pub fn click(&mut self, text: &str) -> &mut Self {
        let (row, column) = self.find(text);
        self.press(&format!("\x1b[<0;{0};{1}M\x1b[<0;{0};{1}m", column + 1, row + 1))
    }

    pub fn widen(&mut self) -> &mut Self {
        self.resize(160, 50)
    }

    pub fn resize(&mut self, columns: u16, rows: u16) -> &mut Self {
        self.parser.set_size(cells(rows), cells(columns));
        self.terminal.resize(PtySize { rows, cols: columns, ..PtySize::default() }).unwrap();
        self
    }

    /// Takes in what arrives within a moment. False once the program has closed the terminal.
    fn listen(&mut self) -> bool {
        match self.output.recv_timeout(Duration::from_millis(50)) {
            Ok(first) => {
                let bytes: Vec<u8> =
                    [first].into_iter().chain(self.output.try_iter()).flatten().collect();
                self.parser.process(&bytes);
                self.transcript.extend(bytes);
                true
            }
            Err(error) => error == RecvTimeoutError::Timeout,
        }
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, holds: impl Fn(&Self) -> bool) -> &mut Self {
        let deadline = Instant::now() + self.patience;
        while !holds(self) {
            let is_running = self.listen();
            assert!(!self.text().contains("a fault in rulebench"), "{}", self.text());
            assert!(
                is_running && Instant::now() < deadline,
                "waited in vain for {what}:\n{}",
                self.text()
            );
        }
        self
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        self.wait_until(&format!("`{text}`"), |console| console.text().contains(text))
    }

    /// Waits for these `rows` one below the other, however they are spaced.
    #[track_caller]
    pub fn wait_for_rows(&mut self, rows: &[&str]) -> &mut Self {
        self.wait_until(&format!("the rows {rows:?}"), |console| {
            let squeezed = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
            let lines: Vec<String> = console.text().lines().map(squeezed).collect();
            lines
                .windows(rows.len())
                .any(|run| run.iter().zip(rows).all(|(line, row)| line.contains(row)))
        })
    }

    #[track_caller]
    pub fn wait_for_no(&mut self, text: &str) -> &mut Self {
        self.wait_until(&format!("the end of `{text}`"), |console| !console.text().contains(text))
    }

    /// Waits for the program to end, and checks that it left the terminal as it found it.
    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        self.wait_until("the terminal to be given back", |console| {
            !console.screen().alternate_screen() && !console.screen().hide_cursor()
        });
        let status = self.child.wait().unwrap();
        assert!(!self.screen().bracketed_paste());
        assert_eq!(self.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        #[cfg(unix)]
        assert!(
            self.terminal
                .get_termios()
                .is_none_or(|modes| modes.local_flags.bits() & libc::ICANON != 0)
        );
        status
    }

    #[track_caller]
    pub fn quit(&mut self) {
        assert!(self.press("\x11").wait_for_exit().success());
    }

    /// Sends the signal `name`, such as `TERM`, to the program.
    #[cfg(unix)]
    pub fn signal(&mut self, name: &str) -> &mut Self {
        let order = format!("kill -s {name} {}", self.child.process_id().unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &order]).status().unwrap().success());
        self
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}
