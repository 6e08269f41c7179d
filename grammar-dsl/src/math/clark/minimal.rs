//! Definition 5: a grammar is minimal if no anchored grammar of its language has fewer
//! nonterminals.
//!
//! A word is *essential* if it has a context that no word with a narrower distribution has
//! (Definition 7). By Lemma 8, every anchored grammar of the language has a nonterminal for each
//! distribution of an essential word. So a grammar is minimal if its anchors are essential and
//! differ in their contexts. The proof of Lemma 9 shows how a nonterminal that only unary rules use
//! can go.

use super::contexts::Occurrence;
use super::normal_form::Irregularity;
use super::partial_tree::{MarkedForm, PartialTree};
use super::search::{Case, Outcome};
use super::searcher::Searcher;
use crate::math::chart::OutOfSteps;
use crate::math::{NonterminalId, RuleId};

// Why minimality may not be proved.
const NOT_ANCHORED: &str = "it is defined for anchored grammars only";
const NOT_IN_NORMAL_FORM: &str = "it is defined for grammars in normal form only";
pub(super) const BOUND_MET: &str = "a search met its bound";
const NOT_ESSENTIAL: &str =
    "an anchor is not essential, but Lemma 9 removes its nonterminal only from a LUA grammar";

/// A way to have fewer nonterminals and the same language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Surplus {
    /// The two have the same contexts, and can be one.
    Equivalent(NonterminalId, NonterminalId),
    /// Only unary rules use it, so their left-hand sides can take its rules.
    OnlyUnderUnaryRules(NonterminalId),
    /// No sentence uses it.
    Useless(NonterminalId),
}

pub(super) struct Minimality {
    /// What can go.
    pub(super) surplus: Vec<Surplus>,
    /// Why minimality is not proved, even if nothing can.
    pub(super) doubt: Option<&'static str>,
}

impl Minimality {
    pub(super) const NOT_ASKED_FOR: Self = Self::in_doubt("it was not asked for");

    const fn in_doubt(reason: &'static str) -> Self {
        Self {
            surplus: Vec::new(),
            doubt: Some(reason),
        }
    }
}

/// How the contexts of one nonterminal compare with those of the others.
struct Comparison {
    /// The first that has the same contexts.
    equivalent: Option<NonterminalId>,
    /// Those whose contexts are among its own, and are not known to be all of them.
    narrower: Vec<NonterminalId>,
    /// Whether it is known of each other nonterminal if it is one of these.
    is_settled: bool,
}

impl Searcher<'_> {
    pub(super) fn minimality(&mut self, irregular: &[(RuleId, Irregularity)]) -> Minimality {
        if !self.anchors.unanchored().is_empty() {
            return Minimality::in_doubt(NOT_ANCHORED);
        }
        self.begin_condition();
        let mut surplus = self.useless_nonterminals();
        // A rule that is only too long is in the normal form of a higher rank.
        let is_in_normal_form = irregular
            .iter()
            .all(|&(_, why)| why == Irregularity::TooLong);
        let mut doubt = (!is_in_normal_form).then_some(NOT_IN_NORMAL_FORM);

        let nonterminals = self.inner_nonterminals();
        for &id in &nonterminals {
            let Ok(comparison) = self.compare_contexts(id, &nonterminals) else {
                doubt = Some(BOUND_MET);
                break;
            };
            if !comparison.is_settled {
                doubt = doubt.or(Some(BOUND_MET));
            }
            if let Some(equivalent) = comparison.equivalent {
                // Each finds the other, and only the later one reports it.
                if equivalent < id {
                    surplus.push(Surplus::Equivalent(equivalent, id));
                }
            } else if self.is_only_under_unary_rules(id) {
                surplus.push(Surplus::OnlyUnderUnaryRules(id));
            } else if doubt.is_none() && !comparison.narrower.is_empty() {
                doubt = self.doubt_that_essential(id, &comparison.narrower);
            }
        }
        Minimality { surplus, doubt }
    }

    fn useless_nonterminals(&self) -> Vec<Surplus> {
        self.grammar
            .nonterminals()
            .filter(|&id| id != self.grammar.start() && !self.is_useful(id))
            .map(Surplus::Useless)
            .collect()
    }

    /// By Definition 3, `B -> A` is valid just when every context of `B` is one of `A`. Fails once
    /// the whole condition is out of steps.
    fn compare_contexts(
        &mut self,
        id: NonterminalId,
        others: &[NonterminalId],
    ) -> Result<Comparison, OutOfSteps> {
        let mut comparison = Comparison {
            equivalent: None,
            narrower: Vec::new(),
            is_settled: true,
        };
        for &other in others {
            if other == id {
                continue;
            }
            match self.is_valid(other, &[id.into()]) {
                Some(true) => {
                    if self.is_valid(id, &[other.into()]) == Some(true) {
                        comparison.equivalent.get_or_insert(other);
                    } else {
                        comparison.narrower.push(other);
                    }
                }
                Some(false) => {}
                None if self.is_out_of_steps() => return Err(OutOfSteps),
                None => comparison.is_settled = false,
            }
        }
        Ok(comparison)
    }

    /// A unary rule of the start symbol does not count, as the start symbol cannot take lexical
    /// rules.
    fn is_only_under_unary_rules(&self, id: NonterminalId) -> bool {
        let is_unary = |occurrence: &Occurrence| {
            let rule = self.grammar.rule(occurrence.rule);
            rule.rhs.len() == 1 && rule.lhs != self.grammar.start()
        };
        self.contexts.uses(id).iter().all(is_unary)
    }

    /// Definition 7: looks for a context of the nonterminal that none of the narrower ones has.
    fn doubt_that_essential(
        &mut self,
        id: NonterminalId,
        narrower: &[NonterminalId],
    ) -> Option<&'static str> {
        let outcome = self.bounded(|searcher, steps| {
            let fits_another = |case: Case<'_>, steps: &mut usize| {
                searcher.place_fits_any(case.form(), narrower, steps)
            };
            searcher.search(PartialTree::new(id, &[id.into()]), steps, fits_another)
        });
        match outcome {
            Ok(Outcome::Counterexample(_)) => None,
            Ok(Outcome::AllSettled) => Some(NOT_ESSENTIAL),
            Ok(Outcome::Undecided) | Err(OutOfSteps) => Some(BOUND_MET),
        }
    }

    /// Whether the form is still derived with one of `others` in its marked place, which has one
    /// part.
    fn place_fits_any(
        &self,
        form: &MarkedForm,
        others: &[NonterminalId],
        steps: &mut usize,
    ) -> Result<bool, OutOfSteps> {
        let before = &form.symbols[..form.boundaries[0]];
        let after = &form.symbols[form.boundaries[1]..];
        for &other in others {
            let replaced = [before, &[other.into()], after].concat();
            if self.recognizer.derives(form.root, &replaced, steps)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
