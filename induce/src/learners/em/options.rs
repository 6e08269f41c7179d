//! The parameters of the EM learner.

use crate::learners::Algorithm;
use crate::options::{all_flags, options};

options! {
    /// The parameters of the EM learner.
    #[derive(Clone, Debug, PartialEq)]
    #[command(next_help_heading = "Inside-outside (-a em)")]
    pub struct Em {
        /// How many nonterminals to begin with, besides the start symbol
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=128))]
        pub nonterminals: u8 = 16,
        /// The most passes in a run
        #[arg(long, value_name = "N")]
        pub iterations: usize = 100,
        /// Drop the rules expected less often than this in the corpus, unless a best tree needs them
        #[arg(long, value_name = "COUNT")]
        pub prune: f64 = 0.5,
    }
}

impl Em {
    pub(super) fn to_flags(&self) -> String {
        Algorithm::Em.with_flags(all_flags(self))
    }
}
