//! The kernel for any grammar. It keeps a list of the items in each cell, and works only on those.

mod inside;
mod item_sums;
mod outside;
mod row;

pub(super) use inside::{Prefixes, fill};
pub(super) use outside::count;
