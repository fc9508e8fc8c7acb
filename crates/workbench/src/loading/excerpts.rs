//! The first sentences or entries of a file as they were read, so that a misreading shows at once.

use itertools::Itertools;
use rulebench_corpus::lexicon::Entry;
use rulebench_corpus::{Sentence, bracketed};
use rulebench_text::Span;

use crate::Notice;

const SHOWN: usize = 2;
/// How many words of a sentence are shown, and how many characters of anything.
const WORDS: usize = 8;
const CHARACTERS: usize = 100;

pub(crate) fn of_sentences(sentences: &[Sentence]) -> Vec<Notice> {
    let line = |it: &Sentence| Notice::info(format!("  line {}: {}", it.origin.line, sentence(it)));
    sentences.iter().take(SHOWN).map(line).collect()
}

pub(crate) fn of_entries(entries: &[Entry]) -> Vec<Notice> {
    entries.iter().take(SHOWN).map(|it| Notice::info(format!("  {}", entry(it)))).collect()
}

fn shortened(text: &str, most: usize) -> String {
    let end = text.char_indices().nth(most).map(|(byte, _)| byte);
    end.map_or_else(|| text.to_owned(), |end| format!("{}…", &text[..end]))
}

/// Bars stand between the words, and brackets round what is said of each, since a word that was
/// misread can hold spaces and slashes.
fn sentence(sentence: &Sentence) -> String {
    let Sentence { words, tags, lemmas, features, tree, translation, .. } = sentence;
    let word = |index: usize| {
        let form = words.spaced(Span::at(index));
        let lemma =
            lemmas.get(index).filter(|it| it.as_str() != words.get(index) && it.as_str() != "_");
        let bundle = features.get(index).filter(|_| tags.is_empty());
        let said = [tags.get(index), lemma, bundle]
            .into_iter()
            .flatten()
            .filter(|it| !it.is_empty())
            .join(" ");
        if said.is_empty() { form } else { format!("{form} [{said}]") }
    };
    let text = match tree {
        Some(tree) => bracketed(tree, words),
        None if words.is_empty() => words.text().trim().to_owned(),
        None => (0..words.len().min(WORDS))
            .map(word)
            .chain((words.len() > WORDS).then(|| "…".into()))
            .join(" | "),
    };
    match translation {
        Some(translation) => {
            [&text, translation].map(|it| shortened(it, CHARACTERS / 2)).join(" → ")
        }
        None => shortened(&text, CHARACTERS),
    }
}

fn entry(entry: &Entry) -> String {
    let Entry { word, tag, frequency, features, glosses } = entry;
    let said = itertools::chain!(
        tag.map(|tag| format!("pos={tag}")),
        frequency.map(|count| format!("frequency={count}")),
        (!glosses.is_empty()).then(|| format!("gloss={}", glosses.join("|"))),
        features.iter().map(|(name, value)| format!("{name}={value}")),
    );
    shortened(&std::iter::once(word.to_string()).chain(said).join("  "), CHARACTERS)
}
