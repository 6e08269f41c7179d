//! Starts the search several times, with one round for each step of effort.
//!
//! A round constructs new grammars, improves the best of them and of the earlier ones, and finishes the very best on
//! all sentences. More effort only adds rounds, and the best finished grammar is the result, so it is never worse.

use rand::Rng;
use rayon::prelude::*;

use super::committee::Committee;
use super::construction::{Strategy, construct};
use super::input::Input;
use super::interruption::Interruption;
use super::model::Model;
use super::search::Searcher;
use crate::learners::Run;

/// How many grammars are improved side by side. It is fixed, so that the result does not depend on the threads.
const BEAM_WIDTH: usize = 2;
/// The steps of work in a unit, which is about a quarter of a second.
const STEPS_IN_A_UNIT: f64 = 9e6;
/// Units grow with the distinct sentences beyond so many, up to so many times their size.
const USUAL_SENTENCES: f64 = 1000.0;
const MOST_UNIT_SCALE: f64 = 3.0;
/// Once every strategy has been tried, one start in so many uses the second best, and the others the best.
const STARTS_FOR_THE_SECOND_BEST: usize = 4;

/// The budget of one round. Work is in units for each grammar.
#[derive(Clone, Copy, Debug)]
struct Round {
    starts: usize,
    constructing: f64,
    /// It is spent twice: on each grammar of the beam, and then on copies of the best.
    improving: f64,
    finishing: f64,
}

impl Round {
    /// The first two rounds give a quick result. From the third on, each has three times the work of the one before.
    fn numbered(number: u8) -> Self {
        match number {
            1 => Self {
                starts: 2,
                constructing: 5.0,
                improving: 0.0,
                finishing: 1.5,
            },
            2 => Self {
                starts: 2,
                constructing: 7.0,
                improving: 1.5,
                finishing: 2.0,
            },
            _ => {
                let scale = 3_f64.powi(i32::from(number) - 3);
                // The starts and the work for each both grow by the root, so their product grows by the scale.
                Self {
                    starts: BEAM_WIDTH * (2.0 * scale.sqrt()).round() as usize,
                    constructing: 10.0 * scale.sqrt(),
                    improving: 7.5 * scale,
                    finishing: 5.0 * scale,
                }
            }
        }
    }

    /// The units for all starts, when as many run side by side as the beam is wide.
    fn starting_units(self) -> f64 {
        self.constructing * (self.starts / BEAM_WIDTH) as f64
    }

    fn units(self) -> f64 {
        self.starting_units() + 2.0 * self.improving + self.finishing
    }
}

/// The result of the whole search.
pub(super) struct Found<'a> {
    /// Of all sentences.
    pub(super) model: Model<'a>,
    /// Of all but the held-out sentences, and found without them. `None` if none were held out.
    pub(super) before_held_out: Option<Model<'a>>,
    pub(super) committee: Committee<'a>,
}

/// The result of one round.
struct Finished<'a> {
    model: Model<'a>,
    /// The search as it was before it saw the held-out sentences. Only the best round's is taken to its end.
    before_held_out: Searcher<'a>,
}

pub(super) fn search<'a>(
    input: &'a Input<'a>,
    effort: u8,
    interruption: &'a Interruption,
    run: &mut Run<'_>,
) -> Found<'a> {
    let mut search = MultiStart::new(input, effort, interruption, run);
    let mut best = search.run_round(Round::numbered(1));
    for number in 2..=effort {
        if interruption.is_due() {
            break;
        }
        let finished = search.run_round(Round::numbered(number));
        if finished.model.cost() < best.model.cost() {
            best = finished;
        }
    }
    let has_held_out = !input.held_out().is_empty();
    Found {
        model: best.model,
        before_held_out: has_held_out.then(|| best.before_held_out.into_final_model()),
        committee: search.committee,
    }
}

/// One construction to be made.
#[derive(Clone, Copy)]
struct Start {
    /// Its index in [`Strategy::all`].
    strategy: usize,
    seed: u64,
}

struct MultiStart<'a, 'r, 'm> {
    input: &'a Input<'a>,
    interruption: &'a Interruption,
    run: &'r mut Run<'m>,
    steps_in_a_unit: f64,
    /// The best models of the searched sentences, the cheapest first.
    beam: Vec<Model<'a>>,
    /// For each strategy, the least cost that it has led to.
    least_costs: [f64; Strategy::COUNT],
    committee: Committee<'a>,
    starts_made: usize,
    units_done: f64,
    units_in_all: f64,
}

impl<'a, 'r, 'm> MultiStart<'a, 'r, 'm> {
    fn new(
        input: &'a Input<'a>,
        effort: u8,
        interruption: &'a Interruption,
        run: &'r mut Run<'m>,
    ) -> Self {
        let unit_scale = input.searched().len() as f64 / USUAL_SENTENCES;
        let rounds = (1..=effort.max(1)).map(Round::numbered);
        Self {
            input,
            interruption,
            run,
            steps_in_a_unit: STEPS_IN_A_UNIT * unit_scale.clamp(1.0, MOST_UNIT_SCALE),
            beam: Vec::new(),
            least_costs: [f64::INFINITY; Strategy::COUNT],
            committee: Committee::default(),
            starts_made: 0,
            units_done: 0.0,
            units_in_all: rounds.map(Round::units).sum(),
        }
    }

    fn run_round(&mut self, round: Round) -> Finished<'a> {
        if self.input.saved.is_some() {
            self.go_on_from_saved(round.starting_units());
        } else {
            self.construct_grammars(round);
        }
        self.report(round.starting_units());
        self.improve_beam(round.improving);
        self.report(round.improving);
        self.improve_best(round.improving);
        self.report(round.improving);
        let finished = self.finish(round.finishing);
        self.report(round.finishing);
        finished
    }

    fn work(&self, units: f64) -> u64 {
        (units * self.steps_in_a_unit) as u64
    }

    fn searcher(&mut self, model: Model<'a>) -> Searcher<'a> {
        Searcher::new(model, self.run.rng.random(), self.interruption)
    }

    fn report(&mut self, units: f64) {
        self.units_done += units;
        let best = &self.beam[0];
        let done = self.units_done / self.units_in_all;
        self.run.report(
            done,
            format_args!("{} rules, {:.0} nats", best.rules().count(), best.cost()),
        );
    }

    /// Every strategy is tried once, and after that only the two that have done best.
    fn choose_starts(&mut self, count: usize) -> Vec<Start> {
        let mut ranked: Vec<usize> = (0..Strategy::COUNT).collect();
        ranked.sort_by(|&a, &b| self.least_costs[a].total_cmp(&self.least_costs[b]));
        let mut starts = Vec::new();
        for number in 1..=count {
            let strategy = if self.starts_made < Strategy::COUNT {
                self.starts_made
            } else if number.is_multiple_of(STARTS_FOR_THE_SECOND_BEST) {
                ranked[1]
            } else {
                ranked[0]
            };
            starts.push(Start {
                strategy,
                seed: self.run.rng.random(),
            });
            self.starts_made += 1;
        }
        starts
    }

    /// Offers new grammars to the beam and to the committee.
    fn construct_grammars(&mut self, round: Round) {
        let input = self.input;
        let interruption = self.interruption;
        let strategies = Strategy::all(input.searched());
        let starts = self.choose_starts(round.starts);
        let work = self.work(round.constructing);
        let models: Vec<Model<'a>> = starts
            .par_iter()
            .with_max_len(1)
            .map(|start| {
                construct(
                    input,
                    strategies[start.strategy],
                    work,
                    start.seed,
                    interruption,
                )
            })
            .collect();

        let mut candidates = Vec::new();
        for (start, model) in starts.iter().zip(models) {
            let least_cost = &mut self.least_costs[start.strategy];
            *least_cost = least_cost.min(model.cost());
            let mut candidate = self.searcher(model.clone());
            candidate.explain_near_misses();
            candidate.drop_verbatim_rules();
            candidates.push(candidate.model);
            self.beam.push(model);
        }
        self.committee.consider(candidates);
        self.prune_beam();
    }

    fn go_on_from_saved(&mut self, units: f64) {
        if self.beam.is_empty() {
            let mut searcher = self.searcher(Model::new(&self.input.knowledge));
            searcher.add_with_given_rules(self.input.searched());
            self.beam.push(searcher.model);
        }
        self.improve_best(units);
    }

    fn prune_beam(&mut self) {
        self.beam.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
        self.beam.truncate(BEAM_WIDTH);
    }

    fn improve_beam(&mut self, units: f64) {
        let work = self.work(units);
        if work > 0 {
            let beam = std::mem::take(&mut self.beam);
            let improved = self.improved(beam, work);
            self.beam = improved
                .into_iter()
                .map(|searcher| searcher.model)
                .collect();
        }
    }

    /// Leaves only the best model in the beam, and improves it.
    fn improve_best(&mut self, units: f64) {
        let work = self.work(units);
        if work > 0 {
            let best = self.best_of_copies(self.beam[0].clone(), work);
            self.beam = vec![best.model];
        }
    }

    /// Searches on from copies of one model, each with its own random numbers.
    fn best_of_copies(&mut self, model: Model<'a>, work: u64) -> Searcher<'a> {
        self.improved(vec![model; BEAM_WIDTH], work).swap_remove(0)
    }

    /// Searches on from each model, side by side. The cheapest result is first.
    fn improved(&mut self, models: Vec<Model<'a>>, work: u64) -> Vec<Searcher<'a>> {
        let mut searchers: Vec<Searcher<'a>> = models
            .into_iter()
            .map(|model| self.searcher(model))
            .collect();
        searchers
            .par_iter_mut()
            .with_max_len(1)
            .for_each(|searcher| searcher.improve(work));
        searchers.sort_by(|a, b| a.model.cost().total_cmp(&b.model.cost()));
        searchers
    }

    /// Takes a copy of the best model to a result for all sentences.
    fn finish(&mut self, units: f64) -> Finished<'a> {
        let input = self.input;
        let mut searcher = self.searcher(self.beam[0].clone());
        searcher.add_explaining_if_gainful(input.unsearched());
        // This cannot wait until the best round is known: it asks the committee of this round, and draws from the
        // random numbers that the rest of the run goes on with.
        let mut before_held_out = searcher.clone();
        self.decide_rare_rules(&mut before_held_out);

        searcher.add_explaining_if_gainful(input.held_out());
        searcher.raise_fallback_cost_if_regular();
        let mut best = self.best_of_copies(searcher.model, self.work(units));
        self.decide_rare_rules(&mut best);
        Finished {
            model: best.into_final_model(),
            before_held_out,
        }
    }

    /// Adds the small rules that explain more sentences, and drops the rare ones that the committee refuses.
    fn decide_rare_rules(&mut self, searcher: &mut Searcher<'a>) {
        searcher.explain_near_misses();
        if self.committee.can_vote() && !self.interruption.is_due() {
            let refused = self
                .committee
                .overgenerating_rules(&mut searcher.model, &mut self.run.rng);
            searcher.drop_rules(&refused);
        }
    }
}
