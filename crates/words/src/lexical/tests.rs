//! The searches through a trellis agree with listing every path.

use std::sync::Arc;

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;
use rulebench_corpus::lexicon::Lexicon;
use rulebench_corpus::{Sentence, Tag};
use rulebench_text::Symbol;

use super::{Choice, LexicalModel, Order, Settings, Trellis};

fn trained(tokens: &[(&str, &str)]) -> (LexicalModel, Lexicon) {
    let sentence = |tokens: &[(&str, &str)]| Sentence {
        words: tokens.iter().map(|(word, _)| *word).collect(),
        tags: tokens.iter().map(|(_, tag)| Tag::new(tag)).collect(),
        ..Sentence::default()
    };
    let gold = tokens.chunks(5).map(sentence).collect_vec();
    let lexicon = Lexicon::count(gold.iter(), Arc::default());
    (LexicalModel::estimate(gold.iter(), &lexicon), lexicon)
}

/// Every path with how far it falls below the best, the best first.
fn all_paths(model: &LexicalModel, order: Order, columns: &[Vec<Choice>]) -> Vec<(Vec<Tag>, f32)> {
    let cost = |path: Vec<Choice>| {
        let padded = [&[Choice::EDGE; 2], &path[..], &[Choice::EDGE]].concat();
        let step = |(before, last, next): (&Choice, &Choice, &Choice)| {
            let transition = model.transitions(order, before.state, last.state)[next.state.index()];
            -(transition * model.link(last, next)).ln()
        };
        let tags = path.iter().map(|choice| choice.tag).collect_vec();
        (tags, padded.iter().tuple_windows().map(step).sum::<f32>())
    };
    let paths = columns.iter().cloned().multi_cartesian_product().map(cost);
    let paths = paths.sorted_by(|(_, one), (_, other)| one.total_cmp(other)).collect_vec();
    paths.iter().map(|(tags, cost)| (tags.clone(), cost - paths[0].1)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn searches_find_the_best_of_all_paths(
        tokens in prop::collection::vec((select(&["a", "b", "c"][..]), select(&["N", "V", "P"][..])), 0..90),
        words in prop::collection::vec(select(&["a", "b", "c", "unseen"][..]), 1..6),
        order in select(&[Order::Bigram, Order::Trigram][..]),
    ) {
        let (model, lexicon) = trained(&tokens);
        let mut columns = vec![Vec::new(); words.len()];
        for (word, column) in words.iter().zip(&mut columns) {
            model.choices(Symbol::new(word), word, &lexicon, column);
        }
        let trellis = Trellis::new(&model, order, 0..words.len(), |word, all| all.extend(&columns[word]));
        let paths = all_paths(&model, order, &columns);
        let loss_of = |accept: &dyn Fn(&[Tag]) -> bool| paths.iter().find(|(tags, _)| accept(tags)).unwrap().1;
        let mut best = vec![Tag::EMPTY; words.len()];
        trellis.best_path(&mut best);
        prop_assert!(loss_of(&|tags| tags == best) < 1e-3);

        let settings = Settings { n_best: 4, truncation: 0.0, ..Settings::default() };
        let ranked = trellis.n_best(&settings);
        prop_assert_eq!(ranked.len(), paths.len().min(4));
        for ((found, loss), (_, expected)) in ranked.iter().zip(&paths) {
            prop_assert!((loss - expected).abs() < 1e-3);
            prop_assert!((loss - loss_of(&|tags| tags == found)).abs() < 1e-3);
        }
        for (word, alternatives) in trellis.alternatives(&settings).into_iter().enumerate() {
            for (tag, loss) in alternatives {
                prop_assert!((loss - loss_of(&|tags| tags[word] == tag)).abs() < 1e-3);
            }
        }
    }
}
