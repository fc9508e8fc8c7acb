//! The selected rule's text, at rest and while it is edited.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use ratatui::layout::Rect;
use workbench::rules::{Rule, RuleFile, RuleId};

use crate::tui::bench::Bench;
use crate::tui::paint::{Canvas, Line, Role, cut_bottom, inset};
use crate::tui::widgets::{Editor, Syntax, is_remark, title, underline_of};

/// The last rule that starts at or before `offset`.
pub fn rule_at(file: &RuleFile, offset: usize) -> Option<RuleId> {
    file.rules().iter().rfind(|rule| rule.span.start as usize <= offset).map(|rule| rule.id)
}

/// Gives `editor`, which shows the file from the byte `start`, the stage's colours and faults.
fn annotate(editor: &mut Editor, start: usize, bench: &Bench) {
    editor.syntax = Syntax::Rules(bench.known_names());
    let (compiled, faults) = &bench.board().compiled;
    let (text, end) = (editor.text(), start + editor.text().len());
    let here = faults.iter().filter(|fault| (start..=end).contains(&(fault.span.start as usize)));
    let underline = |span: Range<usize>| {
        let (from, to) = (span.start - start, (span.end - start).min(text.len()));
        // Something missing is marked on what stands before it.
        if from < to { from..to } else { text.floor_char_boundary(from.saturating_sub(1))..from }
    };
    let current = here.filter(|_| compiled.source() == bench.file().source());
    editor.faults =
        current.map(|fault| (underline(fault.span.range()), underline_of(fault))).collect();
}

/// A stretch of the stage's file in the editor. Every key changes the file itself.
pub struct Draft {
    pub editor: Editor,
    before: String,
    after: String,
    /// The file as the last key left it.
    file: Arc<RuleFile>,
}

impl Draft {
    fn new(range: Range<usize>, caret: usize, bench: &Bench) -> Self {
        let (file, source) = (Arc::clone(bench.file()), bench.file().source());
        let editor = Editor::page(&source[range.clone()], caret - range.start);
        let mut draft = Self {
            editor,
            before: source[..range.start].to_owned(),
            after: source[range.end..].to_owned(),
            file,
        };
        annotate(&mut draft.editor, range.start, bench);
        draft
    }

    /// The rule, with the caret after its last condition. A rule with only a name gets a new line.
    pub fn of_rule(id: RuleId, bench: &mut Bench) -> Option<Self> {
        let rule = bench.file().rule(id)?;
        let mut draft = Self::new(rule.span.range(), end_of_logic(bench.file(), rule), bench);
        if rule.span.end == rule.header_span.end {
            draft.change(bench, |editor| editor.insert("\n"));
        }
        Some(draft)
    }

    pub fn of_file(at: Option<RuleId>, bench: &Bench) -> Self {
        let rule = at.and_then(|id| bench.file().rule(id));
        Self::new(
            0..bench.file().source().len(),
            rule.map_or(0, |rule| rule.header_span.start as usize),
            bench,
        )
    }

    /// The caret's byte in the file.
    pub fn offset(&self) -> usize {
        self.before.len() + self.editor.caret()
    }

    pub fn rule(&self, bench: &Bench) -> Option<RuleId> {
        rule_at(bench.file(), self.offset())
    }

    pub fn change(&mut self, bench: &mut Bench, edit: impl FnOnce(&mut Editor)) {
        edit(&mut self.editor);
        bench
            .workspace
            .type_rules(bench.stage, &[&self.before, self.editor.text(), &self.after].concat());
        self.file = Arc::clone(bench.file());
    }

    /// Follows an undo or an outside change. False if that reached beyond the edited stretch.
    pub fn catch_up(&mut self, bench: &Bench) -> bool {
        if self.file.source() != bench.file().source() {
            let inner = bench
                .file()
                .source()
                .strip_prefix(&self.before)
                .and_then(|rest| rest.strip_suffix(&self.after));
            let Some(text) = inner else { return false };
            let old = self.editor.text();
            let same_start =
                old.bytes().zip(text.bytes()).take_while(|(old, new)| old == new).count();
            let same_end = old
                .bytes()
                .rev()
                .zip(text.bytes().rev())
                .take_while(|(old, new)| old == new)
                .count();
            self.editor.set_text(text, (text.len() - same_end).max(same_start));
            self.file = Arc::clone(bench.file());
        }
        annotate(&mut self.editor, self.before.len(), bench);
        true
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        let line = self.file.source()[..self.offset()].matches('\n').count() + 1;
        let area =
            canvas.pane(area, title(format!("Editing {}.rules, line {line}", bench.stage), true));
        let suggestions = self.editor.suggestions();
        let (text, strip) = cut_bottom(area, usize::from(suggestions.is_some() && area.height > 1));
        self.editor.draw(canvas, inset(text), true);
        canvas.tint(strip, Role::Popup);
        canvas.put(inset(strip), 0, &suggestions.unwrap_or_default());
    }
}

/// The end of the last line that is neither a comment nor an example.
fn end_of_logic(file: &RuleFile, rule: &Rule) -> usize {
    let mut text = file.text(rule);
    while let Some((rest, _)) = text.rsplit_once('\n').filter(|(_, last)| is_remark(last)) {
        text = rest;
    }
    rule.span.start as usize + text.trim_end().len()
}

/// Draws the rule wrapped. Where room is short, remarks give way to the rule itself.
pub fn draw_at_rest(canvas: &mut Canvas, area: Rect, id: Option<RuleId>, bench: &Bench) {
    let area = canvas.pane(area, title(format!("{}.rules", bench.stage), false));
    let Some(rule) = id.and_then(|id| bench.file().rule(id)) else {
        return canvas.advise(
            area,
            &bench.advice(
                "{reference} opens the rule reference, and {edit_file} edits the whole file.",
            ),
        );
    };
    let (text, area) = (bench.file().text(rule), inset(area));
    let mut editor = Editor::page(text, 0);
    annotate(&mut editor, rule.span.start as usize, bench);
    let wrap = |(line, source): (Line, &str)| (is_remark(source), line.wrapped(area.width.into()));
    let mut blocks = editor.painted(0..200).into_iter().zip(text.lines()).map(wrap).collect_vec();
    let mut excess = blocks
        .iter()
        .map(|(_, lines)| lines.len())
        .sum::<usize>()
        .saturating_sub(area.height.into());
    for (_, lines) in blocks.iter_mut().rev().filter(|(is_remark, _)| *is_remark) {
        let cut = excess.min(lines.len());
        lines.truncate(lines.len() - cut);
        if let Some(last) = lines.last_mut().filter(|_| cut > 0) {
            *last = last
                .slice(0, usize::from(area.width).saturating_sub(1))
                .and(canvas.glyphs.ellipsis(), Role::Faint);
        }
        excess -= cut;
    }
    canvas.put_all(area, blocks.iter().flat_map(|(_, lines)| lines));
}
