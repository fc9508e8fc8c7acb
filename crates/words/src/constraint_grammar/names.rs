//! Keeps the grammar's names for those sets that are plain lists of words or of tags.

use itertools::Itertools;
use rulebench_rules::{RuleFile, RuleId, edit, literal};
use rustc_hash::{FxHashMap, FxHashSet};

const MEMBERS_ON_A_LINE: usize = 12;

struct Declaration {
    name: RuleId,
    members: Vec<String>,
    is_used: bool,
}

#[derive(Default)]
pub(super) struct SetNames {
    declarations: Vec<Declaration>,
    by_members: FxHashMap<Vec<String>, usize>,
    taken: FxHashSet<RuleId>,
}

impl SetNames {
    /// Names that differ from those of the sets in `files`.
    pub fn beside(files: [&RuleFile; 2]) -> Self {
        let taken = files.iter().flat_map(|file| file.set_names()).map(RuleId).collect();
        Self { taken, ..Self::default() }
    }

    /// Makes `name` stand for `values`, unless an earlier name does or a `SET` cannot hold them.
    pub fn offer(&mut self, name: &str, values: &[String]) {
        let members = values.iter().unique().cloned().collect_vec();
        let has_expression = members.iter().any(|member| member.starts_with('/'));
        if members.len() > 1 && !has_expression && !self.by_members.contains_key(&members) {
            let name = edit::unused_name(name, |name| self.taken.contains(&name));
            self.taken.insert(name);
            self.by_members.insert(members.clone(), self.declarations.len());
            self.declarations.push(Declaration { name, members, is_used: false });
        }
    }

    /// `values` as the right-hand side of a test.
    pub fn spell(&mut self, values: &[String]) -> String {
        let members = values.iter().unique().cloned().collect_vec();
        let Some(&place) = self.by_members.get(&members) else { return members.join("|") };
        self.declarations[place].is_used = true;
        format!("@{}", literal(self.declarations[place].name.as_str()))
    }

    /// A `SET` for each name that has been spelled.
    pub fn declarations(&self) -> String {
        let declare = |Declaration { name, members, .. }: &Declaration| {
            let mut lines = members.chunks(MEMBERS_ON_A_LINE).map(|line| line.join(" "));
            format!("SET {} = {}\n", literal(name.as_str()), lines.join("\n    "))
        };
        self.declarations.iter().filter(|it| it.is_used).map(declare).collect()
    }
}
