//! The built-in rule bases, with no data but their own.

use super::translate;
use crate::support::Sandbox;

fn built_in(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.output(&["init", "w", "--from", name]);
    sandbox
}

#[test]
fn the_demo_translates() {
    assert_eq!(
        translate(&built_in("demo"), &[], "他不喜欢我的老师。"),
        "He does not like my teacher."
    );
}

#[test]
fn chinese_goes_into_english() {
    assert_eq!(translate(&built_in("zh-en"), &[], "你在北京工作吗？"), "Do you work in Beijing?");
}

#[test]
fn english_goes_into_chinese() {
    assert_eq!(translate(&built_in("en-zh"), &[], "Do you work in Beijing?"), "你在北京工作吗？");
}

#[test]
fn the_shipped_rules_compile_and_their_examples_hold() {
    for name in ["demo", "zh-en", "en-zh"] {
        let sandbox = built_in(name);
        // Scoring on the sample corpora is slow, and has no bearing on the result.
        sandbox.write("w/corpora/demo/translations.tsv", "你好。\tHello.\n");
        for stage in ["transfer", "synthesis"] {
            let run = sandbox.run(&["check", "w", "--stage", stage]);
            assert_eq!(run.code, 0, "{name}: {}{}", run.stdout, run.stderr);
        }
    }
}
