//! Counts words and equivalents in a stream of sentences.
//!
//! Sentence pairs are aligned a batch at a time, so time grows in step with the text and memory
//! with its vocabulary alone.

use std::sync::Arc;

use itertools::Itertools;
use jiff::civil::Date;
use rulebench_corpus::Sentence;
use rulebench_engine::{Engine, Layer, Model, Passage, Program, RuleBook};
use rulebench_text::control::Control;
use rulebench_text::{Result, Symbol, ensure, guess_language, primary_language};
use rustc_hash::FxHashMap;

use super::attestation::attested;
use super::item::{GENERAL, Term, TextHash, TextId, Witness};
use super::lemmatiser::{Analysis, Lemmatiser};
use crate::TranslationResources;
use crate::alignment::Aligner;
use crate::bilingual::glossary::Script;
use crate::bilingual::{Memory, Session, Side, check_domain};
use crate::morphology::Inflector;

/// A batch is aligned once it has this many possible links, or bytes of text.
const BATCH_SIZE: usize = 3_000_000;
/// How many sentences tell the language of a text with no translations.
const SAMPLE: usize = 50;
/// In characters.
const LONGEST_WITNESS: usize = 400;

#[derive(Debug, Default)]
pub struct Sighting {
    pub count: u64,
    pub witnesses: Vec<Arc<Witness>>,
}

/// All that was found in one text.
#[derive(Debug)]
pub struct Counted {
    pub id: TextId,
    pub name: String,
    pub domain: Symbol,
    pub sentences: u64,
    pub sightings: FxHashMap<Term, Sighting>,
}

/// A text that is being read.
struct OpenText {
    file: Symbol,
    domain: Symbol,
    last_line: u32,
    sentences: u64,
    hash: TextHash,
    /// The side of its sentences that have no translation.
    side: Option<Side>,
    sightings: FxHashMap<Term, Sighting>,
}

impl OpenText {
    fn count_words(&mut self, side: Side, analysis: &Analysis) {
        let kin = analysis.tokens.iter().flat_map(|token| token.kin.iter().copied());
        for word in analysis.phrases.iter().map(|phrase| phrase.text).chain(kin) {
            self.sightings.entry(Term::Word(side, word)).or_default().count += 1;
        }
    }
}

/// A sentence pair that waits for its word links.
struct Waiting {
    text: usize,
    source: Analysis,
    target: Analysis,
    witness: Arc<Witness>,
}

pub struct Counter<'a> {
    resources: &'a TranslationResources,
    lemmatiser: Lemmatiser<'a>,
    /// The rule base's segmentation stage, if it has gold or rules to go by.
    segmenter: Option<Arc<dyn Program>>,
    side: Option<Side>,
    texts: Vec<OpenText>,
    /// Sentences, each with the place of its text.
    batch: Vec<(usize, Sentence)>,
    batch_size: usize,
}

impl<'a> Counter<'a> {
    /// `side` is that of sentences with no translation, if their language is not to decide.
    pub fn new(
        engine: &Engine,
        resources: &'a Arc<TranslationResources>,
        book: &RuleBook,
        side: Option<Side>,
    ) -> Self {
        let stage = Layer::Words;
        let segments =
            !resources.shared.annotated(stage).is_empty() || !book.file(stage).rules().is_empty();
        Self {
            resources,
            lemmatiser: Lemmatiser::new(resources.glossary(), Inflector::compile(book, resources)),
            segmenter: segments.then(|| engine.compile(stage, book, Model::Default)),
            side,
            texts: Vec::new(),
            batch: Vec::new(),
            batch_size: 0,
        }
    }

    /// Passes over a sentence that is set aside as dev, whichever file it comes from.
    pub fn add(&mut self, sentence: Sentence) -> Result<()> {
        if self.resources.set_aside.find_repeat(&sentence).is_some() {
            return Ok(());
        }
        let domain = check_domain(sentence.domain.map_or(GENERAL, Symbol::as_str))?;
        let (file, line) = (sentence.origin.file, sentence.origin.line);
        let goes_on =
            |text: &OpenText| (text.file, text.domain) == (file, domain) && text.last_line <= line;
        if !self.texts.last().is_some_and(goes_on) {
            self.begin_text(file, domain);
        }
        let place = self.texts.len() - 1;
        let text = &mut self.texts[place];
        text.hash.add(&sentence);
        (text.last_line, text.sentences) = (line, text.sentences + 1);
        let sides = [sentence.words.text(), sentence.translation.as_deref().unwrap_or_default()];
        // A word takes about five bytes, in Chinese as in English.
        let [source, target] = sides.map(str::len);
        self.batch_size += source + target + source.min(800) * target / 25;
        self.batch.push((place, sentence));
        if self.batch_size >= BATCH_SIZE { self.count_batch() } else { Ok(()) }
    }

    fn begin_text(&mut self, file: Symbol, domain: Symbol) {
        self.texts.push(OpenText {
            file,
            domain,
            last_line: 0,
            sentences: 0,
            hash: TextHash::new(domain),
            side: self.side,
            sightings: FxHashMap::default(),
        });
    }

    /// Says that the next sentence starts another text, even if it has the same name.
    pub fn end_text(&mut self) {
        if let Some(text) = self.texts.last_mut() {
            text.last_line = u32::MAX;
        }
    }

    /// Ends the run: enters the counts in the rule base's memory, which is then compiled.
    pub fn commit(mut self, today: Date) -> Result<Session> {
        ensure!(!self.texts.is_empty(), "there is no sentence to count");
        self.count_batch()?;
        let counted = |text: OpenText| Counted {
            id: text.hash.id(),
            name: text.file.to_string(),
            domain: text.domain,
            sentences: text.sentences,
            sightings: text.sightings,
        };
        let texts = self.texts.into_iter().map(counted).collect();
        Memory::update(&self.resources.folder, self.resources.glossary(), |memory| {
            memory.learn(texts, today, &self.resources.memory_settings)
        })
    }

    fn count_batch(&mut self) -> Result<()> {
        let batch = std::mem::take(&mut self.batch);
        self.batch_size = 0;
        for sentences in batch.chunk_by(|one, other| one.0 == other.0) {
            let side = self.texts[sentences[0].0].side.unwrap_or_else(|| self.side_of(sentences));
            self.texts[sentences[0].0].side = Some(side);
        }
        for (_, sentence) in &batch {
            self.lemmatiser.preview(sentence.words.text());
            self.lemmatiser.preview(sentence.translation.as_deref().unwrap_or_default());
        }
        let (mut aligner, mut waiting) = (Aligner::default(), Vec::new());
        for (text, sentence) in batch {
            waiting.extend(self.count_words(text, sentence, &mut aligner)?);
        }
        if waiting.is_empty() {
            return Ok(());
        }
        let glossary = self.resources.glossary();
        glossary.advise(&mut aligner);
        for (pair, links) in waiting.iter().zip(aligner.links()) {
            for found in attested(glossary, &pair.source, &pair.target, &links) {
                let sighting =
                    self.texts[pair.text].sightings.entry(Term::Pair(found)).or_default();
                sighting.count += 1;
                if sighting.witnesses.len() < Witness::KEPT {
                    sighting.witnesses.push(Arc::clone(&pair.witness));
                }
            }
        }
        Ok(())
    }

    fn side_of(&self, sentences: &[(usize, Sentence)]) -> Side {
        let sample = sentences.iter().take(SAMPLE).map(|(_, it)| it.words.text()).join(" ");
        let languages = &self.resources.shared.languages;
        let [source, target] =
            [&languages.source, &languages.target].map(|it| primary_language(it));
        match guess_language(&sample) {
            Some(found) if found == target && found != source => Side::Target,
            Some(found) if target.is_empty() && !source.is_empty() && found != source => {
                Side::Target
            }
            None if Script::of_language(&source) == Some(Script::Han)
                && Script::of_text(&sample) == Script::Other =>
            {
                Side::Target
            }
            _ => Side::Source,
        }
    }

    /// Counts the words of each side, and hands a pair on to `aligner`.
    fn count_words(
        &mut self,
        text: usize,
        mut sentence: Sentence,
        aligner: &mut Aligner,
    ) -> Result<Option<Waiting>> {
        let translation = sentence.translation.take();
        let side = self.texts[text].side.filter(|_| translation.is_none()).unwrap_or(Side::Source);
        let mut passage = Passage::from(sentence);
        if let Some(segmenter) = self.segmenter.as_ref().filter(|_| side == Side::Source) {
            segmenter.apply(&mut passage, None)?;
        }
        let (sentence, splitter) = (&passage.sentence, self.resources.glossary().splitter());
        let words = match sentence.words.is_empty() {
            true => splitter.split(sentence.words.text()),
            false => sentence.words.iter().collect(),
        };
        let source = self.lemmatiser.analyse(&words, &sentence.lemmas);
        self.texts[text].count_words(side, &source);
        let Some(translation) = translation else { return Ok(None) };
        let translated = splitter.split(&translation);
        let target = self.lemmatiser.analyse(&translated, &[]);
        self.texts[text].count_words(Side::Target, &target);
        aligner.add_pair(lemmas_or(&source, &words), lemmas_or(&target, &translated));
        let cut = |text: &str| text.chars().take(LONGEST_WITNESS).collect();
        let witness = Witness {
            origin: sentence.origin,
            source: cut(sentence.words.text()),
            target: cut(&translation),
        };
        Ok(Some(Waiting { text, source, target, witness: Arc::new(witness) }))
    }
}

/// Punctuation has no lemma, but helps to align what stands around it.
fn lemmas_or<'a>(analysis: &'a Analysis, words: &'a [&'a str]) -> impl Iterator<Item = &'a str> {
    let tokens = analysis.tokens.iter().zip(words);
    tokens.map(|(token, word)| if token.lemma.is_empty() { *word } else { token.lemma.as_str() })
}

/// One learning run over the rule base's own parallel gold and raw corpora.
pub fn learn_from_manifest(
    engine: &Engine,
    resources: &Arc<TranslationResources>,
    book: &RuleBook,
    today: Date,
    control: &Control,
) -> Result<Session> {
    let corpora = [engine.gold(Layer::TargetTree), &resources.shared.raw];
    control.begin(corpora.iter().map(|corpus| corpus.len()).sum());
    let mut counter = Counter::new(engine, resources, book, None);
    for sentence in corpora.iter().flat_map(|corpus| corpus.sentences()) {
        control.check()?;
        counter.add(sentence.clone())?;
        control.advance(1);
    }
    counter.commit(today)
}
