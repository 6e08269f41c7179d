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

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) rule: RuleId,
    pub(crate) lhs: Nonterminal,
    /// The index of its parent, and where it stands there. The root has none.
    pub(crate) parent: Option<(usize, Site)>,
    /// The words below it.
    pub(crate) span: Range<usize>,
}

impl Node {
    pub(crate) fn site(&self) -> Option<Site> {
        self.parent.map(|(_, site)| site)
    }
}

/// The nodes, in the derivation's order.
pub(crate) fn nodes(derivation: &[RuleId], book: &Rulebook) -> Vec<Node> {
    let mut nodes: Vec<Node> = Vec::with_capacity(derivation.len());
    // Each unfinished node, with the position of its next symbol.
    let mut open: SmallVec<[(usize, usize); 32]> = SmallVec::new();
    let mut words = 0;
    for &rule in derivation {
        let parent = open.last().map(|&(index, next)| {
            (
                index,
                Site {
                    rule: derivation[index],
                    position: next - 1,
                },
            )
        });
        open.push((nodes.len(), 0));
        nodes.push(Node {
            rule,
            lhs: book[rule].lhs,
            parent,
            span: words..words,
        });
        while let Some((index, next)) = open.last_mut() {
            let symbol = book[derivation[*index]].rhs.get(*next);
            *next += 1;
            match symbol {
                Some(symbol) if symbol.is_word() => words += 1,
                Some(_) => break,
                None => {
                    nodes[*index].span.end = words;
                    open.pop();
                }
            }
        }
    }
    nodes
}

/// The derivation in which each node has its label. One without a label gives its children to its parent.
/// The root has a label.
pub(super) fn relabelled(
    derivation: &[RuleId],
    labels: &[Option<Nonterminal>],
    book: &mut Rulebook,
) -> Derivation {
    let mut result: Derivation = Vec::with_capacity(derivation.len());
    let mut open: Vec<(usize, usize)> = Vec::new();
    // The rules of the open nodes that have a label, each with its place in the result.
    let mut growing: Vec<(usize, Rule)> = Vec::new();
    for (index, &rule) in derivation.iter().enumerate() {
        if let Some(label) = labels[index] {
            if let Some((_, parent)) = growing.last_mut() {
                parent.rhs.push(label.into());
            }
            growing.push((result.len(), Rule::new(label, &[])));
            result.push(rule);
        }
        open.push((index, 0));
        while let Some((index, next)) = open.last_mut() {
            let symbol = book[derivation[*index]].rhs.get(*next).copied();
            *next += 1;
            match (symbol, growing.last_mut()) {
                (Some(symbol), Some((_, rule))) if symbol.is_word() => rule.rhs.push(symbol),
                (Some(_), _) => break,
                (None, _) => {
                    let finished = labels[*index].and_then(|_| growing.pop());
                    if let Some((place, rule)) =
                        finished.filter(|(place, rule)| book[result[*place]] != *rule)
                    {
                        result[place] = book.intern(rule);
                    }
                    open.pop();
                }
            }
        }
    }
    result.retain(|&rule| !book[rule].is_idle());
    result
}
