//! Rules in the form that the chart reads: a trie of their right-hand sides.

use rustc_hash::FxHashMap;

use crate::learners::common::rules::Rule;
use crate::learners::common::symbols::Sym;

/// The node of the empty prefix.
pub(super) const ROOT: u32 = 0;

/// A rule whose right-hand side ends at some node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Completion<S> {
    /// The number by which derivations name the rule.
    pub(crate) rule: u32,
    pub(crate) lhs: S,
    pub(crate) cost: f64,
}

/// Rules in a trie of their right-hand sides, whose root is node 0. No right-hand side is empty, and no cost is
/// below 0.
pub(crate) trait RuleTrie {
    type Symbol: Copy + Eq;

    /// A small number that no other symbol has.
    fn slot(symbol: Self::Symbol) -> usize;

    /// A bound on the slots of all left-hand sides.
    fn slot_count(&self) -> usize;

    fn node_count(&self) -> usize;

    fn child(&self, node: u32, symbol: Self::Symbol) -> Option<u32>;

    fn has_children(&self, node: u32) -> bool;

    /// The rules whose right-hand side ends at a node.
    fn rules_at(&self, node: u32) -> impl Iterator<Item = Completion<Self::Symbol>>;
}

/// A trie of rules that do not change, numbered by their positions.
#[derive(Clone, Debug)]
pub(crate) struct FixedTrie {
    nodes: Vec<Node>,
    /// By the parent, and the symbol that leads from it.
    children: FxHashMap<(u32, Sym), u32>,
    slot_count: usize,
}

#[derive(Clone, Debug, Default)]
struct Node {
    completions: Vec<Completion<Sym>>,
    /// The [`filter_bit`] of every symbol that leads to a child. Most look-ups fail, and a clear bit shows that
    /// without hashing.
    filter: u64,
}

#[inline]
fn filter_bit(symbol: Sym) -> u64 {
    1 << (symbol.index() % u64::BITS as usize)
}

impl FixedTrie {
    /// Takes each rule with its cost. A rule of infinite cost is left out, but it still uses up a number.
    pub(crate) fn new<'a>(rules: impl IntoIterator<Item = (&'a Rule, f64)>) -> Self {
        let mut trie = Self {
            nodes: vec![Node::default()],
            children: FxHashMap::default(),
            slot_count: 0,
        };
        for (position, (rule, cost)) in rules.into_iter().enumerate() {
            if cost.is_finite() {
                trie.insert(position, rule, cost);
            }
        }
        trie
    }

    fn insert(&mut self, position: usize, rule: &Rule, cost: f64) {
        let mut node = ROOT;
        for &symbol in &rule.rhs {
            node = self.child_or_new(node, symbol);
        }
        let lhs = rule.lhs.symbol();
        self.nodes[node as usize].completions.push(Completion {
            rule: position as u32,
            lhs,
            cost: cost.max(0.0),
        });
        self.slot_count = self.slot_count.max(lhs.index() + 1);
    }

    fn child_or_new(&mut self, parent: u32, symbol: Sym) -> u32 {
        self.nodes[parent as usize].filter |= filter_bit(symbol);
        *self.children.entry((parent, symbol)).or_insert_with(|| {
            self.nodes.push(Node::default());
            self.nodes.len() as u32 - 1
        })
    }
}

impl RuleTrie for FixedTrie {
    type Symbol = Sym;

    fn slot(symbol: Sym) -> usize {
        symbol.index()
    }

    fn slot_count(&self) -> usize {
        self.slot_count
    }

    fn node_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    fn child(&self, node: u32, symbol: Sym) -> Option<u32> {
        if self.nodes[node as usize].filter & filter_bit(symbol) == 0 {
            return None;
        }
        self.children.get(&(node, symbol)).copied()
    }

    #[inline]
    fn has_children(&self, node: u32) -> bool {
        self.nodes[node as usize].filter != 0
    }

    #[inline]
    fn rules_at(&self, node: u32) -> impl Iterator<Item = Completion<Sym>> {
        self.nodes[node as usize].completions.iter().copied()
    }
}
