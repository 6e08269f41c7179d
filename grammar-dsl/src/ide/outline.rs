//! The shape of the text: its blocks of rules, what folds, and how a selection grows.

use crate::language::document::Statement;
use crate::language::syntax::{Line, TokenKind};
use crate::language::{Document, Span};
use crate::math::NonterminalId;

/// Consecutive statements of one nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// The nonterminal.
    pub lhs: NonterminalId,
    /// Its name in the first statement.
    pub name: Span,
    /// All the statements.
    pub span: Span,
    /// How many alternatives they have.
    pub alternatives: usize,
}

/// Every block, in order.
pub fn blocks(document: &Document) -> impl Iterator<Item = Block> {
    document
        .statements()
        .chunk_by(|a, b| a.lhs == b.lhs)
        .map(|run: &[Statement]| Block {
            lhs: run[0].lhs,
            name: run[0].lhs_span,
            span: run[0].span.cover(run[run.len() - 1].span),
            alternatives: run.iter().map(|statement| statement.rules().len()).sum(),
        })
}

/// Text of several lines that can fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fold {
    /// The text.
    pub span: Span,
    /// Whether it is comments or pragmas, and not rules.
    pub is_comment: bool,
}

/// The blocks and the runs of comments that take more than a line.
pub fn folds(document: &Document) -> Vec<Fold> {
    let syntax = document.syntax();
    let comment = |line: &Line| -> Option<TokenKind> {
        syntax
            .tokens_of(line)
            .first()
            .map(|token| token.kind)
            .filter(|kind| kind.is_comment())
    };
    let runs = syntax
        .lines()
        .chunk_by(|a, b| comment(a) == comment(b))
        .filter(|run| comment(&run[0]).is_some());
    let comments = runs.map(|run| Fold {
        span: run[0].span.cover(run[run.len() - 1].span),
        is_comment: true,
    });
    let rules = blocks(document).map(|block| Fold {
        span: block.span,
        is_comment: false,
    });
    let mut folds: Vec<Fold> = rules
        .chain(comments)
        .filter(|fold| syntax.slice(fold.span).contains(['\n', '\r']))
        .collect();
    folds.sort_by_key(|fold| fold.span);
    folds
}

/// Ever larger spans around a caret: token, symbols, alternative, statement, block and file.
pub fn selections(document: &Document, offset: usize) -> Vec<Span> {
    let rule = document.rule_at(offset);
    let symbols = rule.and_then(|rule| {
        document
            .occurrences_in(rule)
            .iter()
            .map(|found| found.span)
            .reduce(Span::cover)
    });
    let candidates = [
        document.syntax().token_at(offset).map(|token| token.span),
        symbols,
        rule.map(|rule| document.alternative(rule).span),
        document
            .statement_at(offset)
            .map(|statement| statement.span),
        blocks(document)
            .map(|block| block.span)
            .find(|span| span.touches(offset)),
        Some(Span::new(0, document.text().len())),
    ];
    let mut spans: Vec<Span> = Vec::new();
    for span in candidates
        .into_iter()
        .flatten()
        .filter(|span| span.touches(offset))
    {
        if spans
            .last()
            .is_none_or(|&inner| inner != span && span.cover(inner) == span)
        {
            spans.push(span);
        }
    }
    spans
}
