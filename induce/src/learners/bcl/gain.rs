//! The two things by which a step is judged: coherence, and the gain in the prior.

use std::f64::consts::LN_2;
use std::sync::LazyLock;

use super::Bcl;

/// x ln x: the logarithm of the paper's f(x), which is x to the x.
pub(super) fn x_ln_x(x: f64) -> f64 {
    if x > 0.0 { x * x.ln() } else { 0.0 }
}

/// The same for counts, from a table while they are small.
pub(super) fn count_ln_count(count: u32) -> f64 {
    static TABLE: LazyLock<Vec<f64>> = LazyLock::new(|| (0..4096).map(|count| x_ln_x(f64::from(count))).collect());
    TABLE.get(count as usize).copied().unwrap_or_else(|| x_ln_x(count.into()))
}

/// The multiplicative coherence of a matrix: one of the first two terms of Eq. 2.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Coherence {
    /// Its logarithm: 0 for a perfectly coherent matrix, and otherwise below.
    pub(super) log: f64,
    /// The degrees of freedom of the matrix, given its margins.
    pub(super) freedom: f64,
}

impl Bcl {
    /// Whether a matrix is coherent enough for its bicluster to be valid.
    ///
    /// A sample from a coherent source is not quite coherent: by Wilks's theorem it loses half a nat
    /// for each degree of freedom. Allowing for that lets one δ serve small and large corpora.
    pub(super) fn is_valid(&self, coherence: Coherence, occurrences: f64, threshold: f64) -> bool {
        let chance = if self.plain_coherence { 0.0 } else { coherence.freedom / 2.0 };
        coherence.log + chance + 1e-9 >= occurrences * threshold.ln()
    }

    /// The log prior gain of making the grammar shorter by so many symbols (Eq. 9 and 15, in nats).
    pub(super) fn prior_gain(&self, symbols_saved: f64) -> f64 {
        self.alpha * LN_2 * symbols_saved
    }
}
