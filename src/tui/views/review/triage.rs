//! Which candidates are listed, in what order, and under which headings.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use itertools::Itertools;
use strum::{Display, EnumIter};
use workbench::engine::Candidate;
use workbench::text::{Order, Ordered};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumIter)]
#[strum(serialize_all = "lowercase")]
pub enum Sort {
    #[default]
    #[strum(to_string = "expected gain")]
    Gain,
    #[strum(to_string = "held-out rate")]
    Rate,
    Fixed,
    Broken,
    Name,
    #[strum(to_string = "order of learning")]
    Learned,
}

impl Sort {
    fn compare(self, one: &Candidate, other: &Candidate) -> Ordering {
        let rate = |candidate: &Candidate| candidate.held_out_rate.unwrap_or(-1.0);
        match self {
            Self::Gain => other.credited_gain().total_cmp(&one.credited_gain()),
            Self::Rate => rate(other).total_cmp(&rate(one)),
            Self::Fixed => other.fixed.cmp(&one.fixed),
            Self::Broken => other.broken.cmp(&one.broken),
            Self::Name => one.name.cmp(&other.name),
            Self::Learned => Ordering::Equal,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumIter)]
#[strum(serialize_all = "lowercase")]
pub enum Filter {
    #[default]
    All,
    Proven,
    Unproven,
    #[strum(to_string = "breaking nothing")]
    Harmless,
    #[strum(to_string = "undoing a written rule")]
    Undoing,
    #[strum(to_string = "undoing no written rule")]
    Independent,
}

impl Filter {
    fn admits(self, candidate: &Candidate) -> bool {
        match self {
            Self::All => true,
            Self::Proven => candidate.proven,
            Self::Unproven => !candidate.proven,
            Self::Harmless => candidate.broken == 0,
            Self::Undoing => candidate.undoes.is_some(),
            Self::Independent => candidate.undoes.is_none(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumIter)]
#[strum(serialize_all = "lowercase")]
pub enum Grouping {
    Confusion,
    Word,
    #[default]
    Nothing,
}

impl Grouping {
    /// The name of the candidate's group, unless it belongs with the rest.
    fn name(self, candidate: &Candidate) -> Option<String> {
        let answer = |text: &String| if text.is_empty() { "-".to_owned() } else { text.clone() };
        match self {
            Self::Confusion => (candidate.confusion.as_ref())
                .map(|(got, gold)| format!("got {}, gold {}", answer(got), answer(gold))),
            Self::Word => candidate.word.clone(),
            Self::Nothing => None,
        }
    }
}

/// A row that stands for several candidates, and can be opened.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Heading {
    Unproven,
    /// With no name, those that fit no group.
    Group {
        name: Option<String>,
        proven: bool,
    },
}

/// What a row is, whatever its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// By its place in the order of learning.
    Candidate(usize),
    Closed(Heading),
    Open(Heading),
}

impl Subject {
    pub fn heading(&self) -> Option<&Heading> {
        match self {
            Self::Candidate(_) => None,
            Self::Closed(heading) | Self::Open(heading) => Some(heading),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub subject: Subject,
    /// Places in the order of learning.
    pub members: Vec<usize>,
}

impl Row {
    /// The members that have no row of their own further down.
    pub fn own_members(&self) -> &[usize] {
        if matches!(self.subject, Subject::Open(_)) { &[] } else { &self.members }
    }
}

/// A candidate with its place in the order of learning.
pub type Placed<'a> = (usize, &'a Candidate);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Triage {
    pub sort: Sort,
    pub filter: Filter,
    pub grouping: Grouping,
    pub sought: String,
    /// The headings that the user has opened, or closed where they start open.
    pub toggled: BTreeSet<Heading>,
}

impl Triage {
    pub fn is_narrowed(&self) -> bool {
        self.filter != Filter::All || !self.sought.trim().is_empty()
    }

    /// Whether each word that is sought is in the candidate's name, rule, word or confusion.
    fn finds(&self, candidate: &Candidate) -> bool {
        let Candidate { name, body, word, confusion, undoes, .. } = candidate;
        let texts = [name, body].into_iter().chain(word);
        let texts = texts.chain(confusion.iter().flat_map(|(got, gold)| [got, gold]));
        let texts = texts.map(String::as_str).chain(undoes.map(|rule| rule.as_str()));
        self.sought
            .split_whitespace()
            .map(str::to_lowercase)
            .all(|sought| texts.clone().any(|text| text.to_lowercase().contains(&sought)))
    }

    /// The proven candidates, and then the others. Those go under a heading if the learner found
    /// `any_proven`, which is closed unless it would hide what is being looked for.
    pub fn rows(&self, pending: &[Placed<'_>], any_proven: bool) -> Vec<Row> {
        let listed = pending.iter().filter(|(_, it)| self.filter.admits(it) && self.finds(it));
        let listed = listed.ordered_by(|(_, one), (_, other)| self.sort.compare(one, other));
        let (proven, unproven): (Vec<Placed<'_>>, Vec<_>) = listed.partition(|(_, it)| it.proven);
        let (first, rest) = (self.grouped(&proven, true), self.grouped(&unproven, false));
        if !any_proven || unproven.is_empty() {
            return [first, rest].concat();
        }
        [first, self.under(Heading::Unproven, &unproven, self.is_narrowed(), rest)].concat()
    }

    fn grouped(&self, listed: &[Placed<'_>], proven: bool) -> Vec<Row> {
        let alone = |listed: &[Placed<'_>]| {
            let row = |&(place, _): &Placed<'_>| Row {
                subject: Subject::Candidate(place),
                members: vec![place],
            };
            listed.iter().map(row).collect_vec()
        };
        if self.grouping == Grouping::Nothing {
            return alone(listed);
        }
        let name = |(_, candidate): &Placed<'_>| self.grouping.name(candidate);
        let mut members = listed.iter().copied().into_group_map_by(name);
        let mut groups =
            (listed.iter().map(name)).filter_map(|name| members.remove_entry(&name)).collect_vec();
        if self.sort == Sort::Gain {
            let gain = |group: &[Placed<'_>]| total_gain(group.iter().map(|(_, it)| *it));
            groups.order_by(|(_, one), (_, other)| gain(other).total_cmp(&gain(one)));
        }
        groups.order_by_key(|(name, _)| name.is_none());
        let rows = groups.into_iter().flat_map(|(name, group)| {
            self.under(Heading::Group { name, proven }, &group, false, alone(&group))
        });
        rows.collect()
    }

    /// The row of `heading`, and the `rows` of its `members` if it is open.
    fn under(
        &self,
        heading: Heading,
        members: &[Placed<'_>],
        starts_open: bool,
        rows: Vec<Row>,
    ) -> Vec<Row> {
        let members = members.iter().map(|(place, _)| *place).collect();
        if starts_open == self.toggled.contains(&heading) {
            return vec![Row { subject: Subject::Closed(heading), members }];
        }
        [Row { subject: Subject::Open(heading), members }].into_iter().chain(rows).collect()
    }
}

pub fn total_gain<'a>(candidates: impl IntoIterator<Item = &'a Candidate>) -> f64 {
    candidates.into_iter().map(Candidate::credited_gain).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use workbench::rules::RuleId;

    /// In the order of learning. Those named in capitals are proven.
    fn candidates() -> Vec<Candidate> {
        let candidate = |(name, gain, broken, word): (&str, f64, u32, &str)| Candidate {
            name: name.to_owned(),
            expected_gain: Some(gain),
            proven: name == name.to_uppercase(),
            broken,
            word: Some(word.to_owned()).filter(|word| !word.is_empty()),
            confusion: Some(("v".to_owned(), if broken > 0 { "n" } else { "p" }.to_owned())),
            undoes: (name == "C").then(|| RuleId::new("rash")),
            ..Candidate::default()
        };
        let rows =
            [("A", 5.0, 0, "在"), ("x", 8.0, 9, "在"), ("B", 7.0, 1, "比"), ("C", 4.0, 2, "在")];
        rows.into_iter().chain([("D", 9.5, 0, ""), ("y", 1.0, 0, "比")]).map(candidate).collect()
    }

    fn listed(triage: &Triage, any_proven: bool) -> String {
        let all = candidates();
        let pending = all.iter().enumerate().filter(|(_, it)| any_proven || !it.proven);
        let spelled = |row: Row| {
            let names = row.members.iter().map(|&place| &all[place].name).join("");
            match row.subject {
                Subject::Candidate(_) => names,
                Subject::Closed(_) => format!("+{names}"),
                Subject::Open(_) => format!("-{names}"),
            }
        };
        triage.rows(&pending.collect_vec(), any_proven).into_iter().map(spelled).join(" ")
    }

    #[test]
    fn the_proven_come_first_in_any_order_and_the_rest_are_folded_away() {
        let sorted = |sort| listed(&Triage { sort, ..Triage::default() }, true);
        let orders = [Sort::Gain, Sort::Broken, Sort::Learned].map(sorted);
        assert_eq!(orders, ["D B A C +xy", "C B A D +xy", "A B C D +xy"]);
        let opened = Triage { toggled: [Heading::Unproven].into(), ..Triage::default() };
        assert_eq!(listed(&opened, true), "D B A C -xy x y");
        assert_eq!(listed(&Triage::default(), false), "x y");
    }

    #[test]
    fn what_is_looked_for_is_never_folded_away() {
        let found =
            |sought: &str| listed(&Triage { sought: sought.into(), ..Triage::default() }, true);
        assert_eq!(["比", "比 p", "RASH", "zzz"].map(found), ["B -y y", "-y y", "C", ""]);
        let shown = |filter| listed(&Triage { filter, ..Triage::default() }, true);
        assert_eq!([Filter::Harmless, Filter::Undoing].map(shown), ["D A -y y", "C"]);
    }

    #[test]
    fn groups_go_by_their_whole_gain_and_the_ungrouped_come_last() {
        let mut triage = Triage { grouping: Grouping::Word, ..Triage::default() };
        assert_eq!(listed(&triage, true), "+AC +B +D +xy");
        triage.toggled.insert(Heading::Group { name: Some("在".into()), proven: true });
        assert_eq!(listed(&triage, true), "-AC A C +B +D +xy");
        triage.grouping = Grouping::Confusion;
        assert_eq!(listed(&triage, true), "+DA +BC +xy");
    }
}
