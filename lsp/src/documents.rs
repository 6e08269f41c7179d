//! The open documents. An edit makes a new snapshot at once, and cancels work on the old one.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use grammar_dsl::diagnostics::Diagnostic;
use grammar_dsl::{Analysis, Cancel};
use ropey::Rope;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use crate::positions::char_index;

/// One version of one document.
pub(crate) struct Snapshot {
    pub(crate) uri: Url,
    pub(crate) version: i32,
    pub(crate) rope: Rope,
    /// Raised once this is no longer the current version.
    pub(crate) stale: Cancel,
    pub(crate) quick_findings: OnceLock<Vec<Diagnostic>>,
    pub(crate) deep_findings: OnceLock<Vec<Diagnostic>>,
    analysis: OnceLock<Arc<Analysis>>,
    /// The latest version that was parsed, until this one is.
    earlier: Mutex<Option<Arc<Analysis>>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Snapshot {
    /// Parses on first use, so call it off the task that does I/O.
    pub(crate) fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| {
            let (text, earlier) = (self.rope.to_string(), locked(&self.earlier).clone());
            let analysis = match earlier {
                Some(earlier) => Analysis::new(earlier.document().reparse(text)),
                None => Analysis::parse(text),
            };
            locked(&self.earlier).take();
            Arc::new(analysis)
        })
    }

    pub(crate) fn findings(&self) -> impl Iterator<Item = &Diagnostic> {
        [&self.quick_findings, &self.deep_findings].into_iter().filter_map(OnceLock::get).flatten()
    }
}

#[derive(Default)]
pub(crate) struct Documents(Mutex<HashMap<Url, Arc<Snapshot>>>);

impl Documents {
    pub(crate) fn get(&self, uri: &Url) -> Option<Arc<Snapshot>> {
        locked(&self.0).get(uri).cloned()
    }

    pub(crate) fn set(&self, uri: Url, version: i32, rope: Rope) -> Arc<Snapshot> {
        let earlier =
            self.close(&uri).and_then(|old| old.analysis.get().cloned().or_else(|| locked(&old.earlier).clone()));
        let (stale, quick_findings, deep_findings, analysis) = Default::default();
        let snapshot = Arc::new(Snapshot {
            uri,
            version,
            rope,
            stale,
            quick_findings,
            deep_findings,
            analysis,
            earlier: Mutex::new(earlier),
        });
        locked(&self.0).insert(snapshot.uri.clone(), Arc::clone(&snapshot));
        snapshot
    }

    pub(crate) fn change(
        &self,
        uri: Url,
        version: i32,
        changes: &[TextDocumentContentChangeEvent],
    ) -> Option<Arc<Snapshot>> {
        let mut rope = self.get(&uri)?.rope.clone();
        for change in changes {
            let ends = change.range.map(|range| (char_index(&rope, range.start), char_index(&rope, range.end)));
            let (from, to) = ends.unwrap_or((0, rope.len_chars()));
            rope.remove(from.min(to)..from.max(to));
            rope.insert(from.min(to), &change.text);
        }
        Some(self.set(uri, version, rope))
    }

    pub(crate) fn close(&self, uri: &Url) -> Option<Arc<Snapshot>> {
        locked(&self.0).remove(uri).inspect(|old| old.stale.cancel())
    }
}
