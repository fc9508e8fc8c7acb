//! Proposes new rules and repairs for any stage, each with what it is expected to do on new text.

mod calibration;
mod description;
mod effects;
mod induction;
mod learner;
mod own_proposals;
mod reordering;
mod repair;
mod survey;
mod template;
mod twins;
mod undoing;

pub use learner::learn;
pub use reordering::{Reordering, reorder};
pub use repair::{Repair, RepairKind, StageRepair, exception, repair_stage, repairs};
pub use template::TemplateError;
