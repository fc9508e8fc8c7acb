//! `rulebench parse`

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::ensure;
use itertools::Itertools;
use serde::Serialize;

use super::arguments::ModelArgument;
use super::diagnostics::report_faults;
use super::record::Input;
use super::stream::{OnFault, filter};
use super::{Exit, RuleBaseArgument};
use crate::corpus::{NodeId, Output, ReadOptions, Reader, Sentence, TagColumn, Tree};
use crate::stages::analysis::Analyser;
use crate::stages::{Passage, StageKind};
use crate::text::{Encoding, Malformed, Symbol};

const EXAMPLES: &str = "\
Examples:
  echo 他喜欢音乐和电影。 | rulebench parse w
  rulebench parse w --from tagged --best 3 --json tagged.txt

Each tree is a line: its score, a tab and its brackets. An empty line ends a sentence.";

/// List the best trees of each sentence, with their scores, roles and features
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// The input; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// What the input is; words and tags that it gives are kept
    #[arg(long, value_enum, default_value_t)]
    from: Input,
    /// The most trees for a sentence
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..=1000))]
    best: u16,
    #[command(flatten)]
    model: ModelArgument,
    /// The input's encoding [default: detected]
    #[arg(long)]
    encoding: Option<Encoding>,
    /// Print a line of JSON for each sentence, with each node's rule, role and features
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Listing<'a> {
    words: Vec<&'a str>,
    parses: Vec<Parse>,
}

#[derive(Serialize)]
struct Parse {
    score: f32,
    /// Each after its daughters, so the root is the last.
    nodes: Vec<Node>,
}

#[derive(Serialize)]
struct Node {
    label: Symbol,
    start: u32,
    end: u32,
    /// Indices into the parse's nodes, as is `head`.
    daughters: Vec<usize>,
    head: Option<usize>,
    rule: Option<Symbol>,
    role: Option<Symbol>,
    features: BTreeMap<Symbol, Vec<Symbol>>,
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let Arguments { base, file, from, best, model, encoding, json } = arguments;
    ensure!(from != Input::Lemmas, "lemmas cannot be parsed");
    let workspace = base.open_without_dev()?;
    let (engine, book) = (workspace.engine(), workspace.book());
    let earlier = engine.pipeline(from.route(StageKind::Tagging), book, model.model);
    let analyser = Analyser::standalone(engine, book, model.model);
    earlier.0.iter().for_each(|program| report_faults(&workspace, &**program));
    report_faults(&workspace, &analyser);

    let given = ReadOptions { encoding, ..ReadOptions::default() };
    let options = ReadOptions { translations: None, ..workspace.options_for(&file, &given) };
    let blank = if json { "{\"words\":[],\"parses\":[]}\n" } else { "\n" };
    let on_fault = if options.strict { OnFault::Stop } else { OnFault::Write(blank) };
    let answer = |sentence: Sentence| -> anyhow::Result<String> {
        if sentence.words.text().trim().is_empty() {
            return Ok(blank.to_owned());
        }
        let mut passage = Passage { wants_alternatives: true, ..sentence.into() };
        earlier.apply(&mut passage, None)?;
        let trees = analyser.best_trees(&passage, best.into());
        if json {
            as_json(&passage.sentence, &trees)
        } else {
            Ok(as_lines(passage.sentence, trees))
        }
    };
    filter(Reader::for_input(&file, from.format(), &options)?, on_fault, |record| {
        let origin = record.sentence.origin;
        answer(record.sentence).map_err(|error| Malformed {
            file: origin.file.to_string(),
            line: origin.line,
            cause: format!("{error:#}"),
        })
    })?;
    Ok(Exit::Success)
}

fn as_lines(mut sentence: Sentence, trees: Vec<(Tree, f32)>) -> String {
    let mut text = String::new();
    for (tree, score) in trees {
        text += &format!("{score:.3}\t");
        sentence.tree = Some(tree);
        Output::Brackets.write(&mut text, &sentence, None, TagColumn::default());
    }
    text + "\n"
}

fn as_json(sentence: &Sentence, trees: &[(Tree, f32)]) -> anyhow::Result<String> {
    let parse = |(tree, score): &(Tree, f32)| Parse {
        score: *score,
        nodes: tree.nodes().map(|(id, _)| node(tree, id)).collect(),
    };
    let parses = trees.iter().map(parse).collect();
    Ok(serde_json::to_string(&Listing { words: sentence.words.iter().collect(), parses })? + "\n")
}

fn node(tree: &Tree, id: NodeId) -> Node {
    let node = &tree[id];
    let daughters = node.daughters.iter().map(|daughter| daughter.index()).collect_vec();
    Node {
        label: node.label,
        start: node.span.start,
        end: node.span.end,
        head: node.head.map(|place| daughters[place]),
        daughters,
        rule: node.rule,
        role: node.role,
        features: node.features.iter().copied().into_group_map().into_iter().collect(),
    }
}
