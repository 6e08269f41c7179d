//! PCFG-BCL: Tu and Honavar 2008, "Unsupervised learning of probabilistic context-free grammar using
//! iterative biclustering".

mod attach;
mod bicluster;
mod gain;
mod groups;
mod options;
mod reduction;
mod start_rules;
mod table;

pub use options::Bcl;

use super::{LearnError, Learned, Learner, Run};
use crate::corpus::Corpus;
use reduction::State;

impl Learner for Bcl {
    /// Algorithm 1.
    fn learn(&self, corpus: &Corpus, run: &mut Run<'_>) -> Result<Learned, LearnError> {
        let mut state = State::new(corpus, self.context.into());
        let (pairs_at_first, mut posterior_gain) = (state.table.total(), 0.0);
        while !run.is_cancelled()
            && let Some(bicluster) = bicluster::best(&state.table, self, &mut run.rng)
        {
            let and = state.learn_group(&bicluster.members);
            posterior_gain += bicluster.posterior_gain + attach::attach(and, &mut state, self);
            let reduced = 1.0 - state.table.total() / pairs_at_first;
            run.report(
                reduced,
                format_args!("{} And-Or groups", state.groups.len()),
            );
        }
        let mut learned = start_rules::postprocess(state, corpus, self, run)?;
        learned.log_posterior = Some(posterior_gain);
        Ok(learned)
    }

    fn flags(&self) -> String {
        self.to_flags()
    }

    fn default_runs(&self) -> usize {
        8
    }
}
