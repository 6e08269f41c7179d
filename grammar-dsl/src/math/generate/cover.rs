//! A small set of sentences that uses every rule.
//!
//! While some nonterminal has an unused rule, a tree takes a shortest path from the start symbol to
//! it, and applies that rule. The rest of the tree takes up other unused rules while it is small,
//! and is finished with the fewest words. Each tree uses at least one new rule, so this ends.

use crate::math::expectation::BestTrees;
use crate::math::{Grammar, Node, NonterminalId, RuleId, Structure, Symbol, Tree};

/// A tree takes up further unused rules only while it is smaller than this, so that it stays
/// readable. The value is a matter of taste.
const READABLE_NODES: usize = 40;

/// Trees that together use every rule that any sentence can, chosen greedily. `None` if one would
/// have more than [`BestTrees::NODE_LIMIT`] nodes.
pub fn covering_trees(grammar: &Grammar) -> Option<Vec<Tree>> {
    let useful = useful_rules_last_first(grammar);
    let paths = ShortestPaths::new(grammar, &useful);
    let mut cover = Cover {
        grammar,
        shortest: BestTrees::shortest(grammar),
        unused: useful,
    };
    let mut trees = Vec::new();
    for &target in &paths.nearest_first {
        while !cover.unused[target.index()].is_empty() {
            trees.push(cover.tree_along(paths.up_from(grammar, target))?);
        }
    }
    Some(trees)
}

/// For each nonterminal, its useful rules, so ordered that popping takes them as they were written.
fn useful_rules_last_first(grammar: &Grammar) -> Vec<Vec<RuleId>> {
    let structure = Structure::of_positive_rules(grammar);
    let useful_rules_of = |lhs: NonterminalId| {
        let last_first = grammar.rules_of(lhs).iter().rev().copied();
        last_first.filter(|&id| structure.is_useful(id)).collect()
    };
    grammar.nonterminals().map(useful_rules_of).collect()
}

/// A step of a path: from a rule to the child at one position.
#[derive(Clone, Copy)]
struct Step {
    rule: RuleId,
    position: usize,
}

/// A breadth-first search from the start symbol.
struct ShortestPaths {
    /// The nonterminals that were reached.
    nearest_first: Vec<NonterminalId>,
    /// For each of them but the start symbol, the step that reached it.
    last_steps: Vec<Option<Step>>,
}

impl ShortestPaths {
    fn new(grammar: &Grammar, rules_by_lhs: &[Vec<RuleId>]) -> Self {
        let mut nearest_first = vec![grammar.start()];
        let mut last_steps = vec![None; rules_by_lhs.len()];
        let mut next = 0;
        while let Some(&parent) = nearest_first.get(next) {
            next += 1;
            for &rule in &rules_by_lhs[parent.index()] {
                for (position, symbol) in grammar.rule(rule).rhs.iter().enumerate() {
                    if let Some(child) = symbol.nonterminal()
                        && child != grammar.start()
                        && last_steps[child.index()].is_none()
                    {
                        last_steps[child.index()] = Some(Step { rule, position });
                        nearest_first.push(child);
                    }
                }
            }
        }
        Self {
            nearest_first,
            last_steps,
        }
    }

    /// The path from the start symbol to `target`, with its last step first.
    fn up_from(&self, grammar: &Grammar, target: NonterminalId) -> Vec<Step> {
        let mut path = Vec::new();
        let mut current = target;
        while let Some(step) = self.last_steps[current.index()] {
            path.push(step);
            current = grammar.rule(step.rule).lhs;
        }
        path
    }
}

struct Cover<'a> {
    grammar: &'a Grammar,
    shortest: BestTrees,
    /// For each nonterminal, a stack of its rules that are still to be used.
    unused: Vec<Vec<RuleId>>,
}

/// A symbol whose subtree is still to be built.
struct Pending {
    symbol: Symbol,
    is_on_path: bool,
}

impl Cover<'_> {
    /// A tree that follows a path, given with its last step first, and has an unused rule at its
    /// end.
    fn tree_along(&mut self, mut path: Vec<Step>) -> Option<Tree> {
        let mut nodes = Vec::new();
        let mut pending = vec![Pending {
            symbol: self.grammar.start().into(),
            is_on_path: true,
        }];
        while let Some(Pending { symbol, is_on_path }) = pending.pop() {
            let Symbol::Nonterminal(lhs) = symbol else {
                nodes.push(Node::Leaf(symbol));
                continue;
            };
            if nodes.len() >= BestTrees::NODE_LIMIT {
                return None;
            }
            let step = if is_on_path { path.pop() } else { None };
            let rule = match step {
                Some(step) => step.rule,
                None if is_on_path || nodes.len() < READABLE_NODES => {
                    self.unused_or_shortest(lhs)?
                }
                None => self.shortest.rule(lhs)?,
            };
            nodes.push(Node::Rule(rule));
            for (position, &symbol) in self.grammar.rule(rule).rhs.iter().enumerate().rev() {
                let is_on_path = step.is_some_and(|step| step.position == position);
                pending.push(Pending { symbol, is_on_path });
            }
        }
        Some(Tree::from_preorder(nodes))
    }

    fn unused_or_shortest(&mut self, lhs: NonterminalId) -> Option<RuleId> {
        self.unused[lhs.index()].pop().or(self.shortest.rule(lhs))
    }
}
