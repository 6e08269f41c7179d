//! The cheapest way to reduce a string of symbols by some rules.
//!
//! Learners change their rules between one parse and the next, and their strings hold nonterminals. So this
//! parser needs next to no preparation, and looks only at spans that some rule reaches.
//!
//! The rules come as a [`RuleTrie`]. `fill` builds a [`Chart`] from them, and `derivations` reads it.

mod derivations;
mod fill;
#[cfg(test)]
mod tests;
mod trie;

use std::ops::Range;

pub(crate) use derivations::Step;
pub(crate) use trie::{Completion, FixedTrie, RuleTrie};

use super::symbols::Sym;

/// In place of the number of a rule, an edge or a partial. An `Option` would make the chart's entries larger.
const NONE: u32 = u32::MAX;

/// A symbol over a span, by its cheapest derivation. The span's start is known from where the edge is kept.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge<S> {
    pub(crate) symbol: S,
    end: u32,
    pub(crate) cost: f64,
    /// The rule at the top of the derivation, or `NONE` for a symbol of the string.
    rule: u32,
    /// The partial that covers that rule's whole right-hand side, or `NONE`.
    rhs: u32,
}

impl<S> Edge<S> {
    /// The position after the span.
    #[inline]
    pub(crate) fn end(&self) -> usize {
        self.end as usize
    }

    fn is_leaf(&self) -> bool {
        self.rule == NONE
    }
}

/// A prefix of some right-hand sides over a span: a shorter prefix, and one more edge.
#[derive(Clone, Copy, Debug)]
struct Partial {
    /// The trie's node for the prefix.
    node: u32,
    cost: f64,
    /// The partial of the shorter prefix, or `NONE` if that is empty.
    shorter: u32,
    last_edge: u32,
}

/// The edges of one string. It keeps its memory from one string to the next.
#[derive(Clone, Debug)]
pub(crate) struct Chart<S = Sym> {
    edges: Vec<Edge<S>>,
    /// For each position, the edges that start there. None starts at the last, which is the end of the string.
    starting: Vec<Range<usize>>,
    partials: Vec<Partial>,
    /// For each end, the partials from the current start that are yet to be entered.
    agendas: Vec<Vec<Partial>>,
    /// For each symbol's slot, where its edge was last put. This is never cleared: an entry holds only if it
    /// points into the current span's edges, at one that has this symbol.
    edge_of: Vec<u32>,
    /// The same for each node's partial.
    partial_of: Vec<u32>,
    /// The steps taken so far, as a measure of time.
    pub(crate) work: usize,
}

impl<S> Default for Chart<S> {
    fn default() -> Self {
        Self {
            edges: Vec::new(),
            starting: Vec::new(),
            partials: Vec::new(),
            agendas: Vec::new(),
            edge_of: Vec::new(),
            partial_of: Vec::new(),
            work: 0,
        }
    }
}

impl<S: Copy> Chart<S> {
    /// The edges that begin at a position. The first is the symbol that stands there.
    #[inline]
    pub(crate) fn edges_from(&self, start: usize) -> Range<u32> {
        let edges = &self.starting[start];
        edges.start as u32..edges.end as u32
    }

    #[inline]
    pub(crate) fn edge(&self, index: u32) -> Edge<S> {
        self.edges[index as usize]
    }

    fn string_length(&self) -> usize {
        self.starting.len() - 1
    }
}
