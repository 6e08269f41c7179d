//! The parameters of PCFG-BCL.

use crate::learners::common::flags::{Flags, fraction, not_negative};

/// The parameters of PCFG-BCL. Gains are in nats.
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(next_help_heading = "PCFG-BCL (-a bcl)", about = None, long_about = None)]
#[non_exhaustive]
pub struct Bcl {
    /// How strongly the prior favours small grammars: α, in bits for each symbol
    #[arg(long, value_name = "BITS", default_value_t = Self::default().alpha, value_parser = not_negative)]
    pub alpha: f64,
    /// The least coherence of a bicluster and of its contexts, for each occurrence: δ, from 0 to 1
    #[arg(long, value_name = "DELTA", default_value_t = Self::default().coherence, value_parser = fraction)]
    pub coherence: f64,
    /// The same for a bicluster that attaching expands, for each new occurrence
    #[arg(long, value_name = "DELTA", default_value_t = Self::default().attach_coherence, value_parser = fraction)]
    pub attach_coherence: f64,
    /// Hold the coherence against δ as the paper does, with no allowance for what chance takes from it
    #[arg(long)]
    pub plain_coherence: bool,
    /// How many hill-climbs look for each bicluster
    #[arg(long, value_name = "N", default_value_t = Self::default().climbs, value_parser = clap::value_parser!(u32).range(1..))]
    pub climbs: u32,
    /// How many symbols on each side make a context
    #[arg(long, value_name = "N", default_value_t = Self::default().context, value_parser = clap::value_parser!(u8).range(0..=3))]
    pub context: u8,
    /// The posterior gain that a bicluster must exceed
    #[arg(long, value_name = "NATS", default_value_t = Self::default().min_gain, value_parser = not_negative)]
    pub min_gain: f64,
    /// The posterior gain that an attachment must exceed
    #[arg(long, value_name = "NATS", default_value_t = Self::default().attach_gain, value_parser = not_negative)]
    pub attach_gain: f64,
    /// Discard the sentences that do not reduce to one symbol, as the paper does
    #[arg(long)]
    pub discard_unreduced: bool,
}

impl Default for Bcl {
    fn default() -> Self {
        Self {
            alpha: 0.4,
            coherence: 0.9,
            attach_coherence: 0.5,
            plain_coherence: false,
            climbs: 30,
            context: 1,
            min_gain: 0.0,
            attach_gain: 0.0,
            discard_unreduced: false,
        }
    }
}

impl Bcl {
    pub(super) fn to_flags(&self) -> String {
        let usual = Self::default();
        Flags::of("bcl")
            .value("alpha", self.alpha, usual.alpha)
            .value("coherence", self.coherence, usual.coherence)
            .value(
                "attach-coherence",
                self.attach_coherence,
                usual.attach_coherence,
            )
            .value("climbs", self.climbs, usual.climbs)
            .value("context", self.context, usual.context)
            .value("min-gain", self.min_gain, usual.min_gain)
            .value("attach-gain", self.attach_gain, usual.attach_gain)
            .switch("plain-coherence", self.plain_coherence)
            .switch("discard-unreduced", self.discard_unreduced)
            .0
    }
}
