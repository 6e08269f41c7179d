//! Solves `(s I - M) x = b` for a sparse matrix `M` with no negative entry.

use nalgebra::{DMatrix, DVector};

/// Up to this size a dense factorisation takes milliseconds.
const ALWAYS_DENSE: usize = 200;
/// Up to this size it is the last resort, at some seconds and 50 MB.
const AT_WORST_DENSE: usize = 2500;
const KRYLOV_VECTORS: usize = 40;
const RESTARTS: usize = 50;
const BACKWARD_ERROR: f64 = 2e-15;

#[derive(Clone, Debug)]
pub(super) struct SparseMatrix {
    diagonal: Vec<f64>,
    off_diagonal: Vec<Vec<(usize, f64)>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unsolved {
    /// The spectral radius of `M` is at least `s`, so the series behind the system diverges.
    Divergent,
    /// The system is too large to factorise, and iteration did not settle.
    TooHard,
}

impl SparseMatrix {
    pub(super) fn zeros(size: usize) -> Self {
        Self {
            diagonal: vec![0.0; size],
            off_diagonal: vec![Vec::new(); size],
        }
    }

    pub(super) fn add(&mut self, row: usize, column: usize, value: f64) {
        if row == column {
            self.diagonal[row] += value;
        } else if value != 0.0 {
            self.off_diagonal[row].push((column, value));
        }
    }

    pub(super) fn transposed(&self) -> Self {
        let mut transposed = Self::zeros(self.diagonal.len());
        transposed.diagonal.clone_from(&self.diagonal);
        for (row, entries) in self.off_diagonal.iter().enumerate() {
            entries
                .iter()
                .for_each(|&(column, value)| transposed.add(column, row, value));
        }
        transposed
    }

    /// Succeeds if the spectral radius is below `bound`, which is when `(bound I - M) x = 1` has a
    /// positive solution.
    pub(super) fn check_radius_below(&self, bound: f64) -> Result<(), Unsolved> {
        let solution = self.solve(bound, &vec![1.0; self.diagonal.len()])?;
        if solution.iter().all(|&value| value > 0.0) {
            Ok(())
        } else {
            Err(Unsolved::Divergent)
        }
    }

    pub(super) fn solve(&self, shift: f64, right_side: &[f64]) -> Result<Vec<f64>, Unsolved> {
        if self.diagonal.iter().any(|&entry| entry >= shift) {
            return Err(Unsolved::Divergent);
        }
        if let ([entry], [value]) = (self.diagonal.as_slice(), right_side) {
            return Ok(vec![value / (shift - entry)]);
        }
        let size = right_side.len();
        let right_side = DVector::from_column_slice(right_side);
        let iterated = (size > ALWAYS_DENSE).then(|| self.solve_by_gmres(shift, &right_side));
        let solution = match iterated.flatten() {
            Some(solution) => solution,
            None if size > AT_WORST_DENSE => return Err(Unsolved::TooHard),
            None => self
                .dense(shift)
                .lu()
                .solve(&right_side)
                .ok_or(Unsolved::Divergent)?,
        };
        let finite = solution.iter().all(|value| value.is_finite());
        if finite {
            Ok(solution.as_slice().to_vec())
        } else {
            Err(Unsolved::Divergent)
        }
    }

    fn dense(&self, shift: f64) -> DMatrix<f64> {
        let size = self.diagonal.len();
        let mut matrix = DMatrix::zeros(size, size);
        for (row, entries) in self.off_diagonal.iter().enumerate() {
            matrix[(row, row)] = shift - self.diagonal[row];
            entries
                .iter()
                .for_each(|&(column, value)| matrix[(row, column)] -= value);
        }
        matrix
    }

    fn off_diagonal_product(&self, row: usize, vector: &[f64]) -> f64 {
        self.off_diagonal[row]
            .iter()
            .map(|&(column, value)| value * vector[column])
            .sum()
    }

    fn times(&self, shift: f64, vector: &DVector<f64>) -> DVector<f64> {
        let vector = vector.as_slice();
        DVector::from_fn(vector.len(), |row, _| {
            (shift - self.diagonal[row]) * vector[row] - self.off_diagonal_product(row, vector)
        })
    }

    /// One Gauss-Seidel sweep each way, which carries a value along a whole chain of rules.
    fn precondition(&self, shift: f64, vector: &DVector<f64>) -> DVector<f64> {
        let mut guess = vec![0.0; vector.len()];
        for row in (0..guess.len()).chain((0..guess.len()).rev()) {
            let inflow = vector[row] + self.off_diagonal_product(row, &guess);
            guess[row] = inflow / (shift - self.diagonal[row]);
        }
        DVector::from_vec(guess)
    }

    /// Restarted minimal residuals (the conjugate-residual form of GMRES). A factorisation of a large
    /// grammar's matrix fills in, and would take gigabytes.
    fn solve_by_gmres(&self, shift: f64, right_side: &DVector<f64>) -> Option<DVector<f64>> {
        let mut solution = DVector::zeros(right_side.len());
        for _ in 0..RESTARTS {
            let mut residual = right_side - self.times(shift, &solution);
            let mut basis: Vec<(DVector<f64>, DVector<f64>)> = Vec::new();
            while basis.len() < KRYLOV_VECTORS {
                if residual.norm() <= BACKWARD_ERROR * (right_side.norm() + solution.norm()) {
                    if basis.is_empty() {
                        return Some(solution);
                    }
                    break;
                }
                let mut direction = self.precondition(shift, &residual);
                let mut image = self.times(shift, &direction);
                for (earlier, earlier_image) in &basis {
                    let overlap = image.dot(earlier_image);
                    image.axpy(-overlap, earlier_image, 1.0);
                    direction.axpy(-overlap, earlier, 1.0);
                }
                let length = image.norm();
                if !length.is_normal() {
                    return None;
                }
                (direction, image) = (direction / length, image / length);
                let step = residual.dot(&image);
                solution.axpy(step, &direction, 1.0);
                residual.axpy(-step, &image, 1.0);
                basis.push((direction, image));
            }
        }
        None
    }
}
