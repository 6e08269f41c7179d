//! The search that serves LUA, validity and essential anchors.
//!
//! Each of them asks whether something is true of every tree of the grammar around one place. A
//! state is a partial tree around that place. It is *settled* if the thing is true however the tree
//! is completed. A state that is not settled grows: upwards, through each use of its root, and
//! under the start symbol also downwards, through each rule of a leaf without an anchor.
//!
//! Every tree around the place extends some state, so if all states are settled, all trees are. A
//! counterexample counts only as a real sentence, confirmed by parsing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::contexts::Occurrence;
use super::partial_tree::{MarkedForm, PartialTree};
use super::searcher::Searcher;
use crate::math::chart::{OutOfSteps, spend};
use crate::math::{RuleId, Symbol};

/// What the search asks to have settled.
#[derive(Clone, Copy)]
pub(super) enum Case<'a> {
    /// Every tree that extends this one. The answer may be no where yes cannot be proved.
    Extensions(&'a PartialTree),
    /// This sentence alone. The answer must be exact.
    Sentence(&'a MarkedForm),
}

impl<'a> Case<'a> {
    pub(super) fn form(self) -> &'a MarkedForm {
        match self {
            Self::Extensions(tree) => &tree.form,
            Self::Sentence(form) => form,
        }
    }
}

pub(super) enum Outcome {
    AllSettled,
    /// A sentence that is not settled.
    Counterexample(MarkedForm),
    /// The states ran out with neither proved.
    Undecided,
}

impl Searcher<'_> {
    /// Takes states in order of the smallest tree of the start symbol that they lead to.
    pub(super) fn search(
        &self,
        first: PartialTree,
        steps: &mut usize,
        mut is_settled: impl FnMut(Case<'_>, &mut usize) -> Result<bool, OutOfSteps>,
    ) -> Result<Outcome, OutOfSteps> {
        let mut agenda = Agenda::new(self);
        let mut seen: FxHashSet<MarkedForm> = FxHashSet::default();
        let mut is_exhaustive = true;
        let mut next = Some(first);
        while let Some(tree) = next {
            spend(steps, tree.size())?;
            if seen.insert(tree.form.clone()) && !is_settled(Case::Extensions(&tree), steps)? {
                let tree = Rc::new(tree);
                agenda.push(&tree, Growth::Up { use_index: 0 });
                if tree.form.root == self.grammar.start() {
                    let sentence = tree.form.with_words(&self.contexts, steps)?;
                    if !is_settled(Case::Sentence(&sentence), steps)? {
                        return Ok(Outcome::Counterexample(sentence));
                    }
                    if let Some(leaf) = self.first_unanchored(&tree.form.symbols) {
                        agenda.push(
                            &tree,
                            Growth::Down {
                                leaf,
                                rule_index: 0,
                            },
                        );
                    } else if !tree.form.has_only_words() {
                        // Anchored leaves were tried only as their anchors. Other yields of theirs
                        // might give a counterexample.
                        is_exhaustive = false;
                    }
                }
            }
            next = agenda.pop();
        }
        if is_exhaustive {
            Ok(Outcome::AllSettled)
        } else {
            Ok(Outcome::Undecided)
        }
    }

    fn first_unanchored(&self, symbols: &[Symbol]) -> Option<usize> {
        symbols.iter().position(|symbol| match *symbol {
            Symbol::Nonterminal(id) => self.anchors.words(id).is_empty(),
            Symbol::Terminal(_) => false,
        })
    }
}

/// One way to grow a state.
#[derive(Clone, Copy)]
enum Growth {
    /// Through one of the uses of its root.
    Up { use_index: usize },
    /// Through one of the rules of a leaf.
    Down { leaf: usize, rule_index: usize },
}

impl Growth {
    /// The next way in the same direction, which gives a tree that is no smaller.
    fn next_alternative(self) -> Self {
        match self {
            Self::Up { use_index } => Self::Up {
                use_index: use_index + 1,
            },
            Self::Down { leaf, rule_index } => Self::Down {
                leaf,
                rule_index: rule_index + 1,
            },
        }
    }
}

/// A state that is not built yet.
struct Queued {
    parent: Rc<PartialTree>,
    growth: Growth,
    /// The rule that the growth applies.
    rule: RuleId,
    /// Upwards, where the parent stands in that rule. Downwards, which of its leaves is expanded.
    position: usize,
}

/// The states to come, the smallest first. A state may have thousands of ways to grow, so each way
/// is queued only when the one before it is taken.
struct Agenda<'a> {
    searcher: &'a Searcher<'a>,
    queued: Vec<Queued>,
    /// A size and an index into `queued`, so that ties go in the order of their coming.
    by_size: BinaryHeap<Reverse<(usize, usize)>>,
}

impl<'a> Agenda<'a> {
    fn new(searcher: &'a Searcher<'a>) -> Self {
        Self {
            searcher,
            queued: Vec::new(),
            by_size: BinaryHeap::new(),
        }
    }

    /// Does nothing if the alternatives in that direction have run out.
    fn push(&mut self, parent: &Rc<PartialTree>, growth: Growth) {
        let Some((id, position)) = self.rule_and_position(parent, growth) else {
            return;
        };
        let rule = self.searcher.grammar.rule(id);
        let nodes_above = match growth {
            Growth::Up { .. } => self.searcher.contexts.distance(rule.lhs),
            // Only trees of the start symbol grow downwards.
            Growth::Down { .. } => 0,
        };
        let size = nodes_above.saturating_add(parent.size() + rule.rhs.len());
        self.by_size.push(Reverse((size, self.queued.len())));
        self.queued.push(Queued {
            parent: Rc::clone(parent),
            growth,
            rule: id,
            position,
        });
    }

    /// Builds the smallest state, and queues the alternative to it.
    fn pop(&mut self) -> Option<PartialTree> {
        let grammar = self.searcher.grammar;
        let Reverse((_, index)) = self.by_size.pop()?;
        let Queued {
            growth,
            rule,
            position,
            ..
        } = self.queued[index];
        let parent = Rc::clone(&self.queued[index].parent);
        self.push(&parent, growth.next_alternative());
        Some(match growth {
            Growth::Up { .. } => parent.under(grammar, Occurrence { rule, position }),
            Growth::Down { .. } => parent.expanded(grammar, position, rule),
        })
    }

    fn rule_and_position(&self, tree: &PartialTree, growth: Growth) -> Option<(RuleId, usize)> {
        match growth {
            Growth::Up { use_index } => {
                let parent = self.searcher.contexts.uses(tree.form.root).get(use_index)?;
                Some((parent.rule, parent.position))
            }
            Growth::Down { leaf, rule_index } => {
                let lhs = tree.form.symbols[leaf].nonterminal()?;
                let rule = self.searcher.rules[lhs.index()].get(rule_index)?;
                Some((*rule, leaf))
            }
        }
    }
}
