//! The corpus as far as it is parsed, and the rules that parsed it.

use std::ops::Range;

use super::tags::{Tag, Tagset};
use crate::corpus::Corpus;
use crate::learners::common::rules::RuleCounts;
use crate::learners::common::symbols::{FreshSymbols, Kind, Nonterminal, Numbering, Sym};

/// A symbol that does not occur is coded as if it had this count, so that its length is finite.
const COUNT_OF_THE_UNSEEN: f64 = 0.5;

/// The first and the last tag under a symbol. Contexts consist of these, so that they stay tags however far the
/// corpus is parsed.
#[derive(Clone, Copy)]
pub(super) struct Corners {
    pub(super) left: Tag,
    pub(super) right: Tag,
}

/// A string of tags and nonterminals, with the corners of each.
#[derive(Default)]
pub(super) struct Parsed {
    pub(super) symbols: Vec<Sym>,
    pub(super) corners: Vec<Corners>,
}

impl Parsed {
    pub(super) fn push(&mut self, symbol: Sym, corners: Corners) {
        self.symbols.push(symbol);
        self.corners.push(corners);
    }

    pub(super) fn push_tag(&mut self, tag: Tag) {
        self.push(
            tag.symbol(),
            Corners {
                left: tag,
                right: tag,
            },
        );
    }

    /// Appends a part of another string.
    pub(super) fn extend_from(&mut self, other: &Self, part: Range<usize>) {
        self.symbols.extend_from_slice(&other.symbols[part.clone()]);
        self.corners.extend_from_slice(&other.corners[part]);
    }
}

/// Its symbols are numbered with the tags for words. It has no start symbol, and the boundary has that number.
pub(super) struct Text<'a> {
    pub(super) tagset: &'a Tagset,
    /// All sentences, with a boundary before and after each.
    pub(super) parsed: Parsed,
    /// The same before any rule was applied.
    unparsed: Vec<Tag>,
    /// Each with the number of times that it was applied.
    pub(super) rules: RuleCounts,
    numbering: Numbering,
    fresh: FreshSymbols,
}

impl<'a> Text<'a> {
    pub(super) fn new(corpus: &Corpus, tagset: &'a Tagset) -> Self {
        let mut unparsed = vec![tagset.boundary()];
        for words in corpus.sentences() {
            unparsed.extend(words.iter().map(|&word| tagset.tag_of(word)));
            unparsed.push(tagset.boundary());
        }
        let numbering = Numbering::with_words(tagset.len());
        let mut text = Self {
            tagset,
            parsed: Parsed::default(),
            unparsed,
            rules: RuleCounts::default(),
            numbering,
            fresh: FreshSymbols::after(numbering.start()),
        };
        text.forget_parses();
        text
    }

    /// Goes back to the tags. The rules stay, with no uses.
    pub(super) fn forget_parses(&mut self) {
        self.parsed = Parsed::default();
        for &tag in &self.unparsed {
            self.parsed.push_tag(tag);
        }
        for (_, uses) in self.rules.iter_mut() {
            *uses = 0.0;
        }
    }

    pub(super) fn new_nonterminal(&mut self) -> Nonterminal {
        self.fresh.nonterminal()
    }

    /// The nonterminal that is the whole of a sequence, if one is.
    pub(super) fn lone_nonterminal(&self, sequence: &[Sym]) -> Option<Nonterminal> {
        if let [only] = *sequence
            && let Kind::Nonterminal(nonterminal) = self.numbering.kind(only)
        {
            Some(nonterminal)
        } else {
            None
        }
    }

    /// The number of distinct symbols: the tags, the boundary and the nonterminals.
    pub(super) fn symbol_count(&self) -> usize {
        self.fresh.symbol_count()
    }

    /// The number of symbols in the text, with the boundaries.
    pub(super) fn length(&self) -> usize {
        self.parsed.symbols.len()
    }

    /// Where each sentence is, without its boundaries.
    pub(super) fn sentences(&self) -> Vec<Range<usize>> {
        let boundary = self.tagset.boundary().symbol();
        let mut sentences = Vec::new();
        let mut start = 1;
        for (position, &symbol) in self.parsed.symbols.iter().enumerate().skip(1) {
            if symbol == boundary {
                sentences.push(start..position);
                start = position + 1;
            }
        }
        sentences
    }

    /// The context of `length` symbols from `start`, as a cell of the table of contexts.
    #[inline]
    pub(super) fn context(&self, start: usize, length: usize) -> usize {
        let before = self.parsed.corners[start - 1].right;
        let after = self.parsed.corners[start + length].left;
        self.tagset.cell(before, after)
    }

    /// How often each symbol occurs.
    pub(super) fn symbol_counts(&self) -> Vec<f64> {
        let mut counts = vec![0.0; self.symbol_count()];
        for symbol in &self.parsed.symbols {
            counts[symbol.index()] += 1.0;
        }
        counts
    }

    /// Each symbol's length under the best code for this text.
    pub(super) fn code_lengths(&self) -> Vec<f64> {
        code_lengths(&self.symbol_counts())
    }

    /// The whole grammar, over the corpus's words: a start rule for each sentence as far as it is parsed, the
    /// phrases, and the word classes if there are any.
    pub(super) fn all_rules(&self, corpus: &Corpus) -> RuleCounts {
        let output = Numbering::of(corpus);
        // Every symbol of the text has a nonterminal of its own after the start symbol. A tag needs that only if
        // it is a class. Otherwise it is a word of the corpus, under the same number.
        let nonterminal_for = |symbol: Sym| output.nonterminal(1 + symbol.index());
        let translate = |&symbol: &Sym| {
            if self.numbering.is_word(symbol) && !self.tagset.is_induced() {
                symbol
            } else {
                nonterminal_for(symbol).symbol()
            }
        };

        let mut rules = RuleCounts::default();
        for sentence in self.sentences() {
            let rhs: Vec<Sym> = self.parsed.symbols[sentence]
                .iter()
                .map(translate)
                .collect();
            if !rhs.is_empty() {
                rules.add(output.start(), &rhs, 1.0);
            }
        }
        for (rule, uses) in self.rules.iter() {
            let rhs: Vec<Sym> = rule.rhs.iter().map(translate).collect();
            rules.add(nonterminal_for(rule.lhs.symbol()), &rhs, uses);
        }
        if self.tagset.is_induced() {
            for &word in corpus.sentences().flatten() {
                let class = nonterminal_for(self.tagset.tag_of(word).symbol());
                rules.add(class, &[Sym::of_word(word)], 1.0);
            }
        }
        rules
    }
}

/// The best code for single symbols gives ln(N / n) nats to one that occurs n times in N.
pub(super) fn code_lengths(counts: &[f64]) -> Vec<f64> {
    let total: f64 = counts.iter().sum();
    counts
        .iter()
        .map(|count| (total / count.max(COUNT_OF_THE_UNSEEN)).ln())
        .collect()
}
