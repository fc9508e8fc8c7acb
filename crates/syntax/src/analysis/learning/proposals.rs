//! Proposes rules for the gold phrases that no rule has the daughters of.
//!
//! One rule stands for all such phrases with one label and one kind of head. It lists what can stand
//! either side of the head; the order is left to the treebank's figures.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use rulebench_corpus::{Case, Cases, Node, ROOT, Tree};
use rulebench_engine::stats::commonest_first;
use rulebench_engine::{Aim, Candidate, CandidateExample, Effect, Excerpt, LearnOptions};
use rulebench_rules::literal;
use rulebench_text::control::Control;
use rulebench_text::{Order, Symbol};

use crate::analysis::analyser::Analyser;
use crate::analysis::judging::replay::replay;
use crate::analysis::parsing::input::Tagged;
use crate::analysis::parsing::phrase::tag_family;
use crate::analysis::pictures::production;

const EXAMPLES: usize = 8;
const LINE_WIDTH: usize = 96;
/// A dependent that makes up this share of all those on one side of a label is offered to each of
/// its heads that takes any number there.
const USUAL_SHARE: f64 = 0.01;

/// A phrase's label or a family of tags, as a rule writes it.
type Kind = String;

/// A gold phrase that the rules lack.
struct Gap<'a> {
    case: Case<'a>,
    tree: &'a Tree,
    node: &'a Node,
    head: Kind,
    /// Left of the head, and right of it.
    dependents: [Vec<Kind>; 2],
}

pub fn propose(
    analyser: &Analyser,
    cases: &Cases,
    wanted: &LearnOptions,
    control: &Control,
) -> Vec<Candidate> {
    let families =
        analyser.inventory.tags.iter().copied().into_group_map_by(|&tag| tag_family(tag));
    let kind = |node: &Node| match families.get(&tag_family(node.label)) {
        Some(tags) if node.is_word() && tags.len() > 1 => {
            format!("{}..", literal(shared_start(tags)))
        }
        _ => literal(node.label.as_str()).into_owned(),
    };
    let Ok(gaps) = cases.map(control, |case| gaps(analyser, case, &kind)) else {
        return Vec::new();
    };
    let mut by_mother: BTreeMap<Symbol, Vec<&Gap<'_>>> = BTreeMap::new();
    gaps.iter().flatten().for_each(|gap| by_mother.entry(gap.node.label).or_default().push(gap));
    let mut candidates = Vec::new();
    for (&mother, gaps) in by_mother.iter().filter(|_| !control.is_cancelled()) {
        let usual = [0, 1].map(|side| usual_dependents(gaps, side));
        let groups = gaps.iter().copied().into_group_map_by(|gap| &gap.head).into_values();
        let aimed =
            groups.filter(|group| group.iter().any(|gap| gap.is_aimed_at(wanted.aim.as_ref())));
        candidates.extend(aimed.map(|group| candidate(mother, &group, &usual)));
    }

    candidates.order_by(|a, b| (Reverse(a.fixed), &a.body).cmp(&(Reverse(b.fixed), &b.body)));
    candidates
}

/// The longest start that `tags` share, so that `V_11` and `V_2` do not stand for `VC` too.
fn shared_start(tags: &[Symbol]) -> &'static str {
    let shared = |so_far: &'static str, tag: &'static str| {
        let alike = so_far.chars().zip(tag.chars()).take_while(|(a, b)| a == b);
        &so_far[..alike.map(|(letter, _)| letter.len_utf8()).sum()]
    };
    tags.iter().map(|tag| tag.as_str()).reduce(shared).unwrap_or_default()
}

/// A rule that has the daughters but refuses them was written to, so its phrases are no gaps.
fn gaps<'a>(analyser: &Analyser, case: Case<'a>, kind: &impl Fn(&Node) -> Kind) -> Vec<Gap<'a>> {
    let Some(tree) = &case.gold.tree else { return Vec::new() };
    let trials = replay(&analyser.grammar, &analyser.stage, Tagged::of_case(case), tree);
    let lacking = tree
        .nodes()
        .zip(trials)
        .filter(|(_, trial)| trial.builders.is_empty() && trial.refusals.is_empty());
    let phrases = lacking
        .map(|((_, node), _)| node)
        .filter(|node| !node.is_word() && node.label.as_str() != ROOT);
    let gap = |node: &'a Node| {
        let mut left = node.daughters.iter().map(|&daughter| kind(&tree[daughter])).collect_vec();
        let right = left.split_off(tree.head_of(node) + 1);
        Some(Gap { case, tree, node, head: left.pop()?, dependents: [left, right] })
    };
    phrases.filter_map(gap).collect()
}

impl Gap<'_> {
    fn is_aimed_at(&self, aim: Option<&Aim>) -> bool {
        let (gold, range) = (self.case.gold, self.node.span.range());
        match aim {
            None => true,
            Some(Aim::Word(word)) => gold.words.symbols()[range].contains(word),
            Some(Aim::Ambiguity(tags)) => gold.tags[range].iter().any(|tag| tags.contains(tag)),
            Some(Aim::Confusion { gold, .. }) => self.node.label == *gold,
        }
    }

    fn example(&self) -> CandidateExample {
        let (got, gold) = (self.node.label.to_string(), production(self.tree, self.node));
        let excerpt =
            Excerpt { got, gold, ..Excerpt::around(&self.case.gold.words, self.node.span) };
        CandidateExample {
            effect: Effect::Fixed,
            origin: self.case.gold.origin,
            before: "no rule".to_owned(),
            excerpt,
        }
    }
}

/// The dependents on one side, the most frequent first.
fn dependents<'a>(gaps: &[&'a Gap<'_>], side: usize) -> Vec<(&'a Kind, usize)> {
    let counts = gaps.iter().flat_map(|gap| &gap.dependents[side]).counts();
    commonest_first(counts).collect()
}

fn usual_dependents<'a>(gaps: &[&'a Gap<'_>], side: usize) -> Vec<&'a Kind> {
    let all = dependents(gaps, side);
    let least = USUAL_SHARE * all.iter().map(|(_, count)| count).sum::<usize>() as f64;
    all.into_iter()
        .filter(|&(_, count)| count > 1 && count as f64 >= least)
        .map(|(kind, _)| kind)
        .collect()
}

fn candidate(mother: Symbol, group: &[&Gap<'_>], usual: &[Vec<&Kind>; 2]) -> Candidate {
    let head = &group[0].head;
    let [left, right] = [0, 1].map(|side| wing(group, side, &usual[side]));
    let parts = [format!("{} ->", literal(mother.as_str())), left, format!("!{head}"), right];
    let name = [mother.as_str(), head].map(|part| {
        match part.replace(|c: char| !c.is_alphanumeric(), "") {
            letters if letters.is_empty() => "mark".to_owned(),
            letters => letters,
        }
    });
    Candidate {
        name: name.join("-"),
        body: wrap(&parts.iter().filter(|part| !part.is_empty()).join(" ")),
        fixed: group.len() as u32,
        examples: group
            .iter()
            .map(|gap| gap.example())
            .unique_by(|example| example.excerpt.gold.clone())
            .take(EXAMPLES)
            .collect(),
        ..Candidate::default()
    }
}

/// The daughter that stands for all dependents on one side of the head.
fn wing(group: &[&Gap<'_>], side: usize, usual: &[&Kind]) -> String {
    let counts = group.iter().map(|gap| gap.dependents[side].len());
    let mark = match counts.minmax().into_option() {
        None | Some((_, 0)) => return String::new(),
        Some((1, 1)) => "",
        Some((0, 1)) => "?",
        Some((0, _)) => "*",
        Some(_) => "+",
    };
    let seen = dependents(group, side).into_iter().map(|(kind, _)| kind);
    let offered = usual.iter().copied().filter(|_| matches!(mark, "*" | "+"));
    match &seen.chain(offered).unique().collect_vec()[..] {
        [only] => format!("{only}{mark}"),
        several => format!("({}){mark}", several.iter().join(" | ")),
    }
}

/// Breaks lines after a bar, where a production can go on.
fn wrap(production: &str) -> String {
    let mut lines = vec![String::new()];
    for part in production.split(" | ") {
        let Some(line) = lines.last_mut() else { break };
        if !line.is_empty() {
            line.push('|');
        }
        match line.is_empty() || line.chars().count() + part.chars().count() < LINE_WIDTH {
            true => line.push_str(part),
            false => lines.push(format!("    {part}")),
        }
    }
    lines.join("\n")
}
