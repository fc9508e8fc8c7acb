use super::{entry, learn, order, refusal, run, with_terms};
use crate::support::Sandbox;

const CAT: &str = "猫睡。\tCats sleep.\n";
const DOG: &str = "狗跑。\tDogs run.\n";

fn cat(sandbox: &Sandbox) -> String {
    entry(sandbox, &["pair", "pets", "猫", "cat"])
}

fn age(sandbox: &Sandbox, date: &str) -> String {
    run(sandbox, &format!("memory age w --date {date}"));
    cat(sandbox)
}

#[test]
fn an_item_is_learned_forgotten_remembered_and_at_last_dropped() {
    let sandbox = with_terms("threshold: 2, age: 30, rare: 10, decay: 1");
    learn(&sandbox, &CAT.repeat(2), "pets", "2025-01-01");
    assert_eq!(cat(&sandbox), "passive 2");
    assert!(order(&sandbox, "猫", "pets").is_empty());

    learn(&sandbox, &"猫吃。\tCats eat.\n".repeat(2), "pets", "2025-01-02");
    assert_eq!(cat(&sandbox), "active 4");
    assert_eq!(order(&sandbox, "猫", "pets"), ["cat"]);

    assert_eq!(age(&sandbox, "2025-02-01"), "active 4");
    assert_eq!(age(&sandbox, "2025-02-02"), "fading 3");
    assert_eq!(order(&sandbox, "猫", "pets"), ["cat"]);
    learn(&sandbox, DOG, "pets", "2025-03-01");
    assert_eq!(cat(&sandbox), "forgotten 2");
    assert!(order(&sandbox, "猫", "pets").is_empty());

    // One sighting brings the cat back. It is not enough for the fish, which is new.
    let said = learn(&sandbox, "猫吃鱼。\tCats eat fish.\n", "pets", "2025-04-01");
    assert!(said.contains("3 remembered"), "{said}");
    assert_eq!(cat(&sandbox), "active 3");
    assert_eq!(entry(&sandbox, &["pair", "pets", "鱼", "fish"]), "passive 1");
    assert_eq!(order(&sandbox, "猫", "pets"), ["cat"]);

    let later = ["2026-01-01", "2026-01-02", "2026-01-03"].map(|date| age(&sandbox, date));
    assert_eq!(later, ["forgotten 2", "forgotten 1", "absent"]);
}

#[test]
fn frequent_pinned_accepted_and_written_items_are_never_forgotten() {
    let sandbox = with_terms("rare: 4, decay: 9");
    let text = CAT.repeat(3) + &DOG.repeat(5) + &"鱼吃。\tFish eat.\n".repeat(3);
    learn(&sandbox, &text, "pets", "2025-01-01");
    run(&sandbox, "memory pin w 猫 cat --domain pets");
    run(&sandbox, "memory accept w 鱼 fish");
    sandbox.write("w/memory.tsv", sandbox.read("w/memory.tsv") + "pair\tpets\t狗\thound\n");
    age(&sandbox, "2030-01-01");
    assert!(order(&sandbox, "睡", "pets").is_empty());
    assert_eq!(order(&sandbox, "猫", "pets"), ["cat"]);
    assert_eq!(order(&sandbox, "鱼", "pets"), ["fish"]);
    assert_eq!(order(&sandbox, "狗", "pets"), ["hound", "dog"]);
    run(&sandbox, "memory unpin w 猫 cat --domain pets");
    assert_eq!(age(&sandbox, "2030-01-02"), "absent");
}

#[test]
fn a_text_counts_once_under_any_name_and_line_ending() {
    let sandbox = with_terms("");
    learn(&sandbox, &CAT.repeat(3), "pets", "2025-01-01");
    let before = sandbox.read("w/memory.tsv");
    sandbox.write("copy.tsv", CAT.repeat(3).replace('\n', "\r\n"));
    let again = sandbox.run(&["memory", "learn", "w", "copy.tsv", "text", "--domain", "pets"]);
    assert!(again.stderr.contains("copy.tsv was counted before"), "{}", again.stderr);
    assert_eq!(sandbox.read("w/memory.tsv"), before);
}

#[test]
fn merging_gives_what_one_memory_would_have_counted() {
    let [one, other, both] = [(); 3].map(|()| with_terms(""));
    let texts = [CAT.repeat(2), CAT.to_owned() + DOG, DOG.repeat(2)];
    for (sandbox, own) in [(&one, &texts[..2]), (&other, &texts[1..]), (&both, &texts[..])] {
        own.iter().for_each(|text| drop(learn(sandbox, text, "pets", "2025-01-01")));
    }
    for _ in 0..2 {
        one.output(&["memory", "merge", "w", other.path("w").to_str().unwrap()]);
        assert_eq!(one.read("w/memory.tsv"), both.read("w/memory.tsv"));
        assert_eq!(one.read("w/preferences.tsv"), both.read("w/preferences.tsv"));
    }
    assert_eq!(cat(&one), "active 3");
}

#[test]
fn a_memory_of_version_1_is_read_and_written_back_as_it_was() {
    let (sandbox, memory) = (with_terms(""), include_str!("../../fixtures/memory-version-1.tsv"));
    let memory = memory.replace("\r\n", "\n");
    sandbox.write("w/memory.tsv", &memory);
    run(&sandbox, "memory compile w");
    assert_eq!(sandbox.read("w/memory.tsv"), memory);
    assert_eq!(order(&sandbox, "猫", "pets"), ["puss", "cat"]);
}

#[test]
fn a_damaged_or_newer_memory_is_refused_and_left_alone() {
    let sandbox = with_terms("");
    sandbox.write("text", CAT);
    for (memory, cause) in [
        ("# rulebench memory, version 2\n", "memory.tsv:1: version 2"),
        (
            "# rulebench memory, version 1\nsource\tpets\t猫\tactive\tmany\t2025-01-01\n",
            "memory.tsv:2: expected a count, found `many`",
        ),
    ] {
        sandbox.write("w/memory.tsv", memory);
        let said = refusal(&sandbox, "memory learn w text");
        assert!(said.contains(cause), "{said}");
        assert_eq!(sandbox.read("w/memory.tsv"), memory);
    }
}

#[test]
fn a_run_that_fails_counts_nothing() {
    let sandbox = with_terms("");
    sandbox.write("text", CAT);
    assert!(refusal(&sandbox, "memory learn w text missing.tsv").contains("missing.tsv"));
    assert!(refusal(&sandbox, "memory learn w text --domain *").contains("cannot name a domain"));
    assert!(!sandbox.path("w/memory.tsv").exists());
}
