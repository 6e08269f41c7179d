//! The parameters of PCFG-BCL.

use crate::learners::Algorithm;
use crate::options::{changed_flags, options};
#[cfg(feature = "clap")]
use crate::options::{fraction, not_negative};

options! {
    /// The parameters of PCFG-BCL. Gains are in nats.
    #[derive(Clone, Debug, PartialEq)]
    #[command(next_help_heading = "PCFG-BCL (-a bcl)")]
    pub struct Bcl {
        /// How strongly the prior favours small grammars: α, in bits for each symbol
        #[arg(long, value_name = "BITS", value_parser = not_negative)]
        pub alpha: f64 = 0.4,
        /// The least coherence of a bicluster and of its contexts, for each occurrence: δ, from 0 to 1
        #[arg(long, value_name = "DELTA", value_parser = fraction)]
        pub coherence: f64 = 0.9,
        /// The same for a bicluster that attaching expands, for each new occurrence
        #[arg(long, value_name = "DELTA", value_parser = fraction)]
        pub attach_coherence: f64 = 0.5,
        /// How many hill-climbs look for each bicluster
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
        pub climbs: u32 = 30,
        /// How many symbols on each side make a context
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=3))]
        pub context: u8 = 1,
        /// The posterior gain that a bicluster must exceed
        #[arg(long, value_name = "NATS", value_parser = not_negative)]
        pub min_gain: f64 = 0.0,
        /// The posterior gain that an attachment must exceed
        #[arg(long, value_name = "NATS", value_parser = not_negative)]
        pub attach_gain: f64 = 0.0,
        /// Hold the coherence against δ as the paper does, with no allowance for what chance takes from it
        #[arg(long)]
        pub plain_coherence: bool,
        /// Discard the sentences that do not reduce to one symbol, as the paper does
        #[arg(long)]
        pub discard_unreduced: bool,
    }
}

impl Bcl {
    pub(super) fn to_flags(&self) -> String {
        Algorithm::Bcl.with_flags(changed_flags(self))
    }
}
