//! `rulebench gold`

use std::path::Path;

use anyhow::{Context, bail, ensure};
use itertools::Itertools;
use serde::Serialize;

use super::arguments::{Layout, LayoutArgument, ModelArgument, RuleArgument, choice};
use super::assessment::judge;
use super::errors::Citation;
use super::output::{counted, note, say, write_csv, write_json};
use super::table::{Align, Table, keep_end, keep_start};
use super::{Exit, RuleBaseArgument};
use crate::corpus::{Amendment, Cases, Origin, Sentence};
use crate::stages::{StageKind, Verdict};
use crate::workspace::Workspace;
use crate::workspace::gold::{Correction, Placement, Suspect, adopt, editable, suspects};

const EXAMPLES: &str = "\
Examples:
  rulebench gold suspects w --stage tagging --limit 20
  rulebench gold show w train.txt:812
  rulebench gold correct w train.txt:812 'tag 比 v' 'join 4'
  rulebench gold adopt w bi-noun train.txt:812 train.txt:1040 --dry-run
  rulebench gold undo w";

const CORRECTABLE: [StageKind; 4] =
    [StageKind::Dependency, StageKind::Analysis, StageKind::Tagging, StageKind::Segmentation];
/// How much of the sentence a table shows on either side.
const CONTEXT_CELLS: usize = 20;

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
    Suspects(SuspectsArguments),
    /// Show a sentence with its words numbered
    Show {
        #[command(flatten)]
        base: RuleBaseArgument,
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
    /// Make again a correction that was taken back
    Redo(EntryArguments),
}

#[derive(Debug, clap::Args)]
struct SuspectsArguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// Whose gold to search; tagging if it has any
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: Option<StageKind>,
    /// Show at most this many; 50 in a table unless given
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    layout: LayoutArgument,
}

#[derive(Debug, clap::Args)]
struct CorrectArguments {
    #[command(flatten)]
    base: RuleBaseArgument,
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
    /// Its number in the journal; the latest if left out
    entry: Option<u32>,
}

/// A sentence's first line, in a file named by its path or the end of it.
#[derive(Clone, Debug)]
struct Place {
    file: String,
    line: u32,
}

impl std::str::FromStr for Place {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let place = text.rsplit_once(':').and_then(|(file, line)| {
            Some(Self { file: file.to_owned(), line: line.parse().ok()? })
        });
        place.ok_or("write a file and a line, such as train.txt:812")
    }
}

impl Place {
    fn is(&self, origin: Origin) -> bool {
        let path = Path::new(origin.file.as_str());
        let real = |path: &Path| dunce::canonicalize(path).ok();
        origin.line == self.line
            && (path.ends_with(&self.file)
                || real(path).is_some_and(|it| real(self.file.as_ref()) == Some(it)))
    }

    /// The sentence, with the stage that shows most of its annotation.
    fn find(&self, workspace: &Workspace) -> anyhow::Result<(Sentence, StageKind)> {
        let Self { file, line } = self;
        for stage in CORRECTABLE {
            let corpora = [Some(workspace.engine().gold_cases(stage)), workspace.dev_cases(stage)];
            let found = corpora
                .iter()
                .flatten()
                .flat_map(Cases::iter)
                .filter(|case| self.is(case.gold.origin));
            match found.collect_vec()[..] {
                [] => {}
                [only] => return Ok((only.gold.clone(), stage)),
                _ => bail!(
                    "several sentences start at {file}:{line}; give more of the path, or correct it on the screen"
                ),
            }
        }
        bail!("no sentence of the gold or dev corpora starts at {file}:{line}")
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    match arguments.action {
        Action::Suspects(arguments) => list_suspects(&arguments),
        Action::Show { base, place } => show(&base.open()?, &place),
        Action::Correct(arguments) => correct(&arguments),
        Action::Adopt(arguments) => adopt_answers(&arguments),
        Action::Journal { base } => list_journal(&base.open_without_dev()?),
        Action::Undo(arguments) => travel(&arguments, true),
        Action::Redo(arguments) => travel(&arguments, false),
    }?;
    Ok(Exit::Success)
}

fn show(workspace: &Workspace, place: &Place) -> anyhow::Result<()> {
    let (sentence, stage) = place.find(workspace)?;
    say(sentence.words.iter().zip(1..).map(|(word, number)| format!("{number}:{word}")).join(" "))?;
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
                let amendment = Amendment::parse(change, &current).context(origin)?;
                amendment.apply(&mut current).context(origin)?;
                amendments.push(amendment);
            }
            Correction { sentence, amendments }
        }
    };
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
    let scorer = judge(&workspace, workspace.book(), stage, arguments.model.model, cases)?;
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

fn travel(arguments: &EntryArguments, undoes: bool) -> anyhow::Result<()> {
    let mut workspace = arguments.base.open_without_dev()?;
    let journal = workspace.gold_journal()?;
    let last_made = journal.iter().rposition(|entry| !entry.undone);
    let next = if undoes { last_made } else { Some(last_made.map_or(0, |place| place + 1)) };
    let id = arguments.entry.or(next.and_then(|place| journal.get(place)).map(|entry| entry.id));
    let id = id.with_context(|| {
        format!("there is no correction to {}", if undoes { "undo" } else { "redo" })
    })?;
    Ok(say(if undoes { workspace.undo_gold(id) } else { workspace.redo_gold(id) }?)?)
}

#[derive(Serialize)]
struct SuspectRow {
    #[serde(flatten)]
    citation: Citation,
    agreeing: usize,
    dissenting: usize,
    context: usize,
    witnesses: Vec<String>,
}

impl SuspectRow {
    const HEADER: [&str; 9] = [
        "where",
        "left",
        "focus",
        "right",
        "here",
        "elsewhere",
        "agreeing",
        "dissenting",
        "context",
    ];

    fn new(suspect: Suspect, cases: &Cases) -> Self {
        let Suspect { origin, excerpt, agreeing, dissenting, context, witnesses, .. } = suspect;
        let witnesses =
            witnesses.iter().map(|&(case, _)| cases.get(case).gold.origin.to_string()).collect();
        Self { citation: Citation::new(origin, excerpt), agreeing, dissenting, context, witnesses }
    }

    fn cells(&self, width: usize) -> Vec<String> {
        let Citation { file, line, got, gold, left, focus, right, .. } = &self.citation;
        let name = Path::new(file).file_name().unwrap_or_default().to_string_lossy();
        let texts = [
            format!("{name}:{line}"),
            keep_end(left, width),
            focus.clone(),
            keep_start(right, width),
            gold.clone(),
            got.clone(),
        ];
        texts
            .into_iter()
            .chain([self.agreeing, self.dissenting, self.context].map(|count| count.to_string()))
            .collect()
    }
}

fn list_suspects(arguments: &SuspectsArguments) -> anyhow::Result<()> {
    let workspace = arguments.base.open_without_dev()?;
    let is_tagged = !workspace.engine().gold_cases(StageKind::Tagging).is_empty();
    let stage = arguments.stage.unwrap_or(if is_tagged {
        StageKind::Tagging
    } else {
        StageKind::Segmentation
    });
    let (cases, layout) = (workspace.engine().gold_cases(stage), arguments.layout.get());
    ensure!(
        CORRECTABLE.contains(&stage) && !cases.is_empty(),
        "the rule base has no {stage} gold that can be searched"
    );
    let found = suspects(stage, &cases);
    let (count, limit) = (
        found.len(),
        arguments.limit.unwrap_or(if layout == Layout::Table { 50 } else { usize::MAX }),
    );
    let rows =
        found.into_iter().take(limit).map(|suspect| SuspectRow::new(suspect, &cases)).collect_vec();
    match layout {
        Layout::Json => write_json(&serde_json::json!({ "suspects": rows }))?,
        Layout::Csv => {
            write_csv(&SuspectRow::HEADER, rows.iter().map(|row| row.cells(usize::MAX)))?
        }
        Layout::Table => {
            let align = |column| if column == 1 || column > 5 { Align::Right } else { Align::Left };
            let mut table = Table::new(SuspectRow::HEADER.into_iter().zip((0..).map(align)));
            rows.iter().for_each(|row| table.push(row.cells(CONTEXT_CELLS)));
            if !table.is_empty() {
                say(table)?;
            }
            note(format!(
                "{} in the {stage} gold, {} shown",
                counted(count, "suspect"),
                rows.len()
            ));
        }
    }
    Ok(())
}
