//! The numbered lines of one file, with a look at the first of them.

use std::cell::Cell;
use std::collections::VecDeque;
use std::path::Path;

use crate::corpus::prepare::is_space;
use crate::files::{FileError, Lines, Source};
use crate::message::Message;

/// A format is judged by this many lines, or as many as fit in the bytes.
const SAMPLE_LINES: usize = 500;
const SAMPLE_BYTES: usize = 1 << 20;

pub(in crate::corpus) struct Input {
    source: Source,
    lines: Lines,
    /// The lines that were read for the sample, and have not been taken.
    ahead: VecDeque<String>,
    /// That of the last line taken.
    number: usize,
    has_failed: Cell<bool>,
}

impl Input {
    pub(in crate::corpus) fn new(
        source: &Source,
        mut lines: Lines,
        line_by_line: bool,
    ) -> Result<Self, FileError> {
        let mut ahead = VecDeque::new();
        let mut bytes = 0;
        while ahead.len() < SAMPLE_LINES && bytes < SAMPLE_BYTES {
            let Some(line) = lines.next().transpose()? else {
                break;
            };
            bytes += line.len();
            ahead.push_back(line);
            // Someone at a terminal waits for an answer, so what has come must do as the sample.
            if line_by_line && *source == Source::Stdin && !lines.is_ready() {
                break;
            }
        }
        Ok(Self {
            source: source.clone(),
            lines,
            ahead,
            number: 0,
            has_failed: Cell::new(false),
        })
    }

    /// The first lines that are not blank and have not been taken.
    pub(in crate::corpus) fn sample(&self) -> Vec<&str> {
        self.ahead
            .iter()
            .map(String::as_str)
            .filter(|line| !is_blank(line))
            .collect()
    }

    /// The same with the blank lines, so that positions are line numbers less one.
    pub(super) fn head(&self) -> Vec<&str> {
        self.ahead.iter().map(String::as_str).collect()
    }

    /// The number of the line at this position of the sample.
    pub(super) fn line_of(&self, position: usize) -> usize {
        let numbered = (self.number + 1..).zip(&self.ahead);
        let mut filled = numbered.filter(|(_, line)| !is_blank(line));
        filled.nth(position).map_or(1, |(number, _)| number)
    }

    /// In lower case, and from before any `.gz`.
    pub(super) fn extension(&self) -> String {
        let name = self.source.to_string().to_lowercase();
        let extension = Path::new(name.strip_suffix(".gz").unwrap_or(&name)).extension();
        extension
            .map(|extension| extension.to_string_lossy().into_owned())
            .unwrap_or_default()
    }

    pub(in crate::corpus) fn is_ready(&self) -> bool {
        self.source != Source::Stdin || !self.ahead.is_empty() || self.lines.is_ready()
    }

    pub(in crate::corpus) fn note(&self) -> Option<Message> {
        self.lines.message()
    }

    pub(in crate::corpus) fn error(&self, line: usize, cause: impl Into<Message>) -> FileError {
        FileError::new(&self.source.to_string(), Some(line.max(1)), cause)
    }

    /// An error after which nothing more can be read, even if broken sentences are left out.
    pub(super) fn fatal(&self, line: usize, cause: impl Into<Message>) -> FileError {
        self.has_failed.set(true);
        self.error(line, cause)
    }

    /// Whether there has been a fatal error, or the lines themselves could not be read.
    pub(in crate::corpus) fn has_failed(&self) -> bool {
        self.has_failed.get()
    }

    /// Makes the line that was just taken the next again.
    pub(super) fn put_back(&mut self, line: String) {
        self.ahead.push_front(line);
        self.number -= 1;
    }

    /// The next line and its number.
    pub(super) fn line(&mut self) -> Result<Option<(String, usize)>, FileError> {
        let line = match self.ahead.pop_front() {
            Some(line) => Some(line),
            None => {
                let read = self.lines.next().transpose();
                read.inspect_err(|_| self.has_failed.set(true))?
            }
        };
        self.number += 1;
        Ok(line.map(|line| (line, self.number)))
    }

    /// The same, past any blank lines.
    pub(super) fn filled_line(&mut self) -> Result<Option<(String, usize)>, FileError> {
        loop {
            match self.line()? {
                Some((line, _)) if is_blank(&line) => {}
                line => return Ok(line),
            }
        }
    }
}

pub(super) fn is_blank(line: &str) -> bool {
    line.chars().all(is_space)
}
