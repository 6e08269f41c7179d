//! Cuts a textbook's lines into statements: a head, an arrow and a body, without comments.

use std::borrow::Cow;

use super::draft::Draft;
use super::marks::{MARKS, Mark, SQUARE, evident_weight};
use super::number::{is_number, is_probability};
use super::scan::{Sides, at_arrow, at_weak_arrow, chunks, comment_line, quoted_end};
use super::{ImportError, SourceLine, table};

#[derive(Debug)]
pub(super) struct Statement {
    pub(super) line: usize,
    /// What stands before the arrow. Empty if the statement adds to the one above.
    pub(super) head: String,
    pub(super) body: String,
}

/// The statements, and the lines that are neither these nor comments.
pub(super) fn cut<'a>(
    lines: &[SourceLine<'a>],
    may_be_numbered: bool,
    draft: &mut Draft,
) -> Result<(Vec<Statement>, Vec<SourceLine<'a>>), ImportError> {
    let code = without_comments(lines, draft)?;
    let has_arrows = code.iter().any(|line| at_arrow(line.text).is_some());
    let is_numbered = may_be_numbered && is_numbered(&code);
    let (mut statements, mut others): (Vec<Statement>, Vec<SourceLine<'a>>) =
        (Vec::new(), Vec::new());
    let mut is_joined = false;
    for line in code {
        let text =
            out_of_probability(line.text).map_or_else(|| without_cells(line.text), Cow::Owned);
        let mut text: &str = &text;
        if let Some((_, rest)) = label(text).filter(|_| is_numbered) {
            draft.notes.first("label", line.number, || {
                "the numbers before the rules count up, so they are labels; --weights count reads them as weights"
                    .to_owned()
            });
            text = rest;
        }
        let was_joined = std::mem::replace(
            &mut is_joined,
            text.ends_with(" \\") && !text.ends_with("> \\"),
        );
        text = if is_joined {
            text[..text.len() - 1].trim_end()
        } else {
            text
        };
        let sides = if has_arrows {
            at_arrow(text)
        } else {
            at_weak_arrow(text)
        };
        let sides = sides.filter(|sides| {
            !text.starts_with('|') && (quoted_end(text).is_none_or(|end| end <= sides.head.len()))
        });
        match (sides, statements.last_mut()) {
            (Some(sides), _) => split_into(&mut statements, line.number, sides, has_arrows, draft),
            (None, Some(last))
                if was_joined
                    || text == ";"
                    || last.body.is_empty()
                    || last.body.ends_with(" |") =>
            {
                last.body.extend([" ", text]);
                last.body.drain(..usize::from(last.body.starts_with(' ')));
                // `A ->` above a list of `| b` lines has no empty alternative.
                if last.body.len() == text.len() && text.starts_with('|') {
                    last.body = text[1..].trim_start().to_owned();
                }
            }
            (None, Some(_)) if text.starts_with('|') => {
                statements.push(Statement {
                    line: line.number,
                    head: String::new(),
                    body: text[1..].trim_start().to_owned(),
                });
            }
            (None, _) => others.push(line),
        }
    }
    remove_terminators(&mut statements);
    Ok((statements, others))
}

fn without_comments<'a>(
    lines: &[SourceLine<'a>],
    draft: &mut Draft,
) -> Result<Vec<SourceLine<'a>>, ImportError> {
    let hash_is_name = lines
        .iter()
        .any(|line| line.text.starts_with('#') && comment_line(line.text).is_none());
    let hash_marks_weights = !hash_is_name && hash_marks_weights(lines);
    let (mut code, mut open_block): (Vec<SourceLine<'a>>, Option<(usize, &str)>) =
        (Vec::new(), None);
    for &SourceLine { number, mut text } in lines {
        if let Some((open, close)) = [("/*", "*/"), ("(*", "*)")]
            .into_iter()
            .find(|(open, _)| text.starts_with(open) && open_block.is_none())
        {
            (text, open_block) = (&text[open.len()..], Some((number, close)));
        }
        if let Some((_, close)) = open_block {
            let (inside, after) = text
                .split_once(close)
                .inspect(|_| open_block = None)
                .unwrap_or((text, ""));
            draft.comment(number, &format!(" {}", inside.trim()));
            text = after.trim_start();
            if text.is_empty() {
                continue;
            }
        }
        if text != ";" && text.trim_matches([',', ';', '\t', ' ']).is_empty() {
            draft.blank(number);
        } else if let Some(comment) = comment_line(text).filter(|_| text != ";") {
            draft.comment(number, comment);
        } else {
            let is_code = |before: &str, comment: &str| {
                let is_first_symbol = before.ends_with('|')
                    || at_arrow(
                        &before[before.ceil_char_boundary(before.len().saturating_sub(12))..],
                    )
                    .is_some_and(|sides| sides.body.is_empty());
                let alone = comment[..comment.floor_char_boundary(100)]
                    .split('|')
                    .next()
                    .unwrap_or_default()
                    .trim();
                let has_only_weight = alone.is_empty()
                    || MARKS
                        .iter()
                        .any(|mark| mark.after(alone).is_some_and(|(rest, _)| rest.is_empty()));
                hash_is_name
                    || (hash_marks_weights && is_weight(comment))
                    || (is_first_symbol && has_only_weight)
            };
            let (text, comment) = split_comment(text, is_code);
            comment
                .into_iter()
                .for_each(|comment| draft.comment(number, comment));
            code.push(SourceLine { number, text });
        }
    }
    open_block.map_or(Ok(code), |(line, close)| {
        Err(ImportError::at(
            line,
            format!("this comment has no `{close}`"),
        ))
    })
}

/// A line's code and its comment. `is_code` is asked about each `#`, with the text on either side.
fn split_comment(text: &str, is_code: impl Fn(&str, &str) -> bool) -> (&str, Option<&str>) {
    let last_letter = text.rfind(char::is_alphabetic);
    for (at, chunk) in chunks(text) {
        let (before, rest) = (text[..at].trim_end(), &text[at..]);
        let block = || {
            [("/*", "*/"), ("(*", "*)")]
                .into_iter()
                .find_map(|(open, close)| rest.strip_prefix(open)?.strip_suffix(close))
        };
        let comment = match rest.strip_prefix('#') {
            Some(comment) => Some(comment).filter(|comment| !is_code(before, comment)),
            None if chunk == "//" && last_letter > Some(at) => Some(&rest[2..]),
            None => block(),
        };
        if comment.is_some() && at > 0 {
            return (before, comment);
        }
    }
    (text, None)
}

/// Whether what follows a `#` is one number, up to the next alternative or comment.
fn is_weight(comment: &str) -> bool {
    comment
        .split(['|', '#'])
        .next()
        .is_some_and(|number| is_number(number.trim()))
}

/// Whether the file is like `S -> NP VP # 0.8`, with no other weights.
pub(super) fn hash_marks_weights(lines: &[SourceLine<'_>]) -> bool {
    let rules = lines
        .iter()
        .filter(|line| comment_line(line.text).is_none())
        .filter_map(|line| at_arrow(line.text));
    let (mut count, mut marked, mut whole_numbers) = (0_usize, 0_usize, Vec::new());
    for sides in rules {
        let (code, comment) = split_comment(sides.body, |_, _| false);
        let has_other_weight = evident_weight(code).is_some()
            || SQUARE.after(code).is_some()
            || sides.head.contains(char::is_whitespace);
        count += 1;
        if let Some(comment) = comment.filter(|comment| is_weight(comment) && !has_other_weight) {
            marked += 1;
            whole_numbers.extend(comment.trim().parse::<usize>());
        }
    }
    let counts_up = marked >= 3 && whole_numbers.into_iter().eq(1..=marked);
    2 * marked > count && !counts_up
}

/// The number and the rest of `3. S -> A`, `(3) S -> A` or `3 S -> A`.
fn label(text: &str) -> Option<(usize, &str)> {
    let (first, rest) = text.split_once(char::is_whitespace)?;
    let digits = first
        .trim_start_matches(['(', '[', 'R', 'r'])
        .trim_end_matches([')', ']', '.', ':']);
    Some((digits.parse().ok()?, rest.trim_start()))
        .filter(|(_, rest)| at_arrow(rest).is_some_and(|sides| !sides.head.is_empty()))
}

/// Whether the rules are numbered in order. Two bare numbers may as well be counts.
pub(super) fn is_numbered(code: &[SourceLine<'_>]) -> bool {
    let rules: Vec<&str> = code
        .iter()
        .map(|line| line.text)
        .filter(|text| at_arrow(text).is_some())
        .collect();
    let Some(numbers) = rules
        .iter()
        .map(|text| Some(label(text)?.0))
        .collect::<Option<Vec<usize>>>()
    else {
        return false;
    };
    let is_punctuated = rules.first().is_some_and(|text| {
        text.split_whitespace()
            .next()
            .is_some_and(|first| first.ends_with(['.', ')']))
    });
    let counts_up = numbers.first().is_some_and(|&first| {
        first <= 1 && numbers.iter().copied().eq(first..first + numbers.len())
    });
    counts_up && (numbers.len() >= 3 || (is_punctuated && numbers.len() == 2))
}

/// The rule and weight of `P(S -> NP VP) = 0.8`. The condition in `P(S -> NP VP | S)` is no alternative.
fn out_of_probability(text: &str) -> Option<String> {
    let (function, rest) = text.split_once('(')?;
    let (rule, weight) = rest
        .rsplit_once('=')
        .filter(|_| ["P", "p", "Pr", "q"].contains(&function))?;
    let (rule, weight) = (
        rule.trim_end().strip_suffix(')')?,
        Some(weight.trim()).filter(|weight| is_number(weight))?,
    );
    let head = at_arrow(rule)?.head;
    let rule = rule
        .rsplit_once('|')
        .filter(|(_, condition)| condition.trim() == head)
        .map_or(rule, |(rule, _)| rule);
    Some(format!("{} [{weight}]", rule.trim()))
}

/// Undoes what a spreadsheet does to a rule: `"S -> NP VP",0.8` and `S;->;NP VP;0.8`.
fn without_cells(text: &str) -> Cow<'_, str> {
    for delimiter in [',', ';'] {
        let Some(sides) = at_arrow(text) else { break };
        let arrow_is_cell = sides.head.ends_with(delimiter)
            && sides.body.starts_with(delimiter)
            && sides.head.len() > 1
            && !sides.head.ends_with(" ,")
            && !sides.head.ends_with(" ;");
        let rule_is_quoted = sides.head.matches('"').count() % 2 == 1
            && sides.body.contains('"')
            && sides.head.len() > 1;
        let cells = if arrow_is_cell || rule_is_quoted {
            table::cells(text, delimiter)
        } else {
            continue;
        };
        let is_split = cells.len() > 1 || (delimiter == ';' && !cells[0].starts_with('"'));
        let is_unquoted =
            |cell: &String| !cell.starts_with('"') && cell.matches('"').count().is_multiple_of(2);
        if is_split && (arrow_is_cell || cells.iter().all(is_unquoted)) {
            return Cow::Owned(cells.join("\t").trim().to_owned());
        }
    }
    Cow::Borrowed(text)
}

/// Adds a line's statements. It has several if it is set in columns, or is like `A -> a; B -> b`.
fn split_into(
    statements: &mut Vec<Statement>,
    line: usize,
    sides: Sides<'_>,
    may_be_several: bool,
    draft: &mut Draft,
) {
    let Sides { head, arrow, body } = sides;
    let leads_with_weight = MARKS
        .iter()
        .any(|mark| mark.before(head).is_some_and(|(rest, _)| !rest.is_empty()));
    let (mut head, mut body_start) = (head, 0);
    let mut starts: Vec<usize> = Vec::new();
    for (at, chunk) in chunks(body).filter(|_| may_be_several) {
        let inner = chunk
            .find(arrow)
            .filter(|&at| at == 0 || !chunk.contains('<'))
            .filter(|_| {
                !chunk.contains(['\'', '"']) || chunk.find(arrow) < chunk.find(['\'', '"'])
            });
        if inner != Some(0) {
            starts.push(
                at + inner
                    .and_then(|inner| chunk[..inner].rfind([';', ',']))
                    .map_or(0, |separator| separator + 1),
            );
        }
        let Some(arrow_at) = inner.map(|inner| at + inner) else {
            continue;
        };
        let head_start = starts
            .len()
            .checked_sub(1 + usize::from(leads_with_weight))
            .map(|index| starts[index]);
        let Some(head_start) = head_start.filter(|&start| start >= body_start) else {
            continue;
        };
        let (before, next_head) = (
            body[body_start..head_start].trim(),
            body[head_start..arrow_at].trim(),
        );
        if !before.is_empty() && next_head.contains(char::is_alphabetic) {
            let before = before.strip_suffix([';', ',']).unwrap_or(before).trim_end();
            statements.push(Statement {
                line,
                head: head.to_owned(),
                body: before.to_owned(),
            });
            draft.notes.first("several", line, || {
                format!("this line has another `{arrow}`, so it is read as several rules")
            });
            (head, body_start) = (next_head, arrow_at + arrow.len());
        }
    }
    statements.push(Statement {
        line,
        head: head.to_owned(),
        body: body[body_start..].trim().to_owned(),
    });
}

/// Removes the `;` or `.` with which every rule ends, and the empty cells that a spreadsheet leaves.
fn remove_terminators(statements: &mut [Statement]) {
    for statement in statements.iter_mut() {
        let trimmed = statement.body.trim_end_matches([';', ',', '\t', ' ']);
        let ends_in_weight = trimmed.ends_with(']')
            || Mark::Space
                .after(trimmed)
                .is_some_and(|(rest, number)| !rest.is_empty() && is_probability(number))
            || evident_weight(trimmed).is_some();
        if ends_in_weight && (!trimmed.ends_with(']') || SQUARE.after(trimmed).is_some()) {
            statement.body.truncate(trimmed.len());
        }
    }
    let is_last = |index: usize| {
        statements
            .get(index + 1)
            .is_none_or(|next| !next.head.is_empty())
    };
    let last: Vec<usize> = (0..statements.len())
        .filter(|&index| is_last(index))
        .collect();
    for terminator in [';', '.', ','] {
        let ends = |&index: &usize| statements[index].body.ends_with(terminator);
        let is_attached =
            |&index: &usize| !statements[index].body.ends_with(&format!(" {terminator}"));
        let (ended, closed) = (
            last.iter().filter(|index| ends(index)).count(),
            |index: &usize| ends(index) || statements[*index].body.ends_with(']'),
        );
        let all_but_last = terminator == ',' && ended + 1 == last.len() && ended >= 2;
        if (last.iter().all(closed) || all_but_last)
            && (terminator == ';' || ended >= 3 || (ended >= 2 && last.iter().all(is_attached)))
        {
            for &index in &last {
                let body = &mut statements[index].body;
                body.truncate(
                    body.strip_suffix(terminator)
                        .unwrap_or(body)
                        .trim_end()
                        .len(),
                );
            }
        }
    }
}
