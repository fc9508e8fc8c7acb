//! Unification, conditions and case frames.

use serde_json::json;

use super::*;

/// As the paper prints it.
const ADJECTIVE_NOUN: &str = "
RULE adjective
ap[neibujiegou=word] -> a
RULE noun
np[neibujiegou=word] -> n
RULE adjective-noun
np→ap !np
%ap.dingyu=yes, %np.zhxyu1=yes, %ap.zhuti=%np
IF ap.neibujiegou=word, %np.neibujiegou=word, %np.semantickind = goujian | chouxiangshiwu,
THEN $.dingyu=yes. ELSE $.dingyu=no ENDIF
";
const ADJECTIVES_AND_NOUNS: &str = "\
word\tpos\tdingyu\tzhxyu1\tsemantickind\tzhuti.semantickind
新\ta\tyes\t\t\t
对\ta\tno\t\t\t
聪明\ta\tyes\t\t\tren
零件\tn\t\tyes\tgoujian\t
孩子\tn\t\tyes\tren\t
起见\tn\t\tno\t\t
";

#[test]
fn the_paper_s_rule_works_as_printed() {
    let sandbox = with_lexicon(ADJECTIVE_NOUN, ADJECTIVES_AND_NOUNS);
    assert_eq!(tree(&sandbox, "新/a 零件/n"), "(np (ap (a 新)) (np (n 零件)))");
    assert_eq!(root_features(&sandbox, "新/a 零件/n")["dingyu"], json!(["yes"]));
    assert_eq!(root_features(&sandbox, "聪明/a 孩子/n")["dingyu"], json!(["no"]));
    for refused in ["对/a 零件/n", "新/a 起见/n", "聪明/a 零件/n"] {
        assert!(!is_whole(&sandbox, refused), "{refused}");
    }
}

const AGREEMENT: &str = "
RULE noun-phrase
np -> d* !n
%d.agreement=%n.agreement
RULE clause
s -> subject:np !v
%subject.agreement=%v.agreement, $.agent=%subject.word
";
const ENGLISH: &str = "\
word\tpos\tagreement.number\tagreement.person
this\td\tsingular\t
these\td\tplural\t
sheep\tn\tsingular|plural\t3
sleeps\tv\tsingular\t3
sleep\tv\tplural\t
";

#[test]
fn alternatives_narrow_through_shared_values() {
    let sandbox = with_lexicon(AGREEMENT, ENGLISH);
    assert_eq!(
        root_features(&sandbox, "these/d sheep/n sleep/v"),
        json!({"agent": ["sheep"], "agreement.number": ["plural"], "agreement.person": ["3"]})
    );
    assert!(is_whole(&sandbox, "sheep/n sleeps/v"));
    assert!(!is_whole(&sandbox, "these/d sheep/n sleeps/v"));
}

#[test]
fn a_constraint_holds_for_each_of_a_repeated_daughter() {
    let sandbox = with_lexicon(AGREEMENT, ENGLISH);
    assert!(is_whole(&sandbox, "these/d these/d sheep/n"));
    assert!(!is_whole(&sandbox, "this/d these/d sheep/n"));
}

#[test]
fn a_missing_feature_unifies_but_fails_a_test() {
    let unifies = with_lexicon("RULE r\nnp -> d !n\n%n.agreement.number=plural\n", ENGLISH);
    let tests = with_lexicon("RULE r\nnp -> d !n[agreement.number=plural]\n", ENGLISH);
    assert!(is_whole(&unifies, "these/d yaks/n"));
    assert!(!is_whole(&tests, "these/d yaks/n"));
    assert!(is_whole(&tests, "these/d sheep/n"));
}

const CASES: &str = "
RULE object
vp -> !(v|vp) accusative:n
RULE tool
vp -> !(v|vp) p instrument:n
";
const FRAMES: &str = "\
word\tpos\tframe\taccusative\tsem
eat\tv\tnominative|accusative|instrument\tfood\t
sleep\tv\tnominative\t\t
rice\tn\t\t\tfood
forks\tn\t\t\ttool
";

#[test]
fn case_frames_prune_analyses() {
    let sandbox = with_lexicon(CASES, FRAMES);
    for (refused, why) in [
        ("sleep/v rice/n", "not in the frame"),
        ("eat/v rice/n rice/n", "filled twice"),
        ("eat/v forks/n", "another class"),
    ] {
        assert!(!is_whole(&sandbox, refused), "{why}");
    }
    assert!(is_whole(&sandbox, "eat/v kale/n"));
    assert!(is_whole(&sandbox, "frob/v forks/n rice/n"));
}

#[test]
fn cases_label_roles() {
    let nodes = nodes(&with_lexicon(CASES, FRAMES), "eat/v rice/n with/p forks/n");
    let roles: Vec<_> = nodes.iter().filter_map(|node| node["role"].as_str()).collect();
    assert_eq!(roles, ["accusative", "instrument"]);
    assert_eq!(nodes.last().unwrap()["features"]["filled"], json!(["accusative", "instrument"]));
}
