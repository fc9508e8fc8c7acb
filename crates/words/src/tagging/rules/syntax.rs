//! Reads the body of a tagging rule.

use itertools::Itertools;
use rulebench_corpus::{Knowledge, Tag};
use rulebench_engine::body::members;
use rulebench_engine::{Resources, Snippet};
use rulebench_rules::{
    Condition, Cursor, Diagnostic, Keyword, Name, Parsed, Rule, RuleFile, Scope, Sign, TokenKind,
    Value,
};
use rulebench_text::Symbol;

use super::rule::{CgOptions, Correction, Form, Narrowing, Selection, TaggingRule};

const KEEP: &str = "KEEP";
const SWEEP: &str = "SWEEP";
const REPEAT: &str = "REPEAT";
const WITHIN: &str = "WITHIN";
pub const KEYWORDS: &[&str] = &[KEEP, SWEEP, REPEAT, WITHIN];

pub const SNIPPETS: &[Snippet] = &[
    Snippet { title: "Choose between two tags", body: "(v-n)\nIF [-1].pos=q THEN n" },
    Snippet { title: "Choose a word's tag", body: "比(n-v-p)\nIF [-1].word=的 THEN n ELSE v|p" },
    Snippet { title: "Rule a tag out", body: "(*)\nIF [-1].word=不 THEN NOT n" },
    Snippet { title: "Correct a tag", body: "v -> n IF [-1].word=的" },
    Snippet { title: "Tag unknown words", body: "* -> m IF known=no, class=digit" },
];

pub fn scope<'a>(file: &'a RuleFile, resources: &'a Resources) -> Scope<'a> {
    let (tags, features) = (resources.tags(), resources.features());
    Scope { file, anchors: &[""], own_attributes: &[], tags, features }
}

/// The rules of `file` that are sound and switched on, in running order.
pub fn compile(file: &RuleFile, resources: &Resources) -> (Vec<TaggingRule>, Vec<Diagnostic>) {
    let scope = scope(file, resources);
    file.compile_with_weighed(|rule, warnings| compile_rule(rule, scope, resources, warnings))
}

fn compile_rule(
    rule: &Rule,
    scope: Scope<'_>,
    resources: &Resources,
    warnings: &mut Vec<Diagnostic>,
) -> Parsed<TaggingRule> {
    warnings.extend(option_read_as_word(rule, scope.file, resources));
    let mut reader = Reader { cursor: scope.file.body(rule), scope, warnings };
    let (form, condition) =
        if reader.is_correction() { reader.correction()? } else { reader.selection()? };
    let mut cg = reader.cg(&form, rule.level)?;
    if rule.weighed {
        // It changes no tags, so it would find nothing new by sweeping or repeating.
        cg = CgOptions { delimiters: cg.delimiters, ..CgOptions::default() };
    }
    reader.cursor.expect_end()?;
    // `比.LeftNeighbor` starts from the word that the rule names.
    let anchors = match &form {
        Form::Selection(selection) => selection.words.iter().map(|word| word.as_str()).collect(),
        Form::Correction(_) => Vec::new(),
    };
    let scope = Scope { anchors: &anchors, ..scope };
    Ok(TaggingRule {
        id: rule.id,
        condition: scope.compile(&condition, warnings)?,
        guard: scope.compile(&rule.guard, warnings)?,
        form,
        cg,
        weighed: rule.weighed,
    })
}

/// `RULE name WEIGHED (v-n) ...` on one line is a rule for the word WEIGHED, which few will mean.
fn option_read_as_word(rule: &Rule, file: &RuleFile, resources: &Resources) -> Option<Diagnostic> {
    let mut body = file.body(rule);
    let first = body.peek().filter(|token| !token.starts_line)?;
    let is_doubtful = body.eat_keyword(Keyword::Weighed)
        && body.at(Sign::OpenParen)
        && !resources.lexicon(Knowledge::Whole).knows(Symbol::new(first.text(file.source())));
    is_doubtful.then(|| {
        Diagnostic::warning(first.span, "this is read as the word that the rule applies at")
            .with_hint("to weigh the rule, end its first line with WEIGHED in capitals")
    })
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    scope: Scope<'a>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Reader<'_> {
    fn is_correction(&self) -> bool {
        let signs = self.cursor.rest().iter().map(|token| token.kind);
        let mut before_bracket = signs.take_while(|&kind| kind != TokenKind::Sign(Sign::OpenParen));
        before_bracket.any(|kind| kind == TokenKind::Sign(Sign::Arrow))
    }

    /// `v|a -> vn IF condition`
    fn correction(&mut self) -> Parsed<(Form, Condition)> {
        let from = if self.cursor.eat(Sign::Star) { Vec::new() } else { self.tags(&[])? };
        self.cursor.expect(Sign::Arrow)?;
        let to = self.cursor.compound_name("the new tag")?;
        self.scope.check_tag(to, self.warnings);
        let label = Symbol::new(&format!("{}{}", Correction::MARK, to.text));
        let condition = Condition::parse_optional(&mut self.cursor)?;
        Ok((Form::Correction(Correction { from, to: to.text, label }), condition))
    }

    /// `比(n-v-p) IF condition THEN n ELSE v|p`
    fn selection(&mut self) -> Parsed<(Form, Condition)> {
        let mut words = Vec::new();
        if !self.cursor.at(Sign::OpenParen) {
            for value in Value::parse_alternatives(&mut self.cursor).map_err(with_forms)? {
                words.extend(self.scope.file.members(&value)?);
            }
        }
        self.cursor.expect(Sign::OpenParen).map_err(with_forms)?;
        let listed = if self.cursor.eat(Sign::Star) { Vec::new() } else { self.ambiguity()? };
        self.cursor.expect(Sign::CloseParen)?;
        let condition = Condition::parse_optional(&mut self.cursor)?;
        self.cursor.expect_keyword(Keyword::Then)?;
        let then = self.narrowing(&listed)?;
        let has_else = self.cursor.eat_keyword(Keyword::Else);
        let otherwise = has_else.then(|| self.narrowing(&listed)).transpose()?;
        self.cursor.eat_keyword(Keyword::Endif);
        // A named word is met whatever tags the lexicon gives it.
        let ambiguity = if words.is_empty() { listed } else { Vec::new() };
        Ok((Form::Selection(Selection { words, ambiguity, then, otherwise }), condition))
    }

    /// `SWEEP REPEAT WITHIN "。"|"？"`, in any order.
    fn cg(&mut self, form: &Form, level: i32) -> Parsed<CgOptions> {
        let (start, mut cg) = (self.cursor.span(), CgOptions::default());
        while [SWEEP, REPEAT, WITHIN].iter().any(|keyword| self.cursor.at_keyword(keyword)) {
            let chooses = |narrowing: &Narrowing| matches!(narrowing, Narrowing::Choose(_));
            let only_removes = matches!(form, Form::Selection(Selection { then, otherwise, .. })
                if !chooses(then) && !otherwise.as_ref().is_some_and(chooses));
            if !only_removes {
                return Err(Diagnostic::error(start, "this needs a rule that only removes tags")
                    .with_hint("write THEN KEEP n or THEN NOT v"));
            }
            cg.sweeps |= self.cursor.eat_keyword(SWEEP);
            if self.cursor.eat_keyword(REPEAT) {
                cg.repeats_from = Some(level);
            }
            if self.cursor.eat_keyword(WITHIN) {
                let delimiters = members(&mut self.cursor, self.scope.file)?;
                cg.delimiters.extend(delimiters.iter().map(|word| word.text));
            }
        }
        Ok(cg)
    }

    /// `n-v-p`
    fn ambiguity(&mut self) -> Parsed<Vec<Tag>> {
        let mut tags = Vec::new();
        while tags.is_empty() || self.cursor.eat(Sign::Minus) {
            let mut tag = self.cursor.name("a tag")?;
            if self.cursor.touches() && self.cursor.eat(Sign::Dollar) {
                let text = Symbol::new(&format!("{}$", tag.text));
                tag = Name { text, span: self.cursor.since(tag.span) };
            }
            self.scope.check_tag(tag, self.warnings);
            tags.push(tag.text);
        }
        Ok(tags.into_iter().unique().collect())
    }

    fn narrowing(&mut self, listed: &[Tag]) -> Parsed<Narrowing> {
        // A word may have more tags than are listed, and only a choice is among those.
        let narrowing = if self.cursor.eat_keyword(Keyword::Not) {
            Narrowing::Remove(self.tags(&[])?.into())
        } else if self.cursor.eat_keyword(KEEP) {
            Narrowing::Keep(self.tags(&[])?.into())
        } else {
            Narrowing::Choose(self.tags(listed)?.into())
        };
        self.cursor.eat(Sign::Dot);
        Ok(narrowing)
    }

    /// `v|p`, which should be among `listed` if the rule lists any tags.
    fn tags(&mut self, listed: &[Tag]) -> Parsed<Vec<Tag>> {
        let tags = members(&mut self.cursor, self.scope.file)?;
        for &tag in &tags {
            if listed.is_empty() {
                self.scope.check_tag(tag, self.warnings);
            } else if !listed.contains(&tag.text) {
                let message = format!("`{}` is not among the tags in the brackets", tag.text);
                let warning = Diagnostic::warning(tag.span, message);
                let known = listed.iter().map(|tag| tag.as_str());
                self.warnings.push(warning.suggesting(tag.text.as_str(), known));
            }
        }
        Ok(tags.iter().map(|tag| tag.text).unique().collect())
    }
}

fn with_forms(error: Diagnostic) -> Diagnostic {
    error.with_hint("a tagging rule starts like 比(n-v-p), (v-vn) or v -> vn")
}
