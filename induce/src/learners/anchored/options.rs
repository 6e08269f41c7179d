//! The parameters of the anchored learner.

use crate::learners::common::flags::{Flags, not_negative};

/// The parameters of the anchored learner.
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(next_help_heading = "Anchored grammars (-a anchored)", about = None, long_about = None)]
#[non_exhaustive]
pub struct Anchored {
    /// The most nonterminals in a rule: r
    #[arg(long, value_name = "R", default_value_t = Self::default().rank, value_parser = clap::value_parser!(u8).range(2..=7))]
    pub rank: u8,
    /// How many standard deviations from the others make a word the anchor of a new nonterminal
    #[arg(long, value_name = "Z", default_value_t = Self::default().deviations, value_parser = not_negative)]
    pub deviations: f64,
    /// Use the paper's estimators, on whole contexts that occur √N times, and only one inside-outside pass
    #[arg(long)]
    pub plain_estimates: bool,
}

impl Default for Anchored {
    fn default() -> Self {
        Self {
            rank: 3,
            deviations: 6.0,
            plain_estimates: false,
        }
    }
}

impl Anchored {
    pub(super) fn to_flags(&self) -> String {
        let usual = Self::default();
        let flags = Flags::of("anchored")
            .value("rank", self.rank, usual.rank)
            .value("deviations", self.deviations, usual.deviations);
        flags.switch("plain-estimates", self.plain_estimates).0
    }
}
