//! Clark's conditions for a grammar to be learnable from its sentences (Clark 2021, "Beyond Chomsky
//! normal form", Definitions 1 to 7). A verdict is proved, or it is undecided.
//!
//! ```
//! use grammar_dsl::clark::{Options, Report, Verdict};
//! use grammar_dsl::{Cancel, Grammar};
//!
//! let grammar: Grammar = "S -> B\nB -> A B A | 'b'\nA -> 'a'".parse()?;
//! let report = Report::of(&grammar, Options::default(), &Cancel::new())?;
//! assert_eq!((report.rank, report.verdict()), (3, Verdict::Holds));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A `report` gathers the conditions. `normal_form` and `anchors` are read off the rules. `lua`,
// completeness (`validity`, `redundancy`, `missing`) and `minimal` speak of all the sentences of a
// language, and share one `search` over `partial_tree`s, with a `searcher`'s tables and steps.

mod adjacency;
mod anchors;
mod contexts;
mod lua;
mod minimal;
mod missing;
mod normal_form;
mod options;
mod partial_tree;
mod redundancy;
mod report;
mod search;
mod searcher;
mod validity;
mod verdict;

pub use anchors::Anchors;
pub use lua::Lua;
pub use minimal::Surplus;
pub use normal_form::Irregularity;
pub use options::Options;
pub use redundancy::{Candidate, Redundancy};
pub use report::Report;
pub use verdict::Verdict;
