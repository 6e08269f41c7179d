//! A sparse square matrix `M` with no negative entry, and the matrix `shift × I - M` made from it.

use nalgebra::{DMatrix, DVector};

#[derive(Clone, Debug)]
pub(super) struct SparseMatrix {
    diagonal: Vec<f64>,
    /// For each row, its other entries. Entries with the same column add up.
    off_diagonal: Vec<Vec<Entry>>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    column: usize,
    value: f64,
}

impl SparseMatrix {
    pub(super) fn zeros(size: usize) -> Self {
        Self {
            diagonal: vec![0.0; size],
            off_diagonal: vec![Vec::new(); size],
        }
    }

    pub(super) fn size(&self) -> usize {
        self.diagonal.len()
    }

    pub(super) fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    #[inline]
    pub(super) fn add(&mut self, row: usize, column: usize, value: f64) {
        if row == column {
            self.diagonal[row] += value;
        } else if value != 0.0 {
            self.off_diagonal[row].push(Entry { column, value });
        }
    }

    pub(super) fn transposed(&self) -> Self {
        let mut transposed = Self::zeros(self.size());
        transposed.diagonal.clone_from(&self.diagonal);
        for (row, entries) in self.off_diagonal.iter().enumerate() {
            for entry in entries {
                transposed.add(entry.column, row, entry.value);
            }
        }
        transposed
    }

    /// `shift × I - M`, with all its entries.
    pub(super) fn shifted_dense(&self, shift: f64) -> DMatrix<f64> {
        let mut matrix = DMatrix::zeros(self.size(), self.size());
        for (row, entries) in self.off_diagonal.iter().enumerate() {
            matrix[(row, row)] = shift - self.diagonal[row];
            for entry in entries {
                matrix[(row, entry.column)] -= entry.value;
            }
        }
        matrix
    }

    /// `(shift × I - M) × vector`.
    pub(super) fn shifted_times(&self, shift: f64, vector: &DVector<f64>) -> DVector<f64> {
        let vector = vector.as_slice();
        DVector::from_fn(vector.len(), |row, _| {
            (shift - self.diagonal[row]) * vector[row] - self.off_diagonal_product(row, vector)
        })
    }

    /// A rough solution of `(shift × I - M) x = right_side`: one Gauss-Seidel sweep each way from
    /// zero. A sweep solves each row for its own unknown, with the latest values of the others, so
    /// it carries a value along a whole chain of rules.
    pub(super) fn gauss_seidel(&self, shift: f64, right_side: &DVector<f64>) -> DVector<f64> {
        let rows = 0..self.size();
        let mut guess = vec![0.0; self.size()];
        for row in rows.clone().chain(rows.rev()) {
            let known = right_side[row] + self.off_diagonal_product(row, &guess);
            guess[row] = known / (shift - self.diagonal[row]);
        }
        DVector::from_vec(guess)
    }

    fn off_diagonal_product(&self, row: usize, vector: &[f64]) -> f64 {
        self.off_diagonal[row]
            .iter()
            .map(|entry| entry.value * vector[entry.column])
            .sum()
    }
}
