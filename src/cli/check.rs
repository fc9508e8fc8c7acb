//! `rulebench check`

use std::iter::zip;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;
use workbench::engine::Model;
use workbench::engine::scoring::{Conflict, ConflictKind, Scorer};
use workbench::rules::{Diagnostic, Position, Rule, RuleFile, RuleId, Severity};
use workbench::{StageKind, Workspace};

use super::arguments::{ModelArgument, choice};
use super::assessment::judge;
use super::citation::{Citation, concordance};
use super::diagnostics::{NumberedText, render, report_tag_set};
use super::output::{counted, say, write_json};
use super::{Exit, RuleBaseArgument, examples};

const EXAMPLES: &str = "\
Examples:
  rulebench check w
  rulebench check w --stage tagging --strict

Errors (a rule that cannot run, an example that fails) give exit status 1.";

/// Find faulty, duplicate, colliding and dead rules, and run the rules' examples
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// Only this stage
    #[arg(long, value_parser = choice::<StageKind>())]
    stage: Option<StageKind>,
    /// Exit with 1 on warnings too
    #[arg(long)]
    strict: bool,
    /// Show this many sentences for each conflict, and shadowings and remarks for each stage
    #[arg(long, value_name = "N", default_value_t = 3)]
    limit: usize,
    #[command(flatten)]
    model: ModelArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Syntax,
    Duplicate,
    Example,
    Dead,
    Gold,
    #[serde(untagged)]
    Conflict(ConflictKind),
}

#[derive(Debug, Serialize)]
struct Finding {
    kind: Kind,
    severity: Severity,
    stage: StageKind,
    rule: Option<RuleId>,
    file: String,
    line: usize,
    column: usize,
    message: String,
    hint: Option<String>,
    sentences: Vec<Citation>,
    #[serde(skip)]
    shown: String,
}

#[derive(Default, Serialize)]
struct Report {
    findings: Vec<Finding>,
    rules: usize,
    examples: usize,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let workspace = arguments.base.open()?;
    let stages = arguments.stage.map_or_else(|| workspace.active_stages(), |stage| vec![stage]);
    let (model, limit) = (arguments.model.of(&workspace, &stages)?, arguments.limit);
    let mut report = Report::default();
    for stage in stages {
        // Otherwise only learning would find a fault in the templates or the reviews.
        workspace.learn_options(stage)?;
        let text = NumberedText::new(workspace.book().file(stage).source());
        Inspection { workspace: &workspace, text, stage, model, limit }.add_to(&mut report)?;
    }
    let errors = report.findings.iter().filter(|it| it.severity == Severity::Error).count();
    let warnings = report.findings.len() - errors;
    let printed = if arguments.json {
        write_json(&report)
    } else {
        let [rules, examples, errors, warnings] = [
            counted(report.rules, "rule"),
            counted(report.examples, "example"),
            counted(errors, "error"),
            counted(warnings, "warning"),
        ];
        let summary = format!("checked {rules} and {examples}: {errors}, {warnings}");
        print(&report, arguments.limit).and_then(|()| say(summary)).map_err(Into::into)
    };
    Exit::failing_if(errors > 0 || arguments.strict && warnings > 0).after(printed)
}

/// Remarks on the gold can run to thousands, and any cascade shadows its general rules with its
/// special ones, so those two kinds are cut short lest they bury the rest.
fn print(report: &Report, limit: usize) -> std::io::Result<()> {
    const CUT_SHORT: [(Kind, &str); 2] =
        [(Kind::Conflict(ConflictKind::Shadowed), "more shadowing"), (Kind::Gold, "more remark")];
    for (stage, findings) in &report.findings.iter().chunk_by(|it| it.stage) {
        let mut counts = [0; CUT_SHORT.len()];
        for finding in findings {
            if let Some(place) = CUT_SHORT.iter().position(|(kind, _)| *kind == finding.kind) {
                counts[place] += 1;
                if counts[place] > limit {
                    continue;
                }
            }
            say(&finding.shown)?;
            if !finding.sentences.is_empty() {
                let table = concordance(&finding.sentences).to_string();
                say(table.lines().map(|line| format!("    {line}")).join("\n"))?;
            }
        }
        let left_out = zip(counts, CUT_SHORT).filter(|(count, _)| *count > limit);
        let left_out =
            left_out.map(|(count, (_, noun))| counted(count - limit, noun)).join(" and ");
        if !left_out.is_empty() {
            say(format!("{left_out} in {stage}; --limit or --json shows them"))?;
        }
    }
    Ok(())
}

struct Inspection<'a> {
    workspace: &'a Workspace,
    text: NumberedText<'a>,
    stage: StageKind,
    model: Model,
    limit: usize,
}

impl Inspection<'_> {
    fn add_to(&self, report: &mut Report) -> anyhow::Result<()> {
        let Self { workspace, stage, model, .. } = *self;
        let (program, cases) =
            (workspace.compile(stage, model), workspace.engine().gold_cases(stage));
        report_tag_set(workspace, &*program);
        let findings = &mut report.findings;
        findings.extend(program.diagnostics().iter().map(|it| self.fault(Kind::Syntax, it)));
        findings.extend(self.duplicates());
        let (run, failures) = examples::run(workspace, &*program, model);
        findings.extend(failures.iter().map(|it| self.fault(Kind::Example, it)));
        if !cases.is_empty() && !self.file().rules().is_empty() {
            let scorer = judge(workspace, stage, model, cases.clone())?;
            findings.extend(self.dead_rules(&scorer));
            findings.extend(scorer.conflicts().iter().filter_map(|it| self.conflict(&scorer, it)));
        }
        for (origin, message) in program.remarks(&cases) {
            findings.push(Finding {
                file: origin.file.to_string(),
                line: origin.line as usize,
                column: 1,
                shown: format!("{origin}: warning: {message}"),
                ..self.fault(Kind::Gold, &Diagnostic::warning(Default::default(), message))
            });
        }
        report.rules += self.file().rules().len();
        report.examples += run;
        Ok(())
    }

    fn file(&self) -> &RuleFile {
        self.workspace.book().file(self.stage)
    }

    /// Rules that differ only in name, comments and layout.
    fn duplicates(&self) -> Vec<Finding> {
        let mut first: FxHashMap<u64, RuleId> = FxHashMap::default();
        let running =
            self.file().rules().iter().filter(|it| it.off.is_none() && it.fingerprint != 0);
        let repeat = |rule: &Rule| {
            let earlier = *first.entry(rule.fingerprint).or_insert(rule.id);
            let message = format!("{} is a duplicate of {earlier}", rule.id);
            (earlier != rule.id).then(|| self.remark(Kind::Duplicate, rule, message))
        };
        running.filter_map(repeat).collect()
    }

    fn dead_rules(&self, scorer: &Scorer) -> Vec<Finding> {
        let scores = scorer.scores(&self.workspace.criteria(self.stage));
        let dead = self.file().rules().iter().zip(&scores).filter_map(|(rule, score)| {
            let message = format!("{} never fires on the gold: {}", rule.id, score.idleness?);
            Some(self.remark(Kind::Dead, rule, message))
        });
        dead.collect()
    }

    fn conflict(&self, scorer: &Scorer, conflict: &Conflict) -> Option<Finding> {
        let Conflict { kind, rule, other, evidence } = conflict;
        let message =
            format!("{rule} {} {other} in {}", kind.verb(), counted(evidence.len(), "place"));
        let shown = evidence.iter().take(self.limit);
        Some(Finding {
            sentences: shown.map(|evidence| Citation::of(scorer, evidence)).collect(),
            ..self.remark(Kind::Conflict(*kind), self.file().rule(*rule)?, message)
        })
    }

    /// A warning about a whole rule, which needs no underlining.
    fn remark(&self, kind: Kind, rule: &Rule, message: String) -> Finding {
        let warning = Diagnostic::warning(rule.name_span, message);
        let finding = self.fault(kind, &Diagnostic { rule: Some(rule.id), ..warning });
        Finding { shown: finding.shown.lines().take(1).collect(), ..finding }
    }

    fn fault(&self, kind: Kind, diagnostic: &Diagnostic) -> Finding {
        let path = self.workspace.rules_path(self.stage);
        let Position { line, column } = self.text.position(diagnostic.span.start);
        Finding {
            kind,
            severity: diagnostic.severity,
            stage: self.stage,
            rule: diagnostic.rule,
            file: path.display().to_string(),
            line,
            column,
            message: diagnostic.message.clone(),
            hint: diagnostic.hint.clone(),
            sentences: Vec::new(),
            shown: render(&path, &self.text, diagnostic),
        }
    }
}
