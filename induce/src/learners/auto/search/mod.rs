//! Iterated local search: kick one part of the grammar, mend it, and keep the result if it is about as good.
//!
//! Work is counted, not timed, and each searcher has its own random numbers. So the result does not depend on the
//! machine or the threads.

mod descent;
mod ideas;
mod intake;
mod kicks;
mod moves;
mod sentences;
mod sites;
mod split;
#[cfg(test)]
mod tests;
mod walk;

use grammar_dsl::random::{self, Generator};
use rand::Rng;

use super::interruption::Interruption;
use super::model::{Change, Edit, Model, Rewrite, RuleId};
use super::parse::Reparser;
use kicks::Kick;

/// A gain below this is rounding.
const LEAST_GAIN: f64 = 1e-4;
/// A search ends after so many walks in a row have gained less than so many nats.
const PATIENCE: usize = 3;
const WORTHWHILE_GAIN: f64 = 0.5;
/// Settling may always take so much work, since kicks are wasted on a grammar that has not.
const LEAST_SETTLING: u64 = 10_000_000;
/// Settling ends with a round that gains less than this share of the cost.
const SETTLED: f64 = 0.003;
/// A walk takes at least so many times the work of the settling before it.
const WALKING_TO_SETTLING: u64 = 3;
/// In nats. It falls to 0 as the work runs out.
const FIRST_TEMPERATURE: f64 = 3.0;

/// How a descent goes.
#[derive(Clone, Debug, Default)]
struct DescentOptions {
    /// Gains are scaled at random by up to this factor, as a logarithm, before they are ranked.
    noise: f64,
    /// The rules that the kick removed. They have been looked at before.
    removed: Vec<RuleId>,
    /// Whether they may not come back, which would only undo the kick.
    is_tabu: bool,
    /// The cost before the kick, if there was one.
    cost_before: Option<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Searcher<'a> {
    pub(super) model: Model<'a>,
    rng: Generator,
    interruption: &'a Interruption,
    /// The work at which all steps stop.
    limit: u64,
    options: DescentOptions,
    /// The rules born since the sites were last looked at.
    recent: Vec<RuleId>,
    /// The work that each kind of kick has had.
    spent: [u64; Kick::SHARES.len()],
    reparser: Reparser,
    rewrite: Rewrite,
    change: Change,
}

impl<'a> Searcher<'a> {
    pub(super) fn new(model: Model<'a>, seed: u64, interruption: &'a Interruption) -> Self {
        Self {
            model,
            rng: random::seeded(seed),
            interruption,
            limit: u64::MAX,
            options: DescentOptions::default(),
            recent: Vec::new(),
            spent: Default::default(),
            reparser: Reparser::default(),
            rewrite: Rewrite::default(),
            change: Change::default(),
        }
    }

    fn is_stopped(&self) -> bool {
        self.model.work >= self.limit || self.interruption.has_come()
    }

    fn commit(&mut self, edit: Edit) -> bool {
        let tabu = if self.options.is_tabu {
            &self.options.removed[..]
        } else {
            &[]
        };
        self.model.commit(edit, tabu)
    }

    fn commit_if_gainful(&mut self, edit: Edit) {
        if !edit.is_empty() && self.model.gain_of_edit(&edit) > LEAST_GAIN {
            self.commit(edit);
        }
    }

    /// Begins a piece of work of its own, which may take so many steps.
    fn begin(&mut self, work: u64) {
        self.limit = self.model.work.saturating_add(work);
        self.options = DescentOptions {
            noise: 0.5,
            ..DescentOptions::default()
        };
        self.recent.clear();
    }

    /// Searches for about so much work, or until nothing more is found. The model is never worse afterwards.
    pub(super) fn improve(&mut self, work: u64) {
        self.take_out_rejected();
        let started = self.model.work;
        self.settle(work.max(LEAST_SETTLING));
        let mut settling = 0;
        let mut best = self.model.clone();
        let mut idle_walks = 0;
        while self.model.work < started + work
            && idle_walks < PATIENCE
            && !self.interruption.has_come()
        {
            let left = started + work - self.model.work;
            self.walk(
                WALKING_TO_SETTLING * settling,
                left,
                FIRST_TEMPERATURE * left as f64 / work as f64,
            );
            let walked = self.model.work;
            self.settle(left.max(LEAST_SETTLING));
            settling = self.model.work - walked;
            idle_walks = if self.model.cost() < best.cost() - WORTHWHILE_GAIN {
                0
            } else {
                idle_walks + 1
            };
            if self.model.cost() < best.cost() {
                best = self.model.clone();
            }
        }
        best.work = self.model.work;
        self.model = best;
    }

    /// Descends from all rules and sentences, until a round gains little or so much work is done.
    fn settle(&mut self, work: u64) {
        self.begin(work);
        loop {
            let before = self.model.cost();
            self.model = self.model.compacted();
            self.model.news.born = self.model.rules().collect();
            self.descend();
            let rules: Vec<RuleId> = self.model.rules().collect();
            self.improve_sites(&rules);
            // From a random place, in case the work does not reach all of them.
            let first = self.rng.random_range(0..self.model.len().max(1));
            for index in (first..self.model.len()).chain(0..first) {
                if !self.is_stopped() {
                    self.improve_sentence(index);
                }
            }
            self.drop_rare_rules(&rules);
            self.descend();
            self.model.forget_past();
            if self.is_stopped() || self.model.cost() > before - SETTLED * before.abs() - LEAST_GAIN
            {
                return;
            }
        }
    }
}
