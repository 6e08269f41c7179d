//! Runs the pest grammar on one line at a time, so that an error never reaches past its line.

use pest::Parser;

use super::{SyntaxError, Token, TokenKind};
use crate::language::Span;

mod generated {
    #![allow(unreachable_pub, reason = "pest_derive declares its `Rule` as `pub`")]

    #[derive(pest_derive::Parser)]
    #[grammar = "language/syntax/pcfg.pest"]
    pub(super) struct LineParser;
}

pub(super) use generated::Rule;

/// Appends the tokens of the line at `start`, and returns the span of its line ending.
pub(super) fn parse_line(text: &str, start: usize, tokens: &mut Vec<Token>) -> Span {
    let Ok(pairs) = generated::LineParser::parse(Rule::line, &text[start..]) else {
        // The grammar is written to match anything. Should it not, the rest is one error.
        let kind = TokenKind::Error(SyntaxError::NotAStatement);
        let span = Span::new(start, text.len());
        tokens.push(Token { kind, span });
        return Span::at(text.len());
    };
    let mut span = Span::at(text.len());
    for pair in pairs {
        span = Span::new(start + pair.as_span().start(), start + pair.as_span().end());
        tokens.extend(TokenKind::of(pair.as_rule()).map(|kind| Token { kind, span }));
    }
    span
}
