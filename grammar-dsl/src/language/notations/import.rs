//! Runs a notation's reader, and turns what it found into `.pcfg` text.

use super::known::InputFormat;
use super::notation::Method;
use super::reading::{ImportError, Note, Numbers, Source, pcfg_text, start, weights};
use super::recognize;
use crate::language::{Document, Rewrite, apply_edits};
use crate::math::builders::builder;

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

builder!(ImportOptions {
    with_format(format: InputFormat),
    with_start(start: String),
    with_numbers(numbers: Numbers),
});

/// A grammar rewritten as `.pcfg` text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Imported {
    /// The notation that it was read as.
    pub format: InputFormat,
    /// The `.pcfg` text. For [`InputFormat::Pcfg`] it has whatever errors the original had;
    /// otherwise at most names that have no rules.
    pub text: String,
    /// Each choice between two readings, and each line that is not a rule.
    pub notes: Vec<Note>,
}

/// Takes a text as `.pcfg` text, and changes only what the options say.
pub(crate) fn as_it_is(
    document: &Document,
    options: &ImportOptions,
) -> Result<Imported, ImportError> {
    let mut text = document.text().to_owned();
    if let Some(start) = &options.start {
        if document.grammar().find_nonterminal(start).is_none() {
            return Err(start::has_no_rules(start));
        }
        let mut rewrite = Rewrite::new(document);
        rewrite.set_start(start);
        text = apply_edits(&text, &rewrite.finish());
    }
    if let Some(pragma) = options.numbers.and_then(Numbers::pragma) {
        text += &format!("\n#@weights {pragma}\n");
    }
    Ok(Imported {
        format: InputFormat::Pcfg,
        text,
        notes: Vec::new(),
    })
}

/// Reads a text in the notation that the options name, or else in the foreign one that it
/// looks like.
pub(crate) fn import_foreign(text: &str, options: &ImportOptions) -> Result<Imported, ImportError> {
    let source = Source::new(text, options.numbers);
    if let Some(line) = source
        .lines
        .iter()
        .find(|line| line.text.contains("\u{1b}["))
    {
        let message = "this line has a terminal's colour codes in it; save the text without them";
        return Err(ImportError::at(line.number, message));
    }
    let format = match options.format {
        Some(format) => format,
        None => recognize::notation_of(&source)?,
    };
    let Method::Foreign { read, .. } = format.reader().method else {
        return as_it_is(&Document::parse(text), options);
    };
    let mut draft = read(&source)?;
    if draft.rules.is_empty() {
        let message = format!("the file has no rules in {}", format.title());
        return Err(ImportError::of_file(message));
    }
    let start = start::choose(&mut draft, options.start.as_deref())?;
    draft.note_repeated_rules();
    let weights = weights::evaluate(&mut draft, options.numbers)?;
    Ok(Imported {
        format,
        text: pcfg_text::write(&draft, &start, &weights),
        notes: draft.notes.finish(),
    })
}
