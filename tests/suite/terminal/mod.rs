//! The workbench, driven through a pseudo-terminal as a user would drive it.

pub mod console;
mod editing;
mod evidence;
mod looks;
#[cfg(unix)]
mod reviewing;
mod safety;
mod screens;
mod searching;
mod structures;
mod translating;
mod whole_loop;

use crate::support::{STOPS, Sandbox, in_every_fold};
use console::Console;

const RULES: &str = "\
# After 的, a verb is a noun.
RULE de-noun
发展(v-vn)
IF [-1].word=的 THEN vn

RULE zai-verb
在(p-v)
IF [-1].word=他 THEN v
";

/// `zai-verb` is right 10 times and wrong 20. The model cannot see what decides the tag of 工作.
fn gold() -> String {
    let block = "\
他/r 在/p 学校/n 学习/v 。/w
他/r 在/v 家/n 。/w
甲/n 也/d 工作/vn 。/w
他/r 在/p 学校/n 休息/v 。/w
乙/n 也/d 工作/v 。/w
丙/n 也/d 工作/v 。/w
经济/n 的/u 发展/vn ！/w
";
    in_every_fold(&block.repeat(2), STOPS)
}

fn rule_base() -> Sandbox {
    Sandbox::with_rules("gold.txt", &gold(), "tagging", RULES)
}

/// The workbench on [`rule_base`], with the flagged rule selected and its sentences listed.
fn opened(sandbox: &Sandbox) -> Console {
    let mut console = Console::open(sandbox, &["w"]);
    console.wait_for("10 right, 20 wrong").wait_for("[在]");
    console
}
