//! XML with an element for each word: TEI and the British National Corpus, and also FoLiA and the
//! terminals of TIGER-XML, which differ only in where they keep a word's text and tag.

use itertools::Itertools;
use rulebench_text::cells::is_among;
use rulebench_text::is_punctuation;

use super::Node;
use crate::formats::boundary::follows_stop;
use crate::formats::collector::{Collector, Fault, OwnedToken, Token};
use crate::formats::quote;

/// The attributes that hold tags, the surest first.
const TAGS: [&str; 8] = ["c5", "pos", "upos", "tag", "ctag", "type", "ana", "msd"];
const WORDS: &str = "w tok";
const MARKS: &str = "pc c";
const SENTENCES: &str = "s sentence";
/// Outside a sentence element, no sentence runs across these.
const DIVISIONS: &str = "p u head ab lg sp item cell div text utt";
/// What is said of the text, or is another version of it.
const ASIDES: &str = "teiheader metadata note del fw desc figdesc speaker rdg linkgrp spangrp \
    original suggestion alt morphology syntax dependencies entities chunking nonterminals";

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Schema {
    #[strum(to_string = "TEI")]
    Tei,
    #[strum(to_string = "FoLiA")]
    Folia,
    #[strum(to_string = "TIGER-XML without its trees")]
    Tiger,
}

#[derive(Clone, Copy, Debug)]
pub struct Document {
    pub schema: Schema,
    /// The closing tag after which the file can be cut.
    pub end: &'static str,
}

fn first_word(preview: &str) -> Option<usize> {
    ["</w>", "</W>", ":w>", "</tok>", "<terminals>"].iter().find_map(|tag| preview.find(tag))
}

pub fn fits(preview: &str) -> bool {
    super::root(preview).is_some() && first_word(preview).is_some()
}

impl Document {
    pub fn of(preview: &str) -> Self {
        let schema = match super::root(preview) {
            Some("FoLiA") => Schema::Folia,
            _ if preview.contains("<terminals>") => Schema::Tiger,
            _ => Schema::Tei,
        };
        let text = &preview[first_word(preview).unwrap_or(0)..];
        let ends =
            ["</s>", "</S>", "</tei:s>", "</sentence>", "</p>", "</u>", "</lg>", "</ab>", "</div>"];
        Self { schema, end: ends.into_iter().find(|end| text.contains(end)).unwrap_or("</s>") }
    }

    pub fn parse(self, block: &str, collector: &mut Collector) -> Result<(), Fault> {
        let (root, mut pending) = (Node::parse(block)?, Vec::new());
        self.walk(&root, &mut pending, collector);
        self.add(&pending, None, collector);
        Ok(())
    }

    fn is_token(self, node: &Node) -> bool {
        match self.schema {
            Schema::Tiger => node.name == "t",
            _ => is_among(WORDS, &node.name) || is_among(MARKS, &node.name),
        }
    }

    fn is_aside(self, node: &Node) -> bool {
        is_aside(node) || (self.schema == Schema::Folia && node.name == "t")
    }

    /// Adds the sentences under `node`. Words outside any are `pending` until a division ends.
    fn walk<'a>(self, node: &'a Node, pending: &mut Vec<&'a Node>, collector: &mut Collector) {
        for child in alternatives(node).filter(|child| !self.is_aside(child)) {
            let is_sentence = is_among(SENTENCES, &child.name);
            let divides = is_sentence || is_among(DIVISIONS, &child.name);
            if divides {
                self.add(&std::mem::take(pending), None, collector);
            }
            if is_sentence {
                self.gather(child, pending);
                self.add(&std::mem::take(pending), Some(child), collector);
            } else if child.name.is_empty() || self.is_token(child) {
                pending.push(child);
            } else {
                self.walk(child, pending, collector);
            }
            if divides {
                self.add(&std::mem::take(pending), None, collector);
            }
        }
    }

    /// The tokens under `node`, and the text between them.
    fn gather<'a>(self, node: &'a Node, items: &mut Vec<&'a Node>) {
        for child in alternatives(node).filter(|child| !self.is_aside(child)) {
            if child.name.is_empty() || self.is_token(child) {
                items.push(child);
            } else {
                self.gather(child, items);
            }
        }
    }

    /// Adds the `items` as their `sentence`, or with none as the sentences that their stops divide.
    fn add(self, items: &[&Node], sentence: Option<&Node>, collector: &mut Collector) {
        if items.iter().all(|item| item.name.is_empty()) {
            if sentence.is_some() {
                collector.leave_out("sentences with no word elements");
            }
            return;
        }
        let closed = sentence.map_or(Ok(()), Node::check_closed);
        let tokens = match closed.and_then(|()| self.tokens(items)) {
            Ok(tokens) => tokens,
            Err(fault) => return collector.found.push_back(Err(fault)),
        };
        let (mut current, mut start) = (Vec::new(), sentence.map(|sentence| sentence.line));
        for (line, token) in &tokens {
            let words = current.iter().map(|it: &Token<'_>| it.word);
            if sentence.is_none() && follows_stop(words, &token.word) {
                collector.add_tokens(
                    start.take().unwrap_or(0),
                    &std::mem::take(&mut current),
                    None,
                );
            }
            start = start.or(Some(*line));
            current.push(token.borrow());
        }
        collector.add_tokens(start.unwrap_or(0), &current, None);
    }

    /// Each token with its line.
    fn tokens(self, items: &[&Node]) -> Result<Vec<(usize, OwnedToken)>, Fault> {
        // A contraction holds the words that it stands for.
        let parts = |item: &'_ Node| {
            let is_part = |it: &&Node| is_among(WORDS, &it.name) && it.attribute("lemma").is_some();
            item.children.iter().filter(is_part).count() > 1
        };
        let items = items.iter().flat_map(|&item| match parts(item) {
            true => item.children.iter().filter(|it| !it.name.is_empty()).collect(),
            false => vec![item],
        });
        let items = items.collect_vec();
        let is_given = |key: &&str| {
            items.iter().any(|it| !is_among(MARKS, &it.name) && it.attribute(key).is_some())
        };
        let (key, mut tokens) = (TAGS.into_iter().find(is_given).unwrap_or_default(), Vec::new());
        for item in items {
            if item.name.is_empty() {
                for text in item.text.split_whitespace() {
                    if !is_punctuation(text) {
                        return Err(Fault::new(item.line, format!("{} is in no <w>", quote(text))));
                    }
                    tokens.push((item.line, OwnedToken::bare(text.to_owned())));
                }
                continue;
            }
            item.check_closed()?;
            let token = self.token(item, key);
            tokens.extend((!token.word.is_empty()).then_some((item.line, token)));
        }
        Ok(tokens)
    }

    fn token(self, node: &Node, key: &str) -> OwnedToken {
        let first_of = |names: &[&str]| names.iter().find_map(|name| node.attribute(name));
        if self.schema == Schema::Folia {
            let class = |name| node.children_named(name).find_map(|it| it.attribute("class"));
            let feats = node.children_named("pos").take(1).flat_map(|it| it.children_named("feat"));
            let feature =
                |it: &Node| Some(format!("{}={}", it.attribute("subset")?, it.attribute("class")?));
            return OwnedToken {
                word: folia_text(node).unwrap_or_default(),
                tag: class("pos").unwrap_or_default().to_owned(),
                lemma: class("lemma").unwrap_or_default().to_owned(),
                features: feats.filter_map(feature).join("|"),
            };
        }
        let content = Some(node.content(is_aside)).filter(|text| !text.is_empty());
        let described = first_of(&["msd", "feats", "morph"]).filter(|it| *it != "--");
        // ParlaMint and others put the universal tag among the features.
        let universal = described.and_then(|it| it.strip_prefix("UPosTag="));
        let (tag, features) = match universal.map(|it| it.split_once('|').unwrap_or((it, ""))) {
            Some((_, features)) if is_among("pos upos", key) => (node.attribute(key), features),
            Some((tag, features)) => (Some(tag), features),
            None => (node.attribute(key), described.filter(|_| key != "msd").unwrap_or_default()),
        };
        let tag = tag.map(|tag| if key == "ana" { tag.trim_start_matches('#') } else { tag });
        OwnedToken {
            word: content.or(first_of(&["word", "norm"]).map(str::to_owned)).unwrap_or_default(),
            tag: tag.unwrap_or_default().to_owned(),
            lemma: first_of(&["lemma", "hw"])
                .filter(|it| *it != "--")
                .unwrap_or_default()
                .to_owned(),
            features: features.to_owned(),
        }
    }
}

fn is_aside(node: &Node) -> bool {
    is_among(ASIDES, &node.name)
}

/// The children, or of a `choice` the first.
fn alternatives(node: &Node) -> impl Iterator<Item = &Node> {
    let is_choice = node.name == "choice";
    let children = node.children.iter().filter(move |child| !is_choice || !child.name.is_empty());
    children.take(if is_choice { 1 } else { usize::MAX })
}

/// The word's own text, or that of its correction.
fn folia_text(node: &Node) -> Option<String> {
    let is_current = |it: &&Node| it.attribute("class").is_none_or(|class| class == "current");
    let own = node.children_named("t").find(is_current).map(|text| text.content(is_aside));
    own.or_else(|| node.children.iter().filter(|child| !is_aside(child)).find_map(folia_text))
}
