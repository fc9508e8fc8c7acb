//! BLEU and chrF as sacreBLEU computes them by default, against one reference.

use std::iter::Sum;
use std::ops::Add;
use std::sync::LazyLock;

use regex::Regex;
use rulebench_engine::stats::ratio;
use rulebench_text::primary_language;

const BLEU_ORDER: usize = 4;
const CHRF_ORDER: usize = 6;
/// chrF weighs recall twice as much as precision.
const BETA_SQUARED: f64 = 4.0;

/// How BLEU cuts text into words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tokeniser {
    /// sacreBLEU's `13a`.
    Spaced,
    /// sacreBLEU's `zh`: each Chinese character is a word.
    Chinese,
}

impl Tokeniser {
    pub fn for_language(code: &str) -> Self {
        if primary_language(code) == "zh" { Self::Chinese } else { Self::Spaced }
    }

    /// `text` with white space between all its words.
    fn separate(self, text: &str) -> String {
        static STEPS: LazyLock<Vec<(Regex, &str)>> = LazyLock::new(|| {
            let steps = [
                (r"([\{-~\[-`!-&\(-\+:-@/])", " $1 "),
                (r"([^0-9])([.,])", "$1 $2 "),
                (r"([.,])([^0-9])", " $1 $2"),
                (r"([0-9])(-)", "$1 $2 "),
            ];
            steps
                .map(|(pattern, with)| (Regex::new(pattern).expect("a fixed pattern"), with))
                .into()
        });
        let prepared = match self {
            Self::Spaced => {
                let marks = [("&quot;", "\""), ("&amp;", "&"), ("&lt;", "<"), ("&gt;", ">")];
                let padded = format!(" {} ", text.replace("<skipped>", ""));
                marks.iter().fold(padded, |text, (entity, mark)| text.replace(entity, mark))
            }
            Self::Chinese => {
                let spaced = |c: char| {
                    let space = stands_alone(c).then_some(' ');
                    space.into_iter().chain([c]).chain(space)
                };
                text.trim().chars().flat_map(spaced).collect()
            }
        };
        STEPS
            .iter()
            .fold(prepared, |text, (step, with)| step.replace_all(&text, *with).into_owned())
    }
}

/// The first range is what sacreBLEU's bounds for Extension B come to in practice.
fn stands_alone(character: char) -> bool {
    matches!(character as u32,
        0x2001..=0x2a6d | 0x2e80..=0x2fdf | 0x2ff0..=0x303f | 0x3100..=0x312f | 0x31a0..=0x31ef
        | 0x3200..=0x4db5 | 0x4e00..=0x9fbb | 0xf900..=0xfa2d | 0xfa30..=0xfa6a | 0xfa70..=0xfad9
        | 0xfe10..=0xfe1f | 0xfe30..=0xfe4f | 0xff00..=0xffef)
}

/// The n-grams of one length in the output, in the reference, and in both.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Grams {
    output: f64,
    reference: f64,
    shared: f64,
}

/// Counts for n-grams of 1 to `ORDER` items. They add up over sentences.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Overlap<const ORDER: usize>([Grams; ORDER]);

pub type Bleu = Overlap<BLEU_ORDER>;
pub type Chrf = Overlap<CHRF_ORDER>;

impl<const ORDER: usize> Overlap<ORDER> {
    fn count<T: Ord>(output: &[T], reference: &[T]) -> Self {
        // Sorted once by their longest n-grams, the positions are in order for all shorter ones.
        let [ours, theirs] = [output, reference].map(|items| {
            let longest = |start: usize| &items[start..items.len().min(start + ORDER)];
            let mut grams: Vec<&[T]> = (0..items.len()).map(longest).collect();
            grams.sort_unstable();
            grams
        });
        Self(std::array::from_fn(|shorter| {
            let [ours, theirs] = [&ours, &theirs]
                .map(|grams| grams.iter().filter_map(move |gram| gram.get(..=shorter)));
            let merged = itertools::merge_join_by(ours, theirs, Ord::cmp);
            Grams {
                output: output.len().saturating_sub(shorter) as f64,
                reference: reference.len().saturating_sub(shorter) as f64,
                shared: merged.filter(|pair| pair.is_both()).count() as f64,
            }
        }))
    }
}

impl Bleu {
    pub fn of(output: &str, reference: &str, tokeniser: Tokeniser) -> Self {
        let texts = [output, reference].map(|text| tokeniser.separate(text));
        let [output, reference] =
            texts.each_ref().map(|text| text.split_whitespace().collect::<Vec<_>>());
        Self::count(&output, &reference)
    }

    /// From 0 to 100. Each length without a match counts half as much as the last such one.
    pub fn score(&self) -> f64 {
        if self.0[0].shared == 0.0 || self.0[BLEU_ORDER - 1].output == 0.0 {
            return 0.0;
        }
        let mut unmatched = 1.0;
        self.combine(|grams| {
            if grams.shared > 0.0 {
                return grams.shared / grams.output;
            }
            unmatched /= 2.0;
            unmatched / grams.output
        })
    }

    /// A score that tells single short sentences apart: every count is raised by one.
    pub fn smoothed_score(&self) -> f64 {
        self.combine(|grams| (grams.shared + 1.0) / (grams.output + 1.0))
    }

    /// The output's length over the reference's.
    pub fn length_ratio(&self) -> f64 {
        ratio(self.0[0].output, self.0[0].reference)
    }

    fn combine(&self, precision: impl FnMut(&Grams) -> f64) -> f64 {
        let mean = self.0.iter().map(precision).map(f64::ln).sum::<f64>() / BLEU_ORDER as f64;
        let brevity = (1.0 - 1.0 / self.length_ratio()).min(0.0);
        100.0 * (mean + brevity).exp()
    }
}

impl Chrf {
    pub fn of(output: &str, reference: &str) -> Self {
        let [output, reference] = [output, reference]
            .map(|text| text.chars().filter(|c| !c.is_whitespace()).collect::<Vec<_>>());
        let mut overlap = Self::count(&output, &reference);
        // The output is not blamed for n-grams that are longer than the whole reference.
        for grams in overlap.0.iter_mut().filter(|grams| grams.reference == 0.0) {
            grams.output = 0.0;
        }
        overlap
    }

    /// From 0 to 100.
    pub fn score(&self) -> f64 {
        let present = self.0.iter().filter(|grams| grams.output > 0.0 && grams.reference > 0.0);
        let mean = |of: fn(&Grams) -> f64| {
            ratio(present.clone().map(of).sum(), present.clone().count() as f64)
        };
        let precision = mean(|grams| grams.shared / grams.output);
        let recall = mean(|grams| grams.shared / grams.reference);
        100.0 * ratio((1.0 + BETA_SQUARED) * precision * recall, BETA_SQUARED * precision + recall)
    }
}

impl<const ORDER: usize> Add for Overlap<ORDER> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| {
            let (ours, theirs) = (self.0[index], other.0[index]);
            Grams {
                output: ours.output + theirs.output,
                reference: ours.reference + theirs.reference,
                shared: ours.shared + theirs.shared,
            }
        }))
    }
}

impl<const ORDER: usize> Sum for Overlap<ORDER> {
    fn sum<I: Iterator<Item = Self>>(overlaps: I) -> Self {
        overlaps.fold(Self([Grams::default(); ORDER]), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scores(pairs: &[(&str, &str)], tokeniser: Tokeniser) -> String {
        let bleu: Bleu = pairs.iter().map(|(ours, theirs)| Bleu::of(ours, theirs, tokeniser)).sum();
        let chrf: Chrf = pairs.iter().map(|(ours, theirs)| Chrf::of(ours, theirs)).sum();
        format!("{:.4} {:.4}", bleu.score(), chrf.score())
    }

    // The expected figures are those of sacreBLEU 2.6.0.
    #[test]
    fn english_scores_are_sacrebleus() {
        let pairs = [
            ("It costs $3.50, doesn't it?", "It costs 3.50 (net), doesn't it?"),
            ("Pages 3-5 &amp; the the rest.", "Read pages 3-5 & the rest."),
            ("Hello there", "Hi."),
            ("", "Nothing"),
        ];
        assert_eq!(scores(&pairs, Tokeniser::Spaced), "41.9011 53.1630");
    }

    #[test]
    fn chinese_scores_are_sacrebleus() {
        let pairs = [("他说“OK”，花了3.5元…", "他说：“OK”。用了3.5元"), ("好的好的.", "好。")];
        assert_eq!(scores(&pairs, Tokeniser::Chinese), "20.2277 34.3833");
    }

    #[test]
    fn lengths_without_a_match_are_smoothed() {
        assert_eq!(scores(&[("a b x c y", "a b c d e f")], Tokeniser::Spaced), "19.3577 14.5122");
    }
}
