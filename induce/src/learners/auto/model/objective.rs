//! The length of a grammar and its trees, kept up to date as the counts of rules change.
//!
//! Each nonterminal's choices between its rules are coded by a Chinese restaurant process. Each distinct rule is
//! spelled once: its shape, its length, and its symbols, for which there are two more such processes.
//!
//! That code alone merges too much, and two terms correct it. A rule that recurs gets a part of its spelling back, as
//! it would get all if each sentence were predicted from the others. And each phrase rule costs more than the last,
//! which keeps a grammar to a size that a person can read.
//!
//! docs/learners.md has the whole formula, and `tests` recomputes it from the trees.

use super::bias::Bias;
use super::change::Change;
use super::code::{
    PHRASE_SYMBOL_COST, Shape, Shapes, Tally, ln, ln_rising, rebate_for_a_symbol, recurrence,
    repeat_saving, size_cost,
};
use super::knowledge::Knowledge;
use super::rule::{Nonterminal, RuleId, Symbol};
use super::rulebook::Rulebook;
use super::sparse_map::{SparseMap, slot_mut};

/// What it costs to stop using a nonterminal that the user has named.
const COST_OF_LOSING_A_NAME: f64 = 100.0;
/// What it costs to have one more nonterminal, besides its rules.
const COST_OF_A_NONTERMINAL: f64 = 2.0;

/// What the objective knows of one nonterminal.
#[derive(Clone, Copy, Debug, Default)]
struct Record {
    choices: Tally,
    shapes: Shapes,
}

/// How often the rules spell nonterminals, and words. Each kind has a process of its own.
#[derive(Clone, Copy, Debug, Default)]
struct MentionTallies {
    nonterminals: Tally,
    words: Tally,
}

impl MentionTallies {
    fn of(&self, symbol: Symbol) -> Tally {
        if symbol.is_word() {
            self.words
        } else {
            self.nonterminals
        }
    }

    fn of_mut(&mut self, symbol: Symbol) -> &mut Tally {
        if symbol.is_word() {
            &mut self.words
        } else {
            &mut self.nonterminals
        }
    }
}

/// What the change that was measured last would make of the objective's tables. The maps have only what it touches.
#[derive(Clone, Debug, Default)]
struct Pending {
    records: SparseMap<Nonterminal, Record>,
    mentions: SparseMap<Symbol, u32>,
    mention_tallies: MentionTallies,
    phrase_rules: u32,
}

/// A change in cost, in two parts, because a bias waives some of the second.
#[derive(Default)]
struct CostChange {
    choosing: f64,
    spelling: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Objective {
    pub(crate) bias: Bias,
    /// How often the trees use each rule.
    counts: Vec<u32>,
    /// For each nonterminal.
    records: Vec<Record>,
    /// How often each symbol is spelled in a rule.
    mentions: Vec<u32>,
    mention_tallies: MentionTallies,
    /// The most that a rule gets back for each of its symbols.
    rebate: f64,
    phrase_rules: u32,
    cost: f64,
    pending: Pending,
}

impl Objective {
    pub(super) fn new(vocabulary_size: usize, bias: Bias) -> Self {
        Self {
            bias,
            rebate: rebate_for_a_symbol(vocabulary_size),
            ..Self::default()
        }
    }

    pub(crate) fn cost(&self) -> f64 {
        self.cost
    }

    pub(crate) fn count(&self, rule: RuleId) -> u32 {
        self.counts.get(rule.index()).copied().unwrap_or(0)
    }

    pub(crate) fn choices(&self, lhs: Nonterminal) -> Tally {
        record_of(&self.records, lhs).choices
    }

    /// How much longer the description would be after the change. The time depends only on the size of the change.
    pub(crate) fn cost_change(
        &mut self,
        change: &Change,
        book: &Rulebook,
        knowledge: &Knowledge,
    ) -> f64 {
        self.pending.records.clear();
        self.pending.mentions.clear();
        self.pending.mention_tallies = self.mention_tallies;
        self.pending.phrase_rules = self.phrase_rules;

        let mut sums = CostChange::default();
        self.measure_rules(change, book, knowledge, &mut sums);
        self.measure_nonterminals(knowledge, &mut sums);
        self.measure_mentions(&mut sums);
        sums.spelling += size_cost(self.pending.phrase_rules) - size_cost(self.phrase_rules);
        sums.choosing + self.bias.spelling_weight() * sums.spelling
    }

    /// Adds the terms of single rules, and fills in the pending records and mentions.
    fn measure_rules(
        &mut self,
        change: &Change,
        book: &Rulebook,
        knowledge: &Knowledge,
        sums: &mut CostChange,
    ) {
        for (id, by) in change.iter() {
            let rule = &book[id];
            let old = self.count(id);
            let new = shifted(old, by);
            let pending = &mut self.pending;
            let record = pending.records.entry(rule.lhs, rule.lhs.index(), || {
                record_of(&self.records, rule.lhs)
            });
            record.choices.shift(old, new);
            sums.choosing += repeat_saving(old) - repeat_saving(new);
            sums.choosing -=
                self.rebate * rule.rhs.len() as f64 * (recurrence(new) - recurrence(old));
            sums.choosing += by as f64 * self.bias.cost_of_use(&rule.rhs);

            // 1 if the rule comes into use, and -1 if it falls out of it.
            let added = i32::from(new > 0) - i32::from(old > 0);
            if added == 0 {
                continue;
            }
            let shape = knowledge.shape_of(rule);
            if shape == Shape::Phrase {
                record.choices.closed_kinds =
                    record.choices.closed_kinds.wrapping_add_signed(added);
            }
            // The user's rules need no spelling.
            if knowledge.is_given(id) {
                continue;
            }
            if shape == Shape::Phrase {
                pending.phrase_rules = pending.phrase_rules.wrapping_add_signed(added);
            }
            record.shapes.shift(shape, added);
            sums.spelling += f64::from(added) * shape.layout_cost(rule.rhs.len());
            for &symbol in &rule.rhs {
                let mentions = pending.mentions.entry(symbol, symbol.slot(), || {
                    mentions_of(&self.mentions, symbol)
                });
                *mentions = mentions.wrapping_add_signed(added);
            }
        }
    }

    /// Adds the terms of the nonterminals whose records change.
    fn measure_nonterminals(&self, knowledge: &Knowledge, sums: &mut CostChange) {
        for &(lhs, new) in self.pending.records.entries() {
            let old = record_of(&self.records, lhs);
            sums.choosing += new.choices.cost() - old.choices.cost();
            if new.shapes != old.shapes {
                sums.spelling += new.shapes.cost() - old.shapes.cost();
            }
            let added = f64::from(new.choices.total > 0) - f64::from(old.choices.total > 0);
            // A nonterminal with one rule adds a symbol, and must not gain by that symbol's rebate.
            sums.choosing += added * (self.rebate + COST_OF_A_NONTERMINAL);
            if knowledge.is_named(lhs) {
                sums.choosing -= added * COST_OF_LOSING_A_NAME;
            }
        }
    }

    /// Adds the terms of the two processes that spell symbols, and fills in their pending tallies.
    fn measure_mentions(&mut self, sums: &mut CostChange) {
        for &(symbol, new) in self.pending.mentions.entries() {
            let old = mentions_of(&self.mentions, symbol);
            self.pending.mention_tallies.of_mut(symbol).shift(old, new);
            sums.spelling += repeat_saving(old) - repeat_saving(new);
        }
        let old = self.mention_tallies;
        let new = self.pending.mention_tallies;
        if new.nonterminals != old.nonterminals {
            sums.spelling += new.nonterminals.cost() - old.nonterminals.cost();
        }
        if new.words != old.words {
            sums.spelling += new.words.cost() - old.words.cost();
        }
    }

    pub(super) fn apply(&mut self, change: &Change, book: &Rulebook, knowledge: &Knowledge) {
        self.cost += self.cost_change(change, book, knowledge);
        for (id, by) in change.iter() {
            let count = slot_mut(&mut self.counts, id.index());
            *count = shifted(*count, by);
        }
        for &(lhs, record) in self.pending.records.entries() {
            *slot_mut(&mut self.records, lhs.index()) = record;
        }
        for &(symbol, mentions) in self.pending.mentions.entries() {
            *slot_mut(&mut self.mentions, symbol.slot()) = mentions;
        }
        self.phrase_rules = self.pending.phrase_rules;
        self.mention_tallies = self.pending.mention_tallies;
    }

    /// About what it costs to choose one of a nonterminal's rules `times` more, if `count` of its `total` choices
    /// were that rule. A rule that is new must be spelled as well.
    ///
    /// The choices of a known rule have the probabilities count / total, (count + 1) / (total + 1), and so on, if the
    /// concentration a is neglected. Those of a new rule have a / (total + a), 1 / (total + a + 1), 2 / (total + a + 2),
    /// and so on. The first numerator is left to [`Self::layout_price`], since a phrase rule does not get it.
    pub(crate) fn choice_price(&self, lhs: Nonterminal, count: u32, total: u32, times: u32) -> f64 {
        if count > 0 {
            return ln_rising(total.max(count), times) - ln_rising(count, times);
        }
        let concentration = self.choices(lhs).concentration();
        ln_rising(total + concentration, times) - repeat_saving(times)
    }

    /// About what one more rule costs besides its symbols and its [`Self::choice_price`].
    pub(crate) fn layout_price(&self, lhs: Nonterminal, shape: Shape, length: usize) -> f64 {
        let record = record_of(&self.records, lhs);
        let spelling = record.shapes.cost_of_another(shape) + shape.layout_cost(length);
        let weight = self.bias.spelling_weight();
        if shape == Shape::Phrase {
            weight * (spelling + size_cost(self.phrase_rules + 1) - size_cost(self.phrase_rules))
        } else {
            weight * spelling - ln(record.choices.concentration())
        }
    }

    /// What each symbol after the first adds to that in a phrase.
    pub(crate) fn symbol_layout_price(&self) -> f64 {
        self.bias.spelling_weight() * PHRASE_SYMBOL_COST
    }

    /// About what it costs to spell a symbol once more, if `dropped` of its mentions go. Its probability is
    /// about its share of all mentions, where the concentration stands in for the mentions of a new symbol.
    pub(crate) fn symbol_price(&self, symbol: Symbol, dropped: u32) -> f64 {
        let tally = self.mention_tallies.of(symbol);
        let weight = match mentions_of(&self.mentions, symbol).saturating_sub(dropped) {
            0 => tally.concentration(),
            mentions => mentions,
        };
        self.bias.spelling_weight() * (ln(tally.total + weight) - ln(weight))
    }
}

fn record_of(records: &[Record], lhs: Nonterminal) -> Record {
    records.get(lhs.index()).copied().unwrap_or_default()
}

fn mentions_of(mentions: &[u32], symbol: Symbol) -> u32 {
    mentions.get(symbol.slot()).copied().unwrap_or(0)
}

fn shifted(count: u32, by: i64) -> u32 {
    (i64::from(count) + by) as u32
}
