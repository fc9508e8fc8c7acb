//! Text measured in terminal cells, and the means to put it on the screen.

mod canvas;
mod columns;
mod glyphs;
mod line;
pub mod numbers;
mod theme;

pub use canvas::{Canvas, cut_bottom, cut_left, cut_top, inset};
pub use columns::{Align, tabulate};
pub use glyphs::{Glyphs, Joint};
pub use line::{Line, width};
pub use theme::{Role, Theme};
