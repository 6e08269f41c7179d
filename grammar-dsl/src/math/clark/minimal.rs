//! Definitions 5 and 7, by Lemmas 8 and 9.

use super::normal_form::Irregularity;
use super::search::{Outcome, Searcher, Spine};
use crate::math::{NonterminalId, RuleId};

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

const BOUND_MET: &str = "a search met its bound, which --max-steps raises";

impl Searcher<'_> {
    /// What can go, and why minimality is not proved even if nothing can.
    ///
    /// By Lemma 8, every anchored grammar of the language has a nonterminal for each distribution of an
    /// essential word. So a grammar is minimal if its anchors are essential and differ in their contexts.
    pub(super) fn surplus(
        &mut self,
        irregular: &[(RuleId, Irregularity)],
    ) -> (Vec<Surplus>, Option<&'static str>) {
        if !self.anchors.unanchored().is_empty() {
            return (Vec::new(), Some("it is defined for anchored grammars only"));
        }
        self.begin_condition();
        let (grammar, inner) = (self.grammar, self.inner_nonterminals());
        let is_useless =
            |id: &NonterminalId| *id != grammar.start() && self.rules[id.index()].is_empty();
        let mut surplus: Vec<Surplus> = grammar
            .nonterminals()
            .filter(is_useless)
            .map(Surplus::Useless)
            .collect();
        let is_regular = irregular
            .iter()
            .all(|&(_, why)| why == Irregularity::TooLong);
        let mut doubt = (!is_regular).then_some("it is defined for grammars in normal form only");
        for &id in &inner {
            let mut narrower: Vec<NonterminalId> = Vec::new();
            let mut twin: Option<NonterminalId> = None;
            for &other in inner.iter().filter(|&&other| other != id) {
                match self.is_valid(other, &[id.into()]) {
                    Some(true) if self.is_valid(id, &[other.into()]) == Some(true) => {
                        twin = twin.or(Some(other))
                    }
                    Some(true) => narrower.push(other),
                    Some(false) => {}
                    None if self.steps_left == 0 => return (surplus, Some(BOUND_MET)),
                    None => doubt = doubt.or(Some(BOUND_MET)),
                }
            }
            let is_unary_use = |&(rule, _): &(RuleId, usize)| {
                grammar.rule(rule).rhs.len() == 1 && grammar.rule(rule).lhs != grammar.start()
            };
            if let Some(twin) = twin {
                surplus.extend((twin < id).then_some(Surplus::Equivalent(twin, id)));
            } else if self.contexts.uses(id).iter().all(is_unary_use) {
                surplus.push(Surplus::OnlyUnderUnaryRules(id));
            } else if doubt.is_none() && !narrower.is_empty() {
                doubt = self.doubt_that_essential(id, &narrower);
            }
        }
        (surplus, doubt)
    }

    /// Looks for a context of the nonterminal that none of the narrower ones has.
    fn doubt_that_essential(
        &mut self,
        id: NonterminalId,
        narrower: &[NonterminalId],
    ) -> Option<&'static str> {
        let outcome = self.within(self.max_steps, |searcher, steps| {
            let fits_another = |spine: &Spine, _: bool, steps: &mut usize| {
                let (before, after) = (
                    &spine.form[..spine.boundaries[0]],
                    &spine.form[spine.boundaries[1]..],
                );
                narrower.iter().try_fold(false, |fits, &other| {
                    Ok(fits
                        || searcher.recognizer.derives(
                            spine.top,
                            &[before, &[other.into()], after].concat(),
                            None,
                            steps,
                        )?)
                })
            };
            searcher.search(Spine::new(id, &[id.into()]), steps, fits_another)
        });
        match outcome {
            Ok(Outcome::Open(..)) => None,
            Ok(Outcome::AllSettled) => Some(
                "an anchor is not essential, but Lemma 9 removes its nonterminal only from a LUA grammar",
            ),
            _ => Some(BOUND_MET),
        }
    }
}
