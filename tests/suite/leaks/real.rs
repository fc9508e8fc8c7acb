//! The warnings on real corpora, where most must stay silent.

use super::*;
use crate::support::real_data;

/// The warnings of `init` on these flags and files.
fn warnings(files: &[(&str, &str)]) -> Vec<String> {
    let flags = files.iter().flat_map(|(flag, name)| [flag.to_string(), real_data(name)]);
    let flags: Vec<String> = flags.collect();
    let arguments = ["init", "w"].into_iter().chain(flags.iter().map(String::as_str));
    let run = Sandbox::new().run(&arguments.collect::<Vec<_>>());
    assert_eq!(run.code, 0, "{}", run.stderr);
    let is_of_a_leak = |line: &&str| line.contains("overlaps") || line.contains("made from");
    run.stderr.lines().filter(is_of_a_leak).map(str::to_owned).collect()
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn true_dev_files_and_independent_lexicons_raise_no_alarm() {
    for corpus in ["peoples-daily/*.txt", "ud-zh-beginner/*.conllu", "inflection/*.tsv"] {
        let [train, dev] = ["train", "dev"].map(|part| corpus.replace('*', part));
        let lexicons =
            [("--lexicon", "lexicons/cedict.txt.gz"), ("--lexicon", "lexicons/cilin.txt")];
        let found = warnings(&[[("--gold", &*train), ("--dev", &*dev)], lexicons].concat());
        assert!(found.is_empty(), "{found:?}");
    }
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn the_bakeoff_s_word_list_and_the_start_of_the_corpus_are_found_out() {
    let found = warnings(&[
        ("--gold", "peoples-daily/train.txt"),
        ("--dev", "peoples-daily/original-format.txt"),
        ("--lexicon", "sighan/pku_training_words.utf8"),
    ]);
    assert_has(&found[0], "original-format.txt overlaps the gold");
    assert_has(&found[1], "pku_training_words.utf8 seems to be made from the gold");
}
