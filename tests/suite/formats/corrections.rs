use super::{assert_says, bytes_of, correct, gzip, refusal, shown, with_gold};

/// Makes the `changes` at `line`, and undoes them in a later run.
#[track_caller]
fn assert_corrects(before: &str, line: u32, changes: &[&str], after: &str) {
    let sandbox = with_gold(before);
    correct(&sandbox, line, changes);
    assert_eq!(sandbox.read("gold"), after);
    sandbox.output(&["gold", "undo", "w"]);
    assert_eq!(sandbox.read("gold"), before);
}

#[test]
fn tagged_text_keeps_its_ids_compounds_spacing_and_line_ends() {
    assert_corrects(
        "\u{feff}猫/n\n20020101-01-001-001/m  [南山/ns  大学/n]nt  研究生/n  命/n  地{de5}/u  \r\n狗/n",
        2,
        &["tag 大学 nt", "split 研究生 2", "join 生", "tag 3 v"],
        "\u{feff}猫/n\n20020101-01-001-001/m  [南山/ns  大学/nt]nt  研究/v  生命/n  地{de5}/u  \r\n狗/n",
    );
    assert_corrects(
        "<S ID=1>\n[南山_ns 大学_n]_nt\n</S>\n",
        2,
        &["tag 2 j"],
        "<S ID=1>\n[南山_ns 大学_j]_nt\n</S>\n",
    );
    assert_corrects("研究生　命　起源\n", 1, &["--as", "研究 生命 起源"], "研究　生命　起源\n");
    assert_corrects(
        "1\t研究生\tn\r\n2\t好\ta\r\n\r\n1\t猫\tn\r\n",
        1,
        &["split 1 2"],
        "1\t研究\tn\r\n2\t生\tn\r\n3\t好\ta\r\n\r\n1\t猫\tn\r\n",
    );
}

#[test]
fn a_joined_word_takes_the_second_tag_wherever_the_tags_stand() {
    let (before, after) = ("1\t研\tv\n2\t究\tn\n3\t好\ta\n", "1\t研究\tn\n2\t好\ta\n");
    assert_corrects(before, 1, &["join 1"], after);
    assert_corrects("v\t研\nn\t究\na\t好\n", 1, &["join 1"], "n\t研究\na\t好\n");
}

#[test]
fn big5_keeps_hong_kong_characters_and_second_codes() {
    // 我們 是 大人 的, then a Hong Kong character and the second code of 兀.
    let file = |middle: &[u8]| {
        [b"\xa7\xda\xad\xcc \xac\x4f \xa4\x6a\xa4\x48 \xaa\xba \x9d\xef", middle, b"\xc9\x4a\r\n"]
            .concat()
    };
    let sandbox = with_gold(file(b""));
    correct(&sandbox, 1, &["split 5 1"]);
    assert_eq!(bytes_of(&sandbox, "gold"), file(b" "));
    sandbox.output(&["gold", "undo", "w"]);
    assert_eq!(bytes_of(&sandbox, "gold"), file(b""));
}

#[test]
fn conllu_is_renumbered_throughout() {
    let rows = |text: &str| text.replace(' ', "\t").replace('~', " ");
    let before = rows(
        "#~text~=~Icecream~melts\n1 Icecream icecream NOUN _ _ 2 nsubj 2:nsubj|2.1:nsubj _\n\
        2 melts melt VERB _ _ 0 root 0:root _\n2.1 drips drip VERB _ _ _ _ 2:conj _\n\n",
    );
    let after = rows(
        "#~text~=~Icecream~melts\n1 Ice Ice NOUN _ _ 3 nsubj 3:nsubj|3.1:nsubj SpaceAfter=No\n\
        2 cream cream NOUN _ _ 1 flat 1:flat _\n3 melts melt VERB _ _ 0 root 0:root _\n3.1 drips drip VERB _ _ _ _ 3:conj _\n\n",
    );
    assert_corrects(&before, 1, &["split 1 3", "head 2 1 flat"], &after);
    assert_corrects(&after, 1, &["join 1"], &before.replace("\ticecream", "\tIcecream"));
    let said = refusal(&with_gold(&before), &["gold", "correct", "w", "gold:1", "head 2 1"]);
    assert_says(&said, "gold:1: the heads would run in a cycle");
    let said = refusal(&with_gold(&before), &["gold", "show", "w", "gold:3"]);
    assert_says(&said, "the one before starts at line 1");
}

#[test]
fn trees_keep_their_traces_and_function_tags() {
    let before = "( (S (NP-SBJ-1 (-NONE- *))\n     (VP-TMP (VB See) (DT the) (NP (NN cat)))) )\n";
    let after = "( (S (NP-SBJ-1 (-NONE- *))\n     (XP-TMP (VB See) (NP (DT the) (NNS cat)))) )\n";
    assert_corrects(
        before,
        1,
        &["unbracket 3", "bracket 2-3 NP"],
        &after.replace("XP", "VP").replace("NNS", "NN"),
    );
    assert_corrects(before, 1, &["--as", "(S (XP (VB See) (NP (DT the) (NNS cat))))"], after);
    assert_corrects(
        "#1:1.[9] VP(Head:VC2:看|property:Nab:小說|Head:Nab:書)#。(PERIODCATEGORY)\n",
        1,
        &["bracket 2-3 NP", "tag 1 VE2"],
        "#1:1.[9] VP(Head:VE2:看|Head:NP(property:Nab:小說|Head:Nab:書))#。(PERIODCATEGORY)\n",
    );
    let said = refusal(
        &with_gold("(S (NP (D a) (N b)) (V c))\n"),
        &["gold", "correct", "w", "gold:1", "bracket 2-3 VP"],
    );
    assert_says(&said, "the VP would cross the NP over words 1-2");
}

#[test]
fn a_rules_answer_is_previewed_then_given_to_the_chosen_errors() {
    let gold = "他/r 的/u 研究/v\n我/r 的/u 研究/v 和/c 你/r 的/u 研究/v\n她/r 的/u 研究/vn\n";
    let sandbox = with_gold(gold);
    sandbox.write("w/tagging.rules", "RULE nominal\n研究(v-vn) IF [-1].word=的 THEN vn\n");
    let preview = sandbox.output(&["gold", "adopt", "w", "nominal", "gold:1", "--dry-run"]);
    assert_eq!(preview, "gold:1 (source): 研究: v → vn\n- 他/r 的/u 研究/v\n+ 他/r 的/u 研究/vn\n");
    assert!(sandbox.read("gold") == gold && !sandbox.path("w/corrections.ron").exists());
    sandbox.output(&["gold", "adopt", "w", "nominal", "gold:2"]);
    assert_says(&sandbox.scores("tagging", &[]), "nominal 3/4");
    sandbox.output(&["gold", "adopt", "w", "nominal", "--all"]);
    assert_says(&sandbox.scores("tagging", &[]), "nominal 4/4");
    sandbox.output(&["gold", "undo", "w", "1"]);
    assert_eq!(sandbox.read("gold"), gold.replacen("研究/v", "研究/vn", 1));
    sandbox.output(&["gold", "redo", "w", "1"]);
    assert_says(&sandbox.scores("tagging", &[]), "nominal 4/4");
}

#[test]
fn compressed_and_read_only_sources_and_those_asked_for_get_patches() {
    let text = "猫/n 睡/v\n研究生/n 命/n\n";
    let (compressed, protected, preferred) =
        (with_gold(gzip(text)), with_gold(text), with_gold(text));
    let mut permissions = std::fs::metadata(protected.path("gold")).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(protected.path("gold"), permissions).unwrap();
    preferred.write(
        "w/rulebase.ron",
        preferred.read("w/rulebase.ron").replace("version: 1,", "version: 1, corrections: patch,"),
    );
    for sandbox in [compressed, protected, preferred] {
        let before = bytes_of(&sandbox, "gold");
        assert_says(&correct(&sandbox, 2, &["split 1 2", "join 2"]), "gold:2 (patch)");
        correct(&sandbox, 2, &["tag 1 v"]);
        assert_eq!(
            (shown(&sandbox, 2), bytes_of(&sandbox, "gold")),
            ("研究/v 生命/n".into(), before)
        );
        assert_says(
            &refusal(&sandbox, &["gold", "undo", "w", "1"]),
            "entry 2 corrects the same sentence",
        );
        sandbox.output(&["gold", "undo", "w"]);
        sandbox.output(&["gold", "undo", "w"]);
        assert_eq!(shown(&sandbox, 2), "研究生/n 命/n");
    }
}

#[test]
fn a_corrected_tag_is_written_as_the_file_spells_it() {
    let sandbox = with_gold("猫/NN 研究/NN 睡/VV\n");
    sandbox.write(
        "w/rulebase.ron",
        r#"(version: 1, gold: [(path: "../gold", tag_map: {"NN": "n", "VV": "v"})])"#,
    );
    correct(&sandbox, 1, &["tag 2 v"]);
    assert_eq!(sandbox.read("gold"), "猫/NN 研究/VV 睡/VV\n");
}

#[test]
fn suspects_come_with_the_likeliest_error_first() {
    let gold = "甲/n 比/p 乙/n\n甲/n 比/v 乙/n\n".to_owned()
        + &"他/r 在/p 家/n 看书/v\n".repeat(5)
        + "他/r 在/v 家/n 看/v 书/n\n他/r 不/d 在/v\n";
    let sandbox = with_gold(gold);
    let listed = |stage| {
        let line = |it: &serde_json::Value| {
            format!(
                "{} {} {} {}:{}",
                it["line"], it["gold"], it["got"], it["dissenting"], it["agreeing"]
            )
        };
        sandbox.json(&["gold", "suspects", "w", "--stage", stage])["suspects"]
            .as_array()
            .unwrap()
            .iter()
            .map(line)
            .collect::<Vec<_>>()
    };
    assert_eq!(listed("tagging"), [r#"8 "v" "p" 1:5"#, r#"2 "v" "p" 1:1"#]);
    assert_eq!(listed("segmentation"), [r#"8 "看 书" "看书" 1:5"#]);
}

#[test]
fn suspects_are_found_in_trees_and_among_heads() {
    let trees = with_gold("(S (NP (D a) (N b)) (V c))\n".repeat(2) + "(S (D a) (N b) (V c))\n");
    let first = &trees.json(&["gold", "suspects", "w", "--stage", "analysis"])["suspects"][0];
    assert_eq!([&first["focus"], &first["gold"], &first["got"]], ["a b", "no phrase", "NP"]);
    let sentence = |relation| {
        format!("1\ta\t_\tX\t_\t_\t2\t{relation}\t_\t_\n2\tb\t_\tX\t_\t_\t0\troot\t_\t_\n\n")
    };
    let heads = with_gold(["obj", "nsubj", "nsubj"].map(sentence).concat());
    let first = &heads.json(&["gold", "suspects", "w", "--stage", "dependency"])["suspects"][0];
    assert_eq!([&first["gold"], &first["got"]], ["obj of b", "nsubj of b"]);
}
