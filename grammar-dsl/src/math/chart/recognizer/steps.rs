//! Bounds on work. They count steps and not seconds, so a result is the same on every machine.

/// A search used up the steps that it was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the search met its bound")]
pub struct OutOfSteps;

/// Takes `cost` from `steps`. If there are too few, it takes them all and fails.
#[inline]
pub(crate) fn spend(steps: &mut usize, cost: usize) -> Result<(), OutOfSteps> {
    if cost > *steps {
        *steps = 0;
        return Err(OutOfSteps);
    }
    *steps -= cost;
    Ok(())
}
