//! The tokens of a `.pcfg` text.

use crate::language::Span;

/// A piece of source text. Only white space lies between tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Where it is, with any quotes or brackets.
    pub span: Span,
}

/// What a [`Token`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// A nonterminal, bare or in angle brackets.
    Name,
    /// A word in quotes or backticks.
    Terminal,
    /// Square brackets and what they hold.
    Weight,
    /// `->` or `→`.
    Arrow,
    /// `|`.
    Bar,
    /// `%start`.
    StartKeyword,
    /// A backslash and the line ending after it.
    Continuation,
    /// From `#` to the end of the line.
    Comment,
    /// From `#@` to the end of the line.
    Pragma,
    /// Text that is not well formed.
    Error(SyntaxError),
}

/// Why a piece of text is not well formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyntaxError {
    /// A word in typographic quotes.
    CurlyQuotes,
    /// A quote with no partner on its line.
    UnclosedTerminal,
    /// `[` with no `]`.
    UnclosedWeight,
    /// A backslash at the end of the last line.
    DanglingBackslash,
    /// An arrow on a right-hand side.
    SecondArrow,
    /// Characters on a right-hand side that begin no symbol.
    Stray,
    /// Whatever follows a left-hand side in place of an arrow. May be empty.
    MissingArrow,
    /// Text after `%start NAME`.
    AfterStart,
    /// A line with `%` that is not `%start NAME`.
    BadDirective,
    /// A line that begins as no statement does.
    NotAStatement,
}

impl TokenKind {
    /// Whether the token is a comment or a pragma.
    pub fn is_comment(self) -> bool {
        matches!(self, Self::Comment | Self::Pragma)
    }

    /// Whether the token is not well formed.
    pub fn is_error(self) -> bool {
        matches!(self, Self::Error(_))
    }
}
