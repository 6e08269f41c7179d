//! Makes two nonterminals one, and finds those that are worth it.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::rules::{Variant, remove_nonterminal, replace_rules};
use crate::{Analysis, NonterminalId, Rewrite, Rule, RuleId, Symbol};

/// The merge of one nonterminal into another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merge {
    kept: NonterminalId,
    gone: NonterminalId,
    /// How much of the weight goes to the rules of the one that is kept.
    share: f64,
}

impl Merge {
    pub(crate) fn new(analysis: &Analysis, kept: NonterminalId, gone: NonterminalId) -> Self {
        let counts = [kept, gone].map(|id| analysis.expectations().nonterminal_count(id));
        let share =
            Some(counts[0] / (counts[0] + counts[1])).filter(|share| *share > 0.0 && *share < 1.0);
        Self {
            kept,
            gone,
            share: share.unwrap_or(0.5),
        }
    }

    /// The nonterminals whose rules change.
    pub(crate) fn involves(&self, analysis: &Analysis) -> Vec<NonterminalId> {
        let users = analysis
            .index()
            .users(analysis.document(), self.gone.into());
        users
            .into_iter()
            .map(|rule| analysis.grammar().rule(rule).lhs)
            .chain([self.kept, self.gone])
            .collect()
    }

    pub(crate) fn apply(&self, rewrite: &mut Rewrite<'_>) {
        let (Self { kept, gone, share }, grammar) = (*self, rewrite.document().grammar());
        let variant = |id: RuleId, scale: f64| {
            let rule = grammar.rule(id);
            let rhs = rule
                .rhs
                .iter()
                .map(|&symbol| {
                    if symbol == gone.into() {
                        kept.into()
                    } else {
                        symbol
                    }
                })
                .collect();
            Variant {
                origin: (rule.lhs != gone).then_some(id),
                rhs,
                probability: rule.weight * scale,
            }
        };
        let variants = |lhs: NonterminalId, scale: f64| {
            grammar
                .rules_of(lhs)
                .iter()
                .map(move |&id| variant(id, scale))
        };
        let uses_it = |&rule: &RuleId| grammar.rule(rule).rhs.contains(&gone.into());
        for lhs in grammar
            .nonterminals()
            .filter(|&lhs| lhs != kept && lhs != gone)
        {
            if grammar.rules_of(lhs).iter().any(uses_it) {
                replace_rules(rewrite, lhs, variants(lhs, 1.0).collect());
            }
        }
        let mut mixed: Vec<Variant> = variants(kept, share)
            .chain(variants(gone, 1.0 - share))
            .collect();
        // Rules between the two would be `A -> A`.
        let is_loop = |variant: &Variant| variant.rhs == [Symbol::from(kept)];
        let total: f64 = mixed
            .iter()
            .filter(|variant| !is_loop(variant))
            .map(|variant| variant.probability)
            .sum();
        if total > 0.0 {
            mixed.retain(|variant| !is_loop(variant));
            mixed
                .iter_mut()
                .for_each(|variant| variant.probability /= total);
        }
        replace_rules(rewrite, kept, mixed);
        remove_nonterminal(rewrite, gone);
        if gone == grammar.start() {
            rewrite.set_start(grammar.name(kept));
        }
    }
}

/// The other nonterminals, the most alike first. Likeness, from 0 to 1, is the share of their
/// alternatives and their neighbours in rules that two have in common (Dice's coefficient).
pub fn merge_candidates(analysis: &Analysis, id: NonterminalId) -> Vec<(NonterminalId, f64)> {
    struct Traits(Vec<FxHashSet<u64>>);
    let grammar = analysis.grammar();
    let traits = analysis.remember(|| {
        let mut traits = vec![FxHashSet::default(); grammar.nonterminals().len()];
        for Rule { lhs, rhs, .. } in grammar.rules() {
            traits[lhs.index()].insert(FxBuildHasher.hash_one(rhs));
            for (at, child) in rhs
                .iter()
                .enumerate()
                .filter_map(|(at, symbol)| Some((at, symbol.nonterminal()?)))
            {
                let neighbours = (rhs[..at].last(), rhs.get(at + 1));
                traits[child.index()].insert(FxBuildHasher.hash_one((lhs, neighbours)));
                traits[child.index()]
                    .extend((rhs.len() > 1).then(|| FxBuildHasher.hash_one(neighbours)));
            }
        }
        Traits(traits)
    });
    let own = &traits.0[id.index()];
    let likeness = |other: &FxHashSet<u64>| {
        2.0 * own.intersection(other).count() as f64 / (own.len() + other.len()).max(1) as f64
    };
    let others = grammar.nonterminals().filter(|&other| other != id);
    let mut ranked: Vec<(NonterminalId, f64)> = others
        .map(|other| (other, likeness(&traits.0[other.index()])))
        .collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranked
}
