//! Asks for a text, and shows what it would do while it is typed.

use std::sync::Arc;

use itertools::Itertools;
use ratatui::layout::Rect;
use workbench::text::control::{Cancelled, Control};

use crate::tui::bench::{Bench, Request, View};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_bottom, cut_top};
use crate::tui::widgets::{Editor, Syntax, title};
use crate::tui::worker::Memo;

const WIDEST: usize = 110;
const PREVIEW_ROWS: usize = 8;

type Previewer = Arc<dyn Fn(&str, &Control) -> Result<Vec<Line>, Cancelled> + Send + Sync>;
type Action = Box<dyn FnMut(&str, &mut Bench) -> anyhow::Result<()>>;

pub struct Form {
    title: String,
    guide: Line,
    editor: Editor,
    /// Earlier states of the text, each with its caret.
    history: Vec<(String, usize)>,
    previewer: Option<Previewer>,
    previewing: Memo<String, Vec<Line>>,
    preview: Vec<Line>,
    /// Why the text was refused. The form stays open, so that nothing typed is lost.
    refusal: Option<Line>,
    action: Action,
}

impl Form {
    pub fn new(
        title: impl Into<String>,
        guide: impl AsRef<str>,
        editor: Editor,
        action: impl FnMut(&str, &mut Bench) -> anyhow::Result<()> + 'static,
    ) -> Self {
        Self {
            title: title.into(),
            guide: Line::faint(guide),
            editor,
            history: Vec::new(),
            previewer: None,
            previewing: Memo::default(),
            preview: Vec::new(),
            refusal: None,
            action: Box::new(action),
        }
    }

    /// Makes typing replace the text, as if it were selected.
    pub fn offering(mut self) -> Self {
        self.editor.select_all();
        self
    }

    pub fn with_syntax(mut self, syntax: Syntax) -> Self {
        self.editor.syntax = syntax;
        self
    }

    pub fn previewed(
        self,
        previewer: impl Fn(&str, &Control) -> Result<Vec<Line>, Cancelled> + Send + Sync + 'static,
    ) -> Self {
        Self { previewer: Some(Arc::new(previewer)), ..self }
    }

    fn change(&mut self, edit: impl FnOnce(&mut Editor)) {
        let before = (self.editor.text().to_owned(), self.editor.caret());
        edit(&mut self.editor);
        if before.0 != self.editor.text() {
            self.history.push(before);
            self.refusal = None;
        }
    }
}

impl View for Form {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        let confirming =
            if self.editor.is_multiline() { Command::Confirm } else { Command::Submit };
        [confirming].into_iter().chain(self.editor.commands()).chain([Command::Undo]).collect()
    }

    fn is_typing(&self) -> bool {
        true
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match command {
            Command::Submit | Command::Confirm => match (self.action)(self.editor.text(), bench) {
                Ok(()) => bench.request_first(Request::ClosePopup),
                Err(error) => self.refusal = Some(Line::refusal(&error)),
            },
            Command::Undo => {
                if let Some((text, caret)) = self.history.pop() {
                    self.editor.set_text(&text, caret);
                }
            }
            _ => self.change(|editor| editor.obey(command)),
        }
        Ok(())
    }

    fn insert(&mut self, text: &str, _: &mut Bench) -> anyhow::Result<()> {
        self.change(|editor| editor.insert(text));
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, _: &mut Bench) {
        self.editor.point(pointer);
    }

    fn update(&mut self, bench: &mut Bench) {
        let text = self.editor.text().to_owned();
        if let Some((previewer, worker)) =
            self.previewer.clone().zip(self.previewing.renew(text.clone()))
        {
            worker.compute(&bench.waker, move |control| previewer(&text, control));
        }
        if let Some(preview) = self.previewing.worker.latest() {
            self.preview = preview;
        }
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, _: &Bench) {
        let is_large = self.editor.is_multiline() || self.previewer.is_some();
        let cells =
            usize::from(area.width).saturating_sub(4).min(if is_large { WIDEST } else { 68 });
        let guide = self.guide.wrapped(cells);
        let typed_rows = if self.editor.is_multiline() {
            self.editor.text().lines().count().max(4) + 1
        } else {
            1
        };
        let preview_rows = self.previewer.as_ref().map_or(0, |_| PREVIEW_ROWS);
        let remark = self.refusal.as_ref().map(|refusal| refusal.wrapped(cells));
        let remark = remark.unwrap_or_else(|| self.editor.suggestions().into_iter().collect());
        let remark_rows = remark.len().max(1);
        let inside = canvas.popup(
            area,
            &self.title,
            cells,
            guide.len() + typed_rows + remark_rows + preview_rows,
        );
        canvas.put_all(inside, &guide);
        let rest = cut_top(inside, guide.len()).1;
        let (rest, preview) = cut_bottom(
            rest,
            preview_rows
                .min(usize::from(rest.height).saturating_sub(typed_rows + remark_rows).max(4)),
        );
        let (typed, below) = cut_bottom(rest, remark_rows);
        canvas.tint(typed, Role::Text);
        self.editor.draw(canvas, typed, true);
        canvas.put_all(below, &remark);
        let preview = canvas.pane(preview, title("Preview", false));
        canvas.put_all(
            preview,
            &self.preview.iter().flat_map(|line| line.wrapped(cells)).collect_vec(),
        );
    }
}
