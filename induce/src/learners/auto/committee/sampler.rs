//! Draws sentences from a model.

use grammar_dsl::random::Generator;
use rand::seq::IndexedRandom;

use crate::learners::auto::model::{Derivation, Model, Nonterminal, RuleId, Symbol};
use crate::learners::auto::weights::Weights;

/// A sample is given up beyond so many words, since every member has to parse it.
const LONGEST: usize = 60;
/// A single rule is judged by so many draws.
const DRAWS_FOR_A_RULE: usize = 10;

pub(super) struct Sample {
    pub(super) words: Vec<Symbol>,
    pub(super) derivation: Derivation,
}

/// Sentences that all use one rule.
pub(super) struct RuleSamples {
    pub(super) rule: RuleId,
    pub(super) sentences: Vec<Vec<Symbol>>,
}

/// The rules of each nonterminal, by its number.
pub(super) fn alternatives(model: &Model<'_>) -> Vec<Vec<RuleId>> {
    let rules_of = |lhs: usize| model.book.rules_of(Nonterminal::from_index(lhs)).collect();
    (0..model.book.nonterminal_bound()).map(rules_of).collect()
}

/// For each rule, samples of it in the places where the corpus has its nonterminal.
pub(super) fn samples_of_rules(
    model: &mut Model<'_>,
    rules: &[RuleId],
    rng: &mut Generator,
) -> Vec<RuleSamples> {
    let alternatives = alternatives(model);
    let weights = Weights::new(model);
    let sentences_by_lhs: Vec<Vec<usize>> = alternatives
        .iter()
        .map(|rules| model.sentences_with(rules))
        .collect();
    let sampler = Sampler {
        model,
        alternatives: &alternatives,
        weights: &weights,
    };
    let mut all = Vec::new();
    for &rule in rules {
        let with_lhs = sentences_by_lhs.get(model.book[rule].lhs.index());
        let mut sentences = Vec::new();
        for _ in 0..DRAWS_FOR_A_RULE {
            if let Some(&index) = with_lhs.and_then(|indices| indices.choose(rng)) {
                sentences.extend(sampler.in_place(rule, index, rng));
            }
        }
        all.push(RuleSamples { rule, sentences });
    }
    all
}

pub(super) struct Sampler<'s, 'a> {
    pub(super) model: &'s Model<'a>,
    pub(super) alternatives: &'s [Vec<RuleId>],
    pub(super) weights: &'s Weights,
}

impl Sampler<'_, '_> {
    /// Samples with about so many words in all. A draw that is given up counts too, so that this ends.
    pub(super) fn sentences(&self, wanted_words: usize, rng: &mut Generator) -> Vec<Sample> {
        let mut samples = Vec::new();
        let mut words = 0;
        while words < wanted_words {
            match self.expansion(&[Nonterminal::START.into()], rng) {
                Some(sample) => {
                    words += sample.words.len();
                    samples.push(sample);
                }
                None => words += LONGEST,
            }
        }
        samples
    }

    /// A sentence of the corpus, with a sample of the rule in place of one phrase of its nonterminal.
    fn in_place(&self, rule: RuleId, sentence: usize, rng: &mut Generator) -> Option<Vec<Symbol>> {
        let rule = &self.model.book[rule];
        let mut nodes = self.model.nodes(sentence);
        nodes.retain(|node| node.lhs == rule.lhs);
        let span = nodes.choose(rng)?.span.clone();
        let phrase = self.expansion(&rule.rhs, rng)?;
        let mut words = self.model.sentence(sentence).words.clone();
        words.splice(span, phrase.words);
        (words.len() <= LONGEST).then_some(words)
    }

    /// Words that these symbols derive, and the rules by which they do.
    fn expansion(&self, symbols: &[Symbol], rng: &mut Generator) -> Option<Sample> {
        let mut words = Vec::new();
        let mut derivation = Derivation::new();
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            let Some(lhs) = symbol.nonterminal() else {
                words.push(symbol);
                continue;
            };
            let rules = self.alternatives.get(lhs.index())?;
            let &rule = rules
                .choose_weighted(rng, |&rule| self.weights.of(rule))
                .ok()?;
            derivation.push(rule);
            pending.extend(self.model.book[rule].rhs.iter().rev());
            // No rule is empty, so each pending symbol will be at least one word.
            if words.len() + pending.len() > LONGEST {
                return None;
            }
        }
        Some(Sample { words, derivation })
    }
}
