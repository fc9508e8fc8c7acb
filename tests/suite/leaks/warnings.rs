//! Dev corpora that repeat the gold, and lexicons that were made from it.

use super::*;
use crate::terminal::console::Console;

const STOCK: &str = "谢谢/v 。/w\n好/a 。/w\n（/w 完/v ）/w\n";

fn with_dev(dev: &str) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.write("gold.txt", tagged(0..50) + STOCK);
    sandbox.write("dev.txt", dev);
    let told = said(&sandbox, "init w --gold gold.txt --dev dev.txt");
    (sandbox, told)
}

fn word_list(numbers: Range<u32>) -> String {
    numbers.map(|number| name(number) + "\n").collect()
}

#[test]
fn a_dev_corpus_that_repeats_the_gold_is_warned_of_wherever_it_is_used() {
    const WARNING: &str = "dev.txt overlaps the gold in 2 of its 22 sentences";
    let copies = tagged(7..9).replace("汉语/n 语法/n", "汉语语法/n");
    let (sandbox, told) = with_dev(&(tagged(50..70) + &copies));
    assert_has(&told, &format!("{WARNING} (dev.txt:21 repeats gold.txt:8)"));
    assert_has(&said(&sandbox, "eval w --stage tagging --model none"), WARNING);
    Console::open(&sandbox, &["w"]).wait_for(WARNING);

    said(&sandbox, "init other --gold gold.txt");
    assert_has(&said(&sandbox, "score other --stage tagging --gold dev.txt"), WARNING);
    assert_has(&said(&sandbox, "add other --dev dev.txt"), WARNING);
}

#[test]
fn a_few_stock_sentences_are_no_overlap_but_a_copy_of_short_ones_is() {
    assert!(!with_dev(&(tagged(50..55) + STOCK)).1.contains("warning"));
    assert_has(&with_dev(STOCK).1, "overlaps the gold in 3 of its 3 sentences");
}

#[test]
fn pairs_overlap_by_either_side() {
    let sandbox = Sandbox::new();
    sandbox.write("gold.tsv", "他在家。\tHe is at home.\n我不去。\tI am not going.\n");
    sandbox.write("dev.tsv", "他在家里。\tHe is at home.\n");
    assert_has(&said(&sandbox, "init w --gold gold.tsv --dev dev.tsv"), "overlaps the gold in 1");
}

#[test]
fn a_lexicon_made_from_the_gold_is_warned_of_until_the_manifest_owns_to_it() {
    const WARNING: &str = "words.txt seems to be made from the gold: it has 50 of the 50 words";
    let sandbox = Sandbox::with_rules("gold.txt", &tagged(0..50), "tagging", "");
    sandbox.write("words.txt", word_list(0..80));
    assert_has(&said(&sandbox, "add w --lexicon words.txt"), WARNING);
    assert_has(&said(&sandbox, "score w"), WARNING);
    Console::open(&sandbox, &["w"]).wait_for("seems to be made from the gold");
    let owned =
        sandbox.read("w/rulebase.ron").replace("words.txt\"", "words.txt\", from_gold: true");
    sandbox.write("w/rulebase.ron", owned);
    assert!(!said(&sandbox, "score w").contains("warning"));
}

#[test]
fn a_lexicon_made_from_dev_is_warned_of_and_an_independent_one_is_not() {
    let told = |listed: Range<u32>| {
        let (sandbox, _) = with_dev(&tagged(50..80));
        sandbox.write("words.txt", word_list(listed));
        said(&sandbox, "add w --lexicon words.txt")
    };
    assert_has(&told(50..80), "made from the dev corpora: it has 30 of the 30 words");
    // One with some of the words, and a large one with all the words of so small a text.
    assert!(!told(20..70).contains("warning") && !told(0..5000).contains("warning"));
}
