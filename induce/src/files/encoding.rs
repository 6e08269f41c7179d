//! Character encodings: their names, how to guess one, and how to write text in one.

use std::io::Write;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::write::GzEncoder;

use crate::options::FlagValue;

/// A character encoding, parsed from a name such as `utf-8`, `utf-16`, `latin1` or `windows-1251`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextEncoding(pub(super) &'static Encoding);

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
            let (bytes, _, has_gaps) = self.encoding.encode(text);
            if has_gaps {
                let name = self.encoding.name();
                return Err(format!("the new text has characters that {name} lacks"));
            }
            bytes.into_owned()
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

/// In UTF-16, spaces and ASCII letters have a zero for every other byte.
pub(super) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |offset: usize| {
        bytes
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let even = zeros_from(0);
    let odd = zeros_from(1);
    let many = even.max(odd);
    let few = even.min(odd);
    // Even in another script, the spaces make over a tenth of the characters, which is a twentieth of the bytes.
    let has_enough = many > 1 && 20 * many > bytes.len();
    // A binary file has its zeros on both sides.
    let is_one_sided = 10 * few < many;
    if !has_enough || !is_one_sided {
        return None;
    }
    Some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// The code page that an XML declaration names. Editors convert files and leave the declaration, so it holds only
/// for bytes that are not UTF-8.
pub(super) fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let after_start = bytes.strip_prefix(b"<?xml")?;
    let declaration = after_start.split(|&byte| byte == b'>').next()?;
    let (_, value) = std::str::from_utf8(declaration)
        .ok()?
        .split_once("encoding")?;
    let name = value.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(name.as_bytes())
        .filter(|&encoding| encoding != UTF_8 && encoding.is_ascii_compatible())
}

/// A handful of accents is too little for statistics, and Western text is then by far the likeliest.
pub(super) fn guess_code_page(bytes: &[u8], is_all: bool) -> &'static Encoding {
    const ENOUGH_TO_JUDGE: usize = 12;
    // Accents come alone or in twos, so a longer run is a word in another script.
    const BYTES_OF_A_WORD: usize = 4;
    let has_whole_words = bytes
        .windows(BYTES_OF_A_WORD)
        .any(|run| run.iter().all(|byte| !byte.is_ascii()));
    let beyond_ascii = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    if !has_whole_words && beyond_ascii < ENOUGH_TO_JUDGE {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, is_all);
    let guess = detector.guess(None, Utf8Detection::Deny);
    if has_whole_words || guess.is_single_byte() {
        guess
    } else {
        WINDOWS_1252
    }
}
