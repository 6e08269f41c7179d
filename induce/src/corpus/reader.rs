//! Streams the sentences of one file after another.

use std::sync::Arc;

use super::formats::{self, Format, Input};
use super::{CorpusOptions, Sentence, Summary, folders, prepare};
use crate::files::{FileError, Lines, Source};

/// The sentences of some files, one at a time, in constant memory. Each file's format is detected on
/// its own. After an error there are no more; finding no sentence at all is one.
pub struct CorpusReader {
    options: CorpusOptions,
    waiting: std::vec::IntoIter<Source>,
    current: Option<OpenFile>,
    summary: Summary,
    has_ended: bool,
}

struct OpenFile {
    name: Arc<str>,
    input: Input,
    format: Box<dyn Format>,
}

impl CorpusReader {
    /// Opens the first of these files, folders or standard input.
    pub fn open(sources: &[Source], options: &CorpusOptions) -> Result<Self, FileError> {
        let mut reader = Self::new(options);
        reader.waiting = folders::expand(sources, &mut reader.summary.notes)?.into_iter();
        reader.open_next()?;
        Ok(reader)
    }

    /// Reads bytes in memory as the file `name` would be read.
    pub fn from_bytes(
        name: &str,
        bytes: Vec<u8>,
        options: &CorpusOptions,
    ) -> Result<Self, FileError> {
        let (mut reader, source) = (Self::new(options), Source::new(name));
        reader.begin(
            &source,
            Lines::of_reader(&source, std::io::Cursor::new(bytes), options.encoding)?,
        )?;
        Ok(reader)
    }

    fn new(options: &CorpusOptions) -> Self {
        let summary = Summary {
            preparation: options.preparation(),
            ..Summary::default()
        };
        Self {
            options: options.clone(),
            waiting: Vec::new().into_iter(),
            current: None,
            summary,
            has_ended: false,
        }
    }

    /// How the sentences so far were read.
    pub fn summary(&self) -> Summary {
        let mut summary = self.summary.clone();
        summary
            .notes
            .extend(self.current.iter().flat_map(OpenFile::notes));
        summary
    }

    /// Whether more input is at hand. If not, a command that works in batches should answer what it
    /// has, because someone may be waiting for that before they type more.
    pub fn is_ready(&self) -> bool {
        self.current
            .as_ref()
            .is_none_or(|file| file.input.is_ready())
    }

    fn open_next(&mut self) -> Result<(), FileError> {
        self.summary
            .notes
            .extend(self.current.take().iter().flat_map(OpenFile::notes));
        match self.waiting.next() {
            Some(source) => self.begin(&source, Lines::open(&source, self.options.encoding)?),
            None => Ok(()),
        }
    }

    fn begin(&mut self, source: &Source, lines: Lines) -> Result<(), FileError> {
        let mut input = Input::new(source, lines, self.options.line_by_line)?;
        let format = formats::open(&mut input, &self.options)?;
        self.summary.files.push(source.to_string());
        if !input.sample().is_empty() && !self.summary.formats.contains(&format.description()) {
            self.summary.formats.push(format.description());
        }
        self.current = Some(OpenFile {
            name: source.to_string().into(),
            input,
            format,
        });
        Ok(())
    }

    fn next_sentence(&mut self) -> Result<Option<Sentence>, FileError> {
        while let Some(file) = &mut self.current {
            let Some(mut sentence) = file.format.read(&mut file.input)? else {
                self.open_next()?;
                continue;
            };
            formats::check_length(&file.input, sentence.words.len(), sentence.line)?;
            sentence.file = Arc::clone(&file.name);
            prepare::prepare(&mut sentence, &self.options)
                .map_err(|cause| file.input.error(sentence.line, cause))?;
            let length = sentence.words.len() as u64;
            if length == 0 && !self.options.line_by_line {
                self.summary.emptied += 1;
            } else if self
                .options
                .skip_longer
                .is_some_and(|longest| length > longest.into())
            {
                self.summary.too_long += 1;
            } else {
                self.summary.sentences = self.summary.sentences.saturating_add(sentence.count);
                self.summary.tokens = self
                    .summary
                    .tokens
                    .saturating_add(length.saturating_mul(sentence.count));
                return Ok(Some(sentence));
            }
        }
        if self.summary.sentences > 0 {
            return Ok(None);
        }
        let cause = match self.summary.too_long {
            0 => "there are no sentences".to_owned(),
            count => format!("there are no sentences but {count} that --skip-longer leaves out"),
        };
        Err(FileError {
            file: self.summary.files.join(", "),
            line: None,
            cause,
        })
    }
}

impl OpenFile {
    fn notes(&self) -> impl Iterator<Item = String> {
        let about_format = self
            .format
            .note()
            .map(|note| format!("{}: {note}", self.name));
        self.input.note().into_iter().chain(about_format)
    }
}

impl Iterator for CorpusReader {
    type Item = Result<Sentence, FileError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let sentence = self.next_sentence();
        self.has_ended = !matches!(sentence, Ok(Some(_)));
        sentence.transpose()
    }
}
