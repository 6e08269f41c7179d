//! Samples from, and parses with, the text as it stands in an editor.

use serde::Serialize;

use crate::chart::{Parsed, UnsuitableGrammar};
use crate::{Analysis, Document, LineIndex, NonterminalId, Sampler, random};

/// The result of `pcfg.generate`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Generated {
    /// The sentences: fewer than asked for only if draws kept failing to end.
    pub sentences: Vec<GeneratedSentence>,
    /// The nonterminal that they were drawn from.
    pub symbol: String,
    /// The seed that gives them again.
    pub seed: u64,
    /// How many draws did not end.
    pub abandoned: usize,
}

/// One sample.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GeneratedSentence {
    /// Its words.
    pub text: String,
    /// The natural logarithm of the probability of its tree.
    pub log_prob: f64,
    /// Its tree, in brackets.
    pub tree: String,
}

/// Why a request has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RequestError {
    /// The text has an error, on a line counted from 1.
    #[error("the grammar has an error on line {0}: {1}")]
    Invalid(usize, String),
    /// No nonterminal has this name.
    #[error("there is no nonterminal {0}")]
    UnknownSymbol(String),
    /// The nonterminal with this name has no finite tree.
    #[error("{0} derives no sentence")]
    Unproductive(String),
    /// The grammar gives sentences no probability.
    #[error(transparent)]
    Unsuitable(#[from] UnsuitableGrammar),
}

/// What to generate from at a caret: the nonterminal under it, or that of its rule, or the start symbol.
pub fn symbol_at(document: &Document, offset: usize) -> NonterminalId {
    let under_caret = document.occurrence_at(offset).and_then(|occurrence| occurrence.symbol.nonterminal());
    under_caret.or(document.statement_at(offset).map(|statement| statement.lhs)).unwrap_or(document.grammar().start())
}

/// Draws sentences from a nonterminal, or from the start symbol.
pub fn generate(analysis: &Analysis, symbol: Option<&str>, count: usize, seed: u64) -> Result<Generated, RequestError> {
    check_errors(analysis)?;
    let grammar = analysis.grammar();
    let symbol = symbol.unwrap_or(grammar.name(grammar.start())).to_owned();
    let Some(from) = grammar.find_nonterminal(&symbol) else { return Err(RequestError::UnknownSymbol(symbol)) };
    let sampler = Sampler::new(grammar);
    if !sampler.can_sample(from) {
        return Err(RequestError::Unproductive(symbol));
    }
    let mut samples = sampler.trees(from, random::seeded(seed));
    let sentences = (samples.by_ref().take(count))
        .map(|tree| GeneratedSentence {
            text: grammar.sentence(&tree.words()),
            log_prob: tree.log_prob(grammar),
            tree: tree.bracketed(grammar),
        })
        .collect();
    Ok(Generated { sentences, symbol, seed, abandoned: samples.abandoned() })
}

/// The best tree of a sentence, or why it has none.
pub fn parse(analysis: &Analysis, sentence: &str) -> Result<Parsed, RequestError> {
    check_errors(analysis)?;
    let words: Vec<&str> = sentence.split_whitespace().collect();
    let trees = analysis.parser()?.best_trees(&words, 1);
    Ok(Parsed::new(analysis.grammar(), words.join(" "), trees.as_ref().map(|trees| &trees[0])))
}

fn check_errors(analysis: &Analysis) -> Result<(), RequestError> {
    if let Some(error) = analysis.errors().into_iter().next() {
        return Err(RequestError::Invalid(
            LineIndex::new(analysis.document().text()).line(error.span.start),
            error.message,
        ));
    }
    Ok(())
}
