//! Re-estimates a grammar's weights on its `#@corpus`, as one edit.

use std::sync::Arc;

use grammar_dsl::chart::{Likelihood, Parser};
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::{Edit, Grammar, Rewrite, ide, train};
use pcfg_induce::corpus::Corpus;
use pcfg_induce::files::Source;
use serde::Deserialize;
use tower_lsp::{jsonrpc, lsp_types as lsp};

use super::call::{Answer, Argument, NO_CORPUS, Target};
use super::edits;
use crate::corpus::{Workspace, explained, options_for};
use crate::documents::Snapshot;
use crate::progress::{self, Job, Plan};
use crate::protocol::replies::Retrained;
use crate::state::State;

const TITLE: &str = "Re-train";

#[derive(Deserialize)]
struct Training {
    iterations: Option<usize>,
}

pub(super) async fn retrain(
    state: &Arc<State>,
    argument: &Argument,
    token: Option<lsp::ProgressToken>,
) -> jsonrpc::Result<Answer> {
    let target: Target = argument.read()?;
    let Training { iterations } = argument.read()?;
    let mut options = train::Options::default();
    options.iterations = iterations.unwrap_or(options.iterations).max(1);
    let snapshot = state.snapshot(&target.uri)?;
    let plan = Plan {
        title: TITLE,
        token,
        about: Some(Arc::clone(&snapshot)),
    };
    let work = {
        let state = Arc::clone(state);
        let snapshot = Arc::clone(&snapshot);
        move |job: &Job| {
            let (edits, summary) = new_weights(&state.workspace(), &snapshot, &options, job)?;
            Ok((state.workspace_edit(&snapshot, edits), summary))
        }
    };
    let (edit, summary) = progress::run(state, plan, work).await?;
    let edited = edits::apply(state, &snapshot, TITLE, edit).await?;
    let retrained = Retrained { edited, summary };
    Ok(Answer::new(&retrained).saying(retrained.summary))
}

/// The edits, and a line on what the training achieved.
fn new_weights(
    workspace: &Workspace,
    snapshot: &Snapshot,
    options: &train::Options,
    job: &Job,
) -> Result<(Vec<Edit>, String), String> {
    let document = snapshot.document();
    let grammar = &document.grammar_to_train();
    ide::check_errors(snapshot.analysis()).map_err(|error| error.to_string())?;
    let Some(path) = snapshot.corpus_path(workspace) else {
        return Err(NO_CORPUS.to_owned());
    };
    let sources = [Source::Path(path?)];
    job.report(0.0, "reading the corpus".to_owned());
    let corpus =
        Corpus::read_without_trees(&sources, &options_for(document)?).map_err(explained)?;
    let mut sentences = corpus.weighted_for(grammar);
    sentences.retain(|(words, _)| words.len() <= Parser::DEFAULT_MAX_WORDS);

    let likelihood = |grammar: &Grammar| -> Result<Likelihood, String> {
        let parser = Parser::new(grammar).map_err(|error| error.to_string())?;
        Ok(Likelihood::of(&parser, &sentences, &job.cancel))
    };
    // Weights that sum above 1 would make any training look like a loss.
    let before = likelihood(&grammar.normalized())?;
    if before.parsed == 0.0 {
        return Err("no sentence of the corpus has a parse".to_owned());
    }
    let on_pass = |pass: train::Pass| {
        let message = format!(
            "pass {}, log likelihood {:.1}",
            pass.number, pass.log_likelihood
        );
        job.report(pass.number as f64 / options.iterations as f64, message);
    };
    let trained = train::train_smoothly(grammar, &sentences, &[], options, &job.cancel, on_pass)
        .map_err(|error| error.to_string())?;
    let after = likelihood(&trained)?;

    let mut rewrite = Rewrite::new(document);
    for id in trained.rule_ids() {
        rewrite.set_probability(id, trained.rule(id).weight);
    }
    let summary = format!(
        "Re-trained on {} of {}: the log likelihood of the training text went from {:.1} to {:.1}",
        after.parsed,
        counted(corpus.len(), "sentence"),
        before.log,
        after.log
    );
    Ok((rewrite.finish(), summary))
}
