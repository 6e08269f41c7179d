//! The moves that need only the rules to be measured, and not the sentences' trees.

use smallvec::SmallVec;

use crate::learners::auto::model::{
    Model, Nonterminal, Piece, Rewrite, Rule, RuleId, Symbol, Symbols,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Move {
    /// Two nonterminals become one.
    Merge(Nonterminal, Nonterminal),
    /// A nonterminal takes the place of a sequence, and gets it as a rule.
    Attach(Nonterminal, Symbols, Scope),
    /// A new nonterminal takes the place of two sequences, and gets them as its rules. If one sequence is a part of
    /// the other, the rest becomes optional.
    Unite(Symbols, Symbols, Scope),
    /// A new nonterminal takes the place of one sequence.
    Chunk(Symbols),
    /// A nonterminal's rules that begin and end so become one, around a new nonterminal for their middles.
    Factor {
        lhs: Nonterminal,
        prefix: Symbols,
        suffix: Symbols,
    },
    /// The first nonterminal derives the second, in place of the rules that both have.
    Include(Nonterminal, Nonterminal),
    /// Two nonterminals derive a new one, which takes the rules that both have.
    Share(Nonterminal, Nonterminal),
}

/// Where a sequence is replaced. A word in several classes, or a phrase that stands for another in some places only,
/// needs the narrower scopes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    Everywhere,
    /// Where its partner has been seen with the same neighbour on the left, and on the right.
    SameNeighbours,
}

impl Move {
    /// Writes what the move does, which may be nothing.
    pub(super) fn draft(&self, model: &mut Model<'_>, rewrite: &mut Rewrite) {
        rewrite.clear();
        match self {
            &Self::Merge(first, second) => {
                merge(model, first.min(second), first.max(second), rewrite)
            }
            Self::Attach(target, pattern, scope) => {
                if model.uses(*target) > 0 || model.knowledge.is_named(*target) {
                    let replacement = Replacement::new(model, pattern, &[(*target).into()], *scope);
                    replace(model, *target, &[replacement], rewrite);
                }
            }
            Self::Unite(first, second, scope) => {
                let (longer, shorter) = if first.len() >= second.len() {
                    (first, second)
                } else {
                    (second, first)
                };
                let both = [
                    Replacement::new(model, longer, shorter, *scope),
                    Replacement::new(model, shorter, longer, *scope),
                ];
                replace(model, model.fresh_nonterminal(), &both, rewrite);
            }
            Self::Chunk(pattern) => {
                replace(
                    model,
                    model.fresh_nonterminal(),
                    &[Replacement {
                        pattern,
                        only_beside: None,
                    }],
                    rewrite,
                );
            }
            Self::Factor {
                lhs,
                prefix,
                suffix,
            } => factor(model, *lhs, prefix, suffix, rewrite),
            &Self::Include(outer, inner) => delegate(model, outer, inner, inner, rewrite),
            &Self::Share(first, second) => {
                let shared = model.fresh_nonterminal();
                delegate(model, first, second, shared, rewrite);
                delegate(model, second, first, shared, rewrite);
            }
        }
    }
}

fn merge(model: &mut Model<'_>, kept: Nonterminal, gone: Nonterminal, rewrite: &mut Rewrite) {
    if kept == gone || model.uses(kept) == 0 || model.knowledge.is_pinned(gone) {
        return;
    }
    let affected: Vec<RuleId> = model
        .book
        .rules_of(gone)
        .chain(model.book.users(gone).iter().copied())
        .collect();
    for id in affected {
        if rewrite.replaces(id) {
            continue;
        }
        let mut rule = model.book[id].clone();
        if rule.lhs == gone {
            rule.lhs = kept;
        }
        for symbol in rule.rhs.iter_mut().filter(|symbol| **symbol == gone.into()) {
            *symbol = kept.into();
        }
        let children = rule.children().count();
        rewrite.push_rule(rule, &mut model.book);
        rewrite.push_holes(children);
        rewrite.finish(id);
    }
}

/// Each rule of `lhs` whose body `other` has too goes through `target`.
fn delegate(
    model: &mut Model<'_>,
    lhs: Nonterminal,
    other: Nonterminal,
    target: Nonterminal,
    rewrite: &mut Rewrite,
) {
    let book = &model.book;
    let is_shared = |&id: &RuleId| {
        book.owners(&book[id].rhs)
            .iter()
            .any(|&owner| book[owner].lhs == other)
    };
    let shared: Vec<RuleId> = book.rules_of(lhs).filter(is_shared).collect();
    model.work += book.rule_count(lhs) as u64;
    for id in shared {
        let moved = Rule {
            lhs: target,
            ..model.book[id].clone()
        };
        let children = moved.children().count();
        rewrite.push_rule(Rule::new(lhs, &[target.into()]), &mut model.book);
        rewrite.push_rule(moved, &mut model.book);
        rewrite.push_holes(children);
        rewrite.finish(id);
    }
}

fn factor(
    model: &mut Model<'_>,
    lhs: Nonterminal,
    prefix: &[Symbol],
    suffix: &[Symbol],
    rewrite: &mut Rewrite,
) {
    let middle = model.fresh_nonterminal();
    let frame = Rule::new(lhs, &[prefix, &[middle.into()], suffix].concat());
    let fits = |&id: &RuleId| {
        let rhs = &model.book[id].rhs;
        rhs.len() > prefix.len() + suffix.len() && rhs.starts_with(prefix) && rhs.ends_with(suffix)
    };
    let fitting: Vec<RuleId> = model.book.rules_of(lhs).filter(fits).collect();
    model.work += model.book.rule_count(lhs) as u64 / 4;
    let holes_before = nonterminal_count(prefix);
    for id in fitting {
        let rhs = &model.book[id].rhs;
        let inner = Rule::new(middle, &rhs[prefix.len()..rhs.len() - suffix.len()]);
        let holes_after = nonterminal_count(rhs) - holes_before;
        rewrite.push_rule(frame.clone(), &mut model.book);
        rewrite.push_holes(holes_before);
        rewrite.push_rule(inner, &mut model.book);
        rewrite.push_holes(holes_after);
        rewrite.finish(id);
    }
}

fn nonterminal_count(symbols: &[Symbol]) -> usize {
    symbols.iter().filter(|symbol| !symbol.is_word()).count()
}

/// What stands beside a sequence: a symbol, or the edge of a rule of some nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Neighbour {
    Symbol(Symbol),
    Edge(Nonterminal),
}

fn neighbours_at(rule: &Rule, start: usize, end: usize) -> [Neighbour; 2] {
    let left = start.checked_sub(1).map(|before| rule.rhs[before]);
    let right = rule.rhs.get(end).copied();
    [left, right].map(|symbol| symbol.map_or(Neighbour::Edge(rule.lhs), Neighbour::Symbol))
}

/// One sequence to replace, and where.
struct Replacement<'p> {
    pattern: &'p [Symbol],
    /// The neighbours that are allowed on the left, and on the right.
    only_beside: Option<[SmallVec<[Neighbour; 8]>; 2]>,
}

impl<'p> Replacement<'p> {
    fn new(model: &mut Model<'_>, pattern: &'p [Symbol], partner: &[Symbol], scope: Scope) -> Self {
        if scope == Scope::Everywhere {
            return Self {
                pattern,
                only_beside: None,
            };
        }
        let mut seen: [SmallVec<[Neighbour; 8]>; 2] = Default::default();
        let users = model.book.possible_users(partner);
        for &id in users {
            let rule = &model.book[id];
            for start in (0..rule.rhs.len()).filter(|&start| stands_at(partner, &rule.rhs, start)) {
                for (side, neighbour) in
                    seen.iter_mut()
                        .zip(neighbours_at(rule, start, start + partner.len()))
                {
                    if !side.contains(&neighbour) {
                        side.push(neighbour);
                    }
                }
            }
        }
        model.work += users.len() as u64;
        Self {
            pattern,
            only_beside: Some(seen),
        }
    }

    fn applies(&self, rule: &Rule, start: usize, target: Nonterminal) -> bool {
        if !stands_at(self.pattern, &rule.rhs, start)
            || (rule.lhs == target && rule.rhs.len() == self.pattern.len())
        {
            return false;
        }
        self.only_beside.as_ref().is_none_or(|[lefts, rights]| {
            let [left, right] = neighbours_at(rule, start, start + self.pattern.len());
            lefts.contains(&left) && rights.contains(&right)
        })
    }
}

fn stands_at(pattern: &[Symbol], symbols: &[Symbol], start: usize) -> bool {
    symbols[start] == pattern[0] && symbols[start..].starts_with(pattern)
}

/// Replaces until nothing more can be, so that a pattern that holds its own target nests. Does nothing unless every
/// pattern is found.
fn replace(
    model: &mut Model<'_>,
    target: Nonterminal,
    replacements: &[Replacement<'_>],
    rewrite: &mut Rewrite,
) {
    let is_idle = |replacement: &Replacement<'_>| replacement.pattern == [target.into()];
    if replacements.iter().any(is_idle) {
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

    // The fragments below the symbols of the reduced rule, one after another, and where each begins.
    let mut below: Vec<Piece> = Vec::new();
    let mut offsets: Vec<usize> = Vec::new();
    for id in affected {
        if rewrite.replaces(id) {
            continue;
        }
        let mut rule = model.book[id].clone();
        below.clear();
        offsets.clear();
        for symbol in &rule.rhs {
            offsets.push(below.len());
            below.extend((!symbol.is_word()).then_some(Piece::Hole));
        }
        model.work += rule.rhs.len() as u64;
        let mut start = 0;
        while start < rule.rhs.len() {
            let Some(found) = replacements
                .iter()
                .position(|replacement| replacement.applies(&rule, start, target))
            else {
                start += 1;
                continue;
            };
            let length = replacements[found].pattern.len();
            below.insert(offsets[start], Piece::Rule(new_rules[found]));
            rule.rhs[start] = target.into();
            rule.rhs.drain(start + 1..start + length);
            offsets.drain(start + 1..start + length);
            for offset in &mut offsets[start + 1..] {
                *offset += 1;
            }
            start = start.saturating_sub(length - 1);
        }
        rewrite.push_rule(rule, &mut model.book);
        for &piece in &below {
            rewrite.push(piece);
        }
        rewrite.finish(id);
    }
}
