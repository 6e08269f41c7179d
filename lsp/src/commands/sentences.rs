//! The commands that draw and parse sentences.

use grammar_dsl::ide::{self, GenerateOptions, RequestError};
use grammar_dsl::random;
use serde::Deserialize;
use serde_json::json;
use tower_lsp::jsonrpc::Result;

use super::{Answer, Argument, Target};
use crate::corpus::prepared;
use crate::positions::with_ranges;
use crate::state::{State, refusal};

const MOST_SENTENCES: usize = 10_000;
const MOST_TREES: usize = 100;

#[derive(Deserialize)]
struct Sampling {
    count: Option<usize>,
    seed: Option<u64>,
    min_length: Option<usize>,
    max_length: Option<usize>,
    drawings: Option<bool>,
}

#[derive(Deserialize)]
struct Parsing {
    sentence: String,
    count: Option<usize>,
}

pub(super) async fn generate(state: &State, argument: &Argument) -> Result<Answer> {
    let (target, asked): (Target, Sampling) = (argument.read()?, argument.read()?);
    let mut options = GenerateOptions::default();
    (options.count, options.seed) = (
        asked.count.unwrap_or(options.count),
        asked.seed.unwrap_or_else(random::fresh_seed),
    );
    (options.min_length, options.max_length) = (asked.min_length.unwrap_or(0), asked.max_length);
    options.drawings = asked.drawings == Some(true);
    if options.count > MOST_SENTENCES {
        return Err(refusal(format_args!(
            "count is at most {MOST_SENTENCES}; `pcfg generate` has no limit"
        )));
    }
    let uri = target.uri.clone();
    let answer = state.command(&uri, move |snapshot, cancel| {
        ide::check_errors(snapshot.analysis())?;
        options.symbol = Some(
            snapshot
                .analysis()
                .grammar()
                .name(target.nonterminal(snapshot)?)
                .to_owned(),
        );
        let generated = ide::generate(snapshot.analysis(), &options, cancel)?;
        let lines: Vec<&str> = generated
            .sentences
            .iter()
            .map(|sentence| sentence.text.as_str())
            .collect();
        Ok(Answer {
            result: with_ranges(&snapshot.rope, &generated),
            message: lines.join("\n"),
        })
    });
    answer.await
}

pub(super) async fn parse(state: &State, argument: &Argument) -> Result<Answer> {
    let (target, asked): (Target, Parsing) = (argument.read()?, argument.read()?);
    let answer = state.command(&target.uri, move |snapshot, _| {
        let sentence =
            prepared(snapshot.document(), &asked.sentence).map_err(RequestError::Refused)?;
        let parsed = ide::parse(snapshot.analysis(), &sentence)?;
        Ok(Answer {
            result: json!(parsed),
            message: parsed.tree.or(parsed.error).unwrap_or_default(),
        })
    });
    answer.await
}

pub(super) async fn explore(state: &State, argument: &Argument) -> Result<Answer> {
    let (target, asked): (Target, Parsing) = (argument.read()?, argument.read()?);
    let answer = state.command(&target.uri, move |snapshot, cancel| {
        let sentence =
            prepared(snapshot.document(), &asked.sentence).map_err(RequestError::Refused)?;
        let explored = ide::explore(
            snapshot.analysis(),
            &sentence,
            asked.count.unwrap_or(5).clamp(1, MOST_TREES),
            cancel,
        )?;
        Ok(with_ranges(&snapshot.rope, &explored).into())
    });
    answer.await
}
