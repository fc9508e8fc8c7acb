//! A sentence's annotation as text, laid out to be corrected by hand.

use itertools::Itertools;
use workbench::StageKind;
use workbench::engine::Layer;

use crate::tui::paint::{Line, Role};
use crate::tui::widgets::Editor;

/// How to correct `text`, and an editor for it with the caret at the `word`.
pub fn editor(text: &str, stage: StageKind, word: usize) -> (&'static str, Editor) {
    match stage.gives() {
        Layer::Tree => {
            ("Change labels and brackets. The layout does not matter.", tree_editor(text, word))
        }
        Layer::Arcs => {
            ("Each word is word/tag/head/relation; head 0 is the root.", arcs_editor(text, word))
        }
        _ => (
            "Change a tag, or add or remove a space to move a word boundary.",
            words_editor(text, word),
        ),
    }
}

fn words_editor(text: &str, word: usize) -> Editor {
    let mut editor = Editor::default();
    editor.set_text(text, text.match_indices(' ').nth(word).map_or(text.len(), |(space, _)| space));
    editor
}

/// One numbered word to a line, since heads are given by number.
fn arcs_editor(text: &str, word: usize) -> Editor {
    let lines = text
        .split(' ')
        .enumerate()
        .map(|(index, token)| format!("{:>3} {token}", index + 1))
        .collect_vec();
    Editor::page(&lines.join("\n"), lines.iter().take(word + 1).join("\n").len())
}

/// Each phrase on a line of its own, indented by its depth.
fn tree_editor(text: &str, word: usize) -> Editor {
    let (mut page, mut depth, mut words, mut caret) = (String::new(), 0, 0, 0);
    let mut after_phrase = false;
    for piece in text.split('(').skip(1) {
        let closed = piece.matches(')').count();
        if !page.is_empty() && (closed == 0 || after_phrase) {
            page = format!("{}\n{}", page.trim_end(), "  ".repeat(depth));
        }
        caret = if words == word && closed == 0 || words < word { page.len() + 1 } else { caret };
        page = format!("{page}({piece}");
        (depth, words, after_phrase) =
            ((depth + 1).saturating_sub(closed), words + usize::from(closed > 0), closed > 1);
    }
    Editor::page(&page, caret)
}

/// The annotation without the layout that [`editor`] gave it.
pub fn one_line(typed: &str, stage: StageKind) -> String {
    let unnumbered = |line: &'_ str| match line.trim().split_once(' ') {
        Some((number, token)) if stage.gives() == Layer::Arcs && number.parse::<u32>().is_ok() => {
            token.trim().to_owned()
        }
        _ => line.trim().to_owned(),
    };
    typed.lines().map(unnumbered).filter(|line| !line.is_empty()).join(" ")
}

/// The stretch in which two texts differ, before and after, with a little around it.
pub fn changed_part(before: &str, after: &str) -> [Line; 2] {
    const AROUND: usize = 3;
    let [old, new] = [before, after].map(|text| text.split_whitespace().collect_vec());
    let start = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let end = old[start..]
        .iter()
        .rev()
        .zip(new[start..].iter().rev())
        .take_while(|(old, new)| old == new)
        .count();
    let line = |label: &str, tokens: &[&str], role| {
        let (changed, rest) = tokens[start..].split_at(tokens.len() - start - end);
        let left = Line::faint(label)
            .and(tokens[start.saturating_sub(AROUND)..start].join(" "), Role::Plain);
        left.and(format!(" [{}] ", changed.join(" ")), role)
            .and(rest.iter().take(AROUND).join(" "), Role::Plain)
    };
    [line("before  ", &old, Role::Bad), line("after   ", &new, Role::Good)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_is_unfolded_for_editing_and_folded_again() {
        let tree = "(s (np (n 学生) (k 们)) (v 学) (np (n 汉语)))";
        let editor = tree_editor(tree, 3);
        assert_eq!(editor.text(), "(s\n  (np (n 学生) (k 们))\n  (v 学)\n  (np (n 汉语)))");
        assert!(editor.text()[editor.caret()..].starts_with("np (n 汉语)"));
        assert_eq!(one_line(editor.text(), StageKind::Analysis), tree);
    }
}
