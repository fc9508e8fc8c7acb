//! Runs the `EXAMPLE "input" => "expected"` lines of a stage's rules.

use anyhow::Context;
use itertools::Itertools;
use workbench::corpus::{Format, ReadOptions, Sentence, Words};
use workbench::engine::{Layer, Model, Program, RuleBook};
use workbench::rules::{Diagnostic, Example, Rule, RuleFile, edit};
use workbench::{StageKind, Workspace, corpus};

use super::record::{Converter, Input};

/// How many examples the rules that run have, and an error for each that fails.
pub fn run(workspace: &Workspace, program: &dyn Program, model: Model) -> (usize, Vec<Diagnostic>) {
    let (stage, running) = (StageKind::from(program.stage()), program.running_order());
    let rules = workspace.book().file(stage).rules().iter().filter(|it| running.contains(&it.id));
    let examples = rules.flat_map(|rule| rule.examples.iter().map(move |example| (rule, example)));
    let examples = examples.collect_vec();
    let mut converters: Vec<Converter> = Vec::new();
    let mut failures = Vec::new();
    for &(rule, example) in &examples {
        let input = kind_of_input(stage, &example.input);
        let converter = |book: &RuleBook| {
            let pipeline = workspace.engine().pipeline(&input.route(stage), book, model);
            Converter {
                pipeline,
                input,
                output: Converter::usual_output(stage),
                column: Default::default(),
            }
        };
        if rule.weighed {
            failures.extend(failure(
                &converter(&obeying(workspace.book(), stage, rule)),
                stage,
                rule,
                example,
            ));
            continue;
        }
        let place = converters.iter().position(|it| it.input == input).unwrap_or_else(|| {
            converters.push(converter(workspace.book()));
            converters.len() - 1
        });
        failures.extend(failure(&converters[place], stage, rule, example));
    }
    (examples.len(), failures)
}

/// An example shows what a rule decides, which must not depend on the weight that some gold gives
/// it. So `rule` is obeyed, and the stage's other weighed rules are left out.
fn obeying(book: &RuleBook, stage: StageKind, rule: &Rule) -> RuleBook {
    let mut source = edit::set_weighed(book.file(stage), rule, false);
    let obeyed = RuleFile::parse(&source);
    for other in obeyed.rules().iter().rev().filter(|other| other.weighed) {
        source.replace_range(other.span.range(), "");
    }
    book.with(stage, &source)
}

fn kind_of_input(stage: StageKind, text: &str) -> Input {
    let has_tag = |token: &str| {
        token.rsplit_once('/').is_some_and(|(word, tag)| !word.is_empty() && !tag.is_empty())
    };
    let is_spaced_out = text.split_whitespace().nth(1).is_some();
    match stage.gives() {
        Layer::Words => Input::Text,
        Layer::Forms => Input::Lemmas,
        Layer::Tags if is_spaced_out => Input::Words,
        Layer::Tags => Input::Text,
        _ if text.split_whitespace().all(has_tag) => Input::Tagged,
        Layer::Tree | Layer::Arcs if is_spaced_out => Input::Words,
        _ => Input::Text,
    }
}

fn failure(
    converter: &Converter,
    stage: StageKind,
    rule: &Rule,
    example: &Example,
) -> Option<Diagnostic> {
    let message = match result(converter, stage, &example.input) {
        Ok(got) if agrees(stage, &example.expected, &got) => return None,
        Ok(got) => format!("the example of {} gives `{got}`, not `{}`", rule.id, example.expected),
        Err(error) => format!("the example of {} cannot be run: {error:#}", rule.id),
    };
    Some(Diagnostic { rule: Some(rule.id), ..Diagnostic::error(example.span, message) })
}

/// What `apply` would print, but with dependencies on one line as `word/head/relation`.
fn result(converter: &Converter, stage: StageKind, text: &str) -> anyhow::Result<String> {
    let passage = converter.process(sentence(text, converter.input.format())?)?;
    if stage.gives() != Layer::Arcs {
        return Ok(converter.write(passage, None).trim().to_owned());
    }
    let links = passage.sentence.words.iter().zip(&passage.sentence.dependencies);
    let mut tokens = links.map(|(word, link)| {
        format!("{word}/{}/{}", link.governor.map_or(0, |governor| governor + 1), link.relation)
    });
    Ok(tokens.join(" "))
}

fn sentence(text: &str, format: Format) -> anyhow::Result<Sentence> {
    if format == Format::Text {
        return Ok(Words::unsegmented(text).into());
    }
    let options = ReadOptions { format: Some(format), strict: true, ..ReadOptions::default() };
    corpus::read_bytes("input", text.into(), &options)?.sentences.pop().context("it is empty")
}

/// An expectation may name only a stretch of the words or a subtree, and may leave out their tags.
fn agrees(stage: StageKind, expected: &str, got: &str) -> bool {
    let spaced = |text: &str| text.replace('(', " ( ").replace(')', " ) ");
    let texts = [expected, got];
    let texts =
        texts.map(|text| if stage.gives() == Layer::Tree { spaced(text) } else { text.into() });
    let [expected, got] = texts.each_ref().map(|text| text.split_whitespace().collect_vec());
    if stage.gives().is_judged_by_translation() && !expected.is_empty() {
        // The target language may have no spaces between its words.
        return got.join(" ").contains(&expected.join(" "));
    }
    if stage.gives().is_target() || expected.is_empty() {
        return expected == got;
    }
    let has_labels = matches!(stage.gives(), Layer::Tags | Layer::Arcs);
    let fits = |(expected, got): (&&str, &&str)| {
        got.strip_prefix(expected)
            .is_some_and(|rest| rest.is_empty() || has_labels && rest.starts_with('/'))
    };
    got.windows(expected.len()).any(|stretch| expected.iter().zip(stretch).all(fits))
}
