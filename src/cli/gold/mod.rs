//! `rulebench gold`

mod place;
mod suspects;

use anyhow::{Context, ensure};
use itertools::Itertools;
use place::Place;
use workbench::corpus::Amendment;
use workbench::engine::Verdict;
use workbench::gold::{Correction, Placement, adopt, editable};
use workbench::{StageKind, Workspace};

use super::arguments::{ModelArgument, RuleArgument};
use super::assessment::judge;
use super::output::{counted, note, say};
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  rulebench gold suspects w --stage tagging --limit 20
  rulebench gold show w train.txt:812
  rulebench gold correct w train.txt:812 'tag 比 v' 'join 4'
  rulebench gold adopt w bi-noun train.txt:812 train.txt:1040 --dry-run
  rulebench gold journal w
  rulebench gold undo w
  rulebench gold redo w 3";

const CORRECTABLE: [StageKind; 4] =
    [StageKind::Dependency, StageKind::Analysis, StageKind::Tagging, StageKind::Segmentation];

/// Find and correct errors in the gold
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// List identical contexts that the gold annotates in different ways
    Suspects(suspects::Arguments),
    /// Show a sentence with its words numbered
    Show {
        #[command(flatten)]
        base: RuleBaseArgument,
        /// The file and the line at which the sentence starts
        #[arg(value_name = "FILE:LINE")]
        place: Place,
    },
    /// Correct a sentence
    Correct(CorrectArguments),
    /// Give the gold a rule's answer, where the rule is scored as wrong
    Adopt(AdoptArguments),
    /// List the corrections made so far
    Journal {
        #[command(flatten)]
        base: RuleBaseArgument,
    },
    /// Take back a correction
    Undo(EntryArguments),
    /// Make again a correction that was taken back, or finish one that a crash cut off
    Redo(EntryArguments),
}

#[derive(Debug, clap::Args)]
struct CorrectArguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// The file and the line at which the sentence starts
    #[arg(value_name = "FILE:LINE")]
    place: Place,
    /// 'tag WORD TAG', 'split WORD CHARACTERS', 'join WORD', 'head WORD HEAD [RELATION]',
    /// 'bracket FIRST-LAST LABEL', 'unbracket FIRST-LAST' or 'relabel FIRST-LAST LABEL', in order
    #[arg(value_name = "CHANGE", required_unless_present = "text")]
    changes: Vec<String>,
    /// The whole sentence as it should be, written as the last line of `gold show` is
    #[arg(long = "as", value_name = "TEXT", conflicts_with = "changes")]
    text: Option<String>,
    #[command(flatten)]
    keeping: Keeping,
}

#[derive(Debug, clap::Args)]
struct AdoptArguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    #[command(flatten)]
    rule: RuleArgument,
    /// The errors to correct, as `rulebench errors` lists them
    #[arg(value_name = "FILE:LINE", required_unless_present = "all")]
    places: Vec<Place>,
    /// Correct every error of the rule
    #[arg(long, conflicts_with = "places")]
    all: bool,
    #[command(flatten)]
    model: ModelArgument,
    #[command(flatten)]
    keeping: Keeping,
}

#[derive(Debug, clap::Args)]
struct Keeping {
    /// Keep the correction in the rule base, and leave the corpus file alone
    #[arg(long)]
    patch: bool,
    /// Show what would change, and write nothing
    #[arg(long)]
    dry_run: bool,
}

#[derive(Debug, clap::Args)]
struct EntryArguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// Its number in the journal [default: the latest]
    entry: Option<u32>,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    match arguments.action {
        Action::Suspects(arguments) => suspects::run(&arguments),
        Action::Show { base, place } => show(&base.open()?, &place),
        Action::Correct(arguments) => correct(&arguments),
        Action::Adopt(arguments) => adopt_answers(&arguments),
        Action::Journal { base } => list_journal(&base.open_without_dev()?),
        Action::Undo(arguments) => undo(&arguments),
        Action::Redo(arguments) => redo(&arguments),
    }?;
    Ok(Exit::Success)
}

fn show(workspace: &Workspace, place: &Place) -> anyhow::Result<()> {
    let (sentence, stage) = place.find(workspace)?;
    say(sentence
        .words
        .as_written()
        .iter()
        .zip(1..)
        .map(|(word, number)| format!("{number}:{word}"))
        .join(" "))?;
    Ok(say(editable(&sentence, stage))?)
}

fn correct(arguments: &CorrectArguments) -> anyhow::Result<()> {
    let mut workspace = arguments.base.open()?;
    let (sentence, stage) = arguments.place.find(&workspace)?;
    let origin = sentence.origin;
    let correction = match &arguments.text {
        Some(text) => Correction::from_text(&sentence, stage, text).context(origin)?,
        None => {
            let (mut current, mut amendments) = (sentence.clone(), Vec::new());
            for change in &arguments.changes {
                let is_whole = change.split_whitespace().nth(1).is_some();
                ensure!(is_whole, "`{change}` is not a whole change; quote each, as in 'tag 2 v'");
                let amendment = Amendment::parse(change, &current).context(origin)?;
                amendment.apply(&mut current).context(origin)?;
                amendments.push(amendment);
            }
            Correction { sentence, amendments }
        }
    };
    for amendment in &correction.amendments {
        if let Amendment::Tag { tag, .. } = amendment
            && !workspace.engine().resources().tags().contains(tag)
        {
            note(format!("warning: the rule base has no other word with the tag `{tag}`"));
        }
    }
    arguments.keeping.keep(&mut workspace, &[correction])
}

fn adopt_answers(arguments: &AdoptArguments) -> anyhow::Result<()> {
    let mut workspace = arguments.base.open_without_dev()?;
    let (stage, rule) = arguments.rule.find(&workspace)?;
    ensure!(
        CORRECTABLE.contains(&stage),
        "the gold of {stage} cannot be corrected here; edit its file"
    );
    let cases = workspace.engine().gold_cases(stage);
    let scorer = judge(&workspace, stage, arguments.model.of(&workspace, &[stage])?, cases)?;
    let mut errors = scorer.firings(rule, Verdict::Wrong);
    errors.retain(|error| {
        arguments.all || arguments.places.iter().any(|place| place.is(scorer.origin(error)))
    });
    for place @ Place { file, line } in &arguments.places {
        ensure!(
            errors.iter().any(|error| place.is(scorer.origin(error))),
            "{rule} has no error at {file}:{line}"
        );
    }
    arguments.keeping.keep(&mut workspace, &adopt(&scorer, stage, &errors))
}

impl Keeping {
    fn keep(&self, workspace: &mut Workspace, corrections: &[Correction]) -> anyhow::Result<()> {
        let placement = if self.patch { Placement::Patch } else { Placement::Source };
        let preview = workspace.preview_gold(corrections, placement)?;
        for change in &preview.changes {
            say(format!(
                "{} ({}): {}\n- {}\n+ {}",
                change.origin, change.placement, change.summary, change.before, change.after
            ))?;
        }
        // With nothing to change, the first refusal becomes the error.
        let is_futile = preview.changes.is_empty();
        for (origin, cause) in preview.refused.iter().skip(usize::from(is_futile)) {
            note(format!("{origin}: left as it is: {cause}"));
        }
        if self.dry_run && !is_futile {
            note(format!(
                "would correct {}; nothing was written",
                counted(preview.changes.len(), "sentence")
            ));
        } else {
            note(workspace.correct_gold(preview)?);
        }
        Ok(())
    }
}

fn list_journal(workspace: &Workspace) -> anyhow::Result<()> {
    let mut table =
        Table::new(["entry", "date", "state", "where", "change"].map(|name| (name, Align::Left)));
    for entry in workspace.gold_journal()? {
        let state = if entry.undone { "undone" } else { "made" };
        table.push([
            entry.id.to_string(),
            entry.date.to_string(),
            state.to_owned(),
            entry.places(),
            entry.summary,
        ]);
    }
    Ok(if table.is_empty() { say("The gold has no corrections.") } else { say(table) }?)
}

fn undo(arguments: &EntryArguments) -> anyhow::Result<()> {
    let mut workspace = arguments.base.open_without_dev()?;
    let journal = workspace.gold_journal()?;
    let latest = journal.iter().rfind(|entry| !entry.undone).map(|entry| entry.id);
    let id = arguments.entry.or(latest).context("there is no correction to undo")?;
    let is_undone = journal.iter().any(|entry| entry.id == id && entry.undone);
    ensure!(!is_undone, "entry {id} is undone already");
    note(workspace.undo_gold(id)?);
    Ok(())
}

fn redo(arguments: &EntryArguments) -> anyhow::Result<()> {
    let mut workspace = arguments.base.open_without_dev()?;
    let journal = workspace.gold_journal()?;
    let next = journal.iter().rev().take_while(|entry| entry.undone).last().map(|entry| entry.id);
    let id = match arguments.entry {
        Some(id) => id,
        None => {
            workspace.unfinished_correction()?.or(next).context("there is no correction to redo")?
        }
    };
    note(workspace.redo_gold(id)?);
    Ok(())
}
