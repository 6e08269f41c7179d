//! The loop of the iterated local search: perturb, descend, and then keep the result or go back.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::perturbation::Perturbation;
use super::{LEAST_GAIN, Searcher};
use crate::learners::auto::model::{Checkpoint, Nonterminal, RuleId, RuleLog};

/// A series has so many perturbations for each phrase rule or nonterminal, and so many more.
const PERTURBATIONS_FOR_A_RULE: usize = 6;
const MORE_PERTURBATIONS: usize = 50;
/// The work that one perturbation and its descent may take.
const MOST_WORK: u64 = 5_000_000;
/// A perturbation counts as at least this much work, so that a kind which cannot apply does not take every turn.
const LEAST_WORK: u64 = 10_000;
/// Splitting all nonterminals takes about this much work for each sentence, so it waits until others have had theirs.
const SPLITTING_WORK_FOR_A_SENTENCE: u64 = 600;
/// After a perturbation that loses more nats than this, the chance of a descent is this over the loss.
const USUAL_LOSS: f64 = 100.0;
/// The share of perturbations after which the removed rules may not come back.
const TABU_SHARE: f64 = 0.7;
/// A result within so many nats of being kept is worth the slower moves, which need the trees.
pub(super) const NEAR_MISS: f64 = 20.0;
/// A sentence is parsed again if its tree has a new rule with no more uses than this.
const MOST_USES_IF_RARE: u32 = 2;

impl Searcher<'_> {
    /// Makes a few perturbations for each rule, within a range of work.
    pub(super) fn perturb_repeatedly(&mut self, least_work: u64, most_work: u64, temperature: f64) {
        let book = &self.model.book;
        let size: usize = book
            .nonterminals()
            .map(|lhs| book.phrase_rules(lhs).len() + 1)
            .sum();
        let wanted = PERTURBATIONS_FOR_A_RULE * size + MORE_PERTURBATIONS;
        let started = self.model.work;
        for made in 0.. {
            let work = self.model.work - started;
            let is_enough = made >= wanted && work >= least_work;
            if is_enough || work >= most_work || self.interruption.is_due() {
                return;
            }
            self.iterate(temperature);
        }
    }

    /// One perturbation. By Metropolis's rule, a result that loses is kept with the probability
    /// exp(-loss / temperature). That is the chance that loss < -temperature ln u, for u uniform in (0, 1], so the
    /// highest cost to be kept can be drawn beforehand.
    fn iterate(&mut self, temperature: f64) {
        let started = self.model.work;
        let kind = self.next_kind();
        let uniform = 1.0 - self.rng.random::<f64>();
        let bound = self.model.cost() - temperature * uniform.ln();
        let checkpoint = self.model.checkpoint();
        self.perturb_and_descend(kind, bound, checkpoint);
        if self.model.cost() < bound {
            self.model.clear_history();
        } else {
            self.model.roll_back(checkpoint);
        }
        // Every iteration does some work, so a series always ends.
        self.model.work += 1;
        self.work_by_perturbation[kind as usize] += (self.model.work - started).max(LEAST_WORK);
    }

    /// The kind of perturbation that is furthest behind its share of the work.
    fn next_kind(&self) -> Perturbation {
        let progress = |kind: Perturbation| {
            let mut work = self.work_by_perturbation[kind as usize];
            if kind == Perturbation::SplitAll {
                work += SPLITTING_WORK_FOR_A_SENTENCE * self.model.len() as u64;
            }
            work as f64 / kind.share_of_work()
        };
        let kinds = Perturbation::ALL.into_iter();
        kinds
            .min_by(|&a, &b| progress(a).total_cmp(&progress(b)))
            .expect("there are several kinds")
    }

    /// Perturbs the model at a random rule, and descends from there. The caller will keep a cost below `bound`, and
    /// otherwise go back to `checkpoint`.
    pub(super) fn perturb_and_descend(
        &mut self,
        kind: Perturbation,
        bound: f64,
        checkpoint: Checkpoint,
    ) {
        let before = self.model.cost();
        self.begin_task(MOST_WORK);
        self.model.rule_log = RuleLog::default();
        let Some(rule) = self.random_rule() else {
            return;
        };
        if !self.perturb(kind, rule) {
            return;
        }
        // Splitting everything always loses much, and most of it has to be undone.
        if kind != Perturbation::SplitAll {
            let loss = self.model.cost() - before;
            if loss * self.rng.random::<f64>() > USUAL_LOSS {
                return;
            }
            self.options.is_tabu = self.rng.random_bool(TABU_SHARE);
        }
        self.options.removed = self.model.rule_log.removed.clone();
        self.options.cost_before = Some(before);
        self.options.noise = self.rng.random();
        self.descend();
        if !self.has_undone_perturbation() && self.model.cost() < bound + NEAR_MISS {
            self.improve_changed_trees(checkpoint);
        }
    }

    /// The cost is a sum of many logarithms, so if it is the same as before, the grammar almost surely is too.
    pub(super) fn has_undone_perturbation(&self) -> bool {
        let is_the_same = |before: f64| (self.model.cost() - before).abs() < LEAST_GAIN;
        self.options.cost_before.is_some_and(is_the_same)
    }

    /// The moves that need the trees, around what has changed since the checkpoint.
    fn improve_changed_trees(&mut self, checkpoint: Checkpoint) {
        let mut recent = std::mem::take(&mut self.recent);
        recent.retain(|&rule| self.model.count(rule) > 0);
        self.improve_sites(&recent);
        for index in self.model.changed_since(checkpoint) {
            let is_new_and_rare = |rule: &RuleId| {
                self.model.count(*rule) <= MOST_USES_IF_RARE && recent.contains(rule)
            };
            if self.model.derivation(index).iter().any(is_new_and_rare) && !self.is_stopped() {
                self.improve_sentence(index);
            }
        }
        self.descend();
    }

    /// A rule that a rejected sentence needs, if such a sentence parses. Otherwise it is mostly a phrase rule: a few
    /// large classes can have most of the rules, so n lexical rules of a nonterminal count only as the root of n.
    fn random_rule(&mut self) -> Option<RuleId> {
        if let Some(derivation) = self.model.violations().choose(&mut self.rng) {
            return derivation.choose(&mut self.rng).copied();
        }
        let book = &self.model.book;
        let nonterminals: Vec<Nonterminal> = book.nonterminals().collect();
        self.model.work += nonterminals.len() as u64 / 2;
        let weight = |&lhs: &Nonterminal| {
            book.phrase_rules(lhs).len() + book.lexical_rules(lhs).len().isqrt()
        };
        let lhs = *nonterminals.choose_weighted(&mut self.rng, weight).ok()?;
        let drawn = self.rng.random_range(0..weight(&lhs));
        match book.phrase_rules(lhs).get(drawn) {
            Some(&rule) => Some(rule),
            None => book.lexical_rules(lhs).choose(&mut self.rng).copied(),
        }
    }
}
