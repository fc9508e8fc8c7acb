//! Penn and Chinese Treebank brackets. Traces are dropped, with the phrases that they leave empty.

use super::harvest::{Fault, Harvest, offset_in};
use super::{quote, sample, share, tagged};
use crate::corpus::output::unbroken;
use crate::corpus::{NodeId, ROOT, Sentence, Tree, Words};
use crate::limits::TREE_DEPTH;
use crate::text::Symbol;

const TRACE: &str = "-NONE-";
const WRAPPERS: [&str; 3] = ["", ROOT, "TOP"];

/// A piece of a tree, with the text that it was read from.
#[derive(Clone, Copy, Debug)]
enum Piece<'a> {
    Open { label: &'a str },
    Word { tag: &'a str, word: &'a str },
    Close,
    Stray,
}

fn is_space(character: char) -> bool {
    character.is_whitespace() && character != '\u{a0}'
}

fn atom(text: &str) -> (&str, &str) {
    let text = text.trim_start_matches(is_space);
    text.split_at(text.find(|c| is_space(c) || c == '(' || c == ')').unwrap_or(text.len()))
}

/// The word and what follows its closing bracket. Some treebanks leave `(` and `)` unescaped.
fn leaf(after_tag: &str) -> Option<(&str, &str)> {
    let text = after_tag.trim_start_matches(is_space);
    let is_bare_bracket =
        text.len() < after_tag.len() && (text.starts_with("()") || text.starts_with("))"));
    let (word, rest) = if is_bare_bracket { text.split_at(1) } else { atom(text) };
    Some((word, rest.trim_start_matches(is_space).strip_prefix(')')?)).filter(|_| !word.is_empty())
}

fn pieces(mut text: &str) -> impl Iterator<Item = (Piece<'_>, &str)> {
    std::iter::from_fn(move || {
        let start = text.trim_start_matches(is_space);
        let (piece, rest) = match start.chars().next()? {
            ')' => (Piece::Close, &start[1..]),
            '(' => {
                let (label, rest) = atom(&start[1..]);
                match leaf(rest).filter(|_| !label.is_empty()) {
                    Some((word, rest)) => (Piece::Word { tag: label, word }, rest),
                    None => (Piece::Open { label }, rest),
                }
            }
            _ => (Piece::Stray, atom(start).1),
        };
        text = rest;
        Some((piece, &start[..start.len() - rest.len()]))
    })
}

/// How many more brackets `text` opens than it closes.
pub fn balance(text: &str) -> isize {
    let step = |(piece, _)| match piece {
        Piece::Open { .. } => 1,
        Piece::Close => -1,
        Piece::Word { .. } | Piece::Stray => 0,
    };
    pieces(text).map(step).sum()
}

/// A line around the trees: blank, SGML, a banner or a comment.
pub fn is_wrapping(line: &str) -> bool {
    let line = line.trim();
    let is_markup = line.starts_with('<')
        && line.ends_with('>')
        && !line.contains(">(")
        && !line.contains("> (");
    line.is_empty() || is_markup || tagged::is_banner(line) || line.starts_with(['#', '%', ';'])
}

pub fn is_treebank(preview: &str) -> bool {
    let lines = || sample(preview).filter(|line| !is_wrapping(line));
    let opens = |line: &str| {
        line.trim_start().starts_with(['(', ')']) || line.contains(">(") || line.contains("> (")
    };
    let inner =
        lines().flat_map(pieces).filter(|(piece, _)| !matches!(piece, Piece::Close)).take(5000);
    share(lines(), opens) >= 0.5 && share(inner, |(piece, _)| !matches!(piece, Piece::Stray)) >= 0.7
}

/// Whether a bracket in the first column starts a tree, as it does unless trees are set flush left.
pub fn is_indented(preview: &str) -> bool {
    let mut balances: Vec<isize> = Vec::new();
    for line in preview.lines().take(2000).filter(|line| !is_wrapping(line)) {
        match balances.last_mut().filter(|_| !line.starts_with('(')) {
            Some(last) => *last += balance(line),
            None => balances.push(balance(line)),
        }
    }
    let closes_earlier = balances.iter().filter(|&&balance| balance < 0).count();
    let sum_is_level = balances.iter().sum::<isize>() == 0;
    !(closes_earlier > 0
        && (sum_is_level || closes_earlier > 3)
        && share(&balances, |&balance| balance != 0) > 0.3)
}

/// A tree with the slices of the block that it was read from.
#[derive(Default)]
pub struct Spelling<'a> {
    pub text: &'a str,
    pub tree: Tree,
    /// Each word with its tag.
    pub tokens: Vec<(&'a str, &'a str)>,
    /// For each node, its category, and all of it from bracket to bracket.
    pub nodes: Vec<(&'a str, &'a str)>,
}

struct OpenPhrase<'a> {
    label: &'a str,
    start: usize,
    daughters: Vec<NodeId>,
}

impl<'a> Spelling<'a> {
    fn close(
        &mut self,
        phrase: OpenPhrase<'a>,
        text: &'a str,
        is_outermost: bool,
    ) -> Option<NodeId> {
        let is_wrapper =
            phrase.label.is_empty() || (is_outermost && WRAPPERS.contains(&phrase.label));
        if phrase.daughters.is_empty() || (is_wrapper && phrase.daughters.len() == 1) {
            return phrase.daughters.first().copied();
        }
        let (category, role) = split_label(phrase.label);
        let node = self
            .tree
            .add_phrase(Symbol::new(if is_wrapper { ROOT } else { category }), phrase.daughters);
        self.tree[node].role = role.map(Symbol::new);
        self.nodes.push((category, text));
        Some(node)
    }
}

/// The category and function tags of `NP-SBJ-1`, `PP=2` or `ADVP|PRT`.
fn split_label(label: &str) -> (&str, Option<&str>) {
    let Some(end) = label.find(['-', '=', '|']).filter(|&end| end > 0) else {
        return (label, None);
    };
    let functions = label[end..].strip_prefix('-');
    let bare = functions
        .map(|rest| rest.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-' || c == '='));
    (&label[..end], bare.filter(|role| !role.is_empty()))
}

/// The trees of a block. A fault anywhere spoils all, since it may have moved their edges.
pub fn spell<'a>(block: &'a str, harvest: &mut Harvest) -> Result<Vec<Spelling<'a>>, Fault> {
    let (mut trees, mut current, mut open) =
        (Vec::new(), Spelling::default(), Vec::<OpenPhrase>::new());
    let mut is_in_markup = false;
    for (piece, text) in pieces(block) {
        let (mut start, end) = (offset_in(block, text), offset_in(block, text) + text.len());
        let node = match piece {
            Piece::Open { label } => {
                TREE_DEPTH.admit(open.len() + 1).map_err(|limit| Fault::at(block, text, limit))?;
                open.push(OpenPhrase { label, start, daughters: Vec::new() });
                continue;
            }
            Piece::Word { tag: TRACE, .. } => None,
            Piece::Word { tag, word } => {
                current.tokens.push((word, tag));
                current.nodes.push((tag, text));
                Some(current.tree.add_word(harvest.tag(tag), current.tokens.len() - 1))
            }
            Piece::Close => {
                let phrase =
                    open.pop().ok_or_else(|| Fault::at(block, text, "a `)` closes nothing"))?;
                start = phrase.start;
                current.close(phrase, &block[start..end], open.is_empty())
            }
            Piece::Stray if open.is_empty() && (is_in_markup || text.starts_with('<')) => {
                is_in_markup = !text.ends_with('>');
                continue;
            }
            Piece::Stray => {
                return Err(Fault::at(
                    block,
                    text,
                    format!("{} is not in a (TAG word) pair", quote(text)),
                ));
            }
        };
        match open.last_mut() {
            Some(mother) => mother.daughters.extend(node),
            None => {
                trees.push(Spelling { text: &block[start..end], ..std::mem::take(&mut current) })
            }
        }
    }
    match open.first() {
        Some(root) => Err(Fault::at(
            block,
            &block[root.start..],
            format!("the tree lacks {} closing `)`", open.len()),
        )),
        None => Ok(trees),
    }
}

pub fn parse(block: &str, harvest: &mut Harvest) -> Result<(), Fault> {
    let (mut line, mut counted) = (0, 0);
    for Spelling { text, tree, tokens, .. } in spell(block, harvest)? {
        let start = offset_in(block, text);
        line += block[std::mem::replace(&mut counted, start)..start].matches('\n').count();
        if tokens.is_empty() {
            harvest.leave_out("trees with no words");
        } else {
            let sentence = Sentence { tree: Some(tree), ..harvest.tagged(&tokens) };
            harvest.add(line, sentence);
        }
    }
    Ok(())
}

/// The tree on one line, without roles.
pub fn bracketed(tree: &Tree, words: &Words) -> String {
    let escaped = |text: &str| unbroken(text).replace('(', "-LRB-").replace(')', "-RRB-");
    let mut text = String::new();
    // `None` closes a phrase. A parser's tree can be deeper than the stack would bear.
    let mut pending: Vec<Option<NodeId>> = tree.root().map(Some).into_iter().collect();
    while let Some(next) = pending.pop() {
        let Some(node) = next.map(|id| &tree[id]) else {
            text.push(')');
            continue;
        };
        text += if text.is_empty() { "(" } else { " (" };
        text += &escaped(node.label.as_str());
        if node.is_word() {
            text.push(' ');
            text += &escaped(&words.spaced(node.span));
        }
        pending.push(None);
        pending.extend(node.daughters.iter().rev().copied().map(Some));
    }
    text
}
