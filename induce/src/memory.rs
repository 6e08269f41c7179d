//! The limit on memory. Input is held against it by an estimate, before the memory is taken.
//!
//! An estimate depends only on the input, so the verdict is the same on every machine.

/// The most that an estimate may come to. With the program and its threads, that fits in 4 GB.
pub const MAX_MEMORY_BYTES: u64 = 3_500_000_000;

/// Some input would take more memory than [`MAX_MEMORY_BYTES`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{subject} would take more memory than the limit of {} GB", MAX_MEMORY_BYTES as f64 / 1e9)]
pub struct TooLarge {
    subject: &'static str,
}

pub(crate) fn check(subject: &'static str, bytes: u64) -> Result<(), TooLarge> {
    if bytes > MAX_MEMORY_BYTES {
        Err(TooLarge { subject })
    } else {
        Ok(())
    }
}
