//! CoNLL-U: one word a line in ten columns, and a blank line after each sentence.

use super::input::is_blank;
use super::{Format, Input, check_length, sentence};
use crate::corpus::prepare::{is_space, tokens};
use crate::corpus::{CorpusOptions, Sentence};
use crate::files::FileError;

/// ID, FORM, LEMMA, UPOS and XPOS: all that is read.
const COLUMNS_NEEDED: usize = 5;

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

pub(super) fn recognizes(sample: &[&str]) -> bool {
    let rows: Vec<&str> = sample
        .iter()
        .copied()
        .filter(|line| !is_comment(line))
        .collect();
    let is_row = |line: &&&str| {
        let cells = columns(line);
        let has_blanks = cells.contains(&"_");
        is_id(cells[0])
            && if line.contains('\t') {
                cells.len() == 10 || (cells.len() >= COLUMNS_NEEDED && has_blanks)
            } else {
                cells.len() == 10 && has_blanks
            }
    };
    rows.first().is_some_and(|first| is_row(&first))
        && rows.iter().filter(is_row).count() * 2 >= rows.len()
}

impl Conllu {
    pub(super) fn new(options: &CorpusOptions) -> Self {
        Self {
            prefers_xpos: options.xpos,
            held: None,
        }
    }
}

impl Format for Conllu {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let (mut words, mut tags, mut first_line) = (Vec::new(), Vec::new(), 0);
        while let Some((line, number)) = self
            .held
            .take()
            .map_or_else(|| input.line(), |held| Ok(Some(held)))?
        {
            if is_blank(&line) && !words.is_empty() {
                break;
            } else if is_blank(&line) || is_comment(&line) {
                continue;
            }
            let cells = columns(&line);
            if cells.len() < COLUMNS_NEEDED || !is_id(cells[0]) {
                return Err(input.error(
                    number,
                    "expected a CoNLL-U line: a number, a word and eight more columns, with tabs between",
                ));
            }
            match cells[0].parse::<usize>() {
                Err(_) => continue,
                Ok(1) if !words.is_empty() => {
                    self.held = Some((line, number));
                    break;
                }
                Ok(1) => first_line = number,
                Ok(id) if id == words.len() + 1 => {}
                Ok(id) => {
                    return Err(input.error(
                        number,
                        format!(
                            "expected word {} of the sentence, not word {id}",
                            words.len() + 1
                        ),
                    ));
                }
            }
            let word = tokens(cells[1]).join("_");
            if word.is_empty() {
                return Err(input.error(number, "the word's column is empty"));
            }
            let preferred = if self.prefers_xpos {
                [cells[4], cells[3]]
            } else {
                [cells[3], cells[4]]
            };
            tags.push(
                tokens(preferred.into_iter().find(|&tag| tag != "_").unwrap_or("")).join("_"),
            );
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
