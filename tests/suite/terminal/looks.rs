//! Themes, sizes, the mouse and the user's own keys.

use vt100::Color;

use super::console::{BACKSPACE, Console, ENTER, ESCAPE, RIGHT};
use super::{opened, rule_base};

fn has_colour(console: &Console) -> bool {
    let cells = (0..24)
        .flat_map(|row| (0..80).filter_map(move |column| console.screen().cell(row, column)));
    cells
        .into_iter()
        .any(|cell| (cell.fgcolor(), cell.bgcolor()) != (Color::Default, Color::Default))
}

#[test]
fn without_colour_or_box_characters_nothing_is_lost() {
    let sandbox = rule_base();
    sandbox.write("xdg_config_home/rulebench/settings.ron", "(ascii: true)");
    let mut console = Console::open_with(&sandbox, &["w"], &[("NO_COLOR", "1")]);
    console.wait_for(">! zai-verb").wait_for("[在]").press("?").wait_for("Keys");
    assert!(!has_colour(&console));
    assert!(!console.text().contains(|character| ('\u{2500}'..='\u{259f}').contains(&character)));
}

#[test]
fn a_theme_is_chosen_from_the_palette() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.command("theme").press("light").press(ENTER);
    console.wait_until("a white page", |console| {
        console.screen().cell(8, 20).unwrap().bgcolor() == Color::Idx(231)
    });
}

#[test]
fn nothing_in_the_selected_row_is_faint() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    let (row, place) = console.press("w").wait_for("enter compare").find("gold.txt:1 ");
    let word = console.find("他 [在]").1;
    let colour = |row, column| console.screen().cell(row, column).unwrap().fgcolor();
    assert_eq!(colour(row, place), colour(row, word));
    assert_ne!(colour(row + 1, place), colour(row + 1, word));
}

#[test]
fn settings_keys_and_themes_saved_by_a_windows_editor_are_read() {
    let sandbox = rule_base();
    let files = [
        ("settings.ron", r#"(theme: "mine")"#),
        ("keys.ron", r#"{ repair: ["f"] }"#),
        ("themes/mine.ron", r#"(inherits: "dark", roles: { text: (bg: "17") })"#),
    ];
    for (name, text) in files {
        let units = format!("\u{feff}{text}\r\n")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>();
        sandbox.write(&format!("xdg_config_home/rulebench/{name}"), units);
    }
    let mut console = opened(&sandbox);
    assert_eq!(console.wait_for("f mend").screen().cell(8, 20).unwrap().bgcolor(), Color::Idx(17));
}

#[test]
fn the_users_keys_replace_the_defaults_in_hints_too() {
    let sandbox = rule_base();
    sandbox.write("xdg_config_home/rulebench/keys.ron", r#"{ repair: ["f"] }"#);
    opened(&sandbox).wait_for("f mend").press("f").wait_for("Repairs for");
}

#[test]
fn a_bad_settings_file_is_reported_on_screen() {
    let sandbox = rule_base();
    sandbox.write("xdg_config_home/rulebench/keys.ron", r#"{ repair: ["hyper-f"] }"#);
    Console::open(&sandbox, &["w"])
        .resize(160, 30)
        .wait_for("keys.ron:1")
        .wait_for("is not a key")
        .quit();
}

#[test]
fn the_mouse_selects_rules_tabs_and_stages() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.click("de-noun").wait_for("RULE de-noun").click("Right (10)").wait_for("[发展]");
    console.click("Overview").wait_for("without rules").click("Seg").wait_for("[Segmentation]");
}

#[test]
fn every_screen_survives_every_size() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    let screens = [
        ("e", "Editing"),
        ("?", "Keys"),
        (":", "Commands"),
        ("M", "reference"),
        ("g", "Correct the"),
        ("o", "with rules"),
        ("r", "Candidates"),
        ("p", "Steps"),
        ("W", "Words"),
        ("s", "Search the gold"),
        ("c", "─ Conflicts"),
        ("D", "Suspects ("),
        ("Q", "New equivalents"),
    ];
    for (key, mark) in screens {
        console.press(key).wait_for(mark);
        for (columns, rows) in [(40, 12), (41, 13), (200, 60)] {
            console
                .resize(20, 5)
                .wait_for("The window is too")
                .resize(columns, rows)
                .wait_for(mark);
        }
        console
            .resize(2, 2)
            .resize(20, 5)
            .wait_for("The window is too")
            .resize(80, 24)
            .wait_for(mark)
            .press(ESCAPE)
            .wait_for("enter edit")
            .wait_for("[Rules]")
            .wait_for_no(mark);
    }
    console.quit();
}

#[test]
fn no_key_waits_for_the_next() {
    let sandbox = rule_base();
    let mut console = opened(&sandbox);
    console.press("/").wait_for("part of a name");
    for (letter, columns) in ('亀'..).zip(80..160) {
        console
            .resize(columns, 24)
            .press(&format!("{BACKSPACE}{letter}"))
            .wait_for(&format!("/ {letter}"));
    }
    // More than is read from the terminal at once, as from a paste that is not bracketed.
    console.press(&(RIGHT.repeat(700) + "末")).wait_for("末");
}
