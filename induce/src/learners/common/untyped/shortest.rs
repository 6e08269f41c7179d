//! The cheapest way to reduce a string of symbols by some rules.
//!
//! Learners change their rules between one parse and the next, and their strings hold nonterminals. So this
//! needs next to no preparation, and looks only at spans that some rule reaches.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::rules::{Rule, Sym};

const NONE: u32 = u32::MAX;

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
        if let Self::Rule(position) = self {
            Some(position as usize)
        } else {
            None
        }
    }
}

/// Rules in a trie of their bodies, whose root is node 0. No body is empty, and no cost is below 0.
pub(crate) trait RuleTrie {
    type Symbol: Copy + Eq;

    /// A small number that no other symbol has.
    fn slot(symbol: Self::Symbol) -> usize;

    /// A bound on the slots of all left-hand sides.
    fn slot_count(&self) -> usize;

    fn node_count(&self) -> usize;

    fn child(&self, node: u32, symbol: Self::Symbol) -> Option<u32>;

    fn has_children(&self, node: u32) -> bool;

    /// The rules whose body ends at a node: number, left-hand side and cost.
    fn rules_at(&self, node: u32) -> impl Iterator<Item = (u32, Self::Symbol, f64)>;
}

#[derive(Clone, Debug, Default)]
struct Node {
    rules: Vec<(u32, Sym, f64)>,
    /// One bit for each symbol that can follow, modulo 64.
    followers: u64,
}

/// Fixed rules, numbered by their positions.
#[derive(Clone, Debug)]
pub(crate) struct Bodies {
    nodes: Vec<Node>,
    children: FxHashMap<(u32, Sym), u32>,
    symbols: usize,
}

impl Bodies {
    pub(crate) fn new<'a>(rules: impl IntoIterator<Item = (&'a Rule, f64)>) -> Self {
        let mut bodies = Self {
            nodes: vec![Node::default()],
            children: FxHashMap::default(),
            symbols: 0,
        };
        for (position, (rule, cost)) in (0..).zip(rules).filter(|(_, (_, cost))| cost.is_finite()) {
            let mut node = 0;
            for &symbol in &rule[1..] {
                bodies.nodes[node as usize].followers |= 1 << (symbol % 64);
                node = *bodies.children.entry((node, symbol)).or_insert_with(|| {
                    bodies.nodes.push(Node::default());
                    bodies.nodes.len() as u32 - 1
                });
            }
            bodies.nodes[node as usize]
                .rules
                .push((position, rule[0], cost.max(0.0)));
            bodies.symbols = bodies.symbols.max(rule[0] as usize + 1);
        }
        bodies
    }
}

impl RuleTrie for Bodies {
    type Symbol = Sym;

    fn slot(symbol: Sym) -> usize {
        symbol as usize
    }

    fn slot_count(&self) -> usize {
        self.symbols
    }

    fn node_count(&self) -> usize {
        self.nodes.len()
    }

    fn child(&self, node: u32, symbol: Sym) -> Option<u32> {
        let may_follow = self.nodes[node as usize].followers >> (symbol % 64) & 1 == 1;
        may_follow
            .then(|| self.children.get(&(node, symbol)).copied())
            .flatten()
    }

    fn has_children(&self, node: u32) -> bool {
        self.nodes[node as usize].followers != 0
    }

    fn rules_at(&self, node: u32) -> impl Iterator<Item = (u32, Sym, f64)> {
        self.nodes[node as usize].rules.iter().copied()
    }
}

/// A symbol over a span.
#[derive(Clone, Copy, Debug)]
struct Edge<S> {
    symbol: S,
    end: u32,
    cost: f64,
    rule: u32,
    body: u32,
}

/// The beginning of a body over a span: a shorter beginning, and one more edge.
#[derive(Clone, Copy, Debug)]
struct Partial {
    node: u32,
    cost: f64,
    before: u32,
    last: u32,
}

/// Room for parsing, to be used again and again.
#[derive(Clone, Debug)]
pub(crate) struct Chart<S = Sym> {
    edges: Vec<Edge<S>>,
    /// For each start, its edges.
    starting: Vec<Range<usize>>,
    partials: Vec<Partial>,
    /// For each end, the partials from the current start.
    pending: Vec<Vec<Partial>>,
    /// Where a symbol's edge or a node's partial was last put. The entry there says whether that still holds.
    edge_of: Vec<u32>,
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
            pending: Vec::new(),
            edge_of: Vec::new(),
            partial_of: Vec::new(),
            work: 0,
        }
    }
}

impl<S: Copy + Eq> Chart<S> {
    /// Finds the cheapest derivation of each span of up to `widest` symbols, without the `banned` rule.
    pub(crate) fn fill(
        &mut self,
        bodies: &impl RuleTrie<Symbol = S>,
        string: &[S],
        widest: usize,
        banned: Option<u32>,
    ) {
        self.fill_within(bodies, string, widest, banned, usize::MAX);
    }

    /// The same in about so many steps. If that is not enough, it says so, and the chart is of no use.
    pub(crate) fn fill_within(
        &mut self,
        bodies: &impl RuleTrie<Symbol = S>,
        string: &[S],
        widest: usize,
        banned: Option<u32>,
        steps: usize,
    ) -> bool {
        let limit = self.work.saturating_add(steps);
        self.edges.clear();
        self.partials.clear();
        self.starting.clear();
        self.starting.resize(string.len() + 1, 0..0);
        self.pending
            .resize(self.pending.len().max(string.len() + 1), Vec::new());
        self.edge_of
            .resize(self.edge_of.len().max(bodies.slot_count()), NONE);
        self.partial_of
            .resize(self.partial_of.len().max(bodies.node_count()), NONE);
        for (start, &symbol) in string.iter().enumerate().rev() {
            let (first, last_end) = (
                self.edges.len(),
                string.len().min(start.saturating_add(widest)),
            );
            let (mut end, mut furthest) = (start + 1, start + 1);
            while end <= furthest {
                let partials =
                    self.fill_cell(bodies, (end == start + 1).then_some(symbol), end, banned);
                for index in partials {
                    let Partial { node, cost, .. } = self.partials[index];
                    let rights = if bodies.has_children(node) {
                        self.starting[end].clone()
                    } else {
                        0..0
                    };
                    self.work += rights.len() + 1;
                    for (last, right) in (rights.start as u32..).zip(&self.edges[rights]) {
                        if let Some(node) = bodies
                            .child(node, right.symbol)
                            .filter(|_| right.end as usize <= last_end)
                        {
                            self.pending[right.end as usize].push(Partial {
                                node,
                                cost: cost + right.cost,
                                before: index as u32,
                                last,
                            });
                            furthest = furthest.max(right.end as usize);
                        }
                    }
                }
                end += 1;
            }
            self.starting[start] = first..self.edges.len();
            if self.work > limit {
                return false;
            }
        }
        true
    }

    /// Makes the edges of one span, and returns its partials.
    fn fill_cell<Trie: RuleTrie<Symbol = S>>(
        &mut self,
        bodies: &Trie,
        leaf: Option<S>,
        end: usize,
        banned: Option<u32>,
    ) -> Range<usize> {
        let (first_edge, first_partial) = (self.edges.len(), self.partials.len());
        let mut pending = std::mem::take(&mut self.pending[end]);
        if let Some(symbol) = leaf {
            if let Some(slot) = self.edge_of.get_mut(Trie::slot(symbol)) {
                *slot = first_edge as u32;
            }
            self.edges.push(Edge {
                symbol,
                end: end as u32,
                cost: 0.0,
                rule: NONE,
                body: NONE,
            });
            pending.extend(bodies.child(0, symbol).map(|node| Partial {
                node,
                cost: 0.0,
                before: NONE,
                last: first_edge as u32,
            }));
        }
        let mut next = 0;
        while let Some(&partial) = pending.get(next) {
            next += 1;
            let slot = &mut self.partial_of[partial.node as usize];
            match self
                .partials
                .get_mut(*slot as usize)
                .filter(|known| *slot as usize >= first_partial && known.node == partial.node)
            {
                Some(known) if known.cost <= partial.cost => continue,
                Some(known) => *known = partial,
                None => {
                    *slot = self.partials.len() as u32;
                    self.partials.push(partial);
                }
            }
            let body = *slot;
            for (rule, symbol, cost) in bodies
                .rules_at(partial.node)
                .filter(|rule| Some(rule.0) != banned)
            {
                let edge = Edge {
                    symbol,
                    end: end as u32,
                    cost: cost + partial.cost,
                    rule,
                    body,
                };
                let slot = &mut self.edge_of[Trie::slot(symbol)];
                match self
                    .edges
                    .get_mut(*slot as usize)
                    .filter(|known| *slot as usize >= first_edge && known.symbol == symbol)
                {
                    Some(known) if known.cost <= edge.cost => continue,
                    Some(known) => *known = edge,
                    None => {
                        *slot = self.edges.len() as u32;
                        self.edges.push(edge);
                    }
                }
                pending.extend(bodies.child(0, symbol).map(|node| Partial {
                    node,
                    cost: edge.cost,
                    before: NONE,
                    last: *slot,
                }));
            }
        }
        self.work += 2 * pending.len() + 1;
        pending.clear();
        self.pending[end] = pending;
        first_partial..self.partials.len()
    }

    /// The cost and steps of the cheapest derivation of the whole string from `root`.
    pub(crate) fn derivation(&self, root: S) -> Option<(f64, Vec<Step<S>>)> {
        let is_whole = |&index: &usize| {
            self.edges[index].symbol == root
                && self.edges[index].end as usize + 1 == self.starting.len()
        };
        let index = self.starting[0].clone().find(is_whole)?;
        Some((self.edges[index].cost, self.steps(&[index as u32])))
    }

    /// The cheapest sequence of fragments that covers the string, when each also costs `cost_of` its root.
    /// Returns the roots, and the steps of one fragment after another. Unless it `wraps_single_symbols`, a rule
    /// over one symbol of the string is applied only inside a longer fragment.
    pub(crate) fn cover(
        &self,
        cost_of: impl Fn(S) -> f64,
        wraps_single_symbols: bool,
    ) -> (Vec<S>, Vec<Step<S>>) {
        let path = self.cover_edges(cost_of, wraps_single_symbols);
        (
            path.iter()
                .map(|&index| self.edges[index as usize].symbol)
                .collect(),
            self.steps(&path),
        )
    }

    /// The edges of that cover.
    pub(crate) fn cover_edges(
        &self,
        cost_of: impl Fn(S) -> f64,
        wraps_single_symbols: bool,
    ) -> Vec<u32> {
        let mut best: Vec<(f64, u32)> = vec![(0.0, NONE); self.starting.len()];
        for start in (0..self.starting.len() - 1).rev() {
            let is_allowed = |&index: &usize| {
                wraps_single_symbols
                    || self.edges[index].rule == NONE
                    || self.edges[index].end as usize > start + 1
            };
            let total =
                |edge: &Edge<S>| edge.cost + cost_of(edge.symbol) + best[edge.end as usize].0;
            let options = self.starting[start]
                .clone()
                .filter(is_allowed)
                .map(|index| (total(&self.edges[index]), index as u32));
            best[start] = options
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or((0.0, NONE));
        }
        let next = |start: usize| Some(best[start].1).filter(|&index| index != NONE);
        std::iter::successors(next(0), |&index| {
            next(self.edges[index as usize].end as usize)
        })
        .collect()
    }

    /// The edges that begin at a position. The first is the symbol that stands there.
    pub(crate) fn edges_from(&self, start: usize) -> Range<u32> {
        self.starting[start].start as u32..self.starting[start].end as u32
    }

    /// An edge's symbol, end and cost.
    pub(crate) fn edge(&self, index: u32) -> (S, usize, f64) {
        let Edge {
            symbol, end, cost, ..
        } = self.edges[index as usize];
        (symbol, end as usize, cost)
    }

    /// The derivations of some edges, one after another.
    pub(crate) fn steps(&self, edges: &[u32]) -> Vec<Step<S>> {
        let (mut steps, mut pending): (Vec<Step<S>>, Vec<u32>) =
            (Vec::new(), edges.iter().rev().copied().collect());
        while let Some(index) = pending.pop() {
            let Edge {
                symbol,
                rule,
                mut body,
                ..
            } = self.edges[index as usize];
            steps.push(if rule == NONE {
                Step::Leaf(symbol)
            } else {
                Step::Rule(rule)
            });
            while let Some(partial) = self.partials.get(body as usize) {
                pending.push(partial.last);
                body = partial.before;
            }
        }
        steps
    }
}
