//! Shows control characters as text, so that a word in a file cannot command the terminal.

use std::borrow::Cow;
use std::io::{self, Write};

/// Unicode's pictures of the ASCII controls, ␀ to ␟, are in their order from here.
const FIRST_PICTURE: u32 = 0x2400;

/// Tabs and line ends stay.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    let is_hidden = |character: char| character.is_control() && !matches!(character, '\n' | '\t');
    if !text.contains(is_hidden) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\r' if characters.peek() == Some(&'\n') => shown.push(character),
            _ if !is_hidden(character) => shown.push(character),
            '\0'..='\u{1f}' => shown.extend(char::from_u32(FIRST_PICTURE + u32::from(character))),
            // As JSON spells it, since JSON leaves these as they are.
            _ => shown += &format!("\\u{:04x}", u32::from(character)),
        }
    }
    Cow::Owned(shown)
}

/// Passes on what is written, made [`visible`] if that is wanted. Each write must be whole characters.
pub(crate) struct Screen<W> {
    pub(crate) inner: W,
    pub(crate) shows_controls: bool,
}

impl<W: Write> Write for Screen<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.shows_controls {
            let text = String::from_utf8_lossy(bytes);
            self.inner.write_all(visible(&text).as_bytes())?;
        } else {
            self.inner.write_all(bytes)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
