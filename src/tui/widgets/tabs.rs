//! A row of tabs as a pane's title.

use ratatui::layout::Rect;

use crate::tui::input::{Gesture, Pointer};
use crate::tui::paint::{Canvas, Line, Role};

/// A tab's label: in brackets and the role `current` if it has one, and else `resting`.
pub fn tab(label: &str, current: Option<Role>, resting: Role) -> Line {
    match current {
        Some(role) => Line::of(format!("[{label}]"), role),
        None => Line::of(format!(" {label} "), resting),
    }
}

#[derive(Clone, Debug, Default)]
pub struct Tabs {
    area: Rect,
    /// The column at which each tab ends.
    ends: Vec<usize>,
}

impl Tabs {
    /// Draws the tabs on the top row of `area`, and gives the rest.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        labels: &[String],
        current: usize,
        focused: bool,
    ) -> Rect {
        let mut title = Line::default();
        let role = if focused { Role::Accent } else { Role::Heading };
        self.ends.clear();
        for (index, label) in labels.iter().enumerate() {
            title.append(tab(label, (index == current).then_some(role), Role::Faint));
            self.ends.push(title.width() + 2);
        }
        self.area = Rect { height: area.height.min(1), ..area };
        canvas.pane(area, title)
    }

    pub fn clicked(&self, pointer: Pointer) -> Option<usize> {
        let (column, _) =
            pointer.within(self.area).filter(|_| pointer.gesture == Gesture::Click)?;
        self.ends.iter().position(|&end| column < end)
    }
}
