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

use generated::Rule;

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
        tokens.extend(kind_of(pair.as_rule()).map(|kind| Token { kind, span }));
    }
    span
}

fn kind_of(matched: Rule) -> Option<TokenKind> {
    Some(match matched {
        Rule::name | Rule::left_name | Rule::quoted_name => TokenKind::Name,
        Rule::terminal | Rule::escaped_terminal => TokenKind::Terminal,
        Rule::weight => TokenKind::Weight,
        Rule::arrow => TokenKind::Arrow,
        Rule::bar => TokenKind::Bar,
        Rule::start_keyword => TokenKind::StartKeyword,
        Rule::continuation => TokenKind::Continuation,
        Rule::comment => TokenKind::Comment,
        Rule::pragma => TokenKind::Pragma,
        Rule::curly_terminal => TokenKind::Error(SyntaxError::CurlyQuotes),
        Rule::unclosed_terminal => TokenKind::Error(SyntaxError::UnclosedTerminal),
        Rule::unclosed_weight => TokenKind::Error(SyntaxError::UnclosedWeight),
        Rule::dangling_backslash => TokenKind::Error(SyntaxError::DanglingBackslash),
        Rule::second_arrow => TokenKind::Error(SyntaxError::SecondArrow),
        Rule::stray => TokenKind::Error(SyntaxError::Stray),
        Rule::missing_arrow => TokenKind::Error(SyntaxError::MissingArrow),
        Rule::after_start => TokenKind::Error(SyntaxError::AfterStart),
        Rule::bad_directive => TokenKind::Error(SyntaxError::BadDirective),
        Rule::not_a_statement => TokenKind::Error(SyntaxError::NotAStatement),
        _ => return None,
    })
}
