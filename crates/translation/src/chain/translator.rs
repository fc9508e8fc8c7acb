//! The chain from an analysed sentence to target text.

use std::sync::{Arc, OnceLock};

use rulebench_corpus::Knowledge;
use rulebench_engine::{Layer, Model, Pipeline, PipelineTo, RuleBook, StageId};
use rulebench_rules::{Diagnostic, RuleFile, RuleId};
use rulebench_text::Symbol;
use rulebench_text::storage::fingerprint;

use super::analyser::{ANALYSIS, Input, Purpose};
use super::learned::Learned;
use super::{SYNTHESIS, Settings, TRANSFER};
use crate::TranslationResources;
use crate::morphology::{Inflector, Lexeme};
use crate::rewriting::{
    Background, Cascade, Id, Names, Observer, Reach, Rewrite, Runaway, Side, SourceWords,
    TargetTree,
};
use crate::synthesis::{Ranker, Surface};
use crate::transfer::{Analysed, Chooser, Domains};

/// A sentence between the stages of translation.
#[derive(Clone, Debug, Default)]
pub struct Target {
    pub(super) source: SourceWords,
    pub(super) tree: TargetTree,
    /// The rules that touched each word, while a trace is kept.
    pub(super) history: Vec<(Id, StageId, RuleId)>,
}

/// A sentence as the rules of the stage that is scored find it. No edit to those changes it.
pub(super) struct Start {
    pub source: SourceWords,
    /// Before synthesis, a transfer rule may already have run away.
    pub tree: Result<TargetTree, Runaway>,
}

pub(super) struct Translation {
    pub surface: Surface,
    pub lexemes: Vec<Lexeme>,
    pub text: String,
}

pub(super) struct Translator {
    /// The stage whose rules are scored.
    pub stage: StageId,
    pub resources: Arc<TranslationResources>,
    pub book: RuleBook,
    pub model: Model,
    pub analysis: Pipeline,
    pub inflector: Inflector,
    pub learned: Arc<Learned>,
    pub has_domains: OnceLock<bool>,
    pub names: Names,
    pub transfer: Cascade,
    pub synthesis: Cascade,
    /// The synthesis rules that come after ranking.
    pub finishing: Cascade,
    pub diagnostics: Vec<Diagnostic>,
}

/// A hash of the meaning and order of the rules that give `layers`.
pub(super) fn meaning(book: &RuleBook, layers: impl Iterator<Item = Layer>) -> u64 {
    let of_file = |file: &RuleFile| {
        let rules = file.in_order().into_iter().filter(|rule| rule.off.is_none());
        let sets = file.set_names().map(|name| format!("{name} {:?}", file.set(name)));
        let rules: Vec<_> =
            rules.map(|rule| (rule.fingerprint, rule.level, rule.priority)).collect();
        (rules, sets.collect::<Vec<_>>())
    };
    fingerprint(&layers.map(|layer| of_file(book.file(layer))).collect::<Vec<_>>())
}

impl Translator {
    pub fn new(
        stage: StageId,
        resources: Arc<TranslationResources>,
        book: &RuleBook,
        model: Model,
        pipeline_to: PipelineTo<'_>,
    ) -> Self {
        let analysis = pipeline_to(Layer::Tree);
        let mut names = Names::default();
        names.features.extend(resources.shared.features());
        for vocabulary in analysis.0.iter().map(|program| program.vocabulary()) {
            names.categories.extend(vocabulary.tags);
            names.features.extend(vocabulary.attributes);
        }
        let mut compile = |stage: StageId, side: Side| {
            let file = book.file(stage);
            names.learn_from(file);
            file.compile(|rule, warnings| Rewrite::compile(file, rule, side, &names, warnings))
        };
        let (transfer, of_transfer) = compile(TRANSFER, Side::Source);
        let (synthesis, of_synthesis) = compile(SYNTHESIS, Side::Target);
        let (finishing, synthesis) =
            synthesis.into_iter().partition(|rule| rule.reach == Reach::Surface);
        let analysis_rules = meaning(book, ANALYSIS.into_iter().chain([Layer::Forms]));
        Self {
            stage,
            book: book.clone(),
            model,
            analysis,
            inflector: Inflector::compile(book, &resources),
            learned: resources.derived.models.models_for(analysis_rules),
            has_domains: OnceLock::new(),
            names,
            transfer: Cascade::new(transfer),
            synthesis: Cascade::new(synthesis),
            finishing: Cascade::new(finishing),
            diagnostics: if stage == TRANSFER { of_transfer } else { of_synthesis },
            resources,
        }
    }

    pub fn is_transfer(&self) -> bool {
        self.stage == TRANSFER
    }

    pub fn settings(&self) -> &Settings {
        &self.resources.settings
    }

    /// The rules of the stage that is scored, in running order.
    pub fn own_rules(&self) -> impl Iterator<Item = &Rewrite> {
        let (first, last) = match self.is_transfer() {
            true => (self.transfer.rules(), &[][..]),
            false => (self.synthesis.rules(), self.finishing.rules()),
        };
        first.iter().chain(last)
    }

    pub fn rule(&self, id: RuleId) -> Option<&Rewrite> {
        self.own_rules().find(|rule| rule.id == id)
    }

    pub fn domains(&self, knowledge: Knowledge) -> Domains<'_> {
        Domains {
            counts: self.counts(knowledge),
            glossary: self.resources.glossary(),
            preferences: self.resources.preferences(knowledge),
        }
    }

    pub fn chooser(&self, knowledge: Knowledge, domain: Option<Symbol>) -> Chooser<'_> {
        let Domains { counts, glossary, preferences } = self.domains(knowledge);
        Chooser {
            counts,
            glossary,
            preferences,
            settings: &self.settings().choice,
            model: self.model,
            domain,
        }
    }

    pub fn background<'a>(
        &'a self,
        source: &'a SourceWords,
        knowledge: Knowledge,
    ) -> Background<'a> {
        Background {
            source,
            lexicon: self
                .resources
                .shared
                .lexicon(self.source_knowledge(source.written.text(), knowledge)),
            glossary: self.resources.glossary(),
        }
    }

    /// The source tree with each word's translations. `symbol` interns a word or only finds it.
    pub fn choose_words(
        &self,
        analysed: &Analysed,
        knowledge: Knowledge,
        symbol: fn(&str) -> Symbol,
    ) -> Target {
        let (sentence, contexts) = (&analysed.sentence, analysed.contexts());
        let chooser = self.chooser(knowledge, sentence.domain);
        let tree = TargetTree::from_analysis(&analysed.tree, |word| {
            chooser.choose(
                &analysed.lemmas[word],
                sentence.words.get(word),
                sentence.tags[word],
                &contexts[word],
            )
        });
        Target { source: analysed.source_words(symbol), tree, history: Vec::new() }
    }

    pub fn begin(&self, input: Input<'_>) -> Start {
        let analysed = self.analyse(input, Purpose::Translating, None);
        self.start_from(self.choose_words(&analysed, input.knowledge, Symbol::new), input.knowledge)
    }

    pub fn start_from(
        &self,
        Target { source, mut tree, .. }: Target,
        knowledge: Knowledge,
    ) -> Start {
        let ran = match self.is_transfer() {
            true => Ok(()),
            false => self.transfer.run(&mut tree, self.background(&source, knowledge), &mut ()),
        };
        Start { source, tree: ran.map(|()| tree) }
    }

    /// The tree after those rules of the scored stage that come before ranking.
    pub fn rewrite(
        &self,
        start: &Start,
        knowledge: Knowledge,
        observer: &mut dyn Observer,
    ) -> Result<TargetTree, Runaway> {
        let cascade = if self.is_transfer() { &self.transfer } else { &self.synthesis };
        let mut tree = start.tree.clone()?;
        cascade.run(&mut tree, self.background(&start.source, knowledge), observer)?;
        Ok(tree)
    }

    /// Takes what [`Translator::rewrite`] gave the rest of the way.
    pub fn conclude(
        &self,
        tree: TargetTree,
        source: &SourceWords,
        knowledge: Knowledge,
        observer: &mut dyn Observer,
    ) -> Result<Translation, Runaway> {
        match self.is_transfer() {
            true => self.synthesise(tree, source, knowledge, &mut ()),
            false => self.write_out(&tree, source, knowledge, observer),
        }
    }

    fn rank(&self, tree: &TargetTree, knowledge: Knowledge) -> Surface {
        let (language, settings) = (self.language(knowledge), &self.settings().ranking);
        let uses_ngrams = self.model != Model::None;
        Ranker { language, inflections: self.inflections(knowledge), settings, uses_ngrams }
            .rank(tree)
    }

    /// Takes a transferred tree the rest of the way.
    pub fn synthesise(
        &self,
        mut tree: TargetTree,
        source: &SourceWords,
        knowledge: Knowledge,
        observer: &mut dyn Observer,
    ) -> Result<Translation, Runaway> {
        self.synthesis.run(&mut tree, self.background(source, knowledge), observer)?;
        self.write_out(&tree, source, knowledge, observer)
    }

    /// Ranks the alternatives in a finished tree, and runs the rules on the words chosen.
    fn write_out(
        &self,
        tree: &TargetTree,
        source: &SourceWords,
        knowledge: Knowledge,
        observer: &mut dyn Observer,
    ) -> Result<Translation, Runaway> {
        let mut surface = self.rank(tree, knowledge);
        observer.ranked(tree, &surface.tree);
        self.finishing.run(&mut surface.tree, self.background(source, knowledge), observer)?;
        let lexemes: Vec<_> = surface.written(source).into_iter().map(|word| word.lexeme).collect();
        Ok(Translation { text: self.inflections(knowledge).write(&lexemes), lexemes, surface })
    }

    /// `observer` hears the stage that is scored.
    pub fn translate(
        &self,
        start: &Start,
        knowledge: Knowledge,
        observer: &mut dyn Observer,
    ) -> Result<Translation, Runaway> {
        self.conclude(self.rewrite(start, knowledge, observer)?, &start.source, knowledge, observer)
    }
}
