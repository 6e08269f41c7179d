//! Long jobs: they show progress, and stop when the client cancels the request or the progress.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use grammar_dsl::Cancel;
use tokio::time::timeout;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, notification, request};

use crate::background;
use crate::documents::{Snapshot, locked};
use crate::state::{CancelOnDrop, State, off_task, plain, refusal};

const TICK: Duration = Duration::from_millis(100);

/// What the work of a job holds.
#[derive(Default)]
pub(crate) struct Job {
    pub(crate) cancel: Cancel,
    unsent: Mutex<Option<(f64, String)>>,
}

impl Job {
    /// Notes the share that is done. The latest note is sent ten times a second.
    pub(crate) fn report(&self, done: f64, message: String) {
        *locked(&self.unsent) = Some((done, message));
    }
}

/// What a job is called, and what it belongs to.
pub(crate) struct Plan {
    pub(crate) title: &'static str,
    /// The token that came with the request, if one did.
    pub(crate) token: Option<lsp::ProgressToken>,
    /// The job is stopped if this is no longer the document's text.
    pub(crate) about: Option<Arc<Snapshot>>,
}

pub(crate) async fn run<T: Send + 'static>(
    state: &Arc<State>,
    plan: Plan,
    work: impl FnOnce(&Job) -> std::result::Result<T, String> + Send + 'static,
) -> Result<T> {
    let (state, job) = (Arc::clone(state), Arc::new(Job::default()));
    let _guard = CancelOnDrop(job.cancel.clone());
    // On a task of its own, so that the progress is ended even if this future is dropped.
    let supervised = tokio::spawn(async move {
        let token = begin(&state, &plan, &job).await;
        let shared = Arc::clone(&job);
        let mut working = std::pin::pin!(off_task(move || {
            background::own_pool()
                .map_err(|error| error.to_string())?
                .install(|| work(&shared))
        }));
        let result = loop {
            let finished = timeout(TICK, &mut working).await;
            if job.cancel.is_cancelled() {
                break Err(Error::request_cancelled());
            }
            if plan
                .about
                .as_ref()
                .is_some_and(|snapshot| !state.is_current(snapshot))
            {
                break Err(refusal(format_args!(
                    "{} was stopped, because the grammar changed",
                    plan.title
                )));
            }
            let note = locked(&job.unsent).take();
            send(&state, token.as_ref(), note.map(report)).await;
            if let Ok(result) = finished {
                break result.and_then(|result| result.map_err(refusal));
            }
        };
        token
            .as_ref()
            .and_then(|token| locked(&state.jobs).remove(token));
        send(
            &state,
            token.as_ref(),
            Some(lsp::WorkDoneProgress::End(
                lsp::WorkDoneProgressEnd::default(),
            )),
        )
        .await;
        result
    });
    supervised.await.map_err(|_| Error::internal_error())?
}

async fn begin(state: &State, plan: &Plan, job: &Job) -> Option<lsp::ProgressToken> {
    let token = match plan.token.clone() {
        Some(token) => token,
        None if state.peer().can("/window/workDoneProgress") => {
            let token =
                lsp::ProgressToken::String(format!("pcfg-{}", state.client.next_request_id()));
            state
                .ask::<request::WorkDoneProgressCreate>(lsp::WorkDoneProgressCreateParams {
                    token: token.clone(),
                })
                .await?;
            token
        }
        None => return None,
    };
    locked(&state.jobs).insert(token.clone(), job.cancel.clone());
    let title = plan.title.to_owned();
    let begin = lsp::WorkDoneProgressBegin {
        title,
        cancellable: Some(true),
        message: None,
        percentage: Some(0),
    };
    send(
        state,
        Some(&token),
        Some(lsp::WorkDoneProgress::Begin(begin)),
    )
    .await;
    Some(token)
}

fn report((done, message): (f64, String)) -> lsp::WorkDoneProgress {
    let percentage = Some((100.0 * done.clamp(0.0, 1.0)) as u32);
    lsp::WorkDoneProgress::Report(lsp::WorkDoneProgressReport {
        cancellable: Some(true),
        message: Some(plain(message)),
        percentage,
    })
}

async fn send(
    state: &State,
    token: Option<&lsp::ProgressToken>,
    progress: Option<lsp::WorkDoneProgress>,
) {
    if let Some((token, progress)) = token.cloned().zip(progress) {
        let params = lsp::ProgressParams {
            token,
            value: lsp::ProgressParamsValue::WorkDone(progress),
        };
        state
            .client
            .send_notification::<notification::Progress>(params)
            .await;
    }
}
