//! The measures, against closed forms.

use grammar_dsl::{Grammar, random};
use pcfg_induce::corpus::Corpus;
use pcfg_induce::ensemble::Language;
use pcfg_induce::eval::{TargetScores, TextFit, TrigramModel, WeakScores, isomorphic};
use rand::Rng;
use rand::seq::SliceRandom;

#[test]
fn weak_scores_are_the_shared_probability_mass() {
    let [learned, target] =
        ["S -> 'a' [0.8] | 'x'", "S -> 'a' | 'b'"].map(|text| text.parse().unwrap());
    let scores = WeakScores::of(&learned, &target, 5000, 1);
    for (actual, expected) in [
        (scores.precision, 0.8),
        (scores.recall, 0.5),
        (scores.f(), 0.8 / 1.3),
    ] {
        assert!((actual - expected).abs() < 0.025, "{scores:?}");
    }
}

#[test]
fn divergence_and_exact_match_have_their_closed_forms() {
    let target: Grammar = "S -> 'a' [0.5] | X 'c' [0.5]\nX -> 'a' 'b'"
        .parse()
        .unwrap();
    let learned: Grammar = "S -> 'a' [0.9] | 'a' Y [0.1]\nY -> 'b' 'c'"
        .parse()
        .unwrap();
    let scores = TargetScores::of(&learned, &target, 4000, 1).unwrap();
    assert!(
        (scores.kl_divergence - 0.5 * (0.25_f64 / 0.09).ln()).abs() < 0.05
            && (scores.exact_match - 0.5).abs() < 0.03,
        "{scores:?}"
    );
    assert_eq!(
        (scores.exact_match_of_target, scores.isomorphic),
        (1.0, Some(false))
    );
    let narrow =
        TargetScores::of(&"S -> 'a'".parse::<Grammar>().unwrap(), &target, 100, 1).unwrap();
    assert_eq!(
        (
            narrow.kl_divergence,
            narrow.kl_divergence_of_parsed.map(|mean| mean < 0.0)
        ),
        (f64::INFINITY, Some(true))
    );
}

/// Colours alone cannot tell one ring of six from two rings of three.
#[test]
fn isomorphism_is_decided_where_all_nonterminals_look_alike() {
    let rings = |size: usize, seed: u64| -> Grammar {
        let mut names = ["A", "B", "C", "D", "E", "F"];
        names.shuffle(&mut random::seeded(seed));
        let rules = (0..6).map(|at| {
            format!(
                "{} -> 'x' | 'y' {}\n",
                names[at],
                names[at / size * size + (at + 1) % size]
            )
        });
        format!("S -> A | B | C | D | E | F\n{}", rules.collect::<String>())
            .parse()
            .unwrap()
    };
    for seed in 1..10 {
        assert_eq!(
            [6, 3].map(|size| isomorphic(&rings(size, seed), &rings(3, 0))),
            [Some(false), Some(true)]
        );
    }
}

const TRAIN: &str = "a b\na b\nb";

/// The probabilities of `a b` and `b a` under the trigram model of [`TRAIN`], worked out on paper.
///
/// | order | counts, with ^ for the start and $ for the end | discount |
/// |---|---|---|
/// | 3 | ^^a 2, ^ab 2, ab$ 2, ^^b 1, ^b$ 1 | 2 / (2 + 6) = 1/4 |
/// | 2 | ^a 2, ^b 1, ab 1, b$ 2 | 2 / (2 + 4) = 1/3 |
/// | 1 | a 1, b 2, $ 1 | 2 / (2 + 2) = 1/2 |
///
/// So P(a) = P($) = 1/4 and P(b) = 1/2. Then P(a|^) = 11/18, P(b|^) = 1/3, P(b|a) = 5/6, P($|b) = 7/8,
/// P(a|b) = 1/24 and P($|a) = 1/12.
fn trigram_probabilities() -> [f64; 2] {
    [
        (37.0 / 54.0) * (47.0 / 48.0) * (63.0 / 64.0),
        (11.0 / 36.0) * (1.0 / 96.0) * (1.0 / 12.0),
    ]
}

#[test]
fn the_trigram_model_agrees_with_a_case_worked_on_paper() {
    let train = Corpus::from_text(TRAIN);
    let model = TrigramModel::of(&train);
    for (words, expected) in [["a", "b"], ["b", "a"]]
        .into_iter()
        .zip(trigram_probabilities())
    {
        let actual = model
            .log_prob(&words.map(|word| train.find_word(word).unwrap()))
            .exp();
        assert!(
            (actual - expected).abs() < 1e-12,
            "{words:?}: {actual} is not {expected}"
        );
    }
}

#[test]
fn a_million_random_words_have_about_the_perplexity_of_their_vocabulary() {
    const VOCABULARY: usize = 20;
    let mut rng = random::seeded(1);
    let mut sentence = |length: usize| -> Vec<String> {
        (0..length)
            .map(|_| rng.random_range(0..VOCABULARY).to_string())
            .collect()
    };
    let train = Corpus::from_sentences((0..1000).map(|_| sentence(1000)));
    let test = Corpus::from_sentences([sentence(5000)]);
    let fit = TextFit::of(
        &"S -> 'x'".parse::<Grammar>().unwrap(),
        Some(&train),
        &test,
        1,
    )
    .unwrap();
    assert!(
        (fit.trigram_perplexity.unwrap() - VOCABULARY as f64).abs() < 1.0,
        "{fit:?}"
    );
    assert!(
        (fit.ratio.unwrap() - 2_f64.powf(1.0 / 5001.0)).abs() < 1e-9,
        "{fit:?}"
    );
}

#[test]
fn the_fit_to_text_has_its_closed_form_whatever_the_scale_of_the_weights() {
    let grammar: Grammar = "S -> A 'b' [0.75] | 'c' [0.25]\nA -> 'a'".parse().unwrap();
    let train = Corpus::from_text(TRAIN);
    let test = Corpus::from_text("a b\nb a\nc");
    let [in_order, reversed] = trigram_probabilities();
    let trigram = (in_order * reversed).powf(-1.0 / 6.0);
    let mixture = ((in_order + 0.75) / 2.0 * reversed / 2.0).powf(-1.0 / 6.0);
    for scale in [1.0, 8.0] {
        let fit = TextFit::of(
            &grammar.reweighted(|_, rule| scale * rule.weight),
            Some(&train),
            &test,
            1,
        )
        .unwrap();
        assert_eq!(
            (fit.sentences, fit.coverage, fit.phrase_rules, fit.swapped),
            (2, 0.5, 1, 0.5)
        );
        let actual = [fit.trigram_perplexity, fit.mixture_perplexity, fit.ratio];
        for (actual, expected) in actual
            .into_iter()
            .zip([trigram, mixture, mixture / trigram])
        {
            assert!((actual.unwrap() - expected).abs() < 1e-9, "{fit:?}");
        }
    }
    let alone = TextFit::of(&grammar, None, &test, 1).unwrap();
    assert_eq!(
        (alone.sentences, alone.coverage, alone.ratio),
        (3, 2.0 / 3.0, None)
    );
    let all_unseen = TextFit::of(&grammar, Some(&train), &Corpus::from_text("c"), 1).unwrap();
    assert_eq!(
        (all_unseen.sentences, all_unseen.coverage, all_unseen.ratio),
        (0, 0.0, None)
    );
}

#[test]
fn an_outvoted_sentence_is_not_covered() {
    let grammar: Grammar = "S -> A [0.6] | B [0.4]\nA -> 'a' 'b'\nB -> 'b'"
        .parse()
        .unwrap();
    let text = Corpus::from_text(TRAIN);
    let fit = TextFit::of(Language::voted(&grammar).unwrap(), Some(&text), &text, 1).unwrap();
    assert_eq!(fit.coverage, 2.0 / 3.0);
}
