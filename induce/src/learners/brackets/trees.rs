//! Builds a right-branching tree over each sentence's chunks, and counts the rules of those trees.

use std::ops::Range;

use grammar_dsl::Grammar;
use rustc_hash::FxHashMap;

use super::sentence::Sentence;
use super::tags::{Tag, Tagging};
use crate::corpus::Corpus;
use crate::learners::common::rules::RuleCounts;
use crate::learners::common::symbols::{Nonterminal, Numbering, Sym};

/// What a node is labelled by. The grammar has only these labels to find the same trees again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Label {
    /// A word, by its class.
    Class(Tag),
    /// A chunk, or the end of one.
    Chunk { first: Tag, last: Tag },
    /// The rest of a sentence, from some chunk on.
    Rest { first: Tag },
}

/// Counts the rules of trees, without keeping the trees.
pub(super) struct TreeCounter<'a> {
    corpus: &'a Corpus,
    tagging: &'a Tagging<'a>,
    /// Whether the sentences come backwards. Rules and names are turned round again.
    is_reversed: bool,
    rules: RuleCounts,
    nonterminals: FxHashMap<Label, Nonterminal>,
    numbering: Numbering,
}

impl<'a> TreeCounter<'a> {
    pub(super) fn new(corpus: &'a Corpus, tagging: &'a Tagging<'a>, is_reversed: bool) -> Self {
        Self {
            corpus,
            tagging,
            is_reversed,
            rules: RuleCounts::default(),
            nonterminals: FxHashMap::default(),
            numbering: Numbering::of(corpus),
        }
    }

    /// Builds a tree from the last word back. `tags` and `chunks` leave out the punctuation, which goes in the lowest
    /// node that has words on both sides of it, or else at the edge of the sentence.
    pub(super) fn add_tree(&mut self, sentence: &Sentence, tags: &[Tag], chunks: &[Range<usize>]) {
        let leaves = self.add_leaves(sentence);
        let mut rest: Option<Sym> = None;
        for chunk in chunks.iter().rev() {
            let mut rhs = vec![self.add_chunk(sentence, tags, &leaves, chunk.clone())];
            rhs.extend(&leaves[sentence.punctuation_after(chunk.end - 1)]);
            rhs.extend(rest);
            let label = Label::Rest {
                first: tags[chunk.start],
            };
            rest = Some(self.add_node(label, rhs, sentence.count));
        }
        let mut rhs = leaves[sentence.opening_punctuation()].to_vec();
        rhs.extend(rest);
        self.add_rule(self.numbering.start(), rhs, sentence.count);
    }

    /// The symbol that stands for each token in the rules above it: a tag itself, or a word's class.
    fn add_leaves(&mut self, sentence: &Sentence) -> Vec<Sym> {
        if self.tagging.tokens_are_tags {
            return sentence.tokens.clone();
        }
        let mut leaves = Vec::new();
        for &token in &sentence.tokens {
            let label = Label::Class(self.tagging.tag(token));
            leaves.push(self.add_node(label, vec![token], sentence.count));
        }
        leaves
    }

    /// Returns the symbol at the top of the chunk's tree.
    fn add_chunk(
        &mut self,
        sentence: &Sentence,
        tags: &[Tag],
        leaves: &[Sym],
        chunk: Range<usize>,
    ) -> Sym {
        let leaf_of = |word: usize| leaves[sentence.word_positions[word]];
        let last_word = chunk.end - 1;
        let mut phrase = leaf_of(last_word);
        for word in (chunk.start..last_word).rev() {
            let mut rhs = vec![leaf_of(word)];
            rhs.extend(&leaves[sentence.punctuation_after(word)]);
            rhs.push(phrase);
            let label = Label::Chunk {
                first: tags[word],
                last: tags[last_word],
            };
            phrase = self.add_node(label, rhs, sentence.count);
        }
        phrase
    }

    /// Counts a node's rule, and returns its nonterminal.
    fn add_node(&mut self, label: Label, rhs: Vec<Sym>, count: f64) -> Sym {
        // The start symbol comes first.
        let fresh = self.numbering.nonterminal(1 + self.nonterminals.len());
        let lhs = *self.nonterminals.entry(label).or_insert(fresh);
        self.add_rule(lhs, rhs, count);
        lhs.symbol()
    }

    fn add_rule(&mut self, lhs: Nonterminal, mut rhs: Vec<Sym>, count: f64) {
        if self.is_reversed {
            rhs.reverse();
        }
        self.rules.add(lhs, &rhs, count);
    }

    /// The rules with their relative frequencies.
    pub(super) fn grammar(&self) -> Grammar {
        let mut names: FxHashMap<Sym, String> = FxHashMap::default();
        for (&label, nonterminal) in &self.nonterminals {
            names.insert(nonterminal.symbol(), self.name(label));
        }
        self.rules.grammar_with(
            self.corpus.grammar_builder(),
            self.numbering.start(),
            |symbol| self.numbering.as_word(symbol),
            |symbol| names.get(&symbol).map(String::as_str),
        )
    }

    fn name(&self, label: Label) -> String {
        let text = |tag: Tag| self.tagging.example(tag);
        match label {
            Label::Class(class) => format!("Like_{}", text(class)),
            Label::Chunk { first, last } if first == last => format!("Chunk_{}", text(first)),
            Label::Chunk { first, last } if self.is_reversed => {
                format!("Chunk_{}_to_{}", text(last), text(first))
            }
            Label::Chunk { first, last } => format!("Chunk_{}_to_{}", text(first), text(last)),
            Label::Rest { first } if self.is_reversed => format!("Until_{}", text(first)),
            Label::Rest { first } => format!("From_{}", text(first)),
        }
    }
}
