//! The cheapest derivation of a string that may use one new rule, anywhere in the tree.
//!
//! The chart has what the present rules derive. A *gap* is a nonterminal over a span that would complete a
//! derivation, since all around it is in the chart. Gaps are found from the root down, the cheapest first, and the new
//! rule spells out the cheapest row of edges across one of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use grammar_dsl::random::Generator;
use rand::Rng;
use rustc_hash::FxHashSet;

use super::prices::Prices;
use crate::learners::auto::model::{Nonterminal, Rule, RuleId, Shape, Symbol};
use crate::learners::common::shortest::{Chart, Edge};

/// The search gives up on better gaps after so many.
const MOST_GAPS: usize = 300;
/// How many of a nonterminal's rules may lead to further gaps.
const MOST_RULES: usize = 300;

/// A derivation around a new rule.
pub(super) struct Mended {
    /// From the root down: a rule, and the edges to the left and to the right of the next.
    pub(super) spine: Vec<(RuleId, Vec<u32>, Vec<u32>)>,
    pub(super) rule: Rule,
    pub(super) edges: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Gap {
    nonterminal: Nonterminal,
    start: usize,
    end: usize,
    /// Of everything outside it.
    cost: f64,
    origin: Option<Origin>,
}

/// The gap above, its rule, and the rows of edges on the two sides.
#[derive(Clone, Copy, Debug)]
struct Origin {
    gap: usize,
    rule: RuleId,
    left: usize,
    right: usize,
}

/// A row of edges from one end of a gap inwards: a shorter row, and one more edge.
#[derive(Clone, Copy, Debug)]
struct Row {
    reach: usize,
    cost: f64,
    last: Option<(usize, u32)>,
}

/// The cheapest row of edges from some start to a position, with each edge's symbol spelled.
#[derive(Clone, Copy, Debug)]
struct Cover {
    cost: f64,
    last_edge: u32,
    last_start: usize,
    /// What the words alone would cost, or infinity if there is a nonterminal among them.
    cost_of_words: f64,
}

/// Room for the search, to be used again and again.
#[derive(Clone, Debug, Default)]
pub(super) struct GapFinder {
    gaps: Vec<Gap>,
    rows: Vec<Row>,
    /// Gaps by the bits of their costs, which order as the costs do.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    done: FxHashSet<(Nonterminal, usize, usize)>,
    /// For each position, the edges that end there, with their starts.
    ending: Vec<Vec<(u32, usize)>>,
    /// For each edge, its cost as a symbol of a new phrase rule.
    spelled: Vec<f64>,
    /// For each start, nothing until it is needed, and then a cover for each length.
    covers: Vec<Vec<Cover>>,
    pub(super) work: usize,
}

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

impl GapFinder {
    pub(super) fn mend(&mut self, task: &Task<'_, '_>, rng: &mut Generator) -> Option<Mended> {
        self.prepare(task);
        self.push(Gap {
            nonterminal: task.root,
            start: 0,
            end: task.length,
            cost: 0.0,
            origin: None,
        });
        let mut best: Option<(usize, Rule, Vec<u32>)> = None;
        let mut bound = task.bound;
        while let Some(Reverse((_, index))) = self.queue.pop() {
            let gap = self.gaps[index];
            let opening = task.prices.of_choice(gap.nonterminal, 0);
            if gap.cost >= bound || self.done.len() >= MOST_GAPS {
                break;
            }
            if !self.done.insert((gap.nonterminal, gap.start, gap.end)) {
                continue;
            }
            let (filling, is_lexical) = self.filling_cost(task, gap);
            let noise = if task.noise > 0.0 {
                task.noise * rng.random::<f64>()
            } else {
                0.0
            };
            let cost = gap.cost + opening + filling + noise;
            if cost < bound && !task.prices.model.knowledge.role(gap.nonterminal).is_kept {
                let edges = self.filling(task, gap, is_lexical);
                let rhs = edges
                    .iter()
                    .map(|&edge| task.chart.edge(edge).symbol)
                    .collect();
                let rule = Rule {
                    lhs: gap.nonterminal,
                    rhs,
                };
                let is_banned = task
                    .prices
                    .banned
                    .iter()
                    .any(|&banned| task.prices.model.book[banned] == rule);
                let cost = cost
                    + f64::from(task.prices.times)
                        * task.prices.model.objective().bias.cost_of_use(&rule.rhs);
                if !is_banned && !rule.is_idle() && cost < bound {
                    best = Some((index, rule, edges));
                    bound = cost;
                }
            }
            if task.only_at_root {
                break;
            }
            for &rule in task
                .prices
                .model
                .book
                .phrase_rules(gap.nonterminal)
                .iter()
                .take(MOST_RULES)
            {
                self.descend(task, index, rule, bound);
            }
        }
        best.map(|(gap, rule, edges)| Mended {
            spine: self.spine(gap),
            rule,
            edges,
        })
    }

    fn prepare(&mut self, task: &Task<'_, '_>) {
        self.gaps.clear();
        self.rows.clear();
        self.queue.clear();
        self.done.clear();
        self.ending
            .resize(self.ending.len().max(task.length + 1), Vec::new());
        self.covers.resize(self.ending.len(), Vec::new());
        for position in 0..=task.length {
            self.ending[position].clear();
            self.covers[position].clear();
        }
        let objective = task.prices.model.objective();
        let per_symbol = objective.symbol_layout_price();
        self.spelled
            .resize(task.chart.edges_from(0).end as usize, 0.0);
        for start in 0..task.length {
            for edge in task.chart.edges_from(start) {
                let Edge { symbol, cost, .. } = task.chart.edge(edge);
                let end = task.chart.edge(edge).end();
                self.ending[end].push((edge, start));
                self.spelled[edge as usize] = cost + per_symbol + objective.symbol_price(symbol, 0);
            }
        }
        self.work += 2 * self.spelled.len();
    }

    fn push(&mut self, gap: Gap) {
        self.queue
            .push(Reverse((gap.cost.to_bits(), self.gaps.len())));
        self.gaps.push(gap);
    }

    /// Finds the gaps that one rule of a gap's nonterminal leaves.
    fn descend(&mut self, task: &Task<'_, '_>, index: usize, id: RuleId, bound: f64) {
        let gap = self.gaps[index];
        let rhs = &task.prices.model.book[id].rhs;
        self.work += 1;
        if rhs.len() > gap.end - gap.start {
            return;
        }
        let mut lefts = self.begin_row(gap.start);
        for (position, &symbol) in rhs.iter().enumerate() {
            if let Some(nonterminal) = symbol
                .nonterminal()
                .filter(|&child| task.prices.may_derive(child))
            {
                let mut rights = self.begin_row(gap.end);
                for &later in rhs[position + 1..].iter().rev() {
                    rights = self.extend_leftwards(task, rights, later, gap.start);
                }
                let price = if rights.is_empty() {
                    None
                } else {
                    task.prices.of_rule(id)
                };
                for (left, right) in lefts
                    .clone()
                    .flat_map(|left| rights.clone().map(move |right| (left, right)))
                {
                    let (start, end) = (self.rows[left].reach, self.rows[right].reach);
                    let cost = gap.cost
                        + price.unwrap_or(f64::INFINITY)
                        + self.rows[left].cost
                        + self.rows[right].cost;
                    self.work += 2;
                    if start < end && cost < bound {
                        let origin = Some(Origin {
                            gap: index,
                            rule: id,
                            left,
                            right,
                        });
                        self.push(Gap {
                            nonterminal,
                            start,
                            end,
                            cost,
                            origin,
                        });
                    }
                }
            }
            lefts = self.extend_rightwards(task, lefts, symbol, gap.end);
            if lefts.is_empty() {
                return;
            }
        }
    }

    fn begin_row(&mut self, reach: usize) -> Range<usize> {
        self.rows.push(Row {
            reach,
            cost: 0.0,
            last: None,
        });
        self.rows.len() - 1..self.rows.len()
    }

    fn extend_rightwards(
        &mut self,
        task: &Task<'_, '_>,
        rows: Range<usize>,
        wanted: Symbol,
        limit: usize,
    ) -> Range<usize> {
        let first = self.rows.len();
        for row in rows {
            let edges = task.chart.edges_from(self.rows[row].reach);
            self.work += edges.len() / 4 + 1;
            for edge in edges {
                let Edge { symbol, cost, .. } = task.chart.edge(edge);
                let end = task.chart.edge(edge).end();
                if symbol == wanted && end < limit {
                    self.offer_row(
                        first,
                        Row {
                            reach: end,
                            cost: self.rows[row].cost + cost,
                            last: Some((row, edge)),
                        },
                    );
                }
            }
        }
        first..self.rows.len()
    }

    fn extend_leftwards(
        &mut self,
        task: &Task<'_, '_>,
        rows: Range<usize>,
        wanted: Symbol,
        limit: usize,
    ) -> Range<usize> {
        let first = self.rows.len();
        for row in rows {
            let reach = self.rows[row].reach;
            self.work += self.ending[reach].len() / 4 + 1;
            for at in 0..self.ending[reach].len() {
                let (edge, start) = self.ending[reach][at];
                let Edge { symbol, cost, .. } = task.chart.edge(edge);
                if symbol == wanted && start > limit {
                    self.offer_row(
                        first,
                        Row {
                            reach: start,
                            cost: self.rows[row].cost + cost,
                            last: Some((row, edge)),
                        },
                    );
                }
            }
        }
        first..self.rows.len()
    }

    /// Of the rows from `first` on, only the cheapest with each reach stays.
    fn offer_row(&mut self, first: usize, row: Row) {
        match self.rows[first..]
            .iter_mut()
            .find(|known| known.reach == row.reach)
        {
            Some(known) if known.cost > row.cost => *known = row,
            Some(_) => {}
            None => self.rows.push(row),
        }
    }

    /// What it costs to spell a rule across a gap and derive its symbols, and whether the rule is all words.
    fn filling_cost(&mut self, task: &Task<'_, '_>, gap: Gap) -> (f64, bool) {
        if self.covers[gap.start].is_empty() {
            self.find_covers(task, gap.start);
        }
        let objective = task.prices.model.objective();
        let length = gap.end - gap.start;
        let cover = self.covers[gap.start][length];
        let as_phrase = objective.layout_price(gap.nonterminal, Shape::Phrase, 1)
            - objective.symbol_layout_price()
            + cover.cost;
        let shape = task.prices.model.knowledge.shape_of_words(length);
        let as_words = objective.layout_price(gap.nonterminal, shape, length) + cover.cost_of_words;
        self.work += 8;
        (as_phrase.min(as_words), as_words < as_phrase)
    }

    fn find_covers(&mut self, task: &Task<'_, '_>, from: usize) {
        let objective = task.prices.model.objective();
        let covers = &mut self.covers[from];
        let unreached = Cover {
            cost: f64::INFINITY,
            last_edge: 0,
            last_start: 0,
            cost_of_words: f64::INFINITY,
        };
        covers.resize(task.length - from + 1, unreached);
        covers[0] = Cover {
            cost: 0.0,
            cost_of_words: 0.0,
            ..unreached
        };
        for start in from..task.length {
            let before = covers[start - from];
            let edges = task.chart.edges_from(start);
            if task.chart.edge(edges.start).symbol.is_word() {
                let word = self.spelled[edges.start as usize] - objective.symbol_layout_price();
                covers[start - from + 1].cost_of_words = before.cost_of_words + word;
            }
            self.work += edges.len() / 2;
            for edge in edges {
                let cost = before.cost + self.spelled[edge as usize];
                let cover = &mut covers[task.chart.edge(edge).end() - from];
                if cost < cover.cost {
                    *cover = Cover {
                        cost,
                        last_edge: edge,
                        last_start: start,
                        ..*cover
                    };
                }
            }
        }
    }

    /// The edges that [`Self::filling_cost`] has priced.
    fn filling(&self, task: &Task<'_, '_>, gap: Gap, is_lexical: bool) -> Vec<u32> {
        if is_lexical {
            return (gap.start..gap.end)
                .map(|position| task.chart.edges_from(position).start)
                .collect();
        }
        let mut edges = Vec::new();
        let mut end = gap.end;
        while end > gap.start {
            let cover = self.covers[gap.start][end - gap.start];
            edges.push(cover.last_edge);
            end = cover.last_start;
        }
        edges.reverse();
        edges
    }

    fn spine(&self, mut gap: usize) -> Vec<(RuleId, Vec<u32>, Vec<u32>)> {
        // The edges of a row, from the inside of the gap outwards.
        let edges_of = |row: usize| -> Vec<u32> {
            let links =
                std::iter::successors(self.rows[row].last, |&(shorter, _)| self.rows[shorter].last);
            links.map(|(_, edge)| edge).collect()
        };
        let mut spine = Vec::new();
        while let Some(origin) = self.gaps[gap].origin {
            let mut left = edges_of(origin.left);
            left.reverse();
            spine.push((origin.rule, left, edges_of(origin.right)));
            gap = origin.gap;
        }
        spine.reverse();
        spine
    }
}
