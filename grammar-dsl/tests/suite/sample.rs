//! The sampler.

use grammar_dsl::{Abandoned, Sampler, random};

use crate::support::{all_sentences, assert_close, grammar, random_grammar, slow_probability};

fn sentences(text: &str, count: usize) -> Vec<String> {
    let grammar = grammar(text);
    let sampler = Sampler::new(&grammar);
    sampler
        .trees(grammar.start(), random::seeded(1))
        .take(count)
        .map(|tree| grammar.sentence(&tree.words()))
        .collect()
}

#[test]
fn frequencies_match_probabilities() {
    const DRAWS: usize = 5000;
    for seed in 0..20 {
        let grammar = random_grammar(seed);
        let (sampler, mut rng) = (Sampler::new(&grammar), random::seeded(seed));
        let drawn: Vec<_> = (0..DRAWS)
            .flat_map(|_| sampler.words(grammar.start(), &mut rng))
            .map(|words| grammar.sentence(&words))
            .collect();
        for words in all_sentences(2) {
            let (expected, sentence) = (slow_probability(&grammar, &words), words.join(" "));
            let share =
                drawn.iter().filter(|&drawn| *drawn == sentence).count() as f64 / DRAWS as f64;
            assert_close(share, expected, 5.0 * (expected / DRAWS as f64).sqrt());
        }
    }
}

#[test]
fn a_rule_of_weight_zero_is_never_used() {
    assert!(
        sentences("S -> 'never' [0.0] | 'yes' [1.0] | 'never' [0.0]", 500)
            .iter()
            .all(|sentence| sentence == "yes")
    );
}

#[test]
fn an_empty_rule_leaves_no_space() {
    let mut distinct = sentences("S -> 'go' Adv\nAdv -> 'now' [0.7] | '' [0.3]", 100);
    distinct.sort();
    distinct.dedup();
    assert_eq!(distinct, ["go", "go now"]);
}

#[test]
fn deep_trees_need_no_call_stack() {
    let grammar = grammar("S -> S 'ha' [0.999999] | 'ha' [0.000001]");
    let sampler = Sampler::new(&grammar).with_node_limit(4_000_000);
    let tree = sampler
        .trees(grammar.start(), random::seeded(1))
        .find(|tree| tree.words().len() > 200_000)
        .unwrap();
    assert!(tree.bracketed(&grammar).starts_with("(S (S (S "));
}

#[test]
fn draws_that_do_not_end_are_abandoned_at_their_rate() {
    let grammar = grammar("S -> S S [0.6] | 'x' [0.4]");
    let sampler = Sampler::new(&grammar).with_node_limit(2000);
    let mut samples = sampler.trees(grammar.start(), random::seeded(1));
    assert_eq!(samples.by_ref().take(2000).count(), 2000);
    assert_close(
        2000.0 / (2000 + samples.abandoned()) as f64,
        2.0 / 3.0,
        0.04,
    );
}

#[test]
fn a_grammar_without_sentences_gives_none() {
    let grammar = grammar("S -> S 'x'");
    let sampler = Sampler::new(&grammar);
    assert_eq!(
        sampler.words(grammar.start(), &mut random::seeded(1)),
        Err(Abandoned::DeadEnd(grammar.start()))
    );
    assert_eq!(sampler.trees(grammar.start(), random::seeded(1)).count(), 0);
}
