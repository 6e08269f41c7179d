//! The exact distribution of the word after a prefix.
//!
//! Each nonterminal gets a twin that derives its yield up to some word, and then a mark in place of that
//! word; what would follow is summed out. The trees of "prefix, mark" in that grammar are the ways to go
//! on, and the expected count of the rule that wrote the mark says with which word.

use serde::Serialize;

use crate::language::Analysis;
use crate::math::chart::{Parser, StandIns};
use crate::math::expectation::inside_weights;
use crate::math::grammar::unused_name;
use crate::math::train::Counts;
use crate::math::{
    Cancel, Grammar, GrammarBuilder, NonterminalId, RuleId, Symbol, TerminalId, Tokens,
};

/// The twins of a rule grow with the square of its length.
const MOST_SYMBOLS: usize = 20_000_000;

/// One way to go on after some words.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct NextWord {
    /// The word, or `None` for the end of the sentence.
    pub word: Option<String>,
    /// Its probability, given the words so far.
    pub probability: f64,
}

struct Predictor {
    parser: Parser,
    mark: TerminalId,
    /// The rules that write the mark, each with the word that it stands for.
    marking: Vec<(RuleId, TerminalId)>,
}

impl Predictor {
    fn of(grammar: &Grammar) -> Option<Self> {
        let Some((mut extended, stand_ins)) = StandIns::add_to(grammar, &Tokens::of(grammar))
        else {
            return Self::of_tokens(grammar);
        };
        // A word with spaces is typed, and so predicted, a part at a time.
        extended.set_weights(|id, rule| {
            if stand_ins.is_rule_of_whole_word(id) {
                0.0
            } else {
                rule.weight
            }
        });
        Self::of_tokens(&extended)
    }

    fn of_tokens(grammar: &Grammar) -> Option<Self> {
        let totals = inside_weights(grammar);
        let size: usize = grammar
            .rules()
            .iter()
            .map(|rule| rule.rhs.len().pow(2) / 2)
            .sum();
        if size > MOST_SYMBOLS || totals.iter().any(|total| !total.is_finite()) {
            return None;
        }
        let mut builder = GrammarBuilder::with_symbols_of(grammar);
        let mark = builder.terminal(&unused_name("#mark", 0, |word| {
            grammar.find_terminal(word).is_some()
        }));
        let twins: Vec<NonterminalId> = grammar
            .nonterminals()
            .map(|id| builder.fresh_nonterminal(&format!("{} ", grammar.name(id))))
            .collect();
        let mut marking = Vec::new();
        for rule in grammar.rules() {
            builder.add_rule(rule.lhs, rule.rhs.iter().copied(), rule.weight);
            let mut weight = rule.weight;
            for (position, &symbol) in rule.rhs.iter().enumerate().rev() {
                let last = symbol
                    .nonterminal()
                    .map_or(Symbol::from(mark), |id| twins[id.index()].into());
                let rhs = rule.rhs[..position].iter().copied().chain([last]);
                let twin = builder.add_rule(twins[rule.lhs.index()], rhs, weight.min(1.0));
                match symbol {
                    Symbol::Terminal(word) => marking.push((twin, word)),
                    Symbol::Nonterminal(id) => weight *= totals[id.index()],
                }
            }
        }
        Some(Self {
            parser: Parser::new(&builder.build(twins[grammar.start().index()])).ok()?,
            mark,
            marking,
        })
    }
}

/// Every way to go on, the likeliest first. `log_prob` is that of the words as a whole sentence, if they
/// are one. `None` if the sums cannot be worked out for this grammar.
pub(super) fn next_words(
    analysis: &Analysis,
    words: &[&str],
    log_prob: Option<f64>,
) -> Option<Vec<NextWord>> {
    let predictor = analysis
        .facts()
        .remember(|| Predictor::of(analysis.grammar()));
    let Predictor {
        parser,
        mark,
        marking,
    } = predictor.as_ref().as_ref()?;
    let grammar = parser.grammar();
    let marked: Vec<TerminalId> = words
        .iter()
        .map(|word| grammar.find_terminal(word))
        .chain([Some(*mark)])
        .collect::<Option<_>>()?;
    let counts = Counts::of(parser, &[(marked, 1.0)], false, &Cancel::new());
    let ending = match log_prob {
        Some(_) if counts.unparsed > 0.0 => 1.0,
        Some(log_prob) => 1.0 / (1.0 + (counts.log_likelihood - log_prob).exp()),
        None => 0.0,
    };
    let mut shares = vec![0.0; grammar.terminals().len()];
    for &(rule, word) in marking.iter() {
        shares[word.index()] += counts.rules[rule.index()] * (1.0 - ending);
    }
    let choices = grammar
        .terminals()
        .map(|word| Some(grammar.word(word)))
        .zip(shares)
        .chain([(None, ending)]);
    let mut next: Vec<NextWord> = choices
        .filter(|&(_, probability)| probability > 0.0)
        .map(|(word, probability)| NextWord {
            word: word.map(str::to_owned),
            probability,
        })
        .collect();
    next.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    Some(next)
}
