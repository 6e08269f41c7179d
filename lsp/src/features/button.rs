//! The command behind a lens or a code action.

use serde_json::{Value, json};
use tower_lsp::lsp_types as lsp;

use crate::documents::Snapshot;

/// Runs the named command on this document. Clients drop its result, so it asks for a message.
pub(super) fn command(
    snapshot: &Snapshot,
    title: &str,
    name: &str,
    mut argument: Value,
) -> lsp::Command {
    argument["uri"] = json!(snapshot.uri);
    argument["show"] = json!(true);
    lsp::Command::new(title.to_owned(), name.to_owned(), Some(vec![argument]))
}
