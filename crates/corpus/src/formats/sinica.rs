//! Sinica Treebank: `#1:1.[0] S(agent:NP(Head:Nh:我)|Head:VA:走)#。(PERIODCATEGORY)`.
//! The punctuation after the tree is no part of the sentence.

use rulebench_text::Symbol;
use rulebench_text::limits::TREE_DEPTH;

use super::brackets::Spelling;
use super::collector::{Collector, Fault, offset_in};
use super::quote;
use crate::{NodeId, Sentence};

pub fn is_tree(line: &str) -> bool {
    let Some((category, rest)) = without_number(line).split_once('(') else { return false };
    let role = rest.split_once(':').map_or("", |(role, _)| role);
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic()) && !name.contains([' ', '/', '\t'])
    };
    is_name(category) && is_name(role) && rest.contains(')')
}

fn without_number(line: &str) -> &str {
    let line = line.trim();
    line.strip_prefix('#')
        .and_then(|rest| rest.split_once([']', ' ']))
        .map_or(line, |(_, tree)| tree.trim_start())
}

/// `role:category`, where there may be no role, or several.
fn role_and_category(text: &str) -> (Option<&str>, &str) {
    let role = text.split_once(':').map(|(role, _)| role.trim());
    (role, text.rsplit(':').next().unwrap_or(text).trim())
}

impl<'a> Spelling<'a> {
    fn add_sinica_word(
        &mut self,
        text: &'a str,
        collector: &mut Collector,
    ) -> Result<NodeId, Fault> {
        let cut = text
            .strip_suffix("::")
            .map(|labels| (labels, &text[text.len() - 1..]))
            .or_else(|| text.rsplit_once(':'));
        let (labels, word) = cut.unwrap_or_default();
        let (role, tag) = role_and_category(labels);
        if tag.is_empty() || word.trim().is_empty() {
            return Err(Fault::new(0, format!("{} is not role:TAG:word", quote(text))));
        }
        let node = self.tree.add_word(collector.tag(tag), self.tokens.len());
        self.tree[node].role = role.map(Symbol::new);
        self.tokens.push((word.trim(), tag));
        self.nodes.push((tag, text));
        Ok(node)
    }

    /// `Head` marks the syntactic head; `head`, the semantic one, stands in where there is none.
    fn add_sinica_phrase(
        &mut self,
        labels: &'a str,
        daughters: Vec<NodeId>,
        text: &'a str,
    ) -> NodeId {
        let with_role = |role: &str| {
            daughters.iter().position(|&daughter| {
                self.tree[daughter].role.is_some_and(|own| own.as_str() == role)
            })
        };
        let head = with_role("Head").or_else(|| with_role("head"));
        let (role, category) = role_and_category(labels);
        let node = self.tree.add_phrase(Symbol::new(category), daughters);
        (self.tree[node].head, self.tree[node].role) = (head, role.map(Symbol::new));
        self.nodes.push((category, text));
        node
    }
}

pub fn spell<'a>(line: &'a str, collector: &mut Collector) -> Result<Spelling<'a>, Fault> {
    let body = without_number(line);
    let (mut spelling, mut open) = (Spelling::default(), Vec::<(&str, Vec<NodeId>)>::new());
    let mut start = 0;
    for (place, mark) in body.match_indices(['(', '|', ')']) {
        let text = &body[std::mem::replace(&mut start, place + 1)..place];
        if mark == "(" {
            TREE_DEPTH.admit(open.len() + 1).map_err(|limit| Fault::new(0, limit))?;
            if role_and_category(text).1.is_empty() {
                return Err(Fault::new(0, "a phrase has no category"));
            }
            open.push((text, Vec::new()));
            continue;
        }
        let Some((labels, mut daughters)) = open.pop() else { break };
        if !text.trim().is_empty() || daughters.is_empty() {
            daughters.push(spelling.add_sinica_word(text, collector)?);
        }
        if mark == "|" {
            open.push((labels, daughters));
            continue;
        }
        let phrase =
            spelling.add_sinica_phrase(labels, daughters, &body[offset_in(body, labels)..start]);
        let rest = body[start..].trim();
        match open.last_mut() {
            Some((_, sisters)) => sisters.push(phrase),
            None if rest.is_empty() || rest.starts_with('#') => {
                return Ok(Spelling { text: &body[..start], ..spelling });
            }
            None => {
                return Err(Fault::new(0, format!("{} follows the end of the tree", quote(rest))));
            }
        }
    }
    Err(Fault::new(
        0,
        if open.is_empty() { "the line holds no tree" } else { "the tree lacks a closing `)`" },
    ))
}

pub fn parse(line: &str, collector: &mut Collector) -> Result<(), Fault> {
    let Spelling { tree, tokens, .. } = spell(line, collector)?;
    let sentence = Sentence { tree: Some(tree), ..collector.tagged(&tokens) };
    collector.add(0, sentence);
    Ok(())
}
