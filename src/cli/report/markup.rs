//! HTML and SVG that are built so that no text can become markup.

use std::fmt::{Display, Write};

use workbench::text::printable;

/// Well-formed markup. Text gets in only through [`text`] and attributes, which escape it.
#[derive(Clone, Debug, Default)]
pub struct Markup(String);

impl Markup {
    /// Markup that is part of this program.
    pub fn fixed(markup: &'static str) -> Self {
        Self(markup.to_owned())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromIterator<Markup> for Markup {
    fn from_iter<I: IntoIterator<Item = Markup>>(parts: I) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}

pub fn text(content: impl Display) -> Markup {
    let mut escaped = String::new();
    for (index, line) in content.to_string().split('\n').enumerate() {
        escaped.extend((index > 0).then_some('\n'));
        escaped += &quick_xml::escape::escape(printable(&line.replace('\t', " ")));
    }
    Markup(escaped)
}

/// An element whose content is still to come.
#[derive(Debug)]
pub struct Element {
    name: &'static str,
    attributes: String,
}

pub fn element(name: &'static str) -> Element {
    Element { name, attributes: String::new() }
}

impl Element {
    pub fn with(mut self, attribute: &'static str, value: impl Display) -> Self {
        let _ = write!(self.attributes, " {attribute}=\"{}\"", text(value).0);
        self
    }

    pub fn class(self, class: impl Display) -> Self {
        self.with("class", class)
    }

    /// Sets lengths of a drawing.
    pub fn at<const N: usize>(self, lengths: [(&'static str, f64); N]) -> Self {
        lengths.into_iter().fold(self, |it, (name, length)| it.with(name, format!("{length:.1}")))
    }

    pub fn holding(self, content: impl IntoIterator<Item = Markup>) -> Markup {
        let (Self { name, attributes }, content) = (self, Markup::from_iter(content).0);
        Markup(format!("<{name}{attributes}>{content}</{name}>"))
    }

    pub fn saying(self, content: impl Display) -> Markup {
        self.holding([text(content)])
    }

    pub fn empty(self) -> Markup {
        self.holding([])
    }
}

/// A table that scrolls sideways where the page is too narrow for it.
pub fn table<S: Display>(
    class: &'static str,
    header: impl IntoIterator<Item = S>,
    rows: impl IntoIterator<Item = Markup>,
) -> Markup {
    let header = element("tr").holding(header.into_iter().map(|title| element("th").saying(title)));
    let rows = rows.into_iter().map(|cells| element("tr").holding([cells]));
    let table = element("table").class(class).holding([header].into_iter().chain(rows));
    element("div").class("scroll").holding([table])
}

pub fn drawing(title: &str, [width, height]: [f64; 2], shapes: Vec<Markup>) -> Markup {
    let svg = element("svg").with("role", "img").with("aria-label", title);
    let svg = svg.at([("width", width), ("height", height)]).holding(shapes);
    element("div").class("scroll").holding([svg])
}

/// About how wide `text` is in a drawing.
pub fn width_of(text: &str) -> f64 {
    7.6 * unicode_width::UnicodeWidthStr::width(&*printable(text)) as f64
}
