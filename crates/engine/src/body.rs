//! The steps that the stages' readers of rule bodies have in common.

use rulebench_rules::{
    Condition, Cursor, Diagnostic, Keyword, Name, Parsed, Path, Probe, RuleFile, Scope, Sign, Value,
};

/// `a|b|@set`: each word, and each member of a set with the span of the set's name.
pub fn members(cursor: &mut Cursor<'_>, file: &RuleFile) -> Parsed<Vec<Name>> {
    let mut names = Vec::new();
    for value in Value::parse_alternatives(cursor)? {
        let span = value.span();
        names.extend(file.members(&value)?.into_iter().map(|text| Name { text, span }));
    }
    Ok(names)
}

/// A rule may close with a full stop and `ENDIF`, and nothing else.
pub fn finish(mut cursor: Cursor<'_>) -> Parsed<()> {
    cursor.eat(Sign::Dot);
    cursor.eat_keyword(Keyword::Endif);
    cursor.expect_end()
}

/// The parts of `condition` that must all hold.
pub fn conjuncts(condition: &Condition) -> Vec<&Condition> {
    match condition {
        Condition::All(parts) => parts.iter().flat_map(conjuncts).collect(),
        other => vec![other],
    }
}

/// What reads the values at a `path` of the scope's file.
pub fn probe(path: &Path, scope: &Scope<'_>) -> Parsed<Probe> {
    let (span, text) = (path.span, &scope.file.source()[path.span.range()]);
    Probe::parse(text, scope).map_err(|error| Diagnostic { span, ..error })?.ok_or_else(|| {
        Diagnostic::error(span, format!("nothing gives `{text}` a value"))
            .suggesting(text.rsplit('.').next().unwrap_or(text), scope.attribute_names())
    })
}

/// A probe for each of `paths` that means something in `scope`.
pub fn probes(paths: impl IntoIterator<Item = impl AsRef<str>>, scope: &Scope<'_>) -> Vec<Probe> {
    paths.into_iter().filter_map(|path| Probe::parse(path.as_ref(), scope).ok()?).collect()
}
