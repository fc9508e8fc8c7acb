//! The chart's n best trees and expected counts equal those from listing every derivation.
//!
//! The grammars are small and random, with optional and repeated daughters and unary cycles.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};

use super::*;

const LABELS: [char; 3] = ['s', 'x', 'y'];
const TAGS: [char; 2] = ['a', 'b'];
const GRAMMARS: usize = 12;
const MOST_DERIVATIONS: usize = 400;
const UNTRUNCATED: &str = "beam: 100000, effort: 100000000";

struct Rule {
    mother: char,
    /// Each category with its mark: `!`, `?`, `*` or a space.
    daughters: Vec<(char, char)>,
    weight: f64,
}

fn random_rules(seed: u64) -> Vec<Rule> {
    let mut state = seed;
    let mut below = |bound: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let categories = [&LABELS[..], &TAGS, &TAGS].concat();
    let rule = |index: usize| {
        let count = 1 + below(3);
        let head = below(count);
        let daughter = |place| {
            let mark = if place == head { '!' } else { [' ', ' ', '?', '*'][below(4)] };
            (categories[below(categories.len())], mark)
        };
        let daughters = (0..count).map(daughter).collect();
        Rule {
            mother: LABELS[index % LABELS.len()],
            daughters,
            weight: 0.25 * (1 + below(6)) as f64,
        }
    };
    (0..8).map(rule).collect()
}

/// A `guard` that always holds makes the parser keep heads apart, as real constraints do.
fn source(rules: &[Rule], guard: &str) -> String {
    let text = |(index, rule): (usize, &Rule)| {
        let mut daughters = rule.daughters.iter().map(|&(category, mark)| match mark {
            '!' => format!("!{category}"),
            _ => format!("{category}{mark}"),
        });
        let Rule { mother, weight, .. } = rule;
        format!("RULE r{index}\n{mother} -> {}\n{guard}\nWEIGHT {weight}\n", daughters.join(" "))
    };
    format!("SET start = s\n{}", rules.iter().enumerate().map(text).join(""))
}

/// Brackets, and the rules used.
type Derivation = (String, Vec<usize>);

/// `above` holds the labels already over just these words, none of which may come again.
fn derive(rules: &[Rule], category: char, tags: &[char], above: &[char]) -> Vec<Derivation> {
    if tags == [category] {
        return vec![(format!(" ({category} w)"), Vec::new())];
    }
    let usable = |(_, rule): &(usize, &Rule)| rule.mother == category && !above.contains(&category);
    let above = [above, &[category]].concat();
    let of_rule = |(index, rule): (usize, &Rule)| {
        let inside = derive_daughters(rules, &rule.daughters, tags, Some(&above));
        let close = move |(text, used): Derivation| {
            (format!(" ({category}{text})"), [used, vec![index]].concat())
        };
        inside.into_iter().map(close)
    };
    rules.iter().enumerate().filter(usable).flat_map(of_rule).collect()
}

/// `above` is given while no daughter has been taken.
fn derive_daughters(
    rules: &[Rule],
    daughters: &[(char, char)],
    tags: &[char],
    above: Option<&[char]>,
) -> Vec<Derivation> {
    let Some((&(category, mark), later)) = daughters.split_first() else {
        return tags.is_empty().then(Derivation::default).into_iter().collect();
    };
    let mut found = match mark {
        '?' | '*' => derive_daughters(rules, later, tags, above),
        _ => Vec::new(),
    };
    for size in 1..=tags.len() {
        let rest = if mark == '*' { daughters } else { later };
        let rests = derive_daughters(rules, rest, &tags[size..], None);
        if !rests.is_empty() {
            let above = above.filter(|_| size == tags.len()).unwrap_or_default();
            let pairs = iproduct!(derive(rules, category, &tags[..size], above), &rests);
            found.extend(pairs.map(|(a, b)| (a.0 + &b.0, [&a.1[..], &b.1].concat())));
        }
    }
    found
}

struct Trial {
    rules: Vec<Rule>,
    sandbox: Sandbox,
    /// All derivations of each sentence of `text.txt`.
    forests: Vec<Vec<Derivation>>,
}

/// Grammars that are ambiguous on some sentence of up to four words.
fn trials() -> impl Iterator<Item = Trial> {
    let trial = |seed: u64| {
        let rules = random_rules(seed);
        let sentences =
            (1..=4).flat_map(|size| vec![TAGS; size].into_iter().multi_cartesian_product());
        let (sentences, forests): (Vec<_>, Vec<_>) = sentences
            .map(|tags| {
                (
                    tags.iter().map(|tag| format!("w/{tag}")).join(" "),
                    derive(&rules, 's', &tags, &[]),
                )
            })
            .filter(|(_, forest)| (1..MOST_DERIVATIONS).contains(&forest.len()))
            .unzip();
        forests.iter().find(|forest| forest.len() > 4)?;
        let guard = if seed.is_multiple_of(2) { "IF size>0" } else { "" };
        let sandbox = with_treebank(&source(&rules, guard), "", UNTRUNCATED);
        sandbox.write("text.txt", sentences.join("\n"));
        Some(Trial { rules, sandbox, forests })
    };
    (0..).filter_map(trial).take(GRAMMARS)
}

fn product(used: &[usize], weights: &[f64]) -> f64 {
    used.iter().map(|&rule| weights[rule]).product()
}

/// Each rule's share of its mother's `counts`, or what it had `before` if there are none.
fn shares(rules: &[Rule], counts: &[f64], before: &[f64]) -> Vec<f64> {
    let share = |(index, rule): (usize, &Rule)| {
        let rivals = rules.iter().zip(counts).filter(|(rival, _)| rival.mother == rule.mother);
        let total: f64 = rivals.map(|(_, count)| count).sum();
        if total > 0.0 { counts[index] / total } else { before[index] }
    };
    rules.iter().enumerate().map(share).collect()
}

#[test]
fn reestimation_equals_counting_over_all_derivations() {
    for Trial { rules, sandbox, forests } in trials() {
        let report =
            sandbox.json(&["reestimate", "w", "text.txt", "--format", "tagged", "--rounds", "3"]);
        let grammar = sandbox.read("w/analysis.rules");
        let weights = rules.iter().map(|rule| rule.weight).collect_vec();
        let mut probabilities = shares(&rules, &weights, &weights);
        for round in report["rounds"].as_array().unwrap() {
            let (mut counts, mut log_score) = (vec![0.0; rules.len()], 0.0);
            for forest in &forests {
                let total: f64 = forest.iter().map(|(_, used)| product(used, &probabilities)).sum();
                log_score += total.ln();
                for (_, used) in forest {
                    let share = product(used, &probabilities) / total;
                    used.iter().for_each(|&rule| counts[rule] += share);
                }
            }
            assert!(
                (number(&round["log_score"]) - log_score).abs() < 1e-3,
                "{log_score} {round}\n{grammar}"
            );
            probabilities = shares(&rules, &counts, &probabilities);
        }
        for (estimate, expected) in report["rules"].as_array().unwrap().iter().zip_eq(probabilities)
        {
            assert!(
                (number(&estimate["probability"]) - expected).abs() < 1e-4,
                "{estimate}\n{grammar}"
            );
        }
    }
}

#[test]
fn the_n_best_are_all_the_trees_in_order() {
    for Trial { rules, sandbox, forests } in trials() {
        let listing =
            sandbox.output(&["parse", "w", "text.txt", "--from", "tagged", "--best", "1000"]);
        let weights = rules.iter().map(|rule| rule.weight).collect_vec();
        for (listed, forest) in listing.split_terminator("\n\n").zip_eq(&forests) {
            let mut expected = BTreeMap::new();
            for (text, used) in forest {
                let best = expected.entry(text.trim()).or_insert(f64::NEG_INFINITY);
                *best = product(used, &weights).ln().max(*best);
            }
            let lines = listed.lines().filter_map(|line| line.split_once('\t'));
            let listed =
                lines.map(|(score, tree)| (score.parse::<f64>().unwrap(), tree)).collect_vec();
            assert!(listed.is_sorted_by(|a, b| a.0 >= b.0));
            let trees = listed.iter().map(|(_, tree)| tree).sorted().collect_vec();
            assert_eq!(
                trees,
                expected.keys().collect_vec(),
                "{}",
                sandbox.read("w/analysis.rules")
            );
            assert!(listed.iter().all(|(score, tree)| (score - expected[tree]).abs() < 0.03));
        }
    }
}

#[test]
fn the_best_tree_of_a_context_free_grammar_is_found_even_with_a_narrow_beam() {
    for Trial { mut rules, sandbox, forests } in trials() {
        rules.iter_mut().for_each(|rule| rule.weight /= 2.0);
        let weights = rules.iter().map(|rule| rule.weight).collect_vec();
        let narrow = with_treebank(&source(&rules, ""), "", "beam: 8");
        let trees = tree(&narrow, &sandbox.read("text.txt"));
        for (tree, forest) in trees.lines().zip_eq(&forests) {
            let score = |(_, used): &Derivation| product(used, &weights).ln();
            let best = forest.iter().map(score).fold(f64::NEG_INFINITY, f64::max);
            let mut winners = forest.iter().filter(|&each| score(each) > best - 0.03);
            assert!(winners.any(|(text, _)| text.trim() == tree), "{tree}\n{}", source(&rules, ""));
        }
    }
}
