//! Code actions: quick fixes, refactorings and Re-train.

use grammar_dsl::diagnostics::Safety;
use grammar_dsl::ide;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::lsp_types as lsp;

use super::button;
use crate::diagnostics::{suited_to, to_protocol};
use crate::documents::Snapshot;
use crate::protocol::names;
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

/// The kinds of action that a request is limited to, if it is.
type Only<'a> = Option<&'a [lsp::CodeActionKind]>;

/// A kind includes those below it: `refactor` includes `refactor.inline`.
fn is_wanted(kind: &str, only: Only<'_>) -> bool {
    let Some(only) = only else {
        return true;
    };
    only.iter()
        .any(|asked| match kind.strip_prefix(asked.as_str()) {
            Some(rest) => rest.is_empty() || rest.starts_with('.'),
            None => false,
        })
}

fn titled(title: &str, kind: &str) -> lsp::CodeAction {
    lsp::CodeAction {
        title: title.to_owned(),
        kind: Some(kind.to_owned().into()),
        ..lsp::CodeAction::default()
    }
}

pub(crate) fn offered(
    state: &State,
    snapshot: &Snapshot,
    range: lsp::Range,
    only: Only<'_>,
) -> Vec<lsp::CodeActionOrCommand> {
    let mut actions = quick_fixes(state, snapshot, range, only);
    actions.extend(refactorings(state, snapshot, range, only));
    actions.extend(retrain(snapshot, range, only));
    let in_its_form = |action: lsp::CodeAction| {
        if state.peer().takes_action_literals() {
            lsp::CodeActionOrCommand::CodeAction(action)
        } else {
            lsp::CodeActionOrCommand::Command(as_command(snapshot, action))
        }
    };
    actions.into_iter().map(in_its_form).collect()
}

/// A command that does what the action does.
fn as_command(snapshot: &Snapshot, action: lsp::CodeAction) -> lsp::Command {
    if let Some(command) = action.command {
        return command;
    }
    let title = action.title;
    let argument = json!({ "version": snapshot.version, "label": title, "edit": action.edit });
    button::command(snapshot, &title, names::APPLY_EDIT, argument)
}

fn quick_fixes(
    state: &State,
    snapshot: &Snapshot,
    range: lsp::Range,
    only: Only<'_>,
) -> Vec<lsp::CodeAction> {
    const KIND: &str = "quickfix";
    if !is_wanted(KIND, only) {
        return Vec::new();
    }
    let peer = state.peer();
    let marks_preferred = peer.can("/textDocument/codeAction/isPreferredSupport");
    let selected = snapshot.span(range);
    let deep = snapshot.deep_findings.get().into_iter().flatten();
    let mut actions = Vec::new();
    for finding in snapshot.quick_findings().iter().chain(deep) {
        if finding.span.end < selected.start || selected.end < finding.span.start {
            continue;
        }
        for fix in &finding.fixes {
            let diagnostic = to_protocol(&snapshot.uri, &snapshot.rope, finding);
            actions.push(lsp::CodeAction {
                diagnostics: Some(vec![suited_to(peer, diagnostic)]),
                edit: Some(state.workspace_edit(snapshot, fix.edits(snapshot.document()))),
                is_preferred: marks_preferred.then(|| fix.safety() == Safety::KeepsLanguage),
                ..titled(fix.title(), KIND)
            });
        }
    }
    actions
}

fn refactorings(
    state: &State,
    snapshot: &Snapshot,
    range: lsp::Range,
    only: Only<'_>,
) -> Vec<lsp::CodeAction> {
    let analysis = snapshot.analysis();
    let mut actions = Vec::new();
    for refactoring in ide::refactorings(analysis, snapshot.span(range)) {
        let kind = format!("refactor.{}", refactoring.family());
        if !is_wanted(&kind, only) {
            continue;
        }
        let mut action = titled(refactoring.title(), &kind);
        // Edits can be costly, so a client that can ask for them later gets only those that it uses.
        if state.peer().resolves_edits() {
            let place = Place {
                uri: snapshot.uri.clone(),
                version: snapshot.version,
                range,
            };
            action.data = Some(json!(place));
        } else {
            action.edit = Some(state.workspace_edit(snapshot, refactoring.edits(analysis)));
        }
        actions.push(action);
    }
    actions
}

/// It is offered on the `#@corpus` line, and anywhere to a request for its kind.
fn retrain(snapshot: &Snapshot, range: lsp::Range, only: Only<'_>) -> Option<lsp::CodeAction> {
    const KIND: &str = "source.retrain";
    const TITLE: &str = "Re-train on the corpus";
    let document = snapshot.document();
    let line = document
        .syntax()
        .line_at(document.pragmas().corpus?.start)?;
    let is_offered = match only {
        Some(_) => is_wanted(KIND, only),
        None => line.span.touches(snapshot.span(range).start),
    };
    is_offered.then(|| lsp::CodeAction {
        command: Some(button::command(snapshot, TITLE, names::RETRAIN, json!({}))),
        ..titled(TITLE, KIND)
    })
}

/// `None` if the text has changed since.
pub(crate) fn resolve(
    state: &State,
    snapshot: &Snapshot,
    place: &Place,
    title: &str,
) -> Option<lsp::WorkspaceEdit> {
    if snapshot.version != place.version {
        return None;
    }
    let analysis = snapshot.analysis();
    let chosen = ide::refactorings(analysis, snapshot.span(place.range))
        .into_iter()
        .find(|found| found.title() == title)?;
    Some(state.workspace_edit(snapshot, chosen.edits(analysis)))
}
