//! One JSON object a line. The sentence is a string, or a list of tokens.

use serde_json::{Map, Value};

use super::columns::{default_column, list_of_columns, parse_count};
use super::{Format, Input, sentence};
use crate::corpus::prepare::{is_space, tokens};
use crate::corpus::{CorpusOptions, Sentence};
use crate::files::FileError;
use crate::message::Message;

pub(super) struct JsonLines {
    field: String,
    count_field: Option<String>,
}

fn parse_object(line: &str) -> Result<Map<String, Value>, String> {
    serde_json::from_str(line.trim_matches(is_space)).map_err(|error| {
        let text = error.to_string();
        let cause = text.split(" at line ").next().unwrap_or(&text);
        format!(
            "expected one JSON object on each line: {cause}, at column {}",
            error.column()
        )
    })
}

pub(super) fn recognizes(sample: &[&str]) -> bool {
    sample
        .first()
        .is_some_and(|line| parse_object(line).is_ok_and(|object| !object.is_empty()))
}

/// The field of the first object that holds the sentence, where none is named.
fn default_field(sample: &[&str]) -> Result<String, Message> {
    let first = parse_object(sample.first().unwrap_or(&""))?;
    let names: Vec<&str> = first.keys().map(String::as_str).collect();
    Ok(names[default_column(&names)?].to_owned())
}

impl JsonLines {
    pub(super) fn new(input: &Input, options: &CorpusOptions) -> Result<Self, FileError> {
        let field = match &options.column {
            Some(field) => field.clone(),
            None => default_field(&input.sample()).map_err(|cause| input.error(1, cause))?,
        };
        Ok(Self {
            field,
            count_field: options.count_column.clone(),
        })
    }

    fn parse(&self, line: &str, number: usize) -> Result<Sentence, String> {
        let object = parse_object(line)?;
        let value_of = |field: &str| {
            let names = || object.keys().map(String::as_str).collect::<Vec<&str>>();
            object.get(field).ok_or_else(|| {
                format!("there is no field `{field}`; {}", list_of_columns(&names()))
            })
        };
        let not_text = || format!("`{}` is neither a string nor a list of strings", self.field);
        let words = match value_of(&self.field)? {
            Value::Null => Vec::new(),
            Value::String(text) => tokens(text),
            Value::Array(items) => {
                let texts: Option<Vec<&str>> = items.iter().map(Value::as_str).collect();
                texts
                    .ok_or_else(not_text)?
                    .into_iter()
                    .flat_map(tokens)
                    .collect()
            }
            _ => return Err(not_text()),
        };
        let count = match self.count_field.as_deref().map(value_of).transpose()? {
            Some(Value::String(text)) => parse_count(text)?,
            Some(value) => parse_count(&value.to_string())?,
            None => 1,
        };
        Ok(Sentence {
            count,
            ..sentence(words, number)
        })
    }
}

impl Format for JsonLines {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let Some((line, number)) = input.filled_line()? else {
            return Ok(None);
        };
        self.parse(&line, number)
            .map(Some)
            .map_err(|cause| input.error(number, cause))
    }

    fn description(&self) -> String {
        format!("the field `{}` of JSON Lines", self.field)
    }
}
