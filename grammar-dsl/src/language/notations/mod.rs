//! Grammars in the notations of other tools, papers and textbooks.

mod json;
mod read;
mod recognize;
mod write;

pub use read::{ImportError, ImportOptions, Imported, InputFormat, Note, Numbers};
pub(crate) use read::{as_it_is, has_weights_in_comments, import_foreign};
pub(crate) use recognize::foreign_reading;
pub use write::{ExportError, Exported, JSON_SCHEMA, OutputFormat, export};
