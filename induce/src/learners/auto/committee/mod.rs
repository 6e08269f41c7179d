//! Corrects the best grammar by the votes of other grammars, which were constructed independently of each other.
//!
//! A small corpus cannot pay for every distinction, so each search merges a little too much, and finds some odd place
//! for a typing error. But each does so in other places. So a rule whose samples the others refuse probably
//! overgenerates, and a sentence that nearly all the others accept probably belongs to the language.

mod missing;
mod overgenerating;
mod reweighting;
mod sampler;

use super::model::{Model, Symbol};
use crate::learners::common::shortest::Chart;

/// So many grammars have a vote, if they cost no more than this share above the best of them.
const MOST_MEMBERS: usize = 6;
const COST_MARGIN: f64 = 0.05;

/// The best grammars as they were constructed, the cheapest first.
#[derive(Default)]
pub(super) struct Committee<'a> {
    members: Vec<Model<'a>>,
}

impl<'a> Committee<'a> {
    /// Keeps the best of the present members and these candidates, of which there is at least one.
    pub(super) fn consider(&mut self, candidates: Vec<Model<'a>>) {
        self.members.extend(candidates);
        self.members.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
        let least_cost = self.members[0].cost();
        let bound = least_cost + COST_MARGIN * least_cost.abs();
        self.members.retain(|member| member.cost() <= bound);
        self.members.truncate(MOST_MEMBERS);
    }

    /// A single member is no second opinion, since the best grammar was probably made from it.
    pub(super) fn can_vote(&self) -> bool {
        self.members.len() > 1
    }

    /// The share of the members that accept a sentence.
    fn vote(&self, words: &[Symbol], chart: &mut Chart<Symbol>) -> f64 {
        let accepting = self
            .members
            .iter()
            .filter(|member| member.derives(words, chart));
        accepting.count() as f64 / self.members.len() as f64
    }

    /// The mean vote on these sentences, if there are any.
    fn mean_vote(&self, sentences: &[Vec<Symbol>]) -> Option<f64> {
        if sentences.is_empty() {
            return None;
        }
        let mut chart = Chart::default();
        let sum: f64 = sentences
            .iter()
            .map(|words| self.vote(words, &mut chart))
            .sum();
        Some(sum / sentences.len() as f64)
    }
}
