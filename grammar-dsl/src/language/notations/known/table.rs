//! Rules as rows with no arrow: a left side, its symbols and a weight, as a spreadsheet or a script
//! saves them.

use crate::language::notations::notation::{Evidence, Method, Reader};
use crate::language::notations::reading::cells::{cells, is_header};
use crate::language::notations::reading::number::is_number;
use crate::language::notations::reading::signs::hangs_together;
use crate::language::notations::reading::symbols::{self, Alternative};
use crate::language::notations::reading::{
    Draft, ImportError, Numbers, Source, SourceLine, check, without_remark,
};

/// A title may stand above the header, which is then among so many lines.
const LINES_WITH_HEADER: usize = 5;
const HEADING: &str = "the table's heading";

pub(super) const READER: Reader = Reader {
    name: "table",
    aliases: &["csv", "tsv"],
    title: "table form",
    summary: "Rows of a name, its symbols and a weight, with no arrow",
    method: Method::Foreign {
        evidence: Evidence::Columns,
        recognize,
        read,
    },
};

/// The cell of each row that holds the weight.
#[derive(Clone, Copy, Debug, PartialEq)]
enum WeightColumn {
    Last,
    First,
    Second,
}

#[derive(Clone, Copy, Debug, Default)]
struct Layout {
    /// `None` for white space.
    delimiter: Option<char>,
    weight: Option<WeightColumn>,
}

struct Row {
    line: usize,
    lhs: String,
    body: String,
    weight: Option<String>,
}

fn recognize(source: &Source<'_>) -> bool {
    let Some(layout) = Layout::of(&source.code, true) else {
        return false;
    };
    let mut rows: Vec<Vec<String>> = Vec::new();
    for row in source.code.iter().filter_map(|&line| layout.row(line)) {
        let mut symbols = vec![row.lhs];
        symbols.extend(row.body.split_whitespace().map(str::to_owned));
        rows.push(symbols);
    }
    is_header(source.code[0].text) || hangs_together(&rows) || !source.tags.is_empty()
}

fn read(source: &Source<'_>) -> Result<Draft, ImportError> {
    let mut draft = Draft::default();
    let code = below_header(source, &mut draft);
    let may_have_weights = source.numbers != Some(Numbers::Words);
    let layout = Layout::of(&code, may_have_weights).unwrap_or_default();
    let mut rows = Vec::new();
    for (index, line) in code.into_iter().enumerate() {
        let has_digits = line
            .text
            .contains(|character: char| character.is_ascii_digit());
        match layout.row(line) {
            Some(row) => rows.push(row),
            None if index == 0 && !has_digits => draft.set_aside(line.number, line.text, HEADING),
            None => {
                let shape = "a row like the others, with a name, its symbols and any weight";
                return Err(line.expected(shape));
            }
        }
    }
    let alternatives: Vec<Alternative<'_>> = rows.iter().map(Row::alternative).collect();
    symbols::add_rules(&mut draft, &alternatives, source)?;
    draft.add_doubt(check::constant_column(&draft.rules));
    Ok(draft)
}

/// The rows. The other lines go into the draft as comments.
fn below_header<'a>(source: &Source<'a>, draft: &mut Draft) -> Vec<SourceLine<'a>> {
    let mut code = Vec::new();
    for &line in &source.lines {
        let comment = source
            .comment_in(line)
            .filter(|rest| !rest.starts_with(['\t', ',', ';']));
        if line.has_only_separators() {
            draft.blank(line.number);
        } else if let Some(comment) = comment {
            draft.comment(line.number, comment);
        } else {
            let remark = line.text[without_remark(line.text).len()..].trim_start();
            if let Some(comment) = remark.strip_prefix('#') {
                draft.comment(line.number, comment);
            }
            code.push(line);
        }
    }
    let mut first_lines = code.iter().take(LINES_WITH_HEADER);
    if let Some(header) = first_lines.position(|line| is_header(line.text)) {
        for line in code.drain(..=header) {
            draft.set_aside(line.number, line.text, HEADING);
        }
    }
    code
}

impl Row {
    fn alternative(&self) -> Alternative<'_> {
        Alternative {
            line: self.line,
            lhs: &self.lhs,
            body: &self.body,
            weight: self.weight.as_deref(),
        }
    }
}

impl Layout {
    /// The first layout that fits most lines.
    fn of(code: &[SourceLine<'_>], may_have_weights: bool) -> Option<Self> {
        const DELIMITERS: [Option<char>; 4] = [Some('\t'), Some(';'), Some(','), None];
        let mut candidates = Vec::new();
        if may_have_weights {
            for delimiter in DELIMITERS {
                for column in [
                    WeightColumn::Last,
                    WeightColumn::First,
                    WeightColumn::Second,
                ] {
                    candidates.push(Self {
                        delimiter,
                        weight: Some(column),
                    });
                }
            }
        }
        // With nothing but spaces in them, rows are told from sentences by their start symbol.
        let is_start_rule = |line: &SourceLine<'_>| {
            matches!(line.text.split_once(' '), Some(("S" | "ROOT" | "TOP", _)))
        };
        for delimiter in DELIMITERS {
            if delimiter.is_some() || code.iter().any(is_start_rule) {
                candidates.push(Self {
                    delimiter,
                    weight: None,
                });
            }
        }
        candidates.into_iter().find(|layout| {
            let rows = code.iter().filter_map(|&line| layout.row(line));
            2 * rows.count() > code.len()
        })
    }

    fn row(self, line: SourceLine<'_>) -> Option<Row> {
        let mut cells = self.cells(without_remark(line.text));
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
        is_rule.then(|| Row {
            line: line.number,
            lhs,
            body: cells.join(" "),
            weight,
        })
    }

    fn cells(self, text: &str) -> Vec<String> {
        // The rule tables of machine translation are separated so, and nothing else is.
        const BARS: &str = " ||| ";
        match self.delimiter {
            _ if text.contains(BARS) => text
                .split(BARS)
                .map(|cell| cell.trim().to_owned())
                .collect(),
            Some(delimiter) => cells(text, delimiter),
            None => text.split_whitespace().map(str::to_owned).collect(),
        }
    }
}
