//! Removes unary rules, those on cycles too.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{MAX_RULES, TransformError, useful_part};
use crate::math::chart::{LARGEST_CYCLE, all_paths};
use crate::math::{Grammar, GrammarBuilder, NonterminalId, Rule, Symbol};

type Alternatives<'a> = IndexMap<&'a [Symbol], f64, FxBuildHasher>;

/// Each nonterminal takes the other rules of those that it reaches, weighted by all paths to them.
pub(super) fn without_unary_rules(grammar: &Grammar) -> Result<Grammar, TransformError> {
    let grammar = &useful_part(grammar)?;
    let mut alternatives = vec![Alternatives::default(); grammar.nonterminals().len()];
    let mut rule_count = 0;
    for group in grammar.recursive_groups(|rule| unary_child(rule).is_some()) {
        let size = group.len();
        if size > LARGEST_CYCLE {
            return Err(TransformError::CycleTooLarge(size));
        }
        let (mut steps, mut leaving) =
            (vec![0.0; size * size], vec![Alternatives::default(); size]);
        for (from, &lhs) in group.iter().enumerate() {
            for rule in grammar.rules_of(lhs).iter().map(|&id| grammar.rule(id)) {
                match unary_child(rule).map(|child| (child, group.binary_search(&child))) {
                    Some((_, Ok(to))) => steps[from * size + to] += rule.weight,
                    Some((child, Err(_))) => add(
                        &mut leaving[from],
                        &alternatives[child.index()],
                        rule.weight,
                    ),
                    None => *leaving[from].entry(&rule.rhs).or_default() += rule.weight,
                }
            }
        }
        for (&lhs, paths) in group.iter().zip(all_paths(steps, size).chunks(size)) {
            if paths.iter().any(|path| !path.is_finite()) {
                return Err(TransformError::Divergent(grammar.name(lhs).to_owned()));
            }
            leaving
                .iter()
                .zip(paths)
                .for_each(|(more, &path)| add(&mut alternatives[lhs.index()], more, path));
            rule_count += alternatives[lhs.index()].len();
            if rule_count > MAX_RULES {
                return Err(TransformError::TooManyRules);
            }
        }
    }
    let mut builder = GrammarBuilder::with_symbols_of(grammar);
    for lhs in grammar.rules().iter().map(|rule| rule.lhs) {
        for (rhs, weight) in std::mem::take(&mut alternatives[lhs.index()]) {
            builder.add_rule(lhs, rhs.iter().copied(), weight);
        }
    }
    Ok(builder.build(grammar.start()).trimmed())
}

fn unary_child(rule: &Rule) -> Option<NonterminalId> {
    if let [only] = *rule.rhs {
        only.nonterminal()
    } else {
        None
    }
}

fn add<'a>(sum: &mut Alternatives<'a>, more: &Alternatives<'a>, factor: f64) {
    more.iter()
        .for_each(|(rhs, weight)| *sum.entry(rhs).or_default() += factor * weight);
}
