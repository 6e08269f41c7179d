//! Weights that are logarithms, or costs: logarithms without their minus sign.

/// The base of logarithms and costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Base {
    /// Natural logarithms.
    E,
    /// Bits.
    Two,
    /// Decimal logarithms.
    Ten,
}

impl Base {
    pub(super) const ALL: [Self; 3] = [Self::E, Self::Two, Self::Ten];
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub(super) is_cost: bool,
    pub(super) base: Base,
}

impl Scale {
    pub(super) fn probability(self, written: f64) -> f64 {
        let logarithm = if self.is_cost { -written } else { written };
        match self.base {
            Base::E => std::f64::consts::E.powf(logarithm),
            Base::Two => 2_f64.powf(logarithm),
            Base::Ten => 10_f64.powf(logarithm),
        }
    }

    pub(super) fn description(self) -> String {
        let kind = if self.is_cost {
            "costs (negated logarithms)"
        } else {
            "logarithms"
        };
        let base = match self.base {
            Base::E => "e",
            Base::Two => "2",
            Base::Ten => "10",
        };
        format!("{kind} to base {base}")
    }
}
