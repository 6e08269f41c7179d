//! What several learners use.

pub(super) mod branching;
pub(super) mod classes;
pub(super) mod numbers;
#[allow(dead_code, unused_imports)]
pub(super) mod rules;
pub(super) mod saved;
#[allow(dead_code, unused_imports)]
pub(super) mod shortest;
#[allow(dead_code, unused_imports)]
pub(super) mod symbols;
#[allow(dead_code, unused_imports)]
pub(super) mod untyped;
