//! Lines of markup between sentences, as in the Chinese Treebank's segmented and tagged files and
//! in vertical text.

use itertools::Itertools;

/// Stands inside a sentence of vertical text, between tokens that have no space between them.
pub const GLUE: &str = "<g/>";

/// One tag, as in `<S ID=7>`, or one element, as in `<DATE>1995-02-10</DATE>`.
fn is_markup(line: &str) -> bool {
    let Some(inside) = line.trim().strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) else {
        return false;
    };
    let name = inside.trim_start_matches(['/', '?', '!']);
    // A whole sentence between tags is no wrapping, and must not vanish as one.
    let holds_no_text = inside.split_once('>').is_none_or(|(_, content)| {
        content.split_once("</").is_some_and(|(text, _)| {
            text.contains(|c: char| c.is_ascii_digit()) && !text.trim().contains(' ')
        })
    });
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && holds_no_text
        && line.trim() != GLUE
}

/// A closing tag shows that `<UNK>` and the like are markup here, and not words.
pub fn is_wrapped(preview: &str) -> bool {
    preview.lines().any(|line| line.trim_start().starts_with("</") && is_markup(line))
}

/// `line`, or nothing if it is markup.
pub fn blanked(line: &str) -> &str {
    if is_markup(line) { "" } else { line }
}

pub fn unwrapped(preview: &str) -> String {
    preview.lines().map(blanked).join("\n")
}
