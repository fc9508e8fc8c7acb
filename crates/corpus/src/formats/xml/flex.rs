//! Interlinear text as FieldWorks (FLEx) exports it. A phrase is a sentence.

use itertools::Itertools;
use rulebench_text::primary_language;

use super::Node;
use crate::formats::collector::{Collector, Fault, OwnedToken};

/// Early exports call their phrases `word`, so only the end of a paragraph's phrases is sure.
pub const END: &str = "</phrases>";

pub fn fits(preview: &str) -> bool {
    super::root(preview).is_some() && preview.contains("<interlinear-text")
}

/// The languages of the words and of the free translations, if there are any.
pub fn languages(preview: &str) -> Option<[String; 2]> {
    // The preview may stop inside a tag.
    let root = Node::parse(&preview[..=preview.rfind('>')?]).ok()?;
    let code = |item: &Node| item.attribute("lang").map(primary_language).unwrap_or_default();
    phrases(&root).into_iter().find_map(|phrase| {
        let text = words(phrase).find_map(|word| item(word, "txt"))?;
        Some([code(text), code(item(phrase, "gls")?)])
    })
}

fn phrases(node: &Node) -> Vec<&Node> {
    match node.children_named("words").next() {
        Some(_) => vec![node],
        None => node.children.iter().flat_map(phrases).collect(),
    }
}

fn words(phrase: &Node) -> impl Iterator<Item = &Node> {
    phrase.children_named("words").flat_map(|words| words.children_named("word"))
}

/// Of items in several writing systems, the first is taken.
fn item<'a>(node: &'a Node, kind: &str) -> Option<&'a Node> {
    let mut items = node.children_named("item");
    items.find(|item| item.attribute("type") == Some(kind) && !item.children.is_empty())
}

fn value(node: &Node, kind: &str) -> Option<String> {
    item(node, kind).map(|item| item.content(|_| false)).filter(|it| !it.is_empty() && it != "***")
}

/// The lemma is the stem's citation form, and the features are the glosses of the affixes.
fn token(word: &Node) -> Option<OwnedToken> {
    let morphs = word.children_named("morphemes").flat_map(|it| it.children_named("morph"));
    let is_affix = |morph: &&Node| match morph.attribute("type") {
        Some(kind) => kind.ends_with("fix") || kind.ends_with("clitic"),
        None => value(morph, "txt").is_some_and(|it| it.trim_matches(['-', '=']) != it),
    };
    let (affixes, stems): (Vec<_>, Vec<_>) = morphs.partition(is_affix);
    let of_stem = |kind| stems.iter().exactly_one().ok().and_then(|stem| value(stem, kind));
    Some(OwnedToken {
        word: value(word, "txt").or_else(|| value(word, "punct"))?,
        tag: value(word, "pos").or_else(|| of_stem("msa")).unwrap_or_default(),
        lemma: of_stem("cf").or_else(|| of_stem("txt")).unwrap_or_default(),
        features: affixes.iter().filter_map(|affix| value(affix, "gls")).join(";"),
    })
}

pub fn parse(block: &str, collector: &mut Collector) -> Result<(), Fault> {
    for phrase in phrases(&Node::parse(block)?) {
        let read = |word: &Node| {
            word.check_closed()?;
            token(word).ok_or_else(|| Fault::new(word.line, "the word has no item of type txt"))
        };
        let tokens: Result<Vec<_>, _> =
            phrase.check_closed().and_then(|()| words(phrase).map(read).collect());
        match tokens {
            Ok(tokens) if tokens.is_empty() => collector.leave_out("phrases with no words"),
            Ok(tokens) => {
                let tokens = tokens.iter().map(OwnedToken::borrow).collect_vec();
                collector.add_tokens(phrase.line, &tokens, value(phrase, "gls"));
            }
            Err(fault) => collector.found.push_back(Err(fault)),
        }
    }
    Ok(())
}
