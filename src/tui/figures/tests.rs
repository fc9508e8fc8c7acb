use workbench::corpus::{Dependency, Tree};
use workbench::engine::picture::{Table, Tier, TreeFigure};

use super::*;

fn drawn(figure: Figure, cells: usize) -> Vec<String> {
    let sheet = Sheet::of(&[Picture::new("", figure)], cells, Glyphs::Unicode);
    sheet.lines.iter().map(|line| line.text().trim_end().to_owned()).collect()
}

fn links(governors: impl IntoIterator<Item = u32>, relation: &str) -> Vec<Dependency> {
    let link =
        |governor: u32| Dependency { governor: governor.checked_sub(1), relation: relation.into() };
    governors.into_iter().map(link).collect()
}

#[test]
fn tiers_line_up_by_cells_and_wrap_in_blocks() {
    let words = Tier::new("word", ["学生", "们", "学习"].map(Cell::plain));
    let tags =
        Tier::new("tag", [Cell::plain("n"), Cell::plain("k"), Cell::marked("vn", Mark::Wrong)]);
    let expected = ["word  学生 们", "tag   n    k", "", "word  学习", "tag   *vn"];
    assert_eq!(drawn(Figure::Tiers(vec![words, tags]), 15), expected);
}

#[test]
fn a_table_too_wide_wraps_its_prose_and_keeps_its_numbers() {
    let reason = "sem does not unify: human against place";
    let rows = vec![
        ["7", reason, "np"].map(Cell::plain).into(),
        ["12", "no", "vp"].map(Cell::plain).into(),
    ];
    let table = Table { header: ["n", "why", "of"].map(String::from).into(), rows };
    let expected = [
        " n  why                     of",
        " 7  sem does not unify:     np",
        "    human against place",
        "12  no                      vp",
    ];
    assert_eq!(drawn(Figure::Table(table), 30), expected);
}

#[test]
fn trees_stand_side_by_side_while_they_fit() {
    let mut tree = Tree::default();
    let words =
        [tree.add_word("r".into(), 0), tree.add_word("v".into(), 1), tree.add_word("n".into(), 2)];
    let phrase = tree.add_phrase("vp".into(), words[1..].to_vec());
    tree.add_phrase("s".into(), vec![words[0], phrase]);
    let figure = |label: &str, marks| TreeFigure {
        label: label.into(),
        tree: tree.clone(),
        words: ["我", "学", "汉语"].map(String::from).to_vec(),
        marks,
    };
    let wrong = vec![Mark::Plain, Mark::Plain, Mark::Plain, Mark::Wrong];
    let trees = Figure::Trees(vec![figure("parser", wrong), figure("gold", Vec::new())]);
    let expected = [
        "parser           gold",
        "s┬─r 我          s┬─r 我",
        " └─*vp┬─v 学      └─vp┬─v 学",
        "      └─n 汉语        └─n 汉语",
    ];
    assert_eq!(drawn(trees.clone(), 80), expected);
    let folded =
        ["parser      gold", "s┬r 我      s┬r 我", "└*vp┬v 学   └vp┬v 学", " └n 汉语     └n 汉语"];
    assert_eq!(drawn(trees.clone(), 20), folded);
    assert_eq!(drawn(trees, 16).len(), 8);
}

#[test]
fn arcs_mark_where_the_parser_leaves_the_gold() {
    let arcs = Figure::Arcs {
        words: ["我", "学", "汉语"].map(String::from).to_vec(),
        tags: ["r", "v", "n"].map(Into::into).to_vec(),
        got: links([2, 0, 1], "x"),
        gold: links([2, 0, 2], "x"),
    };
    let expected = [
        "       parser              gold",
        "┌─┬─>  x 2     1  我    r  x 2   <─┐",
        "└─┼──  x 0     2  学    v  x 0   ──┤",
        "  └─>  *x 1    3  汉语  n  x 2   <─┘",
    ];
    assert_eq!(drawn(arcs, 80), expected);
}

#[test]
fn arcs_over_forty_words_fit_eighty_columns() {
    let chain = links(
        (0..40).map(|word| if word % 4 == 0 { word.max(3) - 3 } else { word / 4 * 4 + 1 }),
        "nmod:tmod",
    );
    let arcs = Figure::Arcs {
        words: vec!["社会主义".to_owned(); 40],
        tags: vec!["PROPN".into(); 40],
        got: chain.clone(),
        gold: chain,
    };
    assert!(drawn(arcs, 78).iter().all(|line| crate::tui::paint::width(line) <= 78));
}
