//! `rulebench init` and `rulebench add`

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use workbench::corpus::lexicon::{LexiconFormat, LexiconOptions};
use workbench::engine::{Layer, Model};
use workbench::text::{Columns, Encoding, Languages, primary_language};
use workbench::{DevShare, NewRuleBase, Notice, OpenOptions, Sources, Workspace};

use super::diagnostics::{announce, announce_notices, report_tag_set};
use super::input::InputFlags;
use super::output::{counted, note};
use super::{Exit, RuleBaseArgument};
use crate::builtin;

const EXAMPLES: &str = "\
Examples:
  rulebench init w --gold train.txt --dev dev.txt --from zh-pku
  rulebench init w --gold train.conllu --tags xpos --lexicon cilin.txt
  rulebench init w --gold all.txt --set-aside 10%
  rulebench init w --from demo";

/// Make a rule base for your corpora
#[derive(Debug, clap::Args)]
// The lists of files would swallow a DIR that came after them, as in the usual usage line.
#[command(after_help = EXAMPLES, override_usage = "rulebench init <DIR> [OPTIONS]")]
pub struct Arguments {
    /// The folder to make
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Start with a copy of this built-in rule base
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(builtin::BUILT_INS.names()))]
    from: Option<String>,
    /// The language of the corpora, such as zh [default: detected]
    #[arg(long, value_name = "CODE", value_parser = language_code)]
    source: Option<String>,
    /// The language of the translations [default: detected]
    #[arg(long, value_name = "CODE", value_parser = language_code)]
    target: Option<String>,
    /// Refuse corpora and lexicons that have malformed lines
    #[arg(long)]
    strict_input: bool,
    #[command(flatten)]
    files: Files,
}

fn language_code(text: &str) -> Result<String, &'static str> {
    let is_code = (2..=3).contains(&primary_language(text).len()) && text.is_ascii();
    is_code.then(|| text.to_owned()).ok_or("give a language code, such as zh, en or pt-BR")
}

#[derive(Debug, clap::Args)]
struct Files {
    /// Annotated corpora to score on and learn from
    #[arg(long, value_name = "FILE", num_args = 1..)]
    gold: Vec<PathBuf>,
    /// Annotated corpora to score on, and never learn from
    #[arg(long, value_name = "FILE", num_args = 1..)]
    dev: Vec<PathBuf>,
    /// Use the end of each gold corpus as dev, without copying or changing it [default: 10%]
    #[arg(long, value_name = "SHARE", num_args = 0..=1, default_missing_value = "10%")]
    set_aside: Option<DevShare>,
    /// Text with no annotation
    #[arg(long, value_name = "FILE", num_args = 1..)]
    raw: Vec<PathBuf>,
    /// Word lists, dictionaries and feature tables
    #[arg(long, value_name = "FILE", num_args = 1..)]
    lexicon: Vec<PathBuf>,
    /// The lexicons' format [default: detected]
    #[arg(long, value_name = "FORMAT", requires = "lexicon")]
    lexicon_format: Option<LexiconFormat>,
    /// The lexicons' encoding [default: --encoding if no corpus is named, else detected]
    #[arg(long, value_name = "ENCODING", requires = "lexicon")]
    lexicon_encoding: Option<Encoding>,
    /// The lexicons' columns, as in word,tag,frequency [default: --columns if no corpus is named]
    #[arg(long, value_name = "NAMES", requires = "lexicon")]
    lexicon_columns: Option<Columns>,
    #[command(flatten)]
    input: InputFlags,
}

impl Files {
    fn sources(self) -> Sources {
        let Self { gold, dev, raw, lexicon: lexicons, lexicon_format: format, .. } = self;
        let options = self.input.options();
        let are_alone = gold.is_empty() && dev.is_empty() && raw.is_empty();
        let encoding = self.lexicon_encoding.or(options.encoding.filter(|_| are_alone));
        let columns = self.lexicon_columns.or(options.columns.clone().filter(|_| are_alone));
        let lexicon_options = LexiconOptions { format, encoding, columns, strict: false };
        Sources { gold, dev, raw, lexicons, options, lexicon_options }
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    let Arguments { folder, from, source, target, strict_input, files } = arguments;
    let (source, target) = (source.unwrap_or_default(), target.unwrap_or_default());
    let (languages, set_aside) = (Languages { source, target }, files.set_aside);
    let from = from.map(|name| builtin::BUILT_INS.named(&name)).transpose()?;
    let plan = NewRuleBase { from, languages, set_aside, sources: files.sources() };
    let open_options = OpenOptions { strict_input, ..builtin::open_options() };
    plan.create(&folder, open_options)?.iter().for_each(announce);
    let mut rules = 0;
    if let Some(workspace) = look_over(&folder, &[]) {
        for stage in workspace.stages_with_rules() {
            rules += workspace.book().file(stage).rules().len();
            if matches!(stage.gives(), Layer::Tags | Layer::Arcs) {
                report_tag_set(&workspace, &*workspace.compile(stage, Model::None));
            }
        }
    }
    let folder = folder.to_string_lossy();
    let (rules, quoted) = (counted(rules, "rule"), shell_words::quote(&folder));
    note(format!("made {folder} with {rules}; `rulebench {quoted}` opens it"));
    Ok(Exit::Success)
}

/// Opens a rule base that has just been written, to say what only its files together show.
fn look_over(folder: &Path, told: &[Notice]) -> Option<Workspace> {
    let opened = Workspace::open(folder, builtin::open_options());
    let workspace = opened.inspect_err(|error| note(format!("warning: {error:#}"))).ok()?;
    workspace.caveats().iter().filter(|it| !told.contains(it)).for_each(announce);
    if workspace.could_set_aside() && !workspace.is_demo() {
        note(format!(
            "there is no dev corpus to check rules on; `rulebench add {} --set-aside 10%` keeps a \
             part of the gold for that",
            shell_words::quote(&folder.to_string_lossy())
        ));
    }
    Some(workspace)
}

/// Add corpora or lexicons to a rule base
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  rulebench add w --dev dev.txt --lexicon cedict.txt.gz
  rulebench add w --gold medical.tmx --domain medical
  rulebench add w --set-aside 10%")]
#[command(
    override_usage = "rulebench add <DIR> <--gold|--dev|--raw|--lexicon> <FILE>... [OPTIONS]\n       \
                      rulebench add <DIR> --set-aside [SHARE]"
)]
#[command(group = clap::ArgGroup::new("any").args(["gold", "dev", "raw", "lexicon", "set_aside"]).multiple(true).required(true))]
pub struct AddArguments {
    #[command(flatten)]
    base: RuleBaseArgument,
    #[command(flatten)]
    files: Files,
}

pub fn add(arguments: AddArguments) -> anyhow::Result<Exit> {
    let mut workspace = arguments.base.open_without_dev()?;
    let set_aside = arguments.files.set_aside;
    workspace.add(workspace.examination(arguments.files.sources())()?)?;
    set_aside.map(|share| workspace.set_aside(share)).transpose()?;
    announce_notices(&mut workspace);
    look_over(workspace.folder(), workspace.caveats());
    note(format!("added to {}", workspace.folder().display()));
    Ok(Exit::Success)
}
