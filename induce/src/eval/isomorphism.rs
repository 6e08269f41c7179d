//! Whether two grammars are one, up to the names of their nonterminals.
//!
//! Nonterminals are coloured by the rules that they stand in, until no colour splits. Those still alike are
//! then paired in every way.

use std::hash::BuildHasher;

use grammar_dsl::{Grammar, Rule, Symbol, transform};
use rustc_hash::{FxBuildHasher, FxHashSet};

/// How many rules the search may look at.
const MOST_STEPS: usize = 20_000_000;

type Colours = Vec<u64>;

/// Whether the useful rules of the two are the same after a renaming, whatever their weights. `None` if the
/// search met its bound.
pub fn isomorphic(first: &Grammar, second: &Grammar) -> Option<bool> {
    let grammars = [first, second].map(|grammar| transform::merged(&grammar.trimmed()));
    let start_apart = |grammar: &Grammar| {
        grammar
            .nonterminals()
            .map(|id| u64::from(id == grammar.start()))
            .collect()
    };
    let (mut pending, mut steps): (Vec<[Colours; 2]>, usize) =
        (vec![grammars.each_ref().map(start_apart)], 0);
    while let Some(mut colours) = pending.pop() {
        let mut kinds = 0;
        while std::mem::replace(&mut kinds, distinct(&colours[0])) < kinds {
            steps += grammars[0].rules().len() + grammars[1].rules().len();
            if steps > MOST_STEPS {
                return None;
            }
            colours = [0, 1].map(|side| refined(&grammars[side], &colours[side]));
        }
        let [own, other] = colours.clone().map(|mut colours| {
            colours.sort_unstable();
            colours
        });
        if own != other {
            continue;
        }
        let Some(&[shared, _]) = own.array_windows().find(|[a, b]| a == b) else {
            if spelled_rules(&grammars[0], &colours[0]) == spelled_rules(&grammars[1], &colours[1])
            {
                return Some(true);
            }
            continue;
        };
        let holders = |side: usize| {
            (0..own.len())
                .filter(|&index| colours[side][index] == shared)
                .collect::<Vec<usize>>()
        };
        let chosen = holders(0)[0];
        for partner in holders(1) {
            let mut paired = colours.clone();
            (paired[0][chosen], paired[1][partner]) = (!shared, !shared);
            steps += own.len();
            pending.push(paired);
            if steps > MOST_STEPS {
                return None;
            }
        }
    }
    Some(false)
}

fn distinct(colours: &[u64]) -> usize {
    colours.iter().collect::<FxHashSet<&u64>>().len()
}

/// A rule with colours for its nonterminals, the left-hand side first.
fn spelled<'a>(grammar: &'a Grammar, rule: &Rule, colours: &[u64]) -> Vec<Result<u64, &'a str>> {
    let spell = |symbol: Symbol| match symbol {
        Symbol::Nonterminal(id) => Ok(colours[id.index()]),
        Symbol::Terminal(word) => Err(grammar.word(word)),
    };
    std::iter::once(rule.lhs.into())
        .chain(rule.rhs.iter().copied())
        .map(spell)
        .collect()
}

fn spelled_rules<'a>(
    grammar: &'a Grammar,
    colours: &[u64],
) -> FxHashSet<Vec<Result<u64, &'a str>>> {
    grammar
        .rules()
        .iter()
        .map(|rule| spelled(grammar, rule, colours))
        .collect()
}

fn refined(grammar: &Grammar, colours: &[u64]) -> Colours {
    let mut places: Vec<Vec<(u64, usize)>> = vec![Vec::new(); colours.len()];
    for rule in grammar.rules() {
        let shape = FxBuildHasher.hash_one(spelled(grammar, rule, colours));
        for (position, id) in std::iter::once(rule.lhs)
            .chain(rule.nonterminals())
            .enumerate()
        {
            places[id.index()].push((shape, position));
        }
    }
    places.iter_mut().for_each(|places| places.sort_unstable());
    colours
        .iter()
        .zip(places)
        .map(|described| FxBuildHasher.hash_one(described))
        .collect()
}
