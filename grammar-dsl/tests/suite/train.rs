//! Expected counts against numerical derivatives, and EM against its guarantee.

use grammar_dsl::chart::Parser;
use grammar_dsl::train::{Counts, Options, Weighted, train};
use grammar_dsl::{Cancel, Grammar, random};
use rand::Rng;

use crate::support::{all_sentences, assert_close, grammar, random_grammar, slow_probability};

fn weighted(grammar: &Grammar, words: &[&str], times: f64) -> Weighted {
    (
        words
            .iter()
            .map(|word| grammar.find_terminal(word).unwrap())
            .collect(),
        times,
    )
}

fn trained(
    text: &str,
    corpus: &[(&str, f64)],
    held_out: &[(&str, f64)],
    change: impl FnOnce(&mut Options),
) -> f64 {
    let (grammar, mut options) = (grammar(text), Options::default());
    change(&mut options);
    let encode = |corpus: &[(&str, f64)]| {
        corpus
            .iter()
            .map(|(text, times)| weighted(&grammar, &text.split(' ').collect::<Vec<_>>(), *times))
            .collect::<Vec<_>>()
    };
    train(
        &grammar,
        &encode(corpus),
        &encode(held_out),
        &options,
        &Cancel::new(),
        |_| {},
    )
    .unwrap()
    .rules()[0]
        .weight
}

/// A rule's expected count is the derivative of the log probability by its log weight.
#[test]
fn counts_are_derivatives_of_the_slow_probability() {
    for grammar in (0..60).map(random_grammar) {
        let parser = Parser::new(&grammar).unwrap();
        for words in all_sentences(3)
            .into_iter()
            .filter(|words| slow_probability(&grammar, words) > 0.0)
        {
            let counts = Counts::of(
                &parser,
                &[weighted(&grammar, &words, 2.0)],
                false,
                &Cancel::new(),
            );
            for id in grammar.rule_ids() {
                let nudged = |by: f64| {
                    slow_probability(
                        &grammar.reweighted(|other, rule| {
                            rule.weight * if other == id { by.exp() } else { 1.0 }
                        }),
                        &words,
                    )
                    .ln()
                };
                assert_close(
                    counts.rules[id.index()],
                    2.0 * (nudged(1e-5) - nudged(-1e-5)) / 2e-5,
                    1e-6,
                );
            }
        }
    }
}

#[test]
fn the_likelihood_never_falls() {
    for grammar in (0..60).map(random_grammar) {
        let sentences: Vec<_> = all_sentences(4)
            .iter()
            .map(|words| weighted(&grammar, words, 1.0))
            .collect();
        let mut passes = Vec::new();
        train(
            &grammar,
            &sentences,
            &[],
            &Options::default(),
            &Cancel::new(),
            |pass| passes.push(pass.log_likelihood),
        )
        .unwrap();
        assert!(
            passes.len() > 1 && passes.windows(2).all(|two| two[1] >= two[0] - 1e-7),
            "{passes:?}\n{grammar}"
        );
    }
}

#[test]
fn each_mode_matches_its_closed_form() {
    let (coin, corpus) = ("S -> 'a' | 'b'", [("a", 3.0), ("b", 1.0)]);
    assert_close(
        trained(coin, &corpus, &[], |options| options.pseudo_count = 1.0),
        4.0 / 6.0,
        1e-12,
    );
    assert_eq!(trained(coin, &corpus, &[("b", 1.0)], |_| {}), 0.5);
    let one_step = trained(coin, &corpus, &[], |options| {
        (options.batch_size, options.iterations) = (Some(2), 1)
    });
    assert_close(one_step, 0.5 + 0.25 * 2_f64.powf(-0.7), 1e-12);
    assert_eq!(
        trained(
            "S -> A [0.6] | 'a'\nA -> 'a'",
            &[("a", 1.0)],
            &[],
            |options| options.viterbi = true
        ),
        1.0
    );
    let long = ["a"; 120].join(" ");
    assert_close(
        trained(
            "S -> 'a' S [0.001] | 'a'",
            &[(&long, 1.0)],
            &[],
            |options| options.iterations = 1,
        ),
        119.0 / 120.0,
        1e-9,
    );
}

/// An unused unary rule takes a grammar from the dense kernel to the general one, which the slow sums check.
#[test]
fn the_two_kernels_agree_even_where_plain_numbers_underflow() {
    let mut rng = random::seeded(5);
    for (symbols, share, length) in [
        (3, 1.0, 1),
        (9, 1.0, 7),
        (13, 0.05, 9),
        (17, 0.5, 6),
        (2, 1.0, 150),
    ] {
        let mut text = String::new();
        for (parent, left, right) in (0..symbols * symbols * symbols)
            .map(|n| (n % symbols, n / symbols % symbols, n / symbols / symbols))
        {
            if rng.random_bool(share) {
                text += &format!(
                    "N{parent} -> N{left} N{right} [{}]\n",
                    rng.random_range(1e-4..1e-3)
                );
            }
        }
        for parent in 0..symbols {
            text += &format!(
                "N{parent} -> 'a' [{}] | 'b' [0.01] | N0 'b' [0.001] | N1 N0 N1 [0.001]\n",
                rng.random_range(0.01..0.1)
            );
        }
        let words: Vec<&str> = (0..length)
            .map(|_| if rng.random() { "a" } else { "b" })
            .collect();
        let [dense, general] = [text.clone(), text + "N1 -> Rare [0.1]\nRare -> 'c'"].map(|text| {
            let parser = Parser::new(&grammar(&text)).unwrap();
            let counts = Counts::of(
                &parser,
                &[weighted(parser.grammar(), &words, 3.0)],
                false,
                &Cancel::new(),
            );
            (
                counts,
                parser.best_trees(&words, 1).unwrap()[0].log_prob(parser.grammar()),
            )
        });
        assert_close(dense.0.log_likelihood, general.0.log_likelihood, 1e-12);
        assert_close(dense.1, general.1, 1e-12);
        dense
            .0
            .rules
            .iter()
            .zip(&general.0.rules)
            .for_each(|(&a, &b)| assert_close(a, b, 1e-9));
    }
}
