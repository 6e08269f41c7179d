//! The most probable sentences. The problem is NP-hard, so the result says whether it is proved.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::math::chart::Parser;
use crate::math::expectation::BestTrees;
use crate::math::{Grammar, Symbol, TerminalId};

/// How many symbols the search may copy, and how many sentences it scores for each that is wanted.
const MOST_WORK: usize = 20_000_000;
const CANDIDATES_FOR_EACH: usize = 20;

/// The result of [`most_probable`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MostProbable {
    /// The sentences with their log probabilities, summed over all trees, the most probable first.
    pub sentences: Vec<(Vec<TerminalId>, f64)>,
    /// Whether no other sentence can be more probable than the last of these. If not, these are the
    /// best among the yields of the most probable trees.
    pub is_proved: bool,
}

/// Takes the trees of `source` in order of probability, and scores their yields with `parser`. `source`
/// is the parser's grammar, or that [`Conditioned`](super::Conditioned).
pub fn most_probable(source: &Grammar, parser: &Parser, count: usize) -> MostProbable {
    let (source, best) = (source.normalized(), BestTrees::most_probable(source));
    let cost = |symbol: &Symbol| {
        symbol
            .nonterminal()
            .map_or(0.0, |id| best.cost(id).unwrap_or(f64::INFINITY))
    };
    // Each state: how far its best tree is below the best of all (as bits), its age, and its symbols.
    let mut agenda: BinaryHeap<(Reverse<u64>, usize, Vec<Symbol>)> =
        BinaryHeap::from([(Reverse(0), 0, vec![source.start().into()])]);
    let (mut seen, mut sentences, mut work) = (FxHashSet::default(), Vec::new(), 0);
    while work < MOST_WORK && sentences.len() < count.saturating_mul(CANDIDATES_FOR_EACH).max(200) {
        let Some((Reverse(loss), _, form)) = agenda.pop() else {
            break;
        };
        let Some((at, lhs)) = form
            .iter()
            .enumerate()
            .find_map(|(at, symbol)| Some((at, symbol.nonterminal()?)))
        else {
            let words: Vec<TerminalId> =
                form.iter().filter_map(|symbol| symbol.terminal()).collect();
            let texts: Vec<&str> = words.iter().map(|&word| source.word(word)).collect();
            if seen.insert(form) {
                work += texts.len().pow(3);
                sentences.extend(
                    parser
                        .log_prob(&texts)
                        .ok()
                        .map(|log_prob| (words, log_prob)),
                );
            }
            continue;
        };
        for rule in source.rules_of(lhs).iter().map(|&id| source.rule(id)) {
            let extra =
                rule.rhs.iter().map(cost).sum::<f64>() - rule.weight.ln() - cost(&lhs.into());
            work += form.len() + rule.rhs.len() + 10;
            if extra.is_finite() {
                let loss = f64::from_bits(loss) + if extra > 1e-12 { extra } else { 0.0 };
                agenda.push((
                    Reverse(loss.to_bits()),
                    work,
                    [&form[..at], &rule.rhs, &form[at + 1..]].concat(),
                ));
            }
        }
    }
    sentences.sort_by(|a, b| b.1.total_cmp(&a.1));
    let unseen = 1.0
        - sentences
            .iter()
            .map(|(_, log_prob)| log_prob.exp())
            .sum::<f64>();
    sentences.truncate(count);
    let outweighs_the_rest = sentences.len() == count
        && sentences
            .last()
            .is_none_or(|(_, log_prob)| log_prob.exp() >= unseen);
    MostProbable {
        sentences,
        is_proved: agenda.is_empty() || outweighs_the_rest,
    }
}
