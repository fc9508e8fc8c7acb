//! What the user is told, and has been.

use std::time::{Duration, Instant};

use workbench::{Notice, NoticeKind};

use crate::tui::paint::{Line, Role};

/// How long news stays. Warnings stay until the next key.
const NEWS_LASTS: Duration = Duration::from_secs(10);

#[derive(Debug, Default)]
pub struct Messages {
    pub log: Vec<Line>,
    /// Those on show, warnings first, each with when it goes.
    shown: Vec<(Line, Option<Instant>)>,
}

impl Messages {
    pub fn tell(&mut self, news: Line) {
        self.log.push(news.clone());
        let after_warnings = self.shown.iter().take_while(|(_, until)| until.is_none()).count();
        self.shown.insert(after_warnings, (news, Some(Instant::now() + NEWS_LASTS)));
    }

    pub fn warn(&mut self, text: &str) {
        let line = Line::of(
            format!("! {}", itertools::join(text.lines().map(str::trim), " ")),
            Role::Doubtful,
        );
        self.log.push(line.clone());
        self.shown.insert(0, (line, None));
    }

    pub fn fail(&mut self, error: &dyn std::fmt::Display) {
        self.warn(&format!("{error:#}"));
    }

    pub fn notify(&mut self, notice: Notice) {
        match notice.kind {
            NoticeKind::Info => self.tell(Line::plain(notice.text)),
            NoticeKind::Warning => self.warn(&notice.text),
        }
    }

    pub fn shown(&self) -> impl ExactSizeIterator<Item = &Line> {
        self.shown.iter().map(|(line, _)| line)
    }

    pub fn dismiss(&mut self) {
        self.shown.clear();
    }

    /// Takes old news off the screen, and says whether there was any.
    pub fn expire(&mut self) -> bool {
        let before = self.shown.len();
        self.shown.retain(|(_, until)| until.is_none_or(|until| Instant::now() < until));
        self.shown.len() < before
    }
}
