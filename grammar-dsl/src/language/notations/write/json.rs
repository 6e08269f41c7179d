//! JSON with one rule a line.

use serde_json::{Value, json};

use crate::language::notations::json::{JsonRule, JsonSymbol, VERSION};
use crate::math::{Grammar, Rule, Symbol};

pub(super) fn write(grammar: &Grammar) -> String {
    let symbol = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(id) => JsonSymbol::Nonterminal(grammar.name(id).to_owned()),
        Symbol::Terminal(id) => JsonSymbol::Terminal(grammar.word(id).to_owned()),
    };
    let line = |rule: &Rule| {
        let (lhs, rhs) = (
            grammar.name(rule.lhs).to_owned(),
            rule.rhs.iter().map(symbol).collect(),
        );
        format!(
            "    {}",
            json!(JsonRule {
                lhs,
                rhs,
                weight: Some(rule.weight)
            })
        )
    };
    let rules: Vec<String> = grammar.rules().iter().map(line).collect();
    let start = Value::from(grammar.name(grammar.start()));
    format!(
        "{{\n  \"version\": {VERSION},\n  \"start\": {start},\n  \"rules\": [\n{}\n  ]\n}}\n",
        rules.join(",\n")
    )
}
