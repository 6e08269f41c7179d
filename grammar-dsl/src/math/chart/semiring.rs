//! What a chart can sum over trees: probabilities, the best probability, or their number.

use std::fmt;

use num_bigint::BigUint;

pub(crate) trait Semiring: Clone + PartialEq {
    fn zero() -> Self;
    fn one() -> Self;
    fn add(&mut self, other: Self);
    fn times(&self, other: &Self) -> Self;
    /// The sum of all powers: going round a cycle any number of times.
    fn star(&self) -> Self;

    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }
}

/// Plain probabilities: fast, but they underflow on long sentences.
impl Semiring for f64 {
    fn zero() -> Self {
        0.0
    }
    fn one() -> Self {
        1.0
    }
    fn add(&mut self, other: Self) {
        *self += other;
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn star(&self) -> Self {
        if *self < 1.0 {
            1.0 / (1.0 - self)
        } else {
            Self::INFINITY
        }
    }
}

/// The logarithm of a sum of probabilities or, with `BEST`, of the greatest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Log<const BEST: bool>(pub(super) f64);

impl<const BEST: bool> Semiring for Log<BEST> {
    fn zero() -> Self {
        Self(f64::NEG_INFINITY)
    }
    fn one() -> Self {
        Self(0.0)
    }
    fn add(&mut self, other: Self) {
        let (high, low) = if other.0 > self.0 {
            (other.0, self.0)
        } else {
            (self.0, other.0)
        };
        self.0 = if BEST || low == f64::NEG_INFINITY {
            high
        } else {
            high + (low - high).exp().ln_1p()
        };
    }
    fn times(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }
    fn star(&self) -> Self {
        Self(if BEST { 0.0 } else { self.0.exp().star().ln() })
    }
}

/// How many trees a sentence has. It displays as digits, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeCount(Option<BigUint>);

impl TreeCount {
    pub(super) const INFINITE: Self = Self(None);

    /// Whether a unary cycle gives it trees without end.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }
}

impl fmt::Display for TreeCount {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(count) => count.fmt(out),
            None => out.write_str("infinite"),
        }
    }
}

impl Semiring for TreeCount {
    fn zero() -> Self {
        Self(Some(BigUint::ZERO))
    }
    fn one() -> Self {
        Self(Some(1_u8.into()))
    }
    fn add(&mut self, other: Self) {
        self.0 = self.0.take().zip(other.0).map(|(a, b)| a + b);
    }
    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            Self::zero()
        } else {
            Self(self.0.as_ref().zip(other.0.as_ref()).map(|(a, b)| a * b))
        }
    }
    fn star(&self) -> Self {
        if self.is_zero() {
            Self::one()
        } else {
            Self::INFINITE
        }
    }
}

/// Runs `work` with the widest vector instructions that this processor has. Only code that is inlined into
/// it gains, and the `FnOnce` bound is what lets the closure itself be inlined.
pub(super) fn vectorized(work: impl FnOnce()) {
    pulp::Arch::new().dispatch(work);
}
