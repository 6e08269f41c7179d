//! Unites equivalence classes that mostly overlap. The paper has no such step.
//!
//! Each pattern finds its classes in its own contexts, so one category is often found several times, each time
//! with a few members missing.

use rustc_hash::FxHashMap;

use super::graph::{Classes, Slot};
use crate::learners::common::rules::RuleCounts;
use crate::learners::common::symbols::{Nonterminal, Sym};

/// The same rules, but each class gives way to the largest that it overlaps, which takes its members.
pub(super) fn with_united_classes(
    rules: &RuleCounts,
    classes: &Classes,
    least_overlap: f64,
) -> RuleCounts {
    let mut replacements: FxHashMap<Sym, Nonterminal> = FxHashMap::default();
    for (class, symbol) in classes {
        let overlapping = classes
            .iter()
            .filter(|(other, _)| overlap(class, other, least_overlap));
        if let Some((_, &largest)) = overlapping.max_by_key(|(other, _)| other.len()) {
            replacements.insert(symbol.symbol(), largest);
        }
    }

    let replaced = |symbol: &Sym| replacements.get(symbol).map_or(*symbol, |new| new.symbol());
    let mut united = RuleCounts::default();
    for (rule, count) in rules.iter() {
        let lhs = *replacements.get(&rule.lhs.symbol()).unwrap_or(&rule.lhs);
        let rhs: Vec<Sym> = rule.rhs.iter().map(replaced).collect();
        united.add(lhs, &rhs, count);
    }
    united
}

/// Whether two classes share more than this part of the larger one.
fn overlap(class: &Slot, other: &Slot, least_share: f64) -> bool {
    let shared = class.iter().filter(|member| other.contains(member)).count();
    let larger = class.len().max(other.len());
    shared as f64 > least_share * larger as f64
}
