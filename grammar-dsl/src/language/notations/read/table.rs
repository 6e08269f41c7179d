//! Rules as rows with no arrow: a left side, its symbols and a weight, as a spreadsheet or a script saves them.

use super::draft::Draft;
use super::number::is_number;
use super::scan::comment_line;
use super::symbols::{self, Alternative};
use super::{ImportError, Numbers, SourceLine};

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

/// The cell of each row that holds the weight.
#[derive(Clone, Copy, Debug, PartialEq)]
enum WeightColumn {
    Last,
    First,
    Second,
}

#[derive(Clone, Copy, Debug)]
struct Layout {
    /// `None` for white space.
    delimiter: Option<char>,
    weight: Option<WeightColumn>,
}

pub(super) fn is_header(text: &str) -> bool {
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

/// The symbols of each row, left side first, if the lines are a table.
pub(super) fn rows_of(code: &[SourceLine<'_>]) -> Option<Vec<Vec<String>>> {
    let layout = Layout::of(code, true)?;
    let symbols = |(lhs, body, _): (String, String, _)| {
        [lhs]
            .into_iter()
            .chain(body.split_whitespace().map(str::to_owned))
            .collect()
    };
    Some(
        code.iter()
            .filter_map(|line| layout.row(line.text))
            .map(symbols)
            .collect(),
    )
}

pub(super) fn read(
    lines: &[SourceLine<'_>],
    numbers: Option<Numbers>,
) -> Result<Draft, ImportError> {
    let (mut draft, mut code) = (Draft::default(), Vec::new());
    for &line in lines {
        if line.text.trim_matches([',', ';', '\t', ' ']).is_empty() {
            draft.blank(line.number);
        } else if let Some(comment) =
            comment_line(line.text).filter(|comment| !comment.starts_with(['\t', ',', ';']))
        {
            draft.comment(line.number, comment);
        } else {
            code.push(line);
        }
    }
    let header = code.iter().take(5).position(|line| is_header(line.text));
    for line in code.drain(..header.map_or(0, |index| index + 1)) {
        draft.set_aside(line.number, line.text, "the table's heading");
    }
    let layout = Layout::of(&code, numbers != Some(Numbers::Words)).unwrap_or(Layout {
        delimiter: None,
        weight: None,
    });
    let mut rows = Vec::new();
    for (index, line) in code.into_iter().enumerate() {
        match layout.row(line.text) {
            Some(row) => rows.push((line.number, row)),
            None if index == 0
                && !line
                    .text
                    .contains(|character: char| character.is_ascii_digit()) =>
            {
                draft.set_aside(line.number, line.text, "the table's heading");
            }
            None => {
                return Err(
                    line.expected("a row like the others, with a name, its symbols and any weight")
                );
            }
        }
    }
    let alternatives = rows.iter().map(|(line, (lhs, body, weight))| Alternative {
        line: *line,
        lhs,
        body,
        weight: weight.as_deref(),
    });
    symbols::add_rules(&mut draft, &alternatives.collect::<Vec<_>>())?;
    Ok(draft)
}

impl Layout {
    fn of(code: &[SourceLine<'_>], may_have_weights: bool) -> Option<Self> {
        let fits = |layout: &Self| {
            2 * code
                .iter()
                .filter(|line| layout.row(line.text).is_some())
                .count()
                > code.len()
        };
        let delimiters = [Some('\t'), Some(';'), Some(','), None];
        let columns = [
            WeightColumn::Last,
            WeightColumn::First,
            WeightColumn::Second,
        ];
        let weighted = delimiters.into_iter().flat_map(|delimiter| {
            columns.map(|column| Self {
                delimiter,
                weight: Some(column),
            })
        });
        let unweighted = delimiters[..3].iter().map(|&delimiter| Self {
            delimiter,
            weight: None,
        });
        // With nothing but spaces in them, rows are told from sentences by their start symbol.
        let has_start = code.iter().any(|line| {
            ["S ", "ROOT ", "TOP "]
                .iter()
                .any(|start| line.text.starts_with(start))
        });
        let spaced = has_start.then_some(Self {
            delimiter: None,
            weight: None,
        });
        weighted
            .filter(|_| may_have_weights)
            .chain(unweighted)
            .chain(spaced)
            .find(fits)
    }

    /// The left side, the right side and the weight.
    fn row(self, text: &str) -> Option<(String, String, Option<String>)> {
        let mut cells: Vec<String> = match self.delimiter {
            _ if text.contains(" ||| ") => text
                .split(" ||| ")
                .map(|cell| cell.trim().to_owned())
                .collect(),
            Some(delimiter) => cells(text, delimiter),
            None => text.split_whitespace().map(str::to_owned).collect(),
        };
        while cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        if cells.len() < 2 {
            return None;
        }
        let weight = self.weight.map(|column| match column {
            WeightColumn::First => cells.remove(0),
            WeightColumn::Second => cells.remove(1),
            WeightColumn::Last => cells.remove(cells.len() - 1),
        });
        let lhs = cells.remove(0);
        let is_rule = !lhs.is_empty()
            && !lhs.contains(char::is_whitespace)
            && weight.as_deref().is_none_or(is_number);
        is_rule.then(|| (lhs, cells.join(" "), weight))
    }
}

/// The cells of one line of CSV. Between tabs, a quote is only a quote.
pub(super) fn cells(text: &str, delimiter: char) -> Vec<String> {
    let (mut cells, mut rest) = (Vec::new(), Some(text));
    while let Some(text) = rest {
        let (cell, after) = match quoted_cell(text.trim_start_matches(' '), delimiter)
            .filter(|_| delimiter != '\t')
        {
            Some(found) => found,
            None => text.split_once(delimiter).map_or_else(
                || (text.to_owned(), None),
                |(cell, after)| (cell.to_owned(), Some(after)),
            ),
        };
        cells.push(cell.trim().to_owned());
        rest = after;
    }
    cells
}

fn quoted_cell(text: &str, delimiter: char) -> Option<(String, Option<&str>)> {
    let (mut cell, mut rest) = (String::new(), text.strip_prefix('"')?);
    loop {
        let (piece, after) = rest.split_once('"')?;
        cell += piece;
        match after.strip_prefix('"') {
            Some(after) => (cell, rest) = (cell + "\"", after),
            None if after.is_empty() => return Some((cell, None)),
            None => return Some((cell, Some(after.strip_prefix(delimiter)?))),
        }
    }
}
