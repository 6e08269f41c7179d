//! Measures unlabelled brackets against a treebank.

use grammar_dsl::chart::Parser;
use grammar_dsl::{Grammar, TerminalId, Tokens, Tree, Visit};
use rayon::prelude::*;

use super::{harmonic_mean, share};
use crate::corpus::Sentence;
use crate::options::builder;

/// From a first word to one past the last.
type Span = (usize, usize);

/// Of the Penn Treebank's tags for punctuation, EVALB's `COLLINS.prm` deletes the comma, the colon, the full stop
/// and the two quotes. These are the others.
const KEPT_BY_EVALB: [&str; 10] = [
    "-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-", "(", ")", "HYPH", "NFP",
];

/// Which sentences and brackets count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BracketOptions {
    /// Only sentences of up to so many words, punctuation aside.
    pub max_length: Option<usize>,
    /// Count as EVALB does: whole sentences, phrases of one word, and each of a chain of equal spans too.
    /// Brackets in the text are words, as they are under `COLLINS.prm`.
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
        let crosses_gold = |&&span: &&Span| gold.iter().any(|&other| cross(span, other));
        let crossing = proposed.iter().filter(crosses_gold).count();
        self.sentences += 1;
        // A span that is there several times matches as often as both lists have it.
        for equal_spans in proposed.chunk_by(PartialEq::eq) {
            self.matched += equal_spans.len().min(times_in_gold(&equal_spans[0]));
        }
        self.proposed += proposed.len();
        self.gold += gold.len();
        self.crossing += crossing;
        self.without_crossing += usize::from(crossing == 0);
        self.with_two_crossing_at_most += usize::from(crossing <= 2);
    }
}

/// Whether two spans overlap, and neither holds the other.
fn cross(one: Span, other: Span) -> bool {
    let (first_start, first_end) = one.min(other);
    let (second_start, second_end) = one.max(other);
    first_start < second_start && second_start < first_end && first_end < second_end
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
        let comparisons: Vec<Comparison> = sentences
            .par_iter()
            .filter_map(|sentence| Comparison::of(sentence, parser, is_recursive, options))
            .collect();
        let mut scores = Self::default();
        for comparison in comparisons {
            scores.add(comparison, options);
        }
        scores
    }

    fn add(&mut self, comparison: Comparison, options: BracketOptions) {
        let Comparison {
            length,
            gold,
            proposal,
        } = comparison;
        let Some(proposal) = proposal else {
            self.too_long += 1;
            return;
        };
        self.sentences += 1;
        self.parsed += usize::from(proposal.is_whole);
        self.grammar.add(&proposal.spans, &gold);

        // A tree that branches to one side has one span of each width, at that end of the sentence.
        let widest = if options.evalb { length } else { length - 1 };
        let suffixes: Vec<Span> = (2..=widest)
            .rev()
            .map(|width| (length - width, length))
            .collect();
        let prefixes: Vec<Span> = (2..=widest).map(|width| (0, width)).collect();
        self.right_branching.add(&suffixes, &gold);
        self.left_branching.add(&prefixes, &gold);
    }
}

/// The brackets of one sentence that count, by the treebank and by the grammar.
struct Comparison {
    /// Its tokens that count. There is at least one.
    length: usize,
    gold: Vec<Span>,
    /// `None` if the sentence is too long to parse.
    proposal: Option<Proposal>,
}

/// The spans of the best tree, or else of the best fragments.
struct Proposal {
    spans: Vec<Span>,
    is_whole: bool,
}

impl Comparison {
    /// `None` if the sentence does not count.
    fn of(
        sentence: &Sentence,
        parser: &Parser,
        is_recursive: bool,
        options: BracketOptions,
    ) -> Option<Self> {
        let mut constituents = sentence.tree.as_ref()?.constituents();
        let positions = 0..sentence.words.len();
        let words = positions.filter(|&at| !sentence.is_punctuation(at)).count();
        if options.max_length.is_some_and(|most| words > most) {
            return None;
        }
        let offsets = options.offsets(sentence);
        let length = offsets[sentence.words.len()];
        if length == 0 {
            return None;
        }
        constituents.pop_if(|root| is_wrapper(root.label));
        let spans = constituents.iter().map(|node| (node.start, node.end));
        let gold = options.counted(spans.collect(), &offsets);
        let proposal = propose(parser, &sentence.words, is_recursive).map(|proposal| Proposal {
            spans: options.counted(proposal.spans, &offsets),
            ..proposal
        });
        Some(Self {
            length,
            gold,
            proposal,
        })
    }
}

impl BracketOptions {
    builder!(pub max_length: Option<usize>);
    builder!(pub evalb: bool);
    builder!(pub over_tags: bool);

    /// The spans that count, sorted, with positions that skip punctuation.
    fn counted(self, mut spans: Vec<Span>, offsets: &[usize]) -> Vec<Span> {
        if self.evalb && !self.over_tags {
            // The first node over a word is its tag, which is no bracket.
            let mut has_met_tag = vec![false; offsets.len()];
            spans.retain(|&(start, end)| {
                let is_tag = end == start + 1 && !has_met_tag[start];
                if is_tag {
                    has_met_tag[start] = true;
                }
                !is_tag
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
        let length = offsets[offsets.len() - 1];
        spans.retain(|&(start, end)| end - start < length);
        wider_than_a_word(spans)
    }

    /// For each position, how many of the tokens before it count.
    fn offsets(self, sentence: &Sentence) -> Vec<usize> {
        let mut offsets = vec![0];
        let mut words = 0;
        for position in 0..sentence.words.len() {
            let is_kept = self.evalb && KEPT_BY_EVALB.contains(&sentence.tag_or_word(position));
            if is_kept || !sentence.is_punctuation(position) {
                words += 1;
            }
            offsets.push(words);
        }
        offsets
    }
}

/// Whether a root with this label only wraps the sentence's tree, and so is no bracket.
fn is_wrapper(label: &str) -> bool {
    matches!(label, "ROOT" | "TOP" | "VROOT" | "")
}

fn propose(parser: &Parser, words: &[String], is_recursive: bool) -> Option<Proposal> {
    if words.len() > Parser::DEFAULT_MAX_WORDS {
        return None;
    }
    let known: Option<Vec<TerminalId>> = words
        .iter()
        .map(|word| parser.grammar().find_terminal(word))
        .collect();
    let whole = parser.best_tree_of(&known?);
    let is_whole = whole.is_some();
    let tree = match whole {
        Some(tree) => tree,
        None if is_recursive => parser.partial_tree(words).ok()?,
        None => parser.phrases_tree(words).ok()?,
    };
    let grammar = parser.grammar();
    let mut spans = spans_of(&tree, grammar, words);
    if is_wrapper(grammar.name(grammar.start())) {
        spans.pop();
    }
    Some(Proposal { spans, is_whole })
}

/// The span of every node, children before their parents, in positions among the sentence's `tokens`.
pub(super) fn spans_of(tree: &Tree, grammar: &Grammar, tokens: &[impl AsRef<str>]) -> Vec<Span> {
    let width = |word: TerminalId, start: usize| {
        let first = tokens.get(start).map(AsRef::as_ref);
        if first.and_then(|token| grammar.find_terminal(token)) == Some(word) {
            1
        } else {
            Tokens::split(grammar.word(word)).count()
        }
    };
    let mut open = Vec::new();
    let mut spans = Vec::new();
    let mut end = 0;
    for visit in tree.walk(grammar) {
        match visit {
            Visit::Open(..) => open.push(end),
            Visit::Leaf(leaf) => end += leaf.terminal().map_or(1, |word| width(word, end)),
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
