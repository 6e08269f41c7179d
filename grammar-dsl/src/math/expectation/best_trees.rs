//! The shortest and the most probable tree of each nonterminal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::math::cost::Cost;
use crate::math::{Grammar, Node, NonterminalId, Rule, RuleId, Symbol, Tree};

/// The cheapest tree of every nonterminal, by Knuth's generalisation of Dijkstra's algorithm. Rules
/// of weight 0 are left out.
#[derive(Clone, Debug)]
pub struct BestTrees {
    /// For each nonterminal that has a tree.
    best: Vec<Option<Best>>,
}

/// A nonterminal's cheapest tree: this rule, over the cheapest trees of its children.
#[derive(Clone, Copy, Debug)]
struct Best {
    rule: RuleId,
    cost: f64,
}

/// A rule whose children are being settled.
struct Progress {
    /// Its own cost, and those of the settled children.
    cost: f64,
    unsettled_children: usize,
}

impl BestTrees {
    /// A few rules can describe a tree of any size, so [`BestTrees::tree`] stops at this many
    /// nodes.
    pub const NODE_LIMIT: usize = 100_000;

    /// The trees with the fewest words. Their cost is that number.
    pub fn shortest(grammar: &Grammar) -> Self {
        Self::by_cost(grammar, |rule| rule.terminals().count() as f64)
    }

    /// The most probable trees, with weights in proportion. Their cost is minus the log
    /// probability.
    pub fn most_probable(grammar: &Grammar) -> Self {
        // For a weight of 1, `-ln` would be `-0.0`, which is not a valid `Cost`.
        Self::by_cost(&grammar.normalized(), |rule| 0.0 - rule.weight.ln())
    }

    /// A tree costs the sum of `cost` over its rules, and no rule's cost may be negative.
    ///
    /// The agenda holds the rules whose children are all settled. Any other rule will cost at least
    /// as much as one of those, so the cheapest on the agenda settles its nonterminal for good.
    pub(crate) fn by_cost(grammar: &Grammar, cost: impl Fn(&Rule) -> f64) -> Self {
        let nonterminal_count = grammar.nonterminals().len();
        // For each nonterminal, the rules that have it as a child, once for each time.
        let mut users: Vec<Vec<RuleId>> = vec![Vec::new(); nonterminal_count];
        let mut progress: Vec<Progress> = Vec::with_capacity(grammar.rules().len());
        let mut agenda: BinaryHeap<Reverse<(Cost, RuleId)>> = BinaryHeap::new();
        for (id, rule) in grammar.rule_ids().zip(grammar.rules()) {
            let own_cost = cost(rule);
            let children = rule.nonterminals().count();
            progress.push(Progress {
                cost: own_cost,
                unsettled_children: children,
            });
            if rule.weight > 0.0 {
                for child in rule.nonterminals() {
                    users[child.index()].push(id);
                }
                if children == 0 {
                    agenda.push(Reverse((Cost::new(own_cost), id)));
                }
            }
        }

        let mut best: Vec<Option<Best>> = vec![None; nonterminal_count];
        while let Some(Reverse((cost, rule))) = agenda.pop() {
            let lhs = grammar.rule(rule).lhs.index();
            if best[lhs].is_some() {
                continue;
            }
            let cost = cost.value();
            best[lhs] = Some(Best { rule, cost });
            for &id in &users[lhs] {
                let user = &mut progress[id.index()];
                user.cost += cost;
                user.unsettled_children -= 1;
                if user.unsettled_children == 0 {
                    agenda.push(Reverse((Cost::new(user.cost), id)));
                }
            }
        }
        Self { best }
    }

    /// The rule at the root of the nonterminal's best tree, if it has a tree.
    pub(crate) fn rule(&self, id: NonterminalId) -> Option<RuleId> {
        self.best[id.index()].map(|best| best.rule)
    }

    /// The cost of the nonterminal's best tree, if it has a tree.
    pub fn cost(&self, id: NonterminalId) -> Option<f64> {
        self.best[id.index()].map(|best| best.cost)
    }

    /// The nonterminal's best tree, if it has one within [`BestTrees::NODE_LIMIT`].
    pub fn tree(&self, grammar: &Grammar, root: NonterminalId) -> Option<Tree> {
        let mut nodes = Vec::new();
        let mut pending = vec![Symbol::from(root)];
        while let Some(symbol) = pending.pop() {
            if nodes.len() + pending.len() >= Self::NODE_LIMIT {
                return None;
            }
            match symbol {
                Symbol::Terminal(_) => nodes.push(Node::Leaf(symbol)),
                Symbol::Nonterminal(id) => {
                    let rule = self.rule(id)?;
                    nodes.push(Node::Rule(rule));
                    pending.extend(grammar.rule(rule).rhs.iter().rev());
                }
            }
        }
        Some(Tree::from_preorder(nodes))
    }
}
