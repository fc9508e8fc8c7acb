//! Trees and arcs against the gold, and corrections to both.

use super::console::{BACKSPACE, Console, DOWN, ENTER, ERASE_WORD, ESCAPE, SAVE, UP};
use crate::support::Sandbox;

const TREES: &str = "\
(s (np (n 学生)) (vp (v 学习) (n 汉语)))
(s (np (n 老师)) (vp (v 研究) (n 语言)))
(s (np (n 学生)) (vp (v 研究) (n 汉语)))
(s (np (n 老师)) (xp (v 学习) (n 语言)))
";

const GRAMMAR: &str = "\
RULE verb-object
vp[transitive=yes] -> !v n

RULE noun
np -> n

RULE clause
s -> np !vp
";

fn treebank() -> Sandbox {
    Sandbox::with_rules("gold.mrg", TREES, "analysis", GRAMMAR)
}

/// The comparison of the one sentence in which `verb-object` is wrong.
fn compared(sandbox: &Sandbox) -> Console {
    let mut console = Console::open(sandbox, &["w"]);
    console.wait_for("[Analysis]").wait_for("3 right, 1 wrong").wait_for("gold.mrg:4");
    console.press("w").press(ENTER).wait_for("1 wrong, 1 missed");
    console
}

#[test]
fn a_tree_stands_beside_the_gold_with_its_features_and_what_it_lacks() {
    let sandbox = treebank();
    let mut console = compared(&sandbox);
    assert_eq!(console.find("*vp").0, console.find("*xp").0);
    console.wait_for("no rule has these daughters").click("*vp").wait_for("transitive=yes");
    console.press(ENTER).wait_for("RULE verb-object");
}

#[test]
fn a_gold_tree_is_corrected() {
    let sandbox = treebank();
    let mut console = compared(&sandbox);
    console.press("g").wait_for("Correct the gold at gold.mrg:4").click("p (v 学习)");
    console.press(BACKSPACE).press("v").wait_for("[(vp]").press(SAVE);
    console.wait_for("in the corpus file").press("y").wait_for("as in the gold");
    assert_eq!(sandbox.read("gold.mrg"), TREES.replace("xp", "vp"));
}

#[test]
fn the_n_best_trees_are_stepped_through() {
    let rival = "\nRULE rival\nxp -> !v n\n\nRULE rival-clause\ns -> np !xp\n";
    let gold = "学生/n 学习/v 汉语/n\n老师/n 研究/v 语言/n\n";
    let sandbox = Sandbox::with_rules("gold.txt", gold, "analysis", &format!("{GRAMMAR}{rival}"));
    let mut console = Console::open(&sandbox, &["w"]);
    console.wait_for("[Analysis]").wait_for("50.0%").press("p学生学习汉语\r");
    console
        .wait_for("Parse 1 of 2")
        .press("n")
        .wait_for_no("Parse 1 of 2")
        .wait_for("Parse 2 of 2");
}

fn sentence(verb: &str, object: &str, relation: &str) -> String {
    let words =
        [("他", "PRON", 2, "nsubj"), (verb, "VERB", 0, "root"), (object, "NOUN", 2, relation)];
    let line = |((word, tag, head, relation), id)| {
        format!("{id}\t{word}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n")
    };
    words.into_iter().zip(1..).map(line).collect::<String>() + "\n"
}

fn conllu(last_relation: &str) -> String {
    let others = ["英语", "法语", "德语", "日语", "俄语"].map(|it| sentence("学习", it, "obj"));
    others.concat() + &sentence("学习", "汉语", last_relation)
}

fn dependency_bank(gold: &str) -> Sandbox {
    let rules = "RULE object\nATTACH TO [-1] AS obj\nIF pos=NOUN, gov.pos=VERB\n";
    Sandbox::with_rules("gold.conllu", gold, "dependency", rules)
}

/// Two verbs and two objects, in three of their four pairs.
fn objects() -> Sandbox {
    let pairs = [("学习", "汉语", 3), ("学习", "英语", 1), ("研究", "汉语", 2)];
    dependency_bank(
        &pairs.map(|(verb, object, times)| sentence(verb, object, "obj").repeat(times)).concat(),
    )
}

#[test]
fn arcs_are_marked_against_the_gold_and_a_label_is_corrected() {
    let sandbox = dependency_bank(&conllu("obl"));
    let mut console = Console::open(&sandbox, &["w"]);
    console.wait_for("5 right, 1 wrong").wait_for("gold obl").press("w").press(ENTER);
    assert_eq!(console.find("*obj 2").0, console.find(">└").0);
    console.press("g").wait_for("3 汉语/NOUN/2/obl");
    console.press(ERASE_WORD).press("obj").press(SAVE).wait_for("in the corpus file").press("y");
    console.wait_for_no("*obj 2").press(ESCAPE).wait_for("6 right, 0 wrong");
    assert_eq!(sandbox.read("gold.conllu"), conllu("obj"));
}

#[test]
fn the_matrix_has_the_links_that_the_treebank_attests() {
    let sandbox = objects();
    let mut console = Console::open(&sandbox, &["w"]);
    console.wait_for("6 right").press("p他学习汉语\r").wait_for("nsubj 2").press(UP);
    console.wait_until("the model's choice of governors", |console| {
        let text = console.text();
        let rows = text.lines().filter(|row| row.contains("%]"));
        let chosen = rows.map(|row| row.split_whitespace().position(|cell| cell.starts_with('[')));
        chosen.eq([3, 1, 3].map(Some))
    });
    console.press(UP).wait_for_rows(&[
        "ROOT 他(1) 学习(2) 汉语(3)",
        "他(1) · · [nsubj] ·",
        "学习(2) [root] · · ·",
        "汉语(3) · · [obj] ·",
    ]);
}

#[test]
fn a_word_sketch_scores_its_collocates_and_leads_to_their_sentences() {
    let sandbox = objects();
    let mut console = Console::open(&sandbox, &["w"]);
    console.wait_for("6 right").widen().press("W学习").wait_for("Frame of 学习");
    // For 汉语, logDice is 14 + log2(2 * 3 / (4 + 5)), and G² is that of the table 3 1 / 2 0.
    console.wait_for_rows(&[
        "count relation collocate logDice log-likelihood",
        "4 has nsubj 他 13.68 0.00",
        "3 has obj 汉语 13.42 -0.91",
        "1 has obj 英语 12.68 0.91",
    ]);
    console.press("\tt").wait_for("Contents").press("sketch\r").wait_for_no("Frame of 学习");
    console.press(&DOWN.repeat(3)).wait_for(" 1 sentence").press(ENTER);
    console.wait_for_rows(&["gold.conllu:13 他 [学习 英语]"]);
}
