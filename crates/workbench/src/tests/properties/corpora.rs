//! Corpus readers, writers and the editor.

use clap::ValueEnum;
use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use rulebench_corpus::{
    Amendment, Editor, Format, Output, ReadOptions, Sentence, TagColumn, read_bytes,
};
use rulebench_text::{Hunk, Original, Result, seeded};

use super::mutation::{mutate, mutations};
use super::specimens::{EDITABLE, LAYOUTS, fit, intents, lay_out, saving, sentences, write};

fn read(bytes: &[u8], format: Option<Format>) -> Result<Vec<Sentence>> {
    let options = ReadOptions {
        format,
        strict: true,
        source_language: Some("zh".into()),
        ..ReadOptions::default()
    };
    Ok(read_bytes("file", bytes.to_vec(), &options)?.sentences)
}

/// The file after the amendments, and the hunks that made it; `None` if they are refused.
fn amend(
    bytes: &[u8],
    format: Format,
    sentence: &Sentence,
    amendments: &[Amendment],
) -> Option<(Vec<u8>, Vec<Hunk>)> {
    let original = Original::new("file", bytes.to_vec(), None).unwrap();
    let options = ReadOptions { format: Some(format), ..ReadOptions::default() };
    let mut editor = Editor::new("file", &original, &options, [sentence].into_iter()).unwrap();
    editor.can_edit().then(|| editor.amend(sentence, amendments))?.ok()?;
    let hunks = editor.into_hunks();
    Some((original.with(&hunks).ok()?, hunks))
}

fn any_format() -> impl Strategy<Value = Format> {
    select(Format::value_variants())
}

proptest! {
    #![proptest_config(seeded!(300))]

    #[test]
    fn every_format_is_detected_and_read_however_it_was_saved(format in any_format(), tokens in sentences(), saving in saving()) {
        let read = read(&saving.save(&write(format, &tokens)), None).unwrap();
        let words = tokens.iter().map(|tokens| tokens.iter().map(|(word, _)| *word).collect_vec()).collect_vec();
        let texts = || read.iter().map(|sentence| sentence.words.text().replace(' ', "")).collect_vec();
        match format {
            Format::Inflections => prop_assert_eq!(read.iter().map(|row| row.lemmas[0].as_str()).collect_vec(), words.concat()),
            Format::Text | Format::Parallel | Format::Po | Format::Tmx => {
                prop_assert_eq!(texts(), words.iter().map(|words| words.concat() + "。").collect_vec());
                prop_assert_eq!(read[1].translation.as_deref(), (format != Format::Text).then_some("It is number 2."));
            }
            _ => {
                prop_assert_eq!(read.iter().map(|sentence| sentence.words.iter().collect_vec()).collect_vec(), words);
                let tags = tokens.iter().flatten().map(|(_, tag)| *tag).filter(|_| format != Format::Words);
                prop_assert!(read.iter().flat_map(|sentence| &sentence.tags).map(|tag| tag.as_str()).eq(tags));
            }
        }
    }

    #[test]
    fn every_layout_gives_the_same_words_and_tags(layout in select(&LAYOUTS[..]), tokens in sentences(), saving in saving()) {
        let text = lay_out(layout, &tokens);
        let read = read(&saving.save(&text), None).map_err(|error| TestCaseError::fail(format!("{error} in {text}")))?;
        let found = read.iter().map(|it| it.words.iter().zip(it.tags.iter().map(|tag| tag.as_str())).dropping_back(1).collect_vec());
        prop_assert_eq!(found.collect_vec(), tokens, "{}", text);
    }

    #[test]
    fn what_is_written_reads_back(format in select(&EDITABLE[1..]), output in select(Output::value_variants()), tokens in sentences()) {
        let (sentences, mut text) = (read(write(format, &tokens).as_bytes(), None).unwrap(), String::new());
        let output = if output.lacking(&sentences[0]).is_some() { Output::Conllu } else { output };
        sentences.iter().for_each(|sentence| output.write(&mut text, sentence, None, TagColumn::Upos));
        for (back, sentence) in read(text.as_bytes(), None).unwrap().iter().zip_eq(sentences) {
            let tags = if output == Output::Words { Vec::new() } else { sentence.tags };
            let dependencies = if output == Output::Conllu { sentence.dependencies } else { Vec::new() };
            let tree = sentence.tree.filter(|_| output == Output::Brackets);
            let expected = Sentence { tags, dependencies, tree, ..sentence.words.into() };
            prop_assert!(back.is_annotated_like(&expected), "{}", text);
        }
    }

    #[test]
    fn rewriting_every_line_as_it_is_changes_no_byte(format in select(&EDITABLE[..]), tokens in sentences(), saving in saving()) {
        let text = write(format, &tokens);
        let (bytes, whole) = (saving.save(&text), text.trim_end().lines().map(str::to_owned).collect_vec());
        let kept = whole[..whole.len() - 1].join("\n");
        let hunk = Hunk { line: 1, before: kept.clone(), after: kept };
        prop_assert_eq!(Original::new("file", bytes.clone(), None).unwrap().with(&[hunk]).unwrap(), bytes);
    }

    #[test]
    fn a_correction_changes_one_sentence_and_its_undoing_restores_every_byte(
        format in select(&EDITABLE[..]), tokens in sentences(), saving in saving(), chosen: Index, intents in intents(),
    ) {
        let bytes = saving.save(&write(format, &tokens));
        let mut expected = read(&bytes, Some(format)).unwrap();
        let sentence = chosen.get_mut(&mut expected);
        let amendments = fit(&intents, sentence);
        let Some((amended, hunks)) = amend(&bytes, format, sentence, &amendments) else {
            let may_meet_markup = |it: &Amendment| matches!(it, Amendment::Join(_) | Amendment::Split(_) | Amendment::Bracket { .. });
            prop_assert!(amendments.iter().any(may_meet_markup), "{:?} was refused", amendments);
            return Ok(());
        };
        let wanted = Amendment::apply_all(&amendments, sentence).unwrap();
        let found_again = Amendment::between(sentence, &wanted).and_then(|steps| Amendment::apply_all(&steps, sentence));
        prop_assert!(found_again.is_err() || found_again.is_ok_and(|found| found.tags == wanted.tags && found.dependencies == wanted.dependencies));
        *sentence = wanted;
        prop_assert!(read(&amended, Some(format)).unwrap().iter().zip_eq(&expected).all(|(one, other)| one.is_annotated_like(other)));
        let encoding = Original::new("file", bytes.clone(), None).unwrap().encoding();
        prop_assert_eq!(Original::new("file", amended, Some(encoding)).unwrap().with(&Hunk::inverses(&hunks)).unwrap(), bytes);
    }
}

proptest! {
    #![proptest_config(seeded!(1000))]

    #[test]
    fn fuzzed_layouts_give_sound_sentences_or_an_error(
        layout in select(&LAYOUTS[..]), tokens in sentences(), mutations in mutations(),
        columns in select(&["", "", "", "word,tag", "_,word,lemma,tag", "id,word,head,relation", "word,bmes", "_,text", "source,target"][..]),
    ) {
        let columns = Some(columns).filter(|names| !names.is_empty()).map(|names| names.parse().unwrap());
        let options = ReadOptions { columns, ..ReadOptions::default() };
        match read_bytes("file", mutate(&lay_out(layout, &tokens), &mutations), &options) {
            Ok(loaded) => loaded.sentences.iter().for_each(assert_sound),
            Err(error) => prop_assert!(error.to_string().contains("file"), "{}", error),
        }
    }

    #[test]
    fn fuzzed_corpora_give_sound_sentences_or_an_error(
        format in any_format(), is_given: bool, tokens in sentences(), mutations in mutations(), intents in intents(),
    ) {
        let bytes = mutate(&write(format, &tokens), &mutations);
        let options = ReadOptions { format: is_given.then_some(format), ..ReadOptions::default() };
        let sentences = match read_bytes("file", bytes.clone(), &options) {
            Ok(loaded) => loaded.sentences,
            Err(error) => {
                prop_assert!(error.to_string().contains("file"), "{}", error);
                return Ok(());
            }
        };
        for sentence in &sentences {
            assert_sound(sentence);
            for output in Output::value_variants() {
                output.write(&mut String::new(), sentence, None, TagColumn::Upos);
            }
            let amendments = fit(&intents, sentence);
            assert_sound(&Amendment::apply_all(&amendments, sentence).unwrap());
            if is_given && let Some((amended, _)) = amend(&bytes, format, sentence, &amendments) {
                prop_assert_eq!(read_bytes("file", amended, &options).unwrap().sentences.len(), sentences.len());
            }
        }
    }
}

/// What stages take for granted.
fn assert_sound(sentence: &Sentence) {
    let count = sentence.words.len();
    assert!(
        sentence.origin.line > 0 && sentence.words.iter().all(|word| !word.is_empty()),
        "{sentence:?}"
    );
    for length in [
        sentence.tags.len(),
        sentence.lemmas.len(),
        sentence.features.len(),
        sentence.dependencies.len(),
    ] {
        assert!(length == 0 || length == count, "{sentence:?}");
    }
    assert!(
        sentence
            .dependencies
            .iter()
            .filter_map(|link| link.governor)
            .all(|head| (head as usize) < count)
    );
    if let Some(tree) = &sentence.tree {
        let leaves = tree.nodes().filter(|(_, node)| node.is_word()).map(|(_, node)| node.label);
        assert_eq!(
            (leaves.collect_vec(), tree[tree.root().unwrap()].span.len()),
            (sentence.tags.clone(), count)
        );
    }
}
