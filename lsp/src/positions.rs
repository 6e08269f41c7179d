//! Between the protocol's lines and UTF-16 columns, and offsets in a rope.

use grammar_dsl::{Edit, Span};
use ropey::Rope;
use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{Position, Range, TextEdit};

/// A position past the end of its line, or of the text, means that end.
fn char_index(rope: &Rope, position: Position) -> usize {
    let Some(line) = rope.get_line(position.line as usize) else {
        return rope.len_chars();
    };
    let line_break = line
        .chars_at(line.len_chars())
        .reversed()
        .take_while(|character| matches!(character, '\n' | '\r'))
        .count();
    let column = (position.character as usize).min(line.len_utf16_cu() - line_break);
    rope.line_to_char(position.line as usize) + line.utf16_cu_to_char(column)
}

/// An edit that ends between the two UTF-16 units of a character leaves the client with a lone
/// surrogate. With U+FFFD for each unit, the columns after it stay the same as the client's.
pub(crate) fn split_pair_at(rope: &mut Rope, place: Position) {
    let index = char_index(rope, place);
    let is_pair = rope
        .get_char(index)
        .is_some_and(|found| found.len_utf16() == 2);
    if is_pair && position(rope, rope.char_to_byte(index)) != place {
        rope.remove(index..=index);
        rope.insert(index, "\u{fffd}\u{fffd}");
    }
}

pub(crate) fn offset(rope: &Rope, position: Position) -> usize {
    rope.char_to_byte(char_index(rope, position))
}

pub(crate) fn position(rope: &Rope, offset: usize) -> Position {
    let index = rope.byte_to_char(offset.min(rope.len_bytes()));
    let line = rope.char_to_line(index);
    let line_start = rope.line_to_char(line);
    let column = rope.char_to_utf16_cu(index) - rope.char_to_utf16_cu(line_start);
    Position::new(line as u32, column as u32)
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

/// The ends of the range may come in either order.
pub(crate) fn span(rope: &Rope, range: Range) -> Span {
    let start = offset(rope, range.start);
    let end = offset(rope, range.end);
    Span::new(start.min(end), start.max(end))
}

/// The JSON of a result from `ide`, with a `range` in place of each `span`.
pub(crate) fn with_ranges(rope: &Rope, result: &impl Serialize) -> Value {
    let mut value = json!(result);
    let mut pending = vec![&mut value];
    while let Some(next) = pending.pop() {
        match next {
            Value::Array(items) => pending.extend(items),
            Value::Object(fields) => {
                if let Some(span) = fields.remove("span") {
                    fields.insert("range".to_owned(), json!(range_of_json(rope, span)));
                }
                pending.extend(fields.values_mut());
            }
            _ => {}
        }
    }
    value
}

/// In JSON, a span is a pair of offsets, or null.
fn range_of_json(rope: &Rope, span: Value) -> Option<Range> {
    let [start, end]: [usize; 2] = serde_json::from_value(span).ok()?;
    Some(range(rope, Span::new(start, end)))
}

/// The text in `old` was replaced by text that ends at `new_end`.
#[derive(Clone, Copy)]
pub(crate) struct Replacement {
    pub(crate) old: Range,
    pub(crate) new_end: Position,
}

impl Replacement {
    /// Where a range is afterwards. Text that is put in at either of its ends stays outside it.
    pub(crate) fn moved_range(self, range: Range) -> Range {
        let start = if range.start == self.old.end {
            self.new_end
        } else {
            self.moved(range.start)
        };
        Range::new(start, self.moved(range.end).max(start))
    }

    fn moved(self, position: Position) -> Position {
        let Self { old, new_end } = self;
        if position <= old.start {
            // Before the edit.
            position
        } else if position < old.end {
            // In the text that was replaced.
            position.min(new_end)
        } else if position.line == old.end.line {
            // After the edit, on its last line.
            let distance = position.character - old.end.character;
            Position::new(new_end.line, new_end.character + distance)
        } else {
            // On a later line.
            let distance = position.line - old.end.line;
            Position::new(new_end.line + distance, position.character)
        }
    }
}
