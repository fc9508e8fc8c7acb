use super::*;
use crate::terminal::console::{Console, ENTER, SAVE};

const RULES: &str = "RULE first\nn -> v IF known\n";
const ADDITION: &str = "printf 'RULE second\\nv -> n IF known\\n' >> \"$1\"";

/// The workbench, just after it has started `script` as the editor.
fn editing(script: &str) -> (Sandbox, Console) {
    let sandbox = Sandbox::with_rules("gold", "猫/n 睡/v\n", "tagging", RULES);
    sandbox.write("editor.sh", format!("echo \"$1\" > copy\n{script}"));
    let mut console = Console::open_with(&sandbox, &["w"], &[("EDITOR", "sh editor.sh")]);
    console.wait_for("RULE first").press("E");
    (sandbox, console)
}

fn assert_saves_second(sandbox: &Sandbox, console: &mut Console) {
    console.wait_for("Rules (2)").press(SAVE);
    console.wait_until("a save", |_| sandbox.read("w/tagging.rules").contains("RULE second"));
}

#[test]
fn what_a_failing_editor_saved_is_loaded() {
    let (sandbox, mut console) = editing(&format!("{ADDITION}; exit 3"));
    assert_saves_second(&sandbox, console.wait_for("what it saved is loaded"));
    assert!(!sandbox.path(sandbox.read("copy").trim()).exists());
}

#[test]
fn an_editor_that_returns_at_once_can_save_later() {
    let (sandbox, mut console) = editing("");
    console.wait_for("If the editor is still open");
    sandbox.write(sandbox.read("copy").trim(), format!("{RULES}RULE second\nv -> n IF known\n"));
    assert_saves_second(&sandbox, &mut console);
}

#[test]
fn a_late_save_does_not_replace_edits_made_since() {
    let (sandbox, mut console) = editing("");
    console
        .wait_for("If the editor is still open")
        .press(ENTER)
        .press(" # mine")
        .wait_for("# mine");
    let copy = sandbox.read("copy");
    sandbox.write(copy.trim(), "# theirs\n");
    console.wait_for("changed while your editor had them").wait_for("# mine");
    assert_eq!(sandbox.read(copy.trim()), "# theirs\n");
}

#[test]
fn what_was_saved_in_the_editor_outlives_the_workbench() {
    let (sandbox, mut console) = editing(&format!("{ADDITION}; echo saved; read -r line"));
    console.wait_for("saved").signal("KILL");
    drop(console);
    assert_saves_second(&sandbox, &mut Console::open(&sandbox, &["w"]));
}

#[test]
fn a_draft_that_failed_is_written_elsewhere_or_later() {
    for has_data_folder in [true, false] {
        let sandbox = Sandbox::with_rules("gold", "猫/n 睡/v\n", "tagging", RULES);
        if !has_data_folder {
            sandbox.write("xdg_data_home", "");
        }
        let mut console = Console::open(&sandbox, &["w"]);
        console.wait_for("RULE first");
        let obstacle = sandbox.path("w/.drafts/0.ron");
        std::fs::create_dir(&obstacle).unwrap();
        console.press(ENTER).paste(" # mine");
        let mut draft = obstacle.clone();
        if has_data_folder {
            let spare =
                || sandbox.path("xdg_data_home/rulebench/drafts").read_dir().ok()?.next()?.ok();
            console.wait_until("another folder", |_| spare().is_some());
            draft = spare().unwrap().path().join("0.ron");
        } else {
            console.wait_for("cannot keep unsaved edits");
            std::fs::remove_dir(obstacle).unwrap();
        }
        let is_kept =
            |_: &Console| std::fs::read_to_string(&draft).is_ok_and(|it| it.contains("mine"));
        console.wait_until("a draft", is_kept);
    }
}
