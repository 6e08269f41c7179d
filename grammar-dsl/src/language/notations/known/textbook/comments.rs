//! Takes the comments out. A `#` may also be a word, a name, or the mark before a weight.

use crate::language::notations::reading::marks::{SQUARE, evident_weight, has_no_symbols};
use crate::language::notations::reading::number::is_number;
use crate::language::notations::reading::scan::{at_arrow, chunks, comment_line};
use crate::language::notations::reading::{Draft, ImportError, Source, SourceLine};

const BLOCKS: [(&str, &str); 2] = [("/*", "*/"), ("(*", "*)")];
/// The text on either side of a `#` is looked at only this far, in bytes, so that a line full of
/// them stays linear. That is room for any arrow before it, and for a weight after it.
const LOOK_BEHIND: usize = 12;
const LOOK_AHEAD: usize = 100;

struct OpenBlock {
    line: usize,
    close: &'static str,
}

/// The lines without their comments, which go into the draft.
pub(super) fn remove<'a>(
    source: &Source<'a>,
    draft: &mut Draft,
) -> Result<Vec<SourceLine<'a>>, ImportError> {
    let lines = &source.lines;
    let begins_with_name =
        |line: &SourceLine<'_>| line.text.starts_with('#') && source.comment_in(*line).is_none();
    let hash_is_name = lines.iter().any(begins_with_name) || source.tags.contains("#");
    let hash_marks_weights = !hash_is_name && hash_marks_weights(lines);
    let is_code = |before: &str, after: &str| {
        hash_is_name
            || (hash_marks_weights && is_weight(after))
            || is_whole_alternative(before, after)
    };
    let mut code = Vec::new();
    let mut block: Option<OpenBlock> = None;
    for &line in lines {
        let Some(line) = outside_block(line, &mut block, draft) else {
            continue;
        };
        if line.text == ";" {
            code.push(line);
        } else if line.has_only_separators() {
            draft.blank(line.number);
        } else if let Some(comment) = source.comment_in(line) {
            draft.comment(line.number, comment);
        } else {
            let (text, comment) = split_comment(line.text, is_code);
            if let Some(comment) = comment {
                draft.comment(line.number, comment);
            }
            code.push(SourceLine { text, ..line });
        }
    }
    match block {
        Some(OpenBlock { line, close }) => Err(ImportError::at(
            line,
            format!("this comment has no `{close}`"),
        )),
        None => Ok(code),
    }
}

/// What is left of a line after a block comment that begins it, or `None` if that takes it all.
fn outside_block<'a>(
    line: SourceLine<'a>,
    block: &mut Option<OpenBlock>,
    draft: &mut Draft,
) -> Option<SourceLine<'a>> {
    let mut text = line.text;
    if block.is_none()
        && let Some((open, close)) = BLOCKS.into_iter().find(|(open, _)| text.starts_with(open))
    {
        text = &text[open.len()..];
        *block = Some(OpenBlock {
            line: line.number,
            close,
        });
    }
    let Some(OpenBlock { close, .. }) = *block else {
        return Some(line);
    };
    let parts = text.split_once(close);
    if parts.is_some() {
        *block = None;
    }
    let (inside, after) = parts.unwrap_or((text, ""));
    draft.comment(line.number, &format!(" {}", inside.trim()));
    let text = after.trim_start();
    (!text.is_empty()).then_some(SourceLine { text, ..line })
}

/// Whether the `#` between these texts is all of an alternative, but for its weight.
fn is_whole_alternative(before: &str, after: &str) -> bool {
    let just_before =
        &before[before.ceil_char_boundary(before.len().saturating_sub(LOOK_BEHIND))..];
    let is_first =
        before.ends_with('|') || at_arrow(just_before).is_some_and(|sides| sides.body.is_empty());
    let just_after = &after[..after.floor_char_boundary(LOOK_AHEAD)];
    let up_to_bar = just_after.split('|').next().unwrap_or_default();
    is_first && has_no_symbols(up_to_bar.trim())
}

/// A line's code and its comment. `is_code` is asked about each `#`, with the text on either side.
fn split_comment(text: &str, is_code: impl Fn(&str, &str) -> bool) -> (&str, Option<&str>) {
    let last_letter = text.rfind(char::is_alphabetic);
    for (at, chunk) in chunks(text).filter(|&(at, _)| at > 0) {
        let before = text[..at].trim_end();
        let rest = &text[at..];
        let comment = match rest.strip_prefix('#') {
            Some(comment) => Some(comment).filter(|comment| !is_code(before, comment)),
            None if chunk == "//" && last_letter > Some(at) => Some(&rest[chunk.len()..]),
            None => BLOCKS
                .into_iter()
                .find_map(|(open, close)| rest.strip_prefix(open)?.strip_suffix(close)),
        };
        if comment.is_some() {
            return (before, comment);
        }
    }
    (text, None)
}

/// Whether what follows a `#` is one number, up to the next alternative or comment.
fn is_weight(comment: &str) -> bool {
    let first = comment.split(['|', '#']).next().unwrap_or_default();
    is_number(first.trim())
}

/// Whether the file is like `S -> NP VP # 0.8`, with no other weights.
pub(crate) fn hash_marks_weights(lines: &[SourceLine<'_>]) -> bool {
    let code = lines
        .iter()
        .filter(|line| comment_line(line.text).is_none());
    let mut rules = 0;
    let mut marked = 0;
    let mut whole_numbers: Vec<usize> = Vec::new();
    for sides in code.filter_map(|line| at_arrow(line.text)) {
        rules += 1;
        let (body, Some(comment)) = split_comment(sides.body, |_, _| false) else {
            continue;
        };
        let has_other_weight = evident_weight(body).is_some()
            || SQUARE.after(body).is_some()
            || sides.head.contains(char::is_whitespace);
        if is_weight(comment) && !has_other_weight {
            marked += 1;
            whole_numbers.extend(comment.trim().parse::<usize>());
        }
    }
    let are_labels = marked >= 3 && whole_numbers.into_iter().eq(1..=marked);
    2 * marked > rules && !are_labels
}
