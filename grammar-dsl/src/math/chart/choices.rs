//! The best ways to begin a tree, worked out again from a chart of best values.
//!
//! The chart keeps no back-pointers, which leaves the kernels a bare maximum to compute. Few of its
//! entries are in any tree that is asked for, and only those have their rules and splits tried
//! again.

use super::binary::Item;
use super::cells::Chart;
use super::prepared::Prepared;
use super::semiring::Viterbi;
use super::weights::LEAST_RULE_COST;
use crate::math::{RuleId, TerminalId};

/// Sums that differ by less are taken for the same sum, added in another order.
const ROUNDING: f64 = 1e-11;

// Otherwise a needless trip round a unary cycle could pass for the best choice, again and again.
const _: () = assert!(ROUNDING < LEAST_RULE_COST);

/// An item over a span, for which a tree is wanted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Goal {
    pub(super) item: Item,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// The top of a tree for a goal: a rule, and the goals of its children.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The log probability of the best tree that begins this way.
    pub(super) value: f64,
    /// There is none if the goal is a prefix.
    pub(super) rule: Option<RuleId>,
    /// From left to right. A unary rule has only the first. Lexical and empty rules have neither.
    pub(super) children: [Option<Goal>; 2],
}

/// All the trees of one sentence, packed in its chart.
#[derive(Clone, Copy)]
pub(super) struct Forest<'a> {
    pub(super) prepared: Prepared<'a>,
    pub(super) chart: &'a Chart<'a, Viterbi>,
    pub(super) words: &'a [TerminalId],
}

/// A point at which a span divides, with the values of the symbols on each side.
struct Split<'a> {
    position: usize,
    lefts: &'a [Viterbi],
    rights: &'a [Viterbi],
}

impl<'a> Forest<'a> {
    /// The start symbol over the whole sentence.
    pub(super) fn root(&self) -> Goal {
        Goal {
            item: self.prepared.grammar.start().index(),
            start: 0,
            end: self.words.len(),
        }
    }

    /// The best `count` choices for a goal, the best first. `count` is at least 1.
    pub(super) fn best_choices(&self, goal: Goal, count: usize) -> Vec<Choice> {
        let mut best = BestChoices::new(self.chart, count);
        self.offer_lexical_rules(goal, &mut best);
        self.offer_unary_and_empty_rules(goal, &mut best);
        self.offer_binary_rules(goal, &mut best);
        best.into_sorted()
    }

    fn offer_lexical_rules(&self, goal: Goal, best: &mut BestChoices<'_>) {
        let Prepared {
            grammar, binary, ..
        } = self.prepared;
        let [word] = self.words[goal.start..goal.end] else {
            return;
        };
        for &id in &binary.lexical_rules[word.index()] {
            if grammar.rule(id).lhs.index() == goal.item {
                best.offer(self.chart.weights.rules[id.index()], Some(id), [None, None]);
            }
        }
    }

    fn offer_unary_and_empty_rules(&self, goal: Goal, best: &mut BestChoices<'_>) {
        let Prepared {
            grammar, binary, ..
        } = self.prepared;
        for &id in binary.unary_and_empty_rules(goal.item) {
            let weight = self.chart.weights.rules[id.index()];
            if let Some(child) = grammar.rule(id).nonterminals().next() {
                let item = child.index();
                best.offer(weight, Some(id), [Some(Goal { item, ..goal }), None]);
            } else if goal.start == goal.end {
                best.offer(weight, Some(id), [None, None]);
            }
        }
    }

    fn offer_binary_rules(&self, goal: Goal, best: &mut BestChoices<'_>) {
        let binary = self.prepared.binary;
        let splits = self.splits(goal);
        // The chart knows the best value, so a search for one choice ends when it meets that.
        let good_enough = if best.count == 1 {
            self.chart.value(goal.item, goal.start, goal.end).0 - ROUNDING
        } else {
            f64::INFINITY
        };
        for &index in &binary.rules_by_parent[goal.item] {
            if best.threshold >= good_enough {
                break;
            }
            let rule = binary.rules[index];
            let weight = self.chart.weights.binary_rules[index];
            for split in &splits {
                // Most splits fail on values that need no search. A left child that is not in the
                // array, such as a prefix, counts as 0 here, and no log probability is above that.
                let left_bound = split.lefts.get(rule.left).map_or(0.0, |left| left.0);
                let upper_bound = weight.0 + split.rights[rule.right].0 + left_bound;
                if upper_bound > best.threshold {
                    let left = Goal {
                        item: rule.left,
                        start: goal.start,
                        end: split.position,
                    };
                    let right = Goal {
                        item: rule.right,
                        start: split.position,
                        end: goal.end,
                    };
                    best.offer(weight, rule.original, [Some(left), Some(right)]);
                }
            }
        }
    }

    /// The splits that have some symbol on their right. Either side may be empty.
    fn splits(&self, goal: Goal) -> Vec<Split<'a>> {
        let mut splits = Vec::new();
        for position in goal.start..=goal.end {
            let rights = self.symbol_values(position, goal.end);
            if !rights.is_empty() {
                splits.push(Split {
                    position,
                    lefts: self.symbol_values(goal.start, position),
                    rights,
                });
            }
        }
        splits
    }

    #[inline]
    fn symbol_values(&self, start: usize, end: usize) -> &'a [Viterbi] {
        if start == end {
            &self.chart.weights.empty
        } else {
            &self.chart.cell(start, end).symbols
        }
    }
}

/// Keeps the best `count` of the choices that it is offered. Of equal ones, it keeps the earliest.
struct BestChoices<'a> {
    chart: &'a Chart<'a, Viterbi>,
    count: usize,
    choices: Vec<Choice>,
    /// Minus infinity, or a value that `count` of the choices reach. A new choice must beat it.
    threshold: f64,
}

impl<'a> BestChoices<'a> {
    fn new(chart: &'a Chart<'a, Viterbi>, count: usize) -> Self {
        Self {
            chart,
            count,
            choices: Vec::new(),
            threshold: f64::NEG_INFINITY,
        }
    }

    fn offer(&mut self, weight: Viterbi, rule: Option<RuleId>, children: [Option<Goal>; 2]) {
        // Each child can only lower the value. The right one goes first, as it needs no search.
        let mut value = weight.0;
        for child in children.iter().rev().flatten() {
            if value <= self.threshold {
                return;
            }
            value += self.chart.value(child.item, child.start, child.end).0;
        }
        if value <= self.threshold {
            return;
        }
        self.choices.push(Choice {
            value,
            rule,
            children,
        });
        // The list grows to about twice its size between sorts, so that many choices share each.
        if self.choices.len() >= self.count.saturating_mul(2) - 1 {
            self.keep_the_best();
            self.threshold = self.choices[self.count - 1].value;
        }
    }

    fn keep_the_best(&mut self) {
        self.choices.sort_by(|a, b| b.value.total_cmp(&a.value));
        self.choices.truncate(self.count);
    }

    fn into_sorted(mut self) -> Vec<Choice> {
        self.keep_the_best();
        self.choices
    }
}
