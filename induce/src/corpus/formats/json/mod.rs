//! JSON Lines, and JSON documents with an array of sentences.

mod records;
mod values;

use std::collections::VecDeque;

use serde_json::Value;

use super::columns::is_sentence_column;
use super::{Format, Input, holds_for};
use crate::corpus::prepare::is_space;
use crate::corpus::{CorpusFormat, CorpusOptions, Sentence};
use crate::files::FileError;
use records::Fields;
use values::{Values, parse};

pub(super) struct Json {
    fields: Fields,
    /// Absent in JSON Lines, where each line is a value.
    document: Option<Values>,
    /// That of a document's first value, which is read early for the name of its field.
    early_error: Option<FileError>,
    ready: VecDeque<Sentence>,
}

/// `Jsonl` or `Json`, if the file is one of them.
pub(super) fn format_of(
    sample: &[&str],
    extension: &str,
    options: &CorpusOptions,
) -> Option<CorpusFormat> {
    let first = sample.first()?.trim_matches(is_space);
    let value = if first.starts_with(['{', '[', '"']) {
        parse(first).ok()
    } else {
        None
    };
    if matches!(extension, "json" | "jsonl" | "ndjson") {
        let has_lines = value.is_some() && (sample.len() > 1 || extension != "json");
        let is_one_array = sample.len() == 1 && value.as_ref().is_some_and(holds_records);
        let is_document =
            is_one_array || (!has_lines && (extension == "json" || matches!(first, "[" | "{")));
        return Some(if is_document {
            CorpusFormat::Json
        } else {
            CorpusFormat::Jsonl
        });
    }
    if value
        .as_ref()
        .and_then(Value::as_object)
        .is_some_and(|object| !object.is_empty())
    {
        return Some(CorpusFormat::Jsonl);
    }
    // The sentences themselves may be JSON, each on its line.
    let is_whole_file = value.is_none() || sample.len() == 1;
    let is_document = is_whole_file
        && (has_sentence_field(sample, options) || is_array_of_sentences(sample, options));
    is_document.then_some(CorpusFormat::Json)
}

fn holds_records(value: &Value) -> bool {
    value
        .as_array()
        .is_some_and(|items| holds_for(100, items, |item| !item.is_string()))
}

/// The first characters that are not spaces.
fn opening(sample: &[&str]) -> String {
    let characters = sample.iter().flat_map(|line| line.chars());
    characters
        .filter(|&character| !is_space(character))
        .take(3)
        .collect()
}

fn has_sentence_field(sample: &[&str], options: &CorpusOptions) -> bool {
    let opening = opening(sample);
    let is_wanted =
        |name: &str| is_sentence_column(name) || options.column.as_deref() == Some(name);
    let has_key = |line: &&str| {
        let pieces: Vec<&str> = line.split('"').collect();
        pieces
            .windows(2)
            .any(|pair| is_wanted(pair[0]) && pair[1].trim_start().starts_with(':'))
    };
    let is_spread = matches!(sample[0].trim_matches(is_space), "[" | "{");
    let has_objects = opening == "[{\"" || (is_spread && opening.starts_with("{\""));
    has_objects && ((is_spread && !options.chars) || sample.iter().any(has_key))
}

fn is_array_of_sentences(sample: &[&str], options: &CorpusOptions) -> bool {
    let opening = opening(sample);
    if options.chars || !(opening.starts_with("[\"") || opening == "[[\"") {
        return false;
    }
    match sample {
        // One line on a pipe may be the first of many, and one string in brackets is too little to go by.
        [only] => !options.line_by_line && parse(only).is_ok_and(|value| value.get(1).is_some()),
        _ => sample[0].trim_end().ends_with(['[', ',']),
    }
}

/// Whether a line is an object with a usual field for sentences, or a list of tokens.
pub(super) fn is_record(line: &str) -> bool {
    if !line.starts_with("{\"") && !line.starts_with("[\"") {
        return false;
    }
    match parse(line) {
        Ok(Value::Object(object)) => object.keys().any(|name| is_sentence_column(name)),
        Ok(Value::Array(items)) => holds_for(100, &items, Value::is_string),
        _ => false,
    }
}

impl Json {
    pub(super) fn lines(input: &Input, options: &CorpusOptions) -> Result<Self, FileError> {
        let mut reader = Self::new(None, options);
        if let Some(Ok(first)) = input.sample().first().map(|line| parse(line)) {
            let chosen = reader.fields.choose(&first);
            chosen.map_err(|cause| input.error(input.line_of(0), cause))?;
        }
        Ok(reader)
    }

    pub(super) fn document(input: &mut Input, options: &CorpusOptions) -> Self {
        let mut reader = Self::new(Some(Values::default()), options);
        reader.early_error = reader.read_value(input).err();
        reader
    }

    fn new(document: Option<Values>, options: &CorpusOptions) -> Self {
        Self {
            fields: Fields::new(options, document.is_some()),
            document,
            early_error: None,
            ready: VecDeque::new(),
        }
    }

    /// Makes the sentences of the next value ready. Returns false at the end.
    fn read_value(&mut self, input: &mut Input) -> Result<bool, FileError> {
        let text = match &mut self.document {
            Some(values) => values.next(input)?,
            None => input.filled_line()?,
        };
        let Some((text, line)) = text else {
            return Ok(false);
        };
        let value = parse(&text).map_err(|error| {
            let full = error.to_string();
            let cause = full.split(" at line ").next().unwrap_or(&full);
            if self.document.is_some() {
                return input.error(
                    line + error.line().saturating_sub(1),
                    format!("this is not valid JSON: {cause}"),
                );
            }
            let column = error.column();
            input.error(
                line,
                format!("expected one JSON object on each line: {cause}, at column {column}"),
            )
        })?;
        self.fields
            .choose(&value)
            .map_err(|cause| input.fatal(line, cause))?;
        let sentences = self.fields.sentences_in(&value, line);
        self.ready
            .extend(sentences.map_err(|cause| input.error(line, cause))?);
        Ok(true)
    }
}

impl Format for Json {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        if let Some(error) = self.early_error.take() {
            return Err(error);
        }
        while self.ready.is_empty() && self.read_value(input)? {}
        Ok(self.ready.pop_front())
    }

    fn description(&self) -> String {
        let kind = if self.document.is_some() {
            "JSON"
        } else {
            "JSON Lines"
        };
        match self.fields.name() {
            Some(field) => format!("the field `{field}` of {kind}"),
            None => kind.to_owned(),
        }
    }

    fn can_resume(&self) -> bool {
        true
    }
}
