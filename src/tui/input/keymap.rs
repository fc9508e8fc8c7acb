//! The command table, with the user's own keys laid over it.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;
use serde::Deserialize;
use workbench::text::storage::{StoredText, parse_ron};

use super::{Command, Key};
use crate::tui::paint::{Line, Role};

#[derive(Clone, Debug, Deserialize)]
#[serde(from = "(Command, Vec<Key>, String, String)")]
pub struct Binding {
    pub command: Command,
    pub keys: Vec<Key>,
    /// A word or two for the hint line; empty for a command that is not hinted at.
    pub hint: String,
    pub about: String,
    is_users: bool,
}

impl From<(Command, Vec<Key>, String, String)> for Binding {
    fn from((command, keys, hint, about): (Command, Vec<Key>, String, String)) -> Self {
        Self { command, keys, hint, about, is_users: false }
    }
}

impl Binding {
    pub fn key_list(&self) -> String {
        self.keys.iter().join(" ")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, strum::Display)]
pub enum Topic {
    Everywhere,
    #[strum(to_string = "Screens and stages")]
    Screens,
    Moving,
    Rules,
    Sentences,
    Review,
    #[strum(to_string = "Search and lexicon")]
    Search,
    Typing,
}

#[derive(Clone, Debug)]
pub struct Keymap {
    pub groups: Vec<(Topic, Vec<Binding>)>,
}

impl Default for Keymap {
    fn default() -> Self {
        Self { groups: ron::from_str(include_str!("commands.ron")).expect("the table is tested") }
    }
}

impl Keymap {
    /// Gives each command that the file at `path` names the keys listed there.
    pub fn rebind(&mut self, path: &Path) -> anyhow::Result<()> {
        let file = StoredText::read(path)?;
        if file.text().trim().is_empty() {
            return Ok(());
        }
        let mut own: BTreeMap<Command, Vec<Key>> = parse_ron(path, file.text())?;
        for binding in self.groups.iter_mut().flat_map(|(_, bindings)| bindings) {
            if let Some(keys) = own.remove(&binding.command) {
                (binding.keys, binding.is_users) = (keys, true);
            }
        }
        Ok(())
    }

    pub fn binding(&self, command: Command) -> &Binding {
        let mut bindings = self.groups.iter().flat_map(|(_, bindings)| bindings);
        bindings.find(|binding| binding.command == command).expect("the table is tested")
    }

    /// Whether `command` only moves or types, which nobody looks up by name.
    pub fn is_routine(&self, command: Command) -> bool {
        let routine =
            self.groups.iter().filter(|(topic, _)| matches!(topic, Topic::Moving | Topic::Typing));
        routine.flat_map(|(_, bindings)| bindings).any(|binding| binding.command == command)
    }

    /// The first of the `active` commands that `key` gives. The user's own bindings come first.
    pub fn command_for(&self, key: Key, active: &[Command]) -> Option<Command> {
        let bound = active
            .iter()
            .map(|&command| self.binding(command))
            .filter(|binding| binding.keys.contains(&key));
        bound.min_by_key(|binding| !binding.is_users).map(|binding| binding.command)
    }

    /// The first key of `command` that works, if the letters are being used for `typing`.
    pub fn key_for(&self, command: Command, typing: bool) -> Option<Key> {
        self.binding(command).keys.iter().copied().find(|key| !typing || key.character().is_none())
    }

    /// `text` with each `{command}` in it replaced by what to press for it.
    pub fn advice(&self, text: &str) -> Line {
        let mut line = Line::default();
        for (index, part) in text.split(['{', '}']).enumerate() {
            match ron::from_str(part).ok().filter(|_| index % 2 == 1) {
                Some(command) => line.push(self.way_to(command), Role::Accent),
                None => line.push(part, Role::Plain),
            }
        }
        line
    }

    fn way_to(&self, command: Command) -> String {
        let by_name = || {
            let palette = self.key_for(Command::Palette, false).map(|key| key.to_string());
            format!("{}{}", palette.unwrap_or_default(), command.name())
        };
        self.key_for(command, false).map_or_else(by_name, |key| key.to_string())
    }
}

#[cfg(test)]
mod tests {
    use strum::EnumCount;

    use super::*;

    #[test]
    fn the_table_has_every_command_once() {
        let groups = Keymap::default().groups;
        let listed =
            groups.iter().flat_map(|(_, bindings)| bindings).map(|binding| binding.command);
        let listed = listed.sorted().collect_vec();
        assert_eq!((listed.len(), listed.iter().dedup().count()), (Command::COUNT, Command::COUNT));
    }

    #[test]
    fn the_manual_lists_the_keys_of_the_table() {
        let mut reference = String::new();
        for (heading, bindings) in Keymap::default().groups {
            reference +=
                &format!("### {heading}\n\n| keys | command | does |\n| --- | --- | --- |\n");
            for binding in bindings {
                let keys = binding.keys.iter().map(|key| format!("`{key}`")).join(" ");
                reference += &format!("| {keys} | `{}` | {} |\n", binding.command, binding.about);
            }
            reference += "\n";
        }
        let manual = include_str!("../../../docs/screen.md").replace('\r', "");
        assert!(manual.contains(reference.trim_end()), "docs/screen.md should have:\n{reference}");
    }

    #[test]
    fn advice_names_the_keys() {
        let advice = Keymap::default().advice("Press {new}, or {add_gold}.");
        assert_eq!(advice.text(), "Press n, or :add gold.");
    }
}
