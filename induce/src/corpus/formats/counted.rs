//! One sentence a line with a count: before it, as `uniq -c` writes, or on either side of a tab.

use super::{Format, Input, parse_count, sentence};
use crate::corpus::prepare::tokens;
use crate::corpus::{CorpusFormat, Sentence};
use crate::files::FileError;
use crate::message::Message;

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

/// A number on one side of the line's only tab.
fn has_count_by_tab(line: &str, count_first: bool) -> bool {
    line.trim().split_once('\t').is_some_and(|(left, right)| {
        !right.contains('\t') && is_number(if count_first { left } else { right }.trim())
    })
}

fn is_from_uniq(sample: &[&str]) -> bool {
    let count_end = |line: &&str| {
        let (count, _) = line.trim_start_matches(' ').split_once(' ')?;
        is_number(count).then(|| line.len() - line.trim_start_matches(' ').len() + count.len())
    };
    // GNU pads the count to seven columns, and BSD to four.
    [7, 4]
        .into_iter()
        .any(|width| sample.iter().all(|line| count_end(line) == Some(width)))
        && sample.iter().any(|line| line.starts_with(' '))
}

pub(super) fn recognizes(sample: &[&str]) -> bool {
    [true, false]
        .into_iter()
        .any(|first| sample.iter().all(|line| has_count_by_tab(line, first)))
        || is_from_uniq(sample)
}

/// Most lines have a count. Read as plain text, they would all get a number for a word; read as this, the
/// others get an error.
pub(super) fn is_likely(sample: &[&str]) -> bool {
    [true, false]
        .into_iter()
        .any(|first| is_mostly_by_tab(sample, first))
}

fn is_mostly_by_tab(sample: &[&str], count_first: bool) -> bool {
    2 * sample
        .iter()
        .filter(|line| has_count_by_tab(line, count_first))
        .count()
        > sample.len()
}

impl Counted {
    pub(super) fn new(sample: &[&str]) -> Self {
        let leading: Option<Vec<u64>> = sample
            .iter()
            .map(|line| line.split_whitespace().next()?.parse().ok())
            .collect();
        let all_by_tab = |count_first: bool| {
            sample
                .iter()
                .all(|line| has_count_by_tab(line, count_first))
        };
        match leading {
            Some(numbers)
                if numbers.len() > 4
                    && all_by_tab(true)
                    && numbers[0] <= 1
                    && numbers.windows(2).all(|pair| pair[0] + 1 == pair[1]) =>
            {
                Self::Numbered
            }
            _ if is_mostly_by_tab(sample, false) && !is_mostly_by_tab(sample, true) => Self::After,
            _ => Self::Before,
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
        if *self == Self::Numbered {
            "numbered sentences"
        } else {
            "sentences with counts"
        }
        .to_owned()
    }
}
