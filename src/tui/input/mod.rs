//! What the user can do, and the keys and clicks that do it.

mod command;
mod key;
mod keyboard;
mod keymap;

pub use command::Command;
pub use key::{Gesture, Key, Pointer};
pub use keyboard::Keyboard;
pub use keymap::{Keymap, Topic};
