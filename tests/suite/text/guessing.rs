use super::converted;
use crate::support::{Sandbox, real_data};

#[test]
fn accents_before_a_separator_are_not_taken_for_chinese() {
    for (encoding, words) in [
        (encoding_rs::WINDOWS_1252, "O café está pronto até amanhã já"),
        (encoding_rs::WINDOWS_1252, "Il a été là où le blé est coupé"),
        (encoding_rs::WINDOWS_1252, "Perché la città è così però più"),
        (encoding_rs::WINDOWS_1250, "Dítě už ví že večeře je ještě teplá"),
        (encoding_rs::GBK, "我们 的 Python 是 一个 好 工具"),
        (encoding_rs::BIG5, "我們 的 Python 是 一個 好 工具"),
    ] {
        for (separator, copies) in itertools::iproduct!(["_", "/"], [1, 40]) {
            if encoding == encoding_rs::WINDOWS_1250 && copies == 1 {
                continue;
            }
            let line = words.replace(' ', &format!("{separator}N ")) + separator + "V\n";
            let (found, said) = converted(encoding.encode(&line.repeat(copies)).0);
            assert_eq!(
                found[0]["words"],
                serde_json::json!(Vec::from_iter(words.split(' '))),
                "{said}"
            );
        }
    }
}

fn source_language(sandbox: &Sandbox, gold: &str) -> String {
    sandbox.output(&["init", "w", "--gold", gold]);
    let manifest = sandbox.read("w/rulebase.ron");
    manifest.split_once("source: \"").unwrap().1.split('"').next().unwrap().to_owned()
}

#[test]
fn a_language_that_cannot_be_told_is_not_written_down() {
    let sandbox = Sandbox::new();
    let rows = "1\tLapsi\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tnukkuu\t_\tVERB\t_\t_\t0\troot\t_\t_\n";
    sandbox.write("gold", format!("# text_en = The child sleeps.\n{rows}\n"));
    assert_eq!(source_language(&sandbox, "gold"), "");
}

#[test]
#[ignore = "needs RULEBENCH_DATA"]
fn the_language_of_each_treebank_is_told() {
    for name in ["el_gdt", "fr_sequoia", "hu_szeged", "ta_ttb", "tr_imst", "vi_vtb"] {
        let gold = real_data(&format!("ud-2.5/{name}/dev.conllu"));
        assert_eq!(source_language(&Sandbox::new(), &gold), name[..2]);
    }
}
