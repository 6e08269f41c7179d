//! Our own format. It is taken as it is, unless a lexicon joins it or its weights are logarithms.

use crate::language::notations::notation::{Method, Reader};
use crate::language::notations::reading::{Draft, DraftRule, ImportError};
use crate::language::syntax::TokenKind;
use crate::language::{Document, LineIndex, Term};

pub(super) const READER: Reader = Reader {
    name: "pcfg",
    aliases: &[],
    title: "NLTK or .pcfg format",
    summary: "Our own format",
    method: Method::Ours,
};

/// The rules with their weights as written, and the comments.
pub(crate) fn draft_of(document: &Document) -> Result<Draft, ImportError> {
    let grammar = document.grammar();
    let syntax = document.syntax();
    let lines = LineIndex::new(document.text());
    let mut draft = Draft {
        start: Some(grammar.name(grammar.start()).to_owned()),

        ..Draft::default()
    };
    for token in syntax.tokens() {
        let line = lines.line(token.span.start);
        match token.kind {
            TokenKind::Comment | TokenKind::Pragma => {
                draft.comment(line, syntax.slice(token.span)[1..].trim_end())
            }
            TokenKind::Error(_) => {
                return Err(ImportError::at(
                    line,
                    "this line is not in the .pcfg format",
                ));
            }
            _ => {}
        }
    }
    for id in grammar.rule_ids() {
        let rule = grammar.rule(id);
        let alternative = document.alternative(id);
        let in_brackets = alternative.weight.map(|weight| syntax.slice(weight.span));
        draft.rules.push(DraftRule {
            line: lines.line(alternative.span.start),
            lhs: grammar.name(rule.lhs).to_owned(),
            rhs: Term::sequence(grammar, &rule.rhs),
            weight: in_brackets.map(|text| text.trim_matches(['[', ']']).trim().to_owned()),
        });
    }
    Ok(draft)
}
