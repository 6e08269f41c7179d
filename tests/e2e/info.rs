//! `pcfg info`

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_close};

fn info(grammar: &str) -> Value {
    Sandbox::with_grammar(grammar)
        .pcfg(&["info", "g.pcfg", "--details", "--format", "json"])
        .exits(0)
        .json()
        .remove(0)
}

#[test]
fn json_has_sizes_and_expectations() {
    let info = info("S -> S Ha [0.5] | Ha [0.5]\nHa -> 'ha'");
    let fields = [
        "start",
        "rules",
        "nonterminals",
        "terminals",
        "termination_probability",
        "expected_length",
        "finite_language",
        "shortest_yield",
    ];
    assert_eq!(
        json!(fields.map(|field| &info[field])),
        json!(["S", 3, 2, 1, 1.0, 2.0, false, "ha"])
    );
    assert_close(info["entropy"].as_f64().unwrap(), 2.0 * 2_f64.ln(), 1e-12);
    assert_eq!(
        info["by_rule"][2],
        json!({"lhs": "Ha", "rhs": ["'ha'"], "probability": 1.0, "expected_count": 2.0, "bottom_up_weight": 2.0})
    );
}

#[test]
fn an_infinite_expectation_is_null() {
    let (critical, inconsistent) = (
        info("S -> S S [0.5] | 'x' [0.5]"),
        info("S -> S S [0.6] | 'x' [0.4]"),
    );
    assert_eq!(
        json!([
            critical["termination_probability"],
            critical["expected_length"],
            inconsistent["expected_length"]
        ]),
        json!([1.0, null, null])
    );
    assert_close(
        inconsistent["termination_probability"].as_f64().unwrap(),
        2.0 / 3.0,
        1e-12,
    );
    assert_close(
        inconsistent["expected_length_given_termination"]
            .as_f64()
            .unwrap(),
        3.0,
        1e-12,
    );
}

#[test]
fn text_says_what_a_figure_is_conditioned_on() {
    let text = |grammar| {
        Sandbox::with_grammar(grammar)
            .pcfg(&["info", "g.pcfg"])
            .exits(0)
            .stdout
    };
    assert!(text("S -> S S [0.6] | 'x' [0.4]").contains("3, over the derivations that end"));
    assert!(text("S -> S 'x'").ends_with("empty\n"));
}

#[test]
fn a_grammar_with_errors_is_not_analysed() {
    Sandbox::with_grammar("S -> NP 'x'")
        .pcfg(&["info", "g.pcfg"])
        .exits(2)
        .says("NP has no rules");
}
