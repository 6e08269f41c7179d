//! Checks a snapshot in order of cost, and publishes each stage unless the snapshot has gone stale.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use grammar_dsl::diagnostics::{Settings, Stage};
use grammar_dsl::ide;
use serde_json::{Value, json};
use tokio::time::{sleep, timeout};
use tower_lsp::lsp_types::{self as lsp, notification::Notification};

use crate::background;
use crate::diagnostics::to_protocol;
use crate::documents::{Snapshot, locked};
use crate::state::{State, off_task};

/// Key presses closer than this are checked as one.
const TYPING_PAUSE: Duration = Duration::from_millis(5);
/// On a small grammar, deep findings that come within this are published with the quick ones.
const WAIT_FOR_DEEP: Duration = Duration::from_millis(40);
/// On a large one, they are not begun before typing has paused for this long.
const LONG_PAUSE: Duration = Duration::from_millis(150);
/// Half-typed text has errors, which stop the slow checks. Their findings outlast those for this long.
const GRACE: Duration = Duration::from_millis(400);

/// Tells a client that asked for it the figures of one version.
enum Status {}

impl Notification for Status {
    type Params = Value;
    const METHOD: &'static str = "pcfg/status";
}

struct Check {
    state: Arc<State>,
    snapshot: Arc<Snapshot>,
    quick: Vec<lsp::Diagnostic>,
    has_errors: bool,
    is_large: bool,
    published: Mutex<Option<Vec<lsp::Diagnostic>>>,
}

pub(crate) fn start(state: &Arc<State>, snapshot: Arc<Snapshot>) {
    let state = Arc::clone(state);
    tokio::spawn(async move {
        sleep(TYPING_PAUSE).await;
        if let Some(check) = Check::quickly(state, &snapshot).await {
            check.finish().await;
        }
        snapshot.mark_prepared();
    });
}

/// The result of some slow work, unless the snapshot was stale before or after it.
async fn fresh<T: Send + 'static>(
    snapshot: &Arc<Snapshot>,
    work: impl FnOnce(&Snapshot) -> Option<T> + Send + 'static,
) -> Option<T> {
    snapshot.stale.check().ok()?;
    let shared = Arc::clone(snapshot);
    background::run(move || work(&shared))
        .await?
        .filter(|_| !snapshot.stale.is_cancelled())
}

impl Check {
    async fn quickly(state: Arc<State>, snapshot: &Arc<Snapshot>) -> Option<Self> {
        snapshot.stale.check().ok()?;
        let shared = Arc::clone(snapshot);
        let checked = off_task(move || {
            let analysis = shared.analysis();
            shared.stale.check().ok()?;
            let quick = shared
                .quick_findings()
                .iter()
                .map(|finding| to_protocol(&shared, finding))
                .collect();
            Some((
                quick,
                !analysis.errors().is_empty(),
                ide::is_large(analysis),
            ))
        });
        let (quick, has_errors, is_large) = checked
            .await
            .ok()?
            .filter(|_| !snapshot.stale.is_cancelled())?;
        Some(Self {
            state,
            snapshot: Arc::clone(snapshot),
            quick,
            has_errors,
            is_large,
            published: Mutex::default(),
        })
    }

    async fn finish(&self) {
        let mut slow = std::pin::pin!(self.slowly());
        let is_done = !self.is_large && timeout(WAIT_FOR_DEEP, &mut slow).await.is_ok();
        self.publish().await;
        if !is_done {
            slow.await;
        }
    }

    async fn slowly(&self) -> Option<()> {
        let session = &self.snapshot.session;
        if self.is_large {
            // Only going stale ends this wait early, and then the snapshot's memory is freed at once.
            timeout(LONG_PAUSE, self.snapshot.until_prepared())
                .await
                .err()?;
        }
        let turn = tokio::select! {
            turn = session.turn.lock() => turn,
            () = self.snapshot.until_prepared() => return None,
        };
        let has_errors = self.has_errors;
        fresh(&self.snapshot, move |snapshot| {
            snapshot.forget_earlier();
            ide::prepare(snapshot.analysis(), &snapshot.stale).ok()?;
            (!has_errors)
                .then(|| ide::test_results(snapshot.analysis(), &snapshot.stale))
                .map(drop)
        })
        .await;
        self.snapshot.mark_prepared();
        let _turn = (!has_errors).then_some(turn);
        if has_errors && locked(&session.standing).all().next().is_some() {
            sleep(GRACE).await;
        }
        let (verdict, _) = tokio::join!(self.deep_checks(), self.corpus_checks());
        self.report(json!({ "settled": true, "clark": verdict }))
            .await
    }

    /// Returns Clark's verdict, if the client wants it.
    async fn deep_checks(&self) -> Option<grammar_dsl::clark::Verdict> {
        let deep = fresh(&self.snapshot, |snapshot| {
            let found = snapshot
                .analysis()
                .diagnostics_of(Stage::Deep, &Settings::default(), &snapshot.stale)
                .ok()?;
            Some(
                snapshot
                    .deep_findings
                    .get_or_init(|| found)
                    .iter()
                    .map(|found| to_protocol(snapshot, found))
                    .collect(),
            )
        });
        let deep = deep.await;
        self.snapshot.stale.check().ok()?;
        locked(&self.snapshot.session.standing).deep = deep.unwrap_or_default();
        self.publish().await;
        self.state.peer().wants_status.then_some(())?;
        fresh(&self.snapshot, |snapshot| {
            ide::clark_verdict(snapshot.analysis(), &snapshot.stale).ok()
        })
        .await
    }

    async fn corpus_checks(&self) -> Option<()> {
        let (state, session) = (Arc::clone(&self.state), &self.snapshot.session);
        let (summary, findings) = fresh(&self.snapshot, move |snapshot| {
            let assessment = snapshot
                .session
                .corpus
                .assess(&state, snapshot, &snapshot.stale)
                .ok()?;
            let findings = assessment
                .iter()
                .flat_map(|found| found.findings(snapshot, state.settings()))
                .collect();
            Some((assessment.map(|found| found.summary()), findings))
        })
        .await?;
        let had_findings =
            !std::mem::replace(&mut locked(&session.standing).corpus, findings).is_empty();
        if session.corpus.set_summary(summary.clone()) {
            self.state.refresh_lenses();
        }
        (had_findings || summary.is_some()).then_some(())?;
        self.publish().await;
        self.report(json!({ "settled": false })).await
    }

    async fn publish(&self) {
        let Snapshot {
            uri,
            version,
            stale,
            session,
            ..
        } = &*self.snapshot;
        let all: Vec<lsp::Diagnostic> = self
            .quick
            .iter()
            .chain(locked(&session.standing).all())
            .cloned()
            .collect();
        let is_news = locked(&self.published).replace(all.clone()).as_ref() != Some(&all);
        if is_news && !stale.is_cancelled() {
            self.state
                .client
                .publish_diagnostics(uri.clone(), all, Some(*version))
                .await;
        }
    }

    async fn report(&self, mut status: Value) -> Option<()> {
        let Snapshot {
            uri,
            version,
            stale,
            session,
            ..
        } = &*self.snapshot;
        (self.state.peer().wants_status && !stale.is_cancelled()).then_some(())?;
        (status["uri"], status["version"]) = (json!(uri), json!(version));
        (status["has_errors"], status["corpus"]) =
            (json!(self.has_errors), json!(session.corpus.summary()));
        self.state.client.send_notification::<Status>(status).await;
        Some(())
    }
}
