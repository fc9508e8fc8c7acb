//! The one interface that the command and the screen use: a rule base in its folder, the stages
//! over its data, and the edits not yet saved.
//!
//! This crate is internal to rulebench. Any release may change its interface.

mod editing;
mod end_to_end;
pub mod files;
pub mod gold;
mod loading;
mod notice;
mod stages;
#[cfg(test)]
mod tests;
mod workspace;

pub use editing::history::{Reversible, Step};
pub use editing::saving::SaveError;
pub use end_to_end::end_to_end;
pub use files::dev_share::DevShare;
pub use files::manifest::Manifest;
pub use files::review::Decision;
pub use loading::creation::{NewRuleBase, demo_folder};
pub use loading::materials::{Loader, Materials, OpenOptions};
pub use loading::sources::{Role, Sources, format_as_lexicon};
pub use loading::unseen::unseen_cases;
pub use notice::{Notice, NoticeKind};
pub use rulebench_search::{query, totals::Totals};
pub use stages::{Settings, StageKind};
pub use workspace::Workspace;
pub use {
    rulebench_corpus as corpus, rulebench_engine as engine, rulebench_rules as rules,
    rulebench_text as text,
};

/// What single commands need of one stage, beyond the contract.
pub mod tools {
    pub use rulebench_syntax::{analysis, dependency};
    pub use rulebench_translation::{TranslationResources, alignment, bilingual};
    pub use rulebench_words::constraint_grammar;
}
