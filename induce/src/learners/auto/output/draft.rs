//! The rules of the result, while those that are no part of the model are added to them.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::UNEXPLAINED;
use crate::learners::auto::input::Input;
use crate::learners::auto::model::{Model, Nonterminal, Rule, Symbol};
use crate::learners::auto::weights::{UNSEEN_COUNT, Weights};

pub(super) struct Draft<'m> {
    pub(super) input: &'m Input<'m>,
    pub(super) counts: IndexMap<Rule, f64, FxBuildHasher>,
    pub(super) start: Nonterminal,
    /// The nonterminals that get a name here, which may have to give way to one of the user's.
    pub(super) added_names: Vec<(Nonterminal, &'static str)>,
    /// The nonterminals of the user's brackets.
    pub(super) bracketed: BTreeSet<Nonterminal>,
    next_fresh: usize,
}

impl<'m> Draft<'m> {
    /// The rules of the model, and the user's rules that stay.
    pub(super) fn new(input: &'m Input<'m>, model: &Model<'_>, weights: &Weights) -> Self {
        let counts = weights
            .iter()
            .map(|(id, weight)| (model.book[id].clone(), weight))
            .collect();
        let labels = (0..model.len()).filter_map(|index| model.bracket_labels(index));
        let mut draft = Self {
            input,
            counts,
            start: Nonterminal::START,
            added_names: Vec::new(),
            bracketed: labels.flatten().collect(),
            next_fresh: model.book.nonterminal_bound().max(input.names.len()),
        };
        draft.pool_optional_variants();
        draft
    }

    /// Kept nonterminals get their empty rules back. So a rule that only leaves out one of them from another rule
    /// says nothing new, and gives its count to that rule.
    fn pool_optional_variants(&mut self) {
        let Some(saved) = &self.input.saved else {
            return;
        };
        let mut optional: Vec<Symbol> = Vec::new();
        for &id in &saved.optional {
            if let Some(index) = self.input.names.get_index_of(saved.written.name(id)) {
                optional.push(Nonterminal::from_index(index).into());
            }
        }
        // A rule has collected the counts of its own variants before a longer one takes it.
        let mut shortest_first: Vec<Rule> = self.counts.keys().cloned().collect();
        shortest_first.sort_by_key(|rule| rule.rhs.len());
        for rule in shortest_first {
            for (position, symbol) in rule.rhs.iter().enumerate() {
                if !optional.contains(symbol) {
                    continue;
                }
                let mut variant = rule.clone();
                variant.rhs.remove(position);
                if let Some(count) = self.counts.shift_remove(&variant) {
                    self.counts[&rule] += count;
                }
            }
        }
    }

    pub(super) fn fresh(&mut self) -> Nonterminal {
        self.next_fresh += 1;
        Nonterminal::from_index(self.next_fresh - 1)
    }

    /// Adds a nonterminal for whole sentences of another kind, with this share of the probability.
    pub(super) fn add_alternative(&mut self, name: &'static str, share: f64) -> Nonterminal {
        let alternative = self.fresh();
        self.added_names.push((alternative, name));
        let mut count = 1.0;
        if self.count_of_start() != 0.0 {
            // Such sentences must not turn up inside others, nor in a nonterminal that is kept.
            let is_embedded = self
                .counts
                .keys()
                .any(|rule| rule.rhs.contains(&self.start.into()));
            if is_embedded || self.input.knowledge.role(self.start).is_kept {
                self.add_new_start();
            }
            // This solves count / (the other counts + count) = share.
            count = self.count_of_start() * share / (1.0 - share);
        }
        self.counts
            .insert(Rule::new(self.start, &[alternative.into()]), count);
        alternative
    }

    fn count_of_start(&self) -> f64 {
        let start_rules = self
            .counts
            .iter()
            .filter(|(rule, _)| rule.lhs == self.start);
        start_rules.map(|(_, count)| count).sum()
    }

    /// Puts a new start symbol above the present one.
    fn add_new_start(&mut self) {
        let names = &self.input.names;
        let new_start = self.fresh();
        let free_name = ["Start", "Top", "Root"]
            .into_iter()
            .find(|name| !names.contains(*name));
        self.added_names
            .push((new_start, free_name.unwrap_or("Start")));
        if names[self.start.index()].is_empty() {
            self.added_names.push((self.start, "S"));
        }
        self.counts
            .insert(Rule::new(new_start, &[self.start.into()]), 1.0);
        self.start = new_start;
    }

    /// Lists these of `total` sentences word for word. Their weight is the share of new text that would repeat one of
    /// them. If each sentence is left out in turn, just those that occur more than once are found in the list.
    pub(super) fn add_unexplained(&mut self, sentences: &IndexMap<&[Symbol], u32>, total: u32) {
        if sentences.is_empty() {
            return;
        }
        let repeated: u32 = sentences.values().filter(|&&count| count > 1).sum();
        let share = (f64::from(repeated) + UNSEEN_COUNT) / f64::from(total + 1);
        let list = self.add_alternative(UNEXPLAINED, share);
        for (words, &count) in sentences {
            self.counts.insert(Rule::new(list, words), count.into());
        }
    }

    /// For a test that asks for it. A corpus has no such sentence.
    pub(super) fn add_empty_sentence(&mut self, total: u32) {
        let nothing = self.add_alternative("Nothing", UNSEEN_COUNT / f64::from(total + 1));
        self.counts.insert(Rule::new(nothing, &[]), 1.0);
    }
}
