//! Dialogs, which are drawn over a view and take all keys while they are open.

mod form;
mod help;
mod manual;
mod markdown;
mod picker;
mod wait;

pub use form::Form;
pub use help::{Reader, help};
pub use manual::Manual;
pub use picker::{Choice, Picker};
pub use wait::Wait;
