//! Text at its lowest level: interned symbols, character classes, decoding.

mod printable;
mod script;
mod span;
mod symbol;

pub use printable::printable;
pub use script::{CharClass, fold_width, reduplication_pattern, word_class};
pub use span::Span;
pub use symbol::{Symbol, SymbolTable};
