//! Splits long right-hand sides.

use rustc_hash::FxHashMap;

use crate::math::{Grammar, GrammarBuilder, NonterminalId, Rule, Symbol};

/// A longer tail is named after its first few symbols.
const NAMED_SYMBOLS: usize = 4;

/// The grammar in which every rule of several symbols has exactly two, both nonterminals.
///
/// Every symbol and rule keeps its id. The new nonterminals follow them, each with one rule of
/// weight 1: `T_and -> 'and'` for a word, and `NP-PP -> NP PP` for a tail, which rules share.
pub(crate) fn binarized(grammar: &Grammar) -> Grammar {
    binarized_where(grammar, |_| true)
}

pub(super) fn binarized_where(grammar: &Grammar, splits: impl Fn(&Rule) -> bool) -> Grammar {
    let mut builder = GrammarBuilder::with_symbols_of(grammar);
    let mut helpers = Helpers::default();
    for rule in grammar.rules() {
        if rule.rhs.len() < 2 || !splits(rule) {
            builder.add_rule(rule.lhs, rule.rhs.iter().copied(), rule.weight);
            continue;
        }
        let mut lift = |symbol: Symbol| match symbol {
            Symbol::Terminal(_) => helpers.named(&mut builder, vec![symbol], || {
                format!("T_{}", label(grammar, symbol))
            }),
            Symbol::Nonterminal(_) => symbol,
        };
        let lifted: Vec<Symbol> = rule.rhs.iter().map(|&symbol| lift(symbol)).collect();
        let mut tail = lifted[lifted.len() - 1];
        for from in (1..lifted.len() - 1).rev() {
            let labels = rule.rhs[from..]
                .iter()
                .take(NAMED_SYMBOLS)
                .map(|&symbol| label(grammar, symbol));
            tail = helpers.named(&mut builder, vec![lifted[from], tail], || {
                labels.collect::<Vec<_>>().join("-")
            });
        }
        builder.add_rule(rule.lhs, [lifted[0], tail], rule.weight);
    }
    for (lhs, rhs) in helpers.rules {
        builder.add_rule(lhs, rhs, 1.0);
    }
    builder.build(grammar.start())
}

fn label(grammar: &Grammar, symbol: Symbol) -> &str {
    match symbol {
        Symbol::Nonterminal(id) => grammar.name(id),
        Symbol::Terminal(id) => grammar.word(id),
    }
}

#[derive(Default)]
struct Helpers {
    by_rhs: FxHashMap<Vec<Symbol>, NonterminalId>,
    rules: Vec<(NonterminalId, Vec<Symbol>)>,
}

impl Helpers {
    fn named(
        &mut self,
        builder: &mut GrammarBuilder,
        rhs: Vec<Symbol>,
        name: impl FnOnce() -> String,
    ) -> Symbol {
        let helper = self.by_rhs.entry(rhs).or_insert_with_key(|rhs| {
            let helper = builder.fresh_nonterminal(&name());
            self.rules.push((helper, rhs.clone()));
            helper
        });
        (*helper).into()
    }
}
