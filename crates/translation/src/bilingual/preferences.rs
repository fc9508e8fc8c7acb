//! Each word's equivalents in order of preference, domain by domain: `preferences.tsv`.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use rulebench_text::{Ordered, Result, Symbol, bail, ensure};
use rustc_hash::FxHashMap;

use super::Pair;
use super::memory::rows::{FileKind, parse_cell};

/// Stands for the domain in the line of an accepted equivalent.
const EVERY_DOMAIN: &str = "*";

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Preference {
    pub text: Symbol,
    /// A word's weights in one domain add up to 1.
    pub weight: f32,
}

impl Preference {
    fn parse(cell: &str) -> Result<Self> {
        let Some((text, weight)) = cell.rsplit_once(' ') else {
            bail!("expected an equivalent and its weight, found `{cell}`");
        };
        let weight = parse_cell(weight, "a weight")?;
        ensure!((0.0..=1.0).contains(&weight), "a weight runs from 0 to 1, but this is {weight}");
        Ok(Self { text: Symbol::new(text), weight })
    }
}

/// What one domain attests of one source word.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Usage {
    pub frequency: u64,
    /// The best first.
    pub order: Vec<Preference>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preferences {
    /// By word and domain.
    usages: FxHashMap<(Symbol, Symbol), Usage>,
    /// The new equivalents that the user has accepted.
    pub accepted: Vec<Pair>,
    /// In alphabetical order.
    domains: Vec<Symbol>,
    /// For each domain, the sum of its words' frequencies.
    sizes: FxHashMap<Symbol, u64>,
}

impl Preferences {
    pub fn path(folder: &Path) -> PathBuf {
        folder.join("preferences.tsv")
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let mut preferences = Self::default();
        FileKind::Preferences.read(&Self::path(folder), |cells| {
            if let [word, EVERY_DOMAIN, equivalent] = cells {
                preferences.accepted.push(Pair::new(word, equivalent)?);
                return Ok(());
            }
            let [word, domain, frequency, order @ ..] = cells else {
                bail!("expected a word, a domain and a frequency, with tabs between them");
            };
            let frequency = parse_cell(frequency, "a frequency")?;
            let order = order.iter().map(|cell| Preference::parse(cell)).try_collect()?;
            preferences.insert(Symbol::new(word), Symbol::new(domain), Usage { frequency, order });
            Ok(())
        })?;
        Ok(preferences)
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let line = |((word, domain), usage): (&(Symbol, Symbol), &Usage)| {
            let order =
                usage.order.iter().map(|each| format!("\t{} {:.3}", each.text, each.weight));
            format!("{word}\t{domain}\t{}{}\n", usage.frequency, order.format(""))
        };
        let accepted = self.accepted.iter();
        let accepted =
            accepted.map(|pair| format!("{}\t{EVERY_DOMAIN}\t{}\n", pair.source, pair.target));
        let rows: String = self.usages.iter().map(line).chain(accepted).ordered().collect();
        let legend = [
            "Compiled from memory.tsv, and replaced by each run.",
            "word, domain, frequency, then each equivalent with its weight",
            "word, *, an accepted equivalent",
        ];
        FileKind::Preferences.write(&Self::path(folder), &legend, &rows)
    }

    pub fn insert(&mut self, word: Symbol, domain: Symbol, usage: Usage) {
        if let Err(place) = self.domains.binary_search(&domain) {
            self.domains.insert(place, domain);
        }
        let size = self.sizes.entry(domain).or_default();
        *size = size.saturating_add(usage.frequency);
        self.usages.insert((word, domain), usage);
    }

    /// The equivalents of `word` that are attested in `domain`, the best first.
    pub fn of(&self, word: Symbol, domain: Symbol) -> &[Preference] {
        self.usages.get(&(word, domain)).map_or(&[], |usage| &usage.order)
    }

    pub fn domains(&self) -> &[Symbol] {
        &self.domains
    }

    /// The domain in which these source words are likeliest, if any of them is attested. It is
    /// found by naive Bayes, with each domain's frequencies mixed with those of all domains.
    pub fn guess_domain(&self, words: impl Iterator<Item = Symbol>) -> Option<Symbol> {
        let mut scores = vec![0.0; self.domains.len()];
        let mut attested = false;
        for word in words {
            let share = |domain: &Symbol| {
                let frequency =
                    self.usages.get(&(word, *domain)).map_or(0, |usage| usage.frequency);
                frequency as f64 / self.sizes[domain].max(1) as f64
            };
            let mean = self.domains.iter().map(share).sum::<f64>() / self.domains.len() as f64;
            if mean > 0.0 {
                attested = true;
                for (score, domain) in scores.iter_mut().zip(&self.domains) {
                    *score += (share(domain) + mean / 2.0).ln();
                }
            }
        }
        let best = scores.iter().zip(&self.domains).rev().max_by(|a, b| a.0.total_cmp(b.0));
        best.filter(|_| attested).map(|(_, domain)| *domain)
    }
}
