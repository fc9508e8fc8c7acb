//! `rulebench memory`

use std::path::PathBuf;

use anyhow::ensure;
use itertools::Itertools;
use jiff::civil::Date;
use strum::IntoEnumIterator;
use workbench::corpus::{ReadOptions, Reader};
use workbench::tools::bilingual::{
    Browser, Counter, Memory, Pair, Review, Session, Settings, Side, State, check_domain,
    learn_from_manifest,
};
use workbench::{Workspace, corpus};

use super::arguments::choice;
use super::diagnostics::announce_reading;
use super::input::{InputFlags, announce_waiting};
use super::output::{counted, note, say, write_json, write_json_list};
use super::progress::with_progress;
use super::table::{Align, Table};
use super::{Exit, RuleBaseArgument};

const EXAMPLES: &str = "\
Examples:
  rulebench memory learn w trials.tmx --domain medical    count equivalents
  rulebench memory learn w abstracts.txt --domain medical count words in one language
  rulebench memory review w                               list new equivalents
  rulebench memory accept w 病例 case
  rulebench memory merge w ../colleague/memory.tsv

Every change is compiled into preferences.tsv, which translation reads.";

/// Learn each domain's preferred equivalents from text, and forget stale ones
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Count the words and equivalents of parallel or monolingual text
    Learn(Box<LearnArguments>),
    /// Let old, rare items decay, as a learning run does
    Age {
        #[command(flatten)]
        run: Run,
        #[command(flatten)]
        date: Today,
    },
    /// Add the counts of other memories; a text that both know counts once
    Merge {
        #[command(flatten)]
        run: Run,
        /// A memory.tsv, or a rule base that has one
        #[arg(value_name = "MEMORY", required = true)]
        others: Vec<PathBuf>,
    },
    /// Write the preference orders anew, after a change of settings or lexicon
    Compile(Run),
    /// Say how much each domain holds
    Status(Run),
    /// List the new equivalents that wait for review, with their sentences
    Review {
        #[command(flatten)]
        run: Run,
        /// List no more than this many
        #[arg(long, value_name = "N", default_value_t = 20)]
        limit: usize,
        /// Accept all that are listed
        #[arg(long)]
        accept: bool,
    },
    /// Add an equivalent to the lexicon, and keep its counts from decaying
    Accept(PairArgument),
    /// Keep an equivalent out of the review queue and the preference orders
    Reject(PairArgument),
    /// Take back the acceptance or rejection of an equivalent
    Reopen(PairArgument),
    /// Put an equivalent first in a domain, and never forget it
    Pin(Pin),
    /// Take a pin out again
    Unpin(Pin),
}

#[derive(Debug, clap::Args)]
struct Run {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Debug, clap::Args)]
struct Today {
    /// The day of the run, as in 2025-01-31 [default: today]
    #[arg(long)]
    date: Option<Date>,
}

impl Today {
    fn get(&self) -> Date {
        self.date.unwrap_or_else(|| jiff::ZonedDateTime::now().date())
    }
}

#[derive(Debug, clap::Args)]
struct LearnArguments {
    #[command(flatten)]
    run: Run,
    /// Corpora or folders of them
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,
    /// Count the manifest's parallel gold and raw corpora instead, each in its domain
    #[arg(long, conflicts_with_all = ["files", "side", "InputFlags"])]
    from_manifest: bool,
    /// The language of text that has no translations, if it is not to be detected
    #[arg(long, value_parser = choice::<Side>())]
    side: Option<Side>,
    #[command(flatten)]
    date: Today,
    #[command(flatten)]
    input: InputFlags,
}

#[derive(Debug, clap::Args)]
struct PairArgument {
    #[command(flatten)]
    base: RuleBaseArgument,
    /// A word or phrase of the source language
    word: String,
    /// Its translation
    equivalent: String,
}

impl PairArgument {
    fn open(&self) -> anyhow::Result<(Workspace, Pair)> {
        let pair = Pair::new(&self.word, &self.equivalent)?;
        Ok((self.base.open_without_dev()?, pair))
    }

    fn review(&self, review: Option<Review>) -> anyhow::Result<()> {
        let (mut workspace, pair) = self.open()?;
        workspace.review_equivalents(&[pair], review)?;
        workspace.compile_decisions()?;
        note(review.map_or(format!("reopened {pair}"), |review| format!("{review} {pair}")));
        Ok(())
    }
}

#[derive(Debug, clap::Args)]
struct Pin {
    #[command(flatten)]
    pair: PairArgument,
    /// The subject domain
    #[arg(long, value_name = "D")]
    domain: String,
}

impl Pin {
    fn set(&self, pinned: bool) -> anyhow::Result<()> {
        let domain = check_domain(&self.domain)?;
        let (mut workspace, pair) = self.pair.open()?;
        let was_pinned = workspace.pin_equivalent(pair, domain, pinned)?;
        workspace.compile_decisions()?;
        ensure!(pinned || was_pinned, "{pair} is not pinned in {domain}");
        note(format!("{} {pair} in {domain}", if pinned { "pinned" } else { "unpinned" }));
        Ok(())
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<Exit> {
    match arguments.action {
        Action::Learn(arguments) => arguments.run.report(&learn(&arguments)?),
        Action::Age { run, date } => {
            run.update(|memory, settings| memory.age(date.get(), settings))
        }
        Action::Merge { run, others } => {
            let others: Vec<_> =
                others.iter().map(|path| Memory::read_other(path)).try_collect()?;
            run.update(|memory, settings| memory.merge(others, settings))
        }
        Action::Compile(run) => run.update(Memory::settle),
        Action::Status(run) => status(&run),
        Action::Review { run, limit, accept } => review(&run, limit, accept),
        Action::Accept(pair) => pair.review(Some(Review::Accepted)),
        Action::Reject(pair) => pair.review(Some(Review::Rejected)),
        Action::Reopen(pair) => pair.review(None),
        Action::Pin(pin) => pin.set(true),
        Action::Unpin(pin) => pin.set(false),
    }?;
    Ok(Exit::Success)
}

impl Run {
    fn update(&self, change: impl FnOnce(&mut Memory, &Settings) -> Session) -> anyhow::Result<()> {
        let workspace = self.base.open_without_dev()?;
        let resources = workspace.translation();
        self.report(&Memory::update(workspace.folder(), resources.glossary(), |memory| {
            change(memory, &resources.memory_settings)
        })?)
    }

    fn report(&self, session: &Session) -> anyhow::Result<()> {
        for name in &session.repeated {
            note(format!("{name} was counted before, and is not counted again"));
        }
        if self.json { write_json(session) } else { Ok(say(session)?) }
    }
}

fn learn(arguments: &LearnArguments) -> anyhow::Result<Session> {
    let (workspace, today) = (arguments.run.base.open_without_dev()?, arguments.date.get());
    let (engine, book) = (workspace.engine(), workspace.book());
    if arguments.from_manifest {
        return with_progress("counting", |control| {
            Ok(learn_from_manifest(engine, workspace.translation(), book, today, control)?)
        });
    }
    let mut counter = Counter::new(engine, workspace.translation(), book, arguments.side);
    for (path, paired) in corpus::pair_up(&arguments.files) {
        let options = workspace.options_for(&path, &arguments.input.options());
        let options = ReadOptions { translations: options.translations.or(paired), ..options };
        announce_waiting(&path);
        let mut reader = Reader::open(&path, &options)?;
        reader.by_ref().try_for_each(|record| counter.add(record?.sentence))?;
        counter.end_text();
        announce_reading(&path, reader.reports());
    }
    Ok(counter.commit(today)?)
}

fn status(run: &Run) -> anyhow::Result<()> {
    let census = Memory::read(run.base.open_without_dev()?.folder())?.census();
    if run.json {
        return write_json_list("domains", census);
    }
    let named = [
        ("domain", Align::Left),
        ("texts", Align::Right),
        ("sentences", Align::Right),
        ("", Align::Left),
    ];
    let states = State::iter().map(|state| (state.into(), Align::Right));
    let mut table = Table::new(named.into_iter().chain(states));
    for domain in &census {
        let texts =
            [domain.domain.to_string(), domain.texts.to_string(), domain.sentences.to_string()];
        for (start, kind, items) in
            [(texts, "pairs", &domain.pairs), (Default::default(), "words", &domain.words)]
        {
            let counts = State::iter().map(|state| items.get(&state).unwrap_or(&0).to_string());
            table.push(start.into_iter().chain([kind.to_owned()]).chain(counts));
        }
    }
    if table.is_empty() {
        note("the memory is empty; `rulebench memory learn` fills it");
        return Ok(());
    }
    Ok(say(table)?)
}

fn review(run: &Run, limit: usize, accept: bool) -> anyhow::Result<()> {
    let mut workspace = run.base.open_without_dev()?;
    let proposals = Browser::open(workspace.translation())?.proposals();
    let shown = &proposals[..limit.min(proposals.len())];
    note(format!("{} to review", counted(proposals.len(), "new equivalent")));
    if accept {
        let pairs = shown.iter().map(|proposal| proposal.pair).collect_vec();
        workspace.review_equivalents(&pairs, Some(Review::Accepted))?;
        workspace.compile_decisions()?;
        note(format!("accepted {}", counted(pairs.len(), "equivalent")));
    }
    if run.json {
        return write_json_list("proposals", shown);
    }
    for proposal in shown {
        say(format!(
            "{}  {} in {}",
            proposal.pair,
            proposal.count,
            proposal.domains.iter().join(", ")
        ))?;
        for witness in &proposal.sentences {
            say(format!("  {}\n    {}\n    {}", witness.origin, witness.source, witness.target))?;
        }
    }
    Ok(())
}
