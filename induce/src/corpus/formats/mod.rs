//! One reader for each corpus format, and the choice between them.
//!
//! A format is a file here that implements [`Format`], a value of [`CorpusFormat`], and a case in [`detect`] and in
//! [`open_layout`]. Where a detected format may be the wrong one, its errors and notes end with
//! [`CorpusFormat::advice`], which the command line shows as the flag that forces a reading.

mod columns;
mod conllu;
mod counted;
mod input;
mod json_lines;
mod marked;
mod plain;
mod table;
mod tagged;
mod trees;

pub(super) use input::Input;

use super::{CorpusFormat, CorpusOptions, MAX_SENTENCE_TOKENS, Sentence};
use crate::files::FileError;
use crate::message::Message;

pub(super) trait Format: Send {
    /// The next sentence, not yet prepared.
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError>;

    /// What follows "read ... as" in the summary.
    fn description(&self) -> String;

    /// Anything else about the file that the user should hear.
    fn notes(&self) -> Vec<Message> {
        Vec::new()
    }
}

/// The reader for the format that is named or detected.
pub(super) fn open(
    input: &mut Input,
    options: &CorpusOptions,
) -> Result<Box<dyn Format>, FileError> {
    let detected = || detect(&input.sample(), &input.extension(), options);
    let format = match options.corpus_format {
        // Marks are no layout of their own: they may stand in the sentences of a table, too.
        Some(CorpusFormat::Marked) => match detected() {
            layout if can_hold_marks(layout) => layout,
            _ => CorpusFormat::Plain,
        },
        Some(named) => named,
        None => detected(),
    };
    let layout = open_layout(format, input, options)?;
    // Naming a format turns marks off. Counts before a space are never detected, so that one has to be named.
    let allows_marks = matches!(
        options.corpus_format,
        None | Some(CorpusFormat::Marked | CorpusFormat::Counted)
    );
    if allows_marks && can_hold_marks(format) {
        return Ok(Box::new(marked::Marked::new(
            layout,
            &input.sample(),
            options,
        )));
    }
    Ok(layout)
}

fn can_hold_marks(format: CorpusFormat) -> bool {
    !matches!(
        format,
        CorpusFormat::Tagged | CorpusFormat::Conllu | CorpusFormat::Trees
    )
}

fn open_layout(
    format: CorpusFormat,
    input: &mut Input,
    options: &CorpusOptions,
) -> Result<Box<dyn Format>, FileError> {
    let sample = input.sample();
    Ok(match format {
        _ if sample.is_empty() => Box::new(plain::Plain::new(&sample, options)),
        CorpusFormat::Plain | CorpusFormat::Marked => Box::new(plain::Plain::new(&sample, options)),
        CorpusFormat::Tagged => Box::new(tagged::Tagged::new(&sample, options)),
        CorpusFormat::Counted => Box::new(counted::Counted::new(&sample)),
        CorpusFormat::Conllu => Box::new(conllu::Conllu::new(options)),
        CorpusFormat::Trees => Box::new(trees::Trees::new(options)),
        CorpusFormat::Jsonl => Box::new(json_lines::JsonLines::new(input, options)?),
        format @ (CorpusFormat::Csv | CorpusFormat::Tsv) => {
            Box::new(table::Table::new(input, format, options)?)
        }
    })
}

/// The first case that fits decides, so the stricter tests come before the looser.
fn detect(sample: &[&str], extension: &str, options: &CorpusOptions) -> CorpusFormat {
    let names_column = options.column.is_some() || options.count_column.is_some();
    if matches!(extension, "jsonl" | "ndjson" | "json") || json_lines::recognizes(sample) {
        CorpusFormat::Jsonl
    } else if extension == "conllu" || (!names_column && conllu::recognizes(sample)) {
        CorpusFormat::Conllu
    } else if !names_column && counted::recognizes(sample) {
        CorpusFormat::Counted
    } else if extension == "tsv" {
        CorpusFormat::Tsv
    } else if extension == "csv" || names_column || table::recognizes(sample) {
        CorpusFormat::Csv
    } else if counted::is_likely(sample) {
        CorpusFormat::Counted
    } else if trees::recognizes(sample) {
        CorpusFormat::Trees
    } else if tagged::recognizes(sample) {
        CorpusFormat::Tagged
    } else {
        CorpusFormat::Plain
    }
}

/// Fails once a sentence has passed its limit, which keeps a missing line end from filling memory.
pub(super) fn check_length(input: &Input, tokens: usize, line: usize) -> Result<(), FileError> {
    if tokens > MAX_SENTENCE_TOKENS {
        let cause =
            format!("the sentence is longer than the limit of {MAX_SENTENCE_TOKENS} tokens");
        return Err(input.error(line, cause));
    }
    Ok(())
}

fn sentence(words: Vec<String>, line: usize) -> Sentence {
    Sentence {
        words,
        line,
        count: 1,
        ..Sentence::default()
    }
}
