//! Small files that people edit, such as rules and manifests, as any editor may have saved them.

use std::path::Path;
use std::{fs, io};

use crate::Encoding;

/// A file's text with no byte-order mark, and with `\n` for every line end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    pub style: TextStyle,
}

/// How a file was saved. The default is UTF-8 with `\n`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextStyle {
    encoding: Encoding,
    has_mark: bool,
    has_crlf: bool,
}

impl TextStyle {
    /// `text` saved in this style, or as marked UTF-8 if the encoding would not give it back.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let ended = if self.has_crlf { text.replace('\n', "\r\n") } else { text.to_owned() };
        let mark = if self.has_mark { self.encoding.byte_order_mark() } else { b"" };
        let bytes = self.encoding.encode(&ended).map(|bytes| [mark, &bytes].concat());
        let reads_back = |bytes: &Vec<u8>| {
            self.encoding == Encoding::UTF_8 || decode(bytes).is_ok_and(|read| read.text == text)
        };
        bytes.filter(reads_back).unwrap_or_else(|| format!("\u{feff}{ended}").into_bytes())
    }
}

pub fn read_text(path: &Path) -> io::Result<Decoded> {
    decode(&fs::read(path)?)
}

fn decode(bytes: &[u8]) -> io::Result<Decoded> {
    let encoding = Encoding::marked(bytes).unwrap_or_else(|| Encoding::guess(bytes).encoding);
    let (raw, is_damaged) = encoding.decode(bytes);
    let has_crlf = raw.contains("\r\n");
    let text = raw.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    if is_damaged {
        let line = text.lines().position(|line| line.contains('\u{fffd}')).unwrap_or(0) + 1;
        let cause =
            format!("line {line} has bytes that are not {encoding}; save the file as UTF-8");
        return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
    }
    let style = TextStyle { encoding, has_mark: raw.starts_with('\u{feff}'), has_crlf };
    Ok(Decoded { text, style })
}

#[cfg(test)]
mod tests {
    use super::*;

    const RULE: &str = "# 这是我们的一个规则\nRULE bi-noun\n比(n-v-p)\n";

    #[test]
    fn files_from_windows_editors_are_read_and_saved_in_their_own_style() {
        for (name, mark) in
            [("utf-8", "\u{feff}"), ("utf-16le", "\u{feff}"), ("utf-16be", ""), ("gbk", "")]
        {
            let saved = format!("{mark}{}", RULE.replace('\n', "\r\n"));
            let bytes = name.parse::<Encoding>().unwrap().encode(&saved).unwrap();
            let decoded = decode(&bytes).unwrap();
            assert_eq!(decoded.text, RULE, "{name}");
            assert_eq!(decoded.style.encode(RULE), bytes, "{name}");
        }
    }

    #[test]
    fn text_that_outgrows_its_encoding_is_saved_as_utf8() {
        let style = decode(b"# caf\xe9 cr\xe8me\n").unwrap().style;
        assert_eq!(style.encode("比\n"), "\u{feff}比\n".as_bytes());
    }
}
