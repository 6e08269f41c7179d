//! The probability, the best trees and the number of trees of a sentence.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::OpenClass;
use super::best::BestFirst;
use super::binary::Binary;
use super::dense::Table;
use super::failure::{ParseFailure, no_parse};
use super::inside::Chart;
use super::open_classes;
use super::outside::{self, Tally};
use super::semiring::{Log, Semiring, TreeCount};
use super::weights::Weights;
use crate::math::{Grammar, GrammarBuilder, TerminalId, Tree};

/// Summing a cycle takes the cube of its size.
pub(crate) const LARGEST_CYCLE: usize = 1000;
/// Below this, parts of a sum may have underflowed, and it is done again in logarithms.
const SMALLEST_PLAIN: f64 = 1e-250;

/// Why sentences have no probability under a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnsuitableGrammar {
    /// The weights of a unary cycle, or of the empty string, sum to infinity.
    #[error(
        "the weights of a unary cycle or of the empty string sum to infinity; `pcfg check` shows the cause"
    )]
    Divergent,
    /// Too many symbols derive each other.
    #[error("a unary cycle has more symbols than the limit of {LARGEST_CYCLE}")]
    CycleTooLarge,
}

/// A grammar prepared for parsing. Weights count as written, and must not be above 1. Empty rules and
/// unary cycles are summed exactly, and trees come in the grammar's own rules.
///
/// ```
/// use grammar_dsl::chart::Parser;
///
/// let parser = Parser::new(&"A -> B [0.5] | 'x' [0.5]\nB -> A".parse()?)?;
/// assert_eq!(parser.log_prob(&["x"])?, 0.0);
/// assert_eq!(parser.best_trees(&["x"], 1)?[0].bracketed(parser.grammar()), "(A x)");
/// assert!(parser.count_trees(&["x"])?.is_infinite());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Parser {
    grammar: Grammar,
    binary: Binary,
    max_words: usize,
    /// The terminals from this one on were added by [`Parser::with_words`].
    first_added: usize,
    /// The terminals from this one on are in no rule, and only a cover of fragments takes them.
    first_unknown: usize,
    probabilities: Weights<f64>,
    logs: OnceLock<Weights<Log<false>>>,
    best: OnceLock<Weights<Log<true>>>,
    counts: OnceLock<Weights<TreeCount>>,
}

impl Parser {
    /// The longest sentence, unless [`Parser::with_max_words`] says otherwise. Time grows with its cube.
    pub const DEFAULT_MAX_WORDS: usize = 300;

    /// Prepares a grammar.
    pub fn new(grammar: &Grammar) -> Result<Self, UnsuitableGrammar> {
        let (grammar, binary) = (grammar.clone(), Binary::new(grammar));
        if binary
            .levels
            .iter()
            .any(|level| level.len() > LARGEST_CYCLE)
        {
            return Err(UnsuitableGrammar::CycleTooLarge);
        }
        let probabilities = probabilities(&grammar, &binary)?;
        let (logs, best, counts) = Default::default();
        let (max_words, first_added, first_unknown) =
            (Self::DEFAULT_MAX_WORDS, usize::MAX, usize::MAX);
        Ok(Self {
            grammar,
            binary,
            max_words,
            first_added,
            first_unknown,
            probabilities,
            logs,
            best,
            counts,
        })
    }

    /// Refuses sentences of more words than this.
    #[must_use]
    pub fn with_max_words(self, max_words: usize) -> Self {
        Self { max_words, ..self }
    }

    /// The grammar whose rules the trees hold.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The natural logarithm of the sum of the probabilities of the sentence's trees.
    pub fn log_prob(&self, words: &[impl AsRef<str>]) -> Result<f64, ParseFailure> {
        let words = self.encode(words)?;
        self.log_prob_of(&words).ok_or_else(|| self.failure(&words))
    }

    /// [`Parser::log_prob`] of the grammar's own terminals, without the length limit or the cause of a failure.
    pub fn log_prob_of(&self, words: &[TerminalId]) -> Option<f64> {
        self.sum(words, None)
    }

    /// The most probable tree of the grammar's own terminals, without the length limit or the cause of a failure.
    pub fn best_tree_of(&self, words: &[TerminalId]) -> Option<Tree> {
        self.search(&self.best_chart(words), words).trees(1)?.pop()
    }

    /// Up to `count` trees, the most probable first.
    pub fn best_trees(
        &self,
        words: &[impl AsRef<str>],
        count: usize,
    ) -> Result<Vec<Tree>, ParseFailure> {
        let words = &self.encode(words)?;
        let chart = &self.best_chart(words);
        if chart.total(&self.grammar).is_zero() {
            return Err(self.failure(words));
        }
        self.search(chart, words)
            .trees(count)
            .ok_or(ParseFailure::TreeTooLarge)
    }

    /// The fewest fragments that cover the sentence, and of those the most probable, under the start
    /// symbol. For a sentence with unknown words, ask the parser [`Parser::with_words`].
    pub fn partial_tree(&self, words: &[impl AsRef<str>]) -> Result<Tree, ParseFailure> {
        let words = &self.encode_below(words, usize::MAX)?;
        self.search(&self.best_chart(words), words)
            .cover(None)
            .ok_or(ParseFailure::TreeTooLarge)
    }

    /// The same, but no fragment is of the start symbol.
    pub fn phrases_tree(&self, words: &[impl AsRef<str>]) -> Result<Tree, ParseFailure> {
        let words = &self.encode_below(words, usize::MAX)?;
        self.search(&self.best_chart(words), words)
            .cover(Some(self.grammar.start().index()))
            .ok_or(ParseFailure::TreeTooLarge)
    }

    /// A parser that also knows these words, or `None` if this one does. With `in_open_classes`, each new
    /// word joins every nonterminal of five words or more (or else those with the most), as rare as its
    /// rarest. Without, it is in no rule, and stays unknown to all but the covers of fragments. This costs as
    /// much as a new parser, so give it the words of many sentences at once.
    pub fn with_words(
        &self,
        words: impl IntoIterator<Item = impl AsRef<str>>,
        in_open_classes: bool,
    ) -> Option<Self> {
        const WORDS_IN_AN_OPEN_CLASS: usize = 5;
        let grammar = &self.grammar;
        let unknown = words
            .into_iter()
            .filter(|word| grammar.find_terminal(word.as_ref()).is_none());
        let unknown: BTreeSet<String> = unknown.map(|word| word.as_ref().to_owned()).collect();
        if unknown.is_empty() {
            return None;
        }
        let mut builder = GrammarBuilder::from(grammar.clone());
        let mut classes = vec![(0, 1.0_f64); grammar.nonterminals().len()];
        for rule in self
            .binary
            .lexical
            .iter()
            .flatten()
            .map(|&id| grammar.rule(id))
        {
            let (size, rarest) = classes[rule.lhs.index()];
            classes[rule.lhs.index()] = (size + 1, rarest.min(rule.weight));
        }
        let least = classes
            .iter()
            .map(|&(size, _)| size)
            .max()?
            .clamp(1, WORDS_IN_AN_OPEN_CLASS);
        for word in unknown {
            let word = builder.terminal(&word);
            for (id, &(_, rarest)) in grammar
                .nonterminals()
                .zip(&classes)
                .filter(|(_, (size, _))| in_open_classes && *size >= least)
            {
                builder.add_rule(id, [word.into()], rarest);
            }
        }
        self.extended(builder, in_open_classes)
    }

    /// A parser in which each new word of these sentences is a member of each of the `classes`, or `None` if there
    /// is no new word. In a class that has members of several words, so is a run of new words. With no classes,
    /// this is [`Parser::with_words`], which guesses them.
    pub fn with_new_members(
        &self,
        sentences: &[&[impl AsRef<str>]],
        classes: &[OpenClass],
    ) -> Option<Self> {
        if classes.is_empty() {
            return self.with_words(sentences.iter().copied().flatten(), true);
        }
        self.extended(
            open_classes::with_new_members(&self.grammar, sentences, classes)?,
            true,
        )
    }

    /// The parser for this grammar with more words, which are in rules or in none.
    fn extended(&self, builder: GrammarBuilder, words_are_in_rules: bool) -> Option<Self> {
        let grammar = &self.grammar;
        let first_added = self.first_added.min(grammar.terminals().len());
        let first_unknown = if words_are_in_rules {
            self.first_unknown
        } else {
            first_added
        };
        let parser = Self::new(&builder.build(grammar.start())).ok()?;
        Some(Self {
            max_words: self.max_words,
            first_added,
            first_unknown,
            ..parser
        })
    }

    /// The exact number of trees, which is 0 for known words in an order that has none.
    pub fn count_trees(&self, words: &[impl AsRef<str>]) -> Result<TreeCount, ParseFailure> {
        let counts = self
            .counts
            .get_or_init(|| Weights::of_counts(&self.grammar, &self.binary));
        Ok(self
            .chart(counts, &self.encode(words)?)
            .total(&self.grammar))
    }

    pub(crate) fn tally(&self) -> Tally {
        Tally::new(&self.grammar, &self.binary)
    }

    pub(crate) fn rule_counts(&self, tally: Tally) -> Vec<f64> {
        tally.into_rule_counts(&self.grammar, &self.binary)
    }

    /// Adds a sentence's expected counts, or those of its best tree. Returns the log probability.
    pub(crate) fn count(
        &self,
        words: &[TerminalId],
        times: f64,
        viterbi: bool,
        tally: &mut Tally,
    ) -> Option<f64> {
        if !viterbi {
            return self.sum(words, Some((times, tally)));
        }
        let tree = self.best_tree_of(words)?;
        tree.rules().for_each(|id| tally.rules[id.index()] += times);
        Some(tree.log_prob(&self.grammar))
    }

    /// Takes the weights of a grammar with the same rules, of which the same ones weigh 0.
    pub(crate) fn set_grammar(&mut self, grammar: Grammar) -> Result<(), UnsuitableGrammar> {
        self.probabilities = probabilities(&grammar, &self.binary)?;
        (self.grammar, self.logs, self.best) = (grammar, OnceLock::new(), OnceLock::new());
        Ok(())
    }

    /// The log probability, by the fastest kernel that does not underflow, and the expected counts if asked.
    fn sum(&self, words: &[TerminalId], counting: Option<(f64, &mut Tally)>) -> Option<f64> {
        let (grammar, binary) = (&self.grammar, &self.binary);
        let is_exact = |total: f64| (SMALLEST_PLAIN..SMALLEST_PLAIN.recip()).contains(&total);
        if let Some(dense) = binary.dense.filter(|_| !words.is_empty()) {
            let parts = (grammar, binary, &self.probabilities);
            let table = Table::fill(dense, parts, words, Table::rescale);
            if is_exact(table.scaled_total(grammar)) {
                counting
                    .into_iter()
                    .for_each(|(times, tally)| table.count(parts, words, times, tally));
                return Some(table.log_total(grammar));
            }
        } else {
            let plain = self.chart(&self.probabilities, words);
            if is_exact(plain.total(grammar)) {
                counting.into_iter().for_each(|(times, tally)| {
                    outside::count(grammar, binary, &plain, words, times, tally)
                });
                return Some(plain.total(grammar).ln());
            }
        }
        let logs =
            Some(self.chart(self.logs(), words)).filter(|chart| !chart.total(grammar).is_zero())?;
        counting
            .into_iter()
            .for_each(|(times, tally)| outside::count(grammar, binary, &logs, words, times, tally));
        Some(logs.total(grammar).0)
    }

    fn best_weights(&self) -> &Weights<Log<true>> {
        self.best
            .get_or_init(|| Weights::of_best(&self.grammar, &self.binary))
    }

    fn logs(&self) -> &Weights<Log<false>> {
        self.logs
            .get_or_init(|| self.probabilities.in_logs(&self.grammar, &self.binary))
    }

    fn encode(&self, words: &[impl AsRef<str>]) -> Result<Vec<TerminalId>, ParseFailure> {
        self.encode_below(words, self.first_unknown)
    }

    fn encode_below(
        &self,
        words: &[impl AsRef<str>],
        first_unknown: usize,
    ) -> Result<Vec<TerminalId>, ParseFailure> {
        if words.len() > self.max_words {
            return Err(ParseFailure::TooLong(self.max_words));
        }
        let known = |(position, word): (usize, &str)| {
            self.grammar
                .find_terminal(word)
                .filter(|id| id.index() < first_unknown)
                .ok_or_else(|| ParseFailure::UnknownWord {
                    position,
                    word: word.to_owned(),
                })
        };
        words
            .iter()
            .map(AsRef::as_ref)
            .enumerate()
            .map(known)
            .collect()
    }

    fn chart<'a, S: Semiring>(
        &self,
        weights: &'a Weights<S>,
        words: &[TerminalId],
    ) -> Chart<'a, S> {
        Chart::fill(&self.grammar, &self.binary, weights, words, false)
    }

    fn best_chart(&self, words: &[TerminalId]) -> Chart<'_, Log<true>> {
        let weights = self.best_weights();
        let Some(dense) = self.binary.dense else {
            return self.chart(weights, words);
        };
        Chart::of_table(
            &self.binary,
            weights,
            &Table::fill(
                dense,
                (&self.grammar, &self.binary, weights),
                words,
                |_, _| {},
            ),
            words.len(),
        )
    }

    fn search<'a>(
        &'a self,
        chart: &'a Chart<'a, Log<true>>,
        words: &'a [TerminalId],
    ) -> BestFirst<'a> {
        BestFirst {
            grammar: &self.grammar,
            binary: &self.binary,
            chart,
            words,
        }
    }

    fn failure(&self, words: &[TerminalId]) -> ParseFailure {
        let whole = Chart::fill(
            &self.grammar,
            &self.binary,
            self.best_weights(),
            words,
            true,
        );
        no_parse(&self.grammar, &self.binary, &whole, words, self.first_added)
    }
}

fn probabilities(grammar: &Grammar, binary: &Binary) -> Result<Weights<f64>, UnsuitableGrammar> {
    Some(Weights::of_probabilities(grammar, binary))
        .filter(Weights::is_finite)
        .ok_or(UnsuitableGrammar::Divergent)
}
