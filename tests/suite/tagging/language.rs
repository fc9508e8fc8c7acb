//! Conditions, and what a linguist is told about faulty ones.

use super::*;

#[test]
fn each_kind_of_test_picks_its_words() {
    let cases = [
        ("[-1].word=的", "工作"),
        ("【－1】。word＝的", "工作"),
        ("rightneighbor.YX=的", "他"),
        ("[-2..-1].word=他", "的 工作"),
        ("word=@pronoun", "他 我"),
        ("word=/^工/", "工作"),
        ("length>1", "工作 2026 高高兴兴"),
        ("prefix=高高 OR suffix=作", "工作 高高兴兴"),
        ("class=digit", "2026"),
        ("pattern=AABB", "高高兴兴"),
        ("[-1].edge OR [+1].edge", "他 高高兴兴"),
        ("[-1].word=\"，\"", "我"),
        ("pos=r, known, NOT ([+1].word=的 OR length=2)", "我"),
        ("known=yes, pos!=r|w", "的 工作"),
        ("[+1..](word=我) BARRIER (word=的)", "的 工作 ，"),
    ];
    let sandbox = rule_base("");
    for (condition, wanted) in cases {
        let rules = format!("SET pronoun = 他|我\nRULE mark\n* -> x IF {condition}\n");
        sandbox.write("w/tagging.rules", rules);
        let tagged = tag(&sandbox, "none", "他 的 工作 ， 我 2026 高高兴兴");
        let marked: Vec<&str> = tagged.split(' ').filter_map(|it| it.strip_suffix("/x")).collect();
        assert_eq!(marked.join(" "), wanted, "{condition}");
    }
}

#[test]
fn a_lexicons_columns_can_be_tested() {
    let sandbox = rule_base("RULE mark\n* -> x IF [-1].sem=person\n");
    sandbox.write("classes.csv", "word,sem\n他,person\n工作,act\n");
    sandbox.output(&["add", "w", "--lexicon", "classes.csv"]);
    assert_eq!(tag(&sandbox, "none", "他 工作 好"), "他/r 工作/x 好/a");
}

#[test]
fn only_a_choice_must_be_among_the_tags_in_the_brackets() {
    let sandbox = rule_base("");
    for (action, is_faulty) in [("vn", true), ("KEEP n|vn", false), ("NOT vn", false)] {
        sandbox.write("w/tagging.rules", format!("RULE r\n(n-v) IF [-1].word=的 THEN {action}\n"));
        let said = sandbox.run(&["score", "w", "--stage", "tagging"]).stderr;
        assert_eq!(said.contains("`vn` is not among the tags"), is_faulty, "{said}");
    }
}

#[test]
fn a_fault_is_named_with_its_place_and_a_hint() {
    let cases = [
        ("v -> vn IF [-1].wrod=的", "tagging.rules:2:17", "`word`"),
        ("v -> vnn IF [-1].word=的", "tagging.rules:2:6", "`vn`"),
        ("(v-vn) IF [-1].word=的 THNE vn", "tagging.rules:2:23", "THEN"),
        ("v -> vn IF word=@pronon", "tagging.rules:2:1", "pronoun"),
        ("v -> vn IF word=/(/", "tagging.rules:2:17", "regular expression"),
        ("v -> vn IF word=\"的", "tagging.rules:2:17", "quot"),
    ];
    let sandbox = rule_base("");
    for (body, place, hint) in cases {
        let rules = format!("RULE faulty\n{body}\nSET pronoun = 他|我\n{BI_NOUN}");
        sandbox.write("w/tagging.rules", rules);
        let run = sandbox.run(&["score", "w", "--stage", "tagging"]);
        assert!(run.stderr.contains(place) && run.stderr.contains(hint), "{}", run.stderr);
        assert!(sandbox.scores("tagging", &[]).contains("bi-noun 20/20"), "{body}");
    }
}
