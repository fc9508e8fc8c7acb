//! Arguments that several subcommands share.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use itertools::Itertools;
use strum::IntoEnumIterator;
use workbench::corpus::Cases;
use workbench::engine::Model;
use workbench::rules::{RuleId, closest};
use workbench::{OpenOptions, StageKind, Workspace, unseen_cases};

use super::diagnostics::announce_notices;
use super::input::InputFlags;
use super::output::note;
use crate::builtin;

/// Parses an enum of the engine's, whose values clap can then list and complete.
pub fn choice<T>() -> impl TypedValueParser<Value = T>
where
    T: IntoEnumIterator + Into<&'static str> + FromStr<Err = strum::ParseError>,
    T: Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(T::iter().map(Into::<&str>::into)).try_map(|name| name.parse())
}

#[derive(Debug, clap::Args)]
pub struct RuleBaseArgument {
    /// The rule base's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Refuse corpora and lexicons that have malformed lines
    #[arg(long)]
    strict_input: bool,
}

impl RuleBaseArgument {
    pub fn open(&self) -> anyhow::Result<Workspace> {
        open_announcing(&self.folder, self.open_options())
    }

    /// For commands that show no dev figures, and so need not read those corpora.
    pub fn open_without_dev(&self) -> anyhow::Result<Workspace> {
        open_announcing(&self.folder, OpenOptions { without_dev: true, ..self.open_options() })
    }

    fn open_options(&self) -> OpenOptions {
        OpenOptions { strict_input: self.strict_input, ..builtin::open_options() }
    }
}

/// Opens a rule base, and says what was detected in its files.
pub fn open_announcing(folder: &Path, open_options: OpenOptions) -> anyhow::Result<Workspace> {
    let mut workspace = Workspace::open(folder, open_options)?;
    announce_notices(&mut workspace);
    // A command ends with its process, which frees a million words faster than dropping them does.
    let _ = ManuallyDrop::new(workspace.engine().clone());
    Ok(workspace)
}

#[derive(Debug, Default, clap::Args)]
pub struct ModelArgument {
    /// What ranks the candidates that rules leave; `none` takes the most frequent
    #[arg(long, value_parser = choice::<Model>(), default_value_t)]
    model: Model,
}

impl ModelArgument {
    pub fn of(&self, workspace: &Workspace, stages: &[StageKind]) -> anyhow::Result<Model> {
        known_model(self.model, workspace, stages)
    }
}

/// Refuses a model that none of `stages` has, since each would use its default in silence.
pub fn known_model(
    model: Model,
    _workspace: &Workspace,
    stages: &[StageKind],
) -> anyhow::Result<Model> {
    let known = stages.iter().flat_map(|&stage| stage.models());
    ensure!(
        model == Model::Default || stages.is_empty() || known.clone().contains(&model),
        "there is no model `{model}` for {}; choose from {}",
        stages.iter().join(" or "),
        known.unique().join(", ")
    );
    Ok(model)
}

#[derive(Debug, clap::Args)]
pub struct RuleArgument {
    /// The rule's name
    rule: String,
    /// Its stage, if several have a rule of that name
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: Option<StageKind>,
}

impl RuleArgument {
    pub fn find(&self, workspace: &Workspace) -> anyhow::Result<(StageKind, RuleId)> {
        find_rule(workspace, &self.rule, self.stage)
    }
}

/// The rule of this name, in any stage or in the `only` one.
pub fn find_rule(
    workspace: &Workspace,
    name: &str,
    only: Option<StageKind>,
) -> anyhow::Result<(StageKind, RuleId)> {
    let (rule, book) = (RuleId::new(name), workspace.book());
    let stages = StageKind::all().filter(|&stage| only.is_none_or(|only| only == stage));
    let holders = stages.clone().filter(|&stage| book.file(stage).rule(rule).is_some());
    match holders.collect_vec()[..] {
        [stage] => Ok((stage, rule)),
        [] => {
            let names = stages.flat_map(|stage| book.file(stage).rules()).map(|it| it.id.as_str());
            let hint = closest(name, names).map(|name| format!("did you mean `{name}`?"));
            let hint = hint.unwrap_or_else(|| "`rulebench score` lists the rules".to_owned());
            bail!("no rule is named `{rule}`; {hint}")
        }
        ref several => {
            let several = several.iter().join(" and ");
            bail!("{several} each have a rule `{rule}`; choose with --stage")
        }
    }
}

#[derive(Debug, Default, clap::Args)]
pub struct GoldArgument {
    /// Score against this corpus instead, with the manifest's lexicon and models; may be repeated
    #[arg(long, value_name = "FILE")]
    gold: Vec<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
}

impl GoldArgument {
    pub fn is_given(&self) -> bool {
        !self.gold.is_empty()
    }

    pub fn name(&self) -> String {
        self.gold.iter().map(|path| path.display()).join(", ")
    }

    /// The sentences to score each stage on. A stage that the given files cannot judge is left out.
    pub fn cases(
        &self,
        workspace: &mut Workspace,
        stages: &[StageKind],
    ) -> anyhow::Result<Vec<(StageKind, Cases)>> {
        if !self.is_given() {
            let is_unused = self.input.options() == Default::default();
            ensure!(is_unused, "those flags say how to read --gold FILE, but none is given");
            return Ok(stages.iter().map(|&it| (it, workspace.engine().gold_cases(it))).collect());
        }
        let corpus = workspace.read_unseen(&self.gold, &self.input.options())?;
        announce_notices(workspace);
        let all = stages.iter().map(|&stage| (stage, unseen_cases(&corpus, stage)));
        let (judged, unjudged): (Vec<_>, Vec<_>) = all.partition(|(_, cases)| !cases.is_empty());
        if !unjudged.is_empty() {
            let stages = unjudged.iter().map(|(stage, _)| stage).join(" or ");
            let lack = format!("{} has nothing that can judge {stages}", self.name());
            ensure!(!judged.is_empty(), lack);
            note(lack);
        }
        Ok(judged)
    }

    pub fn cases_for(&self, workspace: &mut Workspace, stage: StageKind) -> anyhow::Result<Cases> {
        Ok(self.cases(workspace, &[stage])?.pop().context("no sentences to score on")?.1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Table,
    Json,
    Csv,
}

#[derive(Debug, clap::Args)]
#[group(multiple = false)]
pub struct LayoutArgument {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print CSV
    #[arg(long)]
    csv: bool,
}

impl LayoutArgument {
    pub fn get(&self) -> Layout {
        match (self.json, self.csv) {
            (true, _) => Layout::Json,
            (_, true) => Layout::Csv,
            _ => Layout::Table,
        }
    }
}
