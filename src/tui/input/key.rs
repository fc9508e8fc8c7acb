//! Keys, as terminals send them and as people write them, and the mouse.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;
use serde::Deserialize;
use workbench::text::fold_width;

const NAMES: [(&str, KeyCode); 15] = [
    ("enter", KeyCode::Enter),
    ("esc", KeyCode::Esc),
    ("tab", KeyCode::Tab),
    ("space", KeyCode::Char(' ')),
    ("backspace", KeyCode::Backspace),
    ("delete", KeyCode::Delete),
    ("insert", KeyCode::Insert),
    ("up", KeyCode::Up),
    ("down", KeyCode::Down),
    ("left", KeyCode::Left),
    ("right", KeyCode::Right),
    ("home", KeyCode::Home),
    ("end", KeyCode::End),
    ("pageup", KeyCode::PageUp),
    ("pagedown", KeyCode::PageDown),
];
const PREFIXES: [(&str, KeyModifiers); 3] = [
    ("ctrl-", KeyModifiers::CONTROL),
    ("alt-", KeyModifiers::ALT),
    ("shift-", KeyModifiers::SHIFT),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Key {
    code: KeyCode,
    modifiers: KeyModifiers,
}

impl Key {
    pub const ESCAPE: Self = Self { code: KeyCode::Esc, modifiers: KeyModifiers::NONE };

    fn new(code: KeyCode, modifiers: KeyModifiers) -> Self {
        // Windows reports AltGr, which types characters, as Ctrl and Alt together.
        let alt_gr = modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT);
        match code {
            KeyCode::BackTab => Self { code: KeyCode::Tab, modifiers: KeyModifiers::SHIFT },
            KeyCode::Char(_) if alt_gr && cfg!(windows) => {
                Self { code, modifiers: KeyModifiers::NONE }
            }
            KeyCode::Char(letter) if modifiers.contains(KeyModifiers::SHIFT) => Self {
                code: KeyCode::Char(letter.to_ascii_uppercase()),
                modifiers: modifiers - KeyModifiers::SHIFT,
            },
            _ => Self { code, modifiers },
        }
    }

    /// The character that the key types.
    pub fn character(self) -> Option<char> {
        self.code.as_char().filter(|_| self.modifiers.is_empty())
    }

    /// An input method may be on while commands are given, so `：` counts as `:`.
    pub fn narrowed(self) -> Self {
        self.character()
            .map_or(self, |typed| Self { code: KeyCode::Char(fold_width(typed)), ..self })
    }

    /// A terminal sends Alt with a key just as it sends Escape and then that key.
    pub fn without_alt(self) -> Option<Self> {
        let modifiers = self.modifiers - KeyModifiers::ALT;
        (modifiers != self.modifiers).then_some(Self { modifiers, ..self })
    }
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        Self::new(event.code, event.modifiers)
    }
}

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let (mut name, mut modifiers) = (text.as_str(), KeyModifiers::NONE);
        while let Some((prefix, modifier)) =
            PREFIXES.iter().find(|(prefix, _)| name.starts_with(prefix))
        {
            (name, modifiers) = (&name[prefix.len()..], modifiers | *modifier);
        }
        let named =
            NAMES.iter().find(|(known, _)| name.eq_ignore_ascii_case(known)).map(|(_, code)| *code);
        let function = || name.strip_prefix(['f', 'F'])?.parse().ok().map(KeyCode::F);
        let code = named.or_else(function).or_else(|| name.parse().ok().map(KeyCode::Char));
        code.map(|code| Self::new(code, modifiers)).ok_or_else(|| {
            format!("`{text}` is not a key; keys are written like x, ctrl-x, f5 or enter")
        })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (prefix, _) in
            PREFIXES.iter().filter(|(_, modifier)| self.modifiers.contains(*modifier))
        {
            formatter.write_str(prefix)?;
        }
        match (NAMES.iter().find(|(_, code)| *code == self.code), self.code) {
            (Some((name, _)), _) => formatter.write_str(name),
            (None, KeyCode::F(number)) => write!(formatter, "f{number}"),
            (None, code) => code.fmt(formatter),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    Click,
    /// The wheel, by this many rows down.
    Wheel(isize),
}

#[derive(Clone, Copy, Debug)]
pub struct Pointer {
    pub at: Position,
    pub gesture: Gesture,
}

impl Pointer {
    pub fn of(event: MouseEvent) -> Option<Self> {
        let gesture = match event.kind {
            MouseEventKind::Down(MouseButton::Left) => Gesture::Click,
            MouseEventKind::ScrollUp => Gesture::Wheel(-1),
            MouseEventKind::ScrollDown => Gesture::Wheel(1),
            _ => return None,
        };
        Some(Self { at: Position::new(event.column, event.row), gesture })
    }

    /// The column and row within `area`, if the pointer is over it.
    pub fn within(self, area: ratatui::layout::Rect) -> Option<(usize, usize)> {
        area.contains(self.at).then(|| ((self.at.x - area.x).into(), (self.at.y - area.y).into()))
    }
}
