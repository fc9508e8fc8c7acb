//! Files of one format that have something of the look of another.

use super::{assert_says, convert, refusal};
use crate::support::Sandbox;

/// Each line is one sentence, and keeps all its characters.
#[track_caller]
fn assert_unchanged(texts: &[&str]) {
    for text in texts {
        assert_eq!(convert(text, "words"), *text);
    }
}

#[test]
fn slashes_in_running_text_part_no_words() {
    let addresses = "菜单见http://example.com/a/b。\n地图在https://example.org/map上。\n";
    assert_unchanged(&[
        addresses,
        "写真はhttps://example.jp/a/1にあります。\n地図はhttps://example.jp/bです。\n",
        "图片放在/srv/img目录下\n请打开/tmp/a/b文件\n",
        "同意//@小猫:真好//@小狗:对\n有趣//@小鱼:再来\n",
        "他/她/它都可以。\n请选红/黄/蓝/绿。\n",
    ]);
    let as_words = ["corpus", "convert", "--format", "words", "--to", "words"];
    assert_eq!(Sandbox::new().filter(&as_words, addresses), addresses);
    assert_eq!(convert("小猫/睡/了/。\n狗/叫/。\n", "words"), "小猫 睡 了 。\n狗 叫 。\n");
}

#[test]
fn one_mark_on_each_line_makes_no_table() {
    assert_unchanged(&[
        "बिल्ली सो गई |\nकुत्ता भागा |\nहम घर आए |\n",
        "猫饿了,我去买鱼。\n风停了,船就开了。\n灯亮了,他还没睡。\n",
        "Πού πας ;\nΤι θέλεις ;\nΠοιος μιλά ;\n",
        "\"Wait,\" she said.\n\"Not now,\" he said.\n\"Come in,\" they said.\n",
        "It holds 1,000 books.\nWe ran 2,500 metres.\nThey had 3,200 sheep.\n",
        "The tide went out,\nThe gulls came down,\nThe boats lay still,\n",
    ]);
    for table in [
        "1,We left early.\n2,It rained.\n3,We ate.\n",
        "good,We left early.\nbad,It rained.\nfair,We ate.\n",
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("file", table);
        assert_says(&refusal(&sandbox, &["corpus", "stats", "file"]), "a table of 2 columns");
    }
}

#[test]
fn short_lines_of_text_are_no_words_with_tags() {
    assert_unchanged(&[
        "#rain is back again\n#oops what a mess @al\nsaw it #wet #cold\n#off to the hills\n",
        "- PlanAB.pdf\n- PlanCD.pdf\n- PlanEF.pdf\n- FAQ.pdf\nKind regards\n",
    ]);
    assert_eq!(convert("The at\ncat nn\n", "tagged"), "The/at cat/nn\n");
}

#[test]
fn conll_2009_with_no_gold_gives_its_predictions() {
    for (heads, expected) in [(["2", "0"], "2"), (["-1", "-1"], "_")] {
        let [one, two] = heads;
        let text = format!(
            "1 Cats _ cat _ NNS _ _ -1 {one} _ SBJ _ _\n2 nap _ nap _ VBP _ _ -1 {two} _ ROOT _ _\n"
        );
        let row = format!("1\tCats\tcat\tNNS\t_\t_\t{expected}\t");
        assert_says(&convert(text.replace(' ', "\t"), "conllu"), &row);
    }
}

#[test]
fn stops_end_sentences_only_where_blank_lines_do_not() {
    let text = "Oh\tX\n.\tP\n\nGo\tV\n!\tP\nRun\tV\n!\tP\nNow\tR\n!\tP\nhe\tN\nsaid\tV\n.\tP\n";
    assert_eq!(convert(text, "words"), "Oh .\nGo ! Run ! Now ! he said .\n");
    let paragraph = "We\tN\nleft\tV\n.\tP\n".repeat(30) + "\n";
    assert_eq!(convert(paragraph.repeat(2), "words"), "We left .\n".repeat(60));
}

#[test]
fn short_token_tables_are_no_lexicons() {
    for text in [
        "<s>\nCats\tcat\tNNS\t1\t2\tSBJ\nnap\tnap\tVBP\t2\t0\tROOT\n</s>\n",
        "text\tlemma\tpos\tdep\nCats\tcat\tNNS\tnsubj\nnap\tnap\tVBP\tROOT\n",
        ",text,lemma_,pos_,dep_\n0,Cats,cat,NNS,nsubj\n1,nap,nap,VBP,ROOT\n",
    ] {
        assert_eq!(convert(text, "tagged"), "Cats/NNS nap/VBP\n", "{text}");
    }
    let sandbox = Sandbox::new();
    sandbox.write("file", "Cats\tNNS cat 0.900000\tVVZ cat 0.100000\nnap\tVVP nap 1.000000\n");
    assert_says(&refusal(&sandbox, &["corpus", "stats", "file"]), "without -prob");
}

#[test]
fn tags_round_each_side_of_a_pair_stay_whole() {
    let read = convert(
        "<s> cats nap </s>\t<s> 猫 睡 了 </s>\n<s> dogs bark </s>\t<s> 狗 叫 </s>\n",
        "jsonl",
    );
    assert_says(&read, r#""text":"<s> cats nap </s>","translation":"<s> 猫 睡 了 </s>""#);
}

#[test]
fn a_list_that_starts_with_a_number_is_no_hunspell_dictionary() {
    for list in ["1066\n1815\n24/7\n", "1066\nkm/h\nand/or\n"] {
        let sandbox = Sandbox::new();
        sandbox.write("file", list);
        assert_says(&sandbox.output(&["corpus", "stats", "--lexicon", "file"]), "3 entries");
    }
}

#[test]
fn labelled_characters_in_json_become_words() {
    let listed = r#"{"tokens":["小","狗","叫"],"tags":["B","E","S"]}"#;
    assert_eq!(convert(listed, "words"), "小狗 叫\n");
    assert_eq!(convert(r#"[["小","B-n"],["狗","E-n"],["叫","S-v"]]"#, "tagged"), "小狗/n 叫/v\n");
}
