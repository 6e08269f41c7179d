//! Vector instructions, chosen at run time.
//!
//! The kernels are plain loops over arrays of [`LANES`] values, which the compiler vectorises. The
//! source fixes the order of every sum, so all processors give the same bits.

/// How many values the kernels handle together: the `f64`s in a 256-bit register.
pub(super) const LANES: usize = 4;

/// Runs `work` with the widest vector instructions that this processor has.
///
/// Only code that is inlined into this call is compiled for those instructions. So the closure, and
/// each function of ours that it calls in a loop, must be `#[inline(always)]`. The `FnOnce` bound
/// is what lets the closure itself be inlined.
pub(super) fn vectorized(work: impl FnOnce()) {
    pulp::Arch::new().dispatch(work);
}
