//! Words as points, and the distance of one from the combinations of others.

use super::contexts::{CellCount, Contexts};

/// Coordinate descent ends after so many sweeps, which bounds its time.
const MOST_SWEEPS: usize = 500;
/// It also ends once a sweep moves the coefficients, which are shares of a word, by less than this in all.
const SETTLED: f64 = 1e-5;

/// A word's distribution over the cells of contexts.
///
/// Its coordinate for a cell is p / √q, where p is the share of the word's tokens that are in the cell, and q the
/// share of all tokens. So the squared distance of two points is Σ (p − p′)² / q, the chi-square distance.
pub(super) struct Point {
    /// Those that are not 0.
    coordinates: Vec<Coordinate>,
    /// How often the word occurs.
    pub(super) count: f64,
    /// The mean of the squared distance by which sampling alone moves the point.
    noise_mean: f64,
    /// The standard deviation of that.
    noise_deviation: f64,
}

struct Coordinate {
    cell: usize,
    value: f64,
}

impl Point {
    /// The point of each word.
    pub(super) fn of_words(contexts: &Contexts) -> Vec<Self> {
        let mut sizes = vec![0.0; contexts.cell_count];
        for seen in contexts.counts.iter().flatten() {
            sizes[seen.cell] += seen.count;
        }
        let total: f64 = sizes.iter().sum();
        let shares: Vec<f64> = sizes.iter().map(|size| size / total).collect();
        let point = |counts: &Vec<CellCount>| Self::new(counts, &shares);
        contexts.counts.iter().map(point).collect()
    }

    /// `shares` has q for each cell.
    ///
    /// A Poisson count has itself for its variance. So for a word with n tokens, a coordinate has the variance
    /// v = p / (n q). The square of a normal error with that variance has the mean v and the variance 2v², and
    /// both add up over the cells.
    fn new(counts: &[CellCount], shares: &[f64]) -> Self {
        let count: f64 = counts.iter().map(|seen| seen.count).sum();
        let mut coordinates = Vec::new();
        let mut variances = 0.0;
        let mut squared_variances = 0.0;
        for seen in counts {
            let p = seen.count / count;
            let q = shares[seen.cell];
            coordinates.push(Coordinate {
                cell: seen.cell,
                value: p / q.sqrt(),
            });
            let variance = p / count / q;
            variances += variance;
            squared_variances += variance * variance;
        }
        Self {
            coordinates,
            count,
            noise_mean: variances,
            noise_deviation: (2.0 * squared_variances).sqrt(),
        }
    }

    /// The squared distance that chance explains, up to so many standard deviations.
    fn noise(&self, deviations: f64) -> f64 {
        self.noise_mean + deviations * self.noise_deviation
    }

    /// With a coordinate for every cell.
    fn dense(&self, cell_count: usize) -> Vec<f64> {
        let mut dense = vec![0.0; cell_count];
        for coordinate in &self.coordinates {
            dense[coordinate.cell] = coordinate.value;
        }
        dense
    }

    fn dot(&self, dense: &[f64]) -> f64 {
        let product = |coordinate: &Coordinate| coordinate.value * dense[coordinate.cell];
        self.coordinates.iter().map(product).sum()
    }

    fn squared_length(&self) -> f64 {
        let square = |coordinate: &Coordinate| coordinate.value * coordinate.value;
        self.coordinates.iter().map(square).sum()
    }
}

/// Which combinations of a basis are allowed.
#[derive(Clone, Copy)]
pub(super) enum Coefficients {
    Any,
    NotNegative,
}

/// The combination of a basis that is nearest to some point.
pub(super) struct Fit {
    pub(super) coefficients: Vec<f64>,
    /// How far the squared distance to the point exceeds what chance explains.
    pub(super) excess: f64,
}

/// Some points, of which others may be combinations.
pub(super) struct Basis<'a> {
    points: Vec<&'a Point>,
    dense: Vec<Vec<f64>>,
    /// The Gram matrix G: the dot product of each two points.
    gram: Vec<Vec<f64>>,
}

impl<'a> Basis<'a> {
    pub(super) fn new(points: Vec<&'a Point>, cell_count: usize) -> Self {
        let dense: Vec<Vec<f64>> = points.iter().map(|point| point.dense(cell_count)).collect();
        let mut gram = Vec::new();
        for point in &points {
            gram.push(dense.iter().map(|other| point.dot(other)).collect());
        }
        Self {
            points,
            dense,
            gram,
        }
    }

    /// The nearest combination to a point, with chance allowed so many standard `deviations`.
    ///
    /// Let t have the dot products of the point x with the basis. Then the squared distance to the combination with
    /// the coefficients c is x·x + Σ cᵢ ((G c)ᵢ − 2 tᵢ).
    pub(super) fn fit(&self, point: &Point, allowed: Coefficients, deviations: f64) -> Fit {
        let targets: Vec<f64> = self.dense.iter().map(|other| point.dot(other)).collect();
        let coefficients = self.least_squares(&targets, allowed);

        let mut cross_terms = 0.0;
        // The points of the basis are samples too, and the combination inherits their noise.
        let mut inherited_noise = 0.0;
        for (index, &coefficient) in coefficients.iter().enumerate() {
            let fitted = self.gram_times(&coefficients, index);
            cross_terms += coefficient * (fitted - 2.0 * targets[index]);
            inherited_noise += coefficient * coefficient * self.points[index].noise(deviations);
        }
        let squared_distance = point.squared_length() + cross_terms;
        Fit {
            coefficients,
            excess: squared_distance - point.noise(deviations) - inherited_noise,
        }
    }

    /// By coordinate descent. With the other coefficients fixed, the distance is least where (G c)ᵢ = tᵢ.
    fn least_squares(&self, targets: &[f64], allowed: Coefficients) -> Vec<f64> {
        let least = match allowed {
            Coefficients::Any => f64::NEG_INFINITY,
            Coefficients::NotNegative => 0.0,
        };
        let mut coefficients = vec![0.0; targets.len()];
        for _ in 0..MOST_SWEEPS {
            let mut moved = 0.0;
            for (index, target) in targets.iter().enumerate() {
                let residual = target - self.gram_times(&coefficients, index);
                let old = coefficients[index];
                let new = (old + residual / self.gram[index][index]).max(least);
                coefficients[index] = new;
                moved += (new - old).abs();
            }
            if moved < SETTLED {
                break;
            }
        }
        coefficients
    }

    /// (G c)ᵢ.
    #[inline]
    fn gram_times(&self, coefficients: &[f64], row: usize) -> f64 {
        self.gram[row]
            .iter()
            .zip(coefficients)
            .map(|(product, coefficient)| product * coefficient)
            .sum()
    }
}
