//! `rulebench reorder`

use anyhow::ensure;
use serde::Serialize;
use workbench::StageKind;
use workbench::engine::learning::{Reordering, reorder};
use workbench::engine::scoring::{Ordering, Scorer};
use workbench::rules::RuleId;

use super::arguments::{ModelArgument, choice};
use super::assessment::judge;
use super::diagnostics::report_faults;
use super::output::{counted, headline, note, say, write_json};
use super::progress::with_progress;
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  rulebench reorder w --stage tagging --by score                  preview
  rulebench reorder w --stage tagging --by specificity --accept   rewrite the file

Levels and priorities still come first; the order as written decides within them.";

/// Put a stage's best or narrowest rules first, with a preview of the effect
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// The stage whose rules are reordered
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: StageKind,
    /// What comes first: the surest rate, or the narrowest condition
    #[arg(long, value_parser = choice::<Ordering>(), default_value = "score")]
    by: Ordering,
    /// Write the new order to the rule file
    #[arg(long)]
    accept: bool,
    #[command(flatten)]
    model: ModelArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Preview {
    stage: StageKind,
    order: Vec<RuleId>,
    before: f64,
    after: f64,
    fixed: usize,
    broken: usize,
    gain_on_gold: f64,
    /// On as much new text.
    gain: f64,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let mut workspace = arguments.base.open_without_dev()?;
    let (stage, model) = (arguments.stage, arguments.model.of(&workspace, &[arguments.stage])?);
    let path = workspace.rules_path(stage);
    ensure!(!workspace.book().file(stage).rules().is_empty(), "{} has no rules", path.display());
    let before = judge(&workspace, stage, model, workspace.engine().gold_cases(stage))?;
    report_faults(&workspace, &**before.program());
    let Reordering { order, scorer: after, on_gold, expected } =
        with_progress("reordering", |control| {
            reorder(workspace.setup(stage, model), &before, arguments.by, control)
        })?;
    workspace.edit_rules(stage, after.file().source(), "reorder");
    let differences = after.differences(&before);
    let preview = Preview {
        stage,
        order,
        before: before.tally().f1(),
        after: after.tally().f1(),
        fixed: differences.fixed.len(),
        broken: differences.broken.len(),
        gain_on_gold: on_gold,
        gain: expected,
    };
    if arguments.accept {
        workspace.save()?;
        note(format!("wrote {}", path.display()));
    } else if workspace.is_modified() {
        note("this is a preview; --accept writes it");
    }
    match arguments.json {
        true => write_json(&preview)?,
        false => say(described(&preview, &before))?,
    }
    Ok(Exit::Success)
}

fn described(preview: &Preview, scorer: &Scorer) -> String {
    let mut table =
        Table::new([("now", Align::Right), ("was", Align::Right), ("rule", Align::Left)]);
    let mut moved = 0;
    for (now, &rule) in preview.order.iter().enumerate() {
        let was = scorer.file().rules().iter().position(|old| old.id == rule).unwrap_or(now);
        moved += usize::from(was != now);
        table.push([(now + 1).to_string(), (was + 1).to_string(), rule.to_string()]);
    }
    let Preview { before, after, fixed, broken, gain, .. } = *preview;
    format!(
        "{table}\n{} moved: {} {} -> {}, {fixed} fixed, {broken} broken on the gold; expect a gain of {gain:+.0} on new text",
        counted(moved, "rule"),
        preview.stage.headline(),
        headline(before),
        headline(after),
    )
}
