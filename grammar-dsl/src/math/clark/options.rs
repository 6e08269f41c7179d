//! What a report is asked for.

/// A rule of thumb, which trades undecided verdicts against time.
const DEFAULT_MAX_STEPS: usize = 200_000;

/// What to decide, and with how much work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The longest right-hand side of the class. Without it, the grammar's own, and at least 2.
    pub rank: Option<usize>,
    /// The bound on the steps of one search. Each condition in all may take 200 times as many.
    pub max_steps: usize,
    /// Decide only anchoring, LUA, and whether other rules derive a rule.
    pub is_brief: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            rank: None,
            max_steps: DEFAULT_MAX_STEPS,
            is_brief: false,
        }
    }
}
