//! What Clark's, Johnson's and Eisner's formats share: one rule a line, after its weight, with
//! words as they stand.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::check;
use super::draft::{Draft, DraftRule};
use super::error::ImportError;
use super::number::is_number;
use super::scan::{Sides, start_directive};
use super::signs::{are_mostly_quoted, is_numbered};
use super::source::Source;
use crate::language::Term;
use crate::language::wording::excerpt;

pub(crate) struct Row<'a> {
    /// The weight, and then any bias.
    pub(crate) numbers: Vec<&'a str>,
    pub(crate) lhs: &'a str,
    pub(crate) body: &'a str,
}

/// What differs between the formats.
pub(crate) struct Layout {
    pub(crate) row: fn(&str) -> Option<Row<'_>>,
    /// What a line should be, for the error.
    pub(crate) shape: &'static str,
    /// Whether the format's own programs take a `#` after a rule for a comment.
    pub(crate) has_comments: bool,
}

/// Whether every line is a rule with this arrow, after so many numbers.
pub(crate) fn has_only_rules(
    source: &Source<'_>,
    arrow: &str,
    numbers: RangeInclusive<usize>,
) -> bool {
    let rules = source.arrow_rules();
    if rules.is_empty() || rules.len() != source.code.len() {
        return false;
    }
    let has_shape = |sides: &Sides<'_>| {
        let mut before: Vec<&str> = sides.head.split_whitespace().collect();
        let has_name = before.pop().is_some();
        has_name
            && sides.arrow == arrow
            && numbers.contains(&before.len())
            && before
                .iter()
                .all(|word| is_number(word) && !word.ends_with('%'))
    };
    // Where no rule begins with a weight, a number elsewhere may be one, as in textbooks.
    let has_weight = |sides: &Sides<'_>| sides.head.contains(char::is_whitespace);
    let has_number = |sides: &Sides<'_>| holds_number(sides.head) || holds_number(sides.body);
    rules.iter().all(has_shape)
        && (rules.iter().any(has_weight) || !rules.iter().any(has_number))
        && has_literal_words(rules)
        && !is_numbered(&source.code)
}

fn holds_number(text: &str) -> bool {
    text.split(|character: char| !character.is_alphanumeric())
        .any(is_number)
}

/// Whether quotes and bars are words like any other, as they are to Clark's and Johnson's programs.
fn has_literal_words(rules: &[Sides<'_>]) -> bool {
    let names: FxHashSet<&str> = rules
        .iter()
        .filter_map(|sides| sides.head.split_whitespace().last())
        .collect();
    let symbols = rules.iter().flat_map(|sides| sides.body.split_whitespace());
    let mut words = symbols.filter(|symbol| !names.contains(symbol));
    let has_bars = |sides: &Sides<'_>| {
        let is_unweighted = !sides.head.contains(char::is_whitespace);
        let is_bar = |symbol: &str| {
            symbol == "|" || (is_unweighted && symbol.contains('|') && !names.contains(symbol))
        };
        sides.body != "|" && sides.body.split_whitespace().any(is_bar)
    };
    let is_bnf = names.iter().all(|name| name.starts_with('<'));
    let has_comments = rules.iter().any(|sides| sides.body.contains(" // "));
    !(is_bnf
        || has_comments
        || rules.iter().any(has_bars)
        || are_mostly_quoted(words.clone())
        || words.any(|word| word == "ε"))
}

/// A line with this arrow, after at most so many numbers.
pub(crate) fn arrow_row<'a>(text: &'a str, arrow: &str, most_numbers: usize) -> Option<Row<'a>> {
    let (head, body) = text.split_once(arrow)?;
    let is_longer_arrow = head.ends_with(" -");
    let mut numbers: Vec<&str> = head.split_whitespace().collect();
    let lhs = numbers.pop()?;
    let is_rule = !is_longer_arrow
        && numbers.len() <= most_numbers
        && numbers.iter().all(|number| is_number(number));
    is_rule.then(|| Row {
        numbers,
        lhs,
        body: body.trim_start(),
    })
}

pub(crate) fn read(source: &Source<'_>, layout: &Layout) -> Result<Draft, ImportError> {
    let mut draft = Draft::default();
    let mut rows = Vec::new();
    for &line in &source.lines {
        if line.text.is_empty() {
            draft.blank(line.number);
        } else if let Some(name) = start_directive(line.text) {
            draft.start = Some(name.to_owned());
        } else if let Some(comment) = source.comment_in(line) {
            draft.comment(line.number, comment);
        } else {
            let row = (layout.row)(line.text).ok_or_else(|| line.expected(layout.shape))?;
            rows.push((line.number, row));
        }
    }
    let mut names: FxHashSet<&str> = rows.iter().map(|(_, row)| row.lhs).collect();
    names.extend(source.tags.iter().map(String::as_str));
    for (line, mut row) in rows {
        if let Some(at) = comment_start(row.body, &names, layout) {
            let comment = &row.body[at + 1..];
            row.body = row.body[..at].trim_end();
            draft.comment(line, comment);
            if !layout.has_comments {
                draft.notes.first("comment", line, || {
                    format!(
                        "`#{}` is read as a comment, and not as words",
                        excerpt(comment)
                    )
                });
            }
        }
        add_rule(&mut draft, line, &row);
    }
    draft.make_words_of_undefined_names(&source.tags);
    draft.make_words_of_self_rewrites();
    draft.note_doubtful_words();
    if source.numbers.is_none() {
        draft.add_doubt(check::rising_weights(&draft.rules));
    }
    Ok(draft)
}

fn add_rule(draft: &mut Draft, line: usize, row: &Row<'_>) {
    if let [_, bias] = row.numbers[..] {
        let hint = "`pcfg train --pseudo-count` gives all rules the same one";
        draft.notes.first_with_hint("bias", line, hint, || {
            format!("the second number, {bias}, is a bias, which is left out")
        });
    }
    if row.body.is_empty() {
        draft.notes.first("empty", line, || {
            format!(
                "this rule of {} is read as the empty string",
                excerpt(row.lhs)
            )
        });
    }
    let symbols = row.body.split_whitespace();
    draft.rules.push(DraftRule {
        line,
        lhs: row.lhs.to_owned(),
        rhs: symbols
            .map(|symbol| Term::Name(symbol.to_owned()))
            .collect(),
        weight: row.numbers.first().map(|&text| text.to_owned()),
    });
}

/// `#` begins a comment, unless it has rules or is a rule's only word. Where the format has no
/// comments of its own, a last word is also a word.
fn comment_start(body: &str, names: &FxHashSet<&str>, layout: &Layout) -> Option<usize> {
    let begins_comment = |&at: &usize| {
        let begins_word = at == 0 || body[..at].ends_with(char::is_whitespace);
        if !begins_word {
            return false;
        }
        let mut words = body[at..].split_whitespace();
        let is_name = words.next().is_some_and(|word| names.contains(word));
        let is_word = words.next().is_none() && (at == 0 || !layout.has_comments);
        !is_name && !is_word
    };
    body.match_indices('#')
        .map(|(at, _)| at)
        .find(begins_comment)
}
