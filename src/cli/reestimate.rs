//! `rulebench reestimate`

use std::path::PathBuf;

use anyhow::ensure;
use serde::Serialize;
use workbench::corpus::Sentence;
use workbench::engine::{Model, Passage};
use workbench::text::parallel;
use workbench::tools::analysis::{Estimate, Reestimation, Round};
use workbench::{StageKind, Workspace};

use super::arguments::ModelArgument;
use super::diagnostics::{announce_notices, report_faults};
use super::input::InputFlags;
use super::output::{counted, note, say, write_json};
use super::progress::with_progress;
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  rulebench reestimate w                       from the rule base's raw and tagged text
  rulebench reestimate w news.txt --rounds 10
  rulebench reestimate w tagged.txt --accept   write the results as the rules' weights";

/// Estimate the analysis rules' probabilities from text that has no trees
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// Raw, segmented or tagged text [default: the manifest's, without its treebanks]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How many times to parse the text and estimate anew
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Use only the first N sentences
    #[arg(long, value_name = "N")]
    max_sentences: Option<usize>,
    /// Write each rule's WEIGHT to the rule file
    #[arg(long)]
    accept: bool,
    #[command(flatten)]
    model: ModelArgument,
    #[command(flatten)]
    input: InputFlags,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    sentences: usize,
    rounds: Vec<Round>,
    rules: &'a [Estimate],
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let mut workspace = arguments.base.open_without_dev()?;
    let (stage, model) =
        (StageKind::Analysis, arguments.model.of(&workspace, &[StageKind::Analysis])?);
    report_faults(&workspace, &*workspace.compile(stage, model));
    let mut reestimation = Reestimation::new(workspace.analyser(model));
    let path = workspace.rules_path(stage);
    ensure!(!reestimation.estimates().is_empty(), "{} has no rule that runs", path.display());
    let passages = tag(sentences(&mut workspace, &arguments)?, &workspace)?;
    ensure!(!passages.is_empty(), "there is no text without trees to estimate from; name a FILE");
    let round = |number| {
        with_progress(&format!("round {number}"), |control| {
            reestimation.improve(&passages, control)
        })
    };
    let rounds = (1..=arguments.rounds).map(round).collect::<Result<_, _>>()?;
    if arguments.accept {
        workspace.edit_rules(stage, &reestimation.weighted_source(), "re-estimate");
        workspace.save()?;
        note(format!("wrote {}", path.display()));
    }
    let report = Report { sentences: passages.len(), rounds, rules: reestimation.estimates() };
    match arguments.json {
        true => write_json(&report)?,
        false => say(described(&report))?,
    }
    Ok(Exit::Success)
}

fn sentences(workspace: &mut Workspace, arguments: &Arguments) -> anyhow::Result<Vec<Sentence>> {
    let most = arguments.max_sentences.unwrap_or(usize::MAX);
    let has_text = |sentence: &&Sentence| !sentence.words.text().trim().is_empty();
    if arguments.files.is_empty() {
        let engine = workspace.engine();
        let all =
            engine.resources().raw.sentences().chain(engine.gold(StageKind::Tagging).sentences());
        let treeless = all.filter(|sentence| sentence.tree.is_none());
        return Ok(treeless.filter(has_text).take(most).cloned().collect());
    }
    let corpus = workspace.read_unseen(&arguments.files, &arguments.input.options())?;
    announce_notices(workspace);
    Ok(corpus.sentences().filter(has_text).take(most).cloned().collect())
}

fn tag(sentences: Vec<Sentence>, workspace: &Workspace) -> anyhow::Result<Vec<Passage>> {
    let route = StageKind::Tagging.route();
    let tagger = workspace.engine().pipeline(&route, workspace.book(), Model::Default);
    let tag = |sentence: Sentence| {
        let mut passage = Passage { wants_alternatives: true, ..sentence.into() };
        if passage.sentence.tags.is_empty() {
            tagger.apply(&mut passage, None)?;
        }
        Ok(passage)
    };
    parallel::map_owned(sentences, tag).into_iter().collect()
}

fn described(report: &Report<'_>) -> String {
    let figures = ["uses", "before", "after"].map(|name| (name, Align::Right));
    let mut table = Table::new([("rule", Align::Left)].into_iter().chain(figures));
    for Estimate { name, start, probability, uses } in report.rules {
        table.push([
            name.to_string(),
            format!("{uses:.1}"),
            format!("{start:.4}"),
            format!("{probability:.4}"),
        ]);
    }
    let total = counted(report.sentences, "sentence");
    let rounds = (1..).zip(&report.rounds).map(|(number, Round { log_score, parsed })| {
        format!("round {number}: log score {log_score:.1}; a whole tree for {parsed} of {total}")
    });
    format!("{table}\n{}", itertools::join(rounds, "\n"))
}
