//! Solves `(shift × I - M) x = b` for a sparse matrix `M` with no negative entry.
//!
//! With a shift of 1, the solution is the series `b + M b + M² b + …`, if that converges. It does
//! for every `b` just when the spectral radius of `M` is below 1.

use nalgebra::DVector;

use super::gmres;
use super::matrix::SparseMatrix;

/// Up to this size a dense factorisation takes milliseconds, and nothing else is tried.
const ALWAYS_DENSE: usize = 200;
/// Up to this size it is the last resort, at some seconds and 50 MB.
const AT_WORST_DENSE: usize = 2500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unsolved {
    /// The spectral radius of `M` is at least the shift, so the series behind the system diverges.
    Divergent,
    /// The system is too large to factorise, and iteration did not settle.
    TooHard,
}

impl Unsolved {
    /// What stands for the solution.
    pub(super) fn value(self) -> f64 {
        match self {
            Self::Divergent => f64::INFINITY,
            Self::TooHard => f64::NAN,
        }
    }
}

/// A system whose series diverges can still have a solution, which this returns. Callers that do
/// not know the radius ask [`check_radius_below`].
pub(super) fn solve(
    matrix: &SparseMatrix,
    shift: f64,
    right_side: &[f64],
) -> Result<Vec<f64>, Unsolved> {
    // With no negative entry, the radius is at least as great as each entry of the diagonal.
    if matrix.diagonal().iter().any(|&entry| entry >= shift) {
        return Err(Unsolved::Divergent);
    }
    // Most components of most grammars are a single nonterminal.
    if let ([entry], [value]) = (matrix.diagonal(), right_side) {
        return Ok(vec![value / (shift - entry)]);
    }
    let solution = solve_by_size(matrix, shift, &DVector::from_column_slice(right_side))?;
    if solution.iter().all(|value| value.is_finite()) {
        Ok(solution.as_slice().to_vec())
    } else {
        Err(Unsolved::Divergent)
    }
}

fn solve_by_size(
    matrix: &SparseMatrix,
    shift: f64,
    right_side: &DVector<f64>,
) -> Result<DVector<f64>, Unsolved> {
    if matrix.size() > ALWAYS_DENSE
        && let Some(solution) = gmres::solve(matrix, shift, right_side)
    {
        return Ok(solution);
    }
    if matrix.size() > AT_WORST_DENSE {
        return Err(Unsolved::TooHard);
    }
    // If the matrix is singular, the shift is an eigenvalue of `M`.
    let factors = matrix.shifted_dense(shift).lu();
    factors.solve(right_side).ok_or(Unsolved::Divergent)
}

/// Succeeds if the spectral radius is below `bound`.
///
/// That is so just when `(bound × I - M) x = 1` has a positive solution. If the radius is below,
/// the series gives one. If there is one, then `M x < bound × x` in every row, which bounds the
/// radius.
pub(super) fn check_radius_below(matrix: &SparseMatrix, bound: f64) -> Result<(), Unsolved> {
    let ones = vec![1.0; matrix.size()];
    let solution = solve(matrix, bound, &ones)?;
    if solution.iter().all(|&value| value > 0.0) {
        Ok(())
    } else {
        Err(Unsolved::Divergent)
    }
}
