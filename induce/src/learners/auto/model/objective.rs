//! The length of a grammar and its trees, kept up to date as the counts of rules change.
//!
//! Each nonterminal's choices between its rules are coded by a Chinese restaurant process. Each distinct rule is
//! spelled once: its shape, its length, and its symbols, for which there are two more such processes.
//!
//! That code alone merges too much, and two terms correct it. A rule that recurs gets a part of its spelling back, as
//! it would get all if each sentence were predicted from the others. And each phrase rule costs more than the last,
//! which keeps a grammar to a size that a person can read.

use super::bias::Bias;
use super::change::Change;
use super::code::{
    PHRASE_SYMBOL_COST, Shape, Shapes, Tally, ln, ln_rising, rebate_for_a_symbol, recurrence,
    repeat_saving, size_cost,
};
use super::deltas::{Deltas, grown};
use super::knowledge::Knowledge;
use super::rule::{Nonterminal, RuleId, Symbol};
use super::rulebook::Rulebook;

/// What it costs to stop using a nonterminal that the user has named.
const PRICE_OF_A_NAME: f64 = 100.0;
/// What it costs to have one more nonterminal, besides its rules.
const PRICE_OF_A_NONTERMINAL: f64 = 2.0;

/// What the objective knows of one nonterminal.
#[derive(Clone, Copy, Debug, Default)]
struct Record {
    choices: Tally,
    shapes: Shapes,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Objective {
    pub(crate) bias: Bias,
    counts: Vec<u32>,
    records: Vec<Record>,
    /// How often each symbol is spelled in a rule.
    mentions: Vec<u32>,
    /// The mentions of all nonterminals, and of all words.
    mention_tallies: [Tally; 2],
    /// The most that a rule gets back for each of its symbols.
    rebate: f64,
    phrase_rules: u32,
    cost: f64,
    /// What the change that was measured last would make of the tables above.
    new_records: Deltas<Nonterminal, Record>,
    new_mentions: Deltas<Symbol, u32>,
    new_mention_tallies: [Tally; 2],
    new_phrase_rules: u32,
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

    /// How much longer the description would be after the change.
    pub(crate) fn growth(
        &mut self,
        change: &Change,
        book: &Rulebook,
        knowledge: &Knowledge,
    ) -> f64 {
        self.new_records.clear();
        self.new_mentions.clear();
        self.new_phrase_rules = self.phrase_rules;
        let mut choosing = 0.0;
        let mut spelling = 0.0;
        for (id, by) in change.iter() {
            let rule = &book[id];
            let old = self.count(id);
            let new = shifted(old, by);
            let record = self.new_records.entry(rule.lhs, rule.lhs.index(), || {
                record_of(&self.records, rule.lhs)
            });
            record.choices.shift(old, new);
            choosing += repeat_saving(old) - repeat_saving(new);

            choosing -= self.rebate * rule.rhs.len() as f64 * (recurrence(new) - recurrence(old));
            choosing += by as f64 * self.bias.cost_of_use(&rule.rhs);
            let born = i32::from(new > 0) - i32::from(old > 0);
            if born != 0 && knowledge.shape_of(rule) == Shape::Phrase {
                record.choices.closed_kinds = record.choices.closed_kinds.wrapping_add_signed(born);
            }
            if born == 0 || knowledge.is_given(id) {
                continue;
            }
            let shape = knowledge.shape_of(rule);
            if shape == Shape::Phrase {
                self.new_phrase_rules = self.new_phrase_rules.wrapping_add_signed(born);
            }
            record.shapes.shift(shape, born);
            spelling += f64::from(born) * shape.layout_cost(rule.rhs.len());
            for &symbol in &rule.rhs {
                let mentions = self.new_mentions.entry(symbol, symbol.slot(), || {
                    mentions_of(&self.mentions, symbol)
                });
                *mentions = mentions.wrapping_add_signed(born);
            }
        }

        for &(lhs, new) in self.new_records.entries() {
            let old = record_of(&self.records, lhs);
            choosing += new.choices.cost() - old.choices.cost();
            if new.shapes != old.shapes {
                spelling += new.shapes.cost() - old.shapes.cost();
            }
            let born = f64::from(new.choices.total > 0) - f64::from(old.choices.total > 0);
            // A nonterminal with one rule adds a symbol, and must not gain by that symbol's rebate.
            choosing += born * (self.rebate + PRICE_OF_A_NONTERMINAL);
            if knowledge.is_named(lhs) {
                choosing -= born * PRICE_OF_A_NAME;
            }
        }

        self.new_mention_tallies = self.mention_tallies;
        for &(symbol, new) in self.new_mentions.entries() {
            let old = mentions_of(&self.mentions, symbol);
            self.new_mention_tallies[usize::from(symbol.is_word())].shift(old, new);
            spelling += repeat_saving(old) - repeat_saving(new);
        }
        for (old, new) in self
            .mention_tallies
            .into_iter()
            .zip(self.new_mention_tallies)
        {
            if new != old {
                spelling += new.cost() - old.cost();
            }
        }
        spelling += size_cost(self.new_phrase_rules) - size_cost(self.phrase_rules);
        choosing + self.bias.spelling_weight() * spelling
    }

    pub(super) fn apply(&mut self, change: &Change, book: &Rulebook, knowledge: &Knowledge) {
        self.cost += self.growth(change, book, knowledge);
        for (id, by) in change.iter() {
            let count = grown(&mut self.counts, id.index());
            *count = shifted(*count, by);
        }
        for &(lhs, record) in self.new_records.entries() {
            *grown(&mut self.records, lhs.index()) = record;
        }
        for &(symbol, mentions) in self.new_mentions.entries() {
            *grown(&mut self.mentions, symbol.slot()) = mentions;
        }
        self.phrase_rules = self.new_phrase_rules;
        self.mention_tallies = self.new_mention_tallies;
    }

    /// About what it costs to choose one of a nonterminal's rules `times` more, if `count` of its `total` choices
    /// were that rule. A rule that is new must be spelled as well.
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
        if shape == Shape::Phrase {
            self.bias.spelling_weight()
                * (spelling + size_cost(self.phrase_rules + 1) - size_cost(self.phrase_rules))
        } else {
            self.bias.spelling_weight() * spelling - ln(record.choices.concentration())
        }
    }

    /// What each symbol after the first adds to that in a phrase.
    pub(crate) fn symbol_layout_price(&self) -> f64 {
        self.bias.spelling_weight() * PHRASE_SYMBOL_COST
    }

    /// About what it costs to spell a symbol once more, if `dropped` of its mentions go.
    pub(crate) fn symbol_price(&self, symbol: Symbol, dropped: u32) -> f64 {
        let tally = self.mention_tallies[usize::from(symbol.is_word())];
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
