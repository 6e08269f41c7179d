//! Learns probabilistic context-free grammars from text, and measures them.

pub mod corpus;
pub mod ensemble;
pub mod eval;
pub mod files;
pub mod learners;
mod report;
