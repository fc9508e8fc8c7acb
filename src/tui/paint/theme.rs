//! Themes give a style to each role that text can play.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use itertools::Itertools;
use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use workbench::text::Ordered;
use workbench::text::storage::{StoredText, parse_ron};

const BUILT_IN: [(&str, &str); 4] = [
    ("dark", include_str!("../../../themes/dark.ron")),
    ("light", include_str!("../../../themes/light.ron")),
    ("high-contrast", include_str!("../../../themes/high-contrast.ron")),
    ("plain", include_str!("../../../themes/plain.ron")),
];
const MOST_ANCESTORS: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// Takes the style of whatever it is drawn on.
    #[default]
    Plain,
    /// The screen itself.
    Text,
    Faint,
    Border,
    Heading,
    /// Keys, and the title of the pane that has them.
    Accent,
    Bar,
    Popup,
    Selected,
    /// The selected row of a pane that does not have the keys.
    Resting,
    /// The words that a decision is about.
    Focus,
    Good,
    Bad,
    Doubtful,
    Keyword,
    Tag,
    Attribute,
    Literal,
    Comment,
    Sign,
    Error,
    Warning,
    Pruned,
    Link,
}

impl Role {
    fn parent(self) -> Option<Self> {
        match self {
            Self::Border | Self::Comment | Self::Pruned => Some(Self::Faint),
            Self::Keyword | Self::Focus => Some(Self::Accent),
            Self::Accent => Some(Self::Heading),
            Self::Error => Some(Self::Bad),
            Self::Warning => Some(Self::Doubtful),
            Self::Popup => Some(Self::Bar),
            _ => None,
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ThemeFile {
    #[serde(default)]
    inherits: String,
    roles: BTreeMap<Role, WrittenStyle>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct WrittenStyle {
    fg: String,
    bg: String,
    bold: bool,
    italic: bool,
    underlined: bool,
    reversed: bool,
    crossed_out: bool,
}

impl WrittenStyle {
    fn style(&self) -> anyhow::Result<Style> {
        let colour = |name: &str| {
            let parsed = (!name.is_empty()).then(|| name.parse::<Color>());
            parsed.transpose().map_err(|_| anyhow!("`{name}` is not a colour"))
        };
        let modifiers = [
            (self.bold, Modifier::BOLD),
            (self.italic, Modifier::ITALIC),
            (self.underlined, Modifier::UNDERLINED),
            (self.reversed, Modifier::REVERSED),
            (self.crossed_out, Modifier::CROSSED_OUT),
        ];
        let add_modifier =
            modifiers.iter().filter(|(on, _)| *on).map(|(_, which)| *which).collect();
        Ok(Style { fg: colour(&self.fg)?, bg: colour(&self.bg)?, add_modifier, ..Style::new() })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Theme(BTreeMap<Role, Style>);

impl Theme {
    /// The theme `name`: the user's own from `folder`, or else a built-in one.
    pub fn load(name: &str, folder: Option<&Path>) -> anyhow::Result<Self> {
        Self::load_within(name, folder, MOST_ANCESTORS)
    }

    fn load_within(name: &str, folder: Option<&Path>, ancestors: usize) -> anyhow::Result<Self> {
        ensure!(ancestors > 0, "the theme `{name}` inherits from itself");
        let own =
            folder.map(|folder| folder.join(format!("{name}.ron"))).filter(|path| path.exists());
        let place = own.clone().unwrap_or_else(|| name.into());
        let text = match (&own, BUILT_IN.iter().find(|(built_in, _)| *built_in == name)) {
            (Some(path), _) => StoredText::read(path)?.text().to_owned(),
            (None, Some((_, text))) => (*text).to_owned(),
            (None, None) => {
                anyhow::bail!(
                    "no theme is named `{name}`; there are {}",
                    Self::names(folder).join(", ")
                )
            }
        };
        let file: ThemeFile = parse_ron(&place, &text)?;
        let mut theme = match file.inherits.as_str() {
            "" => Self::default(),
            // A user's `dark` may patch the built-in `dark`.
            parent => Self::load_within(parent, folder.filter(|_| parent != name), ancestors - 1)?,
        };
        for (role, written) in file.roles {
            theme.0.insert(role, written.style().with_context(|| place.display().to_string())?);
        }
        Ok(theme)
    }

    pub fn names(folder: Option<&Path>) -> Vec<String> {
        let files =
            folder.and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
        let own = files
            .filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".ron")?.to_owned()));
        BUILT_IN.iter().map(|(name, _)| (*name).to_owned()).chain(own.ordered()).unique().collect()
    }

    pub fn style(&self, role: Role) -> Style {
        let mut lineage = std::iter::successors(Some(role), |role| role.parent());
        lineage.find_map(|role| self.0.get(&role).copied()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn built_in_themes_load_and_the_plain_one_has_no_colour() {
        for name in Theme::names(None) {
            let coloured = |style: &Style| style.fg.is_some() || style.bg.is_some();
            assert_eq!(Theme::load(&name, None).unwrap().0.values().any(coloured), name != "plain");
        }
    }

    #[test]
    fn a_users_theme_patches_its_parent() {
        let folder = tempfile::tempdir().unwrap();
        let patch = r#"(inherits: "dark", roles: {good: (fg: "blue")})"#;
        std::fs::write(folder.path().join("dark.ron"), patch).unwrap();
        let theme = Theme::load("dark", Some(folder.path())).unwrap();
        assert_eq!(theme.style(Role::Good).fg, Some(Color::Blue));
        assert_eq!(theme.style(Role::Bad), Theme::load("dark", None).unwrap().style(Role::Bad));
    }
}
