//! What the stage gives the screen to show.

use super::*;
use crate::terminal::console::{Console, ENTER};

#[test]
fn the_playground_shows_the_matrix_and_the_lexicon_the_frame() {
    let sandbox = rule_base("RULE rash\nRELABEL obj AS nmod\n");
    let mut console = Console::open(&sandbox, &["w"]);
    console.wait_for("! rash").press("p").press("我看书。");
    console.wait_for("the frames' matrix").wait_for("best tree by the model `perceptron`");

    let mut console = Console::open(&sandbox, &["w"]);
    console.wait_for("! rash").press("W").press("书").press(ENTER).wait_for("Frame of 书");
}
