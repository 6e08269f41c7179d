//! Proposes moves, by comparing a rule with those that share symbols with it.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::moves::{Move, Scope};
use crate::learners::auto::model::{
    Model, Nonterminal, Rule, RuleId, Symbol, Symbols, sole_nonterminal,
};

/// The longest sequence that may be taken for an alternative to another, where only their neighbours agree.
const LONGEST_ALTERNATIVE: usize = 3;
/// A rule is compared with so many others for each of its symbols, and so many of its siblings.
const MOST_COMPARED: usize = 40;
const MOST_SIBLINGS: usize = 200;
/// The promise of the ideas that are cheap to measure and often right.
const SURE: f64 = 4.0;

/// An idea stands for a few moves that differ in detail.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Idea {
    /// The two sequences can stand for each other.
    Substitute(Symbols, Symbols),
    /// The sequence is a rule of this nonterminal, and occurs elsewhere too.
    Fold(Nonterminal, Symbols),
    /// The two nonterminals have a rule in common.
    Overlap(Nonterminal, Nonterminal),
    Exactly(Move),
}

impl Idea {
    pub(super) fn moves(&self) -> Vec<Move> {
        const SCOPES: [Scope; 2] = [Scope::Everywhere, Scope::SameNeighbours];
        let attachments = |target: Nonterminal, pattern: &Symbols| {
            SCOPES.map(|scope| Move::Attach(target, pattern.clone(), scope))
        };
        match self {
            Self::Exactly(only) => vec![only.clone()],
            Self::Fold(lhs, body) => attachments(*lhs, body).into(),
            &Self::Overlap(first, second) => vec![
                Move::Merge(first, second),
                Move::Include(first, second),
                Move::Include(second, first),
                Move::Share(first, second),
            ],
            Self::Substitute(first, second) => {
                let mut moves = Vec::new();
                if let (Some(first), Some(second)) =
                    (sole_nonterminal(first), sole_nonterminal(second))
                {
                    moves.push(Move::Merge(first, second));
                }
                for (target, pattern) in [(first, second), (second, first)] {
                    moves.extend(
                        sole_nonterminal(target)
                            .into_iter()
                            .flat_map(|target| attachments(target, pattern)),
                    );
                }
                moves.extend(SCOPES.map(|scope| Move::Unite(first.clone(), second.clone(), scope)));
                moves
            }
        }
    }
}

/// Ideas, each with a figure for how much speaks for it.
#[derive(Debug, Default)]
pub(super) struct Ideas {
    promises: IndexMap<Idea, f64, FxBuildHasher>,
    /// The other rules that hold the body of a rule that was looked at, and so might be derived by it.
    pub(super) holders: Vec<RuleId>,
    pub(super) work: usize,
}

impl Ideas {
    /// The most promising first.
    pub(super) fn ranked(&mut self) -> Vec<(Idea, f64)> {
        let mut ranked: Vec<(Idea, f64)> = self.promises.drain(..).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }

    fn propose(&mut self, idea: Idea, promise: f64) {
        self.work += 4;
        *self.promises.entry(idea).or_default() += promise;
    }

    fn substitute(&mut self, first: &[Symbol], second: &[Symbol], promise: f64) {
        if first != second {
            let [first, second] = [first.min(second), first.max(second)].map(Symbols::from_slice);
            self.propose(Idea::Substitute(first, second), promise);
        }
    }

    pub(super) fn look_at(&mut self, model: &Model<'_>, id: RuleId) {
        let rule = &model.book[id];
        self.same_bodies(model, id);
        self.folds(model, id);
        if let Some(child) = rule.only_child() {
            self.propose(
                Idea::Exactly(Move::Merge(rule.lhs.min(child), rule.lhs.max(child))),
                SURE,
            );
            self.propose(Idea::Exactly(Move::Include(rule.lhs, child)), SURE);
        }
        self.siblings(model, id);
        for position in 0..rule.rhs.len() {
            let users = model.book.users(rule.rhs[position]);
            for &other in users.iter().rev().take(MOST_COMPARED) {
                let theirs = &model.book[other].rhs;
                self.work += 1;
                for at in (0..theirs.len())
                    .filter(|&at| theirs[at] == rule.rhs[position])
                    .take(4)
                {
                    if other != id || at > position {
                        self.align(rule, position, &model.book[other], at);
                    }
                }
            }
        }
    }

    fn same_bodies(&mut self, model: &Model<'_>, id: RuleId) {
        let rule = &model.book[id];
        for &other in model
            .book
            .owners(&rule.rhs)
            .iter()
            .filter(|&&other| other != id)
        {
            let owner = model.book[other].lhs;
            self.propose(
                Idea::Overlap(owner.min(rule.lhs), owner.max(rule.lhs)),
                SURE,
            );
        }
    }

    /// The rule's body within other rules, and theirs within it.
    fn folds(&mut self, model: &Model<'_>, id: RuleId) {
        let book = &model.book;
        let rule = &book[id];
        let holds_body = |&&other: &&RuleId| {
            other != id
                && book[other]
                    .rhs
                    .windows(rule.rhs.len())
                    .any(|window| window == &rule.rhs[..])
        };
        let before = self.holders.len();
        let users = book.possible_users(&rule.rhs);
        self.holders
            .extend(users.iter().filter(holds_body).take(MOST_COMPARED));
        self.work += users.len() / 2;
        if self.holders.len() > before {
            self.propose(Idea::Fold(rule.lhs, rule.rhs.clone()), SURE);
        }
        for start in 0..rule.rhs.len() {
            let mut node = 0;
            for end in start + 1..=rule.rhs.len() {
                let Some(child) = book.child(node, rule.rhs[end - 1]) else {
                    break;
                };
                node = child;
                for &owner in book.rules_at(node).iter().filter(|&&owner| owner != id) {
                    let promise = if end - start > 1 { SURE } else { 1.0 };
                    self.propose(
                        Idea::Fold(book[owner].lhs, book[owner].rhs.clone()),
                        promise,
                    );
                }
            }
        }
    }

    /// Rules of the same nonterminal that differ from this one in one place.
    fn siblings(&mut self, model: &Model<'_>, id: RuleId) {
        let rule = &model.book[id];
        let mine = &rule.rhs;
        for other in model
            .book
            .rules_of(rule.lhs)
            .take(MOST_SIBLINGS)
            .filter(|&other| other != id)
        {
            let theirs = &model.book[other].rhs;
            self.work += 1;
            let prefix = common_length(mine.iter(), theirs.iter());
            let suffix = common_length(mine[prefix..].iter().rev(), theirs[prefix..].iter().rev());
            let shared = prefix + suffix;
            if shared == 0 {
                continue;
            }
            let different = mine.len() + theirs.len() - 2 * shared;
            let promise = (2 + shared) as f64 / different.max(2) as f64;
            self.alternatives(
                [mine, theirs],
                [prefix; 2],
                [mine.len() - suffix, theirs.len() - suffix],
                2.0 * promise,
            );
            if shared < mine.len().min(theirs.len()) {
                let prefix = Symbols::from_slice(&mine[..prefix]);
                let suffix = Symbols::from_slice(&mine[mine.len() - suffix..]);
                self.propose(
                    Idea::Exactly(Move::Factor {
                        lhs: rule.lhs,
                        prefix,
                        suffix,
                    }),
                    0.5 * shared as f64,
                );
            }
        }
    }

    /// Two bodies differ between these starts and ends. If one has nothing there, the other's part is optional, and
    /// goes with a neighbour.
    fn alternatives(
        &mut self,
        [mine, theirs]: [&[Symbol]; 2],
        starts: [usize; 2],
        ends: [usize; 2],
        promise: f64,
    ) {
        if starts[0] < ends[0] && starts[1] < ends[1] {
            return self.substitute(
                &mine[starts[0]..ends[0]],
                &theirs[starts[1]..ends[1]],
                promise,
            );
        }
        if starts[0] > 0 && starts[1] > 0 {
            self.substitute(
                &mine[starts[0] - 1..ends[0]],
                &theirs[starts[1] - 1..ends[1]],
                promise,
            );
        }
        if ends[0] < mine.len() && ends[1] < theirs.len() {
            self.substitute(
                &mine[starts[0]..=ends[0]],
                &theirs[starts[1]..=ends[1]],
                promise,
            );
        }
    }

    /// Two rules have the same symbol at these positions. Looks at the run that they share from there on, and at
    /// what differs beside it.
    fn align(&mut self, mine: &Rule, position: usize, theirs: &Rule, at: usize) {
        let bodies = [&mine.rhs[..], &theirs.rhs[..]];
        let [my_body, their_body] = bodies;
        if position > 0 && at > 0 && my_body[position - 1] == their_body[at - 1] {
            return;
        }
        let run = common_length(my_body[position..].iter(), their_body[at..].iter());
        if run > 1 {
            let chunk = Symbols::from_slice(&my_body[position..position + run]);
            self.propose(Idea::Exactly(Move::Chunk(chunk)), 0.4 * (run - 1) as f64);
        }
        self.work += 3;

        // One symbol differs between the beginnings of the two rules and the run.
        if position == 1 && at == 1 {
            self.substitute(&my_body[..1], &their_body[..1], 0.3 * run as f64);
        }
        // After the run, the two bodies differ for a little, and then agree again or both end.
        let starts = [position + run, at + run];
        for my_end in starts[0]..=my_body.len().min(starts[0] + LONGEST_ALTERNATIVE) {
            for their_end in starts[1]..=their_body.len().min(starts[1] + LONGEST_ALTERNATIVE) {
                let different = my_end - starts[0] + their_end - starts[1];
                if different == 0
                    || different > LONGEST_ALTERNATIVE + 1
                    || my_body.get(my_end) != their_body.get(their_end)
                {
                    continue;
                }
                let after = common_length(my_body[my_end..].iter(), their_body[their_end..].iter());
                let promise = 0.5 * (run + after) as f64 / different.max(2) as f64;
                if after > 0 || different <= 2 || run > 1 {
                    self.alternatives(bodies, starts, [my_end, their_end], promise);
                }
                break;
            }
        }
    }
}

fn common_length<'s>(
    first: impl Iterator<Item = &'s Symbol>,
    second: impl Iterator<Item = &'s Symbol>,
) -> usize {
    first
        .zip(second)
        .take_while(|(first, second)| first == second)
        .count()
}
