//! Solves a large system `A x = b` by iteration, where `A` is `shift × I - M`. A factorisation of a
//! large grammar's matrix fills in, and would take gigabytes.
//!
//! This is restarted GMRES, in its conjugate-residual form. Each step finds a direction `d` whose
//! image `A d` has length 1 and is orthogonal to the earlier images. Moving `x` by `t d` takes
//! `t A d` from the residual `r = b - A x`, which is shortest for `t = r · A d`. As the images are
//! orthogonal, `x` is then the best that all the directions so far can give.

use nalgebra::DVector;

use super::matrix::SparseMatrix;

/// Each direction is kept and compared with all later ones, so the method starts afresh after this
/// many. This and [`MOST_RESTARTS`] are rules of thumb.
const DIRECTIONS_BEFORE_RESTART: usize = 40;
const MOST_RESTARTS: usize = 50;

/// A solution is accepted at `|r| <= BACKWARD_ERROR × (|b| + |x|)`. This is about ten times
/// `f64::EPSILON`: computing `r` at all makes an error of a few times that.
const BACKWARD_ERROR: f64 = 2e-15;

struct Direction {
    vector: DVector<f64>,
    /// `A × vector`.
    image: DVector<f64>,
}

/// `None` if the iteration does not settle.
pub(super) fn solve(
    matrix: &SparseMatrix,
    shift: f64,
    right_side: &DVector<f64>,
) -> Option<DVector<f64>> {
    let is_small = |residual: &DVector<f64>, solution: &DVector<f64>| {
        residual.norm() <= BACKWARD_ERROR * (right_side.norm() + solution.norm())
    };
    let mut solution = DVector::zeros(right_side.len());
    for _ in 0..MOST_RESTARTS {
        // The residual that is updated below drifts from the true one, so only this one is trusted.
        let mut residual = right_side - matrix.shifted_times(shift, &solution);
        if is_small(&residual, &solution) {
            return Some(solution);
        }
        let mut directions: Vec<Direction> = Vec::new();
        while directions.len() < DIRECTIONS_BEFORE_RESTART {
            let direction = next_direction(matrix, shift, &residual, &directions)?;
            let distance = residual.dot(&direction.image);
            add_multiple(&mut solution, distance, &direction.vector);
            add_multiple(&mut residual, -distance, &direction.image);
            directions.push(direction);
            if is_small(&residual, &solution) {
                break;
            }
        }
    }
    None
}

/// Begins with a rough solution for the residual (the preconditioner), and removes what its image
/// shares with the earlier ones (Gram-Schmidt). `None` if nothing is left.
fn next_direction(
    matrix: &SparseMatrix,
    shift: f64,
    residual: &DVector<f64>,
    earlier_directions: &[Direction],
) -> Option<Direction> {
    let mut vector = matrix.gauss_seidel(shift, residual);
    let mut image = matrix.shifted_times(shift, &vector);
    for earlier in earlier_directions {
        let overlap = image.dot(&earlier.image);
        add_multiple(&mut image, -overlap, &earlier.image);
        add_multiple(&mut vector, -overlap, &earlier.vector);
    }
    let length = image.norm();
    if !length.is_normal() {
        return None;
    }
    Some(Direction {
        vector: vector / length,
        image: image / length,
    })
}

/// `sum += factor × vector`.
fn add_multiple(sum: &mut DVector<f64>, factor: f64, vector: &DVector<f64>) {
    sum.axpy(factor, vector, 1.0);
}
