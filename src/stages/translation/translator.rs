//! The chain from an analysed sentence to target text.

use std::sync::{Arc, OnceLock};

use super::Settings;
use super::analyser::{ANALYSIS, Purpose};
use super::learned::Learned;
use crate::corpus::{Case, Knowledge};
use crate::rules::{Diagnostic, RuleFile, RuleId};
use crate::stages::morphology::Lexeme;
use crate::stages::rewriting::{
    Background, Cascade, Id, Names, Observer, Reach, Rewrite, Runaway, Side, SourceWords,
    TargetTree,
};
use crate::stages::synthesis::{Inflections, Ranker, Surface};
use crate::stages::transfer::{Analysed, Chooser, Domains};
use crate::stages::{Engine, Model, Pipeline, Resources, RuleBook, StageKind};
use crate::storage::fingerprint;
use crate::text::Symbol;

/// A sentence between the stages of translation.
#[derive(Clone, Debug, Default)]
pub struct Target {
    pub(super) source: SourceWords,
    pub(super) tree: TargetTree,
    /// The rules that touched each word, while a trace is kept.
    pub(super) history: Vec<(Id, StageKind, RuleId)>,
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
    pub kind: StageKind,
    pub resources: Arc<Resources>,
    pub book: RuleBook,
    pub model: Model,
    pub analysis: Pipeline,
    pub inflections: Inflections,
    pub learned: Arc<Learned>,
    pub has_domains: OnceLock<bool>,
    pub names: Names,
    pub transfer: Cascade,
    pub synthesis: Cascade,
    /// The synthesis rules that come after ranking.
    pub finishing: Cascade,
    pub diagnostics: Vec<Diagnostic>,
}

/// A hash of the meaning and order of the rules in `stages`.
pub(super) fn meaning(book: &RuleBook, stages: impl Iterator<Item = StageKind>) -> u64 {
    let of_file = |file: &RuleFile| {
        let rules = file.in_order().into_iter().filter(|rule| rule.off.is_none());
        let sets = file.set_names().map(|name| format!("{name} {:?}", file.set(name)));
        let rules: Vec<_> =
            rules.map(|rule| (rule.fingerprint, rule.level, rule.priority)).collect();
        (rules, sets.collect::<Vec<_>>())
    };
    fingerprint(&stages.map(|stage| of_file(book.file(stage))).collect::<Vec<_>>())
}

impl Translator {
    pub fn new(kind: StageKind, book: &RuleBook, model: Model, engine: &Engine) -> Self {
        let resources = Arc::clone(engine.resources());
        let analysis = engine.pipeline(&ANALYSIS, book, Model::Default);
        let mut names = Names::default();
        names.features.extend(resources.features());
        for vocabulary in analysis.0.iter().map(|program| program.vocabulary()) {
            names.categories.extend(vocabulary.tags);
            names.features.extend(vocabulary.attributes);
        }
        let mut compile = |stage: StageKind, side: Side| {
            let file = book.file(stage);
            names.learn_from(file);
            file.compile(|rule, warnings| Rewrite::compile(file, rule, side, &names, warnings))
        };
        let (transfer, of_transfer) = compile(StageKind::Transfer, Side::Source);
        let (synthesis, of_synthesis) = compile(StageKind::Synthesis, Side::Target);
        let (finishing, synthesis) =
            synthesis.into_iter().partition(|rule| rule.reach == Reach::Surface);
        let analysis_rules = meaning(book, ANALYSIS.into_iter().chain([StageKind::Morphology]));
        Self {
            kind,
            book: book.clone(),
            model,
            analysis,
            inflections: Inflections::new(book, &resources),
            learned: resources.derived.translation.models_for(analysis_rules),
            has_domains: OnceLock::new(),
            names,
            transfer: Cascade::new(transfer),
            synthesis: Cascade::new(synthesis),
            finishing: Cascade::new(finishing),
            diagnostics: if kind == StageKind::Transfer { of_transfer } else { of_synthesis },
            resources,
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.resources.settings.translation
    }

    /// The rules of the stage that is scored, in running order.
    pub fn own_rules(&self) -> impl Iterator<Item = &Rewrite> {
        let (first, last) = match self.kind {
            StageKind::Transfer => (self.transfer.rules(), &[][..]),
            _ => (self.synthesis.rules(), self.finishing.rules()),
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

    pub fn begin(&self, case: Case<'_>) -> Start {
        let analysed = self.analyse(case.gold, case.knowledge, Purpose::Translating, None);
        self.start_from(self.choose_words(&analysed, case.knowledge, Symbol::new), case.knowledge)
    }

    pub fn start_from(
        &self,
        Target { source, mut tree, .. }: Target,
        knowledge: Knowledge,
    ) -> Start {
        let ran = match self.kind {
            StageKind::Transfer => Ok(()),
            _ => self.transfer.run(&mut tree, self.background(&source, knowledge), &mut ()),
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
        let cascade =
            if self.kind == StageKind::Transfer { &self.transfer } else { &self.synthesis };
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
        match self.kind {
            StageKind::Transfer => self.synthesise(tree, source, knowledge, &mut ()),
            _ => self.write_out(&tree, source, knowledge, observer),
        }
    }

    fn rank(&self, tree: &TargetTree, knowledge: Knowledge) -> Surface {
        let (language, settings) = (self.language(knowledge), &self.settings().ranking);
        let uses_ngrams = self.model != Model::None;
        Ranker { language, inflections: &self.inflections, settings, uses_ngrams }.rank(tree)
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
        Ok(Translation { text: self.inflections.inflector().write(&lexemes), lexemes, surface })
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
