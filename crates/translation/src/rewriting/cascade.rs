//! Runs rules one after another, each over the whole tree.

use std::hash::{BuildHasher, Hash, Hasher};

use rulebench_rules::RuleId;
use rulebench_text::limits::{Limit, NODES_PER_WORD, REWRITING_STEPS};
use rulebench_text::{Span, Symbol};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::action::Rewriting;
use super::matcher::{Match, Search};
use super::rule::Key;
use super::{Background, Id, Reach, Rewrite, Shape, TargetTree, WindowContext};

/// A rule that would not stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the rule {rule} does not come to an end: {limit}")]
pub struct Runaway {
    pub rule: RuleId,
    limit: Limit,
}

/// One application of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Use {
    pub rule: RuleId,
    /// The source words rewritten.
    pub span: Span,
    pub decision: Symbol,
    /// The same for all rules that rewrite the same row of categories.
    pub pattern: u64,
}

/// Is told what rules do. Each method does nothing unless it is written.
pub trait Observer {
    /// Whether `rule` is to be skipped.
    fn silences(&self, _rule: RuleId) -> bool {
        false
    }

    /// Comes before any change.
    fn matched(&mut self, _applied: Use, _context: &WindowContext<'_>) {}

    fn touched(&mut self, _rule: &Rewrite, _nodes: &[Id], _tree: &TargetTree) {}

    /// Comes once a rule that matched is done with the tree.
    fn finished(&mut self, _rule: &Rewrite, _tree: &TargetTree) {}

    /// Comes between the rules on the tree and those on the `row` of words chosen from it.
    fn ranked(&mut self, _tree: &TargetTree, _row: &TargetTree) {}
}

impl Observer for () {}

/// Lists the uses of rules, with one switched off if wanted.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    pub without: Option<RuleId>,
    pub uses: Vec<Use>,
}

impl Observer for Journal {
    fn silences(&self, rule: RuleId) -> bool {
        self.without == Some(rule)
    }

    fn matched(&mut self, applied: Use, _: &WindowContext<'_>) {
        self.uses.push(applied);
    }
}

/// Rules in running order, indexed by a word or category that each one needs.
#[derive(Debug, Default)]
pub struct Cascade {
    rules: Vec<Rewrite>,
    by_category: FxHashMap<Symbol, Vec<usize>>,
    by_word: FxHashMap<Symbol, Vec<usize>>,
    unkeyed: Vec<usize>,
}

impl Cascade {
    pub fn new(rules: Vec<Rewrite>) -> Self {
        let mut cascade = Self::default();
        for (place, rule) in rules.iter().enumerate() {
            let (index, symbols) = match rule.key() {
                Key::Categories(symbols) => (&mut cascade.by_category, symbols),
                Key::Words(symbols) => (&mut cascade.by_word, symbols),
                Key::None => {
                    cascade.unkeyed.push(place);
                    continue;
                }
            };
            symbols.into_iter().for_each(|symbol| index.entry(symbol).or_default().push(place));
        }
        Self { rules, ..cascade }
    }

    pub fn rules(&self) -> &[Rewrite] {
        &self.rules
    }

    pub fn run(
        &self,
        tree: &mut TargetTree,
        background: Background<'_>,
        observer: &mut dyn Observer,
    ) -> Result<(), Runaway> {
        let mut agenda = Agenda { due: vec![false; self.rules.len()], seen: Vec::new() };
        self.unkeyed.iter().for_each(|&place| agenda.due[place] = true);
        let source = background.source;
        for words in [&source.words, &source.lemmas] {
            words.iter().for_each(|word| agenda.add(self.by_word.get(word)));
        }
        let mut rows = Rows::of(tree);
        self.schedule(tree, &rows, &mut agenda);
        for (place, rule) in self.rules.iter().enumerate() {
            if agenda.due[place]
                && !observer.silences(rule.id)
                && rule.pass(tree, &mut rows, background, observer)?
            {
                self.schedule(tree, &rows, &mut agenda);
            }
        }
        Ok(())
    }

    fn schedule(&self, tree: &TargetTree, rows: &Rows, agenda: &mut Agenda) {
        for &node in rows.phrases.iter().flat_map(|&phrase| &tree[phrase].daughters) {
            let category = tree[node].category;
            if !agenda.seen.contains(&category) {
                agenda.seen.push(category);
                agenda.add(self.by_category.get(&category));
            }
            agenda.add(tree.texts(node).first().and_then(|best| self.by_word.get(best)));
        }
    }
}

/// The rules that are worth trying on one sentence.
struct Agenda {
    due: Vec<bool>,
    seen: Vec<Symbol>,
}

impl Agenda {
    fn add(&mut self, places: Option<&Vec<usize>>) {
        places.into_iter().flatten().for_each(|&place| self.due[place] = true);
    }
}

/// What windows move along, kept until the tree changes shape.
struct Rows {
    phrases: Vec<Id>,
    words: Vec<Id>,
}

impl Rows {
    fn of(tree: &TargetTree) -> Self {
        let phrases = tree.nodes().filter(|&id| tree[id].shape == Shape::Phrase).collect();
        Self { phrases, words: tree.words().collect() }
    }
}

impl Rewrite {
    /// Whether the rule would apply to `tree` as the next one to run.
    pub fn applies(&self, tree: &TargetTree, background: Background<'_>) -> bool {
        let matches = self.matches(tree, &Rows::of(tree), background, &mut ());
        matches.is_ok_and(|matches| !matches.is_empty())
    }

    /// Runs this rule alone.
    pub fn run(&self, tree: &mut TargetTree, background: Background<'_>) -> Result<(), Runaway> {
        let mut rows = Rows::of(tree);
        self.pass(tree, &mut rows, background, &mut ()).map(drop)
    }

    /// Finds all matches, rewrites them, and starts again until there is no new one.
    fn pass(
        &self,
        tree: &mut TargetTree,
        rows: &mut Rows,
        background: Background<'_>,
        observer: &mut dyn Observer,
    ) -> Result<bool, Runaway> {
        let runaway = |limit| Runaway { rule: self.id, limit };
        let mut steps = 0;
        loop {
            let matches = self.matches(tree, rows, background, observer).map_err(runaway)?;
            if matches.is_empty() {
                break;
            }
            steps += 1;
            REWRITING_STEPS.admit(steps).map_err(runaway)?;
            // From the bottom up, so that a phrase is moved or copied with its changes.
            for found in matches.iter().rev() {
                let touched = Rewriting::new(self, found, tree).run();
                observer.touched(self, &touched, tree);
                NODES_PER_WORD
                    .admit(tree.size() / (background.source.words.len() + 1))
                    .map_err(runaway)?;
            }
            if !self.in_place {
                tree.drop_empty(&rows.phrases);
                *rows = Rows::of(tree);
            }
        }
        if steps > 0 {
            tree.pass += 1;
            observer.finished(self, tree);
        }
        Ok(steps > 0)
    }

    fn matches(
        &self,
        tree: &TargetTree,
        rows: &Rows,
        background: Background<'_>,
        observer: &mut dyn Observer,
    ) -> Result<Vec<Match>, Limit> {
        let mut matches = Vec::new();
        let mut search = |row: &[Id]| {
            Search::new(self, tree, background, row).run(|found, context| {
                observer.matched(self.use_at(found.consumed(), tree), context);
                matches.push(found);
            })
        };
        match self.reach {
            Reach::Sisters => {
                rows.phrases.iter().try_for_each(|&phrase| search(&tree[phrase].daughters))?
            }
            Reach::Words | Reach::Surface => search(&rows.words)?,
        }
        Ok(matches)
    }

    fn use_at(&self, consumed: &[Id], tree: &TargetTree) -> Use {
        let mut hasher = FxBuildHasher.build_hasher();
        consumed.iter().for_each(|&node| tree[node].category.hash(&mut hasher));
        Use {
            rule: self.id,
            span: tree.source_of(consumed),
            decision: self.decision,
            pattern: hasher.finish(),
        }
    }
}
