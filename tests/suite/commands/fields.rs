//! The names in JSON and CSV are promises: new ones may be added, but none may change or go.

use std::fs;

use serde_json::Value;

use super::versions::version_one;
use super::*;

/// Objects that several commands write.
const SHARED: [(&str, &str); 2] = [
    ("{CITATION}", "{file focus gold got left line right text}"),
    (
        "{SCORE}",
        "{correct dev{correct fired gain interval rate} expected fired gain harmful interval name \
         probability rank rate reason removed shadowed stage status unknown_attribute uses weight}",
    ),
];

/// The names in `value`, sorted. An array has the shape of its fullest item.
fn shape(value: &Value) -> String {
    match value {
        Value::Object(fields) => {
            let fields = fields.iter().map(|(name, value)| format!("{name}{}", shape(value)));
            format!("{{{}}}", fields.collect::<Vec<_>>().join(" "))
        }
        Value::Array(items) => {
            let fullest = items.iter().map(shape).max_by_key(String::len).unwrap_or_default();
            if fullest.is_empty() { fullest } else { format!("[{fullest}]") }
        }
        _ => String::new(),
    }
}

/// Version 1's rule base, with something for each command to find.
fn eventful() -> Sandbox {
    let sandbox = version_one();
    let rules = format!("SET links = 的 之\n\n{RASH_RULE}{}", sandbox.read("w/tagging.rules"));
    sandbox.write("w/tagging.rules", rules);
    sandbox.write(
        "w/gold.txt",
        sandbox.read("w/gold.txt") + &gold().replace("/u", "/PART") + "他/r 在/p 工作/v\n他/r 坏\n",
    );
    let pair = |(chinese, english)| format!("{chinese}工作。\t{english} labour.\n");
    let subjects = [("他", "He"), ("我", "I"), ("你", "You"), ("她", "She"), ("好", "Good")];
    sandbox.write("pairs.tsv", subjects.map(pair).concat());
    sandbox.write("forms.tsv", "walk\twalked\tV;PST\ngo\twent\tV;PST\n");
    sandbox.write("rules.cg3", "SELECT (n) IF (-1 (u));\nMAP (@x) (n);\n");
    sandbox
}

#[test]
fn json_keeps_its_names() {
    let (sandbox, mut faults) = (eventful(), String::new());
    let promised = fs::read_to_string(in_project("tests/fixtures/json-fields.txt")).unwrap();
    let promised: Vec<&str> =
        promised.lines().filter(|it| !it.is_empty() && !it.starts_with('#')).collect();
    for [line, expected] in promised.as_chunks().0 {
        let run = sandbox.run(&words(line));
        let first = serde_json::Deserializer::from_str(&run.stdout).into_iter().next();
        let value = first.and_then(Result::ok).unwrap_or_else(|| panic!("{line}: {}", run.stderr));
        let found = SHARED.iter().fold(shape(&value), |it, (name, whole)| it.replace(whole, name));
        if found != expected.trim() {
            faults += &format!("{line}\n    {found}\n");
        }
    }
    assert!(faults.is_empty(), "these have changed:\n{faults}");
}

#[test]
fn csv_keeps_its_columns() {
    let sandbox = eventful();
    for (line, header) in [
        (
            "score w --stage tagging",
            "name,stage,fired,correct,rate,interval_low,interval_high,gain,status,reason,rank,uses,\
             shadowed,removed,probability,dev_fired,dev_correct,dev_rate,dev_gain,harmful,\
             unknown_attribute,expected_rate,expected_gain,weight",
        ),
        ("errors w rash", "file,line,left,focus,right,got,gold"),
        ("gold suspects w", "file,line,left,focus,right,got,gold,agreeing,dissenting,context"),
        ("query w 工作", "file,line,left,focus,right,group"),
        ("eval w --stage tagging", "model,measure,without_rules,with_rules,in_sample"),
        (
            "learn w --stage tagging",
            "name,body,fixed,broken,held_out_rate,expected_gain,proven,undoes",
        ),
        ("collocations w", "governor,relation,dependent,count,log_dice,log_likelihood"),
    ] {
        assert_eq!(sandbox.output(&words(&format!("{line} --csv"))).lines().next(), Some(header));
    }
}
