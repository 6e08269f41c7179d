//! Puts U+FFFD in place of what is not Unicode, so that each column stays where the client has it.

/// The length of `\ud83e`.
const ESCAPE_LENGTH: usize = 6;

/// JSON text without bad bytes, and without escapes of lone surrogates.
pub(super) fn repaired(json: &[u8]) -> String {
    without_lone_surrogates(&without_bad_bytes(json))
}

/// Editors that keep bad bytes count each as one character. `from_utf8_lossy` would merge some.
fn without_bad_bytes(mut rest: &[u8]) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some(chunk) = rest.utf8_chunks().next() {
        text.push_str(chunk.valid());
        rest = &rest[chunk.valid().len()..];
        let bad_length = match rest {
            [] => break,
            // A surrogate that is encoded as if it were a character is one UTF-16 unit.
            [0xed, 0xa0..=0xbf, 0x80..=0xbf, ..] => 3,
            _ => 1,
        };
        text.push(char::REPLACEMENT_CHARACTER);
        rest = &rest[bad_length..];
    }
    text
}

fn without_lone_surrogates(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some(start) = rest.find('\\') {
        text.push_str(&rest[..start]);
        rest = &rest[start..];
        let next_unit = rest.get(ESCAPE_LENGTH..).and_then(escaped_unit);
        let kept = match (escaped_unit(rest), next_unit) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => 2 * ESCAPE_LENGTH,
            (Some(0xd800..=0xdfff), _) => {
                text.push(char::REPLACEMENT_CHARACTER);
                rest = &rest[ESCAPE_LENGTH..];
                continue;
            }
            // The second of two backslashes starts no escape.
            _ if rest.starts_with(r"\\") => 2,
            _ => 1,
        };
        text.push_str(&rest[..kept]);
        rest = &rest[kept..];
    }
    text + rest
}

/// The UTF-16 unit whose escape starts the text.
fn escaped_unit(text: &str) -> Option<u16> {
    let digits = text.get(..ESCAPE_LENGTH)?.strip_prefix(r"\u")?;
    u16::from_str_radix(digits, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_read_as_the_standard_library_reads_utf16() {
        let units = [0x5c, 0x75, 0xd7ff, 0xd800, 0xdbff, 0xdc00, 0xdfff, 0xe000];
        for number in 0..units.len().pow(4) {
            let chosen = [0, 1, 2, 3].map(|place| units[number / 8_usize.pow(place) % 8]);
            let escapes = chosen.map(|unit| format!("\\u{unit:04X}")).concat();
            let json = repaired(format!("\"{escapes}\"").as_bytes());
            let read: String = serde_json::from_str(&json).unwrap();
            assert_eq!(read, String::from_utf16_lossy(&chosen));
        }
    }

    #[test]
    fn only_real_escapes_are_replaced() {
        assert_eq!(repaired(br"\\ud800 \\\ud800"), "\\\\ud800 \\\\\u{fffd}");
        for untouched in ["\\", "\\ud8", "\\u猫猫", "\\🦉🦉"] {
            assert_eq!(repaired(untouched.as_bytes()), untouched);
        }
    }

    #[test]
    fn a_bad_byte_is_one_character_and_so_is_an_encoded_surrogate() {
        let text = repaired(b"a\xffb\xe2\x82c\xed\xa0\x80d\xed");
        assert_eq!(text.replace('\u{fffd}', "?"), "a?b??c?d?");
    }
}
