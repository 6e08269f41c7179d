//! The checks of Clark's conditions.

use super::Check;

pub(super) const CHECKS: &[Check] = &[];
