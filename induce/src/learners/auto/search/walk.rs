//! A row of kicks, each mended and then kept or taken back.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::kicks::Kick;
use super::{LEAST_GAIN, Searcher};
use crate::learners::auto::model::{Checkpoint, Model, RuleId};

/// A walk has so many kicks for each phrase rule or nonterminal, and so many more.
const KICKS_FOR_A_RULE: usize = 6;
const MORE_KICKS: usize = 50;
/// A rejected sentence is taken out by the best of so many kicks. Giving up sentences of the corpus is dear then.
const KICKS_FOR_A_REJECTION: usize = 480;
const ESCAPE_FACTOR_FOR_A_REJECTION: f64 = 3.0;
/// The work that one kick and its mending may take.
const MOST_FOR_A_KICK: u64 = 5_000_000;
/// A kick counts as at least this much work, so that a kind which cannot apply does not take every turn.
const LEAST_FOR_A_KICK: u64 = 10_000;
/// Splitting all nonterminals takes about this much work for each sentence, so it waits until others have had theirs.
const SPLITTING_FOR_A_SENTENCE: u64 = 600;
/// A kick that loses more nats than this is mended the less often, the more it loses.
const USUAL_DAMAGE: f64 = 100.0;
/// The share of kicks after which the removed rules may not come back.
const TABU_SHARE: f64 = 0.7;
/// A result within so many nats of being kept is worth the moves that need the trees.
const NEAR: f64 = 20.0;

impl Searcher<'_> {
    /// Makes a few kicks for each rule, within a range of work. A result that loses is kept with the probability
    /// exp(-loss / temperature).
    pub(super) fn walk(&mut self, least_work: u64, most_work: u64, temperature: f64) {
        let started = self.model.work;
        let book = &self.model.book;
        let size: usize = book
            .nonterminals()
            .map(|lhs| book.phrase_rules(lhs).len() + 1)
            .sum();
        for kicks in 0.. {
            let work = self.model.work - started;
            let is_enough = kicks >= KICKS_FOR_A_RULE * size + MORE_KICKS && work >= least_work;
            if is_enough || work >= most_work || self.interruption.has_come() {
                return;
            }
            let kind = self.next_kind();
            let bound = self.model.cost() - temperature * (1.0 - self.rng.random::<f64>()).ln();
            let checkpoint = self.model.checkpoint();
            self.try_kick(Kick::SHARES[kind].0, bound, checkpoint);
            if self.model.cost() < bound {
                self.model.forget_past();
            } else {
                self.model.roll_back(checkpoint);
            }
            self.model.work += 1;
            self.spent[kind] += (self.model.work - started - work).max(LEAST_FOR_A_KICK);
        }
    }

    /// Takes out the rejected sentences one by one, each by the best of many kicks. A walk would keep the first kick
    /// that does it, whatever else that destroys.
    pub(super) fn take_out_rejected(&mut self) {
        let escape_factor = self.model.escape_factor;
        self.model.escape_factor = ESCAPE_FACTOR_FOR_A_REJECTION;
        while !self.model.violations().is_empty() && !self.interruption.has_come() {
            let violations = self.model.violations().len();
            let mut best: Option<(f64, Model<'_>)> = None;
            for (kick, _) in Kick::SHARES
                .into_iter()
                .filter(|(kick, _)| *kick != Kick::SplitAll)
                .cycle()
                .take(KICKS_FOR_A_REJECTION)
            {
                let before = self.model.cost_of_corpus();
                let checkpoint = self.model.checkpoint();
                self.try_kick(kick, self.model.cost() - NEAR, checkpoint);
                let gone = violations.saturating_sub(self.model.violations().len());
                let loss_for_each = (self.model.cost_of_corpus() - before) / gone.max(1) as f64;
                if gone > 0
                    && best
                        .as_ref()
                        .is_none_or(|(least, _)| loss_for_each < *least)
                {
                    best = Some((loss_for_each, self.model.clone()));
                }
                self.model.roll_back(checkpoint);
            }
            let Some((_, mut model)) = best else { break };
            model.work = self.model.work;
            model.forget_past();
            self.model = model;
        }
        self.model.escape_factor = escape_factor;
    }

    /// The kind of kick that is furthest behind its share of the work.
    fn next_kind(&self) -> usize {
        let progress = |&kind: &usize| {
            let (kick, share) = Kick::SHARES[kind];
            let advance = if kick == Kick::SplitAll {
                SPLITTING_FOR_A_SENTENCE * self.model.len() as u64
            } else {
                0
            };
            (self.spent[kind] + advance) as f64 / share
        };
        (0..Kick::SHARES.len())
            .min_by(|a, b| progress(a).total_cmp(&progress(b)))
            .unwrap_or(0)
    }

    fn try_kick(&mut self, kick: Kick, bound: f64, checkpoint: Checkpoint) {
        let before = self.model.cost();
        self.begin(MOST_FOR_A_KICK);
        self.model.news = Default::default();
        if self
            .random_rule()
            .and_then(|rule| self.kick(kick, rule))
            .is_none()
        {
            return;
        }
        // Splitting everything always does much damage, and most of it has to be undone.
        if kick != Kick::SplitAll {
            if (self.model.cost() - before) * self.rng.random::<f64>() > USUAL_DAMAGE {
                return;
            }
            self.options.is_tabu = self.rng.random_bool(TABU_SHARE);
        }
        self.options.removed = self.model.news.died.clone();
        self.options.cost_before = Some(before);
        self.options.noise = self.rng.random();
        self.descend();
        if !self.is_undone() && self.model.cost() < bound + NEAR {
            self.polish(checkpoint);
        }
    }

    /// Whether the descent has only undone the kick.
    pub(super) fn is_undone(&self) -> bool {
        self.options
            .cost_before
            .is_some_and(|before| (self.model.cost() - before).abs() < LEAST_GAIN)
    }

    /// The moves that need the trees, around what has changed.
    fn polish(&mut self, checkpoint: Checkpoint) {
        let mut recent = std::mem::take(&mut self.recent);
        recent.retain(|&rule| self.model.count(rule) > 0);
        self.improve_sites(&recent);
        for index in self.model.changed_since(checkpoint) {
            let derivation = self.model.derivation(index);
            let is_rare = |rule: &RuleId| self.model.count(*rule) <= 2 && recent.contains(rule);
            if derivation.iter().any(is_rare) && !self.is_stopped() {
                self.improve_sentence(index);
            }
        }
        self.descend();
    }

    /// One that a rejected sentence needs, if there is such a sentence. Otherwise mostly a phrase rule, since a few large classes can have most of the rules.
    fn random_rule(&mut self) -> Option<RuleId> {
        if let Some(derivation) = self.model.violations().choose(&mut self.rng) {
            return derivation.choose(&mut self.rng).copied();
        }
        let book = &self.model.book;
        let nonterminals: Vec<_> = book.nonterminals().collect();
        self.model.work += nonterminals.len() as u64 / 2;
        let weight =
            |&lhs: &_| book.phrase_rules(lhs).len() + book.lexical_rules(lhs).len().isqrt();
        let lhs = *nonterminals.choose_weighted(&mut self.rng, weight).ok()?;
        let drawn = self.rng.random_range(0..weight(&lhs));
        book.phrase_rules(lhs)
            .get(drawn)
            .or_else(|| book.lexical_rules(lhs).choose(&mut self.rng))
            .copied()
    }
}
