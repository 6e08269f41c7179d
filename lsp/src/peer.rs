//! What the client said when it started.
//!
//! It is kept as JSON. The types of `lsp_types` refuse values that they do not know, and the protocol
//! lets any client send such values.

use std::path::PathBuf;

use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types as lsp;

/// Parameters of `initialize` that always fit their type, and carry the real ones to its handler.
pub(crate) fn wrapped(params: Value) -> Value {
    json!({ "capabilities": {}, "initializationOptions": params })
}

pub(crate) fn unwrapped(params: lsp::InitializeParams) -> Value {
    params.initialization_options.unwrap_or_default()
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
    pub(crate) fn new(params: &Value) -> Self {
        let options = &params["initializationOptions"];
        Self {
            capabilities: params["capabilities"].clone(),
            is_untrusted: options["trusted"] == false,
            wants_status: options["status"] == true,
        }
    }

    /// The capability at this JSON pointer, or null.
    pub(crate) fn capability(&self, pointer: &str) -> &Value {
        self.capabilities.pointer(pointer).unwrap_or(&Value::Null)
    }

    pub(crate) fn can(&self, pointer: &str) -> bool {
        *self.capability(pointer) == true
    }

    /// The items of a capability that is a list.
    pub(crate) fn list(&self, pointer: &str) -> &[Value] {
        match self.capability(pointer) {
            Value::Array(items) => items,
            _ => &[],
        }
    }

    pub(crate) fn lists(&self, pointer: &str, item: impl Serialize) -> bool {
        self.list(pointer).contains(&json!(item))
    }

    /// The formats are in the client's order of preference.
    pub(crate) fn prefers_markdown(&self) -> bool {
        let mut formats = self.list("/textDocument/hover/contentFormat").iter();
        let first_known = formats.find(|&format| format == "markdown" || format == "plaintext");
        first_known.is_some_and(|format| format == "markdown")
    }

    /// Without this, a code action can only be a command.
    pub(crate) fn takes_action_literals(&self) -> bool {
        let support = self.capability("/textDocument/codeAction/codeActionLiteralSupport");
        support.is_object()
    }

    /// Whether it asks for a code action's edit later, and then sends the action's `data` back.
    pub(crate) fn resolves_edits(&self) -> bool {
        self.takes_action_literals()
            && self.can("/textDocument/codeAction/dataSupport")
            && self.lists("/textDocument/codeAction/resolveSupport/properties", "edit")
    }
}

/// The workspace's folders, from the newest of the three fields that the client has.
pub(crate) fn folders_of(params: &Value) -> Vec<PathBuf> {
    let path = |uri: &Value| path_of(&uri.as_str()?.parse().ok()?);
    if let Some(folders) = params["workspaceFolders"].as_array() {
        let uris = folders.iter().map(|folder| &folder["uri"]);
        return uris.filter_map(path).collect();
    }
    if params["rootUri"].is_string() {
        return Vec::from_iter(path(&params["rootUri"]));
    }
    let root = params["rootPath"].as_str().map(PathBuf::from);
    Vec::from_iter(root.filter(|root| root.is_absolute()))
}

/// The path of a `file:` address.
pub(crate) fn path_of(uri: &lsp::Url) -> Option<PathBuf> {
    if uri.scheme() != "file" {
        return None;
    }
    uri.to_file_path().ok()
}
