//! Postprocessing (section 3.3): re-parses what did not reduce, and adds the start rules.

use grammar_dsl::chart::Recognizer;
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::{Grammar, Node, NonterminalId, Symbol, TerminalId, Tree};
use indexmap::IndexMap;

use super::Bcl;
use super::groups::Groups;
use super::reduction::{Reduced, State};
use super::table::Sym;
use crate::corpus::Corpus;
use crate::learners::{LearnError, Learned, Run};
use crate::message::{Hint, Message};

/// A sentence that takes more chart steps than this stays as it is.
const STEPS_TO_REPARSE: usize = 200_000;

type StartRules = IndexMap<Vec<Sym>, f64>;

pub(super) fn postprocess(
    mut state: State,
    corpus: &Corpus,
    parameters: &Bcl,
    run: &Run<'_>,
) -> Result<Learned, LearnError> {
    let unreduced = |state: &State| -> usize {
        state
            .sentences
            .iter()
            .filter(|sentence| sentence.symbols.len() > 1)
            .map(|sentence| sentence.count as usize)
            .sum()
    };
    let at_first = unreduced(&state);
    let mut note = format!(
        "{at_first} of {} did not reduce fully",
        counted(corpus.len(), "sentence")
    );
    if parameters.discard_unreduced {
        state
            .sentences
            .retain(|sentence| sentence.symbols.len() == 1);
        note += if at_first > 0 {
            ", and were discarded"
        } else {
            ""
        };
    } else if at_first > 0 {
        reparse(&mut state, corpus, run);
        let left = unreduced(&state);
        note += &format!(
            ": {} re-parsed, {left} kept as longer start rules",
            at_first - left
        );
    }
    if state.sentences.is_empty() {
        let cause = Message::from("no sentence reduced fully, so ");
        let option = Hint::OptionName("discard_unreduced");
        return Err((cause + option + " leaves no grammar").into());
    }
    let mut learned = Learned::new(
        and_or_grammar(&state.groups, &start_rules(&state.sentences), corpus).normalized(),
    );
    learned.notes.push(note);
    Ok(learned)
}

fn start_rules<'a>(sentences: impl IntoIterator<Item = &'a Reduced>) -> StartRules {
    let mut rules = StartRules::new();
    sentences.into_iter().for_each(|sentence| {
        *rules.entry(sentence.symbols.clone()).or_default() += f64::from(sentence.count)
    });
    rules
}

/// Nonterminal 0 is the start symbol; then each group has its AND symbol and its two OR symbols.
fn and_or_grammar(groups: &Groups, start_rules: &StartRules, corpus: &Corpus) -> Grammar {
    let mut builder = corpus.grammar_builder();
    let start = builder.nonterminal("S");
    let names = |number: usize| {
        [
            format!("AND_{number}"),
            format!("OR_{number}a"),
            format!("OR_{number}b"),
        ]
    };
    let ids: Vec<[NonterminalId; 3]> = (1..=groups.len())
        .map(|number| names(number).map(|name| builder.nonterminal(&name)))
        .collect();
    let symbol = |&symbol: &Sym| -> Symbol {
        let group = symbol.checked_sub(groups.ands().start);
        group.map_or(TerminalId::from_index(symbol as usize).into(), |group| {
            ids[group as usize][0].into()
        })
    };
    for (rhs, &count) in start_rules {
        builder.add_rule(start, rhs.iter().map(symbol), count);
    }
    for (and, &[id, left, right]) in groups.ands().zip(&ids) {
        builder.add_rule(id, [left.into(), right.into()], 1.0);
        for (side, or) in [left, right].into_iter().enumerate() {
            for (member, &count) in groups.members((and, side)) {
                builder.add_rule(or, [symbol(member)], count.into());
            }
        }
    }
    builder.build(start)
}

/// Greedy reduction may have taken a wrong turn where the grammar has a way to reduce the whole
/// sentence, to a symbol that others reduce to. The counts then move to that derivation.
fn reparse(state: &mut State, corpus: &Corpus, run: &Run<'_>) {
    let reduced = state
        .sentences
        .iter()
        .filter(|sentence| sentence.symbols.len() == 1);
    let grammar = and_or_grammar(&state.groups, &start_rules(reduced), corpus);
    let recognizer = Recognizer::new(&grammar);
    let originals = corpus.distinct_sentences();
    for (sentence, (words, _)) in state
        .sentences
        .iter_mut()
        .zip(originals)
        .filter(|(sentence, _)| sentence.symbols.len() > 1)
    {
        if run.is_cancelled() {
            return;
        }
        let form: Vec<Symbol> = words.iter().map(|&word| word.into()).collect();
        if let Ok(Some(tree)) =
            recognizer.derivation(grammar.start(), &form, &mut { STEPS_TO_REPARSE })
        {
            sentence
                .history
                .drain(..)
                .for_each(|(and, pair)| state.groups.record(and, pair, -sentence.count));
            sentence.symbols = record_tree(&tree, &grammar, sentence.count, &mut state.groups);
        }
    }
}

/// Counts the reductions of a tree, and returns what they leave.
fn record_tree(tree: &Tree, grammar: &Grammar, times: i32, groups: &mut Groups) -> Vec<Sym> {
    let first_and = groups.ands().start;
    let plain = |symbol: Symbol| match symbol {
        Symbol::Terminal(word) => word.index() as Sym,
        Symbol::Nonterminal(id) => first_and + (id.index() as Sym - 1) / 3,
    };
    // In reverse pre-order, an AND's children are the last two on the stack, the left one on top.
    let mut stack: Vec<Sym> = Vec::new();
    for node in tree.nodes().iter().rev() {
        match *node {
            Node::Leaf(symbol) => stack.push(plain(symbol)),
            Node::Rule(id) if grammar.rule(id).rhs.len() == 2 => {
                let (and, at) = (plain(grammar.rule(id).lhs.into()), stack.len() - 2);
                groups.record(and, [stack[at + 1], stack[at]], times);
                stack.splice(at.., [and]);
            }
            _ => {}
        }
    }
    stack
}
