//! Learns a grammar from a corpus file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use grammar_dsl::diagnostics::wording::counted;
use pcfg_induce::corpus::CorpusOptions;
use pcfg_induce::files::{Source, write_atomically};
use pcfg_induce::learners::{self, Algorithm, Monitor, Progress, Settings};
use serde::Deserialize;
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::{self as lsp, request};

use super::call::{Answer, Argument};
use crate::corpus::{check_is_ordinary, explained};
use crate::errors::refusal;
use crate::peer::path_of;
use crate::progress::{self, Job, Plan};
use crate::protocol::replies::{Induced, Learner};
use crate::state::State;
use crate::threads::off_task;

/// So many names are tried for the new file.
const MOST_NAMES: usize = 9999;

#[derive(Deserialize)]
struct Induction {
    corpus: lsp::Url,
    algorithm: Option<String>,
    seed: Option<u64>,
    tags: Option<bool>,
}

pub(super) fn learners() -> Answer {
    let describe = |algorithm: &Algorithm| Learner {
        name: algorithm.name().to_owned(),
        description: algorithm.description().to_owned(),
    };
    let learners: Vec<Learner> = Algorithm::all().iter().map(describe).collect();
    Answer::new(&learners)
}

/// Learns a grammar, and writes it beside the corpus under a name that is free.
pub(super) async fn induce(
    state: &Arc<State>,
    argument: &Argument,
    token: Option<lsp::ProgressToken>,
) -> jsonrpc::Result<Answer> {
    let asked: Induction = argument.read()?;
    let path = path_of(&asked.corpus).ok_or_else(|| refusal("the corpus must be a saved file"))?;
    check_is_ordinary(&path).map_err(refusal)?;
    let algorithm = match &asked.algorithm {
        Some(name) => Algorithm::named(name)
            .ok_or_else(|| refusal(format_args!("there is no learner {name}")))?,
        None => Algorithm::default(),
    };
    let mut settings = Settings::default();
    settings.seed = asked.seed.unwrap_or(settings.seed);
    let mut options = CorpusOptions::default();
    options.tags = asked.tags == Some(true);

    let plan = Plan {
        title: "Induce",
        token,
        about: None,
    };
    let source = path.clone();
    let work = move |job: &Job| learn(&source, &options, algorithm, &settings, job);
    let mut induced = progress::run(state, plan, work).await?;

    let text = induced.text.clone();
    match off_task(move || save_beside(&path, &text)).await? {
        Ok(saved) => {
            induced.uri = lsp::Url::from_file_path(&saved).ok();
            induced.notes.push(format!("saved as {}", saved.display()));
        }
        Err(cause) => induced.notes.push(format!("not saved: {cause}")),
    }
    if let Some(uri) = &induced.uri
        && argument.asks_to_show()
    {
        show_document(state, uri);
    }
    Ok(Answer::new(&induced).saying(induced.notes.join("\n")))
}

/// The grammar's text, which names its corpus, and what there is to say about it.
fn learn(
    path: &Path,
    options: &CorpusOptions,
    algorithm: Algorithm,
    settings: &Settings,
    job: &Job,
) -> Result<Induced, String> {
    job.report(0.0, "reading the corpus".to_owned());
    let learner = algorithm.learner();
    let sources = [Source::Path(path.to_owned())];
    let corpus = learner.read_corpus(&sources, options).map_err(explained)?;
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
    let rules = counted(learned.grammar.rules().len(), "rule");
    let nonterminals = counted(learned.grammar.nonterminals().len(), "nonterminal");
    let mut notes = vec![format!("learned {rules} for {nonterminals}")];
    notes.extend(learned.notes);
    Ok(Induced {
        uri: None,
        text,
        notes,
    })
}

fn save_beside(corpus: &Path, text: &str) -> Result<PathBuf, String> {
    let stem = corpus.file_stem().unwrap_or_default().to_string_lossy();
    for number in 1..=MOST_NAMES {
        let name = match number {
            1 => format!("{stem}.pcfg"),
            _ => format!("{stem}-{number}.pcfg"),
        };
        let path = corpus.with_file_name(name);
        // Unlike `exists`, this also sees a link that leads nowhere.
        let is_free = path.symlink_metadata().is_err();
        if is_free {
            write_atomically(&path, text.as_bytes()).map_err(|error| error.to_string())?;
            return Ok(path);
        }
    }
    Err("no name is free".to_owned())
}

fn show_document(state: &State, uri: &lsp::Url) {
    if !state.peer().can("/window/showDocument/support") {
        return;
    }
    let params = lsp::ShowDocumentParams {
        uri: uri.clone(),
        external: None,
        take_focus: Some(true),
        selection: None,
    };
    drop(state.ask::<request::ShowDocument>(params));
}
