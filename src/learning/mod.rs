//! Proposes new rules from templates, and repairs for flagged ones, for any stage.

mod induction;
mod repair;
mod survey;
mod template;
mod twins;
mod validation;

pub use induction::learn;
pub use repair::{Repair, exception, repairs};
pub use template::TemplateError;
