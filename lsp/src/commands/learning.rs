//! Induce and Re-train.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use grammar_dsl::chart::{Likelihood, Parser};
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::train::{self, Pass};
use grammar_dsl::{Edit, Rewrite, ide};
use pcfg_induce::corpus::{Corpus, CorpusOptions};
use pcfg_induce::files::{Source, write_atomically};
use pcfg_induce::learners::{self, Algorithm, Monitor, Progress, Settings};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{self as lsp, request};

use super::{Answer, Argument, Target, edits};
use crate::corpus;
use crate::documents::Snapshot;
use crate::progress::{self, Job, Plan};
use crate::settings::path_of;
use crate::state::{State, off_task, refusal};

pub(super) const NO_CORPUS: &str =
    "the grammar names no corpus; add a line like `#@corpus sentences.txt`";

#[derive(Deserialize)]
struct Induction {
    corpus: lsp::Url,
    algorithm: Option<String>,
    seed: Option<u64>,
    tags: Option<bool>,
    show: Option<bool>,
}

#[derive(Deserialize)]
struct Training {
    iterations: Option<usize>,
}

pub(super) fn learners() -> Answer {
    let describe = |learner: &Algorithm| json!({ "name": learner.name(), "description": learner.description() });
    Algorithm::all()
        .iter()
        .map(describe)
        .collect::<Value>()
        .into()
}

/// Learns a grammar, and writes it beside the corpus under a name that is free.
pub(super) async fn induce(
    state: &Arc<State>,
    argument: &Argument,
    token: Option<lsp::ProgressToken>,
) -> Result<Answer> {
    let asked: Induction = argument.read()?;
    let path = path_of(&asked.corpus).ok_or_else(|| refusal("the corpus must be a saved file"))?;
    let path = corpus::ordinary(&path).map_err(refusal)?;
    let algorithm = match &asked.algorithm {
        Some(name) => Algorithm::named(name)
            .ok_or_else(|| refusal(format_args!("there is no learner {name}")))?,
        None => Algorithm::default(),
    };
    let (mut settings, mut options) = (Settings::default(), CorpusOptions::default());
    (settings.seed, options.tags) = (
        asked.seed.unwrap_or(settings.seed),
        asked.tags == Some(true),
    );
    let (plan, source) = (
        Plan {
            title: "Induce",
            token,
            about: None,
        },
        path.clone(),
    );
    let (text, mut notes) = progress::run(state, plan, move |job| {
        learn(&source, &options, algorithm, &settings, job)
    })
    .await?;

    let written = text.clone();
    let saved = off_task(move || save_beside(&path, &written)).await?;
    let uri = saved
        .as_ref()
        .ok()
        .and_then(|path| lsp::Url::from_file_path(path).ok());
    notes.push(saved.map_or_else(
        |cause| format!("not saved: {cause}"),
        |path| format!("saved as {}", path.display()),
    ));
    if let Some(uri) = uri
        .clone()
        .filter(|_| asked.show == Some(true) && state.peer().can("/window/showDocument/support"))
    {
        let params = lsp::ShowDocumentParams {
            uri,
            external: None,
            take_focus: Some(true),
            selection: None,
        };
        drop(state.ask::<request::ShowDocument>(params));
    }
    Ok(Answer {
        message: notes.join("\n"),
        result: json!({ "uri": uri, "text": text, "notes": notes }),
    })
}

/// The grammar's text, which names its corpus, and what there is to say about it.
fn learn(
    path: &Path,
    options: &CorpusOptions,
    algorithm: Algorithm,
    settings: &Settings,
    job: &Job,
) -> std::result::Result<(String, Vec<String>), String> {
    job.report(0.0, "reading the corpus".to_owned());
    let corpus = Corpus::read(&[Source::Path(path.to_owned())], options)
        .map_err(|error| error.to_string())?;
    let learner = algorithm.learner();
    let report = |progress: Progress<'_>| job.report(progress.done, progress.message.to_string());
    let mut monitor = Monitor::default();
    monitor.cancel = job.cancel.clone();
    monitor.on_progress = Some(&report);
    let learned = learners::induce(&corpus, &*learner, settings, &monitor)
        .map_err(|error| error.to_string())?;

    let corpus_path = path
        .parent()
        .and_then(|folder| learners::corpus_path_from(folder, path, options));
    let text = learners::grammar_text_with_corpus(
        &learned,
        corpus.summary(),
        &*learner,
        settings,
        corpus_path.as_deref(),
    );
    let (rules, nonterminals) = (
        learned.grammar.rules().len(),
        learned.grammar.nonterminals().len(),
    );
    let size = format!(
        "learned {} for {}",
        counted(rules, "rule"),
        counted(nonterminals, "nonterminal")
    );
    Ok((text, std::iter::once(size).chain(learned.notes).collect()))
}

fn save_beside(corpus: &Path, text: &str) -> std::result::Result<PathBuf, String> {
    let stem = corpus.file_stem().unwrap_or_default().to_string_lossy();
    let names = std::iter::once(format!("{stem}.pcfg"))
        .chain((2..10_000).map(|number| format!("{stem}-{number}.pcfg")));
    let free = names
        .map(|name| corpus.with_file_name(name))
        .find(|path| path.symlink_metadata().is_err());
    let path = free.ok_or("no name is free")?;
    write_atomically(&path, text.as_bytes()).map_err(|error| error.to_string())?;
    Ok(path)
}

pub(super) async fn retrain(
    state: &Arc<State>,
    argument: &Argument,
    token: Option<lsp::ProgressToken>,
) -> Result<Answer> {
    let (target, asked): (Target, Training) = (argument.read()?, argument.read()?);
    let mut options = train::Options::default();
    options.iterations = asked.iterations.unwrap_or(options.iterations).max(1);
    let snapshot = state.snapshot(&target.uri)?;
    let (plan, shared) = (
        Plan {
            title: "Re-train",
            token,
            about: Some(Arc::clone(&snapshot)),
        },
        (Arc::clone(state), Arc::clone(&snapshot)),
    );
    let (edit, message) = progress::run(state, plan, move |job| {
        let (state, snapshot) = shared;
        let (edits, message) = new_weights(&state, &snapshot, &options, job)?;
        Ok((state.workspace_edit(&snapshot, edits), message))
    })
    .await?;
    let mut result = edits::apply(state, &snapshot, "Re-train", edit).await?;
    result["summary"] = json!(message);
    Ok(Answer { result, message })
}

fn new_weights(
    state: &State,
    snapshot: &Snapshot,
    options: &train::Options,
    job: &Job,
) -> std::result::Result<(Vec<Edit>, String), String> {
    let (document, grammar) = (snapshot.document(), snapshot.analysis().grammar());
    ide::check_errors(snapshot.analysis()).map_err(|error| error.to_string())?;
    let source = Source::Path(corpus::locate(state, snapshot).ok_or(NO_CORPUS)??);
    job.report(0.0, "reading the corpus".to_owned());
    let corpus = Corpus::read(&[source], &corpus::options_for(document)?)
        .map_err(|error| error.to_string())?;
    let mut sentences = corpus.weighted_for(grammar);
    sentences.retain(|(words, _)| words.len() <= Parser::DEFAULT_MAX_WORDS);

    let mut passes: Vec<Pass> = Vec::new();
    let trained = train::train(grammar, &sentences, &[], options, &job.cancel, |pass| {
        let message = format!(
            "pass {}, log likelihood {:.1}",
            pass.number, pass.log_likelihood
        );
        job.report(pass.number as f64 / options.iterations as f64, message);
        passes.push(pass);
    });
    let trained = trained.map_err(|error| error.to_string())?;
    let parser = Parser::new(&trained).map_err(|error| error.to_string())?;
    let Likelihood {
        log: after, parsed, ..
    } = Likelihood::of(&parser, &sentences, &job.cancel);
    let before = passes
        .first()
        .filter(|_| parsed > 0.0)
        .ok_or("no sentence of the corpus has a parse")?;

    let mut rewrite = Rewrite::new(document);
    trained
        .rule_ids()
        .for_each(|id| rewrite.set_probability(id, trained.rule(id).weight));
    let message = format!(
        "Re-trained on {parsed} of {}: the log likelihood went from {:.1} to {after:.1}",
        counted(corpus.len(), "sentence"),
        before.log_likelihood
    );
    Ok((rewrite.finish(), message))
}
