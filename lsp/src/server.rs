//! The protocol's handlers. An edit is applied before any `.await`, so edits keep their order.

use std::sync::Arc;

use grammar_dsl::{Cancel, ide};
use ropey::Rope;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, request};
use tower_lsp::{Client, LanguageServer};

use crate::documents::{Snapshot, locked};
use crate::features::{actions, annotations, navigation, symbols, text, tokens};
use crate::settings::{Peer, Settings, folders_of, path_of};
use crate::state::{CancelOnDrop, State, failure, off_task};
use crate::{capabilities, checking, commands};

pub(crate) struct Backend(pub(crate) Arc<State>);

impl Backend {
    pub(crate) fn new(client: Client) -> Self {
        Self(Arc::new(State::new(client)))
    }

    pub(crate) async fn cancel_progress(&self, params: lsp::WorkDoneProgressCancelParams) {
        locked(&self.0.jobs)
            .get(&params.token)
            .inspect(|job| job.cancel());
    }

    /// A query about one place.
    async fn at<T: Send + 'static>(
        &self,
        place: lsp::TextDocumentPositionParams,
        query: impl FnOnce(&Snapshot, lsp::Position) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.0
            .query(&place.text_document.uri, move |snapshot| {
                query(snapshot, place.position)
            })
            .await
    }

    fn check_corpora_again(&self) {
        for snapshot in self
            .0
            .documents
            .all()
            .iter()
            .filter(|snapshot| snapshot.session.corpus.summary().is_some())
        {
            checking::start(&self.0, self.0.documents.renew(snapshot));
        }
    }

    fn configure(&self, value: &Value) {
        let settings = Settings::read(value);
        let earlier = std::mem::replace(&mut *locked(&self.0.settings), settings);
        if earlier == settings {
            return;
        }
        self.0.refresh_lenses();
        if self.0.peer().can("/workspace/inlayHint/refreshSupport") {
            drop(self.0.ask::<request::InlayHintRefreshRequest>(()));
        }
        if earlier.dim_unused_rules != settings.dim_unused_rules {
            self.check_corpora_again();
        }
    }

    async fn fetch_settings(&self) {
        if self.0.peer().can("/workspace/configuration") {
            let items = vec![lsp::ConfigurationItem {
                scope_uri: None,
                section: Some("pcfg".to_owned()),
            }];
            let sections = self
                .0
                .ask::<request::WorkspaceConfiguration>(lsp::ConfigurationParams { items })
                .await;
            sections
                .iter()
                .flatten()
                .filter(|section| section.is_object())
                .for_each(|section| self.configure(section));
        }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: lsp::InitializeParams) -> Result<lsp::InitializeResult> {
        self.0.peer.get_or_init(|| Peer::new(&params));
        *locked(&self.0.folders) = folders_of(&params);
        *locked(&self.0.settings) =
            Settings::read(&params.initialization_options.unwrap_or_default());
        let server_info = lsp::ServerInfo {
            name: "pcfg".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        };
        Ok(lsp::InitializeResult {
            capabilities: capabilities::capabilities(),
            server_info: Some(server_info),
        })
    }

    async fn initialized(&self, _: lsp::InitializedParams) {
        self.fetch_settings().await;
    }

    async fn shutdown(&self) -> Result<()> {
        locked(&self.0.jobs).values().for_each(Cancel::cancel);
        Ok(())
    }

    async fn did_change_configuration(&self, params: lsp::DidChangeConfigurationParams) {
        if params
            .settings
            .as_object()
            .is_some_and(|settings| !settings.is_empty())
        {
            self.configure(&params.settings);
        } else {
            self.fetch_settings().await;
        }
    }

    async fn did_change_workspace_folders(&self, params: lsp::DidChangeWorkspaceFoldersParams) {
        let lsp::WorkspaceFoldersChangeEvent { added, removed } = params.event;
        let mut folders = locked(&self.0.folders);
        folders.retain(|folder| {
            removed
                .iter()
                .all(|gone| path_of(&gone.uri).as_ref() != Some(folder))
        });
        folders.extend(added.iter().filter_map(|folder| path_of(&folder.uri)));
        self.check_corpora_again();
    }

    async fn did_change_watched_files(&self, _: lsp::DidChangeWatchedFilesParams) {
        self.0
            .documents
            .all()
            .iter()
            .for_each(|snapshot| snapshot.session.corpus.forget_sentences());
        self.check_corpora_again();
    }

    async fn did_open(&self, params: lsp::DidOpenTextDocumentParams) {
        let lsp::TextDocumentItem {
            uri, version, text, ..
        } = params.text_document;
        checking::start(
            &self.0,
            self.0.documents.open(uri, version, Rope::from(text)),
        );
    }

    async fn did_change(&self, params: lsp::DidChangeTextDocumentParams) {
        let lsp::VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        if let Some(snapshot) = self
            .0
            .documents
            .change(&uri, version, &params.content_changes)
        {
            checking::start(&self.0, snapshot);
        }
    }

    async fn did_save(&self, params: lsp::DidSaveTextDocumentParams) {
        if let Some(snapshot) = self.0.documents.get(&params.text_document.uri) {
            snapshot.session.corpus.mark_saved(snapshot.rope.clone());
            checking::start(&self.0, self.0.documents.renew(&snapshot));
        }
    }

    async fn did_close(&self, params: lsp::DidCloseTextDocumentParams) {
        self.0.documents.close(&params.text_document.uri);
        self.0
            .client
            .publish_diagnostics(params.text_document.uri, Vec::new(), None)
            .await;
    }

    async fn hover(&self, params: lsp::HoverParams) -> Result<Option<lsp::Hover>> {
        self.at(params.text_document_position_params, text::hover)
            .await
    }

    async fn completion(
        &self,
        params: lsp::CompletionParams,
    ) -> Result<Option<lsp::CompletionResponse>> {
        self.at(params.text_document_position, text::completion)
            .await
    }

    async fn formatting(
        &self,
        params: lsp::DocumentFormattingParams,
    ) -> Result<Option<Vec<lsp::TextEdit>>> {
        self.0
            .query(&params.text_document.uri, |snapshot| {
                Some(text::formatting(snapshot, None))
            })
            .await
    }

    async fn range_formatting(
        &self,
        params: lsp::DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<lsp::TextEdit>>> {
        self.0
            .query(&params.text_document.uri, move |snapshot| {
                Some(text::formatting(snapshot, Some(params.range)))
            })
            .await
    }

    async fn folding_range(
        &self,
        params: lsp::FoldingRangeParams,
    ) -> Result<Option<Vec<lsp::FoldingRange>>> {
        self.0
            .patient_query(&params.text_document.uri, text::folds)
            .await
    }

    async fn selection_range(
        &self,
        params: lsp::SelectionRangeParams,
    ) -> Result<Option<Vec<lsp::SelectionRange>>> {
        self.0
            .query(&params.text_document.uri, move |snapshot| {
                Some(text::selections(snapshot, &params.positions))
            })
            .await
    }

    async fn document_link(
        &self,
        params: lsp::DocumentLinkParams,
    ) -> Result<Option<Vec<lsp::DocumentLink>>> {
        let state = Arc::clone(&self.0);
        self.0
            .query(&params.text_document.uri, move |snapshot| {
                Some(Vec::from_iter(text::link(&state, snapshot)))
            })
            .await
    }

    async fn goto_definition(
        &self,
        params: lsp::GotoDefinitionParams,
    ) -> Result<Option<lsp::GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::definition)
            .await
    }

    async fn references(&self, params: lsp::ReferenceParams) -> Result<Option<Vec<lsp::Location>>> {
        self.at(params.text_document_position, move |snapshot, position| {
            let symbol = snapshot.occurrence_at(position)?.symbol;
            Some(navigation::references(
                snapshot,
                symbol,
                params.context.include_declaration,
            ))
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: lsp::DocumentHighlightParams,
    ) -> Result<Option<Vec<lsp::DocumentHighlight>>> {
        self.at(params.text_document_position_params, navigation::highlights)
            .await
    }

    async fn prepare_rename(
        &self,
        params: lsp::TextDocumentPositionParams,
    ) -> Result<Option<lsp::PrepareRenameResponse>> {
        self.at(params, navigation::prepare_rename).await
    }

    async fn rename(&self, params: lsp::RenameParams) -> Result<Option<lsp::WorkspaceEdit>> {
        let state = Arc::clone(&self.0);
        let edit = self.at(params.text_document_position, move |snapshot, position| {
            let edits = ide::rename(
                snapshot.analysis(),
                snapshot.offset(position),
                &params.new_name,
            );
            Some(edits.map(|edits| state.workspace_edit(snapshot, edits)))
        });
        edit.await?.transpose().map_err(failure)
    }

    async fn document_symbol(
        &self,
        params: lsp::DocumentSymbolParams,
    ) -> Result<Option<lsp::DocumentSymbolResponse>> {
        let is_nested = self
            .0
            .peer()
            .can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport");
        self.0
            .patient_query(&params.text_document.uri, move |snapshot| {
                symbols::outline(snapshot, is_nested)
            })
            .await
    }

    async fn symbol(
        &self,
        params: lsp::WorkspaceSymbolParams,
    ) -> Result<Option<Vec<lsp::SymbolInformation>>> {
        let (open, folders, cancel) = (
            self.0.documents.all(),
            locked(&self.0.folders).clone(),
            Cancel::new(),
        );
        let _guard = CancelOnDrop(cancel.clone());
        off_task(move || Some(symbols::search(&open, folders, &params.query, &cancel))).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: lsp::CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<lsp::CallHierarchyItem>>> {
        self.at(
            params.text_document_position_params,
            navigation::hierarchy_root,
        )
        .await
    }

    async fn incoming_calls(
        &self,
        params: lsp::CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<lsp::CallHierarchyIncomingCall>>> {
        let calls = self.0.query(&params.item.uri, move |snapshot| {
            navigation::calls(snapshot, &params.item.name, ide::callers)
        });
        let call = |(from, from_ranges): navigation::Call| lsp::CallHierarchyIncomingCall {
            from,
            from_ranges,
        };
        Ok(calls
            .await?
            .map(|calls| calls.into_iter().map(call).collect()))
    }

    async fn outgoing_calls(
        &self,
        params: lsp::CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<lsp::CallHierarchyOutgoingCall>>> {
        let calls = self.0.query(&params.item.uri, move |snapshot| {
            navigation::calls(snapshot, &params.item.name, ide::callees)
        });
        let call = |(to, from_ranges): navigation::Call| lsp::CallHierarchyOutgoingCall {
            to,
            from_ranges,
        };
        Ok(calls
            .await?
            .map(|calls| calls.into_iter().map(call).collect()))
    }

    async fn semantic_tokens_full(
        &self,
        params: lsp::SemanticTokensParams,
    ) -> Result<Option<lsp::SemanticTokensResult>> {
        self.0
            .patient_query(&params.text_document.uri, |snapshot| {
                tokens::full(snapshot, None).0.into()
            })
            .await
    }

    async fn semantic_tokens_full_delta(
        &self,
        params: lsp::SemanticTokensDeltaParams,
    ) -> Result<Option<lsp::SemanticTokensFullDeltaResult>> {
        self.0
            .patient_query(&params.text_document.uri, move |snapshot| {
                tokens::delta(snapshot, &params.previous_result_id)
            })
            .await
    }

    async fn semantic_tokens_range(
        &self,
        params: lsp::SemanticTokensRangeParams,
    ) -> Result<Option<lsp::SemanticTokensRangeResult>> {
        self.0
            .query(&params.text_document.uri, move |snapshot| {
                Some(tokens::encode(snapshot, Some(params.range)).into())
            })
            .await
    }

    async fn inlay_hint(
        &self,
        params: lsp::InlayHintParams,
    ) -> Result<Option<Vec<lsp::InlayHint>>> {
        let settings = self.0.settings();
        self.0
            .patient_query(&params.text_document.uri, move |snapshot| {
                annotations::hints(snapshot, params.range, settings)
            })
            .await
    }

    async fn code_lens(&self, params: lsp::CodeLensParams) -> Result<Option<Vec<lsp::CodeLens>>> {
        let settings = self.0.settings();
        self.0
            .patient_query(&params.text_document.uri, move |snapshot| {
                annotations::lenses(snapshot, settings)
            })
            .await
    }

    async fn code_action(
        &self,
        params: lsp::CodeActionParams,
    ) -> Result<Option<lsp::CodeActionResponse>> {
        let (state, only) = (Arc::clone(&self.0), params.context.only);
        self.0
            .query(&params.text_document.uri, move |snapshot| {
                Some(actions::offered(&state, snapshot, params.range, only))
            })
            .await
    }

    async fn code_action_resolve(&self, mut action: lsp::CodeAction) -> Result<lsp::CodeAction> {
        let Some(place) = actions::Place::of(&action) else {
            return Ok(action);
        };
        let (state, title) = (Arc::clone(&self.0), action.title.clone());
        let uri = place.uri.clone();
        let edit = self
            .0
            .query(&uri, move |snapshot| {
                actions::resolve(&state, snapshot, &place, &title)
            })
            .await?;
        action.edit = Some(edit.ok_or_else(Error::content_modified)?);
        Ok(action)
    }

    async fn execute_command(&self, params: lsp::ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.0, params).await.map(Some)
    }
}
