//! The rule file of BitPar and LoPar: a count, a name and its children, as in `12 S NP VP`. LoPar
//! marks the head child with `'`. The words are in a lexicon, and there are no comments.

use rustc_hash::FxHashSet;

use crate::language::Term;
use crate::language::notations::notation::{Evidence, Method, Reader};
use crate::language::notations::reading::number::is_number;
use crate::language::notations::reading::scan::at_arrow;
use crate::language::notations::reading::{
    Draft, DraftRule, ImportError, Source, StartCustom, WeightCustom,
};

const SHAPE: &str =
    "a rule in BitPar's format: a count, a name and its children, like `12 S NP VP`";

pub(super) const READER: Reader = Reader {
    name: "bitpar",
    aliases: &["lopar"],
    title: "BitPar's format",
    summary: "12 S NP VP, with its words in --lexicon; LoPar's too",
    method: Method::Foreign {
        evidence: Evidence::ExactLines,
        recognize,
        read,
    },
};

struct Row<'a> {
    count: &'a str,
    lhs: &'a str,
    rhs: Vec<&'a str>,
}

fn row(text: &str) -> Option<Row<'_>> {
    let mut words = text.split_whitespace();
    let count = words.next().filter(|first| is_number(first))?;
    let lhs = words.next()?;
    let rhs: Vec<&str> = words.collect();
    let has_arrow = rhs
        .iter()
        .take(2)
        .any(|word| at_arrow(word).is_some_and(|sides| sides.arrow == *word));
    (!rhs.is_empty() && !has_arrow).then_some(Row { count, lhs, rhs })
}

/// Without a lexicon or marked heads, these lines are Eisner's too.
fn recognize(source: &Source<'_>) -> bool {
    if !source.has_only_lines(|text| row(text).is_some()) {
        return false;
    }
    let rows: Vec<Row<'_>> = source
        .filled_lines()
        .filter_map(|line| row(line.text))
        .collect();
    !source.tags.is_empty() || has_marked_heads(&rows)
}

fn has_marked_heads(rows: &[Row<'_>]) -> bool {
    let names: FxHashSet<&str> = rows.iter().map(|row| row.lhs).collect();
    let is_marked = |symbol: &&&str| {
        symbol.ends_with('\'') && !symbol.starts_with('\'') && !names.contains(**symbol)
    };
    let marked = rows
        .iter()
        .filter(|row| row.rhs.iter().filter(is_marked).count() == 1);
    let branching = rows.iter().filter(|row| row.rhs.len() > 1);
    let marks_a_name = |symbol: &&str| {
        symbol
            .strip_suffix('\'')
            .is_some_and(|name| names.contains(name))
    };
    marked.count() >= branching.count()
        && rows
            .iter()
            .flat_map(|row| &row.rhs)
            .filter(is_marked)
            .any(marks_a_name)
}

fn read(source: &Source<'_>) -> Result<Draft, ImportError> {
    let mut draft = Draft {
        start_custom: StartCustom::Always("TOP"),
        weight_custom: WeightCustom::Relative,
        ..Draft::default()
    };
    let mut lines = Vec::new();
    let mut rows = Vec::new();
    for line in source.filled_lines() {
        rows.push(row(line.text).ok_or_else(|| line.expected(SHAPE))?);
        lines.push(line.number);
    }
    let has_marked_heads = has_marked_heads(&rows);
    let mut names: FxHashSet<&str> = rows.iter().map(|row| row.lhs).collect();
    names.extend(source.tags.iter().map(String::as_str));
    for (line, row) in lines.into_iter().zip(&rows) {
        let mut rhs = Vec::new();
        for &symbol in &row.rhs {
            let unmarked = symbol.strip_suffix('\'').filter(|name| {
                !name.is_empty()
                    && !names.contains(symbol)
                    && (has_marked_heads || names.contains(name))
            });
            if unmarked.is_some() {
                let message = "a `'` after a name marks the head of the rule, and is left out";
                draft.notes.first("head", line, || message.to_owned());
            }
            rhs.push(Term::Name(unmarked.unwrap_or(symbol).to_owned()));
        }
        draft
            .rules
            .push(DraftRule::weighted(line, row.lhs, rhs, row.count));
    }
    draft.make_words_of_tags(&source.tags);
    Ok(draft)
}
