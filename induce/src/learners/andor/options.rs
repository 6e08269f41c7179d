//! The parameters of the And-Or learner.

use crate::learners::common::flags::{Flags, fraction, not_negative};

/// The parameters of the And-Or learner.
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(next_help_heading = "And-Or grammars (-a andor)", about = None, long_about = None)]
#[non_exhaustive]
pub struct AndOr {
    /// How strongly the prior favours small grammars: α, in nats for each symbol
    #[arg(long, value_name = "NATS", default_value_t = Self::default().prior, value_parser = not_negative)]
    pub prior: f64,
    /// How many simulations the search makes [default: 24, or 2 for each step of --incremental]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub simulations: Option<u32>,
    /// The most steps in a simulation [default: 60, or 10 with --incremental]
    #[arg(long, value_name = "N")]
    pub depth: Option<u32>,
    /// How many fragments are sought when the tree is expanded
    #[arg(long, value_name = "K", default_value_t = Self::default().expansion_pool, value_parser = clap::value_parser!(u16).range(1..))]
    pub expansion_pool: u16,
    /// The same for each step of a simulation
    #[arg(long, value_name = "K", default_value_t = Self::default().simulation_pool, value_parser = clap::value_parser!(u16).range(1..))]
    pub simulation_pool: u16,
    /// The chance that a step deletes a fragment [default: 0.02, or 0.15 with --incremental]
    #[arg(long, value_name = "P", value_parser = fraction)]
    pub deletion: Option<f64>,
    /// No tree search: take the best fragment each time (Tu 2013)
    #[arg(long)]
    pub greedy: bool,
    /// Stream the corpus through a fixed memory
    #[arg(long)]
    pub incremental: bool,
    /// How many sentences that memory holds
    #[arg(long, value_name = "N", default_value_t = Self::default().memory, requires = "incremental", value_parser = clap::value_parser!(u32).range(2..))]
    pub memory: u32,
    /// Have only a start rule for each shape of sentence, as the paper does, and never a back-off
    #[arg(long)]
    pub flat_start: bool,
}

impl Default for AndOr {
    fn default() -> Self {
        Self {
            prior: 1.2,
            simulations: None,
            depth: None,
            expansion_pool: 20,
            simulation_pool: 5,
            deletion: None,
            greedy: false,
            incremental: false,
            memory: 40,
            flat_start: false,
        }
    }
}

impl AndOr {
    pub(super) fn to_flags(&self) -> String {
        let usual = Self::default();
        Flags::of("andor")
            .value("prior", self.prior, usual.prior)
            .optional("simulations", self.simulations)
            .optional("depth", self.depth)
            .value("expansion-pool", self.expansion_pool, usual.expansion_pool)
            .value(
                "simulation-pool",
                self.simulation_pool,
                usual.simulation_pool,
            )
            .optional("deletion", self.deletion)
            .switch("greedy", self.greedy)
            .switch("incremental", self.incremental)
            .value("memory", self.memory, usual.memory)
            .switch("flat-start", self.flat_start)
            .0
    }
}
