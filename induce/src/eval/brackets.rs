//! Measures unlabelled brackets against a treebank.

use grammar_dsl::chart::Parser;
use grammar_dsl::{Grammar, TerminalId, Tree, Visit};
use rayon::prelude::*;

use super::{harmonic_mean, share};
use crate::corpus::Sentence;
use crate::options::builder;

/// From a first word to one past the last.
type Span = (usize, usize);

/// Which sentences and brackets count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BracketOptions {
    /// Only sentences of up to so many words, punctuation aside.
    pub max_length: Option<usize>,
    /// Count as EVALB does: whole sentences, phrases of one word, and each of a chain of equal spans too.
    pub evalb: bool,
    /// The tokens are tags, so a node over one of them is a phrase, and not its tag.
    pub over_tags: bool,
}

/// Sums over the sentences of a treebank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BracketScores {
    sentences: usize,
    matched: usize,
    proposed: usize,
    gold: usize,
    crossing: usize,
    without_crossing: usize,
    with_two_crossing_at_most: usize,
}

impl BracketScores {
    /// The share of proposed brackets that the treebank has.
    pub fn precision(&self) -> f64 {
        share(self.matched, self.proposed)
    }

    /// The share of the treebank's brackets that were proposed.
    pub fn recall(&self) -> f64 {
        share(self.matched, self.gold)
    }

    /// Their harmonic mean.
    pub fn f(&self) -> f64 {
        harmonic_mean(self.precision(), self.recall())
    }

    /// The mean number of a sentence's brackets that cross one of the treebank's.
    pub fn crossing(&self) -> f64 {
        share(self.crossing, self.sentences)
    }

    /// The share of sentences with no such bracket.
    pub fn no_crossing(&self) -> f64 {
        share(self.without_crossing, self.sentences)
    }

    /// The share of sentences with two at most.
    pub fn two_crossing_at_most(&self) -> f64 {
        share(self.with_two_crossing_at_most, self.sentences)
    }

    /// Both lists are sorted.
    fn add(&mut self, proposed: &[Span], gold: &[Span]) {
        let times_in_gold = |span: &Span| {
            gold.partition_point(|other| other <= span) - gold.partition_point(|other| other < span)
        };
        let overlaps = |a: &Span, b: &Span| a.0 < b.0 && b.0 < a.1 && a.1 < b.1;
        let crosses = |span: &&Span| {
            gold.iter()
                .any(|other| overlaps(span, other) || overlaps(other, span))
        };
        let crossing = proposed.iter().filter(crosses).count();
        self.sentences += 1;
        self.matched += proposed
            .chunk_by(PartialEq::eq)
            .map(|same| same.len().min(times_in_gold(&same[0])))
            .sum::<usize>();
        self.proposed += proposed.len();
        self.gold += gold.len();
        self.crossing += crossing;
        self.without_crossing += usize::from(crossing == 0);
        self.with_two_crossing_at_most += usize::from(crossing <= 2);
    }
}

/// A grammar's brackets against a treebank, beside the baselines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GoldScores {
    /// How many sentences count.
    pub sentences: usize,
    /// How many of them have a whole parse. The others are judged by their best cover of fragments.
    pub parsed: usize,
    /// How many more were left out, as too long for the parser.
    pub too_long: usize,
    /// The grammar's best trees.
    pub grammar: BracketScores,
    /// Trees that branch only to the right.
    pub right_branching: BracketScores,
    /// Trees that branch only to the left.
    pub left_branching: BracketScores,
}

impl GoldScores {
    /// Parses the sentences that have a tree.
    pub fn of(parser: &Parser, sentences: &[Sentence], options: BracketOptions) -> Self {
        let extended =
            parser.with_words(sentences.iter().flat_map(|sentence| &sentence.words), false);
        let parser = extended.as_ref().unwrap_or(parser);
        // A start symbol that no rule holds is never a phrase, so it is no fragment either.
        let is_recursive = parser
            .grammar()
            .rules()
            .iter()
            .any(|rule| rule.rhs.contains(&parser.grammar().start().into()));
        let judge = |sentence: &Sentence| {
            let (tree, offsets) = (
                sentence.tree.as_ref()?,
                offsets_without_punctuation(sentence),
            );
            let length = offsets[sentence.words.len()];
            if length == 0 || options.max_length.is_some_and(|most| length > most) {
                return None;
            }
            let mut constituents = tree.constituents();
            constituents.pop_if(|root| matches!(root.label, "ROOT" | "TOP" | ""));
            let gold = options.counted(
                constituents
                    .iter()
                    .map(|node| (node.start, node.end))
                    .collect(),
                &offsets,
            );
            let proposal = best_spans(parser, &sentence.words, is_recursive);
            Some((
                length,
                gold,
                proposal.map(|(spans, is_whole)| (options.counted(spans, &offsets), is_whole)),
            ))
        };
        let mut scores = Self::default();
        for (length, gold, proposal) in sentences.par_iter().filter_map(judge).collect::<Vec<_>>() {
            let Some((proposed, is_whole)) = proposal else {
                scores.too_long += 1;
                continue;
            };
            let widths = || 2..length + usize::from(options.evalb);
            scores.sentences += 1;
            scores.parsed += usize::from(is_whole);
            scores.grammar.add(&proposed, &gold);
            scores.right_branching.add(
                &widths()
                    .rev()
                    .map(|width| (length - width, length))
                    .collect::<Vec<Span>>(),
                &gold,
            );
            scores.left_branching.add(
                &widths().map(|width| (0, width)).collect::<Vec<Span>>(),
                &gold,
            );
        }
        scores
    }
}

impl BracketOptions {
    builder!(pub max_length: Option<usize>);
    builder!(pub evalb: bool);
    builder!(pub over_tags: bool);

    /// The spans that count, sorted, with positions that skip punctuation.
    fn counted(self, mut spans: Vec<Span>, offsets: &[usize]) -> Vec<Span> {
        if self.evalb && !self.over_tags {
            let mut is_tagged = vec![false; offsets.len()];
            spans.retain(|&(start, end)| {
                end != start + 1 || std::mem::replace(&mut is_tagged[start], true)
            });
        }
        spans = spans
            .into_iter()
            .map(|(start, end)| (offsets[start], offsets[end]))
            .filter(|(start, end)| start < end)
            .collect();
        if self.evalb {
            spans.sort_unstable();
            return spans;
        }
        spans.retain(|&(start, end)| end - start < offsets[offsets.len() - 1]);
        wider_than_a_word(spans)
    }
}

/// For each position, how many of the tokens before it are words.
fn offsets_without_punctuation(sentence: &Sentence) -> Vec<usize> {
    let mut offsets = vec![0];
    (0..sentence.words.len())
        .for_each(|at| offsets.push(offsets[at] + usize::from(!sentence.is_punctuation(at))));
    offsets
}

/// The spans of the best tree, or else of the best fragments, and which of the two it is.
fn best_spans(parser: &Parser, words: &[String], is_recursive: bool) -> Option<(Vec<Span>, bool)> {
    let known: Option<Vec<TerminalId>> = words
        .iter()
        .map(|word| parser.grammar().find_terminal(word))
        .collect();
    let whole =
        parser.best_tree_of(&known.filter(|words| words.len() <= Parser::DEFAULT_MAX_WORDS)?);
    let is_whole = whole.is_some();
    Some((
        spans_of(
            &whole.or_else(|| {
                if is_recursive {
                    parser.partial_tree(words)
                } else {
                    parser.phrases_tree(words)
                }
                .ok()
            })?,
            parser.grammar(),
        ),
        is_whole,
    ))
}

pub(super) fn spans_of(tree: &Tree, grammar: &Grammar) -> Vec<Span> {
    let (mut open, mut spans, mut end) = (Vec::new(), Vec::new(), 0);
    for visit in tree.walk(grammar) {
        match visit {
            Visit::Open(..) => open.push(end),
            Visit::Leaf(_) => end += 1,
            Visit::Close => spans.extend(open.pop().map(|start| (start, end))),
        }
    }
    spans
}

/// Those spans, each once and sorted.
pub(super) fn wider_than_a_word(mut spans: Vec<Span>) -> Vec<Span> {
    spans.retain(|&(start, end)| end - start > 1);
    spans.sort_unstable();
    spans.dedup();
    spans
}
