//! `rulebench learn`

use anyhow::{Context, bail, ensure};
use itertools::Itertools;
use serde::Serialize;
use workbench::engine::learning::learn;
use workbench::engine::{Aim, Candidate, CandidateExample, Effect, LearnOptions};
use workbench::text::Symbol;
use workbench::{StageKind, Workspace};

use super::arguments::{Layout, LayoutArgument, ModelArgument, choice};
use super::citation::Citation;
use super::diagnostics::report_faults;
use super::output::{counted, note, say, write_csv, write_json};
use super::progress::interruptibly;
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  rulebench learn w --stage tagging --max-rules 20
  rulebench learn w --stage tagging --model none --accept
  rulebench learn w --stage tagging --confusion v vn
  rulebench learn w --stage segmentation --word 将来
  rulebench learn w --stage dependency --model frames --general

Ctrl-C stops learning and keeps what it has found.";

/// Propose new rules from the errors that remain
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// The stage to learn rules for
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: StageKind,
    /// Stop after this many rules
    #[arg(long, value_name = "N")]
    max_rules: Option<usize>,
    /// Append the candidates to the stage's rule file
    #[arg(long)]
    accept: bool,
    /// Record the candidates as rejected, so that they are not proposed again
    #[arg(long, conflicts_with = "accept")]
    reject: bool,
    /// Dependency: propose only general rules that can stand in for frequent words' frames
    #[arg(long, conflicts_with_all = ["ambiguity", "confusion"])]
    general: bool,
    #[command(flatten)]
    aim: AimArgument,
    #[command(flatten)]
    model: ModelArgument,
    #[command(flatten)]
    layout: LayoutArgument,
}

#[derive(Debug, clap::Args)]
#[group(multiple = false)]
struct AimArgument {
    /// Look only at errors on this word or ambiguous string
    #[arg(long)]
    word: Option<String>,
    /// Look only at words that can have all these tags, as in v,vn
    #[arg(long, value_name = "TAGS", value_delimiter = ',')]
    ambiguity: Vec<String>,
    /// Look only at errors with this answer and this gold
    #[arg(long, num_args = 2, value_names = ["GOT", "GOLD"])]
    confusion: Vec<String>,
}

impl AimArgument {
    fn get(&self) -> Option<Aim> {
        let symbols = |texts: &[String]| texts.iter().map(|text| Symbol::new(text)).collect_vec();
        match (&self.word, &symbols(&self.confusion)[..]) {
            (Some(word), _) => Some(Aim::Word(Symbol::new(word))),
            (_, &[got, gold, ..]) => Some(Aim::Confusion { got, gold }),
            _ => (!self.ambiguity.is_empty()).then(|| Aim::Ambiguity(symbols(&self.ambiguity))),
        }
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let mut workspace = arguments.base.open_without_dev()?;
    let stage = arguments.stage;
    let candidates = gather(&workspace, &arguments)?;
    note(summary(&candidates));
    // Learning can take minutes, in which the rules may have been edited elsewhere.
    workspace.poll_disk();
    // Saving comes before printing, which ends the run if the reader has gone.
    if arguments.accept && !candidates.is_empty() {
        workspace.accept(stage, &candidates);
        workspace.save()?;
        note(format!("appended to {}", workspace.rules_path(stage).display()));
    } else if arguments.reject && !candidates.is_empty() {
        workspace.reject(stage, &candidates);
        workspace.save()?;
        note("rejected them; review.ron lists what will not be proposed again");
    } else if !candidates.is_empty() {
        note("nothing was saved; --accept appends them to the rules");
    }
    match arguments.layout.get() {
        Layout::Json => {
            let candidates = candidates.iter().map(Proposal::of).collect();
            write_json(&Proposals { stage, candidates })?;
        }
        Layout::Csv => write_csv(
            &[
                "name",
                "body",
                "fixed",
                "broken",
                "held_out_rate",
                "expected_gain",
                "proven",
                "undoes",
            ],
            candidates.iter().map(csv_row),
        )?,
        Layout::Table => {}
    }
    Ok(Exit::Success)
}

/// Learns, and in the plain layout prints each candidate as it comes.
fn gather(workspace: &Workspace, arguments: &Arguments) -> anyhow::Result<Vec<Candidate>> {
    let stage = arguments.stage;
    let cases = workspace.engine().gold_cases(stage);
    if cases.is_empty() {
        bail!("the manifest has no gold that {stage} rules can be learned from");
    }
    let (max_rules, aim) = (arguments.max_rules, arguments.aim.get());
    let only_general = arguments.general;
    ensure!(
        !only_general || stage == StageKind::Dependency,
        "--general goes with --stage dependency"
    );
    let wanted = LearnOptions { max_rules, aim, only_general, ..workspace.learn_options(stage)? };
    let setup = workspace.setup(stage, arguments.model.of(workspace, &[stage])?);
    report_faults(workspace, &*setup.program());
    let (mut candidates, mut printed) = (Vec::new(), Ok(()));
    let is_kept = arguments.accept || arguments.reject;
    let learned = interruptibly("learning", |control, bar| {
        let mut offer = |candidate: Candidate| {
            if arguments.layout.get() == Layout::Table && printed.is_ok() {
                printed = bar.suspend(|| say(described(&candidate)));
            }
            if printed.is_err() && !is_kept {
                control.cancel();
            }
            candidates.push(candidate);
        };
        learn(setup, &cases, &wanted, control, &mut offer)
    })?;
    learned.with_context(|| workspace.folder().join("templates.ron").display().to_string())?;
    if !is_kept {
        printed?;
    }
    Ok(candidates)
}

fn summary(candidates: &[Candidate]) -> String {
    if candidates.is_empty() {
        return "0 candidates: no rule was found that is expected to help on new text".to_owned();
    }
    let (fixed, broken) =
        candidates.iter().fold((0, 0), |sums, one| (sums.0 + one.fixed, sums.1 + one.broken));
    format!(
        "{}: fixed {fixed}, broke {broken} on the gold; expect a gain of {:+.0} on as much new \
         text; {} proven",
        counted(candidates.len(), "candidate"),
        candidates.iter().map(Candidate::credited_gain).sum::<f64>(),
        candidates.iter().filter(|candidate| candidate.proven).count(),
    )
}

/// The candidate as rule text, so that the output can be pasted into a rule file.
fn described(candidate: &Candidate) -> String {
    let undoes =
        candidate.undoes.map(|rule| format!("# Only undoes {rule}; repair that instead.\n"));
    format!("{}{}\n", undoes.unwrap_or_default(), candidate.text())
}

fn csv_row(candidate: &Candidate) -> Vec<String> {
    let Candidate { name, body, fixed, broken, proven, undoes, .. } = candidate;
    let [rate, gain] = [candidate.held_out_rate, candidate.expected_gain]
        .map(|figure| figure.map(|figure| figure.to_string()).unwrap_or_default());
    let undoes = undoes.map(|rule| rule.to_string()).unwrap_or_default();
    vec![
        name.clone(),
        body.clone(),
        fixed.to_string(),
        broken.to_string(),
        rate,
        gain,
        proven.to_string(),
        undoes,
    ]
}

#[derive(Serialize)]
struct Proposals<'a> {
    stage: StageKind,
    candidates: Vec<Proposal<'a>>,
}

#[derive(Serialize)]
struct Proposal<'a> {
    #[serde(flatten)]
    candidate: &'a Candidate,
    fixes: Vec<Example<'a>>,
    breaks: Vec<Example<'a>>,
}

#[derive(Serialize)]
struct Example<'a> {
    #[serde(flatten)]
    citation: Citation,
    before: &'a str,
}

impl<'a> Proposal<'a> {
    fn of(candidate: &'a Candidate) -> Self {
        let cite = |example: &'a CandidateExample| Example {
            citation: Citation::new(example.origin, example.excerpt.clone()),
            before: &example.before,
        };
        let cited = |wanted: Effect| {
            candidate.examples.iter().filter(|example| example.effect == wanted).map(cite).collect()
        };
        Self { candidate, fixes: cited(Effect::Fixed), breaks: cited(Effect::Broken) }
    }
}
