//! Definition 3: a rule is valid if its right-hand side fits every context of its left-hand side.
//!
//! Three tests are tried, the cheapest first. In one real context, the rule must put no two words
//! together that never are, and it must give a sentence. Only then are all contexts searched.

use super::partial_tree::PartialTree;
use super::search::{Case, Outcome};
use super::searcher::Searcher;
use crate::math::chart::OutOfSteps;
use crate::math::{NonterminalId, Symbol};

/// How much of a right-hand side is given.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Whole,
    Prefix,
}

impl Searcher<'_> {
    /// Whether `lhs -> rhs` is valid. `None` if undecided.
    pub(super) fn is_valid(&mut self, lhs: NonterminalId, rhs: &[Symbol]) -> Option<bool> {
        let may_fit =
            self.bounded(|searcher, steps| searcher.words_may_fit(lhs, rhs, Extent::Whole, steps));
        if !may_fit.ok()? {
            return Some(false);
        }
        // Only the rules that get this far are remembered, as there may be millions of the others.
        let key = (lhs, rhs.to_vec());
        if let Some(&known) = self.validities.get(&key) {
            return known;
        }
        let searched = self.bounded(|searcher, steps| searcher.fits_all_contexts(lhs, rhs, steps));
        let validity = searched.unwrap_or(None);
        self.validities.insert(key, validity);
        validity
    }

    /// False only if no valid rule of `lhs` begins with `prefix`.
    pub(super) fn may_begin_valid_rule(&mut self, lhs: NonterminalId, prefix: &[Symbol]) -> bool {
        self.bounded(|searcher, steps| searcher.words_may_fit(lhs, prefix, Extent::Prefix, steps))
            .unwrap_or(true)
    }

    /// False if `rhs`, in a context of `lhs`, puts two words together that no sentence does.
    fn words_may_fit(
        &self,
        lhs: NonterminalId,
        rhs: &[Symbol],
        extent: Extent,
        steps: &mut usize,
    ) -> Result<bool, OutOfSteps> {
        let contexts = &self.contexts;
        let context = contexts.context_of(lhs, steps)?;
        let mut previous = context.before.last().copied();
        for word in contexts.yield_of(rhs, steps)? {
            if !self
                .adjacency
                .may_follow(contexts, previous, Some(word), steps)?
            {
                return Ok(false);
            }
            previous = Some(word);
        }
        if extent == Extent::Prefix {
            return Ok(true);
        }
        let next = context.after.first().copied();
        self.adjacency.may_follow(contexts, previous, next, steps)
    }

    /// `None` if the search ends with neither proved.
    fn fits_all_contexts(
        &self,
        lhs: NonterminalId,
        rhs: &[Symbol],
        steps: &mut usize,
    ) -> Result<Option<bool>, OutOfSteps> {
        if !self.fits_one_context(lhs, rhs, steps)? {
            return Ok(Some(false));
        }
        // If the grammar derives the leaves of a partial tree from its root without the rule in
        // question, then every completion of that tree is a sentence.
        let is_derived = |case: Case<'_>, steps: &mut usize| {
            let form = case.form();
            self.recognizer.derives(form.root, &form.symbols, steps)
        };
        let outcome = self.search(PartialTree::new(lhs, rhs), steps, is_derived)?;
        Ok(match outcome {
            Outcome::AllSettled => Some(true),
            Outcome::Counterexample(_) => Some(false),
            Outcome::Undecided => None,
        })
    }

    fn fits_one_context(
        &self,
        lhs: NonterminalId,
        rhs: &[Symbol],
        steps: &mut usize,
    ) -> Result<bool, OutOfSteps> {
        let context = self.contexts.context_of(lhs, steps)?;
        let words = self.contexts.yield_of(rhs, steps)?;
        let sentence = [context.before.as_slice(), &words, &context.after].concat();
        self.recognizer
            .derives(self.grammar.start(), &sentence, steps)
    }
}
