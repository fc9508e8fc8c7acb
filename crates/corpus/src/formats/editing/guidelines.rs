//! What Universal Dependencies asks of a sentence in any language.

use itertools::Itertools;

use super::rows::{Violation, edges, is_glued};
use crate::formats::conllu::{DEPREL, DEPS, FORM, HEAD, LEMMA, MISC, Row, is_word};

pub const UPOS: usize = 3;
const FEATS: usize = 5;

const TAGS: &str =
    "_ ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X";
const RELATIONS: &str = "_ acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj \
    dep det discourse dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl \
    orphan parataxis punct reparandum root vocative xcomp";

/// Relations that some tags cannot have, with the tags that can.
const TAGS_OF_RELATIONS: [(&str, &str, &str); 11] = [
    ("det", "DET PRON", "a det must be DET or PRON"),
    ("nummod", "NUM NOUN SYM", "a nummod must be NUM, NOUN or SYM"),
    ("advmod", "ADV ADJ CCONJ DET PART SYM", "an advmod must be ADV, ADJ, CCONJ, DET, PART or SYM"),
    ("expl", "PRON DET PART", "an expl must be PRON, DET or PART"),
    ("aux", "AUX", "an aux must be AUX"),
    ("cop", "AUX PRON DET SYM", "a cop must be AUX, PRON, DET or SYM"),
    ("case", "ADP ADV CCONJ INTJ NOUN PART SCONJ SYM VERB X", "a word with its tag cannot be case"),
    ("mark", "ADP ADV CCONJ PART SCONJ SYM VERB X", "a word with its tag cannot be mark"),
    ("cc", "ADP ADV CCONJ PART SCONJ SYM X", "a word with its tag cannot be cc"),
    ("punct", "PUNCT", "a punct must be PUNCT"),
    ("goeswith", "X", "a goeswith must be X"),
];

/// The relations of function words, with those that their own dependents may have.
const DEPENDENTS_OF_FUNCTION_WORDS: [(&str, &str); 7] = [
    ("case mark clf", "advmod obl goeswith fixed reparandum conj cc punct"),
    ("aux cop", "goeswith fixed reparandum conj cc punct"),
    (
        "det",
        "det case advmod obl clf goeswith fixed flat compound reparandum discourse parataxis conj cc punct",
    ),
    ("cc", "goeswith fixed reparandum conj punct"),
    ("fixed", "goeswith reparandum conj punct"),
    ("goeswith", ""),
    ("punct", "punct"),
];

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

/// `relation` without its subtype.
pub fn universal(relation: &str) -> &str {
    relation.split(':').next().unwrap_or_default()
}

pub fn has_universal_labels(row: &Row<'_>) -> bool {
    is_among(TAGS, row[UPOS]) && is_among(RELATIONS, universal(row[DEPREL]))
}

/// A sentence's words, numbered from 1.
struct Tree<'a>(Vec<Row<'a>>);

pub fn violations<'a>(rows: &[Row<'a>]) -> Vec<Violation<'a>> {
    let tree = Tree(rows.iter().copied().filter(is_word).collect());
    let at_word = |word| {
        let rules = [tree.labels(word), tree.attachment(word), tree.dependents(word)].concat();
        let form = tree.cell(word, FORM);
        rules.into_iter().filter(|&(is_broken, _)| is_broken).map(move |(_, rule)| (rule, form))
    };
    tree.words().flat_map(at_word).collect()
}

/// Rules, each with whether it is broken.
type Verdicts = Vec<(bool, &'static str)>;

impl<'a> Tree<'a> {
    fn words(&self) -> std::ops::Range<usize> {
        1..self.0.len() + 1
    }

    /// Empty for the root.
    fn cell(&self, word: usize, column: usize) -> &'a str {
        self.0.get(word.wrapping_sub(1)).map_or("", |row| row[column])
    }

    fn head(&self, word: usize) -> usize {
        self.cell(word, HEAD).parse().unwrap_or(0)
    }

    fn relation(&self, word: usize) -> &'a str {
        universal(self.cell(word, DEPREL))
    }

    fn has(&self, word: usize, column: usize, item: &str) -> bool {
        self.cell(word, column).split('|').any(|own| own == item)
    }

    /// The tag of the whole expression that `word` heads.
    fn outer_tag(&self, word: usize) -> &'a str {
        let stated = self.cell(word, FEATS).split('|').find_map(|it| it.strip_prefix("ExtPos="));
        stated.unwrap_or(self.cell(word, UPOS))
    }

    fn children(&self, word: usize, relations: &str) -> impl Iterator<Item = usize> {
        self.words()
            .filter(move |&it| self.head(it) == word && is_among(relations, self.relation(it)))
    }

    fn has_child(&self, word: usize, relations: &str) -> bool {
        self.children(word, relations).next().is_some()
    }

    fn governs(&self, ancestor: usize, word: usize) -> bool {
        let chain = std::iter::successors(Some(word), |&word| Some(self.head(word)));
        chain.take(self.0.len() + 1).any(|it| it == ancestor)
    }

    /// Whether a word between `word` and its head is not under that head.
    fn crosses(&self, word: usize) -> bool {
        let head = self.head(word);
        (head.min(word) + 1..head.max(word)).any(|between| !self.governs(head, between))
    }

    /// Whether `word` lies under another edge, and hangs from outside it.
    fn is_crossed(&self, word: usize) -> bool {
        let head = self.head(word);
        self.words().filter(|&other| !self.governs(other, word)).any(|other| {
            let (left, right) = (other.min(self.head(other)), other.max(self.head(other)));
            (left + 1..right).contains(&word) && !(left..=right).contains(&head)
        })
    }

    fn labels(&self, word: usize) -> Verdicts {
        let (tag, relation) = (self.outer_tag(word), self.relation(word));
        let is_subtype = |it: &str| !it.is_empty() && it.bytes().all(|it| it.is_ascii_lowercase());
        let subtypes = self.cell(word, DEPREL).split(':').skip(1).collect_vec();
        let is_relation = is_among(RELATIONS, relation)
            && subtypes.len() <= 1
            && subtypes.into_iter().all(is_subtype);
        let is_fixed = relation == "fixed" || self.has_child(word, "fixed");
        let mut verdicts = vec![
            (!is_among(TAGS, self.cell(word, UPOS)), "the tag must be a universal one"),
            (self.cell(word, UPOS) == "_", "a word must have a tag"),
            (!is_relation, "the relation must be a universal one"),
            (relation == "_", "a word must have a relation"),
            (tag == "PUNCT" && !is_among("_ punct root", relation), "PUNCT must hang as punct"),
            (tag == "PROPN" && is_fixed, "PROPN cannot be part of a fixed expression"),
        ];
        let is_misspelled = relation == "advmod" && self.has_child(word, "goeswith");
        let limit = TAGS_OF_RELATIONS.iter().find(|it| it.0 == relation && !is_misspelled);
        verdicts.extend(limit.map(|&(_, tags, rule)| (!is_among(tags, tag), rule)));
        verdicts
    }

    fn attachment(&self, word: usize) -> Verdicts {
        let (head, relation) = (self.head(word), self.relation(word));
        if relation == "_" {
            return Vec::new();
        }
        let mut links = edges(self.cell(word, DEPS)).chain([(self.cell(word, HEAD), relation)]);
        let is_misrooted =
            links.any(|(head, relation)| (head == "0") != (universal(relation) == "root"));
        let is_backward = word < head && is_among("conj fixed flat goeswith appos", relation);
        let is_nominal = is_among("NOUN PROPN PRON", self.cell(head, UPOS))
            && is_among("nsubj obj iobj obl vocative dislocated expl nmod", self.relation(head))
            && !self.has_child(head, "cop nsubj csubj");
        let is_tangled = relation == "punct" && (self.crosses(word) || self.is_crossed(word));
        vec![
            (is_misrooted, "the relation root goes with head 0, and no other does"),
            (is_backward, "conj, fixed, flat, goeswith and appos must follow their head"),
            (relation == "obl" && is_nominal, "what depends on a nominal is nmod, not obl"),
            (is_tangled, "the edge of punctuation must cross no other"),
            (!self.suits_head(word), "its head is a function word, which takes no such dependent"),
            (relation == "goeswith" && !self.completes_word(word), GOES_WITH),
        ]
    }

    fn suits_head(&self, word: usize) -> bool {
        let (head, relation) = (self.head(word), self.relation(word));
        let role = self.relation(head);
        let limit = DEPENDENTS_OF_FUNCTION_WORDS.iter().find(|(roles, _)| is_among(roles, role));
        let is_negation = relation == "advmod"
            && is_among("PART ADV", self.cell(word, UPOS))
            && self.has(word, FEATS, "Polarity=Neg");
        let is_possessor = role == "det" && self.has(head, FEATS, "Poss=Yes");
        limit.is_none_or(|(_, allowed)| is_among(allowed, relation))
            || is_negation && role != "punct"
            || relation == "punct" && self.crosses(head)
            || is_possessor && is_among("appos acl nmod", relation)
    }

    fn completes_word(&self, word: usize) -> bool {
        let (head, previous) = (self.head(word), word - 1);
        let is_next = previous == head
            || (self.head(previous), self.relation(previous)) == (head, "goeswith");
        let edge = format!("{head}:{}", self.cell(word, DEPREL));
        is_next
            && previous > 0
            && !is_glued(&self.0[previous - 1])
            && self.has(head, FEATS, "Typo=Yes")
            && [LEMMA, FEATS].iter().all(|&column| self.cell(word, column) == "_")
            && ["_", &edge].contains(&self.cell(word, DEPS))
    }

    fn dependents(&self, word: usize) -> Verdicts {
        let is_inner = |&subject: &usize| {
            !self.cell(subject, DEPREL).ends_with(":outer")
                && !self.has(subject, MISC, "Subject=Outer")
        };
        let subjects = self.children(word, "nsubj csubj").filter(is_inner).count();
        vec![
            (subjects > 1, "a word can have only one subject"),
            (self.children(word, "obj").count() > 1, "a word can have only one obj"),
        ]
    }
}

const GOES_WITH: &str =
    "a goeswith follows a word with Typo=Yes after a space, and has no lemma or features";
