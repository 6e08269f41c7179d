//! Checks that a file in which no format was found is really one sentence a line.
//!
//! Any text can be read in that way, so each sign here is one that the sentences of a language, natural or formal,
//! hardly ever show.

mod signatures;
mod signs;
mod watch;

pub(super) use watch::Watch;

use super::{Input, shortened};
use crate::corpus::{CorpusFormat, CorpusOptions};
use crate::files::FileError;
use crate::message::Message;

/// What a file seems to be.
struct Suspicion {
    /// The position in the sample of a line that shows it.
    position: usize,
    /// What follows "this looks like".
    kind: &'static str,
    /// How to read it as that, if there is a way.
    remedy: Option<Message>,
}

impl Suspicion {
    fn of(kind: &'static str, position: usize) -> Self {
        Self {
            position,
            kind,
            remedy: None,
        }
    }

    fn read_as(self, format: CorpusFormat) -> Self {
        Self {
            remedy: Some(Message::from("to read it so, ") + format.advice()),
            ..self
        }
    }

    fn cause(self) -> Message {
        let finding = Message::from(format!("this looks like {}", self.kind));
        let finding = match self.remedy {
            Some(remedy) => finding + "; " + remedy,
            None => finding + ", which is not read as a corpus",
        };
        finding + "; if each line is a sentence, " + CorpusFormat::Plain.advice()
    }
}

/// Fails, with the line, the likely format and the way to force a reading, if the first lines are no sentences.
pub(super) fn first_lines(input: &Input, options: &CorpusOptions) -> Result<(), FileError> {
    let sample = shortened(input.sample());
    let mut found = signatures::of_other_format(&sample).or_else(|| signs::of_ids(&sample));
    // What is read as characters is often code or markup itself.
    if found.is_none() && !options.chars {
        found = signs::in_words(&sample, &shortened(input.head()));
    }
    match found {
        Some(suspicion) => Err(input.error(input.line_of(suspicion.position), suspicion.cause())),
        None => Ok(()),
    }
}
