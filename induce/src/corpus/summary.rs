//! What to tell the user about how a corpus was read.

use std::fmt;

use grammar_dsl::diagnostics::wording::{counted, listed};

use crate::message::Message;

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
    /// The options that changed tokens, as a grammar's `#@prepare` line has them. Empty if none did.
    pub preparation: String,
    /// Sentences left out by the option `skip_longer`.
    pub too_long: u64,
    /// Rows or sentences left out because they had no token.
    pub emptied: u64,
    /// Trees and records left out by the option `skip_broken`.
    pub broken: u64,
    /// Guesses and oddities that the user should hear of, each one line.
    pub notes: Vec<String>,
    /// Those of the notes that have hints.
    hinted_notes: Vec<Message>,
}

impl Summary {
    /// The notes, with their hints.
    pub fn messages(&self) -> impl Iterator<Item = Message> {
        self.notes
            .iter()
            .map(|note| Message::restored(note, &self.hinted_notes))
    }

    pub(super) fn add_notes(&mut self, notes: Vec<Message>) {
        for note in notes {
            self.notes.push(note.to_string());
            if note.hints().next().is_some() {
                self.hinted_notes.push(note);
            }
        }
    }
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
        let left_out = [
            (self.too_long, "too long"),
            (self.emptied, "empty"),
            (self.broken, "broken"),
        ];
        for (count, reason) in left_out {
            if count > 0 {
                write!(out, "; left out {count} as {reason}")?;
            }
        }
        Ok(())
    }
}
