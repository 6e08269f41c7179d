//! The cheapest right-hand side for a new rule over a span.
//!
//! That is a shortest path through the chart's edges, where an edge costs its own derivation and the spelling of its
//! symbol. One pass from a start finds the paths to all ends.

use std::ops::Range;

use super::Task;
use crate::learners::auto::model::{Nonterminal, Shape, Symbol};
use crate::learners::common::shortest::{Chart, Edge};

/// The cheapest path from some start to a position.
#[derive(Clone, Copy, Debug)]
struct Cover {
    cost: f64,
    last_edge: u32,
    last_start: usize,
    /// What the words alone would cost, or infinity if there is a nonterminal among them.
    cost_of_words: f64,
}

impl Cover {
    const UNREACHED: Self = Self {
        cost: f64::INFINITY,
        last_edge: 0,
        last_start: 0,
        cost_of_words: f64::INFINITY,
    };
    const EMPTY: Self = Self {
        cost: 0.0,
        cost_of_words: 0.0,
        ..Self::UNREACHED
    };
}

/// The cheaper of the two kinds of right-hand side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spelling {
    /// Of spelling the rule, and of deriving its symbols.
    pub(super) cost: f64,
    is_all_words: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Covers {
    /// For each edge, its cost as a symbol of a new phrase rule.
    edge_costs: Vec<f64>,
    /// For each start, nothing until it is needed, and then a cover for each length.
    by_start: Vec<Vec<Cover>>,
    pub(super) work: usize,
}

impl Covers {
    pub(super) fn prepare(&mut self, task: &Task<'_, '_>) {
        if self.by_start.len() <= task.length {
            self.by_start.resize(task.length + 1, Vec::new());
        }
        for covers in &mut self.by_start[..=task.length] {
            covers.clear();
        }
        // The chart is filled from the right, so the edges from position 0 are its last.
        let edge_count = task.chart.edges_from(0).end;
        let objective = task.prices.model.objective();
        let layout_price = objective.symbol_layout_price();
        self.edge_costs.clear();
        for edge in 0..edge_count {
            let Edge { symbol, cost, .. } = task.chart.edge(edge);
            self.edge_costs
                .push(cost + layout_price + objective.symbol_price(symbol, 0));
        }
        self.work += 2 * self.edge_costs.len();
    }

    pub(super) fn cheapest(
        &mut self,
        task: &Task<'_, '_>,
        lhs: Nonterminal,
        span: Range<usize>,
    ) -> Spelling {
        if self.by_start[span.start].is_empty() {
            self.find_covers(task, span.start);
        }
        self.work += 8;
        let model = task.prices.model;
        let objective = model.objective();
        let cover = self.by_start[span.start][span.len()];
        // The cover has paid for the layout of every symbol, but that of the first is free.
        let as_phrase = objective.layout_price(lhs, Shape::Phrase, 1)
            - objective.symbol_layout_price()
            + cover.cost;
        let shape = model.knowledge.shape_of_words(span.len());
        let as_words = objective.layout_price(lhs, shape, span.len()) + cover.cost_of_words;
        Spelling {
            cost: as_phrase.min(as_words),
            is_all_words: as_words < as_phrase,
        }
    }

    fn find_covers(&mut self, task: &Task<'_, '_>, from: usize) {
        let layout_price = task.prices.model.objective().symbol_layout_price();
        let covers = &mut self.by_start[from];
        covers.resize(task.length - from + 1, Cover::UNREACHED);
        covers[0] = Cover::EMPTY;
        for start in from..task.length {
            let before = covers[start - from];
            let edges = task.chart.edges_from(start);
            // The first edge from a position is the string's own symbol there.
            if task.chart.edge(edges.start).symbol.is_word() {
                let word_cost = self.edge_costs[edges.start as usize] - layout_price;
                covers[start - from + 1].cost_of_words = before.cost_of_words + word_cost;
            }
            self.work += edges.len() / 2;
            for edge in edges {
                let end = task.chart.edge(edge).end();
                let cost = before.cost + self.edge_costs[edge as usize];
                let cover = &mut covers[end - from];
                if cost < cover.cost {
                    cover.cost = cost;
                    cover.last_edge = edge;
                    cover.last_start = start;
                }
            }
        }
    }

    /// The edges of what [`Self::cheapest`] has found for this span.
    pub(super) fn edges(
        &self,
        chart: &Chart<Symbol>,
        span: Range<usize>,
        spelling: Spelling,
    ) -> Vec<u32> {
        if spelling.is_all_words {
            return span
                .map(|position| chart.edges_from(position).start)
                .collect();
        }
        let mut edges = Vec::new();
        let mut end = span.end;
        while end > span.start {
            let cover = self.by_start[span.start][end - span.start];
            edges.push(cover.last_edge);
            end = cover.last_start;
        }
        edges.reverse();
        edges
    }
}
