//! The commands that change the text. Each is one edit, which one undo takes back.

use std::sync::Arc;

use grammar_dsl::Edit;
use grammar_dsl::ide::{self, RequestError};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, request};

use super::{Answer, Argument, Target};
use crate::documents::Snapshot;
use crate::state::{State, failure, off_task};

#[derive(Deserialize)]
struct Pin {
    sentence: String,
    accept: bool,
}

#[derive(Deserialize)]
struct Merge {
    into: String,
}

#[derive(Deserialize)]
struct Weight {
    position: lsp::Position,
    probability: f64,
}

/// An item of the report that `pcfg.clark` gave for this version.
#[derive(Deserialize)]
struct ClarkFix {
    version: i32,
    condition: String,
    index: usize,
}

/// Asks the client to make the edit. One that cannot be asked gets it as the result.
pub(super) async fn apply(
    state: &State,
    snapshot: &Snapshot,
    label: &str,
    edit: lsp::WorkspaceEdit,
) -> Result<Value> {
    if !state.is_current(snapshot) {
        return Err(Error::content_modified());
    }
    if !state.peer().can("/workspace/applyEdit") {
        return Ok(json!({ "applied": false, "edit": edit }));
    }
    let params = lsp::ApplyWorkspaceEditParams {
        label: Some(label.to_owned()),
        edit,
    };
    let reply = state.ask::<request::ApplyWorkspaceEdit>(params).await;
    Ok(json!({ "applied": reply.is_some_and(|reply| reply.applied) }))
}

async fn change(
    state: &Arc<State>,
    argument: &Argument,
    label: &str,
    edits: impl FnOnce(&Snapshot, &Target) -> std::result::Result<Vec<Edit>, RequestError>
    + Send
    + 'static,
) -> Result<Answer> {
    let target: Target = argument.read()?;
    let snapshot = state.snapshot(&target.uri)?;
    let shared = (Arc::clone(state), Arc::clone(&snapshot));
    let edit = off_task(move || {
        Ok(shared
            .0
            .workspace_edit(&shared.1, edits(&shared.1, &target)?))
    })
    .await?;
    Ok(apply(state, &snapshot, label, edit.map_err(failure)?)
        .await?
        .into())
}

pub(super) async fn pin(state: &Arc<State>, argument: &Argument) -> Result<Answer> {
    let Pin { sentence, accept } = argument.read()?;
    change(state, argument, "Pin a sentence", move |snapshot, _| {
        ide::pin(snapshot.document(), &sentence, accept)
    })
    .await
}

pub(super) async fn merge(state: &Arc<State>, argument: &Argument) -> Result<Answer> {
    let Merge { into } = argument.read()?;
    let edits = move |snapshot: &Snapshot, target: &Target| {
        ide::merge(
            snapshot.analysis(),
            ide::nonterminal(snapshot.analysis(), &into)?,
            target.nonterminal(snapshot)?,
        )
    };
    change(state, argument, "Merge nonterminals", edits).await
}

pub(super) async fn set_weight(state: &Arc<State>, argument: &Argument) -> Result<Answer> {
    let Weight {
        position,
        probability,
    } = argument.read()?;
    let edits = move |snapshot: &Snapshot, _: &Target| {
        let rule = snapshot.document().rule_at(snapshot.offset(position));
        let rule =
            rule.ok_or_else(|| RequestError::Refused("there is no alternative here".to_owned()))?;
        ide::set_probability(snapshot.analysis(), rule, probability)
    };
    change(state, argument, "Set a weight", edits).await
}

pub(super) async fn clark_fix(state: &Arc<State>, argument: &Argument) -> Result<Answer> {
    let ClarkFix {
        version,
        condition,
        index,
    } = argument.read()?;
    let edits = move |snapshot: &Snapshot, _: &Target| {
        if snapshot.version != version {
            return Err(RequestError::Refused(
                "the grammar has changed since the report".to_owned(),
            ));
        }
        let report = ide::clark_report(snapshot.analysis(), &snapshot.stale)?;
        let evidence = report
            .conditions
            .iter()
            .find(|found| found.name == condition)
            .and_then(|found| found.evidence.get(index));
        let fix = evidence.and_then(|evidence| evidence.fix.as_ref());
        Ok(fix
            .ok_or_else(|| RequestError::Refused("the report has no such fix".to_owned()))?
            .edits(snapshot.document()))
    };
    change(state, argument, "Fix a Clark condition", edits).await
}
