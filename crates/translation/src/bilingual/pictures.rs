//! All that the lexicon and the memory hold on one word.

use itertools::Itertools;
use rulebench_corpus::Knowledge;
use rulebench_engine::picture::{Cell, Figure, Mark, Picture};
use rulebench_text::{Ordered, Symbol};

use super::{Browser, Pair, Side, State};

/// Passive pairs that the lexicon lacks are mostly chance links, so only the first few are shown.
const MOST_UNLISTED: usize = 8;
const MOST_PAIRS_WITH_SENTENCES: usize = 6;

impl Browser {
    /// Nothing for a word that no corpus, lexicon or memory has.
    pub fn pictures(&self, word: &str) -> Vec<Picture> {
        let Some(word) = Symbol::find(word) else { return Vec::new() };
        let attested = self.counts(word).into_iter().filter(|count| count.state != State::Passive);
        let pairs = attested.map(|count| count.pair).unique().take(MOST_PAIRS_WITH_SENTENCES);
        let tables =
            [self.entries(word), self.equivalents(word), self.orders(word), self.sources(word)];
        let witnessed = pairs.filter(|&pair| !self.witnesses(pair).is_empty());
        tables.into_iter().flatten().chain(witnessed.map(|pair| self.sentences(pair))).collect()
    }

    /// The sentences in which `pair` was found: for each its place, its source and its target.
    pub fn sentences(&self, pair: Pair) -> Picture {
        let witnesses = self.witnesses(pair).into_iter();
        let lines = witnesses.flat_map(|it| {
            [it.origin.brief(), format!("  {}", it.source), format!("  {}", it.target)]
        });
        Picture::new(pair.to_string(), Figure::Text(lines.collect()))
    }

    fn entries(&self, word: Symbol) -> Option<Picture> {
        let lexicon = self.resources.shared.lexicon(Knowledge::Whole);
        let features = |tag: Option<Symbol>| {
            let entries = lexicon.dictionary().entries_of(word).filter(|entry| entry.tag == tag);
            let pairs = entries.flat_map(|entry| &entry.features).unique();
            pairs.map(|(feature, value)| format!("{feature}={value}")).join(" ")
        };
        let tagged = lexicon.readings(word).map(|reading| {
            [reading.tag.to_string(), reading.count.to_string(), features(Some(reading.tag))]
        });
        let untagged =
            Some([String::new(), String::new(), features(None)]).filter(|row| !row[2].is_empty());
        let rows = tagged.chain(untagged).map(|row| row.map(Cell::plain));
        Picture::table(format!("Tags of {word}"), ["tag", "in the gold", "features"], rows)
    }

    /// A row for each equivalent and a column for each domain, under a row for the word itself.
    fn equivalents(&self, word: Symbol) -> Option<Picture> {
        let (glossary, counts) = (self.resources.glossary(), self.counts(word));
        let own = self.frequencies(Side::Source, word);
        let domains = own.iter().map(|it| it.domain).chain(counts.iter().map(|it| it.domain));
        let domains = domains.ordered().dedup().collect_vec();
        let is_shown = |(place, count): &(usize, &super::Count)| {
            *place < MOST_UNLISTED || count.state != State::Passive
        };
        let counted =
            counts.iter().enumerate().filter(is_shown).map(|(_, count)| count.pair.target);
        let listed = glossary.equivalents(word).iter().map(|each| each.text);
        let row = |target: Symbol| {
            let pair = Pair { source: word, target };
            let standing = match self.memory.reviews.get(&pair) {
                Some(review) => review.to_string(),
                None => if glossary.lists(pair) { "lexicon" } else { "new" }.to_owned(),
            };
            let cells = domains.iter().map(|&domain| {
                let count = counts.iter().find(|it| it.pair == pair && it.domain == domain);
                count_cell(count.map(|count| (count.count, count.state)))
            });
            [Cell::plain(target.as_str()), Cell::plain(standing)]
                .into_iter()
                .chain(cells)
                .collect_vec()
        };
        let totals = domains.iter().map(|&domain| {
            count_cell(own.iter().find(|it| it.domain == domain).map(|it| (it.count, it.state)))
        });
        let totals =
            [Cell::plain("(all uses)"), Cell::default()].into_iter().chain(totals).collect_vec();
        let rows =
            counted.chain(listed).unique().map(row).chain((!own.is_empty()).then_some(totals));
        let header = ["equivalent", "from"].into_iter().chain(domains.iter().map(|it| it.as_str()));
        Picture::table(format!("Equivalents of {word}"), header, rows)
    }

    fn orders(&self, word: Symbol) -> Option<Picture> {
        let preferences = &self.resources.preferences;
        let row = |&domain: &Symbol| {
            let order = preferences.of(word, domain).iter();
            let order =
                order.map(|each| format!("{} {:.0}%", each.text, 100.0 * each.weight)).join(", ");
            (!order.is_empty()).then(|| vec![Cell::plain(domain.as_str()), Cell::plain(order)])
        };
        Picture::table(
            "Preferences",
            ["domain", "best first"],
            preferences.domains().iter().filter_map(row),
        )
    }

    /// For a word of the target language.
    fn sources(&self, word: Symbol) -> Option<Picture> {
        let row = |&source: &Symbol| {
            let counts = self.counts(source).into_iter().filter(|count| count.pair.target == word);
            let counts = counts.map(|count| format!("{} {}", count.domain, count.count)).join(", ");
            [Cell::word(source.as_str(), source, Mark::Plain), Cell::plain(counts)]
        };
        let rows = self.resources.glossary().back_translations(word).iter().map(row);
        Picture::table(format!("Words translated as {word}"), ["word", "counts"], rows)
    }
}

fn count_cell(count: Option<(u64, State)>) -> Cell {
    count.map_or_else(Cell::default, |(count, state)| {
        Cell::marked(format!("{count} {state}"), Mark::Pruned.when(!state.is_active()))
    })
}
