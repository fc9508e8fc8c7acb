//! Parts of screens that lead somewhere: to a sentence, a rule, a word or a dialog.

mod browser;
mod concordance;
mod gallery;
mod steps;

pub use browser::Browser;
pub use concordance::Concordance;
pub use gallery::Gallery;
pub use steps::Steps;
