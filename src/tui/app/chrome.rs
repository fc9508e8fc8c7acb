//! What surrounds every view: stages and figures above; the tour, messages and hints below.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use workbench::StageKind;

use super::App;
use crate::tui::input::Command;
use crate::tui::paint::{
    Canvas, Glyphs, Line, Role, cut_bottom, cut_left, cut_top, inset, numbers,
};
use crate::tui::views::Place;
use crate::tui::widgets::tab;

const SMALLEST: (u16, u16) = (40, 12);
const MOST_MESSAGE_ROWS: usize = 3;

fn fit(tabs: &[Line], room: Rect) -> bool {
    tabs.iter().map(Line::width).sum::<usize>() <= room.width.into()
}

fn capitalised(name: impl ToString) -> String {
    let mut name = name.to_string();
    name[..1].make_ascii_uppercase();
    name
}

impl App {
    /// Draws a frame, and says where the cursor goes.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let theme = self.look.theme.clone();
        let mut canvas = Canvas::new(buffer, &theme, self.look.glyphs);
        let area = canvas.area();
        if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
            let advice =
                format!("The window is too small: {}x{} at least.", SMALLEST.0, SMALLEST.1);
            canvas.put_all(area, &Line::plain(advice).wrapped(area.width.into()));
            return None;
        }
        let (header, rest) = cut_top(area, 2);
        let (rest, hints) = cut_bottom(rest, 1);
        canvas.tint(header, Role::Bar);
        self.draw_stages(&mut canvas, inset(header));
        self.draw_places(&mut canvas, inset(cut_top(header, 1).1));
        let body = self.draw_tour(&mut canvas, rest);
        self.views.current_mut().draw(&mut canvas, body, &self.bench);
        if let Some(activity) = self.activity() {
            let line = Line::of(format!(" {activity} "), Role::Doubtful);
            let corner = cut_left(cut_top(body, 1).0, usize::from(body.width) - line.width()).1;
            canvas.clear(corner, Role::Text);
            canvas.put(corner, 0, &line);
        }
        self.popups.iter_mut().for_each(|popup| popup.draw(&mut canvas, body, &self.bench));
        self.draw_messages(&mut canvas, body);
        canvas.tint(hints, Role::Bar);
        self.draw_hints(&mut canvas, inset(hints));
        self.hotspots = canvas.hotspots;
        canvas.caret
    }

    /// The stage's figure against no rules, and as much else as fits into `cells`.
    fn headline(&self, cells: usize) -> Line {
        let board = self.bench.board();
        let Some(own) = board.standing.as_ref().and_then(|it| it.comparison.headline) else {
            return Line::default();
        };
        let dev = board.dev.as_ref().and_then(|dev| dev.comparison.headline);
        let main = numbers::figure(own).gap(1).then(numbers::against_no_rules(own));
        let named = Line::faint(self.bench.stage.headline()).gap(1).then(main.clone());
        let in_sample = own.in_sample.map(|it| format!("  in sample {:.2}", it * 100.0));
        let dev_figure = dev.map(|dev| Line::faint("  dev ").then(numbers::figure(dev)));
        let dev_figure = dev_figure.unwrap_or_default();
        let dev_gain = dev.map(|dev| Line::plain(" ").then(numbers::points(dev.gain())));
        let both = named.clone().then(dev_figure.clone()).then(dev_gain.unwrap_or_default());
        let forms = [
            both.clone().and(in_sample.unwrap_or_default(), Role::Faint),
            both,
            named.then(dev_figure.clone()),
            main.clone().then(dev_figure),
            main,
        ];
        forms.into_iter().find_or_last(|form| form.width() <= cells).unwrap_or_default()
    }

    /// Each of `tabs` after the key that leads to it.
    fn with_keys(&self, tabs: Vec<Line>, commands: impl IntoIterator<Item = Command>) -> Vec<Line> {
        let keyed = |(tab, command): (Line, Command)| {
            let key = self.bench.keymap.key_for(command, false).map(|key| format!(" {key}"));
            Line::faint(key.unwrap_or_default()).then(tab)
        };
        tabs.into_iter().zip(commands).map(keyed).collect()
    }

    fn draw_stages(&self, canvas: &mut Canvas, area: Rect) {
        let workspace = &self.bench.workspace;
        let name = Line::of(workspace.name(), Role::Heading)
            .head(usize::from(area.width) / 6, canvas.glyphs);
        let name = name.and(if workspace.is_modified() { "*" } else { " " }, Role::Doubtful);
        let mut room = canvas.put_button(area, &name, Command::Save);
        let active = workspace.active_stages();
        let tabs = |letters: usize| {
            let label = |stage: StageKind| {
                let is_current = stage == self.bench.stage;
                let name: String = capitalised(stage)
                    .chars()
                    .take(if is_current { usize::MAX } else { letters })
                    .collect();
                let resting = if active.contains(&stage) { Role::Plain } else { Role::Faint };
                tab(&name, is_current.then_some(Role::Accent), resting)
            };
            StageKind::all().map(label).collect_vec()
        };
        let shortest: usize = tabs(1).iter().map(Line::width).sum();
        let headline = self.headline(usize::from(room.width).saturating_sub(shortest + 1));
        room = canvas.put_right(room, &Line::plain(" ").then(headline));
        let keyed = self.with_keys(tabs(usize::MAX), Command::STAGES);
        let forms = [keyed].into_iter().chain([usize::MAX, 3, 1].map(tabs));
        let tabs = { forms }.find_or_last(|tabs| fit(tabs, room)).unwrap_or_default();
        for (tab, command) in tabs.iter().zip(Command::STAGES) {
            room = canvas.put_button(room, tab, command);
        }
    }

    fn draw_places(&self, canvas: &mut Canvas, area: Rect) {
        let flagged = self.bench.board().flagged();
        let to_review = self.bench.queue.pending(&self.bench.workspace, self.bench.stage).len();
        let mut counts = Line::default();
        if self.bench.standing().is_some() {
            counts = counts.gap(2).then(numbers::tally(flagged, "flagged", Role::Bad));
        }
        if to_review > 0 {
            counts = counts.gap(2).then(numbers::tally(to_review, "to review", Role::Good));
        }
        let mut room = canvas.put_right(area, &counts);
        for (tab, command) in self.place_tabs(room, canvas.glyphs) {
            room = canvas.put_button(room, &tab, command);
        }
    }

    /// The places' tabs, as roomy as they can be. Where some are left out, one leads to the rest.
    fn place_tabs(&self, room: Rect, glyphs: Glyphs) -> Vec<(Line, Command)> {
        let (commands, current) = (Place::ALL.map(Place::command), self.views.place().command());
        let roomy_tab = |place: Command| {
            tab(&capitalised(place), (place == current).then_some(Role::Accent), Role::Plain)
        };
        let roomy = commands.map(roomy_tab);
        let tight = |place: Command| match place == current {
            true => roomy_tab(place).gap(1),
            false => Line::plain(capitalised(place)).gap(1),
        };
        let forms =
            [self.with_keys(roomy.to_vec(), commands), roomy.into(), commands.map(tight).into()];
        if let Some(tabs) = forms.into_iter().find(|tabs| fit(tabs, room)) {
            return tabs.into_iter().zip(commands).collect();
        }
        let mut tabs = commands.map(|place| (tight(place), place)).to_vec();
        tabs.push((Line::faint(glyphs.ellipsis()), Command::Screens));
        while !fit(&tabs.iter().map(|(tab, _)| tab.clone()).collect_vec(), room)
            && let Some(last) =
                tabs.iter().rposition(|(_, place)| ![current, Command::Screens].contains(place))
        {
            tabs.remove(last);
        }
        tabs
    }

    /// What is going on in the background, if anything is.
    pub(super) fn activity(&self) -> Option<String> {
        let share = |(done, total): (usize, usize)| {
            let share = (done * 100).checked_div(total).filter(|&share| share > 0);
            share.map(|share| format!(" {share}%")).unwrap_or_default()
        };
        let (bench, scoring) = (&self.bench, self.bench.scoreboard.progress());
        match (scoring, bench.queue.progress()) {
            _ if bench.is_reloading() => Some("reading".to_owned()),
            (Some(progress), _) if !bench.board().is_current => {
                Some(format!("scoring{}", share(progress)))
            }
            (_, Some(_)) => Some("learning".to_owned()),
            (Some(progress), _) => Some(format!("gains{}", share(progress))),
            (None, None) => None,
        }
    }

    fn draw_tour(&self, canvas: &mut Canvas, area: Rect) -> Rect {
        let Some(tour) = self.tour else { return area };
        let lines = self.bench.advice(tour.text()).wrapped(inset(area).width.into());
        let (body, banner) = cut_bottom(area, lines.len() + 1);
        canvas.tint(banner, Role::Popup);
        let heading =
            Line::of(tour.heading(), Role::Good).then(self.bench.advice("  ({tour} ends it)"));
        let text = canvas.pane(banner, heading);
        canvas.put_all(inset(text), &lines);
        body
    }

    fn draw_messages(&self, canvas: &mut Canvas, body: Rect) {
        let cells = inset(body).width.into();
        let (mut lines, mut untold) = (Vec::new(), self.bench.messages.shown().len());
        for message in self.bench.messages.shown().map(|message| message.wrapped(cells)) {
            if !lines.is_empty()
                && lines.len() + message.len() + usize::from(untold > 1) > MOST_MESSAGE_ROWS
            {
                lines.push(
                    Line::faint(format!("and {untold} more: "))
                        .then(self.bench.advice("{messages}")),
                );
                break;
            }
            lines.extend(message);
            untold -= 1;
        }
        let area = cut_bottom(body, lines.len().min(usize::from(body.height) / 2)).1;
        canvas.clear(area, Role::Popup);
        canvas.put_all(inset(area), &lines);
    }

    fn draw_hints(&self, canvas: &mut Canvas, area: Rect) {
        let (keymap, typing, active) =
            (&self.bench.keymap, self.front().is_typing(), self.active_commands());
        let hint = |command: Command| {
            let (key, words) = (keymap.key_for(command, typing)?, &keymap.binding(command).hint);
            let works = !words.is_empty() && keymap.command_for(key, &active) == Some(command);
            works.then(|| {
                (
                    command,
                    Line::of(key.to_string(), Role::Accent).gap(1).and(words, Role::Plain).gap(2),
                )
            })
        };
        let own = self.front().hints(&self.bench).into_iter();
        let last = [Command::Cancel, Command::Back, Command::Palette, Command::Help];
        let last = last
            .into_iter()
            .filter(|&command| command != Command::Back || self.views.can_go_back());
        let last = last
            .filter(|&command| command != Command::Palette || !typing && !self.views.can_go_back());
        let last = last.filter_map(hint).collect_vec();
        let reserved: usize = last.iter().map(|(_, line)| line.width()).sum();
        let mut spare = (usize::from(area.width) + 2).saturating_sub(reserved);
        let fitting = own
            .unique()
            .filter(|own| last.iter().all(|(command, _)| command != own))
            .filter_map(hint)
            .take_while(|(_, line)| {
                let fits = line.width() <= spare;
                spare = spare.saturating_sub(line.width());
                fits
            });
        let mut room = area;
        for (command, line) in fitting.collect_vec().iter().chain(&last) {
            room = canvas.put_button(room, &line.slice(0, line.width() - 2), *command);
            room = cut_left(room, 2).1;
        }
    }
}
