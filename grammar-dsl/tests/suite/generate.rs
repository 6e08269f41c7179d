//! Conditional and exhaustive generation, against the slow probability.

use std::collections::BTreeSet;

use grammar_dsl::chart::Parser;
use grammar_dsl::generate::{Conditioned, Conditions, covering_trees, most_probable};
use grammar_dsl::{Sampler, Structure, random};

use crate::support::{all_sentences, assert_close, grammar, random_grammar, slow_probability};

#[test]
fn conditioning_keeps_the_proportions_of_what_it_allows() {
    for (seed, min_length, max_length, prefix) in (0..60).flat_map(|seed| {
        [
            (seed, 2, Some(3), vec![]),
            (seed, 0, Some(4), vec!["a"]),
            (seed, 3, None, vec!["b"]),
            (seed, 0, None, vec!["a", "b"]),
        ]
    }) {
        let (grammar, mut conditions) = (random_grammar(seed), Conditions::default());
        (conditions.min_length, conditions.max_length) = (min_length, max_length);
        conditions.prefix = prefix
            .iter()
            .map(|word| grammar.find_terminal(word).unwrap())
            .collect();
        let is_allowed = |words: &[&str]| {
            words.starts_with(&prefix)
                && (min_length..=max_length.unwrap_or(usize::MAX)).contains(&words.len())
        };
        let allowed: Vec<_> = all_sentences(4)
            .iter()
            .map(|words| {
                if is_allowed(words) {
                    slow_probability(&grammar, words)
                } else {
                    0.0
                }
            })
            .collect();
        let Ok(conditioned) = Conditioned::new(&grammar, &conditions) else {
            assert!(
                allowed.iter().all(|&probability| probability == 0.0),
                "{grammar}"
            );
            continue;
        };
        let parser = Parser::new(conditioned.grammar()).unwrap();
        let actual: Vec<_> = all_sentences(4)
            .iter()
            .map(|words| parser.log_prob(words).map_or(0.0, f64::exp))
            .collect();
        let (mass, expected_mass): (f64, f64) = (actual.iter().sum(), allowed.iter().sum());
        actual.iter().zip(allowed).for_each(|(actual, allowed)| {
            assert_close(actual * expected_mass, allowed * mass, 1e-10)
        });
        assert!(max_length.is_none() || (mass - 1.0).abs() < 1e-9);
        let drawn = Sampler::new(conditioned.grammar())
            .tree(conditioned.grammar().start(), &mut random::seeded(seed))
            .unwrap();
        let tree = conditioned.original_tree(&drawn);
        assert_eq!(
            tree.nodes().len(),
            1 + tree
                .rules()
                .map(|id| grammar.rule(id).rhs.len())
                .sum::<usize>()
        );
    }
}

#[test]
fn the_most_probable_sentence_need_not_have_the_best_tree() {
    let grammar = grammar("S -> 'a' [0.4] | B [0.3] | 'b' [0.3]\nB -> 'b'");
    let found = most_probable(&grammar, &Parser::new(&grammar).unwrap(), 1);
    assert_eq!(
        (
            grammar.sentence(&found.sentences[0].0).as_str(),
            found.is_proved
        ),
        ("b", true)
    );
}

#[test]
fn a_cover_uses_every_useful_rule() {
    for grammar in (0..200).map(random_grammar) {
        let (trees, structure) = (covering_trees(&grammar).unwrap(), Structure::of(&grammar));
        let used: BTreeSet<_> = trees.iter().flat_map(|tree| tree.rules()).collect();
        assert_eq!(
            used,
            grammar
                .rule_ids()
                .filter(|&id| structure.is_useful(id))
                .collect(),
            "{grammar}"
        );
    }
}

#[test]
fn long_sentences_are_among_the_most_probable_or_are_reported() {
    let words = |count: usize| "'a' ".repeat(count);
    let text = format!("S -> {} [0.5] | {} [0.3] | 'b'", words(2_001), words(301));
    let grammar = grammar(&text);
    let found = most_probable(&grammar, &Parser::new(&grammar).unwrap(), 3);
    let lengths: Vec<usize> = found
        .sentences
        .iter()
        .map(|(words, _)| words.len())
        .collect();
    assert_eq!(lengths, [301, 1]);
    assert_eq!(found.length_limit_met, Some(2_000));
    assert!(!found.is_proved);
}
