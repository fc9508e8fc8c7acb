//! What `apply` reads, which stages that passes through, and what it writes.

use workbench::StageKind;
use workbench::corpus::{Format, Output, Record, Sentence, TagColumn, Words};
use workbench::engine::{Layer, Passage, Pipeline};
use workbench::text::Symbol;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Input {
    /// Running text, a sentence a line
    #[default]
    Text,
    /// Words between spaces
    Words,
    /// word/TAG
    Tagged,
    /// CoNLL-U, whose heads may be _
    Conllu,
    /// A lemma, a tab and its features, for morphology
    Lemmas,
}

impl Input {
    pub fn format(self) -> Format {
        match self {
            Self::Text | Self::Lemmas => Format::Text,
            Self::Words => Format::Words,
            Self::Tagged => Format::Tagged,
            Self::Conllu => Format::Conllu,
        }
    }

    /// The stages that have work to do on such input, up to `last`. CoNLL-U may lack tags.
    pub fn route(self, last: StageKind) -> Vec<StageKind> {
        let given: &[Layer] = match self {
            Self::Text => &[],
            Self::Words | Self::Conllu => &[Layer::Words],
            Self::Tagged => &[Layer::Words, Layer::Tags],
            Self::Lemmas => {
                &[Layer::Words, Layer::Tags, Layer::Tree, Layer::TargetTree, Layer::Lexemes]
            }
        };
        last.route().into_iter().filter(|stage| !given.contains(&stage.gives())).collect()
    }
}

/// The stages up to one, between a reader and a writer.
pub struct Converter {
    pub pipeline: Pipeline,
    pub input: Input,
    /// `None` for target-language text.
    pub output: Option<Output>,
    pub column: TagColumn,
}

impl Converter {
    /// What the stage's result is usually written as.
    pub fn usual_output(stage: StageKind) -> Option<Output> {
        match stage.gives() {
            Layer::Words => Some(Output::Words),
            Layer::Tags => Some(Output::Tagged),
            Layer::Tree => Some(Output::Brackets),
            Layer::Arcs => Some(Output::Conllu),
            Layer::TargetTree | Layer::Lexemes | Layer::Forms => None,
        }
    }

    /// What stands for a sentence with nothing in it. CoNLL-U has no such sentence.
    pub fn blank(&self) -> &'static str {
        match self.output {
            Some(Output::Conllu) => "",
            Some(Output::Jsonl) => "{\"words\":[],\"tags\":[]}\n",
            _ => "\n",
        }
    }

    pub fn process(&self, mut sentence: Sentence) -> anyhow::Result<Passage> {
        if self.input == Input::Lemmas {
            sentence = lemma_with_features(sentence.words.text())?;
        }
        // Words and tags are given; all else is for the stages to find.
        sentence.dependencies.clear();
        sentence.translation = None;
        let wants_readings = self.output == Some(Output::Conllu);
        let mut passage = Passage { wants_readings, ..sentence.into() };
        self.pipeline.apply(&mut passage, None)?;
        Ok(passage)
    }

    /// The record's result, with its line ends.
    pub fn convert(&self, Record { sentence, source }: Record) -> anyhow::Result<String> {
        Ok(self.write(self.process(sentence)?, source.as_deref()))
    }

    pub fn write(&self, passage: Passage, source: Option<&str>) -> String {
        let Some(output) = self.output else {
            return passage.output.unwrap_or_default() + "\n";
        };
        let mut text = String::with_capacity(2 * passage.sentence.words.text().len());
        output.write(&mut text, &passage.sentence, source, self.column);
        text
    }
}

/// `lemma<TAB>features`. A form between the two, as gold tables have it, is passed over.
fn lemma_with_features(line: &str) -> anyhow::Result<Sentence> {
    let line = line.trim();
    let cells = line.split_once('\t').or_else(|| line.rsplit_once(' '));
    let Some((lemma, rest)) = cells else {
        anyhow::bail!("expected a lemma, a tab and its features, as in `go\tV;PST`");
    };
    let (lemma, features) = (lemma.trim(), rest.rsplit('\t').next().unwrap_or(rest).trim());
    Ok(Sentence {
        lemmas: vec![Symbol::new(lemma)],
        features: vec![Symbol::new(features)],
        ..Words::from_iter([lemma]).into()
    })
}
