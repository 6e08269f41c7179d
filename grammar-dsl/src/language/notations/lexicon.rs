//! Joins a lexicon to the rules. Its lines are numbered on from theirs, until they are reported.

use rustc_hash::FxHashSet;

use super::notation::Method;
use super::reading::lexicon::Layout;
use super::reading::{Draft, ImportError, Source};
use super::recognize;
use crate::language::Term;

/// A lexicon is a list of words and tags, or else rules in any notation, with only words on the right.
pub(super) fn read(lexicon: &Source<'_>, rules: &Source<'_>) -> Result<Draft, ImportError> {
    let symbols: FxHashSet<&str> = rules
        .text
        .split_whitespace()
        .map(|symbol| symbol.trim_end_matches('\''))
        .collect();
    let draft = match Layout::of(lexicon, &symbols) {
        Some(layout) => layout.read(lexicon)?,
        None => read_as_rules(lexicon)?,
    };
    if draft.rules.is_empty() {
        return Err(lexicon.error_at_top("the lexicon has no words"));
    }
    Ok(draft)
}

fn read_as_rules(lexicon: &Source<'_>) -> Result<Draft, ImportError> {
    let method = recognize::notation_of(lexicon).map(|format| &format.reader().method);
    let Ok(Method::Foreign { read, .. }) = method else {
        let message = format!(
            "this is no lexicon: a line should have {}",
            Layout::WordFirst.example()
        );
        return Err(lexicon.error_at_top(message));
    };
    let mut draft = read(lexicon)?;
    for term in draft.rules.iter_mut().flat_map(|rule| &mut rule.rhs) {
        if let Term::Name(name) = term {
            *term = Term::Word(std::mem::take(name));
        }
    }
    Ok(draft)
}

/// `first_line` is where the lexicon begins.
pub(super) fn join(
    draft: &mut Draft,
    lexicon: Draft,
    first_line: usize,
) -> Result<(), ImportError> {
    let mut used: FxHashSet<&str> = FxHashSet::default();
    for term in draft.rules.iter().flat_map(|rule| &rule.rhs) {
        if let Term::Name(name) = term {
            used.insert(name);
        }
    }
    if !lexicon
        .rules
        .iter()
        .any(|rule| used.contains(rule.lhs.as_str()))
    {
        let message = "the rules use no tag of this lexicon, so the two do not belong together";
        return Err(ImportError::at(first_line, message));
    }
    draft.rules.extend(lexicon.rules);
    draft.remarks.extend(lexicon.remarks);
    draft.notes.append(lexicon.notes);
    draft.add_doubt(lexicon.doubt);
    Ok(())
}
