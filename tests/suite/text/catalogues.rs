use itertools::Itertools;

use super::converted;
use crate::support::Sandbox;

#[track_caller]
fn assert_pairs(content: impl AsRef<[u8]>, expected: &str, remark: &str) {
    let (pairs, said) = converted(content);
    let side = |pair: &serde_json::Value, key| pair[key].as_str().unwrap().to_owned();
    let mut found = pairs.iter().map(|it| side(it, "text") + " = " + &side(it, "translation"));
    assert_eq!(found.join("; "), expected, "{said}");
    assert!(said.contains(remark), "{said}");
}

fn catalogue(charset: &str, entries: &str) -> String {
    format!("msgid \"\"\nmsgstr \"Content-Type: text/plain; charset={charset}\\n\"\n\n{entries}\n")
}

#[test]
fn escapes_are_bytes_in_the_catalogues_charset() {
    for (charset, entry, pair) in [
        ("UTF-8", r#"msgid "book \x41" msgstr "\344\271" "\246""#, "book A = 书"),
        ("ISO-8859-1", r#"msgid "tea\0 cup" msgstr "th\351\1011""#, "tea = théA1"),
        ("BIG5", r#"msgid "a\\n" msgstr "\244@""#, r"a\n = 一"),
    ] {
        assert_pairs(catalogue(charset, entry), pair, "1 sentence");
    }
}

#[test]
fn layout_means_nothing_in_a_catalogue() {
    let entries = "domain \"x\"\n#, c-format fuzzy\n\nmsgid \"a\"\nmsgstr \"no\"\n\
        msgid\n\"b\" # a remark\n\nmsgstr \"o\\\nne\"\n\n\" two\"\n\
        msgid \"c\" msgid_plural \"cs\"\nmsgstr [0] \"x\"\n\nmsgstr[ 1 ] \"xs\"\n\
        #, fuzzy\n#~| msgid \"older\"\n#~ msgid \"old\"\n#~ msgstr \"\"\n#~ \"gone\"\n\
        msgid \"d\" msgstr \"y\"\nmsgid \"e\" msgid_plural \"es\" msgstr[0] \"\" msgstr[1] \"zs\"";
    let left_out = "fuzzy entries: 1, obsolete entries: 1, untranslated entries: 1";
    assert_pairs(catalogue("UTF-8", entries), "b = one two; c = x; cs = xs; d = y", left_out);
}

#[test]
fn what_msgfmt_refuses_costs_one_entry() {
    for (entry, cause) in [
        (r#"msgid "a" msgstr "\q""#, "`\\q` is not an escape"),
        (r#"msgid "a" msgstr "\344""#, "the escapes in msgstr are not UTF-8"),
        (r#"msgid "a" msgstr "b"#, "the string has no closing quote"),
        (r#"msgid "a" msgstr[0] "b""#, "write msgid and msgstr"),
        (r#"msgid "a""#, "the entry lacks its msgid or its msgstr"),
    ] {
        let entries = format!("{entry}\nmsgid \"c\"\nmsgstr \"d\"");
        assert_pairs(catalogue("UTF-8", &entries), "c = d", &format!("file:4: {cause}"));
    }
}

fn unit(variants: &[(&str, &str)]) -> String {
    let variant =
        |(code, text): &(_, _)| format!("<tuv xml:lang=\"{code}\"><seg>{text}</seg></tuv>");
    format!("<tu>{}</tu>\n", variants.iter().map(variant).join(""))
}

fn memory(source: &str, body: &str) -> String {
    format!("<tmx version=\"1.4\"><header srclang=\"{source}\"/><body>\n{body}</body></tmx>\n")
}

#[test]
fn a_memory_keeps_to_one_regional_variant() {
    let body = unit(&[("zh-TW", "軟體"), ("zh-CN", "软件"), ("en-US", "software")])
        + &unit(&[("zh-TW", "網路"), ("en-US", "network")])
        + &unit(&[("zh", "猫"), ("en-GB", "cat")]);
    let lacking = "file:3: the unit has no text in zh-cn";
    assert_pairs(memory("zh-CN", &body), "软件 = software; 猫 = cat", lacking);
    let body = unit(&[("en-GB", "colour"), ("en-US", "color")]);
    assert_pairs(memory("en-US", &body), "color = colour", "en to en");
}

#[test]
fn the_manifest_can_name_the_variant() {
    let sandbox = Sandbox::new();
    let body = unit(&[("en", "software"), ("zh-CN", "软件"), ("zh-TW", "軟體")]);
    sandbox.write("w/a.tmx", memory("en", &body));
    let manifest = r#"(version: 1, languages: (source: "zh_TW"), gold: [(path: "a.tmx")])"#;
    sandbox.write("w/rulebase.ron", manifest);
    sandbox.output(&["memory", "learn", "w", "w/a.tmx"]);
    let counts = sandbox.read("w/memory.tsv");
    assert!(counts.contains('軟') && !counts.contains('软'), "{counts}");
}

#[test]
fn comments_hide_units_and_cdata_hides_markup() {
    let pair = |text| unit(&[("en", text), ("fr", "b")]);
    let body = format!("<!--\n{}{}-->\n{}", pair("x"), pair("y"), pair("<![CDATA[</tu>\n]]>a"));
    assert_pairs(memory("en", &body), "</tu> a = b", "1 sentence\n");
}

#[test]
fn an_inline_break_leaves_a_space() {
    for (code, text) in [
        ("<ph>&lt;br/&gt;</ph>", "one. two"),
        ("<ph type=\"lb\"/>", "one. two"),
        ("<ut>\\line </ut>", "one. two"),
        ("<ept i=\"1\">&lt;/p&gt;</ept>", "one. two"),
        ("x<ph x=\"1\"/>", "one.x two"),
        ("x<ph>&lt;b&gt;</ph>", "one.xtwo"),
        ("<bpt i=\"1\">&lt;b&gt;</bpt>", "one.two"),
    ] {
        let body = unit(&[("en", &format!("one.{code}two")), ("fr", "b")]);
        assert_pairs(memory("en", &body), &format!("{text} = b"), "");
    }
}
