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

    /// The natural logarithm of the product of the rules' weights. A rule that is written more than
    /// once weighs the sum of its copies.
    pub fn log_prob(&self, grammar: &Grammar) -> f64 {
        let mut sum = 0.0;
        for id in self.rules() {
            sum += grammar.weight_with_copies(id).ln();
        }
        sum
    }

    /// Walks the tree depth first. Every `Open` has its `Close`.
    pub fn walk<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = Visit> + 'a {
        Walk {
            grammar,
            nodes: self.nodes.iter(),
            children_left: Vec::new(),
        }
    }
}

struct Walk<'a> {
    grammar: &'a Grammar,
    nodes: std::slice::Iter<'a, Node>,
    /// For each open node, the outermost first, how many of its children have not begun.
    children_left: Vec<usize>,
}

impl Iterator for Walk<'_> {
    type Item = Visit;

    fn next(&mut self) -> Option<Visit> {
        if let Some(left) = self.children_left.last_mut() {
            if *left == 0 {
                self.children_left.pop();
                return Some(Visit::Close);
            }
            *left -= 1;
        }
        match *self.nodes.next()? {
            Node::Leaf(symbol) => Some(Visit::Leaf(symbol)),
            Node::Rule(id) => {
                let rule = self.grammar.rule(id);
                self.children_left.push(rule.rhs.len());
                Some(Visit::Open(rule.lhs, Some(id)))
            }
            Node::Group { label, children } => {
                self.children_left.push(children as usize);
                Some(Visit::Open(label, None))
            }
        }
    }
}
