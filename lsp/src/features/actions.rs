//! Code actions: quick fixes, refactorings and Re-train.

use grammar_dsl::diagnostics::Safety;
use grammar_dsl::ide;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::lsp_types as lsp;

use crate::commands;
use crate::diagnostics::to_protocol;
use crate::documents::Snapshot;
use crate::state::State;

/// Where a refactoring was offered. With its title, that finds it again.
#[derive(Debug, Deserialize, Serialize)]
pub(crate) struct Place {
    pub(crate) uri: lsp::Url,
    version: i32,
    range: lsp::Range,
}

impl Place {
    pub(crate) fn of(action: &lsp::CodeAction) -> Option<Self> {
        serde_json::from_value(action.data.clone()?).ok()
    }
}

pub(crate) fn offered(
    state: &State,
    snapshot: &Snapshot,
    range: lsp::Range,
    only: Option<Vec<lsp::CodeActionKind>>,
) -> Vec<lsp::CodeActionOrCommand> {
    let (analysis, selected) = (snapshot.analysis(), snapshot.span(range));
    let titled = |title: &str, kind: String| {
        let is_asked = |asked: &lsp::CodeActionKind| {
            format!("{kind}.").starts_with(&format!("{}.", asked.as_str()))
        };
        only.as_ref()
            .is_none_or(|only| only.iter().any(is_asked))
            .then(|| lsp::CodeAction {
                title: title.to_owned(),
                kind: Some(kind.into()),
                ..lsp::CodeAction::default()
            })
    };
    let mut actions: Vec<lsp::CodeAction> = Vec::new();
    let findings = snapshot
        .quick_findings()
        .iter()
        .chain(snapshot.deep_findings.get().into_iter().flatten());
    for finding in findings
        .filter(|finding| finding.span.start <= selected.end && selected.start <= finding.span.end)
    {
        actions.extend(finding.fixes.iter().filter_map(|fix| {
            titled(fix.title(), "quickfix".to_owned()).map(|action| lsp::CodeAction {
                diagnostics: Some(vec![to_protocol(snapshot, finding)]),
                edit: Some(state.workspace_edit(snapshot, fix.edits(analysis.document()))),
                is_preferred: Some(fix.safety() == Safety::KeepsLanguage),
                ..action
            })
        }));
    }
    for refactoring in ide::refactorings(analysis, selected) {
        let Some(mut action) = titled(
            refactoring.title(),
            format!("refactor.{}", refactoring.family()),
        ) else {
            continue;
        };
        if state.peer().resolves_edits() {
            action.data = Some(json!(Place {
                uri: snapshot.uri.clone(),
                version: snapshot.version,
                range
            }));
        } else {
            action.edit = Some(state.workspace_edit(snapshot, refactoring.edits(analysis)));
        }
        actions.push(action);
    }
    let syntax = analysis.document().syntax();
    let pragma = analysis
        .document()
        .pragmas()
        .corpus
        .and_then(|span| syntax.line_at(span.start));
    if pragma.is_some_and(|line| only.is_some() || line.span.touches(selected.start)) {
        let title = "Re-train on the corpus";
        let command = Some(commands::shown(
            snapshot,
            title,
            commands::RETRAIN,
            json!({}),
        ));
        actions.extend(
            titled(title, "source.retrain".to_owned())
                .map(|action| lsp::CodeAction { command, ..action }),
        );
    }
    actions
        .into_iter()
        .map(lsp::CodeActionOrCommand::CodeAction)
        .collect()
}

/// `None` if the text has changed since.
pub(crate) fn resolve(
    state: &State,
    snapshot: &Snapshot,
    place: &Place,
    title: &str,
) -> Option<lsp::WorkspaceEdit> {
    let analysis = (snapshot.version == place.version).then(|| snapshot.analysis())?;
    let chosen = ide::refactorings(analysis, snapshot.span(place.range))
        .into_iter()
        .find(|found| found.title() == title)?;
    Some(state.workspace_edit(snapshot, chosen.edits(analysis)))
}
