//! The parameters of context distribution clustering.

use crate::learners::Algorithm;
use crate::options::{changed_flags, options};

options! {
    /// The parameters of context distribution clustering.
    #[derive(Clone, Debug, PartialEq, Eq)]
    #[command(next_help_heading = "Context distribution clustering (-a cdc)")]
    pub struct Cdc {
        /// The most clusters to turn into rules
        #[arg(long, value_name = "N")]
        pub rounds: usize = 40,
        /// How often a sequence must occur [default: once in 2,400 tokens, and 10 times]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
        pub cutoff: Option<u32>,
        /// How many clusters [default: one for 4 sequences, or 7.5 with --plain-phrases]
        #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..))]
        pub clusters: Option<u16>,
        /// How many word classes to induce. A corpus with no more than twice as many distinct tokens is taken for tags
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..=256))]
        pub classes: u16 = 76,
        /// Take mutual information as the paper does, with no allowance for a small sample and no margin
        #[arg(long)]
        pub plain_information: bool,
        /// Choose phrases as the paper does: any cluster as it is, with no test at the edge of a sentence, and for good
        #[arg(long)]
        pub plain_phrases: bool,
        /// Report the first round's clusters, with their actual and expected mutual information
        #[arg(long)]
        pub show_clusters: bool,
    }
}

impl Cdc {
    pub(super) fn to_flags(&self) -> String {
        Algorithm::Cdc.with_flags(changed_flags(self))
    }
}
