//! `workspace/executeCommand`. Each command takes one object; docs/editor.md lists their fields.

mod edits;
mod learning;
mod railroad;
mod reports;
mod sentences;

use std::sync::Arc;

use grammar_dsl::NonterminalId;
use grammar_dsl::ide::{self, RequestError};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types as lsp;

use crate::documents::Snapshot;
use crate::state::{State, refusal};

macro_rules! commands {
    ($($constant:ident = $name:literal,)*) => {
        $(pub(crate) const $constant: &str = $name;)*
        pub(crate) const ALL: &[&str] = &[$($constant,)*];
    };
}

commands! {
    GENERATE = "pcfg.generate",
    PARSE = "pcfg.parse",
    EXPLORE = "pcfg.explore",
    SYMBOLS = "pcfg.symbols",
    USES = "pcfg.uses",
    TESTS = "pcfg.tests",
    CORPUS = "pcfg.corpus",
    CLARK = "pcfg.clark",
    DIAGRAMS = "pcfg.diagrams",
    PIN = "pcfg.pin",
    MERGE = "pcfg.merge",
    SET_WEIGHT = "pcfg.setWeight",
    CLARK_FIX = "pcfg.clarkFix",
    LEARNERS = "pcfg.learners",
    INDUCE = "pcfg.induce",
    RETRAIN = "pcfg.retrain",
}

/// The fields that say what a command is about.
#[derive(Clone, Debug, Deserialize)]
struct Target {
    uri: lsp::Url,
    symbol: Option<String>,
    /// Without a symbol, the caret chooses one.
    position: Option<lsp::Position>,
}

impl Target {
    /// The named nonterminal, or the one at the caret, or the start symbol.
    fn nonterminal(&self, snapshot: &Snapshot) -> std::result::Result<NonterminalId, RequestError> {
        match (&self.symbol, self.position) {
            (Some(name), _) => ide::nonterminal(snapshot.analysis(), name),
            (None, Some(position)) => Ok(ide::symbol_at(
                snapshot.document(),
                snapshot.offset(position),
            )),
            (None, None) => Ok(snapshot.analysis().grammar().start()),
        }
    }
}

/// A command's argument, from which each handler reads the fields that it takes.
struct Argument(Value);

impl Argument {
    fn read<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(&self.0)
            .map_err(|error| refusal(format_args!("the command's argument: {error}")))
    }
}

/// A command's result, and the same in words.
struct Answer {
    result: Value,
    message: String,
}

impl From<Value> for Answer {
    fn from(result: Value) -> Self {
        Self {
            result,
            message: String::new(),
        }
    }
}

/// A command for a lens or a code action. Clients drop what those return, so it asks for a message.
pub(crate) fn shown(
    snapshot: &Snapshot,
    title: &str,
    name: &str,
    mut argument: Value,
) -> lsp::Command {
    (argument["uri"], argument["show"]) = (json!(snapshot.uri), json!(true));
    lsp::Command::new(title.to_owned(), name.to_owned(), Some(vec![argument]))
}

pub(crate) async fn execute(
    state: &Arc<State>,
    params: lsp::ExecuteCommandParams,
) -> Result<Value> {
    let argument = &Argument(params.arguments.into_iter().next().unwrap_or_default());
    let token = params.work_done_progress_params.work_done_token;
    let answer = match params.command.as_str() {
        GENERATE => sentences::generate(state, argument).await,
        PARSE => sentences::parse(state, argument).await,
        EXPLORE => sentences::explore(state, argument).await,
        SYMBOLS => reports::symbols(state, argument).await,
        USES => reports::uses(state, argument).await,
        TESTS => reports::tests(state, argument).await,
        CORPUS => reports::corpus(state, argument).await,
        CLARK => reports::clark(state, argument).await,
        DIAGRAMS => reports::diagrams(state, argument).await,
        PIN => edits::pin(state, argument).await,
        MERGE => edits::merge(state, argument).await,
        SET_WEIGHT => edits::set_weight(state, argument).await,
        CLARK_FIX => edits::clark_fix(state, argument).await,
        LEARNERS => Ok(learning::learners()),
        INDUCE => learning::induce(state, argument, token).await,
        RETRAIN => learning::retrain(state, argument, token).await,
        other => Err(refusal(format_args!("there is no command {other}"))),
    }?;
    if argument.0["show"] == true && !answer.message.is_empty() {
        state.tell(answer.message).await;
    }
    Ok(answer.result)
}
