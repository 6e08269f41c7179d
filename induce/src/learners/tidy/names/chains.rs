//! Recognises the states of a Markov chain, such as a back-off has. A state yields all sorts of words, so it is best
//! named after the symbol that it begins with.

use grammar_dsl::{Grammar, NonterminalId, Symbol};

use crate::learners::tidy::rules_of;

/// The symbol that a state begins with, or `None` if the nonterminal is no state. A state goes on to at least two
/// nonterminals that have its own form.
pub(super) fn symbol_of_state(grammar: &Grammar, id: NonterminalId) -> Option<Symbol> {
    let first = common_first_symbol(grammar, id)?;
    let successors = rules_of(grammar, id).filter_map(|rule| rule.rhs.get(1)?.nonterminal());
    let states = successors.filter(|&next| common_first_symbol(grammar, next).is_some());
    (states.take(2).count() == 2).then_some(first)
}

/// The x of a nonterminal whose rules all have the form `x` or `x Next`, and not all the first.
fn common_first_symbol(grammar: &Grammar, id: NonterminalId) -> Option<Symbol> {
    let &first = rules_of(grammar, id).next()?.rhs.first()?;
    if first == id.into() {
        return None;
    }
    let mut goes_on = false;
    for rule in rules_of(grammar, id) {
        match *rule.rhs {
            [own] if own == first => {}
            [own, Symbol::Nonterminal(_)] if own == first => goes_on = true,
            _ => return None,
        }
    }
    goes_on.then_some(first)
}
