//! Reads the sets and contextual tests within one statement.

use rulebench_text::limits::{CONDITION_DEPTH, CONTEXT_TESTS, RULE_TOKENS};
use rustc_hash::FxHashMap;

use super::context::{Context, Position, Reach, Test};
use super::formula::Formula;
use super::set::Set;
use super::statement::spelled;
use super::{Inventory, Outcome, unsupported};

/// The sets defined so far. One that was left out has the line of its definition instead.
pub(super) type Sets<'a> = FxHashMap<&'a str, Result<Set, usize>>;

pub(super) struct Parser<'a> {
    rest: &'a [&'a str],
    sets: &'a Sets<'a>,
    inventory: Inventory<'a>,
    /// The tests and brackets in the current context, which bound the depth of recursion.
    tests: usize,
    /// What the grammar's author should know about this statement.
    pub notes: Vec<String>,
    /// The same about its tags, wherever they are used.
    pub tag_notes: Vec<String>,
    /// Why a set in this statement has turned out empty.
    clash: Option<String>,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [&'a str], sets: &'a Sets<'a>, inventory: Inventory<'a>) -> Self {
        let (tests, notes, tag_notes, clash) = Default::default();
        Self { rest: tokens, sets, inventory, tests, notes, tag_notes, clash }
    }

    pub fn peek(&self) -> Option<&'a str> {
        self.rest.first().copied()
    }

    /// The next token, which must be no bracket. `what` names it in the error.
    pub fn word(&mut self, what: &str) -> Outcome<&'a str> {
        let word = self.peek().filter(|&it| it != "(" && it != ")");
        let word = word.ok_or_else(|| self.expected(what))?;
        self.rest = &self.rest[1..];
        Ok(word)
    }

    pub fn eat(&mut self, keyword: &str) -> bool {
        let is_next = self.peek().is_some_and(|token| token.eq_ignore_ascii_case(keyword));
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    pub fn expect(&mut self, sign: &str) -> Outcome<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    pub fn expect_end(&self) -> Outcome<()> {
        self.peek().map_or(Ok(()), |_| Err(self.expected("`;`")))
    }

    fn expected(&self, what: &str) -> String {
        format!("expected {what}, found `{}`", self.peek().unwrap_or(";"))
    }

    /// The cause to give if `part` of the statement can never hold.
    pub fn unmatchable(&self, part: &str) -> String {
        let reason = self.clash.as_ref().map(|clash| format!(", as {clash}"));
        format!("no reading can match {part}{}", reason.unwrap_or_default())
    }

    pub fn tag(&mut self) -> Outcome<Set> {
        let written = self.word("a tag")?;
        self.inventory.set(written, &mut self.tag_notes)
    }

    /// The members of a `LIST`: tags, and tags in brackets that a reading must all have.
    pub fn members(&mut self) -> Outcome<Vec<Set>> {
        let mut members = Vec::new();
        while members.is_empty() || self.peek().is_some() {
            members.push(if self.eat("(") { self.composite()? } else { self.tag()? });
        }
        Ok(members)
    }

    /// Reads from after the opening bracket.
    fn composite(&mut self) -> Outcome<Set> {
        let start = self.rest;
        let mut tags = vec![self.tag()?];
        while !self.eat(")") {
            self.peek().ok_or_else(|| self.expected("`)`"))?;
            tags.push(self.tag()?);
        }
        self.intersection(&tags, &start[..tags.len()])
    }

    fn intersection(&mut self, sets: &[Set], written: &[&str]) -> Outcome<Set> {
        let common = Set::intersection(sets);
        if common.is_empty() && !sets.iter().any(Set::is_empty) {
            let clash = format!("no tag of the gold combines `{}`", spelled(written));
            self.notes.push(clash.clone());
            self.clash = Some(clash);
        }
        bounded(common)
    }

    /// `A + B OR C - D`, in which `OR` binds the least.
    pub fn set(&mut self) -> Outcome<Set> {
        let mut options = Vec::new();
        while options.is_empty() || self.eat("OR") || self.eat("|") {
            let start = self.rest;
            let mut set = self.operand()?;
            loop {
                set = match self.peek() {
                    _ if self.eat("+") => {
                        let both = [set, self.operand()?];
                        self.intersection(&both, &start[..start.len() - self.rest.len()])?
                    }
                    _ if self.eat("-") => {
                        bounded(Set::intersection(&[set, self.operand()?.complement()]))?
                    }
                    Some(sign) if sign.starts_with(['^', '\\', '∩', '∆']) => {
                        let sign = sign.split(' ').next().unwrap_or(sign);
                        return Err(unsupported(format!("the set operator `{sign}`")));
                    }
                    _ => break,
                };
            }
            options.push(set);
        }
        bounded(Set::union(&options))
    }

    fn operand(&mut self) -> Outcome<Set> {
        if self.eat("(") {
            return self.composite();
        }
        let name = self.word("a set")?;
        match self.sets.get(name) {
            Some(Ok(set)) => Ok(set.clone()),
            Some(Err(line)) => Err(format!("it needs the set `{name}`, left out on line {line}")),
            None if name.starts_with("$$") || name.starts_with("&&") => {
                Err(unsupported(format!("the unification `{name}`")))
            }
            None => Err(format!("no set above it is named `{name}`")),
        }
    }

    /// The contexts that end a rule, all of which must hold.
    pub fn contexts(&mut self) -> Outcome<Formula> {
        let mut conditions = Vec::new();
        while self.peek() == Some("(") {
            self.tests = 0;
            conditions.push(self.bracketed()?.condition());
        }
        self.expect_end()?;
        let all = Formula::all(conditions);
        admit(std::iter::once(&all)).map(|()| all)
    }

    fn bracketed(&mut self) -> Outcome<Context> {
        self.expect("(")?;
        let context = self.context()?;
        self.expect(")").map(|()| context)
    }

    fn context(&mut self) -> Outcome<Context> {
        self.tests += 1;
        CONTEXT_TESTS.admit(self.tests).map_err(|limit| format!("it is {limit}"))?;
        if self.eat("NEGATE") {
            return Ok(Context::Negated(Box::new(self.context()?)));
        }
        if self.peek() != Some("(") {
            return self.test().map(|test| Context::Test(Box::new(test)));
        }
        let mut options = vec![self.bracketed()?];
        while self.eat("OR") {
            options.push(self.bracketed()?);
        }
        if self.eat("LINK") {
            return Err(unsupported("`LINK` after tests in brackets"));
        }
        Ok(Context::Either(options))
    }

    fn test(&mut self) -> Outcome<Test> {
        let is_negative = self.eat("NOT");
        let written = self.word("a position")?;
        let position = Position::parse(written).ok_or_else(|| match written.starts_with("T:") {
            true => unsupported(format!("the template `{written}`")),
            false => unsupported(format!("the position `{written}`")),
        })?;
        let set = self.set()?;
        let careful_barrier = self.eat("CBARRIER").then(|| self.set()).transpose()?;
        let barrier = self.eat("BARRIER").then(|| self.set()).transpose()?;
        let link = self.eat("LINK").then(|| self.context()).transpose()?;
        let mut barrier = barrier.map(|barrier| barrier.matches());
        let negates_scan = is_negative && position.scans();
        if negates_scan && link.is_some() {
            return Err(unsupported("`LINK` after a scan with `NOT`"));
        }
        let is_odd_scan =
            position.reach == Reach::AnyMatch || position.offset == 0 || careful_barrier.is_some();
        if is_negative && position.is_careful || negates_scan && is_odd_scan {
            self.notes.push(format!(
                "`NOT {written}` is taken as the opposite of `{written}`, which vislcg3 does not \
                 always give; `NEGATE` means that in both"
            ));
        } else if negates_scan && let Some(stop) = barrier.take() {
            self.notes.push(
                "as in vislcg3, `NOT` inverts the barrier too; `NEGATE` may be meant".to_owned(),
            );
            barrier = Some(stop.negated());
        }
        let careful_barrier = careful_barrier.map(|barrier| barrier.matches_carefully());
        let barrier = Formula::any(barrier.into_iter().chain(careful_barrier));
        Ok(Test { is_negative, position, set, barrier, link })
    }
}

pub(super) fn bounded(set: Set) -> Outcome<Set> {
    admit(set.formulas()).map(|()| set)
}

/// Sets built from sets can double with each line, and must still fit into a rule.
fn admit<'f>(mut formulas: impl Iterator<Item = &'f Formula>) -> Outcome<()> {
    let fits = |it: &Formula| RULE_TOKENS.admit(it.size()).and(CONDITION_DEPTH.admit(it.depth()));
    formulas.try_for_each(fits).map_err(|limit| format!("it is {limit}"))
}
