//! One column of a CSV or TSV file.

use csv_core::{ReadRecordResult, ReaderBuilder};

use super::input::is_blank;
use super::{
    Format, Input, columns_are, default_column, is_sentence_column, parse_count, sentence,
};
use crate::corpus::prepare::{is_space, tokens};
use crate::corpus::{CorpusFormat, CorpusOptions, Sentence};
use crate::files::{FileError, MAX_LINE_BYTES};
use crate::message::{Hint, Message};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// A title and the like may stand above the header, on fewer lines than this.
const HEADER_WITHIN: usize = 20;

pub(super) struct Table {
    rows: Rows,
    /// Absent where columns go by number.
    header: Option<Vec<String>>,
    column: usize,
    count_column: Option<usize>,
    lines_above_header: usize,
}

/// Splits lines into cells.
struct Rows {
    delimiter: u8,
    csv: csv_core::Reader,
}

fn header_cells(line: &str, delimiter: u8) -> impl Iterator<Item = &str> {
    line.split(char::from(delimiter))
        .map(|cell| cell.trim_matches(|character| is_space(character) || character == '"'))
}

/// The first line is a header with a usual name for sentences, and the next has columns too.
pub(super) fn recognizes(sample: &[&str]) -> bool {
    let [header, second, ..] = sample else {
        return false;
    };
    b",;\t".iter().any(|&delimiter| {
        let is_bare = delimiter == b'\t' || !header.contains(' ');
        is_bare
            && [header, second]
                .iter()
                .all(|line| line.contains(char::from(delimiter)))
            && header_cells(header, delimiter).any(is_sentence_column)
    })
}

fn is_named(cell: &str, name: &str) -> bool {
    tokens(&cell.to_lowercase()) == tokens(&name.to_lowercase())
}

/// The position in the sample of the line that names the column, and the delimiter that shows it.
fn find_header(sample: &[&str], delimiters: &[u8], column: Option<&str>) -> Option<(usize, u8)> {
    let is_wanted =
        |cell: &str| column.map_or_else(|| is_sentence_column(cell), |name| is_named(cell, name));
    sample
        .iter()
        .take(HEADER_WITHIN)
        .enumerate()
        .find_map(|(position, line)| {
            let showing = delimiters
                .iter()
                .rev()
                .filter(|&&delimiter| header_cells(line, delimiter).any(is_wanted));
            showing
                .max_by_key(|&&delimiter| header_cells(line, delimiter).count())
                .map(|&delimiter| (position, delimiter))
        })
}

impl Table {
    pub(super) fn new(
        input: &mut Input,
        format: CorpusFormat,
        options: &CorpusOptions,
    ) -> Result<Self, FileError> {
        let sample = input.sample();
        let has_tabs = format == CorpusFormat::Tsv && sample.iter().any(|line| line.contains('\t'));
        let is_one_cell = format == CorpusFormat::Tsv && !recognizes(&sample);
        let delimiters: &[u8] = if has_tabs || is_one_cell {
            b"\t"
        } else {
            &DELIMITERS
        };
        let number_of = |name: &str| {
            name.parse::<usize>()
                .ok()
                .and_then(|number| number.checked_sub(1))
        };
        let by_number = options.column.as_deref().and_then(number_of);
        let lines_with = |delimiter: &&u8| {
            sample
                .iter()
                .filter(|line| line.contains(char::from(**delimiter)))
                .count()
        };
        let commonest = delimiters
            .iter()
            .rev()
            .max_by_key(lines_with)
            .copied()
            .unwrap_or(b',');
        let found = find_header(&sample, delimiters, options.column.as_deref())
            .filter(|_| by_number.is_none());
        let (lines_above_header, delimiter) = found.unwrap_or((0, commonest));

        let rows = Rows {
            delimiter,
            csv: ReaderBuilder::new().delimiter(delimiter).build(),
        };
        let mut table = Self {
            rows,
            header: None,
            column: by_number.unwrap_or(0),
            count_column: None,
            lines_above_header,
        };
        for _ in 0..lines_above_header {
            input.filled_line()?;
        }
        let (header, line) = if by_number.is_some() {
            None
        } else {
            table.rows.next(input, false)?
        }
        .unwrap_or_default();
        let names: Vec<&str> = header.iter().map(|name| name.trim()).collect();
        let position_of = |name: &str| {
            let position = names
                .iter()
                .position(|cell| is_named(cell, name))
                .or_else(|| number_of(name));
            position.ok_or_else(|| {
                input.error(
                    line,
                    format!("there is no column `{name}`; {}", columns_are(&names)),
                )
            })
        };
        table.count_column = options
            .count_column
            .as_deref()
            .map(position_of)
            .transpose()?;
        table.column = match options.column.as_deref() {
            Some(name) => position_of(name)?,
            None if found.is_none() => {
                let cause = Message::from("name the column of sentences with ")
                    + Hint::OptionName("column")
                    + ", or give its number if there is no header; "
                    + columns_are(&names);
                return Err(input.error(line, cause));
            }
            None => default_column(&names).map_err(|cause| input.error(line, cause))?,
        };
        table.header = by_number
            .is_none()
            .then(|| names.into_iter().map(str::to_owned).collect());
        Ok(table)
    }
}

impl Rows {
    /// The next row that is not all blank, and its first line. With `is_one_column`, a line that is not
    /// quoted is one cell, commas and all.
    fn next(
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
        let (mut text, mut ends): (Vec<u8>, Vec<usize>) = (Vec::new(), Vec::new());
        loop {
            line.push('\n');
            let (written, ended) = (text.len(), ends.len());
            text.resize(written + line.len() + 1, 0);
            ends.resize(
                ended + line.bytes().filter(|&byte| byte == self.delimiter).count() + 1,
                0,
            );
            let (result, _, bytes, cells) =
                self.csv
                    .read_record(line.as_bytes(), &mut text[written..], &mut ends[ended..]);
            text.truncate(written + bytes);
            ends.truncate(ended + cells);
            if result == ReadRecordResult::Record {
                let starts = std::iter::once(&0).chain(&ends);
                return Ok(starts
                    .zip(&ends)
                    .map(|(&start, &end)| String::from_utf8_lossy(&text[start..end]).into_owned())
                    .collect());
            }
            let next = input.line()?.filter(|_| text.len() <= MAX_LINE_BYTES);
            (line, _) = next.ok_or_else(|| {
                input.error(number, "a quote opens a cell here, and is never closed")
            })?;
        }
    }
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

impl Format for Table {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let width = self.header.as_ref().map(Vec::len);
        let Some((cells, number)) = self.rows.next(input, width == Some(1))? else {
            return Ok(None);
        };
        if width.is_some_and(|width| cells.iter().skip(width).any(|cell| !is_blank(cell))) {
            return Err(input.error(
                number,
                "this row has more cells than the header; a cell that holds the delimiter needs quotes",
            ));
        }
        let cell = |column: usize| {
            cells
                .get(column)
                .ok_or_else(|| format!("this row has no column {}", column + 1))
        };
        let count = self
            .count_column
            .map_or(Ok(1), |column| parse_count(cell(column)?));
        let read = count.and_then(|count| {
            Ok(Sentence {
                count,
                ..sentence(tokens(cell(self.column)?), number)
            })
        });
        read.map(Some).map_err(|cause| input.error(number, cause))
    }

    fn description(&self) -> String {
        let kind = if self.rows.delimiter == b'\t' {
            "TSV"
        } else {
            "CSV"
        };
        match self
            .header
            .as_ref()
            .and_then(|header| header.get(self.column))
        {
            Some(name) => format!("the column `{name}` of {kind}"),
            None => format!("column {} of {kind}", self.column + 1),
        }
    }

    fn notes(&self) -> Vec<Message> {
        let mut notes = Vec::new();
        if self.lines_above_header > 0 {
            notes.push("what stands above the header was not read".into());
        }
        let mut names = self.header.iter().flatten();
        if self.count_column.is_none()
            && let Some(name) = names.find(|name| is_count_column(name))
        {
            let option = Hint::OptionValue("count_column", name.clone());
            notes.push(Message::from("each row counts once; ") + option + " repeats them");
        }
        notes
    }
}

fn is_count_column(name: &str) -> bool {
    ["count", "freq", "frequency"].contains(&name.to_lowercase().as_str())
}
