//! Finds and reads the corpus that a grammar names.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use grammar_dsl::ide::CorpusSentence;
use grammar_dsl::{Cancel, Document};
use pcfg_induce::corpus::{CorpusFormat, CorpusOptions, CorpusReader};
use pcfg_induce::files::Source;

use crate::documents::{Snapshot, locked};
use crate::settings::path_of;
use crate::state::State;

/// The figures that follow each edit are for so many sentences from the start of the corpus.
const MOST_SENTENCES: usize = 10_000;

/// The path after `#@corpus`, if there is one, or why it may not be read. A relative path starts at the
/// grammar's folder or, if it has none, at the workspace's.
pub(crate) fn locate(state: &State, snapshot: &Snapshot) -> Option<Result<PathBuf, String>> {
    let written = snapshot
        .document()
        .syntax()
        .slice(snapshot.document().pragmas().corpus?);
    let folders = locked(&state.folders).clone();
    let base = path_of(&snapshot.uri)
        .and_then(|path| Some(path.parent()?.to_owned()))
        .or(folders.first().cloned());
    let path = base.unwrap_or_default().join(written);
    Some(if path.is_relative() {
        Err(format!(
            "{written}: save the grammar first, or give the whole path"
        ))
    } else if state.peer().is_untrusted {
        let refusal = || {
            format!(
                "{written}: in an untrusted workspace, only a file inside the workspace is read"
            )
        };
        inside(&path, &folders)
            .ok_or_else(refusal)
            .and_then(|path| ordinary(&path))
    } else {
        ordinary(&path)
    })
}

/// Nothing is asked of the system about a path that is outside on its face. A folder could hold links
/// that lead out, so only a file will do.
fn inside(path: &Path, folders: &[PathBuf]) -> Option<PathBuf> {
    let mut plain = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(component);
        }
    }
    folders.iter().find(|folder| plain.starts_with(folder))?;
    let real = plain.canonicalize().ok().filter(|real| real.is_file())?;
    folders
        .iter()
        .filter_map(|folder| folder.canonicalize().ok())
        .any(|folder| real.starts_with(folder))
        .then_some(plain)
}

/// A pipe or a device might never end, and standard input is the protocol's.
pub(crate) fn ordinary(path: &Path) -> Result<PathBuf, String> {
    match path.metadata() {
        Ok(found) if found.is_file() && found.len() == 0 => {
            Err(format!("{}: the file is empty", path.display()))
        }
        Ok(found) if !found.is_file() && !found.is_dir() => {
            Err(format!("{}: not a file or folder", path.display()))
        }
        _ => Ok(path.to_owned()),
    }
}

pub(crate) fn options_for(document: &Document) -> Result<CorpusOptions, String> {
    CorpusOptions::default().prepared_for(document)
}

/// A typed sentence after the preparation that the grammar's `#@prepare` asks for.
pub(crate) fn prepared(document: &Document, sentence: &str) -> Result<String, String> {
    if document.pragmas().prepare.is_none() {
        return Ok(sentence.to_owned());
    }
    let mut options = options_for(document)?;
    (options.corpus_format, options.line_by_line) = (Some(CorpusFormat::Plain), true);
    let line = sentence.replace(['\n', '\r'], " ") + "\n";
    let first = CorpusReader::from_bytes("the sentence", line.into_bytes(), &options)
        .and_then(|mut all| all.next().transpose());
    Ok(first
        .map_err(|error| error.to_string())?
        .map(|sentence| sentence.words.join(" "))
        .unwrap_or_default())
}

/// What a reading of the corpus depends on.
#[derive(Clone, PartialEq)]
pub(super) struct Stamp {
    path: PathBuf,
    options: CorpusOptions,
    on_disk: Option<(SystemTime, u64)>,
}

impl Stamp {
    pub(super) fn new(path: &Path, options: CorpusOptions) -> Self {
        let on_disk = path
            .metadata()
            .ok()
            .and_then(|found| Some((found.modified().ok()?, found.len())));
        Self {
            path: path.to_owned(),
            options,
            on_disk,
        }
    }
}

#[derive(Clone)]
pub(super) struct Loaded {
    pub(super) stamp: Stamp,
    pub(super) sentences: Arc<[CorpusSentence]>,
    pub(super) is_partial: bool,
}

/// The distinct sentences. Once cancelled, the result means nothing.
pub(super) fn read(stamp: Stamp, cancel: &Cancel) -> Result<Loaded, String> {
    let reader = CorpusReader::open(&[Source::Path(stamp.path.clone())], &stamp.options);
    let mut reader = reader.map_err(|error| error.to_string())?;
    let mut sentences: Vec<CorpusSentence> = Vec::new();
    let mut seen: HashMap<Vec<String>, usize> = HashMap::new();
    for sentence in reader
        .by_ref()
        .take(MOST_SENTENCES)
        .take_while(|_| !cancel.is_cancelled())
    {
        let sentence = sentence.map_err(|error| error.to_string())?;
        let index = *seen
            .entry(sentence.words.clone())
            .or_insert(sentences.len());
        match sentences.get_mut(index) {
            Some(earlier) => earlier.count = earlier.count.saturating_add(sentence.count),
            None => sentences.push(CorpusSentence::new(
                sentence.words,
                sentence.count,
                sentence.file,
                sentence.line,
            )),
        }
    }
    sentences.retain(|sentence| sentence.count > 0);
    if sentences.is_empty() {
        return Err(format!("{}: there are no sentences", stamp.path.display()));
    }
    Ok(Loaded {
        sentences: sentences.into(),
        is_partial: reader.next().is_some(),
        stamp,
    })
}
