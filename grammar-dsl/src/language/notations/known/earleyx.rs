//! EarleyX's format: `NP->[Det _owl] : 0.5`. A word begins with `_`, and a bias may stand first.

use crate::language::Term;
use crate::language::notations::notation::{Evidence, Method, Reader};
use crate::language::notations::reading::number::is_number;
use crate::language::notations::reading::{Draft, DraftRule, ImportError, Source, StartCustom};

const SHAPE: &str = "a rule in EarleyX's format, like `NP->[Det _owl] : 0.5`";

pub(super) const READER: Reader = Reader {
    name: "earleyx",
    aliases: &[],
    title: "EarleyX's format",
    summary: "NP->[Det _owl] : 0.5",
    method: Method::Foreign {
        evidence: Evidence::Declaration,
        recognize,
        read,
    },
};

struct Row<'a> {
    bias: Option<&'a str>,
    lhs: &'a str,
    body: &'a str,
    weight: &'a str,
}

fn row(text: &str) -> Option<Row<'_>> {
    let (head, rest) = text.split_once("->[")?;
    let (body, weight) = rest.rsplit_once(':')?;
    let body = body.trim_end().strip_suffix(']')?;
    let weight = Some(weight.trim()).filter(|weight| is_number(weight))?;
    let (bias, lhs) = match head.split_whitespace().collect::<Vec<&str>>()[..] {
        [lhs] => (None, lhs),
        [bias, lhs] if is_number(bias) => (Some(bias), lhs),
        _ => return None,
    };
    Some(Row {
        bias,
        lhs,
        body,
        weight,
    })
}

fn recognize(source: &Source<'_>) -> bool {
    let rows = source.code.iter().filter(|line| row(line.text).is_some());
    source.is_most(rows.count())
}

fn read(source: &Source<'_>) -> Result<Draft, ImportError> {
    let mut draft = Draft {
        start_custom: StartCustom::Always("ROOT"),
        ..Draft::default()
    };
    let term = |symbol: &str| match symbol.strip_prefix('_') {
        Some(word) if !word.is_empty() => Term::Word(word.to_owned()),
        _ => Term::Name(symbol.to_owned()),
    };
    for line in source.filled_lines() {
        let Some(row) = row(line.text) else {
            let comment = source
                .comment_in(line)
                .ok_or_else(|| line.expected(SHAPE))?;
            draft.comment(line.number, comment);
            continue;
        };
        if let Some(bias) = row.bias {
            draft.notes.first("bias", line.number, || {
                format!("the first number, {bias}, is a bias, which is left out")
            });
        }
        let rhs = row.body.split_whitespace().map(term).collect();
        draft
            .rules
            .push(DraftRule::weighted(line.number, row.lhs, rhs, row.weight));
    }
    Ok(draft)
}
