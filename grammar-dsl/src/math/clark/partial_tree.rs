//! A part of a tree, around the place that a search asks about.

use super::contexts::{Contexts, Occurrence};
use crate::math::chart::OutOfSteps;
use crate::math::{Grammar, Node, NonterminalId, RuleId, Symbol, Tree};

/// A sentential form that is derived from `root`, with a place in it marked.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct MarkedForm {
    pub(super) root: NonterminalId,
    pub(super) symbols: Vec<Symbol>,
    /// The positions in `symbols` at which the parts of the place begin, and the last ends.
    pub(super) boundaries: Vec<usize>,
}

impl MarkedForm {
    /// Whether all its symbols are words.
    pub(super) fn has_only_words(&self) -> bool {
        self.symbols
            .iter()
            .all(|symbol| symbol.terminal().is_some())
    }

    /// The same form with each nonterminal replaced by its yield.
    pub(super) fn with_words(
        &self,
        contexts: &Contexts<'_>,
        steps: &mut usize,
    ) -> Result<Self, OutOfSteps> {
        let mut words = Vec::new();
        // For each position among the symbols, the position among the words.
        let mut positions = vec![0];
        for &symbol in &self.symbols {
            contexts.append_yield(symbol, &mut words, steps)?;
            positions.push(words.len());
        }
        Ok(Self {
            root: self.root,
            symbols: words,
            boundaries: self.boundaries.iter().map(|&at| positions[at]).collect(),
        })
    }
}

/// A tree whose leaves may be nonterminals, and whose root need not be the start symbol.
#[derive(Clone)]
pub(super) struct PartialTree {
    /// Its root and its leaves.
    pub(super) form: MarkedForm,
    /// In pre-order.
    nodes: Vec<Node>,
}

impl PartialTree {
    /// The place alone: `lhs` over the leaves `rhs`, each of which is one part. It need not be a
    /// rule.
    pub(super) fn new(lhs: NonterminalId, rhs: &[Symbol]) -> Self {
        let mut nodes = vec![Node::Group {
            label: lhs,
            children: rhs.len() as u32,
        }];
        nodes.extend(leaves(rhs));
        let form = MarkedForm {
            root: lhs,
            symbols: rhs.to_vec(),
            boundaries: (0..=rhs.len()).collect(),
        };
        Self { form, nodes }
    }

    /// The number of its nodes.
    pub(super) fn size(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn to_tree(&self) -> Tree {
        Tree::from_preorder(self.nodes.clone())
    }

    /// This tree as one child of a rule, whose other children are leaves.
    pub(super) fn under(&self, grammar: &Grammar, parent: Occurrence) -> Self {
        let rule = grammar.rule(parent.rule);
        let before = &rule.rhs[..parent.position];
        let after = &rule.rhs[parent.position + 1..];

        let mut nodes = Vec::with_capacity(self.size() + rule.rhs.len());
        nodes.push(Node::Rule(parent.rule));
        nodes.extend(leaves(before));
        nodes.extend_from_slice(&self.nodes);
        nodes.extend(leaves(after));

        let boundaries = self.form.boundaries.iter().map(|at| at + before.len());
        let form = MarkedForm {
            root: rule.lhs,
            symbols: [before, &self.form.symbols, after].concat(),
            boundaries: boundaries.collect(),
        };
        Self { form, nodes }
    }

    /// This tree with a rule applied to one leaf, which is given by its position among the leaves.
    pub(super) fn expanded(&self, grammar: &Grammar, leaf: usize, rule: RuleId) -> Self {
        let rhs = &grammar.rule(rule).rhs;
        let mut tree = self.clone();
        tree.form.symbols.splice(leaf..=leaf, rhs.iter().copied());
        for boundary in &mut tree.form.boundaries {
            if *boundary > leaf {
                *boundary = *boundary + rhs.len() - 1;
            }
        }
        let mut leaf_nodes = (0..self.size()).filter(|&at| matches!(self.nodes[at], Node::Leaf(_)));
        if let Some(at) = leaf_nodes.nth(leaf) {
            let subtree = std::iter::once(Node::Rule(rule)).chain(leaves(rhs));
            tree.nodes.splice(at..=at, subtree);
        }
        tree
    }
}

fn leaves(symbols: &[Symbol]) -> impl Iterator<Item = Node> + '_ {
    symbols.iter().map(|&symbol| Node::Leaf(symbol))
}
