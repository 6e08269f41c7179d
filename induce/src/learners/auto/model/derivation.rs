//! Trees, each as the list of its rules in pre-order.

use std::ops::Range;

use smallvec::SmallVec;

use super::rule::{Nonterminal, Rule, RuleId};
use super::rulebook::Rulebook;

/// A sentence's tree. It is empty if the grammar does not explain the sentence.
pub(crate) type Derivation = Vec<RuleId>;

/// A place on the right of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Site {
    pub(crate) rule: RuleId,
    pub(crate) position: usize,
}

/// One node of the trees of a model. Ids order as the nodes come in the corpus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeId {
    pub(crate) sentence: usize,
    /// Its position in the sentence's derivation.
    pub(crate) index: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) rule: RuleId,
    pub(crate) lhs: Nonterminal,
    /// The words below it.
    pub(crate) span: Range<usize>,
    /// The root has none.
    parent: Option<Parent>,
}

#[derive(Clone, Copy, Debug)]
struct Parent {
    index: usize,
    /// Where the child stands in the parent's rule.
    site: Site,
}

impl Node {
    pub(crate) fn parent_index(&self) -> Option<usize> {
        self.parent.map(|parent| parent.index)
    }

    pub(crate) fn site(&self) -> Option<Site> {
        self.parent.map(|parent| parent.site)
    }
}

/// A node whose symbols are being gone through.
///
/// A stack of these is the path from the root to the present node. Going through the symbols pauses at each
/// nonterminal, since the next rule of the derivation is the one that expands it.
#[derive(Clone, Copy)]
struct OpenNode {
    index: usize,
    /// The position of the next symbol in its rule.
    next: usize,
}

/// The nodes, in the derivation's order.
pub(crate) fn nodes(derivation: &[RuleId], book: &Rulebook) -> Vec<Node> {
    let mut nodes: Vec<Node> = Vec::with_capacity(derivation.len());
    let mut path: SmallVec<[OpenNode; 32]> = SmallVec::new();
    let mut words = 0;
    for &rule in derivation {
        let parent = path.last().map(|open| Parent {
            index: open.index,
            site: Site {
                rule: derivation[open.index],
                position: open.next - 1,
            },
        });
        path.push(OpenNode {
            index: nodes.len(),
            next: 0,
        });
        nodes.push(Node {
            rule,
            lhs: book[rule].lhs,
            span: words..words,
            parent,
        });
        while let Some(open) = path.last_mut() {
            let symbol = book[derivation[open.index]].rhs.get(open.next);
            open.next += 1;
            match symbol {
                Some(symbol) if symbol.is_word() => words += 1,
                Some(_) => break,
                None => {
                    nodes[open.index].span.end = words;
                    path.pop();
                }
            }
        }
    }
    nodes
}

/// The new rule of a node, as far as its symbols are known.
struct UnfinishedRule {
    rule: Rule,
    /// Where it will stand in the new derivation.
    position: usize,
}

/// The derivation in which each node has its label. One without a label gives its children to its parent.
/// The root has a label.
pub(super) fn relabelled(
    derivation: &[RuleId],
    labels: &[Option<Nonterminal>],
    book: &mut Rulebook,
) -> Derivation {
    let mut result: Derivation = Vec::with_capacity(derivation.len());
    let mut path: Vec<OpenNode> = Vec::new();
    // One for each node of the path that has a label. Symbols go to the last of them.
    let mut unfinished: Vec<UnfinishedRule> = Vec::new();
    for (index, &old_rule) in derivation.iter().enumerate() {
        if let Some(label) = labels[index] {
            if let Some(parent) = unfinished.last_mut() {
                parent.rule.rhs.push(label.into());
            }
            unfinished.push(UnfinishedRule {
                rule: Rule::new(label, &[]),
                position: result.len(),
            });
            result.push(old_rule);
        }
        path.push(OpenNode { index, next: 0 });
        while let Some(open) = path.last_mut() {
            let symbol = book[derivation[open.index]].rhs.get(open.next).copied();
            open.next += 1;
            if let Some(symbol) = symbol {
                match unfinished.last_mut() {
                    Some(owner) if symbol.is_word() => owner.rule.rhs.push(symbol),
                    _ => break,
                }
                continue;
            }
            // The node is complete. Most rules stay the same, and comparing is faster than looking a rule up.
            if labels[open.index].is_some()
                && let Some(UnfinishedRule { rule, position }) = unfinished.pop()
                && book[result[position]] != rule
            {
                result[position] = book.intern(rule);
            }
            path.pop();
        }
    }
    result.retain(|&rule| !book[rule].is_self_loop());
    result
}
