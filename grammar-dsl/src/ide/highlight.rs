//! What each token means, for colouring.

use crate::language::document::Role;
use crate::language::syntax::{Token, TokenKind};
use crate::language::{Analysis, Span};
use crate::math::Symbol;

/// The meaning of a piece of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Highlight {
    /// A nonterminal on the left of an arrow.
    Definition,
    /// A nonterminal anywhere else.
    Nonterminal,
    /// A word that is no anchor.
    Word,
    /// A word that anchors its nonterminal.
    Anchor,
    /// A weight.
    Weight,
    /// An arrow, a bar or a joining backslash.
    Operator,
    /// `%start`, `ε`, or the name of a pragma.
    Keyword,
    /// A comment.
    Comment,
}

/// The meaning of each well-formed token that overlaps a span, in order.
pub fn highlights(analysis: &Analysis, within: Span) -> Vec<(Span, Highlight)> {
    let document = analysis.document();
    let grammar = analysis.grammar();
    let anchors = analysis.anchors();
    let mut is_anchor = vec![false; grammar.terminals().len()];
    let anchored = grammar.nonterminals().filter(|&id| id != grammar.start());
    for word in anchored.flat_map(|id| anchors.words(id)) {
        is_anchor[word.index()] = true;
    }

    let tokens = document.syntax().tokens();
    let occurrences = document.occurrences();
    let tokens = &tokens[tokens.partition_point(|token| token.span.end <= within.start)..];
    let mut occurrences = occurrences
        [occurrences.partition_point(|found| found.span.end <= within.start)..]
        .iter()
        .peekable();
    let meaning = |&Token { kind, mut span }: &Token| {
        let occurrence = occurrences
            .next_if(|found| found.span == span)
            .map(|found| (found.symbol, found.role));
        let highlight = match (kind, occurrence) {
            (TokenKind::Error(_), _) => return None,
            (_, Some((_, Role::Definition))) => Highlight::Definition,
            (_, Some((Symbol::Nonterminal(_), _))) => Highlight::Nonterminal,
            (_, Some((Symbol::Terminal(word), _))) if is_anchor[word.index()] => Highlight::Anchor,
            (TokenKind::Terminal, _) => Highlight::Word,
            (TokenKind::Weight, _) => Highlight::Weight,
            (TokenKind::Arrow | TokenKind::Bar | TokenKind::Continuation, _) => Highlight::Operator,
            (TokenKind::Comment, _) => Highlight::Comment,
            (TokenKind::Pragma, _) => {
                span.end = document
                    .syntax()
                    .slice(span)
                    .find(char::is_whitespace)
                    .map_or(span.end, |at| span.start + at);
                Highlight::Keyword
            }
            (TokenKind::Name | TokenKind::StartKeyword, _) => Highlight::Keyword,
        };
        Some((span, highlight))
    };
    tokens
        .iter()
        .take_while(|token| token.span.start < within.end)
        .filter_map(meaning)
        .collect()
}
