//! The tags that the learner works on: a corpus's own tokens if they are few, and otherwise classes of its words.

use grammar_dsl::{Cancel, TerminalId};

use crate::corpus::Corpus;
use crate::learners::common::classes::word_classes;
use crate::learners::common::symbols::Sym;

/// More distinct tokens than this are words. The larger sets of part-of-speech tags have about a hundred.
const MOST_TAGS: usize = 150;
/// Words are put in about as many classes as a small set of tags has.
const CLASSES: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Tag(usize);

pub(super) struct Tagging<'c> {
    /// Whether each token is its own tag.
    pub(super) tokens_are_tags: bool,
    /// The number of each token's tag.
    of_tokens: Vec<usize>,
    /// For each tag, the first token of the corpus that has it.
    examples: Vec<&'c str>,
}

impl<'c> Tagging<'c> {
    pub(super) fn of(corpus: &'c Corpus, cancel: &Cancel) -> Self {
        let size = corpus.vocabulary_size();
        let tokens_are_tags = size <= MOST_TAGS;
        let of_tokens = if tokens_are_tags {
            (0..size).collect()
        } else {
            word_classes(corpus, CLASSES, cancel)
        };
        let mut examples = vec![""; size];
        // Backwards, so that the first token is written last.
        for (token, &tag) in of_tokens.iter().enumerate().rev() {
            examples[tag] = corpus.word(TerminalId::from_index(token));
        }
        Self {
            tokens_are_tags,
            of_tokens,
            examples,
        }
    }

    pub(super) fn tag(&self, token: Sym) -> Tag {
        Tag(self.of_tokens[token.index()])
    }

    pub(super) fn tags(&self, tokens: &[Sym]) -> Vec<Tag> {
        tokens.iter().map(|&token| self.tag(token)).collect()
    }

    /// A token by which to name a tag.
    pub(super) fn example(&self, tag: Tag) -> &'c str {
        self.examples[tag.0]
    }
}
