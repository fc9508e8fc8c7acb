//! The rule list, with its order and filters.

use std::cell::Cell;
use std::cmp::Reverse;
use std::rc::Rc;

use itertools::Itertools;
use ratatui::layout::Rect;
use strum::IntoEnumIterator;
use workbench::engine::scoring::Rating;
use workbench::rules::{Rule, RuleId};
use workbench::text::Order;

use super::columns::Columns;
use crate::tui::bench::{Bench, Board, Scoreboard};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_top, inset, numbers};
use crate::tui::popups::{Choice, Picker};
use crate::tui::widgets::{Editor, List, MouseAction, RATINGS, fuzzy_matches, look_of, title};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumIter)]
#[strum(serialize_all = "lowercase")]
enum Sort {
    #[default]
    #[strum(to_string = "order as written")]
    Written,
    Name,
    Firings,
    Errors,
    Rate,
    Gain,
    Rank,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Filter {
    #[default]
    All,
    Flagged,
    Only(Rating),
}

impl Filter {
    fn admits(self, rating: Option<Rating>) -> bool {
        match self {
            Self::All => true,
            Self::Flagged => rating.is_some_and(Rating::is_flagged),
            Self::Only(wanted) => rating == Some(wanted),
        }
    }
}

/// What the rows were made from.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Basis {
    sort: Sort,
    filter: Filter,
    edition: u64,
    updates: u64,
}

#[derive(Default)]
pub struct RuleList {
    pub finder: Editor,
    /// Shared with the menus that set them.
    sort: Rc<Cell<Sort>>,
    filter: Rc<Cell<Filter>>,

    basis: Option<Basis>,
    rows: Vec<RuleId>,
    list: List,
    /// A rule that is listed whatever the filters say, so that mending it does not hide it.
    kept: Option<RuleId>,
    /// Whether the user has yet to choose a rule in this stage.
    is_untouched: bool,
}

impl RuleList {
    pub fn selected(&self) -> Option<RuleId> {
        self.rows.get(self.list.index()).copied()
    }

    pub fn reset(&mut self) {
        *self = Self { sort: Rc::clone(&self.sort), is_untouched: true, ..Self::default() };
    }

    pub fn is_narrowed(&self) -> bool {
        self.filter.get() != Filter::All || !self.finder.text().is_empty()
    }

    pub fn widen(&mut self) {
        self.filter.set(Filter::All);
        (self.finder, self.basis) = (Editor::default(), None);
    }

    pub fn show_as_written(&mut self) {
        self.sort.set(Sort::Written);
        self.widen();
    }

    pub fn retype(&mut self, edit: impl FnOnce(&mut Editor)) {
        edit(&mut self.finder);
        (self.basis, self.kept, self.is_untouched) = (None, None, false);
        self.rows.clear();
        self.list.select(0);
    }

    pub fn reveal(&mut self, rule: RuleId, bench: &Bench) {
        if self.selected() != Some(rule) {
            self.kept = Some(rule);
            self.arrange(bench);
        }
        (self.kept, self.is_untouched) = (Some(rule), false);
    }

    pub fn obey(&mut self, command: Command) {
        self.list.obey(command);
        (self.kept, self.is_untouched) = (self.selected(), false);
    }

    pub fn point(&mut self, pointer: Pointer) -> Option<MouseAction> {
        let touch = self.list.point(pointer)?;
        (self.kept, self.is_untouched) = (self.selected(), false);
        Some(touch)
    }

    pub fn choose_sort(&self, bench: &mut Bench) {
        let choices = Sort::iter()
            .map(|sort| Choice::setting(Line::plain(sort.to_string()), &self.sort, sort));
        bench.pop_up(Picker::finder("Sort the list by", choices.collect()));
    }

    pub fn choose_filter(&self, bench: &mut Bench) {
        let all = Choice::setting(Line::plain("  all rules"), &self.filter, Filter::All);
        let by_rating = RATINGS.iter().map(|look| {
            let label = Line::of(look.sign, look.role).gap(1).and(look.name, Role::Plain);
            Choice::setting(label, &self.filter, Filter::Only(look.rating))
        });
        bench.pop_up(Picker::finder("Show", [all].into_iter().chain(by_rating).collect()));
    }

    pub fn toggle_flagged(&self) {
        self.filter
            .update(|filter| if filter == Filter::Flagged { Filter::All } else { Filter::Flagged });
    }

    pub fn update(&mut self, bench: &Bench) {
        let (sort, filter, Scoreboard { edition, updates, .. }) =
            (self.sort.get(), self.filter.get(), &bench.scoreboard);
        let basis = Basis { sort, filter, edition: *edition, updates: *updates };
        let earlier = self.basis.replace(basis);
        if earlier == Some(basis) {
            return;
        }
        // Another order or a new filter starts from the top; lifting a filter keeps the place.
        if earlier
            .is_some_and(|was| was.sort != sort || was.filter != filter && filter != Filter::All)
        {
            self.kept = None;
            self.list.select(0);
        }
        if self.is_untouched && bench.standing().is_some() {
            let is_flagged =
                |rule: &&Rule| bench.board().rating(rule.id).is_some_and(Rating::is_flagged);
            (self.kept, self.is_untouched) =
                (bench.file().rules().iter().find(is_flagged).map(|rule| rule.id), false);
        }
        self.arrange(bench);
    }

    fn arrange(&mut self, bench: &Bench) {
        let (file, board) = (bench.file(), bench.board());
        let sought = self.finder.text().trim();
        let by_name = fuzzy_matches(sought, file.rules().iter().map(|rule| rule.id.as_str()));
        let by_text = file
            .rules()
            .iter()
            .positions(|rule| file.text(rule).contains(sought) || Some(rule.id) == self.kept);
        let passes = |rule: &RuleId| {
            Some(*rule) == self.kept || self.filter.get().admits(board.rating(*rule))
        };
        let mut rows = by_name
            .into_iter()
            .chain(by_text)
            .unique()
            .map(|place| file.rules()[place].id)
            .filter(passes)
            .collect_vec();
        sort(&mut rows, self.sort.get(), board);
        self.list.set_length(rows.len());
        self.list.select(
            rows.iter().position(|rule| Some(*rule) == self.kept).unwrap_or(self.list.index()),
        );
        self.rows = rows;
        self.kept = self.selected();
    }

    fn name(&self, bench: &Bench) -> String {
        let admitted = |rule: &&RuleId| self.filter.get().admits(bench.board().rating(**rule));
        let [shown, total] =
            [self.rows.iter().filter(admitted).count(), bench.file().rules().len()]
                .map(numbers::count);
        let which = match self.filter.get() {
            Filter::All if self.finder.text().is_empty() => format!("Rules ({shown})"),
            Filter::All => format!("{shown} of {total}"),
            Filter::Flagged => format!("Flagged ({shown})"),
            Filter::Only(rating) => format!("{} ({shown})", look_of(rating).name),
        };
        match self.sort.get() {
            Sort::Written => which,
            sort if self.is_narrowed() => format!("{which} by {sort}"),
            sort => format!("{shown} by {sort}"),
        }
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        bench: &Bench,
        focused: bool,
        finding: bool,
    ) {
        let columns = Columns::new(inset(area).width.into(), bench, canvas.glyphs);
        let heading = if self.rows.is_empty() { Line::default() } else { columns.heading() };
        let name = title(self.name(bench), focused || finding);
        let top = area;
        let mut area = canvas.pane(
            area,
            name.head(columns.cells.saturating_sub(heading.width() + 1), canvas.glyphs),
        );
        canvas.put_right(inset(top), &heading);
        if finding || !self.finder.text().is_empty() {
            self.finder.draw_labelled(
                canvas,
                inset(area),
                "/",
                "part of a name, or a word in a rule",
                finding,
            );
            area = cut_top(area, 1).1;
        }
        self.list.draw(canvas, area, focused || finding, |row| {
            columns.row(self.rows[row], bench.board())
        });
        let advice = match self.rows.is_empty() {
            false => return,
            true if self.is_narrowed() => "No rule is like that. {back} lists them all again.",
            true if bench.has_gold() => {
                "No rules yet. {new} writes one, and {learn} learns some from the gold."
            }
            true => "No rules yet. {new} writes one.",
        };
        canvas.advise(area, &bench.advice(advice));
    }
}

/// Each order puts first what most needs looking at.
fn sort(rows: &mut [RuleId], by: Sort, board: &Board) {
    let counts = |rule: &RuleId| board.score(*rule).map(|score| score.counts).unwrap_or_default();
    match by {
        Sort::Written => {}
        Sort::Name => rows.order_by_key(|rule| rule.as_str()),
        Sort::Firings => rows.order_by_key(|rule| Reverse(counts(rule).fired)),
        Sort::Errors => rows.order_by_key(|rule| Reverse(counts(rule).wrong())),
        Sort::Rate => rows.order_by(|a, b| {
            counts(a).rate().unwrap_or(2.0).total_cmp(&counts(b).rate().unwrap_or(2.0))
        }),
        Sort::Gain => rows.order_by_key(|rule| {
            board.score(*rule).and_then(|score| score.gain).unwrap_or(i64::MAX)
        }),
        Sort::Rank => rows.order_by_key(|rule| {
            board.score(*rule).and_then(|score| score.rank).unwrap_or(usize::MAX)
        }),
    }
}
