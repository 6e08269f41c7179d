//! Sums over all paths in a graph with cycles.

use super::semiring::Semiring;

/// The most symbols on one unary cycle. [`all_paths`] takes the cube of this in time, 10⁹ steps,
/// and its square in memory.
pub(crate) const LARGEST_CYCLE: usize = 1000;

/// From the matrix `M` of single steps, `I + M + M² + …`: the sum over all paths from each node to
/// each, the empty path included. Both matrices are `size` by `size`, row by row.
///
/// This is Lehmann's algorithm, which is Floyd and Warshall's in any semiring. Before the round for
/// `via`, `paths[from, to]` sums the paths of one step or more whose inner nodes are all below
/// `via`. A path that also passes `via` goes there, returns any number of times, and goes on:
///
/// ```text
/// paths[from, to] += paths[from, via] × star(paths[via, via]) × paths[via, to]
/// ```
pub(crate) fn all_paths<S: Semiring>(steps: Vec<S>, size: usize) -> Vec<S> {
    let mut paths = steps;
    for via in 0..size {
        let from_via = &paths[via * size..][..size];
        let loops = from_via[via].star();
        let onward: Vec<S> = from_via.iter().map(|path| loops.times(path)).collect();
        for row in paths.chunks_mut(size) {
            if row[via].is_zero() {
                continue;
            }
            let to_via = row[via].clone();
            for (path, onward) in row.iter_mut().zip(&onward) {
                path.add(to_via.times(onward));
            }
        }
    }
    for node in 0..size {
        paths[node * size + node].add(S::one());
    }
    paths
}
