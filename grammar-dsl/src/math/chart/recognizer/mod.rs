//! Whether a symbol derives a string of words and nonterminals, within a bound on steps.

mod agenda;
mod trie;

use agenda::Chart;
use trie::Trie;

use crate::math::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, Tree};

/// Decides whether a grammar derives a sentence. Rules of weight 0 take no part.
///
/// ```
/// use grammar_dsl::{Grammar, chart::Recognizer};
///
/// let grammar: Grammar = "S -> 'a' S 'b' | ''".parse()?;
/// let recognizer = Recognizer::new(&grammar);
/// assert!(recognizer.accepts(&["a", "a", "b", "b"]));
/// assert!(!recognizer.accepts(&["a", "b", "b"]));
/// # Ok::<(), grammar_dsl::InvalidGrammar>(())
/// ```
#[derive(Clone, Debug)]
pub struct Recognizer<'a> {
    grammar: &'a Grammar,
    trie: Trie,
}

/// A search used up the steps that it was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the search met its bound")]
pub struct OutOfSteps;

/// One use of a rule, by the positions in the input at which its children begin and the last ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Application<'a> {
    pub(crate) rule: RuleId,
    pub(crate) boundaries: &'a [usize],
}

impl<'a> Recognizer<'a> {
    /// Prepares to parse, in time linear in the grammar.
    pub fn new(grammar: &'a Grammar) -> Self {
        Self::with_rules(grammar, |id| grammar.rule(id).weight > 0.0)
    }

    pub(crate) fn with_rules(grammar: &'a Grammar, takes_part: impl Fn(RuleId) -> bool) -> Self {
        Self {
            grammar,
            trie: Trie::new(grammar, grammar.rule_ids().filter(|&id| takes_part(id))),
        }
    }

    /// Whether the start symbol derives these words.
    pub fn accepts(&self, words: &[impl AsRef<str>]) -> bool {
        let known = |word: &dyn AsRef<str>| self.grammar.find_terminal(word.as_ref());
        let words: Option<Vec<TerminalId>> = words.iter().map(|word| known(word)).collect();
        let form: Option<Vec<Symbol>> =
            words.map(|words| words.into_iter().map(Symbol::from).collect());
        form.is_some_and(|form| {
            self.derives(self.grammar.start(), &form, None, &mut { usize::MAX }) == Ok(true)
        })
    }

    /// Some tree by which `root` derives `form`, which may hold nonterminals as well as words. Each
    /// edge that the chart considers takes one of `steps`.
    pub fn derivation(
        &self,
        root: NonterminalId,
        form: &[Symbol],
        steps: &mut usize,
    ) -> Result<Option<Tree>, OutOfSteps> {
        self.derivation_without(root, form, None, steps)
    }

    /// The same, among the trees that do not hold the `banned` application.
    pub(crate) fn derivation_without(
        &self,
        root: NonterminalId,
        form: &[Symbol],
        banned: Option<Application<'_>>,
        steps: &mut usize,
    ) -> Result<Option<Tree>, OutOfSteps> {
        let chart = Chart::fill(self, form, banned, steps)?;
        chart
            .spanning(root)
            .map(|edge| chart.tree(edge, steps))
            .transpose()
    }

    pub(crate) fn derives(
        &self,
        root: NonterminalId,
        form: &[Symbol],
        banned: Option<Application<'_>>,
        steps: &mut usize,
    ) -> Result<bool, OutOfSteps> {
        Ok(Chart::fill(self, form, banned, steps)?
            .spanning(root)
            .is_some())
    }
}

pub(crate) fn spend(steps: &mut usize, cost: usize) -> Result<(), OutOfSteps> {
    let left = steps.checked_sub(cost);
    *steps = left.unwrap_or(0);
    left.map(drop).ok_or(OutOfSteps)
}
