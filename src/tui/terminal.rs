//! Takes over the terminal, and gives it back however the program ends.

use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crossterm::cursor::Show;
use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::execute;
use crossterm::terminal::{
    EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Position;

static TAKEN: AtomicBool = AtomicBool::new(false);

type Screen = ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>;

pub struct Terminal {
    /// Never dropped: ratatui would print to a terminal that may have been closed, and panic.
    screen: ManuallyDrop<Screen>,
    mouse: bool,
}

impl Terminal {
    pub fn take(mouse: bool) -> io::Result<Self> {
        restore_on_panic();
        let terminal = Self { screen: ManuallyDrop::new(blank_screen()?), mouse };
        terminal.enter()?;
        Ok(terminal)
    }

    fn enter(&self) -> io::Result<()> {
        enable_raw_mode()?;
        TAKEN.store(true, Ordering::SeqCst);
        execute!(io::stdout(), EnterAlternateScreen)?;
        // Older Windows consoles have no bracketed paste, and work without it.
        let _ = execute!(io::stdout(), EnableBracketedPaste);
        if self.mouse { execute!(io::stdout(), EnableMouseCapture) } else { Ok(()) }
    }

    /// Draws a frame. `paint` says where the cursor goes, if it is to be seen.
    pub fn draw(&mut self, paint: impl FnOnce(&mut Buffer) -> Option<Position>) -> io::Result<()> {
        let drawn = self.screen.draw(|frame| {
            if let Some(caret) = paint(frame.buffer_mut()) {
                frame.set_cursor_position(caret);
            }
        });
        drawn.map(drop)
    }

    /// Lends the terminal to `borrower`, such as the user's own editor.
    pub fn lend<T>(&mut self, borrower: impl FnOnce() -> T) -> io::Result<T> {
        restore();
        let result = borrower();
        *self.screen = blank_screen()?;
        self.enter()?;
        Ok(result)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

fn blank_screen() -> io::Result<Screen> {
    Screen::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))
}

fn restore() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        // Each step is tried even if the terminal has gone.
        let _ = execute!(io::stdout(), DisableBracketedPaste);
        let _ = execute!(io::stdout(), DisableMouseCapture);
        let _ = execute!(io::stdout(), LeaveAlternateScreen, Show);
        let _ = disable_raw_mode();
    }
}

/// A worker's panic is caught and shown on the screen, so only the drawing thread's is printed.
fn restore_on_panic() {
    let (report, drawing) = (std::panic::take_hook(), std::thread::current().id());
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().id() == drawing {
            restore();
        }
        if !TAKEN.load(Ordering::SeqCst) {
            report(panic);
        }
    }));
}

/// Notes a request from outside to end, so that the program can first put things in order.
pub struct Signals(Arc<AtomicUsize>);

impl Signals {
    pub fn watch() -> io::Result<Self> {
        let received = Arc::new(AtomicUsize::new(0));
        let mut signals = signal_hook::consts::TERM_SIGNALS.to_vec();
        #[cfg(unix)]
        signals.push(signal_hook::consts::SIGHUP);
        for signal in signals {
            signal_hook::flag::register_usize(signal, Arc::clone(&received), signal as usize)?;
        }
        Ok(Self(received))
    }

    /// Ctrl-C in a program that borrowed the terminal was meant for that program.
    pub fn forget_interrupt(&self) {
        let interrupt = signal_hook::consts::SIGINT as usize;
        let _ = self.0.compare_exchange(interrupt, 0, Ordering::SeqCst, Ordering::SeqCst);
    }

    pub fn take(&self) -> Option<i32> {
        Some(self.0.swap(0, Ordering::SeqCst) as i32).filter(|&signal| signal != 0)
    }
}
