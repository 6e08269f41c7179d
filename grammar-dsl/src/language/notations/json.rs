//! A grammar as JSON, for both reading and writing. `grammar.schema.json` describes it.

use serde::{Deserialize, Serialize};

pub(super) const VERSION: u32 = 1;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct JsonGrammar {
    pub(super) version: u32,
    pub(super) start: String,
    pub(super) rules: Vec<JsonRule>,
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct JsonRule {
    pub(super) lhs: String,
    pub(super) rhs: Vec<JsonSymbol>,
    pub(super) weight: Option<f64>,
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum JsonSymbol {
    Nonterminal(String),
    Terminal(String),
}
