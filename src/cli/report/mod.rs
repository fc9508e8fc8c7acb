//! `rulebench report`: one HTML page that needs no other file and runs no script.

mod charts;
mod markup;
mod pictures;
mod section;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::ensure;
use markup::{Markup, element};
use section::Section;
use workbench::Workspace;

use super::assessment::Assessment;
use super::output::{headline, note, write_data};
use super::scope::Scope;
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  rulebench report w --output report.html
  rulebench report w --stage analysis --gold test.mrg > analysis.html";

const HEAD: &str = concat!(
    "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" ",
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
    "<style>\n",
    include_str!("style.css"),
    "</style>\n",
);

/// Write one self-contained HTML page with ranked rules, charts and offending sentences
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// Where to write the page [default: standard output, or on a terminal report.html]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Show this many sentences for each rule and confusion
    #[arg(long, value_name = "N", default_value_t = 8)]
    limit: usize,
    #[command(flatten)]
    scope: Scope,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let (is_terminal, usual) = (io::stdout().is_terminal(), PathBuf::from("report.html"));
    let is_in_the_way = is_terminal && arguments.output.is_none() && usual.exists();
    ensure!(!is_in_the_way, "report.html is there already; name it with --output to replace it");
    let mut workspace = arguments.base.open()?;
    // With no rules yet, the page still shows each stage's errors.
    let has_rules = !workspace.stages_with_rules().is_empty();
    let also = if has_rules { Vec::new() } else { workspace.active_stages() };
    let assessments = arguments.scope.assess(&mut workspace, &also)?;
    let page = page(&workspace, &assessments, arguments.limit);
    match arguments.output.or(is_terminal.then_some(usual)).filter(|path| path.as_os_str() != "-") {
        Some(path) => {
            workspace.write_output(&path, page.as_str().as_bytes())?;
            note(format!("wrote {}", path.display()));
        }
        None => write_data(page.as_str())?,
    }
    Ok(Exit::Success)
}

fn page(workspace: &Workspace, assessments: &[Assessment], limit: usize) -> Markup {
    let (name, language) = (workspace.name(), &workspace.manifest().languages.source);
    let sections = assessments.iter().map(|assessment| Section { assessment, limit }.render());
    Markup::from_iter([
        Markup::fixed(HEAD),
        element("title").saying(format!("{name}: rule report")),
        element("h1").saying(name),
        element("nav").class("row").holding(assessments.iter().map(card)),
        // Han characters take their shapes from the language.
        element("main").with("lang", language).holding(sections),
        element("footer").saying(concat!("Made by rulebench ", env!("CARGO_PKG_VERSION"))),
        Markup::fixed("\n"),
    ])
}

fn card(assessment: &Assessment) -> Markup {
    let (stage, summary) = (assessment.stage, assessment.summary());
    let alarming_if = |is_bad: bool| element("span").class(if is_bad { "wrong" } else { "faint" });
    let measure = match assessment.headline.and_then(|it| it.in_sample) {
        Some(_) => format!("{}, expected on new text", stage.headline()),
        None => stage.headline().to_owned(),
    };
    element("a").class("card").with("href", format!("#{stage}")).holding([
        element("span").saying(stage),
        element("b").saying(summary.expected.map_or("–".to_owned(), headline)),
        element("span").class("faint").saying(measure),
        alarming_if(summary.expected < summary.without_rules)
            .saying(summary.against_no_rules().unwrap_or_default()),
        alarming_if(summary.to_mend > 0)
            .saying(format!("{} of {} flagged", summary.to_mend, summary.rules)),
    ])
}
