//! Definition 2: a rule is locally unambiguous if some sentence needs it, at one place, in every tree.

use super::Verdict;
use super::search::{Outcome, Searcher, Spine};
use crate::math::chart::{Application, OutOfSteps};
use crate::math::{RuleId, Symbol, TerminalId, Tree};

/// Whether a rule is locally unambiguous.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lua {
    /// It is.
    Witnessed {
        /// Every tree of this sentence holds the rule.
        sentence: Vec<TerminalId>,
        /// Where in the sentence the rule's children begin, and the last ends.
        boundaries: Vec<usize>,
    },
    /// It is not: every use has a rival. These two trees have the same leaves, and show the smallest.
    Rivalled {
        /// A tree with the rule.
        with: Tree,
        /// One without that use of it.
        without: Tree,
    },
    /// It is not, because no sentence uses it.
    Useless,
    /// It has weight 0, and so is no part of the grammar.
    Absent,
    /// The search met its bound.
    Undecided,
}

impl Lua {
    /// The verdict alone.
    pub fn verdict(&self) -> Verdict {
        Verdict::of(
            matches!(self, Self::Rivalled { .. } | Self::Useless | Self::Absent),
            *self != Self::Undecided,
        )
    }

    /// The witness sentence, if there is one.
    pub fn witness(&self) -> Option<&[TerminalId]> {
        if let Self::Witnessed { sentence, .. } = self {
            Some(sentence)
        } else {
            None
        }
    }
}

impl Searcher<'_> {
    /// Every rule gets a short search before any gets a long one.
    pub(super) fn lua_of_all(&mut self) -> Vec<Lua> {
        self.begin_condition();
        let without_search = |id: RuleId| match self.grammar.rule(id).weight > 0.0 {
            true if self.structure.is_useful(id) => Lua::Undecided,
            true => Lua::Useless,
            false => Lua::Absent,
        };
        let mut all: Vec<Lua> = self.grammar.rule_ids().map(without_search).collect();
        for bound in [self.max_steps / 50, self.max_steps] {
            for id in self.grammar.rule_ids() {
                let original = self.originals[id.index()];
                if original != id {
                    all[id.index()] = all[original.index()].clone();
                } else if all[id.index()] == Lua::Undecided {
                    all[id.index()] = self
                        .within(bound, |searcher, steps| searcher.lua(id, steps))
                        .unwrap_or(Lua::Undecided);
                }
            }
        }
        all
    }

    fn lua(&self, id: RuleId, steps: &mut usize) -> Result<Lua, OutOfSteps> {
        let rule = self.grammar.rule(id);
        let may_vanish = |symbol: &Symbol| {
            symbol
                .nonterminal()
                .is_some_and(|id| self.structure.is_nullable(id))
        };
        let mut rivals = Lua::Undecided;
        let has_rival = |spine: &Spine, is_sentence: bool, steps: &mut usize| {
            let banned = Some(Application {
                rule: id,
                boundaries: &spine.boundaries,
            });
            let Some(without) =
                self.recognizer
                    .derivation_without(spine.top, &spine.form, banned, steps)?
            else {
                return Ok(false);
            };
            // Where leaves may be empty, another use of the rule could fall on the very same words.
            let is_whole =
                spine.top == self.grammar.start() && self.contexts.uses(spine.top).is_empty();
            let is_exact = is_sentence
                || (is_whole && spine.form.iter().all(|symbol| symbol.terminal().is_some()));
            let could_coincide = rule.rhs.iter().all(may_vanish)
                || (spine.form.iter().any(may_vanish) && without.rules().any(|other| other == id));
            let is_rival = is_exact || !could_coincide;
            if is_rival && !is_sentence && rivals == Lua::Undecided {
                rivals = Lua::Rivalled {
                    with: spine.tree(),
                    without,
                };
            }
            Ok(is_rival)
        };
        Ok(
            match self.search(Spine::new(rule.lhs, &rule.rhs), steps, has_rival)? {
                Outcome::Open(sentence, boundaries) => Lua::Witnessed {
                    sentence,
                    boundaries,
                },
                Outcome::AllSettled => rivals,
                Outcome::Undecided => Lua::Undecided,
            },
        )
    }
}
