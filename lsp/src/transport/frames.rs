//! Cuts the input into messages by their headers, and finds the next header after a bad one.

use std::io::{BufRead, Read};

const LENGTH_FIELD: &[u8] = b"content-length:";
/// A greater length is taken for a mistake, since waiting for it would swallow all later messages.
const LONGEST_BODY: u64 = 1 << 30;

/// The body of a message, or bytes that belong to no message.
pub(super) struct Frame {
    pub(super) bytes: Vec<u8>,
    /// Why the bytes are not to be acted on.
    pub(super) fault: Option<String>,
}

impl Frame {
    fn faulty(bytes: Vec<u8>, fault: impl Into<String>) -> Self {
        Self {
            bytes,
            fault: Some(fault.into()),
        }
    }
}

pub(super) fn framed(body: &[u8]) -> Vec<u8> {
    let header = format!("Content-Length: {}\r\n\r\n", body.len());
    [header.as_bytes(), body].concat()
}

/// The fields of a header, with their names in lower case.
#[derive(Default)]
struct Header(Vec<(String, String)>);

impl Header {
    /// Returns whether the line is a field.
    fn add(&mut self, line: &[u8]) -> bool {
        let line = String::from_utf8_lossy(line);
        let Some((name, value)) = line.split_once(':') else {
            return false;
        };
        let is_in_name = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
        if name.is_empty() || !name.bytes().all(is_in_name) {
            return false;
        }
        self.0
            .push((name.to_ascii_lowercase(), value.trim().to_owned()));
        true
    }

    fn get(&self, wanted: &str) -> Option<&str> {
        let (_, value) = self.0.iter().rfind(|(name, _)| name == wanted)?;
        Some(value)
    }

    fn length(&self) -> Result<u64, String> {
        let Some(written) = self.get("content-length") else {
            return Err("the header has no Content-Length".to_owned());
        };
        match written.parse() {
            Ok(length) if length <= LONGEST_BODY => Ok(length),
            _ => Err(format!(
                "Content-Length must be a number of at most {LONGEST_BODY}, not `{written}`"
            )),
        }
    }

    /// The character set, if it is not UTF-8.
    fn foreign_charset(&self) -> Option<String> {
        let content_type = self.get("content-type")?.to_ascii_lowercase();
        let charset = content_type
            .split(';')
            .find_map(|parameter| parameter.trim().strip_prefix("charset="))?
            .trim_matches('"');
        (!["utf-8", "utf8"].contains(&charset)).then(|| charset.to_owned())
    }
}

/// The frames of a stream. An error in reading it ends it.
pub(super) struct Reader<R> {
    input: R,
    /// What has been read of the next message's header.
    header: Header,
}

impl<R: BufRead> Reader<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            input,
            header: Header::default(),
        }
    }

    fn read_body(&mut self, header: &Header) -> Option<Frame> {
        let length = match header.length() {
            Ok(length) => length,
            Err(fault) => return Some(Frame::faulty(Vec::new(), fault)),
        };
        let mut bytes = Vec::new();
        let mut body = self.input.by_ref().take(length);
        body.read_to_end(&mut bytes).ok()?;
        if body.limit() > 0 {
            return Some(Frame::faulty(bytes, "the input ended inside a message"));
        }
        let fault = header
            .foreign_charset()
            .map(|charset| format!("the character set must be utf-8, not `{charset}`"));
        Some(Frame { bytes, fault })
    }
}

impl<R: BufRead> Iterator for Reader<R> {
    type Item = Frame;

    fn next(&mut self) -> Option<Frame> {
        const STRAY: &str = "text outside a message: a Content-Length is missing or wrong";
        loop {
            let mut line = Vec::new();
            if self.input.read_until(b'\n', &mut line).ok()? == 0 {
                return None;
            }
            let line = line.trim_ascii();
            if line.is_empty() {
                // An empty line ends a header. Between messages it means nothing.
                let header = std::mem::take(&mut self.header);
                if !header.0.is_empty() {
                    return self.read_body(&header);
                }
            } else if let Some(start) = start_of_late_header(line) {
                self.header = Header::default();
                self.header.add(&line[start..]);
                return Some(Frame::faulty(line[..start].to_vec(), STRAY));
            } else if !self.header.add(line) {
                return Some(Frame::faulty(line.to_vec(), STRAY));
            }
        }
    }
}

/// A body has no line end, so the header after one that was not read whole starts inside a line.
fn start_of_late_header(line: &[u8]) -> Option<usize> {
    let start = line
        .windows(LENGTH_FIELD.len())
        .rposition(|window| window.eq_ignore_ascii_case(LENGTH_FIELD))?;
    let value = line[start + LENGTH_FIELD.len()..].trim_ascii();
    let is_number = !value.is_empty() && value.iter().all(u8::is_ascii_digit);
    // After a hyphen, it is the end of another field's name.
    (start > 0 && line[start - 1] != b'-' && is_number).then_some(start)
}
