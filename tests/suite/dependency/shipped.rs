//! The built-in rules, with no data but their own.

use super::*;

fn built_in(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.output(&["init", "w", "--from", name]);
    sandbox
}

#[test]
fn the_rules_compile_keep_their_examples_and_help() {
    for name in ["demo", "zh-ud"] {
        let sandbox = built_in(name);
        let faults = [findings(&sandbox, "syntax"), findings(&sandbox, "example")].concat();
        assert!(faults.is_empty(), "{name}: {faults:#?}");
        let figures = sandbox.json(&words("eval w --stage dependency --model none"));
        let uas = |key: &str| figures[key]["uas"].as_f64().unwrap();
        assert!(uas("with_rules") > uas("without_rules"), "{name}: {figures}");
        assert!(figures["sentences"].as_u64().unwrap() >= 150);
    }
}
