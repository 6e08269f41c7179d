//! Removes the nonterminals that only a normal form needs.

use grammar_dsl::expectation::Expectations;
use grammar_dsl::{Grammar, GrammarBuilder, NonterminalId, Rule, Structure, Symbol};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{marked, trimmed};

/// A nonterminal's alternatives, each once, with its probability.
type Alternatives = IndexMap<Vec<Symbol>, f64, FxBuildHasher>;

/// Inlines what is a mere step, and merges nonterminals that have the same alternatives, until
/// neither is left. Inlining keeps every sentence's probability; merging pools the two sets of weights.
pub(super) fn simplified(grammar: &Grammar, given: &FxHashSet<&str>, kept: &[String]) -> Grammar {
    // A kept rule would change if a nonterminal in it were inlined or merged.
    let mut staying = given.clone();
    for id in kept
        .iter()
        .filter_map(|name| grammar.find_nonterminal(name))
    {
        let children = grammar
            .rules_of(id)
            .iter()
            .flat_map(|&rule| grammar.rule(rule).nonterminals());
        staying.extend(children.chain([id]).map(|id| grammar.name(id)));
    }
    let mut grammar = trimmed(grammar, kept);
    loop {
        let shorter = rebuilt(&grammar, inlined(&grammar, &staying), kept);
        let simpler = rebuilt(&shorter, merged(&shorter, &staying), kept);
        if simpler.rules().len() == grammar.rules().len() {
            return simpler;
        }
        grammar = simpler;
    }
}

/// The grammar with these alternatives, normalised and trimmed. The `kept` nonterminals have their old rules.
fn rebuilt(grammar: &Grammar, alternatives: Vec<Alternatives>, kept: &[String]) -> Grammar {
    let is_kept = marked(grammar, kept);
    let mut builder = GrammarBuilder::with_symbols_of(grammar);
    for (lhs, alternatives) in grammar.nonterminals().zip(alternatives) {
        if is_kept[lhs.index()] {
            for rule in grammar.rules_of(lhs).iter().map(|&id| grammar.rule(id)) {
                builder.add_rule(lhs, rule.rhs.iter().copied(), rule.weight);
            }
            continue;
        }
        let total: f64 = alternatives.values().sum();
        for (rhs, weight) in alternatives {
            builder.add_rule(lhs, rhs, if total > 0.0 { weight / total } else { 0.0 });
        }
    }
    trimmed(&builder.build(grammar.start()), kept)
}

/// A nonterminal goes if its one use is a whole alternative, or if it has one rule and that is one symbol, is used
/// once, or hides a recursion.
fn inlined(grammar: &Grammar, given: &FxHashSet<&str>) -> Vec<Alternatives> {
    // Only what a kept rule uses can be unproductive. It stays, because splicing it might never end.
    let structure = Structure::of_positive_rules(grammar);
    let can_go = |id: NonterminalId| {
        id != grammar.start() && !given.contains(grammar.name(id)) && structure.is_productive(id)
    };
    let mut uses: Vec<Vec<&Rule>> = vec![Vec::new(); grammar.nonterminals().len()];
    for rule in grammar.rules() {
        for child in rule.nonterminals() {
            uses[child.index()].push(rule);
        }
    }
    // As X does in `A -> X | ...` and `X -> 'a' A 'b'`, with one more use elsewhere.
    let hides_recursion = |rule: &Rule| {
        let closes_it = |user: &&Rule| user.rhs.len() == 1 && rule.rhs.contains(&user.lhs.into());
        uses[rule.lhs.index()].len() == 2 && uses[rule.lhs.index()].iter().any(closes_it)
    };
    let is_a_step = |id: NonterminalId| match grammar.rules_of(id) {
        [only] => {
            can_go(id)
                && (grammar.rule(*only).rhs.len() == 1
                    || uses[id.index()].len() == 1
                    || hides_recursion(grammar.rule(*only)))
        }
        _ => false,
    };
    // Under a step, a choice waits for the next round, when its place is known.
    let is_a_whole_alternative = |id: NonterminalId| {
        can_go(id)
            && matches!(uses[id.index()].as_slice(), [user] if user.rhs.len() == 1 && !is_a_step(user.lhs))
    };
    let goes: Vec<bool> = grammar
        .nonterminals()
        .map(|id| is_a_step(id) || is_a_whole_alternative(id))
        .collect();

    let rules_of = |id: NonterminalId| grammar.rules_of(id).iter().map(|&rule| grammar.rule(rule));
    let spliced = |rhs: &[Symbol]| {
        let (mut done, mut pending): (Vec<Symbol>, Vec<Symbol>) =
            (Vec::new(), rhs.iter().rev().copied().collect());
        while let Some(symbol) = pending.pop() {
            match symbol
                .nonterminal()
                .filter(|id| goes[id.index()])
                .map(|id| grammar.rules_of(id))
            {
                Some(&[only]) => pending.extend(grammar.rule(only).rhs.iter().rev()),
                _ => done.push(symbol),
            }
        }
        done
    };
    let alternatives_of = |lhs: NonterminalId| {
        let mut alternatives = Alternatives::default();
        let mut pending: Vec<(&Rule, f64)> = rules_of(lhs)
            .rev()
            .filter(|_| !goes[lhs.index()])
            .map(|rule| (rule, 1.0))
            .collect();
        while let Some((rule, share)) = pending.pop() {
            match spliced(&rule.rhs).as_slice() {
                &[Symbol::Nonterminal(child)] if goes[child.index()] => pending.extend(
                    rules_of(child)
                        .rev()
                        .map(|inner| (inner, share * rule.weight)),
                ),
                rhs => *alternatives.entry(rhs.to_vec()).or_default() += share * rule.weight,
            }
        }
        alternatives
    };
    grammar.nonterminals().map(alternatives_of).collect()
}

fn merged(grammar: &Grammar, given: &FxHashSet<&str>) -> Vec<Alternatives> {
    let mut firsts: FxHashMap<Vec<&[Symbol]>, NonterminalId> = FxHashMap::default();
    let first_alike = |id: NonterminalId| {
        let mut bodies: Vec<&[Symbol]> = grammar
            .rules_of(id)
            .iter()
            .map(|&rule| &*grammar.rule(rule).rhs)
            .collect();
        bodies.sort();
        if id == grammar.start() || given.contains(grammar.name(id)) {
            id
        } else {
            *firsts.entry(bodies).or_insert(id)
        }
    };
    let merged_into: Vec<NonterminalId> = grammar.nonterminals().map(first_alike).collect();
    let expectations = Expectations::of(grammar);
    let mut alternatives = vec![Alternatives::default(); merged_into.len()];
    for rule in grammar.rules() {
        let rhs = rule.rhs.iter().map(|&symbol| {
            symbol
                .nonterminal()
                .map_or(symbol, |id| merged_into[id.index()].into())
        });
        let frequency = Some(expectations.nonterminal_count(rule.lhs))
            .filter(|count| count.is_normal())
            .unwrap_or(1.0);
        *alternatives[merged_into[rule.lhs.index()].index()]
            .entry(rhs.collect())
            .or_default() += rule.weight * frequency;
    }
    alternatives
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recursion_through_a_step_becomes_direct() {
        let grammar: Grammar = "S -> X 'c'\nX -> 'a' A 'b'\nA -> X [0.25] | 'm' [0.75]"
            .parse()
            .unwrap();
        let simple = simplified(&grammar, &FxHashSet::default(), &[]);
        let rules: Vec<(String, f64)> = simple
            .rule_ids()
            .map(|id| (simple.rule_text(id), simple.rule(id).weight))
            .collect();
        let expected = [
            ("S -> 'a' A 'b' 'c'", 1.0),
            ("A -> 'a' A 'b'", 0.25),
            ("A -> 'm'", 0.75),
        ];
        assert_eq!(
            rules,
            expected.map(|(text, weight)| (text.to_owned(), weight))
        );
    }
}
