//! The code lengths that the objective is made of, in nats. docs/learners.md has the whole formula, with an example.

use std::f64::consts::LN_2;
use std::sync::LazyLock;

use crate::learners::common::numbers::ln_factorial;

/// The concentrations from which each process takes the one that suits it best. Whole numbers let the table of
/// factorials serve, and powers of 3 keep the search among them short.
const CONCENTRATIONS: [u32; 10] = [1, 3, 9, 27, 81, 243, 729, 2187, 6561, 19_683];

/// For each symbol of a phrase after the first: a bit that it is there, a bit for its kind, and a little more, since
/// long phrases are rarer than that would make them.
pub(super) const PHRASE_SYMBOL_COST: f64 = 1.52;

/// How many outcomes a choice has had, and how many of them were different.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub(crate) kinds: u32,
    pub(crate) total: u32,
    /// The kinds whose concentration is always 1. A class may be open to new words, but if one were as open to new
    /// phrases, a list of sentence patterns would be cheap.
    pub(crate) closed_kinds: u32,
}

impl Tally {
    /// Notes that one outcome's count went from `old` to `new`.
    pub(super) fn shift(&mut self, old: u32, new: u32) {
        self.kinds = self.kinds + u32::from(new > 0) - u32::from(old > 0);
        self.total = self.total + new - old;
    }

    /// In a Chinese restaurant process with the concentration a, the outcome after i others is of a new kind with the
    /// probability a / (i + a), and of a kind that has occurred c times with c / (i + a). Multiplied out, n outcomes
    /// of k kinds, with the counts c, have the probability
    ///
    /// a^k / (a (a + 1) ... (a + n - 1)) times the product of all (c - 1)!.
    ///
    /// This is minus the logarithm of the first factor, with the cost of stating a. [`repeat_saving`] has the rest.
    /// With one kind the best a tends to 0, where the first factor is 1 / (n - 1)!, and the two cancel.
    pub(crate) fn cost(self) -> f64 {
        if self.kinds <= 1 {
            repeat_saving(self.total)
        } else {
            self.best_fit().cost
        }
    }

    pub(crate) fn concentration(self) -> u32 {
        self.best_fit().concentration
    }

    fn best_fit(self) -> Fit {
        static LOGARITHMS: LazyLock<[f64; CONCENTRATIONS.len()]> =
            LazyLock::new(|| CONCENTRATIONS.map(|value| f64::from(value).ln()));
        let open_kinds = f64::from(self.kinds - self.closed_kinds);
        let mut best = Fit {
            concentration: 1,
            cost: f64::INFINITY,
        };
        for (concentration, logarithm) in CONCENTRATIONS.into_iter().zip(*LOGARITHMS) {
            // The last term states a, whose prior probability falls as 1 / a.
            let cost = ln_rising(concentration, self.total) - open_kinds * logarithm + logarithm;
            // The cost is convex in the logarithm, so it only rises from here.
            if cost >= best.cost {
                break;
            }
            best = Fit {
                concentration,
                cost,
            };
        }
        best
    }
}

/// A concentration, and the cost of a [`Tally`] under it.
struct Fit {
    concentration: u32,
    cost: f64,
}

/// What an outcome saves by growing more likely each time that it recurs: ln (count - 1)!.
pub(crate) fn repeat_saving(count: u32) -> f64 {
    ln_factorial(count.saturating_sub(1))
}

/// What a right-hand side is made of. The rules of one nonterminal tend to be alike in this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Word,
    Words,
    Phrase,
}

impl Shape {
    /// The cost of a right-hand side's length, and in a phrase of which symbols are words. In a row of words, each after
    /// the first takes a bit to say whether it is the last.
    pub(super) fn layout_cost(self, length: usize) -> f64 {
        match self {
            Self::Word => 0.0,
            Self::Words => LN_2 * (length - 1) as f64,
            Self::Phrase => PHRASE_SYMBOL_COST * (length - 1) as f64,
        }
    }
}

/// How many of a nonterminal's rules have each [`Shape`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shapes([u32; 3]);

impl Shapes {
    pub(super) fn shift(&mut self, shape: Shape, by: i32) {
        self.0[shape as usize] = self.0[shape as usize].wrapping_add_signed(by);
    }

    /// Under a uniform prior on three shares, n outcomes with the counts c have the probability
    /// 2 c1! c2! c3! / (n + 2)!.
    pub(super) fn cost(self) -> f64 {
        let total: u32 = self.0.iter().sum();
        if total == 0 {
            return 0.0;
        }
        ln_factorial(total + 2) - LN_2 - self.0.into_iter().map(ln_factorial).sum::<f64>()
    }

    /// What one more rule of this shape adds to the cost. By the formula above, its probability is (c + 1) / (n + 3).
    pub(super) fn cost_of_another(self, shape: Shape) -> f64 {
        let total: u32 = self.0.iter().sum();
        ln(total + 3) - ln(self.0[shape as usize] + 1)
    }
}

/// The cost of saying which `chosen` of `total` things are meant: first how many, as one of total + 1 numbers, and
/// then which, as one of total! / (chosen! (total - chosen)!) sets.
pub(super) fn subset_cost(chosen: u32, total: u32) -> f64 {
    ln_factorial(total + 1) - ln_factorial(chosen) - ln_factorial(total - chosen)
}

/// The logarithm of a count from 1 up, from a table.
pub(crate) fn ln(count: u32) -> f64 {
    ln_rising(count, 1)
}

/// The logarithm of `first (first + 1) ...`, with so many factors. `first` is at least 1.
pub(crate) fn ln_rising(first: u32, factors: u32) -> f64 {
    ln_factorial(first + factors - 1) - ln_factorial(first - 1)
}

/// How far a rule has shown that it recurs: 0 for one use, a half for five, and nearly 1 for very many. The curve
/// was chosen by trial.
pub(super) fn recurrence(count: u32) -> f64 {
    f64::from(count.saturating_sub(1)) / f64::from(count + 3)
}

/// A bit less than half of what it costs to spell a symbol, which grows with the vocabulary. With only a few words
/// it is 0, or their rules would cost next to nothing. The three numbers were chosen by trial.
pub(super) fn rebate_for_a_symbol(vocabulary_size: usize) -> f64 {
    const SHARE: f64 = 0.55;
    const FEW_WORDS: f64 = 3.7;
    const MOST: f64 = 2.3;
    (SHARE * (vocabulary_size as f64 / FEW_WORDS).ln()).clamp(0.0, MOST)
}

/// The cost of having so many phrase rules. The nth costs (n / SCALE)² nats up to a ceiling, less an allowance that
/// lets a small grammar make more distinctions. The three numbers were chosen by trial.
///
/// This is the integral of that. With x = n / SCALE, the square reaches the ceiling at x = √CEILING. Up to there its
/// integral is x³ / 3, and from there on it grows by CEILING for each unit of x.
pub(super) fn size_cost(phrase_rules: u32) -> f64 {
    const SCALE: f64 = 120.0;
    const CEILING: f64 = 9.0;
    const ALLOWANCE: f64 = 0.6;
    let size = f64::from(phrase_rules) / SCALE;
    let curved = size.min(CEILING.sqrt());
    SCALE * (curved.powi(3) / 3.0 + CEILING * (size - curved) - ALLOWANCE * size)
}
