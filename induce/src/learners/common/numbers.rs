//! The logarithms that likelihoods of counts are made of.

use std::sync::LazyLock;

const TABULATED: u32 = 1 << 14;

/// x ln x, which is 0 at 0.
pub(crate) fn x_ln_x(x: f64) -> f64 {
    if x > 0.0 { x * x.ln() } else { 0.0 }
}

/// The same for counts, from a table while they are small.
pub(crate) fn count_ln_count(count: u32) -> f64 {
    static TABLE: LazyLock<Vec<f64>> =
        LazyLock::new(|| (0..TABULATED).map(|count| x_ln_x(count.into())).collect());
    TABLE
        .get(count as usize)
        .copied()
        .unwrap_or_else(|| x_ln_x(count.into()))
}

/// ln n!, from a table and then by Stirling's series.
pub(crate) fn ln_factorial(n: u32) -> f64 {
    static TABLE: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let mut sum = 0.0;
        let next = |n: u32| {
            sum += f64::from(n.max(1)).ln();
            sum
        };
        (0..TABULATED).map(next).collect()
    });
    TABLE.get(n as usize).copied().unwrap_or_else(|| {
        let n = f64::from(n);
        (n + 0.5) * n.ln() - n + 0.5 * std::f64::consts::TAU.ln() + 1.0 / (12.0 * n)
    })
}

/// The log likelihood of counted outcomes under their own relative frequencies.
pub(crate) fn log_likelihood(counts: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, total) = counts.into_iter().fold((0.0, 0.0), |(sum, total), count| {
        (sum + x_ln_x(count), total + count)
    });
    sum - x_ln_x(total)
}
