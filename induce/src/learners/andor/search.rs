//! Algorithm 1: Monte Carlo tree search over grammars, one fragment to a step.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::AndOr;
use super::memory::Memory;
use super::pool::Pool;
use crate::learners::Run;

/// UCT's weight on exploring, for rewards that are scaled to the range of those seen. It was chosen by trial.
const EXPLORATION: f64 = 0.4;

/// The parameters whose defaults depend on the mode.
struct Limits {
    simulations: u32,
    /// The most steps in a simulation.
    depth: u32,
    /// The chance that a step deletes a fragment.
    deletion: f64,
}

/// The depth is that of appendix E for Geoquery. Appendix D asks for a much lower chance of deletion than on a
/// stream. That chance and the number of simulations were chosen by trial.
const BATCH: Limits = Limits {
    simulations: 24,
    depth: 60,
    deletion: 0.02,
};

/// The depth is that of appendix E, and the chance of deletion lies between its two. The search runs again at
/// every step of the stream, so it has few simulations.
const INCREMENTAL: Limits = Limits {
    simulations: 2,
    depth: 10,
    deletion: 0.15,
};

impl Limits {
    fn of(parameters: &AndOr) -> Self {
        let defaults = if parameters.incremental {
            INCREMENTAL
        } else {
            BATCH
        };
        Self {
            simulations: parameters.simulations.unwrap_or(defaults.simulations),
            depth: parameters.depth.unwrap_or(defaults.depth),
            deletion: parameters.deletion.unwrap_or(defaults.deletion),
        }
    }
}

/// Whether each simulation is reported to the monitor.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    Reported,
    /// For a search that is only one step of the run.
    Unreported,
}

/// The best grammar that a simulation ends in, or the initial one if none is better.
pub(super) fn best_memory(
    initial: Memory,
    parameters: &AndOr,
    run: &mut Run<'_>,
    progress: Progress,
) -> Memory {
    if parameters.greedy {
        return descend_greedily(initial, parameters, run);
    }
    let initial_posterior = initial.log_posterior(parameters.prior);
    let mut best = initial.clone();
    let mut best_reward = 0.0;
    let mut worst_reward = f64::INFINITY;
    let mut search = Search::new(initial, parameters);
    let simulations = search.limits.simulations;
    for simulation in 1..=simulations {
        if run.is_cancelled() {
            break;
        }
        let reward_range = (best_reward - worst_reward).max(0.0);
        let selected = search.select(reward_range);
        let expanded = search.expand(selected, &mut run.rng);
        let terminal = search.simulate(expanded, run);
        let reward = terminal.log_posterior(parameters.prior) - initial_posterior;
        search.backpropagate(expanded, reward);

        worst_reward = worst_reward.min(reward);
        if reward > best_reward {
            best_reward = reward;
            best = terminal;
        }
        if progress == Progress::Reported {
            let done = f64::from(simulation) / f64::from(simulations);
            run.report(done, format_args!("posterior gain {best_reward:.0}"));
        }
    }
    best
}

/// Substitutes the best fragment of a large pool, until there is none.
fn descend_greedily(mut memory: Memory, parameters: &AndOr, run: &mut Run<'_>) -> Memory {
    for _ in 0..parameters.depth.unwrap_or(u32::MAX) {
        let pool = Pool::new(
            &memory,
            parameters.prior,
            parameters.expansion_pool,
            &mut run.rng,
        );
        let Some(best) = pool.into_best() else { break };
        if run.is_cancelled() {
            break;
        }
        memory.substitute(best.ors);
        run.report(0.0, format_args!("{} fragments", memory.fragments.len()));
    }
    memory
}

/// A position in the search's list of nodes.
type NodeId = usize;

const ROOT: NodeId = 0;

/// A grammar in the search tree.
struct Node {
    memory: Memory,
    parent: Option<NodeId>,
    children: Vec<NodeId>,
    /// The fragments that no child has taken yet. They are sought when they are first needed.
    untried: Option<Pool>,
    visits: f64,
    /// The sum of the rewards of those visits.
    rewards: f64,
}

impl Node {
    fn new(memory: Memory, parent: Option<NodeId>) -> Self {
        Self {
            memory,
            parent,
            children: Vec::new(),
            untried: None,
            visits: 0.0,
            rewards: 0.0,
        }
    }

    /// Progressive widening: a node has about as many children as the square root of its visits. If it took all
    /// its children first, so few simulations would never leave the root.
    fn can_take_a_child(&self) -> bool {
        let is_exhausted = self.untried.as_ref().is_some_and(Pool::is_empty);
        !is_exhausted && self.children.len().pow(2) as f64 <= self.visits
    }
}

struct Search<'a> {
    parameters: &'a AndOr,
    limits: Limits,
    nodes: Vec<Node>,
}

impl<'a> Search<'a> {
    fn new(initial: Memory, parameters: &'a AndOr) -> Self {
        Self {
            parameters,
            limits: Limits::of(parameters),
            nodes: vec![Node::new(initial, None)],
        }
    }

    /// UCT-Select: follows the upper confidence bound down to a node that can take a child, or has none.
    fn select(&self, reward_range: f64) -> NodeId {
        let mut id = ROOT;
        while !self.nodes[id].can_take_a_child() {
            let parent = &self.nodes[id];
            let bound = |&child: &NodeId| {
                let child = &self.nodes[child];
                let mean_reward = child.rewards / child.visits;
                let uncertainty = (parent.visits.ln() / child.visits).sqrt();
                mean_reward + EXPLORATION * reward_range * uncertainty
            };
            let children = parent.children.iter();
            match children.max_by(|a, b| bound(a).total_cmp(&bound(b))) {
                Some(&child) => id = child,
                None => break,
            }
        }
        id
    }

    /// Expand: gives a node a child that has one fragment less or more, and returns the child. If the node's
    /// grammar is terminal, it returns the node itself.
    fn expand(&mut self, parent: NodeId, rng: &mut impl Rng) -> NodeId {
        let mut memory = self.nodes[parent].memory.clone();
        if !self.delete_by_chance(&mut memory, rng) {
            let AndOr {
                prior,
                expansion_pool,
                ..
            } = *self.parameters;
            let untried = &mut self.nodes[parent].untried;
            let pool =
                untried.get_or_insert_with(|| Pool::new(&memory, prior, expansion_pool, rng));
            let Some(drawn) = pool.draw(rng) else {
                return parent;
            };
            memory.substitute(drawn.ors);
        }
        let child = self.nodes.len();
        self.nodes.push(Node::new(memory, Some(parent)));
        self.nodes[parent].children.push(child);
        child
    }

    /// Simulate: takes random steps from a node's grammar, until that is terminal or the depth is reached.
    fn simulate(&self, from: NodeId, run: &mut Run<'_>) -> Memory {
        let AndOr {
            prior,
            simulation_pool,
            expansion_pool,
            ..
        } = *self.parameters;
        let mut memory = self.nodes[from].memory.clone();
        for _ in 0..self.limits.depth {
            if run.is_cancelled() {
                break;
            }
            if self.delete_by_chance(&mut memory, &mut run.rng) {
                continue;
            }
            let mut pool = Pool::new(&memory, prior, simulation_pool, &mut run.rng);
            // So small a pool is often empty by chance, so the larger one decides that a grammar is terminal.
            if pool.is_empty() {
                pool = Pool::new(&memory, prior, expansion_pool, &mut run.rng);
            }
            let Some(drawn) = pool.draw(&mut run.rng) else {
                break;
            };
            memory.substitute(drawn.ors);
        }
        memory
    }

    /// Credits a node and its ancestors with a simulation.
    fn backpropagate(&mut self, from: NodeId, reward: f64) {
        let mut next = Some(from);
        while let Some(id) = next {
            let node = &mut self.nodes[id];
            node.visits += 1.0;
            node.rewards += reward;
            next = node.parent;
        }
    }

    /// Appendix D: with the chance of a deletion, deletes a random fragment. Returns whether it did.
    fn delete_by_chance(&self, memory: &mut Memory, rng: &mut impl Rng) -> bool {
        if !rng.random_bool(self.limits.deletion) {
            return false;
        }
        let Some(&position) = memory.deletable().choose(rng) else {
            return false;
        };
        memory.delete(position);
        true
    }
}
