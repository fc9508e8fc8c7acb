//! Text as a terminal lays it out. The screen's own crate is not optimised, so its innermost
//! loops are here, and not generic.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

pub fn graphemes(text: &str) -> Box<dyn Iterator<Item = &str> + '_> {
    Box::new(text.graphemes(true))
}

/// The cells of a terminal that printable `text` takes.
pub fn screen_width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.graphemes(true).map(str::width).sum() }
}
