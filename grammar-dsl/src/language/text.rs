//! Places in source text, and changes to it.

use std::ops::Range;

use serde::{Serialize, Serializer};

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The empty span at `offset`.
    pub const fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    /// The span as a range, for slicing.
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Whether the span covers no byte.
    pub const fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// Whether a caret at `offset` is inside the span or at either edge.
    pub const fn touches(self, offset: usize) -> bool {
        self.start <= offset && offset <= self.end
    }

    /// The smallest span that covers both.
    #[must_use]
    pub fn cover(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }
}

/// The replacement of one span of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What goes. Empty for an insertion.
    pub span: Span,
    /// What comes. Empty for a deletion.
    pub text: String,
}

impl Edit {
    /// Replaces `span` with `text`.
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { span, text }
    }

    /// Inserts `text` at `offset`.
    pub fn insert(offset: usize, text: impl Into<String>) -> Self {
        Self::replace(Span::at(offset), text)
    }

    /// Deletes `span`.
    pub fn delete(span: Span) -> Self {
        Self::replace(span, "")
    }
}

/// Applies edits whose spans all refer to `text` and do not overlap. Insertions at one offset keep
/// their order.
pub fn apply_edits(text: &str, edits: &[Edit]) -> String {
    let mut ordered: Vec<&Edit> = edits.iter().collect();
    ordered.sort_by_key(|edit| edit.span);
    let mut result = String::with_capacity(text.len());
    let mut copied = 0;
    for edit in ordered {
        debug_assert!(
            edit.span.start >= copied,
            "edits overlap at {:?}",
            edit.span
        );
        result.push_str(&text[copied..edit.span.start.max(copied)]);
        result.push_str(&edit.text);
        copied = edit.span.end.max(copied);
    }
    result + &text[copied..]
}

/// The line ending that a text uses first, or LF if it has none.
pub fn line_ending(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|offset| &text[offset..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// Turns byte offsets into lines and columns. Lines end at LF, CRLF or CR.
#[derive(Clone, Debug)]
pub struct LineIndex<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> LineIndex<'a> {
    /// Indexes the lines of `text`.
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&offset: &usize| match bytes[offset] {
            b'\r' => bytes.get(offset + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        let later = (0..bytes.len()).filter(ends_line).map(|offset| offset + 1);
        let starts = std::iter::once(0).chain(later).collect();
        Self { text, starts }
    }

    /// The line of an offset, from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// The line and the column of an offset, both from 1. Columns count Unicode characters.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line(offset);
        let before = &self.text[self.starts[line - 1]..offset];
        (line, before.chars().count() + 1)
    }

    /// A line, counted from 1, without its ending.
    pub fn line_span(&self, line: usize) -> Span {
        let start = self.starts[line - 1];
        let next = self.starts.get(line).copied().unwrap_or(self.text.len());
        let content = self.text[start..next].trim_end_matches(['\r', '\n']);
        Span::new(start, start + content.len())
    }
}

/// Serialises a span as a pair of byte offsets.
pub(crate) fn offsets<S: Serializer>(
    span: &(impl Into<Option<Span>> + Copy),
    serializer: S,
) -> Result<S::Ok, S::Error> {
    (*span)
        .into()
        .map(|span| [span.start, span.end])
        .serialize(serializer)
}
