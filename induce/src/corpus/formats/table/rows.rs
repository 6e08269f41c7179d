//! Splits the lines of a table into cells.

use csv_core::{ReadRecordResult, ReaderBuilder};

use crate::corpus::formats::input::{Input, is_blank};
use crate::files::{FileError, MAX_LINE_BYTES};

pub(super) struct Rows {
    pub(super) delimiter: u8,
    csv: csv_core::Reader,
}

impl Rows {
    pub(super) fn new(delimiter: u8) -> Self {
        let csv = ReaderBuilder::new().delimiter(delimiter).build();
        Self { delimiter, csv }
    }

    /// The next row that is not all blank, and its first line. With `is_one_column`, a line that is not
    /// quoted is one cell, commas and all.
    pub(super) fn next(
        &mut self,
        input: &mut Input,
        is_one_column: bool,
    ) -> Result<Option<(Vec<String>, usize)>, FileError> {
        while let Some((line, number)) = input.filled_line()? {
            let cells: Vec<String> = if self.delimiter == b'\t' && !is_one_column {
                line.split('\t').map(unquoted).collect()
            } else if is_one_column && !line.starts_with('"') {
                vec![line]
            } else {
                self.quoted_cells(input, line, number)?
            };
            if !cells.iter().all(|cell| is_blank(cell)) {
                return Ok(Some((cells, number)));
            }
        }
        Ok(None)
    }

    /// Takes further lines for as long as a quoted cell is open.
    fn quoted_cells(
        &mut self,
        input: &mut Input,
        mut line: String,
        number: usize,
    ) -> Result<Vec<String>, FileError> {
        // The cells so far, unquoted and with nothing between them, and where each ends.
        let mut text: Vec<u8> = Vec::new();
        let mut ends: Vec<usize> = Vec::new();
        loop {
            line.push('\n');
            let old_bytes = text.len();
            let old_cells = ends.len();
            // Unquoting makes nothing longer, and each cell but the last ends at a delimiter. So with this much
            // room, one call takes the whole line.
            let delimiters = line.bytes().filter(|&byte| byte == self.delimiter).count();
            text.resize(old_bytes + line.len() + 1, 0);
            ends.resize(old_cells + delimiters + 1, 0);
            let (result, _, new_bytes, new_cells) = self.csv.read_record(
                line.as_bytes(),
                &mut text[old_bytes..],
                &mut ends[old_cells..],
            );
            text.truncate(old_bytes + new_bytes);
            ends.truncate(old_cells + new_cells);
            if result == ReadRecordResult::Record {
                return Ok(cut_at(&text, &ends));
            }
            match input.line()? {
                Some((next, _)) if text.len() <= MAX_LINE_BYTES => line = next,
                _ => {
                    return Err(
                        input.error(number, "a quote opens a cell here, and is never closed")
                    );
                }
            }
        }
    }
}

fn cut_at(text: &[u8], ends: &[usize]) -> Vec<String> {
    let mut cells = Vec::new();
    let mut start = 0;
    for &end in ends {
        cells.push(String::from_utf8_lossy(&text[start..end]).into_owned());
        start = end;
    }
    cells
}

/// Most TSV has no quoting, and a sentence may begin with a quote. Only a cell that is quoted from end
/// to end, as a spreadsheet does it, is unquoted.
fn unquoted(cell: &str) -> String {
    let inside = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    match inside.filter(|inside| !inside.replace("\"\"", "").contains('"')) {
        Some(inside) => inside.replace("\"\"", "\""),
        None => cell.to_owned(),
    }
}
