//! Running prose, in the lines or cells of another format, split into sentences.

mod ends;

use std::collections::VecDeque;

use super::input::is_blank;
use super::{Format, Input, check_length, count, holds_for, sentence};
use crate::corpus::Sentence;
use crate::corpus::prepare::tokens;
use crate::files::FileError;
use crate::message::Message;

pub(super) struct Prose {
    layout: Box<dyn Format>,
    /// A sentence may go on in the next line, so only a blank line ends a paragraph.
    is_wrapped: bool,
    ready: VecDeque<Sentence>,
    paragraph: Paragraph,
}

/// The text that has not yet become sentences.
#[derive(Default)]
struct Paragraph {
    text: String,
    /// Where each line begins in `text`, and its number.
    lines: Vec<(usize, usize)>,
    tokens: usize,
    /// The length of `text` after sentences were last taken from it.
    carried: usize,
}

/// Lines break at a margin and in the middle of sentences, and sentences end in the middle of lines.
pub(super) fn is_wrapped(head: &[&str]) -> bool {
    const MARGINS: std::ops::RangeInclusive<usize> = 20..=200;
    let length = |line: &str| line.trim_end().chars().count();
    let margin = head.iter().map(|line| length(line)).max().unwrap_or(0);
    if !MARGINS.contains(&margin) {
        return false;
    }
    let mut followed: Vec<&[&str]> = head.windows(2).collect();
    followed.retain(|pair| !is_blank(pair[0]) && !is_blank(pair[1]));
    let breaks_sentence =
        |pair: &&[&str]| !ends::has_final_mark(pair[0]) && 2 * length(pair[0]) > margin;
    let with_inner_end = count(head, |line| ends::count_inside(line) > 0);
    let with_final_end = count(head, |line| ends::has_final_mark(line));
    // Sentences without a full stop, one to a line, begin with a capital if any do.
    let goes_on = |pair: &&[&str]| {
        breaks_sentence(pair) && !pair[1].trim_start().starts_with(char::is_uppercase)
    };
    let has_capitals = head.iter().any(|line| line.contains(char::is_uppercase));
    let has_ends = 10 * with_inner_end >= followed.len()
        || (has_capitals
            && with_final_end > 0
            && holds_for(80, &followed, breaks_sentence)
            && head.iter().any(|line| is_blank(line)));
    with_inner_end + with_final_end > 0
        && has_ends
        && holds_for(50, &followed, breaks_sentence)
        && followed.iter().any(goes_on)
}

/// Whether lines are clearly no sentences: they are wrapped, or hold two on average.
pub(super) fn recognizes(head: &[&str]) -> bool {
    let lines = count(head, |line| !is_blank(line));
    let inner_ends: usize = head.iter().map(|line| ends::count_inside(line)).sum();
    inner_ends > 0 && (inner_ends >= lines || is_wrapped(head))
}

impl Paragraph {
    fn push(&mut self, line: &Sentence) {
        self.lines.push((self.text.len(), line.line));
        self.tokens += line.words.len();
        for word in &line.words {
            self.text.push_str(word);
            self.text.push(' ');
        }
    }

    /// Whether to take sentences before the paragraph ends. Waiting for the text to double keeps that linear.
    fn is_long(&self) -> bool {
        const LONG_BYTES: usize = 1 << 16;
        self.text.len() > LONG_BYTES + 2 * self.carried
    }

    /// Takes the sentences out, but for the last if more of it may follow.
    fn take(&mut self, is_complete: bool) -> Vec<Sentence> {
        let mut ends = ends::of(&self.text);
        if !is_complete {
            ends.pop();
        }
        let line_at = |offset: usize| {
            let later = self.lines.partition_point(|&(start, _)| start <= offset);
            self.lines[later - 1].1
        };
        let mut sentences = Vec::new();
        let mut start = 0;
        for end in ends {
            sentences.push(sentence(tokens(&self.text[start..end]), line_at(start)));
            start = end;
        }
        let mut rest = Self::default();
        if start < self.text.len() {
            rest.push(&sentence(tokens(&self.text[start..]), line_at(start)));
        }
        rest.carried = rest.text.len();
        *self = rest;
        sentences
    }
}

impl Prose {
    pub(super) fn new(layout: Box<dyn Format>, is_wrapped: bool) -> Self {
        Self {
            layout,
            is_wrapped,
            ready: VecDeque::new(),
            paragraph: Paragraph::default(),
        }
    }

    fn add_line(&mut self, line: &Sentence) {
        if !line.words.is_empty() {
            self.paragraph.push(line);
        }
        let is_complete = !self.is_wrapped || line.words.is_empty();
        if is_complete || self.paragraph.is_long() {
            for mut sentence in self.paragraph.take(is_complete) {
                sentence.count = line.count;
                self.ready.push_back(sentence);
            }
        }
    }
}

impl Format for Prose {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        while self.ready.is_empty() {
            let Some(line) = self.layout.read(input)? else {
                self.ready.extend(self.paragraph.take(true));
                break;
            };
            // Whoever tagged a corpus has split it too.
            if line.tags.is_some() {
                return Ok(Some(line));
            }
            self.add_line(&line);
            check_length(input, self.paragraph.tokens, line.line)?;
        }
        Ok(self.ready.pop_front())
    }

    fn description(&self) -> String {
        self.layout.description()
    }

    fn notes(&self) -> Vec<Message> {
        self.layout.notes()
    }

    fn can_resume(&self) -> bool {
        self.layout.can_resume()
    }
}
