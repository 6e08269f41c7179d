//! What every command takes and gives.

use grammar_dsl::NonterminalId;
use grammar_dsl::ide::{self, RequestError};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::{jsonrpc, lsp_types as lsp};

use crate::documents::Snapshot;
use crate::errors::refusal;
use crate::positions::with_ranges;

pub(super) const NO_CORPUS: &str =
    "the grammar names no corpus; add a line like `#@corpus sentences.txt`";

/// A command's argument, from which each handler reads the fields that it takes.
pub(super) struct Argument(Value);

impl Argument {
    pub(super) fn first_of(arguments: Vec<Value>) -> Self {
        Self(arguments.into_iter().next().unwrap_or_default())
    }

    pub(super) fn read<T: DeserializeOwned>(&self) -> jsonrpc::Result<T> {
        T::deserialize(&self.0)
            .map_err(|error| refusal(format_args!("the command's argument: {error}")))
    }

    /// Whether the result should also be shown to the user.
    pub(super) fn asks_to_show(&self) -> bool {
        self.0["show"] == true
    }
}

/// The fields that say what a command is about.
#[derive(Clone, Debug, Deserialize)]
pub(super) struct Target {
    pub(super) uri: lsp::Url,
    pub(super) symbol: Option<String>,
    /// Without a symbol, the caret chooses one.
    position: Option<lsp::Position>,
}

impl Target {
    pub(super) fn caret(&self, snapshot: &Snapshot) -> Option<usize> {
        self.position.map(|position| snapshot.offset(position))
    }

    /// The named nonterminal, or the one at the caret, or the start symbol.
    pub(super) fn nonterminal(&self, snapshot: &Snapshot) -> Result<NonterminalId, RequestError> {
        match (&self.symbol, self.caret(snapshot)) {
            (Some(name), _) => ide::nonterminal(snapshot.analysis(), name),
            (None, Some(caret)) => Ok(ide::symbol_at(snapshot.document(), caret)),
            (None, None) => Ok(snapshot.grammar().start()),
        }
    }
}

/// A command's result, and the same in words.
pub(super) struct Answer {
    pub(super) result: Value,
    pub(super) message: String,
}

impl Answer {
    pub(super) fn new(result: &impl Serialize) -> Self {
        Self {
            result: json!(result),
            message: String::new(),
        }
    }

    /// For a result that holds spans of the snapshot's text.
    pub(super) fn with_ranges(snapshot: &Snapshot, result: &impl Serialize) -> Self {
        Self {
            result: with_ranges(&snapshot.rope, result),
            message: String::new(),
        }
    }

    pub(super) fn saying(self, message: String) -> Self {
        Self { message, ..self }
    }
}
