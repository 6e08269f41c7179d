//! Rewrites a grammar into another shape in which every sentence has the same weight.
//!
//! Weights count as they are written, so a grammar whose weights do not sum to 1, or that does not
//! always end, keeps its sentences' weights too. Unless a function says otherwise, ids change and
//! rules that no sentence uses are dropped.
//!
//! ```
//! use grammar_dsl::{Grammar, transform};
//!
//! let grammar: Grammar = "A -> B [0.5] | 'x' [0.5]\nB -> A [1.0]".parse()?;
//! let normal = transform::chomsky_normal_form(&grammar)?;
//! assert_eq!(normal.to_string(), "%start A\n\nA -> 'x' [1.0]\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod binarize;
mod empty;
mod unary;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use binarize::binarized;
pub use empty::without_empty_rules;
use unary::without_unary_rules;

use crate::math::expectation::{Expectations, inside_weights};
use crate::math::{Grammar, GrammarBuilder, NonterminalId, Symbol};

/// The most rules that a transformation makes.
pub const MAX_RULES: usize = 5_000_000;

/// Why a grammar has no such form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TransformError {
    /// A sum over trees of this nonterminal is infinite, or could not be computed.
    #[error("the weights of the trees of {0} have no finite sum")]
    Divergent(String),
    /// More nonterminals lie on one cycle than a dense matrix can hold.
    #[error("{0} nonterminals lie on one cycle, and the limit is {limit}", limit = crate::math::chart::LARGEST_CYCLE)]
    CycleTooLarge(usize),
    /// The result would pass [`MAX_RULES`].
    #[error("the result would have more than {MAX_RULES} rules")]
    TooManyRules,
    /// The start symbol derives nothing.
    #[error("{0} derives no sentence")]
    NoSentences(String),
    /// Bottom-up weights are quotients of expected counts.
    #[error("the expected size of a tree is infinite, so there are no bottom-up weights")]
    InfiniteExpectation,
}

/// Chomsky normal form: every rule is `A -> B C` or `A -> 'word'`. If the empty string is a
/// sentence, the start symbol also has an empty rule, and is on no right-hand side.
pub fn chomsky_normal_form(grammar: &Grammar) -> Result<Grammar, TransformError> {
    without_unary_rules(&without_empty_rules(&binarized(&useful_part(grammar)?))?)
}

/// Tu and Honavar's And-Or form. An And symbol has one rule, which joins two Or symbols. An Or
/// symbol chooses among And symbols and words. The start symbol is an Or symbol, and may also choose
/// the empty string.
pub fn and_or_form(grammar: &Grammar) -> Result<Grammar, TransformError> {
    let normal = chomsky_normal_form(grammar)?;
    let mut builder = GrammarBuilder::with_symbols_of(&normal);
    let mut ands: FxHashMap<&[Symbol], NonterminalId> = FxHashMap::default();
    for rule in normal.rules() {
        let [Symbol::Nonterminal(left), Symbol::Nonterminal(right)] = *rule.rhs else {
            builder.add_rule(rule.lhs, rule.rhs.iter().copied(), rule.weight);
            continue;
        };
        let is_new = !ands.contains_key(&*rule.rhs);
        let name = || format!("AND_{}_{}", normal.name(left), normal.name(right));
        let and = *ands
            .entry(&rule.rhs)
            .or_insert_with(|| builder.fresh_nonterminal(&name()));
        builder.add_rule(rule.lhs, [and.into()], rule.weight);
        if is_new {
            builder.add_rule(and, rule.rhs.iter().copied(), 1.0);
        }
    }
    Ok(builder.build(normal.start()))
}

/// The grammar with Clark's bottom-up weights (2021, section 2.1), and the total weight of the
/// sentences of `grammar`. Bottom-up weights always describe a distribution, so each sentence's weight
/// is divided by that total, which is 1 for a consistent grammar.
pub fn bottom_up(grammar: &Grammar) -> Result<(Grammar, f64), TransformError> {
    let useful = useful_part(grammar)?;
    let insides = finite(&useful, inside_weights(&useful))?;
    let expectations = Expectations::of(&useful.renormalized_by(&insides));
    let weights: Option<Vec<f64>> = useful
        .rule_ids()
        .map(|id| expectations.bottom_up_weight(id))
        .collect();
    let weights = weights.ok_or(TransformError::InfiniteExpectation)?;
    Ok((
        useful.reweighted(|id, _| weights[id.index()]),
        insides[useful.start().index()],
    ))
}

/// The grammar with each repeated rule written once, with the sum of its weights. Symbols keep their
/// ids, and no other rule is dropped.
pub fn merged(grammar: &Grammar) -> Grammar {
    let mut weights: IndexMap<(NonterminalId, &[Symbol]), f64, FxBuildHasher> = IndexMap::default();
    for rule in grammar.rules() {
        *weights.entry((rule.lhs, &rule.rhs)).or_default() += rule.weight;
    }
    let mut builder = GrammarBuilder::with_symbols_of(grammar);
    for ((lhs, rhs), weight) in weights {
        builder.add_rule(lhs, rhs.iter().copied(), weight);
    }
    builder.build(grammar.start())
}

/// The rules that some sentence uses, each once.
fn useful_part(grammar: &Grammar) -> Result<Grammar, TransformError> {
    let useful = merged(&grammar.trimmed());
    if useful.rules().is_empty() {
        return Err(TransformError::NoSentences(
            grammar.name(grammar.start()).to_owned(),
        ));
    }
    Ok(useful)
}

/// The values, one for each nonterminal, if all are finite.
fn finite(grammar: &Grammar, values: Vec<f64>) -> Result<Vec<f64>, TransformError> {
    match grammar
        .nonterminals()
        .find(|id| !values[id.index()].is_finite())
    {
        Some(id) => Err(TransformError::Divergent(grammar.name(id).to_owned())),
        None => Ok(values),
    }
}
