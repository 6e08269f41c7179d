//! Symbols and rules as source text.

use crate::language::syntax::spelling::{quote_name, quote_word};
use crate::math::{Grammar, RuleId, Symbol};

impl Grammar {
    /// A symbol as source text: `NP`, `<PRP$>` or `'dog'`.
    pub fn symbol_text(&self, symbol: impl Into<Symbol>) -> String {
        match symbol.into() {
            Symbol::Nonterminal(id) => quote_name(self.name(id)).into_owned(),
            Symbol::Terminal(id) => quote_word(self.word(id)),
        }
    }

    /// A sequence of symbols as source text, or `''` if it is empty.
    pub fn symbols_text(&self, symbols: &[Symbol]) -> String {
        let texts: Vec<String> = symbols
            .iter()
            .map(|&symbol| self.symbol_text(symbol))
            .collect();
        if texts.is_empty() {
            quote_word("")
        } else {
            texts.join(" ")
        }
    }

    /// A right-hand side as JSON output has it: names as they are, and words in single quotes.
    pub fn rhs_fields(&self, symbols: &[Symbol]) -> Vec<String> {
        let field = |symbol: &Symbol| match *symbol {
            Symbol::Nonterminal(id) => self.name(id).to_owned(),
            Symbol::Terminal(id) => format!("'{}'", self.word(id)),
        };
        symbols.iter().map(field).collect()
    }

    /// A rule as source text, without its weight: `NP -> Det 'dog'`.
    pub fn rule_text(&self, id: RuleId) -> String {
        let rule = self.rule(id);
        format!(
            "{} -> {}",
            self.symbol_text(rule.lhs),
            self.symbols_text(&rule.rhs)
        )
    }
}
