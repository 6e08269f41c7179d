//! Recognises a notation by the shape of its lines.

use rustc_hash::FxHashSet;

use super::number::is_number;
use super::scan::{Sides, at_arrow, at_weak_arrow, chunks, comment_line, has_features, unquoted};
use super::{
    ImportError, InputFormat, SourceLine, printed, source_lines, statements, table, weight_first,
};
use crate::language::wording::excerpt;

pub(super) fn feature_grammar(line: usize, symbol: &str) -> ImportError {
    let message = format!(
        "this is a feature grammar (NLTK's .fcfg), as `{}` shows; only context-free grammars can be read",
        excerpt(symbol)
    );
    ImportError::at(line, message)
}

/// The notation, or the refusal, that a text declares beyond doubt, however much of it is also `.pcfg`.
pub(in crate::language::notations) fn own_notation(
    text: &str,
) -> Option<Result<InputFormat, ImportError>> {
    declared(text, &code_lines(&source_lines(text)))
}

fn code_lines<'a>(lines: &[SourceLine<'a>]) -> Vec<SourceLine<'a>> {
    lines
        .iter()
        .copied()
        .filter(|line| !line.text.is_empty() && comment_line(line.text).is_none())
        .collect()
}

fn declared(text: &str, code: &[SourceLine<'_>]) -> Option<Result<InputFormat, ImportError>> {
    let first = code.first()?.text;
    if first.starts_with('{')
        && text.trim_start_matches('\u{feff}').trim_start()[1..]
            .trim_start()
            .starts_with('"')
    {
        return Some(Ok(InputFormat::Json));
    }
    if code
        .iter()
        .take(3)
        .any(|line| printed::header(line.text).is_some())
        || printed::is_list(code)
    {
        return Some(Ok(InputFormat::NltkPrint));
    }
    code.iter().find_map(|line| {
        let Sides { head, body, .. } = at_arrow(line.text).filter(|sides| sides.arrow == "->")?;
        // After a weight, as in Clark's format, anything may be a word.
        let symbols = chunks(body)
            .map(|(_, chunk)| chunk)
            .filter(|_| !head.contains(char::is_whitespace));
        let names = symbols
            .take_while(|chunk| !chunk.starts_with('#'))
            .filter(|chunk| chunk.starts_with(char::is_alphabetic));
        let symbol = std::iter::once(head)
            .chain(names)
            .find(|symbol| has_features(symbol))?;
        Some(Err(feature_grammar(line.number, symbol)))
    })
}

pub(super) fn format_of(text: &str, lines: &[SourceLine<'_>]) -> Result<InputFormat, ImportError> {
    let code = code_lines(lines);
    if let Some(outcome) = declared(text, &code) {
        return outcome;
    }
    let is_most = |count: usize| 2 * count > code.len();
    let is_eisner_row = |line: &&SourceLine<'_>| {
        let mut words = line.text.split_whitespace();
        let has_arrow =
            at_arrow(line.text).is_some_and(|sides| sides.head.split_whitespace().count() <= 3);
        let has_tabs = line.text.splitn(3, '\t').nth(2).is_some_and(|rhs| {
            at_arrow(rhs).is_none_or(|sides| !sides.head.is_empty() || sides.body.is_empty())
        });
        words.next().is_some_and(is_number)
            && words.next().is_some_and(|lhs| at_arrow(lhs).is_none())
            && (!has_arrow || has_tabs)
    };
    let rules: Vec<Sides<'_>> = code
        .iter()
        .filter(|line| !is_eisner_row(line))
        .filter_map(|line| at_arrow(line.text))
        .collect();
    let continuations = code
        .iter()
        .filter(|line| line.text.starts_with('|') || line.text.ends_with('|'))
        .count();
    if !rules.is_empty() && 5 * (rules.len() + continuations) >= code.len() {
        refuse_prolog(&code)?;
        let is_literal = rules.len() == code.len()
            && has_literal_words(&rules)
            && !statements::is_numbered(&code);
        let fits = |format: &InputFormat| is_literal && weight_first::fits(&rules, *format);
        return Ok([InputFormat::Johnson, InputFormat::Clark]
            .into_iter()
            .find(fits)
            .unwrap_or(InputFormat::Textbook));
    }
    let weak_rules = code
        .iter()
        .filter(|line| at_weak_arrow(line.text).is_some())
        .count();
    let terminators = code.iter().filter(|line| line.text == ";").count();
    if weak_rules > 0 && is_most(weak_rules + continuations + terminators) {
        return Ok(InputFormat::Textbook);
    }
    let rows: Vec<Vec<&str>> = code
        .iter()
        .filter(is_eisner_row)
        .map(|line| line.text.split_whitespace().skip(1).collect())
        .collect();
    // A lexicon on its own does not hang together, but sentences with counts have only one tab.
    let has_columns = code.iter().all(|line| {
        line.text.split('\t').nth(2).is_some()
            && line
                .text
                .split('\t')
                .nth(1)
                .is_some_and(|lhs| lhs.starts_with(char::is_uppercase) && !lhs.contains(' '))
    });
    let has_header = code.first().is_some_and(|line| table::is_header(line.text));
    if is_most(rows.len())
        && !has_header
        && (has_columns || hangs_together(&rows))
        && has_literal_rows(&rows)
    {
        return Ok(InputFormat::Eisner);
    }
    if table::rows_of(&code).is_some_and(|rows| {
        has_header
            || hangs_together(
                &rows
                    .iter()
                    .map(|row| row.iter().map(String::as_str).collect())
                    .collect::<Vec<_>>(),
            )
    }) {
        return Ok(InputFormat::Table);
    }
    Err(ImportError::of_file(
        "this is no grammar in a notation that pcfg knows: few lines have an arrow, or a weight beside a rule; \
         --from names a notation, and `pcfg induce` learns a grammar from sentences",
    ))
}

/// Whether rows of a left side and its symbols are rules, and not sentences: most left sides are used.
fn hangs_together(rows: &[Vec<&str>]) -> bool {
    let heads: FxHashSet<&str> = rows.iter().filter_map(|row| row.first().copied()).collect();
    let symbols: FxHashSet<&str> = rows
        .iter()
        .flat_map(|row| row.iter().skip(1).copied())
        .collect();
    let used = heads.iter().filter(|&head| symbols.contains(head)).count();
    let is_named = heads.iter().any(|head| head.contains(char::is_alphabetic));
    is_named
        && (2 * used >= heads.len()
            || heads.contains("ROOT")
            || (heads.len() == 1 && heads.contains("S")))
}

fn has_literal_rows(rows: &[Vec<&str>]) -> bool {
    let heads: FxHashSet<&str> = rows.iter().map(|row| row[0]).collect();
    !mostly_quoted(
        rows.iter()
            .flatten()
            .copied()
            .filter(|symbol| !heads.contains(symbol)),
    )
}

/// Whether quotes and bars are words like any other, as they are to Clark's and Johnson's programs.
fn has_literal_words(rules: &[Sides<'_>]) -> bool {
    let heads: FxHashSet<&str> = rules
        .iter()
        .filter_map(|sides| sides.head.split_whitespace().last())
        .collect();
    let words = || {
        rules
            .iter()
            .flat_map(|sides| sides.body.split_whitespace())
            .filter(|word| !heads.contains(word))
    };
    let has_bars = |sides: &Sides<'_>| {
        let is_unweighted = !sides.head.contains(char::is_whitespace);
        sides.body != "|"
            && sides.body.split_whitespace().any(|word| {
                word == "|" || (is_unweighted && word.contains('|') && !heads.contains(word))
            })
    };
    !mostly_quoted(words())
        && !rules.iter().any(has_bars)
        && !words().any(|word| word == "ε")
        && !rules.iter().any(|sides| sides.body.contains(" // "))
        && !heads.iter().all(|head| head.starts_with('<'))
}

fn mostly_quoted<'a>(words: impl Iterator<Item = &'a str>) -> bool {
    words
        .map(|word| if unquoted(word).is_some() { 1 } else { -1 })
        .sum::<i64>()
        >= 0
}

fn refuse_prolog(code: &[SourceLine<'_>]) -> Result<(), ImportError> {
    let is_clause = |line: &&SourceLine<'_>| {
        let is_list = |body: &str| {
            body.starts_with('[')
                && body.ends_with("].")
                && !body.contains(|c: char| c.is_ascii_digit())
        };
        at_arrow(line.text).is_some_and(|sides| sides.arrow == "-->" && is_list(sides.body))
    };
    match code.iter().find(is_clause) {
        Some(line)
            if code.iter().filter(|line| line.text.ends_with('.')).count() * 2 > code.len() =>
        {
            Err(ImportError::at(
                line.number,
                "this is a Prolog grammar (DCG), which cannot be read",
            ))
        }
        _ => Ok(()),
    }
}
