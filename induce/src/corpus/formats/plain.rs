//! One sentence a line.

use super::{Format, Input, sentence};
use crate::corpus::prepare::{split, tokens};
use crate::corpus::{CorpusFormat, CorpusOptions, Sentence};
use crate::files::FileError;
use crate::message::Message;

pub(super) struct Plain {
    keeps_blank_lines: bool,
    may_be_counted: bool,
}

impl Plain {
    pub(super) fn new(sample: &[&str], options: &CorpusOptions) -> Self {
        let is_number = |token: &str| token.parse::<u64>().is_ok();
        let number_then_word = |line: &&str| {
            split(line).next().is_some_and(is_number)
                && split(line)
                    .nth(1)
                    .is_some_and(|word| word.contains(char::is_alphabetic))
        };
        Self {
            keeps_blank_lines: options.line_by_line,
            may_be_counted: options.corpus_format.is_none()
                && sample.len() > 1
                && sample.iter().all(number_then_word),
        }
    }
}

impl Format for Plain {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let line = if self.keeps_blank_lines {
            input.line()?
        } else {
            input.filled_line()?
        };
        Ok(line.map(|(line, number)| sentence(tokens(&line), number)))
    }

    fn description(&self) -> String {
        "plain text".to_owned()
    }

    fn notes(&self) -> Vec<Message> {
        if !self.may_be_counted {
            return Vec::new();
        }
        let doubt = "the number that begins each line was read as a word; if it is a count, ";
        vec![Message::from(doubt) + CorpusFormat::Counted.advice()]
    }
}
