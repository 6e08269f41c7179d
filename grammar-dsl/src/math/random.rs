//! Seeded random numbers that stay the same from release to release.

use std::hash::{BuildHasher, RandomState};

use rand::{RngCore, SeedableRng};

/// The generator behind every seed. It is a named algorithm because rand's `StdRng` may change.
pub type Generator = rand_pcg::Pcg64Mcg;

/// The generator for a seed.
pub fn seeded(seed: u64) -> Generator {
    Generator::seed_from_u64(seed)
}

/// One of many independent generators for a seed. Giving each unit of parallel work its own stream
/// makes the result the same at any thread count.
pub fn stream(seed: u64, index: u64) -> Generator {
    seeded(seeded(seed).next_u64().wrapping_add(index))
}

/// A different seed each time, short enough to type and to survive as a JSON number.
pub fn fresh_seed() -> u64 {
    RandomState::new().hash_one(()) % 1_000_000_000
}
