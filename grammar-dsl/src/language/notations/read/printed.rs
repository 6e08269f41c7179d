//! What Python shows for an NLTK grammar, or for the list of its productions.
//!
//! Words are Python strings, with escapes. A name is anything else between spaces, so `PRP$`, `,` and
//! `NP|<DT-NN>` are names.

use rustc_hash::FxHashSet;

use super::draft::{Draft, DraftRule};
use super::number::is_number;
use super::scan::has_features;
use super::{ImportError, SourceLine, detect};
use crate::language::Term;
use crate::language::wording::counted;

const SHAPE: &str = "a production as NLTK prints it, like `NP -> Det 'dog' [0.5]`";

/// The count and the name in `Grammar with 7 productions (start state = S)`.
pub(super) fn header(text: &str) -> Option<(usize, &str)> {
    let (count, rest) = text
        .strip_prefix("Grammar with ")?
        .split_once(" productions (start state = ")?;
    Some((count.parse().ok()?, rest.strip_suffix(')')?))
}

/// Whether the lines are `[S -> NP VP, NP -> 'owls']`.
pub(super) fn is_list(code: &[SourceLine<'_>]) -> bool {
    let (Some(first), Some(last)) = (code.first(), code.last()) else {
        return false;
    };
    let lhs = first
        .text
        .strip_prefix('[')
        .and_then(|rest| rest.split_once(" -> "));
    lhs.is_some_and(|(lhs, _)| !lhs.contains([']', ' '])) && last.text.ends_with(']')
}

pub(super) fn read(lines: &[SourceLine<'_>]) -> Result<Draft, ImportError> {
    let code: Vec<SourceLine<'_>> = lines
        .iter()
        .copied()
        .filter(|line| !line.text.is_empty())
        .collect();
    let (mut draft, mut promised) = (Draft::default(), None);
    let is_comment =
        |line: &SourceLine<'_>| line.text.starts_with('#') && !line.text.starts_with("# -> ");
    let (comments, mut code): (Vec<_>, Vec<_>) = code.into_iter().partition(is_comment);
    comments
        .iter()
        .for_each(|line| draft.comment(line.number, &line.text[1..]));
    let is_list = is_list(&code);
    if is_list {
        code[0].text = &code[0].text[1..];
        code.last_mut()
            .into_iter()
            .for_each(|last| last.text = &last.text[..last.text.len() - 1]);
    }
    let names: FxHashSet<&str> = code.iter().flat_map(|line| left_sides(line.text)).collect();
    for (index, &line) in code.iter().enumerate() {
        if let Some((count, start)) = header(line.text) {
            if promised.replace(count).is_some() {
                return Err(ImportError::at(
                    line.number,
                    "a second grammar begins here; a file holds one",
                ));
            }
            draft.start = Some(start.to_owned());
        } else if line.text.starts_with(">>>") {
            draft.set_aside(line.number, line.text, "Python's prompt");
        } else if !line.text.is_empty() {
            let has_comma = is_list && index + 1 < code.len();
            let mut rest = line
                .text
                .strip_suffix(',')
                .filter(|_| has_comma)
                .unwrap_or(line.text);
            while !rest.is_empty() {
                let rule = production(&mut rest, line.number, is_list, &names)
                    .ok_or_else(|| line.expected(SHAPE))?;
                if has_features(&rule.lhs) {
                    return Err(detect::feature_grammar(line.number, &rule.lhs));
                }
                draft.rules.push(rule);
            }
        }
    }
    if let Some(count) = promised.filter(|&count| count != draft.rules.len()) {
        let found = draft.rules.len();
        draft.notes.of_file(format!(
            "the first line promises {}, but the file has {found}",
            counted(count, "production")
        ));
    }
    Ok(draft)
}

fn left_sides(text: &str) -> impl Iterator<Item = &str> {
    text.split_whitespace()
        .zip(text.split_whitespace().skip(1))
        .filter(|&(_, next)| next == "->")
        .map(|(name, _)| name)
}

/// Takes one production off the front of `rest`.
fn production(
    rest: &mut &str,
    line: usize,
    is_list: bool,
    names: &FxHashSet<&str>,
) -> Option<DraftRule> {
    let lhs = take_chunk(rest).to_owned();
    if has_features(&lhs) {
        *rest = "";
    } else if take_chunk(rest) != "->" {
        return None;
    }
    let (mut rhs, mut weight) = (Vec::new(), None);
    let next_rule_follows = |rest: &str| is_list && rest.split_whitespace().nth(1) == Some("->");
    while !rest.is_empty() {
        // The Penn tag for a closing quote looks like an empty string.
        let is_tag = names.contains("''") && rest.starts_with("''");
        if let Some((word, after)) = python_string(rest).filter(|_| !is_tag) {
            rhs.extend((!word.is_empty()).then_some(Term::Word(word)));
            *rest = after.trim_start();
            continue;
        }
        let chunk = take_chunk(rest);
        let before_comma = chunk.strip_suffix(',').filter(|_| next_rule_follows(rest));
        let symbol = before_comma.unwrap_or(chunk);
        let is_broken = symbol.starts_with(['\'', '"', '[']) && !names.contains(symbol);
        match symbol
            .strip_prefix('[')
            .and_then(|inside| inside.strip_suffix(']'))
            .filter(|inside| is_number(inside))
        {
            _ if symbol.is_empty() => {}
            _ if weight.is_some() || symbol == "->" || symbol == "|" => return None,
            Some(number) => weight = Some(number.to_owned()),
            None if is_broken => return None,
            None => rhs.push(Term::Name(symbol.to_owned())),
        }
        if before_comma.is_some() {
            break;
        }
    }
    Some(DraftRule {
        line,
        lhs,
        rhs,
        weight,
    })
}

fn take_chunk<'a>(rest: &mut &'a str) -> &'a str {
    let (chunk, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
    *rest = after.trim_start();
    chunk
}

/// The string literal at the start of `text`, and what follows it.
fn python_string(text: &str) -> Option<(String, &str)> {
    let mut characters = text.strip_prefix('u').unwrap_or(text).chars();
    let quote = characters
        .next()
        .filter(|quote| matches!(quote, '\'' | '"'))?;
    let mut word = String::new();
    loop {
        match characters.next()? {
            '\\' => word.push(match characters.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                kind @ ('x' | 'u' | 'U') => {
                    let digits: String = characters.by_ref().take(2 << "xuU".find(kind)?).collect();
                    char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
                }
                literal => literal,
            }),
            character if character == quote => return Some((word, characters.as_str())),
            character => word.push(character),
        }
    }
}
