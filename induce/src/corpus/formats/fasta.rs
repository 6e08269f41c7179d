//! FASTA: a header that begins with `>`, and then a sequence on any number of lines.

use super::{Format, Input, check_length, holds_for, quoted, sentence};
use crate::corpus::prepare::{is_space, split};
use crate::corpus::{CorpusFormat, Sentence};
use crate::files::FileError;
use crate::message::Message;

const EXTENSIONS: [&str; 7] = ["fasta", "fa", "fas", "fna", "faa", "ffn", "frn"];

#[derive(Default)]
pub(super) struct Fasta {
    /// The first line with an RNA's structure.
    first_structure: Option<usize>,
    /// The rest of a broken record is still to be passed over.
    is_in_broken: bool,
}

fn is_header(line: &str) -> bool {
    line.trim_start_matches(is_space).starts_with('>')
}

fn is_comment(line: &str) -> bool {
    line.trim_start_matches(is_space).starts_with([';', '#'])
}

/// A letter, a stop or a gap.
fn is_residue(character: char) -> bool {
    character.is_ascii_alphabetic() || matches!(character, '*' | '-' | '.')
}

/// The dots and brackets that ViennaRNA writes under a sequence, perhaps with an energy after them.
fn is_structure(line: &str) -> bool {
    split(line).next().is_some_and(|first| {
        first.contains('(')
            && first
                .chars()
                .all(|character| ".()[]{}<>".contains(character))
    })
}

/// Quoted mail and prompts begin with `>` too, but what follows them are words.
pub(super) fn recognizes(sample: &[&str], extension: &str) -> bool {
    const LONGER_THAN_A_WORD: usize = 25;
    let mut lines = sample.to_vec();
    lines.retain(|line| !is_comment(line) && !is_structure(line));
    if !lines.first().is_some_and(|line| is_header(line)) {
        return false;
    }
    lines.retain(|line| !is_header(line));
    let is_sequence = |line: &&str| {
        let line = line.trim_matches(is_space);
        let is_nucleic = line.contains(char::is_alphabetic)
            && line.chars().all(|character| {
                character.is_ascii_digit() || "acgtun-ACGTUN ".contains(character)
            });
        let is_unlike_a_word =
            !line.contains(char::is_lowercase) || line.len() > LONGER_THAN_A_WORD;
        is_nucleic || (is_unlike_a_word && line.chars().all(is_residue))
    };
    EXTENSIONS.contains(&extension) || holds_for(50, &lines, is_sequence)
}

/// Spaces and the numbers of positions are no part of a sequence. Fails with the cause.
fn append(sequence: &mut String, line: &str) -> Result<(), String> {
    for character in line.chars() {
        if is_residue(character) {
            sequence.push(character);
        } else if !is_space(character) && !character.is_ascii_digit() {
            let shown = character.escape_debug().to_string();
            return Err(format!(
                "{} cannot stand in a FASTA sequence",
                quoted(&shown)
            ));
        }
    }
    Ok(())
}

impl Format for Fasta {
    fn read(&mut self, input: &mut Input) -> Result<Option<Sentence>, FileError> {
        let mut header_line = None;
        let mut sequence = String::new();
        while let Some((line, number)) = input.filled_line()? {
            if is_header(&line) && header_line.is_some() {
                input.put_back(line);
                break;
            }
            if is_header(&line) {
                header_line = Some(number);
                self.is_in_broken = false;
            } else if is_structure(&line) {
                self.first_structure.get_or_insert(number);
            } else if !is_comment(&line) && !self.is_in_broken {
                let Some(first_line) = header_line else {
                    let cause = Message::from(
                        "expected a header that begins with `>`; if this is not FASTA, ",
                    );
                    return Err(input.fatal(number, cause + CorpusFormat::Plain.advice()));
                };
                if let Err(cause) = append(&mut sequence, &line) {
                    self.is_in_broken = true;
                    return Err(input.error(number, cause));
                }
                check_length(input, sequence.len(), first_line)?;
            }
        }
        let words = Vec::from_iter((!sequence.is_empty()).then_some(sequence));
        Ok(header_line.map(|line| sentence(words, line)))
    }

    fn description(&self) -> String {
        "FASTA".to_owned()
    }

    fn notes(&self) -> Vec<Message> {
        let note = |line| {
            format!("structures in dots and brackets were not read, the first on line {line}")
                .into()
        };
        self.first_structure.map(note).into_iter().collect()
    }

    fn can_resume(&self) -> bool {
        true
    }

    fn is_in_characters(&self) -> bool {
        true
    }
}
