//! Reads the body of a dependency rule: `VERB [relations] [TO places] [AS relations] [IF condition]`.

use itertools::Itertools;
use rulebench_engine::Snippet;
use rulebench_engine::body::{conjuncts, finish, members};
use rulebench_rules::{
    Condition, Cursor, Diagnostic, Keyword, Name, Offsets, Parsed, Path, Rule, RuleFile, Scope,
    Sign, Step, Test, Value,
};
use rulebench_text::Symbol;
use strum::IntoEnumIterator;

use super::context::{OWN_ATTRIBUTES, Own, Role};
use super::decision::{Relations, Verb};
use super::rule::{DependencyRule, Place, Tests};
use crate::dependency::model::treebank::Treebank;
use crate::dependency::parsing::set::Set;

pub const TO: &str = "TO";
pub const AS: &str = "AS";
const ROOT: &str = "ROOT";
const ANY: &str = "ANY";
pub const KEYWORDS: &[&str] = &["ATTACH", "FORBID", "REATTACH", "RELABEL", TO, AS, ROOT, ANY];

pub const SNIPPETS: &[Snippet] = &[
    Snippet { title: "Attach to a neighbour", body: "ATTACH TO [-1] AS case\nIF word=的" },
    Snippet {
        title: "Attach to the nearest fitting word",
        body: "ATTACH TO [+1..] AS nummod\nIF pos=NUM, gov.pos=NOUN, between.pos!=PUNCT",
    },
    Snippet { title: "Forbid a governor", body: "FORBID\nIF gov.pos=PUNCT" },
    Snippet { title: "Forbid a relation", body: "FORBID TO [..-1] AS nsubj" },
    Snippet { title: "Move a word up", body: "REATTACH advmod TO grand\nIF head.rel=xcomp" },
    Snippet {
        title: "Change a relation",
        body: "RELABEL nmod AS obl\nIF gov.pos=VERB, child.rel=case",
    },
];

pub fn scope<'a>(file: &'a RuleFile, treebank: &'a Treebank) -> Scope<'a> {
    Scope {
        file,
        anchors: Role::NAMES,
        own_attributes: OWN_ATTRIBUTES,
        tags: treebank.tags(),
        features: treebank.resources.features_with_readings(),
    }
}

/// The rules of `file` that are sound and switched on, in running order.
pub fn compile(file: &RuleFile, treebank: &Treebank) -> (Vec<DependencyRule>, Vec<Diagnostic>) {
    file.compile_with_weighed(|rule, warnings| compile_rule(rule, file, treebank, warnings))
}

fn compile_rule(
    rule: &Rule,
    file: &RuleFile,
    treebank: &Treebank,
    warnings: &mut Vec<Diagnostic>,
) -> Parsed<DependencyRule> {
    let scope = scope(file, treebank);
    let mut reader =
        Reader { cursor: file.body(rule), file, known: treebank.relations(), warnings };
    let leading = reader.leading_condition()?;
    let verb = reader.verb()?;
    let from = reader.present_relations(verb)?;
    let start = reader.cursor.span();
    let mut places = reader.places(verb)?;
    let mut relations = reader.new_relations(verb)?;
    let roots = treebank.root_relations();
    let governors = relations.iter().map(|&name| roots.governors(name)).reduce(|a, b| a | b);
    let governors = governors.unwrap_or(Set::ALL);
    if roots.mean_root(&relations) {
        if places == [Place::ANYWHERE] {
            places = vec![Place::Root];
        }
        // The model has no other relation to choose there, so it must avoid the arc itself.
        if verb == Verb::Forbid {
            relations.clear();
        }
    }
    if !places.iter().any(|place| place.can_reach(governors)) {
        let message = "the treebank has no such arc, so the rule cannot fire";
        let hint =
            "the governor of the sentence has a relation of its own, and no other word has it";
        reader
            .warnings
            .push(Diagnostic::warning(reader.cursor.since(start), message).with_hint(hint));
    }
    let condition = Condition::All(vec![leading, Condition::parse_optional(&mut reader.cursor)?]);
    finish(reader.cursor)?;
    for test in tests_in(&condition).into_iter().chain(tests_in(&rule.guard)) {
        reader.check_values(test)?;
    }
    let tests = split(&condition, &scope, warnings)?;
    let guard = scope.compile(&rule.guard, warnings)?;
    let Rule { id, weighed, .. } = *rule;
    Ok(DependencyRule { id, verb, from, places, relations, governors, tests, guard, weighed })
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    file: &'a RuleFile,
    /// The gold's relations; empty if there is no telling.
    known: &'a [Symbol],
    warnings: &'a mut Vec<Diagnostic>,
}

impl Reader<'_> {
    /// `IF condition THEN`, as the other stages write it.
    fn leading_condition(&mut self) -> Parsed<Condition> {
        if !self.cursor.eat_keyword(Keyword::If) {
            return Ok(Condition::ALWAYS);
        }
        let condition = Condition::parse(&mut self.cursor)?;
        self.cursor.expect_keyword(Keyword::Then)?;
        Ok(condition)
    }

    fn verb(&mut self) -> Parsed<Verb> {
        let verb = Verb::iter().find(|&verb| self.cursor.eat_keyword(<&str>::from(verb)));
        verb.ok_or_else(|| self.expected("ATTACH, FORBID, REATTACH or RELABEL", KEYWORDS))
    }

    fn expected(&self, what: &str, known: &[&str]) -> Diagnostic {
        let typed = self.cursor.peek().map_or("", |token| token.text(self.cursor.source()));
        self.cursor.expected(what).suggesting(typed, known.iter().copied())
    }

    fn at_clause(&self) -> bool {
        self.cursor.peek().is_none()
            || [TO, AS, "IF", "ENDIF"].iter().any(|word| self.cursor.at_keyword(word))
            || [Sign::OpenBracket, Sign::Dot].into_iter().any(|sign| self.cursor.at(sign))
    }

    fn present_relations(&mut self, verb: Verb) -> Parsed<Relations> {
        if verb.selects() || self.at_clause() || self.cursor.eat(Sign::Star) {
            return Ok(Relations::new());
        }
        self.relations()
    }

    fn places(&mut self, verb: Verb) -> Parsed<Vec<Place>> {
        if verb == Verb::Relabel {
            return Ok(vec![Place::Held(Role::Head)]);
        }
        if !self.cursor.eat_keyword(TO) && !self.cursor.at(Sign::OpenBracket) {
            return match self.at_clause() {
                true => Ok(vec![Place::ANYWHERE]),
                false => Err(self
                    .cursor
                    .expected("TO, AS or IF")
                    .with_hint("write it like ATTACH TO [-1] AS case IF word=的")),
            };
        }
        let mut places = vec![self.place()?];
        while self.cursor.eat(Sign::Bar) {
            places.push(self.place()?);
        }
        Ok(places)
    }

    fn place(&mut self) -> Parsed<Place> {
        const NAMED: [(&str, Place); 6] = [
            (ROOT, Place::Root),
            (ANY, Place::ANYWHERE),
            ("head", Place::Held(Role::Head)),
            ("grand", Place::Held(Role::Grand)),
            ("child", Place::Held(Role::Child)),
            ("sibling", Place::Held(Role::Sibling)),
        ];
        if self.cursor.at(Sign::OpenBracket) {
            return Offsets::parse(&mut self.cursor).map(Place::Around);
        }
        let named = NAMED.iter().find(|(name, _)| self.cursor.eat_keyword(name));
        let what = "a place: [-1], [+1..], ANY, ROOT, head, grand, child or sibling";
        named
            .map(|(_, place)| *place)
            .ok_or_else(|| self.expected(what, &NAMED.map(|(name, _)| name)))
    }

    fn new_relations(&mut self, verb: Verb) -> Parsed<Relations> {
        if !self.cursor.eat_keyword(AS) && !self.cursor.eat(Sign::Arrow) {
            return match verb {
                Verb::Relabel => Err(self.cursor.expected("AS and the new relation")),
                _ => Ok(Relations::new()),
            };
        }
        let start = self.cursor.span();
        let relations = self.relations()?;
        if relations.len() > 1 && verb != Verb::Forbid {
            return Err(Diagnostic::error(
                self.cursor.since(start),
                "an arc has only one relation",
            )
            .with_hint("name one, or leave out AS to let the model choose"));
        }
        Ok(relations)
    }

    /// `nsubj|nsubj:pass|@core`
    fn relations(&mut self) -> Parsed<Relations> {
        if self.at_clause() {
            return Err(self.cursor.expected("a relation"));
        }
        let relations = members(&mut self.cursor, self.file)?;
        for &relation in &relations {
            // It would be written into a column of CoNLL-U.
            if relation.text.is_empty() || relation.text.as_str().contains(char::is_whitespace) {
                return Err(Diagnostic::error(relation.span, "a relation is one word"));
            }
            self.check_relation(relation);
        }
        Ok(relations.iter().map(|relation| relation.text).unique().collect())
    }

    fn check_relation(&mut self, relation: Name) {
        if !self.known.is_empty() && !self.known.contains(&relation.text) {
            let message = format!("`{}` is not among the treebank's relations", relation.text);
            let known = self.known.iter().map(|name| name.as_str());
            self.warnings.push(
                Diagnostic::warning(relation.span, message)
                    .suggesting(relation.text.as_str(), known),
            );
        }
    }

    /// Finds the values that the stage's own attributes can never have.
    fn check_values(&mut self, test: &Test) -> Parsed<()> {
        let Some(tested) = tested_attribute(&test.path) else { return Ok(()) };
        for value in &test.values {
            for text in self.file.members(value).unwrap_or_default() {
                let (is_possible, wanted) = match tested {
                    Own::Relation => {
                        self.check_relation(Name { text, span: value.span() });
                        continue;
                    }
                    Own::Attached => (matches!(text.as_str(), "yes" | "no"), "yes or no"),
                    Own::Side => (matches!(text.as_str(), "left" | "right"), "left or right"),
                    Own::Distance => (text.as_str().parse::<u32>().is_ok(), "a number"),
                };
                if !is_possible {
                    return Err(Diagnostic::error(
                        value.span(),
                        format!("expected {wanted}, found `{text}`"),
                    ));
                }
            }
        }
        Ok(())
    }
}

fn tests_in(condition: &Condition) -> Vec<&Test> {
    match condition {
        Condition::All(parts) | Condition::Any(parts) => parts.iter().flat_map(tests_in).collect(),
        Condition::Not(inner) => tests_in(inner),
        Condition::Test(test) => vec![test],
        Condition::Scan { sought, barrier, .. } => {
            [sought].into_iter().chain(barrier).flat_map(|inner| tests_in(inner)).collect()
        }
    }
}

fn tested_attribute(path: &Path) -> Option<Own> {
    let Step::Name(name) = path.steps.last()? else { return None };
    name.text.as_str().parse().ok()
}

/// Which of the two words must be known before a test can be tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Subject {
    Word,
    Governor,
    Pair,
}

impl Subject {
    fn and(self, other: Self) -> Self {
        if self == other { self } else { Self::Pair }
    }

    /// `base` is the subject of a path that names no word.
    fn of_path(path: &Path, base: Self) -> Self {
        let role = match path.steps.first() {
            Some(Step::Name(name)) => Role::named(name.text.as_str()),
            _ => None,
        };
        match (role, tested_attribute(path)) {
            (Some(Role::Between | Role::Sibling), _) | (_, Some(Own::Side | Own::Distance)) => {
                Self::Pair
            }
            (Some(Role::Governor), _) => Self::Governor,
            (Some(_), _) => Self::Word,
            (None, _) => base,
        }
    }

    fn of(condition: &Condition, base: Self) -> Self {
        match condition {
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().map(|part| Self::of(part, base)).reduce(Self::and).unwrap_or(base)
            }
            Condition::Not(inner) => Self::of(inner, base),
            Condition::Test(test) => {
                test.values.iter().fold(Self::of_path(&test.path, base), |all, value| match value {
                    Value::Path(path) => all.and(Self::of_path(path, base)),
                    _ => all,
                })
            }
            Condition::Scan { range, sought, barrier } => {
                let base = Self::of_path(range, base);
                [sought]
                    .into_iter()
                    .chain(barrier)
                    .fold(base, |all, inner| all.and(Self::of(inner, base)))
            }
        }
    }
}

fn split(
    condition: &Condition,
    scope: &Scope<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Parsed<Tests> {
    let mut about = |subject: Subject| {
        let parts = conjuncts(condition).into_iter();
        let parts = parts.filter(|part| Subject::of(part, Subject::Word) == subject);
        scope.compile(&Condition::All(parts.cloned().collect()), warnings)
    };
    Ok(Tests {
        of_word: about(Subject::Word)?,
        of_governor: about(Subject::Governor)?,
        of_pair: about(Subject::Pair)?,
    })
}
