//! Amendments to Penn and Sinica trees. Traces, function tags and layout stay as they are.

use rulebench_text::{Context, Result, Span, Symbol, ensure};

use super::INEXPRESSIBLE;
use super::draft::Draft;
use crate::formats::brackets::Spelling;
use crate::{Amendment, Node, NodeId, Sentence};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Penn,
    Sinica,
}

impl Spelling<'_> {
    /// The outermost node that passes `test`.
    fn find(&self, test: impl Fn(&Node) -> bool) -> Result<NodeId> {
        let found = self.tree.nodes().rev().find(|(_, node)| test(node));
        found.map(|(id, _)| id).context(INEXPRESSIBLE)
    }

    /// A word's own text, and that of its node.
    fn word(&self, index: usize) -> Result<(&str, &str)> {
        let node = self.find(|node| node.is_word() && node.span == Span::at(index))?;
        Ok((self.tokens[index].0, self.nodes[node.index()].1))
    }

    /// A phrase's category, and all its text.
    fn phrase(&self, span: Span, label: Symbol) -> Result<(&str, &str)> {
        let node = self.find(|node| !node.is_word() && (node.span, node.label) == (span, label))?;
        Ok(self.nodes[node.index()])
    }
}

pub fn amend(
    draft: &mut Draft<'_>,
    style: Style,
    spelling: &Spelling<'_>,
    sentence: &Sentence,
    amendment: Amendment,
) -> Result<()> {
    let is_same = spelling.tokens.iter().map(|(word, _)| *word).eq(sentence.words.iter());
    ensure!(is_same, "{INEXPRESSIBLE}");
    let separator = if style == Style::Penn { " " } else { "|" };
    match amendment {
        Amendment::Tag { word, tag } => draft.replace(spelling.tokens[word].1, tag.as_str()),
        Amendment::Split(gap) => {
            let (index, byte) = gap.locate(&sentence.words)?;
            let (word, node) = spelling.word(index)?;
            let (before, after) = draft.around(node, word);
            draft.split(word, byte, format!("{after}{separator}{before}"));
        }
        Amendment::Join(gap) => {
            let (index, _) = gap.locate(&sentence.words)?;
            let ((first, first_node), (second, second_node)) =
                (spelling.word(index - 1)?, spelling.word(index)?);
            let between = draft.between(first_node, second_node);
            ensure!(
                between.trim() == separator.trim(),
                "a trace stands between the words; keep it as a patch"
            );
            draft.replace(first_node, "");
            draft.replace(between, "");
            draft.insert_before(second, first);
        }
        Amendment::Relabel { span, label, to } => {
            draft.replace(spelling.phrase(span, label)?.0, to.as_str())
        }
        Amendment::Unbracket { span, label } => {
            let (category, text) = spelling.phrase(span, label)?;
            let inner = draft.between(category, &text[text.len() - 1..]);
            let bracket = inner.find('(').context("the phrase is empty")?;
            let (opening, closing) = draft
                .around(text, inner[bracket + usize::from(style == Style::Sinica)..].trim_end());
            draft.replace(opening, "");
            draft.replace(closing, "");
        }
        Amendment::Bracket { span, label } => bracket(draft, style, spelling, span, label)?,
        Amendment::Link { .. } => {}
    }
    Ok(())
}

fn bracket(
    draft: &mut Draft<'_>,
    style: Style,
    spelling: &Spelling<'_>,
    span: Span,
    label: Symbol,
) -> Result<()> {
    let tree = &spelling.tree;
    let (mut daughters, mut start) = (Vec::new(), span.start);
    while start < span.end {
        let daughter =
            spelling.find(|node| node.span.start == start && node.span.end <= span.end)?;
        start = tree[daughter].span.end;
        daughters.push(daughter);
    }
    // A Sinica phrase needs a role; that of its head, or else its first word, is the nearest guess.
    let roles = || daughters.iter().filter_map(|&daughter| tree[daughter].role);
    let opening = match (style, roles().find(|role| role.as_str() == "Head").or(roles().next())) {
        (Style::Penn, _) => format!("({label} "),
        (Style::Sinica, Some(role)) => format!("{role}:{label}("),
        (Style::Sinica, None) => format!("{label}(Head:"),
    };
    draft.insert_before(spelling.nodes[daughters[0].index()].1, opening);
    draft.insert_after(spelling.nodes[daughters[daughters.len() - 1].index()].1, ")");
    Ok(())
}
