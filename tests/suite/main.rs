//! Tests that drive the real binary. Those on real data are ignored unless asked for.

#[cfg(feature = "analysis")]
mod analysis;
#[cfg(feature = "bilingual")]
mod bilingual;
mod commands;
#[cfg(feature = "dependency")]
mod dependency;
mod formats;
#[cfg(feature = "segmentation")]
mod segmentation;
mod support;
mod tagging;
#[cfg(feature = "tui")]
mod terminal;
#[cfg(feature = "translation")]
mod translation;
