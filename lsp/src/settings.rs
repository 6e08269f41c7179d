//! What the client said when it started, and the user's settings, which may change at any time.

use std::path::PathBuf;

use serde_json::{Value, json};
use tower_lsp::lsp_types as lsp;

/// The settings under `pcfg`. Each is on unless it is `false`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) implied_probabilities: bool,
    pub(crate) expected_counts: bool,
    pub(crate) uses_lens: bool,
    pub(crate) generate_lens: bool,
    pub(crate) test_lens: bool,
    pub(crate) corpus_lens: bool,
    pub(crate) dim_unused_rules: bool,
}

impl Settings {
    /// Reads the section `pcfg`, or an object that holds it.
    pub(crate) fn read(value: &Value) -> Self {
        let section = value.get("pcfg").unwrap_or(value);
        let is_on = |group: &str, name: &str| section[group][name] != false;
        Self {
            implied_probabilities: is_on("inlayHints", "impliedProbabilities"),
            expected_counts: is_on("inlayHints", "expectedCounts"),
            uses_lens: is_on("codeLens", "uses"),
            generate_lens: is_on("codeLens", "generate"),
            test_lens: is_on("codeLens", "tests"),
            corpus_lens: is_on("codeLens", "corpus"),
            dim_unused_rules: is_on("corpus", "dimUnusedRules"),
        }
    }
}

/// What the client can do, and what it allows.
#[derive(Debug, Default)]
pub(crate) struct Peer {
    capabilities: Value,
    /// This is no setting, since a workspace can change the settings.
    pub(crate) is_untrusted: bool,
    /// Whether it wants the notification `pcfg/status`.
    pub(crate) wants_status: bool,
}

impl Peer {
    pub(crate) fn new(params: &lsp::InitializeParams) -> Self {
        let options = params
            .initialization_options
            .as_ref()
            .unwrap_or(&Value::Null);
        Self {
            capabilities: json!(params.capabilities),
            is_untrusted: options["trusted"] == false,
            wants_status: options["status"] == true,
        }
    }

    /// Whether the capability at this JSON pointer is `true`.
    pub(crate) fn can(&self, pointer: &str) -> bool {
        self.capabilities.pointer(pointer) == Some(&Value::Bool(true))
    }

    pub(crate) fn resolves_edits(&self) -> bool {
        let properties = self
            .capabilities
            .pointer("/textDocument/codeAction/resolveSupport/properties");
        properties
            .and_then(Value::as_array)
            .is_some_and(|properties| properties.contains(&json!("edit")))
    }
}

pub(crate) fn folders_of(params: &lsp::InitializeParams) -> Vec<PathBuf> {
    match &params.workspace_folders {
        Some(folders) => folders
            .iter()
            .filter_map(|folder| path_of(&folder.uri))
            .collect(),
        None => params.root_uri.iter().filter_map(path_of).collect(),
    }
}

/// The path of a `file:` address.
pub(crate) fn path_of(uri: &lsp::Url) -> Option<PathBuf> {
    if uri.scheme() != "file" {
        return None;
    }
    uri.to_file_path().ok()
}
