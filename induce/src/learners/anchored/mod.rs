//! Clark 2021, "Beyond Chomsky normal form: extending strong learning algorithms for PCFGs".
//!
//! Each nonterminal is found as a word that only it yields. The weight of a rule then follows from how the
//! contexts of those words compare.

mod contexts;
mod last_pass;
mod options;
mod plain;
mod refine;
mod renyi;
mod vertices;

use grammar_dsl::diagnostics::wording::{counted, listed};
use grammar_dsl::train::Weighted;
use grammar_dsl::{Grammar, NonterminalId, TerminalId};

pub use options::Anchored;

use super::common::untyped::rules::{RuleCounts, Sym, start_symbol};
use super::common::untyped::shortest::{Bodies, Chart};
use super::{LearnError, Learned, Learner, Run};
use crate::corpus::Corpus;

/// A weighted grammar in the bottom-up form of section 2.1.
struct Estimate {
    start: Sym,
    /// The anchor of each nonterminal after the start symbol.
    anchors: Vec<Sym>,
    weights: RuleCounts,
}

impl Estimate {
    fn new(corpus: &Corpus, anchors: Vec<Sym>) -> Self {
        Self {
            start: start_symbol(corpus),
            anchors,
            weights: RuleCounts::default(),
        }
    }

    fn nonterminal(&self, anchor: usize) -> Sym {
        self.start + 1 + anchor as Sym
    }

    /// With the weights as they are. Rules keep their positions.
    fn grammar(&self, corpus: &Corpus) -> Grammar {
        let mut builder = corpus.grammar_builder();
        builder.nonterminal("S");
        for &anchor in &self.anchors {
            builder.fresh_nonterminal(&format!(
                "A_{}",
                corpus.word(TerminalId::from_index(anchor as usize))
            ));
        }
        let nonterminal = |symbol: Sym| {
            Some(NonterminalId::from_index(
                symbol.checked_sub(self.start)? as usize
            ))
        };
        for (rule, weight) in self.weights.iter() {
            let word = |symbol: Sym| TerminalId::from_index(symbol as usize).into();
            let body = rule[1..]
                .iter()
                .map(|&symbol| nonterminal(symbol).map_or_else(|| word(symbol), Into::into));
            builder.add_rule(
                NonterminalId::from_index((rule[0] - self.start) as usize),
                body,
                weight,
            );
        }
        builder.build(NonterminalId::from_index(0))
    }

    fn probabilities(&self, corpus: &Corpus) -> Grammar {
        self.grammar(corpus).normalized()
    }

    fn set_weights(&mut self, weight: impl Fn(usize, f64) -> f64) {
        self.weights
            .0
            .values_mut()
            .enumerate()
            .for_each(|(position, old)| *old = weight(position, *old));
    }

    /// Sets to 0, one after another, each of these rules that the others derive (Definition 4).
    fn drop_redundant(&mut self, positions: impl IntoIterator<Item = usize>) {
        let free = |weights: &RuleCounts| {
            Bodies::new(
                weights
                    .iter()
                    .map(|(rule, weight)| (rule, if weight > 0.0 { 0.0 } else { f64::INFINITY })),
            )
        };
        let (mut bodies, mut chart, mut redundant_words) =
            (free(&self.weights), Chart::default(), Vec::new());
        for position in positions {
            let Some((rule, _)) = self
                .weights
                .0
                .get_index(position)
                .filter(|(_, weight)| **weight > 0.0)
            else {
                continue;
            };
            chart.fill(&bodies, &rule[1..], rule.len(), Some(position as u32));
            match chart.derivation(rule[0]) {
                None => {}
                // Without unary cycles no two lexical rules make each other redundant, so the trie can stay.
                Some(_) if rule[1] < self.start => redundant_words.push(position),
                Some(_) => {
                    self.weights.0[position] = 0.0;
                    bodies = free(&self.weights);
                }
            }
        }
        redundant_words
            .into_iter()
            .for_each(|position| self.weights.0[position] = 0.0);
    }
}

fn sentences_up_to(corpus: &Corpus, longest: usize) -> Vec<Weighted> {
    let distinct = corpus
        .distinct_sentences()
        .into_iter()
        .filter(|(words, _)| words.len() <= longest);
    distinct
        .map(|(words, count)| (words.to_vec(), count as f64))
        .collect()
}

impl Learner for Anchored {
    fn learn(&self, corpus: &Corpus, run: &mut Run<'_>) -> Result<Learned, LearnError> {
        let rank = self.rank.into();
        let estimate = if self.plain_estimates {
            plain::estimate(corpus, rank, run)?
        } else {
            let contexts = contexts::Contexts::new(corpus, run.cancel());
            let lexicon = vertices::lexicon(&contexts, self.deviations, run);
            refine::refined(
                renyi::estimate(corpus, &contexts, &lexicon, rank, run),
                corpus,
                &lexicon,
                run,
            )?
        };
        let anchors = estimate
            .anchors
            .iter()
            .map(|&word| format!("`{}`", corpus.word(TerminalId::from_index(word as usize))));
        let found = match estimate.anchors.len() {
            0 => "found no anchor".to_owned(),
            count => format!("found {}: {}", counted(count, "anchor"), listed(anchors)),
        };
        let mut learned = last_pass::with_probabilities(estimate, corpus, self, run)?;
        learned.notes.insert(0, found);
        Ok(learned)
    }

    fn flags(&self) -> String {
        self.to_flags()
    }
}
