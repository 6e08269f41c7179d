//! The frequent sequences and their contexts, from a suffix array that is sorted only as deep as they go
//! (section 2).

use std::cmp::Reverse;

use rayon::prelude::*;

use super::text::Text;
use crate::learners::common::symbols::Sym;

/// The most symbols in a sequence. The paper has no such bound. Longer phrases arise in later rounds, once their
/// parts are nonterminals.
const LONGEST: usize = 8;

pub(super) struct Sequence {
    pub(super) symbols: Vec<Sym>,
    pub(super) count: usize,
    /// The contexts that it has, in the order of their cells. Their counts sum to `count`.
    pub(super) contexts: Vec<ContextCount>,
}

/// How often a sequence stands in one [context](Text::context).
#[derive(Clone, Copy)]
pub(super) struct ContextCount {
    pub(super) cell: usize,
    pub(super) count: u32,
}

impl Sequence {
    /// The sequence of this `length` that begins at each of the `starts`.
    fn at(text: &Text<'_>, starts: &[u32], length: usize) -> Self {
        let mut table = text.tagset.empty_table();
        for &start in starts {
            table[text.context(start as usize, length)] += 1;
        }
        let mut contexts = Vec::new();
        for (cell, count) in table.into_iter().enumerate() {
            if count > 0 {
                contexts.push(ContextCount { cell, count });
            }
        }
        let first = starts[0] as usize;
        Self {
            symbols: text.parsed.symbols[first..first + length].to_vec(),
            count: starts.len(),
            contexts,
        }
    }

    /// The description length that a rule for it would save, in nats, or 0 if it would save none (section 6).
    ///
    /// Each of its n occurrences now takes the code lengths of its symbols, and would take ln(N / n) as one new
    /// symbol in a text of length N. The difference is its pointwise mutual information. The rule has to spell
    /// the symbols once.
    pub(super) fn saving(&self, code_lengths: &[f64], text_length: usize) -> f64 {
        let count = self.count as f64;
        let spelled_out: f64 = self
            .symbols
            .iter()
            .map(|symbol| code_lengths[symbol.index()])
            .sum();
        let as_one_symbol = (text_length as f64 / count).ln();
        (count * (spelled_out - as_one_symbol) - spelled_out).max(0.0)
    }
}

/// Every sequence within a sentence that occurs at least `cutoff` times, the most frequent first.
pub(super) fn frequent(text: &Text<'_>, cutoff: usize) -> Vec<Sequence> {
    let all_starts: Vec<u32> = (0..text.length() as u32).collect();
    let mut sequences = extensions(text, all_starts, 0, cutoff);
    sequences.sort_by_key(|sequence| Reverse(sequence.count));
    sequences
}

/// The frequent sequences that extend the one of this `length` which begins at each of the `starts`.
///
/// That sequence holds no boundary, and the text ends with one, so there is always a next symbol.
fn extensions(text: &Text<'_>, starts: Vec<u32>, length: usize, cutoff: usize) -> Vec<Sequence> {
    let mut by_next_symbol: Vec<Vec<u32>> = vec![Vec::new(); text.symbol_count()];
    for start in starts {
        let next = text.parsed.symbols[start as usize + length];
        by_next_symbol[next.index()].push(start);
    }
    let boundary = text.tagset.boundary().symbol();
    by_next_symbol[boundary.index()].clear();

    let with_its_extensions = |starts: Vec<u32>| {
        let sequence = Sequence::at(text, &starts, length + 1);
        let mut found = Vec::new();
        if sequence.symbols.len() < LONGEST {
            found = extensions(text, starts, length + 1, cutoff);
        }
        found.push(sequence);
        found
    };
    by_next_symbol
        .into_par_iter()
        .filter(|starts| starts.len() >= cutoff)
        .flat_map_iter(with_its_extensions)
        .collect()
}
