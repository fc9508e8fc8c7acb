//! Excerpts as a concordance: the words in question one below the other, then the two answers.

use crate::stages::Excerpt;
use crate::tui::paint::{Glyphs, Line, Role, width};

const NARROWEST_RIGHT: usize = 30;

/// The columns of some excerpts that are on screen together.
pub struct Layout {
    label: usize,
    left: usize,
    /// The words in question and what follows them.
    right: usize,
    got: usize,
    gold: usize,
    /// How many cells the text is scrolled to the right.
    shift: isize,
    glyphs: Glyphs,
}

impl Layout {
    pub fn of<'a>(
        rows: impl Iterator<Item = (&'a Line, &'a Excerpt)> + Clone,
        cells: usize,
        shift: isize,
        glyphs: Glyphs,
    ) -> Self {
        let widest =
            |measure: fn((&Line, &Excerpt)) -> usize| rows.clone().map(measure).max().unwrap_or(0);
        let labelled = |answer: usize, label: &str| {
            if answer == 0 { 0 } else { answer.min(cells / 5) + label.len() }
        };
        let label = widest(|(label, _)| label.width()).min(cells / 4) + 1;
        let got = labelled(widest(|(_, excerpt)| width(&excerpt.got)), "  got ");
        let gold = labelled(widest(|(_, excerpt)| width(&excerpt.gold)), "  gold ");
        let text = cells.saturating_sub(label + got + gold);
        let left = text.saturating_sub(widest(|(_, excerpt)| width(&excerpt.focus)) + 4) / 2;
        let left = left.min(widest(|(_, excerpt)| width(&excerpt.left)));
        // In a wide window the answers stay near the words that they are about.
        let rest = widest(|(_, excerpt)| width(&excerpt.focus) + width(&excerpt.right)) + 4;
        let right = (text - left).min(rest.max(NARROWEST_RIGHT));
        Self { label, left, right, got, gold, shift, glyphs }
    }

    /// The columns for excerpts whose answers stand on a line of their own.
    pub fn stacked<'a>(
        rows: impl Iterator<Item = (&'a Line, &'a Excerpt)> + Clone,
        cells: usize,
        shift: isize,
        glyphs: Glyphs,
    ) -> Self {
        let inline = Self::of(rows.clone(), cells, shift, glyphs);
        let text = cells.saturating_sub(inline.label);
        let left = rows.map(|(_, excerpt)| width(&excerpt.left)).max().unwrap_or(0).min(text / 2);
        Self { left, right: text - left, got: 0, gold: 0, ..inline }
    }

    pub fn answers_below(&self, excerpt: &Excerpt) -> Line {
        let (got, gold) = answers(excerpt);
        let named = [("got", got), ("gold", gold)].into_iter().filter(|(_, it)| it.width() > 0);
        named.fold(Line::default().gap(self.label), |line, (name, answer)| {
            line.and(format!("  {name} "), Role::Faint).then(answer)
        })
    }

    pub fn line(&self, label: &Line, excerpt: &Excerpt) -> Line {
        let cells = self.left + self.right;
        let before = Line::plain(&excerpt.left);
        let start = before.width() as isize - self.left as isize + self.shift;
        let text = before.gap(1).then(bracketed(excerpt)).gap(1).and(&excerpt.right, Role::Plain);
        let text = match usize::try_from(start) {
            Ok(0) | Err(_) => Line::default().gap(start.min(0).unsigned_abs()).then(text),
            Ok(start) => Line::faint(self.glyphs.ellipsis()).then(text.slice(start + 1, cells + 1)),
        };
        let answer = |name: &str, answer: Line, cells: usize| match answer.width() {
            0 => Line::default().gap(cells),
            _ => Line::faint(format!("  {name} "))
                .then(answer)
                .head(cells, self.glyphs)
                .left_aligned(cells),
        };
        let (got, gold) = answers(excerpt);
        label
            .tail(self.label - 1, self.glyphs)
            .left_aligned(self.label)
            .then(text.head(cells, self.glyphs).left_aligned(cells))
            .then(answer("got", got, self.got))
            .then(answer("gold", gold, self.gold))
    }
}

/// `shift`, kept from scrolling all of the `excerpts` out of view.
pub fn bounded_shift<'a>(excerpts: impl Iterator<Item = &'a Excerpt>, shift: isize) -> isize {
    let parts = excerpts.flat_map(|it| [&it.left, &it.focus, &it.right, &it.got, &it.gold]);
    let longest = parts.map(|part| width(part)).max().unwrap_or(0) as isize;
    shift.clamp(-longest, longest)
}

/// Source, output and reference, each on a line of its own. A `sign` takes the source's name's place.
pub fn translation(sign: Line, place: &str, excerpt: &Excerpt, shift: isize) -> [Line; 3] {
    let (got, gold) = answers(excerpt);
    let named = |name: Line, text: Line| match text.width() {
        0 => text,
        cells => {
            let scrolled = text.slice(shift.unsigned_abs(), cells);
            name.right_aligned("reference ".len()).then(scrolled)
        }
    };
    let first = if sign.text().trim().is_empty() { Line::faint("source ") } else { sign };
    [
        named(first, Line::plain(excerpt.text())).gap(2).and(place, Role::Faint),
        named(Line::faint("output "), got),
        named(Line::faint("reference "), gold),
    ]
}

fn bracketed(excerpt: &Excerpt) -> Line {
    if excerpt.focus.is_empty() {
        Line::default()
    } else {
        Line::of(format!("[{}]", excerpt.focus), Role::Focus)
    }
}

fn answers(excerpt: &Excerpt) -> (Line, Line) {
    let agrees =
        excerpt.got == excerpt.gold || excerpt.got.split('|').any(|one| one == excerpt.gold);
    (
        Line::of(&excerpt.got, if agrees { Role::Plain } else { Role::Bad }),
        Line::of(&excerpt.gold, Role::Good),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_words_in_question_and_the_answers_line_up() {
        let excerpt = |left: &str, right: &str| Excerpt {
            left: left.into(),
            focus: "比".into(),
            right: right.into(),
            got: "v|p".into(),
            gold: "j".into(),
        };
        let (label, excerpts) = (
            Line::plain("a:1"),
            [excerpt("中 、", "两 国"), excerpt("这 是 一 个 很 长 的 句子", "x")],
        );
        let layout =
            Layout::of(excerpts.iter().map(|excerpt| (&label, excerpt)), 45, 0, Glyphs::Ascii);
        let lines = excerpts.map(|excerpt| layout.line(&label, &excerpt).text());
        assert_eq!(lines[0], "a:1     中 、 [比] 两 国      got v|p  gold j");
        assert_eq!(lines[1], "a:1 ~ 的 句子 [比] x          got v|p  gold j");
    }
}
