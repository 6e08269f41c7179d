//! Tells a grammar in another notation from a `.pcfg` file with mistakes in it.

use std::sync::Arc;

use super::read::{import_foreign, own_notation};
use super::{ImportError, ImportOptions, Imported};
use crate::language::syntax::{Line, SyntaxError, TokenKind};
use crate::language::{Document, Facts};

pub(crate) fn foreign_reading(facts: &Facts) -> Arc<Option<Result<Imported, ImportError>>> {
    facts.remember(|| recognize(facts.document()))
}

fn recognize(document: &Document) -> Option<Result<Imported, ImportError>> {
    let syntax = document.syntax();
    let mut weights = document
        .grammar()
        .rule_ids()
        .filter_map(|rule| document.alternative(rule).weight);
    if !document.has_syntax_errors() && weights.all(|weight| weight.value.is_some()) {
        return None;
    }
    let is_code = |line: &&Line| {
        syntax
            .tokens_of(line)
            .first()
            .is_some_and(|token| !token.kind.is_comment())
    };
    let is_alien = |line: &&Line| {
        syntax
            .tokens_of(line)
            .iter()
            .any(|token| is_alien(token.kind))
    };
    let code_lines = syntax.lines().iter().filter(is_code).count();
    let alien_lines = syntax.lines().iter().filter(is_alien).count();
    let is_mostly_alien = alien_lines >= 2 && 2 * alien_lines > code_lines;
    let has_no_words = document.grammar().terminals().len() == 0;
    // A file that someone has only begun to type has no words either, but it has few rules.
    let has_bare_words = alien_lines > 0 && has_no_words && document.statements().len() >= 4;
    let is_declared = own_notation(document.text()).is_some();
    if !(is_declared || is_mostly_alien || has_bare_words) {
        return None;
    }
    let is_certain = is_declared || (is_mostly_alien && has_no_words);
    match import_foreign(document.text(), &ImportOptions::default()) {
        // With many broken rules of ours, each line's own error says more than the first of another reader.
        Err(_) if !is_certain => None,
        outcome => Some(outcome),
    }
}

/// Whether a token is a sign of another notation. Curly quotes and the like are slips within ours.
fn is_alien(kind: TokenKind) -> bool {
    use SyntaxError::{AfterStart, MissingArrow, NotAStatement, SecondArrow, Stray};
    matches!(
        kind,
        TokenKind::Error(AfterStart | MissingArrow | NotAStatement | SecondArrow | Stray)
    )
}
