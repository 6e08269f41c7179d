//! The exact distribution of a grammar's trees, given bounds on length and a prefix.
//!
//! The [`Product`] of the grammar and the conditions has just the trees that meet them, each with
//! its old weight. Renormalising divides all those weights by their sum, which gives the
//! conditional distribution as a grammar like any other.

use super::conditions::{ConditionError, Conditions};
use super::product::Product;
use crate::math::expectation::inside_weights;
use crate::math::{Grammar, Node, RuleId, Tree};

/// A grammar whose trees are those of another that meet some [`Conditions`], in the same
/// proportions.
#[derive(Clone, Debug)]
pub struct Conditioned {
    grammar: Grammar,
    /// The original of each rule; `None` for those that only serve the construction.
    originals: Vec<Option<RuleId>>,
}

impl Conditioned {
    /// Conditions the trees of the start symbol, with each nonterminal's weights in proportion.
    pub fn new(original: &Grammar, conditions: &Conditions) -> Result<Self, ConditionError> {
        let Product { grammar, originals } = Product::of(original, conditions)?;
        let insides = inside_weights(&grammar);
        let probability_of_conditions = insides[grammar.start().index()];
        if !probability_of_conditions.is_normal() {
            return Err(ConditionError::NoSentence);
        }
        Ok(Self {
            grammar: grammar.renormalized_by(&insides),
            originals,
        })
    }

    /// The grammar to draw from. Its terminals have the ids of the original's.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// One of its trees, in the rules of the original.
    pub fn original_tree(&self, tree: &Tree) -> Tree {
        // In pre-order, leaving a node out gives its children to its parent.
        let original = |&node: &Node| match node {
            Node::Rule(id) => self.originals[id.index()].map(Node::Rule),
            _ => Some(node),
        };
        Tree::from_preorder(tree.nodes().iter().filter_map(original).collect())
    }
}
