//! Penn and Chinese Treebank brackets. Traces are dropped, with the phrases that they leave empty.

use rulebench_text::cells::{is_id, share};
use rulebench_text::limits::TREE_DEPTH;
use rulebench_text::{Symbol, is_punctuation};

use super::collector::{Collector, Fault, offset_in};
use super::leaves::{Leaves, Lemmas};
use super::{quote, sample, tagged};
use crate::output::unbroken;
use crate::{NodeId, ROOT, Sentence, Tree, Words};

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
fn leaf(after_tag: &str, leaves: Leaves) -> Option<(&str, &str)> {
    let text = after_tag.trim_start_matches(is_space);
    let is_bare_bracket =
        text.len() < after_tag.len() && (text.starts_with("()") || text.starts_with("))"));
    let (word, rest) = match leaves.lemmas {
        _ if is_bare_bracket => text.split_at(1),
        Lemmas::Following => text.split_at(text.find(['(', ')'])?),
        _ => atom(text),
    };
    Some((word, rest.trim_start_matches(is_space).strip_prefix(')')?)).filter(|_| !word.is_empty())
}

fn pieces(mut text: &str, leaves: Leaves) -> impl Iterator<Item = (Piece<'_>, &str)> {
    std::iter::from_fn(move || {
        let start = text.trim_start_matches(is_space);
        let (piece, rest) = match start.chars().next()? {
            ')' => (Piece::Close, &start[1..]),
            '(' => {
                let (label, rest) = atom(&start[1..]);
                match leaf(rest, leaves).filter(|_| !label.is_empty()) {
                    Some((word, rest)) => (Piece::Word { tag: label, word }, rest),
                    // Floresta writes a mark alone in its brackets.
                    None if rest.starts_with(')') && !label.is_empty() && is_punctuation(label) => {
                        (Piece::Word { tag: label, word: label }, &rest[1..])
                    }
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
    pieces(text, Leaves::default()).map(step).sum()
}

/// `line` without the number or id that stands before its tree.
fn unnumbered(line: &str) -> &str {
    let (first, rest) = atom(line);
    let tree = rest.trim_start_matches(is_space);
    if is_id(first) && tree.starts_with('(') && !line.starts_with(is_space) { tree } else { line }
}

/// Whether `line` has a bracket in its first column, or only a number before it.
pub fn starts_tree(line: &str) -> bool {
    unnumbered(line).starts_with('(')
}

/// A line around the trees: blank, SGML, a banner or a comment.
pub fn is_wrapping(line: &str) -> bool {
    let line = line.trim();
    let is_markup = line.starts_with('<')
        && line.ends_with('>')
        && !line.contains(">(")
        && !line.contains("> (");
    line.is_empty()
        || is_markup
        || tagged::is_banner(line)
        || unnumbered(line).starts_with(['#', '%', ';'])
}

/// Whether most lines start with a bracket, and some open a phrase inside a phrase.
pub fn looks_like_trees(preview: &str) -> bool {
    let is_label = |(piece, _): &(Piece<'_>, &str)| matches!(piece, Piece::Open { label } if label.len() < 12 && label.starts_with(|it: char| it.is_ascii_uppercase()) && !label.contains(char::is_lowercase));
    let labels = sample(preview).flat_map(|line| pieces(line, Leaves::default())).filter(is_label);
    has_opening_brackets(preview) && labels.count() >= sample(preview).count().max(4) / 2
}

fn has_opening_brackets(preview: &str) -> bool {
    let opens = |line: &str| {
        unnumbered(line).trim_start().starts_with(['(', ')'])
            || line.contains(">(")
            || line.contains("> (")
    };
    share(sample(preview).filter(|line| !is_wrapping(line)), opens) >= 0.5
}

pub fn fits(preview: &str) -> bool {
    if !has_opening_brackets(preview) {
        return false;
    }
    let (lines, leaves) = (sample(preview).filter(|line| !is_wrapping(line)), Leaves::of(preview));
    let all = lines.flat_map(|line| pieces(unnumbered(line), leaves)).map(|(piece, _)| piece);
    let inner: Vec<_> = all.filter(|piece| !matches!(piece, Piece::Close)).take(5000).collect();
    let count = |test: fn(&&Piece<'_>) -> bool| inner.iter().filter(test).count();
    let strays = count(|piece| matches!(piece, Piece::Stray));
    strays * 10 <= inner.len() * 3 && strays <= count(|piece| matches!(piece, Piece::Word { .. }))
}

/// Whether a bracket in the first column starts a tree, as it does unless trees are set flush left.
pub fn is_indented(preview: &str) -> bool {
    let mut balances: Vec<isize> = Vec::new();
    for line in preview.lines().take(2000).filter(|line| !is_wrapping(line)) {
        match balances.last_mut().filter(|_| !starts_tree(line)) {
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
    /// Each word's lemma, where the treebank has them.
    pub lemmas: Vec<&'a str>,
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
pub fn spell<'a>(
    block: &'a str,
    leaves: Leaves,
    collector: &mut Collector,
) -> Result<Vec<Spelling<'a>>, Fault> {
    let (mut trees, mut current, mut open) =
        (Vec::new(), Spelling::default(), Vec::<OpenPhrase>::new());
    let mut is_in_markup = false;
    for (piece, text) in pieces(unnumbered(block), leaves) {
        let (mut start, end) = (offset_in(block, text), offset_in(block, text) + text.len());
        let node = match piece {
            Piece::Open { label } => {
                TREE_DEPTH.admit(open.len() + 1).map_err(|limit| Fault::at(block, text, limit))?;
                open.push(OpenPhrase { label, start, daughters: Vec::new() });
                continue;
            }
            Piece::Word { tag, word } if leaves.is_empty(tag, word) => None,
            Piece::Word { tag, word } => {
                let (word, lemma) = leaves.word_and_lemma(word);
                current.lemmas.extend((leaves.lemmas != Lemmas::None).then_some(lemma));
                current.tokens.push((word, tag));
                current.nodes.push((tag, text));
                Some(current.tree.add_word(collector.tag(tag), current.tokens.len() - 1))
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

pub fn parse(block: &str, leaves: Leaves, collector: &mut Collector) -> Result<(), Fault> {
    let (mut line, mut counted) = (0, 0);
    for Spelling { text, tree, tokens, lemmas, .. } in spell(block, leaves, collector)? {
        let start = offset_in(block, text);
        line += block[std::mem::replace(&mut counted, start)..start].matches('\n').count();
        if tokens.is_empty() {
            collector.leave_out("trees with no words");
        } else {
            let lemmas =
                lemmas.iter().map(|&it| collector.word(if it.is_empty() { "_" } else { it }));
            let lemmas = lemmas.collect();
            let sentence = Sentence { tree: Some(tree), lemmas, ..collector.tagged(&tokens) };
            collector.add(line, sentence);
        }
    }
    Ok(())
}

/// Whether a mark is its own tag, so that neither can be corrected alone.
pub fn has_bare_mark(block: &str) -> bool {
    let is_bare =
        |(piece, _)| matches!(piece, Piece::Word { tag, word } if std::ptr::eq(tag, word));
    pieces(block, Leaves::default()).any(is_bare)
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
