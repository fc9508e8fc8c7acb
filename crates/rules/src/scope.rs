//! Resolves the names in a condition, and says which ones are wrong.

use itertools::Itertools;
use rulebench_corpus::Tag;
use rulebench_text::{CharClass, REDUPLICATION_PATTERNS, Span, Symbol, fold_width};
use strum::IntoEnumIterator;

use crate::predicate::{Accepted, Check, Logic, Window};
use crate::{
    Anchor, Attribute, Comparison, Condition, Diagnostic, Name, Parsed, Path, Predicate, RuleFile,
    Step, Test, Value,
};

/// The names that a rule's conditions can use.
#[derive(Clone, Copy, Debug)]
pub struct Scope<'a> {
    /// Holds the sets.
    pub file: &'a RuleFile,
    /// The name of each [`Anchor`], the focus first.
    pub anchors: &'a [&'a str],
    /// Attributes that the stage adds to the built-in ones. They hide those of the same name.
    pub own_attributes: &'a [&'a str],
    /// The tags or categories that `pos` can have; empty if there is no telling.
    pub tags: &'a [Tag],
    /// The features that the lexicon or the manifest declares.
    pub features: &'a [Symbol],
}

impl Scope<'_> {
    pub fn compile(
        &self,
        condition: &Condition,
        warnings: &mut Vec<Diagnostic>,
    ) -> Parsed<Predicate> {
        self.logic(condition, warnings).map(Predicate::new)
    }

    /// Warns of a tag that the tag set lacks.
    pub fn check_tag(&self, tag: Name, warnings: &mut Vec<Diagnostic>) {
        if !self.tags.is_empty() && !self.tags.contains(&tag.text) {
            let message = format!("`{}` is not in the tag set", tag.text);
            let warning = Diagnostic {
                unknown_tag: Some(tag.text),
                ..Diagnostic::warning(tag.span, message)
            };
            warnings.push(
                warning.suggesting(tag.text.as_str(), self.tags.iter().map(|tag| tag.as_str())),
            );
        }
    }

    fn logic(&self, condition: &Condition, warnings: &mut Vec<Diagnostic>) -> Parsed<Logic> {
        let mut each = |parts: &[Condition]| {
            parts.iter().map(|part| self.logic(part, warnings)).collect::<Parsed<Vec<_>>>()
        };
        Ok(match condition {
            Condition::All(parts) => Logic::All(each(parts)?),
            Condition::Any(options) => Logic::Any(each(options)?),
            Condition::Not(inner) => Logic::Not(Box::new(self.logic(inner, warnings)?)),
            Condition::Test(test) if test.comparison == Comparison::None => {
                Logic::Not(Box::new(self.check(test, warnings)?))
            }
            Condition::Test(test) => self.check(test, warnings)?,
            Condition::Scan { range, sought, barrier } => Logic::Scan {
                window: self.window(&range.steps)?,
                sought: Box::new(self.logic(sought, warnings)?),
                barrier: barrier
                    .as_ref()
                    .map(|barrier| self.logic(barrier, warnings))
                    .transpose()?
                    .map(Box::new),
            },
        })
    }

    fn check(&self, test: &Test, warnings: &mut Vec<Diagnostic>) -> Parsed<Logic> {
        let (window, attribute) = self.resolve(&test.path, warnings)?;
        let mut accepted = Accepted::default();
        if test.comparison == Comparison::Holds {
            let plain = attribute.is_flag()
                || matches!(attribute, Attribute::Feature(_) | Attribute::Own(_));
            if !plain {
                return Err(Diagnostic::error(test.path.span, "this test lacks a value")
                    .with_hint("add `=` and a value"));
            }
            accepted.symbols.push(Symbol::new("yes"));
        }
        let orders = matches!(
            test.comparison,
            Comparison::Less | Comparison::AtMost | Comparison::Greater | Comparison::AtLeast
        );
        for value in &test.values {
            match value {
                Value::Regex(regex, _) => accepted.regexes.push(regex.clone()),
                Value::Path(path) => accepted.others.push(self.resolve(path, warnings)?),
                Value::Literal(_) | Value::Set(_) => {
                    for text in self.file.members(value)? {
                        let member = Name { text, span: value.span() };
                        accepted.symbols.push(self.checked_value(attribute, member, warnings)?);
                        if attribute.is_number() || orders && matches!(attribute, Attribute::Own(_))
                        {
                            accepted.numbers.push(number_range(test.comparison, member)?);
                        }
                    }
                }
            }
        }
        if orders && accepted.numbers.len() != test.values.len() {
            return Err(Diagnostic::error(
                test.path.span,
                "only `length`, `frequency` and a stage's own counts can be less or more than a number",
            ));
        }
        accepted.symbol_set = accepted.symbols.iter().copied().collect();
        accepted.texts = accepted.symbols.iter().map(|symbol| symbol.as_str()).collect();
        accepted.text_lengths = accepted.texts.iter().map(|text| text.len()).unique().collect();
        let only = test.comparison == Comparison::Only;
        Ok(Logic::Check(Box::new(Check { window, attribute, only, accepted })))
    }

    /// `value` as the attribute spells it, if the attribute can have it.
    fn checked_value(
        &self,
        attribute: Attribute,
        value: Name,
        warnings: &mut Vec<Diagnostic>,
    ) -> Parsed<Symbol> {
        let typed = value.text.as_str();
        let possible: Vec<&str> = match attribute {
            Attribute::Class => CharClass::iter().map(<&str>::from).collect(),
            Attribute::Pattern => REDUPLICATION_PATTERNS.into(),
            _ if attribute.is_flag() => vec!["yes", "no"],
            Attribute::Pos | Attribute::Tags => {
                self.check_tag(value, warnings);
                return Ok(value.text);
            }
            _ if typed.is_empty() => {
                return Err(Diagnostic::error(value.span, "there is nothing between the quotes"));
            }
            _ => return Ok(value.text),
        };
        let found = possible.iter().find(|possible| possible.eq_ignore_ascii_case(typed));
        found.map(|found| Symbol::new(found)).ok_or_else(|| {
            Diagnostic::error(
                value.span,
                format!("`{typed}` is not one of {}", possible.join(", ")),
            )
            .suggesting(typed, possible)
        })
    }

    pub(super) fn resolve(
        &self,
        path: &Path,
        warnings: &mut Vec<Diagnostic>,
    ) -> Parsed<(Window, Attribute)> {
        let lacks_attribute = || {
            Diagnostic::error(path.span, "this names a word but not what to test")
                .with_hint("add `.word`, `.pos` or a feature")
        };
        let Some((Step::Name(last), way)) = path.steps.split_last() else {
            return Err(lacks_attribute());
        };
        // `%A=%B` compares the words themselves.
        if way.is_empty()
            && self.anchor(*last).is_some()
            && Attribute::built_in(last.text.as_str()).is_none()
        {
            return Ok((self.window(&path.steps)?, Attribute::Word));
        }
        Ok((self.window(way)?, self.attribute(*last, warnings)))
    }

    fn anchor(&self, name: Name) -> Option<Anchor> {
        let typed = name.text.as_str();
        let exact = self.anchors.iter().position(|anchor| *anchor == typed);
        let index = exact.or_else(|| {
            self.anchors.iter().position(|anchor| anchor.eq_ignore_ascii_case(typed))
        })?;
        u8::try_from(index).ok().map(Anchor)
    }

    fn window(&self, steps: &[Step]) -> Parsed<Window> {
        let mut window = Window::default();
        for (index, step) in steps.iter().enumerate() {
            match *step {
                Step::Offsets(offsets) => window.offsets = window.offsets + offsets,
                Step::Name(name) if index == 0 => {
                    window.anchor =
                        Some(self.anchor(name).ok_or_else(|| self.unknown_anchor(name))?);
                }
                Step::Name(name) => return Err(self.unknown_anchor(name)),
            }
        }
        Ok(window)
    }

    fn unknown_anchor(&self, name: Name) -> Diagnostic {
        let named = self.anchors.iter().copied().filter(|anchor| !anchor.is_empty());
        let known: Vec<&str> = named.chain(["LeftNeighbor", "RightNeighbor"]).collect();
        Diagnostic::error(name.span, format!("`{}` names no word here", name.text))
            .with_hint(format!("use {} or a distance such as [-1]", known.join(", ")))
            .suggesting(
                name.text.as_str(),
                known.into_iter().filter(|known| known.chars().count() > 2),
            )
    }

    /// Any other name is a feature, even one that the lexicon lacks: its tests then fail.
    fn attribute(&self, name: Name, warnings: &mut Vec<Diagnostic>) -> Attribute {
        let typed = name.text.as_str();
        if let Some(index) =
            self.own_attributes.iter().position(|own| own.eq_ignore_ascii_case(typed))
        {
            return Attribute::Own(index as u8);
        }
        Attribute::built_in(typed).unwrap_or_else(|| {
            if !self.features.contains(&name.text) {
                let message =
                    format!("`{typed}` is neither an attribute nor a feature of the lexicon");
                let warning = Diagnostic {
                    unknown_attribute: Some(name.text),
                    ..Diagnostic::warning(name.span, message)
                };
                warnings.push(warning.suggesting(typed, self.attribute_names()));
            }
            Attribute::Feature(name.text)
        })
    }

    /// Every name that can end a path.
    pub fn attribute_names(&self) -> impl Iterator<Item = &str> {
        let built_in = Attribute::BUILT_IN.iter().map(|(name, _)| *name);
        self.own_attributes
            .iter()
            .copied()
            .chain(built_in)
            .chain(self.features.iter().map(|name| name.as_str()))
    }
}

fn number_range(comparison: Comparison, value: Name) -> Parsed<std::ops::RangeInclusive<u32>> {
    let digits: String = value.text.as_str().chars().map(fold_width).collect();
    let not_a_number =
        |span: Span| Diagnostic::error(span, format!("expected a number, found `{}`", value.text));
    let number: u32 = digits.parse().map_err(|_| not_a_number(value.span))?;
    Ok(match comparison {
        Comparison::Less => u32::from(number == 0)..=number.saturating_sub(1),
        Comparison::AtMost => 0..=number,
        Comparison::Greater => number.saturating_add(1)..=u32::MAX,
        Comparison::AtLeast => number..=u32::MAX,
        _ => number..=number,
    })
}
