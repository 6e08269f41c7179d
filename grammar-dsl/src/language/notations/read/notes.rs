//! What a reader tells the user about its choices.

use std::fmt;

/// A choice between two readings, or a part of the source that the result lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The first line that it concerns, from 1.
    pub line: Option<usize>,
    /// What was done, and how to ask for the other reading.
    pub message: String,
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line
            .iter()
            .try_for_each(|line| write!(out, "line {line}: "))?;
        out.write_str(&self.message)
    }
}

/// Notes, with the many of one kind folded into a count.
#[derive(Debug, Default)]
pub(super) struct Notes {
    shown: Vec<Note>,
    kinds: Vec<Kind>,
}

#[derive(Debug)]
struct Kind {
    name: &'static str,
    count: usize,
    last_shown: usize,
    limit: usize,
}

impl Notes {
    pub(super) fn of_file(&mut self, message: impl Into<String>) {
        self.shown.push(Note {
            line: None,
            message: message.into(),
        });
    }

    /// A note for the first place of its kind, which also counts the others.
    pub(super) fn first(
        &mut self,
        kind: &'static str,
        line: usize,
        message: impl FnOnce() -> String,
    ) {
        self.up_to(1, kind, line, message);
    }

    /// A note for each place of its kind, unless they are very many.
    pub(super) fn each(
        &mut self,
        kind: &'static str,
        line: usize,
        message: impl FnOnce() -> String,
    ) {
        self.up_to(20, kind, line, message);
    }

    fn up_to(
        &mut self,
        limit: usize,
        name: &'static str,
        line: usize,
        message: impl FnOnce() -> String,
    ) {
        let index = self
            .kinds
            .iter()
            .position(|kind| kind.name == name)
            .unwrap_or_else(|| {
                self.kinds.push(Kind {
                    name,
                    count: 0,
                    last_shown: 0,
                    limit,
                });
                self.kinds.len() - 1
            });
        let kind = &mut self.kinds[index];
        kind.count += 1;
        if kind.count <= limit {
            kind.last_shown = self.shown.len();
            self.shown.push(Note {
                line: Some(line),
                message: message(),
            });
        }
    }

    pub(super) fn finish(mut self) -> Vec<Note> {
        for kind in self.kinds.iter().filter(|kind| kind.count > kind.limit) {
            self.shown[kind.last_shown].message +=
                &format!(" (and {} more like it)", kind.count - kind.limit);
        }
        self.shown
    }
}
