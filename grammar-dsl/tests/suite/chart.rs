//! The recogniser, against the definition.

use grammar_dsl::chart::{OutOfSteps, Recognizer};
use grammar_dsl::{Node, Symbol, Visit};

use crate::support::{all_sentences, grammar, random_grammar, slow_probability};

#[test]
fn accepts_exactly_the_sentences_with_a_tree() {
    for seed in 0..150 {
        let grammar = random_grammar(seed);
        let recognizer = Recognizer::new(&grammar);
        for words in all_sentences(4) {
            assert_eq!(
                recognizer.accepts(&words),
                slow_probability(&grammar, &words) > 0.0,
                "{words:?}\n{grammar}"
            );
        }
    }
}

#[test]
fn a_derivation_follows_the_rules_and_yields_its_sentence() {
    for seed in 0..150 {
        let grammar = random_grammar(seed);
        let recognizer = Recognizer::new(&grammar);
        for words in all_sentences(4)
            .into_iter()
            .filter(|words| recognizer.accepts(words))
        {
            let form: Vec<Symbol> = words
                .iter()
                .map(|word| grammar.find_terminal(word).unwrap().into())
                .collect();
            let tree = recognizer
                .derivation(grammar.start(), &form, &mut 1_000_000)
                .unwrap()
                .unwrap();
            let mut expected = vec![Symbol::from(grammar.start())];
            for node in tree.nodes() {
                match *node {
                    Node::Rule(id) => {
                        assert_eq!(expected.pop(), Some(grammar.rule(id).lhs.into()));
                        expected.extend(grammar.rule(id).rhs.iter().rev());
                    }
                    leaf => assert_eq!(expected.pop().map(Node::Leaf), Some(leaf)),
                }
            }
            assert_eq!(
                (
                    tree.leaves().collect::<Vec<_>>(),
                    tree.walk(&grammar).last()
                ),
                (form, Some(Visit::Close))
            );
        }
    }
}

#[test]
fn unknown_words_and_rules_of_weight_zero_give_no_parse() {
    let grammar = grammar("S -> 'yes' [1.0] | 'never' [0.0]");
    assert_eq!(
        [["yes"], ["never"], ["maybe"]].map(|words| Recognizer::new(&grammar).accepts(&words)),
        [true, false, false]
    );
}

#[test]
fn a_search_stops_at_its_bound() {
    let grammar = grammar("S -> S S | 'x'");
    let form = vec![Symbol::from(grammar.find_terminal("x").unwrap()); 50];
    assert_eq!(
        Recognizer::new(&grammar).derivation(grammar.start(), &form, &mut 100),
        Err(OutOfSteps)
    );
}
