//! Tongyici Cilin: a class code such as `Aa01A01=`, then the words of the class.

use rulebench_text::Symbol;

use crate::lexicon::Entry;

/// The length of the code at each level of the hierarchy, the narrowest class first.
const LEVELS: [usize; 5] = [7, 5, 4, 2, 1];

fn code_and_words(line: &str) -> Option<(&str, &str)> {
    let (code, words) = line.split_at(line.find(|c: char| !c.is_ascii_alphanumeric())?);
    let is_code =
        matches!(code.as_bytes(), [b'A'..=b'Z', b'a'..=b'z', b'0'..=b'9', b'0'..=b'9', ..]);
    let words = words.strip_prefix(['=', '#', '@']).or(words.strip_prefix(char::is_whitespace))?;
    (is_code && LEVELS.contains(&code.len())).then_some((code, words))
}

pub fn is_class(line: &str) -> bool {
    code_and_words(line).is_some()
}

/// Gives each word the feature `sem` at every level, so that a rule can name a class of any width.
pub fn parse(line: &str, entries: &mut Vec<Entry>) -> Result<(), String> {
    let (code, words) =
        code_and_words(line).ok_or("expected a class code such as `Aa01A01=`, then words")?;
    let classes = LEVELS.iter().filter_map(|&length| code.get(..length));
    let features: Vec<_> = classes.map(|class| (Symbol::new("sem"), Symbol::new(class))).collect();
    let entry =
        |word| Entry { word: Symbol::new(word), features: features.clone(), ..Entry::default() };
    entries.extend(words.split_whitespace().map(entry));
    Ok(())
}
