//! Reads the JSON that we write.

use super::ImportError;
use super::draft::{Draft, DraftRule};
use crate::language::Term;
use crate::language::notations::json::{JsonGrammar, JsonSymbol, VERSION};

pub(super) fn read(text: &str) -> Result<Draft, ImportError> {
    let grammar: JsonGrammar =
        serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|error| {
            let text = error.to_string();
            let cause = text
                .rsplit_once(" at line ")
                .map_or(text.as_str(), |(cause, _)| cause);
            ImportError::at(
                error.line(),
                format!("{cause}; `pcfg convert --schema` prints the form of a grammar in JSON"),
            )
        })?;
    if grammar.version != VERSION {
        return Err(ImportError::of_file(format!(
            "the version is {}, but this pcfg reads {VERSION}",
            grammar.version
        )));
    }
    let mut draft = Draft {
        start: Some(grammar.start),
        ..Draft::default()
    };
    for (index, rule) in grammar.rules.into_iter().enumerate() {
        let term = |symbol: JsonSymbol| match symbol {
            JsonSymbol::Nonterminal(name) => Term::Name(name),
            JsonSymbol::Terminal(word) => Term::Word(word),
        };
        let rhs: Vec<Term> = rule.rhs.into_iter().map(term).collect();
        let is_empty =
            |term: &Term| matches!(term, Term::Name(text) | Term::Word(text) if text.is_empty());
        if rule.lhs.is_empty()
            || rhs.iter().any(is_empty)
            || rule.weight.is_some_and(|weight| weight < 0.0)
        {
            return Err(ImportError::of_file(format!(
                "rule {} has an empty symbol or a negative weight",
                index + 1
            )));
        }
        let weight = rule.weight.map(|weight| format!("{weight:e}"));
        draft.rules.push(DraftRule {
            line: index + 1,
            lhs: rule.lhs,
            rhs,
            weight,
        });
    }
    Ok(draft)
}
