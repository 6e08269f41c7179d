//! Whether two grammars are one, up to the names of their nonterminals.
//!
//! Nonterminals are coloured by the rules that they stand in, until no colour splits. Those still alike are
//! then paired in every way. This is colour refinement with individualisation, as for graphs. A colour is a hash,
//! so the same history gives the same colour in both grammars.

use std::hash::BuildHasher;

use grammar_dsl::{Grammar, Rule, Symbol, transform};
use rustc_hash::{FxBuildHasher, FxHashSet};

/// How many rules the search may look at.
const MOST_STEPS: usize = 20_000_000;

/// A colour for each nonterminal.
type Colours = Vec<u64>;

/// A symbol, as far as a renaming leaves it the same.
#[derive(PartialEq, Eq, Hash)]
enum Coloured<'a> {
    Nonterminal(u64),
    Word(&'a str),
}

/// Whether the useful rules of the two are the same after a renaming, whatever their weights. `None` if the
/// search met its bound.
pub fn isomorphic(first: &Grammar, second: &Grammar) -> Option<bool> {
    let first = transform::merged(&first.trimmed());
    let second = transform::merged(&second.trimmed());
    let mut pending = vec![(start_apart(&first), start_apart(&second))];
    let mut steps = 0;
    while let Some((mut first_colours, mut second_colours)) = pending.pop() {
        // Refining only splits colours, so nothing changes any more once their number stays.
        let mut colour_count = 0;
        while distinct(&first_colours) > colour_count {
            colour_count = distinct(&first_colours);
            steps += first.rules().len() + second.rules().len();
            if steps > MOST_STEPS {
                return None;
            }
            first_colours = refined(&first, &first_colours);
            second_colours = refined(&second, &second_colours);
        }
        let in_order = sorted(&first_colours);
        if in_order != sorted(&second_colours) {
            continue;
        }
        let Some(&[shared, _]) = in_order.array_windows().find(|[a, b]| a == b) else {
            // Each colour is one nonterminal, so the colours are a renaming.
            if spelled_rules(&first, &first_colours) == spelled_rules(&second, &second_colours) {
                return Some(true);
            }
            continue;
        };
        // One holder of that colour must go with some holder in the other grammar. The two get a new colour.
        let new_colour = !shared;
        let chosen = holders(&first_colours, shared)[0];
        first_colours[chosen] = new_colour;
        for partner in holders(&second_colours, shared) {
            let mut paired = second_colours.clone();
            paired[partner] = new_colour;
            steps += paired.len();
            pending.push((first_colours.clone(), paired));
            if steps > MOST_STEPS {
                return None;
            }
        }
    }
    Some(false)
}

/// One colour for the start symbol, and one for all others.
fn start_apart(grammar: &Grammar) -> Colours {
    let colour = |id| u64::from(id == grammar.start());
    grammar.nonterminals().map(colour).collect()
}

fn sorted(colours: &[u64]) -> Colours {
    let mut sorted = colours.to_vec();
    sorted.sort_unstable();
    sorted
}

fn holders(colours: &[u64], colour: u64) -> Vec<usize> {
    (0..colours.len())
        .filter(|&index| colours[index] == colour)
        .collect()
}

fn distinct(colours: &[u64]) -> usize {
    colours.iter().collect::<FxHashSet<&u64>>().len()
}

/// A rule with colours for its nonterminals, the left-hand side first.
fn spelled<'a>(grammar: &'a Grammar, rule: &Rule, colours: &[u64]) -> Vec<Coloured<'a>> {
    let spell = |symbol: Symbol| match symbol {
        Symbol::Nonterminal(id) => Coloured::Nonterminal(colours[id.index()]),
        Symbol::Terminal(word) => Coloured::Word(grammar.word(word)),
    };
    std::iter::once(rule.lhs.into())
        .chain(rule.rhs.iter().copied())
        .map(spell)
        .collect()
}

fn spelled_rules<'a>(grammar: &'a Grammar, colours: &[u64]) -> FxHashSet<Vec<Coloured<'a>>> {
    grammar
        .rules()
        .iter()
        .map(|rule| spelled(grammar, rule, colours))
        .collect()
}

/// A nonterminal's new colour stands for its old one, and for each place that it has in a rule.
fn refined(grammar: &Grammar, colours: &[u64]) -> Colours {
    let mut places: Vec<Vec<(u64, usize)>> = vec![Vec::new(); colours.len()];
    for rule in grammar.rules() {
        let shape = FxBuildHasher.hash_one(spelled(grammar, rule, colours));
        let nonterminals = std::iter::once(rule.lhs).chain(rule.nonterminals());
        for (position, id) in nonterminals.enumerate() {
            places[id.index()].push((shape, position));
        }
    }
    for places in &mut places {
        places.sort_unstable();
    }
    colours
        .iter()
        .zip(places)
        .map(|described| FxBuildHasher.hash_one(described))
        .collect()
}
