//! The three answers to whether a condition is met.

use serde::Serialize;

/// Whether a condition is met. The worse of two is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It is proved to be met.
    Holds,
    /// Neither could be proved.
    Undecided,
    /// It is proved not to be.
    Fails,
}

impl Verdict {
    /// One counterexample proves a failure. Without one, a condition holds only if every case is
    /// settled.
    pub(super) fn of(has_counterexample: bool, is_settled: bool) -> Self {
        if has_counterexample {
            Self::Fails
        } else if is_settled {
            Self::Holds
        } else {
            Self::Undecided
        }
    }

    /// `holds`, `undecided` or `fails`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Undecided => "undecided",
            Self::Fails => "fails",
        }
    }
}
