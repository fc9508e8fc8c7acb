//! `rulebench import`

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use itertools::Itertools;
use serde::Serialize;
use workbench::engine::Model;
use workbench::rules::{RuleFile, edit};
use workbench::text::{printable, read_text};
use workbench::tools::constraint_grammar::{
    Import, Inventory, Remark, RemarkKind, constraint_grammar,
};
use workbench::{StageKind, Workspace};

use super::arguments::ModelArgument;
use super::assessment::{Assessment, RuleRow, judge};
use super::output::{counted, note, say, write_data, write_json};
use super::scoreboard::rule_table;
use super::{Exit, RuleBaseArgument};

const STAGE: StageKind = StageKind::Tagging;
const EXAMPLES: &str = "\
Examples:
  rulebench import w grammar.cg3             add its rules, and show each one's rate
  rulebench import w grammar.cg3 --replace   do so again after the grammar has changed
  rulebench import w grammar.cg3 --dry-run   only print the rules";

/// Add the SELECT and REMOVE rules of a VISL CG-3 grammar to the tagging rules, and score them
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// The grammar, as text
    file: PathBuf,
    /// Replace the rules from an earlier import of a file of this name, edits to them included
    #[arg(long)]
    replace: bool,
    /// Print the rules, and save nothing
    #[arg(long, conflicts_with = "json")]
    dry_run: bool,
    /// Exit with 1, and save nothing, if any statement has to be left out
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    model: ModelArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    rules: Vec<ImportedRule>,
    remarks: &'a [Remark],
}

#[derive(Serialize)]
struct ImportedRule {
    line: usize,
    #[serde(flatten)]
    row: RuleRow,
}

/// The comments between which a grammar's rules stand in the rule file.
struct Markers {
    opening: String,
    closing: String,
}

impl Markers {
    fn of(grammar: &Path) -> Self {
        let name = grammar.file_name().unwrap_or_default().to_string_lossy();
        let name = printable(&name);
        Self { opening: format!("# Imported from {name}\n"), closing: format!("# End of {name}") }
    }

    /// What stands before and after an earlier import.
    fn around<'a>(&self, rules: &'a str) -> Option<(&'a str, &'a str)> {
        let (before, rest) = rules.split_once(&self.opening)?;
        let after = rest.split_once(&self.closing)?.1;
        Some((before, after.strip_prefix('\n').unwrap_or(after)))
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let mut workspace = arguments.base.open_without_dev()?;
    let model = arguments.model.of(&workspace, &[STAGE])?;
    let (source, shown) = (read_grammar(&arguments.file)?, arguments.file.display());
    let (markers, file) = (Markers::of(&arguments.file), workspace.book().file(STAGE).clone());
    let earlier = markers.around(file.source());
    ensure!(
        earlier.is_none() || arguments.replace || arguments.dry_run,
        "{shown} has been imported before; --replace puts its rules in place of those"
    );
    let (before, after) = earlier.unwrap_or((file.source(), ""));
    let resources = workspace.engine().resources();
    let inventory = Inventory { tags: resources.tags(), features: resources.features() };
    let import =
        constraint_grammar(&source, inventory, [before, after].map(RuleFile::parse).each_ref());
    for Remark { line, kind, message } in &import.remarks {
        note(format!("{shown}:{line}: {kind}: {message}"));
    }
    let left_out = import.remarks.iter().filter(|it| it.kind == RemarkKind::LeftOut).count();
    let summary = format!(
        "{}, {} left out",
        counted(import.rules.len(), "rule"),
        counted(left_out, "statement")
    );
    ensure!(!import.rules.is_empty(), "{shown} has no SELECT or REMOVE rule that can be imported");
    let is_refused = arguments.strict && left_out > 0;
    if arguments.dry_run || is_refused {
        note(format!("{summary}; nothing was saved"));
        let printed = match arguments.json {
            true => write_json(&Report { rules: Vec::new(), remarks: &import.remarks }),
            false if arguments.dry_run => write_data(&import.text).map_err(Into::into),
            false => Ok(()),
        };
        return Exit::failing_if(is_refused).after(printed);
    }
    let block = format!("{}\n{}\n{}", markers.opening, import.text, markers.closing);
    workspace.edit_rules(STAGE, &(edit::append(before, &block) + after), "import");
    workspace.save()?;
    note(format!("{summary}; saved in {}", workspace.rules_path(STAGE).display()));
    print_scores(&workspace, &import, model, arguments.json)?;
    Ok(Exit::Success)
}

fn read_grammar(path: &Path) -> anyhow::Result<String> {
    let mut magic = [0; 4];
    let start = File::open(path).and_then(|mut file| file.read_exact(&mut magic));
    if start.is_ok() && &magic == b"CG3B" {
        bail!("{} is a compiled grammar; import its source", path.display());
    }
    Ok(read_text(path).with_context(|| format!("cannot read {}", path.display()))?.text)
}

fn print_scores(
    workspace: &Workspace,
    import: &Import,
    model: Model,
    as_json: bool,
) -> anyhow::Result<()> {
    let cases = workspace.engine().gold_cases(STAGE);
    let scorer = judge(workspace, STAGE, model, cases)?;
    let assessment = Assessment::of(workspace, &scorer, model, workspace.criteria(STAGE))?;
    let lines: rustc_hash::FxHashMap<_, _> = import.rules.iter().copied().collect();
    let imported = |row: RuleRow| Some(ImportedRule { line: *lines.get(&row.name)?, row });
    let rules = assessment.rows().into_iter().filter_map(imported).collect_vec();
    if as_json {
        return write_json(&Report { rules, remarks: &import.remarks });
    }
    let rows = rules.into_iter().map(|rule| rule.row).collect_vec();
    Ok(say(format!("{STAGE}: {}\n{}", assessment.summary(), rule_table(&rows)))?)
}
