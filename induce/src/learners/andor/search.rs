//! Algorithm 1: Monte Carlo tree search over grammars, one fragment to a step.

use rand::Rng;
use rand::distr::weighted::WeightedIndex;
use rand::seq::IndexedRandom;

use super::AndOr;
use super::fragment::{Finder, Ors};
use super::memory::Memory;
use crate::learners::Run;

/// UCT's weight on exploring, for rewards that are scaled to the range of those seen.
const EXPLORATION: f64 = 0.4;

struct Node {
    memory: Memory,
    parent: Option<usize>,
    children: Vec<usize>,
    /// The fragments of its pool that no child has taken yet.
    untried: Option<Vec<(Ors, f64)>>,
    visits: f64,
    rewards: f64,
}

impl Node {
    fn new(memory: Memory, parent: Option<usize>) -> Self {
        Self {
            memory,
            parent,
            children: Vec::new(),
            untried: None,
            visits: 0.0,
            rewards: 0.0,
        }
    }

    /// A node takes a new child only as its visits grow, or so few simulations would never leave the root.
    fn can_widen(&self) -> bool {
        self.untried
            .as_ref()
            .is_none_or(|untried| !untried.is_empty())
            && self.children.len().pow(2) as f64 <= self.visits
    }
}

/// Takes a fragment out of a pool, by its gain.
fn draw(pool: &mut Vec<(Ors, f64)>, rng: &mut impl Rng) -> Option<Ors> {
    let position = rng.sample(WeightedIndex::new(pool.iter().map(|&(_, gain)| gain)).ok()?);
    Some(pool.swap_remove(position).0)
}

impl AndOr {
    fn pool(&self, memory: &Memory, size: u16, rng: &mut impl Rng) -> Vec<(Ors, f64)> {
        Finder::new(memory.shapes(), self.prior).pool(size.into(), rng)
    }

    /// With the chance of a deletion, makes one.
    fn deletes(&self, memory: &mut Memory, rng: &mut impl Rng) -> bool {
        let is_due =
            rng.random_bool(
                self.deletion
                    .unwrap_or(if self.incremental { 0.15 } else { 0.02 }),
            );
        is_due
            && memory
                .deletable()
                .choose(rng)
                .map(|&position| memory.delete(position))
                .is_some()
    }

    fn simulate(&self, mut memory: Memory, run: &mut Run<'_>) -> Memory {
        for _ in 0..self.depth.unwrap_or(if self.incremental { 10 } else { 60 }) {
            if run.is_cancelled() || self.deletes(&mut memory, &mut run.rng) {
                continue;
            }
            let mut pool = self.pool(&memory, self.simulation_pool, &mut run.rng);
            // So small a pool is often empty by chance, so the larger one decides that a grammar is terminal.
            if pool.is_empty() {
                pool = self.pool(&memory, self.expansion_pool, &mut run.rng);
            }
            let Some(ors) = draw(&mut pool, &mut run.rng) else {
                break;
            };
            memory.substitute(ors);
        }
        memory
    }

    fn descend_greedily(&self, mut memory: Memory, run: &mut Run<'_>) -> Memory {
        for _ in 0..self.depth.unwrap_or(u32::MAX) {
            let best = self
                .pool(&memory, self.expansion_pool, &mut run.rng)
                .into_iter()
                .max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((ors, _)) = best.filter(|_| !run.is_cancelled()) else {
                break;
            };
            memory.substitute(ors);
            run.report(0.0, format_args!("{} fragments", memory.fragments.len()));
        }
        memory
    }
}

/// The best grammar that a simulation ends in.
pub(super) fn best_memory(
    memory: Memory,
    parameters: &AndOr,
    run: &mut Run<'_>,
    reports: bool,
) -> Memory {
    if parameters.greedy {
        return parameters.descend_greedily(memory, run);
    }
    let simulations = parameters
        .simulations
        .unwrap_or(if parameters.incremental { 2 } else { 24 });
    let at_first = memory.log_posterior(parameters.prior);
    let (mut best, mut worst_reward) = ((0.0, memory.clone()), f64::INFINITY);
    let mut tree = vec![Node::new(memory, None)];
    for simulation in 0..simulations {
        if run.is_cancelled() {
            break;
        }
        let mut at = select(&tree, (best.0 - worst_reward).max(0.0));
        let mut memory = tree[at].memory.clone();
        let has_changed = parameters.deletes(&mut memory, &mut run.rng) || {
            let untried = tree[at].untried.get_or_insert_with(|| {
                parameters.pool(&memory, parameters.expansion_pool, &mut run.rng)
            });
            draw(untried, &mut run.rng)
                .map(|ors| memory.substitute(ors))
                .is_some()
        };
        if has_changed {
            let child = tree.len();
            tree[at].children.push(child);
            tree.push(Node::new(memory.clone(), Some(at)));
            at = child;
        }
        let terminal = parameters.simulate(memory, run);
        let reward = terminal.log_posterior(parameters.prior) - at_first;
        for node in
            std::iter::successors(Some(at), |&node| tree[node].parent).collect::<Vec<usize>>()
        {
            tree[node].visits += 1.0;
            tree[node].rewards += reward;
        }
        worst_reward = worst_reward.min(reward);
        if reward > best.0 {
            best = (reward, terminal);
        }
        if reports {
            run.report(
                f64::from(simulation + 1) / f64::from(simulations),
                format_args!("posterior gain {:.0}", best.0),
            );
        }
    }
    best.1
}

/// Follows the upper confidence bound down to a node that can take a child, or has none.
fn select(tree: &[Node], reward_range: f64) -> usize {
    let mut at = 0;
    while !tree[at].can_widen() {
        let bound = |child: usize| {
            let Node {
                visits, rewards, ..
            } = tree[child];
            rewards / visits + EXPLORATION * reward_range * (tree[at].visits.ln() / visits).sqrt()
        };
        let Some(&child) = tree[at]
            .children
            .iter()
            .max_by(|&&a, &&b| bound(a).total_cmp(&bound(b)))
        else {
            break;
        };
        at = child;
    }
    at
}
