//! Finds words in text for which there are no segmentation rules: the other side of a translation.

use std::sync::LazyLock;

use regex::Regex;
use rulebench_text::{continues_word, is_han};
use rustc_hash::FxHashMap;

/// Longer entries of a dictionary are sayings, whose words say more than the whole.
const LONGEST_WORD: usize = 6;

/// Splits at spaces, around punctuation and before clitics. A run of Han characters stays whole.
pub fn split_spaced(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for mut chunk in text.split_whitespace() {
        while !chunk.is_empty() {
            let word;
            (word, chunk) =
                chunk.split_at(initials_length(chunk).unwrap_or_else(|| first_word_length(chunk)));
            let (host, clitic) = word.split_at(clitic_start(word));
            words.extend([host, clitic].into_iter().filter(|part| !part.is_empty()));
        }
    }
    words
}

/// The length of the `U.S.` or `p.m.` that `chunk` starts with.
fn initials_length(chunk: &str) -> Option<usize> {
    let is_initial = |pair: &&[u8]| pair[0].is_ascii_alphabetic() && pair[1] == b'.';
    let initials = chunk.as_bytes().chunks_exact(2).take_while(is_initial).count();
    (initials > 1).then_some(2 * initials)
}

fn first_word_length(chunk: &str) -> usize {
    let is_letter = |character: char| character.is_alphanumeric() && !is_han(character);
    let mut characters = chunk.char_indices().peekable();
    let Some((_, mut last)) = characters.next() else { return 0 };
    let (han, letters) = (is_han(last), is_letter(last));
    while let Some((offset, character)) = characters.next() {
        let next = characters.peek().map_or(' ', |&(_, next)| next);
        let continues = match character {
            _ if !letters => han && is_han(character),
            '-' | '\'' | '’' | '_' => is_letter(next),
            '.' | ',' | ':' | '．' => last.is_numeric() && next.is_ascii_digit(),
            _ => is_letter(character) || continues_word(character),
        };
        if !continues {
            return offset;
        }
        last = character;
    }
    chunk.len()
}

/// Where the short part after an apostrophe starts, with the `n` of `n't`; or else the end.
fn clitic_start(word: &str) -> usize {
    let Some((host, rest)) = word.rsplit_once(['\'', '’']) else { return word.len() };
    match host.strip_suffix('n') {
        Some(verb) if rest == "t" => verb.len(),
        _ if rest.len() <= 2 => host.len(),
        _ => word.len(),
    }
}

/// Cuts a paragraph after each mark that ends a sentence, with the quotes and brackets that close
/// there. A full stop does so only between a word that is no abbreviation and a capital.
pub fn split_sentences(paragraph: &str) -> Vec<&str> {
    static END: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"[。！？]+[”’」』）)]*|[.!?]+[”’"')\]]*\s+"#)
            .expect("the pattern is well formed")
    });
    let mut sentences = Vec::new();
    let mut start = 0;
    for end in END.find_iter(paragraph) {
        let last_word = paragraph[start..end.start()].rsplit(char::is_whitespace).next();
        let is_short_form = |word: &str| {
            word.contains('.') || word.starts_with(char::is_uppercase) && word.chars().count() <= 3
        };
        let abbreviates = end.as_str().starts_with(". ") && last_word.is_some_and(is_short_form);
        let goes_on = end.as_str().starts_with(['.', '!', '?'])
            && paragraph[end.end()..].starts_with(char::is_lowercase);
        if !abbreviates && !goes_on {
            sentences.push(paragraph[start..end.end()].trim());
            start = end.end();
        }
    }
    sentences.extend(Some(paragraph[start..].trim()).filter(|rest| !rest.is_empty()));
    sentences
}

/// Splits runs of Han characters into as few of a lexicon's words as it can.
#[derive(Clone, Debug, Default)]
pub struct Splitter {
    /// Each word, as true, and each beginning of one.
    beginnings: FxHashMap<&'static str, bool>,
}

impl Splitter {
    pub fn add(&mut self, word: &'static str) {
        if !word.chars().all(is_han) || word.chars().count() > LONGEST_WORD {
            return;
        }
        for (end, _) in word.char_indices().skip(1) {
            self.beginnings.entry(&word[..end]).or_insert(false);
        }
        self.beginnings.insert(word, true);
    }

    /// The words of `text`, in any script.
    pub fn split<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let mut words = Vec::new();
        for word in split_spaced(text) {
            if word.starts_with(is_han) {
                self.split_run(word, &mut words);
            } else {
                words.push(word);
            }
        }
        words
    }

    /// The two words of several characters that `word` is made of, if there are such.
    pub fn parts<'a>(&self, word: &'a str) -> Option<[&'a str; 2]> {
        let is_word =
            |part: &str| part.chars().nth(1).is_some() && self.beginnings.get(part) == Some(&true);
        let halves = word.char_indices().map(|(at, _)| <[&str; 2]>::from(word.split_at(at)));
        halves.take(LONGEST_WORD).find(|halves| halves.iter().all(|half| is_word(half)))
    }

    fn split_run<'a>(&self, run: &'a str, words: &mut Vec<&'a str>) {
        let bounds: Vec<usize> = run.char_indices().map(|(at, _)| at).chain([run.len()]).collect();
        let count = bounds.len() - 1;
        // From each character on: the fewest words, the fewest of one character, and the first's end.
        let mut best = vec![(0, 0, count); count + 1];
        for start in (0..count).rev() {
            best[start] = (best[start + 1].0 + 1, best[start + 1].1 + 1, start + 1);
            for end in start + 2..=count {
                match self.beginnings.get(&run[bounds[start]..bounds[end]]) {
                    Some(true) => {
                        best[start] = best[start].min((best[end].0 + 1, best[end].1, end))
                    }
                    Some(false) => {}
                    None => break,
                }
            }
        }
        let mut start = 0;
        while start < count {
            words.push(&run[bounds[start]..bounds[best[start].2]]);
            start = best[start].2;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn punctuation_and_clitics_are_words() {
        let words = split_spaced("\"Tom's well-known dog doesn't cost 3,000.50 at five o'clock.\"");
        assert_eq!(
            words.join(" "),
            "\" Tom 's well-known dog does n't cost 3,000.50 at five o'clock . \""
        );
        assert_eq!(split_spaced("the U.S., plan B."), ["the", "U.S.", ",", "plan", "B", "."]);
    }

    #[test]
    fn paragraphs_are_cut_after_sentences_but_not_abbreviations() {
        let cut = |paragraph| split_sentences(paragraph).join("|");
        assert_eq!(
            cut("Dr. Li paid 3.5 yuan. \"Why?\" he asked! So"),
            "Dr. Li paid 3.5 yuan.|\"Why?\" he asked!|So"
        );
        assert_eq!(cut("他问：“好吗？”我说好。"), "他问：“好吗？”|我说好。");
    }

    #[test]
    fn han_runs_split_into_the_fewest_and_evenest_words() {
        let mut splitter = Splitter::default();
        ["研究", "研究生", "生命", "起源"].into_iter().for_each(|word| splitter.add(word));
        assert_eq!(
            splitter.split("研究生命的起源，用DNA。").join(" "),
            "研究 生命 的 起源 ， 用 DNA 。"
        );
    }
}
