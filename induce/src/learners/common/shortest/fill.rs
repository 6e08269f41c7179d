//! Fills the chart bottom-up.
//!
//! Starts are taken from right to left, and for each start the ends from left to right. So when a partial is
//! extended, all edges that begin at its end are final.

use std::ops::Range;

use super::trie::ROOT;
use super::{Chart, Edge, NONE, Partial, RuleTrie};

/// The span that is being filled. Its edges and partials are the chart's last, from these indices on.
#[derive(Clone, Copy)]
struct Cell {
    end: usize,
    first_edge: usize,
    first_partial: usize,
}

impl<S: Copy + Eq> Chart<S> {
    /// Finds the cheapest derivation of each span of up to `widest` symbols, without the `banned` rule.
    pub(crate) fn fill(
        &mut self,
        trie: &impl RuleTrie<Symbol = S>,
        string: &[S],
        widest: usize,
        banned: Option<u32>,
    ) {
        self.fill_within(trie, string, widest, banned, usize::MAX);
    }

    /// The same in about so many steps. If that is not enough, it returns false, and the chart is of no use.
    pub(crate) fn fill_within(
        &mut self,
        trie: &impl RuleTrie<Symbol = S>,
        string: &[S],
        widest: usize,
        banned: Option<u32>,
        steps: usize,
    ) -> bool {
        let limit = self.work.saturating_add(steps);
        self.reset(trie, string.len());
        for (start, &symbol) in string.iter().enumerate().rev() {
            let last_end = string.len().min(start.saturating_add(widest));
            self.fill_from(trie, start, symbol, last_end, banned);
            if self.work > limit {
                return false;
            }
        }
        true
    }

    fn reset(&mut self, trie: &impl RuleTrie<Symbol = S>, length: usize) {
        self.edges.clear();
        self.partials.clear();
        self.starting.clear();
        self.starting.resize(length + 1, 0..0);
        grow(&mut self.agendas, length + 1, Vec::new());
        grow(&mut self.edge_of, trie.slot_count(), NONE);
        grow(&mut self.partial_of, trie.node_count(), NONE);
    }

    /// Fills the spans that begin at `start`, where the string has `symbol`, as far as any partial reaches.
    fn fill_from(
        &mut self,
        trie: &impl RuleTrie<Symbol = S>,
        start: usize,
        symbol: S,
        last_end: usize,
        banned: Option<u32>,
    ) {
        let first_edge = self.edges.len();
        let mut end = start + 1;
        let mut furthest = end;
        while end <= furthest {
            let leaf = (end == start + 1).then_some(symbol);
            for partial in self.fill_cell(trie, leaf, end, banned) {
                let reached = self.extend(trie, partial, end, last_end);
                furthest = furthest.max(reached);
            }
            end += 1;
        }
        self.starting[start] = first_edge..self.edges.len();
    }

    /// Extends a partial by each edge that begins at its `end`, and puts the results on the agendas of their
    /// own ends. Returns the furthest end that it has reached.
    #[inline]
    fn extend(
        &mut self,
        trie: &impl RuleTrie<Symbol = S>,
        index: usize,
        end: usize,
        last_end: usize,
    ) -> usize {
        let partial = self.partials[index];
        self.work += 1;
        if !trie.has_children(partial.node) {
            return end;
        }
        let following = self.starting[end].clone();
        self.work += following.len();
        let mut furthest = end;
        for (edge_index, edge) in (following.start as u32..).zip(&self.edges[following]) {
            if let Some(node) = trie.child(partial.node, edge.symbol)
                && edge.end() <= last_end
            {
                self.agendas[edge.end()].push(Partial {
                    node,
                    cost: partial.cost + edge.cost,
                    shorter: index as u32,
                    last_edge: edge_index,
                });
                furthest = furthest.max(edge.end());
            }
        }
        furthest
    }

    /// Makes the edges of one span from its agenda, and returns its partials.
    ///
    /// A partial that completes a rule makes an edge, and an edge begins a partial over the same span, which is
    /// how unary rules apply. An entry is replaced only by a cheaper one, and no cost is below 0, so this ends
    /// even if the unary rules form a cycle.
    fn fill_cell<Trie: RuleTrie<Symbol = S>>(
        &mut self,
        trie: &Trie,
        leaf: Option<S>,
        end: usize,
        banned: Option<u32>,
    ) -> Range<usize> {
        let cell = Cell {
            end,
            first_edge: self.edges.len(),
            first_partial: self.partials.len(),
        };
        let mut agenda = std::mem::take(&mut self.agendas[end]);
        if let Some(symbol) = leaf {
            let index = self.enter_leaf(cell, symbol, Trie::slot(symbol));
            agenda.extend(begun_by(trie, &self.edge(index), index));
        }

        let mut next = 0;
        while let Some(&partial) = agenda.get(next) {
            next += 1;
            let Some(rhs) = self.enter_partial(cell, partial) else {
                continue;
            };
            for completion in trie.rules_at(partial.node) {
                if Some(completion.rule) == banned {
                    continue;
                }
                let edge = Edge {
                    symbol: completion.lhs,
                    end: end as u32,
                    cost: completion.cost + partial.cost,
                    rule: completion.rule,
                    rhs,
                };
                if let Some(index) = self.enter_edge(cell, edge, Trie::slot(edge.symbol)) {
                    agenda.extend(begun_by(trie, &edge, index));
                }
            }
        }

        // Each item was put on the agenda and taken off, and the cell itself is one step.
        self.work += 2 * agenda.len() + 1;
        agenda.clear();
        self.agendas[end] = agenda;
        cell.first_partial..self.partials.len()
    }

    /// Enters a symbol of the string as the first edge of its cell, and returns the edge's index.
    #[inline]
    fn enter_leaf(&mut self, cell: Cell, symbol: S, slot: usize) -> u32 {
        let index = cell.first_edge as u32;
        // A symbol beyond the slots is the left-hand side of no rule, so no other edge will look for it.
        if let Some(latest) = self.edge_of.get_mut(slot) {
            *latest = index;
        }
        self.edges.push(Edge {
            symbol,
            end: cell.end as u32,
            cost: 0.0,
            rule: NONE,
            rhs: NONE,
        });
        index
    }

    /// Enters an edge and returns its index, unless the cell has one as cheap for the same symbol.
    #[inline]
    fn enter_edge(&mut self, cell: Cell, edge: Edge<S>, slot: usize) -> Option<u32> {
        let latest = &mut self.edge_of[slot];
        if *latest as usize >= cell.first_edge
            && let Some(known) = self.edges.get_mut(*latest as usize)
            && known.symbol == edge.symbol
        {
            if known.cost <= edge.cost {
                return None;
            }
            *known = edge;
        } else {
            *latest = self.edges.len() as u32;
            self.edges.push(edge);
        }
        Some(*latest)
    }

    /// Enters a partial and returns its index, unless the cell has one as cheap for the same node.
    #[inline]
    fn enter_partial(&mut self, cell: Cell, partial: Partial) -> Option<u32> {
        let latest = &mut self.partial_of[partial.node as usize];
        if *latest as usize >= cell.first_partial
            && let Some(known) = self.partials.get_mut(*latest as usize)
            && known.node == partial.node
        {
            if known.cost <= partial.cost {
                return None;
            }
            *known = partial;
        } else {
            *latest = self.partials.len() as u32;
            self.partials.push(partial);
        }
        Some(*latest)
    }
}

/// The partial that consists of this edge alone, if some right-hand side begins with its symbol.
#[inline]
fn begun_by<S: Copy>(
    trie: &impl RuleTrie<Symbol = S>,
    edge: &Edge<S>,
    index: u32,
) -> Option<Partial> {
    Some(Partial {
        node: trie.child(ROOT, edge.symbol)?,
        cost: edge.cost,
        shorter: NONE,
        last_edge: index,
    })
}

/// Makes a table at least so long.
fn grow<T: Clone>(table: &mut Vec<T>, length: usize, filler: T) {
    if table.len() < length {
        table.resize(length, filler);
    }
}
