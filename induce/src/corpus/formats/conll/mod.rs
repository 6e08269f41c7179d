//! One word a line in columns, and a blank line after each sentence: CoNLL-U, and the other CoNLL layouts.

mod guess;
mod layout;
mod rows;

pub(super) use guess::{format_of, is_likely};
pub(super) use rows::is_universal_row;

use super::input::is_blank;
use super::{Format, Input, check_length, sentence};
use crate::corpus::prepare::tokens;
use crate::corpus::{CorpusOptions, Sentence};
use crate::files::FileError;
use layout::Layout;
use rows::{BLANK, cells};

pub(super) struct Conll {
    layout: Layout,
    options: CorpusOptions,
    /// The rest of a broken sentence is still to be passed over.
    is_in_broken: bool,
}

/// The rows of a sentence so far.
#[derive(Default)]
struct Block {
    words: Vec<String>,
    tags: Vec<String>,
    first_line: usize,
    /// The cells in its first row.
    width: usize,
}

/// A cell may have spaces, and a token may not.
fn as_one_token(cell: &str) -> String {
    tokens(cell).join("_")
}

impl Conll {
    /// CoNLL-U, in its ten columns or in those that `global.columns` names.
    pub(super) fn universal(input: &Input, options: &CorpusOptions) -> Result<Self, FileError> {
        let named = input.sample().into_iter().find_map(Layout::of_comment);
        Self::new(named.unwrap_or_else(Layout::universal), input, options)
    }

    pub(super) fn in_any_columns(
        input: &mut Input,
        options: &CorpusOptions,
    ) -> Result<Self, FileError> {
        let sample = input.sample();
        if sample.iter().any(|line| Layout::of_comment(line).is_some()) {
            return Self::universal(input, options);
        }
        if let Some(layout) = sample.first().and_then(|line| Layout::of_header(line)) {
            let reader = Self::new(layout, input, options);
            input.filled_line()?;
            return reader;
        }
        Self::new(guess::layout(&input.head()), input, options)
    }

    fn new(layout: Layout, input: &Input, options: &CorpusOptions) -> Result<Self, FileError> {
        let layout = layout.chosen_by(options);
        Ok(Self {
            layout: layout.map_err(|cause| input.error(input.line_of(0), cause))?,
            options: options.clone(),
            is_in_broken: false,
        })
    }

    fn begins_sentence(&self, cells: &[&str]) -> bool {
        let id = self.layout.id.and_then(|column| cells.get(column));
        id.is_some_and(|id| id.parse() == Ok(self.layout.first_id))
    }

    /// Adds a row's word, unless it is a contraction or an empty node. Fails with the cause.
    fn add_row(&self, block: &mut Block, cells: &[&str], has_tabs: bool) -> Result<(), String> {
        let layout = &self.layout;
        if cells.len() < layout.columns_needed()
            || layout.id.is_some_and(|id| !rows::is_id(cells[id]))
        {
            return Err(layout.expectation());
        }
        if let Some(column) = layout.id {
            let Ok(id) = cells[column].parse::<usize>() else {
                return Ok(());
            };
            let expected = block.words.len() + layout.first_id;
            if id != expected {
                return Err(format!(
                    "expected word {expected} of the sentence, not word {id}"
                ));
            }
        }
        // Without tabs, a missing cell or a space in a word would shift the columns unseen.
        if block.words.is_empty() {
            block.width = cells.len();
        } else if !has_tabs && !layout.is_universal && cells.len() != block.width {
            let (found, expected) = (cells.len(), block.width);
            return Err(format!(
                "expected {expected} columns, as on the line above, not {found}"
            ));
        }
        let word = as_one_token(cells[layout.word]);
        if word.is_empty() {
            return Err("the word's column is empty".to_owned());
        }
        let mut tags = layout.tags.iter().filter_map(|&column| cells.get(column));
        let tag = tags.find(|&&tag| tag != BLANK).unwrap_or(&"");
        block.tags.push(as_one_token(tag));
        block.words.push(word);
        Ok(())
    }
}

impl Format for Conll {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let mut block = Block::default();
        while let Some((line, number)) = input.line()? {
            if is_blank(&line) || rows::is_boundary(&line) {
                self.is_in_broken = false;
                if block.words.is_empty() {
                    continue;
                }
                break;
            }
            if let Some(layout) = Layout::of_comment(&line) {
                let chosen = layout.chosen_by(&self.options);
                self.layout = chosen.map_err(|cause| input.fatal(number, cause))?;
            }
            if rows::is_comment(&line, self.layout.width_with_word_first()) {
                continue;
            }
            let cells = cells(&line);
            if self.begins_sentence(&cells) {
                self.is_in_broken = false;
                if !block.words.is_empty() {
                    input.put_back(line);
                    break;
                }
            }
            if self.is_in_broken {
                continue;
            }
            if block.words.is_empty() {
                block.first_line = number;
            }
            if let Err(cause) = self.add_row(&mut block, &cells, line.trim().contains('\t')) {
                self.is_in_broken = true;
                return Err(input.error(number, cause));
            }
            check_length(input, block.words.len(), block.first_line)?;
        }
        Ok((!block.words.is_empty()).then(|| Sentence {
            tags: (!self.layout.tags.is_empty()).then_some(block.tags),
            ..sentence(block.words, block.first_line)
        }))
    }

    fn description(&self) -> String {
        self.layout.description()
    }

    fn can_resume(&self) -> bool {
        true
    }
}
