//! Draws sentences from a model.

use grammar_dsl::random::Generator;
use rand::seq::IndexedRandom;

use crate::learners::auto::model::{Derivation, Model, Nonterminal, RuleId, Symbol};
use crate::learners::auto::weights::Weights;

/// A sample is given up beyond so many words.
const LONGEST: usize = 60;

/// The rules of each nonterminal, by its number.
pub(super) fn alternatives(model: &Model<'_>) -> Vec<Vec<RuleId>> {
    let rules_of = |lhs: usize| model.book.rules_of(Nonterminal::from_index(lhs)).collect();
    (0..model.book.nonterminal_bound()).map(rules_of).collect()
}

pub(super) struct Sampler<'s, 'a> {
    pub(super) model: &'s Model<'a>,
    pub(super) alternatives: &'s [Vec<RuleId>],
    pub(super) weights: &'s Weights,
}

impl Sampler<'_, '_> {
    /// Samples with about so many words in all.
    pub(super) fn sentences(
        &self,
        wanted: usize,
        rng: &mut Generator,
    ) -> Vec<(Vec<Symbol>, Derivation)> {
        let mut samples = Vec::new();
        let mut words = 0;
        while words < wanted {
            let drawn = self.expansion(&[Nonterminal::START.into()], rng);
            words += drawn.as_ref().map_or(LONGEST, |(words, _)| words.len());
            samples.extend(drawn);
        }
        samples
    }

    /// A sentence of the corpus, with a sample of the rule in place of one phrase of its nonterminal.
    pub(super) fn in_place(
        &self,
        rule: RuleId,
        sentence: usize,
        rng: &mut Generator,
    ) -> Option<Vec<Symbol>> {
        let rule = &self.model.book[rule];
        let mut nodes = self.model.nodes(sentence);
        nodes.retain(|node| node.lhs == rule.lhs);
        let span = nodes.choose(rng)?.span.clone();
        let mut words = self.model.sentence(sentence).words.clone();
        words.splice(span, self.expansion(&rule.rhs, rng)?.0);
        Some(words).filter(|words| words.len() <= LONGEST)
    }

    /// Words that these symbols derive, and the rules by which they do.
    fn expansion(
        &self,
        symbols: &[Symbol],
        rng: &mut Generator,
    ) -> Option<(Vec<Symbol>, Derivation)> {
        let mut words = Vec::new();
        let mut derivation = Derivation::new();
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            let Some(lhs) = symbol.nonterminal() else {
                words.push(symbol);
                continue;
            };
            let rule = *self
                .alternatives
                .get(lhs.index())?
                .choose_weighted(rng, |&rule| self.weights.of(rule))
                .ok()?;
            derivation.push(rule);
            pending.extend(self.model.book[rule].rhs.iter().rev());
            if words.len() + pending.len() > LONGEST {
                return None;
            }
        }
        Some((words, derivation))
    }
}
