//! The right-hand sides of a grammar, with common beginnings shared.

use rustc_hash::FxHashMap;

use crate::math::{Grammar, RuleId, Symbol};

pub(super) const ROOT: u32 = 0;

#[derive(Clone, Debug, Default)]
pub(super) struct TrieNode {
    pub(super) children: Vec<(Symbol, u32)>,
    /// The rules whose right-hand side ends here.
    pub(super) complete: Vec<RuleId>,
}

#[derive(Clone, Debug)]
pub(super) struct Trie {
    pub(super) nodes: Vec<TrieNode>,
    edges: FxHashMap<(u32, Symbol), u32>,
}

impl Trie {
    pub(super) fn new(grammar: &Grammar, rules: impl Iterator<Item = RuleId>) -> Self {
        let (mut nodes, mut edges) = (vec![TrieNode::default()], FxHashMap::default());
        for id in rules {
            let last = grammar.rule(id).rhs.iter().fold(ROOT, |node, &symbol| {
                *edges.entry((node, symbol)).or_insert_with(|| {
                    let child = nodes.len() as u32;
                    nodes[node as usize].children.push((symbol, child));
                    nodes.push(TrieNode::default());
                    child
                })
            });
            nodes[last as usize].complete.push(id);
        }
        Self { nodes, edges }
    }

    pub(super) fn child(&self, node: u32, symbol: Symbol) -> Option<u32> {
        self.edges.get(&(node, symbol)).copied()
    }
}
