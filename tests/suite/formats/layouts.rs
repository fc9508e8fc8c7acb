//! The layouts in which taggers, corpus tools and field tools keep tokens.

use itertools::Itertools;

use super::{assert_says, convert, correct, shown, with_gold};
use crate::support::Sandbox;

/// `⇥` is a tab.
fn tabbed(text: &str) -> String {
    text.replace('⇥', "\t")
}

#[track_caller]
fn assert_reads(texts: &[&str], to: &str, expected: &str) {
    for text in texts {
        assert_eq!(convert(tabbed(text), to), expected, "{text}");
    }
}

/// Each word with its lemma, tag and features, as far as CoNLL-U output has them.
fn readings(text: &str) -> String {
    let row = |line: &str| {
        let cells = line.split('\t').collect_vec();
        [1, 2, 3, 5].map(|place| cells[place]).into_iter().filter(|cell| *cell != "_").join(":")
    };
    convert(tabbed(text), "conllu").lines().filter(|line| line.contains('\t')).map(row).join(" ")
}

#[test]
fn labelled_characters_become_words() {
    let bare = [
        "图⇥B\n书⇥M\n馆⇥E\n大⇥S\n\n小⇥B\n猫⇥E\n",
        "图 B\n书 I\n馆 I\n大 B\n\n小 B\n猫 I\n",
        "图/b 书/m 馆/e 大/s\n小/b 猫/e\n",
        "图 B-SEG\n书 M-SEG\n馆 E-SEG\n大 S-SEG\n\n小 B-SEG\n猫 E-SEG\n",
        "图⇥CN⇥B\n书⇥CN⇥B2\n馆⇥CN⇥E\n大⇥CN⇥S\n\n小⇥CN⇥B\n猫⇥CN⇥E\n",
    ];
    assert_reads(&bare, "words", "图书馆 大\n小猫\n");
    let tagged = [
        "图⇥B-n\n书⇥M-n\n馆⇥E-n\n大⇥S-a\n\n小⇥B-n\n猫⇥E-n\n",
        "图 B_n\n书 M_n\n馆 E_n\n大 S_a\n\n小 B_n\n猫 E_n\n",
        "图⇥B⇥n\n书⇥M⇥n\n馆⇥E⇥n\n大⇥S⇥a\n\n小⇥B⇥n\n猫⇥E⇥n\n",
        "图⇥n⇥B\n书⇥n⇥M\n馆⇥n⇥E\n大⇥a⇥S\n\n小⇥n⇥B\n猫⇥n⇥E\n",
    ];
    assert_reads(&tagged, "tagged", "图书馆/n 大/a\n小猫/n\n");
    assert_reads(&["học⇥B_W\nsinh⇥I_W\nđi⇥B_W\n"], "words", "học\u{a0}sinh đi\n");
    let broken = "小\tB\n猫\tE\n\n大\tS\n狗\tE\n\n小\tB\n";
    let said = Sandbox::new().run_with_input(&["corpus", "stats"], broken).stderr;
    assert_says(&said, "<stdin>:5: `E` goes on with no word");
    assert_says(&said, "<stdin>:7: the sentence ends inside a word");
}

#[test]
fn token_tables_end_their_sentences_in_many_ways() {
    let texts = [
        "We⇥PP⇥we\nleft⇥VBD⇥leave\n.⇥SENT⇥.\nDogs⇥NNS⇥<unknown>\nbark⇥VBP⇥bark\n.⇥SENT⇥.\n",
        "We PP\nleft VBD\n. SENT\nDogs NNS\nbark VBP\n. SENT\n",
        "We_PP\nleft_VBD\n._SENT\nDogs_NNS\nbark_VBP\n._SENT\n",
        "We/PP\nleft/VBD\n./SENT\n\nDogs/NNS\nbark/VBP\n./SENT\n",
        "We⇥PP\nleft⇥VBD\n.⇥SENT\nEOS\nDogs⇥NNS\nbark⇥VBP\n.⇥SENT\nEOS\n",
        "s1⇥We⇥PP\ns1⇥left⇥VBD\ns1⇥.⇥SENT\ns2⇥Dogs⇥NNS\ns2⇥bark⇥VBP\ns2⇥.⇥SENT\n",
        "1⇥1⇥We⇥PP\n1⇥2⇥left⇥VBD\n1⇥3⇥.⇥SENT\n2⇥1⇥Dogs⇥NNS\n2⇥2⇥bark⇥VBP\n2⇥3⇥.⇥SENT\n",
        "Sentence #,Word,POS,Tag\nSentence: 1,We,PP,O\n,left,VBD,O\n,.,SENT,O\n\
         Sentence: 2,Dogs,NNS,B-geo\n,bark,VBP,O\n,.,SENT,O\n",
        ",sent_id,text,pos_\n0,1,We,PP\n1,1,left,VBD\n,,,\n2,1,.,SENT\n3,2,Dogs,NNS\n4,2,bark,VBP\n5,2,.,SENT\n",
        "\"word\"⇥\"pos\"\n\"1\"⇥\"We\"⇥\"PP\"\n\"2\"⇥\"left\"⇥\"VBD\"\n\"3\"⇥\".\"⇥\"SENT\"\n\
         \"4\"⇥\"Dogs\"⇥\"NNS\"\n\"5\"⇥\"bark\"⇥\"VBP\"\n\"6\"⇥\".\"⇥\"SENT\"\n",
        "My tokens\n\nword⇥pos⇥note\nWe⇥PP⇥\nleft⇥VBD⇥is it?\n.⇥SENT\n\nword⇥pos⇥note\nDogs⇥NNS\nbark⇥VBP\n.⇥SENT\n",
        "My tokens\nWe⇥PP\nleft⇥VBD\n.⇥SENT\n\nDogs⇥NNS\nbark⇥VBP\n.⇥SENT\n",
        "Wort;Wortart\nWe;PP\nleft;VBD\n.;SENT\n;\nDogs;NNS\nbark;VBP\n.;SENT\n",
        "# sentence 1\nWe⇥PP\nleft⇥VBD\n.⇥SENT\n\n#2\nDogs⇥NNS\nbark⇥VBP\n.⇥SENT\n",
        "<doc>\n<s>We/PP left/VBD ./SENT</s>\n<s n=\"2\">Dogs/NNS bark/VBP ./SENT</s>\n</doc>\n",
        "We/PP,left/VBD,./SENT\nDogs/NNS,bark/VBP,./SENT\n",
        "We|PP left|VBD .|SENT\nDogs|NNS bark|VBP .|SENT\n",
        "We/PP/O left/VBD/O ./SENT/O\nDogs/NNS/B-X bark/VBP/O ./SENT/O\n",
    ];
    assert_reads(&texts, "tagged", "We/PP left/VBD ./SENT\nDogs/NNS bark/VBP ./SENT\n");
    let quoted = "\"⇥Q\nGo⇥V\n!⇥P\n\"⇥Q\n\"⇥Q\nNo⇥X\n.⇥P\n\"⇥Q\nOh⇥X\n.⇥P\n";
    assert_reads(&[quoted], "words", "\" Go ! \"\n\" No . \"\nOh .\n");
}

#[test]
fn words_need_no_tags_in_any_script() {
    assert_reads(&["Мы\nпришли\n\nДети\nспали\n"], "words", "Мы пришли\nДети спали\n");
    assert_reads(&["हम\nआए\n।\nबच्चे\nसोए\n।\n"], "words", "हम आए ।\nबच्चे सोए ।\n");
    assert_reads(&["học sinh\nđi\n.\n\nmưa\nto\n.\n"], "words", "học\u{a0}sinh đi .\nmưa to .\n");
    let thai = [
        "นักเรียน อ่าน หนังสือ\nเรา จะ เดินทาง ไป\n",
        "นักเรียน|อ่าน| |หนังสือ|\nเรา|จะ|เดินทาง|ไป|\n",
        "นักเรียน\nอ่าน\nหนังสือ\n\nเรา\nจะ\nเดินทาง\nไป\n",
    ];
    for text in thai {
        assert_says(&convert(text, "jsonl"), r#"{"words":["นักเรียน","อ่าน","หนังสือ"],"#);
    }
    assert_says(&convert("นักเรียนอ่านหนังสือในห้องสมุด พรุ่งนี้เราจะเดินทาง\n", "jsonl"), r#""words":[]"#);
}

#[test]
fn vertical_text_has_entities_and_elements_inside_its_sentences() {
    let text = "<text id=\"a\">\n<s>\n<name type=\"firm\">\nA⇥NP\n&amp;⇥CC\n</name>\n<pb n=\"2\"/>\n&lt;⇥SYM\n</s>\n\
        <s>\n<hi>\nIt⇥PP\n</hi>\nrained\n</s>\n</text>\n";
    let run = Sandbox::new().run_with_input(&["corpus", "convert", "--to", "tagged"], tabbed(text));
    assert_eq!(run.stdout, "A/NP &/CC </SYM\n");
    assert_says(&run.stderr, "<stdin>:14: `rained` is not a word and a tag");
}

#[test]
fn lemmas_and_features_are_kept() {
    for text in [
        "Cats⇥NNS⇥cat\nwent⇥VBD⇥go\n",
        "Cats⇥cat⇥NNS\nwent⇥go⇥VBD\n",
        "Cats/NNS/cat went/VBD/go\n",
        "Cats|cat|NNS went|go|VBD\n",
        "(S (NNS Cats cat) (VP (VBD went go)))\n",
        "( (IP (NNS Cats-cat) (VBD went-go)) (ID A,1.1))\n",
        r#"{"tokens": ["Cats", "went"], "upos": ["NNS", "VBD"], "lemmas": ["cat", "go"]}"#,
        r#"[{"text": "Cats", "pos": "NNS", "lemma": "cat"}, {"text": "went", "pos": "VBD", "lemma": "go"}]"#,
        "<bncDoc><s><w c5=\"NNS\" hw=\"cat\" pos=\"SUBST\">Cats </w><w c5=\"VBD\" hw=\"go\">went</w></s></bncDoc>",
    ] {
        assert_eq!(readings(text), "Cats:cat:NNS went:go:VBD", "{text}");
    }
    for text in [
        "Cats⇥cat⇥N⇥Number=Plur\nnap⇥nap⇥V⇥_\n",
        "# global.columns = FORM UPOS FEATS LEMMA PARSEME:MWE\nCats⇥N⇥Number=Plur⇥cat⇥*\nnap⇥V⇥_⇥nap⇥*\n",
        "1⇥Cats⇥cat⇥x⇥N⇥X⇥Number=Plur⇥_⇥2⇥0⇥SBJ⇥X⇥_⇥_⇥A0\n2⇥nap⇥nap⇥x⇥V⇥X⇥_⇥_⇥0⇥1⇥ROOT⇥X⇥Y⇥nap.01⇥_\n",
        "<s>\n1⇥Cats⇥cat⇥N⇥_⇥Number=Plur⇥2⇥SBJ⇥_⇥_\n2⇥nap⇥nap⇥V⇥_⇥_⇥0⇥ROOT⇥_⇥_\n</s>\n",
        "<TEI><s><w lemma=\"cat\" msd=\"UPosTag=N|Number=Plur\">Cats</w> <w lemma=\"nap\" msd=\"UPosTag=V\">nap</w></s></TEI>",
        "<FoLiA><s><t>Cats nap</t><w><t>Cats</t><pos class=\"N\"><feat subset=\"Number\" class=\"Plur\"/></pos>\
         <lemma class=\"cat\"/></w><w><t>nap</t><pos class=\"V\"/><lemma class=\"nap\"/></w></s></FoLiA>",
        "<corpus><s><graph><terminals><t word=\"Cats\" lemma=\"cat\" pos=\"N\" morph=\"Number=Plur\"/>\
         <t word=\"nap\" lemma=\"nap\" pos=\"V\" morph=\"--\"/></terminals></graph></s></corpus>",
    ] {
        assert_eq!(readings(text), "Cats:cat:N:Number=Plur nap:nap:V", "{text}");
    }
    assert_eq!(readings("1/2/CD/1/2 of/IN/of it/PRP/it\n"), "1/2:1/2:CD of:of:IN it:it:PRP");
}

#[test]
fn mecab_is_read_with_any_of_its_dictionaries() {
    for text in [
        "寝⇥動詞,自立,*,*,一段,連用形,寝る,ネ,ネ\nEOS\n",
        "* 0 -1D 0/0 0.0\n寝⇥動詞,自立,*,*,一段,連用形,寝る,ネ,ネ\nEOS\n",
        "寝⇥動詞,自立,,,一段,連用形,ネル,寝る,寝,ネ,寝る,ネル,和,\"\",\"1,2\"\nEOS\n",
        "寝⇥ネ⇥寝る⇥動詞-自立⇥一段⇥連用形\nEOS\n",
        "寝⇥ネ⇥ネル⇥寝る⇥動詞-自立⇥一段⇥連用形⇥0\nEOS\n",
    ] {
        assert_eq!(readings(text), "寝:寝る:動詞:自立;一段;連用形", "{text}");
    }
    let korean = ["비⇥NNG,*,F,비,*,*,*,*\n가⇥JKS,*,F,가,*,*,*,*\nEOS\n", "비/NNG+가/JKS\n"];
    assert_reads(&korean, "tagged", "비/NNG 가/JKS\n");
}

#[test]
fn trees_lose_their_numbers_ids_and_empty_categories() {
    let texts = [
        "1⇥(S (N Rain) (V fell) (. .))\n#2 (S (NUM 0) (V left))\n",
        "(S (N Rain) (V fell) (.))\n(S (NUM 0) (V left))\n",
        "( (S (C 0) (N Rain) (CODE {TEXT:x}) (V fell) (. .))\n  (ID A,1.1))\n\n( (CODE <P_2>))\n\n\
         ( (S (NP *T*-1) (NP *) (NUM 0) (V left)) (ID A,1.2))\n",
    ];
    assert_reads(&texts, "brackets", "(S (N Rain) (V fell) (. .))\n(S (NUM 0) (V left))\n");
    assert_reads(&["(S (ID it) (SYM *) (CD 0))\n"], "words", "it * 0\n");
}

#[test]
fn tei_keeps_the_words_of_the_text_and_nothing_said_about_it() {
    let body = "<w pos=\"N\">Ra<hi>in</hi></w><note>A <w pos=\"X\">note</w></note>\n<!-- </s> -->\
        <choice><orig><w pos=\"V\">fel</w></orig><reg><w pos=\"V\">fell</w></reg></choice><c> </c><pc>.</pc>";
    let more = "<w pos=\"N\">R&amp;D</w>!";
    let header = "<?xml version=\"1.0\"?>\n<TEI><teiHeader><p>About it</p></teiHeader><text>";
    for text in [
        format!("{header}<p><s>{body}</s>\n<s>{more}</s></p></text></TEI>"),
        format!("{header}<p>{body}\n{more}</p></text></TEI>"),
    ] {
        assert_eq!(convert(&text, "tagged"), "Rain/N fel/V ./PUNCT\nR&D/N !/PUNCT\n", "{text}");
    }
}

#[test]
fn interlinear_text_gives_each_word_the_tag_of_its_stem() {
    let morph = |kind, text, gloss, tag| {
        format!(
            "<morph type=\"{kind}\"><item type=\"txt\">{text}</item><item type=\"gls\">{gloss}</item>\
             <item type=\"msa\">{tag}</item></morph>"
        )
    };
    let flex = format!(
        "<document><interlinear-text><paragraphs><paragraph><phrases><phrase><words>\n\
         <word><item type=\"txt\" lang=\"qaa\">tama</item><morphemes>{}</morphemes></word>\n\
         <word><item type=\"txt\" lang=\"qaa\">namoe</item><morphemes>{}{}</morphemes></word>\n\
         <word><item type=\"punct\">.</item></word></words>\n<item type=\"gls\" lang=\"en\">The child slept.</item>\n\
         </phrase></phrases></paragraph></paragraphs></interlinear-text></document>",
        morph("stem", "tama", "child", "n"),
        morph("prefix", "na-", "PST", "v:Any"),
        morph("root", "moe", "sleep", "v")
    );
    for text in [
        &flex,
        "\\_sh v3.0 400 Text\n\\id tale\n\n\\ref 1\n\\tx tama  namoe.\n\\mb tama  na-  moe\n\\ge child PST- sleep\n\
         \\ps n     tns- v\n\n\\ft The child\nslept.\n",
        "\\ref 1\n\\t tama\n\\m tama\n\\p n\n\n\\t namoe .\n\\m na- moe\n\\g PST- sleep\n\\p tns- v\n\\f The child slept.\n",
    ] {
        assert_eq!(readings(text), "tama:tama:n namoe:moe:v:PST .:PUNCT", "{text}");
        assert_says(&convert(text, "conllu"), "= The child slept.\n");
    }
    let partly = "\\ref 1\n\\tx tama moe\n\\ps n ***\n";
    let run = Sandbox::new().run_with_input(&["corpus", "convert", "--to", "words"], partly);
    assert_eq!(run.stdout, "tama moe\n");
    assert_says(&run.stderr, "left out the tags of partly tagged sentences: 1");
}

#[test]
fn inflections_may_start_with_their_features_or_their_forms() {
    for text in [
        "V;PST⇥go⇥went\nV;3;SG⇥go⇥goes\n",
        "went⇥go⇥V;PST\ngoes⇥go⇥V;3;SG\n",
        "Verbs\n\nlemma,form,features\ngo,went,V;PST\ngo,goes,V;3;SG\n",
    ] {
        assert_eq!(readings(text), "went:go:V;PST goes:go:V;3;SG", "{text}");
    }
}

#[test]
fn named_columns_settle_a_table_and_stay_in_the_manifest() {
    let sandbox = Sandbox::new();
    for (text, columns, expected) in [
        ("cat|Cats|a|noun\ngo|went|b|verb\n", "lemma,word,_,tag", "Cats/noun went/verb\n"),
        ("x noun Cats\nx verb went\n", "_,tag,word", "Cats/noun went/verb\n"),
        ("word,tag,mine\nCats,N,noun\nwent,V,verb\n", "word,_,tag", "Cats/noun went/verb\n"),
        ("id\ttext\n1\tCats/noun went/verb\n", "_,text", "Cats/noun went/verb\n"),
    ] {
        sandbox.write("file", text);
        let arguments = ["corpus", "convert", "file", "--to", "tagged", "--columns", columns];
        assert_eq!(sandbox.output(&arguments), expected, "{text}");
    }
    sandbox.write("gold", "cat\tCats\tN\ngo\twent\tV\n");
    sandbox.output(&["init", "w", "--gold", "gold", "--columns", "lemma,form,pos"]);
    assert_says(&sandbox.read("w/rulebase.ron"), r#"columns: "lemma,word,tag""#);
    assert_eq!(shown(&sandbox, 1), "Cats/N went/V");
}

#[test]
fn init_shows_the_first_sentences_as_they_were_read() {
    let sandbox = Sandbox::new();
    sandbox.write("gold", "Cats\tNNS\tcat\nnap\tVBP\tnap\n\nGo\x1b\tVB\tgo\n\nThird\tJJ\tthird\n");
    sandbox.write("words", "猫,n,30\n狗,n,12\n");
    let said = sandbox.run(&["init", "w", "--gold", "gold", "--lexicon", "words"]).stderr;
    assert_says(&said, "  line 1: Cats [NNS cat] | nap [VBP]\n  line 4: Go\\u{1b} [VB go]\n");
    assert_says(&said, "  猫  pos=n  frequency=30\n");
    assert!(!said.contains("Third"), "{said}");
}

#[test]
fn what_cannot_be_corrected_in_place_gets_a_patch() {
    for (text, line) in [
        ("小⇥B-n\n猫⇥E-n\n睡⇥S-n\n", 1),
        ("小猫/n/小猫 睡/n/睡\n", 1),
        ("小猫⇥n,*,*,*,*,*,*\n睡⇥n,*,*,*,*,*,*\nEOS\n", 1),
        ("# global.columns = FORM UPOS\n小猫⇥n\n睡⇥n\n", 1),
        ("<s>\n<name>\n小猫⇥n\n</name>\n睡⇥n\n</s>\n", 3),
        ("<s>小猫/n 睡/n</s>\n", 1),
        ("<TEI>\n<s><w pos=\"n\">小猫</w><w pos=\"n\">睡</w></s></TEI>\n", 2),
        ("\\ref 1\n\\tx 小猫 睡\n\\ps n n\n", 1),
        ("(S (n 小猫 小猫) (n 睡 睡))\n", 1),
    ] {
        let sandbox = with_gold(tabbed(text));
        assert_says(&correct(&sandbox, line, &["tag 2 v"]), "(patch)");
        assert_eq!(sandbox.read("gold"), tabbed(text));
        assert_says(&shown(&sandbox, line), if text.starts_with('(') { "(v 睡)" } else { "睡/v" });
    }
    let sandbox = with_gold("sentence\tword\tpos\n1\t小猫\tn\n1\t睡\tn\n2\t好\ta\n");
    correct(&sandbox, 2, &["tag 2 v", "split 1 1"]);
    assert_eq!(
        sandbox.read("gold"),
        "sentence\tword\tpos\n1\t小\tn\n1\t猫\tn\n1\t睡\tv\n2\t好\ta\n"
    );
}
