//! The hidden Markov model of words and tags that segmentation and tagging share.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Settings {}
#[derive(Debug)]
pub struct LexicalModel;
impl LexicalModel {
    pub fn estimate<'a>(
        _: impl Iterator<Item = &'a crate::corpus::Sentence>,
        _: &crate::lexicon::Lexicon,
    ) -> Self {
        Self
    }
}
