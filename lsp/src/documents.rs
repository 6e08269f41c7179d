//! The open documents. An edit makes a new snapshot at once, and cancels work on the old one.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use grammar_dsl::diagnostics::{Diagnostic, Settings, Stage};
use grammar_dsl::document::Occurrence;
use grammar_dsl::{Analysis, Cancel, Document, Span};
use ropey::Rope;
use tokio::sync::Semaphore;
use tower_lsp::lsp_types::{self as lsp, Url};

use crate::corpus;
use crate::diagnostics::Standing;
use crate::features::tokens;
use crate::positions::{self, char_index};

/// What lasts from the opening of a document to its closing.
pub(crate) struct Session {
    /// Held during slow checks, so that those of many versions never pile up.
    pub(crate) turn: tokio::sync::Mutex<()>,
    pub(crate) standing: Mutex<Standing>,
    pub(crate) corpus: corpus::Tracker,
    pub(crate) tokens: Mutex<tokens::History>,
}

/// One version of one document.
pub(crate) struct Snapshot {
    pub(crate) uri: Url,
    pub(crate) version: i32,
    pub(crate) rope: Rope,
    pub(crate) session: Arc<Session>,
    /// Raised once this is no longer the current version.
    pub(crate) stale: Cancel,
    pub(crate) deep_findings: OnceLock<Vec<Diagnostic>>,
    quick_findings: OnceLock<Vec<Diagnostic>>,
    /// It has no permits: closing it releases all who wait.
    prepared: Semaphore,
    analysis: OnceLock<Arc<Analysis>>,
    /// The latest version that was parsed, from which this one is.
    earlier: Mutex<Option<Arc<Analysis>>>,
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Snapshot {
    fn new(uri: Url, version: i32, rope: Rope, session: Arc<Session>) -> Self {
        let (stale, quick_findings, deep_findings, analysis, earlier) = Default::default();
        let prepared = Semaphore::new(0);
        Self {
            uri,
            version,
            rope,
            session,
            stale,
            quick_findings,
            deep_findings,
            prepared,
            analysis,
            earlier,
        }
    }

    fn successor(&self, version: i32, rope: Rope) -> Self {
        let earlier = self
            .analysis
            .get()
            .cloned()
            .or_else(|| locked(&self.earlier).clone());
        Self {
            earlier: Mutex::new(earlier),
            ..Self::new(self.uri.clone(), version, rope, Arc::clone(&self.session))
        }
    }

    /// Parses on first use, so call it off the task that does I/O.
    pub(crate) fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| {
            let (text, earlier) = (String::from(&self.rope), locked(&self.earlier).clone());
            Arc::new(match earlier {
                Some(earlier) => Analysis::new(earlier.document().reparse(text)),
                None => Analysis::parse(text),
            })
        })
    }

    /// Freeing a large analysis takes milliseconds, so it is left until the quick findings are out.
    pub(crate) fn forget_earlier(&self) {
        let _earlier = locked(&self.earlier).take();
    }

    pub(crate) fn document(&self) -> &Document {
        self.analysis().document()
    }

    pub(crate) fn quick_findings(&self) -> &[Diagnostic] {
        let check = || {
            self.analysis()
                .diagnostics_of(Stage::Quick, &Settings::default(), &Cancel::new())
        };
        self.quick_findings
            .get_or_init(|| check().unwrap_or_default())
    }

    /// Waits until the expectations and the inline tests are worked out, or the snapshot is stale.
    pub(crate) async fn until_prepared(&self) {
        let _closed = self.prepared.acquire().await;
    }

    pub(crate) fn mark_prepared(&self) {
        self.prepared.close();
    }

    fn retire(&self) {
        self.stale.cancel();
        self.mark_prepared();
    }

    pub(crate) fn offset(&self, position: lsp::Position) -> usize {
        positions::offset(&self.rope, position)
    }

    pub(crate) fn span(&self, range: lsp::Range) -> Span {
        positions::span(&self.rope, range)
    }

    pub(crate) fn range(&self, span: Span) -> lsp::Range {
        positions::range(&self.rope, span)
    }

    pub(crate) fn location(&self, span: Span) -> lsp::Location {
        lsp::Location::new(self.uri.clone(), self.range(span))
    }

    pub(crate) fn occurrence_at(&self, position: lsp::Position) -> Option<Occurrence> {
        self.document().occurrence_at(self.offset(position))
    }
}

#[derive(Default)]
pub(crate) struct Documents(Mutex<HashMap<Url, Arc<Snapshot>>>);

impl Documents {
    pub(crate) fn get(&self, uri: &Url) -> Option<Arc<Snapshot>> {
        locked(&self.0).get(uri).cloned()
    }

    pub(crate) fn all(&self) -> Vec<Arc<Snapshot>> {
        let mut all: Vec<Arc<Snapshot>> = locked(&self.0).values().cloned().collect();
        all.sort_by(|a, b| a.uri.cmp(&b.uri));
        all
    }

    pub(crate) fn open(&self, uri: Url, version: i32, rope: Rope) -> Arc<Snapshot> {
        let (turn, standing, tokens) = Default::default();
        let session = Session {
            turn,
            standing,
            tokens,
            corpus: corpus::Tracker::new(rope.clone()),
        };
        self.set(Snapshot::new(uri, version, rope, Arc::new(session)))
    }

    pub(crate) fn change(
        &self,
        uri: &Url,
        version: i32,
        changes: &[lsp::TextDocumentContentChangeEvent],
    ) -> Option<Arc<Snapshot>> {
        let old = self.get(uri)?;
        let mut rope = old.rope.clone();
        for change in changes {
            let Some(range) = change.range else {
                rope = Rope::from_str(&change.text);
                continue;
            };
            let (from, to) = (char_index(&rope, range.start), char_index(&rope, range.end));
            let span = positions::span(&rope, range);
            let replaced = positions::range(&rope, span);
            rope.remove(from.min(to)..from.max(to));
            rope.insert(from.min(to), &change.text);
            let new_end = positions::position(&rope, span.start + change.text.len());
            locked(&old.session.standing).follow_edit(uri, replaced, new_end);
        }
        Some(self.set(old.successor(version, rope)))
    }

    /// The same text and analysis, to be checked again because something outside them has changed.
    pub(crate) fn renew(&self, old: &Snapshot) -> Arc<Snapshot> {
        self.set(Snapshot {
            analysis: old.analysis.clone(),
            ..old.successor(old.version, old.rope.clone())
        })
    }

    pub(crate) fn close(&self, uri: &Url) {
        locked(&self.0).remove(uri).inspect(|old| old.retire());
    }

    fn set(&self, snapshot: Snapshot) -> Arc<Snapshot> {
        let snapshot = Arc::new(snapshot);
        locked(&self.0)
            .insert(snapshot.uri.clone(), Arc::clone(&snapshot))
            .inspect(|old| old.retire());
        snapshot
    }
}
