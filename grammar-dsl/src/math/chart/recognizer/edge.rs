//! The edges of the recognizer's chart, and the tree that they record.

use super::steps::{OutOfSteps, spend};
use super::trie::NodeId;
use crate::math::{Node, RuleId, Symbol, Tree};

/// The position of an edge in the chart's list.
pub(super) type EdgeId = u32;

/// Stands for the empty prefix before a rule's first child. No list is long enough to have this id.
pub(super) const NO_EDGE: EdgeId = EdgeId::MAX;

/// Something that derives a span of the input. Where the span ends is not stored: an edge is made
/// and processed while the chart stands there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) label: Label,
    pub(super) start: u32,
    pub(super) origin: Origin,
}

/// What an edge has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Label {
    /// A whole symbol.
    Complete(Symbol),
    /// A prefix of some right-hand sides.
    Prefix(NodeId),
    /// So many children of the banned application's rule, from the position where that application
    /// starts. This is followed apart from the trie, which forgets where children end.
    BannedRulePrefix {
        children: u32,
        /// Whether each child so far ends where it does in the banned application.
        matches_ban: bool,
    },
}

/// The first way in which an edge was found. It names only earlier edges, so following origins
/// ends, even in a grammar with cycles.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    /// A symbol of the input.
    Input,
    /// A prefix of no symbols.
    Empty,
    /// A shorter prefix, and one more child.
    Extended { prefix: EdgeId, child: EdgeId },
    /// A prefix that is the whole right-hand side of the rule.
    Rule { rule: RuleId, prefix: EdgeId },
}

/// The tree under a complete edge. Empty rules can make a tree far larger than its chart, so its
/// nodes take steps too.
pub(super) fn tree(edges: &[Edge], root: EdgeId, steps: &mut usize) -> Result<Tree, OutOfSteps> {
    let mut nodes = Vec::new();
    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        spend(steps, 1)?;
        if id == NO_EDGE {
            continue;
        }
        let edge = edges[id as usize];
        match edge.origin {
            Origin::Input => {
                if let Label::Complete(symbol) = edge.label {
                    nodes.push(Node::Leaf(symbol));
                }
            }
            Origin::Empty => {}
            // The prefix is taken first, as it holds the children on the left.
            Origin::Extended { prefix, child } => pending.extend([child, prefix]),
            Origin::Rule { rule, prefix } => {
                nodes.push(Node::Rule(rule));
                pending.push(prefix);
            }
        }
    }
    Ok(Tree::from_preorder(nodes))
}
