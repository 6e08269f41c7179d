//! Reads other notations. Each reader makes a [`Draft`], which becomes `.pcfg` text.

mod conventions;
mod detect;
mod draft;
mod json;
mod marks;
mod notes;
mod number;
mod printed;
mod scan;
mod start;
mod statements;
mod symbols;
mod table;
mod textbook;
mod weight_first;
mod weights;

pub(super) use detect::own_notation;
use draft::Draft;
pub use notes::Note;

use crate::language::wording::excerpt;
use crate::language::{Document, LineIndex, Rewrite, apply_edits};

/// A notation that [`import`] reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// Our own, which includes NLTK's grammar files.
    Pcfg,
    /// What NLTK prints for a grammar, or for the list of its productions.
    NltkPrint,
    /// Alexander Clark's `0.5 S -> A B`.
    Clark,
    /// Mark Johnson's `weight bias S --> A B`.
    Johnson,
    /// Jason Eisner's `weight`, `S` and `A B`, separated by tabs.
    Eisner,
    /// Rules as books and courses write them, BNF included.
    Textbook,
    /// Rows of a left side, a right side and a weight, with no arrow.
    Table,
    /// The JSON that we write.
    Json,
}

impl InputFormat {
    /// The name after `--from`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Pcfg => "pcfg",
            Self::NltkPrint => "nltk-print",
            Self::Clark => "clark",
            Self::Johnson => "johnson",
            Self::Eisner => "eisner",
            Self::Textbook => "textbook",
            Self::Table => "table",
            Self::Json => "json",
        }
    }

    /// What to call it in a sentence.
    pub const fn title(self) -> &'static str {
        match self {
            Self::Pcfg => "NLTK or .pcfg format",
            Self::NltkPrint => "NLTK's printed form",
            Self::Clark => "Clark's format",
            Self::Johnson => "Johnson's format",
            Self::Eisner => "Eisner's format",
            Self::Textbook => "textbook notation",
            Self::Table => "table form",
            Self::Json => "JSON",
        }
    }
}

/// What the numbers in a file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbers {
    /// Probabilities, which are kept as written.
    Probabilities,
    /// Counts, which are divided by their sum for each nonterminal.
    Counts,
    /// Clark's bottom-up weights.
    BottomUp,
    /// No weights: a number among a rule's symbols is a word.
    Words,
}

/// What the caller knows about a text. The rest is detected.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The notation.
    pub format: Option<InputFormat>,
    /// The name of the start symbol.
    pub start: Option<String>,
    /// What the numbers are.
    pub numbers: Option<Numbers>,
}

/// A grammar rewritten as `.pcfg` text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Imported {
    /// The notation that it was read as.
    pub format: InputFormat,
    /// The `.pcfg` text. For [`InputFormat::Pcfg`] it has whatever errors the original had; otherwise at
    /// most names that have no rules.
    pub text: String,
    /// Each choice between two readings, and each line that is not a rule.
    pub notes: Vec<Note>,
}

/// A text is not a grammar in the notation that it seemed, or was said, to be in.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct ImportError {
    /// The line at fault, from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub message: String,
}

impl ImportError {
    fn at(line: usize, message: impl Into<String>) -> Self {
        Self {
            line: Some(line),
            message: message.into(),
        }
    }

    fn of_file(message: impl Into<String>) -> Self {
        Self {
            line: None,
            message: message.into(),
        }
    }
}

/// One line of the source, trimmed.
#[derive(Clone, Copy, Debug)]
struct SourceLine<'a> {
    number: usize,
    text: &'a str,
}

impl SourceLine<'_> {
    fn expected(self, shape: &str) -> ImportError {
        ImportError::at(
            self.number,
            format!("expected {shape}, but found `{}`", excerpt(self.text)),
        )
    }
}

fn source_lines(text: &str) -> Vec<SourceLine<'_>> {
    let index = LineIndex::new(text);
    let is_space =
        |character: char| character.is_whitespace() || matches!(character, '\u{feff}' | '\u{1a}');
    let line = |number: usize| SourceLine {
        number,
        text: text[index.line_span(number).range()].trim_matches(is_space),
    };
    (1..=index.line(text.len())).map(line).collect()
}

pub(crate) fn has_weights_in_comments(document: &Document) -> bool {
    document
        .grammar()
        .rule_ids()
        .all(|rule| document.alternative(rule).weight.is_none())
        && statements::hash_marks_weights(&source_lines(document.text()))
}

pub(crate) fn as_it_is(
    document: &Document,
    options: &ImportOptions,
) -> Result<Imported, ImportError> {
    let mut text = document.text().to_owned();
    if let Some(start) = &options.start {
        document
            .grammar()
            .find_nonterminal(start)
            .ok_or_else(|| start::has_no_rules(start))?;
        let mut rewrite = Rewrite::new(document);
        rewrite.set_start(start);
        text = apply_edits(&text, &rewrite.finish());
    }
    if let Some(pragma) = options.numbers.and_then(weights::pragma_of) {
        text += &format!("\n#@weights {pragma}\n");
    }
    Ok(Imported {
        format: InputFormat::Pcfg,
        text,
        notes: Vec::new(),
    })
}

/// Reads a text that is not to be taken as `.pcfg`.
pub(crate) fn import_foreign(text: &str, options: &ImportOptions) -> Result<Imported, ImportError> {
    let lines = source_lines(text);
    if let Some(line) = lines.iter().find(|line| line.text.contains("\u{1b}[")) {
        return Err(ImportError::at(
            line.number,
            "this line has a terminal's colour codes in it; save the text without them",
        ));
    }
    let format = match options.format {
        Some(format) => format,
        None => detect::format_of(text, &lines)?,
    };
    let draft: Draft = match format {
        InputFormat::Json => json::read(text),
        InputFormat::NltkPrint => printed::read(&lines),
        InputFormat::Clark | InputFormat::Johnson | InputFormat::Eisner => {
            weight_first::read(&lines, format)
        }
        InputFormat::Table => table::read(&lines, options.numbers),
        InputFormat::Textbook | InputFormat::Pcfg => textbook::read(&lines, options.numbers),
    }?;
    draft.finish(format, options)
}
