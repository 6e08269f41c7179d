//! Ends a search early.

use std::time::Instant;

use grammar_dsl::Cancel;

/// The user's wish to have the result now, or the end of their time.
#[derive(Clone, Debug, Default)]
pub(super) struct Interruption {
    pub(super) cancel: Cancel,
    pub(super) deadline: Option<Instant>,
}

impl Interruption {
    pub(super) fn has_come(&self) -> bool {
        self.cancel.is_cancelled()
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }
}
