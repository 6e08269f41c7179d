//! Steps that several changes of shape share.

use indexmap::IndexMap;

use crate::language::syntax::TokenKind;
use crate::language::{Edit, Rewrite, Span, Term};
use crate::math::{NonterminalId, RuleId, Symbol};

/// A right-hand side with its probability, and the rule whose place in the text it may take.
pub(crate) struct Variant {
    pub(crate) origin: Option<RuleId>,
    pub(crate) rhs: Vec<Symbol>,
    pub(crate) probability: f64,
}

/// Makes these the rules of `lhs`. Equal ones become one, and what is unchanged keeps its text.
pub(crate) fn replace_rules(rewrite: &mut Rewrite<'_>, lhs: NonterminalId, variants: Vec<Variant>) {
    let grammar = rewrite.document().grammar();
    let mut distinct: IndexMap<Vec<Symbol>, (Option<RuleId>, f64)> = IndexMap::new();
    for Variant {
        origin,
        rhs,
        probability,
    } in variants
    {
        let is_unchanged = origin.is_some_and(|rule| *grammar.rule(rule).rhs == rhs);
        let (place, sum) = distinct.entry(rhs).or_insert((origin, 0.0));
        (*place, *sum) = (
            if is_unchanged { origin } else { *place },
            *sum + probability,
        );
    }
    let mut free: std::collections::BTreeSet<RuleId> =
        grammar.rules_of(lhs).iter().copied().collect();
    for (rhs, (place, probability)) in distinct {
        let terms = Term::sequence(grammar, &rhs);
        match place.filter(|rule| free.remove(rule)) {
            Some(rule) => {
                if *grammar.rule(rule).rhs != rhs {
                    rewrite.set_rhs(rule, terms);
                }
                rewrite.set_probability(rule, probability.min(1.0));
            }
            None => rewrite.add(grammar.name(lhs), terms, probability.min(1.0)),
        }
    }
    for rule in free {
        rewrite.remove(rule);
    }
}

/// Removes a nonterminal's rules. People's comments stay, but not the yields that a learner noted above.
pub(crate) fn remove_nonterminal(rewrite: &mut Rewrite<'_>, id: NonterminalId) {
    let document = rewrite.document();
    let syntax = rewrite.document().syntax();
    for &rule in document.grammar().rules_of(id).iter() {
        rewrite.remove(rule);
    }
    let above = |offset: usize| syntax.line_at(syntax.line_at(offset)?.span.start.checked_sub(1)?);
    let Some(note) = document
        .definition(id)
        .and_then(|statement| above(statement.span.start))
    else {
        return;
    };
    if matches!(syntax.tokens_of(note), [only] if only.kind == TokenKind::Comment && syntax.slice(only.span).starts_with("# e.g. "))
    {
        let blank = above(note.span.start).filter(|line| syntax.tokens_of(line).is_empty());
        rewrite.edit(Edit::delete(Span::new(
            blank.unwrap_or(note).span.start,
            note.next,
        )));
    }
}
