//! Splits nonterminals in two, by EM on the trees as they are (Petrov et al. 2006). This finds agreement that runs
//! through several rules, where no single split would gain.

use grammar_dsl::random::Generator;
use indexmap::IndexMap;
use rand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Searcher;
use super::descent::Step;
use super::moves::Move;
use crate::learners::auto::model::{Nonterminal, RuleId};

/// A rule has a weight for each choice of halves, so only so many of its children are split.
const MOST_CHILDREN: usize = 4;
/// Keeps every weight above 0.
const LEAST_COUNT: f64 = 1e-6;
/// Twins are merged back at once only for so many nats. For less, the descent may find a use for them.
const CLEAR_GAIN: f64 = 10.0;

/// How long EM runs, and the power to which it raises the weights after each pass, which hurries the halves apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    passes: usize,
    power: f64,
}

impl Pace {
    pub(super) const QUICK: Self = Self {
        passes: 16,
        power: 1.15,
    };
    /// When many nonterminals are split at once, haste lets each settle on a difference of its own.
    pub(super) const PATIENT: Self = Self {
        passes: 40,
        power: 1.0,
    };
}

/// A node that is split, or has a child that is. In a *choice* of halves, bit 0 is the node's own half, and the next
/// bits are its children's.
#[derive(Debug)]
struct Unit {
    sentence: usize,
    node: usize,
    count: f64,
    /// Where the weights of its rule's choices begin.
    weights: usize,
    /// The units of the children that are split. They come later than this one.
    children: SmallVec<[usize; MOST_CHILDREN]>,
}

#[derive(Debug, Default)]
struct Problem {
    units: Vec<Unit>,
    /// For each rule, its left-hand side and its part of `weights`.
    rules: IndexMap<RuleId, (Nonterminal, std::ops::Range<usize>), FxBuildHasher>,
    weights: Vec<f64>,
    /// For each unit, how likely all that is below it would be under each half, scaled to sum to 1.
    insides: Vec<[f64; 2]>,
    /// For each unit, the probability of each choice given the unit's own half, one unit after another from the last.
    conditionals: Vec<f64>,
}

impl Searcher<'_> {
    /// Moves about half of each nonterminal's nodes to a twin, and then merges back the twins that do not pay.
    /// Says whether any are left.
    pub(super) fn split(&mut self, chosen: &[Nonterminal], pace: Pace) -> bool {
        let sentences = self.sentences_with_any(chosen);
        let mut problem = self.problem(&sentences, chosen);
        problem.solve(pace, &mut self.rng);
        self.model.work +=
            (pace.passes * (problem.conditionals.len() / 4 + problem.weights.len())) as u64;

        let mut twins: Vec<(Nonterminal, Nonterminal)> = chosen
            .iter()
            .copied()
            .zip(self.model.fresh_nonterminals())
            .collect();
        let moved = problem.second_halves();
        let edit = self
            .model
            .edit_of_labels(&sentences, |sentence, index, node| {
                let twin = twins.iter().find(|(own, _)| *own == node.lhs);
                let twin = twin.filter(|_| moved.binary_search(&(sentence, index)).is_ok());
                Some(twin.map_or(node.lhs, |&(_, twin)| twin))
            });
        if !self.commit(edit) {
            return false;
        }
        while twins.len() > 1 && !self.is_stopped() {
            let merge =
                |(own, twin): (Nonterminal, Nonterminal)| Step::Move(Move::Merge(own, twin));
            let gains = twins.iter().map(|&pair| self.gain(&merge(pair)));
            let best = gains.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((position, _)) = best.filter(|&(_, gain)| gain > CLEAR_GAIN) else {
                break;
            };
            self.take(&merge(twins.swap_remove(position)));
        }
        true
    }

    fn problem(&mut self, sentences: &[usize], chosen: &[Nonterminal]) -> Problem {
        let mut problem = Problem::default();
        let mut unit_of: Vec<Option<usize>> = Vec::new();
        for &sentence in sentences {
            let count = f64::from(self.model.sentence(sentence).count);
            unit_of.clear();
            for (index, node) in self.model.nodes(sentence).into_iter().enumerate() {
                self.model.work += 2;
                let split_children = self.model.book[node.rule]
                    .children()
                    .filter(|child| chosen.contains(child))
                    .count();
                let parent = node
                    .parent
                    .and_then(|(parent, _)| unit_of[parent])
                    .filter(|_| chosen.contains(&node.lhs));
                let parent =
                    parent.filter(|&parent| problem.units[parent].children.len() < MOST_CHILDREN);
                if parent.is_none() && split_children == 0 {
                    unit_of.push(None);
                    continue;
                }
                let unit = problem.units.len();
                unit_of.push(Some(unit));
                if let Some(parent) = parent {
                    problem.units[parent].children.push(unit);
                }
                let (_, weights) = problem.rules.entry(node.rule).or_insert_with(|| {
                    let first = problem.weights.len();
                    problem
                        .weights
                        .resize(first + (2 << split_children.min(MOST_CHILDREN)), 0.0);
                    (node.lhs, first..problem.weights.len())
                });
                problem.units.push(Unit {
                    sentence,
                    node: index,
                    count,
                    weights: weights.start,
                    children: SmallVec::new(),
                });
            }
        }
        problem
    }
}

impl Unit {
    fn choices(&self) -> usize {
        2 << self.children.len()
    }
}

fn half_of_child(choice: usize, child: usize) -> usize {
    choice >> (child + 1) & 1
}

impl Problem {
    fn solve(&mut self, pace: Pace, rng: &mut Generator) {
        for weight in &mut self.weights {
            *weight = (2.0 * rng.random::<f64>()).exp();
        }
        self.insides = vec![[0.5; 2]; self.units.len()];
        for pass in 0..pace.passes {
            self.go_up();
            let counts = self.expected_counts();
            self.reweigh(&counts, pace.power, 2 * pass > pace.passes);
        }
        self.go_up();
    }

    fn go_up(&mut self) {
        self.conditionals.clear();
        for (index, unit) in self.units.iter().enumerate().rev() {
            let first = self.conditionals.len();
            let mut sums = [f64::MIN_POSITIVE; 2];
            for choice in 0..unit.choices() {
                let mut joint = self.weights[unit.weights + choice];
                for (position, &child) in unit.children.iter().enumerate() {
                    joint *= self.insides[child][half_of_child(choice, position)];
                }
                sums[choice & 1] += joint;
                self.conditionals.push(joint);
            }
            for (choice, joint) in self.conditionals[first..].iter_mut().enumerate() {
                *joint /= sums[choice & 1];
            }
            self.insides[index] = sums.map(|sum| sum / (sums[0] + sums[1]));
        }
    }

    /// Each unit, parents first, with its conditionals.
    fn downwards(&self) -> impl Iterator<Item = (usize, &Unit, &[f64])> {
        let mut end = self.conditionals.len();
        self.units.iter().enumerate().map(move |(index, unit)| {
            end -= unit.choices();
            (index, unit, &self.conditionals[end..end + unit.choices()])
        })
    }

    fn expected_counts(&self) -> Vec<f64> {
        let mut counts = vec![LEAST_COUNT; self.weights.len()];
        // The probability of each unit's second half. It stays 0 for one that is not split.
        let mut beliefs = vec![0.0; self.units.len()];
        for (index, unit, conditionals) in self.downwards() {
            let own = [(1.0_f64 - beliefs[index]).max(0.0), beliefs[index]];
            for (choice, conditional) in conditionals.iter().enumerate() {
                let belief = own[choice & 1] * conditional;
                counts[unit.weights + choice] += belief * unit.count;
                for (position, &child) in unit.children.iter().enumerate() {
                    beliefs[child] += belief * half_of_child(choice, position) as f64;
                }
            }
        }
        counts
    }

    /// Relative frequencies. The trees are fixed, so a rule's weights may be scaled together, which keeps them in range.
    /// If `is_sparse`, small counts shrink, since each choice that survives will be a rule to pay for.
    fn reweigh(&mut self, counts: &[f64], power: f64, is_sparse: bool) {
        let mut totals: FxHashMap<Nonterminal, [f64; 2]> = FxHashMap::default();
        for (lhs, range) in self.rules.values() {
            let total = totals.entry(*lhs).or_default();
            for (choice, count) in counts[range.clone()].iter().enumerate() {
                total[choice & 1] += count;
            }
        }
        for (lhs, range) in self.rules.values() {
            let weights = &mut self.weights[range.clone()];
            for (choice, (weight, count)) in
                weights.iter_mut().zip(&counts[range.clone()]).enumerate()
            {
                let kept = if is_sparse {
                    count / (count + 1.0)
                } else {
                    1.0
                };
                *weight = kept * count / totals[lhs][choice & 1];
            }
            let sum: f64 = weights.iter().sum();
            for weight in weights {
                *weight = (*weight / sum).powf(power);
            }
        }
    }

    /// The sentence and node of each unit that is likelier in the second half, in order.
    fn second_halves(&self) -> Vec<(usize, usize)> {
        let mut halves = vec![0; self.units.len()];
        for (index, unit, conditionals) in self.downwards() {
            let possible = (halves[index]..unit.choices()).step_by(2);
            let best = possible
                .max_by(|&a, &b| conditionals[a].total_cmp(&conditionals[b]))
                .unwrap_or(0);
            for (position, &child) in unit.children.iter().enumerate() {
                halves[child] = half_of_child(best, position);
            }
        }
        let moved = self.units.iter().zip(halves).filter(|&(_, half)| half == 1);
        moved.map(|(unit, _)| (unit.sentence, unit.node)).collect()
    }
}
