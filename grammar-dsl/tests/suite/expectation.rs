//! Expectations, against closed forms and plain iteration.

use grammar_dsl::expectation::{BestTrees, Expectations, inside_weights, is_language_finite};
use grammar_dsl::{Grammar, Rule, Structure, Writer, random};
use rand::Rng;

use crate::support::{
    all_sentences, assert_close, assert_same_probabilities, grammar, random_grammar,
    slow_probability,
};

fn binary(branching: f64) -> Grammar {
    grammar(&format!(
        "S -> S S [{branching}] | 'x' [{}]",
        1.0 - branching
    ))
}

#[test]
fn binary_branching_matches_its_closed_forms() {
    for branching in [
        0.1,
        0.4,
        0.499,
        0.5 - 1e-7,
        0.5 + 1e-10,
        0.5 + 1e-7,
        0.501,
        0.6,
        0.99,
    ] {
        let grammar = binary(branching);
        let (expectations, start) = (Expectations::of(&grammar), grammar.start());
        assert_close(
            expectations.termination_probability(start),
            ((1.0 - branching) / branching).min(1.0),
            1e-12,
        );
        assert_eq!(
            expectations.runaway_groups().len(),
            usize::from(branching > 0.5)
        );
        // Given that it ends, a supercritical process is the subcritical one with the weights swapped.
        let rarer = branching.min(1.0 - branching);
        let tolerance = if (branching - 0.5).abs() < 1e-8 {
            1e-5
        } else {
            1e-8
        };
        assert_close(
            expectations.length(start),
            (1.0 - rarer) / (1.0 - 2.0 * rarer),
            tolerance,
        );
        assert_close(
            expectations.nonterminal_count(start),
            1.0 / (1.0 - 2.0 * rarer),
            tolerance,
        );
        let choice = -rarer * rarer.ln() - (1.0 - rarer) * (1.0 - rarer).ln();
        assert_close(
            expectations.entropy(start),
            choice / (1.0 - 2.0 * rarer),
            tolerance,
        );
    }
}

#[test]
fn critical_grammars_end_but_have_no_mean() {
    for text in [
        "S -> S S [0.5] | 'x' [0.5]",
        "S -> S S S [0.333333333333] | 'x' [0.666666666667]",
        "S -> A A [0.25] | 'x' [0.75]\nA -> S S",
        "S -> S S | A\nA -> A A | B\nB -> B B | C\nC -> C C | 'x'",
    ] {
        let grammar = grammar(text);
        let expectations = Expectations::of(&grammar);
        assert_eq!(
            expectations.termination_probability(grammar.start()),
            1.0,
            "{text}"
        );
        assert_eq!(
            expectations.length(grammar.start()),
            f64::INFINITY,
            "{text}"
        );
        assert_eq!(
            expectations.bottom_up_weight(grammar.rules_of(grammar.start())[0]),
            None
        );
    }
}

#[test]
fn critical_components_take_the_square_root_of_a_tiny_escape() {
    let grammar =
        grammar("S -> S S | A\nA -> A A | B\nB -> B B [0.5000000001] | 'x' [0.4999999999]");
    let escape: f64 = 2e-10 / 0.5000000001;
    assert_close(
        Expectations::of(&grammar).termination_probability(grammar.start()),
        1.0 - escape.sqrt().sqrt(),
        1e-8,
    );
}

#[test]
fn a_critical_grammar_of_empty_sentences_has_length_zero() {
    let grammar = grammar("S -> S S | ''");
    assert_eq!(Expectations::of(&grammar).length(grammar.start()), 0.0);
}

fn settle(grammar: &Grammar, rounds: usize, term: impl Fn(&Rule, &[f64]) -> f64) -> Vec<f64> {
    (0..rounds).fold(vec![0.0; grammar.nonterminals().len()], |values, _| {
        let mut next = vec![0.0; values.len()];
        grammar
            .rules()
            .iter()
            .for_each(|rule| next[rule.lhs.index()] += rule.weight * term(rule, &values));
        next
    })
}

fn slow_ending(grammar: &Grammar, rounds: usize) -> Vec<f64> {
    settle(grammar, rounds, |rule, ends| {
        rule.nonterminals().map(|id| ends[id.index()]).product()
    })
}

/// The expected sum of `cost` over a tree's rules.
fn slow_sum(grammar: &Grammar, rounds: usize, cost: impl Fn(&Rule) -> f64) -> f64 {
    settle(grammar, rounds, |rule, sums| {
        cost(rule) + rule.nonterminals().map(|id| sums[id.index()]).sum::<f64>()
    })[grammar.start().index()]
}

#[test]
fn random_grammars_agree_with_plain_iteration() {
    for seed in 0..100 {
        let grammar = random_grammar(seed);
        let (expectations, start) = (Expectations::of(&grammar), grammar.start());
        assert_close(
            expectations.length(start),
            slow_sum(&grammar, 2000, |rule| rule.terminals().count() as f64),
            1e-8,
        );
        assert_close(
            expectations.entropy(start),
            slow_sum(&grammar, 2000, |rule| -rule.weight.ln()),
            1e-8,
        );
        for id in grammar.rule_ids() {
            assert_close(
                expectations.rule_count(id),
                slow_sum(&grammar, 2000, |rule| {
                    f64::from(std::ptr::eq(rule, grammar.rule(id)))
                }),
                1e-8,
            );
        }
        for id in grammar.terminals() {
            let uses = |rule: &Rule| rule.terminals().filter(|&word| word == id).count() as f64;
            assert_close(
                expectations.word_count(id),
                slow_sum(&grammar, 2000, uses),
                1e-8,
            );
        }
    }
}

#[test]
fn termination_agrees_with_plain_iteration() {
    let mut inconsistent = 0;
    for seed in 0..100 {
        let grammar = random_grammar(seed)
            .reweighted(|_, rule| {
                rule.weight
                    * if rule.nonterminals().count() > 1 {
                        30.0
                    } else {
                        1.0
                    }
            })
            .normalized();
        let (expectations, insides, slow) = (
            Expectations::of(&grammar),
            inside_weights(&grammar),
            slow_ending(&grammar, 20_000),
        );
        for id in grammar.nonterminals() {
            assert_close(
                expectations.termination_probability(id),
                slow[id.index()],
                1e-7,
            );
            assert_close(insides[id.index()], slow[id.index()], 1e-7);
        }
        inconsistent += usize::from(slow[0] < 0.99);
    }
    assert!(inconsistent > 20);
}

#[test]
fn components_too_large_to_factorise_are_solved() {
    const SIZE: usize = 3000;
    let mut rng = random::seeded(5);
    for (branching, ends, length) in [
        (0.25, 1.0, 1.5),
        (0.5, 1.0, f64::INFINITY),
        (0.75, 1.0 / 3.0, 1.5),
    ] {
        let rule = |index| {
            format!(
                "N{index} -> N{} N{} [{branching}] | 'x'\n",
                (index + 1) % SIZE,
                rng.random_range(0..SIZE)
            )
        };
        let grammar = grammar(&(0..SIZE).map(rule).collect::<String>());
        let expectations = Expectations::of(&grammar);
        assert_close(
            expectations.termination_probability(grammar.start()),
            ends,
            1e-9,
        );
        assert_close(expectations.length(grammar.start()), length, 1e-9);
        assert_close(
            expectations.word_count(grammar.find_terminal("x").unwrap()),
            length,
            1e-9,
        );
    }
}

#[test]
fn bottom_up_weights_follow_clark() {
    // E(S) = 1, E(B) = 2, E(A) = 2; a weight is the rule's count over those of its children.
    let grammar = grammar("S -> B\nB -> A B A [0.5] | 'b' [0.5]\nA -> 'a'");
    let expectations = Expectations::of(&grammar);
    for (id, expected) in grammar.rule_ids().zip([0.5, 1.0 / 8.0, 1.0, 2.0]) {
        assert_close(expectations.bottom_up_weight(id).unwrap(), expected, 1e-12);
    }
}

#[test]
fn bottom_up_weights_read_back_as_the_same_distribution() {
    for seed in 0..60 {
        let original = random_grammar(seed).trimmed();
        let expectations = Expectations::of(&original);
        let bottom_up = original.reweighted(|id, _| expectations.bottom_up_weight(id).unwrap());
        assert_same_probabilities(
            &original,
            &grammar(
                &Writer::new(&bottom_up)
                    .pragma("weights", "bottom-up")
                    .to_string(),
            ),
            3,
        );
    }
}

#[test]
fn diverging_weights_have_an_infinite_sum() {
    // x = w x² + 1 has a solution up to w = 1/4, where it is 2.
    let inside = |weight| {
        inside_weights(
            &binary(0.5).reweighted(|_, rule| if rule.rhs.len() == 2 { weight } else { 1.0 }),
        )[0]
    };
    assert_close(inside(0.25), 2.0, 1e-6);
    assert_close(inside(0.16), 1.25, 1e-12);
    assert_eq!([inside(0.2501), inside(3.0)], [f64::INFINITY; 2]);
}

#[test]
fn the_shortest_and_the_most_probable_tree_differ() {
    let grammar = grammar("S -> 'a' [0.1] | A A [0.9] | [0.0]\nA -> 'b' [0.6] | 'c' 'c' [0.4]");
    let sentence =
        |best: &BestTrees| grammar.sentence(&best.tree(&grammar, grammar.start()).unwrap().words());
    let most_probable = BestTrees::most_probable(&grammar);
    assert_eq!(
        (
            sentence(&BestTrees::shortest(&grammar)),
            sentence(&most_probable)
        ),
        ("a".to_owned(), "b b".to_owned())
    );
    assert_close(
        (-most_probable.cost(grammar.start()).unwrap()).exp(),
        0.9 * 0.36,
        1e-12,
    );
}

#[test]
fn the_shortest_yield_agrees_with_enumeration() {
    for seed in 0..50 {
        let grammar = random_grammar(seed);
        let shortest = all_sentences(1)
            .into_iter()
            .find(|words| slow_probability(&grammar, words) > 0.0)
            .unwrap();
        assert_eq!(
            BestTrees::shortest(&grammar).cost(grammar.start()),
            Some(shortest.len() as f64)
        );
        assert_eq!(
            Structure::of(&grammar).is_nullable(grammar.start()),
            shortest.is_empty()
        );
    }
}

#[test]
fn a_tree_of_exponential_size_is_measured_but_not_built() {
    let grammar = grammar(
        &((0..60)
            .map(|level| format!("N{level} -> N{0} N{0}\n", level + 1))
            .collect::<String>()
            + "N60 -> 'x'"),
    );
    let shortest = BestTrees::shortest(&grammar);
    assert_eq!(
        (
            shortest.cost(grammar.start()),
            shortest.tree(&grammar, grammar.start())
        ),
        (Some(2_f64.powi(60)), None)
    );
}

#[test]
fn a_language_is_infinite_only_if_useful_recursion_adds_words() {
    for (text, finite) in [
        ("S -> A A\nA -> 'a' | 'b'", true),
        ("S -> S 'a' | 'a'", false),
        ("S -> S S | 'a'", false),
        ("S -> S S | ''", true),
        ("S -> S Gap | 'a'\nGap ->", true),
        ("S -> 'a' [1] | S 'a' [0]", true),
        ("S -> 'a' | A Dead\nA -> A 'a' | 'a'\nDead -> Dead", true),
    ] {
        assert_eq!(is_language_finite(&grammar(text)), finite, "{text}");
    }
}
