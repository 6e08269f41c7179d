//! The formatter. It changes white space only, and neither joins nor splits lines, so a file that
//! NLTK reads stays one.

use unicode_width::UnicodeWidthStr;

use crate::language::syntax::{Line, Syntax, Token, TokenKind};
use crate::language::text::line_ending;
use crate::language::{Edit, Span, apply_edits};

/// Names wider than this do not push their neighbours' arrows to the right.
const WIDEST_ALIGNED_NAME: usize = 24;

/// The text in the standard layout: single spaces, arrows aligned over adjacent rules, and at most
/// one blank line in a row. A line with a syntax error stays as it is.
///
/// ```
/// assert_eq!(grammar_dsl::format_text("S->NP 'x'|'y'\nNP->'z'"), "S  -> NP 'x' | 'y'\nNP -> 'z'\n");
/// ```
pub fn format_text(text: &str) -> String {
    apply_edits(text, &format_edits(&Syntax::parse(text)))
}

/// The changes that [`format_text`] makes, in order, one for each line that differs.
pub fn format_edits(syntax: &Syntax) -> Vec<Edit> {
    let is_blank = |line: &Line| syntax.tokens_of(line).is_empty();
    let is_broken = |line: &Line| {
        syntax
            .tokens_of(line)
            .iter()
            .any(|token| token.kind.is_error())
    };
    let first_filled = syntax
        .lines()
        .iter()
        .find(|line| !is_blank(line) && line.next > line.span.end);
    let ending = line_ending(&syntax.text()[first_filled.map_or(0, |line| line.span.end)..]);
    let is_rule = |line: &Line| {
        matches!(
            first_kind(syntax, line),
            Some(TokenKind::Name | TokenKind::Bar)
        )
    };
    let content_end = syntax.tokens().last().map_or(0, |token| token.span.end);
    let mut edits = Vec::new();
    let mut change = |span: Span, text: String| {
        if syntax.slice(span) != text {
            edits.push(Edit::replace(span, text));
        }
    };
    let mut arrow_column = 0;
    let mut continued = false;
    let same_block =
        |a: &Line, b: &Line| (is_rule(a) && is_rule(b)) || (is_blank(a) && is_blank(b));
    for block in syntax.lines().chunk_by(same_block) {
        let span = Span::new(block[0].span.start, block[block.len() - 1].next);
        if is_blank(&block[0]) {
            let separates = span.start > 0 && span.end <= content_end;
            // After a line that was left alone and ends in CR, an LF would join it as one CRLF.
            let above = span
                .start
                .checked_sub(1)
                .and_then(|offset| syntax.line_at(offset));
            let follows_cr = above.is_some_and(is_broken)
                && syntax.text()[..span.start].ends_with('\r')
                && ending == "\n";
            change(
                span,
                if !separates {
                    ""
                } else if follows_cr {
                    "\r\n"
                } else {
                    ending
                }
                .to_owned(),
            );
            continue;
        }
        let widths = block.iter().filter_map(|line| name_width(syntax, line));
        let aligned = widths
            .filter(|&width| width <= WIDEST_ALIGNED_NAME)
            .max()
            .unwrap_or(0);
        for line in block {
            if let Some(width) = name_width(syntax, line) {
                (arrow_column, continued) = (width.max(aligned) + 1, true);
            }
            let tokens = syntax.tokens_of(line);
            if !is_broken(line) {
                let indent = if continued { arrow_column + 1 } else { 0 };
                let text = format_line(syntax, tokens, arrow_column, indent, ending);
                change(Span::new(line.span.start, line.next), text + ending);
            }
        }
    }
    edits
}

fn first_kind(syntax: &Syntax, line: &Line) -> Option<TokenKind> {
    syntax.tokens_of(line).first().map(|token| token.kind)
}

fn name_width(syntax: &Syntax, line: &Line) -> Option<usize> {
    let name = syntax
        .tokens_of(line)
        .first()
        .filter(|token| token.kind == TokenKind::Name)?;
    Some(syntax.slice(name.span).width())
}

fn format_line(
    syntax: &Syntax,
    tokens: &[Token],
    arrow_column: usize,
    bar_column: usize,
    ending: &str,
) -> String {
    let mut text = String::new();
    let mut previous: Option<TokenKind> = None;
    for token in tokens {
        let spaces = match (previous, token.kind) {
            (None | Some(TokenKind::Continuation), TokenKind::Bar) => bar_column,
            (None, _) => 0,
            (Some(TokenKind::Continuation), _) => bar_column + 2,
            (_, TokenKind::Arrow) => arrow_column.saturating_sub(text.width()).max(1),
            (_, kind) if kind.is_comment() => 2,
            _ => 1,
        };
        text.extend(std::iter::repeat_n(' ', spaces));
        match token.kind {
            TokenKind::StartKeyword => text.push_str("%start"),
            TokenKind::Continuation => text.extend(["\\", ending]),
            kind if kind.is_comment() => text.push_str(syntax.slice(token.span).trim_end()),
            _ => text.push_str(syntax.slice(token.span)),
        }
        previous = Some(token.kind);
    }
    text
}
