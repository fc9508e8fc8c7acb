//! Corpora in XML. A block is a run of sentences cut out of the document, so it may close elements
//! that it did not open, and leave others open.

pub mod flex;
pub mod tei;

use std::borrow::Cow;

use itertools::Itertools;
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use rulebench_text::limits::TREE_DEPTH;

use super::collector::Fault;

/// An element, or with no name a run of text.
#[derive(Debug, Default)]
struct Node {
    /// In lower case, and without its namespace.
    name: String,
    attributes: Vec<(String, String)>,
    text: String,
    children: Vec<Node>,
    /// Counted from 0 within the block.
    line: usize,
    is_closed: bool,
}

impl Node {
    /// A node that holds all of `block`.
    fn parse(block: &str) -> Result<Self, Fault> {
        let mut reader = Reader::from_str(block);
        let config = reader.config_mut();
        (config.check_end_names, config.allow_unmatched_ends) = (false, true);
        (config.expand_empty_elements, config.allow_dangling_amp) = (true, true);
        let (mut root, mut open) = (Self::default(), Vec::<Self>::new());
        let (mut line, mut counted) = (0, 0);
        loop {
            let position = (reader.buffer_position() as usize).clamp(counted, block.len());
            line += block.as_bytes()[counted..position].iter().filter(|&&it| it == b'\n').count();
            counted = position;
            let event = reader.read_event();
            let text = match event.map_err(|error| Fault::new(line, format!("bad XML: {error}")))? {
                Event::Eof => break,
                Event::Start(tag) => {
                    TREE_DEPTH.admit(open.len() + 1).map_err(|limit| Fault::new(line, limit))?;
                    open.push(Self::opened(&tag, line));
                    continue;
                }
                Event::End(tag) => {
                    let name = tag.local_name().as_ref().to_lowercase();
                    if let Some(depth) = open.iter().rposition(|node| node.name == name) {
                        open[depth].is_closed = true;
                        root.adopt(&mut open, depth);
                    }
                    continue;
                }
                Event::Text(text) => String::from(&*text),
                Event::CData(text) => String::from(&*text),
                Event::GeneralRef(name) => unescaped(&format!("&{};", &*name)).into_owned(),
                _ => continue,
            };
            let children = &mut open.last_mut().unwrap_or(&mut root).children;
            match children.last_mut().filter(|last| last.name.is_empty()) {
                Some(last) => last.text += &text,
                None => children.push(Self { text, line, ..Self::default() }),
            }
        }
        root.adopt(&mut open, 0);
        Ok(root)
    }

    fn opened(tag: &BytesStart<'_>, line: usize) -> Self {
        let attributes = tag.html_attributes().flatten().map(|it| {
            let value = unescaped(&it.value).split_whitespace().join(" ");
            (it.key.local_name().as_ref().to_lowercase(), value)
        });
        let name = tag.local_name().as_ref().to_lowercase();
        Self { name, attributes: attributes.collect(), line, ..Self::default() }
    }

    /// Gives each of the `open` elements from `depth` on to its mother, which for the first is `self`.
    fn adopt(&mut self, open: &mut Vec<Self>, depth: usize) {
        while open.len() > depth
            && let Some(node) = open.pop()
        {
            open.last_mut().unwrap_or(self).children.push(node);
        }
    }

    fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, value)| key == name && !value.is_empty());
        found.map(|(_, value)| value.as_str())
    }

    fn children_named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> + Clone {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The text in it, on one line. Line breaks between its elements only lay out the file.
    fn content(&self, is_left_out: fn(&Self) -> bool) -> String {
        fn gather(node: &Node, is_left_out: fn(&Node) -> bool, text: &mut String) {
            *text += if node.text.contains('\n') { node.text.trim() } else { &node.text };
            let most = if node.name == "choice" { 1 } else { usize::MAX };
            let kept = node
                .children
                .iter()
                .filter(|it| !is_left_out(it) && (most > 1 || !it.name.is_empty()));
            kept.take(most).for_each(|child| gather(child, is_left_out, text));
        }
        let mut text = String::new();
        gather(self, is_left_out, &mut text);
        text.split_whitespace().join(" ")
    }

    fn check_closed(&self) -> Result<(), Fault> {
        let cause = || format!("<{0}> has no </{0}>", self.name);
        if self.is_closed { Ok(()) } else { Err(Fault::new(self.line, cause())) }
    }
}

/// The name of the document's first element, if `preview` starts with markup.
pub fn root(preview: &str) -> Option<&str> {
    let mut rest = preview.trim_start().strip_prefix('<')?;
    while rest.starts_with(['?', '!']) {
        rest = if rest.starts_with("!--") { rest.split_once("-->")?.1 } else { rest };
        rest = rest.split_once('<')?.1;
    }
    let name = rest.split([' ', '\t', '\n', '>', '/']).next()?.rsplit(':').next()?;
    Some(name).filter(|name| name.starts_with(|first: char| first.is_ascii_alphabetic()))
}

/// `text` with the characters that its entities stand for. Any other `&` is itself.
#[inline]
pub fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains('&') {
        return text.into();
    }
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let resolved = piece.split_once(';').and_then(|(name, rest)| {
            let entity = if name == "nbsp" { "&#160;".to_owned() } else { format!("&{name};") };
            let character = unescape(&entity).ok()?.into_owned();
            (!character.contains(char::is_control)).then(|| character + rest)
        });
        plain += &resolved.unwrap_or_else(|| format!("&{piece}"));
    }
    plain.into()
}
