//! Follows plain text past its first lines, in case another format begins there.

use super::Suspicion;
use crate::corpus::CorpusFormat;
use crate::corpus::formats::input::is_blank;
use crate::corpus::formats::{Input, chat, conll, json, trees};
use crate::files::FileError;
use crate::message::Message;

/// So many lines of another format in a row are no chance. Fewer get a note.
const LONGEST_RUN: usize = 10;
pub(super) const TREES: &str = "bracketed trees among other text";

#[derive(Default)]
pub(in crate::corpus::formats) struct Watch {
    /// The first line of another format.
    first: Option<(usize, CorpusFormat)>,
    /// The first line of the present run of such lines, and its length.
    run: Option<(usize, usize)>,
}

/// The format that a line belongs to, if it shows one by itself, and that in words.
pub(super) fn kind_of_line(line: &str) -> Option<(&'static str, CorpusFormat)> {
    let has_tabs = line.contains('\t');
    if trees::has_tree(line) {
        Some((TREES, CorpusFormat::Trees))
    } else if has_tabs && conll::is_universal_row(line) {
        Some(("CoNLL-U among other text", CorpusFormat::Conllu))
    } else if has_tabs && chat::is_tier(line) {
        Some(("CHAT among other text", CorpusFormat::Chat))
    } else if json::is_record(line) {
        Some(("JSON Lines", CorpusFormat::Jsonl))
    } else {
        None
    }
}

impl Watch {
    pub(in crate::corpus::formats) fn see(
        &mut self,
        input: &Input,
        line: &str,
        number: usize,
    ) -> Result<(), FileError> {
        // Among other lines, a list of strings is more likely a sentence of JSON itself.
        let kind = kind_of_line(line).filter(|_| !line.starts_with('['));
        let Some((kind, format)) = kind else {
            if !is_blank(line) && !line.starts_with('#') {
                self.run = None;
            }
            return Ok(());
        };
        self.first.get_or_insert((number, format));
        let (first_line, length) = self.run.get_or_insert((number, 0));
        *length += 1;
        if *length < LONGEST_RUN {
            return Ok(());
        }
        let suspicion = Suspicion {
            remedy: Some("give each format a file of its own".into()),
            ..Suspicion::of(kind, 0)
        };
        Err(input.fatal(*first_line, suspicion.cause()))
    }

    pub(in crate::corpus::formats) fn note(&self) -> Option<Message> {
        let (line, format) = self.first?;
        let doubt = format!(
            "line {line} was read as words, but looks like another format; if the file has that, "
        );
        Some(Message::from(doubt) + format.advice())
    }
}
