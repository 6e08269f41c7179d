//! Between the protocol's lines and UTF-16 columns, and offsets in a rope.

use grammar_dsl::{Edit, Span};
use ropey::Rope;
use tower_lsp::lsp_types::{Position, Range, TextEdit};

/// A position past the end of its line, or of the text, means that end.
pub(crate) fn char_index(rope: &Rope, position: Position) -> usize {
    let Some(line) = rope.get_line(position.line as usize) else { return rope.len_chars() };
    let ending =
        line.chars_at(line.len_chars()).reversed().take_while(|character| matches!(character, '\n' | '\r')).count();
    let column = (position.character as usize).min(line.len_utf16_cu() - ending);
    rope.line_to_char(position.line as usize) + line.utf16_cu_to_char(column)
}

pub(crate) fn offset(rope: &Rope, position: Position) -> usize {
    rope.char_to_byte(char_index(rope, position))
}

fn position(rope: &Rope, offset: usize) -> Position {
    let index = rope.byte_to_char(offset.min(rope.len_bytes()));
    let line = rope.char_to_line(index);
    Position::new(line as u32, (rope.char_to_utf16_cu(index) - rope.char_to_utf16_cu(rope.line_to_char(line))) as u32)
}

pub(crate) fn range(rope: &Rope, span: Span) -> Range {
    Range::new(position(rope, span.start), position(rope, span.end))
}

pub(crate) fn text_edits(rope: &Rope, edits: Vec<Edit>) -> Vec<TextEdit> {
    edits.into_iter().map(|edit| TextEdit::new(range(rope, edit.span), edit.text)).collect()
}
