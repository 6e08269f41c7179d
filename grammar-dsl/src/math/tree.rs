//! Derivation trees. They are stored flat, so no depth can overflow the stack.

use crate::math::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};

/// One node of a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Node {
    /// An application of a rule, with one child for each symbol of its right-hand side.
    Rule(RuleId),
    /// A leaf: a word, or a nonterminal left unexpanded.
    Leaf(Symbol),
    /// A node that no rule stands behind, such as the root over the fragments of a partial parse.
    Group {
        /// The label to show.
        label: NonterminalId,
        /// How many children follow.
        children: u32,
    },
}

/// One step of a depth-first walk over a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    /// An inner node begins. The rule is absent for a [`Node::Group`].
    Open(NonterminalId, Option<RuleId>),
    /// A word, or a nonterminal left unexpanded.
    Leaf(Symbol),
    /// The innermost open node ends.
    Close,
}

/// A derivation in the rules of one grammar, as its nodes in pre-order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tree {
    nodes: Vec<Node>,
}

impl Tree {
    /// The tree with these nodes: each parent, then its children's subtrees from left to right.
    pub fn from_preorder(nodes: Vec<Node>) -> Self {
        Self { nodes }
    }

    /// The nodes in pre-order.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The rules applied, in the order of a leftmost derivation.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.nodes.iter().filter_map(|node| match node {
            Node::Rule(id) => Some(*id),
            _ => None,
        })
    }

    /// The leaves from left to right, unexpanded nonterminals included.
    pub fn leaves(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.nodes.iter().filter_map(|node| match node {
            Node::Leaf(symbol) => Some(*symbol),
            _ => None,
        })
    }

    /// The words from left to right.
    pub fn words(&self) -> Vec<TerminalId> {
        self.leaves().filter_map(Symbol::terminal).collect()
    }

    /// The natural logarithm of the product of the rules' weights.
    pub fn log_prob(&self, grammar: &Grammar) -> f64 {
        let logs = self.rules().map(|id| grammar.rule(id).weight.ln());
        logs.fold(0.0, |sum, log| sum + log)
    }

    /// Walks the tree depth first. Every `Open` has its `Close`.
    pub fn walk<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = Visit> + 'a {
        let mut nodes = self.nodes.iter();
        let mut children_left: Vec<usize> = Vec::new();
        std::iter::from_fn(move || {
            match children_left.last_mut() {
                Some(0) => return children_left.pop().map(|_| Visit::Close),
                Some(left) => *left -= 1,
                None => {}
            }
            Some(match *nodes.next()? {
                Node::Leaf(symbol) => Visit::Leaf(symbol),
                Node::Rule(id) => {
                    children_left.push(grammar.rule(id).rhs.len());
                    Visit::Open(grammar.rule(id).lhs, Some(id))
                }
                Node::Group { label, children } => {
                    children_left.push(children as usize);
                    Visit::Open(label, None)
                }
            })
        })
    }
}
