//! Splits nonterminals in two, by EM on the trees as they are (Petrov et al. 2006). This finds agreement that
//! runs through several rules, where no single split would gain.

use rand::Rng;

use super::budget::Budget;
use super::trees::Trees;
use crate::learners::common::rules::Sym;

/// A rule has a weight for each choice of halves, so only so many of its symbols are split.
const MOST_IN_A_RULE: usize = 4;

/// How long EM runs, and the power to which it raises the weights after each pass, which hurries the halves apart.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    passes: usize,
    power: f64,
}

impl Pace {
    pub(super) const QUICK: Self = Self { passes: 16, power: 1.15 };
    /// When many nonterminals are split at once, haste lets each settle on a difference of its own.
    pub(super) const PATIENT: Self = Self { passes: 60, power: 1.0 };
}

/// For each node, whether it is in the second half of its nonterminal.
pub(super) fn halves(
    trees: &Trees,
    is_split: impl Fn(Sym) -> bool,
    Pace { passes, power }: Pace,
    rng: &mut impl Rng,
    budget: &mut Budget,
) -> Vec<bool> {
    let nodes = &trees.nodes;
    let mut children: Vec<Vec<usize>> = vec![Vec::new(); nodes.len()];
    let mut is_open = vec![false; nodes.len()];
    for (position, node) in
        nodes.iter().enumerate().filter(|&(position, node)| !trees.is_root(position) && is_split(node.symbol))
    {
        is_open[position] = children[node.parent as usize].len() < MOST_IN_A_RULE;
        children[node.parent as usize].extend(is_open[position].then_some(position));
    }
    // Each with its rule. Bit 0 of a choice is the node's own half, and the next bits are its children's.
    let active: Vec<(usize, usize)> = (0..nodes.len())
        .filter(|&at| is_open[at] || !children[at].is_empty())
        .filter_map(|at| Some((at, nodes[at].rule? as usize)))
        .collect();
    let mut weights: Vec<Vec<f64>> = vec![Vec::new(); trees.rules.len()];
    for &(position, rule) in &active {
        weights[rule].resize_with(2 << children[position].len(), || (2.0 * rng.random::<f64>()).exp());
    }
    let symbols = trees.rules.iter().map(|rule| rule[0] as usize + 1).max().unwrap_or(0);
    let (mut insides, mut beliefs) = (vec![[1.0; 2]; nodes.len()], vec![[1.0, 0.0]; nodes.len()]);
    let mut is_second = vec![false; nodes.len()];
    let mut joint: Vec<f64> = Vec::new();
    for pass in 0..=passes {
        let fill = |joint: &mut Vec<f64>, insides: &[[f64; 2]], position: usize, rule: usize| {
            let below = |choice: usize| {
                children[position]
                    .iter()
                    .enumerate()
                    .map(|(bit, &child)| insides[child][choice >> (bit + 1) & 1])
                    .product::<f64>()
            };
            joint.clear();
            joint.extend(weights[rule].iter().enumerate().map(|(choice, weight)| weight * below(choice)));
            [0, 1].map(|half| joint[half..].iter().step_by(2).sum::<f64>().max(1e-200))
        };
        for &(position, rule) in active.iter().rev() {
            let sums = fill(&mut joint, &insides, position, rule);
            insides[position] = sums.map(|sum| sum / (sums[0] + sums[1]));
        }
        let mut counts: Vec<Vec<f64>> = weights.iter().map(|weights| vec![1e-6; weights.len()]).collect();
        for &(position, rule) in &active {
            let sums = fill(&mut joint, &insides, position, rule);
            if pass == passes {
                let best = (usize::from(is_second[position])..joint.len())
                    .step_by(2)
                    .max_by(|&a, &b| joint[a].total_cmp(&joint[b]));
                children[position]
                    .iter()
                    .enumerate()
                    .for_each(|(bit, &child)| is_second[child] = best.unwrap_or(0) >> (bit + 1) & 1 == 1);
                continue;
            }
            let own = beliefs[position];
            children[position].iter().for_each(|&child| beliefs[child] = [0.0; 2]);
            for (choice, joint) in joint.iter().enumerate() {
                let belief = own[choice & 1] * joint / sums[choice & 1];
                counts[rule][choice] += belief * f64::from(nodes[position].count);
                children[position]
                    .iter()
                    .enumerate()
                    .for_each(|(bit, &child)| beliefs[child][choice >> (bit + 1) & 1] += belief);
            }
        }
        let mut totals = vec![[0.0; 2]; symbols];
        for (rule, counts) in trees.rules.iter().zip(&counts) {
            counts.iter().enumerate().for_each(|(choice, count)| totals[rule[0] as usize][choice & 1] += count);
        }
        for ((rule, counts), weights) in trees.rules.iter().zip(counts).zip(&mut weights) {
            let mean = counts
                .iter()
                .enumerate()
                .map(|(choice, count)| count / totals[rule[0] as usize][choice & 1])
                .sum::<f64>()
                / counts.len() as f64;
            *weights = counts
                .iter()
                .enumerate()
                .map(|(choice, count)| (count / totals[rule[0] as usize][choice & 1] / mean).powf(power))
                .collect();
        }
    }
    budget.spend(passes * active.len());
    is_second
}
