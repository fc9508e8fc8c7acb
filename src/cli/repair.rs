//! `rulebench repair`

use std::num::NonZeroUsize;

use anyhow::{Context, ensure};
use serde::Serialize;
use workbench::engine::Model;
use workbench::engine::learning::{Repair, RepairKind, repair_stage, repairs};
use workbench::engine::scoring::{Comparison, Counts, Scorer};
use workbench::rules::RuleId;
use workbench::{StageKind, Workspace};

use super::arguments::{ModelArgument, choice, find_rule};
use super::assessment::judge;
use super::diagnostics::report_faults;
use super::output::{counted, headline, note, percent, points, say, write_json};
use super::progress::with_progress;
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  rulebench repair w zai-verb                        list the repairs
  rulebench repair w zai-verb --accept               make the best one
  rulebench repair w zai-verb --accept 2             make the second one
  rulebench repair w --all --stage tagging           preview the best repair of every flagged rule
  rulebench repair w --all --stage tagging --accept  make them all";

const KEY: &str = "Gain is what to expect on as much new text; the other figures are of this gold.";

/// Propose changes to a rule, or to every flagged rule, that gain on new text
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// The rule's name
    #[arg(required_unless_present = "all")]
    rule: Option<String>,
    /// Repair every rule of the stage that is flagged or loses
    #[arg(long, conflicts_with = "rule", requires = "stage")]
    all: bool,
    /// The stage, with --all or if several have a rule of that name
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: Option<StageKind>,
    /// Make the repair of this number [default: 1], or with --all every one
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "1")]
    accept: Option<NonZeroUsize>,
    #[command(flatten)]
    model: ModelArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Proposal {
    rule: RuleId,
    stage: StageKind,
    before: Version,
    repairs: Vec<Version>,
}

#[derive(Serialize)]
struct StageProposal {
    stage: StageKind,
    /// The stage's figure as it is expected on new text.
    before: f64,
    after: f64,
    without_rules: f64,
    repairs: Vec<RuleVersion>,
}

#[derive(Serialize)]
struct RuleVersion {
    rule: RuleId,
    #[serde(flatten)]
    version: Version,
}

/// The rule with one repair made, or with none.
#[derive(Serialize)]
struct Version {
    kind: Option<RepairKind>,
    /// In words.
    change: String,
    /// The guard that is added, or nothing.
    clause: String,
    fired: u64,
    correct: u64,
    rate: Option<f64>,
    gain: f64,
    gain_on_gold: f64,
}

impl Version {
    fn unchanged(counts: Counts) -> Self {
        let (Counts { fired, correct, .. }, rate) = (counts, counts.rate());
        Self {
            kind: None,
            change: String::new(),
            clause: String::new(),
            fired,
            correct,
            rate,
            gain: 0.0,
            gain_on_gold: 0.0,
        }
    }

    fn of(repair: &Repair) -> Self {
        Self {
            kind: Some(repair.kind),
            change: repair.description.clone(),
            clause: if repair.kind == RepairKind::Guard {
                repair.description.clone()
            } else {
                String::new()
            },
            gain: repair.expected,
            gain_on_gold: repair.on_gold,
            ..Self::unchanged(repair.counts)
        }
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let mut workspace = arguments.base.open_without_dev()?;
    let named = arguments.rule.as_deref().map(|name| find_rule(&workspace, name, arguments.stage));
    let (stage, rule) = named.transpose()?.unzip();
    let stage = stage.or(arguments.stage).context("name a rule, or give --all and --stage")?;
    let model = arguments.model.of(&workspace, &[stage])?;
    let scorer = judge(&workspace, stage, model, workspace.engine().gold_cases(stage))?;
    report_faults(&workspace, &**scorer.program());
    match rule {
        Some(rule) => repair_one(&mut workspace, &scorer, model, rule, &arguments)?,
        None => repair_all(&mut workspace, &scorer, model, &arguments)?,
    }
    Ok(Exit::Success)
}

fn repair_one(
    workspace: &mut Workspace,
    scorer: &Scorer,
    model: Model,
    rule: RuleId,
    arguments: &Arguments,
) -> anyhow::Result<()> {
    let stage = StageKind::from(scorer.program().stage());
    let setup = workspace.setup(stage, model);
    let found = with_progress("trying repairs", |control| repairs(setup, scorer, rule, control))?;
    let before = Version::unchanged(scorer.counts(rule));
    let proposal =
        Proposal { rule, stage, before, repairs: found.iter().map(Version::of).collect() };
    if let Some(number) = arguments.accept {
        let repair = found.get(number.get() - 1).with_context(|| {
            format!("cannot accept repair {number}: {rule} has {}", counted(found.len(), "repair"))
        })?;
        workspace.edit_rules(stage, &repair.source, "repair");
        workspace.save()?;
        note(format!("repaired {rule}: {}", repair.description));
    }
    if arguments.json { write_json(&proposal) } else { Ok(say(described(&proposal))?) }
}

fn repair_all(
    workspace: &mut Workspace,
    scorer: &Scorer,
    model: Model,
    arguments: &Arguments,
) -> anyhow::Result<()> {
    let stage = StageKind::from(scorer.program().stage());
    ensure!(
        arguments.accept.is_none_or(|it| it.get() == 1),
        "with --all, --accept takes no number"
    );
    let (setup, seen) = (workspace.setup(stage, model), workspace.seen_in(scorer.cases()));
    let (repaired, headlines) = with_progress("trying repairs", |control| {
        let repaired = repair_stage(setup, scorer, &workspace.criteria(stage), control)?;
        let before = Comparison::of(setup, scorer, &seen, None, control)?;
        let after = Comparison::of(setup, &repaired.scorer, &seen, Some(&before), control)?;
        anyhow::Ok((repaired, before.headline.zip(after.headline)))
    })?;
    let (before, after) = headlines
        .with_context(|| format!("the manifest has no gold to repair {stage} rules by"))?;
    let version = |(rule, repair): &(RuleId, Repair)| RuleVersion {
        rule: *rule,
        version: Version::of(repair),
    };
    let proposal = StageProposal {
        stage,
        before: before.expected,
        after: after.expected,
        without_rules: after.without_rules,
        repairs: repaired.repairs.iter().map(version).collect(),
    };
    if !proposal.repairs.is_empty() && arguments.accept.is_some() {
        workspace.edit_rules(stage, repaired.scorer.file().source(), "repair the stage");
        workspace.save()?;
        note(format!("wrote {}", workspace.rules_path(stage).display()));
    } else if !proposal.repairs.is_empty() {
        note("this is a preview; --accept writes it");
    }
    if arguments.json { write_json(&proposal) } else { Ok(say(described_all(&proposal))?) }
}

/// `first` heads the column that tells the rows apart.
fn table<'a>(first: (&str, Align), rows: impl Iterator<Item = (String, &'a Version)>) -> Table {
    let figures = ["gain", "fired", "correct", "rate"].map(|title| (title, Align::Right));
    let mut table = Table::new(itertools::chain!([first], figures, [("change", Align::Left)]));
    for (name, Version { change, fired, correct, rate, gain, .. }) in rows {
        let rate = rate.map_or("-".to_owned(), percent);
        table.push([
            name,
            format!("{gain:+.0}"),
            fired.to_string(),
            correct.to_string(),
            rate,
            change.clone(),
        ]);
    }
    table
}

fn described(Proposal { rule, before, repairs, .. }: &Proposal) -> String {
    let heading = format!("{rule}: {} right of {}", before.correct, before.fired);
    if repairs.is_empty() {
        let why = match before.fired {
            0 => "it never fires",
            fired if before.correct == fired => "nothing to repair",
            _ => "no change to it is expected to gain on new text",
        };
        return format!("{heading}; {why}");
    }
    let rows = (1u64..).zip(repairs).map(|(number, version)| (number.to_string(), version));
    format!("{heading}\n{}\n{KEY}", table(("repair", Align::Right), rows))
}

fn described_all(proposal: &StageProposal) -> String {
    let StageProposal { stage, before, after, without_rules, repairs } = proposal;
    let result = format!(
        "{}: {} {} -> {} on new text, {} against no rules",
        counted(repairs.len(), "repair"),
        stage.headline(),
        headline(*before),
        headline(*after),
        points(after - without_rules),
    );
    let rows = repairs.iter().map(|it| (it.rule.to_string(), &it.version));
    if repairs.is_empty() {
        result
    } else {
        format!("{}\n{KEY}\n{result}", table(("rule", Align::Left), rows))
    }
}
