//! Lexicons with several tags to a word, with no header, or from Toolbox.

use itertools::Itertools;

use super::{assert_says, refusal};
use crate::support::Sandbox;

/// The first two entries, as `init` shows them.
fn entries(content: &str, flags: &[&str]) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("file", content);
    let run = sandbox.run(&[&["init", "w", "--strict-input", "--lexicon", "file"], flags].concat());
    assert_eq!(run.code, 0, "{content}: {}", run.stderr);
    run.stderr.lines().filter_map(|line| line.strip_prefix("  ")).join("; ").replace("  ", " ")
}

#[test]
fn a_word_may_have_several_tags() {
    let counted = "研究 pos=v frequency=120; 研究 pos=vn frequency=45";
    let with_lemmas = "boats pos=NNS lemma=boat; boats pos=VBZ lemma=boat";
    for (content, expected) in [
        ("研究 v 120 vn 45\n漂亮 a 12\n", counted),
        ("研究\t120\tv\t45\tvn\n漂亮\t12\ta\n", counted),
        ("boats\tNNS boat\tVBZ boat\nsank\tVBD sink\n", with_lemmas),
        ("boats boat NNS boat VBZ\nold old JJ\n", with_lemmas),
        ("boats NNS VBZ\nold JJ\n", "boats pos=NNS; boats pos=VBZ"),
        ("研究\tv,vn\n漂亮\ta\n", "研究 pos=v; 研究 pos=vn"),
    ] {
        assert_eq!(entries(content, &[]), expected, "{content}");
    }
}

#[test]
fn a_table_needs_no_header() {
    let counted = "猫 pos=n frequency=30; 跑 pos=v frequency=7";
    for (content, expected) in [
        ("猫,n,30\n跑,v,7\n", counted),
        ("猫;30;n\n跑;7;v\n", counted),
        ("My words\n\n猫,n,30\n跑,v,7\n", counted),
        ("猫,cat\n跑,run\n", "猫 gloss=cat; 跑 gloss=run"),
        ("chat,cat\nchien,dog\n", "chat gloss=cat; chien gloss=dog"),
        ("猫\tnoun\tcat\n跑\tverb\trun\n", "猫 pos=noun gloss=cat; 跑 pos=verb gloss=run"),
        ("猫\tnoun\n跑\tverb\n", "猫 pos=noun; 跑 pos=verb"),
        ("     30 the\n      7 cat\n", "the frequency=30; cat frequency=7"),
        ("word,n,30\nrun,v,7\n", "word pos=n frequency=30; run pos=v frequency=7"),
        ("Wort,Klasse\n猫,Tier\n狗,Tier\n", "猫 Klasse=Tier; 狗 Klasse=Tier"),
    ] {
        assert_eq!(entries(content, &[]), expected, "{content}");
    }
    let named = entries("a,Tier,猫\nb,Ding,书\n", &["--columns", "_,sem,word"]);
    assert_eq!(named, "猫 sem=Tier; 书 sem=Ding");
}

#[test]
fn a_toolbox_record_gives_an_entry_for_each_part_of_speech() {
    let content = "\\_sh v3.0 400 MDF\n\n\\lx moe\n\\hm 1\n\\ps v\n\\ge sleep; lie_down\n\\sd rest\n\\ps n\n\\ge bed\n";
    assert_eq!(
        entries(content, &[]),
        "moe pos=v gloss=sleep|lie down sd=rest; moe pos=n gloss=bed"
    );
    let said = Sandbox::new().run_with_input(&["corpus", "stats"], content).stderr;
    assert_says(&said, "a Toolbox lexicon; give it with --lexicon");
}

#[test]
fn what_a_list_would_swallow_is_refused() {
    for (content, name) in [
        ("<?xml version=\"1.0\"?>\n<lift><entry id=\"a\"/></lift>\n", "a LIFT lexicon"),
        ("{\n \"cat\": \"n\"\n}\n", "JSON"),
        ("2\ncat/S\ndog/SM\n", "a Hunspell dictionary"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("file", content);
        assert_says(&refusal(&sandbox, &["corpus", "stats", "--lexicon", "file"]), name);
    }
}
