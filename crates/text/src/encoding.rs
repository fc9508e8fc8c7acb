//! Character encodings, and telling them apart.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, GB18030, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::{Deserialize, Serialize};

/// The statistical detector is slow, and sure of itself long before this many bytes.
const DETECTOR_BYTES: usize = 16 << 10;
/// Below this many bytes outside ASCII, a legacy encoding is only a guess.
const CONVINCING_BYTES: usize = 64;
/// Frequent in any Chinese text, and rare in text decoded with the wrong table.
const COMMON_CHINESE: &str = "，。、？！的一是不了在人有我他她你这這个個们們中来來上大为為和国國地到以说說\
    时時要就出会會可也对對生能而子那得于於着著下自之年过過发發后後作里裡用道行所然家种種事成方多经經么麼\
    去法学學如都同现現当當没沒动動面起看定天分还還进進好小部其些主样樣理心本前开開但因只从從想实實日很书書\
    爱愛吃文名词詞京北";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Encoding(&'static encoding_rs::Encoding);

#[derive(Debug, thiserror::Error)]
#[error("unknown encoding {0:?}; try utf-8, utf-16le, utf-16be, gbk, gb18030, big5 or latin-1")]
pub struct UnknownEncoding(String);

/// What a file's bytes suggest.
#[derive(Clone, Copy, Debug)]
pub struct Guess {
    pub encoding: Encoding,
    pub is_sure: bool,
}

impl Encoding {
    pub const UTF_8: Self = Self(UTF_8);

    /// The encoding that the start of a file shows by a byte-order mark, or by being UTF-16.
    pub(super) fn marked(start: &[u8]) -> Option<Self> {
        let marked = encoding_rs::Encoding::for_bom(start).map(|(encoding, _)| encoding);
        marked.or_else(|| unmarked_utf16(start)).map(Self)
    }

    /// The likeliest encoding of `sample`, which holds more than ASCII and may end in mid-character.
    pub(super) fn guess(sample: &[u8]) -> Guess {
        let sure = |encoding| Guess { encoding: Self(encoding), is_sure: true };
        if is_mostly_utf8(sample) {
            return sure(UTF_8);
        }
        if let Some(declared) = declared(sample) {
            return sure(declared);
        }
        let first = sample.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
        let sample = &sample[first.saturating_sub(32)..sample.len().min(first + DETECTOR_BYTES)];
        let is_accented = has_accents(sample);
        if let Some(chinese) = chinese(sample).filter(|_| !is_accented) {
            return sure(chinese);
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        if is_accented {
            // With no sign left after an accent, it cannot pass for the first byte of a pair.
            let spaced = |&byte: &u8| if byte.is_ascii_punctuation() { b' ' } else { byte };
            detector.feed(&sample.iter().map(spaced).chain(*b" \xe9 ").collect::<Vec<_>>(), false);
        } else {
            detector.feed(sample, false);
        }
        let is_sure = sample.iter().filter(|byte| !byte.is_ascii()).count() >= CONVINCING_BYTES;
        let detected = detector.guess(None, Utf8Detection::Deny);
        let likelier = match is_accented {
            true => is_western(sample).then_some(WINDOWS_1252),
            false => (!is_sure).then(|| by_byte_pattern(sample)).flatten(),
        };
        Guess { encoding: Self::from(likelier.unwrap_or(detected)), is_sure }
    }

    /// The text of `bytes`, and whether any were invalid and stand as U+FFFD.
    pub fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        self.0.decode_without_bom_handling(bytes)
    }

    /// `None` if the encoding lacks one of the characters.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        if self.0 == UTF_16LE {
            return Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        if self.0 == UTF_16BE {
            return Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        let (bytes, _, unmappable) = self.0.encode(text);
        (!unmappable).then(|| bytes.into_owned())
    }

    pub(super) fn byte_order_mark(self) -> &'static [u8] {
        match self.0 {
            encoding if encoding == UTF_8 => b"\xef\xbb\xbf",
            encoding if encoding == UTF_16LE => b"\xff\xfe",
            encoding if encoding == UTF_16BE => b"\xfe\xff",
            _ => b"",
        }
    }

    /// The bytes of a carriage return and of a line feed.
    pub(super) fn line_ends(self) -> [&'static [u8]; 2] {
        match self.0 {
            encoding if encoding == UTF_16LE => [b"\r\0", b"\n\0"],
            encoding if encoding == UTF_16BE => [b"\0\r", b"\0\n"],
            _ => [b"\r", b"\n"],
        }
    }
}

/// A few damaged bytes do not make a UTF-8 file a legacy one.
fn is_mostly_utf8(sample: &[u8]) -> bool {
    if std::str::from_utf8(sample).is_ok() {
        return true;
    }
    let (mut characters, mut faults) = (0, 0);
    for chunk in sample.utf8_chunks() {
        characters += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    characters >= 2 * faults
}

fn unmarked_utf16(start: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let start = &start[..start.len().min(4096)];
    let zeros = start.iter().filter(|&&byte| byte == 0).count();
    if zeros == 0 || (zeros * 4 < start.len() && is_mostly_utf8(start)) {
        return None;
    }
    let spaces = |unit: fn([u8; 2]) -> u16| {
        let units = start.as_chunks().0.iter().map(|&pair| unit(pair));
        units.filter(|unit| matches!(unit, 0x09 | 0x0a | 0x0d | 0x20)).count()
    };
    let (little, big) = (spaces(u16::from_le_bytes), spaces(u16::from_be_bytes));
    (little > 4 * big).then_some(UTF_16LE).or((big > 4 * little).then_some(UTF_16BE))
}

/// The legacy encoding that an XML declaration or a gettext header names.
fn declared(sample: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = String::from_utf8_lossy(&sample[..sample.len().min(DETECTOR_BYTES)]);
    let marker = if head.starts_with("<?xml") { "encoding=" } else { "text/plain; charset=" };
    let value = head.split_once(marker)?.1.trim_start_matches(['"', '\'']);
    let label = value.split(['"', '\'', '\\']).next()?;
    let encoding = label.parse::<Encoding>().ok()?.0;
    (encoding.is_ascii_compatible() && encoding != UTF_8).then_some(encoding)
}

/// Whether the bytes outside ASCII stand alone among letters. GBK and Big5 would take such a byte
/// with the next, and the `é_` of `café_N` makes a common character.
fn has_accents(sample: &[u8]) -> bool {
    let (mut rest, mut follows_letter) = (sample, false);
    let (mut accents, mut all) = (0, 0);
    while let [first, after @ ..] = rest {
        if first.is_ascii() {
            (rest, follows_letter) = (after, first.is_ascii_alphabetic());
            continue;
        }
        let is_alone = after.first().is_none_or(u8::is_ascii);
        let starts_word = matches!(after, [b'a'..=b'z', b'a'..=b'z', ..]);
        accents += usize::from(is_alone && (follows_letter || starts_word));
        all += 1;
        (rest, follows_letter) = (after.get(1..).unwrap_or_default(), false);
    }
    accents * 3 > all
}

/// Whether, as Latin-1, the letters of `sample` are all those of one language.
fn is_western(sample: &[u8]) -> bool {
    const ALPHABETS: [&str; 7] = [
        "àáâãçéêíóôõúü",
        "àâçèéêëîïôùûüœ",
        "àáçèéíïñòóúü",
        "àèéìòù",
        "äåæéöøüß",
        "áæðéíóöøúýþ",
        "áèéëïóöü",
    ];
    let text = WINDOWS_1252.decode_without_bom_handling(sample).0.to_lowercase();
    // Other code pages have letters where Latin-1 has these signs.
    let is_letter = |it: &char| !it.is_ascii() && (it.is_alphabetic() || "±³¹¼¾¶".contains(*it));
    ALPHABETS.iter().any(|letters| text.chars().filter(is_letter).all(|it| letters.contains(it)))
}

/// GBK and Big5 accept each other's bytes, so the characters that come out must decide.
fn chinese(sample: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let evidence = |encoding: &'static encoding_rs::Encoding| {
        let (text, _) = encoding.decode_without_bom_handling(sample);
        let wide: Vec<char> = text.chars().filter(|c| !c.is_ascii()).take(1000).collect();
        let common = wide.iter().filter(|&&character| COMMON_CHINESE.contains(character)).count();
        if common * 6 >= wide.len() { common } else { 0 }
    };
    let (simplified, traditional) = (evidence(GB18030), evidence(BIG5));
    (simplified > 2 * traditional + 1)
        .then_some(GB18030)
        .or((traditional > 2 * simplified + 1).then_some(BIG5))
}

/// For a handful of bytes: accents stand alone among letters, and Chinese comes in pairs.
fn by_byte_pattern(sample: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let runs: Vec<&[u8]> = sample.split(u8::is_ascii).filter(|run| !run.is_empty()).collect();
    let is_everyday_gbk = |run: &&[u8]| {
        run.len().is_multiple_of(2)
            && run.chunks(2).all(|pair| matches!(pair, [0xa1..=0xa3 | 0xb0..=0xd7, 0xa1..=0xfe]))
    };
    if runs.iter().all(is_everyday_gbk) {
        return Some(GB18030);
    }
    let (_, damaged) = BIG5.decode_without_bom_handling(sample);
    let beside_letter = |pair: &[u8]| pair[0].is_ascii_alphabetic() && !pair[1].is_ascii();
    let starts_everyday = |run: &&[u8]| matches!(run[0], 0xa1..=0xc6);
    let is_big5 =
        !damaged && runs.iter().all(starts_everyday) && runs.iter().any(|run| run.len() > 1);
    (!is_big5 && sample.windows(2).any(beside_letter) && runs.iter().all(|run| run.len() <= 2))
        .then_some(WINDOWS_1252)
        .or(is_big5.then_some(BIG5))
}

impl Default for Encoding {
    fn default() -> Self {
        Self::UTF_8
    }
}

impl From<&'static encoding_rs::Encoding> for Encoding {
    /// GB18030 is GBK with the rest of Unicode added, so any correction can be written in it.
    fn from(encoding: &'static encoding_rs::Encoding) -> Self {
        Self(if encoding == GBK { GB18030 } else { encoding })
    }
}

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let lowercase = name.to_ascii_lowercase();
        let label = match lowercase.as_str() {
            "latin-1" => "latin1",
            "utf16" | "utf16le" => "utf-16le",
            "utf16be" => "utf-16be",
            "utf-8-sig" => "utf-8",
            "cp936" | "gbk/gb18030" => "gbk",
            "cp950" | "big5hkscs" => "big5",
            other => other,
        };
        let known = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        // Lines are found before they are decoded, which a stateful encoding would not survive.
        let usable = known.filter(|&encoding| encoding != encoding_rs::ISO_2022_JP);
        usable.map(Self::from).ok_or_else(|| UnknownEncoding(name.to_owned()))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self.0 {
            encoding if encoding == GB18030 => "GBK/GB18030",
            encoding if encoding == BIG5 => "Big5-HKSCS",
            encoding if encoding == WINDOWS_1252 => "Latin-1",
            encoding => encoding.name(),
        })
    }
}

impl TryFrom<String> for Encoding {
    type Error = UnknownEncoding;

    fn try_from(name: String) -> Result<Self, Self::Error> {
        name.parse()
    }
}

impl From<Encoding> for String {
    fn from(encoding: Encoding) -> Self {
        encoding.to_string()
    }
}
