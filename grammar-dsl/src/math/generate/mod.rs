//! Sentences under conditions: of a length, with a prefix, the most probable, or covering every rule.

mod conditioned;
mod cover;
mod most_probable;

pub use conditioned::{ConditionError, Conditioned, Conditions};
pub use cover::covering_trees;
pub use most_probable::{MostProbable, most_probable};
