//! Proposes moves, by comparing a rule with those that share symbols with it.
//!
//! Measuring a move takes time, so each proposal has a score for how much speaks for it, and only the best are
//! measured. A score rises with the symbols that two rules share, and falls with those in which they differ. It decides
//! only what is tried first, never what is kept.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::moves::Move;
use super::replacement::Scope;
use crate::learners::auto::model::{
    Model, Nonterminal, RuleId, Rulebook, Symbol, Symbols, sole_nonterminal,
};

/// The longest sequence that may be taken for an alternative to another, where only their neighbours agree.
const LONGEST_ALTERNATIVE: usize = 3;
/// Bounds on the time. For each of its symbols, a rule is compared with so many others, at so many places in each. It
/// is also compared with so many rules of its own nonterminal.
const MOST_COMPARED: usize = 40;
const MOST_PLACES: usize = 4;
const MOST_SIBLINGS: usize = 200;

/// The score of the proposals that are cheap to measure and often right.
const HIGH_SCORE: f64 = 4.0;
/// The score for attaching a single symbol, which stands in many rules by chance.
const SCORE_OF_A_SINGLE_SYMBOL: f64 = 1.0;
/// The scores for each shared symbol, by what is proposed and where it was seen.
const SIBLING_SCORE: f64 = 2.0;
const ALIGNED_SCORE: f64 = 0.5;
const FACTOR_SCORE: f64 = 0.5;
const CHUNK_SCORE: f64 = 0.4;
const FIRST_SYMBOL_SCORE: f64 = 0.3;

/// A proposal stands for a few moves that differ in detail.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Proposal {
    /// The two sequences can stand for each other.
    Substitute(Symbols, Symbols),
    /// The sequence is a rule of this nonterminal, and occurs elsewhere too.
    Fold(Nonterminal, Symbols),
    /// The two nonterminals have a right-hand side in common.
    Overlap(Nonterminal, Nonterminal),
    Exactly(Move),
}

impl Proposal {
    pub(super) fn moves(&self) -> Vec<Move> {
        match self {
            Self::Exactly(only) => vec![only.clone()],
            Self::Fold(lhs, rhs) => attachments(*lhs, rhs).into(),
            &Self::Overlap(first, second) => vec![
                Move::Merge(first, second),
                Move::Include {
                    outer: first,
                    inner: second,
                },
                Move::Include {
                    outer: second,
                    inner: first,
                },
                Move::Share(first, second),
            ],
            Self::Substitute(first, second) => substitutions(first, second),
        }
    }
}

fn attachments(target: Nonterminal, pattern: &Symbols) -> [Move; 2] {
    Scope::ALL.map(|scope| Move::Attach {
        target,
        pattern: pattern.clone(),
        scope,
    })
}

/// The moves that let two sequences stand for each other.
fn substitutions(first: &Symbols, second: &Symbols) -> Vec<Move> {
    let mut moves = Vec::new();
    if let (Some(first), Some(second)) = (sole_nonterminal(first), sole_nonterminal(second)) {
        moves.push(Move::Merge(first, second));
    }
    if let Some(target) = sole_nonterminal(first) {
        moves.extend(attachments(target, second));
    }
    if let Some(target) = sole_nonterminal(second) {
        moves.extend(attachments(target, first));
    }
    for scope in Scope::ALL {
        moves.push(Move::Unite(first.clone(), second.clone(), scope));
    }
    moves
}

pub(super) struct Scored {
    pub(super) proposal: Proposal,
    pub(super) score: f64,
}

/// The span, perhaps empty, in which one right-hand side differs from another.
struct Difference<'r> {
    rhs: &'r [Symbol],
    span: Range<usize>,
}

impl Difference<'_> {
    fn symbols(&self) -> &[Symbol] {
        &self.rhs[self.span.clone()]
    }

    fn with_left_neighbour(&self) -> Option<&[Symbol]> {
        self.rhs.get(self.span.start.checked_sub(1)?..self.span.end)
    }

    fn with_right_neighbour(&self) -> Option<&[Symbol]> {
        self.rhs.get(self.span.start..=self.span.end)
    }
}

#[derive(Debug, Default)]
pub(super) struct Proposals {
    /// A proposal that is made again has the sum of the scores.
    scores: IndexMap<Proposal, f64, FxBuildHasher>,
    /// The other rules that contain the right-hand side of a rule that was looked at, and so might be derived by it.
    pub(super) containing_rules: Vec<RuleId>,
    pub(super) work: usize,
}

impl Proposals {
    /// The highest score first.
    pub(super) fn ranked(self) -> Vec<Scored> {
        let scored = |(proposal, score)| Scored { proposal, score };
        let mut ranked: Vec<Scored> = self.scores.into_iter().map(scored).collect();
        ranked.sort_by(|a, b| b.score.total_cmp(&a.score));
        ranked
    }

    /// Adds the proposals that one rule suggests.
    pub(super) fn add_for(&mut self, model: &Model<'_>, id: RuleId) {
        let book = &model.book;
        self.find_equal_rules(book, id);
        self.find_containing_rules(book, id);
        self.find_contained_rules(book, id);
        if let Some(inner) = book[id].only_child() {
            let outer = book[id].lhs;
            let merge = Move::Merge(outer.min(inner), outer.max(inner));
            self.propose(Proposal::Exactly(merge), HIGH_SCORE);
            self.propose(
                Proposal::Exactly(Move::Include { outer, inner }),
                HIGH_SCORE,
            );
        }
        self.compare_with_siblings(book, id);
        self.compare_at_shared_symbols(book, id);
    }

    fn propose(&mut self, proposal: Proposal, score: f64) {
        self.work += 4;
        *self.scores.entry(proposal).or_default() += score;
    }

    /// The pair is sorted, so that it is one proposal whichever of the two was seen first.
    fn propose_substitution(&mut self, first: &[Symbol], second: &[Symbol], score: f64) {
        if first != second {
            let lesser = Symbols::from_slice(first.min(second));
            let greater = Symbols::from_slice(first.max(second));
            self.propose(Proposal::Substitute(lesser, greater), score);
        }
    }

    /// If one of the two spans is empty, the other is optional. No rule may be empty, so it goes with a neighbour.
    fn propose_alternatives(&mut self, mine: &Difference<'_>, theirs: &Difference<'_>, score: f64) {
        if !mine.span.is_empty() && !theirs.span.is_empty() {
            self.propose_substitution(mine.symbols(), theirs.symbols(), score);
            return;
        }
        if let (Some(mine), Some(theirs)) =
            (mine.with_left_neighbour(), theirs.with_left_neighbour())
        {
            self.propose_substitution(mine, theirs, score);
        }
        if let (Some(mine), Some(theirs)) =
            (mine.with_right_neighbour(), theirs.with_right_neighbour())
        {
            self.propose_substitution(mine, theirs, score);
        }
    }

    /// Other rules with the same right-hand side.
    fn find_equal_rules(&mut self, book: &Rulebook, id: RuleId) {
        let mine = book[id].lhs;
        for &other in book.rules_with_rhs(&book[id].rhs) {
            if other != id {
                let theirs = book[other].lhs;
                self.propose(
                    Proposal::Overlap(mine.min(theirs), mine.max(theirs)),
                    HIGH_SCORE,
                );
            }
        }
    }

    /// Other rules that contain this one's right-hand side.
    fn find_containing_rules(&mut self, book: &Rulebook, id: RuleId) {
        let rule = &book[id];
        let contains_it = |&&other: &&RuleId| {
            let mut windows = book[other].rhs.windows(rule.rhs.len());
            other != id && windows.any(|window| window == &rule.rhs[..])
        };
        let users = book.possible_users(&rule.rhs);
        let before = self.containing_rules.len();
        self.containing_rules
            .extend(users.iter().filter(contains_it).take(MOST_COMPARED));
        self.work += users.len() / 2;
        if self.containing_rules.len() > before {
            self.propose(Proposal::Fold(rule.lhs, rule.rhs.clone()), HIGH_SCORE);
        }
    }

    /// Other rules whose right-hand side this one contains. They are found by following the trie from each position.
    fn find_contained_rules(&mut self, book: &Rulebook, id: RuleId) {
        let rhs = &book[id].rhs;
        for start in 0..rhs.len() {
            let mut node = Rulebook::ROOT;
            for last in start..rhs.len() {
                let Some(child) = book.child(node, rhs[last]) else {
                    break;
                };
                node = child;
                let score = if last == start {
                    SCORE_OF_A_SINGLE_SYMBOL
                } else {
                    HIGH_SCORE
                };
                for &other in book.rules_at(node) {
                    if other != id {
                        self.propose(
                            Proposal::Fold(book[other].lhs, book[other].rhs.clone()),
                            score,
                        );
                    }
                }
            }
        }
    }

    /// Rules of the same nonterminal that begin or end as this one does.
    fn compare_with_siblings(&mut self, book: &Rulebook, id: RuleId) {
        let lhs = book[id].lhs;
        let mine = &book[id].rhs;
        for other in book.rules_of(lhs).take(MOST_SIBLINGS) {
            if other == id {
                continue;
            }
            self.work += 1;
            let theirs = &book[other].rhs;
            let prefix = common_prefix(mine, theirs);
            let suffix = common_suffix(&mine[prefix..], &theirs[prefix..]);
            let shared = prefix + suffix;
            if shared == 0 {
                continue;
            }
            let my_middle = Difference {
                rhs: mine,
                span: prefix..mine.len() - suffix,
            };
            let their_middle = Difference {
                rhs: theirs,
                span: prefix..theirs.len() - suffix,
            };
            let different = my_middle.span.len() + their_middle.span.len();
            // Siblings also share their two edges.
            let similarity = (2 + shared) as f64 / different.max(2) as f64;
            self.propose_alternatives(&my_middle, &their_middle, SIBLING_SCORE * similarity);

            if shared < mine.len().min(theirs.len()) {
                let factor = Move::Factor {
                    lhs,
                    prefix: Symbols::from_slice(&mine[..prefix]),
                    suffix: Symbols::from_slice(&mine[mine.len() - suffix..]),
                };
                self.propose(Proposal::Exactly(factor), FACTOR_SCORE * shared as f64);
            }
        }
    }

    /// Aligns the rule with the latest rules that have one of its symbols, itself included.
    fn compare_at_shared_symbols(&mut self, book: &Rulebook, id: RuleId) {
        let mine = &book[id].rhs;
        for (my_position, &symbol) in mine.iter().enumerate() {
            for &other in book.users(symbol).iter().rev().take(MOST_COMPARED) {
                self.work += 1;
                let theirs = &book[other].rhs;
                let places = (0..theirs.len()).filter(|&position| theirs[position] == symbol);
                for their_position in places.take(MOST_PLACES) {
                    if other != id || their_position > my_position {
                        self.align(mine, my_position, theirs, their_position);
                    }
                }
            }
        }
    }

    /// Two right-hand sides have the same symbol at these positions. Looks at the run that they share from there on,
    /// and at what differs beside it.
    fn align(&mut self, mine: &[Symbol], my_start: usize, theirs: &[Symbol], their_start: usize) {
        // Each run is looked at once, from its beginning.
        if my_start > 0 && their_start > 0 && mine[my_start - 1] == theirs[their_start - 1] {
            return;
        }
        self.work += 3;
        let run = common_prefix(&mine[my_start..], &theirs[their_start..]);
        if run > 1 {
            let chunk = Move::Chunk(Symbols::from_slice(&mine[my_start..my_start + run]));
            self.propose(Proposal::Exactly(chunk), CHUNK_SCORE * (run - 1) as f64);
        }
        // Only their first symbols stand before the run.
        if my_start == 1 && their_start == 1 {
            self.propose_substitution(&mine[..1], &theirs[..1], FIRST_SYMBOL_SCORE * run as f64);
        }
        self.compare_after_run(mine, my_start + run, theirs, their_start + run, run);
    }

    /// After a shared run, which ends at these positions, looks for short spans in which the two right-hand sides
    /// differ before they agree again or both end.
    fn compare_after_run(
        &mut self,
        mine: &[Symbol],
        my_start: usize,
        theirs: &[Symbol],
        their_start: usize,
        run: usize,
    ) {
        for my_end in my_start..=mine.len().min(my_start + LONGEST_ALTERNATIVE) {
            for their_end in their_start..=theirs.len().min(their_start + LONGEST_ALTERNATIVE) {
                let different = (my_end - my_start) + (their_end - their_start);
                let is_short = 0 < different && different <= LONGEST_ALTERNATIVE + 1;
                if !is_short || mine.get(my_end) != theirs.get(their_end) {
                    continue;
                }
                let shared = run + common_prefix(&mine[my_end..], &theirs[their_end..]);
                // One shared symbol is evidence only for the shortest differences.
                if shared > 1 || different <= 2 {
                    let my_part = Difference {
                        rhs: mine,
                        span: my_start..my_end,
                    };
                    let their_part = Difference {
                        rhs: theirs,
                        span: their_start..their_end,
                    };
                    let score = ALIGNED_SCORE * shared as f64 / different.max(2) as f64;
                    self.propose_alternatives(&my_part, &their_part, score);
                }
                break;
            }
        }
    }
}

/// In how many symbols two sequences begin alike.
fn common_prefix(first: &[Symbol], second: &[Symbol]) -> usize {
    let pairs = first.iter().zip(second);
    pairs.take_while(|(a, b)| a == b).count()
}

/// In how many symbols they end alike.
fn common_suffix(first: &[Symbol], second: &[Symbol]) -> usize {
    let pairs = first.iter().rev().zip(second.iter().rev());
    pairs.take_while(|(a, b)| a == b).count()
}
