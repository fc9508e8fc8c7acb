use super::{assert_says, convert, gzip, refusal};
use crate::support::Sandbox;

const CONLLU: &str = "# text = We can't swim.\n\
    1\tWe\twe\tPRON\tPRP\tCase=Nom\t4\tnsubj\t4:nsubj\t_\n\
    2-3\tcan't\t_\t_\t_\t_\t_\t_\t_\t_\n\
    2\tca\tcan\tAUX\tMD\t_\t4\taux\t4:aux\t_\n\
    3\tn't\tnot\tPART\tRB\t_\t4\tadvmod\t4:advmod\t_\n\
    3.1\tgo\tgo\tVERB\tVB\t_\t_\t_\t4:conj\t_\n\
    4\tswim\tswim\tVERB\tVB\t_\t0\troot\t0:root\tSpaceAfter=No\n\
    5\t.\t.\tPUNCT\t.\t_\t4\tpunct\t4:punct\t_\n\n";

#[test]
fn tagged_text_comes_in_many_notations() {
    for (text, expected) in [
        ("猫#NN 睡#VV 。#PU\n", "猫/NN 睡/VV 。/PU\n"),
        ("a/b_NN and/or_CC snake_case_NN\n", "a/b/NN and/or/CC snake_case/NN\n"),
        ("有/V_2 书/Nab\n", "有/V_2 书/Nab\n"),
        (
            "猫/n\u{3000}睡/v\t了/y\u{a0}。/w\r狗/n\r\r\n鱼/n\x1a",
            "猫/n 睡/v 了/y 。/w\n狗/n\n鱼/n\n",
        ),
        ("\n\tThe/at 1/2-inch/jj pipe's/nn$ ./.\n", "The/at 1/2-inch/jj pipe's/nn$ ./.\n"),
        (
            "20020101-01-001-001/m  [[南山/ns  大学/n]nt  医院/n]nt  地{de5}/u\n",
            "南山/ns 大学/n 医院/n 地/u\n",
        ),
        ("[[南山/ns 大学/n]/nt 医院/n]/nt [/w 好/a ]/w\n", "南山/ns 大学/n 医院/n [/w 好/a ]/w\n"),
        ("猫／n 睡／v\n", "猫/n 睡/v\n"),
        ("<DOC>\n<DATE>1995-02-10</DATE>\n<S ID=1>\n猫_NN 睡_VV\n</S>\n</DOC>\n", "猫/NN 睡/VV\n"),
        ("猫/名词 睡/动词\n", "猫/名词 睡/动词\n"),
    ] {
        assert_eq!(convert(text, "tagged"), expected, "{text}");
    }
}

#[test]
fn a_blank_line_inside_a_penn_sentence_does_not_end_it() {
    let text = "*x* banner *x*\n\n======================\n\n[ The/DT cat/NN ]\n\n[ that/WDT ]\nsleeps/VBZ ./. \n\n''/'' \n\n[ It/PRP ]\npurrs/VBZ\n";
    assert_eq!(convert(text, "words"), "The cat that sleeps . ''\nIt purrs\n");
}

#[test]
fn columns_may_be_numbered_spaced_or_saved_by_a_spreadsheet() {
    for text in [
        "Cats\tNNS\nsleep\tVBP\n,\t,\n\nDogs\tNNS\n",
        "-DOCSTART- -X- O\n\nCats NNS B-NP\nsleep VBP B-VP\n, , O\n\nDogs NNS B-NP\n",
        "1\tCats\tNNS\n2\tsleep\tVBP\n3\t,\t,\n\n1\tDogs\tNNS\n",
        "Cats\tcat\tNNS\nsleep\tsleep\tVBP\n,\t,\t,\n\nDogs\tdog\tNNS\n",
        "NNS\tCats\nVBP\tsleep\n,\t,\n\nNNS\tDogs\n",
        "1 NNS Cats\n2 VBP sleep\n3 , ,\n\n1 NNS Dogs\n",
        "Cats\tNNS\t\"a note\non two lines\"\nsleep\tVBP\n,\t,\n\nDogs\tNNS\n",
        "id\tPOS\tWord\n1\tNNS\tCats\n2\tVBP\tsleep\n3\t,\t,\n\n1\tNNS\tDogs\n",
        "<s id=\"1\">\nCats\tNNS\tcat\nsleep\tVBP\tsleep\n<g/>\n,\t,\t,\n</s>\n<s>\nDogs\tNNS\tdog\n</s>\n",
        "word,tag\r\nCats,NNS\r\nsleep,VBP\r\n\",\",\",\"\r\n,\r\nDogs,NNS\r\n",
    ] {
        assert_eq!(convert(text, "tagged"), "Cats/NNS sleep/VBP ,/,\nDogs/NNS\n", "{text}");
    }
    assert_eq!(convert("小猫\n睡\n了\n\n小狗\n叫\n", "words"), "小猫 睡 了\n小狗 叫\n");
}

#[test]
fn a_column_of_tags_before_the_words_is_no_translation() {
    assert_eq!(
        convert("n\t小猫\nv\t睡\n\nn\t小狗\nv\t叫\n", "tagged"),
        "小猫/n 睡/v\n小狗/n 叫/v\n"
    );
    assert_eq!(
        convert("noun,猫\nverb,睡\n,\nnoun,狗\nverb,叫\n", "tagged"),
        "猫/noun 睡/verb\n狗/noun 叫/verb\n"
    );
    assert_eq!(convert("THE\tdet\nCAT\tnoun\n\nA\tdet\nDOG\tnoun\n", "words"), "THE CAT\nA DOG\n");
}

#[test]
fn an_unclosed_quote_in_a_lexicon_costs_only_its_row() {
    let table = "word,gloss\n猫,\"cat\n狗,dog\n鱼,fish\n";
    let run = Sandbox::new().run_with_input(&["corpus", "stats", "--lexicon"], table);
    assert_says(&run.stdout, "2 entries, 1 malformed");
    assert_says(&run.stderr, "<stdin>:2: a quote is not closed");
}

#[test]
fn markup_is_passed_over_only_where_it_wraps_sentences() {
    assert_eq!(
        convert("<S ID=1>\n小猫 睡 了\n</S>\n<S ID=2>\n<UNK> 叫 <UNK>\n</S>\n", "words"),
        "小猫 睡 了\n<UNK> 叫 <UNK>\n"
    );
    assert_eq!(convert("小猫 睡 了\n<UNK>\n", "words"), "小猫 睡 了\n<UNK>\n");
}

#[test]
fn inflections_may_have_their_columns_in_another_order() {
    for text in [
        "go\tV;PST\twent\ncat\tN;PL\tcats\n",
        "Form\tLemma\tFeatures\nwent\tgo\tV;PST\ncats\tcat\tN;PL\n",
        "features,form,lemma\nV;PST,went,go\nN;PL,cats,cat\n",
    ] {
        assert_eq!(convert(text, "words"), "went\ncats\n", "{text}");
    }
}

#[test]
fn columns_may_have_tags_in_chinese() {
    let sentence = "猫\t名词\n睡\t动词\n\n";
    assert_eq!(convert(format!("词语\t词性\n{sentence}"), "tagged"), "猫/名词 睡/动词\n");
    assert_eq!(convert(sentence.repeat(2), "tagged"), "猫/名词 睡/动词\n".repeat(2));
}

#[test]
fn json_lines_lose_outer_spaces_and_are_told_from_a_list() {
    let object = r#"{"words": [" 猫"], "tags": ["n "]}"#;
    assert_eq!(convert(object, "tagged"), "猫/n\n");
    let run = Sandbox::new().run_with_input(&["corpus", "stats"], format!("[{object}]"));
    assert_says(&run.stderr, "write one object a line");
}

#[test]
fn what_may_have_been_misread_is_remarked_on() {
    for (content, flag, remark) in [
        ("猫/n 睡/v\u{2028}狗/n 叫/v\n", "--strict-input", "end no sentence"),
        ("词语，词性\n猫，n\n", "--lexicon", "each read as one word"),
    ] {
        assert_says(
            &Sandbox::new().run_with_input(&["corpus", "stats", flag], content).stderr,
            remark,
        );
    }
}

#[test]
fn conllu_passes_through_unchanged_and_gives_either_tag_column() {
    assert_eq!(convert(CONLLU.replace('\n', "\r\n"), "conllu"), CONLLU);
    let xpos =
        Sandbox::new().filter(&["corpus", "convert", "--to", "tagged", "--tags", "xpos"], CONLLU);
    assert_eq!(xpos, "We/PRP ca/MD n't/RB swim/VB ./.\n");
    assert_eq!(
        convert("1\t猫\t_\tN\tNa\t_\t2\tSBJ\n2\t睡\t_\tV\tVA\t_\t0\tROOT\n", "tagged"),
        "猫/N 睡/V\n"
    );
}

#[test]
fn trees_lose_their_wrappers_traces_and_function_tags() {
    let text = "*x* banner *x*\n<S ID=7>\n( (IP (NP-SBJ-1 (-NONE- *pro*))\n\t(VP (VV 看) (PU () (NP=2 (NN 书)) (PU )))))\n</S>\n\
        (TOP (S\n(NP (PRP It))\n(VP (VBZ is))\n))\n";
    let (wrapped, flush_left) = text.split_at(text.find("(TOP").unwrap());
    assert_eq!(
        convert(wrapped, "brackets"),
        "(IP (VP (VV 看) (PU -LRB-) (NP (NN 书)) (PU -RRB-)))\n"
    );
    assert_eq!(convert(flush_left, "brackets"), "(S (NP (PRP It)) (VP (VBZ is)))\n");
    let sinica = "#3:3.[12] S(agent:NP(Head:Nab:貓)|Head:VA12:睡)# 。(PERIODCATEGORY)\n";
    assert_eq!(convert(sinica, "brackets"), "(S (NP (Nab 貓)) (VA12 睡))\n");
}

#[test]
fn latin_1_gzip_and_folders_need_no_flags() {
    let sandbox = Sandbox::new();
    sandbox.write("texts/a.txt", b"Le/DET caf\xe9/NOUN br\xfble/VERB\n");
    sandbox.write("texts/b/c.gz", gzip("猫_n 睡_v\n"));
    sandbox.write("texts/README", "About these texts.\n");
    let run = sandbox.run(&["corpus", "convert", "texts", "--to", "tagged"]);
    assert_eq!(run.stdout, "Le/DET café/NOUN brûle/VERB\n猫/n 睡/v\n");
    for part in [
        "a.txt: word/TAG, Latin-1, 1 sentence",
        "--encoding settles it",
        "README",
        "c.gz: word_TAG, UTF-8, gzip",
    ] {
        assert_says(&run.stderr, part);
    }
}

#[test]
fn a_malformed_sentence_is_listed_and_costs_only_itself() {
    let cycle = "1\ta\t_\tX\t_\t_\t2\tdep\t_\t_\n2\tb\t_\tX\t_\t_\t1\tdep\t_\t_\n\n";
    let stray_byte =
        ["小猫/n 睡觉/v\n".as_bytes(), b"\xff/n\n", "小狗/n 叫/v\n".as_bytes()].concat();
    for (content, fault) in [
        ("猫/n 睡/v\n狗/n 叫\n鱼/n 游/v\n".into(), "file:2: `叫` is not word/TAG"),
        (stray_byte, "file:2: bytes that are not UTF-8"),
        ("(S (N a))\n(S (N b)\n(S (N c))\n".into(), "file:2: the tree lacks 1 closing `)`"),
        ("(S (N a))\n(S (N b)))\n(S (N c))\n".into(), "file:2: a `)` closes nothing"),
        (format!("{CONLLU}{cycle}{CONLLU}").into(), "file:10: the heads run in a cycle"),
        (format!("{CONLLU}1\ta\tb\n\n{CONLLU}").into(), "file:10: expected 10 columns, found 3"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("file", content);
        let run = sandbox.run(&["corpus", "convert", "file", "--to", "words"]);
        assert_eq!((run.code, run.stdout.lines().count()), (0, 2), "{}", run.stderr);
        assert_says(&run.stderr, fault);
        assert_says(&run.stderr, "skipped 1 malformed sentence");
        assert_says(&refusal(&sandbox, &["corpus", "stats", "file", "--strict-input"]), fault);
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let whole = gzip(&"猫/n 睡/v\n".repeat(50));
    for (content, cause) in [
        ("猫/n 睡 了\n狗 叫/v 了\n".into(), "--format tagged or --format words settles it"),
        (b"PK\x03\x04 and so on".to_vec(), "a zip archive or an Office document"),
        ((0..=255).collect(), "is not text"),
        (whole[..whole.len() - 12].to_vec(), "cannot unpack file"),
        (
            format!("{}(N a){}", "(S ".repeat(9000), ")".repeat(9000)).into(),
            "over the limit of 500 nested brackets",
        ),
        (vec![b'a'; (16 << 20) + 1], "file:1: the line is over the limit of 16777216 bytes"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("file", content);
        assert_says(&refusal(&sandbox, &["corpus", "stats", "file"]), cause);
    }
}

#[test]
fn flags_overrule_detection_and_missing_layers_are_not_invented() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "and/or his/her\n");
    assert_eq!(
        sandbox.output(&["corpus", "convert", "file", "--format", "words", "--to", "words"]),
        "and/or his/her\n"
    );
    assert_says(
        &refusal(&sandbox, &["corpus", "convert", "file", "--to", "brackets"]),
        "file:1: the sentence has no tree",
    );
    sandbox.write("file", b"\xa4\xa4|n\n");
    let flags = ["--encoding", "big5", "--tag-separator", "|"];
    assert_eq!(
        sandbox.output(&[&["corpus", "convert", "file", "--to", "tagged"][..], &flags].concat()),
        "中/n\n"
    );
}

#[test]
fn escape_sequences_in_a_corpus_are_never_printed_raw() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "猫/n\x1b[31m 睡/v\n狗/n \x1b]0;title\x07\n鱼/n 游/v\n");
    let run = sandbox.run(&["corpus", "stats", "file"]);
    assert_says(&run.stderr, r"`\u{1b}]0;title\u{7}` is not word/TAG");
    assert!(!(run.stdout + &run.stderr).contains(['\x1b', '\x07']));
}

#[test]
fn stats_count_words_tags_and_the_stages_that_can_be_judged() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "猫/n 吃/v 鱼/n\n小狗/n 吃/v\n");
    let stats = sandbox.json(&["corpus", "stats", "file"]);
    assert_eq!(
        ["sentences", "words", "distinct_words", "characters"].map(|key| stats[key].clone()),
        [2, 5, 4, 6]
    );
    assert_eq!(stats["tags"].to_string(), r#"{"n":3,"v":2}"#);
    assert_eq!(stats["stages"].to_string(), r#"{"segmentation":2,"tagging":2}"#);
}

#[test]
fn lexicon_words_tags_and_features_reach_the_rules() {
    let sandbox = Sandbox::new();
    sandbox.write("gold.txt", "猫/n 睡/v\n狗/n 睡/v\n鱼/n 睡/v\n");
    sandbox
        .write("sheet.csv", "Pets;;\r\n;;\r\nWord;POS;kind\r\n猫;n;\"pet|cat; small\"\r\n;;\r\n");
    sandbox.write("cilin.txt", "Bi07A01= 狗 犬\nBi14A01@ 鱼\n");
    sandbox.write("jieba.txt", "云端 5\nice cream 12 n\nNew York\n小岛 ns\n");
    sandbox.output(&[
        "init",
        "w",
        "--gold",
        "gold.txt",
        "--lexicon",
        "sheet.csv",
        "cilin.txt",
        "jieba.txt",
    ]);
    sandbox.write(
        "w/tagging.rules",
        "RULE pet\n睡(v-n) IF [-1].kind=pet THEN v\n\nRULE animal\n睡(v-n) IF [-1].sem=Bi THEN v\n",
    );
    assert_says(&sandbox.scores("tagging", &[]), "pet 1/1");
    assert_says(&sandbox.scores("tagging", &[]), "animal 2/2");
    let jieba = sandbox.json(&["corpus", "stats", "--lexicon", "jieba.txt"]);
    assert_eq!(
        (&jieba["entries"], jieba["tags"].to_string()),
        (&4.into(), r#"{"n":1,"ns":1}"#.into())
    );
}
