//! Files that no reader explains, and results that are too odd to pass in silence.

use itertools::Itertools;

use super::{assert_says, refusal};
use crate::support::Sandbox;

fn refused(content: &str, flags: &[&str]) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("file", content);
    refusal(&sandbox, &[&["corpus", "stats", "file"], flags].concat())
}

#[test]
fn other_formats_are_refused_by_name() {
    for (content, name) in [
        (
            "<?xml version=\"1.0\"?>\n<ANNOTATION_DOCUMENT>\n</ANNOTATION_DOCUMENT>\n",
            "an ELAN file",
        ),
        ("<xliff version=\"2.0\"><unit><source>Hi</source></unit></xliff>\n", "XLIFF"),
        ("<TEI><text><div><p>It <hi>rains</hi>.</p></div></text></TEI>\n", "TEI with no <w>"),
        (
            "<?xml version=\"1.0\"?>\n<notes>\n<item n=\"1\">It rains</item>\n</notes>\n",
            "starts with <notes>",
        ),
        ("<a>\n<b c=\"d\"/>\n</a>\n", "starts with <a>"),
        ("We saw <ENAMEX TYPE=\"LOC\">Oslo</ENAMEX> .\n", "text with markup"),
        ("#BOS 1\nRegen\t\tNN\t--\tSB\t0\n#EOS 1\n", "NeGra"),
        ("\"<Cats>\"\n\t\"cat\" n pl\n\"<nap>\"\n\t\"nap\" v\n", "Constraint Grammar"),
        ("^Cats/cat<n><pl>$ ^nap/nap<vblex><pres>$\n", "Apertium"),
        (
            "( (S (NP The old boat) (VP sank (PP in (NP the bay)))) )\n",
            "trees whose words have no tags",
        ),
        ("(S (NP We all) (VP left early))\n", "trees whose words have no tags"),
        ("[NP The cat ] [VP naps ]\n", "labelled brackets"),
        ("[\n {\n  \"words\": [\"a\"]\n }\n]\n", "JSON over several lines"),
        ("[('Cats', 'NNS'), ('nap', 'VBP')]\n", "Python lists"),
        ("sentence_id,word,pos\n", "header with no rows"),
        ("0-0 1-2 2-1\n0-0 1-1\n", "word alignments"),
        ("@UTF8\n@Begin\n*CHI:\tmore milk .\n", "CHAT"),
        ("\\id GEN\n\\c 1\n\\v 1 It began\n", "markers such as \\id"),
        ("北 B-LOC\n京 I-LOC\n很 O\n大 O\n", "named entities"),
    ] {
        assert_says(&refused(content, &[]), "file looks like ");
        assert_says(&refused(content, &[]), name);
    }
}

#[test]
fn the_flag_that_a_refusal_gives_reads_the_file() {
    for (content, expected) in [
        (
            "#FORMAT=WebAnno TSV 3.3\n\n#Text=We left\n1-1\t0-2\tWe\tPRP\t\n1-2\t3-7\tleft\tVBD\t\n",
            "We left\n",
        ),
        (
            "#begin document (a); part 000\na 0 0 We PRP (S* -\na 0 1 left VBD *) -\n\n#end document\n",
            "We left\n",
        ),
        ("We\\PRP left\\VBD .\\.\n", "We left .\n"),
        ("1\tWe left early.\n2\tIt rained.\n", "We left early.\nIt rained.\n"),
        (
            "We left.\tgood\nIt rained.\tbad\nWe ate.\tgood\nIt shone.\tgood\n",
            "We left.\nIt rained.\nWe ate.\nIt shone.\n",
        ),
        (
            "Il pleut.,It rains.\nJe pars.,I leave.\nTu dors.,You sleep.\n",
            "Il pleut.\nJe pars.\nTu dors.\n",
        ),
    ] {
        let said = refused(content, &[]);
        let advice = said
            .split(['`', ' ', '\''])
            .filter(|it| !it.is_empty())
            .skip_while(|it| !it.starts_with("--"));
        let arguments = ["corpus", "convert", "--to", "words", "--strict-input"]
            .into_iter()
            .chain(advice.take(2));
        assert_eq!(Sandbox::new().filter(&arguments.collect_vec(), content), expected, "{said}");
    }
}

#[test]
fn columns_that_cannot_be_meant_are_refused() {
    for (columns, cause) in [
        ("word,lema", "a corpus has no column `lema`"),
        ("lemma,tag", "names no `word`"),
        ("word,word", "two columns are named `word`"),
        ("word,_,tag", "names 3 columns, but most rows have 2"),
    ] {
        assert_says(&refused("We\tPRP\nleft\tVBD\n", &["--columns", columns]), cause);
    }
}

#[test]
fn implausible_results_get_a_warning() {
    let rows = |row: fn(usize) -> String| (0..300).map(row).collect::<String>();
    for (content, format, warning) in [
        (rows(|it| format!("w{it}\tNN\n")), "columns", "one sentence has 300 of the 300 words"),
        (rows(|it| format!("w{it}/NN\n")), "tagged", "nearly every sentence is one word"),
        (
            rows(|it| format!("<w n=\"{it}\">a</w> b\n")),
            "words",
            "words such as `<w` look like markup",
        ),
        (
            rows(|it| format!("a/b{it} c{it}/d\n")),
            "tagged",
            "301 different words have 301 different tags",
        ),
        (
            "这是我的猫。\t我们的猫在这里。\n".repeat(3),
            "parallel",
            "both sides seem to be in one language, zh",
        ),
    ] {
        let run = Sandbox::new().run_with_input(&["corpus", "stats", "--format", format], content);
        assert_eq!(run.code, 0, "{}", run.stderr);
        assert_says(&run.stderr, warning);
    }
}

#[test]
fn prose_with_a_little_of_other_formats_is_still_prose() {
    for text in [
        "Well, it rained.\nThen, we left.\nLater, we ate.\nSo, we slept.\n",
        "If a < b, then b > a.\nSee <UNK> below.\n",
        "(He left.) We stayed.\n(Laughter) It rained (again).\n",
        "The word tag is short.\nEnglish, Chinese and Thai differ.\nThat is all.\n",
    ] {
        let run = Sandbox::new().run_with_input(&["corpus", "stats"], text);
        assert_says(&run.stdout, &format!("raw text, UTF-8, {} sentences", text.lines().count()));
        assert_eq!(run.stderr, "");
    }
}
