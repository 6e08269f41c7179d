//! `--backoff`: a Markov chain over the grammar's classes of words, for the sentences that its rules miss.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::draft::Draft;
use crate::learners::auto::model::{Model, Nonterminal, Rule, Symbol};

const NAME: &str = "Backoff";
/// A transition that has been seen less often is more likely an accident than a part of the language.
const LEAST_COUNT: u32 = 2;
/// The chain never has more than this share of the probability.
const MOST_SHARE: f64 = 0.9;

/// A word or a class of words, or `None` for the edge of a sentence.
type State = Option<Symbol>;
/// How often the second state follows the first.
type Transitions = IndexMap<(State, State), u32, FxBuildHasher>;

/// Adds the chain, unless too few transitions recur to make a sentence, and returns its share of the probability.
pub(super) fn add_chain(draft: &mut Draft<'_>, model: &Model<'_>) -> Option<f64> {
    let mut transitions = transitions(model);
    transitions.retain(|_, count| *count >= LEAST_COUNT);
    let live = states_that_can_end(&transitions);
    transitions.retain(|(_, to), _| live.contains(to));
    if !transitions.keys().any(|(from, _)| from.is_none()) {
        return None;
    }

    let share = share_of_missed_sentences(model).min(MOST_SHARE);
    let root = draft.add_alternative(NAME, share);
    // A state's nonterminal yields the state's own symbol, and then the rest of the sentence.
    let mut nonterminals: FxHashMap<Symbol, Nonterminal> = FxHashMap::default();
    for symbol in live.into_iter().flatten() {
        nonterminals.insert(symbol, draft.fresh());
    }
    for ((from, to), count) in transitions {
        let lhs = from.map_or(root, |symbol| nonterminals[&symbol]);
        let rest = to.map(|symbol| Symbol::from(nonterminals[&symbol]));
        let rhs = from.into_iter().chain(rest).collect();
        draft.counts.insert(Rule { lhs, rhs }, count.into());
    }
    Some(share)
}

/// The states from which the end of a sentence can be reached.
fn states_that_can_end(transitions: &Transitions) -> IndexSet<State, FxBuildHasher> {
    let mut live = IndexSet::from_iter([None]);
    loop {
        let before = live.len();
        for &(from, to) in transitions.keys() {
            if live.contains(&to) {
                live.insert(from);
            }
        }
        if live.len() == before {
            return live;
        }
    }
}

/// The share of the sentences that would not parse if they had been left out of the corpus. Adding 1 and 2 keeps it
/// off 0 and 1.
fn share_of_missed_sentences(model: &Model<'_>) -> f64 {
    let is_missed = |&index: &usize| model.sentence(index).count == 1 && model.is_outlier(index);
    let missed = (0..model.len()).filter(is_missed).count() as f64;
    (missed + 1.0) / (f64::from(model.total()) + 2.0)
}

fn transitions(model: &Model<'_>) -> Transitions {
    let classes: Vec<Nonterminal> = model
        .book
        .nonterminals()
        .filter(|&lhs| is_a_class(model, lhs))
        .collect();
    let mut transitions = Transitions::default();
    for index in 0..model.len() {
        let count = model.sentence(index).count;
        let states = symbols_of(model, index, &classes).into_iter().map(Some);
        let mut from = None;
        for to in states.chain([None]) {
            *transitions.entry((from, to)).or_default() += count;
            from = to;
        }
    }
    transitions
}

/// Whether most uses of a nonterminal have only words below them.
fn is_a_class(model: &Model<'_>, lhs: Nonterminal) -> bool {
    let lexical_rules = model.book.lexical_rules(lhs).iter();
    let lexical_uses: u32 = lexical_rules.map(|&rule| model.count(rule)).sum();
    lhs != Nonterminal::START && 2 * lexical_uses > model.uses(lhs)
}

/// A sentence with each member of a class replaced by that class.
fn symbols_of(model: &Model<'_>, index: usize, classes: &[Nonterminal]) -> Vec<Symbol> {
    let book = &model.book;
    let words = &model.sentence(index).words;
    if model.derivation(index).is_empty() {
        // Without a tree, a word is in the class that has it most often.
        let class_of = |&word: &Symbol| {
            let rules = book.rules_with_rhs(&[word]).iter().copied();
            let of_classes = rules.filter(|&rule| classes.contains(&book[rule].lhs));
            let commonest = of_classes.max_by_key(|&rule| model.count(rule));
            commonest.map_or(word, |rule| book[rule].lhs.into())
        };
        return words.iter().map(class_of).collect();
    }
    let mut symbols: Vec<Option<Symbol>> = words.iter().copied().map(Some).collect();
    for node in model.nodes(index) {
        if book[node.rule].is_lexical() && classes.contains(&node.lhs) {
            symbols[node.span.clone()].fill(None);
            symbols[node.span.start] = Some(node.lhs.into());
        }
    }
    symbols.into_iter().flatten().collect()
}
