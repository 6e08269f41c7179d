//! Normal forms keep every sentence's probability.

use grammar_dsl::{Symbol, transform};

use crate::support::{assert_same_probabilities, grammar, random_grammar};

#[test]
fn chomsky_normal_form_keeps_probabilities() {
    for original in (0..200).map(random_grammar) {
        let normal = grammar(
            &transform::chomsky_normal_form(&original)
                .unwrap()
                .to_string(),
        );
        assert_same_probabilities(&original, &normal, 3);
        for rule in normal.rules() {
            let is_normal = matches!(
                *rule.rhs,
                [Symbol::Terminal(_)] | [Symbol::Nonterminal(_), Symbol::Nonterminal(_)]
            );
            assert!(
                is_normal || (rule.rhs.is_empty() && rule.lhs == normal.start()),
                "{normal}"
            );
        }
    }
}

#[test]
fn the_and_or_form_keeps_probabilities() {
    for original in (0..100).map(random_grammar) {
        let form = transform::and_or_form(&original).unwrap();
        assert_same_probabilities(&original, &form, 3);
        assert!(
            form.rules()
                .iter()
                .all(|rule| rule.rhs.len() < 2 || form.rules_of(rule.lhs).len() == 1),
            "{form}"
        );
    }
}
