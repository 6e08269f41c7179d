//! From bytes to text and back: gzip, byte-order marks, UTF-16 and code pages.

use std::io::{self, Cursor, Read, Write};
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

use super::{FileError, MAX_UNPACKED_BYTES, Source};
use crate::message::{Hint, Message};
use crate::options::FlagValue;

const CHUNK_BYTES: usize = 256 << 10;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A character encoding, parsed from a name such as `utf-8`, `utf-16`, `latin1` or `windows-1251`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextEncoding(&'static Encoding);

impl FromStr for TextEncoding {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let spellings = [
            name.to_owned(),
            name.replace('_', "-"),
            name.replace(['-', '_'], ""),
        ];
        let found = spellings
            .iter()
            .find_map(|name| Encoding::for_label_no_replacement(name.as_bytes()));
        found
            .map(Self)
            .ok_or_else(|| "not an encoding; try utf-8, utf-16, latin1 or windows-1252".to_owned())
    }
}

impl FlagValue for TextEncoding {
    fn after(&self, flag: String) -> Option<String> {
        Some(format!("{flag} {}", self.0.name()))
    }
}

/// How a text was stored.
#[derive(Clone, Copy, Debug)]
pub(super) struct Storage {
    pub(super) encoding: &'static Encoding,
    pub(super) byte_order_mark: bool,
    pub(super) gzip: bool,
}

impl Storage {
    pub(super) fn encode(self, text: &str) -> Result<Vec<u8>, String> {
        let text = if self.byte_order_mark {
            &format!("\u{feff}{text}")
        } else {
            text
        };
        let bytes: Vec<u8> = if self.encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            match self.encoding.encode(text) {
                (_, _, true) => {
                    return Err(format!(
                        "the new text has characters that {} lacks",
                        self.encoding.name()
                    ));
                }
                (bytes, ..) => bytes.into_owned(),
            }
        };
        if !self.gzip {
            return Ok(bytes);
        }
        let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::default());
        packer
            .write_all(&bytes)
            .and_then(|()| packer.finish())
            .map_err(|error| error.to_string())
    }
}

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
            .take(2)
            .read_to_end(&mut magic)
            .map_err(failed)?;
        let gzip = magic == GZIP_MAGIC;
        if gzip {
            input = Box::new(MultiGzDecoder::new(
                Cursor::new(std::mem::take(&mut magic)).chain(input),
            ));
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
        if !std::mem::replace(&mut self.has_begun, true) {
            self.read_signature()?;
        }
        if self.decoder.is_none() && !self.pending.is_ascii() {
            match std::str::from_utf8(&self.pending) {
                Err(cut)
                    if cut.error_len().is_none()
                        && !self.has_ended
                        && self.pending[..cut.valid_up_to()].is_ascii() =>
                {
                    return Ok(true);
                }
                _ => self.choose_by_content(),
            }
        }
        let start = text.len();
        let is_valid = self.decode_pending(text);
        if text[start..]
            .bytes()
            .any(|byte| matches!(byte, 0..=7 | 0x0e..=0x19))
        {
            return Err(self.source.error(None, "this is a binary file, not text"));
        }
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

    fn fill(&mut self) -> Result<(), FileError> {
        let count = loop {
            match self.input.read(&mut self.chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    return Err(self
                        .source
                        .io_error(if self.storage.gzip { "unpack" } else { "read" }, &error));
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
        } else if let Some(encoding) =
            unmarked_utf16(&self.pending).filter(|_| self.decoder.is_none())
        {
            self.is_guessed = true;
            self.choose(encoding);
        }
        Ok(())
    }

    fn choose(&mut self, encoding: &'static Encoding) {
        self.storage.encoding = encoding;
        self.decoder = Some(encoding.new_decoder_without_bom_handling());
    }

    /// Text that is mostly UTF-8 is damaged UTF-8: a code page would garble all of it in silence.
    fn choose_by_content(&mut self) {
        let (mut valid, mut invalid) = (0, 0);
        for chunk in self.pending.utf8_chunks() {
            valid += chunk
                .valid()
                .chars()
                .filter(|character| !character.is_ascii())
                .count();
            invalid += usize::from(!chunk.invalid().is_empty());
        }
        if let Some(encoding) = self.fallback.filter(|_| invalid > 0) {
            return self.choose(encoding);
        }
        self.is_guessed = invalid > valid;
        self.choose(if self.is_guessed {
            guess_code_page(&self.pending, self.has_ended)
        } else {
            UTF_8
        });
    }

    fn decode_pending(&mut self, text: &mut String) -> bool {
        let bytes = std::mem::take(&mut self.pending);
        let Some(decoder) = &mut self.decoder else {
            text.push_str(&String::from_utf8_lossy(&bytes));
            return true;
        };
        text.reserve(
            decoder
                .max_utf8_buffer_length_without_replacement(bytes.len())
                .unwrap_or_default(),
        );
        decoder
            .decode_to_string_without_replacement(&bytes, text, self.has_ended)
            .0
            == DecoderResult::InputEmpty
    }
}

/// In UTF-16, spaces and ASCII letters have a zero for every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |offset: usize| {
        bytes
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (even, odd) = (zeros_from(0), zeros_from(1));
    let (many, few) = (even.max(odd), even.min(odd));
    (many > 1 && many * 20 > bytes.len() && few * 10 < many).then_some(if odd > even {
        UTF_16LE
    } else {
        UTF_16BE
    })
}

/// A handful of accents is too little for statistics, and Western text is then by far the likeliest.
fn guess_code_page(bytes: &[u8], is_all: bool) -> &'static Encoding {
    const ENOUGH_TO_JUDGE: usize = 12;
    let has_whole_words = bytes
        .windows(4)
        .any(|run| run.iter().all(|byte| !byte.is_ascii()));
    if !has_whole_words && bytes.iter().filter(|byte| !byte.is_ascii()).count() < ENOUGH_TO_JUDGE {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, is_all);
    Some(detector.guess(None, Utf8Detection::Deny))
        .filter(|guess| has_whole_words || guess.is_single_byte())
        .unwrap_or(WINDOWS_1252)
}
