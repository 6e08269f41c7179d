//! Chart parsing, on any grammar: long and mixed right-hand sides, unary cycles and empty rules.
//!
//! A [`Parser`] gives probabilities, trees and counts. A [`Recognizer`] only says yes or no, but takes
//! sentential forms too, and needs almost no preparation.

mod best;
mod binary;
mod dense;
mod failure;
mod inside;
mod likelihood;
mod open_classes;
mod outside;
mod parsed;
mod parser;
mod recognizer;
mod row;
mod semiring;
mod weights;

pub use failure::ParseFailure;
pub use likelihood::Likelihood;
pub use open_classes::OpenClass;
pub use parsed::Parsed;
pub(crate) use parser::LARGEST_CYCLE;
pub use parser::{Parser, UnsuitableGrammar};
pub(crate) use recognizer::{Application, spend};
pub use recognizer::{OutOfSteps, Recognizer};
pub use semiring::TreeCount;
pub(crate) use weights::all_paths;
