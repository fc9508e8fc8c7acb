//! Templates: the shapes of the conditions that the learner may write.

use itertools::Itertools;
use rulebench_rules::{Probe, Scope};
use rulebench_text::Symbol;
use smallvec::SmallVec;

use crate::Column;

const MOST_TESTS: usize = 4;

/// A value for each test of a template, padded with empty symbols.
pub(super) type Filling = [Symbol; MOST_TESTS];

#[derive(Debug, thiserror::Error)]
#[error("template `{template}`: {cause}")]
pub struct TemplateError {
    pub template: String,
    cause: String,
}

/// A conjunction of tests whose values the corpus fills in: indices into [`Templates::probes`].
pub(super) type Template = SmallVec<[usize; MOST_TESTS]>;

#[derive(Debug, Default)]
pub(super) struct Templates {
    pub probes: Vec<Probe>,
    pub templates: Vec<Template>,
}

impl Templates {
    /// Reads templates such as `[-1].pos, [+1].word`. The attribute `feature` stands for each of the
    /// lexicon's features in turn; a template that names a feature the lexicon lacks is left out.
    pub(super) fn parse(texts: &[&str], scope: &Scope<'_>) -> Result<Self, TemplateError> {
        let mut all = Self::default();
        for &text in texts {
            let fault = |cause: String| TemplateError { template: text.to_owned(), cause };
            for expanded in expand_features(text, scope.features) {
                let paths = expanded.split([',', '，']).filter(|path| !path.trim().is_empty());
                let probes: Vec<_> = paths
                    .map(|path| Probe::parse(path, scope))
                    .try_collect()
                    .map_err(|error| fault(error.message))?;
                if probes.len() > MOST_TESTS {
                    return Err(fault(format!("a template can have at most {MOST_TESTS} tests")));
                }
                if let Some(probes) = probes.into_iter().collect::<Option<Vec<_>>>() {
                    all.add(probes);
                }
            }
        }
        Ok(all)
    }

    fn add(&mut self, probes: Vec<Probe>) {
        let index = |probe: Probe| {
            self.probes.iter().position(|known| *known == probe).unwrap_or_else(|| {
                self.probes.push(probe);
                self.probes.len() - 1
            })
        };
        let template = probes.into_iter().map(index).collect();
        if !self.templates.contains(&template) {
            self.templates.push(template);
        }
    }
}

fn expand_features(text: &str, features: &[Symbol]) -> Vec<String> {
    let is_wildcard = |path: &str| path.trim().rsplit('.').next() == Some("feature");
    if !text.split(',').any(is_wildcard) {
        return vec![text.to_owned()];
    }
    let with = |feature: &Symbol| {
        let name = rulebench_rules::literal(feature.as_str());
        let spell = |path: &str| {
            if is_wildcard(path) { path.replace("feature", &name) } else { path.to_owned() }
        };
        text.split(',').map(spell).join(",")
    };
    features.iter().map(with).collect()
}

/// Visits each way to fill a template, whose `columns` these are, at one site.
#[inline]
pub(super) fn for_each_filling(columns: &[&Column], site: usize, mut visit: impl FnMut(Filling)) {
    let mut filling = Filling::default();
    for (slot, column) in columns.iter().enumerate() {
        match column.get(site) {
            [] => return,
            [value] => filling[slot] = *value,
            _ => return fill_from(slot, columns, site, filling, &mut visit),
        }
    }
    visit(filling);
}

fn fill_from(
    slot: usize,
    columns: &[&Column],
    site: usize,
    mut filling: Filling,
    visit: &mut impl FnMut(Filling),
) {
    let Some(column) = columns.get(slot) else {
        return visit(filling);
    };
    for &value in column.get(site) {
        filling[slot] = value;
        fill_from(slot + 1, columns, site, filling, visit);
    }
}
