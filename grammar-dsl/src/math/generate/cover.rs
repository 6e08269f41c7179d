//! A small set of sentences that uses every rule.

use crate::math::expectation::BestTrees;
use crate::math::{Grammar, Node, RuleId, Structure, Symbol, Tree};

/// A tree takes up further unused rules only while it is smaller than this, so that it stays readable.
const READABLE_NODES: usize = 40;

/// Trees that together use every rule that any sentence can, chosen greedily. `None` if one would have
/// more than [`BestTrees::NODE_LIMIT`] nodes.
pub fn covering_trees(grammar: &Grammar) -> Option<Vec<Tree>> {
    let (structure, shortest) = (
        Structure::of_positive_rules(grammar),
        BestTrees::shortest(grammar),
    );
    let useful = |id| {
        grammar
            .rules_of(id)
            .iter()
            .rev()
            .copied()
            .filter(|&rule| structure.is_useful(rule))
            .collect()
    };
    let mut unused: Vec<Vec<RuleId>> = grammar.nonterminals().map(useful).collect();
    // For each nonterminal, a place where it is used on a shortest way from the start symbol.
    let (mut places, mut order): (Vec<Option<(RuleId, usize)>>, _) =
        (vec![None; unused.len()], vec![grammar.start()]);
    let mut next = 0;
    while let Some(&parent) = order.get(next) {
        next += 1;
        for &rule in &unused[parent.index()] {
            for (position, child) in grammar
                .rule(rule)
                .rhs
                .iter()
                .enumerate()
                .filter_map(|(position, symbol)| Some((position, symbol.nonterminal()?)))
            {
                if child != grammar.start() && places[child.index()].is_none() {
                    places[child.index()] = Some((rule, position));
                    order.push(child);
                }
            }
        }
    }
    let mut trees = Vec::new();
    for target in order {
        while !unused[target.index()].is_empty() {
            let mut way: Vec<(RuleId, usize)> =
                std::iter::successors(places[target.index()], |&(rule, _)| {
                    places[grammar.rule(rule).lhs.index()]
                })
                .collect();
            let (mut nodes, mut pending) =
                (Vec::new(), vec![(Symbol::from(grammar.start()), true)]);
            while let Some((symbol, is_on_the_way)) = pending.pop() {
                let Symbol::Nonterminal(id) = symbol else {
                    nodes.push(Node::Leaf(symbol));
                    continue;
                };
                let step = way.pop_if(|_| is_on_the_way);
                let mut fresh =
                    || unused[id.index()].pop_if(|_| is_on_the_way || nodes.len() < READABLE_NODES);
                let rule = step
                    .map(|(rule, _)| rule)
                    .or_else(&mut fresh)
                    .or(shortest.rule(id))
                    .filter(|_| nodes.len() < BestTrees::NODE_LIMIT)?;
                nodes.push(Node::Rule(rule));
                let children = grammar.rule(rule).rhs.iter().enumerate().rev();
                pending.extend(children.map(|(position, &child)| {
                    (child, step.is_some_and(|(_, onward)| onward == position))
                }));
            }
            trees.push(Tree::from_preorder(nodes));
        }
    }
    Some(trees)
}
