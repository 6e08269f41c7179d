//! The tags of an XML file, one at a time and with their lines.

use std::io::{self, BufRead, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::corpus::formats::Input;
use crate::files::{FileError, MAX_LINE_BYTES};

/// Names are without their namespaces.
pub(super) enum Tag {
    /// Also an empty element, which has no `End`.
    Start(Element),
    End(String),
}

pub(super) struct Element {
    pub(super) name: String,
    pub(super) is_empty: bool,
    attributes: Vec<(String, String)>,
}

impl Element {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key == name);
        found.map(|(_, value)| value.as_str())
    }

    fn new(start: &BytesStart<'_>, is_empty: bool) -> Result<Self, quick_xml::Error> {
        let mut attributes = Vec::new();
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
            attributes.push((
                attribute.key.local_name().as_ref().to_owned(),
                value.into_owned(),
            ));
        }
        Ok(Self {
            name: start.local_name().as_ref().to_owned(),
            is_empty,
            attributes,
        })
    }
}

/// The line that is being read.
#[derive(Default)]
pub(super) struct Tags {
    text: Vec<u8>,
    position: usize,
    pub(super) line: usize,
}

/// Gives the lines of a file to the XML reader, for one tag.
struct Feed<'a> {
    tags: &'a mut Tags,
    input: &'a mut Input,
    bytes_given: usize,
    failure: Option<FileError>,
}

impl Tags {
    /// Text and comments are passed over. A broken tag is passed over too, after its error.
    pub(super) fn next(&mut self, input: &mut Input) -> Result<Option<Tag>, FileError> {
        let mut reader = Reader::from_reader(Feed {
            tags: self,
            input,
            bytes_given: 0,
            failure: None,
        });
        // The reader lives for one tag, and cannot match ends with starts.
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        reader.config_mut().allow_dangling_amp = true;
        let mut buffer = Vec::new();
        let (tag, can_go_on) = loop {
            buffer.clear();
            let element = match reader.read_event_into(&mut buffer) {
                Ok(Event::Start(start)) => Element::new(&start, false),
                Ok(Event::Empty(start)) => Element::new(&start, true),
                Ok(Event::End(end)) => {
                    return Ok(Some(Tag::End(end.local_name().as_ref().to_owned())));
                }
                Ok(Event::Eof) => return Ok(None),
                Ok(_) => continue,
                Err(error) => break (Err(error), false),
            };
            break (element.map(Tag::Start), true);
        };
        let Feed {
            tags,
            input,
            failure,
            ..
        } = reader.into_inner();
        let cause = match tag {
            Ok(tag) => return Ok(Some(tag)),
            Err(error) => format!("this is not valid XML: {error}"),
        };
        Err(match failure {
            Some(failure) => failure,
            None if can_go_on => input.error(tags.line, cause),
            None => input.fatal(tags.line, cause),
        })
    }
}

impl Feed<'_> {
    fn take_line(&mut self) -> Result<(), FileError> {
        if self.bytes_given > MAX_LINE_BYTES {
            let cause = format!(
                "no tag has ended for {} MiB, which is the limit",
                MAX_LINE_BYTES >> 20
            );
            return Err(self.input.fatal(self.tags.line, cause));
        }
        if let Some((line, number)) = self.input.line()? {
            self.tags.text = (line + "\n").into_bytes();
            self.tags.position = 0;
            self.tags.line = number;
        }
        Ok(())
    }
}

impl BufRead for Feed<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.tags.position == self.tags.text.len()
            && let Err(failure) = self.take_line()
        {
            self.failure = Some(failure);
            return Err(io::ErrorKind::Other.into());
        }
        Ok(&self.tags.text[self.tags.position..])
    }

    fn consume(&mut self, amount: usize) {
        self.tags.position += amount;
        self.bytes_given += amount;
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(buffer)?;
        self.consume(amount);
        Ok(amount)
    }
}
