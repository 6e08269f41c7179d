//! Takes the marks out of a sentence's words.

use crate::corpus::formats::quoted;
use crate::corpus::marks::WrittenMark;

/// The words without their marks, and the marks in the order in which they open. Fails with the cause.
pub(super) fn unmarked(
    tokens: &[impl AsRef<str>],
) -> Result<(Vec<String>, Vec<WrittenMark>), String> {
    let mut words = Vec::new();
    let mut marks: Vec<WrittenMark> = Vec::new();
    // The index of each mark that is not yet closed, and the token that opened it.
    let mut open: Vec<(usize, &str)> = Vec::new();
    let mut word_start = 0;
    for token in tokens.iter().map(AsRef::as_ref) {
        let mut word = String::new();
        let mut rest = token;
        while let Some(character) = rest.chars().next() {
            rest = &rest[character.len_utf8()..];
            let here = word_start + word.len();
            match character {
                '\\' if rest.starts_with(['[', ']']) => {
                    word.push_str(&rest[..1]);
                    rest = &rest[1..];
                }
                '[' => {
                    open.push((marks.len(), token));
                    marks.push(WrittenMark {
                        bytes: here..here,
                        name: None,
                    });
                }
                ']' => {
                    let (index, _) = open
                        .pop()
                        .ok_or_else(|| format!("the `]` in {} closes no mark", quoted(token)))?;
                    let mark = &mut marks[index];
                    mark.bytes.end = here;
                    if mark.bytes.is_empty() {
                        return Err(format!(
                            "the mark that ends in {} has no words",
                            quoted(token)
                        ));
                    }
                    (mark.name, rest) = leading_name(rest, token)?;
                }
                _ => word.push(character),
            }
        }
        word_start += word.len();
        if !word.is_empty() {
            words.push(word);
        }
    }
    match open.pop() {
        Some((_, token)) => Err(format!("the `[` in {} is never closed", quoted(token))),
        None => Ok((words, marks)),
    }
}

/// The `(name)` that `text` begins with, if any, and what follows it.
fn leading_name<'a>(text: &'a str, token: &str) -> Result<(Option<String>, &'a str), String> {
    let Some(inside) = text.strip_prefix('(') else {
        return Ok((None, text));
    };
    match inside.split_once(')') {
        Some(("", _)) => Err(format!("the slot's name in {} is empty", quoted(token))),
        Some((name, rest)) if !name.contains(['[', ']', '(']) => Ok((Some(name.to_owned()), rest)),
        _ => Err(format!(
            "the slot's name in {} needs a `)` before any space or bracket",
            quoted(token)
        )),
    }
}
