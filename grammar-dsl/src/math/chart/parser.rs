//! The probability, the best trees and the number of trees of a sentence.

use super::cells::Chart;
use super::choices::Forest;
use super::errors::{ParseFailure, UnsuitableGrammar};
use super::kernels::{Counting, Kernels};
use super::open_classes::{self, OpenClass};
use super::semiring::{Semiring, Viterbi};
use super::tally::Tally;
use super::tree_count::TreeCount;
use super::{fragments, k_best, viable_prefix};
use crate::math::{Grammar, NonterminalId, TerminalId, Tree};

/// A bound on the indexes of terminals that all of them are below.
const ALL_TERMINALS: usize = usize::MAX;

/// A grammar prepared for parsing. Weights count as written, and must not be above 1. Empty rules
/// and unary cycles are summed exactly, and trees come in the grammar's own rules.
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
    kernels: Kernels,
    max_words: usize,
    /// The terminals below this index are the grammar's own. The rest were added as new words, and
    /// a failure never suggests them.
    own_terminals: usize,
    /// The terminals below this index are known. The rest are in no rule, and only partial parses
    /// take them.
    known_terminals: usize,
}

impl Parser {
    /// The longest sentence, unless [`Parser::with_max_words`] says otherwise. Time grows with its
    /// cube.
    pub const DEFAULT_MAX_WORDS: usize = 300;

    /// Prepares a grammar.
    pub fn new(grammar: &Grammar) -> Result<Self, UnsuitableGrammar> {
        Ok(Self {
            kernels: Kernels::new(grammar)?,
            max_words: Self::DEFAULT_MAX_WORDS,
            own_terminals: ALL_TERMINALS,
            known_terminals: ALL_TERMINALS,
        })
    }

    /// Refuses sentences of more words than this.
    #[must_use]
    pub fn with_max_words(self, max_words: usize) -> Self {
        Self { max_words, ..self }
    }

    /// The grammar whose rules the trees hold.
    pub fn grammar(&self) -> &Grammar {
        self.kernels.prepared().grammar
    }

    /// The natural logarithm of the sum of the probabilities of the sentence's trees.
    pub fn log_prob(&self, words: &[impl AsRef<str>]) -> Result<f64, ParseFailure> {
        let words = self.encode(words, self.known_terminals)?;
        self.log_prob_of(&words).ok_or_else(|| self.failure(&words))
    }

    /// [`Parser::log_prob`] of the grammar's own terminals, without the length limit or the cause
    /// of a failure.
    #[doc(hidden)]
    pub fn log_prob_of(&self, words: &[TerminalId]) -> Option<f64> {
        self.kernels.log_prob(words, None)
    }

    /// Up to `count` trees, the most probable first.
    pub fn best_trees(
        &self,
        words: &[impl AsRef<str>],
        count: usize,
    ) -> Result<Vec<Tree>, ParseFailure> {
        let words = self.encode(words, self.known_terminals)?;
        let chart = self.kernels.viterbi_chart(&words);
        if chart.total(self.grammar()).is_zero() {
            return Err(self.failure(&words));
        }
        let forest = self.forest(&chart, &words);
        k_best::best_trees(forest, forest.root(), count).ok_or(ParseFailure::TreeTooLarge)
    }

    /// The most probable tree of the grammar's own terminals, without the length limit or the cause
    /// of a failure.
    #[doc(hidden)]
    pub fn best_tree_of(&self, words: &[TerminalId]) -> Option<Tree> {
        let chart = self.kernels.viterbi_chart(words);
        let forest = self.forest(&chart, words);
        k_best::best_tree(forest, forest.root())
    }

    /// The exact number of trees, which is 0 for known words in an order that has none.
    pub fn count_trees(&self, words: &[impl AsRef<str>]) -> Result<TreeCount, ParseFailure> {
        let words = self.encode(words, self.known_terminals)?;
        Ok(self.kernels.count_trees(&words))
    }

    /// The fewest fragments that cover the sentence, and of those the most probable, under the
    /// start symbol. For a sentence with unknown words, ask the parser [`Parser::with_words`].
    pub fn partial_tree(&self, words: &[impl AsRef<str>]) -> Result<Tree, ParseFailure> {
        let words = self.encode(words, ALL_TERMINALS)?;
        self.cover(&words, None)
    }

    /// Like [`Parser::partial_tree`], but no fragment is of the start symbol.
    #[doc(hidden)]
    pub fn phrases_tree(&self, words: &[impl AsRef<str>]) -> Result<Tree, ParseFailure> {
        let words = self.encode(words, ALL_TERMINALS)?;
        self.cover(&words, Some(self.grammar().start()))
    }

    /// A parser that also knows these words, or `None` if this one does.
    ///
    /// With `in_open_classes`, each new word joins every nonterminal of five words or more (or else
    /// those with the most), as rare as its rarest. Without, it is in no rule, and stays unknown to
    /// all but partial parses. This costs as much as a new parser, so give it the words of many
    /// sentences at once.
    pub fn with_words(
        &self,
        words: impl IntoIterator<Item = impl AsRef<str>>,
        in_open_classes: bool,
    ) -> Option<Self> {
        let new_words = open_classes::new_words(self.grammar(), words);
        if new_words.is_empty() {
            return None;
        }
        let classes = if in_open_classes {
            open_classes::guess_classes(self.kernels.prepared())
        } else {
            Vec::new()
        };
        let grammar = open_classes::with_new_words(self.grammar(), &new_words, &classes);
        let mut parser = self.extended_to(&grammar)?;
        if !in_open_classes {
            parser.known_terminals = parser.own_terminals;
        }
        Some(parser)
    }

    /// A parser in which each new word of these sentences is a member of each of the `classes`, or
    /// `None` if there is no new word.
    ///
    /// In a class that has members of several words, so is a run of new words. With no classes,
    /// this is [`Parser::with_words`], which guesses them.
    pub fn with_new_members(
        &self,
        sentences: &[&[impl AsRef<str>]],
        classes: &[OpenClass],
    ) -> Option<Self> {
        if classes.is_empty() {
            return self.with_words(sentences.iter().copied().flatten(), true);
        }
        let grammar = open_classes::with_new_members(self.grammar(), sentences, classes)?;
        self.extended_to(&grammar)
    }

    /// The parser for a grammar that has this one's terminals, followed by new ones.
    fn extended_to(&self, grammar: &Grammar) -> Option<Self> {
        Some(Self {
            kernels: Kernels::new(grammar).ok()?,
            max_words: self.max_words,
            own_terminals: self.own_terminals.min(self.grammar().terminals().len()),
            known_terminals: self.known_terminals,
        })
    }

    /// The words as terminals. One whose index is not below `known_terminals` counts as unknown.
    fn encode(
        &self,
        words: &[impl AsRef<str>],
        known_terminals: usize,
    ) -> Result<Vec<TerminalId>, ParseFailure> {
        if words.len() > self.max_words {
            return Err(ParseFailure::TooLong(self.max_words));
        }
        let mut terminals = Vec::with_capacity(words.len());
        for (position, word) in words.iter().enumerate() {
            match self.grammar().find_terminal(word.as_ref()) {
                Some(id) if id.index() < known_terminals => terminals.push(id),
                _ => {
                    let word = word.as_ref().to_owned();
                    return Err(ParseFailure::UnknownWord { position, word });
                }
            }
        }
        Ok(terminals)
    }

    fn forest<'a>(&'a self, chart: &'a Chart<'a, Viterbi>, words: &'a [TerminalId]) -> Forest<'a> {
        Forest {
            prepared: self.kernels.prepared(),
            chart,
            words,
        }
    }

    fn cover(
        &self,
        words: &[TerminalId],
        left_out: Option<NonterminalId>,
    ) -> Result<Tree, ParseFailure> {
        let chart = self.kernels.viterbi_chart(words);
        fragments::cover(self.forest(&chart, words), left_out).ok_or(ParseFailure::TreeTooLarge)
    }

    /// Why a sentence of known words has no parse.
    fn failure(&self, words: &[TerminalId]) -> ParseFailure {
        let chart = self.kernels.chart_with_all_prefixes(words);
        viable_prefix::explain(self.kernels.prepared(), &chart, words, self.own_terminals)
    }
}

/// What training needs.
impl Parser {
    /// Counts of nothing yet.
    pub(crate) fn tally(&self) -> Tally {
        Tally::new(self.kernels.prepared())
    }

    /// Adds a sentence's expected counts, or with `viterbi` those of its best tree, `times` over.
    /// Returns the log probability of the sentence or of that tree, or `None` if there is no parse.
    pub(crate) fn count(
        &self,
        words: &[TerminalId],
        times: f64,
        viterbi: bool,
        tally: &mut Tally,
    ) -> Option<f64> {
        if !viterbi {
            return self
                .kernels
                .log_prob(words, Some(Counting { times, tally }));
        }
        let tree = self.best_tree_of(words)?;
        for id in tree.rules() {
            tally.rules[id.index()] += times;
        }
        Some(tree.log_prob(self.grammar()))
    }

    /// The count of each rule of the grammar. The weights must be those that the tally was made
    /// under.
    pub(crate) fn rule_counts(&self, tally: Tally) -> Vec<f64> {
        tally.into_rule_counts(self.kernels.prepared())
    }

    /// Takes the weights of a grammar with the same rules, of which the same ones weigh 0.
    pub(crate) fn set_grammar(&mut self, grammar: Grammar) -> Result<(), UnsuitableGrammar> {
        self.kernels.set_grammar(grammar)
    }
}
