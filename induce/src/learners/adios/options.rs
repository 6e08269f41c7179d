//! The parameters of ADIOS.

use crate::learners::Algorithm;
#[cfg(feature = "clap")]
use crate::options::fraction;
use crate::options::{changed_flags, options};

options! {
    /// The parameters of ADIOS.
    #[derive(Clone, Debug, PartialEq)]
    #[command(next_help_heading = "ADIOS (-a adios)")]
    pub struct Adios {
        /// A pattern ends where the probability of going on falls below this share of what it was: η
        #[arg(long, value_name = "ETA", value_parser = fraction)]
        pub eta: f64 = 0.9,
        /// The significance that such a fall must have: α
        #[arg(long, value_name = "ALPHA", value_parser = fraction)]
        pub significance: f64 = 0.01,
        /// The width of the window in which equivalence classes are found: L
        #[arg(long, value_name = "L", value_parser = clap::value_parser!(u8).range(3..=10))]
        pub window: u8 = 5,
        /// The share of an earlier class that must be met for it to be used again: ω
        #[arg(long, value_name = "OMEGA", value_parser = fraction)]
        pub overlap: f64 = 0.65,
        /// Find patterns just as the paper does: at one width, by two falls alone, with no test of their classes
        #[arg(long)]
        pub plain_patterns: bool,
    }
}

impl Adios {
    pub(super) fn to_flags(&self) -> String {
        Algorithm::Adios.with_flags(changed_flags(self))
    }
}
