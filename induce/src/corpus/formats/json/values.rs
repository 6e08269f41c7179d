//! Cuts a JSON document into the items of its array, so that only one is in memory at a time.

use std::borrow::Cow;

use serde_json::Value;

use crate::corpus::formats::Input;
use crate::corpus::prepare::is_space;
use crate::files::{FileError, MAX_LINE_BYTES};

/// Follows a text into and out of its strings.
#[derive(Default)]
struct Strings {
    is_inside: bool,
    follows_backslash: bool,
}

impl Strings {
    /// Whether the next character is part of a string, its quotes included.
    fn hold(&mut self, character: char) -> bool {
        let was_inside = self.is_inside;
        if character == '"' && !self.follows_backslash {
            self.is_inside = !was_inside;
        }
        self.follows_backslash = was_inside && character == '\\' && !self.follows_backslash;
        was_inside || self.is_inside
    }
}

pub(super) fn parse(text: &str) -> serde_json::Result<Value> {
    serde_json::from_str(&with_finite_numbers(text.trim_matches(is_space)))
}

/// Python writes `NaN` and `Infinity`, which JSON lacks. They become `null`.
fn with_finite_numbers(text: &str) -> Cow<'_, str> {
    const NOT_FINITE: [&str; 3] = ["NaN", "-Infinity", "Infinity"];
    if !NOT_FINITE.iter().any(|name| text.contains(name)) {
        return Cow::Borrowed(text);
    }
    let mut finite = String::new();
    let mut strings = Strings::default();
    let mut rest = text;
    while let Some(character) = rest.chars().next() {
        let after_name = NOT_FINITE.iter().find_map(|name| rest.strip_prefix(name));
        match (strings.hold(character), after_name) {
            (false, Some(after)) => {
                finite.push_str("null");
                rest = after;
            }
            _ => {
                finite.push(character);
                rest = &rest[character.len_utf8()..];
            }
        }
    }
    Cow::Owned(finite)
}

/// The items of each array at the top of a document, and each other value there.
#[derive(Default)]
pub(super) struct Values {
    line: String,
    number: usize,
    /// So much of `line` has been taken.
    position: usize,
    /// The line on which the array began, while it is open.
    array_line: Option<usize>,
}

impl Values {
    /// The text of the next value, and the line on which it begins.
    pub(super) fn next(&mut self, input: &mut Input) -> Result<Option<(String, usize)>, FileError> {
        while let Some(character) = self.peek(input)? {
            match (character, self.array_line) {
                ('[', None) => self.array_line = Some(self.number),
                (']', Some(_)) => self.array_line = None,
                (',', _) => {}
                _ if is_space(character) => {}
                _ => return self.value(input).map(Some),
            }
            self.position += character.len_utf8();
        }
        match self.array_line {
            Some(line) => Err(input.fatal(line, "the array that begins here is never closed")),
            None => Ok(None),
        }
    }

    /// Takes at least one character, and then all up to the end of the value that begins with it.
    fn value(&mut self, input: &mut Input) -> Result<(String, usize), FileError> {
        let first_line = self.number;
        let mut text = String::new();
        let mut strings = Strings::default();
        let mut depth = 0_usize;
        while let Some(character) = self.peek(input)? {
            let is_in_string = strings.hold(character);
            let is_past_end = !is_in_string && depth == 0 && matches!(character, ',' | ']' | '\n');
            if is_past_end && !text.is_empty() {
                break;
            }
            if is_in_string && character == '\n' {
                return Err(input.fatal(self.number, "a string on this line is never closed"));
            }
            self.position += character.len_utf8();
            text.push(character);
            if text.len() > MAX_LINE_BYTES {
                let cause = format!(
                    "the value that begins here is longer than the limit of {} MiB",
                    MAX_LINE_BYTES >> 20
                );
                return Err(input.fatal(first_line, cause));
            }
            match character {
                _ if is_in_string => {}
                '[' | '{' => depth += 1,
                ']' | '}' if depth <= 1 => break,
                ']' | '}' => depth -= 1,
                _ => {}
            }
        }
        Ok((text, first_line))
    }

    fn peek(&mut self, input: &mut Input) -> Result<Option<char>, FileError> {
        if self.position == self.line.len() {
            let Some((line, number)) = input.line()? else {
                return Ok(None);
            };
            self.line = line + "\n";
            self.number = number;
            self.position = 0;
        }
        Ok(self.line[self.position..].chars().next())
    }
}
