//! Goes through a CG-3 grammar's statements, and keeps what each one defines.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::formula::Formula;
use super::names::SetNames;
use super::parser::{Parser, Sets, bounded};
use super::set::Set;
use super::statement::{Statement, spelled, statements};
use super::{Inventory, Outcome, Remark, RemarkKind, unsupported};

/// The names under which a grammar can use its delimiters as sets.
const DELIMITER_SET: &str = "_S_DELIMITERS_";
const SOFT_DELIMITER_SET: &str = "_S_SOFT_DELIMITERS_";
/// Settings that concern only what is not imported.
const IDLE_SETTINGS: [&str; 6] =
    ["MAPPING-PREFIX", "OPTIONS", "PREFERRED-TARGETS", "STATIC-SETS", "STRICT-TAGS", "SUBREADINGS"];
/// Rule options that change nothing for rules that select and remove within one window.
const HARMLESS_OPTIONS: [&str; 4] = ["SAFE", "NEAREST", "ALLOWLOOP", "ITERATE"];
const OTHER_OPTIONS: [&str; 14] = [
    "UNSAFE",
    "NOITERATE",
    "REPEAT",
    "DELAYED",
    "IMMEDIATE",
    "IGNORED",
    "LOOKDELETED",
    "LOOKDELAYED",
    "KEEPORDER",
    "VARYORDER",
    "REMEMBERX",
    "UNMAPLAST",
    "ENCL_ANY",
    "SUB",
];

/// When a rule runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Before,
    /// Counted from 1. It is repeated, with those before it, until nothing changes.
    Numbered(i32),
    After,
    Never,
}

pub(super) struct Constraint {
    pub line: usize,
    /// As the grammar has it.
    pub written: String,
    pub name: String,
    pub section: Section,
    pub condition: Formula,
    pub tags: Vec<String>,
    /// Whether the tags stay, rather than go.
    pub keeps: bool,
}

pub(super) struct Grammar<'a> {
    pub constraints: Vec<Constraint>,
    pub delimiters: Vec<String>,
    pub sections: i32,
    pub names: SetNames,
    pub remarks: Vec<Remark>,
    sets: Sets<'a>,
    inventory: Inventory<'a>,
    section: Section,
    /// What has been said about tags, which is said at their first use only.
    tag_notes: FxHashSet<String>,
}

impl<'a> Grammar<'a> {
    pub fn read(source: &'a str, inventory: Inventory<'a>, names: SetNames) -> Self {
        let (constraints, delimiters, remarks, sets, tag_notes) = Default::default();
        let (sections, section) = (0, Section::Before);
        let mut grammar = Self {
            constraints,
            delimiters,
            sections,
            names,
            remarks,
            sets,
            inventory,
            section,
            tag_notes,
        };
        let all = with_lists_completed(statements(source));
        for statement in all.iter().take_while(|it| !it.tokens[0].eq_ignore_ascii_case("END")) {
            if let Err(cause) = grammar.take(statement) {
                grammar.remark(statement, RemarkKind::LeftOut, cause);
            }
        }
        grammar
    }

    fn remark(&mut self, statement: &Statement<'_>, kind: RemarkKind, message: String) {
        self.remarks.push(Remark { line: statement.line, kind, message });
    }

    fn take(&mut self, statement: &Statement<'a>) -> Outcome<()> {
        let after_word_form = statement.tokens.iter().find(|token| !token.starts_with('"'));
        let keyword = after_word_form.and_then(|token| token.split(':').next());
        let keyword = keyword.unwrap_or_default().to_ascii_uppercase();
        match keyword.as_str() {
            "SETS" => {}
            "BEFORE-SECTIONS" | "MAPPINGS" | "CORRECTIONS" => self.section = Section::Before,
            "AFTER-SECTIONS" => self.section = Section::After,
            "NULL-SECTION" => self.section = Section::Never,
            "SECTION" | "CONSTRAINTS" => {
                self.sections += 1;
                self.section = Section::Numbered(self.sections);
            }
            "LIST" | "SET" => self.define(statement, keyword == "LIST")?,
            "DELIMITERS" => self.delimit(statement)?,
            "SOFT-DELIMITERS" => {
                self.delimiter_set(statement, SOFT_DELIMITER_SET)?;
                let note = "long windows are not cut, so `SOFT-DELIMITERS` has no effect";
                self.remark(statement, RemarkKind::Note, note.to_owned());
            }
            idle if IDLE_SETTINGS.contains(&idle) && statement.is_closed => {
                let note = format!("`{idle}` has no effect on the imported rules");
                self.remark(statement, RemarkKind::Note, note);
            }
            "SELECT" | "REMOVE" => self.constrain(statement, keyword == "SELECT")?,
            "" => return Err("expected a keyword such as SELECT or LIST".to_owned()),
            _ => return Err(unsupported(format!("`{keyword}`"))),
        }
        Ok(())
    }

    /// Reads the whole of `statement` with `read`, and keeps its notes if that works.
    fn parse<T>(
        &mut self,
        statement: &Statement<'a>,
        read: impl FnOnce(&mut Parser<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        if !statement.is_closed {
            return Err("it lacks its `;`".to_owned());
        }
        let mut parser = Parser::new(&statement.tokens, &self.sets, self.inventory);
        let result = read(&mut parser)?;
        parser.expect_end()?;
        let Parser { notes, mut tag_notes, .. } = parser;
        tag_notes.retain(|note| self.tag_notes.insert(note.clone()));
        for note in tag_notes.into_iter().chain(notes.into_iter().unique()) {
            self.remark(statement, RemarkKind::Note, note);
        }
        Ok(result)
    }

    fn define(&mut self, statement: &Statement<'a>, is_list: bool) -> Outcome<()> {
        let name = *statement.tokens.get(1).ok_or("the set has no name")?;
        if self.sets.contains_key(name) {
            return Err(format!("the set `{name}` is already defined"));
        }
        let set = self.parse(statement, |parser| {
            parser.word("LIST or SET")?;
            parser.word("the set's name")?;
            parser.expect("=")?;
            if is_list { bounded(Set::union(&parser.members()?)) } else { parser.set() }
        });
        if let Ok(Formula::Atom(list)) = set.as_ref().map(Set::matches) {
            self.names.offer(name, &list.values);
        }
        self.sets.insert(name, set.clone().map_err(|_| statement.line));
        set.map(drop)
    }

    /// Defines the set `name`, and gives its members.
    fn delimiter_set(&mut self, statement: &Statement<'a>, name: &'a str) -> Outcome<Vec<Set>> {
        let members = self.parse(statement, |parser| {
            parser.word("DELIMITERS")?;
            parser.expect("=")?;
            parser.members()
        })?;
        self.sets.insert(name, Ok(Set::union(&members)));
        Ok(members)
    }

    fn delimit(&mut self, statement: &Statement<'a>) -> Outcome<()> {
        let members = self.delimiter_set(statement, DELIMITER_SET)?;
        let word_of = |member: &Set| match member.matches() {
            Formula::Atom(mut atom) if atom.attribute == "word" => {
                atom.values.pop().filter(|value| !value.starts_with('/'))
            }
            _ => None,
        };
        self.delimiters = members.iter().filter_map(word_of).collect();
        self.names.offer("delimiters", &self.delimiters);
        if self.delimiters.len() < members.len() {
            return Err(unsupported("a delimiter other than a plain word form"));
        }
        Ok(())
    }

    fn constrain(&mut self, statement: &Statement<'a>, selects: bool) -> Outcome<()> {
        let (line, section) = (statement.line, self.section);
        let constraint = self.parse(statement, |parser| {
            let has_word_form = parser.peek().is_some_and(|token| token.starts_with('"'));
            let word_form = has_word_form.then(|| parser.tag()).transpose()?;
            let keyword = parser.word("SELECT or REMOVE")?;
            let name = match keyword.split_once(':') {
                Some((_, name)) if !name.is_empty() => name.to_owned(),
                _ => format!("{}-{line}", if selects { "select" } else { "remove" }),
            };
            skip_options(parser)?;
            parser.eat("TARGET");
            let target = parser.set()?;
            if target.is_empty() {
                return Err(parser.unmatchable("its target"));
            }
            let target = target.as_target()?;
            parser.eat("IF");
            let own = word_form.map(|form| form.matches()).into_iter();
            let condition = Formula::all(own.chain([target.is_present(), parser.contexts()?]));
            if condition == Formula::FALSE {
                return Err(parser.unmatchable("one of its contexts"));
            }
            let (written, keeps) = (spelled(&statement.tokens), selects != target.is_inverted);
            Ok(Constraint { line, written, name, section, condition, tags: target.tags, keeps })
        })?;
        self.constraints.push(constraint);
        Ok(())
    }
}

fn skip_options(parser: &mut Parser<'_>) -> Outcome<()> {
    while HARMLESS_OPTIONS.iter().any(|option| parser.eat(option)) {}
    let next = parser.peek().unwrap_or_default();
    match OTHER_OPTIONS.contains(&next.split(':').next().unwrap_or(next)) {
        true => Err(unsupported(format!("the option `{next}`"))),
        false => Ok(()),
    }
}

/// `LIST name += ...` counts for the rules above it too, so its members go into the definition.
fn with_lists_completed(all: Vec<Statement<'_>>) -> Vec<Statement<'_>> {
    let defines = |statement: &Statement<'_>, sign: &str| {
        let is_list = statement.is_closed && statement.tokens[0].eq_ignore_ascii_case("LIST");
        is_list && statement.tokens.get(2) == Some(&sign)
    };
    let mut completed: Vec<Statement<'_>> = Vec::new();
    for statement in all {
        let extended = defines(&statement, "+=").then(|| {
            completed.iter_mut().find(|it| defines(it, "=") && it.tokens[1] == statement.tokens[1])
        });
        match extended.flatten() {
            Some(definition) => definition.tokens.extend(&statement.tokens[3..]),
            None => completed.push(statement),
        }
    }
    completed
}
