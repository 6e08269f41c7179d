//! One sentence a line with a count: before it, as `uniq -c` writes, or on either side of a tab.

use super::columns::parse_count;
use super::{Format, Input, sentence};
use crate::corpus::prepare::tokens;
use crate::corpus::{CorpusFormat, Sentence};
use crate::files::FileError;
use crate::message::Message;

/// The columns to which `uniq -c` pads a count: seven by GNU, and four by BSD.
const UNIQ_WIDTHS: [usize; 2] = [7, 4];
/// Fewer lines than this may have the counts 1, 2, 3 by chance.
const LEAST_NUMBERED_LINES: usize = 5;

/// Where the count stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Counted {
    Before,
    After,
    /// The first column runs 1, 2, 3 and so on, so it numbers the lines.
    Numbered,
}

fn is_number(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit()) && parse_count(text).is_ok()
}

/// A side of a tab.
#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

/// A number on that side of the line's only tab.
fn has_count(line: &str, side: Side) -> bool {
    let Some((left, right)) = line.trim().split_once('\t') else {
        return false;
    };
    let cell = match side {
        Side::Left => left,
        Side::Right => right,
    };
    !right.contains('\t') && is_number(cell.trim())
}

fn all_have_counts(sample: &[&str], side: Side) -> bool {
    sample.iter().all(|line| has_count(line, side))
}

fn most_have_counts(sample: &[&str], side: Side) -> bool {
    let with_count = sample.iter().filter(|line| has_count(line, side)).count();
    2 * with_count > sample.len()
}

fn is_from_uniq(sample: &[&str]) -> bool {
    let count_end = |line: &str| {
        let unpadded = line.trim_start_matches(' ');
        let padding = line.len() - unpadded.len();
        let (count, _) = unpadded.split_once(' ')?;
        is_number(count).then_some(padding + count.len())
    };
    let all_end_at = |width| sample.iter().all(|line| count_end(line) == Some(width));
    let is_padded = sample.iter().any(|line| line.starts_with(' '));
    is_padded && UNIQ_WIDTHS.into_iter().any(all_end_at)
}

/// The lines begin with 0 or 1 and count up from there.
fn is_numbered(sample: &[&str]) -> bool {
    if sample.len() < LEAST_NUMBERED_LINES || !all_have_counts(sample, Side::Left) {
        return false;
    }
    let number = |line: &str| line.split_whitespace().next()?.parse::<u64>().ok();
    let Some(first @ (0 | 1)) = number(sample[0]) else {
        return false;
    };
    (first..)
        .zip(sample)
        .all(|(expected, line)| number(line) == Some(expected))
}

pub(super) fn recognizes(sample: &[&str]) -> bool {
    all_have_counts(sample, Side::Left)
        || all_have_counts(sample, Side::Right)
        || is_from_uniq(sample)
}

/// Most lines have a count. Read as plain text, they would all get a number for a word; read as this, the
/// others get an error.
pub(super) fn is_likely(sample: &[&str]) -> bool {
    most_have_counts(sample, Side::Left) || most_have_counts(sample, Side::Right)
}

impl Counted {
    pub(super) fn new(sample: &[&str]) -> Self {
        if is_numbered(sample) {
            Self::Numbered
        } else if most_have_counts(sample, Side::Right) && !most_have_counts(sample, Side::Left) {
            Self::After
        } else {
            Self::Before
        }
    }
}

impl Format for Counted {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let Some((line, number)) = input.filled_line()? else {
            return Ok(None);
        };
        let line = line.trim();
        let (count, text) = match self {
            Self::After => line
                .rsplit_once('\t')
                .map_or((line, ""), |(text, count)| (count, text)),
            Self::Before | Self::Numbered => {
                line.split_once(char::is_whitespace).unwrap_or((line, ""))
            }
        };
        let advised = |cause: String| {
            Message::from(cause) + "; if the file has no counts, " + CorpusFormat::Plain.advice()
        };
        let count = parse_count(count).map_err(|cause| input.error(number, advised(cause)))?;
        Ok(Some(Sentence {
            count: if *self == Self::Numbered { 1 } else { count },
            ..sentence(tokens(text), number)
        }))
    }

    fn description(&self) -> String {
        match self {
            Self::Numbered => "numbered sentences".to_owned(),
            Self::Before | Self::After => "sentences with counts".to_owned(),
        }
    }
}
