//! Normal forms keep every sentence's probability.

use grammar_dsl::{Symbol, transform};

use crate::support::{assert_close, assert_same_probabilities, grammar, random_grammar};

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

#[test]
fn a_rule_of_many_optional_symbols_has_a_small_normal_form() {
    const SYMBOLS: usize = 512;
    let mut text = "S ->".to_owned();
    for index in 0..SYMBOLS {
        text += &format!(" A{index}");
    }
    for index in 0..SYMBOLS {
        text += &format!("\nA{index} -> 'w{index}' [0.01] | '' [0.99]");
    }
    let original = grammar(&text);
    let expected = 3.0 * 0.01_f64.ln() + (SYMBOLS - 3) as f64 * 0.99_f64.ln();
    for form in [
        transform::chomsky_normal_form,
        transform::and_or_form,
        transform::without_empty_rules,
    ] {
        let result = form(&original).unwrap();
        // A chain of tails would give SYMBOLS² rules.
        assert!(result.rules().len() < 3 * SYMBOLS * SYMBOLS.ilog2() as usize);
        let parser = result.parser().unwrap();
        assert_close(
            parser.log_prob(&["w3", "w4", "w400"]).unwrap(),
            expected,
            1e-9,
        );
        assert!(parser.log_prob(&["w4", "w3"]).is_err());
    }
}
