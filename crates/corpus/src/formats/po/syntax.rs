//! The syntax of a catalogue, as `msgfmt` has it. Line ends and blank lines mean nothing between
//! keywords and strings.

use rulebench_text::Encoding;

use crate::formats::collector::Fault;
use crate::formats::quote;

/// Follows a catalogue line by line, to tell where its entries start.
#[derive(Debug, Default)]
pub struct Progress {
    has_translation: bool,
    /// Whether the last line ended in a backslash.
    is_continued: bool,
}

impl Progress {
    /// Whether `line`, the next, comes after a whole entry and is no part of it.
    pub fn starts_entry(&mut self, line: &str) -> bool {
        let line = uncommented(line);
        let goes_on = std::mem::replace(&mut self.is_continued, line.ends_with('\\'))
            || line.is_empty()
            || line.starts_with(['"', '['])
            || line.starts_with("msgstr");
        let starts = self.has_translation && !goes_on;
        let keywords = line.split('"').step_by(2);
        let translates = !line.starts_with('#') && { keywords }.any(|it| it.contains("msgstr"));
        self.has_translation = self.has_translation && !starts || translates;
        starts
    }
}

/// `line` without the mark of an obsolete entry.
fn uncommented(line: &str) -> &str {
    let line = line.trim();
    line.strip_prefix("#~").filter(|rest| !rest.starts_with('|')).unwrap_or(line).trim_start()
}

/// An octal or hexadecimal escape gives a byte, which need not be a whole character.
#[derive(Clone, Copy)]
enum Piece {
    Character(char),
    Byte(u8),
}

#[derive(Default)]
pub struct Entry {
    /// That of its `msgid`.
    pub line: usize,
    pub is_fuzzy: bool,
    pub is_obsolete: bool,
    /// Each keyword, with its string if one came.
    fields: Vec<(String, Option<Vec<Piece>>)>,
}

impl Entry {
    fn field(&self, keyword: &str) -> Option<&[Piece]> {
        self.fields.iter().find(|(found, _)| found == keyword)?.1.as_deref()
    }

    pub fn has(&self, keyword: &str) -> bool {
        self.field(keyword).is_some()
    }

    pub fn is_header(&self) -> bool {
        self.field("msgid").is_some_and(<[_]>::is_empty) && !self.has("msgctxt")
    }

    /// The header is read before its charset is known, and any byte is a character in Latin-1.
    pub fn header_text(&self) -> String {
        let character = |piece: &Piece| match *piece {
            Piece::Character(character) => character,
            Piece::Byte(byte) => byte.into(),
        };
        self.field("msgstr").unwrap_or_default().iter().map(character).collect()
    }

    /// The string after `keyword`, as far as a null byte.
    pub fn text(&self, keyword: &str, charset: Encoding) -> Result<String, Fault> {
        let (mut text, mut bytes) = (String::new(), Vec::new());
        let pieces = self.field(keyword).unwrap_or_default();
        for &piece in pieces.iter().chain(&[Piece::Character('\0')]) {
            match piece {
                Piece::Byte(byte) => bytes.push(byte),
                // In Big5 and GBK, a character's second byte may be in ASCII.
                Piece::Character(ascii @ '@'..='~') if !bytes.is_empty() => bytes.push(ascii as u8),
                Piece::Character(character) => {
                    let (escaped, is_damaged) = charset.decode(&bytes);
                    if is_damaged {
                        let cause = format!("the escapes in {keyword} are not {charset}");
                        return Err(Fault::new(self.line, cause));
                    }
                    text.extend(escaped.chars().chain([character]));
                    bytes.clear();
                }
            }
        }
        text.truncate(text.find('\0').unwrap_or(text.len()));
        Ok(text)
    }

    fn has_translation(&self) -> bool {
        self.fields.last().is_some_and(|(keyword, _)| keyword.starts_with("msgstr"))
    }

    fn checked(self) -> Result<Self, Fault> {
        let keywords: Vec<&str> = self.fields.iter().map(|(keyword, _)| &**keyword).collect();
        let is_in_order = match keywords.strip_prefix(&["msgctxt"]).unwrap_or(&keywords) {
            ["msgid", "msgstr"] => true,
            ["msgid", "msgid_plural", forms @ ..] if !forms.is_empty() => {
                forms.iter().zip(0..).all(|(form, index)| *form == format!("msgstr[{index}]"))
            }
            _ => false,
        };
        let cause = match self.fields.iter().find(|(_, text)| text.is_none()) {
            Some((keyword, _)) => format!("{keyword} has no string in quotes"),
            None if is_in_order => return Ok(self),
            None if self.has("msgid") && self.has_translation() => {
                "write msgid and msgstr, or msgid, msgid_plural, msgstr[0], msgstr[1] and so on"
                    .to_owned()
            }
            None => "the entry lacks its msgid or its msgstr".to_owned(),
        };
        Err(Fault::new(self.line, cause))
    }
}

/// The entries of `text`. A fault costs only the entry that it is in.
pub fn entries(text: &str) -> impl Iterator<Item = Result<Entry, Fault>> {
    let mut parser = Parser::default();
    let mut lines = text.lines().enumerate();
    while let Some((number, line)) = lines.next() {
        let mut line = line.to_owned();
        while line.ends_with('\\')
            && let Some((_, next)) = lines.next()
        {
            line.pop();
            line.push_str(next);
        }
        if let Err(cause) = parser.read_line(&line, number) {
            parser.fault.get_or_insert(Fault::new(number, cause));
        }
    }
    parser.finish_entry();
    parser.finished.into_iter()
}

#[derive(Default)]
struct Parser {
    finished: Vec<Result<Entry, Fault>>,
    entry: Entry,
    fault: Option<Fault>,
    /// Whether a comment has flagged the entry to come.
    is_fuzzy: bool,
}

impl Parser {
    fn finish_entry(&mut self) {
        let entry = std::mem::take(&mut self.entry);
        match (self.fault.take(), &entry.fields[..]) {
            (Some(fault), _) => self.finished.push(Err(fault)),
            (None, []) => {}
            (None, [(keyword, Some(_))]) if keyword == "domain" => {}
            (None, _) => self.finished.push(entry.checked()),
        }
    }

    fn read_line(&mut self, line: &str, number: usize) -> Result<(), String> {
        let mut rest = uncommented(line);
        let is_obsolete = line.trim_start().starts_with("#~");
        while !rest.is_empty() {
            if let Some(comment) = rest.strip_prefix('#') {
                let mut flags = comment.split([',', '!', ' ', '\t']);
                self.is_fuzzy |= comment.starts_with([',', '!']) && flags.any(|it| it == "fuzzy");
                break;
            }
            let fault =
                || format!("{} is not a keyword and a string in quotes", quote(line.trim()));
            if let Some(literal) = rest.strip_prefix('"') {
                let (_, text) = self.entry.fields.last_mut().ok_or_else(fault)?;
                rest = read_string(literal, text.get_or_insert_default())?;
            } else {
                let (keyword, after) = rest.split_at(rest.find(['"', '#']).unwrap_or(rest.len()));
                let keyword = keyword.replace([' ', '\t'], "");
                let is_known = ["domain", "msgctxt", "msgid", "msgid_plural", "msgstr"]
                    .contains(&keyword.split('[').next().unwrap_or_default());
                match is_known {
                    true => self.start_field(keyword, number, is_obsolete),
                    // Text that is commented out need not be an entry.
                    false if is_obsolete => break,
                    false => return Err(fault()),
                }
                rest = after;
            }
            rest = rest.trim_start();
        }
        Ok(())
    }

    fn start_field(&mut self, keyword: String, line: usize, is_obsolete: bool) {
        let follows_context = matches!(&self.entry.fields[..], [(only, _)] if only == "msgctxt");
        if keyword == "msgctxt" || keyword == "domain" || keyword == "msgid" && !follows_context {
            self.finish_entry();
            let is_fuzzy = std::mem::take(&mut self.is_fuzzy);
            self.entry = Entry { is_fuzzy, is_obsolete, ..Entry::default() };
        }
        if keyword == "msgid" || self.entry.fields.is_empty() {
            self.entry.line = line;
        }
        self.entry.fields.push((keyword, None));
    }
}

/// Reads a C string from after its opening quote, and gives what follows the closing one.
fn read_string<'a>(mut rest: &'a str, pieces: &mut Vec<Piece>) -> Result<&'a str, String> {
    loop {
        let end = rest.find(['"', '\\']).ok_or("the string has no closing quote")?;
        pieces.extend(rest[..end].chars().map(Piece::Character));
        let Some(escape) = rest[end..].strip_prefix('\\') else { return Ok(&rest[end + 1..]) };
        let (piece, after) = read_escape(escape).ok_or_else(|| {
            format!("`\\{}` is not an escape", escape.chars().next().unwrap_or(' '))
        })?;
        pieces.push(piece);
        rest = after;
    }
}

fn read_escape(escape: &str) -> Option<(Piece, &str)> {
    if let Some(place) = "ntrfvab\\\"".find(escape.chars().next()?) {
        return Some((Piece::Character(b"\n\t\r\x0c\x0b\x07\x08\\\""[place].into()), &escape[1..]));
    }
    let (digits, radix, most) =
        escape.strip_prefix('x').map_or((escape, 8, 3), |digits| (digits, 16, usize::MAX));
    let values = || digits.chars().map_while(|digit| digit.to_digit(radix)).take(most);
    let byte = values().reduce(|byte, digit| (byte * radix + digit) & 0xff)?;
    Some((Piece::Byte(byte as u8), &digits[values().count()..]))
}
