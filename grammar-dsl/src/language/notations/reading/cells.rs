//! One line as a spreadsheet saves it.

use super::number::is_number;

const LEFT_TITLES: [&str; 9] = [
    "lhs",
    "left",
    "parent",
    "head",
    "nonterminal",
    "non-terminal",
    "symbol",
    "from",
    "category",
];
const WEIGHT_TITLES: [&str; 8] = [
    "p",
    "prob",
    "probability",
    "weight",
    "count",
    "freq",
    "frequency",
    "percent",
];

/// Whether the line names the columns of a table of rules.
pub(crate) fn is_header(text: &str) -> bool {
    let lowered = text.to_lowercase();
    let titles: Vec<&str> = lowered
        .split(['\t', ',', ';', ' ', '"'])
        .filter(|title| !title.is_empty())
        .collect();
    let has = |known: &[&str]| titles.iter().any(|title| known.contains(title));
    has(&LEFT_TITLES)
        && (has(&WEIGHT_TITLES) || has(&["rhs", "right"]))
        && !titles.iter().any(|title| is_number(title))
}

/// The cells of one line of CSV. Between tabs, a quote is only a quote.
pub(crate) fn cells(line: &str, delimiter: char) -> Vec<String> {
    let mut cells = Vec::new();
    let mut rest = Some(line);
    while let Some(text) = rest {
        let (cell, after) = first_cell(text, delimiter);
        cells.push(cell.trim().to_owned());
        rest = after;
    }
    cells
}

/// The cell, and what follows its delimiter, if it has one.
fn first_cell(text: &str, delimiter: char) -> (String, Option<&str>) {
    if delimiter != '\t'
        && let Some(found) = quoted_cell(text.trim_start_matches(' '), delimiter)
    {
        return found;
    }
    match text.split_once(delimiter) {
        Some((cell, after)) => (cell.to_owned(), Some(after)),
        None => (text.to_owned(), None),
    }
}

fn quoted_cell(text: &str, delimiter: char) -> Option<(String, Option<&str>)> {
    let mut cell = String::new();
    let mut rest = text.strip_prefix('"')?;
    loop {
        let (piece, after) = rest.split_once('"')?;
        cell += piece;
        match after.strip_prefix('"') {
            Some(after_doubled_quote) => {
                cell.push('"');
                rest = after_doubled_quote;
            }
            None if after.is_empty() => return Some((cell, None)),
            None => return Some((cell, Some(after.strip_prefix(delimiter)?))),
        }
    }
}
