//! The parameters of the anchored learner.

use crate::learners::Algorithm;
#[cfg(feature = "clap")]
use crate::options::not_negative;
use crate::options::{changed_flags, options};

options! {
    /// The parameters of the anchored learner.
    #[derive(Clone, Debug, PartialEq)]
    #[command(next_help_heading = "Anchored grammars (-a anchored)")]
    pub struct Anchored {
        /// The most nonterminals in a rule: r
        #[arg(long, value_name = "R", value_parser = clap::value_parser!(u8).range(2..=7))]
        pub rank: u8 = 3,
        /// How many standard deviations from the others make a word the anchor of a new nonterminal
        #[arg(long, value_name = "Z", value_parser = not_negative)]
        pub deviations: f64 = 6.0,
        /// Use the paper's estimators, on whole contexts that occur √N times, and only one inside-outside pass
        #[arg(long)]
        pub plain_estimates: bool,
    }
}

impl Anchored {
    pub(super) fn to_flags(&self) -> String {
        Algorithm::Anchored.with_flags(changed_flags(self))
    }
}
