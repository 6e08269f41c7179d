//! Ways out of a local optimum. Each takes part of the grammar apart, for the next descent to rebuild.

use grammar_dsl::random::Generator;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::budget::Budget;
use super::model::{Change, Model};
use super::proposals::ideas;
use super::split::{self, Pace};
use super::trees::{Sentences, Trees};
use crate::learners::common::rules::{Rule, Sym};

struct Kick<'a> {
    model: &'a Model,
    trees: &'a Trees,
    rng: &'a mut Generator,
    budget: &'a mut Budget,
}

/// The counts after a random kick. `trees` are those of the sentences under `model`.
pub(super) fn kicked(
    model: &Model,
    trees: &Trees,
    sentences: &Sentences,
    rng: &mut Generator,
    budget: &mut Budget,
) -> Change {
    budget.spend(2 * trees.nodes.len());
    // A grammar with a back-off has too many nonterminals to split them all.
    let kinds = if model.is_plain() { 9 } else { 8 };
    let (kind, several) = (rng.random_range(0..kinds), rng.random_range(2..=4));
    let mut kick = Kick { model, trees, rng, budget };
    match kind {
        0 => kick.dissolve_nonterminals(1),
        1 => kick.dissolve_nonterminals(several),
        2 => kick.dissolve_rules(),
        3 => kick.dissolve_around_rare_rules(),
        4 => kick.split_some(),
        5 => kick.force_moves(1),
        6 => kick.force_moves(several - 1),
        7 => kick.parse_without_some_rules(sentences),
        _ => kick.split_all(),
    }
}

impl Kick<'_> {
    /// The nodes at these positions give their children to their parents.
    fn dissolve(&self, goes: impl Fn(usize) -> bool) -> Change {
        self.trees.counts(|position| {
            Some(self.trees.nodes[position].symbol).filter(|&symbol| !goes(position) || self.model.is_given(symbol))
        })
    }

    fn dissolve_nonterminals(&mut self, count: usize) -> Change {
        let chosen = self.related(count);
        self.dissolve(|position| chosen.contains(&self.trees.nodes[position].symbol))
    }

    /// Some rules of one nonterminal.
    fn dissolve_rules(&mut self) -> Change {
        let lhs = self.related(1);
        let goes: Vec<bool> =
            self.trees.rules.iter().map(|rule| lhs.contains(&rule[0]) && self.rng.random_bool(0.4)).collect();
        self.dissolve(|position| self.trees.nodes[position].rule.is_some_and(|rule| goes[rule as usize]))
    }

    /// All that is above a rare rule, and a few levels below that.
    fn dissolve_around_rare_rules(&mut self) -> Change {
        let (nodes, rare, depth) = (&self.trees.nodes, self.rng.random_range(1..=6), self.rng.random_range(0..3));
        let is_rare: Vec<bool> =
            self.trees.rules.iter().map(|rule| self.model.count(rule) <= rare && self.rng.random_bool(0.7)).collect();
        let mut distances: Vec<u32> = nodes
            .iter()
            .map(|node| if node.rule.is_some_and(|rule| is_rare[rule as usize]) { 0 } else { u32::MAX })
            .collect();
        for (position, node) in nodes.iter().enumerate().rev() {
            distances[node.parent as usize] = distances[node.parent as usize].min(distances[position]);
        }
        for (position, node) in nodes.iter().enumerate() {
            distances[position] = distances[position].min(distances[node.parent as usize].saturating_add(1));
        }
        self.dissolve(|position| distances[position] <= depth)
    }

    fn split_some(&mut self) -> Change {
        let count = self.rng.random_range(1..=8);
        let chosen = self.related(count);
        self.split(&chosen, Pace::QUICK)
    }

    /// Agreement can run through more nonterminals than a random choice would hit. The descent merges the rest again.
    fn split_all(&mut self) -> Change {
        let used = self.model.rules().flat_map(|(rule, _)| rule[1..].iter().copied());
        let mut all: Vec<Sym> = used.filter(|&symbol| symbol > self.model.start()).collect();
        all.sort_unstable();
        all.dedup();
        self.split(&all, Pace::PATIENT)
    }

    fn split(&mut self, chosen: &[Sym], pace: Pace) -> Change {
        let is_second = split::halves(self.trees, |symbol| chosen.contains(&symbol), pace, self.rng, self.budget);
        self.trees.counts(|position| {
            let symbol = self.trees.nodes[position].symbol;
            let twin = chosen.iter().position(|&other| other == symbol).filter(|_| is_second[position]);
            Some(twin.map_or(symbol, |offset| self.model.fresh() + offset as Sym))
        })
    }

    /// Moves that lose, but are the best of a few.
    fn force_moves(&mut self, count: usize) -> Change {
        let mut model = self.model.clone();
        for _ in 0..count {
            let ideas = ideas(&model, 3);
            let moves = ideas.choose_multiple(self.rng, 12).flat_map(|(_, idea)| idea.moves(&model));
            let changes: Vec<Change> = moves.filter_map(|candidate| candidate.change(&model)).collect();
            self.budget.spend(12 * model.size());
            if let Some(change) =
                changes.choose_multiple(self.rng, 4).max_by(|a, b| model.gain(a).total_cmp(&model.gain(b)))
            {
                model.apply(change);
            }
        }
        model.counts()
    }

    /// Takes away some or all phrases of a nonterminal, so that the sentences must make do with the rest.
    fn parse_without_some_rules(&mut self, sentences: &Sentences) -> Change {
        let (rules, mut counts): (Vec<(&Rule, u32)>, Change) = (self.model.rules().collect(), self.model.counts());
        let lhs = rules[self.rng.random_range(0..rules.len())].0[0];
        let share = if self.model.is_given(lhs) || self.rng.random() { 0.3 } else { 1.0 };
        for &(rule, count) in
            rules.iter().filter(|(rule, _)| rule[0] == lhs && rule.len() > 2 && self.rng.random_bool(share))
        {
            counts.add(rule, -i64::from(count));
        }
        Trees::of(&self.model.with_counts(&counts, self.model.spelling()), sentences, self.budget).plain_counts()
    }

    /// Up to `count` nonterminals, each in a rule with an earlier one. One with many rules is more likely.
    fn related(&mut self, count: usize) -> Vec<Sym> {
        let (model, mut chosen): (&Model, Vec<Sym>) = (self.model, Vec::new());
        for _ in 0..4 * count {
            let near: Vec<(&Rule, u32)> = chosen
                .choose(self.rng)
                .map_or_else(|| model.rules().collect(), |&known| model.rules_mentioning(known).collect());
            let symbols = near.choose(self.rng).into_iter().flat_map(|(rule, _)| rule.iter().copied());
            let new: Vec<Sym> = symbols.filter(|&symbol| !model.is_word(symbol) && !chosen.contains(&symbol)).collect();
            let is_used = |symbol: &&Sym| model.rules_mentioning(**symbol).any(|(rule, _)| rule[1..].contains(symbol));
            chosen.extend(new.choose(self.rng).filter(is_used).filter(|_| chosen.len() < count));
        }
        chosen
    }
}
