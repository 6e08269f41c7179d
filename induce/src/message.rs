//! Errors and notes that point to an option, in words that suit whoever shows them.
//!
//! The library names an option by its field. A program that sets options in another way, by flags or in a
//! dialogue, can put its own words in the place of each [`Hint`].
//!
//! ```
//! use pcfg_induce::{Corpus, message::Hint};
//!
//! let error = Corpus::from_marked_text("fly to [new york").unwrap_err();
//! assert!(error.to_string().contains("or set the option `corpus_format` to `plain`"));
//!
//! let shown = error.message().reworded(|hint| match hint {
//!     Hint::SetOption("corpus_format", format) => Some(format!("choose Format > {format}")),
//!     _ => None,
//! });
//! assert!(shown.contains("or choose Format > plain"));
//! ```

use std::fmt;
use std::ops::{Add, Range};

/// A part of a [`Message`] that refers to an option or a learner. An option goes by the name of its field, in
/// [`CorpusOptions`](crate::CorpusOptions) or in a learner.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hint {
    /// An option: "the option `encoding`".
    OptionName(&'static str),
    /// An option with a value: "the option `count_column` with the value `freq`".
    OptionValue(&'static str, String),
    /// The advice to give an option a value: "set the option `corpus_format` to `plain`".
    SetOption(&'static str, String),
    /// A learner: "the learner `em`".
    Learner(&'static str),
    /// A learner with a switch on: "the learner `andor` with the option `incremental`".
    LearnerWith(&'static str, &'static str),
    /// Reading an ensemble by [`Language::voted`](crate::ensemble::Language::voted): "a vote".
    Vote,
}

impl fmt::Display for Hint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OptionName(field) => write!(out, "the option `{field}`"),
            Self::OptionValue(field, value) => {
                write!(out, "the option `{field}` with the value `{value}`")
            }
            Self::SetOption(field, value) => write!(out, "set the option `{field}` to `{value}`"),
            Self::Learner(name) => write!(out, "the learner `{name}`"),
            Self::LearnerWith(name, field) => {
                write!(out, "the learner `{name}` with the option `{field}`")
            }
            Self::Vote => out.write_str("a vote"),
        }
    }
}

/// The text of an error or a note, with its hints. Messages, texts and hints are joined with `+`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    text: String,
    /// Each hint with the bytes of `text` that say it. They are in order, and do not overlap.
    hints: Vec<(Range<usize>, Hint)>,
}

impl Message {
    /// The text, in the library's words.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The hints, in order.
    pub fn hints(&self) -> impl Iterator<Item = &Hint> {
        self.hints.iter().map(|(_, hint)| hint)
    }

    /// The text, with other words for each hint that `wording` has some for.
    pub fn reworded(&self, wording: impl Fn(&Hint) -> Option<String>) -> String {
        let mut text = self.text.clone();
        // From the end, so that the places of the other hints stay valid.
        for (place, hint) in self.hints.iter().rev() {
            if let Some(words) = wording(hint) {
                text.replace_range(place.clone(), &words);
            }
        }
        text
    }

    /// These messages in a row with `separator` between them, if there are any.
    pub(crate) fn joined(parts: impl IntoIterator<Item = Self>, separator: &str) -> Option<Self> {
        let parts = parts.into_iter();
        parts.reduce(|earlier, later| earlier + separator + later)
    }

    /// `text` with its hints, if it is the text of one of `known`. Causes and notes are public strings, which
    /// anyone may change, so their hints are kept beside them and found again in this way.
    pub(crate) fn restored(text: &str, known: &[Self]) -> Self {
        match known.iter().find(|message| message.text == text) {
            Some(message) => message.clone(),
            None => text.into(),
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        let hints = Vec::new();
        Self { text, hints }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Hint> for Message {
    fn from(hint: Hint) -> Self {
        let text = hint.to_string();
        let hints = vec![(0..text.len(), hint)];
        Self { text, hints }
    }
}

impl<Part: Into<Self>> Add<Part> for Message {
    type Output = Self;

    fn add(mut self, part: Part) -> Self {
        let part = part.into();
        let offset = self.text.len();
        self.text.push_str(&part.text);
        for (place, hint) in part.hints {
            let moved = offset + place.start..offset + place.end;
            self.hints.push((moved, hint));
        }
        self
    }
}
