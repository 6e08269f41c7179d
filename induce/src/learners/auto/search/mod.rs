//! Iterated local search: perturb one part of the grammar, descend to a local optimum again, and keep the result if it
//! is about as good.
//!
//! Work is counted, not timed, and each searcher has its own random numbers. So the result does not depend on the
//! machine or the threads.

mod descent;
mod finishing;
mod inlining;
mod intake;
mod iteration;
mod latent;
mod moves;
mod perturbation;
mod proposals;
mod rejections;
mod replacement;
mod sentences;
mod sites;
mod split;
#[cfg(test)]
mod tests;

use grammar_dsl::random::{self, Generator};
use rand::Rng;

use super::interruption::Interruption;
use super::model::{Change, Edit, Model, Rewrite, RuleId};
use super::parse::Reparser;
use perturbation::Perturbation;

/// A gain below this is rounding.
const LEAST_GAIN: f64 = 1e-4;
/// A search ends after so many series of perturbations in a row have each gained less than so many nats.
const MOST_FRUITLESS_SERIES: usize = 3;
const WORTHWHILE_GAIN: f64 = 0.5;
/// A full descent may always take so much work, since perturbations are wasted before a local optimum is reached.
const LEAST_WORK_FOR_A_FULL_DESCENT: u64 = 10_000_000;
/// A full descent ends with a pass that gains less than this share of the cost.
const LEAST_SHARE_GAINED: f64 = 0.003;
/// A series of perturbations takes at least so many times the work of the full descent before it.
const PERTURBING_TO_DESCENDING: u64 = 3;
/// In nats. It falls to 0 as the work runs out, as in simulated annealing.
const FIRST_TEMPERATURE: f64 = 3.0;
/// The [`DescentOptions::noise`] of a descent that follows no perturbation.
const USUAL_NOISE: f64 = 0.5;

/// How a descent goes.
#[derive(Clone, Debug, Default)]
struct DescentOptions {
    /// Gains are scaled at random by up to this factor, as a logarithm, before they are ranked.
    noise: f64,
    /// The rules that the perturbation removed. Moves around them have been tried before.
    removed: Vec<RuleId>,
    /// Whether they may not come back, which would only undo the perturbation.
    is_tabu: bool,
    /// The cost before the perturbation, if there was one.
    cost_before: Option<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Searcher<'a> {
    pub(super) model: Model<'a>,
    rng: Generator,
    interruption: &'a Interruption,
    /// The model's work at which the present task stops.
    work_limit: u64,
    options: DescentOptions,
    /// The rules that have come into use since the sites were last looked at.
    recent: Vec<RuleId>,
    /// The work that each kind of perturbation has had.
    work_by_perturbation: [u64; Perturbation::ALL.len()],
    // These three are buffers, which are kept only to save allocations.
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
            work_limit: u64::MAX,
            options: DescentOptions::default(),
            recent: Vec::new(),
            work_by_perturbation: Default::default(),
            reparser: Reparser::default(),
            rewrite: Rewrite::default(),
            change: Change::default(),
        }
    }

    /// Begins a task that may take so much work.
    fn begin_task(&mut self, work: u64) {
        self.work_limit = self.model.work.saturating_add(work);
        self.options = DescentOptions {
            noise: USUAL_NOISE,
            ..DescentOptions::default()
        };
        self.recent.clear();
    }

    fn is_stopped(&self) -> bool {
        self.model.work >= self.work_limit || self.interruption.is_due()
    }

    /// Makes an edit if it is allowed, and says whether it was.
    fn commit(&mut self, edit: Edit) -> bool {
        let tabu: &[RuleId] = if self.options.is_tabu {
            &self.options.removed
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

    /// Searches for about so much work, or until nothing more is found. The model is never worse afterwards.
    pub(super) fn improve(&mut self, work: u64) {
        self.exclude_rejected_by_search();
        let end = self.model.work + work;
        self.descend_fully(work.max(LEAST_WORK_FOR_A_FULL_DESCENT));
        let mut best = self.model.clone();
        let mut work_of_last_descent = 0;
        let mut fruitless_series = 0;
        while self.model.work < end
            && fruitless_series < MOST_FRUITLESS_SERIES
            && !self.interruption.is_due()
        {
            let work_left = end - self.model.work;
            let temperature = FIRST_TEMPERATURE * work_left as f64 / work as f64;
            let least_work = PERTURBING_TO_DESCENDING * work_of_last_descent;
            self.perturb_repeatedly(least_work, work_left, temperature);

            let before_descent = self.model.work;
            self.descend_fully(work_left.max(LEAST_WORK_FOR_A_FULL_DESCENT));
            work_of_last_descent = self.model.work - before_descent;

            if self.model.cost() < best.cost() - WORTHWHILE_GAIN {
                fruitless_series = 0;
            } else {
                fruitless_series += 1;
            }
            if self.model.cost() < best.cost() {
                best = self.model.clone();
            }
        }
        best.work = self.model.work;
        self.model = best;
    }

    /// Descends from all rules and sentences, until a pass gains little or so much work is done.
    fn descend_fully(&mut self, work: u64) {
        self.begin_task(work);
        loop {
            let before = self.model.cost();
            self.model = self.model.compacted();
            // The descent looks only at new rules, so all are called new.
            self.model.rule_log.added = self.model.rules().collect();
            self.descend();
            let rules: Vec<RuleId> = self.model.rules().collect();
            self.improve_sites(&rules);
            self.improve_all_sentences();
            self.drop_rare_rules(&rules);
            self.descend();
            self.model.clear_history();

            let has_gained_little =
                self.model.cost() > before - LEAST_SHARE_GAINED * before.abs() - LEAST_GAIN;
            if self.is_stopped() || has_gained_little {
                return;
            }
        }
    }

    fn improve_all_sentences(&mut self) {
        // From a random place, in case the work does not reach all of them.
        let first = self.rng.random_range(0..self.model.len().max(1));
        for index in (first..self.model.len()).chain(0..first) {
            if !self.is_stopped() {
                self.improve_sentence(index);
            }
        }
    }
}
