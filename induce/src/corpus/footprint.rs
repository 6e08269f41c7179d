//! What sentences take in memory, estimated as they are read, so that too many are refused with a line.
//!
//! The rates are in bytes. They are measured peaks of address space, rounded up, and include what training or the
//! treebank learner adds.

use std::hash::BuildHasher;

use grammar_dsl::TerminalId;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{CorpusReader, Sentence};
use crate::files::FileError;
use crate::memory;

const TOKEN: usize = 8;
const SENTENCE: usize = 24;
/// What the first of equal sentences adds to these two.
const DISTINCT_TOKEN: usize = 4;
const DISTINCT_SENTENCE: usize = 120;
/// Besides its text.
const DISTINCT_WORD: usize = 110;
/// For each word and each bracket of a tree.
const TREE_STEP: usize = 110;
/// A mark, or a word or a tag that is kept as a string, besides its text.
const STRING: usize = 100;

/// The estimate for the sentences so far.
#[derive(Default)]
pub(super) struct Footprint {
    bytes: usize,
    /// A hash of each sentence.
    seen: FxHashSet<u64>,
}

impl Footprint {
    /// Adds a sentence that a corpus has stored as these ids, and the words that it brought.
    pub(super) fn add_stored<'a>(
        &mut self,
        sentence: &Sentence,
        ids: &[TerminalId],
        new_words: impl Iterator<Item = &'a str>,
    ) -> Result<(), FileError> {
        self.bytes += SENTENCE + TOKEN * ids.len();
        if self.seen.insert(FxBuildHasher.hash_one(ids)) {
            self.bytes += DISTINCT_SENTENCE + DISTINCT_TOKEN * ids.len();
        }
        for word in new_words {
            self.bytes += DISTINCT_WORD + word.len();
        }
        self.add_structure(sentence)
    }

    /// Adds a sentence that is kept as it is.
    fn add_whole(&mut self, sentence: &Sentence) -> Result<(), FileError> {
        self.bytes += 2 * size_of::<Sentence>();
        for text in sentence.words.iter().chain(sentence.tags.iter().flatten()) {
            self.bytes += STRING + text.len();
        }
        self.add_structure(sentence)
    }

    /// Adds the tree and the marks, and then holds the sum against the limit.
    fn add_structure(&mut self, sentence: &Sentence) -> Result<(), FileError> {
        self.bytes += 2 * STRING * sentence.marks.len();
        if let Some(tree) = &sentence.tree {
            self.bytes += TREE_STEP * tree.steps.len();
        }
        let subject = match sentence.tree {
            Some(_) => "the trees up to here",
            None => "the sentences up to here",
        };
        memory::check(subject, self.bytes as u64)
            .map_err(|error| FileError::new(&sentence.file, Some(sentence.line), error.to_string()))
    }
}

impl CorpusReader {
    /// All the sentences that are left, as they are. It is an error if they would not fit in memory.
    pub fn read_all(&mut self) -> Result<Vec<Sentence>, FileError> {
        let mut footprint = Footprint::default();
        let mut sentences = Vec::new();
        for sentence in self {
            let sentence = sentence?;
            footprint.add_whole(&sentence)?;
            sentences.push(sentence);
        }
        Ok(sentences)
    }
}
