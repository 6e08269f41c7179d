//! Reads derivations and partial parses off a filled chart.

use super::{Chart, NONE};
use crate::learners::common::symbols::Sym;

/// One node of a derivation, in pre-order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step<S = Sym> {
    /// A rule, by its number.
    Rule(u32),
    /// A symbol of the string.
    Leaf(S),
}

impl<S> Step<S> {
    pub(crate) fn rule(self) -> Option<usize> {
        match self {
            Self::Rule(number) => Some(number as usize),
            Self::Leaf(_) => None,
        }
    }
}

impl<S: Copy + Eq> Chart<S> {
    /// The cost and steps of the cheapest derivation of the whole string from `root`.
    pub(crate) fn derivation(&self, root: S) -> Option<(f64, Vec<Step<S>>)> {
        let index = self.whole_edge(root)?;
        Some((self.edge(index).cost, self.steps(&[index])))
    }

    /// Whether `root` derives the whole string.
    pub(crate) fn derives(&self, root: S) -> bool {
        self.whole_edge(root).is_some()
    }

    fn whole_edge(&self, root: S) -> Option<u32> {
        self.edges_from(0).find(|&index| {
            let edge = self.edge(index);
            edge.symbol == root && edge.end() == self.string_length()
        })
    }

    /// The cheapest sequence of edges that covers the string, when each also costs `cost_of` its symbol.
    ///
    /// A rule over one symbol of the string is applied only inside a longer phrase.
    pub(crate) fn partial_parse(&self, cost_of: impl Fn(S) -> f64) -> Vec<u32> {
        let length = self.string_length();
        // For each position, the least cost of the string from there on, and the first edge of that cover.
        let mut least_cost = vec![0.0; length + 1];
        let mut first_edge = vec![NONE; length];
        for start in (0..length).rev() {
            for index in self.edges_from(start) {
                let edge = self.edge(index);
                if !edge.is_leaf() && edge.end() == start + 1 {
                    continue;
                }
                let cost = edge.cost + cost_of(edge.symbol) + least_cost[edge.end()];
                if first_edge[start] == NONE || cost < least_cost[start] {
                    least_cost[start] = cost;
                    first_edge[start] = index;
                }
            }
        }

        let mut edges = Vec::new();
        let mut position = 0;
        while position < length {
            edges.push(first_edge[position]);
            position = self.edge(first_edge[position]).end();
        }
        edges
    }

    /// The derivations of some edges, one after another.
    pub(crate) fn steps(&self, edges: &[u32]) -> Vec<Step<S>> {
        let mut steps = Vec::new();
        let mut stack: Vec<u32> = edges.iter().rev().copied().collect();
        while let Some(index) = stack.pop() {
            let edge = self.edge(index);
            if edge.is_leaf() {
                steps.push(Step::Leaf(edge.symbol));
                continue;
            }
            steps.push(Step::Rule(edge.rule));
            // The partials lead from the last child to the first, which so ends on top of the stack.
            let mut prefix = edge.rhs;
            while prefix != NONE {
                let partial = &self.partials[prefix as usize];
                stack.push(partial.last_edge);
                prefix = partial.shorter;
            }
        }
        steps
    }
}
