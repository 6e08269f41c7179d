//! The most probable trees, in order, read off a chart of best values.
//!
//! A tree is a sequence of choices from the top down. The best takes the best choice each time, and each
//! later tree leaves an earlier one at one choice (Lawler's method). Cycles need no special care.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::binary::{Binary, Item};
use super::inside::Chart;
use super::semiring::{Log, Semiring};
use crate::math::{Grammar, Node, RuleId, TerminalId, Tree};

/// Empty rules can give a short sentence a tree of any size.
const MOST_CHOICES: usize = 2_000_000;

/// Sums that differ by less are the same sum, taken in another order. Every rule costs more than this.
const ROUNDING: f64 = 1e-11;

/// An item over a span.
type Goal = (Item, usize, usize);

/// The earlier tree that a tree follows, and the position at which it takes the next choice instead.
type Departure = Option<(usize, usize)>;

#[derive(Clone, Copy)]
struct Choice {
    value: f64,
    rule: Option<RuleId>,
    children: [Option<Goal>; 2],
}

pub(super) struct BestFirst<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) binary: &'a Binary,
    pub(super) chart: &'a Chart<'a, Log<true>>,
    pub(super) words: &'a [TerminalId],
}

impl BestFirst<'_> {
    /// Up to `count` trees. `None` if there is none, or one is too large to build.
    pub(super) fn trees(&self, count: usize) -> Option<Vec<Tree>> {
        self.trees_of((self.grammar.start().index(), 0, self.words.len()), count)
    }

    /// The fewest fragments that cover the words, and of those the most probable, under one root. A word
    /// that no nonterminal derives is a fragment by itself.
    pub(super) fn cover(&self, left_out: Option<Item>) -> Option<Tree> {
        // For each end: the number of fragments, minus their log probability, and the last of them.
        let mut covers: Vec<(u32, f64, Option<Goal>)> = vec![(0, 0.0, None)];
        for end in 1..=self.words.len() {
            let found = (0..end).flat_map(|start| {
                self.chart
                    .cell(start, end)
                    .items
                    .iter()
                    .map(move |&(item, value)| (item, start, value.0))
            });
            let fragments = found.filter(|&(item, ..)| {
                item < self.grammar.nonterminals().len() && Some(item) != left_out
            });
            let options = fragments.map(|(item, start, value)| {
                (
                    covers[start].0 + 1,
                    covers[start].1 - value,
                    Some((item, start, end)),
                )
            });
            let best = options.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let bare = (covers[end - 1].0 + 1, covers[end - 1].1, None);
            covers.push(best.filter(|best| best.0 <= bare.0).unwrap_or(bare));
        }
        let (mut end, mut fragments) = (self.words.len(), Vec::new());
        while end > 0 {
            let goal = covers[end].2;
            fragments.push(match goal {
                Some(goal) => self.trees_of(goal, 1)?.pop()?.nodes().to_vec(),
                None => vec![Node::Leaf(self.words[end - 1].into())],
            });
            end = goal.map_or(end - 1, |(_, start, _)| start);
        }
        let root = Node::Group {
            label: self.grammar.start(),
            children: fragments.len() as u32,
        };
        Some(Tree::from_preorder(
            std::iter::once(root)
                .chain(fragments.into_iter().rev().flatten())
                .collect(),
        ))
    }

    fn trees_of(&self, root: Goal, count: usize) -> Option<Vec<Tree>> {
        let mut choices: FxHashMap<Goal, Vec<Choice>> = FxHashMap::default();
        let (mut trees, mut sequences): (Vec<Tree>, Vec<Vec<usize>>) = Default::default();
        // By how far below the best a tree is: as bits, since that is never negative.
        let mut agenda: BinaryHeap<Reverse<(u64, Departure)>> =
            BinaryHeap::from([Reverse((0, None))]);
        while trees.len() < count
            && let Some(Reverse((loss, departure))) = agenda.pop()
        {
            let mut ranks: Vec<usize> = departure.map_or(Vec::new(), |(earlier, at)| {
                [&sequences[earlier][..at], &[sequences[earlier][at] + 1]].concat()
            });
            let (first_free, mut nodes) = (ranks.len().saturating_sub(1), Vec::new());
            let (mut pending, mut at) = (vec![root], 0);
            while let Some(goal) = pending.pop() {
                if (self.grammar.nonterminals().len()..self.binary.symbols).contains(&goal.0) {
                    nodes.push(Node::Leaf(self.words[goal.1].into()));
                    continue;
                }
                ranks.resize(ranks.len().max(at + 1), 0);
                let options = choices
                    .entry(goal)
                    .or_insert_with(|| self.choices(goal, count));
                let choice = *options.get(ranks[at]).filter(|_| at < MOST_CHOICES)?;
                if let Some(next) = options.get(ranks[at] + 1).filter(|_| at >= first_free) {
                    agenda.push(Reverse((
                        (f64::from_bits(loss) + (choice.value - next.value)).to_bits(),
                        Some((trees.len(), at)),
                    )));
                }
                nodes.extend(choice.rule.map(Node::Rule));
                nodes.extend(
                    (choice.children[0].is_none() && goal.1 < goal.2)
                        .then(|| Node::Leaf(self.words[goal.1].into())),
                );
                pending.extend(choice.children.into_iter().rev().flatten());
                at += 1;
            }
            trees.push(Tree::from_preorder(nodes));
            sequences.push(ranks);
        }
        Some(trees)
    }

    /// The best `count` ways to begin a goal, the best first.
    fn choices(&self, (item, start, end): Goal, count: usize) -> Vec<Choice> {
        let weights = self.chart.weights;
        let mut choices: Vec<Choice> = Vec::new();
        let threshold = Cell::new(f64::NEG_INFINITY);
        let best_only = |choices: &mut Vec<Choice>| {
            choices.sort_by(|a, b| b.value.total_cmp(&a.value));
            choices.truncate(count);
        };
        let mut offer = |weight: Log<true>, rule: Option<RuleId>, children: [Option<Goal>; 2]| {
            let mut value = weight.0;
            for &(item, start, end) in children.iter().rev().flatten() {
                value += if value > threshold.get() {
                    self.chart.value(item, start, end).0
                } else {
                    0.0
                };
            }
            if value > threshold.get() {
                choices.push(Choice {
                    value,
                    rule,
                    children,
                });
                if choices.len() >= count.saturating_mul(2) - 1 {
                    best_only(&mut choices);
                    threshold.set(choices[count - 1].value);
                }
            }
        };
        let lexical = self.words[start..end]
            .first()
            .filter(|_| end == start + 1)
            .map_or(&[][..], |word| &self.binary.lexical[word.index()]);
        for &id in lexical
            .iter()
            .filter(|&&id| self.grammar.rule(id).lhs.index() == item)
        {
            offer(weights.rules[id.index()], Some(id), [None, None]);
        }
        for &id in self.binary.short_rules.get(item).into_iter().flatten() {
            let child = self
                .grammar
                .rule(id)
                .nonterminals()
                .next()
                .map(|child| (child.index(), start, end));
            offer(
                if child.is_some() || start == end {
                    weights.rules[id.index()]
                } else {
                    Log::zero()
                },
                Some(id),
                [child, None],
            );
        }
        // Most joins have no right child here, so that is looked up first, in the cells' own arrays.
        let symbols = |from: usize, to: usize| {
            if from == to {
                &weights.empty
            } else {
                &self.chart.cell(from, to).symbols
            }
        };
        let splits: Vec<(usize, &[_], &[_])> = (start..=end)
            .map(|split| (split, &symbols(start, split)[..], &symbols(split, end)[..]))
            .filter(|(.., rights)| !rights.is_empty())
            .collect();
        // The chart knows the best value, so a search for one choice ends when it meets that.
        let enough = if count == 1 {
            self.chart.value(item, start, end).0 - ROUNDING
        } else {
            f64::INFINITY
        };
        for &index in self.binary.joins_to[item]
            .iter()
            .take_while(|_| threshold.get() < enough)
        {
            let (join, weight) = (self.binary.joins[index], weights.joins[index]);
            for &(split, lefts, rights) in &splits {
                if weight.0 + rights[join.right].0 + lefts.get(join.left).map_or(0.0, |left| left.0)
                    > threshold.get()
                {
                    offer(
                        weight,
                        join.rule,
                        [
                            Some((join.left, start, split)),
                            Some((join.right, split, end)),
                        ],
                    );
                }
            }
        }
        best_only(&mut choices);
        choices
    }
}
