//! Reads sentences as a grammar's `#@prepare` asks.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use grammar_dsl::ide::CorpusSentence;
use grammar_dsl::{Cancel, Document};
use pcfg_induce::corpus::{CorpusFormat, CorpusOptions, CorpusReader};
use pcfg_induce::files::{FileError, Source};
use pcfg_induce::message::Hint;

use super::fingerprint::Fingerprint;

/// The figures that follow each edit are for so many sentences from the start of the corpus.
const MOST_SENTENCES: usize = 10_000;

pub(crate) fn options_for(document: &Document) -> Result<CorpusOptions, String> {
    CorpusOptions::for_corpus_of(document)
}

/// Why a corpus cannot be read. If the cause points to an option, it says where that can be set.
pub(crate) fn explained(error: FileError) -> String {
    let message = error.message();
    // Induce asks about tags itself.
    if message
        .hints()
        .any(|hint| *hint != Hint::OptionName("tags"))
    {
        format!(
            "{message} (the `pcfg` command has a flag for this option, which `#@prepare` takes too)"
        )
    } else {
        message.to_string()
    }
}

/// A typed sentence after the preparation that the grammar's `#@prepare` asks for.
pub(crate) fn prepared(document: &Document, sentence: &str) -> Result<String, String> {
    if document.pragmas().prepare.is_none() {
        return Ok(sentence.to_owned());
    }
    let mut options = CorpusOptions::default().prepared_for(document)?;
    options.split_sentences = false;
    options.corpus_format = Some(CorpusFormat::Plain);
    options.line_by_line = true;
    let line = sentence.replace(['\n', '\r'], " ") + "\n";
    let mut reader = CorpusReader::from_bytes("the sentence", line.into_bytes(), &options)
        .map_err(|error| error.to_string())?;
    match reader.next() {
        Some(Ok(sentence)) => Ok(sentence.words.join(" ")),
        Some(Err(error)) => Err(error.to_string()),
        None => Ok(String::new()),
    }
}

/// What a reading of the corpus depends on.
#[derive(Clone, PartialEq)]
pub(super) struct Stamp {
    path: PathBuf,
    options: CorpusOptions,
    fingerprint: Fingerprint,
}

impl Stamp {
    pub(super) fn new(path: &Path, options: CorpusOptions) -> Self {
        Self {
            path: path.to_owned(),
            options,
            fingerprint: Fingerprint::of(path),
        }
    }
}

#[derive(Clone)]
pub(super) struct Loaded {
    pub(super) stamp: Stamp,
    pub(super) sentences: Arc<[CorpusSentence]>,
    /// The corpus goes on after these.
    pub(super) is_partial: bool,
}

/// Reads the distinct sentences.
pub(super) fn read(stamp: Stamp, cancel: &Cancel) -> Result<Loaded, String> {
    let sources = [Source::Path(stamp.path.clone())];
    let mut reader = CorpusReader::open(&sources, &stamp.options).map_err(explained)?;
    let mut sentences: Vec<CorpusSentence> = Vec::new();
    let mut index_of: HashMap<Vec<String>, usize> = HashMap::new();
    for sentence in reader.by_ref().take(MOST_SENTENCES) {
        cancel.check().map_err(|error| error.to_string())?;
        let sentence = sentence.map_err(explained)?;
        if let Some(&index) = index_of.get(&sentence.words) {
            let earlier = &mut sentences[index];
            earlier.count = earlier.count.saturating_add(sentence.count);
        } else {
            index_of.insert(sentence.words.clone(), sentences.len());
            sentences.push(CorpusSentence::new(
                sentence.words,
                sentence.count,
                sentence.file,
                sentence.line,
            ));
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
