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

mod smooth {
    use grammar_dsl::chart::Likelihood;
    use grammar_dsl::train::{Options, Weighted, starved_rules, train, train_smoothly};
    use grammar_dsl::{Cancel, Document, Grammar, random};
    use rand::Rng;

    fn words(grammar: &Grammar, counts: &[f64]) -> Vec<Weighted> {
        let sentences = grammar
            .terminals()
            .map(|word| vec![word])
            .zip(counts.iter().copied());
        sentences.filter(|&(_, times)| times > 0.0).collect()
    }

    fn smoothed(grammar: &Grammar, sentences: &[Weighted], held_out: &[Weighted]) -> Grammar {
        train_smoothly(
            grammar,
            sentences,
            held_out,
            &Options::default(),
            &Cancel::new(),
            |_| {},
        )
        .unwrap()
    }

    fn weights(grammar: &Grammar) -> Vec<f64> {
        grammar.rules().iter().map(|rule| rule.weight).collect()
    }

    #[test]
    fn the_present_weights_count_as_one_use_in_a_small_corpus() {
        let grammar: Grammar = "S -> 'a' | 'b'".parse().unwrap();
        let trained = smoothed(&grammar, &words(&grammar, &[3.0, 1.0]), &[]);
        assert_eq!(weights(&trained), [3.5 / 5.0, 1.5 / 5.0]);
    }

    #[test]
    fn an_unused_rule_keeps_half_a_use_however_often_it_is_trained() {
        let mut grammar: Grammar = "S -> 'a' [0.5] | 'b' [0.4] | 'new' [0.1]".parse().unwrap();
        let sentences = words(&grammar, &[30.0, 9.0]);
        let plain = train(
            &grammar,
            &sentences,
            &[],
            &Options::default(),
            &Cancel::new(),
            |_| {},
        );
        assert_eq!(starved_rules(&grammar, &plain.unwrap()).len(), 1);
        for _ in 0..5 {
            grammar = smoothed(&grammar, &sentences, &[]);
            assert!((weights(&grammar)[2] - 0.5 / 40.0).abs() < 1e-12);
            assert!((grammar.total_weight(grammar.start()) - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn held_out_sentences_never_get_less_likely() {
        let mut rng = random::seeded(1);
        let uniform: Grammar = "S -> 'a' | 'b' | 'c' | 'd'".parse().unwrap();
        let mut gains = 0;
        for _ in 0..50 {
            let grammar = uniform
                .reweighted(|_, _| rng.random::<f64>() + 0.01)
                .normalized();
            let mut draw = || [(); 4].map(|()| f64::from(rng.random_range(1..40_u32)));
            let sentences = words(&grammar, &draw());
            let held_out = words(&grammar, &draw());
            let score = |grammar: &Grammar| {
                Likelihood::of(&grammar.parser().unwrap(), &held_out, &Cancel::new()).log
            };
            let gain = score(&smoothed(&grammar, &sentences, &held_out)) - score(&grammar);
            assert!(gain >= -1e-9);
            gains += usize::from(gain > 0.0);
        }
        assert!(gains > 25);
    }

    #[test]
    fn a_part_of_a_large_corpus_is_held_out_and_then_taken_in() {
        let grammar: Grammar = "S -> 'a' | 'b'".parse().unwrap();
        let trained = smoothed(&grammar, &words(&grammar, &[800.0, 200.0]), &[]);
        assert!((weights(&trained)[0] - 800.5 / 1001.0).abs() < 1e-12);
    }

    #[test]
    fn an_alternative_without_a_weight_gets_a_start_but_a_written_zero_does_not() {
        let document = Document::parse("S -> 'a' [0.75] | 'b' [0.25] | 'new' | 'off' [0]");
        assert_eq!(
            weights(&document.grammar_to_train()),
            [0.75, 0.25, 0.5, 0.0]
        );
    }
}
