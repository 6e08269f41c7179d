//! Spans of a sentence that the user knows to be phrases.

use std::cmp::Reverse;
use std::ops::Range;

/// A slot, as in `[new york](city)`, or a bracket without a name, as in `[the red block] fell`.
///
/// The marks of a sentence are never empty and never cross. They are in order of their starts, the outer first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Mark {
    /// The position of its first token.
    pub start: usize,
    /// One past the position of its last token.
    pub end: usize,
    /// The name of a slot.
    pub name: Option<String>,
}

/// A mark as the file has it, which may begin or end inside a word: `[paris](city),`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct WrittenMark {
    /// Counted in the bytes of the sentence's words, with nothing between them.
    pub(super) bytes: Range<usize>,
    pub(super) name: Option<String>,
}

/// Where a prepared token came from. The token for a space has no origin.
pub(super) struct Origin {
    pub(super) position: usize,
    /// Counted as those of a [`WrittenMark`] are.
    pub(super) bytes: Range<usize>,
}

/// The origins of words that the preparation left whole.
pub(super) fn origins_of(words: &[String]) -> Vec<Origin> {
    let mut origins = Vec::new();
    let mut start = 0;
    for (position, word) in words.iter().enumerate() {
        origins.push(Origin {
            position,
            bytes: start..start + word.len(),
        });
        start += word.len();
    }
    origins
}

/// Each mark over the tokens that it touches. A mark whose tokens were all dropped goes with them.
pub(super) fn placed(written: Vec<WrittenMark>, origins: &[Origin]) -> Vec<Mark> {
    let mut marks = Vec::new();
    for WrittenMark { bytes, name } in written {
        let first = origins.partition_point(|origin| origin.bytes.end <= bytes.start);
        let past_last = origins.partition_point(|origin| origin.bytes.start < bytes.end);
        if first < past_last {
            marks.push(Mark {
                start: origins[first].position,
                end: origins[past_last - 1].position + 1,
                name,
            });
        }
    }
    marks.sort_by_key(|mark| (mark.start, Reverse(mark.end)));
    drop_crossing(&mut marks);
    marks
}

/// Two marks can share a token, as in `[new york]-[los angeles]`. No tree has both, so the first stays.
fn drop_crossing(marks: &mut Vec<Mark>) {
    let mut open_ends: Vec<usize> = Vec::new();
    marks.retain(|mark| {
        while open_ends.last().is_some_and(|&end| end <= mark.start) {
            open_ends.pop();
        }
        let is_nested = open_ends.last().is_none_or(|&end| mark.end <= end);
        if is_nested {
            open_ends.push(mark.end);
        }
        is_nested
    });
}
