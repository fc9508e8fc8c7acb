//! The field in which a pattern is typed, with its faults and completions.

use std::sync::Arc;

use itertools::Itertools;
use ratatui::layout::Rect;
use workbench::engine::Vocabulary;
use workbench::query;
use workbench::query::QueryError;
use workbench::rules::{Diagnostic, Keyword, lex};
use workbench::text::Symbol;

use crate::tui::bench::Bench;
use crate::tui::paint::{Canvas, Line, cut_top, inset, tabulate};
use crate::tui::widgets::{Editor, KnownNames, Syntax, describe_fault, rule_line, underline_of};

#[derive(Default)]
pub struct PatternField {
    pub editor: Editor,
    /// What is wrong with the pattern, or doubtful about it.
    remark: Option<Line>,
    examples_taken: usize,
}

impl PatternField {
    pub fn text(&self) -> &str {
        self.editor.text()
    }

    pub fn is_blank(&self) -> bool {
        self.text().trim().is_empty()
    }

    pub fn take_example(&mut self) {
        let (pattern, _) = query::EXAMPLES[self.examples_taken % query::EXAMPLES.len()];
        self.editor.set_text(pattern, pattern.len());
        self.examples_taken += 1;
    }

    pub fn narrow(&mut self, test: &str) {
        let narrowed = narrowed(self.text(), test);
        self.editor.set_text(&narrowed, narrowed.len());
    }

    /// Completes the stage's names, and those that only queries have.
    pub fn follow_vocabulary(&mut self, bench: &Bench) {
        let KnownNames { vocabulary, file } = bench.known_names();
        let known = vocabulary.attributes.iter().copied();
        let attributes = known.chain(query::names().map(Symbol::new)).unique().collect();
        let vocabulary = Vocabulary { attributes, tags: vocabulary.tags.clone(), ..*vocabulary };
        self.editor.syntax = Syntax::Rules(KnownNames { vocabulary: Arc::new(vocabulary), file });
    }

    pub fn show_faults(&mut self, faults: &[Diagnostic]) {
        let underline = |fault: &Diagnostic| (fault.span.range(), underline_of(fault));
        self.editor.faults = faults.iter().map(underline).collect();
        self.remark = faults.first().map(describe_fault);
    }

    pub fn show_error(&mut self, error: &QueryError) {
        match error {
            QueryError::Pattern(fault) => self.show_faults(std::slice::from_ref(fault)),
            QueryError::Grouping(fault) => {
                self.remark = Some(Line::plain("In the grouping, ").then(describe_fault(fault)))
            }
            _ => self.remark = Some(Line::refusal(error)),
        }
    }

    /// Draws the field at the top of `area`, and gives the rest.
    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, focused: bool) -> Rect {
        self.editor.draw_labelled(canvas, inset(area), ">", "words, tags or conditions", focused);
        let suggestions = self.editor.suggestions().filter(|_| focused);
        let remark = self.remark.iter().flat_map(|line| line.wrapped(inset(area).width.into()));
        let lines = suggestions.map_or_else(|| remark.take(3).collect(), |line| vec![line]);
        let (below, rest) = cut_top(cut_top(area, 1).1, lines.len().max(1));
        canvas.put_all(inset(below), &lines);
        rest
    }
}

/// `pattern` for only those of its hits that pass `test`.
fn narrowed(pattern: &str, test: &str) -> String {
    let (pattern, keyword) = (pattern.trim(), Keyword::Where);
    let tokens = lex(pattern);
    let Some(start) = tokens.iter().find(|token| token.text(pattern) == keyword.as_ref()) else {
        return format!("{pattern} {keyword} {test}");
    };
    let (head, guard) = pattern.split_at(start.span.end as usize);
    match tokens.iter().any(|token| token.is_word(pattern, Keyword::Or)) {
        true => format!("{head} ({}), {test}", guard.trim()),
        false => format!("{pattern}, {test}"),
    }
}

/// What the screen says while nothing has been typed.
pub fn draw_introduction(canvas: &mut Canvas, area: Rect, bench: &Bench) {
    const ADVICE: &str = "Type a pattern, or press {example} for one of these. Hits are grouped by what this stage's gold makes of them: tags, phrases or arcs.";
    let row = |(pattern, finds): &(&str, &str)| {
        vec![Line::default(), rule_line(pattern, bench.known_names()), Line::faint(finds)]
    };
    let advice = bench.advice(ADVICE).wrapped(inset(area).width.into());
    let examples = tabulate(query::EXAMPLES.iter().map(row).collect(), &[]);
    canvas.put_all(inset(area), &[advice, vec![Line::default()], examples].concat());
}

#[cfg(test)]
mod tests {
    use super::narrowed;

    #[test]
    fn a_test_narrows_the_whole_of_a_pattern() {
        assert_eq!(narrowed("v n ", "[-1].pos=d"), "v n WHERE [-1].pos=d");
        assert_eq!(narrowed("v WHERE length=1", "word=是"), "v WHERE length=1, word=是");
        assert_eq!(narrowed("v WHERE a=1 OR b=2", "c=3"), "v WHERE (a=1 OR b=2), c=3");
    }
}
