//! Clark's, Johnson's and Eisner's formats: one rule a line, after its weight, with words as they stand.

use rustc_hash::FxHashSet;

use super::draft::{Draft, DraftRule};
use super::number::is_number;
use super::scan::{Sides, comment_line, start_directive};
use super::{ImportError, InputFormat, SourceLine, symbols};
use crate::language::Term;
use crate::language::wording::excerpt;

struct Row<'a> {
    line: usize,
    numbers: Vec<&'a str>,
    lhs: &'a str,
    body: &'a str,
}

/// Whether every rule has the shape of Clark's or Johnson's format.
pub(super) fn fits(rules: &[Sides<'_>], format: InputFormat) -> bool {
    let (arrow, numbers) = if format == InputFormat::Clark {
        ("->", 1..=1)
    } else {
        ("-->", 0..=2)
    };
    let has_shape = |sides: &Sides<'_>| {
        let before: Vec<&str> = sides.head.split_whitespace().rev().skip(1).collect();
        sides.arrow == arrow
            && !sides.head.is_empty()
            && numbers.contains(&before.len())
            && before
                .iter()
                .all(|word| is_number(word) && !word.ends_with('%'))
    };
    // Where no rule begins with a weight, a number elsewhere may be one, as in textbooks.
    let has_weights = rules
        .iter()
        .any(|sides| sides.head.contains(char::is_whitespace));
    let is_plain = |text: &str| {
        text.split(|c: char| !c.is_alphanumeric())
            .all(|part| !is_number(part))
    };
    let has_no_numbers = || {
        rules
            .iter()
            .all(|sides| is_plain(sides.head) && is_plain(sides.body))
    };
    rules.iter().all(has_shape) && (has_weights || has_no_numbers())
}

pub(super) fn read(lines: &[SourceLine<'_>], format: InputFormat) -> Result<Draft, ImportError> {
    let (mut draft, mut rows) = (Draft::default(), Vec::new());
    for &line in lines {
        if line.text.is_empty() {
            draft.blank(line.number);
        } else if let Some(name) = start_directive(line.text) {
            draft.start = Some(name.to_owned());
        } else if let Some(comment) = comment_line(line.text) {
            draft.comment(line.number, comment);
        } else {
            rows.push(row(line, format).ok_or_else(|| line.expected(shape(format)))?);
        }
    }
    let names: FxHashSet<&str> = rows.iter().map(|row| row.lhs).collect();
    for Row {
        line,
        numbers,
        lhs,
        body,
    } in rows
    {
        let (body, comment) = without_comment(body, &names, format);
        if let Some(comment) = comment {
            draft.comment(line, comment);
            if format != InputFormat::Eisner {
                let message = || {
                    format!(
                        "`#{}` is read as a comment, and not as words",
                        excerpt(comment)
                    )
                };
                draft.notes.first("comment", line, message);
            }
        }
        if let [_, bias] = numbers[..] {
            let message = "is a bias, which is left out: `pcfg train --pseudo-count` gives all rules the same one";
            draft.notes.first("bias", line, || {
                format!("the second number, {bias}, {message}")
            });
        }
        if body.is_empty() {
            draft.notes.first("empty", line, || {
                format!("this rule of {} is read as the empty string", excerpt(lhs))
            });
        }
        let rhs = body
            .split_whitespace()
            .map(|symbol| Term::Name(symbol.to_owned()))
            .collect();
        draft.rules.push(DraftRule {
            line,
            lhs: lhs.to_owned(),
            rhs,
            weight: numbers.first().map(|&text| text.to_owned()),
        });
    }
    draft.make_words_of_undefined_names();
    draft.make_words_of_self_rewrites();
    symbols::note_doubtful_words(&mut draft);
    Ok(draft)
}

fn shape(format: InputFormat) -> &'static str {
    match format {
        InputFormat::Clark => "a rule in Clark's format, like `0.5 S -> NP VP`",
        InputFormat::Johnson => "a rule in Johnson's format, like `0.5 S --> NP VP`",
        _ => "a rule in Eisner's format: a weight, a name and its symbols, like `1 S NP VP`",
    }
}

fn row(line: SourceLine<'_>, format: InputFormat) -> Option<Row<'_>> {
    let (arrow, most_numbers) = match format {
        InputFormat::Clark => ("->", 1),
        InputFormat::Johnson => ("-->", 2),
        _ => {
            let (weight, rest) = line.text.split_once(char::is_whitespace)?;
            let (lhs, body) = rest
                .trim_start()
                .split_once(char::is_whitespace)
                .unwrap_or((rest.trim_start(), ""));
            let has_arrow =
                !rest.contains('\t') && (body.starts_with("-> ") || body.starts_with("--> "));
            return (is_number(weight) && !has_arrow).then(|| Row {
                line: line.number,
                numbers: vec![weight],
                lhs,
                body: body.trim_start(),
            });
        }
    };
    let (head, body) = line
        .text
        .split_once(arrow)
        .filter(|(head, _)| !head.ends_with(" -"))?;
    let mut numbers: Vec<&str> = head.split_whitespace().collect();
    let lhs = numbers.pop()?;
    let is_rule = numbers.len() <= most_numbers && numbers.iter().all(|number| is_number(number));
    is_rule.then(|| Row {
        line: line.number,
        numbers,
        lhs,
        body: body.trim_start(),
    })
}

/// `#` begins a comment, unless it has rules or is a rule's only word.
fn without_comment<'a>(
    body: &'a str,
    names: &FxHashSet<&str>,
    format: InputFormat,
) -> (&'a str, Option<&'a str>) {
    let begins_comment = |&(at, _): &(usize, &str)| {
        let mut words = body[at..].split_whitespace();
        let is_symbol = words.next().is_some_and(|word| names.contains(word));
        let is_last_word = words.next().is_none() && (at == 0 || format != InputFormat::Eisner);
        !is_symbol && !is_last_word
    };
    let starts_word =
        |&(at, _): &(usize, &str)| at == 0 || body[..at].ends_with(char::is_whitespace);
    match body
        .match_indices('#')
        .filter(starts_word)
        .find(begins_comment)
    {
        Some((at, _)) => (body[..at].trim_end(), Some(&body[at + 1..])),
        None => (body, None),
    }
}
