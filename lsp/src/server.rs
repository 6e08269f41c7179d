//! The protocol's handlers. An edit is applied before any `.await`, so edits keep their order.

use std::sync::Arc;

use grammar_dsl::ide::{self, RequestError};
use ropey::Rope;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types as lsp;
use tower_lsp::{Client, LanguageServer};

use crate::diagnostics::check_and_publish;
use crate::documents::{Documents, Snapshot};
use crate::features::{self, GENERATE, GenerateRequest, PARSE, ParseRequest};

const MOST_SENTENCES: usize = 10_000;

pub(crate) struct Backend {
    client: Client,
    documents: Documents,
}

impl Backend {
    pub(crate) fn new(client: Client) -> Self {
        Self { client, documents: Documents::default() }
    }

    fn check(&self, snapshot: Arc<Snapshot>) {
        tokio::spawn(check_and_publish(self.client.clone(), snapshot));
    }

    /// Runs a query on the document as it is now, on another thread, where a panic costs only this
    /// request. `None` if the document is not open.
    async fn query<T: Send + 'static>(
        &self,
        uri: &lsp::Url,
        query: impl FnOnce(&Snapshot) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(snapshot) = self.documents.get(uri) else { return Ok(None) };
        tokio::task::spawn_blocking(move || Some(query(&snapshot))).await.map_err(|_| Error::internal_error())
    }

    /// Like a query, but a command that has no answer is an error.
    async fn command<T: Send + 'static>(
        &self,
        uri: &lsp::Url,
        run: impl FnOnce(&Snapshot) -> std::result::Result<T, RequestError> + Send + 'static,
    ) -> Result<T> {
        let answer = self.query(uri, run).await?.ok_or_else(|| Error::invalid_params(format!("{uri} is not open")))?;
        answer.map_err(|error| Error::invalid_params(error.to_string()))
    }

    async fn parse(&self, argument: Value) -> Result<Value> {
        let ParseRequest { uri, sentence } = read_argument(argument)?;
        Ok(json!(self.command(&uri, move |snapshot| ide::parse(snapshot.analysis(), &sentence)).await?))
    }

    async fn generate(&self, argument: Value) -> Result<Value> {
        let request: GenerateRequest = read_argument(argument)?;
        if request.count.is_some_and(|count| count > MOST_SENTENCES) {
            return Err(Error::invalid_params(format!(
                "count is at most {MOST_SENTENCES}; `pcfg generate` has no limit"
            )));
        }
        let (uri, show) = (request.uri.clone(), request.show);
        let generated = self.command(&uri, move |snapshot| features::generate(snapshot, &request)).await?;
        if show {
            // Some clients turn [text](target) in a message into a link.
            let lines: Vec<String> =
                generated.sentences.iter().map(|sentence| sentence.text.replace("](", "]\u{200b}(")).collect();
            self.client.show_message(lsp::MessageType::INFO, lines.join("\n")).await;
        }
        Ok(json!(generated))
    }
}

fn read_argument<T: DeserializeOwned>(argument: Value) -> Result<T> {
    serde_json::from_value(argument).map_err(|error| Error::invalid_params(format!("the command's argument: {error}")))
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, _: lsp::InitializeParams) -> Result<lsp::InitializeResult> {
        let capabilities = lsp::ServerCapabilities {
            text_document_sync: Some(lsp::TextDocumentSyncKind::INCREMENTAL.into()),
            hover_provider: Some(true.into()),
            document_formatting_provider: Some(lsp::OneOf::Left(true)),
            code_action_provider: Some(true.into()),
            code_lens_provider: Some(lsp::CodeLensOptions { resolve_provider: Some(false) }),
            execute_command_provider: Some(lsp::ExecuteCommandOptions {
                commands: vec![GENERATE.to_owned(), PARSE.to_owned()],
                ..Default::default()
            }),
            ..lsp::ServerCapabilities::default()
        };
        let server_info =
            lsp::ServerInfo { name: "pcfg".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(lsp::InitializeResult { capabilities, server_info: Some(server_info) })
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: lsp::DidOpenTextDocumentParams) {
        let lsp::TextDocumentItem { uri, version, text, .. } = params.text_document;
        self.check(self.documents.set(uri, version, Rope::from(text)));
    }

    async fn did_change(&self, params: lsp::DidChangeTextDocumentParams) {
        let lsp::VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        if let Some(snapshot) = self.documents.change(uri, version, &params.content_changes) {
            self.check(snapshot);
        }
    }

    async fn did_close(&self, params: lsp::DidCloseTextDocumentParams) {
        self.documents.close(&params.text_document.uri);
        self.client.publish_diagnostics(params.text_document.uri, Vec::new(), None).await;
    }

    async fn hover(&self, params: lsp::HoverParams) -> Result<Option<lsp::Hover>> {
        let lsp::TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        Ok(self.query(&text_document.uri, move |snapshot| features::hover(snapshot, position)).await?.flatten())
    }

    async fn formatting(&self, params: lsp::DocumentFormattingParams) -> Result<Option<Vec<lsp::TextEdit>>> {
        self.query(&params.text_document.uri, features::formatting).await
    }

    async fn code_lens(&self, params: lsp::CodeLensParams) -> Result<Option<Vec<lsp::CodeLens>>> {
        self.query(&params.text_document.uri, features::code_lenses).await
    }

    async fn code_action(&self, params: lsp::CodeActionParams) -> Result<Option<lsp::CodeActionResponse>> {
        self.query(&params.text_document.uri, move |snapshot| features::quick_fixes(snapshot, params.range)).await
    }

    async fn execute_command(&self, params: lsp::ExecuteCommandParams) -> Result<Option<Value>> {
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        match params.command.as_str() {
            GENERATE => self.generate(argument).await.map(Some),
            PARSE => self.parse(argument).await.map(Some),
            other => Err(Error::invalid_params(format!("there is no command {other}"))),
        }
    }
}
