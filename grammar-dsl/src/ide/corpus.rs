//! How well a grammar fits its `#@corpus`, and which sentences use which rules.

use std::sync::Arc;

use rayon::prelude::*;
use serde::Serialize;

use super::{RequestError, check_errors};
use crate::language::diagnostics::{Coverage, stretches};
use crate::language::{Analysis, Document, Span};
use crate::math::chart::{Likelihood, Parser};
use crate::math::train::Counts;
use crate::math::{Cancel, Grammar, RuleId, TerminalId};

const EXAMPLES: usize = 3;
/// The rule counts of so many sentences are held at once.
const BATCH: usize = 256;
/// Weights are written in 12 digits, so a refactoring moves the perplexity a little. A smaller share than this
/// is no change.
const ROUNDING: f64 = 1e-9;

/// One distinct sentence of a corpus.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CorpusSentence {
    /// The words.
    pub words: Vec<String>,
    /// How often it occurs.
    pub count: u64,
    /// The file in which it first does.
    pub file: Arc<str>,
    /// The line there, from 1.
    pub line: usize,
}

impl CorpusSentence {
    /// A sentence and its place.
    pub fn new(words: Vec<String>, count: u64, file: Arc<str>, line: usize) -> Self {
        Self {
            words,
            count,
            file,
            line,
        }
    }
}

/// A sentence that uses a rule. The least is the best: one that is sure to use it, and short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Example {
    is_doubtful: bool,
    length: usize,
    sentence: usize,
}

/// One grammar held against one corpus.
#[derive(Clone, Debug)]
pub struct Fit {
    corpus: Arc<[CorpusSentence]>,
    log_probs: Vec<Option<f64>>,
    uses: Vec<f64>,
    examples: Vec<Vec<Example>>,
}

/// Coverage and perplexity. A sentence counts as often as it occurs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Figures {
    /// How many sentences there are.
    pub sentences: u64,
    /// How many have a parse.
    pub parsed: u64,
    /// For each word, over those that have.
    pub perplexity: Option<f64>,
}

/// What an edit did to the [`Figures`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Change {
    /// How many sentences have a parse that had none.
    pub gained: u64,
    /// How many have lost theirs.
    pub lost: u64,
    /// The rise in perplexity over the sentences that both grammars parse, so that losing a hard
    /// sentence does not pass for progress.
    pub perplexity: Option<f64>,
}

/// Parses a corpus. From then on, hovers on this analysis give examples from it.
pub fn corpus_fit(
    analysis: &Analysis,
    corpus: &Arc<[CorpusSentence]>,
    cancel: &Cancel,
) -> Result<Arc<Fit>, RequestError> {
    check_errors(analysis)?;
    analysis.facts().try_remember(
        |fit: &Fit| fit.is_of(corpus),
        || Fit::of(&*analysis.parser()?, corpus, cancel),
    )
}

/// What the trees of one sentence use.
struct Usage {
    log_prob: f64,
    /// The index of each rule that is used, with its expected number of uses.
    rules: Vec<(usize, f64)>,
}

impl Usage {
    /// `None` if the sentence has no parse, or is too long to try.
    fn of(parser: &Parser, sentence: &CorpusSentence, cancel: &Cancel) -> Option<Self> {
        if cancel.is_cancelled() || sentence.words.len() > Parser::DEFAULT_MAX_WORDS {
            return None;
        }
        let words: Vec<TerminalId> = sentence
            .words
            .iter()
            .map(|word| parser.grammar().find_terminal(word))
            .collect::<Option<_>>()?;
        let counts = Counts::of(parser, &[(words, 1.0)], false, cancel);
        if counts.unparsed > 0.0 {
            return None;
        }
        let rules = counts.rules.into_iter().enumerate();
        Some(Self {
            log_prob: counts.log_likelihood,
            rules: rules.filter(|&(_, uses)| uses > 0.0).collect(),
        })
    }
}

impl Fit {
    fn of(
        parser: &Parser,
        corpus: &Arc<[CorpusSentence]>,
        cancel: &Cancel,
    ) -> Result<Self, RequestError> {
        let rules = parser.grammar().rules().len();
        let mut fit = Self {
            corpus: Arc::clone(corpus),
            log_probs: Vec::new(),
            uses: vec![0.0; rules],
            examples: vec![Vec::new(); rules],
        };
        for batch in corpus.chunks(BATCH) {
            let results: Vec<Option<Usage>> = batch
                .par_iter()
                .map(|sentence| Usage::of(parser, sentence, cancel))
                .collect();
            cancel.check()?;
            for result in results {
                let Some(usage) = result else {
                    fit.log_probs.push(None);
                    continue;
                };
                for (rule, uses) in usage.rules {
                    fit.record_use(rule, uses);
                }
                fit.log_probs.push(Some(usage.log_prob));
            }
        }
        Ok(fit)
    }

    /// Records that the next sentence uses a rule.
    fn record_use(&mut self, rule: usize, uses: f64) {
        let sentence = self.log_probs.len();
        let examples = &mut self.examples[rule];
        self.uses[rule] += uses * self.corpus[sentence].count as f64;
        let example = Example {
            is_doubtful: uses < 0.5,
            length: self.corpus[sentence].words.len(),
            sentence,
        };
        examples.insert(
            examples.partition_point(|&better| better < example),
            example,
        );
        examples.truncate(EXAMPLES);
    }

    /// Whether this is the fit to that very corpus.
    pub fn is_of(&self, corpus: &Arc<[CorpusSentence]>) -> bool {
        Arc::ptr_eq(&self.corpus, corpus)
    }

    /// The expected number of uses of a rule in the trees of the corpus.
    pub fn uses(&self, rule: RuleId) -> f64 {
        self.uses[rule.index()]
    }

    /// A few short sentences that use one of the rules.
    pub fn examples(&self, rules: &[RuleId]) -> Vec<&CorpusSentence> {
        let mut all: Vec<Example> = rules
            .iter()
            .flat_map(|rule| &self.examples[rule.index()])
            .copied()
            .collect();
        all.sort_unstable();
        let mut seen = rustc_hash::FxHashSet::default();
        let distinct = all
            .into_iter()
            .filter(|example| seen.insert(example.sentence));
        distinct
            .take(EXAMPLES)
            .map(|example| &self.corpus[example.sentence])
            .collect()
    }

    /// The text of the rules that no tree of any sentence uses. Neighbours under one name share a span.
    pub fn unused(&self, document: &Document) -> Vec<Span> {
        stretches(document, &self.unused_rules(document.grammar()))
    }

    fn unused_rules(&self, grammar: &Grammar) -> Vec<RuleId> {
        grammar
            .rule_ids()
            .filter(|rule| self.examples[rule.index()].is_empty())
            .collect()
    }

    /// What the diagnostics of a corpus need to know. `grammar` is the one that was fitted, and `saved` is the
    /// fit of the text at the last save.
    pub fn coverage(&self, grammar: &Grammar, saved: Option<&Self>) -> Coverage {
        let parsed_before = |index| saved.is_some_and(|saved| saved.parses(index));
        Coverage {
            parsed: self.count(|index| self.parses(index)),
            lost: self.count(|index| !self.parses(index) && parsed_before(index)),
            unparsed: self.count(|index| !self.parses(index) && !parsed_before(index)),
            unused: self.unused_rules(grammar),
        }
    }

    /// Coverage and perplexity.
    pub fn figures(&self) -> Figures {
        Figures {
            sentences: self.count(|_| true),
            parsed: self.count(|index| self.parses(index)),
            perplexity: self.perplexity(|_| true),
        }
    }

    /// The change from an earlier grammar's fit to the same corpus.
    pub fn change_from(&self, earlier: &Self) -> Change {
        let now = self.perplexity(|index| earlier.parses(index));
        let then = earlier.perplexity(|index| self.parses(index));
        Change {
            gained: self.count(|index| self.parses(index) && !earlier.parses(index)),
            lost: self.count(|index| !self.parses(index) && earlier.parses(index)),
            perplexity: now.zip(then).map(|(now, then)| {
                if (now - then).abs() < ROUNDING * then {
                    0.0
                } else {
                    now - then
                }
            }),
        }
    }

    /// The sentences without a parse, each with whether it had one under `earlier`. Those come first.
    pub fn unparsed(&self, earlier: Option<&Self>) -> Vec<(&CorpusSentence, bool)> {
        let failing = self
            .corpus
            .iter()
            .enumerate()
            .filter(|&(index, _)| !self.parses(index));
        let mut unparsed: Vec<(&CorpusSentence, bool)> = failing
            .map(|(index, sentence)| (sentence, earlier.is_some_and(|fit| fit.parses(index))))
            .collect();
        unparsed.sort_by_key(|&(_, is_lost)| !is_lost);
        unparsed
    }

    fn parses(&self, index: usize) -> bool {
        self.log_probs.get(index).is_some_and(Option::is_some)
    }

    fn count(&self, takes: impl Fn(usize) -> bool) -> u64 {
        let taken = self
            .corpus
            .iter()
            .enumerate()
            .filter(|&(index, _)| takes(index));
        taken.fold(0, |sum, (_, sentence)| sum.saturating_add(sentence.count))
    }

    fn perplexity(&self, takes: impl Fn(usize) -> bool) -> Option<f64> {
        let mut sums = Likelihood::default();
        for (index, sentence) in self
            .corpus
            .iter()
            .enumerate()
            .filter(|&(index, _)| takes(index))
        {
            sums.add(
                self.log_probs[index],
                sentence.words.len(),
                sentence.count as f64,
            );
        }
        sums.perplexity()
    }
}
