//! Long sentences take a shortcut through open ranges, which must change no answer.

use itertools::Itertools;

use super::*;

const GOLD: &str = "a/n b/n c/n d/n\na/v b/v c/v d/v\n";

fn tags(sandbox: &Sandbox, rules: &str, words: &[&str]) -> String {
    sandbox.write("w/tagging.rules", rules);
    let apply = ["apply", "w", "--stage", "tagging", "--from", "words", "--model", "none"];
    sandbox.filter(&apply, &words.join(" "))
}

/// A test that compares two words is never remembered, and `word=[0].word` always holds.
#[test]
fn remembered_searches_give_what_fresh_ones_give() {
    let word = |index: usize| match (index * index * 31 + index * 7) % 101 {
        ..2 => "c",
        2..4 => "d",
        other => ["a", "b"][other % 2],
    };
    let (sandbox, words) = (with_gold(GOLD), (1..600).map(word).collect_vec());
    for condition in [
        "[+1..](word=c FRESH) BARRIER (word=d)",
        "[..-1](pos==v FRESH) BARRIER (word=d) OR [-1].word=c",
        "NOT [-45..-1](pos==v FRESH)",
        "NOT [-20..+15]([-1].pos==v, word=c|d FRESH)",
        "[..-1](word=c|d, [+1..](word=d FRESH) BARRIER (word=c) FRESH) BARRIER (word=c|d)",
    ] {
        for manner in ["", "SWEEP", "SWEEP REPEAT WITHIN c"] {
            let [remembered, fresh] = ["", ", word=[0].word"].map(|addition| {
                let rule = format!("a(n-v) IF {} THEN NOT n", condition.replace("FRESH", addition));
                let rules =
                    format!("RULE b\nb(n-v) IF [+1].word=d THEN v\nRULE a\n{rule} {manner}");
                tags(&sandbox, &rules, &words)
            });
            assert_eq!(remembered, fresh, "{condition} {manner}");
            assert!(fresh.contains("a/n") && (fresh.contains("a/v") || manner.contains("WITHIN")));
        }
    }
}

/// Searched afresh at each level, this would take 11 to the power of 20 steps at each word.
#[test]
fn deeply_nested_scans_come_to_an_end() {
    let condition = "[-5..+5](".repeat(20) + "word=c" + &")".repeat(20);
    let words = [&["a"; 110][..], &["c"]].concat();
    let tagged = tags(&with_gold(GOLD), &format!("RULE deep\nn -> v IF {condition}\n"), &words);
    assert_eq!(tagged.matches("/n").count(), 10);
}
