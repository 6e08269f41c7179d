//! Puts a nonterminal's alternatives in order. They change places as text, so each keeps its spelling.

use crate::language::{Document, Edit, Rewrite, Span};
use crate::math::{Grammar, NonterminalId, RuleId};

/// The orders that differ from the present one, each with its description.
pub(super) fn orders(grammar: &Grammar, id: NonterminalId) -> Vec<(&'static str, Vec<RuleId>)> {
    let mut likeliest = grammar.rules_of(id).to_vec();
    let mut alphabetical = grammar.rules_of(id).to_vec();
    likeliest.sort_by(|&a, &b| grammar.rule(b).weight.total_cmp(&grammar.rule(a).weight));
    alphabetical
        .sort_by_cached_key(|&rule| grammar.symbols_text(&grammar.rule(rule).rhs).to_lowercase());
    let orders = [
        ("by probability", likeliest),
        ("alphabetically", alphabetical),
    ];
    orders
        .into_iter()
        .filter(|(_, order)| order != grammar.rules_of(id))
        .collect()
}

/// Where every alternative has a line of its own, the comment at its end moves with it.
pub(super) fn rearrange(rewrite: &mut Rewrite<'_>, id: NonterminalId, order: &[RuleId]) {
    let document = rewrite.document();
    let places = document.grammar().rules_of(id);
    let line_end = |rule: RuleId| line_end(document, rule);
    let have_own_lines = places
        .windows(2)
        .all(|pair| line_end(pair[0]) != line_end(pair[1]));
    let text_of = |rule: RuleId| {
        let span = document.alternative(rule).span;
        if have_own_lines {
            Span::new(span.start, line_end(rule))
        } else {
            span
        }
    };
    for (&place, &rule) in places
        .iter()
        .zip(order)
        .filter(|(place, rule)| place != rule)
    {
        let is_empty = |rule: RuleId| document.alternative(rule).span.is_empty();
        let space = if is_empty(place) { " " } else { "" };
        let empty = if is_empty(rule) { "''" } else { "" };
        let text = document.syntax().slice(text_of(rule));
        rewrite.edit(Edit::replace(
            text_of(place),
            format!("{space}{empty}{text}"),
        ));
    }
}

fn line_end(document: &Document, rule: RuleId) -> usize {
    let end = document.alternative(rule).span.end;
    document
        .syntax()
        .line_at(end)
        .map_or(end, |line| line.span.end)
}
