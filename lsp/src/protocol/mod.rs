//! What the server says beyond the standard protocol. docs/editor.md describes it for other clients.

pub(crate) mod names;
pub(crate) mod replies;
#[cfg(test)]
mod typescript;
