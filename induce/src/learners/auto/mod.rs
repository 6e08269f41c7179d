//! The default learner: one search for the grammar that describes the corpus most briefly.
//!
//! `model` has the trees, their grammar and its length. `search` shortens that by moves and kicks, with the help of
//! `parse`. `growth` leads one search from nothing to a grammar, and `plan` lets several compete.

mod chain;
mod classes;
mod coarse;
mod consensus;
mod escape;
mod growth;
mod interruption;
mod material;
mod model;
mod options;
mod output;
mod parse;
mod plan;
mod result;
mod saved;
mod search;
mod weights;

use std::time::{Duration, Instant};

pub use options::{Auto, Goal};

use super::{LearnError, Learned, Learner, Run};
use crate::corpus::Corpus;
use crate::report::Trial;
use interruption::Interruption;
use material::Material;
use weights::Weights;

impl Learner for Auto {
    fn learn(&self, corpus: &Corpus, run: &mut Run<'_>) -> Result<Learned, LearnError> {
        if self.goal == Goal::Brackets {
            return self.learn_brackets(corpus, run);
        }
        let allowed = self
            .time
            .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let deadline = allowed.and_then(|allowed| Instant::now().checked_add(allowed));
        let interruption = Interruption {
            cancel: run.cancel().clone(),
            deadline,
        };
        let material = Material::new(corpus, run)?;
        let mut found = plan::search(&material, self.effort, &interruption, run);

        let is_hurried = interruption.has_come();
        let mut weights = Weights::new(&found.model);
        if found.peers.len() > 1 && !is_hurried {
            consensus::reweigh(&mut weights, &found.model, &found.peers, &mut run.rng);
            for rule in consensus::gaps(&mut found.model, &found.peers, &mut run.rng) {
                weights.add_unseen(rule);
            }
        }
        let mut learned = result::learned(self, &material, &found.model, &weights, run);
        result::check_rejections(&learned.grammar, run.rejected())?;
        learned.log_posterior = Some(cost_of_listing(corpus) - found.model.cost());

        let mut held_out = None;
        if !material.held_out_positions.is_empty() && !run.is_cancelled() {
            let earlier = &found.before_held_out;
            let grammar =
                result::learned(self, &material, earlier, &Weights::new(earlier), run).grammar;
            held_out = Some((grammar, material.held_out_positions.clone()));
        }
        learned.trial = Some(Trial {
            held_out,
            is_hurried,
        });
        if is_hurried && !run.is_cancelled() {
            learned
                .notes
                .push("the time was up; this is the best grammar up to then".to_owned());
        }
        Ok(learned)
    }

    fn can_continue(&self) -> bool {
        self.goal == Goal::Language
    }

    fn flags(&self) -> String {
        self.to_flags()
    }
}

/// The length of the corpus when each token, and each end of a sentence, is one of equally likely choices.
fn cost_of_listing(corpus: &Corpus) -> f64 {
    (corpus.token_count() + corpus.len()) as f64 * (corpus.vocabulary_size() as f64 + 1.0).ln()
}
