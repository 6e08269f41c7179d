//! What Python shows for an NLTK grammar, or for the list of its productions.
//!
//! Words are Python strings, with escapes. A name is anything else between spaces, so `PRP$`, `,` and
//! `NP|<DT-NN>` are names.

use rustc_hash::FxHashSet;

use crate::language::Term;
use crate::language::notations::notation::{Evidence, Method, Reader};
use crate::language::notations::reading::number::is_number;
use crate::language::notations::reading::scan::has_features;
use crate::language::notations::reading::{
    Draft, DraftRule, ImportError, Source, SourceLine, refusals,
};
use crate::language::wording::counted;

const SHAPE: &str = "a production as NLTK prints it, like `NP -> Det 'dog' [0.5]`";
/// Python's prompts may stand above the header, which is then among so many lines.
const LINES_WITH_HEADER: usize = 3;

pub(super) const READER: Reader = Reader {
    name: "nltk-print",
    aliases: &[],
    title: "NLTK's printed form",
    summary: "Only what NLTK prints for a grammar or its productions",
    method: Method::Foreign {
        evidence: Evidence::Declaration,
        recognize,
        read,
    },
};

fn recognize(source: &Source<'_>) -> bool {
    let mut first_lines = source.code.iter().take(LINES_WITH_HEADER);
    first_lines.any(|line| header(line.text).is_some()) || is_list(&source.code)
}

/// The count and the name in `Grammar with 7 productions (start state = S)`.
fn header(text: &str) -> Option<(usize, &str)> {
    let (count, rest) = text
        .strip_prefix("Grammar with ")?
        .split_once(" productions (start state = ")?;
    Some((count.parse().ok()?, rest.strip_suffix(')')?))
}

/// Whether the lines are `[S -> NP VP, NP -> 'owls']`.
fn is_list(code: &[SourceLine<'_>]) -> bool {
    let (Some(first), Some(last)) = (code.first(), code.last()) else {
        return false;
    };
    let lhs = first
        .text
        .strip_prefix('[')
        .and_then(|rest| rest.split_once(" -> "));
    lhs.is_some_and(|(lhs, _)| !lhs.contains([']', ' '])) && last.text.ends_with(']')
}

fn read(source: &Source<'_>) -> Result<Draft, ImportError> {
    let mut draft = Draft::default();
    let mut code: Vec<SourceLine<'_>> = Vec::new();
    for &line in source.lines.iter().filter(|line| !line.text.is_empty()) {
        match line.text.strip_prefix('#') {
            Some(comment) if !comment.starts_with(" -> ") => draft.comment(line.number, comment),
            _ => code.push(line),
        }
    }
    let is_list = is_list(&code);
    if is_list {
        remove_list_marks(&mut code);
    }
    let names: FxHashSet<&str> = code.iter().flat_map(|line| left_sides(line.text)).collect();
    let mut promised = None;
    for line in code {
        if let Some((count, start)) = header(line.text) {
            if promised.is_some() {
                let message = "a second grammar begins here; a file holds one";
                return Err(ImportError::at(line.number, message));
            }
            promised = Some(count);
            draft.start = Some(start.to_owned());
        } else if line.text.starts_with(">>>") {
            draft.set_aside(line.number, line.text, "Python's prompt");
        } else {
            let mut rest = line.text;
            while !rest.is_empty() {
                draft
                    .rules
                    .push(production(&mut rest, line, is_list, &names)?);
            }
        }
    }
    let found = draft.rules.len();
    if let Some(count) = promised.filter(|&count| count != found) {
        let promised = counted(count, "production");
        let message = format!("the first line promises {promised}, but the file has {found}");
        draft.notes.of_file(message, None);
    }
    Ok(draft)
}

/// Removes the brackets of a list, and the comma after each line but the last.
fn remove_list_marks(code: &mut [SourceLine<'_>]) {
    let last = code.len() - 1;
    for (index, line) in code.iter_mut().enumerate() {
        if index == 0 {
            line.text = &line.text[1..];
        }
        let end = if index == last { ']' } else { ',' };
        line.text = line.text.strip_suffix(end).unwrap_or(line.text);
    }
}

fn left_sides(text: &str) -> impl Iterator<Item = &str> {
    let pairs = text.split_whitespace().zip(text.split_whitespace().skip(1));
    pairs
        .filter(|&(_, next)| next == "->")
        .map(|(name, _)| name)
}

/// Takes one production off the front of `rest`.
fn production(
    rest: &mut &str,
    line: SourceLine<'_>,
    is_list: bool,
    names: &FxHashSet<&str>,
) -> Result<DraftRule, ImportError> {
    let lhs = take_chunk(rest);
    if has_features(lhs) {
        return Err(refusals::feature_grammar(line.number, lhs));
    }
    if take_chunk(rest) != "->" {
        return Err(line.expected(SHAPE));
    }
    let mut rule = DraftRule {
        line: line.number,
        lhs: lhs.to_owned(),
        rhs: Vec::new(),
        weight: None,
    };
    while !rest.is_empty() {
        // The Penn tag for a closing quote looks like an empty string.
        let is_tag = names.contains("''") && rest.starts_with("''");
        if !is_tag && let Some((word, after)) = python_string(rest) {
            if !word.is_empty() {
                rule.rhs.push(Term::Word(word));
            }
            *rest = after.trim_start();
            continue;
        }
        let chunk = take_chunk(rest);
        let ends_rule =
            is_list && chunk.ends_with(',') && rest.split_whitespace().nth(1) == Some("->");
        let symbol = &chunk[..chunk.len() - usize::from(ends_rule)];
        if !symbol.is_empty() {
            add_name_or_weight(&mut rule, symbol, names).ok_or_else(|| line.expected(SHAPE))?;
        }
        if ends_rule {
            break;
        }
    }
    Ok(rule)
}

/// `None` if the symbol is neither.
fn add_name_or_weight(rule: &mut DraftRule, symbol: &str, names: &FxHashSet<&str>) -> Option<()> {
    if rule.weight.is_some() || symbol == "->" || symbol == "|" {
        return None;
    }
    let in_brackets = symbol
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'));
    if let Some(number) = in_brackets.filter(|inside| is_number(inside)) {
        rule.weight = Some(number.to_owned());
    } else if symbol.starts_with(['\'', '"', '[']) && !names.contains(symbol) {
        return None;
    } else {
        rule.rhs.push(Term::Name(symbol.to_owned()));
    }
    Some(())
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
                'x' => hexadecimal(&mut characters, 2)?,
                'u' => hexadecimal(&mut characters, 4)?,
                'U' => hexadecimal(&mut characters, 8)?,
                literal => literal,
            }),
            character if character == quote => return Some((word, characters.as_str())),
            character => word.push(character),
        }
    }
}

/// Takes the number of a character, in so many digits.
fn hexadecimal(characters: &mut std::str::Chars<'_>, length: usize) -> Option<char> {
    let digits: String = characters.take(length).collect();
    char::from_u32(u32::from_str_radix(&digits, 16).ok()?)
}
