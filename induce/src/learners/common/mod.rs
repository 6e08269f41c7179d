//! What several learners use.

pub(super) mod classes;
pub(super) mod flags;
pub(super) mod lean;
pub(super) mod numbers;
pub(super) mod rules;
pub(super) mod saved;
pub(super) mod shortest;
