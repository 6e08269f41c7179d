//! What all handlers share, and the ways to run a query on a document.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

use grammar_dsl::ide::RequestError;
use grammar_dsl::{Cancel, Edit};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, request};

use crate::corpus::{Watch, Workspace};
use crate::documents::{Documents, Snapshot};
use crate::errors::{failure, refusal, without_links};
use crate::lock::locked;
use crate::peer::Peer;
use crate::positions::text_edits;
use crate::settings::{Configuration, Settings};
use crate::threads::{CancelOnDrop, off_task};

/// What the client was last asked to watch, and the id of that registration.
#[derive(Default)]
pub(crate) struct Watched {
    pub(crate) watches: BTreeSet<Watch>,
    pub(crate) id: Option<String>,
}

pub(crate) struct State {
    pub(crate) client: Client,
    pub(crate) documents: Documents,
    pub(crate) configuration: Mutex<Configuration>,
    pub(crate) watched: Mutex<Watched>,
    pub(crate) folders: Mutex<Vec<PathBuf>>,
    /// The jobs that show progress.
    pub(crate) jobs: Mutex<HashMap<lsp::ProgressToken, Cancel>>,
    pub(crate) peer: OnceLock<Peer>,
}

impl State {
    pub(crate) fn new(client: Client) -> Self {
        Self {
            client,
            documents: Documents::default(),
            configuration: Mutex::default(),
            watched: Mutex::default(),
            folders: Mutex::default(),
            jobs: Mutex::default(),
            peer: OnceLock::new(),
        }
    }

    pub(crate) fn peer(&self) -> &Peer {
        self.peer.get_or_init(Peer::default)
    }

    pub(crate) fn settings(&self) -> Settings {
        locked(&self.configuration).current
    }

    pub(crate) fn workspace(&self) -> Workspace {
        Workspace {
            folders: locked(&self.folders).clone(),
            is_untrusted: self.peer().is_untrusted,
        }
    }

    pub(crate) fn snapshot(&self, uri: &lsp::Url) -> Result<Arc<Snapshot>> {
        self.documents
            .get(uri)
            .ok_or_else(|| refusal(format_args!("{uri} is not open")))
    }

    /// Runs a query on the document as it is now. `None` if the document is not open.
    pub(crate) async fn query<T: Send + 'static>(
        &self,
        uri: &lsp::Url,
        query: impl FnOnce(&Snapshot) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(snapshot) = self.documents.get(uri) else {
            return Ok(None);
        };
        off_task(move || query(&snapshot)).await
    }

    /// A query that clients repeat at every key press. On a large grammar it waits for a pause in typing.
    pub(crate) async fn query_after_pause<T: Send + 'static>(
        &self,
        uri: &lsp::Url,
        query: impl FnOnce(&Snapshot) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        while let Some(snapshot) = self.documents.get(uri) {
            snapshot.until_prepared().await;
            if !snapshot.stale.is_cancelled() {
                return off_task(move || Some(query(&snapshot))).await;
            }
            // One that was only renewed has a successor with the same text.
            if !self.is_current(&snapshot) {
                return Err(Error::content_modified());
            }
        }
        Ok(None)
    }

    /// Like a query, but having no answer is an error. The flag is raised if the client cancels.
    pub(crate) async fn command<T: Send + 'static>(
        &self,
        uri: &lsp::Url,
        run: impl FnOnce(&Snapshot, &Cancel) -> std::result::Result<T, RequestError> + Send + 'static,
    ) -> Result<T> {
        let snapshot = self.snapshot(uri)?;
        let cancel = Cancel::new();
        let _guard = CancelOnDrop(cancel.clone());
        off_task(move || {
            cancel.check()?;
            run(&snapshot, &cancel)
        })
        .await?
        .map_err(failure)
    }

    /// Whether the document is still open, with this text.
    pub(crate) fn is_current(&self, snapshot: &Snapshot) -> bool {
        let now = self.documents.get(&snapshot.uri);
        now.is_some_and(|now| {
            now.version == snapshot.version && Arc::ptr_eq(&now.session, &snapshot.session)
        })
    }

    /// Sends a request from a task of its own, since tower-lsp panics at the reply to a dropped one.
    /// It is sent even if the returned future is dropped.
    pub(crate) fn ask<R: request::Request>(
        &self,
        params: R::Params,
    ) -> impl Future<Output = Option<R::Result>> + use<R>
    where
        R::Params: Send + 'static,
        R::Result: Send + 'static,
    {
        let client = self.client.clone();
        let reply = tokio::spawn(async move { client.send_request::<R>(params).await.ok() });
        async { reply.await.ok().flatten() }
    }

    /// Asks the client to fetch lenses again.
    pub(crate) fn refresh_lenses(&self) {
        if self.peer().can("/workspace/codeLens/refreshSupport") {
            drop(self.ask::<request::CodeLensRefresh>(()));
        }
    }

    pub(crate) async fn tell(&self, message: impl Display) {
        self.client
            .show_message(lsp::MessageType::INFO, without_links(message))
            .await;
    }

    /// One undoable change. Where the client allows, it names the version that it is for.
    pub(crate) fn workspace_edit(
        &self,
        snapshot: &Snapshot,
        edits: Vec<Edit>,
    ) -> lsp::WorkspaceEdit {
        let uri = snapshot.uri.clone();
        let edits = text_edits(&snapshot.rope, edits);
        if !self.peer().can("/workspace/workspaceEdit/documentChanges") {
            return lsp::WorkspaceEdit::new(HashMap::from([(uri, edits)]));
        }
        let change = lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier::new(uri, snapshot.version),
            edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
        };
        lsp::WorkspaceEdit {
            document_changes: Some(lsp::DocumentChanges::Edits(vec![change])),
            ..Default::default()
        }
    }
}
