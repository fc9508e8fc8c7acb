//! The three models, on new text and awkward text.

use super::*;

const SENTENCE: &str = "他/PRON 吃/VERB 了/AUX 新/ADJ 鱼/NOUN 。/PUNCT";

#[test]
fn each_model_parses_a_new_sentence_and_backs_off_for_unknown_words() {
    let sandbox = rule_base("");
    for model in MODELS {
        for sentence in [SENTENCE, "她/PRON 画/VERB 过/AUX 大/ADJ 山/NOUN ！/PUNCT"] {
            let tree = parse(&sandbox, model, sentence);
            assert_eq!(tree, "2/nsubj 0/root 2/aux 5/amod 2/obj 2/punct", "{model}");
        }
    }
}

#[test]
fn frames_know_what_tags_do_not() {
    let trees = "\
我/PRON/2/nsubj 看/VERB/0/root 书/NOUN/2/obj
我/PRON/2/nsubj 看/VERB/0/root 报/NOUN/2/obj
我/PRON/2/nsubj 住/VERB/0/root 城/NOUN/2/obl
";
    let sandbox = with_trees(&trees.repeat(3), "");
    let sentence = "我/PRON 住/VERB 城/NOUN";
    assert_eq!(parse(&sandbox, "none", sentence), "2/nsubj 0/root 2/obj");
    assert_eq!(parse(&sandbox, "frames", sentence), "2/nsubj 0/root 2/obl");
    set(&sandbox, "model: none");
    assert_eq!(parse(&sandbox, "default", sentence), "2/nsubj 0/root 2/obj");
    set(&sandbox, "model: frames");
    assert_eq!(parse(&sandbox, "default", sentence), "2/nsubj 0/root 2/obl");
}

#[test]
fn any_sentence_gets_a_tree_even_with_no_treebank() {
    let long = ["我/PRON 看/VERB 书/NOUN ，/PUNCT"; 34].join(" ");
    let input = format!("。/PUNCT\n的/PART 的/PART 的/PART\na/NEW b/NEW\n{long}\n");
    let untaught = Sandbox::with_rules("gold.txt", "我/PRON 看/VERB\n", "dependency", "");
    for sandbox in [rule_base(""), untaught] {
        for model in MODELS {
            let lengths: Vec<_> = parse_all(&sandbox, model, &input).iter().map(Vec::len).collect();
            assert_eq!(lengths, [1, 3, 2, 136]);
        }
    }
}

#[test]
fn conllu_keeps_all_but_its_heads_and_relations() {
    let sentence = |[first, second]: [&str; 2]| {
        format!(
            "# sent_id = 7\n1-2\t我看\t_\t_\t_\t_\t_\t_\t_\t_\n\
             1\t我\t我\tPRON\tr\tPerson=1\t{first}\t_\tNote=x\n\
             2\t看\t看\tVERB\tv\t_\t{second}\t_\t_\n\
             2.1\t书\t书\tNOUN\t_\t_\t_\t_\t_\t_\n\n"
        )
    };
    let sandbox = rule_base("");
    for given in [["_\t_", "_\t_"], ["0\troot", "1\tobj"]] {
        let parsed =
            sandbox.filter(&words("apply w --stage dependency --from conllu"), &sentence(given));
        assert_eq!(parsed, sentence(["2\tnsubj", "0\troot"]));
    }
}

#[test]
fn raw_text_is_segmented_tagged_and_parsed() {
    let parsed = rule_base("").filter(&words("apply w --stage dependency"), "我吃鱼。");
    let heads: Vec<_> = valid_trees(&parsed)[0].iter().map(|(head, _)| *head).collect();
    assert_eq!(heads, [2, 0, 2, 2]);
}

#[test]
fn eval_counts_subtypes_in_las_and_not_in_the_official_figures() {
    let sandbox = rule_base("");
    let gold = "我/PRON/2/nsubj:pass 看/VERB/0/root 书/NOUN/2/obj 。/PUNCT/3/punct";
    sandbox.write("test.conllu", conllu(gold));
    let figure = measures(&sandbox, &words("--gold test.conllu --model perceptron"));
    let keys = ["uas", "las", "ud_las", "ud_clas", "root_accuracy", "unlabelled_sentences"];
    assert_eq!(keys.map(figure), [75.0, 50.0, 75.0, 100.0, 100.0, 0.0]);
}
