//! Searching the gold, and drafting rules from the hits.

use itertools::Itertools;

use crate::support::{PRONOUNS, Sandbox, in_every_fold, real_data};

const TAGGED: &str = "他/r 的/u 工作/vn 很/d 忙/a\n她/r 在/d 工作/v\n我/r 不/d 工作/v\n\
                      他/r 把/p 那/r 本/q 书/n 卖/v 了/u\n";
/// A verb and a noun make a VP, unless the verb is 学习.
const TREES: &str = "(s (np (r 他)) (vp (v 写) (n 信)))\n(s (np (r 我)) (vp (v 读) (n 书)))\n\
                     (s (np (r 她)) (vp (v 写) (n 书)))\n(s (np (v 学习) (n 方法)) (ap (d 很) (a 好)))\n";
const LINKS: &str = "1\t他\t_\tPRON\t_\t_\t2\tnsubj\t_\t_\n2\t写\t_\tVERB\t_\t_\t0\troot\t_\t_\n\
                     3\t长\t_\tADJ\t_\t_\t4\tamod\t_\t_\n4\t信\t_\tNOUN\t_\t_\t2\tobj\t_\t_\n\n\
                     1\t信\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\t来\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n";
const WORDS: &str = "他 的 才能 很 高\n她 的 才能 不 低\n我 努力 才 能 成功\n";

fn rule_base(name: &str, gold: &str) -> Sandbox {
    Sandbox::with_rules(name, &gold.repeat(5), "tagging", "")
}

/// Each group with its number of hits.
fn groups(sandbox: &Sandbox, arguments: &[&str]) -> String {
    let found = sandbox.json(&[&["query", "w"], arguments].concat());
    let groups = found["groups"].as_array().unwrap().iter();
    groups.map(|it| format!("{}: {}", it["name"].as_str().unwrap(), it["hits"])).join("; ")
}

/// The body of the drafted rule, and its score once it is the stage's only rule.
fn drafted(sandbox: &Sandbox, arguments: &[&str]) -> (String, String) {
    let draft = sandbox.json(&[&["query", "w"], arguments].concat());
    let [stage, body] = ["stage", "body"].map(|key| draft[key].as_str().unwrap().to_owned());
    sandbox.write(&format!("w/{stage}.rules"), format!("RULE draft\n{body}\n"));
    let score = sandbox.scores(&stage, &[]);
    (body, score.split(' ').nth(1).unwrap().to_owned())
}

#[test]
fn words_tags_and_conditions_are_found_in_sequence() {
    let sandbox = rule_base("gold.txt", TAGGED);
    for (pattern, expected) in [
        ("工作", "v: 10; vn: 5"),
        ("word=工作, [-1].pos=d", "v: 10"),
        ("d v", "d v: 10"),
        ("r d? 工作", "r d v: 10"),
        ("把 _* v", "p n v: 5"),
        ("r _ 工作 WHERE %A.word=他", "r u vn: 5"),
        ("/^工/ (pos=d, length=1)", "vn d: 5"),
        ("没有", ""),
    ] {
        assert_eq!(groups(&sandbox, &[pattern]), expected, "{pattern}");
    }
    assert_eq!(
        groups(&sandbox, &["工作", "--group-by", "[-1].pos,[+1].edge"]),
        "d yes: 10; u no: 5"
    );
}

#[test]
fn trees_are_searched_by_their_relations() {
    let sandbox = rule_base("gold.mrg", TREES);
    for (pattern, expected) in [
        ("v n", "vp: 15; np: 5"),
        ("np vp", "s: 15"),
        ("r v", "no phrase: 15"),
        ("cat=np, child.cat=v", "np -> v n: 5"),
        ("cat=np, sister.cat=vp", "np -> r: 15"),
        ("cat=np, right.cat=ap", "np -> v n: 5"),
        ("cat=np, left.cat=ap", ""),
        ("cat=vp, head.word=写", "vp -> v n: 10"),
        ("pos=n, parent.cat=np, ancestor.cat=s", "np: 5"),
        ("cat=s, descendant.word=书", "s -> np vp: 10"),
    ] {
        assert_eq!(groups(&sandbox, &[pattern]), expected, "{pattern}");
    }
}

#[test]
fn dependencies_are_searched_by_governor_and_dependent() {
    let sandbox = rule_base("gold.conllu", LINKS);
    for (pattern, expected) in [
        ("pos=NOUN, gov.pos=VERB", "nsubj: 5; obj: 5"),
        ("child.pos=ADJ", "obj: 5"),
        ("dependent(rel=nsubj, pos=PRON)", "root: 5"),
        ("grand.word=写", "amod: 5"),
        ("sibling.rel=obj", "nsubj: 5"),
        ("VERB ADJ? NOUN", "amod(C, B) obj(A, C): 5"),
    ] {
        assert_eq!(groups(&sandbox, &[pattern]), expected, "{pattern}");
    }
}

#[test]
fn the_strongest_separator_comes_first_and_none_gives_the_answer_away() {
    let found = rule_base("gold.mrg", TREES).json(&["query", "w", "v n"]);
    let separators = found["separators"].as_array().unwrap();
    assert!(separators[0]["test"] == "%A.word=学习" && separators[0]["group"] == "np", "{found}");
    assert_eq!(separators.iter().filter(|it| it["test"].to_string().contains('写')).count(), 1);
    let found = rule_base("gold.txt", TAGGED).json(&["query", "w", "工作"]);
    let tests = found["separators"].as_array().unwrap().iter().map(|it| &it["test"]).collect_vec();
    assert!(tests.iter().any(|it| *it == "[-1].word=的") && tests.iter().all(|it| *it != "pos=vn"));
}

#[test]
fn drafts_run_in_their_stage_and_are_right() {
    let pair = |body: &str, score: &str| (body.to_owned(), score.to_owned());
    assert_eq!(
        drafted(&rule_base("gold.txt", TAGGED), &["工作", "--draft"]),
        pair("工作(v-vn)\nIF [-1].word=的\nTHEN vn", "5/5")
    );
    assert_eq!(
        drafted(&rule_base("gold.mrg", TREES), &["v n", "--draft", "np"]),
        pair("np -> v !n\nIF %1.word=学习", "5/5")
    );
    assert_eq!(
        drafted(&rule_base("gold.conllu", LINKS), &["ADJ NOUN", "--draft"]),
        pair("ATTACH TO [+1] AS amod\nIF pos=ADJ, gov.pos=NOUN", "5/5")
    );
    let words = Sandbox::with_rules("gold.txt", &in_every_fold(WORDS, PRONOUNS), "tagging", "");
    assert_eq!(groups(&words, &["才能", "--stage", "segmentation"]), "才能: 10; 才 能: 5");
    assert_eq!(
        drafted(&words, &["才能", "--stage", "segmentation", "--draft"]),
        pair("才能(才能, 才+能)\nIF [-1].word=努力\nTHEN 才+能", "5/5")
    );
}

#[test]
fn a_range_stays_open_when_a_draft_counts_it_from_another_word() {
    let arguments = ["(word=他|她|我, [+1..].word=工作) _ 工作", "--draft", "r u vn"];
    let (body, score) = drafted(&rule_base("gold.txt", TAGGED), &arguments);
    assert!(body.contains("[0..].word=工作") && score == "5/5", "{body}: {score}");
}

#[test]
fn csv_holds_no_formula() {
    let sandbox = Sandbox::with_rules("gold.txt", "=1+1/m 是/v @二,/m\n", "tagging", "");
    let csv = sandbox.output(&["query", "w", "是", "--csv"]);
    assert!(csv.starts_with("file,line,left,focus,right,group\r\n"), "{csv}");
    assert!(csv.ends_with(",1,'=1+1,是,\"'@二,\",v\r\n"), "{csv}");
}

#[test]
fn a_faulty_request_is_explained() {
    let sandbox = rule_base("gold.txt", TAGGED);
    for (arguments, cause) in [
        (&["v (pos="][..], "pattern:1:7: error: expected"),
        (&[""], "asks for nothing"),
        (&["_* _* _* v"], "over the limit"),
        (&["rel=obj"], "no dependency gold"),
        (&["v", "--group-by", "lenght"], "did you mean `length`"),
        (&["工作", "--draft", "x"], "no group is named `x`"),
        (&["没有", "--draft"], "no hits"),
    ] {
        let run = sandbox.run(&[&["query", "w"], arguments].concat());
        assert!(run.code == 2 && run.stderr.contains(cause), "{cause}: {}", run.stderr);
    }
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn counts_on_a_million_words_equal_a_plain_count() {
    let (sandbox, path) = (Sandbox::new(), real_data("peoples-daily/train.txt"));
    sandbox.output(&["init", "w", "--gold", &path]);
    let text = std::fs::read_to_string(path).unwrap();
    let pairs = text.lines().flat_map(|line| line.split_whitespace().tuple_windows());
    let expected = pairs.filter(|(one, next)| one.ends_with("/v") && next.ends_with("/n")).count();
    assert_eq!(groups(&sandbox, &["v n", "--limit", "0"]), format!("v n: {expected}"));
}
