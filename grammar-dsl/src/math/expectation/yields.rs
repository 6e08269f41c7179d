//! The extremes of a language: its shortest and most probable trees, and whether it is finite.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::system::System;
use crate::math::structure::reachable_from;
use crate::math::{Grammar, Node, NonterminalId, Rule, RuleId, Symbol, Tree};

/// The cheapest tree of every nonterminal, by Knuth's generalisation of Dijkstra's algorithm. Rules
/// of weight 0 are left out.
#[derive(Clone, Debug)]
pub struct BestTrees {
    best: Vec<Option<(RuleId, f64)>>,
}

impl BestTrees {
    /// A few rules can describe a tree of any size, so [`BestTrees::tree`] stops at this many nodes.
    pub const NODE_LIMIT: usize = 100_000;

    /// The trees with the fewest words. Their cost is that number.
    pub fn shortest(grammar: &Grammar) -> Self {
        Self::by_cost(grammar, |rule| rule.terminals().count() as f64)
    }

    /// The most probable trees, with weights in proportion. Their cost is minus the log probability.
    pub fn most_probable(grammar: &Grammar) -> Self {
        Self::by_cost(&grammar.normalized(), |rule| 0.0 - rule.weight.ln())
    }

    pub(crate) fn by_cost(grammar: &Grammar, cost: impl Fn(&Rule) -> f64) -> Self {
        let mut best: Vec<Option<(RuleId, f64)>> = vec![None; grammar.nonterminals().len()];
        let mut parents: Vec<Vec<RuleId>> = vec![Vec::new(); best.len()];
        // For each rule: its cost with the children settled so far, and how many are not.
        let mut progress: Vec<(f64, usize)> = Vec::with_capacity(grammar.rules().len());
        // Costs are never negative, so their bits sort as they do.
        let mut agenda: BinaryHeap<Reverse<(u64, RuleId)>> = BinaryHeap::new();
        for (id, rule) in grammar.rule_ids().zip(grammar.rules()) {
            progress.push((cost(rule), rule.nonterminals().count()));
            if rule.weight > 0.0 {
                rule.nonterminals()
                    .for_each(|child| parents[child.index()].push(id));
                if let (total, 0) = progress[id.index()] {
                    agenda.push(Reverse((total.to_bits(), id)));
                }
            }
        }
        while let Some(Reverse((bits, id))) = agenda.pop() {
            let lhs = grammar.rule(id).lhs.index();
            if best[lhs].is_some() {
                continue;
            }
            best[lhs] = Some((id, f64::from_bits(bits)));
            for &parent in &parents[lhs] {
                let (total, unsettled) = &mut progress[parent.index()];
                *total += f64::from_bits(bits);
                *unsettled -= 1;
                if *unsettled == 0 {
                    agenda.push(Reverse((total.to_bits(), parent)));
                }
            }
        }
        Self { best }
    }

    pub(crate) fn rule(&self, id: NonterminalId) -> Option<RuleId> {
        self.best[id.index()].map(|(rule, _)| rule)
    }

    /// The cost of the nonterminal's best tree, if it has a tree.
    pub fn cost(&self, id: NonterminalId) -> Option<f64> {
        self.best[id.index()].map(|(_, cost)| cost)
    }

    /// The nonterminal's best tree, if it has one within [`BestTrees::NODE_LIMIT`].
    pub fn tree(&self, grammar: &Grammar, root: NonterminalId) -> Option<Tree> {
        let mut nodes = Vec::new();
        let mut pending = vec![Symbol::from(root)];
        while let Some(symbol) = pending.pop() {
            if nodes.len() + pending.len() >= Self::NODE_LIMIT {
                return None;
            }
            nodes.push(match symbol {
                Symbol::Terminal(_) => Node::Leaf(symbol),
                Symbol::Nonterminal(id) => {
                    let (rule, _) = self.best[id.index()]?;
                    pending.extend(grammar.rule(rule).rhs.iter().rev());
                    Node::Rule(rule)
                }
            });
        }
        Some(Tree::from_preorder(nodes))
    }
}

/// Whether the grammar gives only finitely many sentences a probability above 0. It does unless some
/// useful nonterminal derives itself with a word beside it.
pub fn is_language_finite(grammar: &Grammar) -> bool {
    let system = System::new(grammar);
    let useful = reachable_from(grammar, grammar.start(), |rule| system.is_live(rule));
    let mut has_words = vec![false; useful.len()];
    for members in system
        .components
        .iter()
        .filter(|members| useful[members[0].index()])
    {
        let rules = || {
            members
                .iter()
                .flat_map(|&lhs| system.rules_of(lhs))
                .filter(|rule| system.is_live(rule))
        };
        let wordy_children = |rule: &Rule, has_words: &[bool]| {
            rule.terminals().count()
                + rule
                    .nonterminals()
                    .filter(|id| has_words[id.index()])
                    .count()
        };
        if rules().any(|rule| wordy_children(rule, &has_words) > 0) {
            members.iter().for_each(|id| has_words[id.index()] = true);
        }
        let recurses =
            |rule: &Rule| system.lower_children(rule).count() < rule.nonterminals().count();
        if rules().any(|rule| recurses(rule) && wordy_children(rule, &has_words) > 1) {
            return false;
        }
    }
    true
}
