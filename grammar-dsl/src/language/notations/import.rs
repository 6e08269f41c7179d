//! Runs a notation's reader, and turns what it found into `.pcfg` text.

use super::known::{InputFormat, draft_of};
use super::notation::{Evidence, Method};
use super::reading::{
    Base, Draft, ImportError, Note, Numbers, Source, check, pcfg_text, start, weights,
};
use super::{lexicon, recognize};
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
    /// The base of logarithms and costs. Without it, the one in which the weights sum to 1, or e.
    pub base: Option<Base>,
    /// The text of a second file, which gives the words of each tag.
    pub lexicon: Option<String>,
}

impl ImportOptions {
    /// Whether even a `.pcfg` text has to be rewritten.
    pub(crate) fn changes_rules(&self) -> bool {
        self.lexicon.is_some() || self.numbers.is_some_and(Numbers::is_logarithmic)
    }
}

builder!(ImportOptions {
    with_format(format: InputFormat),
    with_start(start: String),
    with_numbers(numbers: Numbers),
    with_base(base: Base),
    with_lexicon(lexicon: String),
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
    if options.changes_rules() {
        return import_foreign(
            document.text(),
            &options.clone().with_format(InputFormat::Pcfg),
        );
    }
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
    let rule_lines = source.lines.len();
    // The lexicon's lines were numbered on from those of the rules.
    let renumber = |line: &mut Option<usize>, is_in_lexicon: &mut bool| {
        if let Some(number) = line
            && *number > rule_lines
            && options.lexicon.is_some()
        {
            *number -= rule_lines;
            *is_in_lexicon = true;
        }
    };
    let mut outcome = read_and_rewrite(source, options);
    match &mut outcome {
        Ok(imported) => {
            for note in &mut imported.notes {
                renumber(&mut note.line, &mut note.is_in_lexicon);
            }
        }
        Err(error) => renumber(&mut error.line, &mut error.is_in_lexicon),
    }
    outcome
}

fn read_and_rewrite(
    mut source: Source<'_>,
    options: &ImportOptions,
) -> Result<Imported, ImportError> {
    if let Some(line) = source
        .lines
        .iter()
        .find(|line| line.text.contains("\u{1b}["))
    {
        let message = "this line has a terminal's colour codes in it; save the text without them";
        return Err(ImportError::at(line.number, message));
    }
    let mut words = None;
    if let Some(text) = &options.lexicon {
        let lexicon = Source::numbered_after(source.lines.len(), text, options.numbers);
        let draft = lexicon::read(&lexicon, &source)?;
        source.tags = draft.rules.iter().map(|rule| rule.lhs.clone()).collect();
        words = Some(draft);
    }
    let format = match options.format {
        Some(format) => format,
        None => recognize::notation_of(&source)?,
    };
    let mut draft = match format.reader().method {
        Method::Foreign { read, .. } => read(&source)?,
        Method::Ours => draft_of(&Document::parse(source.text))?,
    };
    if draft.rules.is_empty() {
        let message = format!("the file has no rules in {}", format.title());
        return Err(ImportError::of_file(message));
    }
    if let Some(words) = words {
        lexicon::join(&mut draft, words, source.lines.len() + 1)?;
    }
    rewrite(draft, format, options)
}

fn rewrite(
    mut draft: Draft,
    format: InputFormat,
    options: &ImportOptions,
) -> Result<Imported, ImportError> {
    let start = start::choose(&mut draft, options.start.as_deref())?;
    draft.note_repeated_rules();
    let weights = weights::evaluate(&mut draft, options.numbers, options.base)?;
    if let Some(doubt) = check::first_doubt(&draft, &start, &weights) {
        let is_guess = options.format.is_none()
            && matches!(format.reader().method, Method::Foreign { evidence, .. } if evidence != Evidence::Declaration);
        let message = format!("in {}, {}; {}", format.title(), doubt.sign, doubt.likely);
        if is_guess {
            let hint = format!(
                "`pcfg convert --from {}` reads it so all the same",
                format.name()
            );
            return Err(ImportError::at(doubt.line, message).with_hint(hint));
        }
        draft.notes.first("doubt", doubt.line, || message);
    }
    Ok(Imported {
        format,
        text: pcfg_text::write(&draft, &start, &weights),
        notes: draft.notes.finish(),
    })
}
