//! The two things by which a step is judged: coherence, and the gain in the prior.

use std::f64::consts::LN_2;

use super::Bcl;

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
        let chance = if self.plain_coherence {
            0.0
        } else {
            coherence.freedom / 2.0
        };
        coherence.log + chance + 1e-9 >= occurrences * threshold.ln()
    }

    /// The log prior gain of making the grammar shorter by so many symbols (Eq. 9 and 15, in nats).
    pub(super) fn prior_gain(&self, symbols_saved: f64) -> f64 {
        self.alpha * LN_2 * symbols_saved
    }
}
