//! Rows of the chart's edges, which match the symbols of a rule from one end of a gap inwards.
//!
//! The rows that match the same symbols are made together, so a range of indices stands for all of them.

use std::ops::Range;

use crate::learners::auto::model::Symbol;
use crate::learners::common::shortest::Chart;

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    /// The position at its inner end.
    pub(super) reach: usize,
    pub(super) cost: f64,
    /// `None` for an empty row.
    link: Option<Link>,
}

/// A row is a shorter row and one more edge.
#[derive(Clone, Copy, Debug)]
struct Link {
    shorter: usize,
    edge: u32,
}

#[derive(Clone, Copy, Debug)]
struct EndingEdge {
    edge: u32,
    start: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    rows: Vec<Row>,
    /// For each position, the edges that end there. The chart finds edges only by their starts.
    ending: Vec<Vec<EndingEdge>>,
    pub(super) work: usize,
}

impl Rows {
    /// Begins anew, on the chart of a string of this length.
    pub(super) fn prepare(&mut self, chart: &Chart<Symbol>, length: usize) {
        self.rows.clear();
        if self.ending.len() <= length {
            self.ending.resize(length + 1, Vec::new());
        }
        for edges in &mut self.ending[..=length] {
            edges.clear();
        }
        for start in 0..length {
            for edge in chart.edges_from(start) {
                let end = chart.edge(edge).end();
                self.ending[end].push(EndingEdge { edge, start });
            }
        }
    }

    pub(super) fn get(&self, row: usize) -> Row {
        self.rows[row]
    }

    /// The empty row at a position.
    pub(super) fn begin(&mut self, reach: usize) -> Range<usize> {
        self.rows.push(Row {
            reach,
            cost: 0.0,
            link: None,
        });
        self.rows.len() - 1..self.rows.len()
    }

    /// These rows with one more edge of the `wanted` symbol on the right, which ends before `limit`.
    pub(super) fn extend_rightwards(
        &mut self,
        chart: &Chart<Symbol>,
        rows: Range<usize>,
        wanted: Symbol,
        limit: usize,
    ) -> Range<usize> {
        let first = self.rows.len();
        for shorter in rows {
            let edges = chart.edges_from(self.rows[shorter].reach);
            self.work += edges.len() / 4 + 1;
            for edge in edges {
                let found = chart.edge(edge);
                if found.symbol == wanted && found.end() < limit {
                    self.offer(first, Link { shorter, edge }, found.end(), found.cost);
                }
            }
        }
        first..self.rows.len()
    }

    /// These rows with one more edge of the `wanted` symbol on the left, which starts after `limit`.
    pub(super) fn extend_leftwards(
        &mut self,
        chart: &Chart<Symbol>,
        rows: Range<usize>,
        wanted: Symbol,
        limit: usize,
    ) -> Range<usize> {
        let first = self.rows.len();
        for shorter in rows {
            let reach = self.rows[shorter].reach;
            self.work += self.ending[reach].len() / 4 + 1;
            for position in 0..self.ending[reach].len() {
                let EndingEdge { edge, start } = self.ending[reach][position];
                let found = chart.edge(edge);
                if found.symbol == wanted && start > limit {
                    self.offer(first, Link { shorter, edge }, start, found.cost);
                }
            }
        }
        first..self.rows.len()
    }

    /// Adds a row. Of the rows from `first` on, only the cheapest with each reach stays.
    fn offer(&mut self, first: usize, link: Link, reach: usize, edge_cost: f64) {
        let cost = self.rows[link.shorter].cost + edge_cost;
        let row = Row {
            reach,
            cost,
            link: Some(link),
        };
        match self.rows[first..]
            .iter_mut()
            .find(|known| known.reach == reach)
        {
            Some(known) if known.cost > cost => *known = row,
            Some(_) => {}
            None => self.rows.push(row),
        }
    }

    /// The edges of a row, from its inner end outwards.
    pub(super) fn edges_outwards(&self, mut row: usize) -> Vec<u32> {
        let mut edges = Vec::new();
        while let Some(link) = self.rows[row].link {
            edges.push(link.edge);
            row = link.shorter;
        }
        edges
    }
}
