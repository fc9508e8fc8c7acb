//! The user's settings for the screen. A bad file is reported, and the defaults stand.

use std::path::PathBuf;

use workbench::files::user::{UserSettings, config_folder};

use crate::tui::bench::Bench;
use crate::tui::paint::{Glyphs, Theme};

pub struct Look {
    pub theme: Theme,
    pub glyphs: Glyphs,
    pub mouse: bool,
}

pub fn themes_folder() -> Option<PathBuf> {
    config_folder().map(|folder| folder.join("themes"))
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

impl Look {
    pub fn load(bench: &mut Bench) -> Self {
        let settings = UserSettings::load()
            .inspect_err(|error| bench.messages.fail(error))
            .unwrap_or_default();
        if let Some(Err(error)) =
            config_folder().map(|folder| bench.keymap.rebind(&folder.join("keys.ron")))
        {
            bench.messages.fail(&error);
        }
        let ascii = settings.ascii || variable("RULEBENCH_ASCII").is_some();
        let glyphs = if ascii { Glyphs::Ascii } else { Glyphs::Unicode };
        let is_light =
            variable("COLORFGBG").is_some_and(|pair| pair.ends_with(";15") || pair.ends_with(";7"));
        let default = if is_light { "light" } else { "dark" };
        let theme = Theme::load(default, None).unwrap_or_default();
        let mut look = Self { theme, glyphs, mouse: settings.mouse };
        let chosen = variable("RULEBENCH_THEME").or(settings.theme);
        look.set_theme(chosen.as_deref().unwrap_or(default), bench);
        look
    }

    /// With `NO_COLOR` set, colours never reach the terminal, so only the plain theme can be read.
    pub fn set_theme(&mut self, name: &str, bench: &mut Bench) {
        let name = if variable("NO_COLOR").is_some() { "plain" } else { name };
        match Theme::load(name, themes_folder().as_deref()) {
            Ok(theme) => self.theme = theme,
            Err(error) => bench.messages.fail(&error),
        }
    }
}
