//! The plan of the search: a tournament for each step of effort.
//!
//! A round grows new grammars, lets the best of them and the last round's winner go on, and finishes the winner on all
//! sentences. More effort only adds rounds, and the best finished grammar is the result, so it is never worse.

use rand::Rng;
use rayon::prelude::*;

use super::consensus;
use super::growth::{Recipe, grow};
use super::interruption::Interruption;
use super::material::Material;
use super::model::Model;
use super::search::Searcher;
use crate::learners::Run;

/// How many lines of search go on side by side. It is fixed, so that the result does not depend on the threads.
const LINES: usize = 2;
/// The steps of work in a unit, which is about a quarter of a second.
const UNIT: f64 = 9e6;
/// Units grow with the distinct sentences beyond so many, up to so many times their size.
const USUAL_SENTENCES: f64 = 1000.0;
const MOST_SCALE: f64 = 3.0;
/// So many grammars have a say in the weights, if they cost no more than this share above the best.
const MOST_PEERS: usize = 6;
const PEER_MARGIN: f64 = 0.05;

/// One round. Work is in units for each line.
#[derive(Clone, Copy, Debug)]
struct Round {
    new_grammars: usize,
    growing: f64,
    /// For each of two heats, after which the worse line is replaced.
    improving: f64,
    finishing: f64,
}

impl Round {
    fn numbered(number: u8) -> Self {
        match number {
            1 => Self {
                new_grammars: 2,
                growing: 5.0,
                improving: 0.0,
                finishing: 1.5,
            },
            2 => Self {
                new_grammars: 2,
                growing: 7.0,
                improving: 1.5,
                finishing: 2.0,
            },
            _ => {
                let scale = 3_f64.powi(i32::from(number) - 3);
                let new_grammars = LINES * (2.0 * scale.sqrt()).round() as usize;
                Self {
                    new_grammars,
                    growing: 10.0 * scale.sqrt(),
                    improving: 7.5 * scale,
                    finishing: 5.0 * scale,
                }
            }
        }
    }

    fn units(self) -> f64 {
        self.growing * (self.new_grammars / LINES) as f64 + 2.0 * self.improving + self.finishing
    }
}

pub(super) struct Found<'a> {
    /// Of all sentences.
    pub(super) model: Model<'a>,
    /// Of all but the held-out ones, and found without them.
    pub(super) before_held_out: Model<'a>,
    /// The best grammars that were grown apart from each other, if they are nearly as good as the very best.
    pub(super) peers: Vec<Model<'a>>,
}

struct Tournament<'a, 'r, 'm> {
    material: &'a Material<'a>,
    interruption: &'a Interruption,
    run: &'r mut Run<'m>,
    unit: f64,
    /// The best models of the searched sentences. The very best is first.
    leaders: Vec<Model<'a>>,
    /// For each recipe, the least cost that it has led to.
    records: [f64; Recipe::COUNT],
    /// The best models as they were grown.
    peers: Vec<Model<'a>>,
    grown: usize,
    units_done: f64,
    units_in_all: f64,
}

pub(super) fn search<'a>(
    material: &'a Material<'a>,
    effort: u8,
    interruption: &'a Interruption,
    run: &mut Run<'_>,
) -> Found<'a> {
    let mut tournament = Tournament {
        material,
        interruption,
        run,
        unit: UNIT * (material.searched().len() as f64 / USUAL_SENTENCES).clamp(1.0, MOST_SCALE),
        leaders: Vec::new(),
        records: [f64::INFINITY; Recipe::COUNT],
        peers: Vec::new(),
        grown: 0,
        units_done: 0.0,
        units_in_all: (1..=effort.max(1))
            .map(|number| Round::numbered(number).units())
            .sum(),
    };
    let mut best = tournament.play(Round::numbered(1));
    for number in (2..=effort).take_while(|_| !interruption.has_come()) {
        let found = tournament.play(Round::numbered(number));
        if found.model.cost() < best.model.cost() {
            best = found;
        }
    }
    Found {
        peers: tournament.peers,
        ..best
    }
}

impl<'a> Tournament<'a, '_, '_> {
    fn play(&mut self, round: Round) -> Found<'a> {
        let growing = round.growing * (round.new_grammars / LINES) as f64;
        if self.material.saved.is_some() {
            self.go_on_from_saved(growing);
        } else {
            self.grow(round);
        }
        self.report(growing);
        for heat in 0..2 {
            self.improve_leaders(round.improving, heat == 1);
            self.report(round.improving);
        }
        let found = self.finish(round.finishing);
        self.report(round.finishing);
        found
    }

    fn work(&self, units: f64) -> u64 {
        (units * self.unit) as u64
    }

    fn searcher(&mut self, model: Model<'a>) -> Searcher<'a> {
        Searcher::new(model, self.run.rng.random(), self.interruption)
    }

    fn report(&mut self, units: f64) {
        self.units_done += units;
        let best = &self.leaders[0];
        let done = self.units_done / self.units_in_all;
        self.run.report(
            done,
            format_args!("{} rules, {:.0} nats", best.rules().count(), best.cost()),
        );
    }

    /// Every recipe has its turn. After that, three turns in four go to the best so far, and one to the second best.
    fn grow(&mut self, round: Round) {
        let recipes = Recipe::all(self.material.searched());
        let mut ranked: Vec<usize> = (0..recipes.len()).collect();
        ranked.sort_by(|&a, &b| self.records[a].total_cmp(&self.records[b]));
        let mut entrants: Vec<(usize, u64)> = Vec::new();
        for turn in 0..round.new_grammars {
            let recipe = if self.grown < recipes.len() {
                self.grown
            } else {
                ranked[usize::from(turn % 4 == 3)]
            };
            entrants.push((recipe, self.run.rng.random()));
            self.grown += 1;
        }
        let (material, interruption) = (self.material, self.interruption);
        let work = self.work(round.growing);
        let grow_one = |(recipe, seed)| {
            (
                grow(material, recipes[recipe], work, seed, interruption),
                recipe,
            )
        };
        let grown: Vec<(Model<'a>, usize)> = entrants
            .into_par_iter()
            .with_max_len(1)
            .map(grow_one)
            .collect();
        for (model, recipe) in grown {
            self.records[recipe] = self.records[recipe].min(model.cost());
            let mut peer = self.searcher(model.clone());
            peer.admit_near_misses();
            peer.drop_verbatim_rules();
            self.peers.push(peer.model);
            self.leaders.push(model);
        }
        self.peers.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
        let bound = self.peers[0].cost() + PEER_MARGIN * self.peers[0].cost().abs();
        self.peers.retain(|peer| peer.cost() <= bound);
        self.peers.truncate(MOST_PEERS);
        self.rank();
    }

    fn go_on_from_saved(&mut self, units: f64) {
        if self.leaders.is_empty() {
            let mut searcher = self.searcher(Model::new(&self.material.knowledge));
            searcher.adopt(self.material.searched());
            self.leaders.push(searcher.model);
        }
        self.improve_leaders(units, true);
    }

    fn rank(&mut self) {
        self.leaders.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
        self.leaders.truncate(LINES);
    }

    fn improve_leaders(&mut self, units: f64, only_the_best: bool) {
        let work = self.work(units);
        if work == 0 {
            return;
        }
        if only_the_best {
            self.leaders = vec![self.leaders[0].clone(); LINES];
        }
        let leaders = std::mem::take(&mut self.leaders);
        self.leaders = self
            .improved(leaders, work)
            .into_iter()
            .map(|searcher| searcher.model)
            .collect();
        self.rank();
        if only_the_best {
            self.leaders.truncate(1);
        }
    }

    /// Searches on from each model, side by side.
    fn improved(&mut self, models: Vec<Model<'a>>, work: u64) -> Vec<Searcher<'a>> {
        let mut searchers: Vec<Searcher<'a>> = models
            .into_iter()
            .map(|model| self.searcher(model))
            .collect();
        searchers
            .par_iter_mut()
            .with_max_len(1)
            .for_each(|searcher| searcher.improve(work));
        searchers
    }

    fn finish(&mut self, units: f64) -> Found<'a> {
        let material = self.material;
        let mut searcher = self.searcher(self.leaders[0].clone());
        searcher.take_in_or_leave(material.unsearched());
        let before_held_out = self.closed(searcher.clone());
        searcher.take_in_or_leave(material.held_out());
        searcher.insist_if_regular();

        let mut finished = self.improved(vec![searcher.model; LINES], self.work(units));
        finished.sort_by(|a, b| a.model.cost().total_cmp(&b.model.cost()));
        Found {
            model: self.closed(finished.swap_remove(0)),
            before_held_out,
            peers: Vec::new(),
        }
    }

    /// Decides, once the search is over, which rare rules and odd sentences the grammar has.
    fn closed(&mut self, mut searcher: Searcher<'a>) -> Model<'a> {
        searcher.admit_near_misses();
        if self.peers.len() > 1 && !self.interruption.has_come() {
            let leaks = consensus::leaks(&mut searcher.model, &self.peers, &mut self.run.rng);
            searcher.drop_rules(&leaks);
        }
        searcher.drop_verbatim_rules();
        searcher.obey_rejections();
        searcher.explain_what_parses();
        searcher.model
    }
}
