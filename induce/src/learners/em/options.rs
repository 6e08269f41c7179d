//! The parameters of the EM learner.

/// The parameters of the EM learner.
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(next_help_heading = "Inside-outside (-a em)", about = None, long_about = None)]
#[non_exhaustive]
pub struct Em {
    /// How many nonterminals to begin with, besides the start symbol
    #[arg(long, value_name = "N", default_value_t = Self::default().nonterminals, value_parser = clap::value_parser!(u8).range(1..=128))]
    pub nonterminals: u8,
    /// The most passes in a run
    #[arg(long, value_name = "N", default_value_t = Self::default().iterations)]
    pub iterations: usize,
    /// Drop the rules expected less often than this in the corpus, unless a best tree needs them
    #[arg(long, value_name = "COUNT", default_value_t = Self::default().prune)]
    pub prune: f64,
}

impl Default for Em {
    fn default() -> Self {
        Self {
            nonterminals: 16,
            iterations: 100,
            prune: 0.5,
        }
    }
}

impl Em {
    pub(super) fn to_flags(&self) -> String {
        format!(
            "-a em --nonterminals {} --iterations {} --prune {}",
            self.nonterminals, self.iterations, self.prune
        )
    }
}
