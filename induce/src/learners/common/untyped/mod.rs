//! Rules over plain numbers, for the learners that do not yet use the typed ones.

pub(crate) mod lean;
pub(crate) mod rules;
pub(crate) mod shortest;
