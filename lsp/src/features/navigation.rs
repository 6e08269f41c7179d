//! Definitions, references, highlights and the call hierarchy.

use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::document::{Occurrence, Role};
use grammar_dsl::{NonterminalId, Span, Symbol, ide};
use tower_lsp::lsp_types as lsp;

use super::symbols::KIND;
use crate::documents::Snapshot;

pub(crate) fn definition(
    snapshot: &Snapshot,
    position: lsp::Position,
) -> Option<lsp::GotoDefinitionResponse> {
    let id = nonterminal_at(snapshot, position)?;
    let spans = ide::definitions(snapshot.analysis(), id);
    let locations = spans.into_iter().map(|span| snapshot.location(span));
    Some(lsp::GotoDefinitionResponse::Array(locations.collect()))
}

fn nonterminal_at(snapshot: &Snapshot, position: lsp::Position) -> Option<NonterminalId> {
    snapshot.occurrence_at(position)?.symbol.nonterminal()
}

pub(crate) fn references(
    snapshot: &Snapshot,
    symbol: Symbol,
    with_definitions: bool,
) -> Vec<lsp::Location> {
    let mentions = ide::mentions(snapshot.analysis(), symbol).into_iter();
    let wanted = mentions.filter(|found| with_definitions || found.role != Role::Definition);
    wanted.map(|found| snapshot.location(found.span)).collect()
}

pub(crate) fn highlights(
    snapshot: &Snapshot,
    position: lsp::Position,
) -> Option<Vec<lsp::DocumentHighlight>> {
    let highlight = |found: Occurrence| lsp::DocumentHighlight {
        range: snapshot.range(found.span),
        kind: Some(match found.role {
            Role::Definition => lsp::DocumentHighlightKind::WRITE,
            _ => lsp::DocumentHighlightKind::READ,
        }),
    };
    let symbol = snapshot.occurrence_at(position)?.symbol;
    let mentions = ide::mentions(snapshot.analysis(), symbol);
    Some(mentions.into_iter().map(highlight).collect())
}

pub(crate) fn prepare_rename(
    snapshot: &Snapshot,
    position: lsp::Position,
) -> Option<lsp::PrepareRenameResponse> {
    let span = snapshot.occurrence_at(position)?.span;
    let placeholder = snapshot.document().syntax().slice(span).to_owned();
    Some(lsp::PrepareRenameResponse::RangeWithPlaceholder {
        range: snapshot.range(span),
        placeholder,
    })
}

pub(crate) fn hierarchy_root(
    snapshot: &Snapshot,
    position: lsp::Position,
) -> Option<Vec<lsp::CallHierarchyItem>> {
    let id = nonterminal_at(snapshot, position)?;
    Some(vec![item(snapshot, id)?])
}

pub(crate) fn incoming_calls(
    snapshot: &Snapshot,
    name: &str,
) -> Option<Vec<lsp::CallHierarchyIncomingCall>> {
    let id = snapshot.grammar().find_nonterminal(name)?;
    let incoming = |call: ide::Call| {
        Some(lsp::CallHierarchyIncomingCall {
            from: item(snapshot, call.other)?,
            from_ranges: ranges(snapshot, &call.spans),
        })
    };
    let calls = ide::callers(snapshot.analysis(), id);
    Some(calls.into_iter().filter_map(incoming).collect())
}

pub(crate) fn outgoing_calls(
    snapshot: &Snapshot,
    name: &str,
) -> Option<Vec<lsp::CallHierarchyOutgoingCall>> {
    let id = snapshot.grammar().find_nonterminal(name)?;
    let outgoing = |call: ide::Call| {
        Some(lsp::CallHierarchyOutgoingCall {
            to: item(snapshot, call.other)?,
            from_ranges: ranges(snapshot, &call.spans),
        })
    };
    let calls = ide::callees(snapshot.analysis(), id);
    Some(calls.into_iter().filter_map(outgoing).collect())
}

fn ranges(snapshot: &Snapshot, spans: &[Span]) -> Vec<lsp::Range> {
    spans.iter().map(|&span| snapshot.range(span)).collect()
}

/// `None` if the nonterminal has no rules.
fn item(snapshot: &Snapshot, id: NonterminalId) -> Option<lsp::CallHierarchyItem> {
    let statement = snapshot.document().definition(id)?;
    let grammar = snapshot.grammar();
    Some(lsp::CallHierarchyItem {
        name: grammar.name(id).to_owned(),
        kind: KIND,
        tags: None,
        detail: Some(counted(grammar.rules_of(id).len(), "alternative")),
        uri: snapshot.uri.clone(),
        range: snapshot.range(statement.span),
        selection_range: snapshot.range(statement.lhs_span),
        data: None,
    })
}
