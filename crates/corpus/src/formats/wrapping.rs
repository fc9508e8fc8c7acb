//! What stands round sentences without being part of them: SGML, as in the Chinese Treebank and in
//! vertical text, or the `EOS` of morphological analysers.

use std::borrow::Cow;

use itertools::Itertools;
use rulebench_text::cells::is_among;

use super::xml::unescaped;

/// Stands inside a sentence of vertical text, between tokens that have no space between them.
pub const GLUE: &str = "<g/>";

const SENTENCES: &str = "s sentence sent";
/// Elements that can hold a sentence on one line.
const HOLDERS: &str = "s sentence sent seg p u l";
/// Elements that no sentence runs across.
const DIVISIONS: &str =
    "s sentence sent p paragraph u head title text doc document div body corpus";
/// Elements that end no sentence, even in a file that marks no sentences.
const INLINE: &str = "name ne entity hi mw mwe phr chunk np lb pb num date foreign";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wrapping {
    #[default]
    None,
    Sgml {
        marks_sentences: bool,
    },
    Eos,
}

impl Wrapping {
    /// A closing tag shows that `<UNK>` and the like are markup here, and not words.
    pub fn of(preview: &str) -> Self {
        let lines = || preview.lines().map(str::trim);
        let closed = || lines().filter(|line| line.starts_with("</")).filter_map(lone_tag);
        if closed().next().is_some() || lines().any(|line| held_sentence(line).is_some()) {
            Self::Sgml { marks_sentences: closed().any(|name| is_among(SENTENCES, name)) }
        } else if lines().contains(&"EOS") && lines().take(500).any(|line| line.contains('\t')) {
            Self::Eos
        } else {
            Self::None
        }
    }

    /// What is left of `line`: nothing if it is markup inside a sentence, and a blank line if it is
    /// markup between sentences.
    #[inline]
    pub fn unwrap(self, line: &str) -> Option<Cow<'_, str>> {
        let marks_sentences = match self {
            Self::Eos if line.trim_end() == "EOS" => return Some("".into()),
            Self::None | Self::Eos => return Some(line.into()),
            Self::Sgml { marks_sentences } => marks_sentences,
        };
        if let Some(sentence) = held_sentence(line) {
            return Some(unescaped(sentence));
        }
        let Some(name) = lone_tag(line) else { return Some(unescaped(line)) };
        let is_inline =
            if marks_sentences { !is_among(DIVISIONS, name) } else { is_among(INLINE, name) };
        (!is_inline).then_some("".into())
    }

    pub fn unwrap_all(self, preview: &str) -> Cow<'_, str> {
        if self == Self::None {
            return preview.into();
        }
        // The lines above a header are counted, so none of them may vanish.
        let lead = preview.lines().take_while(|line| lone_tag(line).is_some()).count();
        let rest = preview.lines().skip(lead).filter_map(|line| self.unwrap(line)).join("\n");
        ("\n".repeat(lead) + &rest).into()
    }
}

fn name_of(tag: &str) -> &str {
    let name = tag.trim_start_matches(['/', '?', '!']);
    name.split([' ', '\t', '>', '/']).next().unwrap_or_default()
}

/// The name of one tag, as in `<S ID=7>`, or of one element, as in `<DATE>1995-02-10</DATE>`.
fn lone_tag(line: &str) -> Option<&str> {
    let inside = line.trim().strip_prefix('<')?.strip_suffix('>')?;
    // A whole sentence between tags is no wrapping, and must not vanish as one.
    let holds_no_text = inside.split_once('>').is_none_or(|(tag, content)| {
        let is_in_attribute = tag.matches('"').count() % 2 == 1 && inside.ends_with('"');
        is_in_attribute
            || content.split_once("</").is_some_and(|(text, _)| {
                text.contains(|c: char| c.is_ascii_digit()) && !text.trim().contains(' ')
            })
    });
    let name = name_of(inside);
    let is_named = name.starts_with(|first: char| first.is_ascii_alphabetic()) || name == "--";
    (is_named && holds_no_text && line.trim() != GLUE).then_some(name)
}

/// The text of a line such as `<s id="1">It rains .</s>`.
fn held_sentence(line: &str) -> Option<&str> {
    let (opening, rest) = line.trim().strip_prefix('<')?.split_once('>')?;
    let (text, closing) = rest.strip_suffix('>')?.rsplit_once("</")?;
    let is_held = is_among(HOLDERS, closing) && name_of(opening).eq_ignore_ascii_case(closing);
    // In `<s>one</s> <s>two</s>`, the outer tags are no pair.
    let closes_early = || text.split("</").skip(1).any(|rest| name_of(rest) == closing);
    (is_held && !closes_early()).then(|| text.trim())
}
