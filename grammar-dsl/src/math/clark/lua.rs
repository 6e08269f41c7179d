//! Definition 2: a rule is locally unambiguous if some sentence needs it, at one place, in every
//! tree.
//!
//! A *rival* of a use of the rule is a tree of the same leaves without that use. The search settles
//! each partial tree that has a rival, so its counterexample is a sentence that has none: a
//! witness.

use super::partial_tree::{MarkedForm, PartialTree};
use super::search::{Case, Outcome};
use super::searcher::Searcher;
use super::verdict::Verdict;
use crate::math::chart::{Application, OutOfSteps};
use crate::math::{RuleId, Symbol, TerminalId, Tree};

/// The first search for each rule gets the bound divided by this. Most rules need no more, and so
/// are decided before a few hard ones can use up the condition's steps. The value is a rule of
/// thumb.
const SHORT_SEARCH_DIVISOR: usize = 50;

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
    /// It is not: every use has a rival. These two trees have the same leaves, and show the
    /// smallest.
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
        match self {
            Self::Witnessed { .. } => Verdict::Holds,
            Self::Rivalled { .. } | Self::Useless | Self::Absent => Verdict::Fails,
            Self::Undecided => Verdict::Undecided,
        }
    }

    /// The witness sentence, if there is one.
    pub fn witness(&self) -> Option<&[TerminalId]> {
        match self {
            Self::Witnessed { sentence, .. } => Some(sentence),
            _ => None,
        }
    }
}

impl Searcher<'_> {
    /// For each rule, by index, whether it is locally unambiguous. Every rule gets a short search
    /// before any gets a long one.
    pub(super) fn lua_of_all(&mut self) -> Vec<Lua> {
        self.begin_condition();
        let rule_ids = self.grammar.rule_ids();
        let mut all: Vec<Lua> = rule_ids
            .clone()
            .map(|id| self.lua_without_search(id))
            .collect();
        for bound in [self.max_steps / SHORT_SEARCH_DIVISOR, self.max_steps] {
            for id in rule_ids.clone() {
                // A rule comes before its copies, which share its result.
                let original = self.originals[id.index()];
                if original != id {
                    all[id.index()] = all[original.index()].clone();
                } else if all[id.index()] == Lua::Undecided {
                    let searched =
                        self.bounded_by(bound, |searcher, steps| searcher.lua(id, steps));
                    all[id.index()] = searched.unwrap_or(Lua::Undecided);
                }
            }
        }
        all
    }

    fn lua_without_search(&self, id: RuleId) -> Lua {
        if self.structure.is_useful(id) {
            Lua::Undecided
        } else if self.grammar.rule(id).weight > 0.0 {
            Lua::Useless
        } else {
            Lua::Absent
        }
    }

    fn lua(&self, id: RuleId, steps: &mut usize) -> Result<Lua, OutOfSteps> {
        // States come smallest first, so the first rival is the clearest evidence.
        let mut first_rival: Option<Lua> = None;
        let has_rival = |case: Case<'_>, steps: &mut usize| {
            let Some(without) = self.tree_without(id, case.form(), steps)? else {
                return Ok(false);
            };
            let Case::Extensions(tree) = case else {
                return Ok(true);
            };
            if !self.stays_a_rival(id, &tree.form, &without) {
                return Ok(false);
            }
            if first_rival.is_none() {
                let with = tree.to_tree();
                first_rival = Some(Lua::Rivalled { with, without });
            }
            Ok(true)
        };
        let rule = self.grammar.rule(id);
        let outcome = self.search(PartialTree::new(rule.lhs, &rule.rhs), steps, has_rival)?;
        Ok(match outcome {
            Outcome::Counterexample(witness) => Lua::Witnessed {
                sentence: witness
                    .symbols
                    .into_iter()
                    .filter_map(Symbol::terminal)
                    .collect(),
                boundaries: witness.boundaries,
            },
            Outcome::AllSettled => first_rival.unwrap_or(Lua::Undecided),
            Outcome::Undecided => Lua::Undecided,
        })
    }

    /// A tree of the form that does not use the rule at the marked place.
    fn tree_without(
        &self,
        rule: RuleId,
        form: &MarkedForm,
        steps: &mut usize,
    ) -> Result<Option<Tree>, OutOfSteps> {
        let banned = Application {
            rule,
            boundaries: &form.boundaries,
        };
        self.recognizer
            .derivation_without(form.root, &form.symbols, Some(banned), steps)
    }

    /// Whether `rival` is sure to lack the marked use of the rule, however the form is completed.
    ///
    /// Positions that differ in the form can meet in the sentence, if the leaves between them are
    /// empty. Another use of the rule could then fall on the very same words.
    fn stays_a_rival(&self, id: RuleId, form: &MarkedForm, rival: &Tree) -> bool {
        let is_whole =
            form.root == self.grammar.start() && self.contexts.uses(form.root).is_empty();
        if is_whole && form.has_only_words() {
            // There is nothing to complete.
            return true;
        }
        let can_be_empty = |&symbol: &Symbol| self.structure.can_be_empty(symbol);
        // A use with no words could turn up in any part that is still to come.
        if self.grammar.rule(id).rhs.iter().all(can_be_empty) {
            return false;
        }
        let other_use_may_move_here =
            form.symbols.iter().any(can_be_empty) && rival.rules().any(|other| other == id);
        !other_use_may_move_here
    }
}
