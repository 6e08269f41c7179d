//! The moves that need only the rules to be measured, and not the sentences' trees.

use super::replacement::{Replacement, Scope, replace};
use crate::learners::auto::model::{Model, Nonterminal, Rewrite, Rule, RuleId, Symbol, Symbols};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Move {
    /// Two nonterminals become one.
    Merge(Nonterminal, Nonterminal),
    /// A nonterminal takes the place of a sequence, and gets it as a rule.
    Attach {
        target: Nonterminal,
        pattern: Symbols,
        scope: Scope,
    },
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
    /// The outer nonterminal derives the inner one, in place of the rules that both have.
    Include {
        outer: Nonterminal,
        inner: Nonterminal,
    },
    /// Two nonterminals derive a new one, which takes the rules that both have.
    Share(Nonterminal, Nonterminal),
}

impl Move {
    /// Writes what the move does, which may be nothing.
    pub(super) fn draft(&self, model: &mut Model<'_>, rewrite: &mut Rewrite) {
        rewrite.clear();
        match self {
            // The start symbol and the named nonterminals have the lowest numbers, so they are the ones that stay.
            &Self::Merge(first, second) => {
                merge(model, first.min(second), first.max(second), rewrite)
            }
            Self::Attach {
                target,
                pattern,
                scope,
            } => attach(model, *target, pattern, *scope, rewrite),
            Self::Unite(first, second, scope) => unite(model, first, second, *scope, rewrite),
            Self::Chunk(pattern) => {
                let target = model.fresh_nonterminal();
                replace(model, target, &[Replacement::everywhere(pattern)], rewrite);
            }
            Self::Factor {
                lhs,
                prefix,
                suffix,
            } => factor(model, *lhs, prefix, suffix, rewrite),
            &Self::Include { outer, inner } => {
                move_shared_rules(model, outer, inner, inner, rewrite)
            }
            &Self::Share(first, second) => {
                let target = model.fresh_nonterminal();
                move_shared_rules(model, first, second, target, rewrite);
                move_shared_rules(model, second, first, target, rewrite);
            }
        }
    }
}

fn merge(model: &mut Model<'_>, kept: Nonterminal, gone: Nonterminal, rewrite: &mut Rewrite) {
    if kept == gone || model.uses(kept) == 0 || model.knowledge.is_pinned(gone) {
        return;
    }
    let mut affected: Vec<RuleId> = model.book.rules_of(gone).collect();
    affected.extend(model.book.users(gone));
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

fn attach(
    model: &mut Model<'_>,
    target: Nonterminal,
    pattern: &[Symbol],
    scope: Scope,
    rewrite: &mut Rewrite,
) {
    // The target may have fallen out of use since the move was proposed.
    if model.uses(target) > 0 || model.knowledge.is_named(target) {
        let replacement = Replacement::new(model, pattern, &[target.into()], scope);
        replace(model, target, &[replacement], rewrite);
    }
}

fn unite(
    model: &mut Model<'_>,
    first: &[Symbol],
    second: &[Symbol],
    scope: Scope,
    rewrite: &mut Rewrite,
) {
    // The longer sequence is tried first, since it may begin with the shorter one.
    let (longer, shorter) = if first.len() >= second.len() {
        (first, second)
    } else {
        (second, first)
    };
    let both = [
        Replacement::new(model, longer, shorter, scope),
        Replacement::new(model, shorter, longer, scope),
    ];
    let target = model.fresh_nonterminal();
    replace(model, target, &both, rewrite);
}

/// Each rule `lhs -> x` for which there is also `other -> x` becomes `lhs -> target` and `target -> x`.
fn move_shared_rules(
    model: &mut Model<'_>,
    lhs: Nonterminal,
    other: Nonterminal,
    target: Nonterminal,
    rewrite: &mut Rewrite,
) {
    let book = &model.book;
    let is_shared = |&id: &RuleId| {
        let equal_rules = book.rules_with_rhs(&book[id].rhs);
        equal_rules.iter().any(|&equal| book[equal].lhs == other)
    };
    let shared: Vec<RuleId> = book.rules_of(lhs).filter(is_shared).collect();
    model.work += book.rule_count(lhs) as u64;
    for id in shared {
        let moved = Rule::new(target, &model.book[id].rhs);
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
    let outer = Rule::new(lhs, &[prefix, &[middle.into()], suffix].concat());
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
        // In pre-order, the prefix's subtrees come between the outer rule and the inner one.
        rewrite.push_rule(outer.clone(), &mut model.book);
        rewrite.push_holes(holes_before);
        rewrite.push_rule(inner, &mut model.book);
        rewrite.push_holes(holes_after);
        rewrite.finish(id);
    }
}

fn nonterminal_count(symbols: &[Symbol]) -> usize {
    symbols.iter().filter(|symbol| !symbol.is_word()).count()
}
