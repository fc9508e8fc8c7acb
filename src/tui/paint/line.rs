//! A line of styled text. All text reaches the screen through here, and so is made printable.

use workbench::text::{graphemes, printable, screen_width};

use super::{Glyphs, Role};

/// The cells that `text` takes on the screen.
pub fn width(text: &str) -> usize {
    screen_width(&printable(text))
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line {
    runs: Vec<(String, Role)>,
    width: usize,
}

impl Line {
    pub fn of(text: impl AsRef<str>, role: Role) -> Self {
        Self::default().and(text, role)
    }

    pub fn plain(text: impl AsRef<str>) -> Self {
        Self::of(text, Role::Plain)
    }

    pub fn faint(text: impl AsRef<str>) -> Self {
        Self::of(text, Role::Faint)
    }

    /// Why something was refused, with its causes.
    pub fn refusal(error: &impl std::fmt::Display) -> Self {
        Self::of(format!("! {error:#}"), Role::Bad)
    }

    pub fn push(&mut self, text: impl AsRef<str>, role: Role) {
        let text = printable(text.as_ref());
        self.width += screen_width(&text);
        match self.runs.last_mut() {
            Some((last, same)) if *same == role => last.push_str(&text),
            _ => self.runs.push((text.into_owned(), role)),
        }
    }

    pub fn append(&mut self, other: Self) {
        self.width += other.width;
        self.runs.extend(other.runs);
    }

    pub fn and(mut self, text: impl AsRef<str>, role: Role) -> Self {
        self.push(text, role);
        self
    }

    pub fn then(mut self, other: Self) -> Self {
        self.append(other);
        self
    }

    pub fn gap(self, cells: usize) -> Self {
        self.and(" ".repeat(cells), Role::Plain)
    }

    /// The line with nothing faint in it, which could not be read on a selection's colour.
    pub fn brightened(mut self) -> Self {
        self.runs
            .iter_mut()
            .filter(|(_, role)| *role == Role::Faint)
            .for_each(|(_, role)| *role = Role::Plain);
        self
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn text(&self) -> String {
        self.runs.iter().map(|(text, _)| text.as_str()).collect()
    }

    pub fn runs(&self) -> impl Iterator<Item = (&str, Role)> {
        self.runs.iter().map(|(text, role)| (text.as_str(), *role))
    }

    fn graphemes(&self) -> impl Iterator<Item = (&str, Role)> {
        self.runs().flat_map(|(text, role)| graphemes(text).map(move |one| (one, role)))
    }

    /// At most `length` cells from the cell `start`. Half of a wide character becomes a space.
    pub fn slice(&self, start: usize, length: usize) -> Self {
        if start == 0 && length >= self.width {
            return self.clone();
        }
        let (mut part, mut at, end) = (Self::default(), 0, start + length);
        for (grapheme, role) in self.graphemes() {
            let next = at + screen_width(grapheme);
            if at >= end {
                break;
            } else if at >= start && next <= end {
                part.push(grapheme, role);
            } else if next > start {
                part.push(" ".repeat(next.min(end) - at.max(start)), role);
            }
            at = next;
        }
        part
    }

    /// The start of the line, with a mark if it had to be cut.
    pub fn head(&self, cells: usize, glyphs: Glyphs) -> Self {
        if self.width <= cells || cells == 0 {
            return self.slice(0, cells);
        }
        self.slice(0, cells - 1).and(glyphs.ellipsis(), Role::Faint)
    }

    /// The end of the line, with a mark if it had to be cut.
    pub fn tail(&self, cells: usize, glyphs: Glyphs) -> Self {
        if self.width <= cells || cells == 0 {
            return self.slice(0, cells);
        }
        Self::faint(glyphs.ellipsis()).then(self.slice(self.width + 1 - cells, cells))
    }

    pub fn left_aligned(self, cells: usize) -> Self {
        let missing = cells.saturating_sub(self.width);
        self.gap(missing)
    }

    pub fn right_aligned(self, cells: usize) -> Self {
        Self::default().gap(cells.saturating_sub(self.width)).then(self)
    }

    /// Lines of at most `cells`, broken where possible at a space, or else before a wide character
    /// or after a bar.
    pub fn wrapped(&self, cells: usize) -> Vec<Self> {
        let graphemes: Vec<(&str, Role)> = self.graphemes().collect();
        let mut lines = Vec::new();
        let mut rest = &graphemes[..];
        while !rest.is_empty() || lines.is_empty() {
            let (taken, after) = rest.split_at(break_point(rest, cells));
            lines.push(
                taken.iter().fold(Self::default(), |line, (text, role)| line.and(text, *role)),
            );
            rest = &after[after.iter().take_while(|(text, _)| *text == " ").count()..];
        }
        lines
    }
}

/// How many of `graphemes` go on a line of `cells`: at least one, so that wrapping ends.
fn break_point(graphemes: &[(&str, Role)], cells: usize) -> usize {
    let (mut used, mut last_space, mut last_seam) = (0, None, None);
    for (index, (text, _)) in graphemes.iter().enumerate() {
        if *text == " " && used * 2 > cells {
            last_space = Some(index);
        } else if screen_width(text) > 1 || index > 0 && graphemes[index - 1].0 == "|" {
            last_seam = Some(index);
        }
        used += screen_width(text);
        if used > cells {
            return last_space
                .or(last_seam.filter(|seam| seam + 8 > index))
                .unwrap_or(index)
                .max(1);
        }
    }
    graphemes.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cutting_never_leaves_half_a_character() {
        let line = Line::plain("汉语a学习");
        assert_eq!(line.slice(1, 5).text(), " 语a ");
        assert_eq!(line.head(4, Glyphs::Ascii).text(), "汉 ~");
        assert_eq!(line.tail(6, Glyphs::Ascii).text(), "~a学习");
    }

    #[test]
    fn wrapping_prefers_spaces_and_loses_nothing() {
        let texts = |text, cells| {
            Line::plain(text).wrapped(cells).iter().map(Line::text).collect::<Vec<_>>()
        };
        assert_eq!(texts("the rule is wrong", 9), ["the rule", "is wrong"]);
        assert_eq!(texts("学生们认真学习", 5), ["学生", "们认", "真学", "习"]);
        assert_eq!(texts("word=can|could", 11), ["word=can|", "could"]);
        assert_eq!(texts("学习", 0), ["学", "习"]);
    }

    #[test]
    fn escape_sequences_are_measured_as_they_are_shown() {
        assert_eq!(Line::plain("红\x1b").text(), r"红\u{1b}");
        assert_eq!(width("红\x1b"), 8);
    }
}
