//! EM on fixed trees, in which each node of some nonterminals belongs to one of two hidden halves (Petrov et al. 2006).
//!
//! An *assignment* gives a half to a node and to each of its split children: bit 0 is the node's own half, and the
//! next bits are its children's. A rule has a weight w(a) for each assignment a. With the shapes of the trees known,
//! inside-outside takes one pass up and one down:
//!
//! - Up: joint(a) = w(a) times each child's inside(its half in a), and inside(h) is the sum of joint(a) over the a in
//!   which the node has half h. Dividing the two gives the conditional, P(a | the node's half, all below it).
//! - Down: P(a) = P(the node's half) times that conditional. Sums of these are the probabilities of the children's
//!   halves, and the expected counts of the assignments.

use std::ops::Range;

use grammar_dsl::random::Generator;
use indexmap::IndexMap;
use rand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::learners::auto::model::{Model, Node, NodeId, Nonterminal, RuleId};

/// The assignments of a rule double with each split child, so only so many of its children are split.
const MOST_CHILDREN: usize = 4;
/// Keeps every weight above 0.
const LEAST_COUNT: f64 = 1e-6;
/// The logarithms of the first weights are random up to this, since EM cannot tell equal halves apart.
const FIRST_SPREAD: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    passes: usize,
    /// The weights are raised to this power after each pass. Above 1, the halves move apart sooner.
    power: f64,
}

impl Schedule {
    pub(super) const QUICK: Self = Self {
        passes: 16,
        power: 1.15,
    };
    /// For splitting many nonterminals at once. With a higher power, each would settle on a difference of its own,
    /// before it could agree with the others.
    pub(super) const SLOW: Self = Self {
        passes: 40,
        power: 1.0,
    };
}

/// A node that is split, or has a child that is.
#[derive(Debug)]
struct LatentNode {
    id: NodeId,
    /// How often its sentence occurs.
    count: f64,
    /// Where the weights of its rule begin.
    first_weight: usize,
    /// The children that are split, as indices of latent nodes. They come later than this one.
    children: SmallVec<[usize; MOST_CHILDREN]>,
}

impl LatentNode {
    fn assignments(&self) -> usize {
        assignment_count(self.children.len())
    }
}

fn assignment_count(split_children: usize) -> usize {
    2 << split_children
}

fn own_half(assignment: usize) -> usize {
    assignment & 1
}

fn half_of_child(assignment: usize, child: usize) -> usize {
    (assignment >> (child + 1)) & 1
}

#[derive(Debug)]
struct LatentRule {
    lhs: Nonterminal,
    /// Its part of all weights.
    weights: Range<usize>,
}

#[derive(Debug, Default)]
pub(super) struct LatentTrees {
    /// In pre-order, one sentence after another.
    nodes: Vec<LatentNode>,
    rules: IndexMap<RuleId, LatentRule, FxBuildHasher>,
    weights: Vec<f64>,
    /// For each node, the inside probability of each half. They are scaled to sum to 1, which changes no conditional.
    insides: Vec<[f64; 2]>,
    /// The conditional of each assignment of each node, with the last node first.
    conditionals: Vec<f64>,
    pub(super) work: u64,
}

impl LatentTrees {
    /// The trees of these sentences, which are in ascending order, with the `split` nonterminals in two halves.
    pub(super) fn new(model: &Model<'_>, sentences: &[usize], split: &[Nonterminal]) -> Self {
        let mut trees = Self::default();
        for &sentence in sentences {
            trees.add_tree(model, sentence, split);
        }
        trees
    }

    fn add_tree(&mut self, model: &Model<'_>, sentence: usize, split: &[Nonterminal]) {
        let count = f64::from(model.sentence(sentence).count);
        let nodes = model.nodes(sentence);
        self.work += 2 * nodes.len() as u64;
        let mut latent_indices: Vec<Option<usize>> = vec![None; nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            let children = model.book[node.rule].children();
            let split_children = children.filter(|child| split.contains(child)).count();
            let parent = node
                .parent_index()
                .and_then(|parent| latent_indices[parent]);
            if let Some(parent) = parent
                && split.contains(&node.lhs)
                && self.nodes[parent].children.len() < MOST_CHILDREN
            {
                let own = self.nodes.len();
                self.nodes[parent].children.push(own);
            } else if split_children == 0 {
                continue;
            }
            latent_indices[index] = Some(self.nodes.len());
            let first_weight = self.first_weight_of(node, split_children.min(MOST_CHILDREN));
            self.nodes.push(LatentNode {
                id: NodeId { sentence, index },
                count,
                first_weight,
                children: SmallVec::new(),
            });
        }
    }

    /// Makes room for the weights of a node's rule when it is first met.
    fn first_weight_of(&mut self, node: &Node, split_children: usize) -> usize {
        let rule = self.rules.entry(node.rule).or_insert_with(|| {
            let first = self.weights.len();
            let end = first + assignment_count(split_children);
            self.weights.resize(end, 0.0);
            LatentRule {
                lhs: node.lhs,
                weights: first..end,
            }
        });
        rule.weights.start
    }

    pub(super) fn train(&mut self, schedule: Schedule, rng: &mut Generator) {
        for weight in &mut self.weights {
            *weight = (FIRST_SPREAD * rng.random::<f64>()).exp();
        }
        self.insides = vec![[0.5; 2]; self.nodes.len()];
        for pass in 0..schedule.passes {
            self.compute_insides();
            let counts = self.expected_counts();
            let is_late = 2 * pass > schedule.passes;
            self.reestimate(&counts, schedule.power, is_late);
        }
        self.compute_insides();
        let work_of_a_pass = self.conditionals.len() / 4 + self.weights.len();
        self.work += (schedule.passes * work_of_a_pass) as u64;
    }

    /// The pass up, which also leaves the conditionals.
    fn compute_insides(&mut self) {
        self.conditionals.clear();
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let first = self.conditionals.len();
            // Above 0, so that they can be divided by.
            let mut sums = [f64::MIN_POSITIVE; 2];
            for assignment in 0..node.assignments() {
                let mut joint = self.weights[node.first_weight + assignment];
                for (position, &child) in node.children.iter().enumerate() {
                    joint *= self.insides[child][half_of_child(assignment, position)];
                }
                sums[own_half(assignment)] += joint;
                self.conditionals.push(joint);
            }
            for (assignment, joint) in self.conditionals[first..].iter_mut().enumerate() {
                *joint /= sums[own_half(assignment)];
            }
            self.insides[index] = sums.map(|sum| sum / (sums[0] + sums[1]));
        }
    }

    /// Each node with its conditionals, parents first.
    fn downwards(&self) -> impl Iterator<Item = (&LatentNode, &[f64])> {
        let mut start = self.conditionals.len();
        self.nodes.iter().map(move |node| {
            start -= node.assignments();
            (node, &self.conditionals[start..start + node.assignments()])
        })
    }

    /// The pass down. The counts are in the order of the weights.
    fn expected_counts(&self) -> Vec<f64> {
        let mut counts = vec![LEAST_COUNT; self.weights.len()];
        // The probability of each node's second half. It stays 0 for one that is not split.
        let mut in_second_half = vec![0.0_f64; self.nodes.len()];
        for (index, (node, conditionals)) in self.downwards().enumerate() {
            let of_halves = [
                (1.0 - in_second_half[index]).max(0.0),
                in_second_half[index],
            ];
            for (assignment, conditional) in conditionals.iter().enumerate() {
                let probability = of_halves[own_half(assignment)] * conditional;
                counts[node.first_weight + assignment] += probability * node.count;
                for (position, &child) in node.children.iter().enumerate() {
                    in_second_half[child] +=
                        probability * half_of_child(assignment, position) as f64;
                }
            }
        }
        counts
    }

    /// Sets the weights to relative frequencies. With `shrinks_small_counts`, a count c is scaled by c / (c + 1), since
    /// each assignment that survives will be a rule to pay for.
    fn reestimate(&mut self, counts: &[f64], power: f64, shrinks_small_counts: bool) {
        let mut totals: FxHashMap<Nonterminal, [f64; 2]> = FxHashMap::default();
        for rule in self.rules.values() {
            let total = totals.entry(rule.lhs).or_default();
            for (assignment, count) in counts[rule.weights.clone()].iter().enumerate() {
                total[own_half(assignment)] += count;
            }
        }
        for rule in self.rules.values() {
            let total = totals[&rule.lhs];
            let weights = &mut self.weights[rule.weights.clone()];
            for (assignment, count) in counts[rule.weights.clone()].iter().enumerate() {
                let share_kept = if shrinks_small_counts {
                    count / (count + 1.0)
                } else {
                    1.0
                };
                weights[assignment] = share_kept * count / total[own_half(assignment)];
            }
            // The trees are fixed, so scaling a rule's weights together changes no conditional. It keeps them in range.
            let sum: f64 = weights.iter().sum();
            for weight in weights {
                *weight = (*weight / sum).powf(power);
            }
        }
    }

    /// In ascending order. From the root down, each node takes the likeliest assignment that has the half which its
    /// parent gave it.
    pub(super) fn nodes_in_second_half(&self) -> Vec<NodeId> {
        let mut halves = vec![0; self.nodes.len()];
        let mut in_second_half = Vec::new();
        for (index, (node, conditionals)) in self.downwards().enumerate() {
            if halves[index] == 1 {
                in_second_half.push(node.id);
            }
            let possible =
                (0..node.assignments()).filter(|&assignment| own_half(assignment) == halves[index]);
            let best = possible
                .max_by(|&a, &b| conditionals[a].total_cmp(&conditionals[b]))
                .unwrap_or(0);
            for (position, &child) in node.children.iter().enumerate() {
                halves[child] = half_of_child(best, position);
            }
        }
        in_second_half
    }
}
