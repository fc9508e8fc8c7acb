//! `rulebench parse`

use std::collections::BTreeMap;

use anyhow::ensure;
use itertools::Itertools;
use serde::Serialize;
use workbench::StageKind;
use workbench::corpus::{NodeId, Output, Sentence, TagColumn, Tree};
use workbench::engine::Passage;
use workbench::text::Symbol;

use super::arguments::ModelArgument;
use super::diagnostics::{report_faults, warn_if_unequipped};
use super::record::Input;
use super::stream::{Annotation, Text};
use super::{Exit, RuleBaseArgument};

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
    #[command(flatten)]
    text: Text,
    #[command(flatten)]
    annotation: Annotation,
    /// The most trees for a sentence
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..=1000))]
    best: u16,
    #[command(flatten)]
    model: ModelArgument,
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
    let Arguments { base, text, annotation, best, model, json } = arguments;
    ensure!(annotation.from != Input::Lemmas, "lemmas cannot be parsed");
    let workspace = base.open_without_dev()?;
    let (engine, book) = (workspace.engine(), workspace.book());
    let model = model.of(&workspace, &StageKind::Analysis.route())?;
    warn_if_unequipped(&workspace, StageKind::Analysis);
    let earlier = engine.pipeline(&annotation.from.route(StageKind::Tagging), book, model);
    let analyser = workspace.analyser(model);
    earlier.0.iter().for_each(|program| report_faults(&workspace, &**program));
    report_faults(&workspace, &analyser);

    let blank = if json { "{\"words\":[],\"parses\":[]}\n" } else { "\n" };
    text.open(&annotation, &workspace)?.filter(blank, |record| {
        let mut passage = Passage { wants_alternatives: true, ..record.sentence.into() };
        earlier.apply(&mut passage, None)?;
        let trees = analyser.best_trees(&passage, best.into());
        match json {
            true => as_json(&passage.sentence, &trees),
            false => Ok(as_lines(passage.sentence, trees)),
        }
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
    Ok(serde_json::to_string(&Listing {
        words: sentence.as_written().words.iter().collect(),
        parses,
    })? + "\n")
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
