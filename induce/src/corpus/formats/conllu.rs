//! CoNLL-U: one word a line in ten columns, and a blank line after each sentence.

use super::input::is_blank;
use super::{Format, Input, check_length, sentence};
use crate::corpus::prepare::{is_space, tokens};
use crate::corpus::{CorpusOptions, Sentence};
use crate::files::FileError;

const COLUMNS: usize = 10;
/// The positions of the columns that are read.
const ID: usize = 0;
const FORM: usize = 1;
const UPOS: usize = 3;
const XPOS: usize = 4;
const COLUMNS_NEEDED: usize = XPOS + 1;
/// What stands in a column that has no value.
const BLANK: &str = "_";

pub(super) struct Conllu {
    prefers_xpos: bool,
    /// The first line of the next sentence, where no blank line came before it.
    held: Option<(String, usize)>,
}

/// An editor may have turned the tabs into spaces.
fn columns(line: &str) -> Vec<&str> {
    let line = line.trim_matches(is_space);
    if line.contains('\t') {
        line.split('\t').collect()
    } else {
        line.split_whitespace().collect()
    }
}

fn is_comment(line: &str) -> bool {
    line.trim_start_matches(is_space).starts_with('#')
}

/// `3` is a word, `3-4` a contraction of words that follow, and `3.1` an empty node.
fn is_id(text: &str) -> bool {
    text.splitn(2, ['-', '.'])
        .all(|number| number.parse::<u32>().is_ok())
}

/// A numbered line of text has an id too. So a row needs two of these: tabs, all ten columns, and a blank cell.
fn looks_like_row(line: &str) -> bool {
    let cells = columns(line);
    if cells.len() < COLUMNS_NEEDED || !is_id(cells[ID]) {
        return false;
    }
    let is_complete = cells.len() == COLUMNS;
    let has_blanks = cells.contains(&BLANK);
    if line.contains('\t') {
        is_complete || has_blanks
    } else {
        is_complete && has_blanks
    }
}

/// Comments aside, the first line is a row, and so is half of all lines.
pub(super) fn recognizes(sample: &[&str]) -> bool {
    let lines = sample.iter().filter(|line| !is_comment(line));
    let is_row: Vec<bool> = lines.map(|line| looks_like_row(line)).collect();
    let rows = is_row.iter().filter(|&&is_row| is_row).count();
    is_row.first() == Some(&true) && 2 * rows >= is_row.len()
}

/// A cell may have spaces, and a token may not.
fn as_one_token(cell: &str) -> String {
    tokens(cell).join("_")
}

impl Conllu {
    pub(super) fn new(options: &CorpusOptions) -> Self {
        Self {
            prefers_xpos: options.xpos,
            held: None,
        }
    }

    fn next_line(&mut self, input: &mut Input) -> Result<Option<(String, usize)>, FileError> {
        match self.held.take() {
            Some(line) => Ok(Some(line)),
            None => input.line(),
        }
    }

    /// The preferred tag, or else the other, or else an empty one.
    fn tag(&self, cells: &[&str]) -> String {
        let in_order = if self.prefers_xpos {
            [cells[XPOS], cells[UPOS]]
        } else {
            [cells[UPOS], cells[XPOS]]
        };
        let tag = in_order.into_iter().find(|&tag| tag != BLANK);
        as_one_token(tag.unwrap_or(""))
    }
}

impl Format for Conllu {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let mut words = Vec::new();
        let mut tags = Vec::new();
        let mut first_line = 0;
        while let Some((line, number)) = self.next_line(input)? {
            if is_blank(&line) && !words.is_empty() {
                break;
            } else if is_blank(&line) || is_comment(&line) {
                continue;
            }
            let cells = columns(&line);
            if cells.len() < COLUMNS_NEEDED || !is_id(cells[ID]) {
                return Err(input.error(
                    number,
                    "expected a CoNLL-U line: a number, a word and eight more columns, with tabs between",
                ));
            }
            match cells[ID].parse::<usize>() {
                // A contraction or an empty node.
                Err(_) => continue,
                Ok(1) if !words.is_empty() => {
                    self.held = Some((line, number));
                    break;
                }
                Ok(1) => first_line = number,
                Ok(id) if id == words.len() + 1 => {}
                Ok(id) => {
                    let expected = words.len() + 1;
                    let cause = format!("expected word {expected} of the sentence, not word {id}");
                    return Err(input.error(number, cause));
                }
            }
            let word = as_one_token(cells[FORM]);
            if word.is_empty() {
                return Err(input.error(number, "the word's column is empty"));
            }
            tags.push(self.tag(&cells));
            words.push(word);
            check_length(input, words.len(), first_line)?;
        }
        Ok((!words.is_empty()).then(|| Sentence {
            tags: Some(tags),
            ..sentence(words, first_line)
        }))
    }

    fn description(&self) -> String {
        "CoNLL-U".to_owned()
    }
}
