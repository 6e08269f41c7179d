//! The tags, and the table of contexts that they span (section 2).
//!
//! The paper works on tagged text, and section 8 also tries induced tags. So a corpus with few distinct tokens
//! is taken for tags, and the words of any other are put in classes.

use grammar_dsl::{Cancel, TerminalId};

use crate::corpus::Corpus;
use crate::learners::common::classes::word_classes;
use crate::learners::common::symbols::Sym;

/// A corpus is taken for tags if it has at most so many distinct tokens for each class that would be induced.
const TAGS_FOR_EACH_CLASS: usize = 2;

/// A part of speech, a class of words, or the boundary between two sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tag(u32);

impl Tag {
    /// In a [`Text`](super::text::Text), the tags take the place of the words.
    #[inline]
    pub(super) fn symbol(self) -> Sym {
        Sym::from_index(self.index())
    }

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) struct Tagset {
    /// By the word's number.
    tags: Vec<Tag>,
    /// The number of tags, without the boundary.
    len: usize,
}

impl Tagset {
    pub(super) fn new(corpus: &Corpus, class_count: usize, cancel: &Cancel) -> Self {
        let word_count = corpus.vocabulary_size();
        let classes = if word_count > TAGS_FOR_EACH_CLASS * class_count {
            word_classes(corpus, class_count, cancel)
        } else {
            (0..word_count).collect()
        };
        Self {
            tags: classes.iter().map(|&class| Tag(class as u32)).collect(),
            len: classes.iter().max().map_or(0, |last| last + 1),
        }
    }

    /// The number of tags, without the boundary.
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Whether the tags are classes of words, and not the corpus's own tokens.
    pub(super) fn is_induced(&self) -> bool {
        self.len < self.tags.len()
    }

    pub(super) fn tag_of(&self, word: TerminalId) -> Tag {
        self.tags[word.index()]
    }

    /// The tag that marks the edge of a sentence. It comes after all others.
    #[inline]
    pub(super) fn boundary(&self) -> Tag {
        Tag(self.len as u32)
    }

    /// For each tag's symbol, the first word that has the tag.
    pub(super) fn names<'a>(&self, corpus: &'a Corpus) -> Vec<&'a str> {
        let mut names = vec![""; self.len];
        for (word, tag) in self.tags.iter().enumerate().rev() {
            names[tag.index()] = corpus.word(TerminalId::from_index(word));
        }
        names
    }

    /// The side of the table of contexts. That has a row for each tag before a sequence, and a column for each tag
    /// after it.
    #[inline]
    pub(super) fn table_width(&self) -> usize {
        self.len + 1
    }

    /// A table of contexts with all counts at 0.
    pub(super) fn empty_table(&self) -> Vec<u32> {
        vec![0; self.table_width() * self.table_width()]
    }

    /// Where a context is in the table.
    #[inline]
    pub(super) fn cell(&self, before: Tag, after: Tag) -> usize {
        before.index() * self.table_width() + after.index()
    }

    pub(super) fn tag_before(&self, cell: usize) -> Tag {
        Tag((cell / self.table_width()) as u32)
    }

    pub(super) fn tag_after(&self, cell: usize) -> Tag {
        Tag((cell % self.table_width()) as u32)
    }
}
