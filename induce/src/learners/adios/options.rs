//! The parameters of ADIOS.

use crate::learners::common::flags::{Flags, fraction};

/// The parameters of ADIOS.
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(next_help_heading = "ADIOS (-a adios)", about = None, long_about = None)]
#[non_exhaustive]
pub struct Adios {
    /// A pattern ends where the probability of going on falls below this share of what it was: η
    #[arg(long, value_name = "ETA", default_value_t = Self::default().eta, value_parser = fraction)]
    pub eta: f64,
    /// The significance that such a fall must have: α
    #[arg(long, value_name = "ALPHA", default_value_t = Self::default().significance, value_parser = fraction)]
    pub significance: f64,
    /// The width of the window in which equivalence classes are found: L
    #[arg(long, value_name = "L", default_value_t = Self::default().window, value_parser = clap::value_parser!(u8).range(3..=10))]
    pub window: u8,
    /// The share of an earlier class that must be met for it to be used again: ω
    #[arg(long, value_name = "OMEGA", default_value_t = Self::default().overlap, value_parser = fraction)]
    pub overlap: f64,
    /// Find patterns just as the paper does: at one width, by two falls alone, with no test of their classes
    #[arg(long)]
    pub plain_patterns: bool,
}

impl Default for Adios {
    fn default() -> Self {
        Self {
            eta: 0.9,
            significance: 0.01,
            window: 5,
            overlap: 0.65,
            plain_patterns: false,
        }
    }
}

impl Adios {
    pub(super) fn to_flags(&self) -> String {
        let usual = Self::default();
        let flags = Flags::of("adios").value("eta", self.eta, usual.eta).value(
            "significance",
            self.significance,
            usual.significance,
        );
        flags
            .value("window", self.window, usual.window)
            .value("overlap", self.overlap, usual.overlap)
            .switch("plain-patterns", self.plain_patterns)
            .0
    }
}
