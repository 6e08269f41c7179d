//! Finds a table's delimiter and header in its first lines.

use crate::corpus::CorpusFormat;
use crate::corpus::formats::columns::is_sentence_column;
use crate::corpus::prepare::{is_space, tokens};

/// Where the evidence is equal, the earlier wins.
const DELIMITERS: [u8; 4] = *b",;\t|";
/// A title and the like may stand above the header, on fewer lines than this.
const HEADER_WITHIN: usize = 20;

fn header_cells(line: &str, delimiter: u8) -> impl Iterator<Item = &str> {
    line.split(char::from(delimiter))
        .map(|cell| cell.trim_matches(|character| is_space(character) || character == '"'))
}

/// The first line is a header with a usual name for sentences, and the next has columns too.
pub(in crate::corpus::formats) fn recognizes(sample: &[&str]) -> bool {
    let [header, second, ..] = sample else {
        return false;
    };
    b",;\t".iter().any(|&delimiter| {
        // With a space in it, a line that has a comma may as well be a sentence.
        let is_bare = delimiter == b'\t' || !header.contains(' ');
        is_bare
            && [header, second]
                .iter()
                .all(|line| line.contains(char::from(delimiter)))
            && header_cells(header, delimiter).any(is_sentence_column)
    })
}

pub(super) fn is_named(cell: &str, name: &str) -> bool {
    tokens(&cell.to_lowercase()) == tokens(&name.to_lowercase())
}

/// The delimiters to choose from. A file that is called TSV has others only if it has no tab, and is plainly a
/// table all the same.
pub(super) fn possible_delimiters(sample: &[&str], format: CorpusFormat) -> &'static [u8] {
    let has_tabs = sample.iter().any(|line| line.contains('\t'));
    if format == CorpusFormat::Tsv && (has_tabs || !recognizes(sample)) {
        b"\t"
    } else {
        &DELIMITERS
    }
}

/// The one that the most lines have.
pub(super) fn commonest_delimiter(sample: &[&str], delimiters: &[u8]) -> u8 {
    let lines_with = |&delimiter: &u8| {
        sample
            .iter()
            .filter(|line| line.contains(char::from(delimiter)))
            .count()
    };
    // `max_by_key` takes the last of equals.
    let commonest = delimiters.iter().copied().rev().max_by_key(lines_with);
    commonest.unwrap_or(DELIMITERS[0])
}

/// The position in the sample of the line that names the column, and the delimiter that shows it. If several do,
/// it is the one that gives the most cells.
pub(super) fn find_header(
    sample: &[&str],
    delimiters: &[u8],
    column: Option<&str>,
) -> Option<(usize, u8)> {
    let is_wanted = |cell: &str| match column {
        Some(name) => is_named(cell, name),
        None => is_sentence_column(cell),
    };
    for (position, line) in sample.iter().enumerate().take(HEADER_WITHIN) {
        let best = delimiters
            .iter()
            .rev()
            .filter(|&&delimiter| header_cells(line, delimiter).any(is_wanted))
            .max_by_key(|&&delimiter| header_cells(line, delimiter).count());
        if let Some(&delimiter) = best {
            return Some((position, delimiter));
        }
    }
    None
}
