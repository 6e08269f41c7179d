//! Rules as books, slides and coursework write them. The style is worked out for the whole file.

use rustc_hash::FxHashSet;

use super::conventions::without_angles;
use super::draft::Draft;
use super::marks::{MARKS, Mark, SQUARE, Split, Style, evident_weight};
use super::number::{is_number, is_probability};
use super::scan::{angled_end, chunks, has_features, quoted_end, start_directive};
use super::statements::{self, Statement};
use super::symbols::{self, Alternative};
use super::{ImportError, Numbers, SourceLine, detect};
use crate::language::Term;
use crate::language::wording::excerpt;

pub(super) fn read(
    lines: &[SourceLine<'_>],
    numbers: Option<Numbers>,
) -> Result<Draft, ImportError> {
    let mut draft = Draft::default();
    let (statements, others) =
        statements::cut(lines, numbers != Some(Numbers::Counts), &mut draft)?;
    let heads = heads(&statements)?;
    let names: FxHashSet<&str> = heads.iter().map(|&(lhs, _)| lhs).collect();
    let mut alternatives = Vec::new();
    for (Statement { line, body, .. }, (lhs, weight)) in statements.iter().zip(heads) {
        let bodies = at_bars(body, &names);
        if weight.is_some() && bodies.len() > 1 {
            let message = "one weight stands before several alternatives; give each its own, or quote a `|` that is a word";
            return Err(ImportError::at(*line, message));
        }
        alternatives.extend(bodies.into_iter().map(|body| Alternative {
            line: *line,
            lhs,
            body,
            weight,
        }));
    }
    take_weights(&mut alternatives, numbers, &mut draft)?;
    symbols::add_rules(&mut draft, &alternatives)?;
    place_other_lines(&others, &mut draft)?;
    Ok(draft)
}

/// The left side of each statement, and any weight beside it.
fn heads(statements: &[Statement]) -> Result<Vec<(&str, Option<&str>)>, ImportError> {
    let mut heads: Vec<(&str, Option<&str>)> = Vec::new();
    for Statement { line, head, .. } in statements {
        let is_name = |text: &str| {
            !text.is_empty()
                && (!text.contains(char::is_whitespace) || angled_end(text) == Some(text.len()))
        };
        let leading = MARKS.iter().filter_map(|mark| mark.before(head));
        let leading = leading.map(|(rest, number)| {
            (
                rest.strip_prefix([':', ',', ';'])
                    .filter(|rest| !rest.is_empty())
                    .map_or(rest, str::trim_start),
                number,
            )
        });
        let is_set_off = |(rest, _): &Split<'_>| head[rest.len()..].starts_with([' ', '\t', '[']);
        let trailing = MARKS
            .iter()
            .filter_map(|mark| mark.after(head))
            .filter(is_set_off);
        heads.push(
            match (
                leading.chain(trailing).find(|(rest, _)| is_name(rest)),
                heads.last(),
            ) {
                _ if has_features(head) => return Err(detect::feature_grammar(*line, head)),
                (Some((lhs, number)), _) => (lhs, Some(number)),
                (None, Some(&(lhs, _))) if head.is_empty() => (lhs, None),
                (None, _) if is_name(head) => (head, None),
                (None, _) => {
                    let message = format!(
                        "expected one name before the arrow, but found `{}`",
                        excerpt(head)
                    );
                    return Err(ImportError::at(*line, message));
                }
            },
        );
    }
    Ok(heads)
}

/// A body's alternatives. A bar separates none if it is quoted, part of a name, or the only symbol.
fn at_bars<'a>(body: &'a str, names: &FxHashSet<&str>) -> Vec<&'a str> {
    let is_only_weight = |rest: &str| {
        rest.is_empty()
            || MARKS
                .iter()
                .any(|mark| mark.after(rest).is_some_and(|(rest, _)| rest.is_empty()))
    };
    if body
        .strip_prefix('|')
        .is_some_and(|rest| is_only_weight(rest.trim_start()))
    {
        return vec![body];
    }
    let (mut alternatives, mut start) = (Vec::new(), 0);
    for (at, chunk) in chunks(body).filter(|(_, chunk)| !names.contains(chunk)) {
        let mut position = 0;
        while position < chunk.len() {
            position += quoted_end(&chunk[position..]).unwrap_or(0);
            let Some(bar) = chunk.get(position..).and_then(|rest| rest.find('|')) else {
                break;
            };
            alternatives.push(body[start..at + position + bar].trim());
            position += bar + 1;
            start = at + position;
        }
    }
    alternatives.push(body[start..].trim());
    alternatives
        .into_iter()
        .flat_map(at_weighted_commas)
        .collect()
}

/// `dog 0.5, cat 0.5` is two alternatives: a separator that follows a weight is a bar.
fn at_weighted_commas(body: &str) -> Vec<&str> {
    let (mut alternatives, mut start) = (Vec::new(), 0);
    for (at, chunk) in chunks(body).filter(|(_, chunk)| chunk.ends_with([',', ';'])) {
        let (piece, rest) = (
            body[start..at + chunk.len() - 1].trim(),
            body[at + chunk.len()..].trim_start(),
        );
        let has_weight = SQUARE
            .after(piece)
            .or_else(|| evident_weight(piece))
            .is_some();
        if has_weight && !rest.is_empty() && !is_number(rest) {
            alternatives.push(piece);
            start = at + chunk.len();
        }
    }
    alternatives.push(body[start..].trim());
    alternatives
}

fn take_weights(
    alternatives: &mut [Alternative<'_>],
    numbers: Option<Numbers>,
    draft: &mut Draft,
) -> Result<(), ImportError> {
    for alternative in alternatives.iter_mut() {
        let body = alternative.body;
        if let Some((rest, number)) = SQUARE.after(body).or_else(|| SQUARE.before(body)) {
            if alternative.weight.is_some() {
                return Err(ImportError::at(
                    alternative.line,
                    "this rule has a weight on both sides",
                ));
            }
            (alternative.body, alternative.weight) = (rest, Some(number));
        }
    }
    let open: Vec<&str> = alternatives
        .iter()
        .filter(|found| found.weight.is_none())
        .map(|found| found.body)
        .collect();
    let style = Style::of(&open, numbers.is_some()).filter(|_| numbers != Some(Numbers::Words));
    for alternative in alternatives
        .iter_mut()
        .filter(|found| found.weight.is_none())
    {
        let (line, body) = (alternative.line, alternative.body);
        let Some(style) = style else {
            if numbers.is_none()
                && Mark::Space
                    .after(body)
                    .is_some_and(|(rest, _)| !rest.is_empty())
            {
                let message = "ends in a number, which is read as a word; if it is a weight, give --weights count";
                draft
                    .notes
                    .first("number", line, || format!("`{}` {message}", excerpt(body)));
            }
            continue;
        };
        let is_word = |&(rest, number): &Split<'_>| {
            rest.is_empty() && style.mark == Mark::Space && !is_probability(number)
        };
        let Some((rest, number)) = style
            .split(body)
            .filter(|split| !is_word(split))
            .or_else(|| evident_weight(body))
        else {
            continue;
        };
        if style.is_doubtful {
            let message = "is read as a weight; if the numbers are words, give --weights none";
            draft.notes.first("number", line, || {
                format!("the {number} in `{}` {message}", excerpt(body))
            });
        } else if rest.is_empty() && style.mark == Mark::Space {
            draft.notes.each("lone", line, || {
                format!("{number} is read as the weight of an empty rule; quote it if it is a word")
            });
        }
        (alternative.body, alternative.weight) = (rest, Some(number));
    }
    Ok(())
}

/// A line without an arrow may name the start symbol or be a heading. Anything else is a broken rule.
fn place_other_lines(lines: &[SourceLine<'_>], draft: &mut Draft) -> Result<(), ImportError> {
    const LONGEST_HEADING: usize = 3;
    let first_rule = draft
        .rules
        .iter()
        .map(|rule| rule.line)
        .min()
        .unwrap_or(usize::MAX);
    let names: FxHashSet<String> = draft.rules.iter().map(|rule| rule.lhs.clone()).collect();
    let terms = draft
        .rules
        .iter()
        .flat_map(|rule| &rule.rhs)
        .map(|(Term::Name(text) | Term::Word(text))| text);
    let symbols: FxHashSet<String> = if lines.is_empty() {
        FxHashSet::default()
    } else {
        terms.chain(&names).cloned().collect()
    };
    for &line in lines {
        let words: Vec<&str> = line.text.split_whitespace().collect();
        let is_above = line.number < first_rule;
        let named = start_directive(line.text)
            .or_else(|| named_start(line.text, is_above).filter(|&name| names.contains(name)));
        let is_rule_like = lines.len() > 2 * draft.rules.len()
            || line.text.contains('|')
            || words
                .iter()
                .any(|word| is_probability(word.trim_matches(['[', ']', '(', ')'])))
            || (words.first().is_some_and(|&first| symbols.contains(first)) && !is_above)
            || words.first().is_some_and(|&first| names.contains(first));
        match named.map(without_angles) {
            Some(name) if draft.start.as_deref().is_none_or(|start| start == name) => {
                draft.start = Some(name.to_owned())
            }
            Some(_) => {
                return Err(ImportError::at(
                    line.number,
                    "this is a second start symbol; a grammar has one",
                ));
            }
            None if !is_rule_like
                && (is_above || words.len() <= LONGEST_HEADING || line.text.ends_with(':')) =>
            {
                draft.set_aside(line.number, line.text, "a heading");
            }
            None => return Err(line.expected("a rule with an arrow, like `S -> NP VP`")),
        }
    }
    Ok(())
}

/// The name in `Start symbol: S` or, above the rules, in `S` or `S ; 1.0`.
fn named_start(text: &str, is_above: bool) -> Option<&str> {
    let is_labelled = text
        .get(..5)
        .is_some_and(|label| label.eq_ignore_ascii_case("start"));
    let name = match text
        .rsplit_once([':', '='])
        .or_else(|| text.rsplit_once(char::is_whitespace))
    {
        Some((_, name)) if is_labelled && !is_number(name.trim()) => name.trim(),
        _ if is_above => MARKS
            .iter()
            .find_map(|mark| mark.after(text))
            .map_or(text, |(name, _)| name),
        _ => return None,
    };
    Some(without_angles(name))
}
