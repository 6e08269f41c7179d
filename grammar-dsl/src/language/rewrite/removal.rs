//! The edits that take alternatives out of their statements.

use std::collections::BTreeSet;

use crate::language::document::Statement;
use crate::language::syntax::Line;
use crate::language::{Document, Edit, Span};
use crate::math::RuleId;

pub(super) type Removed = BTreeSet<RuleId>;

pub(super) fn remove_rules(document: &Document, removed: &Removed, edits: &mut Vec<Edit>) {
    let mut statements: Vec<&Statement> = removed
        .iter()
        .map(|&rule| document.statement_of(rule))
        .collect();
    statements.dedup_by_key(|statement| statement.span);
    let line_of = |rule: RuleId| {
        document
            .syntax()
            .line_at(document.alternative(rule).separator.start)
    };
    for statement in statements {
        let rules: Vec<RuleId> = statement.rules().collect();
        let mut lost_its_name = false;
        for on_line in rules.chunk_by(|&a, &b| line_of(a) == line_of(b)) {
            let Some(line) = line_of(on_line[0]) else {
                continue;
            };
            if on_line.iter().all(|rule| removed.contains(rule)) {
                lost_its_name |= on_line[0] == rules[0];
                edits.push(clear_line(document, line));
                continue;
            }
            if std::mem::take(&mut lost_its_name) {
                let head = Span::new(
                    statement.span.start,
                    document.alternative(rules[0]).separator.end,
                );
                let bar = Span::new(
                    line.span.start,
                    document.alternative(on_line[0]).separator.end,
                );
                edits.push(Edit::replace(bar, document.syntax().slice(head)));
            }
            remove_within_line(document, on_line, removed, edits);
        }
    }
}

/// Deletes a line, but for its comment.
fn clear_line(document: &Document, line: &Line) -> Edit {
    let comment = document
        .syntax()
        .tokens_of(line)
        .last()
        .filter(|token| token.kind.is_comment());
    Edit::delete(Span::new(
        line.span.start,
        comment.map_or(line.next, |comment| comment.span.start),
    ))
}

/// An alternative goes with the bar before it or, while it is first on its line, the bar after it.
fn remove_within_line(
    document: &Document,
    on_line: &[RuleId],
    removed: &Removed,
    edits: &mut Vec<Edit>,
) {
    let first_kept = on_line
        .iter()
        .take_while(|rule| removed.contains(rule))
        .count();
    if first_kept > 0 {
        let separator_end = |position: usize| document.alternative(on_line[position]).separator.end;
        edits.push(Edit::delete(Span::new(
            separator_end(0),
            separator_end(first_kept),
        )));
    }
    for pair in on_line[first_kept..]
        .windows(2)
        .filter(|pair| removed.contains(&pair[1]))
    {
        let end = |rule: RuleId| document.alternative(rule).span.end;
        edits.push(Edit::delete(Span::new(end(pair[0]), end(pair[1]))));
    }
}
