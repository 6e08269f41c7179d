//! Reads a grammar from a file.

use std::path::Path;

use grammar_dsl::{Analysis, Grammar, LineIndex};

use super::{FileError, Source, TextFile};

/// Reads a `.pcfg` file, or one that is plainly in another notation, in any encoding and packed or not.
///
/// It fails on the grammar's first [blocking error](Analysis::blocking_errors). For all findings, give the text of a
/// [`TextFile`] to [`Analysis::parse`].
pub fn load_grammar(path: impl AsRef<Path>) -> Result<Grammar, FileError> {
    let source = Source::Path(path.as_ref().to_owned());
    let file = TextFile::read(&source, None)?;
    if file.text().trim().is_empty() {
        return Err(source.error(None, "the file is empty"));
    }
    let mut analysis = Analysis::parse(file.text());
    let reading = analysis.foreign();
    match &*reading {
        Some(Ok(imported)) => analysis = Analysis::parse(&imported.text),
        Some(Err(error)) => return Err(source.error(error.line, &error.message)),
        None => {}
    }
    let Some(error) = analysis.blocking_errors().into_iter().next() else {
        return Ok(analysis.grammar().clone());
    };
    // The lines of a translation are not those of the file.
    let line = reading
        .is_none()
        .then(|| LineIndex::new(file.text()).line(error.span.start));
    Err(source.error(line, error.message))
}
