//! One reader for each corpus format, and the choice between them.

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
use crate::message::{Hint, Message};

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

pub(super) fn open(
    input: &mut Input,
    options: &CorpusOptions,
) -> Result<Box<dyn Format>, FileError> {
    let detected = || detect(&input.sample(), &input.extension(), options);
    let format = match options.corpus_format {
        Some(CorpusFormat::Marked) => Some(detected())
            .filter(|&format| can_hold_marks(format))
            .unwrap_or(CorpusFormat::Plain),
        named => named.unwrap_or_else(detected),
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
        return Err(input.error(
            line,
            format!("the sentence is longer than the limit of {MAX_SENTENCE_TOKENS} tokens"),
        ));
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

/// What a column of sentences is usually called.
fn is_sentence_column(name: &str) -> bool {
    let usual = [
        "sentence",
        "sentences",
        "text",
        "tokens",
        "words",
        "utterance",
    ];
    usual
        .iter()
        .any(|usual| name.trim().eq_ignore_ascii_case(usual))
}

/// Where no column is named: the only column, or the only one with a usual name. Otherwise the complaint.
fn default_column(names: &[&str]) -> Result<usize, Message> {
    let usual: Vec<usize> = (0..names.len())
        .filter(|&index| is_sentence_column(names[index]))
        .collect();
    match (names, usual.as_slice()) {
        ([_], _) => Ok(0),
        (_, &[index]) => Ok(index),
        _ => {
            let advice = Message::from("name the column that holds the sentences with ");
            Err(advice + Hint::OptionName("column") + "; " + columns_are(names))
        }
    }
}

fn columns_are(names: &[&str]) -> String {
    let shown: Vec<String> = names
        .iter()
        .take(20)
        .map(|name| format!("`{}`", name.chars().take(30).collect::<String>()))
        .collect();
    format!("there are {}", shown.join(", "))
}

/// A whole number, also as a spreadsheet may write it: `12.0`, `1,234` or `1 234`.
fn parse_count(text: &str) -> Result<u64, String> {
    let number = text.trim();
    let whole = [".0", ".00", ",0", ",00"]
        .iter()
        .find_map(|zeros| number.strip_suffix(zeros))
        .unwrap_or(number);
    let groups: Vec<&str> = whole.split([',', ' ', '\u{a0}', '\u{202f}']).collect();
    let is_grouped = groups[1..].iter().all(|group| group.len() == 3);
    groups
        .concat()
        .parse()
        .ok()
        .filter(|_| is_grouped)
        .ok_or_else(|| format!("the count `{number}` is not a whole number"))
}
