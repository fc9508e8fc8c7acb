use super::{assert_says, refusal};
use crate::support::Sandbox;

/// Each pair on a line, and what was said about the file.
fn pairs(sandbox: &Sandbox, arguments: &[&str]) -> (String, String) {
    let run = sandbox.run(&[&["corpus", "convert", "--to", "jsonl"], arguments].concat());
    assert_eq!(run.code, 0, "{}", run.stderr);
    let pair = |line: &str| {
        let object: serde_json::Value = serde_json::from_str(line).unwrap();
        format!(
            "{} = {}\n",
            object["text"].as_str().unwrap(),
            object["translation"].as_str().unwrap()
        )
    };
    (run.stdout.lines().map(pair).collect(), run.stderr)
}

fn read(content: impl AsRef<[u8]>) -> (String, String) {
    let sandbox = Sandbox::new();
    sandbox.write("file", content);
    pairs(&sandbox, &["file"])
}

#[test]
fn tables_of_pairs_have_their_languages_detected() {
    for text in [
        "猫睡了。\tThe cat slept.\tcredit\n狗叫了。\tWell, it barked.\n",
        "zh\ten\n猫睡了。\tThe cat slept.\n狗叫了。\tWell, it barked.\n",
        "11\t猫睡了。\t12\tThe cat slept.\n21\t狗叫了。\t22\tWell, it barked.\n",
        "id,zh,en\n1,猫睡了。,The cat slept.\n2,狗叫了。,\"Well, it barked.\"\n",
        "Source\tChinese\tEnglish\nnews\t猫睡了。\tThe cat slept.\nweb\t狗叫了。\tWell, it barked.\n",
        "sentence_id\tsource\ttarget\n1\t猫睡了。\tThe cat slept.\n2\t狗叫了。\tWell, it barked.\n",
        "zh_id\tzh-CN\ten_id\ten_text\n1\t猫睡了。\t3\tThe cat slept.\n2\t狗叫了。\t4\tWell, it barked.\n",
        "sep=;\nzh;en\n猫睡了。;The cat slept.\n狗叫了。;Well, it barked.\n",
        "My pairs,,\nid,zh,en\n1,猫睡了。,The cat slept.\n2,狗叫了。,\"Well, it barked.\"\n",
        "My sentences\nzh\ten\n猫睡了。\tThe cat slept.\n狗叫了。\tWell, it barked.\n",
        "news\t猫睡了。\tThe cat slept.\nblog\t狗叫了。\tWell, it barked.\n",
        "CC-BY by one\t猫睡了。\tThe cat slept.\nCC-BY by two\t狗叫了。\tWell, it barked.\n",
        "First reader\t猫睡了。\tThe cat slept.\nSecond reader\t狗叫了。\tWell, it barked.\n",
        "My pairs\nMade in May\n\nzh,en\n猫睡了。,The cat slept.\n狗叫了。,\"Well, it barked.\"\n",
        "zh,en\n猫睡了。,The cat slept.,checked\n狗叫了。,\"Well, it barked.\"\n",
        "{\"translation\":{\"zh\":\"猫睡了。\",\"en\":\"The cat slept.\"}}\n\
         {\"translation\":{\"zh\":\"狗叫了。\",\"en\":\"Well, it barked.\"}}\n",
        "猫睡了。 ||| The cat slept.\n狗叫了。 ||| Well, it barked.\n",
        "猫睡了。,The cat slept.\n狗叫了。,\"Well, it barked.\"\n",
    ] {
        let (found, said) = read(text);
        assert_eq!(found, "猫睡了。 = The cat slept.\n狗叫了。 = Well, it barked.\n", "{text}");
        assert_says(&said, "zh to en");
        assert_eq!(said.contains("is taken as the header"), text.starts_with("My"), "{said}");
    }
    assert_says(
        &read("猫睡了。\tThe cat slept.\n狗叫了。\n鱼游了。\tIt swam.\n").1,
        "file:2: the line has no tab",
    );
}

#[test]
fn a_header_makes_a_table_of_pairs_whatever_their_scripts() {
    let (found, _) = read("source,target\nLe chat dort.,The cat’s asleep.\nIl pleut.,It rains.\n");
    assert_eq!(found, "Le chat dort. = The cat’s asleep.\nIl pleut. = It rains.\n");
}

#[test]
fn a_quoted_cell_may_hold_tabs_and_line_breaks() {
    for text in [
        "猫睡了。\t\"The cat\r\nslept.\"\r\n狗叫了。\t\"Well,\tit barked.\"\r\n",
        "猫睡了。,\"The\tcat slept.\"\n狗叫了。,\"Well,\n\nit barked.\"\n",
        "\"猫睡了。\";\"The\ncat\nslept.\"\n\"狗叫了。\";\"Well,\nit barked.\"\n",
    ] {
        assert_eq!(
            read(text).0,
            "猫睡了。 = The cat slept.\n狗叫了。 = Well, it barked.\n",
            "{text}"
        );
    }
    let after_two_lines = "猫睡了。\t\"The cat\nslept.\"\n狗叫了。\n鱼游了。\tIt swam.\n";
    assert_says(&read(after_two_lines).1, "file:3: the line has no tab");
}

#[test]
fn a_quotation_over_several_pairs_joins_none_of_them() {
    let (found, _) = read("\"It slept.\t“它睡了。\nIt woke.\"\t它醒了。”\n\"Yes.\"\t“是。”\n");
    assert_eq!(found, "\"It slept. = “它睡了。\nIt woke.\" = 它醒了。”\n\"Yes.\" = “是。”\n");
}

#[test]
fn a_catalogue_gives_plurals_and_leaves_out_what_is_not_approved() {
    let (found, said) = read(concat!(
        "#, fuzzy\nmsgid \"\"\nmsgstr \"Language: zh_CN\\n\"\n\n",
        "msgctxt \"menu\"\nmsgid \"Say \"\n\"\\\"hi\\\"\\n\"\nmsgstr \"问好\"\n",
        "msgid \"a file\"\nmsgid_plural \"files\"\nmsgstr[0] \"文件\"\n\n",
        "#, c-format, fuzzy\nmsgid \"Close\"\nmsgstr \"打开\"\n\n",
        "msgid \"Quit\"\nmsgstr \"\"\n\n#~ msgid \"Old\"\n#~ msgstr \"旧\"\n",
    ));
    assert_eq!(found, "Say \"hi\" = 问好\na file = 文件\nfiles = 文件\n");
    assert_says(&said, "left out fuzzy entries: 1, obsolete entries: 1, untranslated entries: 1");
}

#[test]
fn a_translation_memory_in_utf_16_loses_its_codes_and_lists_lone_segments() {
    let text = "\u{feff}<?xml version=\"1.0\" encoding=\"UTF-16\"?>\r\n<tmx version=\"1.4\"><header srclang=\"EN-US\"/><body><tu>\r\n\
        <tuv xml:lang=\"zh-CN\"><seg>猫<bpt i=\"1\">&lt;b&gt;</bpt>和<ept i=\"1\">&lt;/b&gt;</ept>狗</seg></tuv>\r\n\
        <tuv xml:lang=\"EN-US\"><seg>Cats &amp; <hi>dogs</hi>&#33;</seg></tuv></tu><tu>\r\n\
        <tuv lang=\"en\"><seg>Alone</seg></tuv></tu></body></tmx>\r\n";
    let (found, said) = read(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(found, "Cats & dogs! = 猫和狗\n");
    assert_says(&said, "file:4: the unit has no text in zh");
}

#[test]
fn two_files_are_paired_line_by_line_or_refused_where_they_part() {
    let sandbox = Sandbox::new();
    sandbox.write("pets.zh", "猫睡了。\n\n狗叫了。\n鱼游了。\n");
    sandbox.write("pets.en", "The cat slept.\n\n\nThe fish swam.\n\n");
    let (found, said) = pairs(&sandbox, &["pets.zh", "--translations", "pets.en"]);
    assert_eq!(found, "猫睡了。 = The cat slept.\n鱼游了。 = The fish swam.\n");
    assert_says(&said, "pets.en:3: the translation is empty");
    sandbox.write("pets.en", "The cat slept.\n");
    let said = refusal(&sandbox, &["corpus", "stats", "pets.zh", "--translations", "pets.en"]);
    assert_says(&said, "pets.zh:3: the files do not line up: pets.en ends before this line");
}

#[test]
fn parallel_treebanks_must_agree_in_their_sentence_ids() {
    let sentence = |id: u32, word: &str| {
        format!("# sent_id = {id}\n1\t{word}\t_\tNOUN\t_\t_\t0\troot\t_\t_\n\n")
    };
    let sandbox = Sandbox::new();
    sandbox.write("both/zh.conllu", sentence(1, "猫") + &sentence(2, "狗"));
    sandbox.write("both/en.conllu", sentence(1, "cat") + &sentence(2, "dog"));
    assert_eq!(sandbox.json(&["corpus", "stats", "both"])["stages"]["transfer"], 2);
    sandbox.write("both/en.conllu", sentence(1, "cat") + &sentence(3, "fish"));
    assert_says(
        &refusal(&sandbox, &["corpus", "stats", "both"]),
        "en.conllu:4: the files do not line up: 3 here, 2 at",
    );
}

#[test]
fn pairs_are_turned_to_suit_the_rule_base() {
    let sandbox = Sandbox::new();
    sandbox.write("pairs.tsv", "猫睡了。\tThe cat slept.\n");
    sandbox.write("trees.conllu", "# text_en = Cats.\n1\t猫\t_\tNOUN\t_\t_\t0\troot\t_\t_\n");
    sandbox.write("w/rulebase.ron", r#"(version: 1, languages: (source: "en", target: "zh"), gold: [(path: "../pairs.tsv"), (path: "../trees.conllu")])"#);
    let said = sandbox.run(&["gold", "journal", "w"]).stderr;
    assert_says(&said, "pairs.tsv: parallel text, en to zh");
    assert_says(&said, "trees.conllu: CoNLL-U with UPOS tags, en to zh");
}
