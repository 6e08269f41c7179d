//! Errors and messages for the client.

use std::fmt::Display;

use grammar_dsl::ide::RequestError;
use tower_lsp::jsonrpc::Error;

/// Some clients turn `[text](target)` in a message into a link, and messages quote the user's grammar.
pub(crate) fn without_links(message: impl Display) -> String {
    message.to_string().replace("](", "]\u{200b}(")
}

/// The request makes no sense, for this reason.
pub(crate) fn refusal(reason: impl Display) -> Error {
    Error::invalid_params(without_links(reason))
}

pub(crate) fn failure(error: RequestError) -> Error {
    match error {
        RequestError::Cancelled(_) => Error::content_modified(),
        _ => refusal(error),
    }
}
