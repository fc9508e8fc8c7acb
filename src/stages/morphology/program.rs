//! The stage contract, for morphology.

use itertools::Itertools;

use super::exercise::MorphologyExercise;
use super::inflector::{Match, spell};
use super::judge::{self, excerpt, gold_form, rewrite_name};
use super::paradigms::same_form;
use super::scene::{ANCHORS, OWN_ATTRIBUTES, WordScene};
use super::{Inflector, Lexeme, pictures, syntax};
use crate::control::{Cancelled, Control};
use crate::corpus::{Case, Cases, Knowledge, Origin};
use crate::rules::{Clue, Diagnostic, Probe, RuleId};
use crate::stages::contract::attributes;
use crate::stages::picture::Picture;
use crate::stages::syntax::probes;
use crate::stages::{
    Excerpt, Exercise, Firing, Measure, Mistake, Outcome, Passage, Program, StageKind, Trace,
    Verdict, Vocabulary,
};
use crate::stats::Tally;
use crate::storage::fingerprint;
use crate::text::{Span, Symbol};

impl Program for Inflector {
    fn kind(&self) -> StageKind {
        StageKind::Morphology
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn running_order(&self) -> Vec<RuleId> {
        self.rules.iter().map(|rule| rule.id).collect()
    }

    fn apply(&self, passage: &mut Passage, trace: Option<&mut Trace>) -> anyhow::Result<()> {
        let synthesised = !passage.lexemes.is_empty() || passage.sentence.lemmas.is_empty();
        let words = match synthesised {
            true => self.words_of_lexemes(&passage.lexemes),
            false => self.words_of(&passage.sentence),
        };
        let forms = self.scenes(&words, passage.knowledge).map(|scene| scene.form());
        let forms = forms.collect_vec();
        if let Some(trace) = trace {
            trace.extend(pictures::trace(self, &words, passage.knowledge));
        }
        if !synthesised {
            let plain = vec![Lexeme::new("", Symbol::EMPTY); forms.len()];
            passage.output = Some(spell(&plain, &forms));
        } else if !forms.is_empty() || passage.output.is_none() {
            passage.output = Some(spell(&passage.lexemes, &forms));
        }
        Ok(())
    }

    fn run(&self, case: Case<'_>, _: Option<&Outcome>) -> Outcome {
        let words = self.words_of(case.gold);
        let mut outcome = Outcome::default();
        for scene in self.scenes(&words, case.knowledge) {
            let (span, gold) = (Span::at(scene.index), gold_form(case.gold, scene.index));
            let form = scene.form_observed(|Match { rule, form, shadowed_by }| {
                let judged = gold.map(|gold| Verdict::from_agreement(same_form(form, gold)));
                let verdict =
                    shadowed_by.map(Verdict::Shadowed).or(judged).unwrap_or(Verdict::Unjudged);
                let decision = Symbol::new(form);
                outcome.firings.push(Firing { rule, span, decision, verdict, removed: 0 });
            });
            let Some(gold) = gold else { continue };
            let right = same_form(&form.text, gold);
            outcome.tally = outcome.tally + Tally::out_of(right.into(), 1);
            if !right {
                let [got, gold] =
                    [&form.text, gold].map(|form| rewrite_name(scene.focus().lemma, form));
                outcome.mistakes.push(Mistake { span, got, gold });
            }
        }
        outcome
    }

    fn gains(&self, case: Case<'_>, outcome: &Outcome, only: Option<RuleId>) -> Vec<(RuleId, i64)> {
        let words = self.words_of(case.gold);
        let gain = |rule| {
            let is_right = |scene: &WordScene<'_>| {
                let gold = gold_form(case.gold, scene.index);
                gold.is_some_and(|gold| same_form(&scene.form_without(rule).text, gold))
            };
            (rule, outcome.gain_over(self.scenes(&words, case.knowledge).filter(is_right).count()))
        };
        outcome.acting_rules(only).map(gain).collect()
    }

    /// Sets give words their features, whether or not a rule names them.
    fn surroundings(&self) -> u64 {
        let members = |name| self.file.set(name).into_iter().flatten().join("\n");
        fingerprint(&self.file.set_names().map(|name| (name.as_str(), members(name))).collect_vec())
    }

    fn specificity(&self, rule: RuleId) -> usize {
        self.rules.iter().find(|each| each.id == rule).map_or(0, |rule| rule.specificity())
    }

    fn measures(&self, cases: &Cases, control: &Control) -> Result<Vec<Measure>, Cancelled> {
        let each = control.map(cases.par_iter(), |case| self.evaluate(case))?;
        Ok(judge::measures(&each))
    }

    fn excerpt_firing(&self, case: Case<'_>, _: &Outcome, firing: &Firing) -> Excerpt {
        excerpt(case.gold, firing.span, firing.decision.as_str())
    }

    fn excerpt_mistake(&self, case: Case<'_>, _: &Outcome, mistake: &Mistake) -> Excerpt {
        let words = self.words_of(case.gold);
        let scene = self.scene(&words, mistake.span.start as usize, case.knowledge);
        excerpt(case.gold, mistake.span, &scene.form().text)
    }

    fn compare(&self, case: Case<'_>, focus: Span) -> Vec<Picture> {
        pictures::comparison(self, case, focus)
    }

    fn trace(&self, case: Case<'_>) -> Trace {
        pictures::trace(self, &self.words_of(case.gold), case.knowledge)
    }

    fn clues(&self, rule: RuleId, case: Case<'_>, outcome: &Outcome) -> Vec<Vec<Clue>> {
        const PATHS: [&str; 15] = [
            "suffix1",
            "suffix2",
            "suffix3",
            "suffix4",
            "shape",
            "syllables",
            "length",
            "prefix2",
            "features",
            "paradigm",
            "capital",
            "word",
            "[-1].word",
            "[+1].word",
            "[+1].prefix1",
        ];
        let scope = syntax::scope(&self.file, &self.resources);
        let probes = probes(PATHS, &scope);
        let words = self.words_of(case.gold);
        let judged = outcome.firings_of(rule).filter(|firing| firing.verdict.is_judged());
        let scenes =
            judged.map(|firing| self.scene(&words, firing.span.start as usize, case.knowledge));
        scenes.map(|scene| Probe::clues(&probes, &scene)).collect()
    }

    fn exercise<'a>(&'a self, cases: &'a Cases) -> Option<Box<dyn Exercise + 'a>> {
        Some(Box::new(MorphologyExercise::new(self, cases)))
    }

    fn look_up(&self, word: &str) -> Vec<Picture> {
        pictures::look_up(self, word)
    }

    fn remarks(&self, _: &Cases) -> Vec<(Origin, String)> {
        self.doubtful_exceptions()
    }

    fn vocabulary(&self) -> Vocabulary {
        let listed = [self.exceptions(), self.attested(Knowledge::Whole)].map(|all| all.features());
        let own = [OWN_ATTRIBUTES, &ANCHORS[1..]].concat();
        Vocabulary {
            keywords: syntax::KEYWORDS,
            tags: listed.into_iter().flatten().copied().unique().collect(),
            attributes: attributes(&own, self.resources.features()),
            snippets: syntax::SNIPPETS,
        }
    }
}
