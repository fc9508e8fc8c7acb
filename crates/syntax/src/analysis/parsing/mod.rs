//! The chart parser, and the trees that are drawn out of its chart.

pub mod beam;
pub mod bindings;
pub mod cell;
pub mod chart;
pub mod derivations;
pub mod filler;
pub mod input;
pub mod parse;
pub mod parser;
pub mod phrase;
pub mod ranked;
pub mod shortlist;
pub mod skeleton;
pub mod top;
pub mod viterbi;
