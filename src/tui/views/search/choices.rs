//! What the user can ask of a search's hits: another grouping, a rule, a file.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use workbench::query::{Draft, DraftError};
use workbench::rules::{edit, literal};
use workbench::text::control::Control;

use super::findings::Findings;
use crate::tui::actions::{files, rules};
use crate::tui::bench::Bench;
use crate::tui::paint::{Line, numbers};
use crate::tui::popups::{Choice, Form, Picker, Wait};
use crate::tui::widgets::{Editor, Syntax};

const USUAL_PATHS: [&str; 7] =
    ["word", "pos", "[-1].word", "[-1].pos", "[+1].word", "[+1].pos", "length"];

/// The paths that hits are grouped by; `None` groups them by what the gold makes of them. Shared
/// with the dialogs that set it.
#[derive(Clone, Default)]
pub struct Grouping(Rc<RefCell<Option<String>>>);

impl Grouping {
    pub fn paths(&self) -> Option<String> {
        self.0.borrow().clone()
    }

    fn set(&self, paths: &str) -> anyhow::Result<()> {
        self.0.replace(Some(paths.trim().to_owned()).filter(|paths| !paths.is_empty()));
        Ok(())
    }

    pub fn choose(&self, bench: &mut Bench) {
        let setting = |label: Line, paths: String| {
            let grouping = self.clone();
            Choice::new(label, move |_| grouping.set(&paths))
        };
        let features = bench.workspace.engine().resources().features_with_readings().iter();
        let features = features.map(|feature| literal(feature.as_str()).into_owned());
        let paths = USUAL_PATHS.map(String::from).into_iter().chain(features);
        let mut choices = vec![setting(Line::plain("what the gold makes of them"), String::new())];
        choices.extend(paths.map(|path| setting(Line::plain(&path), path)));
        let grouping = self.clone();
        choices.push(Choice::new(Line::plain("other features..."), move |bench| {
            grouping.ask_for_paths(bench);
            Ok(())
        }));
        bench.pop_up(Picker::finder("Group the hits by", choices));
    }

    fn ask_for_paths(self, bench: &mut Bench) {
        const GUIDE: &str = "One path, or several between commas, such as %A.word, %B.pos:";
        let editor = Editor::field(&self.paths().unwrap_or_default());
        let form = Form::new("Group the hits by", GUIDE, editor, move |typed, _| self.set(typed));
        bench.pop_up(form.offering().with_syntax(Syntax::Rules(bench.known_names())));
    }
}

/// Adds a rule for the group in `row` to the stage that can predict it, and opens it in the editor.
pub fn draft(findings: &Findings, row: usize, bench: &mut Bench) {
    let (search, group) = (Arc::clone(&findings.search), findings.group(row).map(|it| it.name));
    let write = move |control: &Control| Ok(search.draft(group, control));
    Wait::start(bench, "Drafting a rule", write, |draft: Result<Draft, DraftError>, bench| {
        let Draft { stage, name, body } = draft?;
        bench.stage = stage.into();
        let name = edit::unused_name(&name, |name| bench.file().rule(name).is_some());
        // A draft is narrow, and a broader rule before it would shadow it.
        rules::add(name, &body, rules::InsertionPoint::First, bench)
    });
}

pub fn export(findings: &Findings, row: usize, bench: &mut Bench) {
    let (what, findings) = (numbers::counted(findings.hits(row).len(), "hit"), findings.clone());
    let table = move |_: &Control| Ok(findings.search.table(findings.hits(row)).collect());
    files::export(&what, "hits.csv", table, bench);
}
