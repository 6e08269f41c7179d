//! The logarithms that likelihoods of counts are made of.

use std::f64::consts::TAU;
use std::sync::LazyLock;

/// Counts below this are looked up. That covers nearly all counts, in a table of 128 KB.
const TABULATED: u32 = 1 << 14;

/// x ln x, which is 0 at 0.
pub(crate) fn x_ln_x(x: f64) -> f64 {
    if x > 0.0 { x * x.ln() } else { 0.0 }
}

/// The same for counts, from a table while they are small.
pub(crate) fn count_ln_count(count: u32) -> f64 {
    static TABLE: LazyLock<Vec<f64>> =
        LazyLock::new(|| (0..TABULATED).map(|count| x_ln_x(count.into())).collect());
    match TABLE.get(count as usize) {
        Some(&value) => value,
        None => x_ln_x(count.into()),
    }
}

/// ln n!, from a table while n is small.
pub(crate) fn ln_factorial(n: u32) -> f64 {
    static TABLE: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let mut table = vec![0.0; TABULATED as usize];
        for n in 1..table.len() {
            table[n] = table[n - 1] + (n as f64).ln();
        }
        table
    });
    if let Some(&value) = TABLE.get(n as usize) {
        return value;
    }
    // Stirling's series. The next term, 1 / (360 n³), is below the precision of the result.
    let n = f64::from(n);
    (n + 0.5) * n.ln() - n + 0.5 * TAU.ln() + 1.0 / (12.0 * n)
}

/// The log likelihood of counted outcomes under their own relative frequencies. With N for the sum of the
/// counts, that is Σ n ln(n / N) = Σ n ln n − N ln N.
pub(crate) fn log_likelihood(counts: impl IntoIterator<Item = f64>) -> f64 {
    let mut sum = 0.0;
    let mut total = 0.0;
    for count in counts {
        sum += x_ln_x(count);
        total += count;
    }
    sum - x_ln_x(total)
}
