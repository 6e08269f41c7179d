//! The cheapest derivation of a string that may use one new rule, anywhere in the tree.
//!
//! The chart has what the present rules derive. A *gap* is a nonterminal over a span that would complete a
//! derivation, since all around it is in the chart. Gaps are found from the root down, the cheapest first, as in
//! Dijkstra's algorithm. The new rule spells out the cheapest row of edges across one of them.

mod covers;
mod rows;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use grammar_dsl::random::Generator;
use rand::Rng;
use rustc_hash::FxHashSet;

use super::prices::Prices;
use crate::learners::auto::model::{Nonterminal, Rule, RuleId, Symbol};
use crate::learners::common::shortest::Chart;
use covers::Covers;
use rows::Rows;

/// Bounds on the time: the gaps that are tried, and the rules of a nonterminal that may lead to further gaps.
const MOST_GAPS: usize = 300;
const MOST_RULES: usize = 300;

/// What one search is for.
pub(super) struct Task<'t, 'a> {
    pub(super) chart: &'t Chart<Symbol>,
    pub(super) prices: Prices<'t, 'a>,
    pub(super) root: Nonterminal,
    pub(super) length: usize,
    /// Only a derivation that costs less is wanted.
    pub(super) bound: f64,
    /// Each candidate seems dearer by a random amount up to this.
    pub(super) noise: f64,
    /// Whether the new rule must be one of the root.
    pub(super) only_at_root: bool,
}

/// A derivation around a new rule.
pub(super) struct NewRuleParse {
    /// The nodes above the new rule, from the root down.
    pub(super) spine: Vec<SpineNode>,
    pub(super) rule: Rule,
    /// The edge of each symbol on the right of the new rule.
    pub(super) edges: Vec<u32>,
}

/// A node above the new rule, with the edges on each side of the child that leads there.
pub(super) struct SpineNode {
    pub(super) rule: RuleId,
    pub(super) left_edges: Vec<u32>,
    pub(super) right_edges: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Gap {
    nonterminal: Nonterminal,
    start: usize,
    end: usize,
    /// Of everything outside it.
    cost: f64,
    /// The root has none.
    origin: Option<Origin>,
}

/// The gap above, its rule, and the rows of edges on the two sides.
#[derive(Clone, Copy, Debug)]
struct Origin {
    gap: usize,
    rule: RuleId,
    left_row: usize,
    right_row: usize,
}

/// A gap that one of the present rules expands.
#[derive(Clone, Copy)]
struct Parent {
    gap: usize,
    rule: RuleId,
    /// Of that rule, and of everything outside the gap.
    cost: f64,
}

/// A new rule across a gap.
struct Filling {
    gap: usize,
    rule: Rule,
    edges: Vec<u32>,
    /// Of the whole derivation.
    cost: f64,
}

/// Buffers for the search, to be used again and again.
#[derive(Clone, Debug, Default)]
pub(super) struct GapFinder {
    gaps: Vec<Gap>,
    /// The bits of a gap's cost, and its index. No cost is below 0, and such numbers order as their bits do.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    /// The nonterminal, start and end of the gaps that have been tried. The first time was the cheapest.
    done: FxHashSet<(Nonterminal, usize, usize)>,
    rows: Rows,
    covers: Covers,
    work: usize,
}

impl GapFinder {
    pub(super) fn best_parse(
        &mut self,
        task: &Task<'_, '_>,
        rng: &mut Generator,
    ) -> Option<NewRuleParse> {
        self.prepare(task);
        self.push(Gap {
            nonterminal: task.root,
            start: 0,
            end: task.length,
            cost: 0.0,
            origin: None,
        });
        let mut best: Option<Filling> = None;
        let mut bound = task.bound;
        while let Some(Reverse((_, index))) = self.queue.pop() {
            let gap = self.gaps[index];
            if gap.cost >= bound || self.done.len() >= MOST_GAPS {
                break;
            }
            if !self.done.insert((gap.nonterminal, gap.start, gap.end)) {
                continue;
            }
            if let Some(filling) = self.fill(task, index, bound, rng) {
                bound = filling.cost;
                best = Some(filling);
            }
            if task.only_at_root {
                break;
            }
            let rules = task.prices.model.book.phrase_rules(gap.nonterminal);
            for &rule in rules.iter().take(MOST_RULES) {
                self.push_gaps_below(task, index, rule, bound);
            }
        }
        let Filling {
            gap, rule, edges, ..
        } = best?;
        Some(NewRuleParse {
            spine: self.spine(gap),
            rule,
            edges,
        })
    }

    /// The steps since this was last called.
    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
            + std::mem::take(&mut self.rows.work)
            + std::mem::take(&mut self.covers.work)
    }

    fn prepare(&mut self, task: &Task<'_, '_>) {
        self.gaps.clear();
        self.queue.clear();
        self.done.clear();
        self.rows.prepare(task.chart, task.length);
        self.covers.prepare(task);
    }

    fn push(&mut self, gap: Gap) {
        self.queue
            .push(Reverse((gap.cost.to_bits(), self.gaps.len())));
        self.gaps.push(gap);
    }

    /// The cheapest new rule across a gap, if it is allowed and the whole derivation then costs less than `bound`.
    fn fill(
        &mut self,
        task: &Task<'_, '_>,
        index: usize,
        bound: f64,
        rng: &mut Generator,
    ) -> Option<Filling> {
        let gap = self.gaps[index];
        let prices = &task.prices;
        let model = prices.model;
        let choosing = prices.of_choice(gap.nonterminal, 0);
        let spelling = self
            .covers
            .cheapest(task, gap.nonterminal, gap.start..gap.end);
        let noise = if task.noise > 0.0 {
            task.noise * rng.random::<f64>()
        } else {
            0.0
        };
        let mut cost = gap.cost + choosing + spelling.cost + noise;
        if cost >= bound || model.knowledge.role(gap.nonterminal).is_kept {
            return None;
        }

        let edges = self.covers.edges(task.chart, gap.start..gap.end, spelling);
        let symbol_of = |&edge: &u32| task.chart.edge(edge).symbol;
        let rule = Rule {
            lhs: gap.nonterminal,
            rhs: edges.iter().map(symbol_of).collect(),
        };
        cost += prices.of_bias(&rule);
        let is_banned = prices
            .banned
            .iter()
            .any(|&banned| model.book[banned] == rule);
        let is_wanted = !is_banned && !rule.is_self_loop() && cost < bound;
        is_wanted.then_some(Filling {
            gap: index,
            rule,
            edges,
            cost,
        })
    }

    /// Finds the gaps that one rule of a gap's nonterminal leaves: each of its children is one, if the chart has the
    /// symbols on both sides of that child.
    fn push_gaps_below(&mut self, task: &Task<'_, '_>, index: usize, id: RuleId, bound: f64) {
        let gap = self.gaps[index];
        let rhs = &task.prices.model.book[id].rhs;
        self.work += 1;
        if rhs.len() > gap.end - gap.start {
            return;
        }
        let mut left_rows = self.rows.begin(gap.start);
        for (position, &symbol) in rhs.iter().enumerate() {
            if let Some(child) = symbol.nonterminal()
                && task.prices.may_derive(child)
            {
                let mut right_rows = self.rows.begin(gap.end);
                for &later in rhs[position + 1..].iter().rev() {
                    right_rows = self
                        .rows
                        .extend_leftwards(task.chart, right_rows, later, gap.start);
                }
                if !right_rows.is_empty() {
                    let rule_price = task.prices.of_rule(id).unwrap_or(f64::INFINITY);
                    let parent = Parent {
                        gap: index,
                        rule: id,
                        cost: gap.cost + rule_price,
                    };
                    self.push_gaps_between(parent, child, left_rows.clone(), right_rows, bound);
                }
            }
            left_rows = self
                .rows
                .extend_rightwards(task.chart, left_rows, symbol, gap.end);
            if left_rows.is_empty() {
                return;
            }
        }
    }

    /// Pushes a gap for each pair of a left and a right row that leave some words between them.
    fn push_gaps_between(
        &mut self,
        parent: Parent,
        nonterminal: Nonterminal,
        left_rows: Range<usize>,
        right_rows: Range<usize>,
        bound: f64,
    ) {
        for left_row in left_rows {
            for right_row in right_rows.clone() {
                self.work += 2;
                let left = self.rows.get(left_row);
                let right = self.rows.get(right_row);
                let cost = parent.cost + left.cost + right.cost;
                if left.reach < right.reach && cost < bound {
                    let origin = Origin {
                        gap: parent.gap,
                        rule: parent.rule,
                        left_row,
                        right_row,
                    };
                    self.push(Gap {
                        nonterminal,
                        start: left.reach,
                        end: right.reach,
                        cost,
                        origin: Some(origin),
                    });
                }
            }
        }
    }

    fn spine(&self, mut gap: usize) -> Vec<SpineNode> {
        let mut spine = Vec::new();
        while let Some(origin) = self.gaps[gap].origin {
            let mut left_edges = self.rows.edges_outwards(origin.left_row);
            left_edges.reverse();
            let right_edges = self.rows.edges_outwards(origin.right_row);
            spine.push(SpineNode {
                rule: origin.rule,
                left_edges,
                right_edges,
            });
            gap = origin.gap;
        }
        spine.reverse();
        spine
    }
}
