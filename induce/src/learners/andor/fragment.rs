//! An And-Or fragment (section 3.2): an And symbol over a row of Or symbols, each of which chooses among its
//! leaves. A row of leaves, one from each Or symbol, is a *configuration* of the fragment.

use crate::learners::common::rules::RuleCounts;
use crate::learners::common::symbols::{FreshSymbols, Nonterminal, Sym};

/// What one Or symbol chooses among: words, and the roots of older fragments.
pub(super) type Leaves = Vec<Sym>;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Fragment {
    /// The And symbol.
    pub(super) root: Nonterminal,
    ors: Vec<Or>,
}

#[derive(Clone, Debug, PartialEq)]
struct Or {
    symbol: Nonterminal,
    leaves: Leaves,
}

impl Fragment {
    /// With one Or symbol for each set of leaves.
    pub(super) fn new(ors: Vec<Leaves>, fresh: &mut FreshSymbols) -> Self {
        let root = fresh.nonterminal();
        let with_symbol = |leaves| Or {
            symbol: fresh.nonterminal(),
            leaves,
        };
        Self {
            root,
            ors: ors.into_iter().map(with_symbol).collect(),
        }
    }

    /// The right-hand side of the And rule.
    pub(super) fn or_symbols(&self) -> Vec<Sym> {
        self.ors.iter().map(|or| or.symbol.symbol()).collect()
    }

    pub(super) fn has_leaf(&self, symbol: Sym) -> bool {
        self.ors.iter().any(|or| or.leaves.contains(&symbol))
    }

    /// Whether there is a configuration anywhere in `symbols`.
    pub(super) fn occurs_in(&self, symbols: &[Sym]) -> bool {
        let mut parts = symbols.windows(self.ors.len());
        parts.any(|part| self.is_configuration(part))
    }

    fn is_configuration(&self, part: &[Sym]) -> bool {
        let mut pairs = part.iter().zip(&self.ors);
        pairs.all(|(symbol, or)| or.leaves.contains(symbol))
    }

    /// Replaces each configuration by the root, from the left, and tells `on_replaced` of each.
    pub(super) fn reduce(&self, symbols: &[Sym], mut on_replaced: impl FnMut(&[Sym])) -> Vec<Sym> {
        let mut reduced = Vec::with_capacity(symbols.len());
        let mut position = 0;
        while position < symbols.len() {
            match symbols.get(position..position + self.ors.len()) {
                Some(part) if self.is_configuration(part) => {
                    on_replaced(part);
                    reduced.push(self.root.symbol());
                    position += part.len();
                }
                _ => {
                    reduced.push(symbols[position]);
                    position += 1;
                }
            }
        }
        reduced
    }

    /// Counts the rules by which the fragment yields a configuration.
    pub(super) fn count_rules(&self, configuration: &[Sym], times: f64, rules: &mut RuleCounts) {
        rules.add(self.root, &self.or_symbols(), times);
        for (or, &leaf) in self.ors.iter().zip(configuration) {
            rules.add(or.symbol, &[leaf], times);
        }
    }
}
