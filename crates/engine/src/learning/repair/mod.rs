//! Changes to a rule that are expected to gain on new text.

mod choices;
mod exception;
mod guards;
mod rewrites;
mod samples;
mod whole_stage;

pub use choices::{Repair, RepairKind, repairs};
pub use exception::exception;
pub use whole_stage::{StageRepair, repair_stage};
