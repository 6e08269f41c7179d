//! Names each nonterminal after what it yields: `Texas/ohio` for a choice, `The_city` for a phrase and `Digit` for
//! a class of characters. Of two that yield the same, one is named after where it stands: `Texas_after_of`.

mod candidates;
mod neighbours;
mod spelling;
mod yields;

use grammar_dsl::expectation::Expectations;
use grammar_dsl::{Grammar, NonterminalId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::explained_part;
use candidates::Candidates;
use spelling::{capitalized, spelled};

/// A name of more characters than this is taken only if no shorter one is free.
const LONGEST_GOOD_NAME: usize = 24;

/// The same ids, with new names for all but the `given` ones. The `unexplained` sentences have no say in them.
pub(super) fn named_after_yields(
    grammar: &Grammar,
    given: &FxHashSet<&str>,
    unexplained: Option<&str>,
) -> Grammar {
    let mut names: Vec<String> = grammar
        .nonterminals()
        .map(|id| grammar.name(id).to_owned())
        .collect();
    let is_given = |id: NonterminalId| given.contains(grammar.name(id));
    let mut holders: FxHashMap<String, NonterminalId> = grammar
        .nonterminals()
        .filter(|&id| is_given(id))
        .map(|id| (likeness(grammar.name(id)), id))
        .collect();
    if !is_given(grammar.start()) {
        let is_free = |name: &&str| !given.contains(name);
        if let Some(name) = ["S", "Start", "Root"].into_iter().find(is_free) {
            names[grammar.start().index()] = name.to_owned();
        }
        holders.insert(likeness(&names[grammar.start().index()]), grammar.start());
    }
    let mut unnamed: Vec<NonterminalId> = grammar
        .nonterminals()
        .filter(|&id| id != grammar.start() && !is_given(id))
        .collect();
    if unnamed.is_empty() {
        return grammar.renamed(|id| names[id.index()].clone());
    }

    let explained = explained_part(
        grammar,
        unexplained.and_then(|name| grammar.find_nonterminal(name)),
    );
    let candidates = Candidates::new(&explained);
    // Short phrases choose first: a long one has more words to be told apart by.
    let expectations = Expectations::of(&explained);
    unnamed.sort_by(|&a, &b| expectations.length(a).total_cmp(&expectations.length(b)));
    let first_choice = |id: NonterminalId| match state_of_a_chain(grammar, id) {
        Some(Symbol::Terminal(word)) => format!("from_{}", spelled(grammar.word(word))),
        Some(Symbol::Nonterminal(class)) => format!("from_{}", candidates.head(class)),
        None => candidates.first_choice(id),
    };
    // All first choices are given out before any second, so that a second never takes another's first.
    let mut contested = Vec::new();
    for id in unnamed {
        let name = capitalized(&first_choice(id));
        let holder = *holders.entry(likeness(&name)).or_insert(id);
        if holder != id {
            contested.push((id, holder));
        }
        names[id.index()] = name;
    }
    for (id, rival) in contested {
        let choices = [candidates.apart_from(id, rival), candidates.others(id)].concat();
        let free = choices
            .iter()
            .map(|name| capitalized(name))
            .filter(|name| !holders.contains_key(&likeness(name)));
        let best = free.min_by_key(|name| name.chars().count().max(LONGEST_GOOD_NAME));
        let name = best.unwrap_or_else(|| numbered(&names[id.index()], &holders));
        holders.insert(likeness(&name), id);
        names[id.index()] = name;
    }
    grammar.renamed(|id| names[id.index()].clone())
}

/// The same for names that are easily mistaken: those that differ only in case, or in the order of a choice.
fn likeness(name: &str) -> String {
    let name = name.to_lowercase();
    let mut choices: Vec<&str> = name.split('/').collect();
    choices.sort_unstable();
    choices.join("/")
}

/// The last resort, for a crowd of nonterminals with the same few words in the same places.
fn numbered(stem: &str, holders: &FxHashMap<String, NonterminalId>) -> String {
    let mut names = (2..).map(|number| format!("{stem}_{number}"));
    names
        .find(|name| !holders.contains_key(&likeness(name)))
        .unwrap_or_default()
}

/// A state of a Markov chain yields all sorts, and is best known by the symbol that it begins with. It goes on to
/// several other states.
fn state_of_a_chain(grammar: &Grammar, id: NonterminalId) -> Option<Symbol> {
    let first = first_of_all_steps(grammar, id)?;
    let successors = grammar
        .rules_of(id)
        .iter()
        .filter_map(|&rule| grammar.rule(rule).rhs.get(1)?.nonterminal());
    successors
        .filter(|&next| first_of_all_steps(grammar, next).is_some())
        .nth(1)
        .map(|_| first)
}

/// The symbol that all of a nonterminal's rules begin with, if at most a nonterminal follows it, as one does in some.
fn first_of_all_steps(grammar: &Grammar, id: NonterminalId) -> Option<Symbol> {
    let mut bodies = grammar
        .rules_of(id)
        .iter()
        .map(|&rule| &*grammar.rule(rule).rhs);
    let first = *bodies
        .clone()
        .next()?
        .first()
        .filter(|&&first| first != id.into())?;
    let is_a_step =
        |body: &[Symbol]| matches!(*body, [own] | [own, Symbol::Nonterminal(_)] if own == first);
    (bodies.clone().all(is_a_step) && bodies.any(|body| body.len() == 2)).then_some(first)
}
