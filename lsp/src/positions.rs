//! Between the protocol's lines and UTF-16 columns, and offsets in a rope.

use grammar_dsl::{Edit, Span};
use ropey::Rope;
use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{Position, Range, TextEdit};

/// A position past the end of its line, or of the text, means that end.
pub(crate) fn char_index(rope: &Rope, position: Position) -> usize {
    let Some(line) = rope.get_line(position.line as usize) else {
        return rope.len_chars();
    };
    let ending = line
        .chars_at(line.len_chars())
        .reversed()
        .take_while(|character| matches!(character, '\n' | '\r'))
        .count();
    let column = (position.character as usize).min(line.len_utf16_cu() - ending);
    rope.line_to_char(position.line as usize) + line.utf16_cu_to_char(column)
}

pub(crate) fn offset(rope: &Rope, position: Position) -> usize {
    rope.char_to_byte(char_index(rope, position))
}

pub(crate) fn position(rope: &Rope, offset: usize) -> Position {
    let index = rope.byte_to_char(offset.min(rope.len_bytes()));
    let line = rope.char_to_line(index);
    Position::new(
        line as u32,
        (rope.char_to_utf16_cu(index) - rope.char_to_utf16_cu(rope.line_to_char(line))) as u32,
    )
}

pub(crate) fn range(rope: &Rope, span: Span) -> Range {
    Range::new(position(rope, span.start), position(rope, span.end))
}

pub(crate) fn text_edits(rope: &Rope, edits: Vec<Edit>) -> Vec<TextEdit> {
    edits
        .into_iter()
        .map(|edit| TextEdit::new(range(rope, edit.span), edit.text))
        .collect()
}

pub(crate) fn span(rope: &Rope, range: Range) -> Span {
    Span::at(offset(rope, range.start)).cover(Span::at(offset(rope, range.end)))
}

/// The JSON of a result from `ide`, with a `range` in place of each `span`.
pub(crate) fn with_ranges(rope: &Rope, result: &impl Serialize) -> Value {
    let mut value = json!(result);
    let mut pending = vec![&mut value];
    while let Some(next) = pending.pop() {
        match next {
            Value::Array(items) => pending.extend(items),
            Value::Object(fields) => {
                let span = fields
                    .remove("span")
                    .map(|span| serde_json::from_value::<[usize; 2]>(span).ok());
                let range =
                    span.map(|span| span.map(|[start, end]| range(rope, Span::new(start, end))));
                fields.extend(range.map(|range| ("range".to_owned(), json!(range))));
                pending.extend(fields.values_mut());
            }
            _ => {}
        }
    }
    value
}

/// Where a position is after the text in `old` has been replaced by text that ends at `new_end`.
pub(crate) fn moved(position: Position, old: Range, new_end: Position) -> Position {
    if position <= old.start {
        position
    } else if position < old.end {
        position.min(new_end)
    } else if position.line == old.end.line {
        Position::new(
            new_end.line,
            new_end.character + (position.character - old.end.character),
        )
    } else {
        Position::new(
            position.line - old.end.line + new_end.line,
            position.character,
        )
    }
}
