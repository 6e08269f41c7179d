//! Finds the start symbol of a file that does not name it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, DraftRule};
use super::{ImportError, InputFormat};
use crate::language::Term;
use crate::language::wording::excerpt;

/// Names that are given to nothing but a start symbol.
const TOP_NAMES: [&str; 6] = ["ROOT", "TOP", "START", "Root", "Start", "start"];
/// Names of the sentence, which is the start symbol unless something stands above it.
const SENTENCE_NAMES: [&str; 5] = ["S", "Sentence", "sentence", "SENTENCE", "s"];

pub(super) fn has_no_rules(name: &str) -> ImportError {
    ImportError::of_file(format!("the start symbol {} has no rules", excerpt(name)))
}

pub(super) fn choose(
    draft: &mut Draft,
    format: InputFormat,
    asked: Option<&str>,
) -> Result<String, ImportError> {
    let defined: FxHashSet<&str> = draft.rules.iter().map(|rule| rule.lhs.as_str()).collect();
    if let Some(name) = asked.or(draft.start.as_deref()) {
        return if defined.contains(name) {
            Ok(name.to_owned())
        } else {
            Err(has_no_rules(name))
        };
    }
    let first = draft.rules[0].lhs.as_str();
    let (likely, by_convention) = (likely_start(&draft.rules, &defined), |name| {
        defined.get(name).copied()
    });
    let chosen = match format {
        InputFormat::Johnson => first,
        InputFormat::Eisner => by_convention("ROOT").unwrap_or(likely),
        InputFormat::Clark if !TOP_NAMES.contains(&likely) && likely != first => {
            by_convention("S").unwrap_or(likely)
        }
        _ => likely,
    };
    let rivals = [
        Some(first),
        Some(likely),
        by_convention("S").filter(|_| format == InputFormat::Clark),
    ];
    if let Some(other) = rivals
        .into_iter()
        .flatten()
        .find(|&other| other != chosen && !TOP_NAMES.contains(&chosen))
    {
        let (chosen, other) = (excerpt(chosen), excerpt(other));
        draft.notes.of_file(format!(
            "the start symbol is taken to be {chosen}; if it is {other}, give --start {other}"
        ));
    }
    Ok(chosen.to_owned())
}

/// The first left-hand side, unless names or structure speak for another, as they do in a sorted file.
fn likely_start<'a>(rules: &'a [DraftRule], defined: &FxHashSet<&'a str>) -> &'a str {
    let first = rules[0].lhs.as_str();
    let mut parents: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for rule in rules {
        for term in &rule.rhs {
            match term {
                Term::Name(name) if *name != rule.lhs => {
                    parents.entry(name).or_default().push(&rule.lhs)
                }
                _ => {}
            }
        }
    }
    let named = |names: &[&str]| {
        names
            .iter()
            .filter_map(|&name| defined.get(name).copied())
            .collect::<Vec<&'a str>>()
    };
    if let Some(top) = named(&TOP_NAMES)
        .into_iter()
        .find(|name| !parents.contains_key(name))
    {
        return top;
    }
    let (mut above, mut agenda) = (FxHashSet::from_iter([first]), vec![first]);
    while let Some(name) = agenda.pop() {
        agenda.extend(
            parents
                .get(name)
                .into_iter()
                .flatten()
                .filter(|&&parent| above.insert(parent)),
        );
    }
    let is_lexical = |rule: &DraftRule| rule.rhs.iter().all(|term| matches!(term, Term::Word(_)));
    let has_only_words = rules
        .iter()
        .filter(|rule| rule.lhs == first)
        .all(is_lexical);
    let sentence = named(&SENTENCE_NAMES)
        .into_iter()
        .find(|name| above.contains(name) || has_only_words);
    let tops: Vec<&str> = above
        .iter()
        .copied()
        .filter(|name| !parents.contains_key(name))
        .collect();
    match (sentence, &tops[..]) {
        (Some(sentence), _) => sentence,
        (None, &[top]) => top,
        _ => first,
    }
}
