//! Reads the body of a transfer or synthesis rule.

use std::f32::consts::LN_2;

use rulebench_engine::body::members;
use rulebench_rules::{
    Attribute, Condition, Cursor, Diagnostic, Keyword, Parsed, Path, Rule, RuleFile, Sign,
    TokenKind, Value, within,
};
use rulebench_text::Symbol;
use rulebench_text::limits::{CONDITION_DEPTH, WINDOW_NODES};

use super::Reach;
use super::rule::{
    Action, Assignment, Item, Material, Output, Recipient, Setting, Slot, Term, Wording,
};

pub const KEYWORDS: &[&str] = &["WORDS", "SURFACE", "_NodeUf", "_Open", "_Set"];

/// Of alternatives that are otherwise equal, the one written first wins.
const LATER: f32 = -0.01;

/// A rule whose conditions have yet to be resolved.
pub(super) struct Draft {
    pub reach: Reach,
    pub slots: Vec<Slot<Condition>>,
    pub condition: Condition,
    pub paths: Vec<Path>,
    pub action: Action,
    pub decision: Symbol,
}

impl Draft {
    pub fn parse(file: &RuleFile, rule: &Rule) -> Parsed<Self> {
        let mut cursor = file.body(rule);
        let reach = match () {
            () if cursor.eat_keyword("WORDS") => Reach::Words,
            () if cursor.eat_keyword("SURFACE") => Reach::Surface,
            () => Reach::Sisters,
        };
        let slots = window(&mut cursor)?;
        let before = Condition::parse_optional(&mut cursor)?;
        if !cursor.eat_keyword(Keyword::Then) {
            cursor.expect(Sign::Arrow)?;
        }
        let start = cursor.span();
        let mut reader =
            Reader { cursor, file, slots: &slots, paths: Vec::new(), action: Action::default() };
        reader.alternatives()?;
        let Reader { mut cursor, paths, action, .. } = reader;
        let written = &file.source()[cursor.since(start).range()];
        let decision = Symbol::new(&itertools::join(written.split_whitespace(), " "));
        let after = Condition::parse_optional(&mut cursor)?;
        cursor.expect_end()?;
        let condition = Condition::All(vec![before, after, rule.guard.clone()]);
        Ok(Self { reach, slots, condition, paths, action, decision })
    }
}

fn window(cursor: &mut Cursor<'_>) -> Parsed<Vec<Slot<Condition>>> {
    let start = cursor.span();
    let mut slots: Vec<Slot<Condition>> = Vec::new();
    while slots.is_empty() || cursor.eat(Sign::Plus) {
        let place = cursor.span();
        let slot = slot(cursor)?;
        if slots.iter().any(|earlier| earlier.number == slot.number) {
            return Err(Diagnostic::error(
                place,
                format!("two nodes are numbered {}", slot.number),
            ));
        }
        slots.push(slot);
        within(WINDOW_NODES, slots.len(), place)?;
    }
    let fault = |message: &str| Err(Diagnostic::error(cursor.since(start), message));
    if slots.iter().all(|slot| slot.is_context || slot.optional) {
        return fault("the window needs a node that is neither context nor optional");
    }
    let runs = slots.chunk_by(|one, next| one.is_context == next.is_context);
    if runs.filter(|run| !run[0].is_context).count() > 1 {
        return fault("context in braces can stand only at the ends of the window");
    }
    Ok(slots)
}

fn slot(cursor: &mut Cursor<'_>) -> Parsed<Slot<Condition>> {
    let is_context = cursor.eat(Sign::OpenBrace);
    let number = cursor.integer("a numbered node such as 0:Cate=n")?;
    let repeats = cursor.eat(Sign::Star);
    let optional = repeats || cursor.eat(Sign::Question);
    let test = if cursor.eat(Sign::Colon) { Condition::parse(cursor)? } else { Condition::ALWAYS };
    if is_context {
        cursor.expect(Sign::CloseBrace)?;
    }
    Ok(Slot { number, test, optional, repeats, is_context })
}

fn plain(material: Material) -> Item {
    Item { material, is_head: false, category: None, wording: None, assignments: Vec::new() }
}

/// Reads what follows the arrow.
struct Reader<'a> {
    cursor: Cursor<'a>,
    file: &'a RuleFile,
    slots: &'a [Slot<Condition>],
    paths: Vec<Path>,
    action: Action,
}

impl Reader<'_> {
    fn alternatives(&mut self) -> Parsed<()> {
        while self.action.outputs.is_empty() || self.cursor.eat_keyword(Keyword::Or) {
            let score = self.cost()? + LATER * self.action.outputs.len() as f32;
            let items = self.items(0)?;
            self.action.outputs.push(Output { items, score });
        }
        Ok(())
    }

    /// `~2`: each point halves the odds.
    fn cost(&mut self) -> Parsed<f32> {
        let costs = self.cursor.eat(Sign::Tilde);
        Ok(if costs { -LN_2 * self.cursor.integer("a cost such as ~2")? as f32 } else { 0.0 })
    }

    fn items(&mut self, depth: usize) -> Parsed<Vec<Item>> {
        within(CONDITION_DEPTH, depth, self.cursor.span())?;
        let mut items = Vec::new();
        loop {
            if self.cursor.eat_keyword("_NodeUf") {
                self.merge(&mut items, depth)?;
            } else if self.cursor.eat_keyword("_Set") {
                self.setting()?;
            } else {
                items.push(self.item(depth)?);
            }
            if !self.cursor.eat(Sign::Plus) {
                return Ok(items);
            }
        }
    }

    fn item(&mut self, depth: usize) -> Parsed<Item> {
        let is_head = self.cursor.eat(Sign::Bang);
        let mut item = Item { is_head, ..self.bare_item(depth)? };
        if self.cursor.eat(Sign::OpenBrace) {
            item.assignments = self.assignments(&mut item.category)?;
            self.cursor.expect(Sign::CloseBrace)?;
        }
        Ok(item)
    }

    fn bare_item(&mut self, depth: usize) -> Parsed<Item> {
        if self.cursor.eat_keyword("_Open") {
            self.cursor.expect(Sign::OpenParen)?;
            let slot = self.consumed_slot()?;
            return self.cursor.expect(Sign::CloseParen).map(|()| plain(Material::Opened(slot)));
        }
        let mut ahead = self.cursor;
        if ahead.integer("").is_ok() {
            let item = plain(Material::Slot(self.consumed_slot()?));
            let wording = self.cursor.eat(Sign::Colon).then(|| self.wording()).transpose()?;
            let changes = |wording: &Wording| {
                !wording.excluded.is_empty() || wording.terms != [(Term::Current, 0.0)]
            };
            return Ok(Item { wording: wording.filter(changes), ..item });
        }
        let mut category = None;
        if self.cursor.peek().is_some_and(|token| token.kind == TokenKind::Word) {
            let name = self.cursor.name("a node, a new word or a phrase")?;
            category = Some(name.text);
            if self.cursor.eat(Sign::OpenParen) {
                if name.text.as_str().starts_with('_') {
                    let message = format!("there is no function `{}`", name.text);
                    return Err(Diagnostic::error(name.span, message)
                        .with_hint("the functions are _NodeUf, _Open and _Set"));
                }
                let items = self.items(depth + 1)?;
                self.cursor.expect(Sign::CloseParen)?;
                return Ok(Item { category, ..plain(Material::NewPhrase(items)) });
            }
            if !self.cursor.eat(Sign::Colon) {
                return Err(Diagnostic::error(
                    name.span,
                    "expected a node, a new word or a phrase",
                )
                .with_hint(format!("to insert the word, put it in quotes: \"{}\"", name.text)));
            }
        }
        Ok(Item { category, wording: Some(self.wording()?), ..plain(Material::NewWord) })
    }

    fn wording(&mut self) -> Parsed<Wording> {
        let mut wording = Wording::default();
        while wording.terms.is_empty() || self.cursor.eat(Sign::Bar) {
            let terms =
                if self.cursor.eat(Sign::Star) { vec![Term::Current] } else { self.terms()? };
            let cost = self.cost()?;
            for term in terms {
                wording.terms.push((term, cost + LATER * wording.terms.len() as f32));
            }
        }
        if self.cursor.eat(Sign::Minus) {
            wording.excluded.extend(members(&mut self.cursor, self.file)?.iter().map(|it| it.text));
        }
        Ok(wording)
    }

    fn terms(&mut self) -> Parsed<Vec<Term>> {
        Ok(match Value::parse(&mut self.cursor)? {
            Value::Path(path) => {
                self.paths.push(path);
                vec![Term::Read(self.paths.len() - 1)]
            }
            value => self.file.members(&value)?.into_iter().map(Term::Literal).collect(),
        })
    }

    fn assignments(&mut self, category: &mut Option<Symbol>) -> Parsed<Vec<Assignment>> {
        let mut assignments = Vec::new();
        loop {
            let feature = self.cursor.name("a feature such as tense=past")?;
            self.cursor.expect(Sign::Equal)?;
            let name = feature.text.as_str();
            // `capital` is a test of the word's spelling, and also how a rule asks for one.
            match Attribute::built_in(name).filter(|built_in| *built_in != Attribute::Capital) {
                Some(Attribute::Pos) => {
                    *category = Some(self.cursor.compound_name("a category")?.text)
                }
                None if !super::OWN_ATTRIBUTES.iter().any(|own| own.eq_ignore_ascii_case(name)) => {
                    let mut values = self.terms()?;
                    while self.cursor.eat(Sign::Bar) {
                        values.extend(self.terms()?);
                    }
                    assignments.push(Assignment { feature: feature.text, values });
                }
                _ => {
                    return Err(Diagnostic::error(feature.span, format!("`{name}` cannot be set"))
                        .with_hint(
                            "to choose a translation, write it after the number: 0:\"word\"",
                        ));
                }
            }
            if !self.cursor.eat(Sign::Comma) {
                return Ok(assignments);
            }
        }
    }

    /// `_Set($, mood=question)`
    fn setting(&mut self) -> Parsed<()> {
        self.cursor.expect(Sign::OpenParen)?;
        let recipient = match () {
            () if self.cursor.eat(Sign::Dollar) => Recipient::Mother,
            () if self.cursor.eat_keyword("top") => Recipient::Top,
            () => Recipient::Slot(self.slot()?),
        };
        self.cursor.expect(Sign::Comma)?;
        let mut category = None;
        let assignments = self.assignments(&mut category)?;
        self.action.settings.push(Setting { recipient, category, assignments });
        self.cursor.expect(Sign::CloseParen)
    }

    /// `_NodeUf(N, 0, 1)` puts the items from node 0 to node 1 under a new node N.
    fn merge(&mut self, items: &mut Vec<Item>, depth: usize) -> Parsed<()> {
        let start = self.cursor.previous();
        self.cursor.expect(Sign::OpenParen)?;
        let category = Some(self.cursor.compound_name("the new node's category")?.text);
        let mut listed = Vec::new();
        while self.cursor.eat(Sign::Comma) {
            let is_head = self.cursor.eat(Sign::Bang);
            let slot = Some(self.consumed_slot()?);
            let holds = |item: &Item| item.flattened().iter().any(|inner| inner.slot() == slot);
            let place = items.iter().position(holds).ok_or_else(|| {
                Diagnostic::error(self.cursor.previous(), "this node is not written before _NodeUf")
                    .with_hint("as in 0:* + 1:* + _NodeUf(N, 0, 1)")
            })?;
            items[place].is_head |= is_head;
            listed.push(place);
        }
        self.cursor.expect(Sign::CloseParen)?;
        let first = listed.iter().min().copied().unwrap_or(0);
        let end = listed.iter().max().map_or(items.len(), |last| last + 1);
        let merged = Material::NewPhrase(items.drain(first..end).collect());
        items.insert(first, Item { category, ..plain(merged) });
        within(CONDITION_DEPTH, depth + nesting(&items[first]), self.cursor.since(start))
    }

    fn slot(&mut self) -> Parsed<usize> {
        let start = self.cursor.span();
        let number = self.cursor.integer("the number of a node")?;
        self.slots.iter().position(|slot| slot.number == number).ok_or_else(|| {
            Diagnostic::error(self.cursor.since(start), format!("the window has no node {number}"))
        })
    }

    fn consumed_slot(&mut self) -> Parsed<usize> {
        let slot = self.slot()?;
        if !self.slots[slot].is_context {
            return Ok(slot);
        }
        Err(Diagnostic::error(
            self.cursor.previous(),
            "this node is context, and stays where it is",
        )
        .with_hint("take its braces away, or change its features with _Set"))
    }
}

fn nesting(item: &Item) -> usize {
    match &item.material {
        Material::NewPhrase(items) => 1 + items.iter().map(nesting).max().unwrap_or(0),
        _ => 0,
    }
}
