//! Puts a rule's output in the place of its window.

use rulebench_text::{Span, Symbol};
use smallvec::SmallVec;

use super::matcher::Match;
use super::rule::{Assignment, Item, Material, Output, Recipient, Setting, Term, Wording};
use super::tree::Ids;
use super::{Id, Provenance, Reach, Rendering, Rewrite, Shape, TargetTree};

/// How likely a translation that a rule names is taken to be, before the model's own estimate.
const NAMED_ODDS: f32 = 0.2;

/// A row of new sisters.
#[derive(Default)]
struct Built {
    nodes: Ids,
    /// The one marked with `!`.
    marked: Option<Id>,
    /// The one that is, or holds, the window's old head.
    heir: Option<Id>,
    /// The words that the rule inserted, at any depth.
    inserted: Ids,
}

pub(super) struct Rewriting<'a> {
    rule: &'a Rewrite,
    found: &'a Match,
    tree: &'a mut TargetTree,
    /// The consumed node whose place the output takes.
    pivot: Id,
    /// How many more times each slot is written. All but the last time take a copy.
    uses_left: SmallVec<[usize; 8]>,
}

impl<'a> Rewriting<'a> {
    pub fn new(rule: &'a Rewrite, found: &'a Match, tree: &'a mut TargetTree) -> Self {
        let pivot = found
            .consumed()
            .iter()
            .copied()
            .min_by_key(|&node| tree.rank(node))
            .unwrap_or_default();
        let mut uses_left = smallvec::smallvec![0; rule.slots.len()];
        if !rule.in_place {
            rule.action.items().filter_map(Item::slot).for_each(|slot| uses_left[slot] += 1);
        }
        Self { rule, found, tree, pivot, uses_left }
    }

    /// Gives the nodes that the rule made or touched.
    pub fn run(mut self) -> Ids {
        let (consumed, action) = (self.found.consumed(), &self.rule.action);
        consumed.iter().for_each(|&node| self.tree[node].pass = self.tree.pass);
        let mother = self.tree[self.pivot].mother;
        for Setting { recipient, category, assignments } in &action.settings {
            let nodes = match *recipient {
                Recipient::Slot(slot) => self.found.slot(slot),
                Recipient::Mother => &[mother],
                Recipient::Top => &[Id::ROOT],
            };
            nodes.iter().for_each(|&node| self.assign(node, *category, assignments));
        }
        if self.rule.in_place {
            return self.build(&action.outputs[0].items).nodes;
        }
        let (place, headed) = self.vacate(mother);
        let built = match &action.outputs[..] {
            [only] => self.build(&only.items),
            several => self.choice(several),
        };
        let mut daughters = std::mem::take(&mut self.tree[mother].daughters);
        daughters.insert_from_slice(place, &built.nodes);
        let successor = || built.heir.or(built.nodes.first().or(daughters.first()).copied());
        let head = built.marked.or(if headed { successor() } else { self.tree[mother].head });
        self.tree.adopt(mother, daughters, head);
        built.nodes.into_iter().chain(built.inserted).collect()
    }

    /// Takes the consumed nodes out. Gives the pivot's place, and whether the head went too.
    fn vacate(&mut self, mother: Id) -> (usize, bool) {
        let consumed = self.found.consumed();
        let headed = self.tree[mother].head.is_some_and(|head| consumed.contains(&head));
        if self.rule.reach != Reach::Sisters {
            let elsewhere = consumed.iter().filter(|&&node| self.tree[node].mother != mother);
            elsewhere.copied().collect::<Ids>().into_iter().for_each(|node| self.tree.detach(node));
        }
        let daughters = &mut self.tree[mother].daughters;
        let place = daughters.iter().position(|node| consumed.contains(node)).unwrap_or(0);
        daughters.retain(|node| !consumed.contains(node));
        (place, headed)
    }

    fn choice(&mut self, outputs: &[Output]) -> Built {
        let mut whole = Built::default();
        let mut branches = Ids::new();
        for output in outputs {
            let built = self.build(&output.items);
            let head = built.marked.or(built.heir).or(built.nodes.first().copied());
            let category = self.tree[head.unwrap_or(self.pivot)].category;
            let branch = self.tree.add_phrase(category, built.nodes, head);
            self.tree[branch].score = output.score;
            branches.push(branch);
            whole.inserted.extend(built.inserted);
        }
        let first = branches[0];
        let choice = self.tree.add_phrase(self.tree[first].category, branches, Some(first));
        self.tree[choice].shape = Shape::Choice;
        self.tree[choice].pass = self.tree.pass;
        Built { nodes: smallvec::smallvec![choice], heir: Some(choice), ..whole }
    }

    fn build(&mut self, items: &[Item]) -> Built {
        let mut row = Built::default();
        for item in items {
            let built = self.material(item);
            for &node in &built.nodes {
                item.wording.iter().for_each(|wording| self.reword(node, wording));
                self.assign(node, item.category, &item.assignments);
            }
            if item.is_head {
                row.marked = built.marked.or(built.nodes.first().copied()).or(row.marked);
            }
            row.heir = row.heir.or(built.heir);
            row.nodes.extend(built.nodes);
            row.inserted.extend(built.inserted);
        }
        row
    }

    /// Here `marked` is the node that a `!` on the item would mark.
    fn material(&mut self, item: &Item) -> Built {
        let mut built = Built::default();
        match &item.material {
            Material::Slot(slot) | Material::Opened(slot) => {
                self.uses_left[*slot] = self.uses_left[*slot].saturating_sub(1);
                for &original in self.found.slot(*slot) {
                    let node =
                        if self.uses_left[*slot] > 0 { self.tree.copy(original) } else { original };
                    let opens = matches!(item.material, Material::Opened(_))
                        && self.tree[node].shape == Shape::Phrase;
                    let head = if opens { self.tree[node].head } else { Some(node) };
                    built.nodes.extend_from_slice(match opens {
                        true => &self.tree[node].daughters,
                        false => std::slice::from_ref(&node),
                    });
                    built.marked = built.marked.or(head);
                    built.heir = built.heir.or(head.filter(|_| original == self.pivot));
                }
            }
            Material::NewWord => {
                let renderings = item.wording.iter().flat_map(|wording| self.listed(wording, &[]));
                if renderings.into_iter().any(|rendering| !rendering.text.is_empty()) {
                    let word = self.tree.add_word(Symbol::EMPTY, Span::default(), &[]);
                    self.tree[word].pass = self.tree.pass;
                    built.nodes.push(word);
                    built.inserted.push(word);
                }
            }
            Material::NewPhrase(items) => return self.phrase(item.category, items),
        }
        built
    }

    fn phrase(&mut self, category: Option<Symbol>, items: &[Item]) -> Built {
        let Built { nodes, marked, heir, inserted } = self.build(items);
        if nodes.is_empty() {
            return Built::default();
        }
        let alike = nodes.iter().rev().find(|&&node| Some(self.tree[node].category) == category);
        let head = marked.or(alike.copied()).or(heir).or(nodes.last().copied());
        let merges = nodes.iter().filter(|node| !inserted.contains(node)).count() > 1;
        let phrase = self.tree.add_phrase(category.unwrap_or_default(), nodes, head);
        // A merged node may merge again, as the paper's rule must with two adjectives.
        if !merges {
            self.tree[phrase].pass = self.tree.pass;
        }
        Built {
            nodes: smallvec::smallvec![phrase],
            marked: None,
            heir: heir.and(Some(phrase)),
            inserted,
        }
    }

    fn assign(&mut self, node: Id, category: Option<Symbol>, assignments: &[Assignment]) {
        if let Some(category) = category {
            self.tree[node].category = category;
        }
        for Assignment { feature, values } in assignments {
            let values: SmallVec<[Symbol; 4]> =
                values.iter().flat_map(|term| self.found.values_of(term)).copied().collect();
            self.tree.set_feature(node, *feature, &values);
        }
    }

    /// A wording that leaves nothing to write changes nothing.
    fn reword(&mut self, node: Id, wording: &Wording) {
        for word in self.tree.projection(node) {
            if self.tree[word].shape == Shape::Word {
                let renderings = self.listed(wording, self.tree.renderings(word));
                if !renderings.is_empty() {
                    self.tree.set_renderings(word, &renderings);
                }
            }
        }
    }

    /// Where a rule only narrows the choice, the model still ranks what is left.
    fn listed(&self, wording: &Wording, current: &[Rendering]) -> Vec<Rendering> {
        let keeps = wording.terms.iter().any(|(term, _)| *term == Term::Current);
        let odds = |text: Symbol| {
            let mut known = current.iter().filter(|it| it.provenance != Provenance::Unknown);
            let known = known.find(|rendering| rendering.text == text);
            NAMED_ODDS + known.map_or(0.0, |rendering| rendering.score.exp())
        };
        let named = wording.terms.iter().flat_map(|(term, _)| self.found.values_of(term));
        let best = named.map(|&text| odds(text)).fold(NAMED_ODDS, f32::max);
        let mut renderings = Vec::new();
        for (term, cost) in &wording.terms {
            if *term == Term::Current {
                renderings.extend(
                    current.iter().map(|old| Rendering { score: old.score + cost, ..*old }),
                );
            }
            renderings.extend(self.found.values_of(term).iter().map(|&text| {
                let score = if keeps { *cost } else { cost + (odds(text) / best).ln() };
                Rendering { text, score, provenance: Provenance::Rule }
            }));
        }
        renderings.into_iter().filter_map(|it| strike(it, &wording.excluded)).collect()
    }
}

/// Takes `excluded` words off both ends of a translation. One that has no other words is dropped.
fn strike(rendering: Rendering, excluded: &[Symbol]) -> Option<Rendering> {
    if excluded.is_empty() || rendering.provenance == Provenance::Unknown {
        return Some(rendering);
    }
    if excluded.contains(&rendering.text) {
        return None;
    }
    let words: SmallVec<[&str; 4]> = rendering.text.as_str().split(' ').collect();
    if words.len() == 1 {
        return Some(rendering);
    }
    let stays = |word: &&str| Symbol::find(word).is_none_or(|word| !excluded.contains(&word));
    let kept = &words[words.iter().position(stays)?..=words.iter().rposition(stays)?];
    Some(Rendering { text: Symbol::new(&kept.join(" ")), ..rendering })
}
