//! A tree as a list of labelled spans, in which brackets are easy to add and remove.

use rulebench_text::{Context, Order, Result, Span, Symbol, bail, ensure};

use crate::{NodeId, Tag, Tree};

#[derive(Clone, Copy)]
struct Constituent {
    span: Span,
    label: Symbol,
    role: Option<Symbol>,
    is_word: bool,
    is_head: bool,
}

/// Of constituents over the same words, the inner comes first.
pub struct Bracketing(Vec<Constituent>);

pub fn crosses(one: Span, other: Span) -> bool {
    one.overlaps(other) && one.cover(other) != one && one.cover(other) != other
}

impl Bracketing {
    pub fn of(tree: &Tree) -> Self {
        let mut constituents: Vec<Constituent> = Vec::new();
        for (_, node) in tree.nodes() {
            if let Some(head) = node.head.and_then(|head| node.daughters.get(head)) {
                constituents[head.index()].is_head = true;
            }
            let (span, label, role, is_word) = (node.span, node.label, node.role, node.is_word());
            constituents.push(Constituent { span, label, role, is_word, is_head: false });
        }
        Self(constituents)
    }

    pub fn into_tree(mut self) -> Result<Tree> {
        self.0.order_by_key(|constituent| (constituent.span.end, constituent.span.len()));
        let (mut tree, mut orphans) = (Tree::default(), Vec::<(NodeId, bool)>::new());
        for Constituent { span, label, role, is_word, is_head } in self.0 {
            let node = if is_word {
                tree.add_word(label, span.start as usize)
            } else {
                let inside = orphans.split_off(
                    orphans.partition_point(|&(id, _)| tree[id].span.start < span.start),
                );
                let node = tree.add_phrase(label, inside.iter().map(|&(id, _)| id).collect());
                tree[node].head = inside.iter().position(|&(_, is_head)| is_head);
                node
            };
            tree[node].role = role;
            orphans.push((node, is_head));
        }
        ensure!(orphans.len() == 1, "the tree would have no root");
        Ok(tree)
    }

    fn word(&self, index: usize) -> Result<usize> {
        let found = self
            .0
            .iter()
            .position(|constituent| constituent.is_word && constituent.span == Span::at(index));
        found.context("the tree has no such word")
    }

    fn phrase(&self, span: Span, label: Symbol) -> Result<usize> {
        let found = self
            .0
            .iter()
            .rposition(|phrase| !phrase.is_word && (phrase.span, phrase.label) == (span, label));
        found.with_context(|| format!("the tree has no {label} over those words"))
    }

    pub fn retag(&mut self, word: usize, tag: Tag) -> Result<()> {
        self.word(word).map(|place| self.0[place].label = tag)
    }

    pub fn relabel(&mut self, span: Span, label: Symbol, to: Symbol) -> Result<()> {
        self.phrase(span, label).map(|place| self.0[place].label = to)
    }

    pub fn remove(&mut self, span: Span, label: Symbol) -> Result<()> {
        self.phrase(span, label).map(|place| self.0.remove(place)).map(|_| ())
    }

    /// The new phrase heads its mother if it takes in the daughter that did.
    pub fn add(&mut self, span: Span, label: Symbol) -> Result<()> {
        ensure!(
            !span.is_empty() && self.word(span.end as usize - 1).is_ok(),
            "the sentence has no such words"
        );
        if let Some(crossed) = self.0.iter().find(|phrase| crosses(phrase.span, span)) {
            let Constituent { label: other, span: Span { start, end }, .. } = crossed;
            bail!("the {label} would cross the {other} over words {}-{end}", start + 1);
        }
        let inside =
            || self.0.iter().enumerate().filter(|(_, inner)| span.cover(inner.span) == span);
        let is_outermost = |&(place, inner): &(usize, &Constituent)| {
            !inside().any(|(other, outer)| {
                (outer.span.len(), other) > (inner.span.len(), place)
                    && outer.span.overlaps(inner.span)
            })
        };
        let is_head = inside().filter(|(_, inner)| inner.is_head).any(|head| is_outermost(&head));
        self.0.push(Constituent { span, label, role: None, is_word: false, is_head });
        Ok(())
    }

    pub fn split(&mut self, word: usize) -> Result<()> {
        let place = self.word(word)?;
        self.shift(word, |edge| edge + 1);
        self.0[place].span = Span::at(word);
        self.0.insert(place + 1, Constituent { span: Span::at(word + 1), ..self.0[place] });
        Ok(())
    }

    pub fn join(&mut self, word: usize) -> Result<()> {
        let edge = word as u32 + 1;
        let parts = |phrase: &Constituent| {
            !phrase.is_word && (phrase.span.start == edge || phrase.span.end == edge)
        };
        ensure!(
            !self.0.iter().any(parts),
            "the words are in different phrases; change the tree first"
        );
        let first = self.0.remove(self.word(word)?);
        let second = self.word(word + 1)?;
        self.0[second].is_head |= first.is_head;
        self.shift(word, |edge| edge - 1);
        Ok(())
    }

    /// Moves every edge that lies after the start of `word`.
    fn shift(&mut self, word: usize, step: fn(u32) -> u32) {
        let edges =
            self.0.iter_mut().flat_map(|Constituent { span, .. }| [&mut span.start, &mut span.end]);
        edges.filter(|edge| **edge as usize > word).for_each(|edge| *edge = step(*edge));
    }
}
