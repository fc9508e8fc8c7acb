//! The rule list and the editor.

use super::console::{BACKSPACE, Console, DOWN, ENTER, ESCAPE, SAVE, TAB, UNDO};
use super::{RULES, opened, rule_base};

#[test]
fn rules_are_added_renamed_moved_switched_off_and_deleted() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("n").press("jia\r").wait_for("A blank rule").press(ENTER).wait_for("Editing");
    console
        .paste("v -> vn\r\nIF [-2].word=甲")
        .wait_for("10 right, 0 wrong")
        .press(ESCAPE)
        .wait_for("Rules (3)");
    console
        .press("N")
        .press("after-jia\r")
        .wait_for("RULE after-jia")
        .press("K")
        .press(" ")
        .wait_for("switched off");
    console.press("kd").wait_for("Deleted de-noun").press(SAVE).wait_for("Saved.");
    let expected = "RULE after-jia OFF\nv -> vn\nIF [-2].word=甲\n\nRULE zai-verb\n在(p-v)\nIF [-1].word=他 THEN v\n";
    assert_eq!(sandbox.read("w/tagging.rules"), expected);
    console.press(&"u".repeat(20)).wait_for("nothing to undo").press(SAVE).wait_for("Saved.");
    assert_eq!(sandbox.read("w/tagging.rules"), RULES);
}

#[test]
fn the_list_is_searched_and_sorted() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console
        .press("/dnn")
        .wait_for("1 of 2")
        .wait_for("RULE de-noun")
        .press(ESCAPE)
        .wait_for("Rules (2)");
    console
        .press("/在\r")
        .wait_for("1 of 2")
        .wait_for("RULE zai-verb")
        .press(ESCAPE)
        .wait_for("Rules (2)");
    console.press("Srate\r").wait_for("by rate");
    assert!(console.find("! zai-verb").0 < console.find("  de-noun").0);
}

#[test]
fn the_threshold_decides_what_is_flagged() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console
        .press("t130\r")
        .wait_for("from 0 to 100")
        .press(&BACKSPACE.repeat(3))
        .press("30\r")
        .wait_for_no("from 0 to 100");
    // Whatever the threshold, the rule still does harm.
    console.press(SAVE).wait_for("Saved.").wait_for("does harm").wait_for("1 flagged");
    assert!(sandbox.scores("tagging", &[]).ends_with(" ok\n"));
}

#[test]
fn a_fault_is_underlined_and_explained_and_undo_takes_it_back() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press(ENTER).press("\rUNLESS [+1].wrod=家").wait_for("`word`?");
    let (row, column) = console.find("wrod=");
    console.wait_until("an underline", |console| {
        console.screen().cell(row, column).unwrap().underline()
    });
    console.press(UNDO).wait_for_no("wrod").press(UNDO).wait_for("10 right, 20 wrong");
}

#[test]
fn completion_fills_in_attributes_and_the_cursor_follows_wide_text() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press(ENTER).press("\rUNL").press(TAB).press(" [+1].wo").press(TAB).press("=学校");
    let (row, column) = console.find("UNLESS [+1].word=学校");
    console.wait_until("the cursor", |console| {
        !console.screen().hide_cursor() && console.screen().cursor_position() == (row, column + 21)
    });
    console.paste(&"|很长的词".repeat(20)).press("|末").wait_for("|末").wait_for_no("UNLESS");
    console.wait_for("RULE zai-verb").wait_for("IF [-1].word=他 THEN v");
    let (row, column) = console.find("末");
    console.wait_until("the cursor", |console| {
        console.screen().cursor_position() == (row, column + 2)
    });
}

#[test]
fn an_outside_change_is_picked_up() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    sandbox.write("w/tagging.rules", format!("{RULES}UNLESS [+1].word=学校\n"));
    console.wait_for("changed on disk").wait_for("10 right, 0 wrong");
}

#[test]
#[cfg(unix)]
fn the_users_editor_is_lent_the_terminal() {
    let sandbox = rule_base();
    sandbox.write("editor.sh", "printf 'clause? '; read -r clause; echo \"$clause\" >> \"$1\"");
    let mut console = Console::open_with(&sandbox, &["w"], &[("EDITOR", "sh editor.sh")]);
    console.wait_for("20 wrong").press("E").wait_for("clause?").press("UNLESS [+1].word=学校\r");
    console.wait_for("10 right, 0 wrong").wait_for("20 fixed");
}

#[test]
fn reordering_shows_its_effect_first() {
    let sandbox = rule_base();
    sandbox.write(
        "w/tagging.rules",
        format!("{RULES}\nRULE zai-school\n在(p-v)\nIF [+1].word=学校, [-1].word=他 THEN p\n"),
    );
    let mut console = opened(&sandbox);
    console
        .press("c")
        .wait_for("zai-school is shadowed by zai-verb")
        .wait_for("Sentences (20)")
        .press(ESCAPE)
        .wait_for("Rules (3)");
    console
        .press("O")
        .wait_for("By specificity")
        .press(DOWN)
        .wait_for("20 fixed, 0 broken")
        .press(ENTER);
    console.wait_for("since saved: 20 fixed");
}

#[test]
fn a_mended_rule_stays_listed_but_is_no_longer_counted_as_flagged() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("f").wait_for("Flagged (1)").press("wm").wait_for("Repairs for").press(ENTER);
    console.wait_for("Flagged (0)").wait_for(">  zai-verb").wait_for("[Right (10)]");
    console.wait_for_no("w wrong").wait_for_no("m mend");
}
