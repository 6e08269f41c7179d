//! Puts a nonterminal in the place of sequences of symbols, throughout the rules.

use smallvec::SmallVec;

use crate::learners::auto::model::{Model, Nonterminal, Piece, Rewrite, Rule, RuleId, Symbol};

/// Where a sequence is replaced. A word in several classes, or a phrase that stands for another in some places only,
/// needs the narrower scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    Everywhere,
    /// Where its partner has been seen with the same neighbour on the left, and on the right.
    SameNeighbours,
}

impl Scope {
    pub(super) const ALL: [Self; 2] = [Self::Everywhere, Self::SameNeighbours];
}

/// What stands beside a sequence: a symbol, or the edge of a rule of some nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Neighbour {
    Symbol(Symbol),
    Edge(Nonterminal),
}

impl Neighbour {
    fn before(rule: &Rule, start: usize) -> Self {
        match start {
            0 => Self::Edge(rule.lhs),
            _ => Self::Symbol(rule.rhs[start - 1]),
        }
    }

    fn after(rule: &Rule, end: usize) -> Self {
        match rule.rhs.get(end) {
            Some(&symbol) => Self::Symbol(symbol),
            None => Self::Edge(rule.lhs),
        }
    }
}

/// The different neighbours that a sequence has in the rules.
#[derive(Default)]
struct Neighbours {
    left: SmallVec<[Neighbour; 8]>,
    right: SmallVec<[Neighbour; 8]>,
}

impl Neighbours {
    fn of(sequence: &[Symbol], model: &mut Model<'_>) -> Self {
        let mut seen = Self::default();
        let users = model.book.possible_users(sequence);
        for &id in users {
            let rule = &model.book[id];
            for start in (0..rule.rhs.len()).filter(|&start| stands_at(sequence, &rule.rhs, start))
            {
                let left = Neighbour::before(rule, start);
                if !seen.left.contains(&left) {
                    seen.left.push(left);
                }
                let right = Neighbour::after(rule, start + sequence.len());
                if !seen.right.contains(&right) {
                    seen.right.push(right);
                }
            }
        }
        model.work += users.len() as u64;
        seen
    }
}

/// One sequence to replace, and where.
pub(super) struct Replacement<'p> {
    pattern: &'p [Symbol],
    only_between: Option<Neighbours>,
}

impl<'p> Replacement<'p> {
    pub(super) fn everywhere(pattern: &'p [Symbol]) -> Self {
        Self {
            pattern,
            only_between: None,
        }
    }

    /// `partner` is the sequence that the pattern is taken to be an alternative to.
    pub(super) fn new(
        model: &mut Model<'_>,
        pattern: &'p [Symbol],
        partner: &[Symbol],
        scope: Scope,
    ) -> Self {
        match scope {
            Scope::Everywhere => Self::everywhere(pattern),
            Scope::SameNeighbours => Self {
                pattern,
                only_between: Some(Neighbours::of(partner, model)),
            },
        }
    }

    fn applies(&self, rule: &Rule, start: usize, target: Nonterminal) -> bool {
        if !stands_at(self.pattern, &rule.rhs, start) {
            return false;
        }
        // This is the very rule by which the target derives the pattern.
        if rule.lhs == target && rule.rhs.len() == self.pattern.len() {
            return false;
        }
        self.only_between.as_ref().is_none_or(|allowed| {
            allowed.left.contains(&Neighbour::before(rule, start))
                && allowed
                    .right
                    .contains(&Neighbour::after(rule, start + self.pattern.len()))
        })
    }
}

/// The first symbol is compared by itself because it nearly always differs, and that is faster.
fn stands_at(pattern: &[Symbol], symbols: &[Symbol], start: usize) -> bool {
    symbols[start] == pattern[0] && symbols[start..].starts_with(pattern)
}

/// Replaces the patterns by `target`, which gets them as rules. Does nothing unless every pattern is found.
pub(super) fn replace(
    model: &mut Model<'_>,
    target: Nonterminal,
    replacements: &[Replacement<'_>],
    rewrite: &mut Rewrite,
) {
    if replacements
        .iter()
        .any(|replacement| replacement.pattern == [target.into()])
    {
        return;
    }
    let mut affected: Vec<RuleId> = Vec::new();
    let mut new_rules: SmallVec<[RuleId; 2]> = SmallVec::new();
    for replacement in replacements {
        let users = model.book.possible_users(replacement.pattern);
        let applies =
            |rule: &Rule| (0..rule.rhs.len()).any(|start| replacement.applies(rule, start, target));
        let before = affected.len();
        affected.extend(users.iter().filter(|&&id| applies(&model.book[id])));
        model.work += users.len() as u64 / 2 + 2;
        if affected.len() == before {
            return;
        }
        new_rules.push(model.book.intern(Rule::new(target, replacement.pattern)));
    }

    let mut subtrees = Subtrees::default();
    for id in affected {
        if rewrite.replaces(id) {
            continue;
        }
        let mut rule = model.book[id].clone();
        model.work += rule.rhs.len() as u64;
        subtrees.reset(&rule);
        reduce(&mut rule, &mut subtrees, target, replacements, &new_rules);
        rewrite.push_rule(rule, &mut model.book);
        rewrite.push_all(&subtrees.pieces);
        rewrite.finish(id);
    }
}

/// Replaces in one rule until nothing more can be, so that a pattern that holds its own target nests. `new_rules` has
/// the rule for each replacement.
fn reduce(
    rule: &mut Rule,
    subtrees: &mut Subtrees,
    target: Nonterminal,
    replacements: &[Replacement<'_>],
    new_rules: &[RuleId],
) {
    let mut start = 0;
    while start < rule.rhs.len() {
        let found = replacements
            .iter()
            .position(|replacement| replacement.applies(rule, start, target));
        let Some(found) = found else {
            start += 1;
            continue;
        };
        let length = replacements[found].pattern.len();
        rule.rhs[start] = target.into();
        rule.rhs.drain(start + 1..start + length);
        subtrees.join(start, length, new_rules[found]);
        // The new symbol may complete an occurrence of the pattern that begins further left.
        start = start.saturating_sub(length - 1);
    }
}

/// The fragments below the symbols of a rule that is being reduced.
#[derive(Default)]
struct Subtrees {
    /// In pre-order, one fragment after another.
    pieces: Vec<Piece>,
    /// For each symbol that the rule now has, where its fragment begins. That of a word is empty.
    offsets: Vec<usize>,
}

impl Subtrees {
    /// Begins with a hole for each nonterminal of the rule.
    fn reset(&mut self, rule: &Rule) {
        self.pieces.clear();
        self.offsets.clear();
        for symbol in &rule.rhs {
            self.offsets.push(self.pieces.len());
            if !symbol.is_word() {
                self.pieces.push(Piece::Hole);
            }
        }
    }

    /// Puts the fragments of `length` symbols under one new node. In pre-order, that only inserts the node before them.
    fn join(&mut self, start: usize, length: usize, rule: RuleId) {
        self.pieces.insert(self.offsets[start], Piece::Rule(rule));
        self.offsets.drain(start + 1..start + length);
        for offset in &mut self.offsets[start + 1..] {
            *offset += 1;
        }
    }
}
