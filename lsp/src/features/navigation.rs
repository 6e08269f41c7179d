//! Definitions, references, highlights and the call hierarchy.

use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::document::{Occurrence, Role};
use grammar_dsl::{Analysis, NonterminalId, Symbol, ide};
use tower_lsp::lsp_types as lsp;

use super::symbols::KIND;
use crate::documents::Snapshot;

pub(crate) type Call = (lsp::CallHierarchyItem, Vec<lsp::Range>);

pub(crate) fn definition(
    snapshot: &Snapshot,
    position: lsp::Position,
) -> Option<lsp::GotoDefinitionResponse> {
    let spans = ide::definitions(
        snapshot.analysis(),
        snapshot.occurrence_at(position)?.symbol.nonterminal()?,
    );
    Some(lsp::GotoDefinitionResponse::Array(
        spans
            .into_iter()
            .map(|span| snapshot.location(span))
            .collect(),
    ))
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
    Some(
        ide::mentions(
            snapshot.analysis(),
            snapshot.occurrence_at(position)?.symbol,
        )
        .into_iter()
        .map(highlight)
        .collect(),
    )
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
    Some(vec![item(
        snapshot,
        snapshot.occurrence_at(position)?.symbol.nonterminal()?,
    )?])
}

pub(crate) fn calls(
    snapshot: &Snapshot,
    name: &str,
    neighbours: fn(&Analysis, NonterminalId) -> Vec<ide::Call>,
) -> Option<Vec<Call>> {
    let calls = neighbours(
        snapshot.analysis(),
        snapshot.analysis().grammar().find_nonterminal(name)?,
    );
    let call = |call: ide::Call| {
        Some((
            item(snapshot, call.other)?,
            call.spans
                .into_iter()
                .map(|span| snapshot.range(span))
                .collect(),
        ))
    };
    Some(calls.into_iter().filter_map(call).collect())
}

fn item(snapshot: &Snapshot, id: NonterminalId) -> Option<lsp::CallHierarchyItem> {
    let (statement, grammar) = (
        snapshot.document().definition(id)?,
        snapshot.analysis().grammar(),
    );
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
