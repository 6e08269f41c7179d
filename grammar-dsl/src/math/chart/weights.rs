//! A grammar's weights in one semiring, with empty strings and unary cycles summed in advance.

use super::binary::{Binary, Item};
use super::semiring::{Log, Semiring, TreeCount};
use crate::math::expectation::{BestTrees, inside_weights};
use crate::math::{Grammar, Rule, RuleId};

#[derive(Clone, Debug)]
pub(super) struct Weights<S> {
    pub(super) rules: Vec<S>,
    pub(super) joins: Vec<S>,
    /// The value of the empty string under each item.
    pub(super) empty: Vec<S>,
    pub(super) levels: Vec<Level<S>>,
    /// For the dense kernel, if it takes the joins as one matrix.
    pub(super) matrix: Option<Vec<S>>,
}

/// One group of [`Binary::levels`].
#[derive(Clone, Debug)]
pub(super) struct Level<S> {
    /// If it has a cycle: the sum over all paths from each member to each, row by row.
    pub(super) paths: Option<Vec<S>>,
    /// For each member, its climbs out of the group.
    pub(super) exits: Vec<Vec<(Item, S)>>,
}

impl<S: Semiring> Weights<S> {
    fn new(binary: &Binary, rules: Vec<S>, mut empty: Vec<S>) -> Self {
        let of_rule =
            |rule: Option<RuleId>| rule.map_or_else(S::one, |id| rules[id.index()].clone());
        empty.resize(binary.symbols, S::zero());
        for beginning in binary.symbols..binary.items {
            let join = binary.joins[binary.joins_to[beginning][0]];
            empty.push(empty[join.left].times(&empty[join.right]));
        }
        let level = |members: &Vec<Item>| {
            let (size, mut paths, mut exits) =
                (members.len(), None, vec![Vec::new(); members.len()]);
            for (from, climb) in members.iter().enumerate().flat_map(|(from, &item)| {
                binary.climbs[item].iter().map(move |climb| (from, climb))
            }) {
                let weight = of_rule(climb.rule)
                    .times(&climb.empty.map_or_else(S::one, |item| empty[item].clone()));
                match members.binary_search(&climb.parent) {
                    Ok(to) => paths.get_or_insert_with(|| vec![S::zero(); size * size])
                        [from * size + to]
                        .add(weight),
                    Err(_) => exits[from].push((climb.parent, weight)),
                }
            }
            Level {
                paths: paths.map(|steps| all_paths(steps, size)),
                exits,
            }
        };
        let joins: Vec<S> = binary.joins.iter().map(|join| of_rule(join.rule)).collect();
        let levels = binary.levels.iter().map(level).collect();
        let matrix = binary.dense.and_then(|dense| dense.matrix(binary, &joins));
        Self {
            rules,
            joins,
            empty,
            levels,
            matrix,
        }
    }
}

/// Lehmann's closure of a matrix, the empty path included.
pub(crate) fn all_paths<S: Semiring>(mut paths: Vec<S>, size: usize) -> Vec<S> {
    for via in 0..size {
        let loops = paths[via * size + via].star();
        let onward: Vec<S> = paths[via * size..][..size]
            .iter()
            .map(|path| loops.times(path))
            .collect();
        for row in paths.chunks_mut(size).filter(|row| !row[via].is_zero()) {
            let there = row[via].clone();
            row.iter_mut()
                .zip(&onward)
                .for_each(|(path, onward)| path.add(there.times(onward)));
        }
    }
    (0..size).for_each(|member| paths[member * size + member].add(S::one()));
    paths
}

impl Weights<f64> {
    pub(super) fn of_probabilities(grammar: &Grammar, binary: &Binary) -> Self {
        Self::new(
            binary,
            grammar.rules().iter().map(|rule| rule.weight).collect(),
            inside_weights(&grammar.without_words()),
        )
    }

    pub(super) fn is_finite(&self) -> bool {
        self.levels
            .iter()
            .filter_map(|level| level.paths.as_ref())
            .flatten()
            .chain(&self.empty)
            .all(|value| value.is_finite())
    }

    pub(super) fn in_logs(&self, grammar: &Grammar, binary: &Binary) -> Weights<Log<false>> {
        let logs = |values: &[f64]| values.iter().map(|value| Log(value.ln())).collect();
        Weights::new(
            binary,
            logs(&self.rules),
            logs(&self.empty[..grammar.nonterminals().len()]),
        )
    }
}

impl Weights<Log<true>> {
    /// Every rule costs a little, so that no best tree goes round a cycle of weight 1.
    pub(super) fn of_best(grammar: &Grammar, binary: &Binary) -> Self {
        let cost = |rule: &Rule| (-rule.weight.ln()).max(1e-10);
        let best_empty = BestTrees::by_cost(&grammar.without_words(), cost);
        let empty = grammar
            .nonterminals()
            .map(|id| Log(-best_empty.cost(id).unwrap_or(f64::INFINITY)))
            .collect();
        Self::new(
            binary,
            grammar
                .rules()
                .iter()
                .map(|rule| Log(-cost(rule)))
                .collect(),
            empty,
        )
    }
}

impl Weights<TreeCount> {
    pub(super) fn of_counts(grammar: &Grammar, binary: &Binary) -> Self {
        let vanishes = |rule: &Rule| {
            rule.weight > 0.0
                && rule.rhs.iter().all(|symbol| {
                    symbol
                        .nonterminal()
                        .is_some_and(|id| binary.nullable[id.index()])
                })
        };
        let mut empty = vec![TreeCount::zero(); grammar.nonterminals().len()];
        for group in grammar.recursive_groups(vanishes) {
            for rule in group
                .iter()
                .flat_map(|&id| grammar.rules_of(id))
                .map(|&id| grammar.rule(id))
                .filter(|rule| vanishes(rule))
            {
                let below = rule.nonterminals().map(|id| {
                    if group.binary_search(&id).is_ok() {
                        &TreeCount::INFINITE
                    } else {
                        &empty[id.index()]
                    }
                });
                let count = below.fold(TreeCount::one(), |product, count| product.times(count));
                empty[rule.lhs.index()].add(count);
            }
        }
        Self::new(binary, vec![TreeCount::one(); grammar.rules().len()], empty)
    }
}
