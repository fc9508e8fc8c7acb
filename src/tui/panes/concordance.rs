//! A list of cited sentences, which can be grouped by kind of error and marked.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use ratatui::layout::Rect;
use rustc_hash::FxHashMap;
use workbench::engine::stats::commonest_first;
use workbench::engine::{Effect, Excerpt};
use workbench::text::Ordered;
use workbench::text::control::{Cancelled, Control};

use crate::tui::actions::{gold, sentences};
use crate::tui::bench::{Bench, Request};
use crate::tui::citation::Citation;
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, numbers};
use crate::tui::widgets::{List, MouseAction, kwic, toggle};
use crate::tui::worker::Memo;

const SIDEWAYS: isize = 8;
/// With fewer cells than this, a sentence cannot share its line with all that is said of it.
const ROOMY: usize = 100;

/// How a sentence is laid out, and on how many lines.
#[derive(Clone, Copy)]
enum Shape {
    Line = 1,
    Stacked = 2,
    Translation = 3,
    ChangedTranslation = 4,
}

/// Citations with the same answer and the same gold.
struct Kind {
    heading: Line,
    members: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Row {
    Kind(usize),
    Citation(usize),
}

#[derive(Default)]
pub struct Concordance {
    citations: Arc<[Citation]>,
    /// Goes up with each new list.
    serial: u64,
    excerpts: FxHashMap<usize, Excerpt>,
    is_grouped: bool,
    grouping: Memo<u64, Vec<Kind>>,
    kinds: Vec<Kind>,
    open_kinds: BTreeSet<usize>,
    marked: BTreeSet<usize>,
    rows: Vec<Row>,
    list: List,
    shift: isize,
}

impl Concordance {
    /// Shows another list from its top.
    pub fn show(&mut self, citations: Vec<Citation>) {
        (self.list, self.shift) = (List::default(), 0);
        self.open_kinds.clear();
        self.refresh(citations);
    }

    /// Shows a newer state of the same list, keeping the place.
    pub fn refresh(&mut self, citations: Vec<Citation>) {
        self.citations = citations.into();
        self.serial += 1;
        self.grouping.worker.abandon();
        self.is_grouped &= !self.citations.first().is_some_and(Citation::is_translation);
        self.excerpts.clear();
        self.kinds.clear();
        self.marked.clear();
        self.arrange();
    }

    pub fn len(&self) -> usize {
        self.citations.len()
    }

    pub fn is_empty(&self) -> bool {
        self.citations.is_empty()
    }

    pub fn update(&mut self, bench: &Bench) {
        if self.is_grouped
            && let Some(worker) = self.grouping.renew(self.serial)
        {
            let citations = Arc::clone(&self.citations);
            worker.compute(&bench.waker, move |control| kinds_of(&citations, control));
        }
        if let Some(kinds) = self.grouping.worker.latest() {
            self.kinds = kinds;
            self.arrange();
        }
    }

    fn arrange(&mut self) {
        let under = |(index, kind): (usize, &Kind)| {
            let members = kind.members.iter().filter(|_| self.open_kinds.contains(&index));
            [Row::Kind(index)]
                .into_iter()
                .chain(members.map(|&member| Row::Citation(member)))
                .collect_vec()
        };
        self.rows = match self.is_grouped && !self.kinds.is_empty() {
            true => self.kinds.iter().enumerate().flat_map(under).collect(),
            false => (0..self.len()).map(Row::Citation).collect(),
        };
        self.list.set_length(self.rows.len());
    }

    fn row(&self) -> Option<Row> {
        self.rows.get(self.list.index()).copied()
    }

    /// The selected row's citation, or all of the selected kind.
    fn under_selection(&self) -> Vec<usize> {
        match self.row() {
            Some(Row::Kind(kind)) => self.kinds[kind].members.clone(),
            Some(Row::Citation(index)) => vec![index],
            None => Vec::new(),
        }
    }

    pub fn selected(&self) -> Option<&Citation> {
        Some(
            &self.citations[match self.row()? {
                Row::Kind(kind) => *self.kinds[kind].members.first()?,
                Row::Citation(index) => index,
            }],
        )
    }

    /// The commands for the selected sentence, which work from another pane too.
    pub fn sentence_commands(&self) -> Vec<Command> {
        self.selected().map(sentences::commands).unwrap_or_default()
    }

    /// What a second click on the selected row does.
    fn opening(&self) -> Option<Command> {
        let selected = self.selected()?;
        match self.row()? {
            Row::Kind(_) => Some(Command::Open),
            Row::Citation(_) => {
                selected.stage.can_judge(selected.case().gold).then_some(Command::Compare)
            }
        }
    }

    pub fn commands(&self) -> Vec<Command> {
        use Command::*;
        let Some(selected) = self.selected() else { return Vec::new() };
        let mut commands = self.opening().into_iter().chain(self.sentence_commands()).collect_vec();
        if selected.evidence().is_some() && !selected.is_translation() {
            commands.insert(commands.len().min(3), Group);
            commands.extend([Mark, MarkAll]);
        }
        commands
            .into_iter()
            .chain([Export, ScrollLeft, ScrollRight])
            .chain(Command::MOVES)
            .collect()
    }

    pub fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match (command, self.row()) {
            (Command::Open, Some(Row::Kind(kind))) => {
                toggle(&mut self.open_kinds, &[kind]);
                self.arrange();
            }
            (Command::Compare, Some(Row::Citation(index))) => {
                bench.request(Request::Compare(Arc::clone(&self.citations), index));
            }
            (Command::Group, _) => {
                self.is_grouped = !self.is_grouped;
                self.list.select(0);
                self.arrange();
            }
            (Command::Mark, _) => {
                let members = self.under_selection();
                toggle(&mut self.marked, &members);
                self.list.obey(Command::Down);
            }
            (Command::MarkAll, _) => {
                toggle(&mut self.marked, &(0..self.citations.len()).collect_vec())
            }
            (Command::ScrollLeft, _) => self.shift -= SIDEWAYS,
            (Command::ScrollRight, _) => self.shift += SIDEWAYS,
            (Command::Export, _) => sentences::export(Arc::clone(&self.citations), bench),
            (Command::ApplyAnswer, _) => {
                let chosen = if self.marked.is_empty() {
                    self.under_selection()
                } else {
                    self.marked.iter().copied().collect()
                };
                let citations = chosen.into_iter().map(|index| self.citations[index].clone());
                gold::apply_answers(citations.collect(), bench)?;
            }
            _ if Command::MOVES.contains(&command) => self.list.obey(command),
            _ => self
                .selected()
                .map_or(Ok(()), |citation| sentences::obey(command, citation, bench))?,
        }
        Ok(())
    }

    /// Whether the pointer was over the list. Only a list that is `focused` opens a row.
    pub fn point(&mut self, pointer: Pointer, focused: bool, bench: &mut Bench) -> bool {
        let touch = self.list.point(pointer);
        if let Some(opening) =
            self.opening().filter(|_| touch == Some(MouseAction::Opened) && focused)
        {
            bench.request(Request::Run(opening));
        }
        touch.is_some()
    }

    /// Whether the sentence is marked, or what a candidate does to it.
    fn sign(&self, index: usize) -> Line {
        match self.citations[index].effect() {
            _ if self.marked.contains(&index) => Line::of("* ", Role::Focus),
            Some(Effect::Fixed) => Line::of("fixed  ", Role::Good),
            Some(Effect::Broken) => Line::of("broken ", Role::Bad),
            Some(Effect::StillWrong) => Line::of("wrong  ", Role::Doubtful),
            Some(Effect::StillRight) => Line::of("right  ", Role::Faint),
            None => Line::default().gap(if self.marked.is_empty() { 0 } else { 2 }),
        }
    }

    fn label(&self, index: usize, cells: usize) -> Line {
        let (sign, citation) = (self.sign(index), &self.citations[index]);
        let is_crowded = cells < ROOMY && citation.effect().is_some();
        if is_crowded { sign } else { sign.and(citation.place(), Role::Faint) }
    }

    fn shape(&self, cells: usize) -> Shape {
        match self.citations.first() {
            Some(first) if first.is_translation() => {
                first.before().map_or(Shape::Translation, |_| Shape::ChangedTranslation)
            }
            _ if self.is_grouped => Shape::Line,
            Some(first) if cells < ROOMY && first.has_long_answers() => Shape::Stacked,
            _ => Shape::Line,
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas, area: Rect, focused: bool) {
        let cells = usize::from(area.width).saturating_sub(3);
        let shape = self.shape(cells);
        let rows = self.rows[self.list.place(area, shape as usize)].to_vec();
        let mut labels = FxHashMap::default();
        for row in &rows {
            if let &Row::Citation(index) = row {
                self.excerpts.entry(index).or_insert_with(|| self.citations[index].excerpt());
                labels.insert(index, self.label(index, cells));
            }
        }
        let entry = |index: usize| kwic::Entry {
            label: &labels[&index],
            excerpt: &self.excerpts[&index],
            before: self.citations[index].before(),
        };
        let shown = labels.keys().map(|&index| entry(index)).collect_vec();
        self.shift = kwic::bounded_shift(shown.iter().map(|entry| entry.excerpt), self.shift);
        if matches!(shape, Shape::Translation | Shape::ChangedTranslation) {
            self.shift = self.shift.max(0);
        }
        let layout = match shape {
            Shape::Stacked => kwic::Layout::stacked(&shown, cells, self.shift, canvas.glyphs),
            _ => kwic::Layout::of(&shown, cells, self.shift, canvas.glyphs),
        };
        let cited = |index: usize| match shape {
            Shape::Line => vec![layout.line(entry(index))],
            Shape::Stacked => vec![layout.line(entry(index)), layout.answers_below(entry(index))],
            Shape::Translation | Shape::ChangedTranslation => {
                let signed = kwic::Entry { label: &self.sign(index), ..entry(index) };
                signed.as_translation(&self.citations[index].place(), self.shift)
            }
        };
        let lines = rows.iter().flat_map(|&row| match row {
            Row::Kind(kind) => vec![self.kind_line(kind)],
            Row::Citation(index) => cited(index),
        });
        let lines = lines.map(|line| Line::plain(" ").then(line)).collect_vec();
        self.list.draw_placed(canvas, lines, focused);
    }

    fn kind_line(&self, index: usize) -> Line {
        let kind = &self.kinds[index];
        let is_marked = kind.members.iter().all(|member| self.marked.contains(member));
        let sign = if self.open_kinds.contains(&index) { "-" } else { "+" };
        Line::of(if is_marked { "*" } else { sign }, Role::Focus).then(kind.heading.clone())
    }
}

fn kinds_of(citations: &[Citation], control: &Control) -> Result<Vec<Kind>, Cancelled> {
    let mut groups: FxHashMap<(String, String), Vec<(usize, String)>> = FxHashMap::default();
    for (index, citation) in citations.iter().enumerate() {
        control.check()?;
        let Excerpt { got, gold, focus, .. } = citation.excerpt();
        groups.entry((got, gold)).or_default().push((index, focus));
    }
    let kind = |((got, gold), members): ((String, String), Vec<(usize, String)>)| {
        let words = members.iter().map(|(_, focus)| focus).counts();
        let commonest = commonest_first(words).take(12);
        let answers = Line::faint("  got ")
            .and(got, Role::Heading)
            .and("  gold ", Role::Faint)
            .and(gold, Role::Good);
        let heading = Line::plain(numbers::count(members.len()))
            .right_aligned(7)
            .then(answers.left_aligned(22));
        let heading = heading
            .gap(2)
            .and(commonest.map(|(word, count)| format!("{word} {count}")).join(", "), Role::Faint);
        Kind { heading, members: members.into_iter().map(|(index, _)| index).collect() }
    };
    Ok(groups
        .into_iter()
        .map(kind)
        .ordered_by_key(|kind| (Reverse(kind.members.len()), kind.members[0]))
        .collect())
}
