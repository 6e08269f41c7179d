//! Reads a grammar from a file.

use std::path::Path;

use grammar_dsl::{Analysis, Grammar, InvalidGrammar};

use super::{FileError, Source, TextFile};

/// Reads a `.pcfg` file, or one that is plainly in another notation, in any encoding and packed or not.
///
/// It fails on the grammar's first error, and passes over warnings. For all findings, give the text of a
/// [`TextFile`] to [`Analysis::parse`].
pub fn load_grammar(path: impl AsRef<Path>) -> Result<Grammar, FileError> {
    let source = Source::Path(path.as_ref().to_owned());
    let file = TextFile::read(&source, None)?;
    if file.text().trim().is_empty() {
        return Err(source.error(None, "the file is empty"));
    }
    match &*Analysis::parse(file.text()).foreign() {
        None => {
            let parsed = file.text().parse();
            parsed.map_err(|error: InvalidGrammar| source.error(Some(error.line), error.message))
        }
        Some(Ok(imported)) => {
            // The lines of the translation are not those of the file.
            let parsed = imported.text.parse();
            parsed.map_err(|error: InvalidGrammar| source.error(None, error.message))
        }
        Some(Err(error)) => Err(source.error(error.line, &error.message)),
    }
}
