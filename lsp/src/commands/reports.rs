//! The commands that describe a grammar.

use std::sync::Arc;

use grammar_dsl::NonterminalId;
use grammar_dsl::diagnostics::wording::listed;
use grammar_dsl::ide::{self, RequestError};
use serde::Deserialize;
use serde_json::json;
use tower_lsp::jsonrpc::Result;

use super::{Answer, Argument, Target, railroad};
use crate::features::navigation;
use crate::positions::with_ranges;
use crate::state::State;

const MOST_UNPARSED: usize = 1000;
const UNPARSED_IN_A_MESSAGE: usize = 10;

#[derive(Deserialize)]
struct Extent {
    /// For the graph: how many steps from the nonterminal.
    depth: Option<usize>,
    /// For the names: only the others, the most alike first.
    alike: Option<bool>,
}

pub(super) async fn symbols(state: &State, argument: &Argument) -> Result<Answer> {
    let (target, extent): (Target, Extent) = (argument.read()?, argument.read()?);
    let uri = target.uri.clone();
    let answer = state.command(&uri, move |snapshot, _| {
        let (grammar, id) = (snapshot.analysis().grammar(), target.nonterminal(snapshot)?);
        let listed: Vec<NonterminalId> = match extent.alike {
            Some(true) => ide::merge_candidates(snapshot.analysis(), id).into_iter().map(|(other, _)| other).collect(),
            _ => grammar.nonterminals().collect(),
        };
        let names: Vec<&str> = listed.into_iter().map(|id| grammar.name(id)).collect();
        let rule = target.position.and_then(|position| snapshot.document().rule_at(snapshot.offset(position)));
        let rule = rule.map(|id| json!({ "text": grammar.rule_text(id), "probability": grammar.rule(id).weight }));
        Ok(json!({ "symbol": grammar.name(id), "start": grammar.name(grammar.start()), "names": names, "rule": rule })
            .into())
    });
    answer.await
}

pub(super) async fn uses(state: &State, argument: &Argument) -> Result<Answer> {
    let target: Target = argument.read()?;
    let uri = target.uri.clone();
    let answer = state.command(&uri, move |snapshot, _| {
        let id = target.nonterminal(snapshot)?;
        let uses = navigation::references(snapshot, id.into(), false);
        let definition = snapshot
            .document()
            .definition(id)
            .map(|statement| snapshot.range(statement.lhs_span));
        let name = snapshot.analysis().grammar().symbol_text(id);
        let message = match listed(
            uses.iter()
                .map(|place| format!("line {}", place.range.start.line + 1)),
        )
        .as_str()
        {
            "" => format!("{name} is not used"),
            lines => format!("{name} is used on {lines}"),
        };
        Ok(Answer {
            result: json!({ "definition": definition, "uses": uses }),
            message,
        })
    });
    answer.await
}

pub(super) async fn tests(state: &State, argument: &Argument) -> Result<Answer> {
    let target: Target = argument.read()?;
    let answer = state.command(&target.uri, |snapshot, cancel| {
        ide::check_errors(snapshot.analysis())?;
        let results = ide::test_results(snapshot.analysis(), cancel)?;
        let passed = results
            .iter()
            .filter(|result| result.failure.is_none())
            .count();
        let message = format!("{passed} of {} tests pass", results.len());
        Ok(Answer {
            result: json!({ "tests": with_ranges(&snapshot.rope, &*results) }),
            message,
        })
    });
    answer.await
}

pub(super) async fn corpus(state: &Arc<State>, argument: &Argument) -> Result<Answer> {
    let (target, shared): (Target, _) = (argument.read()?, Arc::clone(state));
    let answer = state.command(&target.uri, move |snapshot, _| {
        let assessment = snapshot
            .session
            .corpus
            .assess(&shared, snapshot, &snapshot.stale)?;
        let assessment = assessment
            .ok_or_else(|| RequestError::Refused(super::learning::NO_CORPUS.to_owned()))?;
        let (summary, unparsed) = (assessment.summary(), assessment.unparsed(MOST_UNPARSED));
        let lines = unparsed
            .iter()
            .take(UNPARSED_IN_A_MESSAGE)
            .map(|found| format!("\nno parse: {}", found.sentence));
        let (mut result, message) = (
            json!(summary),
            summary.title.clone() + &lines.collect::<String>(),
        );
        result["unparsed"] = json!(unparsed);
        Ok(Answer { result, message })
    });
    answer.await
}

pub(super) async fn clark(state: &State, argument: &Argument) -> Result<Answer> {
    let target: Target = argument.read()?;
    let answer = state.command(&target.uri, |snapshot, _| {
        let report = ide::clark_report(snapshot.analysis(), &snapshot.stale)?;
        let lines = report
            .conditions
            .iter()
            .map(|condition| format!("{}: {}", condition.title, condition.verdict.name()));
        let (mut result, message) = (
            with_ranges(&snapshot.rope, &report),
            lines.collect::<Vec<String>>().join("\n"),
        );
        result["version"] = snapshot.version.into();
        Ok(Answer { result, message })
    });
    answer.await
}

pub(super) async fn diagrams(state: &State, argument: &Argument) -> Result<Answer> {
    let (target, extent): (Target, Extent) = (argument.read()?, argument.read()?);
    let uri = target.uri.clone();
    let answer = state.command(&uri, move |snapshot, _| {
        let (analysis, id) = (snapshot.analysis(), target.nonterminal(snapshot)?);
        let caret = target.position.map(|position| snapshot.offset(position));
        let graph = ide::graph_around(analysis, id, extent.depth.unwrap_or(1).min(5));
        // On a right-hand side, the railroad stays with the rule and the graph goes to the name.
        let statement = caret.and_then(|caret| snapshot.document().statement_at(caret));
        let lhs = statement
            .filter(|_| target.symbol.is_none())
            .map_or(id, |statement| statement.lhs);
        let result = json!({
            "symbol": analysis.grammar().name(lhs),
            "railroad": railroad::draw(snapshot, lhs, caret),
            "graph": with_ranges(&snapshot.rope, &graph),
        });
        Ok(result.into())
    });
    answer.await
}
