//! Lexicon readers.

use clap::ValueEnum;
use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rulebench_corpus::lexicon;
use rulebench_corpus::lexicon::{Entry, LexiconFormat, LexiconOptions};
use rulebench_text::{Result, seeded};

use super::mutation::{mutate, mutations};
use super::specimens::saving;

type Row = (&'static str, u32, &'static str);

fn rows() -> impl Strategy<Value = Vec<Row>> {
    let row = (
        select(&["大家", "中文", "功夫", "A型", "人"][..]),
        1..5000u32,
        select(&["n", "vn", "NN"][..]),
    );
    vec(row, 1..6).prop_map(|rows| [vec![("不是我的", 1, "v"), ("一天", 2, "n")], rows].concat())
}

fn write(format: LexiconFormat, rows: &[Row], delimiter: &str) -> String {
    let line = |(word, frequency, tag): &Row| match format {
        LexiconFormat::List => format!("{word}\n"),
        LexiconFormat::Jieba => format!("{word} {frequency} {tag}\n"),
        LexiconFormat::Cedict => format!("{word} {word} [pin1 yin1] /thing/other thing/\n"),
        LexiconFormat::Cilin => format!("Aa01A01= {word}\n"),
        LexiconFormat::Readings => format!("{word} {tag} {frequency} x 1\n"),
        LexiconFormat::Toolbox => format!("\\lx {word}\n\\ps {tag}\n\\ge thing; other_thing\n\n"),
        LexiconFormat::Terms => format!("{word}\tthing|other thing\n"),
        LexiconFormat::Table => {
            format!("{tag}·{word}·{frequency}·thing|other thing·\"Aa01|a, b; c\"\n····\n")
        }
    };
    let head = if format == LexiconFormat::Table {
        "My words····\n\nPOS·Word·Frequency·English·sem\n"
    } else {
        ""
    };
    (head.to_owned() + &rows.iter().map(line).join("")).replace('·', delimiter)
}

fn read(bytes: &[u8], options: &LexiconOptions) -> Result<Vec<Entry>> {
    let file = tempfile::NamedTempFile::with_prefix("lexicon").unwrap();
    std::fs::write(&file, bytes).unwrap();
    Ok(lexicon::read(file.path(), options)?.entries)
}

proptest! {
    #![proptest_config(seeded!(300))]

    #[test]
    fn every_lexicon_is_detected_and_read_however_it_was_saved(
        format in select(LexiconFormat::value_variants()), rows in rows(), delimiter in select(&[",", ";", "\t"][..]), saving in saving(),
    ) {
        use LexiconFormat::*;
        let options = LexiconOptions { strict: true, ..LexiconOptions::default() };
        let entries = read(&saving.save(&write(format, &rows, delimiter)), &options).unwrap();
        for (entry, (word, frequency, tag)) in entries.iter().step_by(1 + usize::from(format == Readings)).zip_eq(rows) {
            prop_assert_eq!(entry.word.as_str(), word);
            let counted = matches!(format, Jieba | Readings | Table).then_some((frequency, tag.into()));
            prop_assert_eq!(entry.frequency.zip(entry.tag), counted);
            prop_assert_eq!(entry.glosses.join("+") == "thing+other thing", matches!(format, Cedict | Terms | Toolbox | Table));
            prop_assert_eq!(entry.features.contains(&("sem".into(), "Aa01".into())), matches!(format, Cilin | Table));
        }
    }

    #[test]
    fn fuzzed_lexicons_give_entries_with_words_or_an_error(
        format in select(LexiconFormat::value_variants()), is_given: bool, rows in rows(),
        delimiter in select(&[",", "\t"][..]), mutations in mutations(),
    ) {
        let options = LexiconOptions { format: is_given.then_some(format), ..LexiconOptions::default() };
        match read(&mutate(&write(format, &rows, delimiter), &mutations), &options) {
            Ok(entries) => prop_assert!(entries.iter().all(|entry| !entry.word.is_empty())),
            Err(error) => prop_assert!(error.to_string().contains("lexicon"), "{}", error),
        }
    }
}
