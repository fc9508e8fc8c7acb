//! MeCab's output: a word, a tab and its dictionary's fields, with `EOS` after each sentence.
//! ChaSen, CaboCha and Sudachi write much the same.

use itertools::Itertools;
use rulebench_text::Sheet;
use rulebench_text::cells::{is_placeholder, share};

use super::collector::{Collector, Fault, Token};
use super::{quote, sample};

struct Analysis {
    tag: String,
    lemma: String,
    /// The finer parts of speech and the conjugation.
    features: String,
}

/// CaboCha's line before each phrase.
fn is_phrase_mark(line: &str) -> bool {
    line.starts_with("* ") && !line.contains('\t')
}

pub fn fits(preview: &str) -> bool {
    let is_end = |line: &str| line.trim_end() == "EOS";
    let words = sample(preview).filter(|line| !is_end(line) && !is_phrase_mark(line));
    let has_fields = |line: &str| line.contains(",*,") && !line.contains(' ');
    share(words.clone(), |line| analysis(line).is_some()) >= 0.7
        && (preview.lines().any(is_end) || share(words, has_fields) >= 0.9)
}

fn analysis(line: &str) -> Option<Analysis> {
    let cells = line.split('\t').skip(1).collect_vec();
    let joined = |fields: &[&str]| fields.iter().filter(|it| !is_placeholder(it)).join(";");
    let listed = Sheet::Quoted { delimiter: ',' }.row(cells.first()?).cells;
    let fields = listed.iter().map(|field| &**field).collect_vec();
    let (tag, lemma, features) = match fields[..] {
        // The Korean dictionary has `T` or `F` for a final consonant, and no lemma.
        [tag, _, "T" | "F" | "*", ..] if tag.is_ascii() => (tag, "", String::new()),
        [tag, _, _, _, _, _, ..] => {
            // JUMAN's dictionary has seven fields, IPADIC nine, and UniDic more.
            let (end, lemma) = match fields.len() {
                6 => (6, cells.get(1)),
                7 if fields[6].contains(':') || fields[4] != "*" => (4, fields.get(4)),
                7..=11 => (6, fields.get(6)),
                _ => (6, fields.get(7)),
            };
            (tag, lemma.copied().unwrap_or_default(), joined(&fields[1..end]))
        }
        // With tabs throughout, the part of speech follows the readings and the lemma.
        _ => {
            let is_tag = |cell: &str| {
                let first = cell.split('-').next().unwrap_or_default();
                first.ends_with(['詞', '辞'])
                    || ["記号", "補助記号", "フィラー", "空白", "その他", "未知語"].contains(&first)
            };
            let place =
                [3, 2].into_iter().find(|&it| cells.get(it).is_some_and(|it| is_tag(it)))?;
            let finer = cells[place].split('-').chain(cells[place + 1..].iter().copied().take(2));
            let fields = finer.collect_vec();
            (fields[0], cells[place - 1], joined(&fields[1..]))
        }
    };
    // UniDic tells homographs apart, as in `私-代名詞`.
    let lemma = lemma.split('-').next().filter(|lemma| *lemma != "*").unwrap_or_default();
    (!tag.is_empty()).then(|| Analysis { tag: tag.to_owned(), lemma: lemma.to_owned(), features })
}

pub fn parse(block: &str, collector: &mut Collector) -> Result<(), Fault> {
    let mut words = Vec::new();
    for line in block.lines().filter(|line| !is_phrase_mark(line)) {
        let cause = || format!("{} is not a word, a tab and MeCab's fields", quote(line));
        let analysis = analysis(line).ok_or_else(|| Fault::at(block, line, cause()))?;
        let word = line.split('\t').next().unwrap_or_default().trim();
        words.extend((!word.is_empty()).then_some((word, analysis)));
    }
    let tokens = words.iter().map(|(word, Analysis { tag, lemma, features })| Token {
        word,
        tag,
        lemma,
        features,
    });
    collector.add_tokens(0, &tokens.collect_vec(), None);
    Ok(())
}
