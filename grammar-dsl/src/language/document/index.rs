//! Where each symbol is mentioned.

use super::{Document, Occurrence, Role};
use crate::math::{RuleId, Symbol};

/// The positions in [`Document::occurrences`], grouped by symbol: nonterminals, then words.
pub(crate) struct Index {
    nonterminals: usize,
    starts: Vec<u32>,
    positions: Vec<u32>,
    uses: Vec<u32>,
}

impl Index {
    pub(crate) fn of(document: &Document) -> Self {
        let grammar = document.grammar();
        let occurrences = document.occurrences();
        let nonterminals = grammar.nonterminals().len();
        let symbols = nonterminals + grammar.terminals().len();
        let mut index = Self {
            nonterminals,
            starts: vec![0; symbols + 1],
            positions: vec![0; occurrences.len()],
            uses: vec![0; symbols],
        };
        for occurrence in occurrences {
            let slot = index.slot(occurrence.symbol);
            index.starts[slot] += 1;
            index.uses[slot] += u32::from(matches!(occurrence.role, Role::Use(_)));
        }
        // A counting sort: each slot first holds its end, and comes down to its start as it is filled.
        for slot in 1..=symbols {
            index.starts[slot] += index.starts[slot - 1];
        }
        for (position, occurrence) in occurrences.iter().enumerate().rev() {
            let slot = index.slot(occurrence.symbol);
            index.starts[slot] -= 1;
            index.positions[index.starts[slot] as usize] = position as u32;
        }
        index
    }

    fn slot(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Nonterminal(id) => id.index(),
            Symbol::Terminal(id) => self.nonterminals + id.index(),
        }
    }

    pub(crate) fn mentions(
        &self,
        document: &Document,
        symbol: Symbol,
    ) -> impl Iterator<Item = Occurrence> {
        let slot = self.slot(symbol);
        let positions = &self.positions[self.starts[slot] as usize..self.starts[slot + 1] as usize];
        positions
            .iter()
            .map(|&position| document.occurrences()[position as usize])
    }

    /// How often the symbol stands on a right-hand side.
    pub(crate) fn use_count(&self, symbol: Symbol) -> usize {
        self.uses[self.slot(symbol)] as usize
    }

    /// The rules with the symbol on their right, each once.
    pub(crate) fn users(&self, document: &Document, symbol: Symbol) -> Vec<RuleId> {
        let user = |occurrence: Occurrence| {
            if let Role::Use(rule) = occurrence.role {
                Some(rule)
            } else {
                None
            }
        };
        let mut rules: Vec<RuleId> = self.mentions(document, symbol).filter_map(user).collect();
        rules.dedup();
        rules
    }
}
