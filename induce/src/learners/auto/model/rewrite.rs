//! A change to all trees at once: some rules give way, wherever they are used, to fragments of trees.

use std::ops::Range;

use super::derivation::Derivation;
use super::rule::{Rule, RuleId};
use super::rulebook::Rulebook;
use super::sparse_map::SparseMap;

/// A node of a fragment, in pre-order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Rule(RuleId),
    /// A nonterminal whose tree comes from elsewhere.
    Hole,
}

impl Piece {
    pub(crate) fn rule(self) -> Option<RuleId> {
        match self {
            Self::Rule(rule) => Some(rule),
            Self::Hole => None,
        }
    }
}

/// A fragment has a hole for each nonterminal of the rule that it replaces, in the same order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rewrite {
    /// For each replaced rule, where its fragment begins and ends among the pieces.
    fragments: SparseMap<RuleId, (usize, usize)>,
    pieces: Vec<Piece>,
    /// Where the fragment that is being written begins.
    start: usize,
}

impl Rewrite {
    pub(crate) fn clear(&mut self) {
        self.fragments.clear();
        self.pieces.clear();
        self.start = 0;
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.fragments.entries().is_empty()
    }

    pub(crate) fn replaces(&self, rule: RuleId) -> bool {
        self.fragments.get(rule, rule.index()).is_some()
    }

    pub(crate) fn push_all(&mut self, pieces: &[Piece]) {
        self.pieces.extend_from_slice(pieces);
    }

    /// A rule like `A -> A` is left out, which puts its child in its place.
    pub(crate) fn push_rule(&mut self, rule: Rule, book: &mut Rulebook) {
        if !rule.is_self_loop() {
            self.pieces.push(Piece::Rule(book.intern(rule)));
        }
    }

    pub(crate) fn push_holes(&mut self, count: usize) {
        self.pieces.extend(std::iter::repeat_n(Piece::Hole, count));
    }

    /// What has been pushed since the last call replaces this rule.
    pub(crate) fn finish(&mut self, replaced: RuleId) {
        self.fragments.entry(replaced, replaced.index(), || {
            (self.start, self.pieces.len())
        });
        self.start = self.pieces.len();
    }

    /// Each replaced rule with its fragment.
    pub(super) fn fragments(&self) -> impl Iterator<Item = (RuleId, &[Piece])> {
        self.fragments
            .entries()
            .iter()
            .map(|&(rule, (start, end))| (rule, &self.pieces[start..end]))
    }

    fn fragment_of(&self, rule: RuleId) -> Option<Range<usize>> {
        self.fragments
            .get(rule, rule.index())
            .map(|(start, end)| start..end)
    }

    pub(super) fn applied_to(&self, derivation: &[RuleId], book: &Rulebook) -> Derivation {
        let mut result = Vec::with_capacity(derivation.len() + 4);
        // What is still to come, with the next on top. Each old node takes the place of one hole: the inner loop ends by
        // taking off the hole that the next old node stands for.
        let mut pending: Vec<Piece> = Vec::with_capacity(32);
        for &rule in derivation {
            match self.fragment_of(rule) {
                Some(fragment) => pending.extend(self.pieces[fragment].iter().rev()),
                None => {
                    pending.extend(book[rule].children().map(|_| Piece::Hole));
                    pending.push(Piece::Rule(rule));
                }
            }
            while let Some(Piece::Rule(next)) = pending.pop() {
                result.push(next);
            }
        }
        result
    }
}
