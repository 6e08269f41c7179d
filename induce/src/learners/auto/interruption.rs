//! Ends a search early.

use std::time::{Duration, Instant};

use grammar_dsl::Cancel;

/// The user's wish to have the result now, or the end of their time.
#[derive(Clone, Debug, Default)]
pub(super) struct Interruption {
    cancel: Cancel,
    deadline: Option<Instant>,
}

impl Interruption {
    /// The `seconds` count from now. More than the clock can hold are no limit.
    pub(super) fn new(cancel: Cancel, seconds: Option<f64>) -> Self {
        let allowed = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let deadline = allowed.and_then(|allowed| Instant::now().checked_add(allowed));
        Self { cancel, deadline }
    }

    pub(super) fn is_due(&self) -> bool {
        self.cancel.is_cancelled()
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }
}
