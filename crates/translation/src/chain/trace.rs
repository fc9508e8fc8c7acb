//! Records each step of transfer and synthesis.

use rulebench_corpus::Knowledge;
use rulebench_engine::picture::{Figure, Picture, TreeFigure};
use rulebench_engine::{StageId, Trace, TraceStep};
use rulebench_rules::RuleId;
use rulebench_text::Symbol;

use super::pictures::{choices, outline, provenance, tree_figure};
use super::translator::{Target, Translation, Translator};
use super::{SYNTHESIS, TRANSFER};
use crate::rewriting::{Id, Observer, Rewrite, Runaway, Shape, SourceWords, TargetTree};
use crate::transfer::Analysed;

struct Recorder<'a> {
    stage: StageId,
    source: &'a SourceWords,
    trace: &'a mut Trace,
    /// What the target tree is shown beside.
    beside: Option<TreeFigure>,
    /// The nodes that the running rule has touched.
    touched: Vec<Id>,
    history: Vec<(Id, StageId, RuleId)>,
    /// How much of the history was there before ranking, which starts a new tree.
    before_ranking: Option<usize>,
}

impl<'a> Recorder<'a> {
    fn new(stage: StageId, source: &'a SourceWords, trace: &'a mut Trace) -> Self {
        let (touched, history) = Default::default();
        Self { stage, source, trace, beside: None, touched, history, before_ranking: None }
    }

    fn step(&mut self, rule: Option<RuleId>, summary: String, pictures: Vec<Picture>) {
        self.trace.push(TraceStep { stage: self.stage, rule, summary, pictures });
    }

    fn choices(&self, tree: &TargetTree) -> Vec<Picture> {
        choices(tree, self.source).into_iter().chain([self.trees(tree)]).collect()
    }

    fn trees(&self, tree: &TargetTree) -> Picture {
        let target = tree_figure(tree, self.source, &self.touched);
        Picture::new("Trees", Figure::Trees(self.beside.iter().cloned().chain([target]).collect()))
    }
}

impl Observer for Recorder<'_> {
    fn touched(&mut self, rule: &Rewrite, nodes: &[Id], tree: &TargetTree) {
        self.touched.extend(nodes);
        for &node in nodes {
            // Alternatives are copies, whose words have no history of their own.
            let words: Vec<Id> = match tree[node].shape {
                Shape::Choice => tree.descend(node, |_| true).collect(),
                _ => vec![tree.head_word(node)],
            };
            self.history.extend(words.into_iter().map(|word| (word, self.stage, rule.id)));
        }
    }

    fn finished(&mut self, rule: &Rewrite, tree: &TargetTree) {
        self.step(Some(rule.id), outline(tree, self.source), vec![self.trees(tree)]);
        self.touched.clear();
    }

    fn ranked(&mut self, tree: &TargetTree, row: &TargetTree) {
        self.before_ranking = Some(self.history.len());
        self.step(None, format!("ranked: {}", outline(row, self.source)), vec![self.trees(tree)]);
    }
}

impl Translator {
    /// `trace` with the steps of both stages, as far as they get.
    pub(super) fn follow(
        &self,
        analysed: &Analysed,
        knowledge: Knowledge,
        mut trace: Trace,
    ) -> Trace {
        let mut target = self.choose_words(analysed, knowledge, Symbol::new);
        let transferred = self.trace_transfer(analysed, &mut target, knowledge, &mut trace);
        if let Err(runaway) =
            transferred.and_then(|()| self.trace_synthesis(&target, knowledge, &mut trace))
        {
            let (rule, summary) = (Some(runaway.rule), runaway.to_string());
            trace.push(TraceStep { stage: self.stage, rule, summary, pictures: Vec::new() });
        }
        trace
    }

    pub(super) fn trace_transfer(
        &self,
        analysed: &Analysed,
        target: &mut Target,
        knowledge: Knowledge,
        trace: &mut Trace,
    ) -> Result<(), Runaway> {
        let Target { source, tree, history } = target;
        let mut recorder = Recorder::new(TRANSFER, source, trace);
        let words = source.written.iter().map(str::to_owned).collect();
        let (label, marks) = ("source".to_owned(), Vec::new());
        recorder.beside = Some(TreeFigure { label, tree: analysed.tree.clone(), words, marks });
        let domain = source.domain.map(|domain| format!(" ({domain})")).unwrap_or_default();
        let summary = format!("word choice{domain}: {}", outline(tree, source));
        recorder.step(None, summary, recorder.choices(tree));
        for word in tree.words().filter(|&word| tree.is_unknown(word)) {
            let summary = format!("{}: unknown word, passed through", tree.best_text(word, source));
            recorder.step(None, summary, recorder.choices(tree));
        }
        self.transfer.run(tree, self.background(source, knowledge), &mut recorder)?;
        *history = recorder.history;
        Ok(())
    }

    pub(super) fn trace_synthesis(
        &self,
        target: &Target,
        knowledge: Knowledge,
        trace: &mut Trace,
    ) -> Result<Translation, Runaway> {
        let transferred = trace.last().filter(|step| step.stage == TRANSFER);
        let trees = transferred.and_then(|step| step.pictures.last().cloned());
        let mut recorder = Recorder::new(SYNTHESIS, &target.source, trace);
        recorder.history.clone_from(&target.history);
        let translation =
            self.synthesise(target.tree.clone(), &target.source, knowledge, &mut recorder)?;
        let histories = recorder.history.split_at(recorder.before_ranking.unwrap_or_default());
        let tiers =
            provenance(&translation.surface, target, histories, self.inflections(knowledge));
        let words = Picture::tiers("Output words", tiers);
        recorder.step(None, translation.text.clone(), [words].into_iter().chain(trees).collect());
        Ok(translation)
    }
}
