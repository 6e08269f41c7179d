//! What to tell the user about how a corpus was read.

use std::fmt;

use grammar_dsl::diagnostics::wording::{counted, listed};

/// How a corpus was read. It displays as one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The sentences, each as often as its count says.
    pub sentences: u64,
    /// Their tokens.
    pub tokens: u64,
    /// The files.
    pub files: Vec<String>,
    /// Each format that was met, in words.
    pub formats: Vec<String>,
    /// The flags that changed tokens, for a grammar's `#@prepare` line. Empty if none did.
    pub preparation: String,
    /// Sentences left out by `--skip-longer`.
    pub too_long: u64,
    /// Rows or sentences left out because they had no token.
    pub emptied: u64,
    /// Guesses and oddities that the user should hear of, each one line.
    pub notes: Vec<String>,
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "read {} ({})",
            counted(self.sentences as usize, "sentence"),
            counted(self.tokens as usize, "token")
        )?;
        match self.files.as_slice() {
            [] => {}
            [file] => write!(out, " from {file}")?,
            files => write!(out, " from {} files", files.len())?,
        }
        if !self.formats.is_empty() {
            write!(out, " as {}", listed(self.formats.iter().cloned()))?;
        }
        if !self.preparation.is_empty() {
            write!(out, ", with {}", self.preparation)?;
        }
        for (count, reason) in [(self.too_long, "too long"), (self.emptied, "empty")] {
            if count > 0 {
                write!(out, "; left out {count} as {reason}")?;
            }
        }
        Ok(())
    }
}
