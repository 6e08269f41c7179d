//! Splits long right-hand sides.

use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use crate::math::{Grammar, GrammarBuilder, NonterminalId, Rule, Structure, Symbol};

/// A longer tail is named after its first few symbols, so that names stay readable.
const NAMED_SYMBOLS: usize = 4;

/// A rule with more nullable symbols than this is split in halves, and not into a head and a tail.
///
/// Without empty and unary rules, each new nonterminal has the rules of all those below it that can
/// stand alone. For `n` nullable symbols that makes about `n²` rules in a chain of tails, and
/// `2 n log₂ n` in a balanced tree. Up to here the gain is small, and tails are easier to read.
const MOST_NULLABLE_IN_A_CHAIN: usize = 16;

/// The grammar in which every rule of several symbols has exactly two, both nonterminals.
///
/// Every symbol and rule keeps its id. The new nonterminals follow them, each with one rule of
/// weight 1: `T_and -> 'and'` for a word, and `NP-PP -> NP PP` for a tail, which rules share.
pub(crate) fn binarized(grammar: &Grammar) -> Grammar {
    binarized_where(grammar, |_| true)
}

/// The same, but a rule that `splits` does not accept stays as it is.
pub(super) fn binarized_where(grammar: &Grammar, splits: impl Fn(&Rule) -> bool) -> Grammar {
    let mut binarizer = Binarizer {
        grammar,
        builder: GrammarBuilder::with_symbols_of(grammar),
        new_by_rhs: FxHashMap::default(),
        new_rules: Vec::new(),
    };
    let structure = LazyCell::new(|| Structure::of(grammar));
    let has_many_nullable = |rule: &Rule| {
        let nullable = rule.nonterminals().filter(|&id| structure.is_nullable(id));
        rule.rhs.len() > MOST_NULLABLE_IN_A_CHAIN && nullable.count() > MOST_NULLABLE_IN_A_CHAIN
    };
    for rule in grammar.rules() {
        if rule.rhs.len() >= 2 && splits(rule) {
            let rhs = if has_many_nullable(rule) {
                binarizer.halves(&rule.rhs)
            } else {
                binarizer.head_and_tail(&rule.rhs)
            };
            binarizer.builder.add_rule(rule.lhs, rhs, rule.weight);
        } else {
            let rhs = rule.rhs.iter().copied();
            binarizer.builder.add_rule(rule.lhs, rhs, rule.weight);
        }
    }
    let mut builder = binarizer.builder;
    for (lhs, rhs) in binarizer.new_rules {
        builder.add_rule(lhs, rhs, 1.0);
    }
    builder.build(grammar.start())
}

struct Binarizer<'a> {
    grammar: &'a Grammar,
    builder: GrammarBuilder,
    /// Each new nonterminal, by the right-hand side of its one rule.
    new_by_rhs: FxHashMap<Vec<Symbol>, NonterminalId>,
    /// Those rules. They are added last, so that the grammar's own keep their ids.
    new_rules: Vec<(NonterminalId, Vec<Symbol>)>,
}

impl Binarizer<'_> {
    /// One nonterminal for the first symbol, and one for all the rest.
    fn head_and_tail(&mut self, rhs: &[Symbol]) -> [Symbol; 2] {
        let grammar = self.grammar;
        let nonterminals: Vec<Symbol> = rhs
            .iter()
            .map(|&symbol| self.nonterminal_over(symbol))
            .collect();
        let last = rhs.len() - 1;
        let mut tail = nonterminals[last];
        for from in (1..last).rev() {
            let name = || tail_name(grammar, &rhs[from..]);
            tail = self.nonterminal_for(vec![nonterminals[from], tail], name);
        }
        [nonterminals[0], tail]
    }

    /// One nonterminal for each half. The recursion is only as deep as the logarithm of the length.
    fn halves(&mut self, rhs: &[Symbol]) -> [Symbol; 2] {
        let grammar = self.grammar;
        let (left, right) = rhs.split_at(rhs.len() / 2);
        [left, right].map(|half| {
            if let [symbol] = *half {
                return self.nonterminal_over(symbol);
            }
            let children = self.halves(half);
            // Several halves begin alike, and their lengths tell them apart.
            let name = || format!("{}_{}", tail_name(grammar, &half[..1]), half.len());
            self.nonterminal_for(children.to_vec(), name)
        })
    }

    /// A nonterminal stands for itself, and a word gets one.
    fn nonterminal_over(&mut self, symbol: Symbol) -> Symbol {
        let Symbol::Terminal(id) = symbol else {
            return symbol;
        };
        let word = self.grammar.word(id);
        self.nonterminal_for(vec![symbol], || format!("T_{word}"))
    }

    /// The new nonterminal whose rule has this right-hand side, added if there is none.
    fn nonterminal_for(&mut self, rhs: Vec<Symbol>, name: impl FnOnce() -> String) -> Symbol {
        let id = self.new_by_rhs.entry(rhs).or_insert_with_key(|rhs| {
            let id = self.builder.fresh_nonterminal(&name());
            self.new_rules.push((id, rhs.clone()));
            id
        });
        Symbol::from(*id)
    }
}

fn tail_name(grammar: &Grammar, tail: &[Symbol]) -> String {
    let label = |symbol: &Symbol| match *symbol {
        Symbol::Nonterminal(id) => grammar.name(id),
        Symbol::Terminal(id) => grammar.word(id),
    };
    let labels: Vec<&str> = tail.iter().take(NAMED_SYMBOLS).map(label).collect();
    labels.join("-")
}
