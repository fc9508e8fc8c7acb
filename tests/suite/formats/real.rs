//! The corpora and lexicons of the data folder. Corrections are made on temporary copies.

use std::fs;

use serde_json::Value;

use super::{assert_says, bytes_of, correct, refusal, with_gold};
use crate::support::{Sandbox, real_data};

fn converted(path: &str, to: &str) -> String {
    Sandbox::new().output(&["corpus", "convert", path, "--to", to, "--strict-input"])
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn every_corpus_and_lexicon_loads_with_no_flags_and_no_fault() {
    for (name, format, count) in [
        ("brown/ca01", "word/TAG", 98),
        ("domains/computing", "gettext PO", 811),
        ("domains/medical.dev.tsv", "parallel text", 300),
        ("domains/medical.sample.tmx", "TMX", 160),
        ("domains/medical.train.tsv", "parallel text", 2471),
        ("domains/news.dev.tsv", "parallel text", 200),
        ("domains/news.train.tsv", "parallel text", 1600),
        ("inflection", "inflection table", 11_000),
        ("lexicons/cedict.txt.gz", "CC-CEDICT", 198_358),
        ("lexicons/cilin.txt", "Cilin classes", 90_115),
        ("penn-sample/dev.mrg", "bracketed trees", 273),
        ("penn-sample/train.mrg", "bracketed trees", 3396),
        ("penn-sample/wsj_0003.pos", "word/TAG with chunks", 30),
        ("peoples-daily", "word/TAG", 1948 + 1307 + 15_584),
        ("sighan/cityu_test_gold.txt", "segmented text", 1492),
        ("sighan/pku_test_gold.txt", "segmented text", 1944),
        ("sighan/pku_training_words.utf8", "word list", 55_303),
        ("sinica", "Sinica trees", 9000),
        ("tatoeba", "parallel text", 985 + 27_228),
        ("ud-en-ewt", "CoNLL-U with UPOS tags", 2001),
        ("ud-pud", "CoNLL-U with UPOS tags", 800),
        ("ud-zh-beginner", "CoNLL-U with UPOS tags", 230 + 1840),
        ("ud-zh-gsd", "CoNLL-U with UPOS tags", 500 + 3997),
        ("ud-zh-gsdsimp", "CoNLL-U with UPOS tags", 500),
        ("word-alignment/zhen.src-tgt", "parallel text", 225),
    ] {
        let stats = Sandbox::new().json(&["corpus", "stats", &real_data(name), "--strict-input"]);
        let found = stats.get("sentences").unwrap_or(&stats["entries"]);
        assert_eq!(
            (&stats["files"][0]["format"], found),
            (&format.into(), &count.into()),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn legacy_encodings_give_the_words_of_their_twins() {
    for corpus in ["pku", "cityu"] {
        let [legacy, twin] = ["txt", "utf8"]
            .map(|end| converted(&real_data(&format!("sighan/{corpus}_test_gold.{end}")), "words"));
        assert!(legacy == twin, "{corpus}");
    }
    let [distributed, clean] = ["original-format", "train"]
        .map(|name| converted(&real_data(&format!("peoples-daily/{name}.txt")), "tagged"));
    assert_eq!(
        distributed.lines().zip(clean.lines()).filter(|(one, other)| one != other).count(),
        0
    );
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn the_awkward_files_and_the_field_files_give_their_expected_words_and_tags() {
    let objects = |text: &str| {
        text.lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>()
    };
    let folders =
        ["../awkward-files", "../field-files"].map(|it| fs::read_dir(real_data(it)).unwrap());
    let paths =
        folders.into_iter().flatten().map(|entry| entry.unwrap().path().display().to_string());
    let expectations: Vec<_> = paths.filter(|path| path.ends_with(".expected.jsonl")).collect();
    assert!(!expectations.is_empty());
    for path in expectations {
        let file = path.trim_end_matches(".expected.jsonl");
        let refused = [("conll2012", "CoNLL-2012"), ("negra", "NeGra"), ("webanno", "WebAnno")];
        if let Some((_, name)) = refused.iter().find(|(kind, _)| file.contains(kind)) {
            assert_says(&refusal(&Sandbox::new(), &["corpus", "stats", file]), name);
            continue;
        }
        let found = converted(file, "jsonl");
        assert_eq!(objects(&found), objects(&fs::read_to_string(&path).unwrap()), "{path}");
    }
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn treebanks_are_written_back_byte_for_byte() {
    for name in [
        "ud-en-ewt/dev.conllu",
        "ud-pud/zh.conllu",
        "ud-zh-beginner/dev.conllu",
        "ud-zh-gsd/dev.conllu",
    ] {
        let path = real_data(name);
        assert!(converted(&path, "conllu") == fs::read_to_string(&path).unwrap(), "{name}");
    }
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn a_correction_and_its_undoing_leave_every_kind_of_file_as_it_was() {
    for (name, line, change) in [
        ("brown/ca01", 3, "split 2 1"),
        ("penn-sample/dev.mrg", 2, "split 1 1"),
        ("penn-sample/wsj_0003.pos", 5, "split 2 1"),
        ("peoples-daily/original-format.txt", 2, "join 1"),
        ("sighan/cityu_test_gold.txt", 2, "join 1"),
        ("sighan/pku_test_gold.txt", 1, "split 1 1"),
        ("sinica/dev.txt", 1, "split 1 1"),
        ("ud-en-ewt/dev.conllu", 1, "split 3 1"),
        ("ud-zh-gsd/dev.conllu", 1, "split 1 1"),
    ] {
        let original = fs::read(real_data(name)).unwrap();
        let sandbox = with_gold(&original);
        correct(&sandbox, line, &[change]);
        assert!(bytes_of(&sandbox, "gold") != original, "{name}");
        sandbox.output(&["corpus", "stats", "gold", "--strict-input"]);
        sandbox.output(&["gold", "undo", "w"]);
        assert!(bytes_of(&sandbox, "gold") == original, "{name}");
    }
}
