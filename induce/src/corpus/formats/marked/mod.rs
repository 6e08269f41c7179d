//! Slots like `[new york](city)` and brackets like `[the red block]`, in the sentences of another format.

mod evidence;
mod syntax;

use super::{Format, Input};
use crate::corpus::{CorpusFormat, CorpusOptions, Sentence};
use crate::files::FileError;
use crate::message::Message;
use evidence::Evidence;

pub(super) struct Marked {
    layout: Box<dyn Format>,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Marked,
    /// There has been no bracket yet. If the first is a slot, the file is marked after all.
    Undecided,
    /// The first bracket was a slot on this line, past the lines that a format is judged by.
    MarkedFrom(usize),
    /// Brackets are text. `doubt` is the first line on which they look like a mark.
    Unmarked {
        doubt: Option<usize>,
    },
}

impl Marked {
    pub(super) fn new(layout: Box<dyn Format>, sample: &[&str], options: &CorpusOptions) -> Self {
        let is_forced = options.corpus_format == Some(CorpusFormat::Marked);
        let state = if is_forced || evidence::recognizes(sample, options.chars) {
            State::Marked
        } else if sample.iter().any(|line| line.contains(['[', ']'])) {
            State::Unmarked { doubt: None }
        } else {
            State::Undecided
        };
        Self { layout, state }
    }

    fn weigh_evidence(&mut self, sentence: &Sentence) {
        let is_open = matches!(
            self.state,
            State::Undecided | State::Unmarked { doubt: None }
        );
        if !is_open || !sentence.words.iter().any(|word| word.contains(['[', ']'])) {
            return;
        }
        self.state = match Evidence::of(&sentence.words.join(" ")) {
            Evidence::Slot if self.state == State::Undecided => State::MarkedFrom(sentence.line),
            Evidence::Slot | Evidence::Phrase => State::Unmarked {
                doubt: Some(sentence.line),
            },
            _ => State::Unmarked { doubt: None },
        };
    }
}

impl Format for Marked {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let Some(mut sentence) = self.layout.read(input)? else {
            return Ok(None);
        };
        self.weigh_evidence(&sentence);
        if matches!(self.state, State::Marked | State::MarkedFrom(_)) {
            let advised = |cause: String| input.error(sentence.line, with_advice(cause));
            (sentence.words, sentence.written_marks) =
                syntax::unmarked(&sentence.words).map_err(advised)?;
        }
        Ok(Some(sentence))
    }

    fn description(&self) -> String {
        let layout = self.layout.description();
        if self.state == State::Marked {
            format!("{layout} with marks")
        } else {
            layout
        }
    }

    fn notes(&self) -> Vec<Message> {
        let mut notes = self.layout.notes();
        match self.state {
            State::MarkedFrom(line) => {
                let note = format!("line {line} has a slot, so brackets were read as marks");
                notes.push(note.into());
            }
            State::Unmarked { doubt: Some(line) } => {
                let doubt =
                    format!("the brackets on line {line} were read as text; if they are marks, ");
                notes.push(Message::from(doubt) + CorpusFormat::Marked.advice());
            }
            _ => {}
        }
        notes
    }

    fn can_resume(&self) -> bool {
        self.layout.can_resume()
    }
}

/// Why a mark is broken, and what to do if it is no mark.
fn with_advice(cause: String) -> Message {
    let escape = "; write `\\[` and `\\]` for brackets that are text, or ";
    Message::from(cause) + escape + CorpusFormat::Plain.advice() + " if all are"
}
