//! The review queue of equivalents that parallel text attests and the lexicon lacks.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use ratatui::layout::Rect;
use workbench::engine::picture::Picture;
use workbench::text::control::Control;
use workbench::tools::bilingual::{Pair, Proposal, Review, learn_from_manifest};

use super::memory_loader::MemoryLoader;
use crate::tui::bench::{Bench, View};
use crate::tui::input::{Command, Pointer};
use crate::tui::paint::{Canvas, Line, Role, cut_top, inset, numbers};
use crate::tui::panes::Gallery;
use crate::tui::popups::Wait;
use crate::tui::widgets::{List, title, toggle, working};
use crate::tui::worker::Memo;

#[derive(Default)]
pub struct Equivalents {
    memory_loader: MemoryLoader,
    listing: Memo<u64, Vec<Proposal>>,
    proposals: Vec<Proposal>,
    marked: BTreeSet<Pair>,
    list: List,
    citing: Memo<Option<Pair>, Vec<Picture>>,
    sentences: Gallery,
}

impl Equivalents {
    fn selected(&self) -> Option<Pair> {
        self.proposals.get(self.list.index()).map(|proposal| proposal.pair)
    }

    fn decide(&mut self, review: Review, bench: &mut Bench) -> anyhow::Result<()> {
        let pairs = if self.marked.is_empty() {
            Vec::from_iter(self.selected())
        } else {
            self.marked.iter().copied().collect()
        };
        bench.workspace.review_equivalents(&pairs, Some(review))?;
        bench.announce(format!("{} {review}.", numbers::counted(pairs.len(), "equivalent")));
        self.marked.clear();
        // The list is made again once the memory has been read; until then these must not return.
        self.proposals.retain(|proposal| !pairs.contains(&proposal.pair));
        self.list.set_length(self.proposals.len());
        Ok(())
    }
}

fn row([mark, count, word, equivalent, domains]: [Line; 5]) -> Line {
    let pair = word.left_aligned(14).gap(1).then(equivalent).left_aligned(40);
    mark.left_aligned(1).then(count.right_aligned(7)).gap(2).then(pair).gap(1).then(domains)
}

fn count(bench: &mut Bench) {
    let (engine, book) = bench.snapshot();
    let resources = std::sync::Arc::clone(bench.workspace.translation());
    let learn = move |control: &Control| {
        Ok(learn_from_manifest(
            &engine,
            &resources,
            &book,
            jiff::ZonedDateTime::now().date(),
            control,
        ))
    };
    Wait::start(bench, "Counting equivalents", learn, |session, bench| {
        bench.messages.tell(Line::plain(session?.to_string().lines().join(" ")));
        bench.reload();
        Ok(())
    });
}

impl View for Equivalents {
    fn commands(&self, _: &Bench) -> Vec<Command> {
        use Command::{Accept, CountEquivalents, Mark, MarkAll, Reject};
        let deciding = [Accept, Reject, Mark, MarkAll].into_iter().chain(Command::MOVES);
        deciding.filter(|_| self.selected().is_some()).chain([CountEquivalents]).collect()
    }

    fn obey(&mut self, command: Command, bench: &mut Bench) -> anyhow::Result<()> {
        match command {
            Command::Accept => self.decide(Review::Accepted, bench)?,
            Command::Reject => self.decide(Review::Rejected, bench)?,
            Command::CountEquivalents => count(bench),
            Command::Mark => {
                let selected = self.selected();
                toggle(&mut self.marked, selected.as_slice());
                self.list.obey(Command::Down);
            }
            Command::MarkAll => toggle(
                &mut self.marked,
                &self.proposals.iter().map(|proposal| proposal.pair).collect_vec(),
            ),
            _ => self.list.obey(command),
        }
        Ok(())
    }

    fn point(&mut self, pointer: Pointer, bench: &mut Bench) {
        if self.list.point(pointer).is_none() {
            self.sentences.point(pointer, bench);
        }
    }

    fn update(&mut self, bench: &mut Bench) {
        self.memory_loader.update(bench);
        let Some(browser) = self.memory_loader.browser.clone() else { return };
        if let Some(worker) = self.listing.renew(self.memory_loader.serial) {
            let browser = Arc::clone(&browser);
            worker.compute(&bench.waker, move |_| Ok(browser.proposals()));
        }
        if let Some(proposals) = self.listing.worker.latest().filter(|_| !bench.is_reloading()) {
            self.list.set_length(proposals.len());
            self.proposals = proposals;
        }
        let pair = self.selected();
        if let Some(worker) = self.citing.renew(pair) {
            worker.compute(&bench.waker, move |_| {
                Ok(pair.map(|pair| browser.sentences(pair)).into_iter().collect())
            });
        }
        if let Some(pictures) = self.citing.worker.latest() {
            self.sentences.show(pictures);
        }
    }

    fn draw(&mut self, canvas: &mut Canvas, area: Rect, bench: &Bench) {
        const ADVICE: &str = "No new equivalent is waiting. {count_equivalents} counts those in this rule base's parallel text, and {add_gold} adds more of it.";
        let area = canvas.pane(
            area,
            title(format!("New equivalents ({})", numbers::count(self.proposals.len())), true),
        );
        if self.proposals.is_empty() {
            let is_coming = self.memory_loader.is_busy()
                || self.listing.worker.is_busy()
                || bench.is_reloading();
            return canvas.advise(area, &if is_coming { working() } else { bench.advice(ADVICE) });
        }
        let (heading, area) = cut_top(area, 1);
        let (above, below) =
            cut_top(area, self.proposals.len().min(usize::from(area.height) * 2 / 5));
        let names = ["", "found", "word", "equivalent", "domains"].map(Line::faint);
        canvas.put(inset(heading), 0, &row(names));
        self.list.draw(canvas, above, true, |index| {
            let Proposal { pair, count, domains, .. } = &self.proposals[index];
            row([
                Line::of(if self.marked.contains(pair) { "*" } else { "" }, Role::Focus),
                Line::plain(numbers::count(*count)),
                Line::plain(pair.source.as_str()),
                Line::of(pair.target.as_str(), Role::Heading),
                Line::faint(domains.iter().join(", ")),
            ])
        });
        let below = canvas.pane(below, title("Sentences", false));
        self.sentences.draw(canvas, below, false);
    }
}
