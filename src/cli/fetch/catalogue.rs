//! What `fetch` can download.

use workbench::Role;

/// The release of Universal Dependencies, so that two people get the same sentences.
const UD_RELEASE: &str = "2.15";
const UD_BASE: &str = "https://raw.githubusercontent.com/UniversalDependencies";
const CEDICT_BASE: &str = "https://www.mdbg.net/chinese/export/cedict";
const CEDICT_FILE: &str = "cedict_1_0_ts_utf-8_mdbg.txt.gz";

const SPLIT: &[&str] = &["train", "dev", "test"];
const TEST: &[&str] = &["test"];

/// Each treebank's repository, the stem of its files, its parts and its licence.
const TREEBANKS: [(&str, &str, &[&str], &str); 15] = [
    ("Chinese-GSD", "zh_gsd", SPLIT, "CC BY-SA 4.0"),
    ("Chinese-GSDSimp", "zh_gsdsimp", SPLIT, "CC BY-SA 4.0"),
    ("Chinese-PUD", "zh_pud", TEST, "CC BY-SA 3.0"),
    ("Chinese-HK", "zh_hk", TEST, "CC BY-SA 4.0"),
    ("Chinese-CFL", "zh_cfl", TEST, "CC BY-SA 4.0"),
    ("Chinese-Beginner", "zh_beginner", TEST, "CC BY-NC-SA 3.0"),
    ("Cantonese-HK", "yue_hk", TEST, "CC BY-SA 4.0"),
    ("English-EWT", "en_ewt", SPLIT, "CC BY-SA 4.0"),
    ("English-GUM", "en_gum", SPLIT, "CC BY-NC-SA 4.0"),
    ("English-PUD", "en_pud", TEST, "CC BY-SA 3.0"),
    ("French-GSD", "fr_gsd", SPLIT, "CC BY-SA 4.0"),
    ("German-GSD", "de_gsd", SPLIT, "CC BY-SA 4.0"),
    ("Japanese-GSD", "ja_gsd", SPLIT, "CC BY-SA 4.0"),
    ("Korean-GSD", "ko_gsd", SPLIT, "CC BY-SA 4.0"),
    ("Spanish-GSD", "es_gsd", SPLIT, "CC BY-SA 4.0"),
];

#[derive(Debug, serde::Serialize)]
pub struct Offer {
    pub name: String,
    pub title: String,
    pub licence: &'static str,
    pub files: Vec<OfferedFile>,
}

#[derive(Debug, serde::Serialize)]
pub struct OfferedFile {
    pub name: String,
    pub address: String,
    /// What a rule base would use it as.
    #[serde(skip)]
    pub role: Option<Role>,
}

/// All that can be fetched, from the publishers or else from a mirror at `base`.
pub fn offers(base: Option<&str>) -> Vec<Offer> {
    let base = base.map(|base| base.trim_end_matches('/'));
    let treebank = |(repository, stem, parts, licence): (&str, &str, &[&str], &'static str)| {
        let folder = format!("{}/UD_{repository}/r{UD_RELEASE}", base.unwrap_or(UD_BASE));
        let file =
            |name: String, role| OfferedFile { address: format!("{folder}/{name}"), name, role };
        let roles = [Some(Role::Gold), Some(Role::Dev), None];
        let data = parts
            .iter()
            .zip(roles)
            .map(|(part, role)| file(format!("{stem}-ud-{part}.conllu"), role));
        Offer {
            name: format!("ud-{}", stem.replace('_', "-")),
            title: format!("Universal Dependencies {UD_RELEASE}, {repository}"),
            licence,
            files: data.chain([file("LICENSE.txt".to_owned(), None)]).collect(),
        }
    };
    let cedict = Offer {
        name: "cc-cedict".to_owned(),
        title: "CC-CEDICT Chinese-English dictionary, by MDBG".to_owned(),
        licence: "CC BY-SA 4.0",
        files: vec![OfferedFile {
            name: CEDICT_FILE.to_owned(),
            address: format!("{}/{CEDICT_FILE}", base.unwrap_or(CEDICT_BASE)),
            role: Some(Role::Lexicon),
        }],
    };
    TREEBANKS.into_iter().map(treebank).chain([cedict]).collect()
}
