//! From a stream of bytes to text: gzip, byte-order marks, UTF-16 and code pages.

use std::io::{self, Cursor, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8};
use flate2::read::MultiGzDecoder;

use super::control::{self, ControlByte};
use super::encoding::{Storage, declared_in_xml, guess_code_page, unmarked_utf16};
use super::{FileError, MAX_UNPACKED_BYTES, Source, TextEncoding};
use crate::message::{Hint, Message};

const CHUNK_BYTES: usize = 256 << 10;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// Decodes a stream piece by piece. ASCII reads the same in every code page, so the encoding is
/// chosen only at the first piece that holds anything else.
pub(super) struct Decoder {
    source: Source,
    input: Box<dyn Read + Send>,
    storage: Storage,
    decoder: Option<encoding_rs::Decoder>,
    is_guessed: bool,
    /// What to take instead of guessing.
    fallback: Option<&'static Encoding>,
    /// Bytes that were read but not yet decoded.
    pending: Vec<u8>,
    chunk: Vec<u8>,
    has_begun: bool,
    has_given_text: bool,
    first_control: Option<ControlByte>,
    has_ended: bool,
    lines_before: usize,
    bytes_before: u64,
}

impl Decoder {
    pub(super) fn new(
        source: &Source,
        mut input: Box<dyn Read + Send>,
        encoding: Option<TextEncoding>,
    ) -> Result<Self, FileError> {
        let failed = |error: io::Error| source.io_error("read", &error);
        let mut magic = Vec::new();
        input
            .by_ref()
            .take(GZIP_MAGIC.len() as u64)
            .read_to_end(&mut magic)
            .map_err(failed)?;
        let gzip = magic == GZIP_MAGIC;
        if gzip {
            let packed = Cursor::new(std::mem::take(&mut magic)).chain(input);
            input = Box::new(MultiGzDecoder::new(packed));
        }
        let mut decoder = Self {
            source: source.clone(),
            input,
            storage: Storage {
                encoding: UTF_8,
                byte_order_mark: false,
                gzip,
            },
            decoder: None,
            is_guessed: false,
            fallback: None,
            pending: magic,
            chunk: vec![0; CHUNK_BYTES],
            has_begun: false,
            has_given_text: false,
            first_control: None,
            has_ended: false,
            lines_before: 0,
            bytes_before: 0,
        };
        if let Some(TextEncoding(encoding)) = encoding {
            decoder.choose(encoding);
        }
        Ok(decoder)
    }

    pub(super) fn falling_back_on(self, encoding: Option<TextEncoding>) -> Self {
        Self {
            fallback: encoding
                .map(|TextEncoding(encoding)| encoding)
                .filter(|encoding| encoding.is_ascii_compatible()),
            ..self
        }
    }

    pub(super) fn storage(&self) -> Storage {
        self.storage
    }

    pub(super) fn note(&self) -> Option<Message> {
        let about_control = self
            .first_control
            .map(|control| Message::from(control.note(&self.source)));
        Message::joined(self.note_on_guess().into_iter().chain(about_control), "; ")
    }

    fn note_on_guess(&self) -> Option<Message> {
        if !self.is_guessed {
            return None;
        }
        let name = self.storage.encoding.name();
        let guess = format!("{} is not UTF-8, and was read as {name}; ", self.source);
        Some(Message::from(guess) + Hint::OptionName("encoding") + " chooses another")
    }

    /// Appends the next piece of text. Returns false once there is no more.
    pub(super) fn read_into(&mut self, text: &mut String) -> Result<bool, FileError> {
        if self.has_ended {
            return Ok(false);
        }
        self.fill()?;
        if !self.has_begun {
            self.has_begun = true;
            self.read_signature()?;
        }
        if self.decoder.is_none() && !self.pending.is_ascii() {
            if !self.has_ended && is_ascii_and_a_cut_character(&self.pending) {
                return Ok(true);
            }
            self.choose_by_content();
        }
        let start = text.len();
        let is_valid = self.decode_pending(text);
        self.look_for_controls(&text[start..], is_valid)?;
        self.lines_before += text[start..].bytes().filter(|&byte| byte == b'\n').count();
        if !is_valid {
            let name = self.storage.encoding.name();
            let cause = format!("not valid {name}; name the file's encoding with ");
            let cause = Message::from(cause) + Hint::OptionName("encoding");
            let line = Some(self.lines_before + 1);
            return Err(FileError::new(&self.source.to_string(), line, cause));
        }
        Ok(true)
    }

    /// The first piece tells whether the file is text at all. In text, a control character only gets a note.
    fn look_for_controls(&mut self, piece: &str, is_valid: bool) -> Result<(), FileError> {
        let is_first = !self.has_given_text;
        self.has_given_text |= !piece.is_empty();
        if self.first_control.is_none() {
            self.first_control = ControlByte::first_in(piece, self.lines_before);
        }
        let is_surely_decoded = is_valid && !self.is_guessed;
        if is_first && self.first_control.is_some() && control::is_binary(piece, is_surely_decoded)
        {
            return Err(self.source.error(None, "this is a binary file, not text"));
        }
        Ok(())
    }

    fn fill(&mut self) -> Result<(), FileError> {
        let count = loop {
            match self.input.read(&mut self.chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    let action = if self.storage.gzip { "unpack" } else { "read" };
                    return Err(self.source.io_error(action, &error));
                }
                Ok(count) => break count,
            }
        };
        self.bytes_before += count as u64;
        if self.storage.gzip && self.bytes_before > MAX_UNPACKED_BYTES {
            let cause = format!(
                "it unpacks to more than the limit of {} GiB; unpack it first",
                MAX_UNPACKED_BYTES >> 30
            );
            return Err(self.source.error(None, cause));
        }
        self.has_ended = count == 0;
        self.pending.extend_from_slice(&self.chunk[..count]);
        Ok(())
    }

    /// A byte-order mark overrules an encoding that was named, as it does in a browser.
    fn read_signature(&mut self) -> Result<(), FileError> {
        if matches!(
            self.pending.as_slice(),
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]
        ) {
            return Err(self
                .source
                .error(None, "UTF-32 is not supported; save the file as UTF-8"));
        }
        if let Some((encoding, length)) = Encoding::for_bom(&self.pending) {
            self.pending.drain(..length);
            self.storage.byte_order_mark = true;
            self.choose(encoding);
        } else if self.decoder.is_none()
            && let Some(encoding) = unmarked_utf16(&self.pending)
        {
            self.is_guessed = true;
            self.choose(encoding);
        } else if let Some(encoding) = declared_in_xml(&self.pending) {
            self.fallback = Some(encoding);
        }
        Ok(())
    }

    fn choose(&mut self, encoding: &'static Encoding) {
        self.storage.encoding = encoding;
        self.decoder = Some(encoding.new_decoder_without_bom_handling());
    }

    /// Text that is mostly UTF-8 is damaged UTF-8: a code page would garble all of it in silence.
    fn choose_by_content(&mut self) {
        let mut valid = 0;
        let mut invalid = 0;
        for chunk in self.pending.utf8_chunks() {
            valid += chunk
                .valid()
                .chars()
                .filter(|character| !character.is_ascii())
                .count();
            invalid += usize::from(!chunk.invalid().is_empty());
        }
        if invalid > 0
            && let Some(encoding) = self.fallback
        {
            self.choose(encoding);
        } else if invalid > valid {
            self.is_guessed = true;
            self.choose(guess_code_page(&self.pending, self.has_ended));
        } else {
            self.choose(UTF_8);
        }
    }

    /// Returns whether the bytes were valid. If not, `text` has all that came before the fault.
    fn decode_pending(&mut self, text: &mut String) -> bool {
        let bytes = std::mem::take(&mut self.pending);
        let Some(decoder) = &mut self.decoder else {
            // No decoder is chosen for as long as all is ASCII.
            text.push_str(&String::from_utf8_lossy(&bytes));
            return true;
        };
        // The decoder writes only into spare capacity.
        let most = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        text.reserve(most.unwrap_or_default());
        let (result, _) =
            decoder.decode_to_string_without_replacement(&bytes, text, self.has_ended);
        result == DecoderResult::InputEmpty
    }
}

/// Such bytes tell nothing of the encoding until the rest of that character has come.
fn is_ascii_and_a_cut_character(bytes: &[u8]) -> bool {
    let Err(error) = std::str::from_utf8(bytes) else {
        return false;
    };
    let is_cut = error.error_len().is_none();
    is_cut && bytes[..error.valid_up_to()].is_ascii()
}
