//! A rule file: its sets, and its rules with their headers, guards and examples.

use std::cmp::Reverse;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rulebench_text::limits::RULE_TOKENS;
use rulebench_text::{Order, Span, Symbol};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::layout::{extent, is_weighed_option, split_before, starts_block, starts_clause};
use crate::{
    Condition, Cursor, Diagnostic, Keyword, Name, Parsed, Sign, Token, TokenKind, Value, lex,
    within,
};

/// A rule's name, which identifies it within its stage however the file is reordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct RuleId(pub Symbol);

impl RuleId {
    pub fn new(name: &str) -> Self {
        Self(Symbol::new(name))
    }

    pub fn as_str(self) -> &'static str {
        self.0.as_str()
    }
}

impl fmt::Display for RuleId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// `EXAMPLE "input" => "expected"`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    pub input: String,
    pub expected: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub id: RuleId,
    /// The rule's whole lines, with the comment lines just above it.
    pub span: Span,
    pub name_span: Span,
    /// From `RULE` to the last option after the name.
    pub header_span: Span,
    /// The `OFF` that switches the rule off.
    pub off: Option<Span>,
    /// Whether the rule is evidence for the model, and not obeyed.
    pub weighed: bool,
    pub level: i32,
    pub priority: i32,
    /// The `WHERE` and `UNLESS` clauses as one condition. Where it fails, the rule does nothing.
    pub guard: Condition,
    pub examples: Vec<Example>,
    /// Changes with the rule's meaning and its sets, but not with comments, layout or examples.
    pub fingerprint: u64,
    /// Where a new `WHERE` or `UNLESS` clause belongs.
    pub(super) logic_end: u32,
    /// Each `WEIGHED` in the header.
    pub(super) weighed_spans: Vec<Span>,
    pub(super) body: Vec<Token>,
    well_formed: bool,
}

/// The text of a rule file and what it declares. The text is the truth: edits change the text.
#[derive(Clone, Debug, Default)]
pub struct RuleFile {
    source: Arc<str>,
    rules: Vec<Rule>,
    places: FxHashMap<RuleId, usize>,
    sets: Vec<(Symbol, Vec<Symbol>)>,
    diagnostics: Vec<Diagnostic>,
}

impl RuleFile {
    pub fn parse(source: &str) -> Self {
        let mut file = Self { source: source.into(), ..Self::default() };
        let all = lex(source);
        let tokens: Vec<Token> =
            all.iter().copied().filter(|token| token.kind != TokenKind::Comment).collect();
        let blocks = split_before(&tokens, |rest| starts_block(source, rest));
        // Sets first, so that a rule can use one that is declared below it.
        for block in blocks.iter().filter(|block| block[0].is_word(source, Keyword::Set)) {
            if let Err(error) = file.add_set(Cursor::new(source, &block[1..], block[0].span)) {
                file.diagnostics.push(error);
            }
        }
        for block in blocks.iter().filter(|block| !block[0].is_word(source, Keyword::Set)) {
            if block[0].is_word(source, Keyword::Rule) {
                file.add_rule(block, extent(source, &all, block));
            } else {
                file.diagnostics
                    .push(Cursor::new(source, block, block[0].span).expected("RULE and a name"));
            }
        }
        file
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    /// Every rule as written, faulty and switched-off ones too.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub fn rule(&self, id: RuleId) -> Option<&Rule> {
        self.places.get(&id).map(|&place| &self.rules[place])
    }

    /// The rules by level, then priority, then as written.
    pub fn in_order(&self) -> Vec<&Rule> {
        let mut rules: Vec<&Rule> = self.rules.iter().collect();
        rules.order_by_key(|rule| (rule.level, Reverse(rule.priority)));
        rules
    }

    /// The header options that make a rule at the end of the file run after all others.
    pub fn options_to_run_last(&self) -> String {
        let last = self.in_order().pop();
        match last.map_or(0, |rule| rule.level + i32::from(rule.priority < 0)) {
            0 => String::new(),
            level => format!("LEVEL {level}"),
        }
    }

    pub fn text(&self, rule: &Rule) -> &str {
        &self.source[rule.span.range()]
    }

    /// What the stage has to parse: the rule without its header, guards and examples.
    pub fn body<'a>(&'a self, rule: &'a Rule) -> Cursor<'a> {
        Cursor::new(&self.source, &rule.body, rule.header_span)
    }

    pub fn set(&self, name: Symbol) -> Option<&[Symbol]> {
        self.sets
            .iter()
            .find(|(declared, _)| *declared == name)
            .map(|(_, members)| members.as_slice())
    }

    pub fn set_names(&self) -> impl Iterator<Item = Symbol> {
        self.sets.iter().map(|(name, _)| *name)
    }

    /// The words that `value` stands for, if it is a word or a set.
    pub fn members(&self, value: &Value) -> Parsed<Vec<Symbol>> {
        match value {
            Value::Literal(name) => Ok(vec![name.text]),
            Value::Set(name) => self.set(name.text).map(<[Symbol]>::to_vec).ok_or_else(|| {
                Diagnostic::error(name.span, format!("no set is named `{}`", name.text))
                    .with_hint(format!("declare it with SET {} = ...", name.text))
                    .suggesting(name.text.as_str(), self.set_names().map(Symbol::as_str))
            }),
            Value::Regex(..) | Value::Path(_) => {
                Err(Diagnostic::error(value.span(), "only words and sets can stand here"))
            }
        }
    }

    /// Compiles each well-formed rule with the stage's `compile`, which may add warnings. Gives the
    /// rules that are sound and switched on, in running order, and all the file's diagnostics.
    pub fn compile<T>(
        &self,
        mut compile: impl FnMut(&Rule, &mut Vec<Diagnostic>) -> Parsed<T>,
    ) -> (Vec<T>, Vec<Diagnostic>) {
        self.compile_with_weighed(|rule, warnings| match rule.weighed_spans.first() {
            Some(&span) => Err(Diagnostic::error(span, "this stage's rules cannot be weighed")
                .with_hint("WEIGHED is for segmentation, tagging and dependency; take it out")),
            None => compile(rule, warnings),
        })
    }

    /// [`RuleFile::compile`] for a stage whose rules can be `WEIGHED`.
    pub fn compile_with_weighed<T>(
        &self,
        mut compile: impl FnMut(&Rule, &mut Vec<Diagnostic>) -> Parsed<T>,
    ) -> (Vec<T>, Vec<Diagnostic>) {
        let mut diagnostics = self.diagnostics.clone();
        let mut compiled = Vec::new();
        for rule in self.in_order().into_iter().filter(|rule| rule.well_formed) {
            let mut found = Vec::new();
            match compile(rule, &mut found) {
                Ok(result) => compiled.extend(rule.off.is_none().then_some(result)),
                Err(error) => found.push(error),
            }
            diagnostics
                .extend(found.into_iter().map(|found| Diagnostic { rule: Some(rule.id), ..found }));
        }
        diagnostics.order_by_key(|diagnostic| diagnostic.span);
        (compiled, diagnostics)
    }

    fn add_set(&mut self, mut cursor: Cursor<'_>) -> Parsed<()> {
        let name = cursor.compound_name("the set's name")?;
        if self.set(name.text).is_some() {
            return Err(Diagnostic::error(
                name.span,
                format!("the set `{}` is declared twice", name.text),
            ));
        }
        cursor.expect(Sign::Equal)?;
        let mut members = Vec::new();
        while members.is_empty() || cursor.peek().is_some() {
            members.extend(self.members(&Value::parse(&mut cursor)?)?);
            within(RULE_TOKENS, members.len(), name.span)?;
            let _ = cursor.eat(Sign::Bar) || cursor.eat(Sign::Comma);
        }
        self.sets.push((name.text, members));
        Ok(())
    }

    fn add_rule(&mut self, block: &[Token], span: Span) {
        let source = Arc::clone(&self.source);
        let mut cursor = Cursor::new(&source, &block[1..], block[0].span);
        let name = rule_name(&mut cursor);
        let written = name
            .as_ref()
            .map_or(Name { text: "unnamed".into(), span: block[0].span }, |name| *name);
        let mut rule = Rule {
            id: self.unused_id(written.text),
            span,
            name_span: written.span,
            header_span: block[0].span.cover(written.span),
            off: None,
            weighed: false,
            level: 0,
            priority: 0,
            guard: Condition::ALWAYS,
            examples: Vec::new(),
            fingerprint: 0,
            logic_end: written.span.end,
            weighed_spans: Vec::new(),
            body: Vec::new(),
            well_formed: true,
        };
        let parsed = name.and_then(|name| {
            let fault = |message: String| Diagnostic::error(name.span, message);
            within(RULE_TOKENS, block.len(), name.span)?;
            options(&mut cursor, &mut rule)?;
            self.clauses(cursor.rest(), &mut rule)?;
            if rule.id.0 == name.text {
                return Ok(());
            }
            Err(fault(format!("another rule is already named `{}`", name.text))
                .with_hint("rename one of them"))
        });
        if let Err(error) = parsed {
            rule.well_formed = false;
            self.diagnostics.push(Diagnostic { rule: Some(rule.id), ..error });
        }
        self.places.insert(rule.id, self.rules.len());
        self.rules.push(rule);
    }

    /// A second rule of one name is listed with its place in the file, as `name#7`.
    fn unused_id(&self, name: Symbol) -> RuleId {
        if self.rule(RuleId(name)).is_none() {
            return RuleId(name);
        }
        RuleId::new(&format!("{name}#{}", self.rules.len() + 1))
    }

    fn clauses(&self, tokens: &[Token], rule: &mut Rule) -> Parsed<()> {
        let source = self.source();
        let mut hasher = xxhash_rust::xxh3::Xxh3::new();
        let mut guards = Vec::new();
        let clauses =
            split_before(tokens, |rest| starts_clause(source, tokens, tokens.len() - rest.len()));
        for (index, clause) in clauses.into_iter().enumerate() {
            let mut cursor = Cursor::new(source, clause, rule.header_span);
            if index > 0 && cursor.eat_keyword(Keyword::Example) {
                rule.examples.push(example(cursor, clause[0].span)?);
                continue;
            }
            self.hash_meaning(clause, &mut hasher);
            rule.logic_end = clause[clause.len() - 1].span.end;
            if index == 0 {
                rule.body = clause.to_vec();
                continue;
            }
            let excepts =
                cursor.advance().is_some_and(|token| token.is_word(source, Keyword::Unless));
            let condition = Condition::parse(&mut cursor)?;
            cursor.expect_end()?;
            guards.push(if excepts { Condition::Not(Box::new(condition)) } else { condition });
        }
        rule.guard = Condition::All(guards);
        if rule.weighed {
            Keyword::Weighed.as_ref().hash(&mut hasher);
        }
        rule.fingerprint = hasher.finish();
        Ok(())
    }

    fn hash_meaning(&self, tokens: &[Token], hasher: &mut impl Hasher) {
        let mut cursor = Cursor::new(&self.source, tokens, Span::default());
        while let Some(token) = cursor.advance() {
            // `[-1](...)` and `a-b` mean something else with a space in them.
            (token.text(&self.source), cursor.touches()).hash(hasher);
            if token.kind == TokenKind::Sign(Sign::At) {
                let members =
                    { cursor }.compound_name("").ok().and_then(|name| self.set(name.text));
                members.into_iter().flatten().for_each(|member| member.as_str().hash(hasher));
            }
        }
    }
}

/// Everything up to the next space, so that `bi-noun` and `v2.1` are names.
fn rule_name(cursor: &mut Cursor<'_>) -> Parsed<Name> {
    let first =
        cursor.peek().filter(|token| !token.starts_line && token.kind != TokenKind::Unclosed);
    let Some(first) = first else {
        return Err(Diagnostic::error(cursor.previous(), "this rule has no name")
            .with_hint("write a name after RULE, as in RULE bi-noun"));
    };
    cursor.advance();
    if first.kind == TokenKind::Quoted {
        return Ok(Name { text: Symbol::new(&first.value(cursor.source())), span: first.span });
    }
    while cursor.touches() {
        cursor.advance();
    }
    let span = cursor.since(first.span);
    Ok(Name { text: Symbol::new(&cursor.source()[span.range()]), span })
}

fn options(cursor: &mut Cursor<'_>, rule: &mut Rule) -> Parsed<()> {
    while let Some(token) = cursor.peek().filter(|token| !token.starts_line) {
        if cursor.eat_keyword(Keyword::Level) {
            rule.level = cursor.integer("the level's number")?;
        } else if cursor.eat_keyword(Keyword::Priority) {
            rule.priority = cursor.integer("the priority's number")?;
        } else if cursor.eat_keyword(Keyword::Off) {
            rule.off = Some(token.span);
        } else if is_weighed_option(cursor.source(), cursor.rest()) {
            cursor.advance();
            rule.weighed = true;
            rule.weighed_spans.push(token.span);
        } else {
            break;
        }
        rule.header_span = cursor.since(rule.header_span);
    }
    Ok(())
}

fn example(mut cursor: Cursor<'_>, start: Span) -> Parsed<Example> {
    let input = cursor.name("the example's input, in quotes")?.text.to_string();
    if !cursor.eat(Sign::Arrow) {
        cursor.expect(Sign::Yields)?;
    }
    let expected = cursor.name("the expected result, in quotes")?.text.to_string();
    cursor.expect_end()?;
    Ok(Example { input, expected, span: cursor.since(start) })
}
