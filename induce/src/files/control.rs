//! Control characters: many make a file binary, and a stray one gets a note.

use super::Source;

/// The first control character of a text.
#[derive(Clone, Copy)]
pub(super) struct ControlByte {
    byte: u8,
    line: usize,
}

/// Text has those from backspace to carriage return, and those from Ctrl-Z on. CHAT puts 0x15 around its times.
fn is_unusual(byte: u8) -> bool {
    matches!(byte, 0x00..=0x07 | 0x0e..=0x14 | 0x16..=0x19)
}

impl ControlByte {
    pub(super) fn first_in(piece: &str, lines_before: usize) -> Option<Self> {
        let at = piece.bytes().position(is_unusual)?;
        Some(Self {
            byte: piece.as_bytes()[at],
            line: lines_before + piece[..at].matches('\n').count() + 1,
        })
    }

    pub(super) fn note(self, source: &Source) -> String {
        let Self { byte, line } = self;
        format!("{source}:{line}: the control byte {byte:#04x} was read as text")
    }
}

/// Whether the first piece of a file shows that it is no text.
///
/// Unicode is judged by its first line alone. So a grammar, which begins with a comment, may have any words.
pub(super) fn is_binary(piece: &str, is_surely_decoded: bool) -> bool {
    // Random bytes have one such byte in thirteen, and decoding a code page at most triples their length.
    const BYTES_FOR_EACH_IN_BINARY: usize = 50;
    const FEWEST_IN_BINARY: usize = 3;
    let unusual_in = |text: &str| text.bytes().filter(|&byte| is_unusual(byte)).count();
    let judged = if is_surely_decoded {
        piece.lines().next().unwrap_or(piece)
    } else {
        piece
    };
    let unusual = unusual_in(judged);
    unusual >= FEWEST_IN_BINARY && unusual * BYTES_FOR_EACH_IN_BINARY > judged.len()
}
