//! Faults in rules, each under the line that holds it, and what a rule base has to tell.

use std::path::Path;

use unicode_width::UnicodeWidthStr;
use workbench::engine::{Layer, Program};
use workbench::rules::{Diagnostic, Position};
use workbench::text::Report;
use workbench::{Notice, NoticeKind, StageKind, Workspace};

use super::output::note;
use super::table::{keep_end, keep_start};

/// How much of a long line is shown before, in and after the fault.
const CONTEXT_CELLS: usize = 60;

/// A text with its lines counted once, however many faults are shown in it.
pub struct NumberedText<'a> {
    source: &'a str,
    /// The byte at which each line starts.
    starts: Vec<usize>,
}

impl<'a> NumberedText<'a> {
    pub fn new(source: &'a str) -> Self {
        let ends = source.match_indices(['\n', '\r']).map(|(end, _)| end);
        let starts = ends.filter(|&end| !source[end..].starts_with("\r\n")).map(|end| end + 1);
        Self { source, starts: std::iter::once(0).chain(starts).collect() }
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset as usize);
        let start = self.starts[line - 1];
        Position { line, ..Position::of(&self.source[start..], offset - start as u32) }
    }
}

pub fn render(path: &Path, text: &NumberedText<'_>, diagnostic: &Diagnostic) -> String {
    let Diagnostic { severity, span, message, hint, .. } = diagnostic;
    let (source, Position { line, column }) = (text.source, text.position(span.start));
    let (before, rest) = source.split_at(source.floor_char_boundary(span.start as usize));
    let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let rest = rest.split(['\n', '\r']).next().unwrap_or_default();
    let (fault, after) = rest.split_at(rest.floor_char_boundary(span.len()));

    let before = keep_end(&before.replace('\t', " "), CONTEXT_CELLS);
    let [fault, after] =
        [fault, after].map(|part| keep_start(&part.replace('\t', " "), CONTEXT_CELLS));
    let gutter = " ".repeat(line.to_string().len());
    let underline = " ".repeat(before.width()) + &"^".repeat(fault.width().max(1));
    let hint = hint.as_ref().map(|hint| format!("\n {gutter} = hint: {hint}")).unwrap_or_default();
    format!(
        "{}:{line}:{column}: {severity}: {message}\n {line} | {before}{fault}{after}\n \
         {gutter} | {underline}{hint}",
        path.display()
    )
}

/// Shows the errors in a stage's rules, and sums up its warnings, which `check` lists.
pub fn report_faults(workspace: &Workspace, program: &dyn Program) {
    const WARNINGS_SHOWN: usize = 3;
    report_tag_set(workspace, program);
    let path = workspace.rules_path(StageKind::from(program.stage()));
    let text = NumberedText::new(workspace.book().file(StageKind::from(program.stage())).source());
    let (errors, warnings): (Vec<_>, Vec<_>) =
        program.diagnostics().iter().partition(|diagnostic| diagnostic.is_error());
    for diagnostic in errors.iter().chain(warnings.iter().take(WARNINGS_SHOWN)) {
        note(render(&path, &text, diagnostic));
    }
    if warnings.len() > WARNINGS_SHOWN {
        let (path, count) = (path.display(), warnings.len());
        note(format!("{path}: {count} warnings in all; `rulebench check` lists them"));
    }
}

pub fn report_tag_set(workspace: &Workspace, program: &dyn Program) {
    workspace.tag_set_warning(program).iter().for_each(announce);
}

pub fn warn_if_unequipped(workspace: &Workspace, stage: StageKind) {
    if !workspace.is_equipped_for(stage) {
        let work = match stage.gives() {
            Layer::TargetTree | Layer::Lexemes => "translation".to_owned(),
            Layer::Forms => "translation; --from lemmas only inflects".to_owned(),
            _ => stage.to_string(),
        };
        note(format!("warning: the rule base has neither rules nor gold for {work}"));
    }
}

pub fn announce(notice: &Notice) {
    match notice.kind {
        NoticeKind::Info => note(notice),
        NoticeKind::Warning => note(format!("warning: {notice}")),
    }
}

pub fn announce_notices(workspace: &mut Workspace) {
    workspace.take_notices().iter().for_each(announce);
}

pub fn announce_reading(path: &Path, reports: &[Report]) {
    Notice::of_reading(path, reports).iter().for_each(announce);
}
