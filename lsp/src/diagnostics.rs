//! Checks a snapshot off the I/O task, and publishes the findings unless it has gone stale.

use std::sync::Arc;
use std::time::Duration;

use grammar_dsl::diagnostics::{Code, Diagnostic, Settings, Severity, Stage};
use tokio::task::spawn_blocking;
use tokio::time::{sleep, timeout};
use tower_lsp::Client;
use tower_lsp::lsp_types as lsp;

use crate::documents::Snapshot;
use crate::positions::range;

/// Key presses closer than this are checked as one.
const TYPING_PAUSE: Duration = Duration::from_millis(15);
/// Deep findings that come within this are published with the quick ones, so that nothing flickers.
const WAIT_FOR_DEEP: Duration = Duration::from_millis(40);

pub(crate) async fn check_and_publish(client: Client, snapshot: Arc<Snapshot>) {
    sleep(TYPING_PAUSE).await;
    let check = |stage: Stage| {
        let snapshot = Arc::clone(&snapshot);
        spawn_blocking(move || check(&snapshot, stage))
    };
    let publish = async |findings: Option<Vec<lsp::Diagnostic>>| {
        if let Some(findings) = findings.filter(|_| !snapshot.stale.is_cancelled()) {
            client.publish_diagnostics(snapshot.uri.clone(), findings, Some(snapshot.version)).await;
        }
    };
    let quick = check(Stage::Quick).await.ok().flatten();
    let mut deep = check(Stage::Deep);
    match timeout(WAIT_FOR_DEEP, &mut deep).await {
        Ok(all) => publish(all.ok().flatten().or(quick)).await,
        Err(_) => {
            publish(quick).await;
            publish(deep.await.ok().flatten()).await;
        }
    }
}

/// All findings up to this stage, or `None` if the snapshot is stale.
fn check(snapshot: &Snapshot, stage: Stage) -> Option<Vec<lsp::Diagnostic>> {
    snapshot.stale.check().ok()?;
    let found = snapshot.analysis().diagnostics_of(stage, &Settings::default(), &snapshot.stale).ok()?;
    if stage == Stage::Quick { &snapshot.quick_findings } else { &snapshot.deep_findings }.get_or_init(|| found);
    Some(snapshot.findings().map(|finding| to_protocol(snapshot, finding)).collect())
}

pub(crate) fn to_protocol(snapshot: &Snapshot, finding: &Diagnostic) -> lsp::Diagnostic {
    let related = finding.related.iter().map(|related| lsp::DiagnosticRelatedInformation {
        location: lsp::Location::new(snapshot.uri.clone(), range(&snapshot.rope, related.span)),
        message: related.message.clone(),
    });
    let lines = std::iter::once(&finding.message).chain(&finding.notes);
    lsp::Diagnostic {
        range: range(&snapshot.rope, finding.span),
        severity: Some(match finding.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            _ => lsp::DiagnosticSeverity::INFORMATION,
        }),
        code: Some(lsp::NumberOrString::String(finding.code.name().to_owned())),
        source: Some("pcfg".to_owned()),
        message: lines.map(String::as_str).collect::<Vec<&str>>().join("\n"),
        related_information: Some(related.collect()),
        tags: (finding.code == Code::Unreachable).then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        ..lsp::Diagnostic::default()
    }
}
