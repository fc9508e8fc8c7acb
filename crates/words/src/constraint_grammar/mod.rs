//! Turns a VISL CG-3 grammar into tagging rules, and lists by line whatever it cannot turn.

mod context;
mod formula;
mod grammar;
mod names;
mod parser;
mod set;
mod statement;
mod tag;

use rustc_hash::FxHashSet;
use serde::Serialize;

pub use self::tag::Inventory;

use rulebench_rules::{RuleFile, RuleId, edit};

use self::grammar::{Constraint, Grammar, Section};
use self::names::SetNames;

/// A result, or why the statement is left out.
type Outcome<T> = Result<T, String>;

fn unsupported(what: impl std::fmt::Display) -> String {
    format!("{what} is not supported")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "snake_case")]
pub enum RemarkKind {
    #[strum(to_string = "left out")]
    LeftOut,
    /// The statement was imported, but may not do what its author expects.
    #[strum(to_string = "note")]
    Note,
}

#[derive(Clone, Debug, Serialize)]
pub struct Remark {
    /// Of the grammar, counted from 1.
    pub line: usize,
    pub kind: RemarkKind,
    pub message: String,
}

#[derive(Debug)]
pub struct Import {
    /// Sets and rules, to be added to a rule file.
    pub text: String,
    /// Each rule with its line in the grammar.
    pub rules: Vec<(RuleId, usize)>,
    pub remarks: Vec<Remark>,
}

/// The rules of the grammar `source`, to stand between the two parts of a rule file: named unlike
/// the rules of either, and run after those of the first.
pub fn constraint_grammar(
    source: &str,
    inventory: Inventory<'_>,
    around: [&RuleFile; 2],
) -> Import {
    let Grammar { constraints, delimiters, sections, mut names, remarks, .. } =
        Grammar::read(source, inventory, SetNames::beside(around));
    let first_level = around[0].in_order().last().map_or(0, |rule| rule.level + 1);
    let mut taken: FxHashSet<RuleId> =
        around.iter().flat_map(|file| file.rules()).map(|rule| rule.id).collect();
    let (mut text, mut rules) = (String::new(), Vec::new());
    for Constraint { line, written, name, section, condition, tags, keeps } in constraints {
        let stem = name.replace(|it: char| !it.is_alphanumeric() && !"-_.".contains(it), "-");
        let name = edit::unused_name(&stem, |name| taken.contains(&name));
        taken.insert(name);
        rules.push((name, line));
        let (level, off, manner) = match section {
            Section::Before => (first_level, "", "SWEEP"),
            Section::Numbered(number) => (first_level + number, "", "SWEEP REPEAT"),
            Section::After => (first_level + sections + 1, "", "SWEEP"),
            Section::Never => (first_level, " OFF", "SWEEP"),
        };
        let level = if level == 0 { String::new() } else { format!(" LEVEL {level}") };
        let within = match delimiters.is_empty() {
            true => String::new(),
            false => format!(" WITHIN {}", names.spell(&delimiters)),
        };
        text += &format!(
            "\n# Line {line}: {written}\nRULE {name}{level}{off}\n(*) IF {}\nTHEN {} {} {manner}{within}\n",
            condition.spelled(&mut names),
            if keeps { "KEEP" } else { "NOT" },
            names.spell(&tags),
        );
    }
    Import { text: (names.declarations() + &text).trim_start().to_owned(), rules, remarks }
}
