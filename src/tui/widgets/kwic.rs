//! Excerpts as a concordance: the words in question one below the other, then the answers.

use workbench::engine::Excerpt;

use crate::tui::paint::{Glyphs, Line, Role, width};

const NARROWEST_RIGHT: usize = 30;

/// An excerpt as it is listed.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub label: &'a Line,
    pub excerpt: &'a Excerpt,
    /// The answer before a change, which the excerpt's own then comes after.
    pub before: Option<&'a str>,
}

impl Entry<'_> {
    /// Each answer with its name. One that is empty is not shown.
    fn answers(&self) -> [(&'static str, Line); 3] {
        let Excerpt { got, gold, .. } = self.excerpt;
        let judged = |answer: &str| {
            let agrees = answer == gold || answer.split('|').any(|one| one == gold);
            let shown = if answer.is_empty() && self.before.is_some() { "-" } else { answer };
            Line::of(shown, if agrees { Role::Plain } else { Role::Bad })
        };
        [
            ("before", self.before.map(judged).unwrap_or_default()),
            (if self.before.is_some() { "after" } else { "got" }, judged(got)),
            ("gold", Line::of(gold, Role::Good)),
        ]
    }

    /// Source, output and reference, each on a line of its own. The label, if there is one, takes
    /// the place of the source's name.
    pub fn as_translation(&self, place: &str, shift: isize) -> Vec<Line> {
        let named = |name: Line, text: Line| match text.width() {
            0 => text,
            cells => {
                let scrolled = text.slice(shift.unsigned_abs(), cells);
                name.right_aligned("reference ".len()).then(scrolled)
            }
        };
        let is_labelled = !self.label.text().trim().is_empty();
        let first = if is_labelled { self.label.clone() } else { Line::faint("source ") };
        let source = named(first, Line::plain(self.excerpt.text())).gap(2).and(place, Role::Faint);
        let [(_, before), (_, got), (_, gold)] = self.answers();
        let outputs = match self.before {
            Some(_) => vec![("before ", before), ("after ", got)],
            None => vec![("output ", got)],
        };
        let answers = outputs.into_iter().chain([("reference ", gold)]);
        [source].into_iter().chain(answers.map(|(name, it)| named(Line::faint(name), it))).collect()
    }
}

/// The columns of some excerpts that are on screen together.
pub struct Layout {
    label: usize,
    left: usize,
    /// The words in question and what follows them.
    right: usize,
    answers: [usize; 3],
    /// How many cells the text is scrolled to the right.
    shift: isize,
    glyphs: Glyphs,
}

impl Layout {
    pub fn of(entries: &[Entry<'_>], cells: usize, shift: isize, glyphs: Glyphs) -> Self {
        let widest =
            |measure: &dyn Fn(&Entry<'_>) -> usize| entries.iter().map(measure).max().unwrap_or(0);
        let label = widest(&|entry| entry.label.width()).min(cells / 4) + 1;
        let answers = std::array::from_fn(|column| {
            widest(&|entry| {
                let (name, answer) = &entry.answers()[column];
                let most = cells / if entry.before.is_some() { 8 } else { 5 };
                if answer.width() == 0 { 0 } else { answer.width().min(most) + name.len() + 3 }
            })
        });
        let text = cells.saturating_sub(label + answers.iter().sum::<usize>());
        let left = text.saturating_sub(widest(&|entry| width(&entry.excerpt.focus)) + 4) / 2;
        let left = left.min(widest(&|entry| width(&entry.excerpt.left)));
        // In a wide window the answers stay near the words that they are about.
        let rest = widest(&|entry| width(&entry.excerpt.focus) + width(&entry.excerpt.right)) + 4;
        let right = (text - left).min(rest.max(NARROWEST_RIGHT));
        Self { label, left, right, answers, shift, glyphs }
    }

    /// The columns for excerpts whose answers stand on a line of their own.
    pub fn stacked(entries: &[Entry<'_>], cells: usize, shift: isize, glyphs: Glyphs) -> Self {
        let inline = Self::of(entries, cells, shift, glyphs);
        let text = cells.saturating_sub(inline.label);
        let left =
            entries.iter().map(|it| width(&it.excerpt.left)).max().unwrap_or(0).min(text / 2);
        Self { left, right: text - left, answers: [0; 3], ..inline }
    }

    pub fn answers_below(&self, entry: Entry<'_>) -> Line {
        let named = entry.answers().into_iter().filter(|(_, it)| it.width() > 0);
        // Three answers need the whole line.
        let indent = if entry.before.is_some() { 0 } else { self.label };
        named.fold(Line::default().gap(indent), |line, (name, answer)| {
            line.and(format!("  {name} "), Role::Faint).then(answer)
        })
    }

    pub fn line(&self, entry: Entry<'_>) -> Line {
        let Entry { label, excerpt, .. } = entry;
        let cells = self.left + self.right;
        let before = Line::plain(&excerpt.left);
        let start = before.width() as isize - self.left as isize + self.shift;
        let text = before.gap(1).then(bracketed(excerpt)).gap(1).and(&excerpt.right, Role::Plain);
        let text = match usize::try_from(start) {
            Ok(0) | Err(_) => Line::default().gap(start.min(0).unsigned_abs()).then(text),
            Ok(start) => Line::faint(self.glyphs.ellipsis()).then(text.slice(start + 1, cells + 1)),
        };
        let answer = |((name, answer), cells): ((&str, Line), usize)| match answer.width() {
            0 => Line::default().gap(cells),
            _ => Line::faint(format!("  {name} "))
                .then(answer)
                .head(cells, self.glyphs)
                .left_aligned(cells),
        };
        let start = label
            .tail(self.label - 1, self.glyphs)
            .left_aligned(self.label)
            .then(text.head(cells, self.glyphs).left_aligned(cells));
        entry.answers().into_iter().zip(self.answers).map(answer).fold(start, Line::then)
    }
}

/// `shift`, kept from scrolling all of the `excerpts` out of view.
pub fn bounded_shift<'a>(excerpts: impl Iterator<Item = &'a Excerpt>, shift: isize) -> isize {
    let parts = excerpts.flat_map(|it| [&it.left, &it.focus, &it.right, &it.got, &it.gold]);
    let longest = parts.map(|part| width(part)).max().unwrap_or(0) as isize;
    shift.clamp(-longest, longest)
}

fn bracketed(excerpt: &Excerpt) -> Line {
    if excerpt.focus.is_empty() {
        Line::default()
    } else {
        Line::of(format!("[{}]", excerpt.focus), Role::Focus)
    }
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
        let entries =
            excerpts.each_ref().map(|excerpt| Entry { label: &label, excerpt, before: None });
        let layout = Layout::of(&entries, 45, 0, Glyphs::Ascii);
        let lines = entries.map(|entry| layout.line(entry).text());
        assert_eq!(lines[0], "a:1     中 、 [比] 两 国      got v|p  gold j");
        assert_eq!(lines[1], "a:1 ~ 的 句子 [比] x          got v|p  gold j");
    }
}
